"""The signal from one direction: each channel through its own filter, and all added."""

import numpy as np
from numpy.typing import ArrayLike

from ..capon import robust_capon
from ..model import Array, capon_weights, checks, direction
from ..model.recording import Recording
from . import spectra as spectral

_FEWEST_TAPS = 256
_MOST_FILTER_VALUES = 2**26


def _filter_and_sum(recording: Recording, taps: np.ndarray) -> np.ndarray:
    """Convolve the channels with `taps` (n_taps, n_sensors), centred on the middle tap, and add."""
    from scipy import fft

    is_real = recording.carrier_hz is None
    forward, back = (fft.rfft, fft.irfft) if is_real else (fft.fft, fft.ifft)
    n_samples, n_taps = len(recording.samples), len(taps)
    size = max(4 * n_taps, 4096)
    response, step = forward(taps, size, axis=0), size - n_taps
    output = np.zeros(n_samples + size, float if is_real else complex)
    for start in range(0, n_samples, step):
        block = recording.samples[start : start + step, recording.channels].astype(output.dtype)
        summed = np.einsum("fi,fi->f", forward(block, size, axis=0), response)
        output[start : start + size] += back(summed, size)
    return output[n_taps // 2 : n_taps // 2 + n_samples]


def beamform(
    array: Array,
    recording: Recording,
    azimuth_deg: float,
    elevation_deg: float = 0.0,
    *,
    speed: float,
    band_hz: ArrayLike | None = None,
    method: str = "delay-and-sum",
    loading: float = 0.0,
    mismatch: float = 0.1,
) -> np.ndarray:
    """The signal that arrives from one direction, as it would be at the centre of the sensors.

    Each frequency bin gets the weights of `method`, which make one FIR filter for each channel.
    The Capon methods take their covariances from the whole recording, so they suit a scene that
    stays still. Beyond the samples and the result, memory does not grow with the length.

    Parameters
    ----------
    array, recording, speed, method, loading, mismatch
        As in :func:`locate`.
    azimuth_deg, elevation_deg : float
        The direction to listen in.
    band_hz : (low, high), optional
        Remove what lies outside. The default keeps all that was recorded.

    Returns
    -------
    (n_samples,) array
        At the recording's rate and with no added delay; complex if the samples are.

    Examples
    --------
    >>> tone = np.sin(0.3 * np.arange(2000))
    >>> samples = np.column_stack([np.roll(tone, -lead) for lead in (-1, 0, 1)])
    >>> array, recording = bb.Array.line(3, spacing=0.04), bb.Recording(samples, 17000)
    >>> heard = bb.beamform(array, recording, 30.0, speed=340)
    >>> bool(np.abs(heard - tone)[200:-200].max() < 1e-6)
    True
    """
    from scipy.signal.windows import tukey

    sensors = spectral.sensors_in_use(array, recording)
    whole = spectral.recorded_band(recording)
    band = whole if band_hz is None else spectral.check_band(band_hz, recording)
    speed = checks.positive("speed", speed)
    checks.choice("method", method, ("delay-and-sum", "capon", "robust-capon"))
    loading, mismatch = spectral.check_settings(loading, mismatch)
    look = direction(
        checks.number("azimuth_deg", azimuth_deg), checks.number("elevation_deg", elevation_deg)
    )
    n_sensors, transit_s = len(sensors), sensors.aperture / speed
    if method == "delay-and-sum":
        span_s = max(8 * transit_s, 16 / (band[1] - band[0]))
        length = spectral.power_of_two(max(_FEWEST_TAPS, span_s * recording.sample_rate))
    else:
        length = spectral.choose_frame_length(
            recording.sample_rate, recording.n_samples, band, transit_s, 4 * n_sensors
        )
    if length * n_sensors > _MOST_FILTER_VALUES:
        raise ValueError(
            f"{n_sensors} filters of {length:,} taps are past the limit of {_MOST_FILTER_VALUES:,} "
            "values. Widen the band, and check the units of the positions and the speed."
        )
    frequencies = spectral.bin_frequencies(recording, length)
    steering = np.exp(2j * np.pi / speed * np.outer(frequencies, sensors.positions @ look))
    weights = steering / n_sensors
    bins = spectral.bins_within(recording, band, length)
    if band_hz is not None:
        weights[(frequencies < band[0]) | (frequencies > band[1])] = 0
    if method != "delay-and-sum":
        spectra = spectral.cross_spectra(recording, bins, length)
        for index, covariance in zip(
            bins, spectral.invertible(spectra, recording, loading), strict=True
        ):
            a = steering[index]
            if method == "capon":
                weights[index] = capon_weights(covariance, a)
            else:
                robust = robust_capon(covariance, a, radius=mismatch * np.sqrt(n_sensors)).weights
                weights[index] = robust / np.vdot(a, robust)  # gain 1 in the look direction
    back = np.fft.irfft if recording.carrier_hz is None else np.fft.ifft
    taps = np.fft.fftshift(back(weights.conj(), length, axis=0), axes=0)
    return _filter_and_sum(recording, taps * tukey(length, 0.5, sym=False)[:, None])

"""The signal from one direction or point: each channel through its own filter, and all added."""

import numpy as np
from numpy.typing import ArrayLike

from ..capon import robust_capon
from ..model import Array, capon_weights, checks
from ..model.recording import Recording
from . import spectra as spectral
from .grids import Grid, Sky, Space
from .maps import Done
from .progress import shown
from .scans import Scan, Shape
from .sidelobes import Sidelobes

METHODS = ("delay-and-sum", "capon", "robust-capon", "sparse-group-capon", "robust-synthesis")
MAX_DESIGNED_SENSORS = 256
_FEWEST_TAPS = 256
_MOST_FILTER_VALUES = 2**26


def _filter_and_sum(recording: Recording, taps: np.ndarray, done: Done) -> np.ndarray:
    """Convolve the channels with `taps` (n_taps, n_sensors), centred on the middle tap, and add."""
    from scipy import fft

    is_real = recording.carrier_hz is None
    forward, back = (fft.rfft, fft.irfft) if is_real else (fft.fft, fft.ifft)
    n_samples, n_taps = recording.n_samples, len(taps)
    size = max(4 * n_taps, 4096)
    response, step = forward(taps, size, axis=0), size - n_taps
    output = np.zeros(n_samples + size, float if is_real else complex)
    for start in range(0, n_samples, step):
        block = recording.block(start, start + step).astype(output.dtype)
        summed = np.einsum("fi,fi->f", forward(block, size, axis=0), response)
        output[start : start + size] += back(summed, size)
        done(start / n_samples)
    return output[n_taps // 2 : n_taps // 2 + n_samples]


def _aim(
    array: Array,
    recording: Recording,
    speed: float,
    azimuth_deg: float | None,
    elevation_deg: float,
    point_m: ArrayLike | None,
) -> tuple[Grid, np.ndarray]:
    """A grid of the one place to listen at, and that place."""
    sensors = spectral.sensors_in_use(array, recording)
    elevation = checks.number("elevation_deg", elevation_deg)
    if (azimuth_deg is None) == (point_m is None) or (point_m is not None and elevation):
        raise ValueError(
            "expected either a direction, in azimuth_deg and elevation_deg, or point_m."
        )
    if point_m is None:
        place = np.array([[checks.number("azimuth_deg", azimuth_deg)], [elevation]])
        return Sky(sensors, speed, Scan(*place), Shape.of(sensors, 0.0), False), place
    point = checks.finite_array("point_m", point_m, float)
    if point.size != 3:
        raise ValueError(f"point_m has shape {point.shape}; expected (x, y, z) in metres.")
    place, centre = point.reshape(3, 1), spectral.positions_in_use(array, recording).mean(axis=0)
    return Space(sensors, speed, tuple(place), centre), place


def _weights(
    grid: Grid,
    place: np.ndarray,
    frequencies: np.ndarray,
    covariances: np.ndarray | None,
    method: str,
    mismatch: float,
    done: Done,
) -> np.ndarray:
    """A row for each of the rising `frequencies`, at any scale."""
    weights = grid.steering(place, frequencies)[..., 0]
    semitones = np.rint(12 * np.log2(frequencies))  # a semitone's bins share their sidelobes
    for semitone in np.unique(semitones):
        rows, lobes = np.flatnonzero(semitones == semitone), None
        if method in METHODS[3:]:
            lobes = Sidelobes.around(grid, place, float(frequencies[rows].mean()))
        if covariances is None:
            weights[rows] *= lobes.taper(mismatch) if lobes else 1
            done((rows[-1] + 1) / len(weights))
            continue
        for row in rows:
            a, covariance = weights[row], covariances[row]
            radius = mismatch * float(np.linalg.norm(a))
            if method == "capon":
                weights[row] = capon_weights(covariance, a)
            elif lobes:
                weights[row] = lobes.adapted(covariance, a, frequencies[row], radius)
            else:
                weights[row] = robust_capon(covariance, a, radius=radius).weights
            done((row + 1) / len(weights))
    return weights


def beamform(
    array: Array,
    recording: Recording,
    azimuth_deg: float | None = None,
    elevation_deg: float = 0.0,
    *,
    speed: float,
    band_hz: ArrayLike | None = None,
    method: str = "delay-and-sum",
    loading: float = 0.0,
    mismatch: float = 0.1,
    point_m: ArrayLike | None = None,
    progress: bool | None = None,
) -> np.ndarray:
    """The signal from one direction or point, as it would be at the centre of the sensors.

    Each frequency bin gets the weights of `method`, with gain 1 on the source. They make one FIR
    filter for each channel. The Capon methods take their covariances from the whole recording, so
    they suit a scene that stays still. Beyond the result, memory does not grow with the length.

    Parameters
    ----------
    array, recording, speed, loading, progress
        As in :func:`locate`.
    azimuth_deg, elevation_deg : float
        The direction to listen in.
    point_m : (x, y, z), optional
        Listen at this point instead, such as one from :func:`focus`.
    band_hz : (low, high), optional
        Remove what lies outside. The default keeps all that was recorded.
    method : {"delay-and-sum", "capon", "robust-capon", "sparse-group-capon", "robust-synthesis"}
        The last two are :func:`sparse_group_capon` in each bin and :func:`robust_synthesis` in
        each semitone, for at most 256 sensors. They lower the sidelobes outside a main lobe 1.3
        times as wide as delay-and-sum's. At frequencies with no sidelobes, with a grating lobe,
        or with far more sidelobes than sensors, they are robust Capon and delay-and-sum.
    mismatch : float
        For the three robust methods: the error of a sensor's response, as a fraction.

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

    speed = checks.positive("speed", speed)
    grid, place = _aim(array, recording, speed, azimuth_deg, elevation_deg, point_m)
    whole = spectral.recorded_band(recording)
    band = whole if band_hz is None else spectral.check_band(band_hz, recording)
    adaptive = "capon" in checks.choice("method", method, METHODS)
    loading, mismatch = spectral.check_settings(loading, mismatch)
    n_sensors, rate = len(grid.sensors), recording.sample_rate
    if method in METHODS[3:] and n_sensors > MAX_DESIGNED_SENSORS:
        raise ValueError(
            f"{n_sensors:,} sensors are past the limit of {MAX_DESIGNED_SENSORS} for listening "
            f"through {method!r}. Use 'robust-capon' or 'delay-and-sum'."
        )
    if adaptive:
        length = spectral.choose_frame_length(
            rate, recording.n_samples, band, grid.transit_s, 4 * n_sensors
        )
    else:
        span_s = max(8 * grid.transit_s, 16 / (band[1] - band[0]))
        length = spectral.power_of_two(max(_FEWEST_TAPS, span_s * rate))
    if length * n_sensors > _MOST_FILTER_VALUES:
        raise ValueError(
            f"{n_sensors} filters of {length:,} taps are past the limit of {_MOST_FILTER_VALUES:,} "
            "values. Widen the band, and check the units of the positions and the speed."
        )
    frequencies = spectral.bin_frequencies(recording, length)
    bins, covariances = spectral.bins_within(recording, band, length), None
    steering = grid.steering(place, frequencies)[..., 0]
    with shown("beamform", progress) as done:
        if adaptive:
            spectra = spectral.cross_spectra(recording, bins, length, done=lambda s: done(s / 3))
            covariances = spectral.invertible(spectra, array, recording, loading)
        weights = steering.copy()
        weights[bins] = _weights(
            grid,
            place,
            frequencies[bins],
            covariances,
            method,
            mismatch,
            lambda s: done((1 + s) / 3),
        )
        weights /= np.vecdot(steering, weights)[:, None]
        if band_hz is not None:
            weights[(frequencies < band[0]) | (frequencies > band[1])] = 0
        back = np.fft.irfft if recording.carrier_hz is None else np.fft.ifft
        taps = np.fft.fftshift(back(weights.conj(), length, axis=0), axes=0)
        taps *= tukey(length, 0.5, sym=False)[:, None]
        return _filter_and_sum(recording, taps, lambda share: done((2 + share) / 3))

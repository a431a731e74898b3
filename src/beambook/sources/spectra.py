"""A recording as one covariance for each frequency bin, built a few frames at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ..model import Array, checks
from ..model.checks import listing, option
from ..model.recording import Recording, dead_among
from ..model.result import warn

METHODS = ("delay-and-sum", "capon", "robust-capon")
MAX_COVARIANCE_BYTES = 4 * 2**30
_BLOCK_VALUES = 2**20


def sensors_in_use(array: Array, recording: Recording) -> Array:
    """The sensors of the channels that are not dropped, moved so that their centre is at zero."""
    if not isinstance(array, Array) or not isinstance(recording, Recording):
        raise ValueError(
            f"received {type(array).__name__} and {type(recording).__name__}; expected an Array "
            "and a Recording, such as Array(positions) and Recording(samples, sample_rate)."
        )
    n_samples, n_channels = recording.samples.shape
    if len(array) != n_channels:
        swapped = f" If its axes are swapped, give {option('channels_in', 'rows')}."
        raise ValueError(
            f"the array has {len(array)} sensors and the recording {n_channels} channels; expected "
            "a position for every channel, dropped ones too."
            + (swapped if n_samples == len(array) else "")
        )
    positions = array.positions[recording.channels]
    if not np.ptp(positions, axis=0).any():
        raise ValueError("the sensors in use are all at one point; expected at least two places.")
    return Array(positions - positions.mean(axis=0))


def recorded_band(recording: Recording) -> tuple[float, float]:
    """The lowest and the highest frequency that the samples can hold, in Hz."""
    centre, half = recording.carrier_hz or 0.0, recording.sample_rate / 2
    return max(centre - half, 0.0), centre + half


def check_band(band_hz: ArrayLike, recording: Recording) -> tuple[float, float]:
    band = checks.finite_array("band_hz", band_hz, float)
    lowest, highest = recorded_band(recording)
    if band.shape != (2,) or not lowest <= band[0] < band[1] <= highest:
        raise ValueError(
            f"the band is {band.tolist()} Hz; expected a low and a higher frequency within the "
            f"{lowest:.10g} to {highest:.10g} Hz that the recording holds."
        )
    return float(band[0]), float(band[1])


def power_of_two(least: float) -> int:
    return 2 ** math.ceil(math.log2(max(least, 1.0)))


def choose_frame_length(
    recording: Recording, band: tuple[float, float], transit_s: float, n_frames: int
) -> int:
    """A power of two that resolves the band and outlasts a wave's transit across the array.

    It is shortened, within reason, until the recording gives `n_frames` half-overlapping frames.
    """
    rate, n_samples = recording.sample_rate, len(recording.samples)
    width, centre = band[1] - band[0], (band[0] + band[1]) / 2
    length = power_of_two(rate * max(8 * transit_s, 32 / centre, 8 / width))
    shortest = power_of_two(rate * max(4 * transit_s, 8 / centre, 1 / width))
    while length > shortest and 2 * n_samples / length - 1 < n_frames:
        length //= 2
    return min(length, n_samples)


def bin_frequencies(recording: Recording, length: int) -> np.ndarray:
    """The frequency in Hz of each bin of a frame's transform."""
    if recording.carrier_hz is None:
        return np.arange(length // 2 + 1) * recording.sample_rate / length
    return (
        recording.carrier_hz + np.fft.fftfreq(length, 1 / length) * recording.sample_rate / length
    )


def bins_within(recording: Recording, band: tuple[float, float], length: int) -> np.ndarray:
    """The bins in the band, by rising frequency. A wave of frequency zero has no direction."""
    frequencies = bin_frequencies(recording, length)
    bins = np.flatnonzero((frequencies >= band[0]) & (frequencies <= band[1]) & (frequencies > 0))
    if not len(bins):
        raise ValueError(
            f"frames of {length} samples have bins {recording.sample_rate / length:.4g} Hz apart, "
            f"and none between {band[0]:.10g} and {band[1]:.10g} Hz. Widen the band."
        )
    return bins[np.argsort(frequencies[bins])]


@dataclass(frozen=True, eq=False)
class Spectra:
    """Covariances (n_bins, n_sensors, n_sensors), whose diagonals add up to the band's power."""

    frequencies_hz: np.ndarray
    covariances: np.ndarray
    n_frames: int


def _frames(recording: Recording, length: int) -> Iterator[np.ndarray]:
    """Blocks (n_frames, n_sensors, length) of frames that overlap by half and cover every sample.

    A window hides the two ends, and the start is where an impulse response has its direct sound.
    So an end that is 6 dB louder than the samples next to it gets a frame centred on it.
    """
    samples, channels = recording.samples, recording.channels
    hop, last = max(1, length // 2), len(samples) - length
    windows = sliding_window_view(samples, length, axis=0)
    count, step = -(-last // hop) + 1, max(8, _BLOCK_VALUES // (length * len(channels)))
    for first in range(0, count, step):
        starts = np.minimum(hop * np.arange(first, min(first + step, count)), last)
        yield windows[starts[:, None], channels]
    for order in (1, -1) if hop >= 8 else ():
        end = samples[::order][: 8 * hop, channels] * np.float64(1)
        if end[:hop].var(axis=0).sum() > 4 * end[hop:].var(axis=0).sum():
            yield end[np.maximum(np.arange(length) - hop, 0)][::order].T[None]


def cross_spectra(recording: Recording, bins: np.ndarray, length: int) -> Spectra:
    """Welch's average over Hann-windowed frames."""
    from scipy import fft
    from scipy.linalg.blas import zherk

    n_sensors, n_frames = len(recording.channels), 0
    if (size := 16 * len(bins) * n_sensors**2) > MAX_COVARIANCE_BYTES:
        raise ValueError(
            f"{len(bins):,} bins of {n_sensors:,} channels need {size / 2**30:,.1f} GiB; the limit "
            f"is {MAX_COVARIANCE_BYTES // 2**30} GiB. Narrow the band, and check the units of the "
            "positions and the speed."
        )
    window = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2
    is_real = recording.carrier_hz is None
    covariances = np.zeros((len(bins), n_sensors, n_sensors), complex)
    for block in _frames(recording, length):
        n_frames += len(block)
        if is_real and bins[0] == 1:  # the window would leak an offset into this bin
            block = block - block.mean(axis=2, keepdims=True, dtype=float)
        spectra = (fft.rfft if is_real else fft.fft)(block * window, overwrite_x=True)
        by_bin = np.ascontiguousarray(spectra.transpose(2, 0, 1)[bins])
        for covariance, snapshots in zip(covariances, by_bin, strict=True):
            zherk(1.0, snapshots.T, beta=1.0, c=covariance.T, overwrite_c=True)
    scale = 1 / (n_frames * length * np.sum(window**2))
    for index, covariance in zip(bins, covariances, strict=True):
        sides = 2 if is_real and 2 * index < length else 1
        lower = covariance.conj()  # BLAS filled one triangle of the transpose
        covariance[:] = sides * scale * (lower + np.tril(lower, -1).conj().T)
    return Spectra(bin_frequencies(recording, length)[bins], covariances, n_frames)


def prepare(spectra: Spectra, recording: Recording, method: str, loading: float) -> None:
    """Check that the covariances suit `method`, and add `loading` to them in place."""
    diagonals = np.einsum("fii->fi", spectra.covariances)
    power = diagonals.real.sum(axis=0)
    if not power.any():
        raise ValueError("the recording is silent in this band.")
    if not np.isfinite(power).all():
        raise ValueError("the samples are too large to square. Scale them down.")
    if dead := recording.channels[dead_among(power)].tolist():
        message = (
            f"Channel(s) {listing(dead)} (from 0) are dead in this band. "
            f"Leave them out with {option('drop', dead[:8])}."
        )
        if method != "delay-and-sum":  # Capon would put all its weight on a silent channel
            raise ValueError(message)
        warn(message)
    if method == "delay-and-sum":
        return
    diagonals += loading * diagonals.real.mean(axis=1, keepdims=True)
    for frequency, covariance in zip(spectra.frequencies_hz, spectra.covariances, strict=True):
        values = np.linalg.eigvalsh(covariance)
        if (rank := np.count_nonzero(values > 1e-15 * len(values) * values[-1])) < len(values):
            raise ValueError(
                f"the covariance at {frequency:.10g} Hz is singular: rank {rank} of {len(values)}, "
                f"from {spectra.n_frames} frame(s); Capon's methods need full rank. Use a longer "
                f"recording, or add diagonal loading with {option('loading', 0.01)}."
            )


def check_method(method: str, loading: float, mismatch: float) -> tuple[float, float]:
    """Check a beamformer's name, and return its two settings."""
    checks.choice("method", method, METHODS)
    if checks.positive("mismatch", mismatch) >= 1:
        raise ValueError(f"mismatch is {mismatch:g}; expected a fraction below 1, such as 0.1.")
    return checks.positive("loading", loading, or_zero=True), float(mismatch)

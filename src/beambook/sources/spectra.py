"""A recording as one covariance for each frequency bin, built a few frames at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from ..model import Array, checks
from ..model.checks import listing, option
from ..model.recording import Recording, dead_among

MAX_COVARIANCE_BYTES = 4 * 2**30
_BLOCK_VALUES = 2**18
_OVERLAP = 1.056  # Hann frames that overlap by half are not quite independent


def positions_in_use(array: Array, recording: Recording) -> np.ndarray:
    """Where the channels in use are. The array lists either all channels or only those."""
    if not isinstance(array, Array) or not isinstance(recording, Recording):
        raise ValueError(
            f"received {type(array).__name__} and {type(recording).__name__}; expected an Array "
            "and a Recording, such as Array(positions) and Recording(samples, sample_rate)."
        )
    n_channels, n_used = recording.n_channels, len(recording.channels)
    if len(array) not in (n_channels, n_used):
        advice = ""
        if recording.n_samples == len(array):
            advice = f" If its axes are swapped, give {option('channels_in', 'rows')}."
        elif len(array) < n_used:
            advice = " Name the channels that are not sensors, from 0, in drop=[...] (--drop)."
        in_use = f", {n_used} of them in use" if n_used < n_channels else ""
        raise ValueError(
            f"the array has {len(array)} sensors and the recording {n_channels} channels{in_use}; "
            f"expected a position for every channel, or for every one that is not dropped.{advice}"
        )
    return array.positions[recording.channels if len(array) == n_channels else slice(None)]


def sensors_in_use(array: Array, recording: Recording) -> Array:
    """The sensors of the channels that are not dropped, moved so that their centre is at zero."""
    positions = positions_in_use(array, recording)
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
    rate: float, n_samples: int, band: tuple[float, float], transit_s: float, n_frames: int
) -> int:
    """A power of two that resolves the band and outlasts a wave's transit across the array.

    It is shortened, within reason, until `n_samples` give `n_frames` half-overlapping frames.
    """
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
    """A stretch of a recording, bin by bin."""

    frequencies_hz: np.ndarray
    covariances: np.ndarray  # (n_bins, n_sensors, n_sensors); the diagonals add up to the power
    weighted: np.ndarray  # what is mapped: the same, or the covariances of the phases alone
    n_frames: int
    n_effective: float  # frames of equal weight that would average noise as well in `weighted`
    burst: np.ndarray  # (n_bins, n_sensors): the loudest frame that stands alone, or zeros
    burst_share: float  # of the band's energy, in all such frames

    @property
    def channel_power(self) -> np.ndarray:
        return np.einsum("fii->i", self.covariances).real


def hann(length: int) -> np.ndarray:
    return np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2


def phases(values: np.ndarray) -> np.ndarray:
    """`values` with a modulus of 1. Zeros stay."""
    size = np.abs(values)
    return values * (1 / np.where(size > np.finfo(size.dtype).tiny, size, 1))


def check_size(n_bins: int, n_sensors: int) -> None:
    if (size := 16 * n_bins * n_sensors**2) > MAX_COVARIANCE_BYTES:
        raise ValueError(
            f"{n_bins:,} bins of {n_sensors:,} channels need {size / 2**30:,.1f} GiB; the limit "
            f"is {MAX_COVARIANCE_BYTES // 2**30} GiB. Narrow the band. If the positions are not in "
            f"metres, read them with {option('unit', 'mm')}."
        )


def _frames(recording: Recording, length: int, start: int, stop: int) -> Iterator[np.ndarray]:
    """Blocks (n_frames, n_sensors, length) of frames that overlap by half and cover every sample.

    A window hides the two ends, and the start is where an impulse response has its direct sound.
    So an end that is 6 dB louder than the samples next to it gets a frame centred on it.
    """
    hop, last = max(1, length // 2), stop - start - length
    count = -(-last // hop) + 1
    step = max(16, _BLOCK_VALUES // (length * len(recording.channels)))
    for first in range(0, count, step):
        starts = start + np.minimum(hop * np.arange(first, min(first + step, count)), last)
        rows = np.ascontiguousarray(recording.block(int(starts[0]), int(starts[-1]) + length).T)
        yield sliding_window_view(rows, length, axis=1).swapaxes(0, 1)[starts - starts[0]]
    reach = min(8 * hop, stop - start)
    for order, first in ((1, start), (-1, stop - reach)) if hop >= 8 else ():
        end = recording.block(first, first + reach)[::order] * np.float64(1)
        if end[:hop].var(axis=0).sum() > 4 * end[hop:].var(axis=0).sum():
            yield end[np.maximum(np.arange(length) - hop, 0)][::order].T[None]


def snapshots(
    recording: Recording, bins: np.ndarray, length: int, start: int, stop: int
) -> Iterator[np.ndarray]:
    """Blocks (n_bins, n_frames, n_sensors) of the Hann-windowed frames' transforms."""
    from scipy import fft

    window, is_real = hann(length), recording.carrier_hz is None
    for block in _frames(recording, length, start, stop):
        if is_real and bins[0] == 1:  # the window would leak an offset into this bin
            block = block - block.mean(axis=2, keepdims=True, dtype=float)
        spectra = (fft.rfft if is_real else fft.fft)(block * window, overwrite_x=True)
        yield np.ascontiguousarray(spectra.transpose(2, 0, 1)[bins])


def _bursts(energy: np.ndarray) -> np.ndarray:
    """A mask of the frames that are 9 dB louder than those three places before and after."""
    if len(energy) < 8:
        return np.zeros(len(energy), bool)
    around = np.concatenate([energy[3:6], energy, energy[-6:-3]])
    return energy > 8 * np.maximum(around[:-6], around[6:])


def cross_spectra(
    recording: Recording,
    bins: np.ndarray,
    length: int,
    span: tuple[int, int] | None = None,
    *,
    phase: bool = False,
    done: Callable[[float], None] = lambda _: None,
) -> Spectra:
    """Welch's average over the samples in `span`. `done` is told the share that has been read."""
    from scipy.linalg.blas import zherk

    start, stop = span or (0, recording.n_samples)
    n_sensors, n_frames = len(recording.channels), 0
    check_size(len(bins), n_sensors)
    sums = np.zeros((1 + phase, len(bins), n_sensors, n_sensors), complex)
    burst, loudest = np.zeros((len(bins), n_sensors), complex), 0.0
    total = in_bursts = spread = 0.0
    for block in snapshots(recording, bins, length, start, stop):
        n_frames += block.shape[1]
        for kind, values in enumerate([block, phases(block)] if phase else [block]):
            for covariance, frames in zip(sums[kind], values, strict=True):
                zherk(1.0, frames.T, beta=1.0, c=covariance.T, overwrite_c=True)
        energy = np.einsum("fti,fti->t", block.view(float), block.view(float))
        if not np.isfinite(total := total + float(energy.sum())):
            raise ValueError("the samples are too large to square. Scale them down.")
        spread = math.hypot(spread, *energy)
        alone = energy * _bursts(energy)
        in_bursts += alone.sum()
        if alone.max() > loudest:
            burst, loudest = block[:, alone.argmax()].copy(), alone.max()
        done(min(1.0, n_frames * max(1, length // 2) / (stop - start)))
    for kind in sums:
        for part in np.array_split(kind, 1 + kind.size // _BLOCK_VALUES):
            lower = part.conj()  # BLAS filled one triangle of the transpose
            part[:] = lower + np.tril(part, -1).swapaxes(1, 2)
    sides = np.where((recording.carrier_hz is None) & (2 * bins < length), 2, 1)
    sums[0] *= sides[:, None, None] / (n_frames * length * np.sum(hann(length) ** 2))
    sums[1:] /= n_frames * len(bins)
    even = n_frames if phase or not total else (total / spread) ** 2
    return Spectra(
        bin_frequencies(recording, length)[bins],
        sums[0],
        sums[-1],
        n_frames,
        max(1.0, even / _OVERLAP),
        burst,
        in_bursts / total if total else 0.0,
    )


def drop_option(recording: Recording, channels: list[int]) -> str:
    """The option that leaves out `channels`, and those that are left out already."""
    before = np.setdiff1d(np.arange(recording.n_channels), recording.channels).tolist()
    return option("drop", sorted(before + channels))


def dead_channels(spectra: Spectra, recording: Recording) -> tuple[list[int], str]:
    """The channels that are dead in the band, and a message that names them."""
    dead = recording.channels[dead_among(spectra.channel_power)].tolist()
    return dead, (
        f"Channel(s) {listing(dead)} (from 0) are dead in this band. "
        f"Leave them out with {drop_option(recording, dead)}."
    )


def invertible(spectra: Spectra, recording: Recording, loading: float) -> np.ndarray:
    """The covariances for Capon's methods: with `loading` added, and checked for full rank."""
    dead, message = dead_channels(spectra, recording)
    if dead:  # Capon would put all its weight on a silent channel
        raise ValueError(message)
    loaded = spectra.weighted.copy() if loading else spectra.weighted
    diagonals = np.einsum("fii->fi", loaded)
    diagonals += loading * diagonals.real.mean(axis=1, keepdims=True)
    for frequency, covariance in zip(spectra.frequencies_hz, loaded, strict=True):
        floor = 1e-15 * len(covariance) * np.trace(covariance).real
        if lapack.zpotrf(covariance - floor * np.eye(len(covariance)))[1]:
            rank = np.count_nonzero(np.linalg.eigvalsh(covariance) > floor)
            raise ValueError(
                f"the covariance at {frequency:.10g} Hz is singular: rank {rank} of "
                f"{len(covariance)}, from {spectra.n_frames} frame(s); Capon's methods need full "
                f"rank. Use a longer recording, or add loading with {option('loading', 0.01)}."
            )
    return loaded


def check_settings(loading: float, mismatch: float) -> tuple[float, float]:
    """The two settings of Capon's methods."""
    if checks.positive("mismatch", mismatch) >= 1:
        raise ValueError(f"mismatch is {mismatch:g}; expected a fraction below 1, such as 0.1.")
    return checks.positive("loading", loading, or_zero=True), float(mismatch)

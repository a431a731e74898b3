"""A recording as one covariance for each frequency bin, built a few frames at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from ..model import Array, checks
from ..model.checks import dead_among, listing, option
from ..model.recording import Recording
from .frames import hann, snapshots

MAX_COVARIANCE_BYTES = 4 * 2**30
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
    loudest: np.ndarray  # (n_bins, n_sensors): the frame with the highest mean level in dB
    loudest_s: float
    constant: np.ndarray | None  # the snapshots of the mean of I/Q samples, scaled as `covariances`

    @property
    def channel_power(self) -> np.ndarray:
        return np.einsum("fii->i", self.covariances).real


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
    loudest, loudest_at, most = np.zeros((len(bins), n_sensors), complex), 0, -np.inf
    tuned, constant = np.abs((bins + 1) % length - 1) <= 1, np.zeros_like(loudest)
    tuned &= recording.carrier_hz is not None
    total = spread = 0.0
    for middles, block in snapshots(recording, bins, length, start, stop):
        n_frames += block.shape[1]
        by_bin = np.vecdot(block.view(float), block.view(float))
        energy = by_bin.sum(axis=0)
        if not np.isfinite(total := total + float(energy.sum())):
            raise ValueError("the samples are too large to square. Scale them down.")
        for kind, values in zip(sums, [block, phases(block)] if phase else [block], strict=True):
            if n_sensors <= 8:  # one call for all the bins is quicker, with twice the arithmetic
                kind += values.conj().swapaxes(1, 2) @ values
            else:
                for covariance, frames in zip(kind, values, strict=True):
                    zherk(1.0, frames.T, beta=1.0, c=covariance.T, overwrite_c=True)
        constant[tuned] += block[tuned].sum(axis=1)
        if (top := float(energy.max())) > 0:
            spread = math.hypot(spread, top * float(np.linalg.norm(energy / top)))
        if (level := np.log(by_bin + 1e-300).sum(axis=0)).max() > most:
            most, frame = level.max(), level.argmax()
            loudest, loudest_at = block[:, frame].copy(), middles[frame]
        done(min(1.0, n_frames * max(1, length // 2) / (stop - start)))
    upper = ~np.tri(n_sensors, dtype=bool)
    for kind in sums:  # so far, the lower triangles hold the conjugates
        for part in np.array_split(kind, 1 + kind.size // 2**16):
            part[:] = np.where(upper, part.swapaxes(1, 2), part.conj())
    sides = np.where((recording.carrier_hz is None) & (2 * bins < length), 2, 1)
    scale = 1 / (length * np.sum(hann(length) ** 2))
    sums[0] *= sides[:, None, None] * scale / n_frames
    sums[1:] /= n_frames * len(bins)
    even = n_frames if phase or not total else (total / spread) ** 2
    return Spectra(
        bin_frequencies(recording, length)[bins],
        sums[0],
        sums[-1],
        n_frames,
        max(1.0, even / _OVERLAP),
        loudest,
        loudest_at / recording.sample_rate,
        constant * math.sqrt(scale) / n_frames if tuned.any() else None,
    )


def drop_option(array: Array, recording: Recording, channels: list[int]) -> str:
    """The option that leaves out `channels`, and those that are left out already."""
    before = np.setdiff1d(np.arange(recording.n_channels), recording.channels).tolist()
    words = option("drop", sorted(before + channels))
    if len(array) == recording.n_channels:
        return words
    rows = recording.channels.searchsorted(channels).tolist()
    return f"{words}, and remove their positions, {listing(rows)} (from 0), from the geometry"


def dead_channels(spectra: Spectra, array: Array, recording: Recording) -> tuple[list[int], str]:
    """The channels that are dead in the band, and a message that names them."""
    dead = recording.channels[dead_among(spectra.channel_power)].tolist()
    if not dead:
        return [], ""
    return dead, (
        f"Channel(s) {listing(dead)} (from 0) are dead in this band. "
        f"Leave them out with {drop_option(array, recording, dead)}."
    )


def invertible(spectra: Spectra, array: Array, recording: Recording, loading: float) -> np.ndarray:
    """The covariances for Capon's methods: with `loading` added, and checked for full rank."""
    dead, message = dead_channels(spectra, array, recording)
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

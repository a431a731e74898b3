"""A recording cut into Hann-windowed frames, as the snapshots of each frequency bin."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..model.recording import Recording

_BLOCK_VALUES, _CACHED_VALUES = 2**20, 2**15
_FEW_BINS = 64  # up to which a matrix product is quicker than the FFT of every bin


def hann(length: int) -> np.ndarray:
    return np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2


def _by_fft(frames: np.ndarray, bins: np.ndarray) -> np.ndarray:
    """From frames (n_frames, n_sensors, length) to snapshots (n_bins, n_frames, n_sensors)."""
    from scipy import fft

    is_real = frames.dtype.kind != "c"
    if is_real and bins[0] == 1:  # the window would leak an offset into this bin
        frames = frames - frames.mean(axis=2, keepdims=True, dtype=float)
    windowed = np.multiply(frames, hann(frames.shape[2]), order="C")
    spectra = (fft.rfft if is_real else fft.fft)(windowed, overwrite_x=True)
    return np.ascontiguousarray(spectra.transpose(2, 0, 1)[bins])


def _waves(bins: np.ndarray, length: int) -> np.ndarray:
    """Cosines and sines (2, n_bins + 2, length / 4) at `bins` and their two neighbours, from the
    middle of half a frame to its end."""
    wider = np.arange(bins[0] - 1, bins[-1] + 2)[:, None]
    waves = -0.25 * np.exp(-1j * np.pi / length * np.arange(2 * length))
    waves = waves[wider * np.arange(1, length // 2, 2) % (2 * length)] * (wider != 0)
    return np.array([waves.real, waves.imag])


def _by_product(rows: np.ndarray, bins: np.ndarray, waves: np.ndarray) -> np.ndarray:
    """The same snapshots, but for a delay of half a sample, from real `rows` of whole half frames.

    Each half is transformed once, for both its frames: its even part by the cosines, and its odd
    part by the sines. The window is a second difference of bins.
    """
    halves = rows.reshape(-1, 2, waves.shape[2], rows.shape[1])
    plain = np.empty((waves.shape[1], len(halves), rows.shape[1]), complex)
    step = max(1, _CACHED_VALUES // halves[0].size)
    for part in (slice(start, start + step) for start in range(0, len(halves), step)):
        before, after = halves[part, 0, ::-1], halves[part, 1]
        plain.real[:, part] = (waves[0] @ np.add(after, before, dtype=float)).swapaxes(0, 1)
        plain.imag[:, part] = (waves[1] @ np.subtract(after, before, dtype=float)).swapaxes(0, 1)
    plain *= np.array([1, -1j, -1, 1j])[np.arange(bins[0] - 1, bins[-1] + 2) % 4, None, None]
    whole = np.empty((len(plain), len(halves) - 1, rows.shape[1]), complex)
    odd, even = slice(bins[0] % 2, None, 2), slice(1 - bins[0] % 2, None, 2)
    np.add(plain[even, :-1], plain[even, 1:], out=whole[even])
    np.subtract(plain[odd, :-1], plain[odd, 1:], out=whole[odd])
    return np.diff(whole.view(float), 2, axis=0).view(complex)


def snapshots(
    recording: Recording, bins: np.ndarray, length: int, start: int, stop: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Frames that overlap by half and cover every sample, a block at a time: their middles, and
    their transforms (n_bins, n_frames, n_sensors).

    A window hides the two ends, and the start is where an impulse response has its direct sound.
    So an end that is 6 dB louder than the samples next to it gets a frame centred on it.
    """
    hop = max(1, length // 2)
    count, left = divmod(stop - start - length + hop, hop)
    few = len(bins) <= _FEW_BINS and length % 4 == 0 and length <= 2**14 and count >= 8
    waves = _waves(bins, length) if few and recording.carrier_hz is None else None
    step = max(4, _BLOCK_VALUES // (4 if waves is None else 1) // (hop * len(recording.channels)))
    for first in range(0, count, step):
        starts = start + hop * np.arange(first, min(first + step, count))
        rows = recording.block(int(starts[0]), int(starts[-1]) + length)
        if waves is None:
            frames = sliding_window_view(np.ascontiguousarray(rows.T), length, axis=1)
            yield starts + hop, _by_fft(frames[:, ::hop].swapaxes(0, 1), bins)
        else:
            yield starts + hop, _by_product(rows, bins, waves)
    if left:
        yield np.array([stop - hop]), _by_fft(recording.block(stop - length, stop).T[None], bins)
    reach = min(8 * hop, stop - start)
    for order, first, edge in ((1, start, start), (-1, stop - reach, stop)) if hop >= 8 else ():
        end = recording.block(first, first + reach)[::order] * np.float64(1)
        if _variance(end[:hop]) > 4 * _variance(end[hop:]):
            frame = end[np.maximum(np.arange(length) - hop, 0)][::order]
            yield np.array([edge]), _by_fft(frame.T[None], bins)


def _variance(rows: np.ndarray) -> float:
    change = rows - rows.mean(axis=0)
    return float(np.vdot(change, change).real) / len(rows)

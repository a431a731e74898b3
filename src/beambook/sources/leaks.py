"""What the frames' window lets into the band from outside it, such as mains hum."""

from dataclasses import dataclass

import numpy as np

from ..model.recording import Recording
from .frames import hann
from .spectra import bin_frequencies, bins_within

_FINER = 16  # than the usual frame, the spectrum in which the leak is measured
_TIGHT = 0.02  # of the band's own power
_LOUD = 10.0  # times the band's mean level: what is quieter leaks as any neighbour does
_MOST_VALUES = 2**22


@dataclass(frozen=True)
class Leak:
    """A frame length, the leaked power over the band's own, and where most of it comes from."""

    length: int
    share: float = 0.0
    frequency_hz: float = 0.0
    cure: int | None = None  # a length that is tight, if there is one


def _spectrum(recording: Recording, size: int) -> np.ndarray:
    """A fine power spectrum, from one or two stretches of the recording."""
    from scipy import fft

    is_real, window = recording.carrier_hz is None, hann(size)
    count = min(2 if len(recording.channels) <= 16 else 1, recording.n_samples // size)
    n_channels = len(recording.channels)  # each takes part, in a sum with its neighbours
    mixes = np.arange(n_channels) * 4 // n_channels == np.arange(4)[:, None]
    power = np.zeros(size // 2 + 1 if is_real else size)
    for start in ((np.arange(count) + 0.5) * (recording.n_samples - size) / count).astype(int):
        rows = mixes.astype(float) @ recording.block(int(start), int(start) + size).T
        rows -= rows.mean(axis=1, keepdims=True) * is_real
        rows *= window / (np.abs(rows).max() or 1.0)
        power += np.sum(np.abs((fft.rfft if is_real else fft.fft)(rows)) ** 2, axis=0)
    return power


def _passed(recording: Recording, band: tuple[float, float], length: int, size: int) -> np.ndarray:
    """The power that frames of `length` pass into the band, at each of `size` frequencies."""
    from scipy import fft

    chosen, lags = np.zeros(length), np.arange(1 - length, length)
    chosen[bins_within(recording, band, length)] = 1
    overlap = fft.irfft(np.abs(fft.rfft(hann(length), 2 * length)) ** 2)
    kernel = np.zeros(size, complex)
    np.add.at(kernel, lags % size, overlap[lags] * fft.ifft(chosen)[lags])
    return np.maximum(fft.fft(kernel).real, 0.0)


def shortest_tight_frame(
    recording: Recording, band: tuple[float, float], usual: int, longest: int
) -> Leak:
    """Double the `usual` length, up to `longest`, until little leaks into the band."""
    size = min(_FINER * usual, recording.n_samples, _MOST_VALUES // len(recording.channels))
    if size < 2 * usual or usual < 4:
        return Leak(usual)
    power, frequencies = _spectrum(recording, size), bin_frequencies(recording, size)
    margin = recording.sample_rate / size
    inside = (frequencies >= band[0] - margin) & (frequencies <= band[1] + margin)
    loud = np.maximum(power - _LOUD * power[inside].mean(), 0.0) * ~inside
    if recording.carrier_hz is None:  # a frame's window passes no constant, and bin 1 is spared it
        loud[:2] = 0
    if not loud.any() or not power[inside].any():
        return Leak(usual)
    tried, length = list[Leak](), usual
    while length <= size // 2 and (not tried or tried[-1].share > _TIGHT):
        passed = _passed(recording, band, length, size)[: len(power)]
        share = float(loud @ passed / (power[inside] @ passed[inside]))
        tried.append(Leak(length, share, float(frequencies[np.argmax(loud * passed)])))
        length *= 2
    best = [leak for leak in tried if leak.length <= longest][-1]
    cure = tried[-1].length if tried[-1].share <= _TIGHT else None
    return Leak(best.length, best.share, best.frequency_hz, cure)

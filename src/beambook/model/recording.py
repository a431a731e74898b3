"""Samples with their rate, and the health of each channel."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import dead_among, option

MAX_CHANNELS = 4096
_BLOCK_VALUES = 2**18


def channel_list(name: str, channels: Iterable[int] | int, count: int) -> tuple[int, ...]:
    """Distinct channel numbers in rising order, which must leave one of `count` channels."""
    each = channels if isinstance(channels, Iterable) else [channels]
    chosen = {checks.integer(f"a channel in {name}", channel, 0, count - 1) for channel in each}
    if len(chosen) == count:
        raise ValueError(f"{name} names all {count} channels; expected some to be left.")
    return tuple(sorted(chosen))


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Recording:
    """What the sensors recorded.

    Parameters
    ----------
    samples : (n_samples, n_channels) array
        Real, or complex baseband. Any numeric type; it is neither copied nor converted.
    sample_rate : float
        In Hz.
    carrier_hz : float, optional
        For complex samples, and required with them: the frequency that was mixed down to zero,
        so that the signal was ``Re(samples * exp(+2j pi carrier_hz t))``.
    drop : list of int
        Channels to leave out, counting from 0. They keep their columns and their numbers, and may
        hold NaN. :func:`locate` and :func:`beamform` leave their positions out with them.
    channels_in : {"columns", "rows"}, optional
        Needed only if `samples` has more columns than rows, which usually means swapped axes.

    Attributes
    ----------
    channels : integer array
        The channels that are not dropped.
    n_samples, n_channels : int
        The length, and the number of channels with the dropped ones included.

    Examples
    --------
    >>> samples = np.random.default_rng(0).standard_normal((8000, 4)) * [1, 1, 0, 1]
    >>> recording = bb.Recording(samples, 16000)
    >>> recording.dead_channels
    [2]
    >>> recording.drop([2])
    <Recording of 4 channels (1 dropped), 0.5 s at 16000 Hz>
    """

    samples: np.ndarray
    sample_rate: float
    carrier_hz: float | None
    channels: np.ndarray

    def __init__(
        self,
        samples: ArrayLike,
        sample_rate: float,
        *,
        carrier_hz: float | None = None,
        drop: Iterable[int] = (),
        channels_in: str | None = None,
    ) -> None:
        values = as_columns(samples, channels_in).view()
        values.setflags(write=False)
        if values.dtype.kind == "c":
            if carrier_hz is None:
                raise ValueError(
                    "the samples are complex, so their carrier frequency is needed. "
                    f"Give it in Hz with {option('carrier_hz', 40000)}."
                )
            carrier_hz = checks.positive("carrier_hz", carrier_hz, or_zero=True)
        elif carrier_hz is not None:
            raise ValueError("a carrier is given, but the samples are real; expected I + jQ.")
        count = values.shape[1]
        channels = np.delete(np.arange(count), list(channel_list("drop", drop, count)))
        channels.setflags(write=False)
        object.__setattr__(self, "samples", values)
        object.__setattr__(self, "sample_rate", checks.positive("sample_rate", sample_rate))
        object.__setattr__(self, "carrier_hz", carrier_hz)
        object.__setattr__(self, "channels", channels)
        for start, block in self._blocks() if values.dtype.kind in "fc" else ():
            if not (finite := np.isfinite(block)).all():
                row, column = np.argwhere(~finite)[0]
                bad = channels[~finite.all(axis=0)].tolist()
                raise ValueError(
                    f"channel {channels[column]} holds {block[row, column]} at sample "
                    f"{start + row} (both from 0); expected finite numbers. Repair it, or leave it "
                    f"out with {option('drop', bad[:8])}."
                )

    def __repr__(self) -> str:
        count = self.samples.shape[1]
        dropped = f" ({count - len(self.channels)} dropped)" if len(self.channels) < count else ""
        seconds = len(self.samples) / self.sample_rate
        return (
            f"<Recording of {count} channels{dropped}, {seconds:.4g} s at {self.sample_rate:g} Hz>"
        )

    @property
    def n_samples(self) -> int:
        return self.samples.shape[0]

    @property
    def n_channels(self) -> int:
        return self.samples.shape[1]

    def block(self, start: int, stop: int) -> np.ndarray:
        """Rows `start` to `stop`, as in a slice, of the channels in use. Do not write to them."""
        rows = self.samples[start:stop]
        return rows if len(self.channels) == self.n_channels else rows[:, self.channels]

    def drop(self, channels: Iterable[int]) -> "Recording":
        """The same samples with these channels left out too."""
        count = self.samples.shape[1]
        before = np.setdiff1d(np.arange(count), self.channels)
        return Recording(
            self.samples,
            self.sample_rate,
            carrier_hz=self.carrier_hz,
            drop=[*before, *channel_list("drop", channels, count)],
            channels_in="columns",
        )

    def _blocks(self) -> Iterator[tuple[int, np.ndarray]]:
        step = max(1, _BLOCK_VALUES // len(self.channels))
        kept = self.channels if len(self.channels) < self.samples.shape[1] else slice(None)
        for start in range(0, len(self.samples), step):
            yield start, self.samples[start : start + step, kept]

    @cached_property
    def dead_channels(self) -> list[int]:
        """Channels in use that are constant, or 60 dB weaker than the median live channel."""
        first = self.samples[0, self.channels] * np.float64(1)
        total, squares = np.zeros_like(first), np.zeros(len(first))
        for _, block in self._blocks():
            change = block - first
            total += change.sum(axis=0)
            squares += np.einsum("ij,ij->j", change, change.conj()).real
        variance = np.maximum(squares - np.abs(total) ** 2 / len(self.samples), 0.0)
        return self.channels[dead_among(variance)].tolist()

    @cached_property
    def clipped_channels(self) -> list[int]:
        """Channels in use whose samples pile up at their highest or lowest value.

        At least 5 samples and 0.01% of all must sit there, and twice as many as in the next 1% of
        the range. This finds clipping at any level, not only at full scale.
        """
        low, high = np.inf, -np.inf
        for _, block in self._blocks():
            low = np.minimum(low, block.real.min(axis=0))
            high = np.maximum(high, block.real.max(axis=0))
        ends = np.array([low, high])
        piles = sum((block.real == ends[:, None]).sum(axis=1) for _, block in self._blocks())
        piles = np.where(piles >= max(5, 1e-4 * len(self.samples)), piles, 0)
        clipped = []
        for place in np.flatnonzero(piles.any(axis=0) & (ends[0] < ends[1])):
            channel = self.channels[place]
            span = (float(ends[0, place]), float(ends[1, place]))
            column = self.samples[:, channel].real
            counts = sum(
                np.histogram(column[start : start + _BLOCK_VALUES].astype(float), 100, span)[0]
                for start in range(0, len(column), _BLOCK_VALUES)
            )
            beside = np.take(counts, [0, -1]) - piles[:, place]
            # A signal that takes few values, such as a sampled tone, has piles everywhere.
            if np.count_nonzero(counts) > 50 and (piles[:, place] > 2 * beside).any():
                clipped.append(int(channel))
        return clipped


def as_columns(samples: ArrayLike, channels_in: str | None) -> np.ndarray:
    """`samples` as a matrix with a column for each channel."""
    try:
        values = np.asarray(samples)
    except ValueError:
        raise ValueError("the channels have unequal lengths; expected a matrix.") from None
    if values.dtype.kind not in "iufc" or values.ndim not in (1, 2) or values.size == 0:
        raise ValueError(
            f"the samples are {values.dtype} of shape {values.shape}; expected numbers of shape "
            "(n_samples, n_channels)."
        )
    if channels_in is not None:
        checks.choice("channels_in", channels_in, ("rows", "columns"))
    if values.ndim == 1:
        return values[:, None]
    if channels_in is None and values.shape[1] > len(values):
        raise ValueError(
            f"the samples have shape {values.shape}, with more channels than samples; expected "
            f"(n_samples, n_channels). If the axes are swapped, give "
            f"{option('channels_in', 'rows')}; if not, 'columns'."
        )
    values = values.T if channels_in == "rows" else values
    if values.shape[1] > MAX_CHANNELS:
        raise ValueError(
            f"the samples have {values.shape[1]:,} channels; the limit is {MAX_CHANNELS:,}. "
            "Are the axes swapped?"
        )
    return values

"""Samples with their rate, and the health of each channel."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import dead_among, option

MAX_CHANNELS = 4096
_BLOCK_VALUES = 2**18


@dataclass(frozen=True, eq=False)
class Stored:
    """An array that stays on disk. `read` takes a slice for each axis, and returns that part."""

    shape: tuple[int, ...]
    dtype: np.dtype
    read: Callable[..., np.ndarray]

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, rows: slice) -> np.ndarray:
        start, stop, _ = rows.indices(len(self))
        return self.read(slice(start, max(start, stop)), *[slice(None)] * (self.ndim - 1))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        whole = np.empty(self.shape, dtype or self.dtype)
        for start, block in _blocks(self):
            whole[start : start + len(block)] = block
        return whole

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (np.asarray(self),)  # an open file cannot travel

    def transpose(self) -> "Stored":
        return Stored(self.shape[::-1], self.dtype, lambda *at: self.read(*at[::-1]).T)


Matrix = np.ndarray | Stored


def _blocks(values: Matrix) -> Iterator[tuple[int, np.ndarray]]:
    step = max(1, _BLOCK_VALUES // math.prod(values.shape[1:]))
    for start in range(0, len(values), step):
        yield start, values[start : start + step]


class _Survey(NamedTuple):
    """What one pass over the samples tells of each channel."""

    variance: np.ndarray
    ends: np.ndarray  # (2, n_channels): the lowest and the highest real part
    piles: np.ndarray  # how many samples sit at each


def _survey(values: Matrix) -> _Survey:
    count = values.shape[1]
    first = values[:1].T.astype(complex if values.dtype.kind == "c" else float)
    total, squares = np.zeros(count, first.dtype), np.zeros(count)
    ends, piles = np.repeat([[np.inf], [-np.inf]], count, axis=1), np.zeros((2, count), int)
    with np.errstate(invalid="ignore", over="ignore"):  # a dropped channel may hold anything
        for _, block in _blocks(values):
            rows = block.T.astype(first.dtype, order="C")
            for side, further in enumerate((np.minimum, np.maximum)):
                own = further.reduce(rows.real, axis=1)
                new = further(ends[side], own)
                piles[side, new != ends[side]] = 0
                ends[side], reached = new, own == new
                piles[side, reached] += (rows.real[reached] == new[reached, None]).sum(axis=1)
            rows -= first
            total += rows.sum(axis=1)
            squares += np.vecdot(rows, rows).real
        variance = np.maximum(squares - np.abs(total) ** 2 / len(values), 0.0)
    return _Survey(variance if len(values) > 1 else np.abs(first[:, 0]) ** 2, ends, piles)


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
    channels_in : {"columns", "rows", "snapshot"}, optional
        Needed only if `samples` has more columns than rows, which usually means swapped axes.
        A vector is one channel, or with ``"snapshot"`` one sample of every channel.

    Attributes
    ----------
    samples : (n_samples, n_channels) array
        All samples. A long file stays on disk until this is used; :meth:`block` reads a part.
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

    _values: Matrix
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
        values = as_columns(samples, channels_in)
        if isinstance(values, np.ndarray):
            values = values.view()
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
        object.__setattr__(self, "_values", values)
        object.__setattr__(self, "sample_rate", checks.positive("sample_rate", sample_rate))
        object.__setattr__(self, "carrier_hz", carrier_hz)
        self._leave_out(drop)
        if values.dtype.kind in "fc":
            self._check_finite()

    def _leave_out(self, drop: Iterable[int]) -> None:
        count = self.n_channels
        channels = np.delete(np.arange(count), list(channel_list("drop", drop, count)))
        channels.setflags(write=False)
        object.__setattr__(self, "channels", channels)

    def _check_finite(self) -> None:
        stored = isinstance(self._values, Stored)  # then one pass serves every check
        if stored and np.isfinite(self._health.variance[self.channels]).all():
            return
        for start, block in _blocks(self._values):
            finite = np.isfinite(block)
            if not finite.all() and not finite[:, self.channels].all():
                row, place = np.argwhere(~finite[:, self.channels])[0]
                channel = self.channels[place]
                good = self.channels[np.isfinite(self._health.variance[self.channels])]
                drop = option("drop", np.setdiff1d(np.arange(self.n_channels), good).tolist())
                raise ValueError(
                    f"channel {channel} holds {block[row, channel]} at sample {start + row} "
                    "(both from 0); expected finite numbers. Repair it"
                    + (f", or leave it out with {drop}." if len(good) else ".")
                )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _values=state.get("samples", state.get("_values")))

    def __repr__(self) -> str:
        count = self.n_channels
        dropped = f" ({count - len(self.channels)} dropped)" if len(self.channels) < count else ""
        seconds = self.n_samples / self.sample_rate
        return (
            f"<Recording of {count} channels{dropped}, {seconds:.4g} s at {self.sample_rate:g} Hz>"
        )

    @property
    def samples(self) -> np.ndarray:
        values = np.asarray(self._values)
        values.setflags(write=False)
        object.__setattr__(self, "_values", values)
        return values

    @property
    def n_samples(self) -> int:
        return self._values.shape[0]

    @property
    def n_channels(self) -> int:
        return self._values.shape[1]

    def block(self, start: int, stop: int) -> np.ndarray:
        """Rows `start` to `stop`, as in a slice, of the channels in use. Do not write to them."""
        rows = self._values[start:stop]
        return rows if len(self.channels) == self.n_channels else rows[:, self.channels]

    def drop(self, channels: Iterable[int]) -> "Recording":
        """The same samples with these channels left out too."""
        before = np.setdiff1d(np.arange(self.n_channels), self.channels)
        other = object.__new__(Recording)
        kept = ("_values", "_health", "sample_rate", "carrier_hz")
        vars(other).update({name: value for name, value in vars(self).items() if name in kept})
        other._leave_out([*before, *channel_list("drop", channels, self.n_channels)])
        return other

    @cached_property
    def _health(self) -> _Survey:
        return _survey(self._values)

    @cached_property
    def dead_channels(self) -> list[int]:
        """Channels in use that are constant, or 60 dB weaker than the median live channel."""
        return self.channels[dead_among(self._health.variance[self.channels])].tolist()

    @cached_property
    def clipped_channels(self) -> list[int]:
        """Channels in use whose samples pile up at their highest or lowest value.

        At least 5 samples and 0.01% of all must sit there, and twice as many as in the next 1% of
        the range. This finds clipping at any level, not only at full scale.
        """
        _, ends, piles = self._health
        piles = np.where(piles >= max(5, 1e-4 * self.n_samples), piles, 0)
        piled = piles.any(axis=0) & (ends[0] < ends[1])
        counts = {int(channel): np.zeros(100, int) for channel in self.channels if piled[channel]}
        for _, block in _blocks(self._values) if counts else ():
            for channel, count in counts.items():
                span = tuple(ends[:, channel])
                count += np.histogram(block[:, channel].real.astype(float), 100, span)[0]
        # A signal that takes few values, such as a sampled tone, has piles everywhere.
        return [
            channel
            for channel, count in counts.items()
            if np.count_nonzero(count) > 50
            and (piles[:, channel] > 2 * (count[[0, -1]] - piles[:, channel])).any()
        ]


def as_columns(samples: ArrayLike, channels_in: str | None) -> Matrix:
    """`samples` as a matrix with a column for each channel."""
    try:
        values = samples if isinstance(samples, Stored) else np.asarray(samples)
    except ValueError:
        raise ValueError("the channels have unequal lengths; expected a matrix.") from None
    if values.dtype.kind not in "iufc" or values.ndim not in (1, 2) or values.size == 0:
        raise ValueError(
            f"the samples are {values.dtype} of shape {values.shape}; expected numbers of shape "
            "(n_samples, n_channels)."
        )
    if channels_in is not None:
        checks.choice("channels_in", channels_in, ("rows", "columns", "snapshot"))
    if channels_in == "snapshot":
        if values.size != max(values.shape):
            raise ValueError(f"the samples have shape {values.shape}; a snapshot is a vector.")
        values = np.reshape(np.asarray(values), (1, -1))
    elif values.ndim == 1:
        if isinstance(vector := values, Stored):
            return Stored((len(vector), 1), vector.dtype, lambda rows, _: vector[rows][:, None])
        return vector[:, None]
    if channels_in is None and values.shape[1] > len(values):
        raise ValueError(
            f"the samples have shape {values.shape}, with more channels than samples; expected "
            f"(n_samples, n_channels). If the axes are swapped, give "
            f"{option('channels_in', 'rows')}; if not, 'columns'."
        )
    values = values.transpose() if channels_in == "rows" else values
    if values.shape[1] > MAX_CHANNELS:
        raise ValueError(
            f"the samples have {values.shape[1]:,} channels; the limit is {MAX_CHANNELS:,}. "
            "Are the axes swapped?"
        )
    return values

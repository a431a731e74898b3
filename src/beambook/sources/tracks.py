"""Sources that move or come and go: the same search, window by window."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks
from ..model.checks import option
from ..model.recording import Recording
from ..model.result import warn
from . import spectra as spectral
from .doubts import doubts
from .grids import Space
from .progress import shown
from .search import Search

MAX_WINDOWS = 1_000_000
_JURY = 5  # windows that are checked as `locate` checks a recording


@dataclass(frozen=True, kw_only=True, eq=False)
class Track:
    """What :func:`track` found. ``bb.plots.track`` draws it.

    In each window the sources are in order of strength, so two of them may swap columns. A place
    is NaN where the window is `silent`, or its map has too few peaks.

    Attributes
    ----------
    time_s : (n_windows,) array
        The middle of each window.
    azimuth_deg, elevation_deg : (n_windows, n_sources) array
        None if a `grid` was given.
    position_m : (n_windows, n_sources, 3) array
        None unless a `grid` was given.
    source_power : (n_windows, n_sources) array
        As in :class:`Directions`, and zero where there is no source.
    fit : (n_windows,) array
        As in :class:`Directions`, and zero in a silent window. Distrust a window below 0.6.
    silent : (n_windows,) boolean array
        Where noise alone could have given the peak. One window of noise in a thousand escapes.
    on_edge : (n_windows, n_sources) boolean array
        Where a position lies on the edge of `grid`, so that the source is likely beyond it.
    suspect_channels, doubts, ambiguity
        As in :class:`Directions`: what most of the five clearest windows agree on.
    window_s : float
    method, weighting : str
    """

    time_s: np.ndarray = field(repr=False)
    azimuth_deg: Any = field(repr=False)
    elevation_deg: Any = field(repr=False)
    position_m: Any = field(repr=False)
    source_power: np.ndarray = field(repr=False)
    fit: np.ndarray = field(repr=False)
    silent: np.ndarray = field(repr=False)
    on_edge: np.ndarray = field(repr=False)
    suspect_channels: list[int]
    doubts: tuple[str, ...] = field(repr=False)
    ambiguity: str
    window_s: float
    method: str
    weighting: str


def _windows(recording: Recording, window_s: float, step_s: float | None) -> tuple[int, np.ndarray]:
    """The samples in a window, and where each starts. The last one ends with the recording."""
    rate, n_samples = recording.sample_rate, recording.n_samples
    size = checks.positive("window_s", window_s) * rate
    if not 0.5 < size < n_samples + 0.5:
        raise ValueError(
            f"window_s is {window_s:g}; expected from one sample, {1 / rate:.3g} s, to the "
            f"recording's {n_samples / rate:.6g} s."
        )
    step = size if step_s is None else checks.positive("step_s", step_s) * rate
    last, step = n_samples - round(size), min(max(step, 1.0), n_samples)
    if (count := int(np.ceil((last - 0.5) / step)) + 1) > MAX_WINDOWS:
        raise ValueError(
            f"the recording makes {count:,} windows; the limit is {MAX_WINDOWS:,}. "
            "Use a longer window_s or step_s."
        )
    return round(size), np.minimum(np.rint(step * np.arange(max(count, 1))), last).astype(int)


def _verdict(search: Search, spans: list[tuple[int, int]]) -> tuple[list[str], list[int]]:
    """The doubts and the suspect channels that most of these windows share."""
    verdicts = [doubts(search, answer) for span in spans if (answer := search.answer(span))]
    kinds = Counter(kind for said, _ in verdicts for kind in said)
    channels = Counter(channel for _, suspects in verdicts for channel in suspects)
    suspects = sorted(channel for channel, count in channels.items() if 2 * count > len(spans))
    verdicts.sort(key=lambda verdict: verdict[1] != suspects)
    # Sources come and go, so a window with too few of them is no fault.
    del kinds["few"], kinds["noise"], kinds["edge"]
    shared = [kind for kind, count in kinds.items() if 2 * count > len(spans)]
    return [next(said[kind] for said, _ in verdicts if kind in said) for kind in shared], suspects


def track(
    array: Array,
    recording: Recording,
    *,
    band_hz: ArrayLike,
    speed: float,
    window_s: float,
    n_sources: int = 1,
    grid: tuple[ArrayLike, ArrayLike, ArrayLike] | None = None,
    step_s: float | None = None,
    method: str = "delay-and-sum",
    weighting: str = "power",
    loading: float = 0.0,
    mismatch: float = 0.1,
    frame_length: int | None = None,
    azimuth_grid_deg: ArrayLike | None = None,
    elevation_grid_deg: ArrayLike | None = None,
    progress: bool | None = None,
) -> Track:
    """Follow sources through a recording, window by window.

    Each window is searched alone, as :func:`locate` or :func:`focus` would search it. Nothing is
    smoothed, so a source that lasts for one window is seen. Only one window is held in memory.

    Parameters
    ----------
    array, recording, band_hz, speed, n_sources
        As in :func:`locate`.
    window_s : float
        About as long as the briefest sound, or the time that a source takes to cross a beam.
    grid : (x, y, z), optional
        Find positions on this grid, as :func:`focus` does, in place of directions.
    step_s : float, optional
        From one window to the next, by default `window_s`. The limit is a million windows.
    method, weighting, loading, mismatch, frame_length
        As in :func:`locate`.
    azimuth_grid_deg, elevation_grid_deg, progress
        As in :func:`locate`.

    Warns
    -----
    UserWarning
        If every window is silent, or many lie on the grid's edge, and of any doubt
        of :func:`locate` that the clearest share.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> samples, call = 0.1 * rng.standard_normal((5100, 6)), rng.standard_normal(1700)
    >>> samples[1700:3400] += np.column_stack([np.roll(call, -lead) for lead in range(6)])
    >>> array, take = bb.Array.line(6, spacing=0.04), bb.Recording(samples, 17000)
    >>> path = bb.track(array, take, band_hz=(500, 4000), speed=340, window_s=0.1)
    >>> path.silent, path.azimuth_deg[:, 0].round()
    (array([ True, False,  True]), array([nan, 30., nan]))
    """
    spectral.positions_in_use(array, recording)
    size, starts = _windows(recording, window_s, step_s)
    if grid is not None and not (isinstance(grid, tuple | list) and len(grid) == 3):
        raise ValueError("grid is not (x, y, z); expected a number or a rising array for each.")
    if grid is not None and not (azimuth_grid_deg is None and elevation_grid_deg is None):
        raise ValueError("both a grid of points and one of angles are given; expected only one.")
    search = Search(
        array,
        recording,
        band_hz=band_hz,
        speed=speed,
        n_sources=n_sources,
        method=method,
        weighting=weighting,
        loading=loading,
        mismatch=mismatch,
        frame_length=frame_length,
        angles=(azimuth_grid_deg, elevation_grid_deg),
        points=grid,
        n_window=size,
    )
    if len(starts) * search.n_sources > 10 * MAX_WINDOWS:
        raise ValueError(
            f"{len(starts):,} windows of {n_sources} sources are past the limit of "
            f"{10 * MAX_WINDOWS:,} places. Use a longer window_s, or fewer sources."
        )
    spans = [(start, start + size) for start in starts.tolist()]
    places = np.full((len(starts), search.n_sources, len(search.grid.axes)), np.nan)
    power, (fit, clarity) = np.zeros(places.shape[:2]), np.zeros((2, len(starts)))
    with shown("track", progress) as done:
        for window, span in enumerate(spans):
            if answer := search.answer(span):
                clarity[window] = answer.coherence.largest.mean()
            if answer and answer.heard:
                count = answer.places.shape[1]
                places[window, :count] = search.grid.tidy(answer.places).T
                power[window, :count], fit[window] = answer.source_power, answer.fit
            done((window + 1) / len(spans))
    silent = np.isnan(places[:, 0, 0])
    on_edge = np.zeros(places.shape[:2], bool)
    if isinstance(search.grid, Space):
        on_edge[:] = search.grid.on_edge(places).any(axis=2)
    clearest = np.lexsort((-clarity, silent))[: min(_JURY, np.count_nonzero(~silent) or _JURY)]
    said, suspects = _verdict(search, [spans[window] for window in clearest])
    if (count := np.count_nonzero(on_edge[:, 0])) > 0.05 * np.count_nonzero(~silent):
        said.append(
            f"In {count:,} of {len(spans):,} windows the strongest peak lies on the grid's edge, "
            "so the source may be beyond it. The result's on_edge marks them. Leave them out, or "
            "widen the grid."
        )
    if silent.all():
        said.append(
            "No source was found: in every window, noise alone could give the peak. Try a longer "
            f"{option('window_s', 4 * size / recording.sample_rate, 'track')} or another band, and "
            "check the speed, the positions' unit and the order of the channels."
        )
    for message in said:
        warn(message)
    return Track(
        time_s=(starts + size / 2) / recording.sample_rate,
        azimuth_deg=places[..., 0] if grid is None else None,
        elevation_deg=places[..., 1] if grid is None else None,
        position_m=None if grid is None else places,
        source_power=power,
        fit=fit,
        silent=silent,
        on_edge=on_edge,
        suspect_channels=suspects,
        doubts=tuple(said),
        ambiguity=search.shape.ambiguity if grid is None else "",
        window_s=size / recording.sample_rate,
        method=search.method,
        weighting=search.weighting,
    )

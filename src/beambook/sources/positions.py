"""Near sources: a map of points on a line, a plane or in a volume, and its peaks."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array
from ..model.metrics import power_db
from ..model.recording import Recording
from .doubts import checked
from .progress import shown
from .search import Search


@dataclass(frozen=True, kw_only=True, eq=False)
class Positions:
    """What :func:`focus` found. ``bb.plots.direction_map`` draws it.

    Attributes
    ----------
    position_m : (n_sources, 3) array
        The map's highest peaks, strongest first, refined between the grid's points.
    level_db, source_power, fit, suspect_channels, doubts
        As in :class:`Directions`.
    power : array
        The map. Its axes are those of z, y and x that have several values, in that order: a plane
        of constant z is (n_y, n_x). Delay-and-sum steers by the phases alone, and Capon by waves of
        one length, so their maps hold a source's power as averaged over the sensors. A sparse map
        holds its power at the sensors' centre.
    grid_m : (x, y, z)
        The grid, as three 1-D arrays.
    frequencies_hz, n_frames, method, weighting
        As in :class:`Directions`.
    """

    position_m: np.ndarray
    level_db: np.ndarray
    source_power: np.ndarray
    fit: float
    suspect_channels: list[int]
    doubts: tuple[str, ...] = field(repr=False)
    power: np.ndarray = field(repr=False)
    grid_m: tuple[np.ndarray, ...] = field(repr=False)
    frequencies_hz: np.ndarray = field(repr=False)
    n_frames: int
    method: str
    weighting: str

    @property
    def map_db(self) -> np.ndarray:
        """The map in dB, relative to its highest point."""
        return power_db(self.power / self.power.max())


def focus(
    array: Array,
    recording: Recording,
    x: ArrayLike,
    y: ArrayLike,
    z: ArrayLike,
    *,
    band_hz: ArrayLike,
    speed: float,
    n_sources: int = 1,
    method: str = "delay-and-sum",
    weighting: str = "power",
    loading: float = 0.0,
    mismatch: float = 0.1,
    frame_length: int | None = None,
    progress: bool | None = None,
) -> Positions:
    """Find the positions and powers of near sources in a recording.

    This is :func:`locate` with the spherical waves of :meth:`Array.steering_near`. A flat array
    cannot tell its two sides apart, so keep the grid on one of them. Depth is found only within a
    few times the array's size.

    Parameters
    ----------
    array, recording, band_hz, speed, n_sources, method, weighting
        As in :func:`locate`.
    x, y, z : float or rising 1-D array
        The grid, in metres, in the geometry's own frame: at most 4 million points.
    loading, mismatch, frame_length, progress
        As in :func:`locate`.

    Warns
    -----
    UserWarning
        As :func:`locate` does. Also if the strongest source lies on the grid's edge, and if the
        grid's steps are so long that a source could fall between its points.

    Examples
    --------
    >>> array, source = bb.Array.ring(12, 0.5), np.array([0.12, -0.21, 0.6])
    >>> distance = np.linalg.norm(array.positions - source, axis=1)
    >>> tone = np.sin(2 * np.pi * 1000 * (np.arange(4000)[:, None] / 8000 - distance / 343))
    >>> side, take = np.linspace(-0.5, 0.5, 21), bb.Recording(tone / distance, 8000)
    >>> bb.focus(array, take, side, side, 0.6, band_hz=(900, 1100), speed=343).position_m.round(2)
    array([[ 0.12, -0.21,  0.6 ]])
    """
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
        points=(x, y, z),
    )
    with shown("focus", progress) as done:
        answer, said, suspects = checked(search, done)
    return Positions(
        position_m=answer.places.T,
        level_db=power_db(answer.heights / answer.heights[0]),
        source_power=answer.source_power,
        fit=answer.fit,
        suspect_channels=suspects,
        doubts=tuple(said.values()),
        power=np.atleast_1d(answer.power.squeeze()),
        grid_m=search.grid.axes,
        frequencies_hz=answer.spectra.frequencies_hz,
        n_frames=answer.spectra.n_frames,
        method=search.method,
        weighting=search.weighting,
    )

"""Where sources are sought: directions in the sky, or points in space.

Both kinds of grid name a place by its coordinates, in a column: two angles, or x, y and z.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks
from ..model.arrays import angles_deg
from .scans import Scan, Shape, towards

MAX_POINTS = 4_000_000


def turns(cycles: np.ndarray, dtype: type = np.complex128) -> np.ndarray:
    """``exp(2πj cycles)``. Whole turns are taken off first, so single precision holds."""
    values: np.ndarray = np.empty(cycles.shape, dtype)
    angle = (2 * np.pi * (cycles - np.rint(cycles))).astype(values.real.dtype, copy=False)
    values.real, values.imag = np.cos(angle), np.sin(angle)
    return values


@dataclass(frozen=True, eq=False)
class Grid(ABC):
    """Cells to map, for `sensors` whose centre is at zero."""

    sensors: Array
    speed: float

    @property
    @abstractmethod
    def axes(self) -> tuple[np.ndarray, ...]:
        """The values of each coordinate. A map's axes are these, in reverse."""

    @abstractmethod
    def paths(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        """Each sensor's lead over the centre in seconds, and its gain: (n_sensors, n_places)."""

    @abstractmethod
    def peaks(self, level: np.ndarray) -> np.ndarray:
        """The local maxima of a map, highest first."""

    @abstractmethod
    def around(self, places: np.ndarray, reach: float) -> np.ndarray:
        """For each place a row of neighbours, itself first, up to `reach` steps away."""

    @abstractmethod
    def with_axes(self, axes: list[np.ndarray]) -> Self:
        """The same kind of grid on other cells."""

    @abstractmethod
    def name(self, place: np.ndarray) -> str:
        """A place in words."""

    def tidy(self, places: np.ndarray) -> np.ndarray:
        """The places as they are reported."""
        return places

    @property
    def map_shape(self) -> tuple[int, ...]:
        return tuple(len(axis) for axis in self.axes[::-1])

    @cached_property
    def distances_m(self) -> np.ndarray:
        """Between every two sensors."""
        from scipy.spatial.distance import cdist

        return cdist(self.sensors.positions, self.sensors.positions)

    @cached_property
    def transit_s(self) -> float:
        return float(self.distances_m.max()) / self.speed

    @cached_property
    def cells(self) -> np.ndarray:
        mesh = np.meshgrid(*self.axes[::-1], indexing="ij", copy=False)
        return np.reshape(mesh[::-1], (len(mesh), -1))

    def steering(
        self, places: np.ndarray, frequencies_hz: np.ndarray, dtype: type = np.complex128
    ) -> np.ndarray:
        """Responses (n_bins, n_sensors, n_places), with gain 1 and phase 0 at the centre."""
        lead, gain = self.paths(places)
        values = turns(frequencies_hz[:, None, None] * lead, dtype)
        values *= gain
        return values

    def features(self, places: np.ndarray, frequency_hz: float) -> np.ndarray:
        """A row for each place. Rows are as far apart as the sensors' phases are: rms, in radians.

        The first null of a line lies at 1.8.
        """
        lead = self.paths(places)[0]
        return (lead - lead.mean(axis=0)).T * (2 * np.pi * frequency_hz / math.sqrt(len(lead)))

    def steps(self, frequency_hz: float) -> np.ndarray:
        """The most that one step along each axis moves the phases, judged on a sample of cells."""
        return self._steps_per_hz * frequency_hz

    @cached_property
    def _steps_per_hz(self) -> np.ndarray:
        picks = [np.linspace(0, max(len(axis) - 2, 0), 7).astype(int) for axis in self.axes]
        index = np.reshape(np.meshgrid(*picks), (len(picks), -1))

        def at(index: np.ndarray) -> np.ndarray:
            places = [axis.take(i, mode="clip") for axis, i in zip(self.axes, index, strict=True)]
            return self.features(np.array(places), 1.0)

        here, moves = at(index), np.eye(len(picks), dtype=int)[:, :, None]
        return np.array([np.linalg.norm(at(index + move) - here, axis=1).max() for move in moves])

    def coarse(self, frequency_hz: float, step: float) -> Self:
        """The fewest of the cells that leave the phases at most `step` radians apart."""
        axes = []
        for axis, fine in zip(self.axes, self.steps(frequency_hz), strict=True):
            count = max(7, math.ceil(len(axis) * fine / step) + 1)
            axes.append(axis[np.unique(np.linspace(0, len(axis) - 1, count).round().astype(int))])
        return self.with_axes(axes)


@dataclass(frozen=True, eq=False)
class Sky(Grid):
    """Directions of plane waves. With `one_sided`, a flat array's sources are put in front."""

    scan: Scan
    shape: Shape
    one_sided: bool

    @property
    def axes(self) -> tuple[np.ndarray, ...]:
        return self.scan.azimuth_deg, self.scan.elevation_deg

    def paths(self, places: np.ndarray) -> tuple[np.ndarray, float]:
        return self.sensors.positions / self.speed @ towards(*places), 1.0

    def features(self, places: np.ndarray, frequency_hz: float) -> np.ndarray:
        axes = self.shape.axes[: self.shape.rank]  # a change to a mirror image counts as none
        spread = np.std(self.sensors.positions @ axes.T, axis=0)
        return (axes @ towards(*places)).T * (2 * np.pi * frequency_hz / self.speed * spread)

    def peaks(self, level: np.ndarray) -> np.ndarray:
        return np.array(self.scan.peaks(level))

    def around(self, places: np.ndarray, reach: float) -> np.ndarray:
        return np.array(self.scan.around(places[0], places[1], reach))

    def with_axes(self, axes: list[np.ndarray]) -> Self:
        return replace(self, scan=Scan(*axes))

    def tidy(self, places: np.ndarray) -> np.ndarray:
        unit = towards(*places)
        if self.one_sided:
            front = self.shape.axes[2]
            behind = np.minimum(front @ unit, 0.0)  # only a tilted array's scan goes there
            unit = unit - 2 * front[:, None] * behind
            places = np.where(behind < -1e-9, self.scan.within(*angles_deg(unit)), places)
        over = np.abs(places[1]) > 90  # the scan of a tilted line passes under the array
        return np.where(over, angles_deg(unit), places)

    def name(self, place: np.ndarray) -> str:
        return "azimuth {:z.0f}, elevation {:z.0f} degrees".format(*self.tidy(place[:, None]).flat)


def space_axes(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> tuple[np.ndarray, ...]:
    """Checked coordinates of a line, a plane or a volume."""
    axes = []
    for name, values in zip("xyz", (x, y, z), strict=True):
        axes.append(np.atleast_1d(checks.finite_array(name, values, float, (0, 1))).copy())
        if not len(axes[-1]) or (np.diff(axes[-1]) <= 0).any():
            raise ValueError(f"{name} is not in rising order; expected a number or such metres.")
    if (count := math.prod(map(len, axes))) > MAX_POINTS:
        raise ValueError(
            f"the grid has {count:,} points; the limit is {MAX_POINTS:,}. Take longer steps: the "
            "sources are refined between the points."
        )
    return tuple(axes)


def spherical(sensors: Array, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How much nearer than the centre each sensor is to `points` (3, n), and the gain from that.

    These are the waves of ``Array.steering_near``, kept finite on a sensor and at the centre.
    """
    positions = sensors.positions
    squares, sizes = np.sum(points**2, axis=0), np.sum(positions**2, axis=1)[:, None]
    distance = np.sqrt(np.maximum(sizes - 2 * positions @ points + squares, 0.0))
    least, reach = 0.01 * math.sqrt(sizes.max()), np.sqrt(squares)
    return reach - distance, np.maximum(reach, least) / np.maximum(distance, least)


@dataclass(frozen=True, eq=False)
class Space(Grid):
    """Points that send spherical waves, in the frame in which the sensors' centre is `centre`.

    Without `spreading` the waves keep one gain, as data reduced to their phases do.
    """

    coordinates: tuple[np.ndarray, ...]
    centre: np.ndarray
    spreading: bool = True

    @property
    def axes(self) -> tuple[np.ndarray, ...]:
        return self.coordinates

    def paths(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        nearer, gain = spherical(self.sensors, places - self.centre[:, None])
        return nearer / self.speed, gain if self.spreading else 1.0

    def peaks(self, level: np.ndarray) -> np.ndarray:
        from scipy.ndimage import maximum_filter

        tops = np.flatnonzero(level == maximum_filter(level, 3, mode="nearest"))
        return self.cells[:, tops[np.argsort(-level.flat[tops], kind="stable")]]

    def around(self, places: np.ndarray, reach: float) -> np.ndarray:
        steps = [np.diff(axis).max(initial=0) for axis in self.axes]
        offsets = reach * np.array([0.0, -0.5, 0.5, -1.0, 1.0])
        mesh = np.meshgrid(*(offsets * step if step else [0.0] for step in steps))
        low, high = np.array([axis[[0, -1]] for axis in self.axes]).T[:, :, None, None]
        return np.clip(places[:, :, None] + np.reshape(mesh, (3, 1, -1)), low, high)

    def on_edge(self, places: np.ndarray) -> np.ndarray:
        """A mask of the coordinates (..., 3) that lie at an end of an axis with several values."""
        low, high = np.array([axis[[0, -1]] for axis in self.axes]).T
        return (low < high) & ((places <= low) | (places >= high))

    def with_axes(self, axes: list[np.ndarray]) -> Self:
        return replace(self, coordinates=tuple(axes))

    def name(self, place: np.ndarray) -> str:
        return "({:z.3g}, {:z.3g}, {:z.3g}) m".format(*place.round(6))

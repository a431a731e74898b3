"""The directions that an array can tell apart, and grids that cover them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks, direction, find_peaks
from ..model.arrays import angles_deg

MAX_DIRECTIONS = 4_000_000
_LEVEL = math.sin(math.radians(5))  # a tilt below this counts as none when a grid is chosen


def towards(azimuth_deg: np.ndarray, elevation_deg: np.ndarray) -> np.ndarray:
    """:func:`direction` without its checks, for angles of one shape in inner loops."""
    azimuth, elevation = np.deg2rad(azimuth_deg), np.deg2rad(elevation_deg)
    level = np.cos(elevation)
    return np.array([level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)])


def _signed(vector: np.ndarray) -> np.ndarray:
    """`vector` or its opposite: the one whose largest component is positive."""
    return vector * np.sign(vector[np.argmax(np.abs(vector).round(9))]) + 0.0


def vector_name(vector: np.ndarray) -> str:
    """A unit vector in words: ``+x``, or its components."""
    if vector.max() > 0.9999:
        return "+" + "xyz"[int(np.argmax(vector))]
    return "({:z.2f}, {:z.2f}, {:z.2f})".format(*vector)


@dataclass(frozen=True, eq=False)
class Shape:
    """An array's rank (1 a line, 2 flat, 3 solid), and its principal axes as rows, longest first.

    The last axis of a flat array is the normal on the side that we call its front.
    """

    rank: int
    axes: np.ndarray

    @classmethod
    def of(cls, array: Array, thin: float) -> "Shape":
        """An extent of up to `thin` metres counts as none."""
        points = array.positions - array.positions.mean(axis=0)
        axes = np.array([_signed(axis) for axis in np.linalg.eigh(points.T @ points)[1].T[::-1]])
        extent = np.ptp(points @ axes.T, axis=0)
        return cls(1 + int(extent[1] > thin) + int(min(extent[1:]) > thin), axes)

    @property
    def ambiguity(self) -> str:
        if self.rank == 1:
            return (
                f"A line array measures only the angle from its axis, {vector_name(self.axes[0])}. "
                "Every direction on the cone at that angle fits as well, the mirror image included."
            )
        if self.rank == 2:
            return (
                "A flat array cannot tell a source from its mirror image in the array's plane. "
                f"Its front is taken to be the {vector_name(self.axes[2])} side."
            )
        return ""

    @property
    def broadside_deg(self) -> tuple[float, float]:
        """Azimuth and elevation straight ahead: across a line, along a normal, else along +x."""
        if self.rank == 3:
            return 0.0, 0.0
        x, y, z = self.axes[0]
        if self.rank == 1 and abs(z) >= _LEVEL:
            azimuth, elevation = angles_deg(self.axes[0] * np.sign(z))
            return (float(azimuth) if math.hypot(x, y) > 1e-9 else 0.0), float(elevation) - 90
        ahead = self.axes[2] if self.rank == 2 else _signed(np.array([y, -x, 0.0]))
        azimuth, elevation = angles_deg(ahead.round(12) + 0.0)
        return float(azimuth), float(elevation)

    def phase_spread(self, array: Array, change: np.ndarray, wavelength: float) -> np.ndarray:
        """How much a `change` (3, ...) of direction moves the sensors' phases: rms, in radians.

        A change to a mirror image counts as none. The first null of a line lies at 1.8.
        """
        axes = self.axes[: self.rank]
        spread = np.std(array.positions @ axes.T, axis=0)
        moved = np.tensordot(spread[:, None] * axes, change, axes=1)
        return 2 * np.pi / wavelength * np.linalg.norm(moved, axis=0)


def _grid_axis(name: str, values: ArrayLike) -> np.ndarray:
    grid = np.atleast_1d(checks.finite_array(name, values, float, (0, 1))).copy()
    if not len(grid) or (np.diff(grid) <= 0).any() or np.ptp(grid) > 360:
        raise ValueError(f"{name} is not in rising order within one turn; expected such angles.")
    return grid


@dataclass(frozen=True, eq=False)
class Scan:
    """A grid of directions: every elevation with every azimuth."""

    azimuth_deg: np.ndarray
    elevation_deg: np.ndarray

    @classmethod
    def covering(
        cls,
        shape: Shape,
        beam_deg: float,
        azimuth_deg: ArrayLike | None = None,
        elevation_deg: ArrayLike | None = None,
    ) -> "Scan":
        """Three points or more to a beam, over all that `shape` tells apart. Given axes stay."""
        quarter = 15 * math.ceil(6 / min(beam_deg / 3, 0.5 if shape.rank == 1 else 2.0))
        steps = min(quarter, MAX_DIRECTIONS)
        half = np.linspace(-90, 90, 2 * steps + 1)
        azimuth, elevation = np.arange(4 * steps) * 90 / steps, half
        ahead, above = shape.broadside_deg
        if shape.rank == 1:
            level = abs(shape.axes[0, 2]) < _LEVEL
            azimuth = ahead + (half if level else np.zeros(1))
            elevation = above + (np.zeros(1) if level else half)
        elif shape.rank == 2 and math.hypot(*shape.axes[2, :2]) < _LEVEL:
            elevation = half[steps:]
        elif shape.rank == 2 and abs(shape.axes[2, 2]) < _LEVEL:
            azimuth = ahead + half
        if azimuth_deg is not None:
            azimuth = _grid_axis("azimuth_grid_deg", azimuth_deg)
        if elevation_deg is not None:
            elevation = _grid_axis("elevation_grid_deg", elevation_deg)
            if np.abs(elevation).max() > 90:
                raise ValueError("elevation_grid_deg goes past 90 degrees; expected -90 to 90.")
        if len(azimuth) * len(elevation) > MAX_DIRECTIONS:
            raise ValueError(
                f"the scan has {len(azimuth) * len(elevation):,} directions, for a beam of "
                f"{beam_deg:.2g} degrees; the limit is {MAX_DIRECTIONS:,}. Lower the band or scan "
                f"less. If the positions are not in metres, read them with unit='mm' (--unit mm)."
            )
        return cls(azimuth, elevation)

    @property
    def towards(self) -> np.ndarray:
        """Unit vectors (3, n_elevations, n_azimuths)."""
        return direction(self.azimuth_deg, self.elevation_deg[:, None])

    @cached_property
    def steps_deg(self) -> tuple[float, float]:
        """The widest step in azimuth and in elevation; zero along an axis of one value."""
        across, up = (np.diff(g).max(initial=0) for g in (self.azimuth_deg, self.elevation_deg))
        return float(across), float(up)

    @cached_property
    def wraps(self) -> bool:
        return bool(np.ptp(self.azimuth_deg) + self.steps_deg[0] > 360 - 1e-6)

    def peaks(self, level: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Azimuths and elevations of the local maxima of a map, highest first."""
        level = level.copy()
        poles = np.abs(self.elevation_deg) == 90
        level[poles] = level[poles, :1]  # one direction, whatever round-off says
        rows, columns = find_peaks(level, wrap=self.wraps).T
        return self.azimuth_deg[columns], self.elevation_deg[rows]

    def around(
        self, azimuth: np.ndarray, elevation: np.ndarray, reach: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each direction a row of neighbours within the scan, up to `reach` steps away."""
        offsets = reach * np.array([0.0, -0.5, 0.5, -1.0, 1.0])
        across, up = np.meshgrid(*(offsets * step if step else [0.0] for step in self.steps_deg))
        azimuth, elevation = azimuth[:, None], elevation[:, None]
        if all(self.steps_deg):  # step in the tangent plane, since azimuth fails near a pole
            azimuth, elevation = angles_deg(
                towards(azimuth, elevation)
                + np.deg2rad(across.ravel()) * towards(azimuth + 90, 0 * azimuth)
                + np.deg2rad(up.ravel()) * towards(azimuth, elevation + 90)
            )
        else:
            azimuth, elevation = azimuth + across.ravel(), elevation + up.ravel()
        return self.within(azimuth, elevation)

    def within(self, azimuth: np.ndarray, elevation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The nearest directions in the scan's range, with azimuths in the scan's own turn."""
        first, last = self.azimuth_deg[[0, -1]]
        start = first if self.wraps else (first + last) / 2 - 180
        azimuth = start + (azimuth - start) % 360
        azimuth = azimuth if self.wraps else np.clip(azimuth, first, last)
        return azimuth, np.clip(elevation, *self.elevation_deg[[0, -1]])

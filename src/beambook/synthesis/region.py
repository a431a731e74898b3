"""A sidelobe region on the sphere of directions, and a search for a pattern's peaks in it.

Directions are unit vectors in the columns of a (3, n) array, and angles are in radians.
"""

from collections.abc import Callable
from copy import copy

import numpy as np

from ..model import Array, direction
from ..model.arrays import angles_deg

MAX_POINTS = 5_000_000
_PER_SENSOR = 60  # the fewest directions that a search starts from
_FLAT = 2e-4  # a top is reached when its neighbours are within this share of its height
_STENCIL = np.exp(2j * np.pi * np.arange(8) / 8)
Height = Callable[[np.ndarray], np.ndarray]


def _angle_to(centre: np.ndarray, u: np.ndarray) -> np.ndarray:
    return np.arccos(np.clip(centre @ u, -1, 1))


class Region:
    """A box of azimuth and elevation, less the main lobe and the lobes that copy it.

    With `isotropic`, directions that the array cannot tell apart are searched only once.
    """

    def __init__(
        self,
        array: Array,
        wavelength: float,
        look: np.ndarray,
        half_width: float,
        box_deg: np.ndarray,
        isotropic: bool,
    ) -> None:
        centred = (array.positions - array.positions.mean(axis=0)) / wavelength
        axes = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
        extent = np.ptp(centred @ axes.T, axis=0)
        self.lobe = 1 / max(array.aperture / wavelength, 2.0)  # about one sidelobe's width
        self._box, self._half, self._look = box_deg, half_width, look
        self._span = axes[extent > 1e-9] if extent.max() > 1e-9 else np.eye(3)
        self._searched = self._span if isotropic else np.eye(3)
        # Each main lobe is the set of directions at a given angle from a centre, give or take.
        self._main_lobes = [(look, 0.0)]
        if extent[1:].max() < 0.05:
            self._main_lobes = [(axes[0], float(_angle_to(axes[0], look)))]
        elif extent[2] < 0.05:
            self._main_lobes.append((look - 2 * (look @ axes[2]) * axes[2], 0.0))

    def confine(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Move directions to the region's nearest edge, and say which of them are now in it."""
        u = u.copy()
        for centre, angle in self._main_lobes:
            offset = _angle_to(centre, u) - angle
            within = np.flatnonzero(np.abs(offset) < self._half)
            edge = angle + np.copysign(self._half, offset[within])
            outward = u[:, within] - np.outer(centre, centre @ u[:, within])
            length = np.linalg.norm(outward, axis=0)
            moved = np.outer(centre, np.cos(edge)) + outward * np.sin(edge) / (length + 1e-300)
            u[:, within] = np.where(length > 1e-9, moved, u[:, within])
        if np.ptp(self._box, axis=1).sum() < 540:  # less than the whole sphere
            (azimuth, elevation), middle = angles_deg(u), self._box[0].mean()
            azimuth = (azimuth - middle + 180) % 360 - 180 + middle
            u = direction(np.clip(azimuth, *self._box[0]), np.clip(elevation, *self._box[1]))
        return u, ~self.in_main_lobe(u, copies=True)

    def distinct(self, u: np.ndarray, step: float, *, as_heard: bool = False) -> np.ndarray:
        """Rising indices of the first direction in each cell of size `step`.

        If `as_heard`, directions that give the array the same phases always share a cell.
        """
        cells = np.rint((self._span if as_heard else self._searched) @ u / step).astype(np.int64)
        keys = (2 ** (20 * np.arange(len(cells)))) @ (cells + 2**19)
        return np.sort(np.unique(keys, return_index=True)[1])

    def in_main_lobe(self, u: np.ndarray, *, copies: bool) -> np.ndarray:
        """Which directions lie within the main lobe's cone or, with `copies`, within a copy."""
        lobes = self._main_lobes if copies else [(self._look, 0.0)]
        return np.any([np.abs(_angle_to(c, u) - a) < self._half - 1e-9 for c, a in lobes], axis=0)

    def on_flank(self, u: np.ndarray) -> bool:
        """Whether one direction lies on the edge of the main lobe, or of a copy of it."""
        return any(
            abs(_angle_to(c, u) - a) < self._half + self.lobe / 4 for c, a in self._main_lobes
        )

    def count(self, step: float) -> int:
        """About how many directions `sample` gives, at most."""
        columns, rows = 1 + np.ceil(np.deg2rad(np.ptp(self._box, axis=1)) / step)
        return int(4 * (columns + rows) if len(self._searched) == 1 else columns * rows)

    def sample(self, step: float) -> np.ndarray:
        """Directions about `step` apart, on the edges too."""

        def spaced(ends: np.ndarray, shrink: float = 1.0) -> np.ndarray:
            count = 1 + int(np.ceil(np.deg2rad(np.ptp(ends)) * shrink / step))
            return np.linspace(ends[0], ends[1], count)

        rows = spaced(self._box[1])
        if len(self._searched) == 1:  # the box's edges and paths to the axis meet every cone
            ends = angles_deg(np.column_stack([self._span[0], -self._span[0]]))
            paths = [direction(azimuth, rows) for azimuth in (*self._box[0], *ends[0])]
            paths += [direction(spaced(self._box[0]), row) for row in (*self._box[1], *ends[1])]
        else:
            rings = [spaced(self._box[0], np.cos(np.deg2rad(row))) for row in rows]
            paths = [direction(np.concatenate(rings), np.repeat(rows, list(map(len, rings))))]
        u, inside = self.confine(np.hstack(paths))
        if not inside.any():
            raise ValueError(
                "the main lobe covers the whole region; expected a smaller beamwidth_deg."
            )
        u = u[:, inside]
        # Towards endfire the pattern changes slowly with angle, so a climb cannot make up for gaps.
        u = u[:, np.argsort(-np.linalg.norm(self._searched @ u, axis=0).round(9), kind="stable")]
        return u[:, self.distinct(u, step / 8)]

    def searchable(self, n_sensors: int) -> tuple["Region", np.ndarray]:
        """This region with lobes as narrow as so many sensors can make them, and a grid for them.

        Sensors that are many for their aperture, or for the region, can make lobes much narrower
        than the aperture suggests.
        """
        fine = self.sample(self.lobe / 5)
        if (share := len(self.distinct(fine, self.lobe / 10)) / (_PER_SENSOR * n_sensors)) >= 1:
            return self, fine
        curve = len(self._searched) == 1 or not np.ptp(self._box, axis=1).all()
        finer = copy(self)
        finer.lobe *= max(share if curve else np.sqrt(share), 0.01)
        return finer, finer.sample(finer.lobe / 5)

    def _around(self, u: np.ndarray, step: float, every: int = 1) -> tuple[np.ndarray, np.ndarray]:
        """The confined neighbours of all directions to one side, then to the next, and so on."""
        stencil = _STENCIL[:: 4 if np.ptp(self._box[1]) == 0 else every, None]
        azimuth = np.arctan2(u[1], u[0])
        east = np.array([-np.sin(azimuth), np.cos(azimuth), 0 * azimuth])
        north = np.array([-u[2] * east[1], u[2] * east[0], np.hypot(*u[:2])])
        moves = east[:, None] * stencil.real + north[:, None] * stencil.imag
        return self.confine((u[:, None] * np.cos(step) + moves * np.sin(step)).reshape(3, -1))

    def cliffs(self, value: Height, u: np.ndarray, step: float) -> np.ndarray:
        """Directions on the upper lip of the jumps that `value` makes within `step` of `u`."""
        low, inside = self._around(u, step, every=2)
        sides = len(inside) // u.shape[1]
        top = np.tile(value(u), sides)
        falls = np.flatnonzero(inside & (value(low) < 0.95 * top))
        high, low, top = u[:, falls % u.shape[1]], low[:, falls], top[falls]
        bottom = value(low) if len(falls) else top
        for _ in range(12):
            if not len(top):
                break
            middle = self.confine((high + low) / np.linalg.norm(high + low, axis=0))[0]
            there = value(middle)
            upper = top - there < there - bottom
            high, top = np.where(upper, middle, high), np.where(upper, there, top)
            low, bottom = np.where(upper, low, middle), np.where(upper, bottom, there)
            steep = bottom < 0.95 * top
            high, low, top, bottom = high[:, steep], low[:, steep], top[steep], bottom[steep]
        high, inside = self.confine(high)
        return high[:, inside]

    def climb(
        self, height: Height, u: np.ndarray, level: np.ndarray, floor: float, steps: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """From directions at these levels to the tops of their lobes; highest first.

        A climb is given up once it cannot reach `floor`, nor the highest top so far.
        """
        u, level, moving = u.copy(), level.copy(), np.arange(len(level))
        for step in self.lobe / 8 * 0.6 ** np.arange(steps):
            here = u[:, moving]
            tried, inside = self._around(here, step)
            levels = np.where(inside, height(tried), 0.0).reshape(-1, len(moving))
            best = levels.argmax(axis=0) * len(moving) + np.arange(len(moving))
            u[:, moving] = np.where(levels.flat[best] > level[moving], tried[:, best], here)
            level[moving] = top = np.maximum(level[moving], levels.flat[best])
            relief = top - levels.min(axis=0)
            moving = moving[(relief > _FLAT * top) & (top + 2 * relief > min(floor, level.max()))]
            moving = moving[np.argsort(-level[moving])]
            moving = moving[self.distinct(u[:, moving], step)]  # climbs that have met go on as one
            if not len(moving):
                break
        order = np.argsort(-level)
        return u[:, order], level[order]

"""The papers' low-sidelobe designs for one frequency of a wideband beam."""

import math
from dataclasses import dataclass

import numpy as np

from ..capon import sparse_group_capon
from ..model import direction
from ..synthesis import robust_synthesis
from .grids import Grid, Sky, Space, turns
from .scans import Scan, Shape

_MAIN_LOBE = 2.3  # rms phase in radians: 1.3 times as far as delay-and-sum's first null
_GROUPS = 8


@dataclass(frozen=True, eq=False)
class Sidelobes:
    """Where a beam at `place` should not listen: outside its main lobe, at `frequency_hz`."""

    frequency_hz: float
    look: np.ndarray
    lead: np.ndarray  # in seconds: (n_sensors, n_places)
    gain: np.ndarray

    @classmethod
    def around(cls, grid: Grid, place: np.ndarray, frequency_hz: float) -> "Sidelobes | None":
        """Far directions and, for a point, also points as far from the centre as it is.

        None if there is nothing to lower: the main lobe fills the sky, there is a grating lobe,
        or the sidelobes far outnumber the sensors.
        """
        sensors, wavelength = grid.sensors, grid.speed / frequency_hz
        across = grid.transit_s * frequency_hz
        shape = Shape.of(sensors, min(0.1, 0.05 * across) * wavelength)
        if across > (len(sensors) if shape.rank == 1 else 1.2 * math.sqrt(len(sensors))):
            return None
        sky = Sky(sensors, grid.speed, Scan.covering(shape, 30 / across), shape, False)
        own, look = grid.paths(place)[0], grid.steering(place, np.array([frequency_hz]))[0, :, 0]
        for step in (0.5, 0.2, 0.05):
            cells = sky.coarse(frequency_hz, step).cells
            lead = sky.paths(cells)[0]
            gain = np.ones_like(lead)
            if isinstance(grid, Space):
                centre = grid.centre[:, None]
                near = grid.paths(centre + np.linalg.norm(place - centre) * direction(*cells))
                lead, gain = np.hstack([lead, near[0]]), np.hstack([gain, near[1]])
            gain *= np.linalg.norm(look) / np.linalg.norm(gain, axis=0)
            outside = 2 * np.pi * frequency_hz * np.std(lead - own, axis=0) > _MAIN_LOBE
            if outside.sum() >= 2 * len(sensors):
                found = cls(frequency_hz, look, lead[:, outside], gain[:, outside])
                highest = np.abs(look.conj() @ found.steering(frequency_hz)).max()
                return found if highest < 0.8 * np.vdot(look, look).real else None
        return None

    def steering(self, frequency_hz: float) -> np.ndarray:
        return self.gain * turns(frequency_hz * self.lead)

    def taper(self, mismatch: float) -> np.ndarray:
        """The weights of :func:`robust_synthesis`, divided by the look's steering vector."""
        radius = mismatch * np.abs(self.look)
        design = robust_synthesis(
            self.look, self.steering(self.frequency_hz), element_radius=radius, tol_db=0.1
        )
        return design.weights / self.look

    def adapted(
        self, covariance: np.ndarray, look: np.ndarray, frequency_hz: float, radius: float
    ) -> np.ndarray:
        """The weights of :func:`sparse_group_capon`, with the paper's balance of the penalties."""
        count = self.lead.shape[1]
        cell, noise = 180**2 / count, np.median(np.linalg.eigvalsh(covariance))
        return sparse_group_capon(
            covariance,
            look,
            self.steering(frequency_hz),
            np.arange(count) * min(_GROUPS, count) // count,
            radius=radius,
            l1=0.01 * cell * noise,
            l2=0.1 * math.sqrt(cell) * noise,
            tol=1e-2,
        ).weights

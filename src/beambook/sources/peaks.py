"""The peaks of a map, refined between the grid's points."""

import numpy as np

from ..model import Array, direction
from ..model.arrays import angles_deg
from .maps import Beams
from .scans import Scan, Shape

_SAME_PEAK = 0.15  # rms phase in radians: a twelfth of the way to the first null


def _climb(
    beams: Beams, scan: Scan, azimuth: np.ndarray, elevation: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Move each direction to the top of its peak, to within a hundredth of the scan's step."""
    each = np.arange(len(azimuth))
    for reach in 0.4 ** np.arange(5):
        azimuths, elevations = scan.around(azimuth, elevation, reach)
        power = beams(direction(azimuths, elevations))
        best = each, power.argmax(axis=1)
        azimuth, elevation = azimuths[best], elevations[best]
    return azimuth, elevation, power[best]


def refined(
    beams: Beams, scan: Scan, power: np.ndarray, count: int, front: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Azimuths, elevations and heights of the `count` highest peaks, on the `front` side."""
    azimuth, elevation, heights = _climb(beams, scan, *(a[:count] for a in scan.peaks(power)))
    towards = direction(azimuth, elevation)
    if front is not None:
        behind = np.minimum(front @ towards, 0.0)  # only a tilted array's scan goes there
        towards = towards - 2 * front[:, None] * behind
        mirrored = scan.within(*angles_deg(towards))
        azimuth, elevation = np.where(behind < -1e-9, mirrored, (azimuth, elevation))
    over = np.abs(elevation) > 90  # the scan of a tilted line passes under the array
    azimuth, elevation = np.where(over, angles_deg(towards), (azimuth, elevation))
    return azimuth, elevation, heights


def distinct(
    array: Array, shape: Shape, towards: np.ndarray, heights: np.ndarray, wavelength: float
) -> list[int]:
    """The peaks, highest first, that did not climb to the same top as a higher one."""
    kept: list[int] = []
    for peak in np.argsort(-heights, kind="stable"):
        change = towards[:, kept] - towards[:, [peak]]
        if (shape.phase_spread(array, change, wavelength) > _SAME_PEAK).all():
            kept.append(peak)
    return kept

"""Checks of an answer: reasons why a peak may not be a source."""

import numpy as np

from ..model import Array
from ..model.arrays import angles_deg
from .maps import CHUNK_VALUES
from .scans import Scan, Shape

_OTHER_LOBE = 1.5  # rms phase in radians
_GRATING_DB = -1.0


def grating_lobe(
    array: Array, shape: Shape, scan: Scan, sources: np.ndarray, wavelength: float
) -> tuple[float, float] | None:
    """A direction of the scan that passes for one of the `sources` (3, n), if there is one."""
    towards = scan.towards.reshape(3, -1)
    phase = (2 * np.pi / wavelength * array.positions).astype(np.float32)
    weights = np.exp(-1j * phase @ sources).astype(np.complex64) / len(array)
    best, found = 10 ** (_GRATING_DB / 20), None
    for part in np.array_split(towards, 1 + towards.shape[1] * len(array) // CHUNK_VALUES, axis=1):
        angle = part.T.astype(np.float32) @ phase.T
        gain = np.abs(np.cos(angle) @ weights + 1j * (np.sin(angle) @ weights))
        change = part[:, :, None] - sources[:, None]
        gain[shape.phase_spread(array, change, wavelength) < _OTHER_LOBE] = 0
        if gain.max() > best:
            best, found = gain.max(), part[:, gain.max(axis=1).argmax()]
    if found is None:
        return None
    azimuth, elevation = scan.within(*angles_deg(found))
    return float(azimuth), float(elevation)

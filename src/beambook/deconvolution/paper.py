"""The sparse prior: each cell's variance, in units of the noise's, chosen by the evidence.

The sweep over 2 x 2 blocks is a loop, and lives with the other compiled code in `kernels`.
"""

import numpy as np

SHAPE = 1000  # the paper's a


def noise_level(power: np.ndarray, variance: np.ndarray, b: float) -> float:
    """The noise variance g / (a + N) of eq. (28), given ``power = |r|^2``."""
    return float(np.sum(power / (1 + variance)) + 2 * b) / (SHAPE + power.size)


def cell_variances(snr: np.ndarray) -> np.ndarray:
    """Eq. (30) for blocks of one cell, given ``snr = |r|^2`` over the noise level."""
    return np.maximum(snr - 1, 0.0)

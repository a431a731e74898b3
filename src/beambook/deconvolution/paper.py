"""Complex FISTA of Jiang et al. (2024), corrected. Import this module on first use.

The prior gives each cell a variance, in units of the noise's, chosen by the evidence.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.compiled import compiler
from .blur import Blur, energy
from .problem import Iterates, momenta

SHAPE = 1000  # the paper's a


def noise_level(power: np.ndarray, variance: np.ndarray, b: float) -> float:
    """The noise variance g / (a + N) of eq. (28), given ``power = |r|^2``."""
    return float(np.sum(power / (1 + variance)) + 2 * b) / (SHAPE + power.size)


def cell_variances(snr: np.ndarray) -> np.ndarray:
    """Eq. (30) for blocks of one cell, given ``snr = |r|^2`` over the noise level."""
    return np.maximum(snr - 1, 0.0)


def gradient_step(y: np.ndarray, target: np.ndarray, blur: Blur, lipschitz: float) -> np.ndarray:
    """Eq. (14). `target` is B in the coordinates in which `blur.forward` gives Phi y."""
    return y - blur.backward((blur.forward(y) - target) / lipschitz)


def mmse_mapping(r: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Eq. (25): the mean of x, given that r is x plus white noise."""
    return r * (variance / (1 + variance))


@compiler("reassoc", "contract", "nsz")
def block_variances(snr: np.ndarray, variance: np.ndarray, blocks: np.ndarray) -> None:
    """One sweep of eq. (30) over the 2 x 2 blocks, in place. `snr` is |r|^2 / eta."""
    rows, columns = blocks.shape
    for parity in range(4):  # blocks of one parity share no cell, so their order is immaterial
        for i in range(parity // 2, rows, 2):
            for j in range(parity % 2, columns, 2):
                cells = (i, j), (i, j + 1), (i + 1, j), (i + 1, j + 1)
                old, above, below = blocks[i, j], 0.0, 0.0
                if old == 0 and max(snr[i, j], snr[i, j + 1], snr[cells[2]], snr[cells[3]]) <= 1:
                    continue  # an empty block below the noise stays empty
                for cell in cells:
                    s = 1 / (1 + max(variance[cell] - old, 0.0))
                    above += s * s * snr[cell] - s
                    below += s * s
                blocks[i, j] = max(above / below, 0.0)
                for m, n in cells:  # eq. (31)
                    variance[m, n] = blocks[max(m - 1, 0) : m + 1, max(n - 1, 0) : n + 1].sum()


def iterate(
    beams: np.ndarray,
    blur: Blur,
    floor: float,
    lipschitz: float,
    cluster: int,
    posterior_for: Callable[..., Any] | None = None,
) -> Iterates:
    """CFISTA. Our route passes `posterior_for`, whose mapping knows the PSF."""
    b = (SHAPE + beams.size) / 2 * (floor * blur.diagonal / lipschitz) ** 2
    target = blur.project(beams)
    posterior = posterior_for(beams, blur, b, floor) if posterior_for else None
    x = y = np.zeros_like(beams)
    variance, blocks = np.zeros(beams.shape), np.zeros(np.subtract(beams.shape, 1))
    for momentum in momenta():
        r = gradient_step(y, target, blur, lipschitz)
        power = r.real**2 + r.imag**2
        noise = noise_level(power, variance, b)
        if cluster == 2:
            block_variances(power / noise, variance, blocks)
        else:
            variance = cell_variances(power / noise)
        if posterior:  # no cell is expected to exceed the strongest beam, which is 1
            new, inexact = posterior.mean(np.minimum(noise * variance, 1.0), x)
        else:
            new, inexact = mmse_mapping(r, variance), False
        step = new - x
        x, y = new, new + momentum * step
        active = int(np.count_nonzero(variance > 0))
        yield x, {"change": _relative(step, x), "active": active, "inexact": inexact}


def _relative(step: np.ndarray, x: np.ndarray) -> float:
    """The step's length over the image's; infinite once the image has blown up."""
    size = energy(x)
    if size == 0:
        return float(step.any())
    return (energy(step) / size) ** 0.5 if size < 1e100 else np.inf

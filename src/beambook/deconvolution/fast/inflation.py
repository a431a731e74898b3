"""Whether a wrong floor has made CFISTA's amplitudes too large.

Neighbouring cells with large, opposite amplitudes can imitate almost anything: an echo that the
floor shuts out, or noise that it lets in. The iteration settles on such images as on any other.
"""

from itertools import islice

import numpy as np

from ..blur import Blur
from ..paper import iterate
from .posterior import Posterior

LOWER_DB = 12.0  # how far at most under the floor to look for an echo
NOISE_PEAK = 3.5  # the largest modulus of noise alone, over its median


def floor_change_db(
    x: np.ndarray, beams: np.ndarray, floor: float, blur: Blur, spread: Blur
) -> float:
    """How far to move the floor if it has inflated `x`, or else 0. The beams peak at 1.

    True echoes in opposition exceed their beams too, but they stay when the floor is lowered.
    `spread` is the power PSF, which sums over the main lobe around each cell.
    """
    size, level = np.abs(x), np.abs(beams)
    around = spread.apply(level**2) / spread.apply(np.ones(x.shape))  # 0.45 at a lone unit echo
    suspects = (size**2 > 3 * around) & (size > floor / 2)
    if not suspects.any():
        return 0.0
    crowded = np.mean(spread.apply((size > 0).astype(float)) > 0.5) > 0.5
    # What the image leaves unexplained, as the amplitudes that would compete for a cell:
    rest = np.abs(blur.adjoint(beams - blur.apply(x))) / blur.diagonal
    room = max(NOISE_PEAK * float(np.median(rest)) / floor, 10 ** (-LOWER_DB / 20))
    noise = NOISE_PEAK * float(np.median(level)) / floor
    if noise > 1 and (crowded or room > 0.7):
        large = size.max() > (1.1 if noise > 1.5 else 2)  # noise barely over the floor adds little
        return float(np.ceil(20 * np.log10(noise))) if large else 0.0
    if room > 0.7 or rest.max() < floor / 1e4:  # no lower floor could find an echo
        return 0.0
    steps = iterate(beams, blur, floor * room, blur.lipschitz, 1, Posterior)
    for image, numbers in islice(steps, 15):  # noqa: B007
        if numbers["change"] < 0.01:
            break
    ours, theirs = (spread.apply(moduli)[suspects] for moduli in (size, np.abs(image)))
    shrunk = ours.sum() > 1.3 * theirs.sum() or ours.max() > 2 * theirs[ours.argmax()]
    if shrunk or size.max() > 1.5 * max(np.abs(image).max(), 1):
        return float(np.rint(20 * np.log10(room)))
    return 0.0

"""Complex FISTA with an L1 penalty in place of the paper's prior."""

import numpy as np

from ..blur import Blur, Kronecker
from ..problem import Iterates, momenta
from .kernels import folded_shrunk_step, shrunk_step


def iterate_l1(beams: np.ndarray, blur: Blur, penalty: float, lipschitz: float) -> Iterates:
    """FISTA on ``||Phi x - B||^2 / 2 + penalty * sum |x|``."""
    target, step = blur.project(beams), 1 / lipschitz
    x, y = np.zeros_like(beams), np.zeros_like(beams)
    parts, cut = np.zeros((2, 2, 2, *((n + 1) // 2 for n in beams.shape))), step * penalty
    occupied = np.zeros(parts.shape[-2:], bool)
    for momentum in momenta():
        if isinstance(blur, Kronecker) and blur.folded:
            gradient = blur.gradient_parts(parts, np.flatnonzero(occupied.any(axis=1)), target)
            change = folded_shrunk_step(x, y, parts, occupied, gradient, step, cut, momentum)
        else:
            gradient = blur.backward(blur.forward(y) - target).ravel()
            change = shrunk_step(x.ravel(), y.ravel(), gradient, step, cut, momentum)
        yield x, {"change": change}

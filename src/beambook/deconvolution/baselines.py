"""The paper's five baselines, which deconvolve beam powers and ignore the phase."""

import numpy as np

from .blur import Blur
from .fast.kernels import divide_into, hold_at_bound, multiplied_step, projected_step
from .problem import Iterates, momenta

CLEAN_GAIN = 0.1


def damas2(power: np.ndarray, blur: Blur, x: np.ndarray) -> Iterates:
    """Add the residual, divided by the PSF's sum, and clip at zero."""
    y = x.copy()
    while True:
        excess = blur.apply(x)
        excess -= power
        change = projected_step(x.ravel(), y.ravel(), excess.ravel(), 1 / blur.total, 0.0)
        yield x, {"change": change}


def nnls(power: np.ndarray, blur: Blur, x: np.ndarray) -> Iterates:
    """Steepest descent over the cells that are free to move, with an exact line search."""
    target, y = blur.project(power), x.copy()
    while True:
        excess = blur.forward(x) - target
        gradient = blur.backward(excess)
        hold_at_bound(gradient.ravel(), x.ravel())
        blurred = blur.forward(gradient)
        curvature = np.vdot(blurred, blurred)
        if curvature == 0:
            return
        step = np.vdot(blurred, excess) / curvature
        yield x, {"change": projected_step(x.ravel(), y.ravel(), gradient.ravel(), step, 0.0)}


def clean(power: np.ndarray, blur: Blur, x: np.ndarray) -> Iterates:
    """Move a tenth of the residual's peak into the image, and take its response away."""
    residual, size = power - blur.apply(x), float(np.vdot(x, x))
    while (peak := residual.max()) > 1e-14:
        # Symmetric scenes tie. Taking the first of the tied cells keeps round-off out of it.
        row, column = divmod(int(np.argmax(residual >= peak * (1 - 1e-9))), x.shape[1])
        amount = CLEAN_GAIN * peak / blur.centre
        blur.subtract(residual, row, column, amount)
        size += amount * (2 * x[row, column] + amount)
        x[row, column] += amount
        yield x, {"change": amount / size**0.5}


def richardson_lucy(power: np.ndarray, blur: Blur, x: np.ndarray, *, edges: bool) -> Iterates:
    """Multiply each cell by the PSF-weighted mean of measured over modelled power."""
    seen = blur.adjoint(np.ones(blur.shape)) if edges else np.full(blur.shape, blur.mass)
    weight = 1 / seen.ravel()
    x /= x.max() or 1.0  # the start's scale cancels in the first step, and must clear the guards
    while True:
        ratio = blur.apply(x)
        divide_into(ratio.ravel(), power.ravel())
        yield x, {"change": multiplied_step(x.ravel(), blur.adjoint(ratio).ravel(), weight)}


def fista(power: np.ndarray, blur: Blur, x: np.ndarray) -> Iterates:
    """Projected gradient descent with momentum, eq. (7)."""
    target, y, step = blur.project(power), x.copy(), 1 / blur.lipschitz
    for momentum in momenta():
        gradient = blur.backward(blur.forward(y) - target)
        yield x, {"change": projected_step(x.ravel(), y.ravel(), gradient.ravel(), step, momentum)}

"""The paper's five baselines, which deconvolve beam powers and ignore the phase."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from .blur import Blur
from .psf import PSF, blur_for, image_array
from .slices import DeconvolutionResult, Iterates, Progress, momenta, solve_slices

CLEAN_GAIN = 0.1


def damas2(power: np.ndarray, blur: Blur, x: np.ndarray) -> Iterates:
    """Add the residual, divided by the PSF's sum, and clip at zero."""
    from .kernels import projected_step

    y = x.copy()
    while True:
        excess = blur.apply(x)
        excess -= power
        change = projected_step(x.ravel(), y.ravel(), excess.ravel(), 1 / blur.total, 0.0)
        yield x, {"change": change}


def nnls(power: np.ndarray, blur: Blur, x: np.ndarray) -> Iterates:
    """Steepest descent over the cells that are free to move, with an exact line search."""
    from .kernels import hold_at_bound, projected_step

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
    from .kernels import divide_into, multiplied_step

    seen = blur.adjoint(np.ones(blur.shape)) if edges else np.full(blur.shape, blur.mass)
    weight = 1 / seen.ravel()
    x /= x.max() or 1.0  # the start's scale cancels in the first step, and must clear the guards
    while True:
        ratio = blur.apply(x)
        divide_into(ratio.ravel(), power.ravel())
        yield x, {"change": multiplied_step(x.ravel(), blur.adjoint(ratio).ravel(), weight)}


def fista(power: np.ndarray, blur: Blur, x: np.ndarray) -> Iterates:
    """Projected gradient descent with momentum, eq. (7)."""
    from .kernels import projected_step

    target, y, step = blur.project(power), x.copy(), 1 / blur.lipschitz
    for momentum in momenta():
        gradient = blur.backward(blur.forward(y) - target)
        yield x, {"change": projected_step(x.ravel(), y.ravel(), gradient.ravel(), step, momentum)}


def deconvolve(
    power: ArrayLike,
    psf: PSF,
    *,
    method: str,
    iterations: int = 1000,
    tol: float | None = None,
    start: ArrayLike | None = None,
    edge_correction: bool = True,
    progress: Progress | None = None,
) -> DeconvolutionResult:
    """Source powers from a map of beam powers.

    Looks for an image z >= 0 with ``psf.apply_power(z)`` close to `power`. The model assumes
    incoherent sources. It suits maps averaged over many snapshots; for one snapshot of coherent
    echoes, use :func:`cfista`.

    Parameters
    ----------
    power : (n_v, n_u) or (n_slices, n_v, n_u) real array
        Linear, not in dB, on any scale, at most 2048 x 2048. Slices are solved one by one.
        Cells may be negative, as after removing a covariance's diagonal, except for
        Richardson-Lucy.
    psf : SeparablePSF or KernelPSF
    method : {"damas2", "nnls", "clean", "richardson-lucy", "fista"}
        ``"nnls"`` and ``"fista"`` minimise the squared error. CLEAN has a loop gain of 0.1 and
        no restoring beam, and DAMAS2 no smoothing filter. The line search of ``"nnls"``
        amplifies round-off, so its unconverged images differ a little between machines.
    iterations : int
        How many to run. Fewer give a smoother image that fits less noise.
    tol : float, optional
        Stop once a step is this small beside the image, and warn if none is. Without it there
        is no stopping rule: no warning, and `converged` only if the method has no step left.
    start : real array like `power`, optional
        The first image. The default is `power` for Richardson-Lucy and FISTA, and otherwise zero.
    edge_correction : bool
        Richardson-Lucy only: allow for the part of each cell's response that falls outside the
        image. Turn it off, and give a flat `start`, for the form that scikit-image uses.
    progress : callable, optional
        Called as ``progress(done, total)`` after each slice.

    Returns
    -------
    DeconvolutionResult
        `image` holds the powers. `gap` is None.

    Examples
    --------
    >>> sines = np.linspace(-0.5, 0.5, 21)
    >>> psf = bb.SeparablePSF((12, 12), 0.5, sines, sines)
    >>> power = abs(psf.beamform(psf.snapshot(0.25, 0.0, amplitudes=2.0))) ** 2
    >>> round(float(bb.deconvolve(power, psf, method="fista").image[10, 15]), 1)
    4.0
    """
    lucy = partial(richardson_lucy, edges=bool(edge_correction))
    methods: dict[str, Callable[[np.ndarray, Blur, np.ndarray], Iterates]] = {
        "damas2": damas2,
        "nnls": nnls,
        "clean": clean,
        "richardson-lucy": lucy,
        "fista": fista,
    }
    checks.choice("method", method, methods)
    limit = checks.integer("iterations", iterations)
    data = image_array("power", power, float)
    blur = blur_for(psf, "power", data.shape, power=True)
    if data.min() < 0 and data.max() <= 0:
        raise ValueError(
            f"power runs from {data.min():.3g} to {data.max():.3g}; expected linear powers. "
            "If these are dB, pass 10 ** (power / 10)."
        )
    if method == "richardson-lucy" and (data.min() < -1e-12 * data.max() or blur.signed):
        raise ValueError(
            f"{'The PSF' if blur.signed else 'power'} has negative cells; Richardson-Lucy expects "
            'none. Clip them with np.maximum(..., 0), or use method="fista".'
        )
    if method != "richardson-lucy" and not edge_correction:
        raise ValueError(f'edge_correction is off with {method!r}; only "richardson-lucy" has it.')
    starts = None if start is None else _starts(start, data.shape)
    if method == "richardson-lucy" and starts is not None and not starts.any():
        raise ValueError("start is all zeros, which Richardson-Lucy never leaves. Give it ones.")

    def iterate(one: np.ndarray, index: int, peak: float) -> Iterates:
        if starts is not None:
            first = np.ascontiguousarray(starts[index] * (blur.gain / peak))
        elif method in ("richardson-lucy", "fista"):
            first = np.maximum(one, 0.0)
        else:
            first = np.zeros(blur.shape)
        return methods[method](one, blur, first)

    advice = "Raise iterations or tol."
    return solve_slices(
        method, iterate, data, blur.gain, limit=limit, tol=tol, progress=progress, advice=advice
    )


def _starts(start: ArrayLike, shape: tuple[int, ...]) -> np.ndarray:
    images = image_array("start", start, float)
    if images.shape != shape or images.min() < 0:
        raise ValueError(
            f"start has shape {images.shape} and a least value of {images.min():.3g}; expected "
            f"the shape of power, {shape}, and no negative cell."
        )
    return images.reshape(-1, *shape[-2:])

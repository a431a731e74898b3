"""The public calls: deconvolve complex beams, or beam powers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.result import ConvergenceWarning, warn
from .blur import Blur
from .problem import DeconvolutionResult, Iterates, Progress, l1_gap, solve_slices
from .psf import PSF, blur_for, image_array

_MAX_ITER = {"auto": 300, "paper": 3000, "l1": 10000}


def cfista(
    beams: ArrayLike,
    psf: PSF,
    *,
    floor_db: float = -20.0,
    method: str = "auto",
    cluster: int | None = None,
    reference: float | None = None,
    lipschitz: float | None = None,
    tol: float | None = 1e-4,
    max_iter: int | None = None,
    progress: Progress | None = None,
) -> DeconvolutionResult:
    """Complex source amplitudes from one snapshot's complex beams.

    Looks for a sparse image x with ``psf.apply(x)`` close to `beams`, after
    :cite:t:`jiang2024`. It keeps the phase, so it can separate coherent echoes. An echo between
    cells is shared among them, and a surface comes back as a lattice of points. Two echoes within
    a beam and nearly opposite in phase can come back too far apart, with wrong amplitudes and no
    warning.

    Parameters
    ----------
    beams : (n_v, n_u) or (n_slices, n_v, n_u) complex array
        Conventional beams on any scale, at most 2048 x 2048. Slices are solved one by one.
    psf : SeparablePSF or KernelPSF
    floor_db : float
        **Sources weaker than this, against the strongest beam, vanish.** From -100 to below 0.
        Keep it above the beams' noise, or the noise comes back as sources. It sets the paper's
        b, whose value there amounts to -10.3 dB. At the image's edges it acts up to 9 dB higher.
        An echo under it, or noise over it, can inflate the amplitudes. The result is checked for
        both: it then has `converged` false, and a warning names a better floor.
    method : {"auto", "paper", "l1"}
        ``"paper"`` is the corrected text, and takes hundreds of iterations. ``"auto"`` puts the
        PSF into the mapping of eq. (25), and takes about ten on point targets. ``"l1"``
        minimises the squared error plus a multiple of the sum of moduli. That is convex, but
        it shortens every amplitude by the floor.
    cluster : {1, 2}, optional
        Side of the blocks of cells that share a prior. The default is 2 for ``"paper"`` and 1
        for ``"auto"``. With 2 a point widens to a patch, and close pairs can merge.
    reference : float, optional
        The beam modulus that counts as 0 dB. The default is each slice's own peak. Pass
        ``abs(beams).max()`` to give a stack one floor, so that slices of noise stay empty.
    lipschitz : float, optional
        L, the inverse of the step size, for the PSF scaled to a peak of 1. The default is the
        largest eigenvalue of Phi^H Phi. Much less than that diverges. More only slows the
        solver: the floor and `tol` keep their meaning, and ``"auto"`` keeps the default.
    tol : float or None
        Stop once a step is this small beside the image; except for ``"auto"``, five steps in a
        row. None runs exactly `max_iter` iterations, and neither checks, warns nor claims
        convergence.
    max_iter : int, optional
        The default is 300 for ``"auto"``, 3,000 for ``"paper"`` and 10,000 for ``"l1"``.
    progress : callable, optional
        Called as ``progress(done, total)`` after each slice.

    Returns
    -------
    DeconvolutionResult
        `image` holds the amplitudes. Only ``"l1"`` has a `gap`. The other two add to `history`
        the count of ``"active"`` cells, and ``"inexact"``, which marks iterations whose
        conjugate-gradient solve (used past 2,000 active cells) stopped short.

    Examples
    --------
    Two echoes half a beamwidth apart:

    >>> sines = np.linspace(-0.5, 0.5, 41)
    >>> psf = bb.SeparablePSF((16, 16), 0.5, sines, sines)
    >>> beams = psf.beamform(psf.snapshot(u=sines[[19, 22]], v=0.0, amplitudes=[1, 1j]))
    >>> np.argwhere(bb.cfista(beams, psf).image).tolist()
    [[20, 19], [20, 22]]
    """
    from .fast.inflation import floor_change_db
    from .fast.l1 import iterate_l1
    from .fast.posterior import Posterior
    from .paper import iterate

    checks.choice("method", method, _MAX_ITER)
    limit = _MAX_ITER[method] if max_iter is None else checks.integer("max_iter", max_iter)
    if not -100 <= checks.number("floor_db", floor_db) < 0:
        raise ValueError(f"floor_db is {floor_db}; expected a level from -100 to below 0, as -20.")
    if method == "l1" and cluster is not None:
        raise ValueError(f'cluster is {cluster!r}, but method "l1" has no clusters. Leave it out.')
    if reference is not None:
        reference = checks.positive("reference", reference)
    data = image_array("beams", beams, complex)
    blur = blur_for(psf, "beams", data.shape, power=False)
    side = 1 + (method == "paper") if cluster is None else checks.integer("cluster", cluster, 1, 2)
    if min(blur.shape) < side:
        raise ValueError(f"beams has shape {data.shape}, too thin for 2 x 2 blocks. Use cluster=1.")
    inverse_step = blur.lipschitz if lipschitz is None else checks.positive("lipschitz", lipschitz)
    if method == "auto":  # its step only opens cells, and a short one would leave them shut
        inverse_step = min(inverse_step, blur.lipschitz)
    if tol is not None:  # with momentum, progress goes with the root of the step size
        slower = max(inverse_step / blur.lipschitz, 1) ** 0.5
        tol = checks.positive("tol", tol, or_zero=True) / slower

    def floor(peak: float) -> float:
        """The floor as an amplitude, in a slice scaled to a peak of 1."""
        return 10 ** (floor_db / 20) * min(max((reference or peak) / peak, 1e-10), 1e10)

    def start(one: np.ndarray, _: int, peak: float) -> Iterates:
        if method == "l1":
            return iterate_l1(one, blur, floor(peak) * blur.diagonal, inverse_step)
        return iterate(
            one, blur, floor(peak), inverse_step, side, Posterior if method == "auto" else None
        )

    advice = "Raise max_iter or tol, or raise floor_db if it is near the noise."
    run = partial(solve_slices, limit=limit, tol=tol, progress=progress, advice=advice)
    result = run("cfista", start, data, blur.gain, swings=method != "auto")
    pairs = zip(*(a.reshape(-1, *blur.shape) for a in (result.image, data)), strict=True)
    solved = (
        (x * blur.gain / peak, one / peak, floor(peak))
        for x, one in pairs
        if (peak := float(np.abs(one).max()))
    )
    if method == "l1":
        gaps = (l1_gap(x, one, blur, low * blur.diagonal) for x, one, low in solved)
        return replace(result, gap=max(gaps, default=0.0))
    if tol is None or not result.converged:
        return result
    spread = blur_for(psf, "beams", data.shape, power=True)
    change = next(filter(None, (floor_change_db(*case, blur, spread) for case in solved)), 0.0)
    if change:
        cause = "an echo that {} shuts out" if change < 0 else "noise that {} lets in"
        warn(
            "cfista's amplitudes are too large: cells that cancel one another imitate "
            f"{cause.format(f'floor_db={floor_db:g}')}. Use "
            f'floor_db={np.clip(floor_db + change, -100, -1):g}, or the convex method="l1".',
            ConvergenceWarning,
        )
    return replace(result, converged=not change)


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
        Stop once a step (for FISTA, five in a row) is this small beside the image, and warn if
        none is. That proves no optimum. Without it there is no stopping rule: no warning, and
        `converged` only if the method has no step left.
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
    from . import baselines

    lucy = partial(baselines.richardson_lucy, edges=bool(edge_correction))
    methods: dict[str, Callable[[np.ndarray, Blur, np.ndarray], Iterates]] = {
        "damas2": baselines.damas2,
        "nnls": baselines.nnls,
        "clean": baselines.clean,
        "richardson-lucy": lucy,
        "fista": baselines.fista,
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
        steps = methods[method](one, blur, first)
        return chain([next(steps, (first, {"change": 0.0}))], steps)  # a start may leave no step

    advice = "Raise iterations or tol."
    run = partial(solve_slices, limit=limit, tol=tol, progress=progress, advice=advice)
    return run(method, iterate, data, blur.gain, swings=method == "fista")


def _starts(start: ArrayLike, shape: tuple[int, ...]) -> np.ndarray:
    images = image_array("start", start, float)
    if images.shape != shape or images.min() < 0:
        raise ValueError(
            f"start has shape {images.shape} and a least value of {images.min():.3g}; expected "
            f"the shape of power, {shape}, and no negative cell."
        )
    return images.reshape(-1, *shape[-2:])

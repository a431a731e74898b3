"""Complex FISTA: deconvolution of complex beams, with the paper's prior or an L1 penalty."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from .blur import Blur, Kronecker, energy
from .posterior import Posterior
from .prior import SHAPE, cell_variances, noise_level
from .psf import PSF, blur_for, image_array
from .slices import DeconvolutionResult, Iterates, Progress, momenta, solve_slices

_MAX_ITER = {"auto": 300, "paper": 3000, "l1": 10000}


def gradient_step(y: np.ndarray, target: np.ndarray, blur: Blur, lipschitz: float) -> np.ndarray:
    """Eq. (14). `target` is B in the coordinates in which `blur.forward` gives Phi y."""
    return y - blur.backward((blur.forward(y) - target) / lipschitz)


def mmse_mapping(r: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Eq. (25): the mean of x, given that r is x plus white noise."""
    return r * (variance / (1 + variance))


def iterate(
    beams: np.ndarray, blur: Blur, floor: float, lipschitz: float, cluster: int, exact: bool
) -> Iterates:
    """CFISTA. With `exact`, the mapping uses the PSF in place of the identity."""
    from .kernels import block_variances

    b = (SHAPE + beams.size) / 2 * (floor * blur.diagonal / blur.lipschitz) ** 2
    target = blur.project(beams)
    posterior = Posterior(beams, blur, b, floor) if exact else None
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


def iterate_l1(beams: np.ndarray, blur: Blur, penalty: float, lipschitz: float) -> Iterates:
    """FISTA on ``||Phi x - B||^2 / 2 + penalty * sum |x|``."""
    from .kernels import folded_shrunk_step, shrunk_step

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


def l1_gap(x: np.ndarray, beams: np.ndarray, blur: Blur, penalty: float) -> float:
    """The duality gap over the objective. The residual, scaled down, is dual feasible."""
    residual = beams - blur.apply(x)
    primal = energy(residual) / 2 + penalty * np.abs(x).sum()
    dual_point = residual * (penalty / max(np.abs(blur.adjoint(residual)).max(), penalty))
    dual = np.vdot(dual_point, beams).real - energy(dual_point) / 2
    return max(float(1 - dual / primal), 0.0)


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
    cells is shared among them, and a surface comes back as a lattice of points.

    Parameters
    ----------
    beams : (n_v, n_u) or (n_slices, n_v, n_u) complex array
        Conventional beams on any scale, at most 2048 x 2048. Slices are solved one by one.
    psf : SeparablePSF or KernelPSF
    floor_db : float
        **Sources weaker than this, against the strongest beam, vanish.** From -100 to below 0.
        Keep it above the beams' noise, or the noise comes back as sources. It sets the paper's
        b, whose value there amounts to -10.3 dB.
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
        largest eigenvalue of Phi^H Phi. Much less than that diverges.
    tol : float or None
        Stop once a step is this small beside the image. None runs exactly `max_iter`
        iterations, and neither warns nor claims convergence.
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

    def floor(peak: float) -> float:
        """The floor as an amplitude, in a slice scaled to a peak of 1."""
        return 10 ** (floor_db / 20) * min(max((reference or peak) / peak, 1e-10), 1e10)

    def start(one: np.ndarray, _: int, peak: float) -> Iterates:
        if method == "l1":
            return iterate_l1(one, blur, floor(peak) * blur.diagonal, inverse_step)
        return iterate(one, blur, floor(peak), inverse_step, side, exact=method == "auto")

    advice = "Raise max_iter or tol, or raise floor_db if it is near the noise."
    result = solve_slices(
        "cfista", start, data, blur.gain, limit=limit, tol=tol, progress=progress, advice=advice
    )
    if method != "l1":
        return result
    gaps = [0.0]
    for x, one in zip(*(a.reshape(-1, *blur.shape) for a in (result.image, data)), strict=True):
        if peak := float(np.abs(one).max()):
            gaps.append(l1_gap(x * blur.gain / peak, one / peak, blur, floor(peak) * blur.diagonal))
    return replace(result, gap=max(gaps))

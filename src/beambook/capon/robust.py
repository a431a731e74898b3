"""Worst-case robust Capon beamforming, for one look direction or a whole map."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model import Result, checks
from . import baselines, paper
from .fast.exact import diagonal_loading
from .problem import Run, margin, noise_level, onto_cone
from .solve import ball_radius, checked_settings, guarded_algorithm_1, verdict

_DEFAULTS = {"auto": (1e-10, 100), "paper": (paper.TOLERANCE, 10_000), "cvxpy": (1e-8, 200)}
_BLOCK = 512  # look directions whose work arrays stay in the cache


@dataclass(frozen=True, kw_only=True, eq=False)
class RobustCaponResult(Result):
    """What :func:`robust_capon` returns.

    For a steering matrix, `iterations`, `gap` and `history` are those of the worst column.

    Attributes
    ----------
    weights : complex array, shaped as the steering
        Scaled so that the least gain over the ball is 1.
    power : float or (n_directions,) array
        The output power ``wᴴRw``. It overstates the power of a strong source in the look direction
        by about ``(1 - radius / ‖a‖)⁻²``, because 1 is the least gain and not the usual one.
    worst_steering : complex array, shaped as the steering
        The vector of the ball at which the gain is least. At the optimum it is the paper's ã:
        the vector of the ball that the data support best.
    """

    weights: np.ndarray = field(repr=False)
    power: Any
    worst_steering: np.ndarray = field(repr=False)


def _exact(values: np.ndarray, c: np.ndarray, radius: float, tol: float, max_iter: int) -> Run:
    """Weights in the eigenbasis, for the steering vectors `c` in that basis."""
    loading, misses = diagonal_loading(values, np.abs(c) ** 2, radius, tol, max_iter)
    weights = c * (1 / np.add.outer(values, loading))
    return Run(weights, misses[-1] <= tol, len(misses), {"residual": np.array(misses)})


def _iterated(
    method: str,
    values: np.ndarray,
    c: np.ndarray,
    radius: float,
    settings: tuple[float, int, float],
) -> Run:
    """The same by Algorithm 1 or a cone programme, for one vector, in the paper's units."""
    tol, max_iter, _ = settings
    gain = float(np.linalg.norm(c)) / np.sqrt(len(c))
    if method == "cvxpy":
        return baselines.solve(
            baselines.programme(np.diag(values), c / gain, radius / gain), tol, max_iter
        )
    return guarded_algorithm_1(values, c / gain, radius / gain, settings)[1]


def robust_capon(
    covariance: ArrayLike,
    steering: ArrayLike,
    *,
    radius: float,
    method: str = "auto",
    tol: float | None = None,
    max_iter: int | None = None,
    rho: float | None = None,
) -> RobustCaponResult:
    """Minimum-power weights that tolerate a wrong steering vector.

    Minimises ``wᴴRw`` subject to a gain of at least 1 for every vector within `radius` of the
    steering vector a, which is to say ``Re aᴴw - radius ‖w‖ ≥ 1``
    :cite:p:`vorobyov2003,li2003`. This is eq. (11) of :cite:t:`dai2024`.

    Parameters
    ----------
    covariance : (n_sensors, n_sensors) complex array
        R: Hermitian and positive definite, in any units.
    steering : (n_sensors,) or (n_sensors, n_directions) complex array
        The presumed response to the wanted source. A matrix gives one design per column, and
        their powers make a map.
    radius : float
        Bound on the 2-norm of the steering error (not its square), below the norm of every
        steering vector. A relative error e on each sensor needs about ``e ‖a‖``. Zero gives
        the standard Capon beamformer.
    method : {"auto", "paper", "cvxpy"}
        ``"auto"`` finds the exact diagonal loading from one eigendecomposition. ``"paper"`` is
        Algorithm 1, an ADMM. ``"cvxpy"`` is the cone programme, solved by Clarabel.
    tol : float, optional
        Relative tolerance: 1e-10 on the loading's equation for ``"auto"``, the paper's 1e-2 on
        the residuals for ``"paper"``, and 1e-8 for Clarabel. Small residuals can hide a power
        far above the least, so ``"paper"`` tightens its own until the excess is below ``10 tol``.
    max_iter : int, optional
        The defaults are 100, 10,000 and 200.
    rho : float, optional
        The ADMM penalty of ``"paper"``, by default 1. It applies once R is divided by its median
        eigenvalue and a is scaled to ``‖a‖² = n_sensors``, so it does not depend on units.

    Returns
    -------
    RobustCaponResult
        Every method proves its `gap`. The `history` holds ``"residual"`` for ``"auto"``, and
        ``"primal_residual"`` and ``"dual_residual"`` for ``"paper"``.

    Raises
    ------
    ValueError
        If the covariance is singular, or `radius` reaches the norm of a steering vector.

    Examples
    --------
    A strong source lies two degrees off the look direction. Capon's weights cancel it.

    >>> array = bb.Array.line(10, spacing=0.5)
    >>> look, true = array.steering([0.0, 2.0], wavelength=1.0).T
    >>> scene = bb.Scene(true, snr_db=10.0)
    >>> round(scene.sinr_db(bb.capon_weights(scene.covariance, look)))
    -10
    >>> round(scene.sinr_db(bb.robust_capon(scene.covariance, look, radius=1.5).weights))
    18
    >>> scan = array.steering(np.arange(-90, 91), wavelength=1.0)
    >>> int(bb.robust_capon(scene.covariance, scan, radius=0.5).power.argmax()) - 90
    2
    """
    settings = checked_settings(method, tol, max_iter, rho, _DEFAULTS)
    _, values, vectors = checks.covariance_spectrum(covariance)
    a = checks.steering_array("steering", steering, len(values), (1, 2))
    radius = ball_radius(radius, a)
    unit = noise_level(values)
    values, adjoint = values / unit, vectors.conj().T

    weights, worst, power = np.empty_like(a), np.empty_like(a), np.empty(a.shape[1:])
    parts: list[Any] = [...]
    if a.ndim == 2:
        starts = range(0, a.shape[1], _BLOCK if method == "auto" else 1)
        parts = [(..., slice(i, i + _BLOCK) if method == "auto" else i) for i in starts]
    stopped, feasible, gap, longest = True, True, 0.0, None
    for part in parts:
        c = adjoint @ a[part]
        if method == "auto":
            run = _exact(values, c, radius, *settings[:2])
        else:
            run = _iterated(method, values, c, radius, settings)
        w = onto_cone(run.weights, c, radius)
        weights[part] = vectors @ w
        lean = radius / np.linalg.norm(w, axis=0)
        worst[part] = a[part] - lean * weights[part]
        power[part] = values @ np.abs(w) ** 2
        # Feasible weights pass every vector ã of the ball, so their power is at least 1/(ãᴴR⁻¹ã).
        bound = 1 / ((1 / values) @ np.abs(c - lean * w) ** 2)
        gap = max(gap, float(np.max(1 - bound / power[part])))
        stopped &= run.converged
        feasible &= bool(np.all(margin(w, c, radius) > 0))
        if longest is None or run.iterations > longest.iterations:
            longest = run
    assert longest is not None
    return RobustCaponResult(
        weights=weights,
        power=power * unit if a.ndim == 2 else float(power * unit),
        worst_steering=worst,
        converged=verdict("robust_capon", stopped, feasible, longest.iterations),
        iterations=longest.iterations,
        history=longest.history,
        gap=gap if feasible else None,
    )

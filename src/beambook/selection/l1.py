"""The paper's relaxed problem at one value of the penalty."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.result import Result, warn_unconverged
from . import baselines
from .problem import MAX_ITER, RHO, TOL, active, noise_estimate


@dataclass(frozen=True, kw_only=True, eq=False)
class L1CaponResult(Result):
    """What :func:`l1_capon` returns.

    For the ADMM, ``history`` holds ``"residual"``, which is ``‖w - v‖``, and ``"lagrangian"``,
    the augmented Lagrangian, after each iteration. ``converged`` says that the stopping rule was
    met, and that some weight survived the threshold. ``gap`` is None.

    Attributes
    ----------
    weights : (n_sensors,) complex array
        The iterate w, which meets the constraint even after an early stop.
    objective : float
        ``wᴴRw + penalty ‖w‖₁``, without any reweighting.
    count : int
        The entries above a tenth of the largest, which the paper counts as sensors in use.
    survivors : int or None
        The entries that the ADMM's last threshold left above zero, before the projection refilled
        the others. None for ``"cvxpy"``.
    """

    weights: np.ndarray
    objective: float
    count: int
    survivors: int | None = None


def l1_capon(
    covariance: ArrayLike,
    steering: ArrayLike,
    *,
    penalty: float,
    reweight: bool = False,
    method: str = "paper",
    rho: float | None = None,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    rng: checks.Seed = None,
) -> L1CaponResult:
    """Capon weights with a penalty that drives some of them towards zero.

    Minimises ``wᴴRw + penalty ‖w‖₁`` subject to ``|wᴴa| ≥ 1``, which is problem (10) of
    :cite:t:`huang2023`. To keep a given number of sensors, call :func:`select_sensors`.

    Parameters
    ----------
    covariance : (n_sensors, n_sensors) complex array
        R. Hermitian and positive semidefinite.
    steering : (n_sensors,) complex array
        a, the response to the wanted source.
    penalty : float
        λ, in the covariance's units.
    reweight : bool
        Divide each entry's penalty by its modulus in the last iterate, as in problem (26). This
        turns the paper's Algorithm 1 into its Algorithm 2.
    method : {"paper", "cvxpy"}
        The ADMM, or the global optimum of (10) as a cone programme. The ADMM's w-step is exact
        only as ``penalty / rho`` tends to zero, so its limit lies slightly above that optimum.
    rho : float, optional
        ρ, in the covariance's units. The default is 1000 times the median eigenvalue, which
        stands for the noise power.
    tol, max_iter : float, int
        The ADMM stops when ``‖w - v‖ ≤ tol`` and the weights have settled, or warns after
        `max_iter` iterations. The second condition is ours: the first alone can hold far from the
        optimum. The defaults are the paper's, and with them it usually warns.
    rng : int or numpy.random.Generator, optional
        Draws the ADMM's start.

    Returns
    -------
    L1CaponResult

    Examples
    --------
    >>> result = bb.l1_capon(np.diag([1.0, 3.0]), [1, 1], penalty=0.1, rho=20.0, rng=0)
    >>> abs(result.weights).round(3), round(result.objective, 3)
    (array([0.75, 0.25]), 0.85)
    """
    matrix, values, vectors = checks.covariance_spectrum(covariance, regular=False)
    a = checks.steering_array("steering", steering, len(matrix))
    penalty = checks.positive("penalty", penalty, or_zero=True)
    noise = noise_estimate(values, covariance)
    rho = RHO * noise if rho is None else checks.positive("rho", rho)
    tol, max_iter = checks.positive("tol", tol, or_zero=True), checks.integer("max_iter", max_iter)
    # Solve for w times the size of a's entries, so that the start, ε and tol suit any scale.
    size = np.sqrt(np.vdot(a, a).real / len(a))
    penalties = np.full(len(a), penalty * size**2 if reweight else penalty * size)

    if checks.choice("method", method, ("paper", "cvxpy")) == "cvxpy":
        if reweight:
            raise ValueError(
                "method 'cvxpy' received reweight=True; expected the convex problem (10). "
                "Use method 'paper', or select_sensors(..., method='sca')."
            )
        cone = baselines.ConeProgramme(matrix / noise, a / size)
        w = cone.solve(penalties / noise)
        converged, iterations, history, survivors = cone.accurate, cone.iterations, {}, None
        advice = "Try diagonal loading."
    else:
        from . import paper

        start, inverse = paper.random_start(len(a), rng), paper.smoother(values, vectors, rho)
        w, survivors, stopped, residuals, lagrangians = paper.iterate(
            inverse, a / size, start, penalties / rho, bool(reweight), tol, max_iter, True
        )
        converged, iterations = stopped and survivors > 0, len(residuals)
        if not survivors:
            advice = (
                "The penalty removed every weight, so the result is plain delay-and-sum. "
                "Lower penalty or raise rho."
            )
        elif residuals[-1] > tol:
            advice = f"Raise max_iter, and raise tol past the last residual, {residuals[-1]:.1e}."
        else:
            advice = "The weights were still moving. Raise max_iter or lower rho."
        history = {"residual": residuals / size, "lagrangian": lagrangians * (rho / size**2)}
    if not converged:
        warn_unconverged("l1_capon", iterations, advice)
    w = w / size
    return L1CaponResult(
        weights=w,
        objective=float(np.vdot(w, matrix @ w).real + penalty * np.abs(w).sum()),
        count=int(np.count_nonzero(active(w))),
        survivors=survivors,
        converged=converged,
        iterations=iterations,
        history=history,
        gap=None,
    )

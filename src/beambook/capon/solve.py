"""Robust Capon beamforming with penalties on single sidelobes and on regions of them."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..model import Result, checks
from ..model.result import ConvergenceWarning, warn, warn_unconverged
from . import baselines, paper
from .fast import admm
from .fast.exact import diagonal_loading
from .problem import Problem, Run, margin, noise_level, onto_cone

_DEFAULTS = {"auto": (1e-4, 5000), "paper": (paper.TOLERANCE, 20_000), "cvxpy": (1e-7, 200)}


@dataclass(frozen=True, kw_only=True, eq=False)
class SparseGroupCaponResult(Result):
    """What :func:`sparse_group_capon` returns.

    Attributes
    ----------
    weights : (n_sensors,) complex array
        Scaled so that the least gain over the ball is 1, also after an early stop.
    objective : float
        The value of eq. (15) at `weights`, whichever method made them. It is infinite, with a
        warning, if ``"paper"`` ends on weights that no scaling makes feasible.
    """

    weights: np.ndarray = field(repr=False)
    objective: float


def ball_radius(radius: float, steering: np.ndarray) -> float:
    """Return a radius that leaves some weights feasible for every column of `steering`."""
    radius = checks.positive("radius", radius, or_zero=True)
    norms = np.linalg.norm(steering, axis=0)
    if radius >= norms.min() * (1 - 1e-9):
        which = f" in column {norms.argmin()}" if steering.ndim == 2 else ""
        raise ValueError(
            f"radius is {radius:g}; expected less than the norm of the steering vector{which}, "
            f"{norms.min():g}. A ball that large holds the zero vector, so no weights are "
            "feasible. The radius bounds the norm of the error, not its square."
        )
    return radius


def checked_settings(
    method: str,
    tol: float | None,
    max_iter: int | None,
    rho: float | None,
    defaults: dict[str, tuple[float, int]],
) -> tuple[float, int, float]:
    """Return `tol`, `max_iter` and `rho`, each checked or taken from the method's `defaults`."""
    usual_tol, usual_limit = defaults[checks.choice("method", method, defaults)]
    if rho is not None and method != "paper":
        raise ValueError(f"rho is {rho!r}, but only method='paper' takes one. Leave it out.")
    tol = usual_tol if tol is None else checks.positive("tol", tol)
    if tol >= 1:
        raise ValueError(f"tol is {tol:g}; expected a fraction below 1, such as {usual_tol:g}.")
    return (
        tol,
        usual_limit if max_iter is None else checks.integer("max_iter", max_iter),
        1.0 if rho is None else checks.positive("rho", rho),
    )


def verdict(solver: str, stopped: bool, feasible: bool, iterations: int) -> bool:
    """Whether a run counts as converged. One that does not gets a warning."""
    if not feasible:
        warn(
            f"{solver} ended on weights that null a steering vector within the radius, so no "
            "scaling makes them feasible. Use method='auto', or lower tol and raise max_iter.",
            ConvergenceWarning,
        )
    elif not stopped:
        warn_unconverged(solver, iterations, "Raise max_iter or tol.")
    return stopped and feasible


def _labels(groups: ArrayLike, n_directions: int) -> np.ndarray:
    """Return one label per direction, with every label from 0 to the largest in use."""
    labels = checks.finite_array("groups", groups, float, 1)
    if len(labels) != n_directions:
        raise ValueError(
            f"groups has {len(labels)} labels; expected {n_directions}, one per column of "
            "sidelobes. sidelobe_regions builds both."
        )
    wrong = (labels < 0) | (labels >= n_directions) | (labels != np.floor(labels))
    if wrong.any():
        fault = f"holds the label {labels[wrong][0]:g}"
    elif not (sizes := np.bincount(labels.astype(np.intp))).all():
        fault = f"never uses the label {sizes.argmin()}"
    else:
        return labels.astype(np.intp)
    raise ValueError(
        f"groups {fault}; expected the whole numbers 0 to Q - 1, each at least once. "
        "np.unique(groups, return_inverse=True)[1] renumbers them."
    )


def guarded_algorithm_1(
    values: np.ndarray, a: np.ndarray, radius: float, settings: tuple[float, int, float]
) -> tuple[np.ndarray, Run]:
    """Algorithm 1, run again more tightly while its power is over ``10 tol`` above the least.

    Its weights are R⁻¹ã, so an error in ã that the residuals allow can multiply the power.
    """
    tol, limit, rho = settings

    def power(w: np.ndarray) -> float:
        least = float(margin(w, a, radius))
        return float(values @ np.abs(w) ** 2) / least**2 if least > 0 else np.inf

    loading = diagonal_loading(values, np.abs(a) ** 2, radius, 1e-6, 100)[0]
    allowed = (1 + 10 * tol + 1e-9) * power(a / (values + loading))
    for tighter in tol / 10.0 ** np.arange(10):
        estimate, run = paper.algorithm_1(values, a, radius, rho, tighter, limit)
        if not run.converged or power(run.weights) <= allowed:
            return estimate, run
    return estimate, replace(run, converged=False)


def _by_the_paper(
    problem: Problem,
    values: np.ndarray,
    vectors: np.ndarray,
    settings: tuple[float, int, float],
    restart: bool,
) -> Run:
    """Algorithm 1, and then Algorithm 2 on its estimate of the steering vector."""
    tol, limit, rho = settings
    a = vectors.conj().T @ problem.steering
    estimate, first = guarded_algorithm_1(values, a, problem.radius, settings)
    second = paper.algorithm_2(problem, vectors @ estimate, rho, tol, limit, restart)
    return second if first.converged else replace(second, converged=False, iterations=limit)


def sparse_group_capon(
    covariance: ArrayLike,
    steering: ArrayLike,
    sidelobes: ArrayLike,
    groups: ArrayLike,
    *,
    radius: float,
    l1: float,
    l2: float,
    group_weights: ArrayLike | None = None,
    method: str = "auto",
    tol: float | None = None,
    max_iter: int | None = None,
    rho: float | None = None,
    restart: bool = False,
) -> SparseGroupCaponResult:
    """Robust Capon weights with low sidelobes (SG-RCB).

    With ``b = Aᴴw`` the pattern over the sidelobe directions and ``b_q`` its part in group q,
    this solves eq. (15) of :cite:t:`dai2024`::

        minimise    wᴴRw + l1 Σ |b_i| + l2 Σ √n_q ‖b_q‖
        subject to  Re aᴴw - radius ‖w‖ ≥ 1

    ``l2=0`` is the paper's S-RCB, ``l1=0`` its G-RCB, and both zero :func:`robust_capon`.

    Parameters
    ----------
    covariance : (n_sensors, n_sensors) complex array
        R: Hermitian and positive definite, in any units.
    steering : (n_sensors,) complex array
        a: the presumed response to the wanted source.
    sidelobes : (n_sensors, n_directions) complex array
        A: the responses to the directions to keep low. See :func:`sidelobe_regions`.
    groups : (n_directions,) integer array
        A label from 0 to Q - 1 for each column of `sidelobes`.
    radius : float
        Bound on the 2-norm of the steering error (not its square), below the norm of `steering`.
    l1, l2 : float
        λ₁ and λ₂, in the units of the covariance. See the notes.
    group_weights : (Q,) array, optional
        n_q, by default 1. Its square root enters the objective. It is not the group's size.
    method : {"auto", "paper", "cvxpy"}
        ``"auto"`` is an ADMM on the problem above that proves its distance from the optimum.
        ``"cvxpy"`` gives the same problem to Clarabel. ``"paper"`` runs Algorithms 1 and 2,
        which solve the nearby eq. (38) instead, and then scales their weights to be feasible.
    tol : float, optional
        The duality gap at which ``"auto"`` stops, by default 1e-4. For ``"paper"`` it is the
        relative tolerance on the residuals (1e-2), which proves nothing about the objective, and
        for ``"cvxpy"`` Clarabel's (1e-7).
    max_iter : int, optional
        The defaults are 5000, 20,000 and 200. ``"paper"`` counts the inner steps of Algorithm 2.
    rho : float, optional
        The ADMM penalty of ``"paper"``, as in :func:`robust_capon`. ``"auto"`` finds its own.
    restart : bool
        Whether ``"paper"`` starts each inner loop from zero. Line 5 of Algorithm 2 initialises
        it, without saying to what. By default it goes on from the last, which takes fewer steps.

    Returns
    -------
    SparseGroupCaponResult
        Only ``"auto"`` has a `gap`. Its `history` holds the best ``"objective"`` and the best
        lower ``"bound"`` after each iteration. That of ``"paper"`` holds ``"primal_residual"``,
        ``"dual_residual"`` and the unscaled weights' ``"margin"`` after each outer iteration.

    Raises
    ------
    ValueError
        If the covariance is singular, `radius` reaches the norm of `steering`, or `groups` does
        not match the columns of `sidelobes`.

    Notes
    -----
    The penalties compete with the output power, so they must grow in step with the covariance.
    They must also make up for the grid: if each direction stands for a cell of s square degrees,
    the first sum grows as 1/s and the second as 1/√s. With steering entries of modulus 1, the
    paper's balance is ``l1 = 0.01 * s * noise`` and ``l2 = 0.1 * s**0.5 * noise``, where `noise`
    is the noise power at one sensor. The median eigenvalue of R estimates it. For a pattern in
    azimuth alone, try ``s = 180 * step``.

    Examples
    --------
    >>> array = bb.Array.line(16, spacing=0.5)
    >>> look, jammer = array.steering([0.0, 40.0], wavelength=1.0).T
    >>> covariance = bb.Scene(look, jammer, snr_db=0.0, inr_db=30.0).covariance
    >>> regions = bb.sidelobe_regions(
    ...     array, np.arange(-90, 91), wavelength=1.0, look_deg=(0, 0), mainlobe_deg=12
    ... )
    >>> result = bb.sparse_group_capon(
    ...     covariance, look, regions.sidelobes, regions.groups, radius=0.5, l1=1.8, l2=1.3
    ... )
    >>> result.gap <= 1e-4, bool(bb.pattern_db(result.weights, regions.sidelobes).max() < -25)
    (True, True)
    """
    tol, max_iter, rho = checked_settings(method, tol, max_iter, rho, _DEFAULTS)
    if restart and method != "paper":
        raise ValueError("restart is set, but only method='paper' has an inner loop. Leave it out.")
    R, values, vectors = checks.covariance_spectrum(covariance)
    a = checks.steering_array("steering", steering, len(values))
    A = checks.sensor_array("sidelobes", sidelobes, len(values), 2)
    labels = _labels(groups, A.shape[1])
    n = checks.one_or_each(
        "group_weights", 1.0 if group_weights is None else group_weights, labels.max() + 1, "group"
    )
    if n.min() < 0:
        raise ValueError(f"group_weights holds {n.min():g}; expected zero or more for each group.")
    radius = ball_radius(radius, a)
    l1, l2 = checks.positive("l1", l1, or_zero=True), checks.positive("l2", l2, or_zero=True)
    problem = Problem(R, a, np.ascontiguousarray(A), labels, radius, l1, l2 * np.sqrt(n))

    if method == "auto":
        run = admm.solve(problem, values, vectors, tol, max_iter)
    else:
        unit = noise_level(values)
        scaled = problem.in_units(unit, float(np.linalg.norm(a)) / np.sqrt(len(a)))
        if method == "paper":
            run = _by_the_paper(scaled, values / unit, vectors, (tol, max_iter, rho), restart)
        else:
            model = baselines.programme(scaled.covariance, scaled.steering, scaled.radius, scaled)
            run = baselines.solve(model, tol, max_iter)
    weights = onto_cone(run.weights, a, radius)
    objective = problem.score(weights, problem.pattern(weights))
    return SparseGroupCaponResult(
        weights=weights,
        objective=objective,
        converged=verdict("sparse_group_capon", run.converged, objective < np.inf, run.iterations),
        iterations=run.iterations,
        history=run.history,
        gap=run.gap,
    )

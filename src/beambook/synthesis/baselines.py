"""The cone programme through CVXPY, with masks, nulls, element patterns and the sphere model."""

from typing import Any

import numpy as np

from ..model.convex import attempt
from .problem import Problem


def cone_programme(problem: Problem, *, sphere: bool = False) -> tuple[Any, Any]:
    """Problem (10) in real variables, and its variable: a row (Re w, Im w) per sensor."""
    import cvxpy as cp

    a0, a = problem.steering, problem.sidelobes
    w, t = cp.Variable((len(a0), 2)), cp.Variable()

    def response(columns: np.ndarray) -> list[Any]:
        re, im = columns.real.T, columns.imag.T
        return [re @ w[:, 0] + im @ w[:, 1], re @ w[:, 1] - im @ w[:, 0]]

    constraints: list[Any]
    if sphere:
        size = cp.Variable(1)
        constraints = [cp.SOC(size[0], cp.vec(w, order="F"))]
        at_look = at_sidelobes = np.linalg.norm(problem.radius) * size[0]
    else:
        size = cp.Variable(len(a0))
        constraints = [cp.SOC(size, w, axis=1)] if problem.radius.any() else [size == 0]
        at_look, at_sidelobes = problem.look_radii @ size, problem.sidelobe_radii @ size
        if problem.mask is not None and not problem.relative:  # one sum serves every direction
            total = cp.Variable()
            constraints.append(total == at_look)
            at_look = at_sidelobes = total
    if problem.mask is None and not problem.relative:
        objective, heights = t + at_sidelobes, t * np.ones(a.shape[1])
    else:
        objective = t
        heights = t * (np.ones(a.shape[1]) if problem.mask is None else problem.mask) - at_sidelobes
    constraints += [cp.SOC(heights, cp.vstack(response(a)), axis=0), response(a0)[0] >= 1 + at_look]
    if problem.null_basis.size:
        constraints += [part == 0 for part in response(problem.null_basis)]
    return cp.Problem(cp.Minimize(objective), constraints), w


def solve_conic(
    problem: Problem, max_iter: int, *, sphere: bool
) -> tuple[np.ndarray | None, int, bool]:
    """Weights (None if none are feasible), iterations, and whether Clarabel met its accuracy."""
    programme, w = cone_programme(problem, sphere=sphere)
    # Clarabel's default regularisation fails on many designs with small radii.
    options = {"max_iter": max_iter, "static_regularization_constant": 1e-7}
    if (status := attempt(programme, solver="CLARABEL", **options)) == "failed":
        raise ValueError(
            "Clarabel failed on this design, which is too ill-conditioned for it. "
            "Use method='auto'."
        )
    weights = None if w.value is None else w.value @ [1, 1j]
    return weights, programme.solver_stats.num_iters, status == "optimal"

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
        at_look, at_sidelobes = problem.radii(a0) @ size, problem.radii(a) @ size
    if problem.mask is None and not problem.relative:
        objective, heights = t + at_sidelobes, t * np.ones(a.shape[1])
    else:
        objective = t
        heights = t * (np.ones(a.shape[1]) if problem.mask is None else problem.mask) - at_sidelobes
    constraints += [cp.SOC(heights, cp.vstack(response(a)), axis=0), response(a0)[0] >= 1 + at_look]
    if problem.nulls is not None:
        constraints += [part == 0 for part in response(problem.nulls)]
    return cp.Problem(cp.Minimize(objective), constraints), w


def solve_conic(problem: Problem, max_iter: int, *, sphere: bool) -> tuple[np.ndarray, int, bool]:
    """Weights, iterations, and whether Clarabel reached its accuracy."""
    programme, w = cone_programme(problem, sphere=sphere)
    # Clarabel's default regularisation fails on many designs with small radii.
    options = {"max_iter": max_iter, "static_regularization_constant": 1e-7}
    if (status := attempt(programme, solver="CLARABEL", **options)) == "failed":
        raise ValueError(
            "Clarabel failed on this design, which is too ill-conditioned. Give every sensor "
            "a radius above zero, or sample the sidelobes more finely."
        )
    if w.value is None:
        raise ValueError(
            "no weights keep a positive worst-case gain with these nulls. Move the nulls away "
            "from the look direction, use fewer, or lower element_radius."
        )
    return w.value @ [1, 1j], programme.solver_stats.num_iters, status == "optimal"

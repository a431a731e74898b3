"""A primal-dual interior-point method that knows the structure of the problem."""

import math
from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from ..problem import Problem, Progress, lower_bound, safe_start
from . import cones, newton

# Relative loadings of the Newton matrix. The next is tried if round-off breaks the factorisation.
_RIDGES = {np.float32: (0.0,), np.float64: (0.0, 1e-15, 1e-13, 1e-10)}
_SINGLE_FROM = 128  # sensors; from here on the factorisation is most of the time
_SINGLE_ITERATIONS = 16
_REFINEMENTS = 3


def _start(problem: Problem, w: np.ndarray) -> tuple[cones.Points, cones.Points]:
    """A strictly feasible primal point for weights of worst gain 2, and a dual one to match."""
    n_sensors, count = problem.sidelobes.shape
    response, errors = (w.conj() @ problem.sidelobes).conj(), problem.radius * w
    heads, duals = np.empty((2, count + n_sensors + 1))
    heads[:count], duals[:count] = 1.5 * np.abs(response).max() + 0.1, 1 / count
    heads[count:-1], duals[count:-1] = np.abs(errors) + 0.5 / n_sensors, 1.5
    heads[-1], duals[-1] = 0.5, 0.5
    tails = np.concatenate([response, errors, [0.0]])
    return (heads, tails), (duals, np.zeros_like(tails))


def _run(problem: Problem, progress: Progress, max_iter: int, precision: Any) -> None:
    """Mehrotra's predictor and corrector, with the Newton matrix in the given precision."""
    a0, a, radius = map(np.ascontiguousarray, (problem.steering, problem.sidelobes, problem.radius))
    n_sensors, count = a.shape
    w = 2 * safe_start(problem)
    p, z = _start(problem, w)
    origin = np.zeros_like(z[0]), np.zeros_like(z[1])
    matrix = np.zeros((2 * n_sensors + 1,) * 2, precision)  # LAPACK works on its transpose
    factor = None if newton.is_even_line(a) else np.zeros((len(matrix), 2 * count), precision)
    syrk, potrf = get_blas_funcs("syrk", [matrix]), get_lapack_funcs("potrf", [matrix])
    refinements = 0
    for iteration in range(len(progress.rows) + 1, max_iter + 1):
        q, d = cones.scaling(p, z)
        for ridge in _RIDGES[precision]:
            if factor is None:
                newton.line_block(a, q, d, matrix)
            else:
                newton.sidelobe_factor(a, q, d, factor)
                syrk(1.0, factor.T, c=matrix.T, trans=1, lower=True, overwrite_c=True)
            parts = newton.complete(a0, a, radius, q, d, ridge, matrix)
            if potrf(matrix.T, lower=True, clean=False, overwrite_a=True)[1] == 0:
                break
        else:
            return
        _, dp = newton.primal_step(a0, a, radius, matrix, parts, origin)
        target = cones.corrected_target(q, d, p, z, dp, cones.dual_step(q, d, z, origin, dp))
        dw, dp = newton.primal_step(a0, a, radius, matrix, parts, target)
        for _ in range(refinements):  # aim at the dual point just reached, to cancel its residual
            reached = cones.dual_step(q, d, origin, target, dp)
            more_w, more_p = newton.primal_step(a0, a, radius, matrix, parts, reached)
            dw += more_w
            cones.advance(dp, more_p, 1.0)
        if not math.isfinite(dp[0][-1]):
            return
        dz = cones.dual_step(q, d, z, target, dp)
        step = min(1.0, 0.98 * cones.reach(p, dp), 0.98 * cones.reach(z, dz))
        cones.advance(p, dp, step)
        cones.advance(z, dz, step)
        w = w + step * dw
        level, bound = problem.level(w), lower_bound(problem, -z[1][:count], z[0][-1])
        if progress.record(iteration, w, level, bound):
            return
        if cones.inner(p, z) < 0.3 * (level - bound):  # round-off, not the method, holds the gap
            refinements = _REFINEMENTS


def interior_point(problem: Problem, tol: float, max_iter: int) -> Progress:
    """Iterate until the level is proved within `tol` of the best.

    Large problems first try steps in single precision. Levels and bounds are always computed in
    double precision, so a poor step can cost time but cannot spoil the proof.
    """
    progress = Progress(problem, safe_start(problem), tol)
    if len(problem.steering) >= _SINGLE_FROM:
        _run(problem, progress, min(max_iter, _SINGLE_ITERATIONS), np.float32)
    if not progress.converged:
        _run(problem, progress, max_iter, np.float64)
    return progress

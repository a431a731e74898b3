"""A primal-dual interior-point method that knows the structure of the problem.

It holds the worst sidelobes under the mask and raises the worst gain, whose optimum is 1 / L*.
In that form small weights are always feasible, whatever the mask and the nulls.
"""

import math

import numpy as np

from ..problem import HOPELESS, Problem, Progress, lower_bound, safe_start
from . import cones
from .newton import Newton

_SINGLE_FROM = 64  # sensors; from here on the matrix is most of the time
_STAGES = [  # precision, whether by QR, and refinements of each step; from the quickest
    (np.float32, False, 0),
    (np.float32, False, 2),
    (np.float64, False, 0),
    (np.float64, False, 2),
    *[(np.float64, True, refinements) for refinements in range(2, 10)],
]


def _start(
    problem: Problem, system: Newton, w: np.ndarray
) -> tuple[np.ndarray, cones.Points, cones.Points]:
    """The weights at half the mask, their strictly feasible primal point, and a dual one."""
    (n_sensors, count), shapes = system.a.shape, system.shapes
    mask = np.ones(count) if problem.mask is None else problem.mask
    w = w * (0.5 / problem.worst_sidelobes(w).max())
    errors, size = system.radius * w, n_sensors // len(shapes)
    bounds = np.abs(errors) + 0.3 / (size * (shapes.sum(axis=0) / mask).max())
    heads = np.append(mask - bounds.reshape(-1, size).sum(axis=1) @ shapes, bounds)
    tails = np.append((w.conj() @ system.a).conj(), errors)
    duals = 8 * abs(np.vdot(w, system.a0)) / (count * mask)  # too high costs less than too low
    duals = np.append(duals, np.repeat(system.at_look + shapes @ duals, size))
    return w, (heads, tails), (duals, np.zeros_like(tails))


def _advance(
    system: Newton, refinements: int, enough: float, w: np.ndarray, p: cones.Points, z: cones.Points
) -> float:
    """Mehrotra's predictor and corrector, in place. Returns the dual step, 0 if there is none.

    It aims at no gap below `enough`, which would only make the system harder to solve.
    """
    count = len(p[0])
    q, d, dz, target = cones.blank(count), np.empty(count), cones.blank(count), cones.blank(count)
    cones.scaling(p, z, q, d)
    if not system.factorise(q, d):
        return 0.0
    origin = np.zeros(count), np.zeros(count, complex)
    _, dp = system.step(None)
    cones.dual_step(q, d, z, origin, dp, dz)
    aim = (1 - min(1.0, cones.reach(p, dp), cones.reach(z, dz))) ** 3 * cones.inner(p, z)
    cones.corrected_target(q, p, dp, dz, max(aim, enough) / count, target)
    dw, dp = system.step(target)
    cones.dual_step(q, d, z, target, dp, dz)
    for _ in range(refinements):  # aim at the dual point just reached, to cancel its residual
        more_w, more_p = system.step((z[0] + dz[0], z[1] + dz[1]))
        dw += more_w
        cones.advance(dp, more_p, 1.0)
        cones.dual_step(q, d, origin, dz, more_p, dz)
    if not math.isfinite(dp[0][-1] + dz[0][-1]):
        return 0.0
    step, dual_step = min(1.0, 0.98 * cones.reach(p, dp)), min(1.0, 0.98 * cones.reach(z, dz))
    w += step * dw
    cones.advance(p, dp, step)
    cones.advance(z, dz, dual_step)
    return dual_step


def _residual(system: Newton, z: cones.Points) -> np.ndarray:
    """What the dual point's tails leave of the look direction. Only the nulls may take it up."""
    count = system.a.shape[1]
    return system.a0 + system.a @ z[1][:count] + system.radius * z[1][count:]


def interior_point(
    problem: Problem, tol: float, max_iter: int, start: np.ndarray | None
) -> Progress:
    """Iterate until the level is proved within `tol` of the best, or round-off prevents it.

    The quickest arithmetic that may do is tried first. Levels and bounds are always computed in
    double precision, so a poor step can cost time but cannot spoil the proof.
    """
    progress = Progress(problem, safe_start(problem) if start is None else start, tol)
    largest = problem.look_radii.max()
    single = len(problem.steering) >= _SINGLE_FROM and largest > 3e-3
    stages = _STAGES[0 if single else 4 if 0 < largest < 1e-5 else 2 :]
    system = Newton(problem, *stages[0][:2])
    w, p, z = _start(problem, system, progress.weights)
    count, nulls = system.a.shape[1], system.nulls
    expected = np.linalg.norm(system.a0)  # the most that the residual would be without round-off
    while len(progress.rows) < max_iter:
        if step := _advance(system, stages[0][2], 0.2 * tol / progress.level, w, p, z):
            free = nulls @ (_residual(system, z) @ nulls.conj()) if nulls.size else None
            bound = lower_bound(problem, -z[1][:count], 1.0, z[0][:count], free)
            done = progress.record(len(progress.rows) + 1, w.copy(), problem.level(w), bound)
            if done or bound > HOPELESS:
                break
            expected *= 1 - step
            # The share of the gap that is not owed to the residual.
            share = cones.inner(p, z) / max(1 / (bound or 1e-99) - problem.worst_gain(w), 1e-99)
            if share > 0.1:
                continue
            left = np.linalg.norm(_residual(system, z) - (0 if free is None else free))
            if left < 2 * expected:
                continue
            expected = left
        if len(stages) == 1:
            break
        if stages[1][:2] != stages[0][:2]:
            system = Newton(problem, *stages[1][:2])
        stages = stages[1:]
    return progress

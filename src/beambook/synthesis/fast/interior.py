"""A primal-dual interior-point method that knows the structure of the problem.

It holds the worst sidelobes under the mask and raises the worst gain, whose optimum is 1 / L*.
In that form small weights are always feasible, whatever the mask and the nulls.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..problem import HOPELESS, Problem, Progress, lower_bound, safe_start
from . import cones
from .cones import Points, Vector, tails
from .newton import Newton

_SINGLE_FROM = 64  # sensors; from here on the matrix is most of the time
_STAGES = [  # precision, whether by QR, and refinements of each step; from the quickest
    (np.float32, False, 0),
    (np.float32, False, 2),
    (np.float64, False, 0),
    (np.float64, False, 2),
    *[(np.float64, True, refinements) for refinements in range(2, 10)],
]


def _start(problem: Problem, system: Newton, w: Vector) -> tuple[Vector, Points, Points]:
    """The weights at half the mask, their strictly feasible primal point, and a dual one."""
    (n_sensors, count), shapes = system.a.shape, system.shapes
    mask = np.ones(count) if problem.mask is None else problem.mask
    w = w * (0.5 / problem.worst_sidelobes(w).max())
    errors, size = system.radius * w, n_sensors // len(shapes)
    bounds = np.abs(errors) + 0.3 / (size * (shapes.sum(axis=0) / mask).max())
    p, z = np.zeros((2, 3, count + n_sensors))
    p[0, :count], p[0, count:] = mask - bounds.reshape(-1, size).sum(axis=1) @ shapes, bounds
    both = np.concatenate([(w.conj() @ problem.sidelobes).conj(), errors])
    p[1], p[2] = both.real, both.imag
    gain = abs(np.vdot(w, problem.steering))
    duals = 8 * gain / (count * mask)  # too high costs less than too low
    z[0, :count], z[0, count:] = duals, np.repeat(system.at_look + shapes @ duals, size)
    return w, p, z


class _Move(NamedTuple):
    """A direction, and how far the primal and the dual point can go along it."""

    dw: Vector
    dp: Points
    dz: Points
    primal: float
    dual: float


def _advance(
    system: Newton, refinements: int, enough: float, w: Vector, p: Points, z: Points
) -> float:
    """One factorisation's step, in place. Returns its dual length, 0 if there is none.

    Mehrotra's predictor says which gap to aim at, but none below `enough`, which would only make
    the system harder to solve. Correctors, after Gondzio, then lift the cones that would block a
    longer step. Each adds to the last direction, and so also cancels the round-off in it.
    """
    count = p.shape[1]
    q, heads, pulls = np.empty((4, count)), np.zeros(count), np.zeros(count, complex)
    cones.scaling(p, z, q)
    if not system.factorise(q):
        return 0.0

    def corrected(last: _Move | None, further: float = 0.0, least: float = -np.inf) -> _Move:
        if last:
            primal, dual = min(1.0, last.primal + further), min(1.0, last.dual + further)
            cones.lift(q, p, z, last.dp, last.dz, primal, dual, least, heads, pulls)
        (dw, dp), dz = system.step(heads, pulls), np.empty((3, count))
        cones.dual_step(q, z, heads, pulls, dp, dz)
        if last:
            dw += last.dw
            dp += last.dp
        return _Move(dw, dp, dz, cones.reach(p, dp), cones.reach(z, dz))

    move, gap = corrected(None), np.vdot(p, z)
    left = np.vdot(p + move.primal * move.dp, z + move.dual * move.dz) / gap
    least = max(left**3 * gap, enough) / count
    move = corrected(move, 1.0, least)
    for _ in range(system.correctors):
        if min(move.primal, move.dual) > 0.9:
            break
        better = corrected(move, 0.3, least)
        if not better.primal + better.dual > move.primal + move.dual:
            break
        move = better
    for _ in range(refinements):
        move = corrected(move)
    if not math.isfinite(move.dp[0, -1] + move.dz[0, -1]):
        return 0.0
    w += move.primal * move.dw
    p += move.primal * move.dp
    z += move.dual * move.dz
    return move.dual


def _residual(problem: Problem, radius: Vector, pulls: Vector) -> Vector:
    """What the dual point's tails leave of the look direction. Only the nulls may take it up."""
    count = problem.sidelobes.shape[1]
    return problem.steering + problem.sidelobes @ pulls[:count] + radius * pulls[count:]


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
    count, nulls = system.a.shape[1], problem.null_basis
    expected = np.linalg.norm(problem.steering)  # the largest residual without round-off
    while len(progress.rows) < max_iter:
        if step := _advance(system, stages[0][2], 0.2 * tol / progress.level, w, p, z):
            pulls = tails(z)
            residual = partial(_residual, problem, system.radius, pulls)
            free = nulls @ (residual() @ nulls.conj()) if nulls.size else None
            bound = lower_bound(problem, -pulls[:count], 1.0, z[0, :count], free)
            done = progress.record(len(progress.rows) + 1, w.copy(), problem.level(w), bound)
            if done or bound > HOPELESS:
                break
            expected *= 1 - step
            # The share of the gap that is not owed to the residual.
            share = np.vdot(p, z) / max(1 / (bound or 1e-99) - problem.worst_gain(w), 1e-99)
            if share > 0.1:
                continue
            left = np.linalg.norm(residual() - (0 if free is None else free))
            if left < 2 * expected:
                continue
            expected = left
        if len(stages) == 1:
            break
        if stages[1][:2] != stages[0][:2]:
            system = Newton(problem, *stages[1][:2])
        stages = stages[1:]
    return progress

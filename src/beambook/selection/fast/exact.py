"""Our route: the exact optimum where the work limit allows, and otherwise swaps with a bound."""

import functools
import math
from typing import NamedTuple

import numpy as np

from ..problem import Problem, singular_error, solve_subsets
from .bound import gain_bound
from .swaps import local_search

_SMALL = 5_000_000  # a search of this much work costs less than the swaps that might shorten it


class Found(NamedTuple):
    subset: np.ndarray
    gains: list[float]  # the best gain after each stage but the last
    bound: float | None  # on every subset's gain; None if `subset` is proved best
    work: int


@functools.lru_cache(maxsize=256)
def adding_work(n_sensors: int, count: int) -> int:
    """The multiply-adds of a whole search that adds sensors. The data do not change it."""
    work = 0
    for depth in range(1, count):
        reach = n_sensors - count + depth
        updates = math.comb(reach, depth + 1) + (count - depth) * math.comb(reach, depth)
        work += updates * (depth + 2)
    return work


def _add(problem: Problem, count: int, work: int) -> np.ndarray:
    from . import tree

    subset = tree.search(problem.matrix, problem.vector, count, False, -1.0, problem.floor, work)[0]
    if not len(subset):
        raise singular_error("every allowed subset")
    return subset


def _drop(problem: Problem, subset: np.ndarray, max_work: int) -> tuple[np.ndarray, int, bool]:
    """Branch and bound on the sensors to drop, with `subset` as the one to beat."""
    from . import tree

    everyone, inverse = np.arange(len(problem.vector)), np.linalg.inv(problem.matrix)
    x, dropped = inverse @ problem.vector, np.delete(everyone, subset)
    loss = np.vdot(x[dropped], np.linalg.solve(inverse[np.ix_(dropped, dropped)], x[dropped])).real
    better, work, finished = tree.search(inverse, x, len(dropped), True, loss, 0.0, max_work)
    return np.delete(everyone, better) if len(better) else subset, work, finished


def best_subset(problem: Problem, count: int, max_work: int) -> Found:
    """Take the cheapest way to a proof, or failing that return a good subset and a bound."""
    n_sensors = len(problem.vector)
    adding = adding_work(n_sensors, count)
    if adding <= min(max_work, _SMALL):
        return Found(_add(problem, count, adding), [], None, adding)

    subset, gains = local_search(problem, count)
    work, can_add = 0, adding <= max_work
    # Pruning depends on the data. Give it a short try if adding is sure to finish, and none where
    # even the square root of the number of subsets is past the limit.
    allowance = min(adding // 8, max_work - adding) if can_add else max_work
    if problem.regular and math.comb(n_sensors, count) <= allowance**2:
        subset, work, finished = _drop(problem, subset, allowance)
        if finished:
            return Found(subset, gains, None, work)
    if can_add:
        return Found(_add(problem, count, adding), gains, None, work + adding)
    return Found(subset, gains, gain_bound(problem, count) if problem.regular else np.inf, work)


def best_superset(problem: Problem, count: int, required: np.ndarray, max_work: int) -> Found:
    """`best_subset` among those that hold the sensors of the mask `required`.

    Taking out what those sensors tell leaves a problem of the same form in the others.
    """
    fixed, free = np.flatnonzero(required), np.flatnonzero(~required)
    (solved,), (base,) = solve_subsets(problem, fixed[None])
    if base < 0:
        raise singular_error("the required sensors")
    cross = problem.matrix[np.ix_(free, fixed)]
    told = cross @ np.linalg.solve(problem.matrix[np.ix_(fixed, fixed)], cross.conj().T)
    rest = problem._replace(
        matrix=problem.matrix[np.ix_(free, free)] - (told + told.conj().T) / 2,
        vector=problem.vector[free] - cross @ solved,
    )
    subset, gains, bound, work = best_subset(rest, count - len(fixed), max_work)
    bound = None if bound is None else base + bound
    return Found(np.concatenate([fixed, free[subset]]), [base + g for g in gains], bound, work)

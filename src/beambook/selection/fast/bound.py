"""A ceiling on the gain of every subset of a given size."""

import numpy as np
from scipy.linalg import lapack

from ..problem import Problem

_ROUNDS = 25


def ceiling(rest: np.ndarray, white: float, a: np.ndarray, count: int, y: np.ndarray) -> float:
    """No `count` sensors gain more than this, for any y, if ``R = rest + white I``, rest ⪰ 0."""
    explained = rest @ y
    largest = np.sort(np.abs(a - explained) ** 2)[-count:]
    return float(np.vdot(y, explained).real + largest.sum() / white)


def _shares(sizes: np.ndarray, count: int) -> np.ndarray:
    """Shares of at most 1 that add up to `count`, and otherwise follow `sizes`."""
    sizes = np.maximum(sizes, 1e-9 * sizes.max())
    tails = np.cumsum(np.sort(sizes))[::-1][:count]
    return np.minimum(sizes / np.min(tails / np.arange(count, 0, -1)), 1.0)


def gain_bound(problem: Problem, count: int) -> float:
    """The lowest `ceiling` over a sequence of y. The problem must be regular.

    Each y solves a relaxation in which sensors are used in shares between 0 and 1, and a smaller
    share means more white noise. The shares then follow ``|y|``. The first y belongs to the
    whole array, so the bound never exceeds the whole array's gain.
    """
    matrix, a = problem.matrix, problem.vector
    if not a.any():
        return 0.0
    white = np.linalg.eigvalsh(matrix)[0] - 1e-15 * len(a)
    rest = matrix - white * np.eye(len(a))
    shares, lowest = np.ones(len(a)), np.inf
    for _ in range(_ROUNDS):
        y = lapack.zposv(rest + np.diag(white / shares), a)[1]
        lowest = min(lowest, ceiling(rest, white, a, count, y))
        shares = _shares(np.abs(y), count)
    return lowest

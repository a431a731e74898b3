"""Good subsets of arrays that are too large to search: greedy starts, improved by swaps."""

import numpy as np

from ..problem import Problem, singular_error

_RESTARTS = 16
_RESTART_WORK = 2e8  # large problems get fewer restarts


def greedy(
    matrix: np.ndarray, vector: np.ndarray, size: int, floor: float, sign: int, first: int | None
) -> np.ndarray | None:
    """Pick `size` sensors, each raising ``vectorᴴ matrix⁻¹ vector`` most (`sign` 1) or least (-1).

    Returns None if the sensors left are all copies of those picked.
    """
    residual, variance = vector.copy(), matrix.diagonal().real.copy()
    factor, picks = np.zeros((size, len(vector)), complex), np.zeros(size, np.int64)
    for depth in range(size):
        worth = sign * np.abs(residual) ** 2 / np.maximum(variance, floor)
        i = int(np.where(variance > floor, worth, -np.inf).argmax())
        if depth == 0 and first is not None and variance[first] > floor:
            i = first
        if variance[i] <= floor:
            return None
        root = np.sqrt(variance[i])
        factor[depth] = (matrix[:, i] - factor[:depth, i].conj() @ factor[:depth]) / root
        residual -= factor[depth] * (residual[i] / root)
        variance -= np.abs(factor[depth]) ** 2
        picks[depth], variance[i] = i, 0.0
    return picks


def swap_changes(problem: Problem, subset: np.ndarray) -> tuple[float, np.ndarray]:
    """The gain of `subset`, and its change when member i (row) gives way to sensor j (column)."""
    rows, a = problem.matrix[subset], problem.vector
    q = np.linalg.inv(rows[:, subset])
    x, b, q_ii = q @ a[subset], q @ rows, q.diagonal().real[:, None]
    residual = a - x @ rows.conj()
    variance = problem.matrix.diagonal().real - np.vecdot(rows.T, b.T).real
    # Without i, sensor j has more to tell: both its residual and its variance change.
    residual = residual + b.conj() * (x[:, None] / q_ii)
    variance = variance + np.abs(b) ** 2 / q_ii
    variance[:, subset] = 0.0
    added = np.abs(residual) ** 2 / np.maximum(variance, problem.floor)
    change = np.where(variance > problem.floor, added - np.abs(x[:, None]) ** 2 / q_ii, -np.inf)
    return float(np.vdot(a[subset], x).real), change


def improve(problem: Problem, subset: np.ndarray) -> tuple[np.ndarray, float]:
    """Make the best swap until none helps."""
    gain, change = swap_changes(problem, subset)
    while change.max() > 1e-12 * gain:
        i, j = np.unravel_index(change.argmax(), change.shape)
        trial = subset.copy()
        trial[i] = j
        trial_gain, change = swap_changes(problem, trial)
        if trial_gain <= gain:  # round-off promised what is not there
            break
        subset, gain = trial, trial_gain
    return subset, gain


def local_search(problem: Problem, count: int) -> tuple[np.ndarray, list[float]]:
    """The best subset that swaps reach from several starts, and the best gain after each start.

    The first start is backward elimination, where the covariance has an inverse. The others are
    forward selections from first sensors spread over the array.
    """
    matrix, a, _, floor, regular = problem
    starts = []
    if regular:
        inverse = np.linalg.inv(matrix)
        dropped = greedy(inverse, inverse @ a, len(a) - count, floor, -1, None)
        starts.append(None if dropped is None else np.delete(np.arange(len(a)), dropped))
    restarts = int(np.clip(_RESTART_WORK / (count**3 * len(a)), 1, min(_RESTARTS, len(a))))
    for first in np.linspace(0, len(a) - 1, restarts).astype(int):
        starts.append(greedy(matrix, a, count, floor, 1, first))
    ends = [improve(problem, start) for start in starts if start is not None]
    if not ends:
        raise singular_error(f"every subset of {count} sensors that was tried")
    gains = [gain for _, gain in ends]
    return ends[int(np.argmax(gains))][0], np.maximum.accumulate(gains).tolist()

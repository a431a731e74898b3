"""The exact search over subsets, compiled. Import this module on first use.

Both directions are one computation. To add sensors is to maximise ``aᴴR⁻¹a`` over the subset
that is kept. To drop sensors is to minimise the same form, in ``R⁻¹`` and ``R⁻¹a``, over the
subset that goes. Either way each step appends one column to a Cholesky factor.
"""

import math

import numpy as np

from ...model.compiled import compiler

compiled = compiler("contract")


@compiled
def _worth(residual: complex, variance: float) -> float:
    return (residual.real * residual.real + residual.imag * residual.imag) / variance


@compiler(inline="always")
def condition(
    matrix: np.ndarray,
    factor: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
    depth: int,
    i: int,
    j: int,
    inverse_root: float,
) -> None:
    """Take out of sensor j what sensor i, the pick at `depth`, already tells."""
    shared = matrix[j, i]
    for d in range(depth):
        shared -= factor[j, d] * factor[i, d].conjugate()
    factor[j, depth] = shared = shared * inverse_root
    residual[depth + 1, j] = residual[depth, j] - shared * (residual[depth, i] * inverse_root)
    variance[depth + 1, j] = variance[depth, j] - (shared * shared.conjugate()).real


def search(
    matrix: np.ndarray,
    vector: np.ndarray,
    size: int,
    dropping: bool,
    best: float,
    floor: float,
    max_work: int,
) -> tuple[np.ndarray, int, bool]:
    """The subset of `size` with the highest ``vectorᴴ matrix⁻¹ vector``, or if `dropping` lowest.

    Returns it (empty if none beats `best`), the work done, and whether the search finished.
    The form only grows along a branch, so dropping prunes a branch as soon as it reaches `best`.
    The dearest drop goes first: it heads the largest branch, and is the likeliest to be pruned.
    """
    n = len(vector)
    factor, residual = np.empty((n, size), complex), np.empty((size, n), complex)
    variance, total, costs = np.empty((size, n)), np.zeros(size), np.empty(n)
    queue = np.empty((size, n), np.int64)  # the candidates at each depth
    length, position, path, winner = np.zeros((4, size), np.int64)
    residual[0], variance[0], length[0] = vector, matrix.diagonal().real, n
    queue[0] = np.argsort(-(abs(vector) ** 2) / variance[0], stable=True) if dropping else range(n)
    space = (factor, residual, variance, total, costs, queue, length, position, path, winner)
    found, work, finished = _walk(matrix, dropping, best, floor, max_work, *space)
    return winner[:found], work, finished


@compiled
def _walk(
    matrix: np.ndarray,
    dropping: bool,
    best: float,
    floor: float,
    max_work: int,
    factor: np.ndarray,
    residual: np.ndarray,
    variance: np.ndarray,
    total: np.ndarray,
    costs: np.ndarray,
    queue: np.ndarray,
    length: np.ndarray,
    position: np.ndarray,
    path: np.ndarray,
    winner: np.ndarray,
) -> tuple[int, int, bool]:
    """`search`, in arrays made for it: allocation is slow to compile."""
    size, found = len(path), 0
    depth = work = 0
    while depth >= 0 and work <= max_work:
        if position[depth] > length[depth] - (size - depth):
            depth -= 1
            continue
        i = path[depth] = queue[depth, position[depth]]
        position[depth] += 1
        if variance[depth, i] <= floor:
            continue
        value = total[depth] + _worth(residual[depth, i], variance[depth, i])
        if dropping and value >= best:
            continue
        if depth == size - 1:
            if dropping or value > best:
                best, found = value, size
                for d in range(size):
                    winner[d] = path[d]
            continue
        inverse_root, kept = 1 / math.sqrt(variance[depth, i]), 0
        for place in range(position[depth], length[depth]):
            j = queue[depth, place]
            condition(matrix, factor, residual, variance, depth, i, j, inverse_root)
            worth = _worth(residual[depth + 1, j], variance[depth + 1, j])
            if dropping:
                if value + worth < best:
                    at = kept  # insert j in a queue that runs from dear to cheap
                    while at > 0 and costs[at - 1] < worth:
                        queue[depth + 1, at], costs[at] = queue[depth + 1, at - 1], costs[at - 1]
                        at -= 1
                    queue[depth + 1, at], costs[at] = j, worth
                    kept += 1
            elif depth < size - 2 or value + worth > best:
                queue[depth + 1, kept] = j
                kept += 1
        work += (length[depth] - position[depth]) * (depth + 3)
        depth += 1
        total[depth], length[depth], position[depth] = value, kept, 0
    return found, work, depth < 0

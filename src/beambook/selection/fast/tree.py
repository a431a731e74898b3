"""The exact search over subsets, compiled. Import this module on first use.

Both directions are one computation. To add sensors is to maximise ``aᴴR⁻¹a`` over the subset
that is kept. To drop sensors is to minimise the same form, in ``R⁻¹`` and ``R⁻¹a``, over the
subset that goes. Either way each step appends one column to a Cholesky factor.
"""

import numpy as np

from ...model.compiled import compiler

inlined = compiler(inline="always")


@inlined
def _worth(residual: complex, variance: float) -> float:
    return (residual.real**2 + residual.imag**2) / variance


@inlined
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
    variance[depth + 1, j] = variance[depth, j] - shared.real**2 - shared.imag**2


@inlined
def _insert(queue: np.ndarray, costs: np.ndarray, depth: int, at: int, j: int, cost: float) -> None:
    """Put j among the first `at` entries of a queue that runs from dear to cheap."""
    while at > 0 and costs[at - 1] < cost:
        queue[depth, at], costs[at] = queue[depth, at - 1], costs[at - 1]
        at -= 1
    queue[depth, at], costs[at] = j, cost


@compiler("contract")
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
    factor, residual = np.empty((n, size), np.complex128), np.empty((size, n), np.complex128)
    variance, total, costs = np.empty((size, n)), np.zeros(size), np.empty(n)
    queue = np.empty((size, n), np.int64)  # the candidates at each depth
    length, position = np.zeros(size, np.int64), np.zeros(size, np.int64)
    path, winner, found = np.empty(size, np.int64), np.empty(size, np.int64), 0
    for j in range(n):
        residual[0, j], variance[0, j], queue[0, j] = vector[j], matrix[j, j].real, j
        if dropping:
            _insert(queue, costs, 0, j, j, _worth(vector[j], variance[0, j]))
    length[0], depth, work = n, 0, 0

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
        inverse_root, kept = 1 / np.sqrt(variance[depth, i]), 0
        for place in range(position[depth], length[depth]):
            j = queue[depth, place]
            condition(matrix, factor, residual, variance, depth, i, j, inverse_root)
            worth = _worth(residual[depth + 1, j], variance[depth + 1, j])
            if dropping:
                if value + worth < best:
                    _insert(queue, costs, depth + 1, kept, j, worth)
                    kept += 1
            elif depth < size - 2 or value + worth > best:
                queue[depth + 1, kept] = j
                kept += 1
        work += (length[depth] - position[depth]) * (depth + 3)
        depth += 1
        total[depth], length[depth], position[depth] = value, kept, 0
    return winner[:found], work, depth < 0

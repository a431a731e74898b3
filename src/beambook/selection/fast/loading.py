"""SDR and SCA as Capon beamformers with iterated diagonal loading. Import this on first use.

Both minimise ``wᴴRw`` plus a penalty on the moduli m of w, with ``aᴴw = 1``. The penalty is
``mᵀΛm`` for SDR with ``W = wwᴴ``, and ``pᵀm`` for SCA. A quadratic ``Σ dᵢ|wᵢ|²`` touches either
from above at the last m, so each step lowers the cost. A dual point then proves the result.
"""

import math

import numpy as np
from scipy.linalg import lapack

from ...model.compiled import compiler

MAX_STEPS = 20_000
_STILL, _GROWTH = 1e-7, 1e-4  # stop when no modulus moves, or grows by a share, more than these
_GONE = 1e-14


def descend(matrix: np.ndarray, a: np.ndarray, table: np.ndarray, linear: np.ndarray) -> np.ndarray:
    """A stationary w of ``wᴴRw + mᵀ table m + linearᵀm``, or NaN if a loaded R is singular."""
    n = len(a)
    w, x, factor = np.zeros(n, complex), np.empty(n, complex), np.empty((n, n), complex)
    m, live = np.full(n, 1 / n), np.arange(n)
    _steps(matrix, a, table, linear, MAX_STEPS, w, m, live, x, factor, np.empty(n))
    return w


@compiler("contract", "reassoc")
def _steps(
    matrix: np.ndarray,
    a: np.ndarray,
    table: np.ndarray,
    linear: np.ndarray,
    max_steps: int,
    w: np.ndarray,
    m: np.ndarray,
    live: np.ndarray,  # the sensors whose weights have not vanished
    x: np.ndarray,
    factor: np.ndarray,
    inverse_root: np.ndarray,
) -> None:
    size = len(a)
    for _ in range(max_steps):
        gain = 0.0
        for i in range(size):  # one row of the loaded Cholesky factor, and of its solve with a
            row = live[i]
            slope = linear[row] / 2
            for j in range(size):
                slope += table[row, live[j]] * m[live[j]]
            pivot, rest = matrix[row, row].real + slope / m[row], a[row]
            for j in range(i):
                entry = matrix[row, live[j]]
                for k in range(j):
                    entry -= factor[i, k] * factor[j, k].conjugate()
                factor[i, j] = entry = entry * inverse_root[j]
                pivot -= (entry * entry.conjugate()).real
                rest -= entry * x[j]
            inverse_root[i] = 1 / math.sqrt(pivot)
            x[i] = rest * inverse_root[i]
            gain += (x[i] * x[i].conjugate()).real
        for i in range(size - 1, -1, -1):
            x[i] *= inverse_root[i]
            for j in range(i):
                x[j] -= factor[i, j].conjugate() * x[i]
        moving, kept = False, 0
        for i in range(size):
            row = live[i]
            w[row] = x[i] * (1 / gain)
            new = math.sqrt((w[row] * w[row].conjugate()).real)
            moving |= abs(new - m[row]) > _STILL or new > (1 + _GROWTH) * m[row]
            m[row] = new
            if new < _GONE:
                w[row] = 0
            else:
                live[kept] = row
                kept += 1
        size = kept
        if not moving:
            break


def _inverse_form(matrix: np.ndarray, vector: np.ndarray) -> float:
    """``vectorᴴ matrix⁻¹ vector``, or infinity unless the matrix is positive definite."""
    _, solved, failed = lapack.zposv(matrix, vector)
    return np.inf if failed else float(np.vdot(vector, solved).real)


def semidefinite_gap(matrix: np.ndarray, a: np.ndarray, table: np.ndarray, w: np.ndarray) -> float:
    """The share of its cost by which ``wwᴴ`` can at most miss the optimum of (29).

    Any Hermitian Z with ``|Z| ≤ table`` and ``R + Z ≻ 0`` gives the floor ``1 / aᴴ(R + Z)⁻¹a``.
    """
    m, heard = np.abs(w), matrix @ w
    slopes = table @ m
    cost = np.vdot(w, heard).real + m @ slopes
    pull = cost * a - heard
    signs = pull / np.maximum(np.maximum(slopes, np.abs(pull)), 1e-300)
    dual = table * (signs[:, None] * signs.conj())
    np.fill_diagonal(dual, table.diagonal())
    return float(1 - 1 / (cost * _inverse_form(matrix + dual, a)))


def cone_gap(matrix: np.ndarray, a: np.ndarray, penalties: np.ndarray, w: np.ndarray) -> float:
    """The share of its cost by which `w` can at most miss the optimum of (31).

    Any μ ≥ 0 and z with ``|z| ≤ penalties`` give the floor ``μ - (μa - z)ᴴR⁻¹(μa - z) / 4``.
    """
    heard = matrix @ w
    power = np.vdot(w, heard).real
    cost = power + penalties @ np.abs(w)
    price = power + cost
    pull = price * a - 2 * heard
    dual = pull * (penalties / np.maximum(np.maximum(penalties, np.abs(pull)), 1e-300))
    return float(1 - (price - _inverse_form(matrix, price * a - dual) / 4) / cost)

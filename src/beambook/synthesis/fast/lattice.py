"""The sidelobes' part of the Newton matrix for an even line or grid, in O(MN) and not O(MN²).

An entry depends only on the difference and on the sum of two sensors' places: the matrix is
Toeplitz plus Hankel. The pairs that include a corner of the grid have every difference and sum.
"""

import numpy as np

from .cones import Points, Vector, compiled


def even_sides(a: np.ndarray) -> list[int]:
    """The sensors along each axis, innermost first, if `a` is from an even grid, row by row.

    Along an axis every column must advance by a constant phase. Otherwise the list is empty.
    """
    sides, tolerance = [], 1e-23 * np.vdot(a[0], a[0]).real
    while len(a) > 1:
        miss = a[:-1] * np.sign(a[1] * a[0].conj())
        miss -= a[1:]
        ends = [*np.flatnonzero(np.vecdot(miss, miss).real > tolerance).tolist(), len(a) - 1]
        side = ends[0] + 1
        if side == 1 or any((end + 1) % side for end in ends):
            return []
        sides.append(side)
        a = a[::side]
    return sides


@compiled
def _mix(corners: np.ndarray, q: Points, shape: Vector, out: np.ndarray) -> float:
    """Fill `out` with the mixtures of columns that give the matrix, and return its last entry."""
    last, count = 0.0, len(corners)
    for m in range(len(shape)):
        q0, q1, d = q[0, m], complex(q[1, m], q[2, m]), q[3, m]
        for k in range(count):
            out[k, m] = d * q1 * q1 * corners[k, m]
            if 2 * k < count:  # the differences below zero lie in the lower triangle
                out[count + k, m] = d * q0 * q0 * corners[k, m].conjugate()
        out[-1, m] = 2 * d * q0 * shape[m] * q1
        last += d * (2 * q0 * q0 - 1) * shape[m] * shape[m]
    return last


@compiled
def _fill(place: Vector, toeplitz: Vector, hankel: Vector, matrix: np.ndarray) -> None:
    for i in range(len(place)):
        even, odd, others = matrix[2 * i, 2 * i :], matrix[2 * i + 1, 2 * i :], place[i:]
        for k in range(len(others)):
            t, h = toeplitz[others[k] - place[i]], hankel[others[k] + place[i]]
            even[2 * k], even[2 * k + 1] = t.real + h.real, h.imag + t.imag
            odd[2 * k], odd[2 * k + 1] = h.imag - t.imag, t.real - h.real


class Lattice:
    """Numbers the sensors' places so that each difference and each sum has a number of its own."""

    def __init__(self, a: np.ndarray, sides: list[int]) -> None:
        place, corners, span = [0], [0], 1
        for side in sides:
            corners += [corner + (side - 1) * len(place) for corner in corners]
            place = [step * span + inner for step in range(side) for inner in place]
            span *= 2 * side - 1
        self.a, self.corners, self.place = a, a[corners].astype(complex), np.array(place)
        self.sums = self.place + self.place[corners, None]
        self.differences = self.place - self.place[corners[: len(corners) // 2], None]
        self.toeplitz, self.hankel = np.zeros((2, span), complex)
        self.mixtures = np.empty((3 * len(corners) // 2 + 1, a.shape[1]), complex)

    def form(self, q: Points, shape: Vector, matrix: np.ndarray) -> None:
        matrix[-1, -1] = _mix(self.corners, q, shape, self.mixtures)
        lags = self.a.dot(self.mixtures.T.astype(self.a.dtype, copy=False)).T
        count = len(self.corners)
        self.hankel[self.sums], self.toeplitz[self.differences] = lags[:count], lags[count:-1]
        _fill(self.place, self.toeplitz, self.hankel, matrix)
        matrix[:-1, -1] = lags[-1].copy().view(matrix.dtype)

"""The interior-point method's Newton system.

The unknowns are the real and imaginary part of each weight in turn, and then one sum of the error
bounds s for each group of sensors. The s themselves are eliminated: a step in one is
``follow·dw`` plus a free part that costs ``1 / give``. Only the upper triangle is formed: LAPACK
sees it as the lower one, which it factorises faster.
"""

from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from ..problem import Problem
from .cones import Points, Vector, blank, compiled

# Loadings of the diagonal, in units of round-off. The next is tried if the factorisation breaks.
_RIDGES = (16.0, 1600.0)
Eliminated = tuple[Vector, Vector, Vector]  # the radii, give and follow


def is_even_line(a: np.ndarray) -> bool:
    """Whether every column advances by a constant phase from sensor to sensor."""
    if len(a) < 3:
        return False
    turn = np.exp(1j * np.angle(a[1] * a[0].conj()))
    for rows in (a[:3], a):  # the first three settle most cases
        miss = rows[:-1] * turn
        miss -= rows[1:]
        if np.vdot(miss, miss).real > 1e-23 * len(rows) * np.vdot(a[0], a[0]).real:
            return False
    return True


def error_groups(problem: Problem) -> tuple[Vector, np.ndarray]:
    """Radii, and each group's factor on them in the look direction and then in the others.

    Sensors whose errors vary alike with direction are one group. Otherwise each is its own.
    """
    if not problem.relative or not problem.radius.any():
        return problem.radius, np.ones((1, 1 + problem.sidelobes.shape[1]))
    radii = np.column_stack([problem.look_radii, problem.sidelobe_radii.T])
    sizes = radii.max(axis=1)
    shapes = np.tile(radii[sizes.argmax()] / sizes.max(), (len(sizes), 1))
    common = shapes[:1].copy()
    np.divide(radii, sizes[:, None], out=shapes, where=sizes[:, None] > 0)
    return sizes, common if np.abs(shapes - common).max() < 1e-12 else shapes


@compiled
def _fill_factor(a: np.ndarray, along: Vector, across: Vector, factor: np.ndarray) -> None:
    count = len(along)
    for n in range(len(a)):
        for m in range(count):
            u, v = a[n, m] * along[m], a[n, m] * across[m]
            factor[2 * n, m], factor[2 * n + 1, m] = u.real, u.imag
            factor[2 * n, count + m], factor[2 * n + 1, count + m] = v.real, v.imag


@compiled
def _line_weights(a: np.ndarray, q: Points, d: Vector, shape: Vector, out: np.ndarray) -> float:
    """Fill `out` with the mixtures of columns that give the matrix, and return its corner."""
    corner = 0.0
    for m in range(len(shape)):
        q0, q1 = q[0][m], q[1][m]
        out[0, m], twist = d[m] * q0 * q0 * a[0, m].conjugate(), d[m] * q1 * q1
        out[1, m], out[2, m] = twist * a[0, m], twist * a[len(a) - 1, m]
        out[3, m] = 2 * d[m] * q0 * shape[m] * q1
        corner += d[m] * (2 * q0 * q0 - 1) * shape[m] * shape[m]
    return corner


@compiled
def _fill_line(toeplitz: Vector, hankel: Vector, matrix: np.ndarray) -> None:
    for i in range(len(toeplitz)):
        even, odd, diagonal = matrix[2 * i, 2 * i :], matrix[2 * i + 1, 2 * i :], hankel[2 * i :]
        for k in range(len(toeplitz) - i):
            t, h = toeplitz[k], diagonal[k]
            even[2 * k], even[2 * k + 1] = t.real + h.real, h.imag + t.imag
            odd[2 * k], odd[2 * k + 1] = h.imag - t.imag, t.real - h.real


@compiled
def _eliminate(
    radius: Vector, q1: Vector, d: Vector, give: Vector, follow: Vector, matrix: np.ndarray
) -> None:
    """Add the sensors' cones to `matrix`, and fill in `give` and `follow`."""
    groups = len(matrix) - 2 * len(d)
    size = len(d) // groups
    for group in range(groups):
        total, end, own = 0.0, 2 * (group + 1) * size, 2 * len(d) + group
        for n in range(group * size, (group + 1) * size):
            x, y = q1[n].real, q1[n].imag
            stretch = 1 / (1 + 2 * (x * x + y * y))
            give[n] = stretch / d[n]
            total += give[n]
            pull = 2 * np.sqrt(1 + x * x + y * y) * radius[n] * stretch
            follow[2 * n], follow[2 * n + 1] = pull * x, pull * y
            block = d[n] * radius[n] * radius[n] * stretch
            matrix[2 * n, 2 * n] += block * (1 + 2 * y * y)
            matrix[2 * n + 1, 2 * n + 1] += block * (1 + 2 * x * x)
            matrix[2 * n, 2 * n + 1] -= block * 2 * x * y
        matrix[own, own] += 1 / total
        for i in range(2 * group * size, end):
            row, rest, scale = matrix[i, i:end], follow[i:end], follow[i] / total
            matrix[i, own] -= scale
            for k in range(len(rest)):
                row[k] += scale * rest[k]


@compiled
def _gather(parts: Eliminated, heads: Vector, tails: Vector, force: Vector, x: Vector) -> None:
    """Add the pull of the sensors' targets to the right side `x`, and fill in `force`."""
    radius, give, follow = parts
    size = len(give) // (len(x) - len(follow))
    for first in range(0, len(give), size):
        total, mean = 0.0, 0.0
        for n in range(first, first + size):
            total, mean = total + give[n], mean + give[n] * heads[n]
        x[len(follow) + first // size] += mean / total
        for n in range(first, first + size):
            force[n] = heads[n] - mean / total
            x[2 * n] += radius[n] * tails[n].real + follow[2 * n] * force[n]
            x[2 * n + 1] += radius[n] * tails[n].imag + follow[2 * n + 1] * force[n]


@compiled
def _scatter(parts: Eliminated, heads: Vector, tails: Vector, force: Vector, x: Vector) -> None:
    """Fill in the steps of the sensors' cones from the solution `x`."""
    radius, give, follow = parts
    size = len(give) // (len(x) - len(follow))
    for first in range(0, len(give), size):
        total, rest = 0.0, x[len(follow) + first // size]
        for n in range(first, first + size):
            heads[n] = follow[2 * n] * x[2 * n] + follow[2 * n + 1] * x[2 * n + 1]
            total, rest = total + give[n], rest - heads[n]
        for n in range(first, first + size):
            heads[n] += give[n] * (force[n] + rest / total)
            tails[n] = complex(radius[n] * x[2 * n], radius[n] * x[2 * n + 1])


class Newton:
    """The system in one `precision`.

    If `careful`, its factor comes from a QR decomposition, which does not square the condition
    number. Small radii need that, since they allow large weights that nearly cancel.
    """

    def __init__(self, problem: Problem, precision: Any, careful: bool) -> None:
        self.a0, self.a = problem.steering, np.ascontiguousarray(problem.sidelobes)
        self.radius, shapes = error_groups(problem)
        self.at_look, self.shapes = shapes[:, 0], shapes[:, 1:].copy()
        self.nulls, self.careful = problem.null_basis, careful
        n_sensors, count = self.a.shape
        order = 2 * n_sensors + len(shapes)
        self.matrix = np.zeros((order, order), precision)
        self.diagonal = self.matrix.reshape(-1)[:: order + 1]
        self.loadings = [1 + r * np.finfo(precision).eps for r in _RIDGES[: 1 + careful]]
        line = not careful and len(shapes) == 1 and is_even_line(self.a)
        self.factor = None if line else np.zeros((order, 2 * count), precision)
        self.give, self.follow = np.empty(n_sensors), np.empty(2 * n_sensors)
        self.syrk, self.trsv, self.trsm = get_blas_funcs(("syrk", "trsv", "trsm"), [self.matrix])
        names = ("potrf", "geqrf", "orgqr")
        self.potrf, self.geqrf, self.orgqr = get_lapack_funcs(names, [self.matrix])
        self.goal = np.append(self.a0.copy().view(float), -self.at_look)
        self.barred = np.zeros((2 * self.nulls.shape[1], order))
        for row, null in enumerate(np.vstack([self.nulls.T, 1j * self.nulls.T])):
            self.barred[row, : 2 * n_sensors] = null.copy().view(float)

    def _form(self, q: Points, d: Vector) -> None:
        a, matrix, factor = self.a, self.matrix, self.factor
        count, sums = a.shape[1], slice(2 * len(a), None)
        if factor is None:  # Toeplitz plus Hankel, in O(MN)
            mixtures = np.empty((4, count), complex)
            matrix[-1, -1] = _line_weights(a, q, d, self.shapes[0], mixtures)
            lags = mixtures @ a.T
            _fill_line(lags[0], np.concatenate([lags[1], lags[2, 1:]]), matrix)
            matrix[:-1, -1] = lags[3].view(float)
        else:  # two rows for each cone, along and across its tail; a third has the sums alone
            q0, q1, weight = q[0][:count], q[1][:count], d[:count]
            size, stretch = np.abs(q1), 2 * q0**2 - 1
            phase = np.sqrt(weight) * np.divide(q1, size, out=np.ones_like(q1), where=size > 0)
            _fill_factor(a, phase * np.sqrt(stretch), 1j * phase, factor)
            third = self.shapes * np.sqrt(weight / stretch)
            factor[sums, :count] = third * (2 * q0 * size)
            if self.careful:
                matrix[:] = 1e-100 * np.eye(len(matrix))
            else:
                self.syrk(1.0, factor.T, c=matrix.T, trans=1, lower=True, overwrite_c=True)
            matrix[sums, sums] += third @ third.T
        _eliminate(self.radius, q[1][count:], d[count:], self.give, self.follow, matrix)

    def factorise(self, q: Points, d: Vector) -> bool:
        """Form and factorise the system for the scaling (q, d), and say whether that worked."""
        matrix = self.matrix
        for loading in self.loadings:
            self._form(q, d)
            self.diagonal *= loading
            if self.potrf(matrix.T, lower=True, clean=self.careful, overwrite_a=True)[1] == 0:
                break
        else:
            return False
        if self.careful and self.factor is not None:
            matrix[:] = np.linalg.qr(np.vstack([self.factor.T, matrix]), mode="r")
        if len(self.barred):  # the steps that the nulls forbid, between the two substitutions
            reflectors = self.geqrf(self.trsm(1.0, matrix.T, self.barred.T, lower=True))[:2]
            self.forbidden = self.orgqr(*reflectors)[0]
        return True

    def _allow(self, x: Vector) -> None:
        """Take from the weights in `x` what the nulls forbid."""
        if len(self.barred):
            x -= (self.barred @ x) @ self.barred

    def step(self, target: Points | None) -> tuple[Vector, Points]:
        """The step in w, and in every cone, towards the dual point `target` (None is zero)."""
        (n_sensors, count), parts = self.a.shape, (self.radius, self.give, self.follow)
        x, force, end = self.goal.copy(), np.zeros(n_sensors), 2 * n_sensors
        if target is not None:
            x[:end] += (self.a @ target[1][:count]).view(float)
            x[end:] -= self.shapes @ target[0][:count]
            _gather(parts, target[0][count:], target[1][count:], force, x)
        self._allow(x)
        x = self.trsv(self.matrix.T, x, lower=True)
        if len(self.barred):
            x -= self.forbidden @ (x @ self.forbidden)
        x = self.trsv(self.matrix.T, x, lower=True, trans=1).astype(float, copy=False)
        self._allow(x)
        dw = x[:end].view(complex)
        heads, tails = blank(count + n_sensors)
        np.dot(-x[end:], self.shapes, out=heads[:count])
        np.conj(dw.conj() @ self.a, out=tails[:count])
        _scatter(parts, heads[count:], tails[count:], force, x)
        return dw, (heads, tails)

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
from .cones import Points, Vector, compiled, tails
from .lattice import Lattice, even_sides

# Loadings of the diagonal, in units of round-off. The next is tried if the factorisation breaks.
_RIDGES = (16.0, 1600.0)
_FORWARD, _BACK = (1, 0, True, 0), (1, 0, True, 1)  # trsv's incx, offx, lower and trans
Eliminated = tuple[Vector, Vector, Vector]  # the radii, give and follow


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
def _eliminate(parts: Eliminated, q: Points, matrix: np.ndarray) -> None:
    """Add the sensors' cones to `matrix`, and fill in `give` and `follow`."""
    radius, give, follow = parts
    groups, skip = len(matrix) - len(follow), q.shape[1] - len(give)
    size = len(give) // groups
    for group in range(groups):
        total, end, own = 0.0, 2 * (group + 1) * size, len(follow) + group
        for n in range(group * size, (group + 1) * size):
            x, y, d = q[1, skip + n], q[2, skip + n], q[3, skip + n]
            stretch = 1 / (1 + 2 * (x * x + y * y))
            give[n] = stretch / d
            total += give[n]
            pull = 2 * np.sqrt(1 + x * x + y * y) * radius[n] * stretch
            follow[2 * n], follow[2 * n + 1] = pull * x, pull * y
            block = d * radius[n] * radius[n] * stretch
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
def _gather(
    parts: Eliminated, shapes: np.ndarray, heads: Vector, pulls: Vector, heard: Vector, x: Vector
) -> None:
    """Add the target's pull to the right side `x`. `heard` is that of the sidelobes' tails."""
    (radius, give, follow), (groups, count) = parts, shapes.shape
    size = len(give) // groups
    for group in range(groups):
        total, mean, price = 0.0, 0.0, 0.0
        for n in range(group * size, (group + 1) * size):
            total, mean = total + give[n], mean + give[n] * heads[count + n]
        for m in range(count):
            price += shapes[group, m] * heads[m]
        x[len(follow) + group] += mean / total - price
        for n in range(group * size, (group + 1) * size):
            force, pull = heads[count + n] - mean / total, pulls[count + n]
            x[2 * n] += heard[n].real + radius[n] * pull.real + follow[2 * n] * force
            x[2 * n + 1] += heard[n].imag + radius[n] * pull.imag + follow[2 * n + 1] * force


@compiled
def _scatter(
    parts: Eliminated, shapes: np.ndarray, heads: Vector, x: Vector, response: Vector, dp: Points
) -> None:
    """Fill in every cone's step from the solution `x`, and its weights' conjugate `response`."""
    (radius, give, follow), (groups, count) = parts, shapes.shape
    size = len(give) // groups
    for m in range(count):
        dp[0, m], dp[1, m], dp[2, m] = 0.0, response[m].real, -response[m].imag
    for group in range(groups):
        total, mean, rest = 0.0, 0.0, x[len(follow) + group]
        for m in range(count):
            dp[0, m] -= shapes[group, m] * rest
        for n in range(group * size, (group + 1) * size):
            dp[0, count + n] = head = follow[2 * n] * x[2 * n] + follow[2 * n + 1] * x[2 * n + 1]
            total, mean, rest = total + give[n], mean + give[n] * heads[count + n], rest - head
        for n in range(group * size, (group + 1) * size):
            dp[0, count + n] += give[n] * (heads[count + n] - mean / total + rest / total)
            dp[1, count + n], dp[2, count + n] = radius[n] * x[2 * n], radius[n] * x[2 * n + 1]


class Newton:
    """The system in one `precision`.

    If `careful`, its factor comes from a QR decomposition, which does not square the condition
    number. Small radii need that, since they allow large weights that nearly cancel.
    """

    def __init__(self, problem: Problem, precision: Any, careful: bool) -> None:
        self.a = np.ascontiguousarray(problem.sidelobes, np.result_type(precision, 1j))
        self.radius, shapes = error_groups(problem)
        self.at_look, self.shapes = shapes[:, 0], shapes[:, 1:].copy()
        self.careful, nulls = careful, problem.null_basis
        n_sensors, count = self.a.shape
        order = 2 * n_sensors + len(shapes)
        self.matrix = np.zeros((order, order), precision)
        self.diagonal = self.matrix.reshape(-1)[:: order + 1]
        self.loadings = [1 + r * np.finfo(precision).eps for r in _RIDGES[: 1 + careful]]
        sides = [] if careful or len(shapes) > 1 else even_sides(problem.sidelobes)
        self.lattice = Lattice(self.a, sides) if sides else None
        self.factor = np.zeros((order, 0 if sides else 2 * count), precision)
        self.correctors = 1 if n_sensors < 64 else 3  # worth it while a factorisation is dear
        self.parts = self.radius, np.empty(n_sensors), np.empty(2 * n_sensors)
        self.syrk, self.trsv, self.trsm = get_blas_funcs(("syrk", "trsv", "trsm"), [self.matrix])
        names = ("potrf", "geqrf", "orgqr")
        self.potrf, self.geqrf, self.orgqr = get_lapack_funcs(names, [self.matrix])
        self.goal = np.concatenate([problem.steering.copy().view(float), -self.at_look])
        self.barred = np.zeros((2 * nulls.shape[1], order))
        if nulls.size:
            self.barred[:, : 2 * n_sensors] = np.hstack([nulls, 1j * nulls]).T.copy().view(float)

    def _form(self, q: Points) -> None:
        a, matrix, factor = self.a, self.matrix, self.factor
        count, sums = a.shape[1], slice(2 * len(a), None)
        if self.lattice:
            self.lattice.form(q, self.shapes[0], matrix)
        else:  # two rows for each cone, along and across its tail; a third has the sums alone
            q0, q1, weight = q[0, :count], tails(q[:, :count]), q[3, :count]
            size, stretch = np.abs(q1), 2 * q0**2 - 1
            phase = np.sqrt(weight) * np.divide(q1, size, out=np.ones_like(q1), where=size > 0)
            along, across = np.array([phase * np.sqrt(stretch), 1j * phase], a.dtype)
            _fill_factor(a, along, across, factor)
            third = self.shapes * np.sqrt(weight / stretch)
            factor[sums, :count] = third * (2 * q0 * size)
            if self.careful:
                matrix[:] = 1e-100 * np.eye(len(matrix))
            else:
                self.syrk(1.0, factor.T, c=matrix.T, trans=1, lower=True, overwrite_c=True)
            matrix[sums, sums] += third @ third.T
        _eliminate(self.parts, q, matrix)

    def factorise(self, q: Points) -> bool:
        """Form and factorise the system for the scaling q, and say whether that worked."""
        matrix = self.matrix
        for loading in self.loadings:
            self._form(q)
            self.diagonal *= loading
            if self.potrf(matrix.T, lower=True, clean=self.careful, overwrite_a=True)[1] == 0:
                break
        else:
            return False
        if self.careful:
            matrix[:] = np.linalg.qr(np.vstack([self.factor.T, matrix]), mode="r")
        if len(self.barred):  # the steps that the nulls forbid, between the two substitutions
            reflectors = self.geqrf(self.trsm(1.0, matrix.T, self.barred.T, lower=True))[:2]
            self.forbidden = self.orgqr(*reflectors)[0]
        return True

    def step(self, heads: Vector, pulls: Vector) -> tuple[Vector, Points]:
        """The step in w, and in every cone, towards the dual point with these heads and tails."""
        a, factor, barred = self.a, self.matrix.T, self.barred
        x, dp = self.goal.copy(), np.empty((3, len(heads)))
        heard = a.dot(pulls[: a.shape[1]].astype(a.dtype, copy=False)).astype(complex, copy=False)
        _gather(self.parts, self.shapes, heads, pulls, heard, x)
        if len(barred):  # take out what the nulls forbid: before, between and after
            x = self.trsv(factor, x - barred.dot(x).dot(barred), *_FORWARD)
            x -= self.forbidden.dot(x.dot(self.forbidden))
        else:
            x = self.trsv(factor, x, *_FORWARD)
        x = self.trsv(factor, x, *_BACK).astype(float, copy=False)
        if len(barred):
            x -= barred.dot(x).dot(barred)
        dw = x[: 2 * len(a)].view(complex)
        response = dw.conj().astype(a.dtype, copy=False).dot(a).astype(complex, copy=False)
        _scatter(self.parts, self.shapes, heads, x, response, dp)
        return dw, dp

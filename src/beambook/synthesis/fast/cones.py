"""Compiled arithmetic on three-dimensional cones, for the interior-point method.

A point of a cone is a real head and a complex tail, with ``|tail| <= head``. The cones are, in
order: one per sidelobe, ``(room, aᴴw)``, where the room is what the errors leave of the mask; and
one per sensor, ``(s, δw)``. ``p`` is the primal point and ``z`` the dual one. ``(q, d)`` is their
Nesterov-Todd scaling: a step ``h`` costs ``d (2 (q0 h0 - q1·h1)² - h0² + |h1|²)`` in the Newton
form.
"""

import numpy as np

from ...model.compiled import compiler

Vector = np.ndarray
Points = tuple[Vector, Vector]
compiled = compiler("reassoc", "contract", "arcp", "nsz")


@compiled
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@compiled
def _boost(q0: float, q1: complex, v0: float, v1: complex) -> tuple[float, complex]:
    """The hyperbolic rotation that takes (1, 0) to q."""
    along = dot(q1, v1)
    return q0 * v0 + along, v1 + q1 * (v0 + along / (1 + q0))


def inner(p: Points, z: Points) -> float:
    """The duality gap that p and z would have if both were feasible."""
    return p[0] @ z[0] + np.vdot(p[1], z[1]).real


def blank(count: int) -> Points:
    """Room for a result. The kernels allocate nothing, which makes them quicker to compile."""
    return np.empty(count), np.empty(count, complex)


@compiled
def scaling(p: Points, z: Points, q: Points, d: Vector) -> None:
    """Fill in q and d."""
    (p0, p1), (z0, z1), (q0, q1) = p, z, q
    for i in range(len(p0)):
        sp = 1 / np.sqrt(p0[i] ** 2 - dot(p1[i], p1[i]))
        sz = 1 / np.sqrt(z0[i] ** 2 - dot(z1[i], z1[i]))
        norm = 1 / np.sqrt(2 * (1 + (p0[i] * z0[i] + dot(p1[i], z1[i])) * sp * sz))
        q0[i], q1[i] = (p0[i] * sp + z0[i] * sz) * norm, (p1[i] * sp - z1[i] * sz) * norm
        d[i] = sp / sz


@compiled
def dual_step(q: Points, d: Vector, z: Points, target: Points, dp: Points, dz: Points) -> None:
    """Fill in the dual step that goes with the primal step `dp`: target - z - H dp."""
    dz0, dz1 = dz
    for i in range(len(d)):
        twice = 2 * (q[0][i] * dp[0][i] - dot(q[1][i], dp[1][i]))
        dz0[i] = target[0][i] - z[0][i] - d[i] * (twice * q[0][i] - dp[0][i])
        dz1[i] = target[1][i] - z[1][i] - d[i] * (dp[1][i] - twice * q[1][i])


@compiled
def reach(v: Points, dv: Points) -> float:
    """The longest step along `dv` that stays in every cone, up to 10."""
    worst = 0.1
    for i in range(len(v[0])):
        unit = 1 / np.sqrt(v[0][i] ** 2 - dot(v[1][i], v[1][i]))
        head, tail = _boost(v[0][i] * unit, -v[1][i] * unit, dv[0][i], dv[1][i])
        worst = max(worst, (np.sqrt(dot(tail, tail)) - head) * unit)
    return 1 / worst


@compiled
def corrected_target(
    q: Points, p: Points, dp: Points, dz: Points, mean: float, target: Points
) -> None:
    """Fill in Mehrotra's dual target: a gap of `mean` a cone, after the predictor (dp, dz)."""
    t0, t1 = target
    for i in range(len(t0)):
        q0, q1 = q[0][i], q[1][i]
        l0, l1 = _boost(q0, -q1, p[0][i], p[1][i])
        a0, a1 = _boost(q0, -q1, dp[0][i], dp[1][i])
        b0, b1 = _boost(q0, q1, dz[0][i], dz[1][i])
        # Divide the wanted Jordan product, less the predictor's second-order term, by l.
        c0, c1 = mean - a0 * b0 - dot(a1, b1), -a0 * b1 - b0 * a1
        u0 = (l0 * c0 - dot(l1, c1)) / (l0**2 - dot(l1, l1))
        t0[i], t1[i] = _boost(q0, -q1, u0, (c1 - u0 * l1) * (1 / l0))


def advance(v: Points, dv: Points, step: float) -> None:
    for part, change in zip(v, dv, strict=True):
        part += step * change

"""Compiled arithmetic on three-dimensional cones, for the interior-point method.

A point of a cone is a real head and a complex tail, with ``|tail| <= head``. An array of points
has three rows: the heads, and the tails' real and imaginary parts. The cones are, in order: one per
sidelobe, ``(room, aᴴw)``, where the room is what the errors leave of the mask; and one per sensor,
``(s, δw)``. ``p`` is the primal point and ``z`` the dual one. ``q`` is their Nesterov-Todd scaling,
with a weight d in a fourth row: a step ``h`` costs ``d (2 (q0 h0 - q1·h1)² - h0² + |h1|²)`` in the
Newton form. The kernels allocate nothing, which makes them quicker to compile.
"""

import numpy as np

from ...model.compiled import compiler

Points = np.ndarray
Vector = np.ndarray
compiled = compiler("reassoc", "contract", "arcp", "nsz")


def tails(v: Points) -> Vector:
    return v[1] + 1j * v[2]


@compiled
def _boost(q0: float, qx: float, qy: float, v0: float, vx: float, vy: float) -> tuple[float, ...]:
    """The hyperbolic rotation that takes (1, 0, 0) to q."""
    along = qx * vx + qy * vy
    shift = v0 + along / (1 + q0)
    return q0 * v0 + along, vx + qx * shift, vy + qy * shift


@compiled
def scaling(p: Points, z: Points, q: Points) -> None:
    """Fill in q."""
    for i in range(p.shape[1]):
        p0, px, py, z0, zx, zy = p[0, i], p[1, i], p[2, i], z[0, i], z[1, i], z[2, i]
        sp = 1 / np.sqrt(p0 * p0 - px * px - py * py)
        sz = 1 / np.sqrt(z0 * z0 - zx * zx - zy * zy)
        norm = 1 / np.sqrt(2 * (1 + (p0 * z0 + px * zx + py * zy) * sp * sz))
        q[0, i], q[3, i] = (p0 * sp + z0 * sz) * norm, sp / sz
        q[1, i], q[2, i] = (px * sp - zx * sz) * norm, (py * sp - zy * sz) * norm


@compiled
def reach(v: Points, dv: Points) -> float:
    """The step along `dv` that stops just short of the nearest cone's edge, at most 1."""
    worst = 0.98
    for i in range(v.shape[1]):
        v0, vx, vy = v[0, i], v[1, i], v[2, i]
        head, x, y = worst * v0 + dv[0, i], worst * vx + dv[1, i], worst * vy + dv[2, i]
        if head < 0 or head * head < x * x + y * y:  # few cones shorten the step so far
            unit = 1 / np.sqrt(v0 * v0 - vx * vx - vy * vy)
            head, x, y = _boost(v0 * unit, -vx * unit, -vy * unit, dv[0, i], dv[1, i], dv[2, i])
            worst = max(worst, (np.sqrt(x * x + y * y) - head) * unit)
    return 0.98 / worst


@compiled
def dual_step(q: Points, z: Points, heads: Vector, pulls: Vector, dp: Points, dz: Points) -> None:
    """Fill in the dual step that goes with `dp`: the target (heads, pulls), less z, less H dp."""
    for i in range(len(heads)):
        twice = 2 * (q[0, i] * dp[0, i] - q[1, i] * dp[1, i] - q[2, i] * dp[2, i])
        dz[0, i] = heads[i] - z[0, i] - q[3, i] * (twice * q[0, i] - dp[0, i])
        dz[1, i] = pulls[i].real - z[1, i] - q[3, i] * (dp[1, i] - twice * q[1, i])
        dz[2, i] = pulls[i].imag - z[2, i] - q[3, i] * (dp[2, i] - twice * q[2, i])


@compiled
def lift(
    q: Points,
    p: Points,
    z: Points,
    dp: Points,
    dz: Points,
    primal: float,
    dual: float,
    least: float,
    heads: Vector,
    pulls: Vector,
) -> None:
    """Fill in a dual target near z + dz, which leaves no cone a gap below `least` after steps of
    the lengths `primal` and `dual`.

    A cone has two gaps: the eigenvalues of the Jordan product of its scaled points.
    """
    for i in range(len(heads)):
        q0, qx, qy = q[0, i], q[1, i], q[2, i]
        p0, px, py, z0, zx, zy = p[0, i], p[1, i], p[2, i], z[0, i], z[1, i], z[2, i]
        d0, dx, dy, e0, ex, ey = dp[0, i], dp[1, i], dp[2, i], dz[0, i], dz[1, i], dz[2, i]
        l0, lx, ly = _boost(q0, -qx, -qy, p0, px, py)
        a0, ax, ay = _boost(q0, -qx, -qy, p0 + primal * d0, px + primal * dx, py + primal * dy)
        b0, bx, by = _boost(q0, qx, qy, z0 + dual * e0, zx + dual * ex, zy + dual * ey)
        lack, x, y = least - (a0 * b0 + ax * bx + ay * by), a0 * bx + b0 * ax, a0 * by + b0 * ay
        half = np.sqrt(x * x + y * y + 1e-300)
        upper, lower = max(lack - half, 0.0), max(lack + half, 0.0)
        c0, stretch = (upper + lower) / 2, (upper - lower) / (2 * half)
        cx, cy = stretch * x, stretch * y  # the wanted change in the product, to divide by l
        u0 = (l0 * c0 - lx * cx - ly * cy) / (l0 * l0 - lx * lx - ly * ly)
        t0, tx, ty = _boost(q0, -qx, -qy, u0, (cx - u0 * lx) / l0, (cy - u0 * ly) / l0)
        heads[i], pulls[i] = z0 + e0 + t0, complex(zx + ex + tx, zy + ey + ty)

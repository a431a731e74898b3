"""Compiled pieces of the interior-point method's Newton system.

The unknowns are the real and imaginary part of each weight in turn, and then t. The bounds s on
``δ|w|`` are eliminated. Only the upper triangle is formed: LAPACK sees it as the lower one, which
it factorises faster.
"""

import numpy as np

from .cones import Points, Vector, compiled, dot

Eliminated = tuple[Vector, Vector, float]


@compiled
def is_even_line(a: np.ndarray) -> bool:
    """Whether every column advances by a constant phase from sensor to sensor."""
    if len(a) < 3:
        return False
    turn = np.empty(a.shape[1], np.complex128)
    for m in range(a.shape[1]):
        if a[0, m] == 0 or not abs(abs(a[1, m] / a[0, m]) - 1) < 1e-12:
            return False
        turn[m] = a[1, m] / a[0, m]
    for n in range(2, len(a)):
        error = 0.0
        for m in range(a.shape[1]):
            miss = a[n, m] - a[n - 1, m] * turn[m]
            error += dot(miss, miss) / dot(a[0, m], a[0, m])
        if not error < 1e-22 * a.shape[1]:
            return False
    return True


@compiled
def sidelobe_factor(a: np.ndarray, q: Points, d: Vector, factor: np.ndarray) -> None:
    """Fill `factor` so that its product with its transpose is the sidelobes' block."""
    n_sensors, count = a.shape
    along, across = np.empty(count, np.complex128), np.empty(count, np.complex128)
    for m in range(count):
        size = np.sqrt(dot(q[1][m], q[1][m]))
        phase = q[1][m] * (1 / size) if size > 0 else 1.0 + 0j
        along[m], across[m] = phase * np.sqrt(d[m] * (1 + 2 * size**2)), 1j * phase * np.sqrt(d[m])
    for n in range(n_sensors):
        for m in range(count):
            u, v = a[n, m] * along[m], a[n, m] * across[m]
            factor[2 * n, m], factor[2 * n + 1, m] = u.real, u.imag
            factor[2 * n, count + m], factor[2 * n + 1, count + m] = v.real, v.imag


@compiled
def line_block(a: np.ndarray, q: Points, d: Vector, matrix: np.ndarray) -> None:
    """The sidelobes' block for an even line, a Toeplitz plus a Hankel matrix, in O(MN)."""
    n_sensors, count = a.shape
    weights = np.empty((3, count), np.complex128)
    for m in range(count):
        weights[0, m] = d[m] * (1 + dot(q[1][m], q[1][m])) * np.conj(a[0, m])
        weights[1, m], weights[2, m] = d[m] * q[1][m] ** 2 * a[0, m], d[m] * q[1][m] ** 2 * a[-1, m]
    toeplitz = np.dot(a, weights[0])
    hankel = np.concatenate((np.dot(a, weights[1]), np.dot(a, weights[2])[1:]))
    for i in range(n_sensors):
        even, odd, diagonal = matrix[2 * i, 2 * i :], matrix[2 * i + 1, 2 * i :], hankel[2 * i :]
        for k in range(n_sensors - i):
            t, h = toeplitz[k], diagonal[k]
            even[2 * k], even[2 * k + 1] = t.real + h.real, h.imag + t.imag
            odd[2 * k], odd[2 * k + 1] = h.imag - t.imag, t.real - h.real


@compiled
def complete(
    a0: Vector,
    a: np.ndarray,
    radius: Vector,
    q: Points,
    d: Vector,
    ridge: float,
    matrix: np.ndarray,
) -> Eliminated:
    """Add t, the sensors' cones and the gain to the sidelobes' block.

    A step in s is ``follow·dw`` plus a free part that costs ``1 / give``. What is left of the
    gain's cone after eliminating the free parts has the weight `kappa`.
    """
    n_sensors, count = a.shape
    pull, corner = np.empty(count, np.complex128), 0.0
    for m in range(count):
        pull[m] = -2 * d[m] * q[0][m] * q[1][m]
        corner += d[m] * (2 * q[0][m] ** 2 - 1)
    edge = np.dot(a, pull)
    give, follow = np.empty(n_sensors), np.empty(n_sensors, np.complex128)
    g, total = np.empty(2 * n_sensors), 1 / d[-1]
    for n in range(n_sensors):
        q0, q1, weight = q[0][count + n], q[1][count + n], d[count + n]
        stretch = 1 / (2 * q0**2 - 1)
        give[n], follow[n] = stretch / weight, 2 * q0 * radius[n] * stretch * q1
        total += give[n]
        g[2 * n], g[2 * n + 1] = (a0[n] - follow[n]).real, (a0[n] - follow[n]).imag
        block = weight * radius[n] ** 2 * stretch
        matrix[2 * n, 2 * n] += block * (1 + 2 * q1.imag**2)
        matrix[2 * n + 1, 2 * n + 1] += block * (1 + 2 * q1.real**2)
        matrix[2 * n, 2 * n + 1] -= block * 2 * q1.real * q1.imag
        matrix[2 * n, -1], matrix[2 * n + 1, -1] = edge[n].real, edge[n].imag
    kappa = 1 / total
    matrix[-1, -1] = corner * (1 + ridge)
    for i in range(2 * n_sensors):
        row, rest, scale = matrix[i, i:], g[i:], kappa * g[i]
        for k in range(len(rest)):
            row[k] += scale * rest[k]
        row[0] *= 1 + ridge
    return give, follow, kappa


@compiled
def _substitute(upper: np.ndarray, x: Vector) -> None:
    """Solve with a Cholesky factor, in place."""
    for i in range(len(x)):
        row, rest, value = upper[i, i + 1 :], x[i + 1 :], x[i] / upper[i, i]
        x[i] = value
        for k in range(len(rest)):
            rest[k] -= row[k] * value
    for i in range(len(x) - 1, -1, -1):
        row, rest, total = upper[i, i + 1 :], x[i + 1 :], 0.0
        for k in range(len(rest)):
            total += row[k] * rest[k]
        x[i] = (x[i] - total) / upper[i, i]


@compiled
def primal_step(
    a0: Vector, a: np.ndarray, radius: Vector, upper: np.ndarray, parts: Eliminated, target: Points
) -> tuple[Vector, Points]:
    """The Newton step in w, and in every cone, towards the dual point `target`."""
    (give, follow, kappa), (n_sensors, count) = parts, a.shape
    nu, offset, x = target[0][-1], 0.0, np.empty(2 * n_sensors + 1)
    force = target[0][count:-1] - (nu + 1)
    for n in range(n_sensors):
        offset += force[n] * give[n]
    aimless = not target[1][:count].any()  # as the predictor is, which saves a pass over a
    dw = np.zeros(n_sensors, np.complex128) if aimless else np.dot(a, target[1][:count])
    for n in range(n_sensors):
        b = dw[n] + radius[n] * target[1][count + n] + nu * a0[n] + follow[n] * force[n]
        b += kappa * offset * (a0[n] - follow[n])
        x[2 * n], x[2 * n + 1] = b.real, b.imag
    x[-1] = target[0][:count].sum() - 1
    _substitute(upper, x)
    tension = -kappa * offset
    for n in range(n_sensors):
        dw[n] = complex(x[2 * n], x[2 * n + 1])
        tension += kappa * dot(a0[n] - follow[n], dw[n])
    dp0, dp1 = np.zeros_like(target[0]), np.zeros_like(target[1])
    response = np.dot(np.conj(dw), a)
    for m in range(count):
        dp0[m], dp1[m] = x[-1], np.conj(response[m])
    for n in range(n_sensors):
        dp0[count + n] = (force[n] + tension) * give[n] + dot(follow[n], dw[n])
        dp1[count + n] = radius[n] * dw[n]
        dp0[-1] += dot(a0[n], dw[n]) - dp0[count + n]
    return dw, (dp0, dp1)

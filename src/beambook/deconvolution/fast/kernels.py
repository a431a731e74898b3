"""Compiled passes over an image. Each replaces several NumPy passes and their temporaries.

The steps work in place on flat arrays, and return their length over the new image's.
"""

import numpy as np

from ...model.compiled import compiler

# Sums may be reordered, which lets them vectorise. NaN and infinity keep their meaning.
_compiled = compiler("reassoc", "contract", "nsz")


@_compiled
def fold(image: np.ndarray, parts: np.ndarray) -> None:
    """Fill the parts of a real image that are even (0) or odd (1) along each axis."""
    rows, columns = image.shape
    for i in range(parts.shape[2]):
        for j in range(parts.shape[3]):
            m, n = np.uint64(rows - 1 - i), np.uint64(columns - 1 - j)  # no test for a sign
            # A middle line is its own mirror image, and counts once.
            share = (0.5 if 2 * i + 1 == rows else 1.0) * (0.5 if 2 * j + 1 == columns else 1.0)
            a, b = share * image[i, j], share * image[i, n]
            c, d = share * image[m, j], share * image[m, n]
            parts[0, 0, i, j], parts[0, 1, i, j] = (a + c) + (b + d), (a + c) - (b + d)
            parts[1, 0, i, j], parts[1, 1, i, j] = (a - c) + (b - d), (a - c) - (b - d)


@_compiled
def unfold(parts: np.ndarray, image: np.ndarray) -> None:
    """Fill `image` from its four parts: the adjoint of `fold`."""
    rows, columns = image.shape
    for i in range(parts.shape[2]):
        for row, sign in ((i, 1.0), (rows - 1 - i, -1.0)):
            line = image[row]
            a, b, c, d = parts[0, 0, i], parts[0, 1, i], parts[1, 0, i], parts[1, 1, i]
            for j in range(len(a)):
                line[j] = (a[j] + b[j]) + sign * (c[j] + d[j])
            for j in range(len(a)):
                line[np.uint64(columns - 1 - j)] = (a[j] - b[j]) + sign * (c[j] - d[j])


@_compiled
def _relative(moved: float, size: float) -> float:
    return np.sqrt(moved / size) if size != 0 else 1.0 * (moved > 0)


@_compiled
def projected_step(
    x: np.ndarray, y: np.ndarray, gradient: np.ndarray, step: float, momentum: float
) -> float:
    """Eqs. (7a) and (7c): step from `y`, clip at zero to get `x`, and overshoot to get `y`."""
    moved = size = 0.0
    for i in range(len(x)):
        new = max(y[i] - step * gradient[i], 0.0)
        change = new - x[i]
        x[i], y[i] = new, new + momentum * change
        moved += change * change
        size += new * new
    return _relative(moved, size)


@_compiled
def shrunk_step(
    x: np.ndarray, y: np.ndarray, gradient: np.ndarray, step: float, cut: float, momentum: float
) -> float:
    """As `projected_step`, for complex cells, whose modulus is shortened by `cut`."""
    moved = size = 0.0
    for i in range(len(x)):
        real, imag = y[i].real - step * gradient[i].real, y[i].imag - step * gradient[i].imag
        power = real * real + imag * imag
        if power <= cut * cut and x[i] == 0:  # most cells
            y[i] = 0
            continue
        kept = max(1 - cut / np.sqrt(power), 0.0)
        new = complex(kept * real, kept * imag)
        change = new - x[i]
        x[i], y[i] = new, new + momentum * change
        moved += change.real**2 + change.imag**2
        size += kept * kept * power
    return _relative(moved, size)


@_compiled
def folded_shrunk_step(
    x: np.ndarray,
    y: np.ndarray,
    parts: np.ndarray,
    occupied: np.ndarray,
    gradient: np.ndarray,
    step: float,
    cut: float,
    momentum: float,
) -> float:
    """`shrunk_step` on images, given a folded gradient. It keeps `parts` equal to `y`, folded.

    Both are indexed [real or imaginary, part, part, row, column]. Four mirrored cells that are
    not `occupied` and stay empty, as most do, cost only one vectorised test.
    """
    (rows, columns), g, pull = x.shape, gradient, np.empty(parts.shape[4])
    moved = size = 0.0
    for i in range(parts.shape[3]):
        a, b, c, d = g[0, 0, 0, i], g[0, 0, 1, i], g[0, 1, 0, i], g[0, 1, 1, i]
        p, q, r, s = g[1, 0, 0, i], g[1, 0, 1, i], g[1, 1, 0, i], g[1, 1, 1, i]
        for j in range(len(pull)):  # no cell's squared gradient exceeds this
            real = max(abs(a[j] + b[j]) + abs(c[j] + d[j]), abs(a[j] - b[j]) + abs(c[j] - d[j]))
            imag = max(abs(p[j] + q[j]) + abs(r[j] + s[j]), abs(p[j] - q[j]) + abs(r[j] - s[j]))
            pull[j] = (real * real + imag * imag) * step * step
        for j in range(len(pull)):
            if pull[j] <= cut * cut and not occupied[i, j]:
                continue
            occupied[i, j], ee, eo, oe, oo = False, 0j, 0j, 0j, 0j
            for down in range(1 + (2 * i + 1 < rows)):
                for right in range(1 + (2 * j + 1 < columns)):
                    m, n = rows - 1 - i if down else i, columns - 1 - j if right else j
                    v, u = 1.0 - 2 * down, 1.0 - 2 * right
                    real = y[m, n].real - step * (a[j] + u * b[j] + v * (c[j] + u * d[j]))
                    imag = y[m, n].imag - step * (p[j] + u * q[j] + v * (r[j] + u * s[j]))
                    power = real * real + imag * imag
                    kept = 1 - cut / np.sqrt(power) if power > cut * cut else 0.0
                    new = complex(kept * real, kept * imag)
                    change = new - x[m, n]
                    x[m, n], y[m, n] = new, (ahead := new + momentum * change)
                    occupied[i, j] |= new != 0 or ahead != 0
                    moved += change.real**2 + change.imag**2
                    size += kept * kept * power
                    ee, eo, oe, oo = ee + ahead, eo + u * ahead, oe + v * ahead, oo + u * v * ahead
            for k, part in enumerate((ee, eo, oe, oo)):
                parts[0, k // 2, k % 2, i, j], parts[1, k // 2, k % 2, i, j] = part.real, part.imag
    return _relative(moved, size)


@_compiled
def hold_at_bound(gradient: np.ndarray, x: np.ndarray) -> None:
    """Zero the gradient where a step against it would take an empty cell below zero."""
    for i in range(len(x)):
        gradient[i] = gradient[i] if x[i] > 0 else min(gradient[i], 0.0)


@_compiled
def divide_into(model: np.ndarray, power: np.ndarray) -> None:
    """Replace `model` by ``power / model``. The guard lies above the products' round-off."""
    for i in range(len(model)):
        model[i] = power[i] / max(model[i], 1e-13)


@_compiled
def multiplied_step(x: np.ndarray, factor: np.ndarray, weight: np.ndarray) -> float:
    """Multiply `x` by `factor` and `weight`. Cells are emptied before they turn subnormal."""
    moved = size = 0.0
    for i in range(len(x)):
        new = x[i] * factor[i] * weight[i]
        new = 0.0 if new < 1e-100 else new
        moved += (new - x[i]) ** 2
        size += new * new
        x[i] = new
    return _relative(moved, size)

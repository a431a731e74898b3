"""The compiled search of the filter-free route. Importing this module imports Numba."""

import numpy as np

from ...model.compiled import compiler

MEMORY = 6  # steps that L-BFGS remembers
WINDOW = 10  # iterations over which progress is judged
_compile = compiler("contract", "reassoc", "arcp")


@_compile
def mixture(gram: np.ndarray, n_targets: int) -> np.ndarray:
    """c = [1; -(G_JJ + I)⁻¹ G_JT 1], by elimination in place."""
    n = len(gram)
    c = np.ones(n, np.complex128)
    for i in range(n_targets, n):
        c[i] = 0.0
        for j in range(n_targets):
            c[i] -= gram[i, j]
        # The relative term keeps the pivots positive when very strong interferers coincide.
        gram[i, i] = gram[i, i].real * (1 + 1e-14) + 1
    for i in range(n_targets, n):
        gram[i, i] = 1 / max(gram[i, i].real, 1.0)
        for row in range(i + 1, n):
            factor = gram[row, i] * gram[i, i].real
            c[row] -= factor * c[i]
            for j in range(i + 1, n):
                gram[row, j] -= factor * gram[i, j]
    for i in range(n - 1, n_targets - 1, -1):
        for j in range(i + 1, n):
            c[i] -= gram[i, j] * c[j]
        c[i] *= gram[i, i].real
    return c


@_compile
def reduced_sinr(
    waveform: np.ndarray, transmit: np.ndarray, overlap: np.ndarray, n_targets: int
) -> tuple[float, np.ndarray]:
    """The SINR behind the best filter, and half its gradient. `overlap` is VᴴV."""
    codes = transmit.T @ waveform  # Z
    c = mixture((np.conj(codes) @ codes.T) * overlap, n_targets)
    pull = (np.outer(np.conj(c), c) * overlap) @ codes
    sinr = np.vdot(codes.ravel(), pull.ravel()).real
    for i in range(n_targets, len(c)):
        sinr += c[i].real ** 2 + c[i].imag ** 2
    return max(sinr, 1e-300), np.conj(transmit) @ pull


@_compile
def _slope(out: np.ndarray, x: np.ndarray, pull: np.ndarray, sinr: float) -> None:
    """The gradient of ln SINR with respect to the phases."""
    for i in range(len(x)):
        out[i] = 2 / sinr * (pull[i].imag * x[i].real - pull[i].real * x[i].imag)


@_compile
def _softness(out: np.ndarray, pull: np.ndarray) -> None:
    """A diagonal preconditioner: a phase is as stiff as the gradient's pull on its entry."""
    total = 1e-300
    for i in range(len(out)):
        out[i] = np.sqrt(pull[i].real ** 2 + pull[i].imag ** 2)
        total += out[i]
    mean = total / len(out)
    for i in range(len(out)):
        out[i] = mean / (out[i] + 0.2 * mean)


@_compile
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@_compile
def _add(out: np.ndarray, a: float, x: np.ndarray) -> None:
    for i in range(len(out)):
        out[i] += a * x[i]


@_compile
def _turn(out: np.ndarray, x: np.ndarray, step: float, direction: np.ndarray) -> None:
    """Turn each entry by about ``step * direction`` radians. Cayley's map needs no sine."""
    for i in range(len(x)):
        t = 0.5 * step * direction[i]
        shrink = 1 / (1 + t * t)
        out[i] = x[i] * complex((1 - t * t) * shrink, 2 * t * shrink)


@_compile
def _direction(
    slope: np.ndarray,
    softness: np.ndarray,
    moves: np.ndarray,
    changes: np.ndarray,
    curvature: np.ndarray,
    stored: int,
) -> np.ndarray:
    """The two loops of L-BFGS. Step k of the `stored` ones is in row ``k % MEMORY``."""
    direction, weight, oldest = slope.copy(), np.empty(MEMORY), max(stored - MEMORY, 0)
    for k in range(stored - 1, oldest - 1, -1):
        i = k % MEMORY
        weight[i] = _dot(moves[i], direction) / curvature[i]
        _add(direction, -weight[i], changes[i])
    last, size = (stored - 1) % MEMORY, 1e-300
    probe = changes[last] if stored else slope
    for i in range(len(slope)):
        size += softness[i] * probe[i] ** 2
    # With nothing stored, move by about a third of a radian.
    scale = curvature[last] / size if stored else 0.3 * np.sqrt(len(slope) / size)
    for i in range(len(slope)):
        direction[i] *= scale * softness[i]
    for k in range(oldest, stored):
        i = k % MEMORY
        _add(direction, weight[i] - _dot(changes[i], direction) / curvature[i], moves[i])
    return direction


@_compile
def climb(
    start: np.ndarray,
    transmit: np.ndarray,
    overlap: np.ndarray,
    n_targets: int,
    enough: float,
    tol: float,
    max_iter: int,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Raise ln SINR until it reaches `enough` or gains under `tol` in a window.

    Returns the waveform, ln SINR at the start and after each iteration, and whether it stopped
    by one of those rules.
    """
    x, trial, size = start.copy(), start.copy(), start.size
    sinr, pull = reduced_sinr(x, transmit, overlap, n_targets)
    levels = [np.log(sinr)]

    # Take the gradient's own phases while that gains much. Weak interference needs no more.
    while levels[-1] < enough and len(levels) <= max_iter:
        turned, wanted = trial.ravel(), pull.ravel()
        for i in range(size):
            length = np.sqrt(wanted[i].real ** 2 + wanted[i].imag ** 2)
            turned[i] = wanted[i] * (1 / length) if length > 1e-150 else 1.0
        new_sinr, new_pull = reduced_sinr(trial, transmit, overlap, n_targets)
        if not new_sinr > 1.02 * sinr:
            break
        x, trial, sinr, pull = trial, x, new_sinr, new_pull
        levels.append(np.log(sinr))

    slope, new_slope, softness = np.empty(size), np.empty(size), np.empty(size)
    moves, changes = np.empty((MEMORY, size)), np.empty((MEMORY, size))
    curvature, stored = np.empty(MEMORY), 0
    _slope(slope, x.ravel(), pull.ravel(), sinr)
    while levels[-1] < enough and (len(levels) <= WINDOW or levels[-1] - levels[-1 - WINDOW] > tol):
        if len(levels) > max_iter:
            return x, np.array(levels), False
        _softness(softness, pull.ravel())
        direction = _direction(slope, softness, moves, changes, curvature, stored)

        # Bisect for a step that meets the weak Wolfe conditions.
        rise, step, low, high = _dot(slope, direction), 1.0, 0.0, np.inf
        for _ in range(30):
            _turn(trial.ravel(), x.ravel(), step, direction)
            sinr, new_pull = reduced_sinr(trial, transmit, overlap, n_targets)
            _slope(new_slope, trial.ravel(), new_pull.ravel(), sinr)
            level, new_rise = np.log(sinr), _dot(new_slope, direction)
            if not level >= levels[-1] + 1e-4 * step * rise:
                high = step
            elif new_rise > 0.9 * rise and high == np.inf and step < 1e3:
                low = step
            else:
                break
            step = 3 * step if high == np.inf else 0.7 * low + 0.3 * high
        if not level > levels[-1]:
            if stored == 0:  # not even the gradient leads higher: round-off has the last word
                break
            stored = 0
            continue

        if new_rise < rise:
            row = stored % MEMORY
            for i in range(size):
                moves[row, i], changes[row, i] = step * direction[i], slope[i] - new_slope[i]
            curvature[row] = step * (rise - new_rise)
            stored += 1
        x, trial, slope, new_slope, pull = trial, x, new_slope, slope, new_pull
        levels.append(level)
    return x, np.array(levels), True

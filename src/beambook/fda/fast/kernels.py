"""The compiled search of the filter-free route. Importing this module imports Numba."""

# Plain loops and one kind of matrix product: an array expression adds seconds to the compilation.

import math

import numpy as np

from ...model.compiled import compiler
from ..problem import Problem

MEMORY = 6  # steps that L-BFGS remembers
WINDOW = 10  # iterations over which progress is judged
STRETCH = 10_000  # iterations in one compiled call
Arrays = tuple[np.ndarray, ...]
_compile = compiler("contract", "reassoc", "arcp")


@_compile
def mixture(c: np.ndarray, gram: np.ndarray, n_targets: int) -> None:
    """c = [1; -(G_JJ + I)⁻¹ G_JT 1], by elimination in place."""
    n = len(gram)
    for i in range(n_targets):
        c[i] = 1.0
    for i in range(n_targets, n):
        c[i] = 0.0
        for j in range(n_targets):
            c[i] -= gram[i, j]
        # The relative term keeps the pivots positive when very strong interferers coincide.
        gram[i, i] = gram[i, i].real * (1 + 1e-14) + 1
    for i in range(n_targets, n):
        gram[i, i] = 1 / gram[i, i].real if gram[i, i].real > 1 else 1.0
        for row in range(i + 1, n):
            factor = gram[row, i] * gram[i, i].real
            c[row] -= factor * c[i]
            for j in range(i + 1, n):
                gram[row, j] -= factor * gram[i, j]
    for i in range(n - 1, n_targets - 1, -1):
        for j in range(i + 1, n):
            c[i] -= gram[i, j] * c[j]
        c[i] *= gram[i, i].real


@_compile
def reduced_sinr(pull: np.ndarray, waveform: np.ndarray, scene: Arrays, n_targets: int) -> float:
    """The SINR behind the best filter. Half its gradient goes to `pull`."""
    u_transposed, u_conjugate, overlap, codes, adjoint, mixed, gram, c = scene  # overlap is VᴴV
    sources, snapshots = range(len(c)), range(len(adjoint))
    np.dot(u_transposed, waveform, codes)  # Z
    for i in sources:
        for k in snapshots:
            adjoint[k, i] = codes[i, k].conjugate()
    np.dot(codes, adjoint, gram)
    for i in sources:
        for j in sources:
            gram[i, j] = gram[i, j].conjugate() * overlap[i, j]  # G
    mixture(c, gram, n_targets)
    for i in sources:
        for j in sources:
            gram[i, j] = c[i].conjugate() * c[j] * overlap[i, j]
    np.dot(gram, codes, mixed)
    np.dot(u_conjugate, mixed, pull)  # AᴴAX
    sinr = 0.0
    for i in sources:
        sinr += c[i].real ** 2 + c[i].imag ** 2 if i >= n_targets else 0.0
        for k in snapshots:
            sinr += (codes[i, k].conjugate() * mixed[i, k]).real
    return sinr if sinr > 1e-300 else 1e-300


def workspace(problem: Problem) -> Arrays:
    """The `scene` of `reduced_sinr`: its three matrices, and room for its steps."""
    u, v, k = problem.transmit, problem.receive, problem.n_snapshots
    s = u.shape[1]
    room = (np.empty(shape, complex) for shape in ((s, k), (k, s), (s, k), (s, s), s))
    return *map(np.ascontiguousarray, (u.T, u.conj(), v.conj().T @ v)), *room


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
        out[i] = math.sqrt(pull[i].real ** 2 + pull[i].imag ** 2)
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
    out: np.ndarray, slope: np.ndarray, softness: np.ndarray, memory: Arrays, stored: int
) -> None:
    """The two loops of L-BFGS. Step k of the `stored` ones is in row ``k % MEMORY``."""
    moves, changes, curvature, weight = memory
    oldest = stored - MEMORY if stored > MEMORY else 0
    for i in range(len(slope)):
        out[i] = slope[i]
    for k in range(stored - 1, oldest - 1, -1):
        i = k % MEMORY
        weight[i] = _dot(moves[i], out) / curvature[i]
        _add(out, -weight[i], changes[i])
    last, size = (stored - 1) % MEMORY, 1e-300
    probe = changes[last] if stored else slope
    for i in range(len(slope)):
        size += softness[i] * probe[i] ** 2
    # With nothing stored, move by about a third of a radian.
    scale = curvature[last] / size if stored else 0.3 * math.sqrt(len(slope) / size)
    for i in range(len(slope)):
        out[i] *= scale * softness[i]
    for k in range(oldest, stored):
        i = k % MEMORY
        _add(out, weight[i] - _dot(changes[i], out) / curvature[i], moves[i])


@_compile
def _ascend(
    levels: np.ndarray,
    grids: np.ndarray,
    flat: np.ndarray,
    room: np.ndarray,
    memory: Arrays,
    scene: Arrays,
    n_targets: int,
    enough: float,
    tol: float,
) -> tuple[np.int64, np.int64, bool]:
    """Fill `levels`. Returns the iterations, the waveform's row and whether a rule stopped it.

    `grids` and `flat` are two views of the waveform and a trial (rows 0 and 1), and their pulls.
    """
    slope, new_slope, softness, direction = room[0], room[1], room[2], room[3]
    moves, changes, curvature, _ = memory
    now, done, stored, size = np.int64(0), np.int64(0), np.int64(0), len(slope)
    sinr = reduced_sinr(grids[2], grids[0], scene, n_targets)
    levels[0] = math.log(sinr)

    # Take the gradient's own phases while that gains much. Weak interference needs no more.
    while levels[done] < enough and done + 1 < len(levels):
        for i in range(size):
            wanted = flat[2 + now, i]
            length = math.sqrt(wanted.real**2 + wanted.imag**2)
            flat[1 - now, i] = wanted * (1 / length) if length > 1e-150 else 1.0
        new_sinr = reduced_sinr(grids[3 - now], grids[1 - now], scene, n_targets)
        if not new_sinr > 1.02 * sinr:
            break
        now, done, sinr = 1 - now, done + 1, new_sinr
        levels[done] = math.log(sinr)

    _slope(slope, flat[now], flat[2 + now], sinr)
    while levels[done] < enough and (done < WINDOW or levels[done] - levels[done - WINDOW] > tol):
        if done + 1 == len(levels):
            return done, now, False
        _softness(softness, flat[2 + now])
        _direction(direction, slope, softness, memory, stored)

        # Bisect for a step that meets the weak Wolfe conditions.
        rise, step, low, high = _dot(slope, direction), 1.0, 0.0, np.inf
        for _ in range(30):
            _turn(flat[1 - now], flat[now], step, direction)
            sinr = reduced_sinr(grids[3 - now], grids[1 - now], scene, n_targets)
            _slope(new_slope, flat[1 - now], flat[3 - now], sinr)
            level, new_rise = math.log(sinr), _dot(new_slope, direction)
            if not level >= levels[done] + 1e-4 * step * rise:
                high = step
            elif new_rise > 0.9 * rise and high == np.inf and step < 1e3:
                low = step
            else:
                break
            step = 3 * step if high == np.inf else 0.7 * low + 0.3 * high
        if not level > levels[done]:
            if stored == 0:  # not even the gradient leads higher: round-off has the last word
                break
            stored = np.int64(0)
            continue

        if new_rise < rise:
            row = stored % MEMORY
            for i in range(size):
                moves[row, i], changes[row, i] = step * direction[i], slope[i] - new_slope[i]
            curvature[row] = step * (rise - new_rise)
            stored += 1
        now, done, slope, new_slope = 1 - now, done + 1, new_slope, slope
        levels[done] = level
    return done, now, True


def climb(
    start: np.ndarray, scene: Arrays, n_targets: int, enough: float, tol: float, max_iter: int
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Raise ln SINR until it reaches `enough` or gains under `tol` in a window.

    Returns the waveform, ln SINR at the start and after each iteration, and whether it stopped
    by one of those rules.
    """
    grids, room = np.empty((4, *start.shape), complex), np.empty((4, start.size))
    memory = *np.empty((2, MEMORY, start.size)), np.empty(MEMORY), np.empty(MEMORY)
    arrays = grids, grids.reshape(4, -1), room, memory, scene
    parts, converged = list[np.ndarray](), False
    while max_iter and not converged:
        grids[0], levels = start, np.empty(min(max_iter, STRETCH) + 1)
        done, now, converged = _ascend(levels, *arrays, n_targets, enough, tol)
        parts.append(levels[bool(parts) : done + 1].copy())
        start, max_iter = grids[now].copy(), max_iter - int(done)
    return start, np.concatenate(parts), converged

"""The peaks of a map, refined between the grid's points, and the power of the sources there."""

from collections.abc import Callable

import numpy as np

from .grids import Grid

Height = Callable[[np.ndarray], np.ndarray]
_SAME_PEAK = 0.15  # rms phase in radians: a twelfth of the way to the first null
_MOST_POINTS = 2000  # of a sparse map, the strongest, that are gathered into sources
_MOST_VALUES = 2**21


def climb(
    height: Height, grid: Grid, places: np.ndarray, rounds: range = range(5)
) -> tuple[np.ndarray, np.ndarray]:
    """Move each place to the top of its peak: in five rounds, to a hundredth of the grid's step."""
    each = np.arange(places.shape[1])
    for count in rounds:
        near = grid.around(places, 0.4**count)
        level = height(near.reshape(len(near), -1)).reshape(near.shape[1:])
        best = level.argmax(axis=1)
        places = near[:, each, best]
    return places, level[each, best]


def _distinct(features: np.ndarray, heights: np.ndarray, least: float) -> list[int]:
    kept: list[int] = []
    for peak in np.argsort(-heights, kind="stable"):
        if (np.linalg.norm(features[kept] - features[peak], axis=1) > least).all():
            kept.append(peak)
    return kept


def highest(
    height: Height, grid: Grid, power: np.ndarray, count: int, top_hz: float
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` highest peaks and some rivals, each on a top of its own, and their heights.

    Rivals that are too low to win, and too blunt to hide a higher top, are climbed only roughly.
    """
    starts = grid.peaks(power.reshape(grid.map_shape))[:, : 3 * count + 3]
    near = grid.around(starts, 1.0)
    level = height(near.reshape(len(near), -1)).reshape(near.shape[1:])
    places, heights = near[:, np.arange(len(level)), level.argmax(axis=1)], level.max(axis=1)
    leaders = _distinct(grid.features(places, top_hz), heights, 1.0)
    hopeful = np.median(level, axis=1) < 0.5 * heights
    hopeful |= heights >= (0.7 * heights[leaders[count - 1]] if len(leaders) >= count else -np.inf)
    hopeful[leaders[0]] = True
    places[:, hopeful], heights[hopeful] = climb(height, grid, places[:, hopeful], range(1, 5))
    kept = _distinct(grid.features(places, top_hz), heights, _SAME_PEAK)
    return places[:, kept], heights[kept]


def _width(grid: Grid, top_hz: float) -> float:
    """The scatter in rms phase, in radians, of the cells that belong to one source."""
    return max(0.25, 0.75 * grid.steps(top_hz).max())


def density(grid: Grid, sparse: Grid, weights: np.ndarray, top_hz: float) -> np.ndarray:
    """The `weights` of the cells of `sparse`, smoothed as :func:`clusters` sees them, on `grid`."""
    from scipy.spatial.distance import cdist

    cells, width = np.flatnonzero(weights), _width(sparse, top_hz)
    features, parts = grid.features(sparse.cells[:, cells], top_hz), []
    count = 1 + grid.cells.shape[1] * (len(cells) + len(grid.sensors)) // _MOST_VALUES
    for part in np.array_split(grid.cells, count, axis=1):
        squares = cdist(grid.features(part, top_hz), features, "sqeuclidean") / width**2
        parts.append(np.exp(-np.minimum(squares, 100) / 2) @ weights[cells])
    return np.concatenate(parts)


def clusters(
    grid: Grid, weights: np.ndarray, count: int, top_hz: float
) -> list[tuple[int, np.ndarray]]:
    """Gather the cells that have `weights` into groups: the densest cell, and all the members."""
    from scipy.spatial.distance import cdist

    cells = np.argsort(-weights, kind="stable")[: min(_MOST_POINTS, np.count_nonzero(weights))]
    features = grid.features(grid.cells[:, cells], top_hz)
    apart = cdist(features, features) / _width(grid, top_hz)
    kernel, left = np.exp(-(apart**2) / 2), weights[cells].astype(float)
    groups: list[tuple[int, np.ndarray]] = []
    while left.any() and len(groups) < count:
        centre = np.argmax(kernel @ left * (left > 0))
        members = (apart[centre] < 2.2) & (left > 0)
        groups.append((cells[centre], cells[members]))
        left[members] = 0
    return sorted(groups, key=lambda group: -weights[group[1]].sum())


def together(
    grid: Grid, frequencies: np.ndarray, covariances: np.ndarray, places: np.ndarray
) -> np.ndarray:
    """Move the sources off the grid, so that together they explain the most, coherent or not."""
    from scipy.optimize import least_squares

    values, vectors = (each[..., -places.shape[1] :] for each in np.linalg.eigh(covariances))
    signals = vectors * np.sqrt(np.maximum(values, 0) / values[:, -1].sum())[:, None]
    cell = np.array([np.diff(axis).max(initial=0) for axis in grid.axes])
    reach = cell * np.clip(0.5 / (grid.steps(frequencies[-1]) + 1e-9), 2, 10)
    moves = np.diag(reach)[:, cell > 0]

    def moved(offsets: np.ndarray) -> np.ndarray:
        return places + moves @ offsets.reshape(-1, places.shape[1])

    def unexplained(offsets: np.ndarray) -> np.ndarray:
        basis = np.linalg.qr(grid.steering(moved(offsets), frequencies))[0]
        return (signals - basis @ (basis.conj().swapaxes(1, 2) @ signals)).ravel().view(float)

    offsets = np.zeros(moves.shape[1] * places.shape[1])
    if len(offsets):
        limits = {"bounds": (-1, 1), "xtol": 1e-3, "ftol": 1e-6, "max_nfev": 12}
        offsets = least_squares(unexplained, offsets, method="dogbox", **limits).x
    return grid.around(moved(offsets), 0.0)[:, :, 0]  # which keeps them within the grid


def source_powers(steering: np.ndarray, covariances: np.ndarray, coherent: bool) -> np.ndarray:
    """The mean square (n_bins, n_sources) of sources with these responses, less the noise.

    Independent sources are fitted to the covariances off the diagonal, where noise is absent.
    Coherent ones are separated by least squares, and what is left over gives the noise.
    """
    from scipy.optimize import nnls

    n_sensors, count = steering.shape[1:]
    adjoint, diagonals = steering.conj().swapaxes(1, 2), np.einsum("fii->fi", covariances).real
    gram, seen = adjoint @ steering, adjoint @ covariances @ steering
    if coherent and count < n_sensors:
        inverse = np.linalg.inv(gram + 1e-3 * gram * np.eye(count))
        explained = np.einsum("fij,fji->f", inverse, seen).real
        noise = (diagonals.sum(axis=1) - explained)[:, None, None] / (n_sensors - count)
        return np.einsum("fii->fi", inverse @ (seen - noise * gram) @ inverse).real
    squares = np.abs(steering) ** 2
    normal = np.abs(gram) ** 2 - squares.swapaxes(1, 2) @ squares
    beams = np.einsum("fii->fi", seen).real - np.einsum("fi,fis->fs", diagonals, squares)
    normal += 1e-9 * normal * np.eye(count)
    powers = np.linalg.solve(normal, beams[..., None])[..., 0]
    for index in np.flatnonzero((powers < 0).any(axis=1)) if count > 1 else ():
        lower, unit = np.linalg.cholesky(normal[index]), np.abs(beams[index]).max()
        powers[index] = unit * nnls(lower.T, np.linalg.solve(lower, beams[index] / unit))[0]
    return powers

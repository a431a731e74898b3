"""The peaks of a map, refined between the grid's points, and the power of the sources there."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .grids import Grid

Height = Callable[[np.ndarray], np.ndarray]
_SAME_PEAK = 0.15  # rms phase in radians: a twelfth of the way to the first null
_MOST_POINTS = 2000  # of a sparse map, the strongest, that are gathered into sources
_MOST_VALUES = 2**21


def climb(
    height: Height, grid: Grid, places: np.ndarray, rounds: int = 5
) -> tuple[np.ndarray, np.ndarray]:
    """Move each place to the top of its peak: in five rounds, to a hundredth of the grid's step."""
    each = np.arange(places.shape[1])
    for reach in 0.4 ** np.arange(rounds):
        near = grid.around(places, reach)
        level = height(near.reshape(len(near), -1)).reshape(near.shape[1:])
        best = level.argmax(axis=1)
        places = near[:, each, best]
    return places, level[each, best]


def highest(
    height: Height, grid: Grid, power: np.ndarray, count: int, top_hz: float, rounds: int = 5
) -> tuple[np.ndarray, np.ndarray]:
    """Up to `count` peaks with their heights, highest first, and each on a top of its own."""
    starts = grid.peaks(power.reshape(grid.map_shape))[:, :count]
    places, heights = climb(height, grid, starts, rounds)
    features = grid.features(places, top_hz)
    kept: list[int] = []
    for peak in np.argsort(-heights, kind="stable"):
        if (np.linalg.norm(features[kept] - features[peak], axis=1) > _SAME_PEAK).all():
            kept.append(peak)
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


def _added_power(
    grid: Grid, frequencies: np.ndarray, covariances: np.ndarray, basis: np.ndarray, at: np.ndarray
) -> np.ndarray:
    """The power that a wave from each place explains, beyond those that span `basis`."""
    parts = []
    for part in np.array_split(at, 1 + at.size * covariances[:, 0].size // _MOST_VALUES, axis=1):
        a = grid.steering(part, frequencies, np.complex64)
        rest = a - basis @ (basis.conj().swapaxes(1, 2) @ a)
        length = np.sum(np.abs(rest) ** 2 + 1e-6 * np.abs(a) ** 2, axis=1)
        parts.append(np.sum(np.sum(rest.conj() * (covariances @ rest), axis=1).real / length, 0))
    return np.concatenate(parts)


def together(
    grid: Grid, frequencies: np.ndarray, covariances: np.ndarray, places: np.ndarray
) -> np.ndarray:
    """Move each source in turn, so that all together explain the most power, coherent or not."""
    places = places.copy()
    for _ in range(3 if places.shape[1] > 1 else 1):
        for source in range(places.shape[1]):
            others = grid.steering(np.delete(places, source, axis=1), frequencies)
            height = partial(_added_power, grid, frequencies, covariances, np.linalg.qr(others)[0])
            places[:, [source]] = climb(height, grid, places[:, [source]], 4)[0]
    return places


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

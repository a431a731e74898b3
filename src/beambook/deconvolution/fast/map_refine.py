"""Sources moved off the grid, to where their waves best explain the signals."""

from collections.abc import Callable

import numpy as np

from .map_amplitudes import signal_part, source_levels


def refine(
    covariances: np.ndarray,
    steer: Callable[[np.ndarray], np.ndarray],
    points: np.ndarray,
    reach: np.ndarray,
    *,
    floor_db: float = -20.0,
) -> tuple[np.ndarray, np.ndarray]:
    """Move all the sources together by Gauss-Newton steps, and fit their powers in each bin.

    The sources may be coherent. Pass every peak of the map that matters, not only those wanted:
    a source that is left out pulls at the others. Nothing is checked.

    Parameters
    ----------
    covariances : (n_bins, n_sensors, n_sensors) complex array
    steer : function
        From coordinates (n_axes, n) to steering vectors (n_bins, n_sensors, n).
    points : (n_axes, n_sources) array
        The start, in any coordinates. Fewer sources than sensors.
    reach : (n_axes,) array
        How far each coordinate may move, such as a cell or two. Zero holds it.

    Returns
    -------
    points : (n_axes, n_sources) array
    power : (n_bins, n_sources) array
        In the units of `source_map`'s.
    """
    parts = [signal_part(matrix, 10 ** (floor_db / 10)) for matrix in covariances]
    rank = max(part.shape[1] for part in parts)
    signals = np.array([np.pad(part, ((0, 0), (0, rank - part.shape[1]))) for part in parts])
    moves = np.diag(reach)[np.asarray(reach) > 0][:, :, None]  # one for each free axis
    n_sources = points.shape[1]

    def fit(offsets: np.ndarray) -> tuple[np.ndarray, ...]:
        where = points + np.sum(moves * offsets[:, None], axis=0)
        waves = steer(where)
        inverse = np.linalg.pinv(waves, rcond=1e-6)
        x = inverse @ signals
        return where, waves, inverse, x, signals - waves @ x

    offsets, damping = np.zeros((len(moves), n_sources)), 1e-3
    where, waves, inverse, x, left = fit(offsets)
    for _ in range(20 if len(moves) and x.any() else 0):
        slopes = np.concatenate([(steer(where + 1e-5 * m) - waves) / 1e-5 for m in moves], axis=2)
        slopes -= waves @ (inverse @ slopes)  # the amplitudes absorb the rest
        rows = np.tile(x, (1, len(moves), 1))
        adjoint = slopes.conj().swapaxes(1, 2)
        curvature = np.sum((adjoint @ slopes) * (rows.conj() @ rows.swapaxes(1, 2)), axis=0).real
        descent = np.sum((adjoint @ left) * rows.conj(), axis=(0, 2)).real
        damped = curvature + damping * np.diag(curvature.diagonal())
        step = np.linalg.lstsq(damped, descent, rcond=1e-12)[0].reshape(offsets.shape)
        moved = np.clip(offsets + step, -1, 1)
        if np.abs(moved - offsets).max() < 1e-3:
            break
        trial = fit(moved)
        if np.linalg.norm(trial[-1]) < np.linalg.norm(left):
            offsets, damping, (where, waves, inverse, x, left) = moved, damping / 10, trial
        else:
            damping = max(10 * damping, 0.1)

    power = np.zeros((len(signals), n_sources))
    for k in np.flatnonzero(x.any(axis=(1, 2))):
        norms = np.linalg.norm(waves[k], axis=0)
        sizes = np.linalg.norm(waves[k].conj().T @ signals[k], axis=1) / norms
        sizes = np.minimum(np.linalg.norm(x[k], axis=1) * norms, 3 * sizes)
        power[k] = source_levels(waves[k] / norms, signals[k], sizes) / norms**2
    return where, power

"""A checked selection problem, and the Capon weights of a subset."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from ..model import checks

# The paper's settings, for noise of power 1 and steering entries of modulus 1.
RHO = 1e3
TOL = 1e-12
MAX_ITER = 1000
ACTIVE = 0.1  # α of Remark 3

# From a penalty for each sensor to the weights, and how many of them survived a threshold.
Solver = Callable[[np.ndarray], tuple[np.ndarray, int]]

_WELL_CONDITIONED = 1e-10  # least eigenvalue, at unit diagonal, for which we trust an inverse


class Problem(NamedTuple):
    """The allowed sensors, each scaled to unit power, which changes no subset's gain."""

    matrix: np.ndarray  # the covariance, with a unit diagonal
    vector: np.ndarray  # the steering vector
    scale: np.ndarray  # what each sensor's output was multiplied by
    floor: float  # a variance at or below this is round-off
    regular: bool  # whether the whole matrix can be inverted


def active(weights: np.ndarray) -> np.ndarray:
    """Remark 3: which sensors count as in use."""
    return np.abs(weights) > ACTIVE * np.abs(weights).max()


def _is_single(given: ArrayLike) -> bool:
    return getattr(given, "dtype", None) in (np.float32, np.complex64)


def noise_estimate(eigenvalues: np.ndarray, given: ArrayLike) -> float:
    """The lower median of the ascending eigenvalues that are not round-off in `given`'s type."""
    round_off = 6e-8 if _is_single(given) else 1e-14 * len(eigenvalues)
    kept = eigenvalues[eigenvalues > round_off * eigenvalues[-1]]
    if not kept.size:
        raise ValueError("covariance is all zeros; expected the power that the sensors received.")
    return float(kept[(len(kept) - 1) // 2])


def sensor_list(name: str, value: ArrayLike, n_sensors: int) -> np.ndarray:
    """Return sensor indices, checked to be whole numbers in range."""
    if isinstance(value, set | frozenset):
        value = sorted(value)
    indices = checks.finite_array(name, value, float)
    if indices.size and np.asarray(value).dtype.kind not in "iu":
        raise ValueError(
            f"{name} holds {np.asarray(value).dtype} values; expected whole sensor numbers. "
            "For a boolean mask, pass np.flatnonzero(mask)."
        )
    outside = indices[(indices < 0) | (indices >= n_sensors)]
    if outside.size:
        raise ValueError(
            f"{name} holds {outside[0]:.0f}; expected sensor numbers from 0 to {n_sensors - 1}."
        )
    return indices.astype(np.int64)


def prepare(
    covariance: np.ndarray, steering: np.ndarray, allowed: np.ndarray, count: int, given: ArrayLike
) -> Problem:
    """Check that subsets of `count` of the `allowed` sensors can be regular, and scale them.

    `given` is the covariance as the user passed it. Its type tells how large round-off is.
    """
    if len(allowed) < len(steering):
        covariance, steering = covariance[np.ix_(allowed, allowed)], steering[allowed]
        if not steering.any():
            raise ValueError("steering is zero on every sensor in use; expected some response.")
    size = len(steering)
    single = _is_single(given)
    kind, floor = (np.complex64, 1.2e-7 * size) if single else (np.complex128, 1e-15 * size)

    power = covariance.diagonal().real
    silence = 1e-15 * power.max()
    if power.min() <= silence:
        checks.covariance_spectrum(covariance.astype(kind), regular=False)
        dead = allowed[power <= silence].tolist()
        raise ValueError(
            f"Channel(s) {dead} (counting from 0) are dead: the covariance has no power there; "
            f"expected live sensors. Leave them out, as in select_sensors(..., forbid={dead})."
        )
    scale = power**-0.5
    matrix = covariance * (scale[:, None] * scale)

    # A Cholesky factor of the shifted matrix proves it regular, at a tenth of an eigh's cost.
    shifted = matrix.copy()
    shifted.flat[:: size + 1] = 1 - max(floor, _WELL_CONDITIONED)
    regular = lapack.zpotrf(shifted.T, overwrite_a=True, clean=False)[1] == 0
    if not regular:
        checks.covariance_spectrum(covariance.astype(kind), regular=False)
        rank = np.count_nonzero(np.linalg.eigvalsh(matrix) > floor)
        if rank < count:
            raise ValueError(
                f"covariance has rank {rank} of {size}, so every subset of {count} sensors is "
                f"singular; expected a rank of at least {count}. Choose fewer sensors, use more "
                "snapshots, or add diagonal loading, as in sample_covariance(snapshots, "
                "loading=...)."
            )
    return Problem(matrix, steering * scale, scale, floor, regular)


def singular_error(what: str) -> ValueError:
    return ValueError(
        f"the covariance of {what} is singular; expected sensors that do not copy one another. "
        "Leave out repeated channels, or add diagonal loading, as in "
        "sample_covariance(snapshots, loading=...)."
    )


def solve_subsets(problem: Problem, subsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """``R⁻¹a`` and the gain ``aᴴR⁻¹a`` on each row of `subsets`. A singular one has gain -1."""
    blocks = problem.matrix[subsets[:, :, None], subsets[:, None, :]]
    vectors = problem.vector[subsets]
    singular = np.zeros(len(subsets), bool)
    if not problem.regular:
        singular = np.linalg.eigvalsh(blocks)[:, 0] <= problem.floor
        blocks[singular] = np.eye(subsets.shape[1])
    solved = np.linalg.solve(blocks, vectors[..., None])[..., 0]
    return solved, np.where(singular, -1.0, np.vecdot(vectors, solved).real)


def reduced_capon(problem: Problem, subset: np.ndarray) -> tuple[np.ndarray, float]:
    """Remark 4: the Capon weights of the chosen sensors alone, and their gain."""
    block, vector = problem.matrix[subset[:, None], subset], problem.vector[subset]
    _, solved, failed = lapack.zposv(block, vector)
    if failed or (not problem.regular and np.linalg.eigvalsh(block)[0] <= problem.floor):
        raise singular_error("the chosen sensors")
    gain = float(np.vdot(vector, solved).real)
    if gain <= 0:
        raise ValueError("steering is zero on all the chosen sensors; expected some response.")
    return solved * (problem.scale[subset] / gain), gain


def subset_weights(covariance: ArrayLike, steering: ArrayLike, indices: ArrayLike) -> np.ndarray:
    """Capon weights that use only the given sensors, with zeros elsewhere.

    This is the last step of every selection method, and the way to score a fixed layout.

    Parameters
    ----------
    covariance : (n_sensors, n_sensors) complex array
        Hermitian. Only the subsets' covariances need be regular.
    steering : (n_sensors,) complex array
    indices : (count,) or (n_subsets, count) integer array
        Distinct sensor numbers, counting from 0. A matrix holds one subset per row.

    Returns
    -------
    (n_sensors,) or (n_sensors, n_subsets) complex array
        Each column has the response ``wᴴa = 1``.

    Examples
    --------
    >>> bb.subset_weights(np.diag([1.0, 2.0, 3.0]), [1, 1, 1], [0, 2]).real
    array([0.75, 0.  , 0.25])
    """
    matrix = checks.hermitian(covariance)
    a = checks.steering_array("steering", steering, len(matrix))
    given = sensor_list("indices", indices, len(a))
    if given.ndim not in (1, 2) or given.size == 0:
        raise ValueError(
            f"indices has shape {given.shape}; expected (count,) or (n_subsets, count)."
        )
    subsets = np.atleast_2d(given)
    if not np.diff(np.sort(subsets, axis=1), axis=1).all():
        raise ValueError("indices names a sensor twice in one subset; expected distinct sensors.")
    in_use = np.bincount(subsets.ravel(), minlength=len(a)) > 0
    problem = prepare(matrix, a, np.flatnonzero(in_use), subsets.shape[1], covariance)
    local = (np.cumsum(in_use) - 1)[subsets]
    solved, gains = solve_subsets(problem, local)
    if gains.min() <= 0:
        worst = f"sensors {subsets[gains.argmin()].tolist()}"
        if gains.min() < 0:
            raise singular_error(worst)
        raise ValueError(f"steering is zero on {worst}; expected some response.")
    weights = np.zeros((len(subsets), len(a)), complex)
    np.put_along_axis(weights, subsets, solved * problem.scale[local] / gains[:, None], axis=1)
    return weights[0] if given.ndim == 1 else weights.T

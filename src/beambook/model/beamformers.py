"""The sample covariance and the two classical beamformers."""

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .result import warn


def sample_covariance(snapshots: ArrayLike, *, loading: float = 0.0) -> np.ndarray:
    """The mean of ``x xᴴ`` over the snapshots, plus ``loading`` times the identity.

    Parameters
    ----------
    snapshots : (n_sensors, n_snapshots) complex array
        No mean is removed.
    loading : float
        Power added to each diagonal entry, in the covariance's own units. The noise power is
        a usual choice. It cannot mend a dead channel, so one draws a warning.

    Examples
    --------
    >>> bb.sample_covariance([[1, 1], [1, -1]], loading=0.5).real
    array([[1.5, 0. ],
           [0. , 1.5]])
    """
    x = checks.sensor_array("snapshots", snapshots, None, 2)
    loading = checks.positive("loading", loading, or_zero=True)
    if len(x) > 10_000:
        raise ValueError(
            f"snapshots has shape {x.shape}; expected (n_sensors, n_snapshots) with at most "
            "10,000 sensors. Transpose it if its rows are time samples."
        )
    covariance = x @ x.conj().T / x.shape[1]
    if loading and x.any() and (dead := checks.dead_among(covariance.diagonal().real)).any():
        warn(checks.dead_channels(dead, "are dead, which loading hides but does not mend"))
    return (covariance + covariance.conj().T) / 2 + loading * np.eye(len(x))


def delay_and_sum_weights(steering: ArrayLike) -> np.ndarray:
    """The weights ``a / ‖a‖²``, which add the look direction in phase with gain 1.

    Parameters
    ----------
    steering : (n_sensors,) or (n_sensors, n_directions) complex array
        A matrix gives one column of weights per direction.

    Examples
    --------
    >>> bb.delay_and_sum_weights([1, 1, 1, 1]).real
    array([0.25, 0.25, 0.25, 0.25])
    """
    a = checks.steering_array("steering", steering, None, (1, 2))
    return a / np.sum(np.abs(a) ** 2, axis=0)


def capon_weights(covariance: ArrayLike, steering: ArrayLike) -> np.ndarray:
    """The weights ``R⁻¹a / (aᴴR⁻¹a)``: least output power at gain 1 :cite:p:`capon1969`.

    Parameters
    ----------
    covariance : (n_sensors, n_sensors) complex array
        Hermitian and positive definite.
    steering : (n_sensors,) or (n_sensors, n_directions) complex array
        A matrix gives one column of weights per direction.

    Raises
    ------
    ValueError
        If the covariance is singular. The message gives its rank and any dead channels.
        A dead channel that diagonal loading hides draws a warning.

    Examples
    --------
    >>> bb.capon_weights(np.diag([1.0, 3.0]), [1, 1]).real
    array([0.75, 0.25])
    """
    _, values, vectors = checks.covariance_spectrum(covariance)
    a = checks.steering_array("steering", steering, len(values), (1, 2))
    solved = (vectors * (values[-1] / values)) @ (vectors.conj().T @ a)
    return solved / np.sum(a.conj() * solved, axis=0).real

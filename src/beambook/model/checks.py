"""Input checks. Each error says what was received, what was expected and what to try."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .result import warn

Seed = int | np.random.Generator | None
_SINGLE, _DOUBLE = 1.2e-7, 2.3e-16  # relative precisions


def finite_array(
    name: str, value: ArrayLike, dtype: type, ndim: int | tuple[int, ...] | None = None
) -> np.ndarray:
    """Return `value` as a finite array of `dtype` (float or complex). It may be the input."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is ragged; expected a rectangular array of numbers.") from error
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} is a {type(value).__name__} of {array.dtype}; expected numbers.")
    if array.dtype.kind == "c" and dtype is float:
        raise ValueError(f"{name} is complex; expected real numbers.")
    allowed = (ndim,) if isinstance(ndim, int) else ndim
    if allowed is not None and array.ndim not in allowed:
        wanted = " or ".join(f"{n}-D" for n in allowed)
        raise ValueError(f"{name} has shape {array.shape}; expected a {wanted} array.")
    if not np.isfinite(array).all():
        bad = np.argwhere(~np.isfinite(np.atleast_1d(array)))
        raise ValueError(
            f"{name} holds {len(bad)} NaN or infinite value(s), the first at index "
            f"{bad[0].tolist()}; expected finite numbers. Remove or repair them."
        )
    return array.astype(dtype, copy=False)


def sensor_array(
    name: str, value: ArrayLike, n_sensors: int | None, ndim: int | tuple[int, ...] | None
) -> np.ndarray:
    """Return a non-empty complex array whose first axis runs over `n_sensors` (None: any)."""
    array = finite_array(name, value, complex, ndim)
    if array.ndim == 0 or array.size == 0:
        raise ValueError(f"{name} has shape {array.shape}; expected one row per sensor.")
    if n_sensors is not None and len(array) != n_sensors:
        hint = " Transpose it." if array.ndim == 2 and array.shape[1] == n_sensors else ""
        raise ValueError(
            f"{name} has shape {array.shape}; expected {n_sensors} rows, one per sensor.{hint}"
        )
    return array


def steering_array(
    name: str, value: ArrayLike, n_sensors: int | None, ndim: int | tuple[int, ...] = 1
) -> np.ndarray:
    """Return a `sensor_array` in which no column is all zeros."""
    array = sensor_array(name, value, n_sensors, ndim)
    if not array.any(axis=0).all():
        raise ValueError(f"{name} holds a vector of zeros; expected a response to a source.")
    return array


def one_or_each(name: str, value: ArrayLike, count: int, per: str) -> np.ndarray:
    """Return `count` real values from either one value or one `per` item."""
    array = finite_array(name, value, float, (0, 1))
    if array.ndim == 1 and len(array) != count:
        raise ValueError(
            f"{name} has {len(array)} values; expected one, or {count}: one per {per}."
        )
    return np.full(count, array)


def pair(name: str, value: ArrayLike, meaning: str) -> np.ndarray:
    """Return two real numbers, whose `meaning` is such as ``"(low, high)"``."""
    if (values := finite_array(name, value, float)).shape != (2,):
        raise ValueError(f"{name} is {values.tolist()}; expected {meaning}.")
    return values


def number(name: str, value: Any) -> float:
    """Return a finite real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} is {value!r}; expected one finite real number.")
    return float(value)


def positive(name: str, value: Any, *, or_zero: bool = False) -> float:
    """Return a finite number above zero, or also zero."""
    result = number(name, value)
    if result < 0 or (result == 0 and not or_zero):
        wanted = "zero or more" if or_zero else "a number above zero"
        raise ValueError(f"{name} is {result:g}; expected {wanted}.")
    return result


def integer(name: str, value: Any, low: int = 1, high: int | None = None) -> int:
    """Return a whole number from `low` to `high`."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or value < low or (high is not None and value > high):
        wanted = f"of at least {low}" if high is None else f"from {low} to {high}"
        raise ValueError(f"{name} is {value!r}; expected a whole number {wanted}.")
    return int(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """Return `value` if it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} is {value!r}; expected one of {', '.join(map(repr, options))}.")
    return value


def _round_off(value: ArrayLike) -> float:
    """Relative precision of the type in which the user holds `value`."""
    single = getattr(value, "dtype", None) in (np.float32, np.complex64)
    return _SINGLE if single else _DOUBLE


def hermitian(covariance: ArrayLike) -> np.ndarray:
    """Return a copy of a covariance that is square, finite and Hermitian up to round-off."""
    matrix = sensor_array("covariance", covariance, None, 2)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"covariance has shape {matrix.shape}; expected a square matrix. "
            "If these are snapshots, pass sample_covariance(snapshots)."
        )
    mirrored = matrix.conj().T
    skew, size = np.abs(matrix - mirrored).max(), np.abs(matrix).max()
    if skew > max(1e-9, 100 * _round_off(covariance)) * size:
        raise ValueError(
            f"covariance differs from its conjugate transpose by {skew / size:.1e} of its largest "
            "entry; expected a Hermitian matrix. Form it as X @ X.conj().T, not X @ X.T."
        )
    return (matrix + mirrored) / 2


def dead_among(power: np.ndarray) -> np.ndarray:
    """A mask of the channels whose `power` is nothing, or 60 dB below that of a usual live one."""
    return power <= 1e-6 * (np.median(power[power > 0]) if power.any() else 0.0)


def dead_channels(channels: np.ndarray, state: str = "are dead") -> str:
    """The message for a mask of dead `channels`."""
    return (
        f"Channel(s) [{listing(np.flatnonzero(channels).tolist(), 32)}] (counting from 0) {state}: "
        "drop them from the data and from the steering vectors. If they stay, Capon's weights "
        "go to them and the source is lost."
    )


def _loaded_dead(matrix: np.ndarray, values: np.ndarray, floor: float) -> np.ndarray:
    """A mask of the channels that share nothing with the rest, and lie below their noise."""
    power = matrix.diagonal().real
    if power.min() <= floor:
        return np.zeros(len(power), bool)
    coherence = np.abs(matrix) / np.outer(power**0.5, power**0.5)
    np.fill_diagonal(coherence, 0.0)
    links = coherence.max(axis=0)
    alone = links < 0.01 * links.max()
    # If such channels hold the smallest eigenvalues, the next one is the noise of the rest.
    return alone & (power < (1 - 1e-6) * values[np.count_nonzero(alone)] - floor)


def covariance_spectrum(
    covariance: ArrayLike, *, regular: bool = True
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return a checked covariance, its ascending eigenvalues and its eigenvectors.

    It must be positive definite or, with ``regular=False``, semidefinite. A dead channel that
    diagonal loading hides draws a warning.
    """
    matrix = hermitian(covariance)
    values, vectors = np.linalg.eigh(matrix)
    n_sensors, size, precision = len(matrix), np.abs(values).max(), _round_off(covariance)
    if values[0] < -max(1e-12, precision * n_sensors) * size:
        raise ValueError(
            f"covariance is indefinite (eigenvalues from {values[0]:.3g} to {values[-1]:.3g}); "
            "expected no negative eigenvalue. If its diagonal was removed, put it back."
        )
    # The decomposition, in double precision, errs in step with the size of the matrix. Rounding
    # the entries moves no eigenvalue by more than their precision times the Frobenius norm.
    floor = max(_DOUBLE * n_sensors * size, 2 * precision * math.hypot(*values))
    if regular and values[0] <= floor:
        dead = dead_among(matrix.diagonal().real)
        advice = (
            f"Use at least {n_sensors} independent snapshots, leave out repeated channels, or add "
            "diagonal loading, as in sample_covariance(snapshots, loading=...)."
        )
        if precision > _DOUBLE:
            advice = (
                f"Single precision cannot tell an eigenvalue below {floor:.2g} from zero: form the "
                "covariance in complex128, as sample_covariance(snapshots) does. If it is still "
                f"singular, u{advice[1:]}"
            )
        raise ValueError(
            f"covariance is singular: rank {np.count_nonzero(values > floor)} of {n_sensors}; "
            f"expected full rank. {dead_channels(dead) if dead.any() else advice}"
        )
    if (dead := _loaded_dead(matrix, values, floor)).any():
        warn(dead_channels(dead, "seem dead, as they share no signal and have the least power"))
    return matrix, values, vectors


def option(name: str, example: Any, flag: str | None = None) -> str:
    """An option as Python spells it and as ``beambook report`` does."""
    words = " ".join(map(str, example)) if isinstance(example, list) else example
    words = repr(words) if words in (".", ",") else words
    return f"{name}={example!r} (--{flag or name.replace('_', '-')} {words})"


def listing(items: list[Any], most: int = 8) -> str:
    """The first few of `items`, for a message."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(repr, items[:most])) + more

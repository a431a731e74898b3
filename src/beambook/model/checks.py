"""Input checks. Each error says what was received, what was expected and what to try."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Seed = int | np.random.Generator | None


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
    return 1.2e-7 if single else 2.3e-16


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


def covariance_spectrum(
    covariance: ArrayLike, *, regular: bool = True
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return a checked covariance, its ascending eigenvalues and its eigenvectors.

    It must be positive definite or, with ``regular=False``, semidefinite.
    """
    matrix = hermitian(covariance)
    values, vectors = np.linalg.eigh(matrix)
    n_sensors, size = len(matrix), np.abs(values).max()
    floor = _round_off(covariance) * n_sensors * size
    if values[0] < -max(1e-12 * size, floor):
        raise ValueError(
            f"covariance is indefinite (eigenvalues from {values[0]:.3g} to {values[-1]:.3g}); "
            "expected no negative eigenvalue. If its diagonal was removed, put it back."
        )
    if regular and values[0] <= floor:
        dead = np.flatnonzero(matrix.diagonal().real <= floor).tolist()
        advice = (
            f"Channel(s) {dead} (counting from 0) are dead: drop them with their positions"
            if dead
            else f"Use at least {n_sensors} independent snapshots"
        )
        raise ValueError(
            f"covariance is singular: rank {np.count_nonzero(values > floor)} of {n_sensors}; "
            f"expected full rank. {advice}, or add diagonal loading, as in "
            "sample_covariance(snapshots, loading=...)."
        )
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

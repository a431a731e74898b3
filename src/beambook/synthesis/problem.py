"""The worst-case sidelobe problem: its data, its score, and a lower bound on its optimum."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks

_RANK_TOLERANCE = 1e-10
HOPELESS = 1e8  # a level at which no gain is left, if the mask's lowest allowance is 1


@dataclass(frozen=True)
class Problem:
    """Checked data. Sensor n's response may be off by ``radius[n]``.

    If `relative`, it may be off by that fraction of its modulus in each direction instead.
    `mask` holds each sidelobe direction's allowance as a factor, and `nulls` unit vectors.
    """

    steering: np.ndarray
    sidelobes: np.ndarray
    radius: np.ndarray
    relative: bool = False
    mask: np.ndarray | None = None
    nulls: np.ndarray | None = None

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's problem (10)."""
        return not self.relative and self.mask is None and self.nulls is None

    @cached_property
    def exact(self) -> np.ndarray:
        """The indices of the sensors without error."""
        return np.flatnonzero(self.radius == 0)

    @cached_property
    def look_radii(self) -> np.ndarray:
        return np.abs(self.steering) * self.radius if self.relative else self.radius

    @cached_property
    def sidelobe_radii(self) -> np.ndarray:
        """The sensors are on the last axis. There is a first only if the directions differ."""
        return np.abs(self.sidelobes.T) * self.radius if self.relative else self.radius

    @cached_property
    def null_basis(self) -> np.ndarray:
        """Orthonormal columns to which the weights must be orthogonal."""
        if self.nulls is None:
            return np.zeros((len(self.steering), 0), complex)
        left, sizes, _ = np.linalg.svd(self.nulls, full_matrices=False)
        return left[:, sizes > 1e-13 * sizes.max(initial=0.0)]

    def worst_gain(self, weights: np.ndarray) -> float:
        return abs(np.vdot(weights, self.steering)) - self.look_radii.dot(np.abs(weights))

    def worst_sidelobes(self, weights: np.ndarray) -> np.ndarray:
        worst = np.abs(weights.conj().dot(self.sidelobes))
        worst += self.sidelobe_radii.dot(np.abs(weights))
        return worst if self.mask is None else worst / self.mask

    def level(self, weights: np.ndarray) -> float:
        """L(w): the worst sidelobe over the worst gain, or infinity if the gain can vanish."""
        gain = self.worst_gain(weights)
        return float(self.worst_sidelobes(weights).max() / gain) if gain > 0 else np.inf


def checked_mask(mask_db: ArrayLike, count: int) -> np.ndarray:
    """The allowances as factors."""
    mask_db = checks.one_or_each("mask_db", mask_db, count, "sidelobe")
    if (most := np.abs(mask_db).max()) > 1000:
        raise ValueError(f"mask_db reaches {most:g} dB in size; expected at most 1,000.")
    return 10 ** (mask_db / 20)


def checked_problem(
    steering: ArrayLike,
    sidelobes: ArrayLike,
    element_radius: ArrayLike,
    relative: bool = False,
    mask_db: ArrayLike | None = None,
    nulls: ArrayLike | None = None,
) -> Problem:
    look = checks.steering_array("steering", steering, None)
    others = checks.sensor_array("sidelobes", sidelobes, len(look), 2)
    radius = checks.one_or_each("element_radius", element_radius, len(look), "sensor")
    if radius.min() < 0:
        raise ValueError(f"element_radius holds {radius.min():g}; expected zero or more.")
    mask = None if mask_db is None else checked_mask(mask_db, others.shape[1])
    if nulls is not None:
        nulls = checks.sensor_array("nulls", nulls, len(look), (1, 2)).reshape(len(look), -1)
        lengths = np.linalg.norm(nulls, axis=0)
        nulls = nulls / np.where(lengths > 0, lengths, 1)
    return Problem(look, others, radius, bool(relative), mask, nulls)


def lower_bound(
    problem: Problem,
    z: np.ndarray,
    nu: complex,
    prices: np.ndarray | None = None,
    free: np.ndarray | None = None,
) -> float:
    """A level that no weights can beat, from any sidelobe multipliers z and gain multiplier nu.

    The problem must have come from `condition`. Unless it is plain, it needs positive `prices`,
    the multipliers of the mask. `free` is any combination of the nulls.
    """
    a0, a, nulls = problem.steering, problem.sidelobes, problem.nulls
    residual = a.dot(z) - nu * a0 if free is None else a.dot(z) - nu * a0 + free
    exact, radius = problem.exact, problem.radius
    if len(exact):  # these entries must vanish; their rows are orthonormal, so project
        miss = np.where(radius == 0, residual, 0).conj()
        dz, dnu = (miss @ a).conj(), (miss @ a0).conj()
        z, nu, residual = z - dz, nu + dnu, residual - a @ dz - dnu * a0
        if nulls is not None:
            residual -= nulls @ (miss @ nulls).conj()
        residual[exact], radius = 0, radius + (radius == 0)
    excess = np.abs(residual) - abs(nu) * problem.look_radii
    moduli = np.abs(z)
    if prices is None or (problem.mask is None and not problem.relative):
        cost = max(moduli.sum(), (excess / radius).max())
    else:  # raise the prices until they cover z and the residual
        prices, radii = np.maximum(prices, moduli), problem.sidelobe_radii
        cover = prices @ radii if problem.relative else prices.sum() * radii
        cost = prices.sum() if problem.mask is None else prices @ problem.mask
        cost *= max(1.0, (excess / (cover + 1e-200)).max())
    return float(abs(nu) / cost) if cost > 0 else 0.0


def condition(problem: Problem) -> tuple[Problem, np.ndarray | None]:
    """The same problem with the rows of exact sensors made orthonormal.

    Nothing limits the weights of a sensor whose radius is zero, so their rows can be nearly
    dependent. The matrix, where there is one, turns the new problem's weights into the old one's.
    """
    exact = problem.radius == 0
    if problem.relative:  # a sensor that hears nothing has no error either
        exact |= (problem.steering == 0) & ~problem.sidelobes.any(axis=1)
    if not exact.any():
        return problem, None
    end = 1 + problem.sidelobes.shape[1]
    responses = np.column_stack([problem.steering, problem.sidelobes, problem.null_basis])
    left, sizes, rows = np.linalg.svd(responses[exact], full_matrices=False)
    keep = sizes > _RANK_TOLERANCE * sizes[0]
    identity = np.eye(len(exact))
    basis = np.hstack([identity[:, exact] @ left[:, keep] / sizes[keep], identity[:, ~exact]])
    responses = np.vstack([rows[keep], responses[~exact]])
    return replace(
        problem,
        steering=responses[:, 0].copy(),
        sidelobes=responses[:, 1:end].copy(),
        radius=np.append(np.zeros(keep.sum()), problem.radius[~exact]),
        nulls=None if problem.nulls is None else responses[:, end:],
    ), basis


class Progress:
    """The best weights and the best lower bound so far."""

    def __init__(self, problem: Problem, start: np.ndarray, tol: float) -> None:
        self.problem, self.tol = problem, tol
        self.weights, self.level, self.bound = start, problem.level(start), 0.0
        self.rows: list[tuple[int, float, float]] = []

    def record(self, iteration: int, weights: np.ndarray, level: float, bound: float) -> bool:
        """Note one iterate, and say whether the best weights are now proved good enough."""
        if level < self.level:
            self.weights, self.level = weights, level
        self.bound = max(self.bound, bound)
        self.rows.append((iteration, level, bound))
        return self.converged

    @property
    def converged(self) -> bool:
        return self.level <= self.bound * (1 + self.tol)


def safe_start(problem: Problem) -> np.ndarray:
    """Weights in phase with the look direction, less what the nulls forbid."""
    margin = np.maximum(np.abs(problem.steering) - problem.look_radii, 0)
    weights, nulls = np.sign(problem.steering) * margin, problem.null_basis
    return weights - nulls @ (weights @ nulls.conj())

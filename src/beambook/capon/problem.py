"""The sparse-group robust Capon problem, eq. (15), which three solvers share."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np


def margin(weights: np.ndarray, steering: np.ndarray, radius: float) -> np.ndarray:
    """The least gain over the ball, ``|aᴴw| - radius ‖w‖``, for a vector or for each column."""
    gain = np.abs(np.vecdot(steering.T, weights.T))
    return gain - radius * np.linalg.norm(weights, axis=0)


def onto_cone(weights: np.ndarray, steering: np.ndarray, radius: float) -> np.ndarray:
    """Turn and scale weights to a real gain and a margin of 1, if their margin is positive."""
    least = margin(weights, steering, radius)
    turn = np.exp(-1j * np.angle(np.vecdot(steering.T, weights.T)))
    return weights * (turn / np.where(least > 0, least, 1.0))


def noise_level(eigenvalues: np.ndarray) -> float:
    """The median of sorted eigenvalues: about the noise power, while sources are few."""
    return float(eigenvalues[(len(eigenvalues) - 1) // 2])


@dataclass(frozen=True, eq=False)
class Problem:
    """Checked data of eq. (15). `group_penalty` holds ``λ₂ √n_q`` for each group."""

    covariance: np.ndarray
    steering: np.ndarray
    sidelobes: np.ndarray
    groups: np.ndarray
    radius: float
    l1: float
    group_penalty: np.ndarray

    def pattern(self, weights: np.ndarray) -> np.ndarray:
        """``b = Aᴴw``, without a conjugated copy of A."""
        return (weights.conj() @ self.sidelobes).conj()

    def combine(self, y: np.ndarray) -> np.ndarray:
        """``Ay``."""
        return self.sidelobes @ y

    @cached_property
    def _runs(self) -> np.ndarray:
        """Where the label changes. On a grid the runs are long, and each is quick to sum."""
        return np.flatnonzero(np.diff(self.groups, prepend=-1))

    def group_norms(self, moduli: np.ndarray) -> np.ndarray:
        """The 2-norm of each group of `moduli`."""
        sums = np.add.reduceat(moduli * moduli, self._runs)
        return np.sqrt(np.bincount(self.groups[self._runs], sums))

    def penalty(self, pattern: np.ndarray) -> float:
        """The two sidelobe terms of the objective."""
        moduli = np.abs(pattern)
        return float(self.l1 * moduli.sum() + self.group_penalty @ self.group_norms(moduli))

    def score(self, weights: np.ndarray, pattern: np.ndarray) -> float:
        """The objective once the weights are scaled to be feasible; infinite if none can be."""
        least = float(margin(weights, self.steering, self.radius))
        if least <= 0:
            return np.inf
        power = float(np.vdot(weights, self.covariance @ weights).real)
        return (power / least + self.penalty(pattern)) / least

    def in_units(self, power: float, gain: float) -> "Problem":
        """The problem with R over `power` and all steering vectors over `gain`.

        Its weights are `gain` times ours, and its objective ``gain² / power`` times ours.
        """
        factor = gain**2 / power
        return Problem(
            self.covariance / power,
            self.steering / gain,
            self.sidelobes / gain,
            self.groups,
            self.radius / gain,
            self.l1 * factor,
            self.group_penalty * factor,
        )


@dataclass(frozen=True, eq=False)
class Run:
    """What one solver hands back. Only the direction of `weights` counts."""

    weights: np.ndarray
    converged: bool
    iterations: int
    history: dict[str, np.ndarray] = field(default_factory=dict)
    gap: float | None = None


def columns(names: tuple[str, ...], rows: list[tuple[float, ...]]) -> dict[str, np.ndarray]:
    """A history from one row of numbers per iteration."""
    return dict(zip(names, np.array(rows, dtype=float).reshape(-1, len(names)).T, strict=True))

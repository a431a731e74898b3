"""What is asked of a pattern, as functions of direction.

Directions are unit vectors in the columns of a (3, n) array.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.arrays import angles_deg
from .problem import Problem, checked_mask, checked_problem

OfDirection = Callable[[np.ndarray, np.ndarray], ArrayLike]
_BLOCK = 2**16  # responses that are formed at a time, to stay in the cache


@dataclass(frozen=True)
class Demands:
    """The problem in any directions."""

    places: np.ndarray  # in wavelengths
    look: np.ndarray
    radius: np.ndarray
    mask_db: OfDirection | None
    element_pattern: OfDirection | None
    nulls: np.ndarray | None

    @property
    def isotropic(self) -> bool:
        return self.mask_db is None and self.element_pattern is None

    def _gains(self, u: np.ndarray) -> np.ndarray:
        if self.element_pattern is None:
            return np.ones(())
        gains = self.element_pattern(*angles_deg(u))
        gains = checks.finite_array("element_pattern", gains, complex)
        if gains.shape not in ((), u.shape[1:], full := (len(self.places), u.shape[1])):
            raise ValueError(
                f"element_pattern gave shape {gains.shape}; expected {u.shape[1:]} or {full}."
            )
        return gains

    @cached_property
    def _own_patterns(self) -> bool:
        return self._gains(self.look[:, None]).ndim == 2

    def _waves(self, u: np.ndarray) -> np.ndarray:
        """The real and the imaginary parts of an omnidirectional array's responses."""
        from .fast.waves import fill_waves

        parts = np.empty((2, len(self.places), u.shape[1]))
        fill_waves(self.places, np.ascontiguousarray(u), *parts)
        return parts

    def responses(self, u: np.ndarray) -> np.ndarray:
        real, imag = self._waves(u)
        a = real + 1j * imag
        return a if self.element_pattern is None else a * self._gains(u)

    def allowance(self, u: np.ndarray) -> np.ndarray:
        mask_db = 0.0 if self.mask_db is None else self.mask_db(*angles_deg(u))
        return checked_mask(mask_db, u.shape[1])

    def strictness(self, u: np.ndarray) -> np.ndarray:
        """The factor on `height` that no weights change: a common pattern over the mask."""
        return (1.0 if self._own_patterns else np.abs(self._gains(u))) / self.allowance(u)

    def problem(self, u: np.ndarray) -> Problem:
        return checked_problem(
            self.responses(self.look[:, None])[:, 0],
            self.responses(u),
            self.radius,
            self.element_pattern is not None,
            None if self.mask_db is None else self.mask_db(*angles_deg(u)),
            None if self.nulls is None else self.responses(self.nulls),
        )

    def height(self, weights: np.ndarray, u: np.ndarray) -> np.ndarray:
        """The worst response over the mask, as `Problem.worst_sidelobes` has it."""
        errors, worst = self.radius * np.abs(weights), np.empty(u.shape[1])
        mixer = np.array([np.r_[weights.real, weights.imag], np.r_[-weights.imag, weights.real]])
        size = max(64, _BLOCK // len(weights))
        for part in (slice(start, start + size) for start in range(0, len(worst), size)):
            if self._own_patterns:
                a = self.responses(u[:, part])
                worst[part] = np.abs(weights.conj() @ a) + errors @ np.abs(a)
            else:
                real, imag = mixer @ self._waves(u[:, part]).reshape(2 * len(weights), -1)
                worst[part] = np.sqrt(real**2 + imag**2) + errors.sum()
        return worst if self.isotropic else worst * self.strictness(u)

"""Our route for the convex baselines: a structured solve, and CVXPY where that is not proved."""

import functools
from collections.abc import Callable

import numpy as np

from ..baselines import ConeProgramme, Semidefinite

MAX_GAP = 1e-4


class Structured:
    """Stands in for the model that `reference` builds, which is built only if it is needed."""

    def __init__(
        self,
        covariance: np.ndarray,
        a: np.ndarray,
        reference: Callable[[], ConeProgramme | Semidefinite],
    ) -> None:
        self._data = np.ascontiguousarray(covariance), np.ascontiguousarray(a)
        self._reference = functools.cache(reference)
        self.cvxpy_solves = 0

    def solve(self, penalties: np.ndarray) -> np.ndarray:
        """w of (31) for a vector of penalties, or W of (29) and (30) for a matrix."""
        from . import loading

        size, lifted = len(penalties), penalties.ndim == 2
        terms = (penalties, np.zeros(size)) if lifted else (np.zeros((size, size)), penalties)
        w = loading.descend(*self._data, *terms)
        gap = loading.semidefinite_gap if lifted else loading.cone_gap
        if np.isfinite(w).all() and gap(*self._data, penalties, w) <= MAX_GAP:
            return w[:, None] * w.conj() if lifted else w
        self.cvxpy_solves += 1
        return self._reference().solve(penalties)

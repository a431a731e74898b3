"""Quadratics minimised exactly over the cone ``Re aᴴw - radius ‖w‖ ≥ 1``.

In the eigenbasis of the quadratic, each problem comes down to finding a scalar root.
"""

import math

import numpy as np

_NEGLIGIBLE = 1e-30  # a radius this far below the norm of the steering vector acts as zero
_STEPS = 100  # Newton's method needs about five


def diagonal_loading(
    values: np.ndarray, energy: np.ndarray, radius: float, tol: float, max_iter: int
) -> tuple[np.ndarray, list[float]]:
    """Solve ``‖γ c / (e + γ)‖ = radius`` for γ, in each column of ``energy = |c|²``.

    The reciprocal of the norm is concave and rising in ``x = 1/γ``. So Newton's method, started
    left of the root, climbs to it and never overshoots. The worst relative miss of each step
    is returned too.
    """
    norm = np.sqrt(energy.sum(axis=0))
    if radius <= _NEGLIGIBLE * norm.min():
        return np.zeros_like(norm), [0.0]
    x = (norm / radius - 1) / values[-1]
    misses = []
    for _ in range(max_iter):
        share = 1 / (1 + np.multiply.outer(values, x))
        terms = energy * share * share
        square = terms.sum(axis=0)
        miss = np.sqrt(square) / radius - 1
        x = x + np.maximum(miss, 0.0) * square / (values @ (terms * share))
        misses.append(float(np.abs(miss).max()))
        if misses[-1] <= tol:
            break
    return 1 / x, misses


class ConeQuadratic:
    """Minimises ``wᴴKw - Re cᴴw`` over the cone, for one K and a run of similar c.

    With a multiplier μ for the cone, the minimiser is ``w = (2K + γI)⁻¹(c + μa)``, where γ solves
    the equation of `diagonal_loading` with the radius ``μ radius``. The margin of w rises with μ,
    and a bracketed Newton search finds where it is 1. Each call starts from the last one's μ and γ.
    """

    def __init__(
        self,
        values: np.ndarray,
        vectors: np.ndarray,
        steering: np.ndarray,
        radius: float,
        multiplier: float,
    ) -> None:
        self._values = 2 * np.maximum(values, 1e-16 * values[-1])
        self._vectors, self._adjoint = vectors, vectors.conj().T
        self._a = self._adjoint @ steering
        norm = np.linalg.norm(steering)
        self._radius = radius if radius > _NEGLIGIBLE * norm else 0.0
        self._x = 0.0
        self.multiplier = multiplier

    def _loading(self, energy: np.ndarray, radius: float) -> float:
        """`diagonal_loading` for one column, from a warm start. It is infinite where w = 0."""
        if radius == 0:
            return 0.0
        least = (math.sqrt(energy.sum()) / radius - 1) / self._values[-1]
        if least <= 0:
            return math.inf
        x = max(self._x, least)
        for _ in range(_STEPS):
            share = 1 / (1 + self._values * x)
            terms = energy * share
            square = terms @ share
            miss = math.sqrt(square) / radius - 1
            step = miss * square / ((terms * share) @ (share * self._values))
            x = max(x + step, least)
            if abs(step) < 1e-6 * x or abs(miss) < 1e-15:  # the next step would be 1e-12 x
                break
        self._x = x
        return 1 / x

    def minimise(self, linear: np.ndarray, tol: float) -> tuple[np.ndarray, float]:
        """The minimiser, with a margin within about `tol` of 1, and a lower bound on the minimum.

        The bound is the Lagrange dual function, so it holds however early the search stops.
        """
        a, radius, values = self._a, self._radius, self._values
        c = self._adjoint @ linear
        mu, low, high, bound = self.multiplier, 0.0, math.inf, -math.inf
        for attempt in range(_STEPS):
            v = c + mu * a
            loading = self._loading(np.abs(v) ** 2, mu * radius)
            inverse = 1 / (values + loading)
            w = inverse * v
            bent = values * w
            bound = max(bound, mu - np.vdot(w, bent).real / 2)
            norm = math.sqrt(np.vdot(w, w).real)
            short = 1 - np.vdot(a, w).real + radius * norm
            low, high = (mu, high) if short > 0 else (low, mu)
            if abs(short) <= tol or high - low <= 1e-15 * low:
                break
            step = math.inf
            if norm > 0:
                worst = a - radius / norm * w
                eased = inverse * worst
                slope = np.vdot(worst, eased).real
                slope += loading * np.vdot(w, eased).real ** 2 / np.vdot(w, inverse * bent).real
                step = short / slope
            if low < mu + step < high and (attempt < 8 or attempt % 2):
                mu += step
            elif low == 0 and high < 1e-12 * self.multiplier:
                break  # the constraint is slack
            else:
                mu = 10 * low if high == math.inf else max((low * high) ** 0.5, high / 10)
        if low > 0 or abs(short) <= tol:
            self.multiplier = mu
        return self._vectors @ w, float(bound)

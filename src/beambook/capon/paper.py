"""Algorithms 1 and 2 of Dai, Sun and Liu (2024), with their misprints corrected.

The paper stacks real and imaginary parts. Complex arithmetic gives the same iterates, except in
the threshold (52), which is applied to each part as printed.
"""

import numpy as np
from scipy.linalg import null_space

from .problem import Problem, Run, columns, margin

TOLERANCE = 1e-2  # the paper's relative tolerance; its absolute one is a hundredth of that


def _norm(v: np.ndarray) -> float:
    return float(np.vdot(v, v).real) ** 0.5


def residuals(
    x: np.ndarray, z: np.ndarray, before: np.ndarray, u: np.ndarray, rho: float, tol: float
) -> tuple[float, float, bool]:
    """Eqs. (32), (54) and (58): both residuals of the split x = z, and whether they are small."""
    primal, dual = _norm(x - z), rho * _norm(z - before)
    floor = np.sqrt(2 * len(x)) * tol / 100
    small = primal <= floor + tol * max(_norm(x), _norm(z)) and dual <= floor + tol * _norm(u)
    return primal, dual, bool(small)


def update_error(
    values: np.ndarray, a: np.ndarray, z: np.ndarray, u: np.ndarray, rho: float
) -> np.ndarray:
    """Eq. (27), in the eigenbasis of R, where R is the diagonal `values`."""
    return ((rho * z - u) / 2 - a / values) / (1 / values + rho / 2)


def project_on_ball(v: np.ndarray, radius: float) -> np.ndarray:
    """Eq. (30): the point of the ball that is nearest to v = δ + u/ρ."""
    norm = np.linalg.norm(v)
    return v if norm <= radius else v * (radius / norm)


def algorithm_1(
    values: np.ndarray, a: np.ndarray, radius: float, rho: float, tol: float, max_iter: int
) -> tuple[np.ndarray, Run]:
    """ADMM-RCB in the eigenbasis of R: the estimate ã, and a run with the weights R⁻¹ã."""
    z, u = np.zeros_like(a), np.zeros_like(a)
    rows: list[tuple[float, ...]] = []
    done = False
    while not done and len(rows) < max_iter:
        error = update_error(values, a, z, u, rho)
        before, z = z, project_on_ball(error + u / rho, radius)
        u = u + rho * (error - z)  # (31)
        primal, dual, done = residuals(error, z, before, u, rho, tol)
        rows.append((primal, dual))
    history = columns(("primal_residual", "dual_residual"), rows)
    estimate = a + error  # (33)
    return estimate, Run(estimate / values, done, len(rows), history)


class Canceller:
    """The generalised sidelobe canceller ``w = ã/M - Ug`` of eq. (16)."""

    def __init__(self, problem: Problem, estimate: np.ndarray, rho: float) -> None:
        self.rho, self.fixed = rho, estimate / len(estimate)
        self.U = U = null_space(estimate.conj()[None])
        self.c = problem.pattern(self.fixed)
        self.BH = U.conj().T @ problem.sidelobes
        UHR = U.conj().T @ problem.covariance
        self.drive = 2 * UHR @ self.fixed
        self.Q_inverse = np.linalg.inv(2 * (UHR @ U + rho * self.BH @ self.BH.conj().T))  # (49)

    def update(self, r: np.ndarray, z: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Eqs. (48) and (50), with u = u₀ + u₁: the weights w and their pattern x = c - Bg."""
        b = self.drive + self.BH @ (self.rho * (2 * self.c - r - z) + u)
        g = self.Q_inverse @ b
        return self.fixed - self.U @ g, self.c - (g.conj() @ self.BH).conj()


def threshold_parts(t: np.ndarray, threshold: float) -> np.ndarray:
    """Eq. (52): the soft threshold of every real part and every imaginary part."""
    return t - t.view(float).clip(-threshold, threshold).view(complex)


def threshold_groups(problem: Problem, v: np.ndarray, rho: float) -> np.ndarray:
    """Eq. (56): shorten each group's vector by λ₂√n_q/ρ, down to zero."""
    norms = problem.group_norms(np.abs(v))
    kept = np.maximum(norms - problem.group_penalty / rho, 0.0)
    return v * (kept / np.where(norms > 0, norms, 1.0))[problem.groups]


def algorithm_2(
    problem: Problem, estimate: np.ndarray, rho: float, tol: float, max_iter: int, restart: bool
) -> Run:
    """ADMM-SGLASSO on eq. (38). Every update of g counts as an iteration."""
    canceller = Canceller(problem, estimate, rho)
    r, z, u0, u1 = np.zeros((4, len(problem.groups)), dtype=complex)
    rows: list[tuple[float, ...]] = []
    steps, done = 0, False
    while not done and steps < max_iter:
        if restart:  # line 5, read as a start from zero
            z, u1 = np.zeros_like(z), np.zeros_like(u1)
        settled = False
        while not settled and steps < max_iter:
            w, x = canceller.update(r, z, u0 + u1)
            before, z = z, threshold_parts(x + (1 / rho) * u1, problem.l1 / rho)
            u1 = u1 + rho * (x - z)  # (53)
            settled = residuals(x, z, before, u1, rho, tol)[2]
            steps += 1
        before, r = r, threshold_groups(problem, x + (1 / rho) * u0, rho)
        u0 = u0 + rho * (x - r)  # (57)
        primal, dual, small = residuals(x, r, before, u0, rho, tol)
        done = small and settled
        rows.append((primal, dual, float(margin(w, problem.steering, problem.radius))))
    return Run(w, done, steps, columns(("primal_residual", "dual_residual", "margin"), rows))

"""Algorithms 1 and 2 of Huang, So and Zoubir, compiled. Import this module on first use."""

import math

import numpy as np

from ..model import checks
from ..model.compiled import compiler
from .problem import Solver, active

EPSILON = 1e-10  # the paper's value, which keeps the reweighting finite
INTERVAL = (1e-4, 10.0)  # of the penalty, for noise of power 1
MAX_STEPS = 20
SETTLED = 1e-3  # the largest dual residual that counts as convergence, over the gradient

compiled, inlined = compiler("contract", "reassoc"), compiler(inline="always")


def smoother(eigenvalues: np.ndarray, eigenvectors: np.ndarray, rho: float) -> np.ndarray:
    """The matrix ``ρ(2R + ρI)⁻¹`` of equation (13). It serves every penalty."""
    factors = rho / (2 * np.maximum(eigenvalues, 0) + rho)
    return (eigenvectors * factors) @ eigenvectors.conj().T


def random_start(n_sensors: int, rng: checks.Seed) -> np.ndarray:
    """The paper's first v: complex standard normal."""
    return np.random.default_rng(rng).standard_normal(2 * n_sensors).view(complex) / np.sqrt(2)


@compiled
def squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@compiled
def modulus(z: complex) -> float:
    """``abs(z)`` without its slow guard against overflow."""
    return math.sqrt(squared(z))


@inlined
def shrink(w: np.ndarray, v: np.ndarray, u: np.ndarray, step: np.ndarray, reweight: bool) -> int:
    """Equations (15) and (28), into `w`. `step` is λ/ρ. Returns how many entries survive."""
    survivors = 0
    for i in range(len(w)):
        threshold = step[i] / (modulus(v[i]) + EPSILON) if reweight else step[i]
        z = v[i] - u[i]
        size = modulus(z)
        w[i] = z * (1 - threshold / size) if size > threshold else 0
        survivors += size > threshold
    return survivors


@inlined
def project(w: np.ndarray, a: np.ndarray) -> None:
    """Equation (22), in place: move `w` to the nearest point with ``|aᴴw| ≥ 1``."""
    response, energy = 0j, 0.0
    for i in range(len(w)):
        response += a[i].conjugate() * w[i]
        energy += squared(a[i])
    size = modulus(response)
    if size < 1:
        phase = response * (1 / size) if size > 0 else 1 + 0j
        for i in range(len(w)):
            w[i] += a[i] * (phase * ((1 - size) / energy))


@inlined
def smooth(v: np.ndarray, u: np.ndarray, w: np.ndarray, smoother: np.ndarray) -> None:
    """Equations (13) and (12c), in place. `smoother` is ``ρ(2R + ρI)⁻¹``."""
    for i in range(len(v)):
        u[i] += w[i]
    for i in range(len(v)):
        total = 0j
        for k in range(len(v)):
            total += smoother[i, k] * u[k]
        v[i] = total
    for i in range(len(v)):
        u[i] -= v[i]


@inlined
def lagrangian(
    w: np.ndarray, v: np.ndarray, u: np.ndarray, step: np.ndarray, reweight: bool
) -> float:
    """The augmented Lagrangian over ρ. After any iteration ``Rv = ρu/2``, so R is not needed."""
    total = 0.0
    for i in range(len(w)):
        weight = step[i] / (modulus(v[i]) + EPSILON) if reweight else step[i]
        apart = w[i] - v[i]
        total += weight * modulus(w[i]) + squared(apart) / 2
        total += (u[i].conjugate() * (v[i] * 0.5 + apart)).real
    return total


@compiled
def settled(before: np.ndarray, v: np.ndarray, u: np.ndarray) -> bool:
    """Our addition to the stopping rule: the dual residual ρ‖Δv‖ is small beside the gradient ρu.

    A common phase is no movement. It changes no cost, and the inexact w-step keeps turning it.
    """
    turn, moved, gradient = 0j, 0.0, 0.0
    for i in range(len(v)):
        turn += before[i].conjugate() * v[i]
    for i in range(len(v)):
        moved += squared(v[i] - before[i] * turn * (1 / modulus(turn)))
        gradient += squared(u[i])
    return moved <= SETTLED * SETTLED * gradient + 1e-28


@compiled
def _loop(
    smoother: np.ndarray,
    a: np.ndarray,
    w: np.ndarray,
    v: np.ndarray,
    u: np.ndarray,
    before: np.ndarray,
    step: np.ndarray,
    reweight: bool,
    tol: float,
    residuals: np.ndarray,
    values: np.ndarray,
) -> tuple[int, int, bool]:
    for k in range(len(residuals)):
        survivors = shrink(w, v, u, step, reweight)
        project(w, a)
        smooth(v, u, w, smoother)
        if len(values):
            values[k] = lagrangian(w, v, u, step, reweight)
        apart = 0.0
        for i in range(len(w)):
            apart += squared(w[i] - v[i])
        residuals[k] = math.sqrt(apart)
        if residuals[k] <= tol:
            if settled(before, v, u):
                return survivors, k + 1, True
            for i in range(len(v)):
                before[i] = v[i]
    return survivors, len(residuals), False


def iterate(
    smoother: np.ndarray,
    a: np.ndarray,
    start: np.ndarray,
    step: np.ndarray,
    reweight: bool,
    tol: float,
    max_iter: int,
    record: bool,
) -> tuple[np.ndarray, int, bool, np.ndarray, np.ndarray]:
    """Return w, the last survivors, whether it converged, the residuals and Lagrangians over ρ."""
    w, v, u = np.zeros_like(start), start.copy(), np.zeros_like(start)
    residuals, values = np.empty(max_iter), np.empty(max_iter if record else 0)
    state = (w, v, u, v.copy())
    survivors, done, converged = _loop(smoother, a, *state, step, reweight, tol, residuals, values)
    return w, survivors, converged, residuals[:done], values[:done]


def search_penalty(
    solve: Solver, count: int, required: np.ndarray
) -> tuple[np.ndarray, bool, dict[str, np.ndarray]]:
    """Remark 3, with guards. Returns the sensors, whether the count was hit, and the steps."""
    low, high = INTERVAL
    tried, runs = [], []
    for _ in range(MAX_STEPS):
        penalty = np.sqrt(low * high)
        w, survivors = solve(np.where(required, 0.0, penalty))
        # Guard: if the threshold left too few entries, the rest are the projection's filling.
        found = survivors if survivors < count else np.count_nonzero(active(w) | required)
        tried.append((penalty, found))
        runs.append(((found < count, abs(found - count)), w))
        if found == count:
            break
        low, high = (penalty, high) if found > count else (low, penalty)
    # Guard: after a miss, fall back on the run that came closest from above.
    _, w = min(runs, key=lambda run: run[0])
    largest = np.argsort(np.where(required, -np.inf, -np.abs(w)), kind="stable")[:count]
    penalties, counts = map(np.array, zip(*tried, strict=True))
    return largest, bool(found == count), {"penalty": penalties, "count": counts}

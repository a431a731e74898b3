"""The ADMM of Yang et al. (2019). Equation numbers are the paper's."""

import numpy as np

from ..model.shrink import soft_threshold
from .problem import Problem, Progress, lower_bound, safe_start

_CHECK_EVERY = 10


def clip_sidelobes(c: np.ndarray, rho: float) -> np.ndarray:
    """Equations (24) and (25): cut the largest responses down to a common height t."""
    descending = np.sort(np.abs(c))[::-1]
    candidates = (np.cumsum(descending) - 1 / rho) / np.arange(1, len(c) + 1)
    t = max(candidates.max(), 0.0)
    return c - soft_threshold(c, t)


def shrink_main_lobe(
    c: float, d: np.ndarray, radius: np.ndarray, rho: float
) -> tuple[float, np.ndarray]:
    """Equations (31) to (33): raise the gain and shrink the weights until the margin is 1."""
    delta, size = radius[radius > 0], np.abs(d[radius > 0])
    order = np.argsort(-size / delta)
    p, q = np.cumsum((delta * size)[order]), np.cumsum(delta[order] ** 2)
    candidates = (rho * (1 - c + p) - q) / (1 + q)
    xi = max(candidates.max(initial=0.0), rho * (1 - c))
    return c + xi / rho, soft_threshold(d, (1 + xi) * radius / rho)


def admm(problem: Problem, rho: float, tol: float, max_iter: int) -> Progress:
    """Table I. The multipliers are stored divided by rho."""
    a = np.column_stack([problem.steering, problem.sidelobes])
    a_h = a.conj().T.copy()
    inverse = np.linalg.inv(np.eye(len(a)) + a @ a_h)  # (15)
    x, lam = np.zeros((2, a.shape[1]), complex)
    v, gamma = np.zeros((2, len(a)), complex)
    progress = Progress(problem, safe_start(problem), tol)
    for k in range(1, max_iter + 1):
        w = inverse @ (gamma + v + a @ (lam + x))  # (16), (18)
        response = a_h @ w
        c, d = response - lam, w - gamma  # (19)
        x[1:] = clip_sidelobes(c[1:], rho)
        x[0], v = shrink_main_lobe(c[0].real, d, problem.radius, rho)
        lam, gamma = lam + x - response, gamma + v - w  # (14c)
        if k % _CHECK_EVERY == 0 or k == max_iter:  # our stopping rule
            bound = lower_bound(problem, -lam[1:], lam[0])
            if progress.record(k, w, problem.level(w), bound):
                break
    return progress

"""Our route to eq. (15): one ADMM loop that keeps the cone, and stops on a proved duality gap.

The only split is ``z = Aᴴw``, with the multiplier y and one penalty ρ for each group.
"""

import numpy as np
from scipy.linalg import get_blas_funcs

from ..problem import Problem, Run, columns, onto_cone
from .exact import ConeQuadratic, diagonal_loading

RELAXATION = 1.7
BALANCE = 3.0  # ρ over the ratio of multiplier to pattern; 2 to 4 do about equally well
_BLOCK = 1024  # columns whose scaled copy stays in the cache
_TINY = 1e-150
_LARGE = 500_000  # entries of A beyond which reading it takes most of an iteration
_ROUGH_STEPS = 20


def gram(sidelobes: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """``A diag(weights) Aᴴ``, for weights that are not negative, in the precision of A."""
    lower = np.zeros((len(sidelobes),) * 2, dtype=complex)
    parts, herk = sidelobes.view(sidelobes.real.dtype), get_blas_funcs("herk", [sidelobes])
    top = max(weights.max(), _TINY)
    roots = np.sqrt(weights / top).astype(parts.dtype).repeat(2)
    for start in range(0, len(roots), 2 * _BLOCK):
        part = slice(start, start + 2 * _BLOCK)
        lower += herk(1.0, (parts[:, part] * roots[part]).view(sidelobes.dtype).T, trans=2).T
    return top * (lower + np.tril(lower, -1).conj().T)


def shrink(problem: Problem, x: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """The z-update: shorten each entry by λ₁/ρ, and then each group by λ₂√n_q/ρ."""
    moduli = np.maximum(np.abs(x), _TINY)
    kept = np.maximum(moduli - (problem.l1 / rho)[problem.groups], 0.0)
    norms = np.maximum(problem.group_norms(kept), _TINY)
    factor = np.maximum(norms - problem.group_penalty / rho, 0.0) / norms
    return x * (kept * factor[problem.groups] / moduli)


class SinglePrecision:
    """The products with A, from a copy of half the size. Each vector is scaled to fit the type."""

    def __init__(self, sidelobes: np.ndarray) -> None:
        with np.errstate(over="ignore"):
            self.sidelobes = sidelobes.astype(np.complex64)
        self.fits = bool(1e-15 < np.vdot(self.sidelobes, self.sidelobes).real < 1e30)

    @staticmethod
    def _times(matrix: np.ndarray, v: np.ndarray) -> np.ndarray:
        size = np.float64(max(np.abs(v).max(), _TINY))
        return np.asarray((matrix @ (v * (1 / size)).astype(np.complex64)) * size)

    def pattern(self, w: np.ndarray) -> np.ndarray:
        return self._times(self.sidelobes.T, w.conj()).conj()

    def combine(self, y: np.ndarray) -> np.ndarray:
        return self._times(self.sidelobes, y)


Products = Problem | SinglePrecision


def _first_products(problem: Problem) -> Products:
    """Single precision, if A is large enough to gain by it and its entries fit the type."""
    if problem.sidelobes.size > _LARGE and (single := SinglePrecision(problem.sidelobes)).fits:
        return single
    return problem


def _slope(problem: Problem, moduli: np.ndarray) -> np.ndarray:
    """The factors d for which ``d * b`` is the penalty's gradient at a pattern b."""
    by_group = problem.group_penalty / problem.group_norms(moduli)
    return problem.l1 / moduli + by_group[problem.groups]


def _start(problem: Problem, products: Products) -> tuple[np.ndarray, float]:
    """Weights to start from, and the level below which a response counts as a null.

    They are the robust Capon weights with the penalty replaced by the quadratic that touches it
    near delay-and-sum. A sample of the directions is enough for that.
    """
    a, radius = problem.steering, problem.radius
    stride = problem.sidelobes.shape[1] // (16 * len(a)) | 1
    sample, w = problem.sidelobes[:, ::stride].copy(), onto_cone(a, a, radius)
    level = float(np.linalg.norm(w) * np.abs(sample).max()) or 1.0
    slope = _slope(problem, np.abs(products.pattern(w)) + 0.02 * level)
    values, vectors = np.linalg.eigh(
        problem.covariance + gram(sample, stride / 2 * slope[::stride])
    )
    values, c = np.maximum(values / values[-1], 1e-16), vectors.conj().T @ a
    loading = diagonal_loading(values, np.abs(c) ** 2, radius, 1e-10, 100)[0]
    return onto_cone(vectors @ (c / (values + loading)), a, radius), 1e-7 * level


def balanced_rho(
    problem: Problem, y: np.ndarray, z: np.ndarray, b: np.ndarray, null: float, objective: float
) -> np.ndarray:
    """A multiple of each group's multiplier over its pattern: the right units at any scale."""
    pattern = problem.group_norms(np.abs(z) + 0.01 * np.abs(b) + null)
    least = 1e-12 * objective / pattern.sum() ** 2  # for a group that has no penalty
    return np.maximum(BALANCE * problem.group_norms(np.abs(y)) / pattern, least)


def _curvature(
    problem: Problem, products: Products, rho: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """``G = A diag(ρ) Aᴴ``, and the eigenvalues and eigenvectors of the w-update's ``R + G/2``.

    An error in G does not move the fixed point. It only has to be small beside every eigenvalue.
    """
    G = gram(products.sidelobes, rho)
    values, vectors = np.linalg.eigh(problem.covariance + G / 2)
    if products is not problem and values[0] < 1e-5 * np.linalg.norm(G):
        return _curvature(problem, problem, rho)
    return G, values, vectors


def solve(
    problem: Problem, values: np.ndarray, vectors: np.ndarray, tol: float, max_iter: int
) -> Run:
    """Iterate until the gap is at most `tol`. `values` and `vectors` decompose the covariance.

    A large problem takes its first steps in single precision. The gap is proved in double.
    """
    a, radius, products = problem.steering, problem.radius, _first_products(problem)
    best, null = _start(problem, products)
    z = b = products.pattern(best)
    y = b * _slope(problem, np.abs(b) + null)
    upper, lower = problem.score(best, b), 0.0
    rho = balanced_rho(problem, y, z, b, null, upper)
    step = dual = ConeQuadratic(values, vectors, a, radius, upper)
    rows: list[tuple[float, ...]] = []
    stale, review = True, 20
    while len(rows) < max_iter:
        if stale:
            each, inverse, stale = rho[problem.groups], (1 / rho)[problem.groups], False
            Az, Ay = products.combine(each * z), products.combine(y)
            G, values, vectors = _curvature(problem, products, each)
            step = ConeQuadratic(values, vectors, a, radius, step.multiplier)
        w = step.minimise(Az - Ay, tol / 10)[0]
        b = products.pattern(w)
        x = b - z  # in place from here, so that the work arrays stay in the cache
        x *= RELAXATION
        x += z
        x += np.multiply(y, inverse, out=y)
        z = shrink(problem, x, rho)
        np.subtract(x, z, out=y)
        y *= each
        # Aρx follows from small products, so A is read only twice in an iteration.
        Ax, Ay = RELAXATION * (G @ w - Az) + Az + Ay, products.combine(y)
        Az = Ax - Ay

        if (score := problem.score(w, b)) < upper:
            best, upper = w, score
        # y is a subgradient of the penalty, so Re yᴴb never exceeds the penalty of any b.
        lower = max(lower, dual.minimise(-Ay, tol**0.5 / 10)[1])
        rows.append((upper, lower))
        closed = upper - lower <= tol * upper
        if products is not problem and (closed or len(rows) == min(_ROUGH_STEPS, max_iter)):
            products = problem
            Ay, upper = problem.combine(y), problem.score(best, problem.pattern(best))
            lower = max(0.0, dual.minimise(-Ay, tol**0.5 / 10)[1])
            rows = [(max(high, upper), min(low, lower)) for high, low in rows[:-1]]
            rows.append((upper, lower))
        if upper - lower <= tol * upper:
            break
        if len(rows) == review:  # ever more rarely, so that ADMM has time to converge
            review *= 2
            change = np.clip(balanced_rho(problem, y, z, b, null, upper) / rho, 0.1, 10.0)
            if stale := bool(change.max() > 3 or change.min() < 1 / 3):
                rho = rho * change
    gap = max(1 - lower / upper, 0.0)
    return Run(best, gap <= tol, len(rows), columns(("objective", "bound"), rows), gap)

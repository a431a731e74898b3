"""What the paper compares with: three convex relaxations, and plain enumeration."""

import itertools
import math
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from ..model.convex import SOLVED, attempt
from .problem import Problem, singular_error, solve_subsets

EPSILON = 1e-3  # the ADMM's 1e-10 spreads the weights too far for an interior-point solver
MAX_SDR_SENSORS = 32
MAX_SUBSETS = 10_000_000  # of plain enumeration: some tens of seconds

# A solution of rank one can make Clarabel's last steps fail. Another factorisation gets past that.
_ATTEMPTS: list[dict[str, Any]] = [
    {},
    {"direct_solve_method": "qdldl"},
    {"equilibrate_enable": False, "static_regularization_constant": 1e-7},
]


class _Model:
    """A problem that is built once and solved for many penalties."""

    problem: Any
    penalties: Any
    tolerances: ClassVar[dict[str, float]] = {}
    accurate = False
    iterations = 0
    cvxpy_solves = 0

    def _solve(self, penalties: np.ndarray) -> None:
        self.penalties.value = penalties
        self.cvxpy_solves += 1
        options = {"solver": "CLARABEL", "warm_start": False, **self.tolerances}
        if not any(attempt(self.problem, **options, **more) in SOLVED for more in _ATTEMPTS):
            raise RuntimeError(
                "Clarabel could not solve the relaxation. The covariance may span too wide a "
                "range of powers: add diagonal loading, or use the default method."
            )
        self.accurate = self.problem.status == "optimal"
        self.iterations = self.problem.solver_stats.num_iters


class ConeProgramme(_Model):
    """Problem (31), linearised at a point of response 1, so that ``Re(aᴴw) ≥ 1``."""

    def __init__(self, covariance: np.ndarray, a: np.ndarray) -> None:
        import cvxpy as cp

        self.parts = cp.Variable((2, len(a)))
        self.penalties = cp.Parameter(len(a), nonneg=True)
        stacked = cp.vec(self.parts, order="C")
        real = np.block([[covariance.real, -covariance.imag], [covariance.imag, covariance.real]])
        power = cp.quad_form(stacked, cp.psd_wrap(real))
        self.problem = cp.Problem(
            cp.Minimize(power + self.penalties @ cp.norm(self.parts, 2, axis=0)),
            [np.concatenate([a.real, a.imag]) @ stacked >= 1],
        )

    def solve(self, penalties: np.ndarray) -> np.ndarray:
        self._solve(penalties)
        real, imag = np.asarray(self.parts.value)
        return real + 1j * imag


class Semidefinite(_Model):
    """Problem (29) or, as its `variant`, (30). W stands for ``wwᴴ``."""

    # Clarabel stalls short of its usual 1e-8 here, and a count of large weights needs far less.
    tolerances: ClassVar = {"tol_gap_abs": 1e-6, "tol_gap_rel": 1e-6, "tol_feas": 1e-7}

    def __init__(self, covariance: np.ndarray, a: np.ndarray, *, variant: bool) -> None:
        import cvxpy as cp

        size = len(a)
        self.upper = np.triu_indices(size, 1)
        self.real = cp.Variable((size, size), symmetric=True)
        above = cp.Variable(len(self.upper[0]))
        triangle = cp.vec_to_upper_tri(above, strict=True)
        self.imag = triangle - triangle.T

        def trace_with(matrix: np.ndarray) -> Any:
            return cp.sum(cp.multiply(matrix.real, self.real) + cp.multiply(matrix.imag, self.imag))

        constraints = [
            trace_with(np.outer(a, a.conj())) >= 1,
            cp.bmat([[self.real, -self.imag], [self.imag, self.real]]) >> 0,
        ]
        # |W| as its diagonal, which cannot be negative, and then its upper triangle, twice.
        pairs = cp.norm(cp.vstack([self.real[self.upper], above]), 2, axis=0)
        moduli: Any = cp.hstack([cp.diag(self.real), 2 * pairs])
        if variant:
            ceiling = cp.Variable(moduli.size)
            constraints.append(ceiling >= moduli)
            moduli = ceiling
        self.penalties = cp.Parameter(moduli.size, nonneg=True)
        self.problem = cp.Problem(
            cp.Minimize(trace_with(covariance) + self.penalties @ moduli), constraints
        )

    def solve(self, penalties: np.ndarray) -> np.ndarray:
        """W for a symmetric matrix of penalties, λB."""
        self._solve(np.concatenate([penalties.diagonal(), penalties[self.upper]]))
        return self.real.value + 1j * self.imag.value


def reweighted(
    solve: Callable[[np.ndarray], np.ndarray], penalties: np.ndarray, passes: int, *, lifted: bool
) -> np.ndarray:
    """The weights after the last pass. If `solve` is `lifted`, W's principal eigenvector."""
    first = np.maximum.outer(penalties, penalties) if lifted else penalties
    solution = solve(first)
    for _ in range(passes - 1):
        solution = solve(first / (np.abs(solution) + EPSILON))
    return np.linalg.eigh(solution)[1][:, -1] if lifted else solution


def enumerate_subsets(problem: Problem, count: int, required: np.ndarray) -> np.ndarray:
    """The paper's exhaustive search: solve every subset afresh, in batches."""
    fixed, free = np.flatnonzero(required), np.flatnonzero(~required)
    size = count - len(fixed)
    total = math.comb(len(free), size)
    limit = MAX_SUBSETS * 64 // max(count**2, 64)  # large subsets cost more
    if total > limit:
        raise ValueError(
            f"{len(free)} choose {size} is about 10^{math.log10(total):.1f} subsets; method "
            f"'enumerate' expects at most {limit:,} of this size. Use method 'auto'."
        )
    numbers = itertools.chain.from_iterable(itertools.combinations(free.tolist(), size))
    batch, best, winner = 1 + 200_000 // count**2, -1.0, None
    for _ in range(0, total, batch):
        picks = np.fromiter(itertools.islice(numbers, batch * size), np.int64).reshape(-1, size)
        subsets = np.hstack([np.tile(fixed, (len(picks), 1)), picks])
        gains = solve_subsets(problem, subsets)[1]
        if gains.max() > best:
            best, winner = gains.max(), subsets[gains.argmax()]
    if winner is None:
        raise singular_error("every allowed subset")
    return winner

"""The paper's SOCP baselines: eqs. (11) and (15) as cone programmes in real variables."""

from typing import Any

import numpy as np

from ..model.convex import attempt
from .problem import Problem, Run


def _real(matrix: np.ndarray) -> np.ndarray:
    """The real matrix that acts on ``[Re w; Im w]`` as `matrix` acts on w."""
    return np.block([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])


def _triangle(rows: np.ndarray) -> np.ndarray:
    """A triangular T, with no more rows than sensors, for which ``‖Tw‖ = ‖rows w‖``."""
    return np.asarray(np.linalg.qr(rows, mode="r"))


def programme(
    covariance: np.ndarray, steering: np.ndarray, radius: float, penalties: Problem | None = None
) -> Any:
    """The CVXPY problem, whose one variable is ``[Re w; Im w]``."""
    import cvxpy as cp

    w = cp.Variable(2 * len(steering))
    cost = cp.quad_form(w, _real(covariance), assume_PSD=True)
    if penalties is not None:
        rows = penalties.sidelobes.conj().T
        if penalties.l1 > 0:
            parts = cp.vstack([half @ w for half in np.split(_real(rows), 2)])
            cost += penalties.l1 * cp.sum(cp.norm(parts, 2, axis=0))
        cost += sum(
            weight * cp.norm(_real(_triangle(rows[penalties.groups == q])) @ w)
            for q, weight in enumerate(penalties.group_penalty)
            if weight > 0
        )
    gain = np.concatenate([steering.real, steering.imag]) @ w
    return cp.Problem(cp.Minimize(cost), [cp.SOC(gain - 1, radius * w)])


def weights_of(solved: Any) -> np.ndarray:
    """The complex weights of a solved `programme`."""
    real, imaginary = np.split(solved.variables()[0].value, 2)
    return real + 1j * imaginary


def solve(model: Any, tol: float, max_iter: int) -> Run:
    """Solve a `programme` with Clarabel."""
    options = {"tol_gap_rel": tol, "tol_gap_abs": tol / 1e3, "tol_feas": tol, "max_iter": max_iter}
    status = attempt(model, solver="CLARABEL", **options)
    if status == "failed" or model.variables()[0].value is None:
        raise RuntimeError("Clarabel found no weights for this problem. Use method='auto'.")
    return Run(weights_of(model), status == "optimal", model.solver_stats.num_iters)

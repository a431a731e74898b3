"""The paper's problems written straight into CVXPY, in complex variables."""

import cvxpy as cp
import numpy as np


def _power(covariance, w):
    return cp.sum_squares(np.linalg.cholesky(covariance).conj().T @ w)


def _group_terms(b, groups, group_weights):
    weights = np.ones(groups.max() + 1) if group_weights is None else group_weights
    return sum(np.sqrt(n) * cp.norm(b[np.flatnonzero(groups == q)]) for q, n in enumerate(weights))


def stated(covariance, steering, sidelobes, groups, radius, l1, l2, group_weights=None):
    """The optimum of eq. (15)."""
    w = cp.Variable(len(steering), complex=True)
    b = sidelobes.conj().T @ w
    cost = _power(covariance, w) + l1 * cp.norm1(b) + l2 * _group_terms(b, groups, group_weights)
    cone = cp.real(steering.conj() @ w) - 1 >= radius * cp.norm(w)
    return cp.Problem(cp.Minimize(cost), [cone]).solve(cp.CLARABEL)


def printed(estimate, covariance, sidelobes, groups, l1, l2, group_weights=None, **_):
    """The weights that solve eq. (38), for a given estimate of the steering vector."""
    w = cp.Variable(len(estimate), complex=True)
    b = sidelobes.conj().T @ w
    parts = cp.norm1(cp.real(b)) + cp.norm1(cp.imag(b))
    cost = _power(covariance, w) + l1 * parts + l2 * _group_terms(b, groups, group_weights)
    gain = estimate.conj() @ w == np.linalg.norm(estimate) ** 2 / len(estimate)
    cp.Problem(cp.Minimize(cost), [gain]).solve(cp.CLARABEL)
    return w.value


def objective(w, covariance, sidelobes, groups, l1, l2, group_weights=None, **_):
    """Eq. (15) at w."""
    b = sidelobes.conj().T @ w
    by_group = _group_terms(b, groups, group_weights).value
    return np.vdot(w, covariance @ w).real + l1 * np.abs(b).sum() + l2 * by_group


def margin(w, steering, radius, **_):
    return np.vdot(steering, w).real - radius * np.linalg.norm(w)


def printed_objective(w, covariance, sidelobes, l1, **others):
    """Eq. (38) at w."""
    parts = np.abs((sidelobes.conj().T @ w).view(float)).sum()
    return objective(w, covariance, sidelobes, l1=0.0, **others) + l1 * parts

"""A run that says `converged` is as near the optimum as its method promises."""

import warnings

import numpy as np
import pytest
from capon import reference
from capon.cases import random_problem
from hypothesis import given, settings
from hypothesis import strategies as st

import beambook as bb

SCALES = st.sampled_from([1e-9, 1.0, 1e9])
PRECISIONS = st.sampled_from([np.complex64, np.complex128])


@st.composite
def problems(draw):
    """A problem as a user holds it, the same in double precision and plain units, and the unit."""
    problem = random_problem(
        draw(st.integers(0, 10**6)),
        draw(st.integers(3, 10)),
        draw(st.integers(1, 30)),
        snr_db=draw(st.sampled_from([-10, 10, 30])),
        strength=draw(st.sampled_from([0, 0.01, 1, 100])),
    )
    problem[draw(st.sampled_from(["l1", "l2", "radius"]))] *= draw(st.sampled_from([1, 0, 1e-3]))
    power, gain, precision = draw(SCALES), draw(SCALES), draw(PRECISIONS)
    unit = power / gain**2
    held = problem | {"l1": problem["l1"] * unit, "l2": problem["l2"] * unit}
    held["radius"] = problem["radius"] * gain
    for name, factor in [("covariance", power), ("steering", gain), ("sidelobes", gain)]:
        held[name] = (problem[name] * factor).astype(precision)
        problem[name] = held[name].astype(complex) / factor
    return held, problem, unit


def run(solver, **arguments):
    """The result, which must have drawn a warning if and only if it did not converge."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = solver(**arguments)
    assert [w.category for w in caught] == [bb.ConvergenceWarning] * (not result.converged)
    return result


def plain(problem):
    return {name: problem[name] for name in ("covariance", "steering", "radius")}


def least_power(covariance, steering, radius):
    """The optimum of eq. (11), by bisection on the diagonal loading."""
    low, high = -30.0, 30.0
    for _ in range(60):
        middle = (low + high) / 2
        w = np.linalg.solve(covariance + np.exp(middle) * np.eye(len(steering)), steering)
        low, high = (middle, high) if np.exp(middle) * np.linalg.norm(w) < radius else (low, middle)
    return np.vdot(w, covariance @ w).real / reference.margin(w, steering, radius) ** 2


@settings(max_examples=25)
@given(problems(), st.sampled_from([1e-2, 1e-4, 1e-6]), st.sampled_from([3, None]))
def test_sparse_group_capon_is_within_tol_and_its_gap(case, tol, max_iter):
    held, problem, unit = case
    result = run(bb.sparse_group_capon, **held, tol=tol, max_iter=max_iter)
    assert result.converged == (result.gap <= tol) and (result.converged or max_iter)
    assert -1e-6 <= 1 - reference.stated(**problem) * unit / result.objective <= result.gap + 1e-6


@settings(max_examples=20)
@given(problems())
def test_the_cone_programme_is_at_the_optimum(case):
    held, _, _ = case
    result = run(bb.sparse_group_capon, **held, method="cvxpy")
    optimum = bb.sparse_group_capon(**held, tol=1e-6).objective
    assert not result.converged or result.objective == pytest.approx(optimum, rel=1e-5, abs=0)


@settings(max_examples=12)
@given(problems(), st.booleans(), st.sampled_from([1.0, 30.0]))
def test_algorithm_2_is_at_the_optimum_of_its_own_problem(case, restart, rho):
    held, problem, _ = case
    options = {"method": "paper", "tol": 1e-4, "max_iter": 3000, "rho": rho, "restart": restart}
    result = run(bb.sparse_group_capon, **held, **options)
    if result.converged:
        estimate = bb.robust_capon(**plain(problem)).worst_steering
        best = reference.printed(estimate, **problem)
        w = result.weights * np.vdot(estimate, best) / np.vdot(estimate, result.weights)
        value = reference.printed_objective(w, **problem)
        assert value == pytest.approx(reference.printed_objective(best, **problem), rel=0.02)


@settings(max_examples=60)
@given(
    problems(),
    st.sampled_from(
        [{}, {"tol": 1e-3}, {"max_iter": 2}, {"method": "cvxpy"}]
        + [{"method": "paper", "rho": rho} for rho in (0.01, 1.0, 100.0)]
    ),
)
def test_robust_capon_is_within_its_gap_and_a_converged_gap_is_small(case, options):
    held, problem, unit = case
    result = run(bb.robust_capon, **plain(held), **options)
    if result.gap is not None:
        excess = 1 - least_power(**plain(problem)) * unit / result.power
        assert -1e-6 <= excess <= result.gap + 1e-6
    if result.converged:
        allowed = {"auto": options.get("tol", 1e-8), "cvxpy": 1e-5, "paper": 0.1}
        assert excess <= allowed[options.get("method", "auto")]


@pytest.mark.parametrize("seed", range(9))
def test_small_residuals_do_not_hide_a_high_power(seed):
    problem = plain(random_problem(seed, [4, 10, 24][seed % 3], 2, snr_db=30))
    result = bb.robust_capon(**problem, method="paper", max_iter=100_000)
    assert result.converged and result.power <= 1.1 * least_power(**problem)


def test_restart_is_refused_where_there_is_no_inner_loop():
    with pytest.raises(ValueError, match="only method='paper' has an inner loop"):
        bb.sparse_group_capon(**random_problem(0), restart=True)


def test_a_restart_takes_more_steps_to_the_same_design():
    problem = random_problem(1, strength=0.1) | {"radius": 0.5, "method": "paper", "tol": 1e-3}
    warm, cold = (bb.sparse_group_capon(**problem, restart=flag) for flag in (False, True))
    assert cold.iterations > 2 * warm.iterations
    assert cold.objective == pytest.approx(warm.objective, rel=1e-2)

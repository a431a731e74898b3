"""Algorithms 1 and 2, step by step and against the cone programme."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from selection.scenes import line_scene, sample

import beambook as bb
from beambook.selection import baselines, paper

pytestmark = pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")
SCENE, LOOK = line_scene(angles=(20.0, 10.0, 30.0), snr_db=10.0)
COVARIANCE = sample(SCENE)


def projected(w, a):
    w = w.copy()
    paper.project(w, a)
    return w


@given(st.integers(0, 2**32 - 1), st.floats(0.01, 0.99))
def test_projection_of_a_complex_infeasible_point(seed, response):
    rng = np.random.default_rng(seed)
    w, a = rng.standard_normal((2, 14)).view(complex)
    w *= response / abs(np.vdot(a, w))
    moved = projected(w, a)
    assert abs(np.vdot(a, moved)) == pytest.approx(1, abs=1e-12)
    # No feasible point is nearer than this, by the Cauchy-Schwarz inequality.
    assert np.linalg.norm(moved - w) == pytest.approx((1 - response) / np.linalg.norm(a))
    np.testing.assert_allclose((moved - w) / a, ((moved - w) / a)[0], atol=1e-10)


def test_projection_keeps_a_feasible_point_and_fills_zero():
    np.testing.assert_array_equal(projected(0.1j * LOOK, LOOK), 0.1j * LOOK)
    np.testing.assert_allclose(projected(0 * LOOK, LOOK), LOOK / 12)


def test_the_w_step_solves_the_example_of_figure_1():
    w, one = np.zeros(1, complex), np.ones(1, complex)
    paper.shrink(w, one, 0 * one, np.array([1 / 4]), False)
    assert (w[0], projected(w, one / 2)[0]) == (0.75, 2)


@pytest.mark.parametrize("reweight", [False, True])
def test_the_compiled_loop_follows_the_equations(reweight):
    penalty, rho, lagrangians = 0.5, 2e3, []
    v, u = paper.random_start(12, 3), np.zeros(12)
    for _ in range(200):
        b = 1 / (abs(v) + 1e-10) if reweight else 1
        w = np.sign(v - u) * np.maximum(abs(v - u) - penalty * b / rho, 0)
        c = np.vdot(LOOK, w)
        w = w + LOOK * np.sign(c) * max(1 - abs(c), 0) / 12
        v = rho * np.linalg.solve(2 * COVARIANCE + rho * np.eye(12), w + u)
        u = u + w - v
        np.testing.assert_allclose(u, 2 * COVARIANCE @ v / rho, atol=1e-12)
        b = 1 / (abs(v) + 1e-10) if reweight else 1
        squares = np.linalg.norm(w - v + u) ** 2 - np.linalg.norm(u) ** 2
        power = np.vdot(v, COVARIANCE @ v).real
        lagrangians.append(penalty * np.sum(b * abs(w)) + power + rho / 2 * squares)
    result = bb.l1_capon(
        COVARIANCE, LOOK, penalty=penalty, reweight=reweight, rho=rho, max_iter=200, rng=3
    )
    np.testing.assert_allclose(result.weights, w, atol=1e-9)
    np.testing.assert_allclose(result.history["lagrangian"], lagrangians, rtol=1e-7)
    assert result.history["residual"][-1] == pytest.approx(np.linalg.norm(w - v), rel=1e-5)


@pytest.mark.parametrize("penalty", [1.0, 10.0, 100.0])
def test_algorithm_1_ends_near_the_optimum_of_the_cone_programme(penalty):
    best = bb.l1_capon(COVARIANCE, LOOK, penalty=penalty, method="cvxpy")
    result = bb.l1_capon(COVARIANCE, LOOK, penalty=penalty, rho=2e4, max_iter=300_000, rng=0)
    assert best.converged
    assert -1e-7 < result.objective / best.objective - 1 < 1e-3


@given(st.integers(0, 2**32 - 1))
def test_the_lagrangian_falls_and_stays_positive_under_the_bound(seed):
    covariance = sample(SCENE, seed)
    values = np.linalg.eigvalsh(covariance)
    rho = max(8**0.5 * values[-1], 2 * values[-1] ** 2 / values[0])
    result = bb.l1_capon(covariance, LOOK, penalty=1.0, rho=rho, rng=seed)
    assert (np.diff(result.history["lagrangian"]) <= 0).all()
    assert result.history["lagrangian"].min() > 0


@pytest.mark.parametrize(
    ("method", "reweight"), [("paper", False), ("paper", True), ("cvxpy", False)]
)
def test_any_scale_gives_the_same_weights(method, reweight):
    options = {"method": method, "reweight": reweight, "max_iter": 200, "rng": 0}
    plain = bb.l1_capon(COVARIANCE, LOOK, penalty=1.0, **options)
    scaled = bb.l1_capon(1e7 * COVARIANCE, 100 * LOOK, penalty=1e3 if reweight else 1e5, **options)
    np.testing.assert_allclose(100 * scaled.weights, plain.weights, atol=1e-6)


def test_the_iteration_limit_warns_and_is_not_convergence():
    with pytest.warns(bb.ConvergenceWarning, match="after 5 iterations"):
        result = bb.l1_capon(COVARIANCE, LOOK, penalty=1.0, max_iter=5, rng=0)
    assert not result.converged and result.iterations == 5 and result.gap is None
    assert abs(np.vdot(result.weights, LOOK)) >= 1 - 1e-12


def test_both_semidefinite_relaxations_are_tight_for_the_squared_norm():
    import cvxpy as cp

    scene, a = line_scene(7, (20.0, 5.0, 40.0))
    covariance, w = sample(scene), cp.Variable(7, complex=True)
    root = np.linalg.cholesky(covariance).conj().T
    cost = cp.sum_squares(root @ w) + 0.7 * cp.square(cp.norm1(w))
    best = cp.Problem(cp.Minimize(cost), [cp.real(a.conj() @ w) >= 1]).solve(cp.CLARABEL)
    for variant in (False, True):
        lifted = baselines.Semidefinite(covariance, a, variant=variant).solve(np.full((7, 7), 0.7))
        value = np.trace(covariance @ lifted).real + 0.7 * abs(lifted).sum()
        assert value == pytest.approx(best, rel=1e-5)
        np.testing.assert_allclose(lifted, np.outer(w.value, w.value.conj()), atol=1e-3)


def test_a_numerical_failure_is_retried_and_then_reported(monkeypatch):
    import cvxpy as cp

    best = bb.l1_capon(COVARIANCE, LOOK, penalty=1.0, method="cvxpy").objective
    solve, failures = cp.Problem.solve, [True] * 5

    def unreliable(problem, **options):
        if failures and failures.pop():
            raise cp.SolverError
        return solve(problem, **options)

    monkeypatch.setattr(cp.Problem, "solve", unreliable)
    with pytest.raises(RuntimeError, match="could not solve"):
        bb.l1_capon(COVARIANCE, LOOK, penalty=1.0, method="cvxpy")
    third_try = bb.l1_capon(COVARIANCE, LOOK, penalty=1.0, method="cvxpy")
    assert not failures and third_try.objective == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"penalty": -1.0}, "penalty is -1"),
        ({"rho": 0.0}, "rho is 0"),
        ({"max_iter": 0}, "max_iter is 0"),
        ({"method": "cvxpy", "reweight": True}, "expected the convex problem"),
        ({"covariance": np.zeros((12, 12))}, "all zeros"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        bb.l1_capon(**{"covariance": COVARIANCE, "steering": LOOK, "penalty": 1.0, **options})

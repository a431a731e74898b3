"""The structured route of the convex baselines, against CVXPY."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from selection.scenes import line_scene, random_scene, sample

import beambook as bb
from beambook.selection import baselines
from beambook.selection.fast import loading, relaxed

pytestmark = pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")
seeds = st.integers(0, 2**32 - 1)


def both_routes(seed, method):
    """Every second scene is off a line, and every fifth has a required sensor."""
    rng = np.random.default_rng([13, seed])
    n_sensors = int(rng.integers(6, 11))
    scene, a = random_scene(rng, n_sensors, solid=seed % 2)
    covariance, count = sample(scene, rng), int(rng.integers(2, n_sensors - 1))
    options = {"method": method, "require": [] if seed % 5 else [int(rng.integers(n_sensors))]}
    return [bb.select_sensors(covariance, a, count, solver=s, **options) for s in ("auto", "cvxpy")]


@pytest.mark.parametrize(("method", "scenes"), [("sca", 10), ("sdr", 4), ("sdr-v", 2)])
def test_both_routes_choose_the_same_sensors(method, scenes):
    for seed in range(scenes):
        ours, reference = both_routes(seed, method)
        assert ours.indices.tolist() == reference.indices.tolist()
        assert (reference.history["cvxpy_solves"] == 5).all()
        assert seed % 5 == 0 or not ours.history["cvxpy_solves"].any()


@pytest.fixture(scope="module")
def models():
    scene, a = line_scene(5, (20.0, 5.0, 40.0))
    covariance = sample(scene)
    lifted = baselines.Semidefinite(covariance, a, variant=False)
    return covariance, a, baselines.ConeProgramme(covariance, a), lifted


@given(seed=seeds, error=st.sampled_from([0.0, 1e-2, 0.3]))
def test_no_certificate_claims_more_than_cvxpy_finds(models, seed, error):
    covariance, a, cone, lifted = models
    rng = np.random.default_rng(seed)
    linear, table = 10 ** rng.uniform(-2, 1, 5), 10 ** rng.uniform(-2, 1, (5, 5))
    table += table.T  # with no structure, so that the cost is not convex in w
    for model, gap, penalties, terms in [
        (cone, loading.cone_gap, linear, (0 * table, linear)),
        (lifted, loading.semidefinite_gap, table, (table, 0 * linear)),
    ]:
        w = loading.descend(covariance, a, *terms) + error * rng.standard_normal(10).view(complex)
        w /= np.vdot(a, w)
        cost = np.vdot(w, covariance @ w).real + abs(w) @ terms[0] @ abs(w) + terms[1] @ abs(w)
        model.solve(penalties)
        assert gap(covariance, a, penalties, w) >= 1 - model.problem.value / cost - 1e-5


def test_a_stationary_point_that_is_not_proved_is_left_to_cvxpy(models):
    covariance, a, _, lifted = models
    route = relaxed.Structured(covariance, a, lambda: lifted)
    table = np.where(np.random.default_rng(0).random((5, 5)) < 0.5, 0.0, 10.0)
    table += table.T
    found = route.solve(table)
    assert route.cvxpy_solves == 1
    np.testing.assert_allclose(found, lifted.solve(table))


@pytest.mark.parametrize("method", ["sca", "sdr"])
def test_an_unfinished_descent_is_left_to_cvxpy(models, method, monkeypatch):
    proved = bb.select_sensors(*models[:2], 2, method=method)
    monkeypatch.setattr(loading, "MAX_STEPS", 1)
    result = bb.select_sensors(*models[:2], 2, method=method)
    assert result.history["cvxpy_solves"].all() and not proved.history["cvxpy_solves"].any()
    assert result.indices.tolist() == proved.indices.tolist()

import itertools

import numpy as np
import pytest
from capon import reference
from capon.cases import conformal, conformal_scene, random_problem
from hypothesis import given
from hypothesis import strategies as st

import beambook as bb
from beambook.capon.fast import admm

GRID = list(itertools.product([-10, 10, 30], [50, 800], [0.01, 1, 100]))


def in_units(problem, power, gain):
    """The same problem, with an objective that is ``power / gain²`` times as large."""
    factors = {"covariance": power, "l1": power / gain**2, "l2": power / gain**2}
    factors |= {"steering": gain, "sidelobes": gain, "radius": gain}
    return problem | {name: problem[name] * factor for name, factor in factors.items()}


@pytest.mark.parametrize(("seed", "case"), list(enumerate(GRID)))
def test_auto_meets_cvxpy_at_every_scale_with_no_tuning(seed, case):
    problem = random_problem(seed, [6, 16, 24, 40][seed % 4], [12, 150][seed % 5 > 0], *case)
    optimum = reference.stated(**problem)
    for power, gain in [(1, 1), (1e-12, 1), (1e12, 1), (1e-12, 1e-12), (1e12, 1e12)]:
        scaled, unit = in_units(problem, power, gain), power / gain**2
        result = bb.sparse_group_capon(**scaled)
        assert result.converged and result.gap <= 1e-4
        assert result.objective / unit == pytest.approx(optimum, rel=1e-4)
        assert result.history["bound"][-1] / unit <= optimum * (1 + 1e-7)
        assert reference.margin(result.weights, **scaled) == pytest.approx(1, abs=1e-10)
        assert reference.objective(result.weights * gain, **problem) == pytest.approx(
            result.objective / unit
        )


@pytest.mark.parametrize(
    ("l1", "l2", "optimum"),
    [(0, 0, 14.163135), (0.09, 0, 25.355682), (0, 0.3, 17.354525), (0.09, 0.3, 27.869373)],
)
def test_fixed_values_on_the_conformal_array(l1, l2, optimum):
    result = bb.sparse_group_capon(**conformal(3) | {"l1": l1, "l2": l2}, tol=2e-8)
    assert result.objective == pytest.approx(optimum, abs=1.5e-6)


@pytest.mark.parametrize("change", [{}, {"l1": 0}, {"l2": 0}, {"radius": 0}])
def test_the_cone_programme_is_the_stated_problem(change):
    problem = random_problem(4) | change
    optimum = reference.stated(**problem)
    for power, gain in [(1, 1), (1e12, 1e-3)]:
        result = bb.sparse_group_capon(**in_units(problem, power, gain), method="cvxpy")
        assert result.objective * gain**2 / power == pytest.approx(optimum, rel=1e-6)
    assert bb.sparse_group_capon(**problem).objective == pytest.approx(optimum, rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_papers_route_solves_its_own_problem_and_not_the_stated_one(seed):
    problem = random_problem(seed, strength=0.1) | {"radius": 0.5}
    R, a = problem["covariance"], problem["steering"]
    expected = reference.printed(bb.robust_capon(R, a, radius=0.5).worst_steering, **problem)
    expected *= np.exp(-1j * np.angle(np.vdot(a, expected)))
    result = bb.sparse_group_capon(**problem, method="paper", tol=1e-6, rho=10.0)
    unscaled = result.weights * result.history["margin"][-1]
    assert np.linalg.norm(unscaled - expected) < 1e-3 * np.linalg.norm(expected)
    assert reference.margin(result.weights, **problem) == pytest.approx(1)
    assert result.objective == pytest.approx(reference.objective(result.weights, **problem))
    assert result.objective > 1.001 * reference.stated(**problem) and result.gap is None


def test_the_papers_route_does_not_depend_on_units():
    problem = conformal(5, n_snapshots=200)
    usual = bb.sparse_group_capon(**problem, method="paper")
    scaled = bb.sparse_group_capon(**in_units(problem, 1e12, 1e-3), method="paper")
    np.testing.assert_allclose(scaled.weights * 1e-3, usual.weights, atol=1e-9)


def test_the_papers_route_says_so_if_its_weights_cannot_be_made_feasible():
    problem = conformal(5) | {"radius": 6.0}
    with pytest.warns(bb.ConvergenceWarning, match="no scaling makes them feasible"):
        result = bb.sparse_group_capon(**problem, method="paper")
    assert not result.converged and result.objective == np.inf


@given(st.integers(0, 10**6), st.integers(1, 16), st.integers(1, 80), st.floats(-3, 3))
def test_the_bound_holds_for_any_weights_and_phases_do_not_matter(seed, m, n, exponent):
    problem = random_problem(seed, m, n, strength=10**exponent)
    result = bb.sparse_group_capon(**problem)
    turned = problem["sidelobes"] * np.exp(1j * np.random.default_rng(seed).uniform(0, 7, n))
    tight = bb.sparse_group_capon(**problem | {"sidelobes": turned}, tol=1e-5)
    assert result.history["bound"].max() <= tight.objective * (1 + 1e-10)
    assert tight.history["bound"].max() <= result.objective * (1 + 1e-10)


@pytest.mark.parametrize(("seed", "tol"), [(0, 1e-2), (1, 1e-4), (2, 1e-4), (3, 1e-8)])
@pytest.mark.parametrize(("power", "gain"), [(1, 1), (1e60, 1e-12), (1e-60, 1e12), (1e100, 1e50)])
def test_single_precision_steps_leave_the_proof_in_double(monkeypatch, seed, tol, power, gain):
    problem = in_units(random_problem(seed, strength=10.0 ** (seed - 1)), power, gain)
    optimum = bb.sparse_group_capon(**problem, tol=1e-9)
    monkeypatch.setattr(admm, "_LARGE", 0)
    result = bb.sparse_group_capon(**problem, tol=tol)
    assert result.converged and result.gap <= tol
    assert result.history["bound"].max() <= optimum.objective * (1 + 1e-11)
    assert result.history["objective"].min() == pytest.approx(result.objective, rel=1e-11, abs=0)


@pytest.mark.parametrize("penalty", [1.0, 1e2, 1e6])
def test_single_precision_costs_no_iterations_on_closely_spaced_sensors(monkeypatch, penalty):
    array = bb.Array.line(16, 0.2)
    look, jammer = array.steering([0.0, 40.0], wavelength=1.0).T
    regions = bb.sidelobe_regions(
        array, np.arange(-90, 91), wavelength=1.0, look_deg=(0, 0), mainlobe_deg=20
    )
    data = bb.Scene(look, jammer, inr_db=30.0).covariance, look, regions.sidelobes, regions.groups
    double = bb.sparse_group_capon(*data, radius=0.01, l1=penalty, l2=penalty)
    monkeypatch.setattr(admm, "_LARGE", 0)
    single = bb.sparse_group_capon(*data, radius=0.01, l1=penalty, l2=penalty)
    assert single.converged and single.iterations <= 1.1 * double.iterations


def test_one_direction_per_group_makes_the_two_penalties_the_same():
    problem = random_problem(5) | {"groups": np.arange(60), "group_weights": None, "tol": 1e-7}
    single = bb.sparse_group_capon(**problem | {"l1": 2.0, "l2": 0.0})
    grouped = bb.sparse_group_capon(**problem | {"l1": 0.0, "l2": 2.0})
    assert grouped.objective == pytest.approx(single.objective, rel=1e-6)


@pytest.mark.parametrize(
    "change",
    [
        {"l1": 0.0, "group_weights": np.arange(10) ** 4},
        {"l1": 1e6, "l2": 1e7},
        {"radius": 0.9999 * np.sqrt(40)},
        {"sidelobes": np.zeros((40, 3)), "groups": [0, 1, 1]},
    ],
)
def test_extreme_settings_converge(change):
    assert bb.sparse_group_capon(**conformal(5, n_snapshots=50) | change).gap <= 1e-4


def test_memory_layout_does_not_matter_and_inputs_are_kept():
    problem = random_problem(6)
    A = problem["sidelobes"]
    A.flags.writeable = problem["covariance"].flags.writeable = False
    expected = bb.sparse_group_capon(**problem).objective
    for other in (np.asfortranarray(A), np.repeat(A, 2, axis=1)[:, ::2], A.tolist()):
        result = bb.sparse_group_capon(**problem | {"sidelobes": other})
        assert result.objective == pytest.approx(expected)


def test_no_design_beats_the_optimal_sinr():
    scene, weights = conformal_scene(), bb.sparse_group_capon(**conformal(5, 800)).weights
    assert scene.optimal_sinr_db == pytest.approx(25.99, abs=0.01)
    assert 20 < scene.sinr_db(weights) < scene.optimal_sinr_db


@pytest.mark.parametrize("method", ["auto", "paper", "cvxpy"])
def test_the_iteration_limit_warns(method):
    problem = conformal(10)
    with pytest.warns(bb.ConvergenceWarning):
        result = bb.sparse_group_capon(**problem, method=method, max_iter=2)
    assert not result.converged and result.iterations == 2
    if method == "auto":
        assert reference.margin(result.weights, **problem) == pytest.approx(1) and result.gap > 1e-4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"covariance": bb.sample_covariance(np.eye(4)[:, :2] + 1)}, "rank 2 of 4.*loading"),
        ({"covariance": np.full((4, 4), np.nan)}, "covariance holds 16 NaN"),
        ({"sidelobes": np.full((4, 3), np.nan)}, "sidelobes holds 12 NaN"),
        ({"sidelobes": np.ones((3, 4))}, "Transpose"),
        ({"steering": np.ones((4, 2))}, "1-D"),
        ({"radius": 2.0}, "less than the norm"),
        ({"groups": [0, 1]}, "2 labels; expected 3"),
        ({"groups": [1, 1, 2]}, "never uses the label 0"),
        ({"groups": [0, -1, 1]}, "holds the label -1"),
        ({"groups": [0, 0.5, 1]}, "holds the label 0.5"),
        ({"groups": [0, 1, 10**12]}, "holds the label 1e"),
        ({"group_weights": [1, 1, 1]}, "one per group"),
        ({"group_weights": [1, -1]}, "zero or more"),
        ({"l1": -1.0}, "l1 is -1"),
        ({"l2": np.nan}, "l2 is nan"),
    ],
)
def test_bad_input_is_named(change, message):
    good = {"covariance": np.eye(4), "steering": np.ones(4), "sidelobes": np.eye(4)[:, :3]}
    good |= {"groups": [0, 1, 1], "radius": 1.0, "l1": 0.1, "l2": 0.1}
    with pytest.raises(ValueError, match=message):
        bb.sparse_group_capon(**good | change)

"""The public call: what it reaches, what it proves, and what it leaves unchanged."""

import itertools
import tracemalloc

import numpy as np
import pytest
from fda import oracles
from fda.oracles import dense_sinr_db, design
from fda.scenes import FOUR_TARGETS, SWARM36, SWARM37, TABLE1, phases, random_scene, scene, swarm
from hypothesis import given
from hypothesis import strategies as st

import beambook as bb

METHODS = ["auto", "equal-beams", "paper", "paper-log", "mvdr", "nccb", "admm", "asm-admm", "sdr"]
scenes = st.builds(random_scene, st.integers(0, 10_000), st.integers(1, 3))
unconverged = pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")


def outputs(case, result):
    return np.diag(case.transmit.T @ result.waveform @ result.filter.conj().T @ case.receive)


@pytest.mark.parametrize(
    ("case", "goal"), [(scene(TABLE1), 52.02), (swarm(SWARM36), 60.0), (swarm(SWARM37), 59.2)]
)
def test_auto_comes_within_a_tenth_of_a_decibel_of_the_bound(case, goal):
    result = design(case, bound=True)
    level = dense_sinr_db(case, result.waveform, result.filter)
    assert result.converged
    assert level == pytest.approx(result.sinr_db, abs=1e-5)
    assert goal <= level <= result.bound_db <= level + 0.1
    assert result.gap == pytest.approx(10 ** ((result.bound_db - result.sinr_db) / 10) - 1)
    assert min(design(case, rng=seed).sinr_db for seed in range(40)) >= goal


@pytest.mark.parametrize("seed", range(24))
def test_auto_is_as_good_as_pymanopt(seed):
    case = random_scene(seed, n_targets=1 + (seed % 4 == 3))
    peer = oracles.pymanopt_run(oracles.numpy_reduced(case), phases(case.shape, seed))
    result = design(case)
    assert (
        dense_sinr_db(case, result.waveform, result.filter) >= oracles.cost_to_db(peer.cost) - 0.05
    )
    np.testing.assert_allclose(abs(result.waveform), 1, atol=1e-14)


@pytest.mark.parametrize("n_snapshots", [75, 101])
def test_repeating_snapshots_loses_nothing_to_pymanopt(n_snapshots):
    case = swarm(SWARM36, (12, 6, n_snapshots))
    peer = oracles.pymanopt_run(oracles.numpy_reduced(case), phases(case.shape, 0))
    result = design(case)
    assert result.waveform.shape == case.shape
    assert result.sinr_db >= oracles.cost_to_db(peer.cost) - 0.05
    assert result.history["sinr_db"][-1] == pytest.approx(result.sinr_db, abs=1e-5)


def test_auto_does_not_settle_on_the_wrong_target():
    case = random_scene(535, n_targets=3)._replace(n_snapshots=30)  # one beam is 0.8 dB worse
    bound = design(case, bound=True).bound_db
    assert min(design(case, rng=seed).sinr_db for seed in range(530, 540)) > bound - 0.1


def test_auto_and_the_bound_enclose_an_exhaustive_search():
    case = scene([(0, 30), (12, 20), (-20, 35)], [1, 50, 20], sizes=(3, 2, 1))
    evaluate, grid = oracles.numpy_reduced(case), np.exp(2j * np.pi * np.arange(60) / 60)
    best = max(evaluate(np.array([[1], [a], [b]]))[0] for a, b in itertools.product(grid, grid))
    result = design(case, bound=True)
    assert 10 * np.log10(best) - 1e-3 <= result.sinr_db <= result.bound_db


@pytest.mark.parametrize("case", [scene(TABLE1, 3, (6, 4, 5), 1, 2.0), swarm(SWARM37, (8, 7, 3))])
def test_the_bound_equals_the_primal_relaxation_whatever_the_design(case):
    primal = oracles.primal_bound_db(case)
    for method in ("auto", "mvdr"):
        assert design(case, method=method, bound=True).bound_db == pytest.approx(primal, abs=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_for_several_targets(seed):
    case = random_scene(seed, n_targets=3)
    ceiling, bound = design(case).bound_db, design(case, bound=True).bound_db
    assert design(case, starts=30, rng=1).sinr_db - 1e-9 <= bound <= ceiling


@unconverged
@pytest.mark.parametrize("method", METHODS)
def test_every_method_reports_the_sinr_of_what_it_returns(method):
    case = scene(TABLE1, [2, 1, 5, 30, 0], (4, 5, 3), n_targets=2, noise_power=0.5)
    before = [np.copy(part) for part in case]
    result = design(case, method=method, max_iter=3)
    assert (result.waveform.shape, result.filter.shape) == ((4, 3), (5, 3))
    np.testing.assert_allclose(abs(result.waveform), 1)
    assert dense_sinr_db(case, result.waveform, result.filter) == pytest.approx(result.sinr_db)
    assert result.sinr_db <= result.bound_db
    np.testing.assert_array_equal(result.waveform, design(case, method=method, max_iter=3).waveform)
    for old, new in zip(before, case, strict=True):
        np.testing.assert_array_equal(old, new)


@unconverged
@pytest.mark.parametrize("method", ["paper", "paper-log", "admm", "asm-admm", "sdr"])
def test_the_joint_methods_agree_on_an_easy_scene(method):
    case = scene(TABLE1, sizes=(5, 6, 4))
    assert design(case, method=method).sinr_db == pytest.approx(design(case).sinr_db, abs=0.15)


@unconverged
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("sizes", [(3, 2, 4), (1, 1, 1)])
def test_no_interferers(method, sizes):
    n, m, k = sizes
    result = design(scene([(20, 30)], 3, sizes, noise_power=2), method=method)
    gain = n if method in ("mvdr", "nccb") else n**2
    assert result.sinr_db == pytest.approx(10 * np.log10(1.5 * gain * m * k), abs=0.01)


@unconverged
@pytest.mark.parametrize("method", ["auto", "paper", "mvdr", "nccb", "admm"])
@pytest.mark.parametrize("power", [1.0, 1e3, 1e14])
def test_an_interferer_on_the_target(method, power):
    case = scene([(10, 30)] * 3, [2, power / 2, power / 2], (6, 5, 7))
    energy = 6 * 5 * 7 * (1 if method in ("mvdr", "nccb") else 6)
    expected = 10 * np.log10(2 * energy / (1 + power * energy))
    assert design(case, method=method).sinr_db == pytest.approx(expected, abs=0.01)


def test_very_strong_and_repeated_interferers_are_nulled():
    places = [*TABLE1, TABLE1[1]]
    strong, stronger = (design(scene(places, [1] + [p] * 5)).sinr_db for p in (1e6, 1e16))
    assert stronger == pytest.approx(strong, abs=0.01)


@given(scenes, st.integers(-30, 30))
def test_sinr_ignores_units_and_the_phases_and_order_of_snapshots(case, exponent):
    x, unit = phases(case.shape, 1), 10.0**exponent
    level = design(case, method="mvdr", start=x).sinr_db
    shuffled = x[:, ::-1] * phases(case.n_snapshots, 2)
    scaled = case._replace(
        transmit=case.transmit * unit,
        powers=case.powers / unit,
        noise_power=case.noise_power * unit,
    )
    assert design(scaled, method="mvdr", start=shuffled).sinr_db == pytest.approx(level, abs=1e-7)


@given(scenes)
def test_a_code_sets_the_echo_phases_and_costs_nothing(case):
    code = phases(case.n_snapshots, 3)
    plain, coded = design(case, starts=1), design(case, starts=1, code=code)
    assert coded.sinr_db == pytest.approx(plain.sinr_db, abs=1e-9)
    echo = case.transmit[:, 0] @ coded.waveform
    np.testing.assert_allclose(echo, abs(echo) * code, atol=1e-9)


@pytest.mark.parametrize("jammers", [[], [(25, 20), (-40, 30)]])
def test_equal_beams_serves_every_target(jammers):
    case = scene(FOUR_TARGETS + jammers, [1] * 4 + [1000] * len(jammers), n_targets=4)
    fair, best = design(case, method="equal-beams"), design(case)
    levels = abs(outputs(case, fair))
    np.testing.assert_allclose(levels[:4], levels[0], rtol=1e-9)
    assert (levels[4:] < 1e-5 * levels[0]).all()
    assert best.sinr_db - 1 < fair.sinr_db <= best.sinr_db
    assert np.ptp(20 * np.log10(abs(outputs(case, best)[:4]))) > 10


def test_equal_beams_copes_with_targets_in_one_place():
    case = scene([(10, 30), (10, 30), (-30, 12)], [1, 4, 1], (6, 5, 7), n_targets=3)
    levels = abs(outputs(case, design(case, method="equal-beams")) * case.amplitudes)
    assert levels[1] == pytest.approx(2 * levels[0])
    assert levels[2] > 0.5 * levels[0]


def test_nccb_meets_its_norm_limit_and_equals_cvxpy():
    import cvxpy as cp

    case = scene([(0, 30), (2, 30.5), (-30, 20)], [1, 100, 10], (4, 3, 5))
    result = design(case, method="nccb")
    echo, covariance = oracles.dense_echoes(case, result.waveform)
    w = cp.Variable(len(echo), complex=True)
    rules = [echo.conj() @ w == 1, cp.norm(w) <= np.sqrt(2) / np.linalg.norm(echo)]
    cp.Problem(cp.Minimize(cp.norm(np.linalg.cholesky(covariance).conj().T @ w)), rules).solve()
    expected = dense_sinr_db(case, result.waveform, w.value)
    assert result.sinr_db == pytest.approx(expected, abs=1e-3)
    assert result.sinr_db < design(case, method="mvdr").sinr_db - 1


def test_stopping_rules():
    case = swarm(SWARM36)
    early = design(case, goal_db=59.0)
    assert early.converged
    assert early.history["sinr_db"][-2] < 59.0 <= early.sinr_db + 1e-6
    assert len(early.history["sinr_db"]) == early.iterations + 1
    with pytest.warns(bb.ConvergenceWarning):
        cut = design(case, max_iter=5)
    assert (cut.converged, cut.iterations) == (False, 5)


def test_two_hundred_of_everything_fits_in_little_memory():
    case = scene(TABLE1, sizes=(200, 200, 200))
    design(scene(TABLE1))  # loads the compiled code
    tracemalloc.start()
    result = design(case)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    assert result.sinr_db > 10 * np.log10(200.0**4) - 0.01

"""What every selection method promises, the closed forms, and bad input."""

import itertools

import numpy as np
import pytest
from selection.scenes import brute_force, gains, line_scene, sample

import beambook as bb
from beambook.selection import paper

RELAXATIONS = ["paper", "warm-admm", "sca", "sdr", "sdr-v"]
METHODS = ["auto", "enumerate", *RELAXATIONS]
SCENE, LOOK = line_scene(7, (15.0, -5.0, 40.0))
COVARIANCE = sample(SCENE)
may_miss = pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")


def assert_selects(result, count, covariance=COVARIANCE, a=LOOK):
    assert len(result.indices) == count and (np.diff(result.indices) > 0).all()
    assert np.flatnonzero(result.weights).tolist() == result.indices.tolist()
    assert np.vdot(result.weights, a) == pytest.approx(1)
    assert result.gain == pytest.approx(gains(covariance, a, [result.indices])[0])
    power = np.vdot(result.weights, covariance @ result.weights)
    assert power * result.gain == pytest.approx(1)
    assert {len(values) for values in result.history.values()} == {result.iterations}


@may_miss
@pytest.mark.parametrize("count", [1, 3, 7])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_exactly_count_sensors(method, count):
    covariance, a = COVARIANCE.copy(), LOOK.copy()
    result = bb.select_sensors(covariance, a, count, method=method, rng=0)
    assert_selects(result, count)
    assert result.gain <= brute_force(COVARIANCE, LOOK, count) * (1 + 1e-9)
    assert result.gap == (None if method in RELAXATIONS and count < 7 else 0)
    assert (covariance == COVARIANCE).all() and (a == LOOK).all()


@pytest.mark.parametrize("method", RELAXATIONS)
def test_a_missed_search_warns_and_still_keeps_count_sensors(method, monkeypatch):
    monkeypatch.setattr(paper, "INTERVAL", (1e-9, 1e-8))
    monkeypatch.setattr(paper, "MAX_STEPS", 2)
    with pytest.warns(bb.ConvergenceWarning, match="No penalty left exactly 2"):
        result = bb.select_sensors(COVARIANCE, LOOK, 2, method=method, rng=0)
    assert not result.converged
    assert_selects(result, 2)


def test_the_search_reads_a_refilled_solution_as_too_sparse():
    def solve(penalties):  # beyond 0.01 nothing survives, and the projection fills every entry
        kept = 0 if penalties[0] > 0.01 else 2 if penalties[0] > 0.001 else 5
        return (np.arange(6) >= 6 - kept) + (kept == 0) * 1.0, kept

    chosen, hit, _ = paper.search_penalty(solve, 2, np.zeros(6, bool))
    assert hit and sorted(chosen) == [4, 5]
    chosen, hit, history = paper.search_penalty(solve, 3, np.zeros(6, bool))
    assert not hit and len(history["count"]) == 20 and 0 not in chosen


@may_miss
@pytest.mark.parametrize("method", ["paper", "warm-admm", "sca", "sdr"])
def test_relaxations_obey_require_and_forbid(method):
    free = bb.select_sensors(COVARIANCE, LOOK, 3, method=method, rng=0).indices
    wanted = np.delete(np.arange(7), free)[0]
    result = bb.select_sensors(
        COVARIANCE, LOOK, 3, method=method, require=[wanted], forbid={int(free[0])}, rng=0
    )
    assert_selects(result, 3)
    assert wanted in result.indices and free[0] not in result.indices


@may_miss
@pytest.mark.parametrize("method", ["auto", "paper", "warm-admm", "sca"])
def test_any_scale_gives_the_same_sensors(method):
    plain = bb.select_sensors(COVARIANCE, LOOK, 3, method=method, rng=1)
    scaled = bb.select_sensors(1e7 * COVARIANCE, 1e-3 * LOOK, 3, method=method, rng=1)
    assert scaled.indices.tolist() == plain.indices.tolist()


@may_miss
@pytest.mark.parametrize("method", METHODS)
def test_fewer_snapshots_than_sensors(method):
    covariance = sample(SCENE, n_snapshots=5)
    result = bb.select_sensors(covariance, LOOK, 3, method=method, noise_power=1.0, rng=0)
    assert_selects(result, 3, covariance)
    if result.proved:
        assert result.gain == pytest.approx(brute_force(covariance, LOOK, 3))


def test_swaps_on_a_singular_covariance_prove_nothing():
    scene, a = line_scene(60)
    covariance = sample(scene, n_snapshots=30)
    result = bb.select_sensors(covariance, a, 10)
    assert_selects(result, 10, covariance, a)
    assert result.gap is None and not result.proved


@pytest.mark.parametrize("options", [{}, {"max_work": 0}, {"method": "enumerate"}])
def test_a_repeated_channel_is_never_chosen_twice(options):
    order = [0, 1, 2, 3, 4, 5, 6, 0]
    covariance, a = COVARIANCE[np.ix_(order, order)], LOOK[order]
    result = bb.select_sensors(covariance, a, 6, **options)
    assert result.gain == pytest.approx(brute_force(COVARIANCE, LOOK, 6))
    with pytest.raises(ValueError, match="required sensors is singular"):
        bb.select_sensors(covariance, a, 3, require=[0, 7])


def test_single_precision_input_of_low_rank():
    covariance = sample(SCENE, n_snapshots=5)
    result = bb.select_sensors(covariance.astype(np.complex64), LOOK, 3)
    assert result.gain == pytest.approx(brute_force(covariance, LOOK, 3), rel=1e-2)
    with pytest.raises(ValueError, match="rank 5 of 7"):
        bb.select_sensors(covariance.astype(np.complex64), LOOK, 6)


@pytest.mark.parametrize(
    ("subset", "sinr_db"),
    [
        (range(12), 10.7838),
        ([0, 2, 8, 10], 5.9787),
        ([0, 1, 2, 3], 5.7734),
        ([0, 2, 4, 6], 5.5316),
        ([0, 2, 3, 4], 4.9448),
        ([0, 1, 2, 5], 4.5997),
        ([0, 3, 6, 9], -7.3750),
    ],
)
def test_the_layouts_of_table_2_with_the_true_covariance(subset, sinr_db):
    scene, a = line_scene(angles=(0.0, -40.0, 30.0))
    weights = bb.subset_weights(scene.covariance, a, subset)
    assert scene.sinr_db(weights) == pytest.approx(sinr_db, abs=1e-3)


@pytest.mark.parametrize(
    ("interferers", "best", "worst"),
    [((-40.0, 30.0), 5.9787, -7.3750), ((-10.0, 10.0), 6.0198, -12.7262)],
)
def test_best_and_worst_subsets_with_the_true_covariance(interferers, best, worst):
    scene, a = line_scene(angles=(0.0, *interferers))
    every = bb.subset_weights(scene.covariance, a, list(itertools.combinations(range(12), 4)))
    levels = [scene.sinr_db(weights) for weights in every.T]
    assert (max(levels), min(levels)) == pytest.approx((best, worst), abs=1e-3)
    chosen = bb.select_sensors(scene.covariance, a, 4)
    assert scene.sinr_db(chosen.weights) == pytest.approx(best, abs=1e-3)


def test_one_interferer_has_a_closed_form():
    scene, a = line_scene(angles=(10.0, 17.0), snr_db=0.0, inr_db=20.0)
    jammer = bb.Array.line(12, 0.5).steering(17.0, wavelength=1.0)
    overlap = min(abs(sum(terms)) for terms in itertools.combinations(a.conj() * jammer, 5))
    result = bb.select_sensors(scene.covariance, a, 5)
    assert 10 ** (scene.sinr_db(result.weights) / 10) == pytest.approx(5 - 100 * overlap**2 / 501)


def test_the_three_bests_keep_their_order():
    scene, a = line_scene()
    subsets = list(itertools.combinations(range(12), 4))
    true = scene.sinr_db(bb.select_sensors(scene.covariance, a, 4).weights)
    for seed in range(5):
        covariance = sample(scene, seed)
        levels = [scene.sinr_db(w) for w in bb.subset_weights(covariance, a, subsets).T]
        for method in ("auto", "paper"):
            weights = bb.select_sensors(covariance, a, 4, method=method, rng=seed).weights
            assert min(levels) <= scene.sinr_db(weights) <= max(levels) + 1e-9 <= true


def spoilt(value, where):
    covariance = COVARIANCE.copy()
    covariance[where], covariance.T[where] = value, value
    return covariance


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"count": 0}, "count is 0; expected a whole number from 1 to 7"),
        ({"count": 8}, "count is 8"),
        ({"count": 2.5}, "count is 2.5"),
        ({"covariance": spoilt(np.nan, (1, 2))}, "covariance holds 2 NaN"),
        ({"steering": LOOK * np.nan}, "steering holds 7 NaN"),
        ({"steering": LOOK[:5]}, "expected 7 rows"),
        ({"covariance": spoilt(0, 4)}, r"Channel\(s\) \[4\] .* dead.*forbid=\[4\]"),
        ({"covariance": spoilt(0, 4), "forbid": [1]}, r"Channel\(s\) \[4\]"),
        ({"covariance": spoilt(1e4, (1, 2))}, "indefinite"),
        ({"covariance": COVARIANCE * (1 - np.eye(7))}, "diagonal was removed"),
        ({"covariance": np.triu(COVARIANCE)}, "Hermitian"),
        ({"covariance": sample(SCENE, n_snapshots=2)}, "rank 2 of 7.*loading"),
        ({"method": "best"}, "method is 'best'"),
        ({"require": [0, 1, 2, 3]}, "require names 4"),
        ({"require": [7]}, "from 0 to 6"),
        ({"forbid": [-1]}, "forbid holds -1"),
        ({"forbid": [1.5]}, "whole sensor numbers"),
        ({"forbid": np.arange(7) == 2}, "boolean mask"),
        ({"forbid": range(5)}, "forbid leaves 2"),
        ({"require": [2], "forbid": [2]}, "in both"),
        ({"steering": np.eye(7)[0], "forbid": [0]}, "steering is zero"),
        ({"max_work": -1}, "max_work is -1"),
        ({"noise_power": 0}, "noise_power is 0"),
        ({"solver": "cvxpy"}, "received method 'auto'"),
        ({"method": "sca", "solver": "scs"}, "solver is 'scs'"),
        ({"method": "sca", "passes": 0}, "passes is 0"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        bb.select_sensors(**{"covariance": COVARIANCE, "steering": LOOK, "count": 3, **changes})


@pytest.mark.parametrize(
    ("method", "message"), [("enumerate", r"100 choose 20 is about 10\^20.7"), ("sdr", "most 32")]
)
def test_a_problem_too_large_to_finish_is_refused(method, message):
    scene, a = line_scene(100)
    with pytest.raises(ValueError, match=message):
        bb.select_sensors(scene.covariance, a, 20, method=method)


@pytest.mark.parametrize(
    ("indices", "message"),
    [([1, 1], "twice"), ([], "shape"), ([0, 9], "holds 9"), ([0, 4], r"\[4\] .* dead")],
)
def test_bad_subsets(indices, message):
    with pytest.raises(ValueError, match=message):
        bb.subset_weights(spoilt(0, 4), LOOK, indices)

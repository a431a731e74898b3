"""Method "auto": the exact search, the swaps and the bound."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from selection.scenes import brute_force, gains, line_scene, random_scene, sample

import beambook as bb
from beambook.selection.fast import exact, tree

seeds = st.integers(0, 2**32 - 1)


@pytest.mark.parametrize("solid", [False, True], ids=["line", "3-D"])
def test_auto_matches_brute_force_on_random_scenes(solid):
    for seed in range(100):
        rng = np.random.default_rng([solid, seed])
        n_sensors = int(rng.integers(3, 21))
        count = int(rng.integers(1, n_sensors + 1))
        scene, a = random_scene(rng, n_sensors, solid=solid)
        covariance = scene.covariance if seed % 3 == 0 else sample(scene, rng)
        result = bb.select_sensors(covariance, a, count)
        assert result.proved and result.converged
        assert result.gain == pytest.approx(brute_force(covariance, a, count), rel=1e-9)


@given(seeds, st.integers(1, 11))
def test_branch_and_bound_finds_the_optimum_from_a_poor_subset(seed, count):
    rng = np.random.default_rng(seed)
    scene, a = random_scene(rng, 12, solid=True)
    covariance = sample(scene, rng)
    problem = bb.selection.problem.prepare(covariance, a, np.arange(12), count, covariance)
    subset, _, finished = exact._drop(problem, np.arange(count), 10**9)
    assert finished
    assert gains(covariance, a, [subset])[0] == pytest.approx(brute_force(covariance, a, count))


def test_pruning_proves_what_adding_could_not_afford():
    scene, a = line_scene(24, (5.0, -20.0, 33.0))
    covariance = sample(scene)
    assert exact.adding_work(24, 12) > 10**7
    pruned = bb.select_sensors(covariance, a, 12, max_work=10**7)
    added, *_ = tree.search(covariance, a.copy(), 12, False, -1.0, 0.0, 10**9)
    assert pruned.proved and pruned.work < 10**7
    assert pruned.indices.tolist() == added.tolist()


@pytest.mark.parametrize(("n_sensors", "count"), [(12, 1), (12, 4), (15, 14), (18, 9)])
def test_the_work_of_adding_is_known_beforehand(n_sensors, count):
    scene, a = line_scene(n_sensors)
    _, work, finished = tree.search(sample(scene), a.copy(), count, False, -1.0, 0.0, 10**9)
    assert finished and work == exact.adding_work(n_sensors, count)


def test_a_search_that_is_cut_short_claims_no_proof_and_repeats():
    scene, a = line_scene(24, (5.0, -20.0, 33.0))
    first, again = (bb.select_sensors(scene.covariance, a, 12, max_work=1e5) for _ in range(2))
    assert not first.proved and 0 < first.gap < 1
    assert 1e5 < first.work < 1.01e5
    assert (first.work, first.gap, *first.indices) == (again.work, again.gap, *again.indices)


@given(seeds, st.integers(2, 11), st.booleans(), st.sampled_from([(), (3,)]))
def test_swaps_end_at_a_local_optimum_under_a_valid_bound(seed, count, true, require):
    rng = np.random.default_rng(seed)
    scene, a = random_scene(rng, 13, solid=seed % 2)
    covariance = scene.covariance if true else sample(scene, rng)
    result = bb.select_sensors(covariance, a, count + len(require), require=require, max_work=0)
    best = brute_force(covariance, a, count + len(require), require)
    bound = result.gain / (1 - result.gap)
    assert result.gain <= best * (1 + 1e-9)
    assert best <= bound * (1 + 1e-9)
    assert bound <= gains(covariance, a, [range(13)])[0] * (1 + 1e-9)
    kept = set(result.indices.tolist())
    pairs = itertools.product(kept - set(require), set(range(13)) - kept)
    neighbours = [sorted(kept - {i} | {j}) for i, j in pairs]
    assert gains(covariance, a, neighbours).max() <= result.gain * (1 + 1e-9)


@pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")
def test_100_choose_20_reaches_the_ceiling_and_never_trails_the_paper():
    shortfalls = []
    for seed in range(20):
        scene, a = random_scene(np.random.default_rng(seed), 100, snr_db=seed - 10.0)
        ours = bb.select_sensors(scene.covariance, a, 20)
        paper = bb.select_sensors(scene.covariance, a, 20, method="paper", rng=seed)
        assert scene.sinr_db(ours.weights) >= scene.sinr_db(paper.weights)
        assert 0 <= ours.gap < 0.01
        shortfalls.append(10 * math.log10(20) + seed - 10 - scene.sinr_db(ours.weights))
    assert min(shortfalls) > -1e-9 and np.mean(shortfalls) < 0.05


@pytest.mark.parametrize("method", ["auto", "enumerate"])
@given(seed=seeds, n_required=st.integers(0, 5), n_forbidden=st.integers(0, 6))
def test_required_and_forbidden_sensors(method, seed, n_required, n_forbidden):
    rng = np.random.default_rng(seed)
    scene, a = random_scene(rng, 11)
    covariance, order = sample(scene, rng), rng.permutation(11).tolist()
    require, forbid = order[:n_required], order[11 - n_forbidden :]
    result = bb.select_sensors(covariance, a, 5, method=method, require=require, forbid=forbid)
    assert set(require) <= set(result.indices) and not set(forbid) & set(result.indices)
    assert result.proved
    assert result.gain == pytest.approx(brute_force(covariance, a, 5, require, forbid), rel=1e-9)


@given(seeds, st.sampled_from([1e-14, 1.0, 1e14]))
def test_channel_gains_and_order_change_no_gain(seed, scale):
    rng = np.random.default_rng(seed)
    scene, a = random_scene(rng, 10, solid=True)
    covariance, order = sample(scene, rng), rng.permutation(10)
    channel = np.sqrt(scale) * 10 ** rng.uniform(-2, 2, 10) * np.exp(2j * np.pi * rng.random(10))
    moved = (np.outer(channel, channel.conj()) * covariance)[np.ix_(order, order)]
    plain, other = (
        bb.select_sensors(covariance, a, 4),
        bb.select_sensors(moved, (channel * a)[order], 4),
    )
    assert other.gain == pytest.approx(plain.gain, rel=1e-8)
    assert sorted(order[other.indices]) == plain.indices.tolist()


@given(seeds)
def test_more_sensors_never_hurt_and_the_signal_does_not_change_the_ranking(seed):
    scene, a = random_scene(np.random.default_rng(seed), 9, snr_db=3.0)
    clean, mixed = (
        np.array([bb.select_sensors(covariance, a, count).gain for count in range(1, 10)])
        for covariance in (scene.interference_covariance, scene.covariance)
    )
    assert (np.diff(clean) >= 0).all() and (clean <= np.arange(1, 10) * (1 + 1e-9)).all()
    np.testing.assert_allclose(mixed, clean / (1 + 10**0.3 * clean), rtol=1e-8)


def test_twelve_lofar_antennas_for_cyg_a_beat_a_thousand_random_choices(data_dir):
    station = bb.load_dataset("lofar-rs509")
    covariance, wavelength = station.covariance, 299_792_458 / station.frequency_hz
    a = station.array.steering(90 - 296.0, 32.6, wavelength=wavelength)
    with pytest.raises(ValueError, match=r"forbid=\[46\]"):
        bb.select_sensors(covariance, a, 12)
    result = bb.select_sensors(covariance, a, 12, forbid=[46])
    rng, live = np.random.default_rng(0), np.delete(np.arange(48), 46)
    chance = gains(covariance, a, (rng.choice(live, 12, replace=False) for _ in range(1000)))
    assert 46 not in result.indices
    assert result.gain / (1 - result.gap) < gains(covariance, a, [live])[0]
    assert gains(covariance, a, [result.indices])[0] == pytest.approx(result.gain, rel=1e-9)
    assert result.gain > chance.max()

"""Each step against the paper's dense matrices and against central differences."""

import numpy as np
import pytest
from fda import oracles
from fda.oracles import design, vec
from fda.scenes import SWARM36, TABLE1, phases, random_scene, scene, swarm
from hypothesis import given
from hypothesis import strategies as st

import beambook as bb
from beambook.fda import manifold
from beambook.fda.paper import WaveformCost
from beambook.fda.problem import checked_problem

scenes = st.builds(random_scene, st.integers(0, 10_000), st.integers(1, 3))
unconverged = pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")


def reduced(problem, waveform):
    return oracles.compiled_reduced(problem)(waveform)


def central_difference(function, x, direction, step=1e-6):
    return (function(x + step * direction) - function(x - step * direction)) / (2 * step)


@given(scenes)
def test_filter_and_sinr_equal_the_dense_forms(case):
    problem, x = checked_problem(*case), phases(case.shape, 1)
    dense = oracles.dense_filter(case, x)
    ours = problem.best_filter(x) / np.sqrt(case.noise_power)
    assert np.linalg.norm(ours - dense) <= 1e-8 * np.linalg.norm(dense)
    level = oracles.dense_sinr_db(case, x, dense)
    assert 10 * np.log10(reduced(problem, x)[0]) == pytest.approx(level, abs=1e-7)
    other = phases(dense.shape, 2)
    rated = bb.waveform_sinr_db(x, other, *case[:3], n_targets=case[4], noise_power=case[5])
    assert rated == pytest.approx(oracles.dense_sinr_db(case, x, other), abs=1e-9)


@given(scenes)
def test_waveform_cost_equals_the_dense_form_and_the_inverse_sinr(case):
    x, w = phases(case.shape, 1), phases((len(case.receive), case.n_snapshots), 2)
    value, gradient = WaveformCost(checked_problem(*case), w)(x)
    dense_value, dense_gradient = oracles.dense_cost(case, w)(vec(x))
    assert value == pytest.approx(dense_value, rel=1e-10)
    assert np.linalg.norm(vec(gradient) - dense_gradient) <= 1e-10 * np.linalg.norm(gradient)
    assert -10 * np.log10(value) == pytest.approx(oracles.dense_sinr_db(case, x, w), abs=1e-9)


@given(scenes)
def test_gradients_match_central_differences(case):
    problem, x, d = checked_problem(*case), phases(case.shape, 1), phases(case.shape, 3)
    cost = WaveformCost(problem, problem.best_filter(phases(case.shape, 2)))
    printed_noise = WaveformCost(problem, cost.filter, "noise")
    doubled = lambda x: (reduced(problem, x)[0], 2 * reduced(problem, x)[1])  # noqa: E731
    for function in (cost, cost.logarithm, printed_noise, doubled):
        gradient = function(x)[1]
        numeric = central_difference(lambda x, f=function: f(x)[0], x, d, 1e-5)
        assert abs(manifold.inner(gradient, d) - numeric) <= 1e-5 * np.linalg.norm(gradient)


def test_the_printed_gradient_is_not_the_gradient():
    problem = checked_problem(*scene(TABLE1, sizes=(5, 4, 3)))
    x = phases(problem.shape, 1)
    right, printed = (
        WaveformCost(problem, problem.best_filter(x), form)(x)[1] for form in (None, "gradient")
    )
    assert np.linalg.norm(printed - right) > 0.5 * np.linalg.norm(right)


@unconverged
@pytest.mark.parametrize("method", ["paper", "paper-log"])
def test_every_accepted_step_meets_both_wolfe_conditions(method, monkeypatch):
    search, steps = manifold.wolfe_search, []

    def checked(cost, start, direction):
        found = search(cost, start, direction)
        if found:
            point, step = found
            assert np.abs((direction * start.g.conj()).real).max() <= 1e-9 * abs(direction).max()
            first = np.vdot(cost(start.g)[1], direction).real
            moved = start.g + step * direction
            g = moved / abs(moved)
            velocity = 1j * g * (direction / moved).imag  # of g, by the chain rule on its phase
            value, gradient = cost(g)
            np.testing.assert_allclose(point.g, g)
            assert first < 0
            assert value <= start.value + 1e-4 * step * first
            assert abs(np.vdot(gradient, velocity).real) <= 0.1001 * abs(first)
            steps.append(step)
        return found

    monkeypatch.setattr(manifold, "wolfe_search", checked)
    result = design(swarm(SWARM36, (7, 5, 6)), method=method, max_iter=2)
    assert len(steps) == result.history["inner_steps"].sum() > 20


@unconverged
@given(scenes)
def test_the_alternation_never_loses_sinr(case):
    result = design(case, method="paper", max_iter=4)
    levels = result.history["sinr_db"]
    assert np.diff(levels).min() >= -1e-9
    assert levels[-1] == pytest.approx(result.sinr_db, abs=1e-9)
    assert levels[-1] <= result.bound_db + 1e-9


def test_amo_ni_follows_the_dense_algorithm_pass_by_pass():
    case = scene(TABLE1, sizes=(9, 7, 8))
    start = phases(case.shape, 0)
    with pytest.warns(bb.ConvergenceWarning, match="after 5 iterations"):
        result = design(case, method="paper", start=start, max_iter=5)
    assert not result.converged
    dense = oracles.dense_amo_ni(case, start, passes=5)
    np.testing.assert_allclose(result.history["sinr_db"][:2], dense[:2], atol=1e-5)
    # Later inner loops are long enough for round-off to move the step at which they stop.
    np.testing.assert_allclose(result.history["sinr_db"], dense, atol=5e-3)


@unconverged
def test_the_misprints_do_what_the_errata_say():
    case = scene(TABLE1)
    right = design(case, method="paper")
    assert right.sinr_db > 51.8
    assert design(case, method="paper", as_printed="noise").sinr_db < right.sinr_db - 3
    stuck = design(case, method="paper", as_printed="gradient")
    assert stuck.sinr_db < 45
    assert not stuck.converged
    restarted = design(case, method="paper", as_printed="restart")
    assert np.diff(restarted.history["sinr_db"]).min() < -0.05
    steep = design(case, method="paper", as_printed="curvature", max_iter=3)
    assert steep.history["sinr_db"][-1] != right.history["sinr_db"][3]

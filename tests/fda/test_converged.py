"""What `converged` promises, over scale, precision and the options."""

import warnings

import numpy as np
import pytest
from fda import oracles
from fda.oracles import dense_sinr_db, design
from fda.scenes import SWARM36, phases, random_scene, swarm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import beambook as bb
from beambook.fda.fast import kernels

scenes = st.builds(random_scene, st.integers(0, 10_000), st.integers(1, 3))


def polished_db(case, waveform):
    """Where SciPy's L-BFGS-B gets to from beside `waveform`, on the plain NumPy objective."""
    evaluate = oracles.numpy_reduced(case)

    def cost(angles):
        x = np.exp(1j * angles).reshape(case.shape)
        sinr, half = evaluate(x)
        return -np.log(sinr), -2 / sinr * (half * x.conj()).imag.ravel()

    first = np.angle(waveform).ravel() + 1e-3 * np.random.default_rng(0).normal(size=waveform.size)
    found = minimize(cost, first, jac=True, method="L-BFGS-B", options={"maxiter": 200})
    return oracles.cost_to_db(found.fun)


def in_other_units(case, exponent, dtype):
    unit = 10.0**exponent
    return case._replace(
        transmit=(case.transmit * unit).astype(dtype),
        receive=case.receive.astype(dtype),
        powers=case.powers / unit,
        noise_power=case.noise_power * unit,
    )


@settings(max_examples=60)
@given(
    scenes,
    st.integers(-15, 15),
    st.sampled_from([np.complex64, np.complex128]),
    st.sampled_from(["none", "starts", "code", "random", "ones", "matched"]),
)
def test_auto_converges_to_a_local_maximum(case, exponent, dtype, option):
    matched = np.outer(case.transmit[:, 0].conj(), np.ones(case.n_snapshots))
    options = {
        "none": {},
        "starts": {"starts": 1},
        "code": {"code": phases(case.n_snapshots, 1).astype(dtype)},
        "random": {"start": phases(case.shape, 1).astype(dtype), "starts": 1},
        "ones": {"start": np.ones(case.shape), "starts": 1},
        "matched": {"start": matched.astype(dtype), "starts": 1},
    }[option]
    result = design(in_other_units(case, exponent, dtype), **options)
    assert result.converged
    level = dense_sinr_db(case, result.waveform, result.filter)
    assert level == pytest.approx(result.sinr_db, abs=1e-3)
    assert polished_db(case, result.waveform) < level + 0.05


def test_a_start_with_equal_snapshots_does_not_hold_auto_on_a_saddle():
    case = swarm(SWARM36)
    for column in (np.ones(20), case.transmit[:, 0].conj()):
        assert design(case, start=np.outer(column, np.ones(20))).sinr_db > 60


@given(
    scenes,
    st.integers(-15, 15),
    st.sampled_from([np.complex64, np.complex128]),
    st.sampled_from(["paper", "paper-log", "admm", "asm-admm"]),
    st.sampled_from([1e-4, 0.3]),
    st.sampled_from([None, 25.0]),
)
def test_an_alternation_converges_by_its_rule_or_warns(case, exponent, dtype, method, tol, goal):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scaled = in_other_units(case, exponent, dtype)
        result = design(scaled, method=method, tol=tol, goal_db=goal, max_iter=2)
    level, levels = dense_sinr_db(case, result.waveform, result.filter), result.history["sinr_db"]
    assert level == pytest.approx(levels.max(), abs=1e-3)
    reached = goal is not None and level >= goal
    assert result.converged == (reached or abs(levels[-1] - levels[-2]) <= tol)
    assert [w.category for w in caught] == [bb.ConvergenceWarning] * (not result.converged)


@given(scenes, st.sampled_from(["auto", "equal-beams"]))
def test_running_out_of_iterations_is_not_convergence(case, method):
    case = case._replace(n_snapshots=max(case.n_snapshots, case.n_targets))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cut = design(case, method=method, max_iter=2, starts=1)
    assert len(caught) == (not cut.converged)
    if cut.converged:
        assert cut.sinr_db == pytest.approx(design(case, method=method, starts=1).sinr_db, abs=0.05)
    else:
        assert "Raise max_iter" in str(caught[0].message)


def test_a_long_climb_goes_on_past_one_compiled_call(monkeypatch):
    monkeypatch.setattr(kernels, "STRETCH", 40)
    result = design(swarm(SWARM36), max_iter=10**12)
    assert result.converged and result.iterations > 40 and result.sinr_db > 60
    with pytest.warns(bb.ConvergenceWarning, match="after 50 iterations"):
        design(swarm(SWARM36), max_iter=50)


def test_a_target_lost_in_round_off_is_not_converged_and_the_advice_finds_it():
    case = random_scene(3)  # its four interferers leave the target no room

    def louder(factor):
        return case._replace(powers=case.powers * np.r_[1, [factor] * 4])

    expected = polished_db(louder(1e3), design(louder(1e3)).waveform) - 100  # SINR ∝ 1 / power
    with pytest.warns(bb.ConvergenceWarning, match="80 dB above the noise"):
        assert not design(louder(1e13), goal_db=expected + 2).converged
    advised = design(louder(1e8 * case.noise_power / case.powers[1:].max()))
    rated = design(louder(1e13), method="mvdr", start=advised.waveform)
    assert advised.converged and rated.sinr_db == pytest.approx(expected, abs=0.01)

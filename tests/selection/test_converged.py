"""``converged`` means what the docstrings say, at any scale and precision."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from selection.scenes import brute_force, line_scene, random_scene, sample

import beambook as bb

seeds, scales = st.integers(0, 2**32 - 1), st.sampled_from([1e-12, 1.0, 1e12])
kinds = st.sampled_from([np.complex64, np.complex128])


def checked(solver, *args, **options):
    """The result, which must have warned if and only if it did not converge."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = solver(*args, **options)
    assert [w.category for w in caught] == [bb.ConvergenceWarning] * (not result.converged)
    return result


@pytest.mark.parametrize("tol", [1e-7, 1e-2])
@given(seed=seeds, scale=scales, kind=kinds, rho=st.sampled_from([1e3, 1e4, 1e8]))
def test_a_converged_admm_is_at_the_optimum_of_the_cone_programme(tol, seed, scale, kind, rho):
    rng = np.random.default_rng(seed)
    scene, a = random_scene(rng, 6, solid=seed % 2)
    covariance, penalty = (scale * sample(scene, rng)).astype(kind), scale * rng.uniform(0, 1)
    options = {"rho": rho * scale, "tol": tol, "max_iter": 30_000, "rng": seed}
    result = checked(bb.l1_capon, covariance, a, penalty=penalty, **options)
    assert result.converged or tol < 1e-2 or rho > 1e3
    if result.converged:
        best = checked(bb.l1_capon, covariance, a, penalty=penalty, method="cvxpy")
        assert result.objective == pytest.approx(best.objective, rel=5e-3, abs=0)


@pytest.mark.parametrize(
    ("options", "advice", "mended"),
    [
        ({"tol": 1e-12, "max_iter": 1000}, "raise tol past", {"tol": 1e-6, "max_iter": 100_000}),
        ({"rho": 1e8}, "lower rho", {"rho": 1e3}),
        ({"penalty": 1e3}, "Lower penalty", {"penalty": 10.0}),
    ],
)
def test_the_advice_leads_to_the_optimum(options, advice, mended):
    scene, a = line_scene()
    covariance = sample(scene)
    options = {"penalty": 1.0, "tol": 1e-4, "max_iter": 20_000, "rng": 0, **options}
    with pytest.warns(bb.ConvergenceWarning, match=advice):
        assert not bb.l1_capon(covariance, a, **options).converged
    result = bb.l1_capon(covariance, a, **options | mended)
    best = bb.l1_capon(covariance, a, penalty=(options | mended)["penalty"], method="cvxpy")
    assert result.converged and result.objective == pytest.approx(best.objective, rel=5e-3)


@pytest.mark.parametrize("method", ["auto", "enumerate", "paper", "warm-admm", "sdr", "sca"])
@given(seed=seeds, scale=scales, kind=kinds, count=st.integers(1, 6))
def test_a_converged_selection_is_the_optimum_or_hit_its_count(method, seed, scale, kind, count):
    rng = np.random.default_rng(seed)
    scene, a = random_scene(rng, 8, solid=seed % 2)
    covariance = (scale * sample(scene, rng)).astype(kind)
    result = checked(bb.select_sensors, covariance, a, count, method=method, forbid=[2], rng=seed)
    best = brute_force(covariance.astype(complex), a, count, forbid=[2])
    assert len(result.indices) == count and result.gain <= best * (1 + 1e-6)
    if method in ("auto", "enumerate"):
        assert result.converged and result.gain >= best * (1 - 1e-6)
    else:
        assert result.converged == (result.history["count"][-1] == count)


@pytest.mark.parametrize("seed", range(4))
def test_the_round_off_of_single_precision_is_not_taken_for_the_noise(seed):
    scene, a = line_scene(24)
    covariance = sample(scene, seed, n_snapshots=6)
    double, single = (
        checked(bb.select_sensors, covariance.astype(kind), a, 3, method="paper", rng=0)
        for kind in (np.complex128, np.complex64)
    )
    assert single.indices.tolist() == double.indices.tolist()

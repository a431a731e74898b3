"""`converged` means what the docstrings say, at any scale and precision and with any option."""

import re
import warnings

import numpy as np
import pytest
from deconvolution.scenes import INTENSITY, SMALL, dense, noise, small_beams
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import nnls

import beambook as bb

SINES = np.linspace(-0.5, 0.5, 31)
PSF = bb.SeparablePSF((12, 12), 0.5, SINES, SINES)
PAIR = PSF.snapshot(SINES[[10, 14]], 0.0, [1, 0.7j])
PHI = dense(SMALL).real
LIPSCHITZ = np.linalg.norm(PHI, 2) ** 2
scales = st.sampled_from([1e-15, 1.0, 1e15])
seeds = st.integers(0, 10**6)


def solved(beams, psf=PSF, **options):
    """The result, and the warning that it must have drawn unless it converged."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = bb.cfista(beams, psf, **options)
    assert [w.category for w in caught] == [bb.ConvergenceWarning] * (not result.converged)
    return result, "".join(str(w.message) for w in caught)


def two_largest(result):
    return np.sort(abs(result.image).ravel())[-2:]


@pytest.mark.parametrize("lipschitz", [None, 5e3, 1e9])
def test_a_short_step_leaves_the_amplitudes_right(lipschitz):
    result = bb.cfista(PSF.beamform(PAIR), PSF, lipschitz=lipschitz)
    assert result.converged
    assert_allclose(two_largest(result), [0.7, 1], atol=1e-3)


@pytest.mark.parametrize(
    ("floor_db", "snr_db", "cause"), [(-3, 200, "shuts out"), (-60, 15, "lets in")]
)
@pytest.mark.parametrize("stacked", [False, True])
def test_a_floor_that_inflates_is_named_and_its_advice_mends(floor_db, snr_db, cause, stacked):
    beams = PSF.beamform(PAIR + noise(np.random.default_rng(0), (12, 12), snr_db))
    beams = np.array([0 * beams, beams]) if stacked else beams
    result, message = solved(beams, floor_db=floor_db)
    assert cause in message
    assert two_largest(result)[1] > 1.5
    advised = float(re.search(r"Use floor_db=(\S+),", message)[1])
    assert_allclose(two_largest(bb.cfista(beams, PSF, floor_db=advised)), [0.7, 1], atol=0.1)
    assert two_largest(bb.cfista(beams, PSF, floor_db=floor_db, method="l1", tol=1e-3))[1] < 1


@pytest.mark.parametrize("snr_db", [200, 30])
def test_true_echoes_in_opposition_exceed_their_beams_without_a_warning(snr_db):
    data = PSF.snapshot(SINES[[10, 13]], 0.0, [1, -1])
    beams = PSF.beamform(data + noise(np.random.default_rng(0), (12, 12), snr_db))
    result = bb.cfista(beams, PSF)
    assert result.converged
    assert abs(beams).max() < two_largest(result)[0] <= two_largest(result)[1] < 1.1


@settings(max_examples=40)
@given(
    seed=seeds,
    scale=scales,
    dtype=st.sampled_from(["c8", "c16"]),
    floor_db=st.sampled_from([-1, -3, -6, -10, -20, -40]),
    snr_db=st.sampled_from([200, 30, 10]),
    cluster=st.sampled_from([1, 2]),
    lipschitz=st.sampled_from([None, 1e4]),
)
def test_converged_amplitudes_are_never_inflated(seed, scale, dtype, snr_db, **options):
    rng = np.random.default_rng(seed)
    u, v = rng.uniform(-0.3, 0.3, (2, 1)) + np.c_[[0, 0], rng.uniform(-0.17, 0.17, 2)]
    amplitudes = np.array([1, rng.uniform(0.1, 1) * np.exp(2j * np.pi * rng.uniform())])
    data = PSF.snapshot(u, v, amplitudes) + noise(rng, (12, 12), snr_db)
    result, _ = solved((scale * PSF.beamform(data)).astype(dtype), max_iter=60, **options)
    assert not result.converged or abs(result.image).max() < 1.2 * scale * abs(amplitudes).sum()


@settings(max_examples=12)
@given(
    scale=scales,
    dtype=st.sampled_from(["c8", "c16"]),
    method=st.sampled_from(["auto", "paper"]),
    slower=st.sampled_from([1, 3]),
    reference=st.sampled_from([None, 0.5, 2]),
    by_fft=st.booleans(),
)
def test_converged_cells_hold_the_least_squares_amplitudes(
    scale, dtype, method, slower, reference, by_fft
):
    beams, cells = small_beams(), [4 * 17 + 3, 8 * 17 + 11]
    expected = np.zeros(beams.size, complex)
    expected[cells] = np.linalg.lstsq(PHI[:, cells], beams.ravel())[0]
    result, _ = solved(
        (scale * beams).astype(dtype),
        SMALL.as_kernel() if by_fft else SMALL,
        method=method,
        cluster=1,
        lipschitz=slower * LIPSCHITZ,
        reference=reference and scale * reference,
    )
    assert result.converged
    assert_allclose(result.image.ravel() / scale, expected, atol=0.02)


@settings(max_examples=10)
@given(seed=seeds, scale=scales, dtype=st.sampled_from(["c8", "c16"]), slower=st.floats(0, 6))
def test_converged_l1_meets_the_conditions_for_an_optimum(seed, scale, dtype, slower):
    beams = small_beams() + noise(np.random.default_rng(seed), (12, 17), 30)
    options = {"method": "l1", "lipschitz": 10**slower * LIPSCHITZ, "max_iter": 2000}
    result, _ = solved((scale * beams).astype(dtype), SMALL, **options)
    x, penalty = result.image.ravel() / scale, 0.1 * abs(beams).max() * (PHI**2).sum(axis=0).max()
    pull = PHI.T @ (beams.ravel() - PHI @ x) / penalty
    assert result.converged or slower > 1
    if result.converged:
        assert abs(pull).max() < 1.02
        assert_allclose(pull[x != 0], np.sign(x[x != 0]), atol=0.05)


@pytest.mark.parametrize("method", INTENSITY)
@settings(max_examples=6)
@given(scale=scales, dtype=st.sampled_from(["f4", "f8"]), start=st.sampled_from([None, 1e-3, 10]))
def test_deconvolve_converges_only_on_a_short_step(method, scale, dtype, start):
    power = (scale * abs(small_beams()) ** 2).astype(dtype)
    options = {"method": method, "start": start and np.full(power.shape, start * scale)}
    result = bb.deconvolve(power, SMALL, tol=1e-3, iterations=5000, **options)
    assert result.converged
    if method == "clean" and start == 10:  # CLEAN only adds, so it has no step to take
        assert_allclose(result.image, options["start"])
        return
    before = bb.deconvolve(power, SMALL, iterations=result.iterations - 1, **options)
    assert not before.converged
    assert np.linalg.norm(result.image - before.image) <= 1e-3 * np.linalg.norm(result.image)
    best = PHI**2 @ nnls(PHI**2, power.ravel() / scale)[0]
    assert np.linalg.norm(PHI**2 @ result.image.ravel() / scale - best) < 0.2 * np.linalg.norm(best)


@pytest.mark.parametrize("method", INTENSITY)
def test_a_start_that_is_the_answer_comes_back(method):
    image = np.array([[0, 2.0, 0, 1.0]])
    result = bb.deconvolve(image, bb.KernelPSF(power=[[1]]), method=method, start=image, tol=1e-9)
    assert result.converged
    assert_allclose(result.image, image, atol=1e-12)

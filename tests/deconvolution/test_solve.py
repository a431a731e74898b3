import cvxpy as cp
import numpy as np
import pylops
import pytest
from deconvolution.scenes import (
    SINES,
    SMALL,
    SONAR,
    dense,
    dense_convolution,
    noise,
    resolved,
    six_pairs,
    small_beams,
)
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import beambook as bb
from beambook.deconvolution import paper
from beambook.deconvolution.fast import posterior
from beambook.deconvolution.psf import blur_for


def test_five_iterations_resolve_the_six_pairs():
    truth = six_pairs()
    beams = SONAR.apply(truth)
    with pytest.warns(bb.ConvergenceWarning):
        result = bb.cfista(beams, SONAR, floor_db=-10.3, max_iter=5)
    power = abs(result.image) ** 2
    assert (result.converged, result.iterations, result.gap) == (False, 5, None)
    assert (resolved(abs(beams) ** 2), resolved(power)) == (0, 6)
    assert np.mean((power - abs(truth) ** 2) ** 2) < 1e-6


@pytest.mark.parametrize("phase_deg", [None, 0, 150])
def test_it_converges_on_exactly_the_true_cells(phase_deg):
    truth = six_pairs(phase_deg)
    result = bb.cfista(SONAR.apply(truth), SONAR)
    assert result.converged
    assert result.history["active"][-1] == 12
    assert_allclose(result.image, truth, atol=1e-4)


def test_the_papers_method_needs_hundreds_of_iterations():
    beams = SONAR.apply(six_pairs())
    options = {"method": "paper", "floor_db": -10.3, "tol": None}
    counts = [
        resolved(abs(bb.cfista(beams, SONAR, max_iter=n, **options).image) ** 2) for n in (5, 500)
    ]
    assert counts == [0, 6]


def test_the_printed_step_diverges_and_says_so():
    beams = SONAR.apply(six_pairs())
    options = {"method": "paper", "floor_db": -10.3, "lipschitz": 28.08}
    assert abs(bb.cfista(beams, SONAR, max_iter=5, tol=None, **options).image).max() > 1e5
    with pytest.raises(ValueError, match="diverged"):
        bb.cfista(beams, SONAR, **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("snr_db", [20, 0])
@pytest.mark.parametrize("phase_deg", range(0, 151, 30))
def test_noisy_pairs_anywhere_on_a_non_square_grid(phase_deg, snr_db):
    u, v = np.linspace(-0.55, 0.55, 141), np.linspace(-0.45, 0.45, 111)
    psf, rng = bb.SeparablePSF((42, 52), 0.5, u, v), np.random.default_rng([phase_deg, snr_db])
    for step in np.array([(0, 3), (3, 0)]):
        last = np.array([110, 140]) - step
        for first in [0 * last, last, last * [0, 1], *rng.integers(0, last, (4, 2))]:
            cells = np.array([first, first + step])
            amplitudes = np.exp(1j * (rng.uniform(0, 7) + np.radians([0, phase_deg])))
            data = psf.snapshot(u[cells[:, 1]], v[cells[:, 0]], amplitudes)
            image = bb.cfista(psf.beamform(data + noise(rng, psf.shape, snr_db)), psf).image
            assert bb.pair_resolved(abs(image) ** 2, cells), cells


@pytest.mark.parametrize("method", ["auto", "l1"])
@pytest.mark.parametrize("floor_db", [-10.3, -30])
def test_the_floor_is_where_sources_vanish(method, floor_db):
    for offset_db in (1, -1):
        truth = np.zeros((129, 129))
        truth[40, 40], truth[88, 88] = 1, 10 ** ((floor_db + offset_db) / 20)
        image = bb.cfista(SONAR.apply(truth), SONAR, floor_db=floor_db, method=method).image
        assert image[85:92, 85:92].any() == (offset_db > 0)


def test_off_grid_sources_30_db_apart():
    u, v, amplitudes = [-0.2031, 0.2, -0.11], [0.1037, 0.3, 0.1037], [1, 0.0316j, -0.0316]
    data = SONAR.snapshot(u, v, amplitudes) + noise(np.random.default_rng(0), (48, 48), 20)
    image = bb.cfista(SONAR.beamform(data), SONAR, floor_db=-35).image
    rest = image.copy()
    for across, up, amplitude in zip(u, v, amplitudes, strict=True):
        near = np.ix_(abs(SINES - up) < 0.025, abs(SINES - across) < 0.025)
        assert image[near].sum() == pytest.approx(amplitude, rel=0.2)
        rest[near] = 0
    assert abs(rest).max() < 0.01


def test_sensor_noise_is_not_fitted_by_large_opposite_amplitudes():
    truth = six_pairs()
    beams = SONAR.apply(truth) + SONAR.beamform(noise(np.random.default_rng(0), (48, 48)))
    assert_allclose(bb.cfista(beams, SONAR).image, truth, atol=0.2)


@pytest.mark.parametrize("cluster", [1, 2])
def test_an_extended_target_stays_in_place_and_explains_the_beams(cluster):
    truth = np.zeros((129, 129), complex)
    truth[50:70, 40:80] = noise(np.random.default_rng(0), (20, 40))
    beams = SONAR.apply(truth)
    with pytest.warns(bb.ConvergenceWarning, match="too large"):
        image = bb.cfista(beams, SONAR, cluster=cluster, tol=1e-3).image
    assert abs(image).max() > 3 * abs(truth).max()
    assert np.linalg.norm(SONAR.apply(image) - beams) < 0.05 * np.linalg.norm(beams)
    assert np.linalg.norm(image[47:73, 37:83]) > 0.98 * np.linalg.norm(image)


def test_a_huge_active_set_is_solved_without_its_matrix(monkeypatch):
    sizes, factorised = [], posterior.factorised
    monkeypatch.setattr(
        posterior, "factorised", lambda gram, *a: sizes.append(len(gram)) or factorised(gram, *a)
    )
    beams = SONAR.apply(noise(np.random.default_rng(0), (129, 129)))
    with pytest.warns(bb.ConvergenceWarning, match="too large"):
        result = bb.cfista(beams, SONAR, tol=1e-3)
    assert result.history["active"].max() > 4000
    assert max(sizes) <= 2000
    assert np.linalg.norm(SONAR.apply(result.image) - beams) < 0.15 * np.linalg.norm(beams)


@pytest.mark.parametrize("limit", [2000, 0], ids=["Cholesky", "conjugate gradients"])
def test_the_posterior_mean_matches_the_dense_formula(limit, monkeypatch):
    rng, shape = np.random.default_rng(2), (7, 9)
    kernel = noise(rng, (5, 7))
    kernel /= abs(kernel).max()
    matrix, beams = dense_convolution(kernel, shape), noise(rng, shape)
    blur = blur_for(bb.KernelPSF(amplitude=kernel), "beams", shape, power=False)
    blur.gram_limit = limit
    monkeypatch.setattr(posterior, "beam_noise", lambda *_: 0.3)
    solver = posterior.Posterior(beams, blur, 1.0, 0.1)
    for _ in range(3):  # later rounds reuse part of the last one's matrix
        variances = np.maximum(rng.normal(size=shape), 0)
        spread = variances.reshape(-1, 1) * matrix.conj().T
        expected = spread @ np.linalg.solve(matrix @ spread + 0.3 * np.eye(63), beams.ravel())
        image, inexact = solver.mean(variances, 0 * beams)
        assert not inexact
        assert_allclose(image.ravel(), expected, atol=1e-4 if limit == 0 else 1e-12)


def test_a_short_inner_solve_is_not_convergence(monkeypatch):
    psf = SMALL.as_kernel()
    blur_for(psf, "beams", (12, 17), power=False).gram_limit = 0
    monkeypatch.setattr(posterior, "CG_STEPS", 1)
    with pytest.warns(bb.ConvergenceWarning):
        assert not bb.cfista(small_beams(), psf, tol=10.0, max_iter=3).converged


def test_block_updates_maximise_the_evidence():
    """Sweeps settle where no single block's variance can raise eq. (26)."""
    power = abs(noise(np.random.default_rng(3), (5, 6), 20)) ** 2
    power[1:3, 2:4] += [[3, 4], [5, 2]]
    blocks, variance = np.zeros((4, 5)), np.zeros((5, 6))
    for _ in range(500):
        snr = power / paper.noise_level(power, variance, 4.0)
        paper.block_variances(snr, variance, blocks)

    def cells(blocks):
        total = np.zeros((5, 6))
        for i, j in np.ndindex(blocks.shape):
            total[i : i + 2, j : j + 2] += blocks[i, j]
        return total

    def loss(value, place):
        trial = blocks.copy()
        trial[place] = value
        spread = 1 + cells(trial)
        return (1000 + 30) * np.log(np.sum(power / spread) + 8) + np.log(spread).sum()

    assert_allclose(variance, cells(blocks))
    assert blocks.max() == blocks[1, 2] > 100
    for place in np.ndindex(blocks.shape):
        best = minimize_scalar(loss, bounds=(0, 1e4), args=(place,))
        assert loss(blocks[place], place) <= best.fun + 1e-7


@pytest.mark.parametrize("method", ["auto", "paper", "l1"])
def test_both_paths_and_both_phase_origins_agree(method):
    options = {"method": method, "tol": None, "max_iter": 30}
    image = bb.cfista(small_beams(), SMALL, **options).image
    assert_allclose(bb.cfista(small_beams(), SMALL.as_kernel(), **options).image, image, atol=1e-8)
    ramp = np.exp(1j * np.add.outer(0.7 * np.arange(-11, 12), 1.1 * np.arange(-16, 17)))
    shifted = bb.KernelPSF(amplitude=5j * ramp * SMALL.as_kernel()._kernel)
    moved = bb.cfista(5j * ramp[11:, 16:] * small_beams(), shifted, **options).image
    assert_allclose(moved, ramp[11:, 16:] * image, atol=1e-8)


def l1_problem():
    matrix, beams = dense(SMALL), small_beams()
    return matrix, beams, 0.1 * abs(beams).max() * np.sum(abs(matrix) ** 2, axis=0).max()


def test_l1_matches_pylops():
    matrix, beams, penalty = l1_problem()
    options = {"niter": 80, "eps": 2 * penalty, "alpha": np.linalg.norm(matrix, 2) ** -2, "tol": 0}
    operator = pylops.MatrixMult(matrix, dtype=complex)
    expected = pylops.optimization.sparsity.fista(operator, beams.ravel(), **options)[0]
    image = bb.cfista(beams, SMALL, method="l1", tol=None, max_iter=80).image
    assert_allclose(image.ravel(), expected, atol=1e-11)


def test_the_l1_gap_bounds_the_distance_from_cvxpys_optimum():
    matrix, beams, penalty = l1_problem()
    x = cp.Variable(beams.size, complex=True)
    cost = cp.sum_squares(matrix.real @ x - beams.ravel()) / 2 + penalty * cp.norm1(x)
    best = cp.Problem(cp.Minimize(cost)).solve(solver=cp.CLARABEL)
    for options, most in (({"tol": None, "max_iter": 10}, 1), ({"tol": 1e-9}, 1e-5)):
        result = bb.cfista(beams, SMALL, method="l1", **options)
        x.value = result.image.ravel()
        assert -1e-7 < 1 - best / cost.value <= result.gap < most


@pytest.mark.parametrize("shape", [(20, 31), (21, 30), (9, 1), (8, 8)])
def test_folded_l1_takes_the_steps_of_the_fft_route(shape):
    psf = bb.SeparablePSF((6, 9), 0.5, *(np.linspace(-0.4, 0.5, n) for n in shape[::-1]))
    beams = np.random.default_rng(0).normal(size=(shape[0], 2 * shape[1])).view(complex)
    options = {"method": "l1", "floor_db": -20, "tol": None, "max_iter": 60}
    folded, plain = (bb.cfista(beams, p, **options) for p in (psf, psf.as_kernel()))
    assert plain.image.any()
    np.testing.assert_allclose(folded.image, plain.image, atol=1e-12)
    np.testing.assert_allclose(folded.history["change"], plain.history["change"], atol=1e-12)

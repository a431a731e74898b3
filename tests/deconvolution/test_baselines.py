import numpy as np
import pytest
from deconvolution.scenes import (
    INTENSITY,
    SMALL,
    SONAR,
    dense,
    dense_convolution,
    resolved,
    six_pairs,
    small_beams,
)
from numpy.testing import assert_allclose
from scipy.optimize import nnls
from skimage.restoration import richardson_lucy

import beambook as bb

POWER = abs(small_beams()) ** 2
LOPSIDED = np.random.default_rng(0).uniform(size=(5, 7)) + np.pad([[6.0]], ((2, 2), (3, 3)))


@pytest.mark.parametrize("method", INTENSITY)
def test_both_paths_agree(method):
    images = [
        bb.deconvolve(POWER, psf, method=method, iterations=25).image
        for psf in (SMALL, SMALL.as_kernel())
    ]
    assert_allclose(*images, atol=1e-9)


@pytest.mark.parametrize("method", INTENSITY)
def test_a_lopsided_kernel_of_any_gain_is_undone(method):
    truth, psf = np.zeros((12, 17)), bb.KernelPSF(power=LOPSIDED)
    truth[0, 1], truth[7, 9] = 2, 1
    image = bb.deconvolve(psf.apply_power(truth), psf, method=method).image
    assert_allclose(image, truth, atol=0.01)


def test_richardson_lucy_matches_scikit_image():
    options = {"iterations": 40, "start": np.full(POWER.shape, 0.5), "edge_correction": False}
    separable = abs(SMALL.as_kernel()._kernel) ** 2
    for psf, kernel in ((SMALL, separable), (bb.KernelPSF(power=LOPSIDED), LOPSIDED)):
        expected = richardson_lucy(POWER, kernel / kernel.sum(), 40, clip=False) / kernel.sum()
        image = bb.deconvolve(POWER, psf, method="richardson-lucy", **options).image
        assert_allclose(image, expected, atol=1e-8 * expected.max())


def test_richardson_lucy_conserves_the_power_in_the_image():
    image = bb.deconvolve(POWER, SMALL, method="richardson-lucy", iterations=7).image
    assert SMALL.apply_power(image).sum() == pytest.approx(POWER.sum())


@pytest.mark.parametrize(("method", "within"), [("fista", 1e-4), ("nnls", 1e-2)])
def test_least_squares_methods_reach_scipys_optimum(method, within):
    lopsided = bb.KernelPSF(power=LOPSIDED), dense_convolution(LOPSIDED, POWER.shape)
    data = POWER + 0.05 * np.random.default_rng(1).normal(size=POWER.shape)
    for psf, matrix in ((SMALL, abs(dense(SMALL)) ** 2), lopsided):
        image = bb.deconvolve(data, psf, method=method, iterations=3000).image
        error = np.linalg.norm(matrix @ image.ravel() - data.ravel())
        assert error == pytest.approx(nnls(matrix, data.ravel())[1], rel=within)


def test_damas2_and_clean_follow_their_recursions():
    matrix, p = abs(dense(SMALL)) ** 2, POWER.ravel()
    z, found, residual = np.zeros(p.size), np.zeros(p.size), p.copy()
    for _ in range(30):
        z = np.maximum(z + (p - matrix @ z) / matrix.sum(axis=1).max(), 0)
        found[residual.argmax()] += 0.1 * residual.max()
        residual = p - matrix @ found
    for method, expected in (("damas2", z), ("clean", found)):
        image = bb.deconvolve(POWER, SMALL, method=method, iterations=30).image
        assert_allclose(image.ravel(), expected, atol=1e-12)


@pytest.mark.parametrize("method", INTENSITY)
def test_pairs_in_phase_defeat_every_intensity_method(method):
    power = abs(SONAR.apply(six_pairs(0))) ** 2
    assert resolved(bb.deconvolve(power, SONAR, method=method).image) == 0


def test_a_tolerance_stops_early_or_warns():
    result = bb.deconvolve(POWER, SMALL, method="fista", tol=1e-2)
    assert result.converged
    assert len(result.history["change"]) == result.iterations < 1000
    assert not bb.deconvolve(POWER, SMALL, method="fista", iterations=3).converged
    with pytest.warns(bb.ConvergenceWarning):
        assert not bb.deconvolve(POWER, SMALL, method="fista", iterations=3, tol=1e-9).converged


@pytest.mark.parametrize("method", INTENSITY)
def test_the_lofar_sky_keeps_its_three_sources_and_sharpens(method, data_dir):
    station = bb.load_dataset("lofar-rs509")
    alive = np.flatnonzero(station.covariance.diagonal())
    covariance = station.covariance[np.ix_(alive, alive)]
    np.fill_diagonal(covariance, 0)
    positions = station.array.positions[alive] * station.frequency_hz / 299792458

    def lines(sines):
        return [np.exp(2j * np.pi * np.outer(sines, positions[:, axis])) for axis in (0, 1)]

    sines, n = np.linspace(-1, 1, 161), len(alive)
    east, north = lines(sines)
    steering = north[:, None] * east
    power = np.sum((steering.conj() @ covariance) * steering, axis=2).real / (n * n - n)
    east, north = lines(np.linspace(-2, 2, 321))
    kernel = (abs(north @ east.T) ** 2 - n) / (n * n - n)
    if method == "richardson-lucy":
        power, kernel = power.clip(0), kernel.clip(0)
    image = bb.deconvolve(power, bb.KernelPSF(power=kernel), method=method, iterations=200).image

    u, v = np.meshgrid(sines, sines)
    sky = np.dstack([u, v, np.sqrt((1 - u**2 - v**2).clip(0))])
    for source in [(-0.311, 0.180), (-0.757, 0.369), (0.810, -0.109)]:  # Cas A, Cyg A, the Sun
        # The Milky Way is bright too, so look for each source within about two beamwidths.
        near = np.hypot(u - source[0], v - source[1]) < 0.1
        cell = np.unravel_index((image * near).argmax(), image.shape)
        towards = [*source, np.sqrt(1 - np.dot(source, source))]
        assert np.degrees(np.arccos(sky[cell] @ towards)) < 1.5
        before, after = (bb.peak_width_cells(each, [cell]) for each in (power, image))
        assert after < 0.8 * before

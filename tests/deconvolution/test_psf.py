import pickle

import numpy as np
import pytest
from deconvolution.scenes import SMALL, SONAR, dense, dense_convolution, noise
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import beambook as bb
from beambook.deconvolution.psf import blur_for

sides = st.integers(1, 9)


def check_against(matrix, psf, shape, rng, lipschitz_within=1e-10):
    x, b = noise(rng, shape), noise(rng, shape)
    assert_allclose(psf.apply(x).ravel(), matrix @ x.ravel(), atol=1e-11)
    assert_allclose(psf.adjoint(b).ravel(), matrix.conj().T @ b.ravel(), atol=1e-11)
    assert np.vdot(b, psf.apply(x)) == pytest.approx(np.vdot(psf.adjoint(b), x), abs=1e-10)
    assert_allclose(psf.apply_power(x.real).ravel(), abs(matrix) ** 2 @ x.real.ravel(), atol=1e-10)
    blur = blur_for(psf, "image", shape, power=False)
    normal = matrix.conj().T @ matrix / blur.gain**2
    first, second = rng.integers(x.size, size=5), rng.integers(x.size, size=3)
    assert_allclose(blur.gram(first, second), normal[np.ix_(first, second)], atol=1e-11)
    assert_allclose(blur.backward(blur.forward(x)).ravel(), normal @ x.ravel(), atol=1e-10)
    assert blur.diagonal == pytest.approx(normal.diagonal().real.max())
    assert -1e-10 < blur.lipschitz / np.linalg.eigvalsh(normal)[-1] - 1 < lipschitz_within


@given(sides, sides, sides, sides, st.booleans())
def test_separable_fft_and_dense_operators_agree(rows, columns, n_v, n_u, even):
    rng = np.random.default_rng([rows, columns, n_v, n_u])
    u, v = np.linspace(-0.3, 0.7, n_u), np.linspace(0.4, -0.5, n_v)
    psf = bb.SeparablePSF((rows, columns), (0.5, 0.35), u if even else u**3, v)
    check_against(dense(psf), psf, (n_v, n_u), rng)
    if even:
        check_against(dense(psf), psf.as_kernel(), (n_v, n_u), rng)


@given(sides, sides, sides, sides)
def test_any_kernel_is_a_cropped_convolution(up, across, n_v, n_u):
    rng = np.random.default_rng([up, across, n_v, n_u])
    kernel = noise(rng, (2 * up - 1, 2 * across - 1))
    matrix = dense_convolution(kernel, (n_v, n_u))
    check_against(matrix, bb.KernelPSF(amplitude=kernel), (n_v, n_u), rng, 0.011)


def test_beamforming_element_data_gives_the_blurred_image():
    image = noise(np.random.default_rng(0), (12, 17))
    u, v = np.meshgrid(SMALL.u, SMALL.v)
    snapshot = SMALL.snapshot(u.ravel(), v.ravel(), image.ravel())
    assert_allclose(SMALL.beamform(snapshot), SMALL.apply(image), atol=1e-12)
    assert_allclose(SMALL.beamform([snapshot, 2 * snapshot])[1], 2 * SMALL.apply(image), atol=1e-12)


def test_snapshots_follow_the_convention_of_the_array_model():
    x, y = np.meshgrid(0.4 * (np.arange(8) - 3.5), 0.5 * (np.arange(6) - 2.5))
    array = bb.Array(np.c_[x.ravel(), y.ravel(), np.zeros(48)])
    u, v, _ = bb.direction(25.0, 60.0)
    assert_allclose(SMALL.snapshot(u, v).ravel(), array.steering(25.0, 60.0, wavelength=1.0))


def test_constants_at_the_papers_size():
    blur = blur_for(SONAR, "beams", (129, 129), power=False)
    assert blur.lipschitz == pytest.approx((256 / 48) ** 4)
    assert blur.diagonal == pytest.approx(28.08, abs=0.01)


def test_low_rank_products_lose_nothing_at_the_papers_size():
    image, by_fft = noise(np.random.default_rng(1), (129, 129)), SONAR.as_kernel()
    assert_allclose(SONAR.apply(image), by_fft.apply(image), atol=1e-11)
    assert_allclose(SONAR.apply_power(image.real), by_fft.apply_power(image.real), atol=1e-11)


def test_a_used_psf_can_be_sent_to_a_worker():
    image = np.ones((12, 17))
    for psf in (SMALL, SMALL.as_kernel()):
        before = psf.apply(image)
        assert_allclose(pickle.loads(pickle.dumps(psf)).apply(image), before)


def test_a_psf_keeps_its_own_copy_of_the_input():
    u, kernel = np.linspace(-0.5, 0.5, 5), np.ones((1, 3))
    separable, general = bb.SeparablePSF((1, 4), 0.5, u, [0.0]), bb.KernelPSF(power=kernel)
    u[:], kernel[:] = 0, 0
    assert separable.u[0] == -0.5
    assert general.apply_power([[0, 1, 0]]).sum() == pytest.approx(3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bb.SeparablePSF(8, 0.5, [0], [0]), "rows, columns"),
        (lambda: bb.SeparablePSF((8, 0), 0.5, [0], [0]), "whole number"),
        (lambda: bb.SeparablePSF((8, 8), -0.5, [0], [0]), "above zero"),
        (lambda: bb.SeparablePSF((8, 8), 0.5, [-30, 30], [0]), "degrees"),
        (lambda: bb.SeparablePSF((8, 8), 0.5, [0, 0.2, 0.1], [0]), "out of order"),
        (lambda: bb.SeparablePSF((8, 8), 0.5, [0], [np.nan]), "NaN"),
        (lambda: bb.SeparablePSF((8, 8), 0.5, np.linspace(0, 1, 3000), [0]), "limit"),
        (lambda: bb.SeparablePSF((8, 8), 0.5, [0, 0.1, 0.3], [0]).as_kernel(), "unevenly"),
        (lambda: SMALL.beamform(np.ones((8, 6))), "Transpose"),
        (lambda: SMALL.snapshot([0, 0.1], [0, 0.1, 0.2]), "one per source"),
        (lambda: bb.KernelPSF(), "neither"),
        (lambda: bb.KernelPSF(amplitude=[[1]], power=[[1]]), "both"),
        (lambda: bb.KernelPSF(power=np.ones((4, 3))), "odd sides"),
        (lambda: bb.KernelPSF(power=[[-13, 0, -13]]), "not in dB"),
        (lambda: bb.KernelPSF(power=np.ones((3, 3), complex)), "complex"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("shape", [(5, 9), (5, 8), (8, 9), (2, 2)])
@pytest.mark.parametrize("part", [np.real, np.asarray])
def test_a_lopsided_kernel_that_spans_the_image_does_not_wrap_round(shape, part):
    rng = np.random.default_rng(0)
    kernel, image = part(noise(rng, 2 * np.array(shape) - 1)), noise(rng, shape)
    psf, matrix = bb.KernelPSF(amplitude=kernel), dense_convolution(kernel, shape)
    assert_allclose(psf.apply(image).ravel(), matrix @ image.ravel(), atol=1e-12)
    assert_allclose(psf.adjoint(image).ravel(), matrix.conj().T @ image.ravel(), atol=1e-12)
    expected = abs(matrix) ** 2 @ abs(image).ravel()
    assert_allclose(psf.apply_power(abs(image)).ravel(), expected, atol=1e-12)

"""Spherical waves, against their formula and against delayed signals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import beambook as bb

ARRAY = bb.Array(np.random.default_rng(0).normal(size=(7, 3)) + np.array([5.0, -2.0, 1.0]))
CENTRE = ARRAY.positions.mean(axis=0)


@given(st.integers(0, 999), st.floats(-2, 2), st.integers(-6, 6))
def test_the_formula_holds_in_any_unit(seed, log_wavelength, log_unit):
    points, wavelength = 4 * np.random.default_rng(seed).normal(size=(3, 5, 9)), 10**log_wavelength
    r = np.linalg.norm(points - ARRAY.positions[:, :, None, None], axis=1)
    r0, unit = np.linalg.norm(points - CENTRE[:, None, None], axis=0), 10.0**log_unit
    waves = bb.Array(unit * ARRAY.positions).steering_near(
        unit * points, wavelength=unit * wavelength
    )
    assert_allclose(waves, r0 / r * np.exp(-2j * np.pi * (r - r0) / wavelength), rtol=1e-10)


def test_the_sign_is_that_of_a_delayed_tone_in_numpys_spectrum():
    source, seconds = np.array([3.0, 0.5, 2.0]), np.arange(64)[:, None] / 64
    r = np.linalg.norm(np.vstack([ARRAY.positions, CENTRE]) - source, axis=1)
    heard = np.fft.rfft(np.cos(2 * np.pi * 5 * (seconds - r / 7.0)) / r, axis=0)[5]
    assert_allclose(ARRAY.steering_near(source, wavelength=7.0 / 5), heard[:-1] / heard[-1])


@pytest.mark.parametrize("distance", [1e9, 1e15, 1e60])
def test_a_far_point_gives_the_plane_wave(distance):
    plane = bb.Array(ARRAY.positions - CENTRE).steering(40.0, -25.0, wavelength=0.3)
    point = CENTRE + distance * bb.direction(40.0, -25.0)
    assert_allclose(ARRAY.steering_near(point, wavelength=0.3), plane, atol=1e-6)


def test_any_shape_order_and_type_of_points():
    points = np.arange(12).reshape(4, 3).T
    each = [ARRAY.steering_near(point.tolist(), wavelength=1) for point in points.T]
    for given_as in (points, points.astype(np.float32)):
        assert_allclose(ARRAY.steering_near(given_as, wavelength=1).T, each, rtol=1e-12)
    assert ARRAY.steering_near(np.zeros((3, 0)), wavelength=1).shape == (7, 0)


@pytest.mark.parametrize(
    ("points", "wavelength", "message"),
    [
        (np.ones((5, 3)), 1, "Transpose"),
        (1.0, 1, r"expected \(3, ...\)"),
        ([0, np.nan, 1], 1, "NaN"),
        ([0, 1j, 1], 1, "complex"),
        ([0, 0, 1], 0, "wavelength"),
        ([0, 0, 1e200], 1, "one unit"),
        ([0, 0, 1], 1e-310, "one unit"),
        (np.column_stack([[0, 0, 1], ARRAY.positions[4]]), 1, "on sensor 4"),
        (CENTRE, 1, "on the sensors' centre"),
        (np.broadcast_to(1.0, (3, 10**5, 10**5)), 1, "too many"),
    ],
)
def test_bad_input_is_named(points, wavelength, message):
    with pytest.raises(ValueError, match=message):
        ARRAY.steering_near(points, wavelength=wavelength)

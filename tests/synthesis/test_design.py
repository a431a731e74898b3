import numpy as np
import pytest

import beambook as bb
from beambook.synthesis.design import check_design_size
from beambook.synthesis.fast.waves import fill_waves

RNG = np.random.default_rng(3)
ARRAYS = {
    "line": bb.Array.line(24, 0.45),
    "grid": bb.Array.grid((5, 6), 0.45),
    "ring": bb.Array.ring(20, 1.0),
    "solid": bb.Array(RNG.uniform(-0.8, 0.8, (30, 3))),
}


@pytest.mark.parametrize("name", ARRAYS)
@pytest.mark.parametrize("limits", [(-180, 180, -90, 90), (-100, 120, 20, 20), (300, 420, 0, 60)])
def test_level_holds_on_an_independent_dense_grid(name, limits):
    array, look, width = ARRAYS[name], bb.direction(15, 20), 24 if name == "line" else 60
    radius = np.linspace(0.005, 0.03, len(array))
    design = bb.design_pattern(
        array,
        (15, 20),
        wavelength=1.0,
        beamwidth_deg=width,
        element_radius=radius,
        azimuth_deg=limits[:2],
        elevation_deg=limits[2:],
    )
    rng = np.random.default_rng(0)
    azimuth, elevation = rng.uniform(*limits[:2], 100_000), rng.uniform(*limits[2:], 100_000)
    u = bb.direction(azimuth, elevation)
    if name == "line":
        away = np.abs(np.arcsin(u[1]) - np.arcsin(look[1]))
    else:
        away = np.arccos(look @ (u if name == "solid" else [u[0], u[1], np.abs(u[2])]))
    far = np.rad2deg(away) >= width / 2
    dense = bb.worst_case_level_db(
        design.weights,
        array.steering(15, 20, wavelength=1.0),
        array.steering(azimuth[far], elevation[far], wavelength=1.0),
        element_radius=radius,
    )
    assert design.converged and design.level_db < 0
    assert design.level_db - 0.1 <= dense <= design.level_db + 0.1
    assert dense <= design.between_db + 0.01


def test_mask_null_and_element_pattern_hold_between_samples():
    array, azimuth = bb.Array.line(16, 0.5), np.r_[-90:-12:0.01, 12:90:0.01]
    design = bb.design_pattern(
        array,
        (0, 0),
        wavelength=1.0,
        beamwidth_deg=24,
        element_radius=0.01,
        azimuth_deg=(-90, 90),
        elevation_deg=(0, 0),
        mask_db=lambda az, el: np.where(az > 30, -10.0, 0.0),
        nulls_deg=[(-40, 0)],
        element_pattern=lambda az, el: np.cos(np.deg2rad(az)),
    )
    w, gain = design.weights, np.cos(np.deg2rad(azimuth))
    worst = gain * (
        np.abs(w.conj() @ array.steering(azimuth, wavelength=1.0)) + 0.01 * np.abs(w).sum()
    )
    excess = 20 * np.log10(worst + 1e-30) + 10 * (azimuth > 30)
    assert excess.max() == pytest.approx(design.level_db, abs=0.1)
    assert bb.pattern_db(w, array.steering(-40, wavelength=1.0)) < -100


@pytest.mark.parametrize("name", ["grid", "ring", "solid"])
def test_demands_hold_over_the_sphere_with_a_gap(name):
    array, look, nulls = ARRAYS[name], (15, 50), [(200, 30), (110, 10)]
    outward = array.positions / np.linalg.norm(array.positions, axis=1, keepdims=True)

    def pattern(az, el):  # the grid's elements all face up; the others' face outwards
        return 1 + 0.6 * (np.eye(3)[2] if name == "grid" else outward) @ bb.direction(az, el)

    def mask_db(az, el):
        return np.where(np.abs(el) < 15, -4.0, 0.0)

    design = bb.design_pattern(
        array,
        look,
        wavelength=1.0,
        beamwidth_deg=60,
        element_radius=0.02,
        mask_db=mask_db,
        nulls_deg=nulls,
        element_pattern=pattern,
    )
    az, el = np.random.default_rng(0).uniform([-180, -90], [180, 90], (100_000, 2)).T
    far = bb.direction(*look) @ bb.direction(az, el if name == "solid" else abs(el)) < 0.75**0.5
    a = array.steering(az[far], el[far], wavelength=1.0) * pattern(az[far], el[far])
    worst = abs(design.weights.conj() @ a) + 0.02 * abs(design.weights) @ abs(a)
    dense = (20 * np.log10(worst) - mask_db(az, el)[far]).max()
    assert design.converged and design.gap < 1.2e-3
    assert design.level_db - 0.1 <= dense <= design.between_db + 0.02 <= design.level_db + 0.1
    at_nulls = array.steering(*np.transpose(nulls), wavelength=1.0) * pattern(*np.transpose(nulls))
    assert abs(design.weights.conj() @ at_nulls).max() < 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_the_level_holds_in_the_corners_of_a_mask(seed):
    array = bb.Array(np.random.default_rng(seed).uniform(-4, 4, (21, 1)) * [0, 1, 0])
    design = bb.design_pattern(
        array,
        (15, 40),
        wavelength=1.0,
        beamwidth_deg=50,
        element_radius=3e-4,
        elevation_deg=(0, 90),
        mask_db=lambda az, el: np.where((az > -100) & (az < -30) & (el < 50), -12.0, 0.0),
    )
    a = array.steering(-30, np.linspace(0, 50, 2000), wavelength=1.0)
    worst = abs(design.weights.conj() @ a).max() + 3e-4 * abs(design.weights).sum()
    assert design.converged and 20 * np.log10(worst) + 12 <= design.level_db + 0.1


def cosine(az, el):
    return np.maximum(np.cos(np.deg2rad(az)), 0)


@pytest.mark.parametrize(
    "demands",
    [
        {"element_radius": 0.0},
        {"element_radius": 0.0, "nulls_deg": [(50, 0)], "mask_db": lambda az, el: -9.0 * (az > 0)},
        {"element_radius": 1e-6, "mask_db": lambda az, el: np.where(abs(az - 50) < 5, -60, 0)},
        {"element_radius": np.arange(24) % 2 * 0.02, "element_pattern": cosine},
        {"mask_db": lambda az, el: np.where(az > 0, 300.0, 0.0)},
        {"element_pattern": cosine, "nulls_deg": [(170, 0)]},
        {"element_pattern": lambda az, el: np.outer(np.arange(24) != 5, cosine(az, el))},
        {"element_pattern": lambda az, el: 1.0 * (abs(az) < 5)},
    ],
)
def test_extreme_demands_converge(demands):
    cut = {"beamwidth_deg": 20, "elevation_deg": (0, 0), "element_radius": 0.01}
    design = bb.design_pattern(ARRAYS["line"], (0, 0), wavelength=1.0, **cut | demands)
    assert design.converged and design.level_db <= design.between_db < design.level_db + 0.1 < -25


def test_compiled_waves_are_the_steering_vectors():
    array, angles = bb.Array(RNG.uniform(-50, 50, (9, 3))), RNG.uniform(-90, 90, (2, 500))
    real, imag = np.empty((2, 9, 500))
    fill_waves(array.positions.copy(), bb.direction(*angles), real, imag)
    np.testing.assert_allclose(real + 1j * imag, array.steering(*angles, wavelength=1), atol=1e-12)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"wavelength": 0.45}, "grating lobe"),
        ({"beamwidth_deg": 0.5}, "raise beamwidth_deg"),
        ({"element_radius": 0.6}, "lower element_radius"),
    ],
)
def test_a_level_above_the_main_lobe_warns_of_its_cause(fault, message):
    good = {"wavelength": 1.0, "beamwidth_deg": 20, "element_radius": 0.05}
    with pytest.warns(UserWarning, match=message):
        assert bb.design_pattern(ARRAYS["line"], (10, 0), **good | fault).level_db > 0
    assert bb.design_pattern(ARRAYS["line"], (10, 0), **good).level_db < -10


def test_a_mask_that_is_missed_is_no_grating_lobe():
    options = {"wavelength": 1.0, "beamwidth_deg": 20, "element_radius": 0.05}
    assert bb.design_pattern(ARRAYS["line"], (0, 0), **options, mask_db=lambda *_: -40).level_db > 0


def test_the_advice_on_a_grating_lobe_leads_out():
    options = {"wavelength": 0.45, "beamwidth_deg": 20, "element_radius": 0.05}
    with pytest.warns(UserWarning, match="azimuth_deg"):
        bb.design_pattern(ARRAYS["line"], (10, 0), **options)
    assert (
        bb.design_pattern(ARRAYS["line"], (10, 0), azimuth_deg=(-30, 60), **options).level_db < -10
    )


def test_the_size_is_judged_before_any_work():
    turns = np.arange(1024)
    spiral = bb.Array((np.sqrt(turns / 1024) * bb.direction(137.508 * turns)).T)
    check_design_size(spiral, wavelength=0.02)  # the largest flat array that a report takes
    for array, wavelength in ((spiral, 0.01), (bb.Array.grid((60, 60), 0.5), 1.0)):
        with pytest.raises(ValueError, match="too many"):
            check_design_size(array, wavelength)


def test_too_few_rounds_warn():
    with pytest.warns(bb.ConvergenceWarning):
        design = bb.design_pattern(
            ARRAYS["line"],
            (0, 0),
            wavelength=1.0,
            beamwidth_deg=20,
            element_radius=0.01,
            max_iter=1,
        )
    assert not design.converged and design.between_db > design.level_db + 0.1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"beamwidth_deg": 400}, "covers the whole region"),
        ({"nulls_deg": [(0, 10), (40, 80)]}, r"null at \(40.0, 80.0\) lies inside the main lobe"),
        ({"nulls_deg": [(0, -90)]}, "cannot tell it from the main lobe"),
        ({"nulls_deg": RNG.uniform([0, 0], [360, 60], (31, 2))}, "31 nulls leave no weights"),
        ({"element_pattern": lambda az, el: 1.0 * (el < 0)}, "element_pattern is zero"),
        ({"look_deg": 10}, "azimuth, elevation"),
        ({"elevation_deg": (0, 100)}, "within"),
        ({"wavelength": 1e-3}, "too many sidelobes"),
        ({"array": np.zeros((4, 3))}, "expected Array"),
    ],
)
def test_bad_input(change, message):
    good = {"array": ARRAYS["grid"], "look_deg": (0, 90), "wavelength": 1.0, "beamwidth_deg": 50}
    with pytest.raises(ValueError, match=message):
        bb.design_pattern(**good | change, element_radius=0.1)

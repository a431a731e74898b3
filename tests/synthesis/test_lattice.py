"""The short cut for even lines and grids, against the general Newton matrix and CVXPY."""

import itertools

import numpy as np
import pytest
from synthesis.cases import oracle_db

import beambook as bb
from beambook.synthesis.fast.lattice import even_sides

AXES = np.array([[0.0, 0.45, 0.0], [0.4, 0.1, 0.0], [0.05, -0.1, 0.5]])  # not at right angles
SIDES = [[2], [30], [5, 4], [2, 7], [7, 2], [3, 2, 4]]


def places(sides):
    steps = np.array(list(itertools.product(*map(range, sides[::-1]))))[:, ::-1]
    return steps @ AXES[: len(sides)] + [0.3, -1.1, 0.2]


def responses(positions):
    """The look direction's, and the sidelobes' under an element pattern with a dead direction."""
    rng, array = np.random.default_rng(0), bb.Array(positions)
    azimuth, elevation = rng.choice([-1, 1], 150) * rng.uniform(40, 90, 150), rng.uniform(-60, 60)
    gains = np.append(0, rng.uniform(0.2, 1, 149) * np.exp(1j * rng.uniform(0, 6, 149)))
    sidelobes = array.steering(azimuth, elevation * rng.uniform(-1, 1, 150), wavelength=1.0)
    return array.steering(0.0, 10.0, wavelength=1.0), sidelobes * gains


@pytest.mark.parametrize("sides", SIDES, ids=str)
def test_a_grid_takes_the_same_steps_as_its_shuffled_sensors(sides):
    look, sidelobes = responses(places(sides))
    rng = np.random.default_rng(1)
    radius, mask_db = rng.uniform(0.02, 0.1, len(look)), rng.uniform(-6, 0, 150)
    order = rng.permutation(len(look))
    assert even_sides(sidelobes) == sides
    assert sides == [2] or not even_sides(sidelobes[order])
    fast, general = (
        bb.robust_synthesis(look[k], sidelobes[k], element_radius=radius[k], mask_db=mask_db)
        for k in (slice(None), order)
    )
    np.testing.assert_allclose(fast.history["level_db"], general.history["level_db"], atol=1e-6)
    best_db = oracle_db(look, sidelobes, radius, mask=10 ** (mask_db / 20))
    assert fast.level_db == pytest.approx(best_db, abs=0.01)


@pytest.mark.parametrize("sensor", [0, 1, 5, 12, 19])
def test_one_sensor_out_of_place_or_missing_is_no_grid(sensor):
    moved = places([5, 4])
    moved[sensor, 1] += 1e-9
    assert not even_sides(responses(moved)[1])
    assert not even_sides(responses(np.delete(places([5, 4]), sensor, axis=0))[1])


def test_even_rows_that_are_unevenly_stacked_are_no_grid():
    positions = places([5, 4])
    positions[10:15] += 0.1
    assert not even_sides(responses(positions)[1])

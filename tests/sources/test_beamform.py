"""Listening in a direction or at a point."""

import numpy as np
import pytest
from scipy import signal
from sources.waves import RATE, SPEED, record, record_near

import beambook as bb
from beambook.sources.signals import METHODS

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LINE = bb.Array.line(8, 0.08)
LONG = bb.Array.line(16, 0.08)
SOLID = bb.Array(np.random.default_rng(1).uniform(-0.15, 0.15, (10, 3)))


def in_band(x):
    return signal.sosfiltfilt(signal.butter(8, (700, 1900), "band", fs=RATE, output="sos"), x)


def error_db(heard, wanted):
    error, wanted = in_band(heard - wanted)[500:-500], in_band(wanted)[500:-500]
    return 10 * np.log10(np.sum(error**2) / np.sum(wanted**2))


def test_delay_and_sum_returns_the_wave_itself():
    recording, wanted = record(SOLID, [(70, -20, 1.0)], n_samples=10_000, noise=0)
    heard = bb.beamform(SOLID, recording, 70, -20, speed=SPEED)
    assert heard.shape == wanted.shape and error_db(heard, wanted) < -80
    narrow = bb.beamform(SOLID, recording, 70, -20, speed=SPEED, band_hz=(2500, 3500))
    assert in_band(narrow)[500:-500].std() < 1e-3 * narrow.std()


@pytest.mark.parametrize("method", METHODS[1:4])
def test_capon_removes_an_interferer(method):
    recording, wanted = record(LINE, [(10, 0, 1.0), (-25, 0, 10.0)], n_samples=32768, noise=0.3)
    plain = error_db(bb.beamform(LINE, recording, 10, speed=SPEED), wanted)
    heard = bb.beamform(LINE, recording, 10, speed=SPEED, band_hz=(500, 2100), method=method)
    assert plain > 0 and error_db(heard, wanted) < -10


def test_robust_synthesis_lowers_the_highest_sidelobe():
    time, levels = np.arange(2000)[:, None] / RATE, {}
    for method in ("delay-and-sum", "robust-synthesis"):
        options = {"speed": SPEED, "band_hz": (1400, 1600), "method": method, "mismatch": 0.01}
        for sine in (0.0, 0.23, 0.27, 0.44):  # the look direction, and the first two sidelobes
            tone = np.sin(2 * np.pi * 1500 * (time + LONG.positions[:, 1] * sine / SPEED))
            heard = bb.beamform(LONG, bb.Recording(tone, RATE), 0, **options)[700:-700]
            levels.setdefault(method, []).append(10 * np.log10(2 * heard.var()))
    plain, robust = levels.values()
    assert abs(robust[0]) < 0.1 and max(robust[1:]) < max(plain[1:]) - 5


def test_the_sparse_groups_guard_against_a_newcomer():
    """A sound too faint to shape the covariances gets in through robust Capon's sidelobes."""
    recording, _ = record(LONG, [(0, 0, 1.0)], n_samples=32768, noise=1.0)
    faint = record(LONG, [(35, 0, 1e-4)], n_samples=32768, noise=0, seed=1)[0].samples
    both, leaks = bb.Recording(recording.samples + faint, RATE), []
    for method in ("robust-capon", "sparse-group-capon"):
        options = {"speed": SPEED, "band_hz": (1300, 1700), "method": method}
        heard = [bb.beamform(LONG, each, 0, **options) for each in (both, recording)]
        leaks.append(10 * np.log10(np.var(heard[0] - heard[1])))
    assert leaks[1] < leaks[0] - 3


@pytest.mark.parametrize("method", METHODS)
def test_listening_at_a_point(method):
    array = bb.Array(LONG.positions + np.array([5.0, -2.0, 1.0]))
    here, there = np.array([[5.6, -1.9, 1.0], [5.5, -2.5, 1.0]])
    wanted, other = np.random.default_rng(3).standard_normal((2, 16384))
    recording = record_near(array, [here, there], [wanted, other], noise=0.3)
    options = {"speed": SPEED, "method": method, "band_hz": (500, 2100)}
    assert error_db(bb.beamform(array, recording, point_m=here, **options), wanted) < -7
    if method == "delay-and-sum":  # a plane wave from its direction misses it
        assert error_db(bb.beamform(array, recording, 9.5, **options), wanted) > -3


@pytest.mark.parametrize("method", METHODS[3:])
def test_the_whole_band_of_a_solid_array(method):
    recording, wanted = record(SOLID, [(70, -20, 1.0)], n_samples=8192, noise=0.3)
    heard = bb.beamform(SOLID, recording, 70, -20, speed=SPEED, method=method)
    assert error_db(heard, wanted) < -9


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({}, "either a direction"),
        ({"azimuth_deg": 0, "point_m": (1, 0, 0)}, "either a direction"),
        ({"point_m": (1, 0)}, r"expected \(x, y, z\)"),
        ({"point_m": (1, 0, np.nan)}, "point_m"),
    ],
)
def test_bad_places(where, cause):
    with pytest.raises(ValueError, match=cause):
        bb.beamform(LINE, record(LINE, [(0, 0, 1.0)])[0], speed=SPEED, **where)

"""Each fault is named, each message's advice leads to the source, and healthy takes stay quiet."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sources import takes
from sources.takes import RATE, SHAPES, SPEED, make

import beambook as bb


def said(found):
    return " ".join(found.doubts)


def advised(found, name):
    """The value that a warning gives for an option."""
    return eval(re.search(rf"{name}=(\[.*?\]|'.*?'|[\d.]+) \(--", said(found))[1])


def assert_right(take, found, within=5):
    assert take.error_deg(found) < within and not found.doubts


def test_healthy_takes_stay_quiet():
    assert len(takes.false_alarms(28, 1000)) <= 1


def test_faulty_takes_are_right_or_doubted():
    assert len(takes.silent_errors(21, 1000)) <= 1


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("inverted", "reversed polarity"),
        ("noise channel", "only noise"),
        ("delayed", "out of phase|only noise"),
        ("dead channel", "dead"),
    ],
)
def test_a_bad_channel_is_named_and_dropping_it_helps(kind, words, shape):
    take = make(kind, shape, 2)
    take.options["band_hz"] = (500, 3500)
    found = take.locate()
    assert found.suspect_channels == take.culprits and re.search(words, said(found))
    mended = take.locate(drop=advised(found, "drop"))
    assert_right(take, mended)
    assert mended.fit > 0.9


@pytest.mark.parametrize(
    "options", [{"method": "capon"}, {"method": "nnls"}, {"weighting": "frames"}]
)
def test_every_method_names_the_channel(options):
    take = make("inverted", "ring", 2)
    assert take.locate(band_hz=(1000, 2000), **options).suspect_channels == take.culprits


def test_channels_that_are_not_sensors():
    take = make("inverted", "ring", 2)
    count, extra = len(take.positions), take.samples[:, :1] ** 2
    padded = replace(take, samples=np.hstack([extra, take.samples, 0 * extra]))
    with pytest.raises(ValueError, match=r"not sensors.*drop="):
        padded.locate()
    found = padded.locate(drop=[0, count + 1])
    assert found.suspect_channels == [take.culprits[0] + 1]
    row = int(re.search(r"their positions, (\d+)", said(found))[1])
    fewer = replace(padded, positions=np.delete(take.positions, row, axis=0))
    assert_right(take, fewer.locate(drop=advised(found, "drop")))


def test_no_channel_is_accused_where_two_would_explain_it():
    """On a line of four, a tone with channel 1 inverted is another with channel 3 inverted."""
    line = bb.Array.line(4, 0.43)
    snapshots = bb.Scene(line.steering(20.0, wavelength=1.0), snr_db=20.0).snapshots(2000, rng=0)
    recording = bb.Recording(snapshots.T * [1, -1, 1, 1], 1e4, carrier_hz=3e8)
    with pytest.warns(UserWarning, match="No plane wave fits.*One of the channels 1, 3"):
        found = bb.locate(line, recording, band_hz=(3e8 - 4e3, 3e8 + 4e3), speed=3e8)
    assert found.suspect_channels == [] and found.fit < 0.4


@pytest.mark.parametrize("kind", ["noise alone", "diffuse noise alone"])
@pytest.mark.parametrize("shape", SHAPES)
def test_noise_is_no_source(kind, shape):
    found = make(kind, shape, 3).locate(band_hz=(300, 2000))
    assert "No source" in said(found) and not found.suspect_channels


@pytest.mark.parametrize(
    ("kind", "words"),
    [("click", "A click near"), ("wind", "wind"), ("hum in band", "hum"), ("merged voices", "low")],
)
def test_the_advised_weighting_finds_the_source(kind, words):
    take = make(kind, "ring", 6 if kind == "wind" else 4)
    found = take.locate()
    assert take.error_deg(found) > 8 and words in said(found)
    mended = take.locate(weighting=advised(found, "weighting"))
    assert_right(take, mended, within=min(10, take.error_deg(found) / 3))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_pure_tone_is_judged_on_its_own_bins(shape):
    take, time = make("clean", shape, 8), np.arange(4000)[:, None] / RATE
    take.samples = np.sin(2 * np.pi * 1530 * (time + take.positions @ take.towards[:, 0] / SPEED))
    found = take.locate(band_hz=(300, 3000))
    assert_right(take, found, within=1)
    assert found.fit > 0.95


def test_a_click_in_silence_is_no_source():
    take = make("noise alone", "line", 8)
    take.samples[5000] += 100
    assert "A click near 0.31" in said(take.locate(band_hz=(300, 3000)))


def test_hum_outside_the_band_is_kept_out_or_named():
    take = make("clean", "ring", 5)
    take.samples += 50 * np.sin(2 * np.pi * 60 * np.arange(len(take.samples)) / RATE)[:, None]
    assert_right(take, take.locate(band_hz=(110, 4000)))
    short = take.locate(band_hz=(110, 4000), frame_length=256)
    assert take.error_deg(short) > 5 and re.search(r"near (59|60|61) Hz, such as hum", said(short))
    assert_right(
        take, take.locate(band_hz=(110, 4000), frame_length=advised(short, "frame_length"))
    )


def test_an_offset_in_iq_samples():
    take = make("radio", "ring", 6)
    take.samples += 3 * np.exp(1j * np.arange(len(take.positions)) ** 2)
    found = take.locate()
    assert take.error_deg(found) > 5 and "constant offset" in said(found)
    assert_right(take, replace(take, samples=take.samples - take.samples.mean(axis=0)).locate())
    assert_right(take, take.locate(band_hz=(434e6 + 500, 434e6 + 4e3)))


def test_a_carrier_on_tune_is_no_offset():
    line = bb.Array.line(6, 0.45)
    noise = np.random.default_rng(0).standard_normal((2000, 12)).view(complex)
    recording = bb.Recording(line.steering(20.0, wavelength=1.0) + 0.1 * noise, 1e4, carrier_hz=3e8)
    found = bb.locate(line, recording, band_hz=(3e8 - 4e3, 3e8 + 4e3), speed=3e8)
    assert abs(found.azimuth_deg[0] - 20) < 0.5 and not found.doubts


def test_positions_in_the_wrong_unit(tmp_path):
    take = make("clean", "line", 7)
    np.savetxt(path := tmp_path / "line.csv", 1000 * take.positions, delimiter=",")
    found = replace(take, positions=bb.read_array(path).positions).locate(band_hz=(1800, 2200))
    mended = bb.read_array(path, unit=advised(found, "unit"))
    assert_right(take, replace(take, positions=mended.positions).locate(band_hz=(1800, 2200)))
    assert "too small" in said(replace(take, positions=take.positions / 1000).locate())


def test_a_sparse_array_is_believed_if_long_delays_fit():
    take = make("clean", "line", 7)
    points = 40 * take.positions[:4]
    samples = takes.arriving(
        takes.sound(np.random.default_rng(0), False), points @ take.towards[:, 0]
    )
    assert_right(take, replace(take, positions=points, samples=samples).locate(band_hz=(300, 4000)))


def test_a_near_source_leads_to_focus():
    turns, point = np.arange(24), np.array([0.15, 0.1, 0.6])
    array = bb.Array((0.1 * np.sqrt(turns + 0.5) * bb.direction(137.5 * turns)).T)
    paths = np.linalg.norm(array.positions - point, axis=1)
    samples = takes.arriving(takes.sound(np.random.default_rng(0), False), -paths, 1 / paths)
    recording, options = bb.Recording(samples, RATE), {"band_hz": (2500, 3000), "speed": SPEED}
    with pytest.warns(UserWarning, match="No plane wave fits.*bb.focus"):
        assert not bb.locate(array, recording, **options).suspect_channels
    side = np.linspace(-0.4, 0.4, 17)
    found = bb.focus(array, recording, side, side, np.linspace(0.3, 0.9, 7), **options)
    assert np.abs(found.position_m - point).max() < 0.005 and not found.doubts


def test_an_echo_leads_to_cfista():
    line, options = bb.Array.line(8, 0.5), {"band_hz": (3e8 - 4e3, 3e8 + 4e3), "speed": 3e8}
    both = line.steering([0.0, 25.0], wavelength=1.0) @ [1, 0.9]
    snapshots = bb.Scene(both, snr_db=20.0).snapshots(2000, rng=0)
    recording = bb.Recording(snapshots.T, 1e4, carrier_hz=3e8)
    with pytest.warns(UserWarning, match="echo"):
        found = bb.locate(line, recording, **options)
    assert not found.suspect_channels
    found = bb.locate(line, recording, method=advised(found, "method"), n_sources=2, **options)
    assert np.abs(found.azimuth_deg - [0, 25]).max() < 0.3 and not found.doubts


@settings(max_examples=8)
@given(
    seed=st.integers(0, 99),
    exponent=st.integers(-100, 100),
    kind=st.sampled_from(["clean", "inverted"]),
)
def test_scale_and_the_channels_order_change_no_verdict(seed, exponent, kind):
    take = make(kind, "line", seed)
    order = np.random.default_rng(seed).permutation(len(take.positions))
    samples = take.samples[:, order] * 10.0**exponent
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        one, other = (
            take.locate(),
            replace(take, positions=take.positions[order], samples=samples).locate(),
        )
    assert other.fit == pytest.approx(one.fit, abs=1e-3) and 0 <= one.fit <= 1
    assert sorted(order[other.suspect_channels]) == one.suspect_channels


def test_the_volcano(data_dir):
    adak = bb.load_dataset("adak-infrasound")
    options = {"band_hz": adak.band_hz, "speed": adak.speed}
    with pytest.warns(UserWarning, match="1 .*reversed polarity"):
        found = bb.locate(adak.array, adak.recording, **options)
    assert found.suspect_channels == [1] and found.fit < 0.5
    found = bb.locate(adak.array, adak.recording.drop(advised(found, "drop")), **options)
    assert abs(found.azimuth_deg[0] - 25) < 5 and not found.doubts


def test_the_talkers(data_dir):
    room, errors = bb.load_dataset("respeaker-talkers"), []
    for take in room.takes:
        true = bb.direction(take.azimuth_deg, take.elevation_deg)
        options = {"band_hz": (500, 4000), "speed": room.speed, "n_sources": true.shape[1]}
        if true.shape[1] == 1:
            assert not bb.locate(room.array, take.recording, **options).doubts
        found = bb.locate(room.array, take.recording, weighting="frames", **options)
        cosines = true.T @ bb.direction(found.azimuth_deg, found.elevation_deg)
        assert len(set(cosines.argmax(axis=1))) == true.shape[1] and not found.doubts
        errors += list(np.rad2deg(np.arccos(cosines.max(axis=1))))
    assert len(errors) == 12 and np.count_nonzero(np.array(errors) < 20) >= 10

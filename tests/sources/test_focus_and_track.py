"""Near sources, sparse maps, tracks and long files."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
import soundfile
from sources.waves import RATE, SPEED, record, record_near

import beambook as bb
from beambook.files import containers
from beambook.sources.search import METHODS

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TURNS = np.arange(48)
CAMERA = bb.Array((0.06 * np.sqrt(TURNS + 0.5) * bb.direction(137.508 * TURNS)).T)
SMALL = bb.Array(CAMERA.positions[::4])
RING = bb.Array.ring(6, 0.09)
SIDE = np.linspace(-0.4, 0.4, 41)
OPTIONS = {"band_hz": (1200, 1800), "speed": SPEED}


def power_in_bins(signal, found, rate):
    """A signal's own mean square over the bins that were summed."""
    hertz, bins = np.fft.rfftfreq(len(signal), 1 / rate), found.frequencies_hz
    inside = np.abs(hertz - bins.mean()) < len(bins) * (bins[1] - bins[0]) / 2
    return 2 * np.sum(np.abs(np.fft.rfft(signal)[inside]) ** 2) / len(signal) ** 2


def one_near_source(point=(0.113, -0.207, 0.6)):
    signal = np.random.default_rng(1).standard_normal(8192)
    return record_near(SMALL, [point], [signal]), np.array(point), signal


@pytest.mark.parametrize("coherent", [False, True])
def test_cfista_places_and_weighs_sources_between_the_cells(coherent):
    rng = np.random.default_rng(0)
    points = np.array([[-0.15, 0.1, 0.8], [0.0, 0.12, 0.8], [0.2, -0.2, 0.8]])
    points[:, :2] += rng.choice([-1, 1], (3, 2)) * rng.uniform(0.006, 0.01, (3, 2))
    signals = rng.standard_normal((3, 16384))[[0, 0, 0] if coherent else [0, 1, 2]]
    signals *= np.array([[1.0], [0.7], [0.35]])
    recording = record_near(CAMERA, points, signals, rate=16000, noise=0.3, seed=1)
    options = {"band_hz": (2670, 3370), "speed": SPEED, "n_sources": 3, "method": "cfista"}
    found = bb.focus(CAMERA, recording, SIDE, SIDE, 0.8, **options)
    assert np.linalg.norm(found.position_m - points, axis=1).max() < 0.005
    true = [power_in_bins(signal, found, 16000) for signal in signals]
    assert np.abs(10 * np.log10(found.source_power / true)).max() < 1


@pytest.mark.parametrize(
    "options",
    [*({"method": method} for method in METHODS), {"weighting": "phase"}, {"weighting": "frames"}],
    ids=str,
)
def test_every_method_finds_a_source_and_its_power(options):
    recording, point, signal = one_near_source()
    found = bb.focus(SMALL, recording, SIDE[::2], SIDE[::2], 0.6, **OPTIONS, **options)
    assert np.abs(found.position_m - point).max() < 0.003 and found.fit > 0.95
    assert found.source_power[0] == pytest.approx(power_in_bins(signal, found, RATE), rel=0.1)
    recording, signal = record(RING, [(70, 30, 2.0)], noise=1.0)
    far = bb.locate(RING, recording, **OPTIONS, **options, elevation_grid_deg=30)
    assert abs(far.azimuth_deg[0] - 70) < 2
    assert far.source_power[0] == pytest.approx(power_in_bins(signal, far, RATE), rel=0.2)


@pytest.mark.parametrize("weighting", ["power", "phase"])
def test_depth_in_a_shifted_frame_with_uneven_gains(weighting):
    recording, point, _ = one_near_source((0.113, -0.207, 0.42))
    uneven = bb.Recording(recording.samples * np.linspace(0.5, 2, len(SMALL)), RATE)
    shift = np.array([500.0, -20.0, 3.0])
    grid = SIDE[::4] + shift[0], SIDE[::4] + shift[1], np.linspace(0.2, 1, 9) + shift[2]
    found = bb.focus(
        bb.Array(SMALL.positions + shift), uneven, *grid, **OPTIONS, weighting=weighting
    )
    assert np.abs(found.position_m - shift - point).max() < 0.005
    assert found.power.shape == (9, 11, 11)
    np.testing.assert_allclose(bb.plots.direction_map(found).texts[0].xy, found.position_m[0, :2])


def test_a_grid_that_may_miss_the_source():
    recording, point, _ = one_near_source()
    with pytest.warns(UserWarning, match="edge, at x = 0.08"):
        bb.focus(SMALL, recording, SIDE[:25], SIDE, 0.6, **OPTIONS)
    with pytest.warns(UserWarning) as caught:
        bb.focus(SMALL, recording, np.arange(-2, 2.0, 0.8), SIDE, 0.6, **OPTIONS)
    (step,) = (float(str(w.message).split()[-2]) for w in caught if "steps in x" in str(w.message))
    found = bb.focus(SMALL, recording, np.arange(-2, 2.0, step), SIDE, 0.6, **OPTIONS)
    assert np.abs(found.position_m - point).max() < 0.005


def test_a_brief_sound_beside_a_steady_one():
    samples = record(RING, [(200, 10, 1.0)], n_samples=16000)[0].samples.copy()
    samples[8000:8800] += record(RING, [(70, 10, 5.6)], n_samples=800, seed=1)[0].samples
    samples[12000:] = np.random.default_rng(2).standard_normal((4000, 6))
    samples[15200:] = 0
    path = bb.track(
        RING, bb.Recording(samples, RATE), band_hz=(300, 3000), speed=SPEED, window_s=0.1
    )
    expected = np.where(np.arange(20) < 15, 200.0, np.nan)
    expected[10] = 70
    np.testing.assert_allclose(path.azimuth_deg[:, 0], expected, atol=2)
    assert path.time_s[10] == pytest.approx(1.05)
    assert (path.silent == np.isnan(expected)).all() and ((path.fit > 0.9) != path.silent).all()
    drawn = bb.plots.track(path).collections[-1].get_offsets()
    np.testing.assert_allclose(drawn[:15, 1], expected[:15], atol=2)


def test_a_track_names_a_bad_channel_and_noise():
    samples = record(RING, [(200, 10, 1.0)])[0].samples * [1, 1, -1, 1, 1, 1]
    options = {"band_hz": (300, 3000), "speed": SPEED, "window_s": 0.15}
    with pytest.warns(UserWarning, match="reversed polarity"):
        assert bb.track(RING, bb.Recording(samples, RATE), **options).suspect_channels == [2]
    with pytest.warns(UserWarning, match="No source was found"):
        assert bb.track(RING, record(RING, [(0, 0, 0.0)])[0], **options).silent.all()


def test_a_file_on_disk_gives_the_same_answers_in_bounded_memory(tmp_path, monkeypatch):
    samples = np.tile(
        record(RING, [(70, 30, 0.1)], n_samples=40_000, noise=0.01)[0].samples, (40, 1)
    )
    soundfile.write(path := tmp_path / "long.wav", samples, int(RATE), "DOUBLE")
    monkeypatch.setattr(containers, "MAX_IN_MEMORY", 0)
    for find in (bb.locate, partial(bb.track, window_s=100.0)):
        expected = find(RING, bb.Recording(samples, RATE), **OPTIONS)
        tracemalloc.start()
        found = find(RING, bb.read_recording(path), **OPTIONS)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        np.testing.assert_allclose(found.source_power, expected.source_power)
        assert peak < samples.nbytes / 2


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (partial(bb.focus, x=np.arange(2000), y=np.arange(2000), z=[1, 2]), "8,000,000 points"),
        (partial(bb.focus, x=np.arange(2000), y=np.arange(2000), z=1, method="nnls"), "smaller"),
        (partial(bb.focus, x=[1, 0], y=0, z=1), "rising"),
        (partial(bb.track, window_s=1e3), "window_s"),
        (partial(bb.track, window_s=0.1, step_s=1e-6), "windows; the limit"),
        (partial(bb.track, window_s=0.1, grid=(SIDE, SIDE)), r"\(x, y, z\)"),
        (partial(bb.locate, weighting="frames", method="capon"), "single frame"),
    ],
)
def test_limits_are_refused_before_anything_is_allocated(call, cause):
    recording = bb.Recording(np.broadcast_to(np.int8(1), (2_000_000, len(SMALL))), RATE)
    with pytest.raises(ValueError, match=cause):  # once, for the imports
        call(SMALL, recording, **OPTIONS)
    tracemalloc.start()
    with pytest.raises(ValueError, match=cause):
        call(SMALL, recording, **OPTIONS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3e6


def test_progress_is_shown_when_asked_for(capsys):
    recording, _ = record(RING, [(70, 30, 1.0)])
    bb.track(RING, recording, **OPTIONS, window_s=0.128)
    assert capsys.readouterr().err == ""
    bb.track(RING, recording, **OPTIONS, window_s=0.128, progress=True)
    assert capsys.readouterr().err == "\rtrack: 25%\rtrack: 50%\rtrack: 75%\rtrack: 100%\n"


def test_the_fish(data_dir):
    """The narrowest of the authors' error bars reaches 0.10 m to each side."""
    fish = bb.load_dataset("xav-fish")
    grid = np.linspace(-2, 2, 21), np.linspace(-2, 2, 21), np.linspace(-2, 1, 16)
    options, places = {"band_hz": (100, 1000), "speed": fish.speed}, []
    for middle in np.rint(fish.time_s * 32000).astype(int):
        sound = bb.Recording(fish.recording.block(middle - 512, middle + 512), 32000)
        places.append(bb.focus(fish.array, sound, *grid, **options).position_m[0])
    assert np.count_nonzero(np.abs(places - fish.position_m).max(axis=1) < 0.1) >= 11
    with pytest.warns(UserWarning, match="grid's edge"):  # between the sounds, from far away
        path = bb.track(fish.array, fish.recording, window_s=0.1, grid=grid, **options)
    windows = np.abs(path.time_s - fish.time_s[:, None]).argmin(axis=1)
    assert np.abs(path.position_m[windows, 0] - fish.position_m).max() < 0.12
    assert not path.on_edge[windows].any() and path.on_edge.mean() > 0.5
    assert bb.plots.track(path).get_legend() is not None


@pytest.mark.parametrize("method", ["delay-and-sum", "cfista"])
def test_the_radars_one_snapshot(data_dir, method):
    radar = bb.load_dataset("mmwave-cascade")
    carrier = radar.frequency_hz
    recording = bb.Recording(radar.snapshot[None], 1.0, carrier_hz=carrier, channels_in="columns")
    options = {"band_hz": (carrier - 0.5, carrier + 0.5), "speed": radar.speed, "n_sources": 2}
    found = bb.locate(radar.array, recording, method=method, **options)
    np.testing.assert_allclose(np.sort(found.azimuth_deg), [0, 7], atol=0.5)

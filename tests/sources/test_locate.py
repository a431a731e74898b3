"""Direction finding and beamforming on plane waves, and on real recordings."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from scipy.spatial.transform import Rotation
from sources.waves import RATE, SPEED, record

import beambook as bb
from beambook.files.containers import read_mat
from beambook.sources.spectra import cross_spectra

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

METHODS = ["delay-and-sum", "capon", "robust-capon"]
LINE = bb.Array.line(8, 0.08)
FLAT = bb.Array.grid((3, 4), 0.08)
SOLID = bb.Array(np.random.default_rng(1).uniform(-0.15, 0.15, (10, 3)))


def locate(array, recording, **options):
    return bb.locate(array, recording, **{"band_hz": (1200, 1800), "speed": SPEED, **options})


def apart_deg(one, other):
    return np.rad2deg(np.arccos(np.clip(np.sum(one * other, axis=0), -1, 1)))


def towards(found):
    return bb.direction(found.azimuth_deg, found.elevation_deg)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("array", "source", "expected", "words"),
    [
        (LINE, (-33.3, 0), (-33.3, 0), "line array"),
        (LINE, (150.0, 0), (30.0, 0), "line array"),
        (bb.Array.line(8, 0.08, axis="x"), (-110.0, 0), (110.0, 0), "line array"),
        (bb.Array.line(8, 0.08, axis="z"), (77.0, -21.5), (0, -21.5), "line array"),
        (FLAT, (200.7, -41.3), (200.7, 41.3), "+z side"),
        (FLAT, (10.0, 89.3), (10.0, 89.3), "+z side"),
        (bb.Array(FLAT.positions[:, [2, 0, 1]]), (160.0, 15.5), (20.0, 15.5), "+x side"),
        (SOLID, (359.4, -62.2), (359.4, -62.2), ""),
    ],
)
def test_one_source(array, source, expected, words, method):
    found = locate(array, record(array, [(*source, 1.0)])[0], method=method)
    assert apart_deg(towards(found)[:, 0], bb.direction(*expected)) < 0.3
    assert words in found.ambiguity and bool(words) == bool(found.ambiguity)
    assert found.power.shape == (len(found.elevation_grid_deg), len(found.azimuth_grid_deg))


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), array=st.sampled_from([LINE, FLAT, SOLID]))
def test_any_pose_gives_the_true_delays(seed, array):
    rng = np.random.default_rng(seed)
    posed = bb.Array(Rotation.random(rng=rng).apply(array.positions.copy()) + rng.normal(0, 99, 3))
    source = rng.uniform([0, -80], [360, 80])
    found = locate(posed, record(posed, [(*source, 1.0)])[0], n_sources=2)
    delays = (posed.positions - posed.positions[0]) @ (towards(found).T - bb.direction(*source)).T
    assert np.abs(delays[:, 0]).max() < 0.01 * posed.aperture
    assert found.level_db[1] < -2  # a sidelobe, and not the source's mirror image
    assert np.abs(found.elevation_deg).max() <= 90


@pytest.mark.parametrize("method", METHODS[:2])
def test_the_map_agrees_with_scipys_cross_spectra(method):
    recording, _ = record(SOLID, [(40, 10, 1.0), (200, -30, 0.5)])
    azimuth, elevation = np.arange(0, 360, 20.0), np.array([-30.0, 10.0])
    grids = {"azimuth_grid_deg": azimuth, "elevation_grid_deg": elevation}
    found = locate(SOLID, recording, method=method, frame_length=64, **grids)
    x, window = recording.samples.T, np.sin(np.pi * (np.arange(64) + 0.5) / 64) ** 2
    frequencies, density = signal.csd(x[None], x[:, None], RATE, window, detrend=False)
    expected = 0
    for index in np.flatnonzero((frequencies >= 1200) & (frequencies <= 1800)):
        r = density[..., index] * RATE / 64
        a = SOLID.steering(azimuth, elevation[:, None], wavelength=SPEED / frequencies[index])
        form = np.einsum("iea,ij,jea->ea", a.conj(), np.linalg.inv(r) if "cap" in method else r, a)
        expected += 1 / form.real if "cap" in method else form.real / len(SOLID) ** 2
    np.testing.assert_allclose(found.power, expected, rtol=1e-8)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize(("length", "noise"), [(128, 1.0), (512, 1.0), (128, 0.003)])
def test_the_shortcuts_leave_the_map_as_it_is(method, length, noise):
    """Few bins by a matrix product, merged bins, filled-in circles and single precision."""
    recording, _ = record(SOLID, [(40, 10, 1.0)], n_samples=16384, noise=noise)
    found = locate(SOLID, recording, method=method, frame_length=length, band_hz=(300, 3000))
    window = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2
    hertz, _, frames = signal.stft(recording.samples.T, RATE, window, length, boundary=None)
    azimuth, elevation, expected = found.azimuth_grid_deg, found.elevation_grid_deg[5::9], 0
    for index in np.flatnonzero(np.isin(hertz, found.frequencies_hz)):
        r = frames[:, index] @ frames[:, index].conj().T * (4 / 3 / frames.shape[2])
        a = SOLID.steering(azimuth, elevation[:, None], wavelength=SPEED / hertz[index])
        weighted = np.tensordot(np.linalg.inv(r) if "cap" in method else r, a, 1)
        form = np.vecdot(a, weighted, axis=0).real
        expected += 1 / form if "cap" in method else form / len(SOLID) ** 2
    np.testing.assert_allclose(found.power[5::9], expected, rtol=2e-4)


@settings(max_examples=60)
@given(
    length=st.sampled_from([8, 12, 50, 64, 100]),
    ends=st.tuples(st.floats(0, 1), st.floats(0, 1)),
    dtype=st.sampled_from([np.int16, np.float32, float]),
    order=st.sampled_from("CF"),
)
def test_any_bins_of_full_scale_samples_have_their_defined_covariance(length, ends, dtype, order):
    low, high = sorted(2 + int(end * (length // 2 - 2)) for end in ends)
    samples = np.random.default_rng(length).integers(-32768, 32768, (9 * length, 3))
    recording = bb.Recording(samples.astype(dtype, order=order), RATE)
    bins, time = np.arange(low, high + 1), np.arange(length)
    window = np.sin(np.pi * (time + 0.5) / length) ** 2
    waves = window * np.exp(-2j * np.pi * np.outer(bins, time) / length)
    frames = np.array([waves @ samples[n * length // 2 :][:length] for n in range(17)])
    expected = np.einsum("tfi,tfj->fij", frames, frames.conj()) / (17 * length * window @ window)
    expected *= np.where(2 * bins < length, 2, 1)[:, None, None]
    found = cross_spectra(recording, bins, length).covariances
    np.testing.assert_allclose(found, expected, atol=1e-12 * np.abs(expected).max())


def test_capon_separates_what_delay_and_sum_merges():
    recording, _ = record(LINE, [(-5, 0, 1.0), (7, 0, 0.7)], n_samples=16384)
    assert locate(LINE, recording, n_sources=2).level_db[1] < -8
    for method in METHODS[1:]:
        found = locate(LINE, recording, n_sources=2, method=method, mismatch=0.02)
        np.testing.assert_allclose(found.azimuth_deg, [-5, 7], atol=1)  # close peaks attract


def test_complex_baseband():
    radar = bb.Array.line(12, 0.06)
    scene = bb.Scene(radar.steering(-24.0, wavelength=3e8 / 2.4e9), snr_db=10.0)
    recording = bb.Recording(scene.snapshots(100, rng=0).T, 1e6, carrier_hz=2.4e9)
    band = (2.4e9 - 5e5, 2.4e9 + 5e5)
    for method in METHODS:
        found = bb.locate(radar, recording, band_hz=band, speed=3e8, method=method)
        assert abs(found.azimuth_deg[0] + 24) < 0.5
    heard = bb.beamform(radar, recording, -24.0, speed=3e8)
    weights = bb.delay_and_sum_weights(radar.steering(-24.0, wavelength=3e8 / 2.4e9))
    np.testing.assert_allclose(heard, recording.samples @ weights.conj(), atol=0.01)


def test_an_impulse_at_the_very_start_outweighs_its_echo():
    samples = np.zeros((1500, 8))
    samples[20 - np.arange(8), np.arange(8)] = 1.0
    samples[500] = 0.3
    found = locate(LINE, bb.Recording(samples, RATE), frame_length=1024)
    assert abs(found.azimuth_deg[0] - np.rad2deg(np.arcsin(SPEED / RATE / 0.08))) < 1


def test_an_offset_and_the_samples_type_change_nothing():
    counts = np.round(300 * record(LINE, [(40, 0, 1.0)])[0].samples)
    plain, offset = (
        locate(LINE, bb.Recording(samples, RATE), band_hz=(0, 1800))
        for samples in (counts, (counts + 32768).astype(np.uint16))
    )
    np.testing.assert_allclose(offset.power, plain.power, rtol=1e-8)


def test_a_dropped_channel_takes_its_position_with_it():
    samples = record(LINE, [(25, 0, 1.0)])[0].samples.copy()
    samples[:, 2] = 0
    recording = bb.Recording(samples, RATE)
    with pytest.warns(UserWarning, match="2 .* dead"):
        locate(LINE, recording)
    with pytest.raises(ValueError, match=r"dead.*--drop 2"):
        locate(LINE, recording, method="capon")
    kept = [0, 1, 3, 4, 5, 6, 7]
    dropped = locate(LINE, recording.drop([2]), method="capon")
    cut = locate(LINE.subset(kept), bb.Recording(samples[:, kept], RATE), method="capon")
    np.testing.assert_allclose(dropped.power, cut.power)


def test_grating_lobes_warn():
    sparse = bb.Array.line(8, 0.2)
    recording, _ = record(sparse, [(30, 0, 1.0)])
    with pytest.warns(UserWarning, match="Grating lobes.*azimuth -39"):
        assert locate(sparse, recording, band_hz=(1480, 1520)).grating_lobes
    assert not locate(sparse, recording).grating_lobes  # a wide band smears the lobe out
    assert not locate(sparse, recording, band_hz=(400, 800)).grating_lobes


def test_too_few_peaks_warn():
    recording, _ = record(LINE, [(0, 0, 1.0)])
    with pytest.warns(UserWarning, match="only 1 peak"):
        assert len(locate(LINE, recording, band_hz=(100, 300), n_sources=2).azimuth_deg) == 1


def test_a_short_recording_needs_loading():
    recording, _ = record(SOLID, [(120, 20, 1.0)], n_samples=128)
    with pytest.raises(ValueError, match=r"singular: rank \d of 10.*--loading"):
        locate(SOLID, recording, method="capon")
    for options in ({}, {"method": "capon", "loading": 0.01}):
        found = locate(SOLID, recording, **options)
        assert apart_deg(towards(found)[:, 0], bb.direction(120, 20)) < 2


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (FLAT, {}, "12 sensors and the recording 8 channels"),
        (LINE.positions, {}, "expected an Array"),
        (bb.Array(np.zeros((8, 3))), {}, "one point"),
        (LINE, {"band_hz": (300, 5000)}, "0 to 4000 Hz"),
        (LINE, {"band_hz": (900, 300)}, "a low and a higher"),
        (LINE, {"band_hz": (1010, 1020), "frame_length": 64}, "Widen the band"),
        (LINE, {"speed": 0}, "speed"),
        (LINE, {"method": "music"}, "robust-capon"),
        (LINE, {"azimuth_grid_deg": [10, 0]}, "rising"),
        (bb.Array(1000 * SOLID.positions[:8]), {}, "--unit mm"),
    ],
)
def test_bad_input(array, options, cause):
    with pytest.raises(ValueError, match=cause):
        locate(array, record(LINE, [(0, 0, 1.0)])[0], **options)


def test_memory_does_not_grow_with_the_length():
    samples = np.random.default_rng(0).integers(-999, 999, (1_000_000, 8), dtype=np.int16)
    peaks = []
    for length in (1000, 400_000, 1_000_000):
        tracemalloc.start()
        with pytest.warns(UserWarning, match="No source"):
            locate(LINE, bb.Recording(samples[:length], RATE).drop([3]))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1]


def test_the_kinect_talker(data_dir):
    folder = data_dir / "kinect-speech"
    array = bb.Array([[x / 1000, 0, 0] for x in (-113, 36, 76, 113)])
    recording = bb.read_recording(sorted(folder.glob("*.wav")))
    found = bb.locate(array, recording, band_hz=(300, 4000), speed=343.74)
    assert abs(found.azimuth_deg[0] - 74.85) < 1


def test_the_cardioid_sphere(data_dir):
    file = data_dir / "sofia-sphere" / "SOFiA_A4_struct.mat"
    saved = read_mat(file)
    normals = bb.direction(np.rad2deg(saved["azimuth"]), 90 - np.rad2deg(saved["colatitude"]))
    array = bb.Array(saved["radius"] * normals.T)
    with pytest.warns(UserWarning, match="share no signal"):
        found = bb.locate(array, bb.read_recording(file), band_hz=(900, 1100), speed=344.8)
    assert normals[0, found.suspect_channels].min() > 0.5  # they hear the source 12 dB down
    assert apart_deg(towards(found)[:, 0], bb.direction(180)) < 2


@pytest.mark.parametrize(
    ("array", "label"),
    [
        (LINE, "Azimuth"),
        (bb.Array(np.outer(np.arange(8), [0.06, 0, 0.05])), "Elevation"),
        (FLAT, "Direction cosine"),
        (SOLID, "Azimuth"),
    ],
)
def test_the_plot_marks_the_maps_peak(array, label):
    found = locate(array, record(array, [(170, -40, 1.0)])[0])
    ax = bb.plots.direction_map(found)
    assert ax.get_xlabel().startswith(label)
    row, column = np.unravel_index(found.power.argmax(), found.power.shape)
    top = found.azimuth_grid_deg[column], found.elevation_grid_deg[row]
    if array is FLAT:
        np.testing.assert_allclose(ax.texts[0].xy, bb.direction(*top)[:2], atol=0.03)
    else:
        assert ax.texts[0].xy[0] == pytest.approx(top[label == "Elevation"], abs=2)

"""Sound files that are long, cut off or badly closed."""

import pickle
import struct
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
import soundfile

import beambook as bb
from beambook.files import containers
from beambook.files.sound import read_sound

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NOISE = np.random.default_rng(0).normal(0, 3000, (20000, 4)).astype(np.int16)
SCALED = NOISE / 2**15
FORMS = {
    "wav": {"format": "WAV"},
    "float": {"format": "WAV", "subtype": "DOUBLE"},
    "extensible": {"format": "WAVEX", "subtype": "PCM_24"},
    "big-endian": {"format": "WAV", "endian": "BIG"},
    "rf64": {"format": "RF64"},
    "bw64": {"format": "RF64"},
    "w64": {"format": "W64"},
    "flac": {"format": "FLAC"},
}


def written(file, form, samples=SCALED):
    soundfile.write(file, samples, 8000, **FORMS[form])
    content = file.read_bytes()
    file.write_bytes(content := b"BW64" + content[4:] if form == "bw64" else content)
    return content


@pytest.mark.parametrize("form", FORMS)
def test_a_cut_file_warns_and_gives_what_is_there(tmp_path, form):
    content = written(file := tmp_path / "take", form)
    assert np.array_equal(bb.read_recording(file).samples, SCALED)
    for size, least in [(len(content) // 2, 8000), (len(content) - 3, 16000)]:
        file.write_bytes(content[:size])
        with pytest.warns(UserWarning, match="shorter than its header says"):
            samples = bb.read_recording(file).samples
        assert least < len(samples) < len(SCALED)
        assert np.array_equal(samples, SCALED[: len(samples)])


def test_a_flac_file_cut_inside_its_first_block(tmp_path):
    content = written(file := tmp_path / "take", "flac")
    file.write_bytes(content[:2000])
    with pytest.raises(ValueError, match="cut off before its first whole block"):
        bb.read_recording(file)


@pytest.mark.parametrize("form", ["wav", "float", "rf64", "w64"])
@pytest.mark.parametrize("counted", [0, 1000])
def test_a_stale_header_hides_nothing(tmp_path, form, counted):
    content = written(file := tmp_path / "take", form)
    early = written(file, form, SCALED[:counted])
    start = content.index(b"data") + (24 if form == "w64" else 8)
    file.write_bytes(early[:start] + content[start:])
    with pytest.warns(UserWarning, match=f"stale header, which counts {counted:,}"):
        assert np.array_equal(bb.read_recording(file).samples, SCALED)


@pytest.mark.parametrize(
    "tail", [b"LIST" + struct.pack("<I", 301) + b"x" * 302, bytes(400), b"TAG" + b"a" * 125]
)
def test_what_follows_the_samples_is_not_samples(tmp_path, tail):
    content = written(file := tmp_path / "take", "wav")
    file.write_bytes(content + tail)
    assert np.array_equal(bb.read_recording(file).samples, SCALED)


def test_streams_of_unstated_length(tmp_path):
    content = written(file := tmp_path / "take", "wav")
    file.write_bytes(content[:4] + b"\xff" * 4 + content[8:40] + b"\xff" * 4 + content[44:])
    assert np.array_equal(bb.read_recording(file).samples, SCALED)
    content = written(file, "flac")
    file.write_bytes(content[:22] + bytes(4) + content[26:])
    assert np.array_equal(bb.read_recording(file).samples, SCALED)


@pytest.mark.parametrize("subtype", ["PCM_U8", "ULAW", "IMA_ADPCM", "GSM610"])
def test_other_codings(tmp_path, subtype):
    soundfile.write(file := tmp_path / "take.wav", SCALED[:, 0], 8000, subtype)
    expected = soundfile.read(file, dtype="float32", always_2d=True)[0]
    assert np.array_equal(read_sound(file, "wav")[0], expected)


def long_files(folder, layout, samples):
    if layout == "mono":
        files = [folder / f"c{n}.wav" for n in range(samples.shape[1])]
        for file, channel in zip(files, samples.T, strict=True):
            written(file, "wav", channel)
        return files, {}
    if layout in FORMS:
        written(folder / "take", layout, samples)
        return folder / "take", {}
    with h5py.File(folder / "take", "w") as root:
        root["time_data"] = samples.T if layout == "hdf5 rows" else samples
        root["time_data"].attrs["sample_freq"] = 8000
    return folder / "take", {"channels_in": "rows"} if layout == "hdf5 rows" else {}


@pytest.mark.parametrize("layout", ["wav", "flac", "mono", "hdf5", "hdf5 rows"])
def test_a_recording_on_disk_acts_as_one_in_memory(tmp_path, monkeypatch, layout):
    monkeypatch.setattr(containers, "MAX_IN_MEMORY", 100_000)
    monkeypatch.setattr("beambook.model.recording._BLOCK_VALUES", 9000)
    samples = SCALED * [1, 0, 1, 1]
    samples[:, 3] = samples[:, 3].clip(max=0.125)
    files, options = long_files(tmp_path, layout, samples)
    with pytest.warns(UserWarning, match=r"\) (1 .* dead|3 .* clipped).*--drop 1 3\)") as caught:
        recording = bb.read_recording(files, **options)
    assert len(caught) == 2 and (recording.n_samples, recording.n_channels) == samples.shape
    fewer = recording.drop([1])
    spans = [(0, 10), (19990, 30000), (7000, 12000), (-5, None), (9, 3), (20000, 20001)] * 4
    with ThreadPoolExecutor(3) as pool:
        for span, block in zip(spans, pool.map(lambda s: fewer.block(*s), spans), strict=True):
            assert np.array_equal(block, samples[slice(*span), [0, 2, 3]])
    assert np.array_equal(pickle.loads(pickle.dumps(fewer)).samples, samples)
    for file in tmp_path.iterdir():
        file.unlink()
    assert np.array_equal(recording.samples, samples) and not recording.samples.flags.writeable


@pytest.mark.parametrize("layout", ["wav", "hdf5"])
def test_memory_does_not_grow_with_the_length(tmp_path, monkeypatch, layout):
    monkeypatch.setattr(containers, "MAX_IN_MEMORY", 100_000)
    samples = np.random.default_rng(1).standard_normal((1_500_000, 4), np.float32) / 10
    file, _ = long_files(tmp_path, layout, samples)
    tracemalloc.start()
    bb.read_recording(file).drop([0]).block(10**6, 10**6 + 1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < samples.nbytes / 2


def test_a_file_that_changes_under_its_recording(tmp_path, monkeypatch):
    monkeypatch.setattr(containers, "MAX_IN_MEMORY", 100_000)
    written(file := tmp_path / "take", "wav")
    recording = bb.read_recording(file)
    written(file, "wav", -SCALED[:-1])
    with pytest.raises(ValueError, match="take: it has changed since it was opened"):
        recording.block(0, 10)


def test_nan_deep_in_a_file_on_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(containers, "MAX_IN_MEMORY", 100_000)
    monkeypatch.setattr("beambook.model.recording._BLOCK_VALUES", 9000)
    samples = SCALED.copy()
    samples[15000, 2], samples[19000, 0] = np.nan, np.inf
    file, _ = long_files(tmp_path, "hdf5", samples)
    with pytest.raises(ValueError, match=r"channel 2 holds nan at sample 15000.*--drop 0 2\)"):
        bb.read_recording(file)
    assert bb.read_recording(file, drop=[0, 2]).channels.tolist() == [1, 3]

"""Recordings, from files and from memory."""

import numpy as np
import pytest
import soundfile
from scipy.io import savemat, wavfile

import beambook as bb
from beambook.files import containers

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NOISE = 0.1 * np.random.default_rng(0).standard_normal((4000, 4))


@pytest.mark.parametrize(
    ("suffix", "subtype", "step"),
    [
        ("wav", "PCM_16", 2**-15),
        ("wav", "PCM_24", 2**-23),
        ("wav", "PCM_32", 2**-31),
        ("wav", "FLOAT", 2**-25),
        ("wav", "DOUBLE", 0),
        ("rf64", "PCM_24", 2**-23),
        ("flac", "PCM_16", 2**-15),
        ("flac", "PCM_24", 2**-23),
    ],
)
def test_sound_files_keep_every_bit(tmp_path, suffix, subtype, step):
    soundfile.write(file := tmp_path / f"prise n°1.{suffix}", NOISE, 48000, subtype)
    recording = bb.read_recording(str(file))
    assert recording.sample_rate == 48000
    assert np.abs(recording.samples - NOISE).max() <= step


def write_channels(folder, samples=NOISE):
    paths = [folder / f"c{number}.wav" for number in range(1, samples.shape[1] + 1)]
    for path, channel in zip(paths, samples.T, strict=True):
        wavfile.write(path, 8000, channel)
    return paths


def test_one_file_for_each_channel(tmp_path):
    paths = write_channels(tmp_path)
    assert np.array_equal(bb.read_recording(paths[::-1]).samples, NOISE[:, ::-1])
    with pytest.raises(ValueError, match=r"c1\.wav is given twice"):
        bb.read_recording([*paths, paths[0]])
    wavfile.write(paths[2], 8000, NOISE[:-1, 2])
    with pytest.raises(ValueError, match=r"c3\.wav has 3,999 samples.*equal lengths"):
        bb.read_recording(paths)
    wavfile.write(paths[2], 16000, NOISE[:, 2])
    with pytest.raises(ValueError, match=r"8000 Hz in .*c1\.wav but 16000 Hz in .*c3\.wav"):
        bb.read_recording(paths)


def test_a_shells_order_warns(tmp_path):
    paths = write_channels(tmp_path, np.tile(NOISE, 3))
    assert bb.read_recording(paths).samples.shape == (4000, 12)
    with pytest.warns(UserWarning, match="not in numerical order"):
        bb.read_recording(sorted(paths))


def test_damaged_and_oversized_sound_files(tmp_path, monkeypatch):
    wavfile.write(file := tmp_path / "take.wav", 8000, NOISE)
    content = file.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="the limit is"):
        patch.setattr(containers, "MAX_BYTES", 1000)
        bb.read_recording(file)
    file.write_bytes(content[: -32 * 1000])
    with pytest.warns(UserWarning, match="shorter than its header says; read 3,000"):
        bb.read_recording(file)
    file.write_bytes(content[:20])
    with pytest.raises(ValueError, match="not a readable WAV"):
        bb.read_recording(file)
    file.write_text("x,y\n0,1\n")
    with pytest.raises(ValueError, match="not a recording"):
        bb.read_recording(file)


def test_saved_arrays(tmp_path):
    np.save(bare := tmp_path / "bare.npy", NOISE.T)
    with pytest.raises(ValueError, match="--channels-in rows"):
        bb.read_recording(bare)
    with pytest.raises(ValueError, match="--sample-rate"):
        bb.read_recording(bare, channels_in="rows")
    assert np.array_equal(bb.read_recording(bare, channels_in="rows", sample_rate=8).samples, NOISE)

    two = {"before": NOISE, "after": -NOISE, "positions": np.ones((4, 3)), "Fs": np.uint8(200)}
    savemat(file := tmp_path / "two.mat", {"take": two})
    with pytest.raises(ValueError, match=r"'take\.after', 'take\.before' .*--recording-variable"):
        bb.read_recording(file)
    recording = bb.read_recording(file, variable="after")
    assert np.array_equal(recording.samples, -NOISE) and recording.sample_rate == 200
    with pytest.raises(ValueError, match="100 Hz in the option but 200 Hz"):
        bb.read_recording(file, variable="after", sample_rate=100)


def test_complex_samples_need_their_carrier(tmp_path):
    iq = NOISE + 1j * NOISE[::-1]
    np.savez(file := tmp_path / "iq.npz", iq=iq, sample_rate=1e6)
    with pytest.raises(ValueError, match="--carrier-hz"):
        bb.read_recording(file)
    assert bb.read_recording(file, carrier_hz=2.4e9).carrier_hz == 2.4e9
    savemat(file := tmp_path / "iq.mat", {"iq": iq, "fs": 1e6, "fc": 2.4e9})
    recording = bb.read_recording(file)
    assert np.array_equal(recording.samples, iq) and recording.carrier_hz == 2.4e9
    with pytest.raises(ValueError, match="samples are real"):
        bb.Recording(NOISE, 8000, carrier_hz=1e3)


def test_bad_channels_are_named_and_can_be_dropped(tmp_path):
    samples = np.column_stack([NOISE, NOISE[::-1]])
    samples[:, 1], samples[:, 4] = 0.25, 1e-4 * samples[:, 4]
    samples[:, 2] = samples[:, 2].clip(max=0.22)
    samples[70, 6] = np.nan
    np.savez(file := tmp_path / "take.npz", data=samples, fs=8000)
    with pytest.raises(ValueError, match=r"channel 6 holds nan at sample 70.*--drop 6"):
        bb.read_recording(file)
    with (
        pytest.warns(UserWarning, match="1, 4 .* dead.*--drop 1 2 4 6"),
        pytest.warns(UserWarning, match=r"\) 2 .* clipped"),
    ):
        recording = bb.read_recording(file, drop=[6])
    healthy = recording.drop([1, 2, 4])
    assert healthy.channels.tolist() == [0, 3, 5, 7]
    assert healthy.dead_channels == healthy.clipped_channels == []
    assert np.shares_memory(healthy.samples, recording.samples)


@pytest.mark.parametrize("period", [4, 8, 16, 48, 64, 960, 441.3])
def test_a_clean_tone_is_not_clipped(period):
    phase = 2 * np.pi * np.arange(20000)[:, None] / period + np.linspace(0, 1, 6)
    for samples in (np.sin(phase), np.round(32767 * np.sin(phase)).astype(np.int16)):
        assert bb.Recording(samples, 48000).clipped_channels == []


@pytest.mark.parametrize(
    ("samples", "options", "cause"),
    [
        (NOISE.T, {}, "axes are swapped"),
        (NOISE[:0], {}, r"shape \(0, 4\)"),
        (NOISE[None], {}, r"shape \(1, 4000, 4\)"),
        ([[1.0, 2.0], [3.0]], {}, "unequal lengths"),
        (NOISE, {"drop": [4]}, "from 0 to 3"),
        (NOISE, {"drop": range(4)}, "all 4 channels"),
        (np.zeros((5000, 2)), {"channels_in": "rows"}, "limit is 4,096"),
    ],
)
def test_bad_samples(samples, options, cause):
    with pytest.raises(ValueError, match=cause):
        bb.Recording(samples, 8000, **options)

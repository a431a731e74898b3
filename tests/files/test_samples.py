"""Recordings, from files and from memory."""

import sys

import h5py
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


IQ = NOISE[:, :2] + 1j * NOISE[:, 2:]


def test_files_of_unequal_length_are_cut_when_asked(tmp_path, follow):
    paths = write_channels(tmp_path)
    wavfile.write(paths[1], 8000, NOISE[:-30, 1])
    recording, taken = follow(bb.read_recording, paths)
    assert taken == ["n_samples"] and np.array_equal(recording.samples, NOISE[:-30])
    with pytest.raises(ValueError, match="has only 3,970"):
        bb.read_recording(paths, n_samples=4000)


@pytest.mark.parametrize("in_memory", [0, 10**9])
def test_i_and_q_in_sound_files(tmp_path, follow, monkeypatch, in_memory):
    monkeypatch.setattr(containers, "MAX_IN_MEMORY", in_memory)
    paths = [tmp_path / "a.wav", tmp_path / "b.wav"]
    for path, sensor in zip(paths, IQ.T, strict=True):
        wavfile.write(path, 8000, np.c_[sensor.real, sensor.imag])
    assert np.array_equal(bb.read_recording(paths, carrier_hz=1e8).samples, IQ)
    assert np.array_equal(bb.read_recording(paths, carrier_hz=1e8, iq="qiqi").samples.imag, IQ.real)
    wavfile.write(paths[0], 8000, NOISE[:, [0, 2, 1, 3]])
    recording, taken = follow(bb.read_recording, paths[0], carrier_hz=1e8)
    assert taken == ["iq"] and np.array_equal(recording.samples, IQ)
    wavfile.write(paths[0], 8000, NOISE)
    assert np.array_equal(bb.read_recording(paths[0], carrier_hz=1e8, iq="iiqq").samples, IQ)


@pytest.mark.parametrize("names", [("I", "Q"), ("rx_re", "rx_im"), ("dataReal", "dataImag")])
def test_i_and_q_as_two_variables(tmp_path, names):
    halves = dict(zip(names, (IQ.real, IQ.imag), strict=True))
    savemat(file := tmp_path / "iq.mat", halves | {"fs_kHz": 8, "fc": 433, "fc_unit": "MHz"})
    recording = bb.read_recording(file)
    assert np.array_equal(recording.samples, IQ)
    assert (recording.sample_rate, recording.carrier_hz) == (8000, 433e6)
    with pytest.warns(UserWarning, match=rf"half of a pair.*'{names[0]}\+{names[1]}'"):
        bb.read_recording(file, variable=names[0])
    assert np.array_equal(bb.read_recording(file, variable="+".join(names)).samples, IQ)


def test_complex_integers_in_a_new_mat_file(tmp_path):
    whole = np.round(1000 * IQ)
    with h5py.File(file := tmp_path / "iq.mat", "w", userblock_size=512) as root:
        parts = [("real", "i2"), ("imag", "i2")]
        root["data"] = np.rec.fromarrays([whole.real.T, whole.imag.T], dtype=parts)
        root["fs"], root["fc"] = [[8000.0]], [[1e6]]
    with file.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")
    assert np.array_equal(bb.read_recording(file).samples, whole)


def test_hdf5_layouts(tmp_path, follow):
    with h5py.File(file := tmp_path / "take.h5", "w") as root:
        root.attrs["SampleRate"] = 8000
        for number in (10, 9, 2, 1):
            root[f"run/ch{number}"] = NOISE[:, (1, 2, 9, 10).index(number)]
    recording, taken = follow(bb.read_recording, file)
    assert taken == ["variable"] and np.array_equal(recording.samples, NOISE)
    with h5py.File(file, "a") as root:
        root.create_dataset("run/data", data=-NOISE, compression="gzip").attrs["fs"] = 100
        root["link"] = h5py.ExternalLink("gone.h5", "/data")
    recording = bb.read_recording(file, variable="/run/data")
    assert np.array_equal(recording.samples, -NOISE) and recording.sample_rate == 100
    with h5py.File(file, "w") as root:
        root.create_dataset("data", (10**12, 4), "f4", chunks=(1000, 4))
    with pytest.raises(ValueError, match="the limit is"):
        bb.read_recording(file, sample_rate=1)
    with h5py.File(other := tmp_path / "other.h5", "w") as root:
        root.create_dataset("data", (100, 4), "f4", external=[(str(file), 0, 1600)])
    with pytest.raises(ValueError, match="in other files"):
        bb.read_recording(other, sample_rate=1)


def test_a_lone_complex_vector_may_be_a_snapshot(tmp_path, follow):
    savemat(file := tmp_path / "row.mat", {"x": IQ[:86, 0]})
    recording, taken = follow(bb.read_recording, file)
    assert taken == ["channels_in", "sample_rate", "carrier_hz"]
    assert np.array_equal(recording.samples, IQ[None, :86, 0])


@pytest.fixture
def stream():
    obspy = pytest.importorskip("obspy")
    counts = np.round(1e4 * NOISE.T).astype(np.int32)
    about = [{"station": f"S{n}", "sampling_rate": 20.0} for n in range(4)]
    return obspy.Stream([obspy.Trace(c.copy(), a) for c, a in zip(counts, about, strict=True)])


def test_miniseed_and_sac(tmp_path, stream):
    counts = np.transpose([trace.data for trace in stream])
    stream.write(file := str(tmp_path / "a[1]"), "MSEED")
    recording = bb.read_recording(file)
    assert np.array_equal(recording.samples, counts) and recording.sample_rate == 20
    stream[1].trim(stream[1].stats.starttime + 5)
    for trace, order in zip(stream, "<><>", strict=True):
        trace.write(str(tmp_path / f"{trace.stats.station}.sac"), "SAC", byteorder=order)
    with pytest.warns(UserWarning, match="different times; read the 3,900"):
        recording = bb.read_recording(sorted(tmp_path.glob("*.sac")))
    assert np.array_equal(recording.samples, counts[100:]) and recording.sample_rate == 20


def test_faults_of_miniseed(tmp_path, stream, monkeypatch):
    def read(stream, size=None):
        stream.write(file := tmp_path / "a.mseed", "MSEED", reclen=512)
        file.write_bytes(file.read_bytes()[:size])
        return bb.read_recording(file)

    with pytest.warns(UserWarning, match=r"cut off|different times") as caught:
        assert read(stream, -700).n_samples < 4000
    assert len(caught) == 2
    with pytest.warns(UserWarning, match="not in the order of their names"):
        read(stream[::-1])
    start = stream[0].stats.starttime
    with pytest.raises(ValueError, match=r"S0.* has a gap"):
        read(stream.copy().cutout(start + 50, start + 60))
    stream[2].stats.starttime += 0.02
    with pytest.warns(UserWarning, match=r"0\.40 of a sample apart"):
        read(stream)
    assert read(stream.interpolate(20, starttime=start + 1, npts=3900)).n_samples == 3900
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(ValueError, match=r"miniSEED, which needs ObsPy.*pip install obspy"):
        bb.read_recording(tmp_path / "a.mseed")


def test_the_public_recordings_open_as_published(data_dir, follow):
    def read(pattern):
        return follow(bb.read_recording, sorted(data_dir.glob(pattern)))

    published = [
        read(pattern)
        for pattern in ("xav-fish/*.wav", "acoular-air*/*.h5", "adak*/*.mseed", "mmwave*/*.mat")
    ]
    assert [(r.n_samples, r.n_channels, taken[:1]) for r, taken in published] == [
        (544000, 6, ["n_samples"]),
        (25600, 56, []),
        (24000, 6, []),
        (1, 86, ["channels_in"]),
    ]
    assert [r.sample_rate for r, _ in published[:3]] == [32000, 51200, 20]


@pytest.mark.parametrize("names", [["a"], ["a", "b"]])
def test_a_refused_hdf5_file_can_be_mended_while_its_error_is_held(tmp_path, names):
    with h5py.File(file := tmp_path / "take.h5", "w") as root:
        root.update(dict.fromkeys(names, NOISE))
    with pytest.raises(ValueError, match=r"sample rate|could each be") as held:
        bb.read_recording(file)
    with h5py.File(file, "a") as root:
        root["a"].attrs["fs"] = 8000
    assert held.value and bb.read_recording(file, variable="a").sample_rate == 8000

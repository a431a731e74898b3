"""What ``beambook report`` says of a recording."""

import re

import numpy as np
import pytest
import soundfile
from report.test_report import SOLID, USUAL, Page, report
from sources.waves import RATE, SPEED, record

import beambook as bb

RING = bb.Array.ring(8, 0.15)


@pytest.fixture
def run(tmp_path, capsys):
    def run(array, samples, *options, status=0):
        np.savetxt(tmp_path / "a.csv", array.positions, delimiter=",", header="x,y,z", comments="")
        soundfile.write(tmp_path / "a.wav", samples / 100, int(RATE), "FLOAT")
        files = tmp_path / "a.csv", tmp_path / "a.wav"
        assert report(*files, *USUAL, *options, "--out", tmp_path / "out") == status
        page = tmp_path / "out/report.html"
        text = " ".join(Page(page.read_text("utf-8")).text.split()) if not status else ""
        return text, capsys.readouterr().err

    return run


def table(file):
    return np.genfromtxt(file, delimiter=",", names=True)


def test_a_near_source_is_placed_tracked_and_heard(run, tmp_path):
    rng, source = np.random.default_rng(0), np.array([0.12, -0.07, 0.4])
    call = rng.standard_normal(12000) * (np.arange(12000) >= 4000)
    distance = np.linalg.norm(RING.positions - source, axis=1)
    centre = np.linalg.norm(source)
    delay = np.exp(
        -2j * np.pi * np.outer(np.fft.rfftfreq(12000, 1 / RATE), distance - centre) / SPEED
    )
    samples = np.fft.irfft(np.fft.rfft(call)[:, None] * delay, axis=0) * centre / distance
    samples += 0.1 * rng.standard_normal(samples.shape)
    box = ["--focus", -0.3, 0.3, -0.3, 0.3, 0.4, 0.4, "--band", 800, 3000]
    text, warned = run(RING, samples, *box, "--track", 0.5, "--listen")
    assert warned == "" and text.index("Where the sources are") < text.index("The array")
    said = re.search(r"x = (\S+) m, y = (\S+) m, z = (\S+) m", text).groups()
    np.testing.assert_allclose(list(map(float, said)), source, atol=0.005)
    assert table(tmp_path / "out/positions.csv")["x_m"] == float(said[0])

    path = table(tmp_path / "out/track.csv")
    assert path["silent"].tolist() == [1, 0, 0]
    np.testing.assert_allclose(path["y_m_1"], [np.nan, -0.07, -0.07], atol=0.005)

    heard, rate = soundfile.read(tmp_path / "out/beam.wav")
    heard *= 100 * float(re.search(r"samples by (\S+) for", text)[1])
    inside = np.abs(np.fft.rfftfreq(12000, 1 / RATE) - 1900) < 900
    wanted = np.fft.rfft(call)[inside]
    error = np.linalg.norm(np.fft.rfft(heard)[inside] - wanted) / np.linalg.norm(wanted)
    assert rate == RATE and error < 0.08  # one microphone's noise alone gives 0.12

    (tmp_path / "out/notes.txt").write_text("mine")
    run(RING, samples, "--method", "cfista", "--sources", 1)
    names = {file.name for file in (tmp_path / "out").iterdir()}
    assert {"directions.csv", "notes.txt"} <= names and not {"beam.wav", "positions.csv"} & names


def test_a_doubt_stands_above_the_answer_and_its_advice_works(run, tmp_path):
    samples = record(SOLID, [(130, -20, 1.0)])[0].samples * np.where(np.arange(10) == 3, -1, 1)
    options = ["--weighting", "phase", "--band", 500, 3000, "--frequency", 1000]
    text, warned = run(SOLID, samples, *options)
    assert text.index("--drop 3") < text.index("Azimuth") and "Do not rely on this" in text
    assert warned.count("--drop 3") == 1
    text, warned = run(SOLID, samples, *options, "--drop", 3)
    assert warned == "" and "No check found a fault" in text
    said = re.search(r"Azimuth (\S+)°, elevation (\S+)°", text).groups()
    np.testing.assert_allclose(list(map(float, said)), [130, -20], atol=0.5)


def test_channels_that_are_no_sensors(run, tmp_path):
    samples = record(RING, [(70, 40, 1.0)])[0].samples
    samples = np.pad(samples, ((0, 0), (1, 1)), mode="wrap")
    (tmp_path / "out").mkdir()
    (tmp_path / "out/beam.wav").write_text("mine, and in the way of no report without a beam")
    assert "--drop" in run(RING, samples, status=1)[1]
    text, _ = run(RING, samples, "--drop", 0, 9)
    assert re.search(r"Azimuth (69\.[5-9]|70\.[0-4])°", text)
    assert np.load(tmp_path / "out/weights.npz")["recording_channels"].tolist() == [*range(1, 9)]
    assert (tmp_path / "out/beam.wav").read_text().startswith("mine")
    assert "not from an earlier report" in run(RING, samples, "--listen", status=1)[1]


def test_millimetres_taken_for_metres_get_the_hint(tmp_path, capsys):
    (file := tmp_path / "a.csv").write_text("x,y\n-20,0\n6,0\n14,0\n20,0\n")
    assert report(file, *USUAL, "--out", tmp_path / "out") == 0
    assert "--unit mm" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--focus", 0, 0, 0, 0, 1, 1], "has 1 point"),
        (["--focus", -1, 1, -1, 1, 1, 2, "--focus-step", 1e-9], "expected 2 to 4 million"),
        (["--focus-step", 0.1], "--focus-step needs --focus"),
    ],
)
def test_a_bad_box_is_refused(run, options, cause):
    assert cause in run(RING, record(RING, [(70, 40, 1.0)])[0].samples, *options, status=1)[1]

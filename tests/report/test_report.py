"""``beambook report``, and the pieces that its chapter is made of."""

import dataclasses
import inspect
import os
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from builder.toy import ROOT, contents
from markdown_it import MarkdownIt
from scipy.io import loadmat
from sources.waves import RATE, SPEED, record

import beambook as bb
from beambook.builder.project import Project
from beambook.cli import main
from beambook.publish import Beam, as_text
from beambook.report.options import Options

SOLID = bb.Array(np.random.default_rng(1).integers(-150, 150, (10, 3)) / 1000)
AWKWARD = 'l\'été "1" <img src=x> *a* `b` $c$ {d} [e](f) | \\g &amp;'
if os.name == "nt":
    AWKWARD = re.sub(r'["<>*|\\]', "", AWKWARD)
USUAL = ["--frequency", "1500", "--speed", str(SPEED)]


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.text, self.tags = "", []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def report(*arguments):
    return main(["report", *map(str, arguments)])


@pytest.fixture
def line(tmp_path):
    (file := tmp_path / "line.csv").write_text("x\n-0.2\n-0.1\n0\n0.1\n0.21\n0.3\n")
    return file


def test_a_report_and_a_second_one_in_its_place(tmp_path, capsys, line):
    geometry, take, out = tmp_path / f"{AWKWARD}.csv", tmp_path / f"{AWKWARD}.npy", tmp_path / "out"
    np.savetxt(geometry, 1000 * SOLID.positions, "%d", ";")
    samples = record(SOLID, [(130, -20, 1.0)], n_samples=16384)[0].samples.copy()
    samples[:, 4], samples[:, 7] = np.nan, samples[:, 7].clip(-2, 2)
    np.save(take, samples.T)
    settle = ["--unit", "mm", "--sample-rate", RATE, "--channels-in", "rows", "--drop", 4]
    design = ["--look", -50, 10, "--beamwidth", 100, "--keep", 3, "--phase-error-deg", 5]
    assert report(geometry, take, *USUAL, *settle, *design, "--out", out) == 0
    assert re.match(r"Warning: Channel\(s\) 7 .* clipped.*--drop 4 7", capsys.readouterr().err)

    page = Page((out / "report.html").read_text("utf-8"))
    assert page.text.count(geometry.name) == 3 and take.name in page.text
    assert "9, in a 3-D array" in page.text and "clipped" in page.text
    assert not re.search(r"\{(doc|cite)|\\mathbf|\$\$", page.text)
    pictures = [about["src"] for tag, about in page.tags if tag == "img"]
    assert len(pictures) == 6 and all(source.startswith("data:image/png") for source in pictures)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}
    assert all((out / about["href"]).is_file() for tag, about in page.tags if tag == "a")
    found = np.loadtxt(out / "directions.csv", delimiter=",", skiprows=1, usecols=(2, 3))
    np.testing.assert_allclose(found, [[130, -20]] * 3, atol=0.5)

    saved, matlab = dict(np.load(out / "weights.npz")), loadmat(out / "weights.mat")
    table = np.loadtxt(out / "weights.csv", delimiter=",", comments=("#", "channel"))
    assert saved["format_version"] == matlab["format_version"] == 1
    assert (out / "weights.csv").read_text().startswith("# format_version: 1\n# convention: ")
    assert np.array_equal(bb.read_array(out / "weights.csv").positions, SOLID.positions)
    look = SOLID.steering(-50, 10, wavelength=SPEED / 1500)
    for column, name in ((4, "delay_and_sum"), (6, "robust"), (8, "subset")):
        assert np.array_equal(saved[name], matlab[name][:, 0])
        assert np.array_equal(saved[name], table[:, column] + 1j * table[:, column + 1])
        assert saved[name][4] == 0
        assert name == "robust" or np.vdot(saved[name], look) == pytest.approx(1)
    assert np.count_nonzero(saved["subset"]) == 3

    # The guarantee, against random directions and errors at the corners of the tolerances.
    rng = np.random.default_rng(0)
    towards = rng.standard_normal((3, 5000))
    towards /= np.linalg.norm(towards, axis=0)
    towards = towards[:, bb.direction(-50, 10) @ towards < np.cos(np.deg2rad(50))]
    gain, phase = rng.choice([-1, 1], (2, 300, 10))
    heard = saved["robust"].conj() * 10 ** (gain * 0.5 / 20) * np.exp(1j * np.deg2rad(5 * phase))
    sidelobes = heard @ np.exp(2j * np.pi * 1500 / SPEED * SOLID.positions @ towards)
    worst = 20 * np.log10((np.abs(sidelobes).max(axis=1) / np.abs(heard @ look)).max())
    assert saved["guarantee_db"] - 2 < worst <= saved["guarantee_db"]

    (out / "notes.txt").write_text("mine")
    before = contents(tmp_path)
    assert report(geometry, *USUAL, "--out", out) == 1  # millimetres, read as metres
    assert re.fullmatch(r"beambook: the array is .*--unit mm\)\.\n", capsys.readouterr().err)
    assert report(out / "weights.csv", *USUAL, "--out", out) == 1
    assert "is an input" in capsys.readouterr().err
    assert contents(tmp_path) == before

    assert report(line, *USUAL, "--out", out) == 0
    assert "6, in a line array" in Page((out / "report.html").read_text("utf-8")).text
    kept = {"notes.txt", "report.html", "weights.csv", "weights.mat", "weights.npz"}
    assert {path.name for path in out.iterdir()} == kept


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (["--speed", "0"], "--speed is 0"),
        (["--frequency", "nan"], "--frequency is nan"),
        (["--look", "0", "inf"], "--look holds"),
        (["--gain-error-db", "-1"], "--gain-error-db is -1"),
        (["--keep", "0"], "--keep is 0"),
        (["--band", "100", "200"], "--band needs a recording"),
        (["--listen"], "--listen needs a recording"),
    ],
)
def test_bad_options_get_one_line(tmp_path, capsys, line, extra, cause):
    assert report(line, *USUAL, *extra, "--out", tmp_path / "new" / "out") == 1
    assert re.fullmatch(f"beambook: {cause}.*\n", capsys.readouterr().err)
    assert list(tmp_path.iterdir()) == [line]


def test_other_peoples_files_are_left_alone(tmp_path, capsys, line):
    (tmp_path / "weights.csv").write_text("mine")
    before = contents(tmp_path)
    for geometry, out, cause in [
        (line, tmp_path, "not from an earlier report"),
        (line, line, "is a file"),
        (tmp_path / "two\nlines.csv", tmp_path / "out", "no such file"),
    ]:
        assert report(geometry, *USUAL, "--out", out) == 1
        assert re.fullmatch(f"beambook: .*{cause}.*\n", capsys.readouterr().err)
    assert contents(tmp_path) == before


def test_messages_and_the_manual_name_only_options_that_exist(capsys):
    with pytest.raises(SystemExit):
        report("--help")
    known = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    package = ROOT / "src" / "beambook"
    sources = [
        *package.glob("files/*.py"),
        *package.glob("sources/*.py"),
        *package.glob("report/*.py"),
    ]
    sources += [package / "model/recording.py", package / "publish/beam.py"]
    sources += [ROOT / "book" / "own-array.md", ROOT / "book" / "formats.md"]
    text = "".join(path.read_text("utf-8") for path in sources)
    named = set(re.findall(r"(?<![-\w])--[a-z][a-z-]+", text))
    names = set(re.findall(r"\boption\(['\"](\w+)", text)) - {"variable", "window_s"}
    named |= {f"--{name.replace('_', '-')}" for name in names}
    assert len(named) > 15 and named <= known


def test_text_stays_text():
    page = Page(MarkdownIt().render(as_text(f"{AWKWARD} __h__ <!-- \udcff")))
    assert page.tags == [("p", {})] and page.text == f"{AWKWARD} __h__ <!-- ?\n"


def test_a_lines_sidelobes_match_the_closed_form():
    beam = Beam(bb.Array.line(64, 0.5), 1.0, beamwidth_deg=2 * np.rad2deg(np.arcsin(2 / 64)))
    assert beam.look_deg == (0, 0)
    assert beam.sidelobe_db(np.ones(64))[0] == pytest.approx(-13.26, abs=0.1)
    assert Beam(bb.Array.line(64, 0.5), 1.0).beamwidth_deg / beam.beamwidth_deg == pytest.approx(
        1.5, abs=0.15
    )


def test_a_lines_sidelobe_noise_matches_a_direct_sum():
    array = bb.Array.line(8, 0.4)
    beam = Beam(array, 1.0, (30, 0), beamwidth_deg=40)
    a = array.steering(np.r_[-90:10:0.01, 50:90:0.01], wavelength=1.0)  # one side has more of it
    np.testing.assert_allclose(beam.sidelobe_covariance(), a @ a.conj().T / a.shape[1], atol=0.01)


@pytest.mark.parametrize(
    ("array", "look", "kind"),
    [
        (bb.Array.line(12, 0.1, axis="z"), (30, 40), "line"),
        (bb.Array.line(12, 0.1, axis="x"), (0, 0), "line"),
        (bb.Array.grid((4, 5), 0.1), None, "flat"),
        (bb.Array.grid((4, 5), 0.1), (100, -35), "flat"),
        (bb.Array.ring(12, 0.2), (45, 0), "flat"),
        (SOLID, None, "3-D"),
    ],
)
def test_the_beams_region_is_the_designs(array, look, kind):
    beam = Beam(array, 0.25, look)
    design = bb.design_pattern(
        array, beam.look_deg, wavelength=0.25, beamwidth_deg=beam.beamwidth_deg, element_radius=0.05
    )
    assert beam.kind == kind
    assert beam.sidelobe_db(design.weights, 0.05)[0] == pytest.approx(design.between_db, abs=0.1)
    np.testing.assert_allclose(beam.sidelobe_covariance().diagonal(), 1)
    _, curves = beam.figure({"Robust": design.weights}, design.between_db)
    assert curves["Robust"][curves["angle_deg"] == 0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (bb.Array.line(1, 0.5), {}, "takes 2 to"),
        (bb.Array.line(4, 0.001), {}, "Check the frequency"),
        (bb.Array.line(4, 0.5), {"look_deg": (0, 100)}, "elevation from -90 to 90"),
        (bb.Array.line(4, 0.5), {"beamwidth_deg": 180}, "no sidelobe region"),
    ],
)
def test_bad_beams(array, options, cause):
    with pytest.raises(ValueError, match=cause):
        Beam(array, 1.0, **options)


def test_every_option_is_a_parameter_of_the_chapter_or_of_a_reader():
    flags = {f.name: f.metadata for f in dataclasses.fields(Options) if f.metadata}
    given = {name: [1, 2] if "nargs" in about["argument"] else 1 for name, about in flags.items()}
    values = Options(geometry=ROOT, recordings=[ROOT], **given).parameters()
    assert set(values) == set(Project(ROOT).defaults("own-array"))
    for name, reader in (("geometry", bb.read_array), ("recording", bb.read_recording)):
        assert set(values[f"{name}_options"]) <= set(inspect.signature(reader).parameters)

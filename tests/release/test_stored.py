"""What users stored with a release still opens, whole. Nothing under 8f1e871/ is ever edited."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.io import loadmat

import beambook as bb
from beambook.builder.project import Project
from beambook.cli import main
from beambook.publish.book import read_parameter_file

ROOT, KEPT = Path(__file__).parents[2], Path(__file__).with_name("8f1e871")
CALLS = yaml.safe_load((KEPT / "calls.yml").read_text("utf-8"))


@pytest.fixture
def project(tmp_path, monkeypatch):
    root = shutil.copytree(KEPT / "chapter", tmp_path / "project")
    (root / "book/static").mkdir()
    shutil.copy(ROOT / "book/static/beambook.css", root / "book/static")
    shutil.copy(ROOT / "book/references.bib", root / "book")
    monkeypatch.setenv("BEAMBOOK_PROJECT", str(root))
    return root


@pytest.mark.parametrize("file", sorted((KEPT / "parameters").iterdir()), ids=lambda f: f.name)
def test_parameter_files(file):
    stored = yaml.safe_load(file.read_text("utf-8"))["parameters"]
    chapter = file.name.split(".")[0]
    taken = Project(ROOT).parameters(chapter, overrides=read_parameter_file(file))
    assert {name: taken[name] for name in stored} == stored


def test_a_readers_chapter_builds_to_the_same_scorecard(project):
    assert main(["build", "--out", str(project / "out")]) == 0
    old, new = (json.loads((f / "scorecard.json").read_text()) for f in (project, project / "out"))
    rows = zip(old["claims"], new["claims"], strict=True)
    new["claims"] = [{field: now[field] for field in before} for before, now in rows]
    assert {field: new[field] for field in old} == old
    page = (project / "out/html/book/welcome.html").read_text("utf-8")
    assert "The highest sidelobe." in page and "drops a sign" in page


@pytest.mark.parametrize("name", CALLS)
def test_copies_of_the_chapters_find_their_listings_and_claims(name, monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda bundle, **_: shown.append(bundle))
    chapter, calls = bb.publish.Chapter(name, Project(ROOT).defaults(name)), CALLS[name]
    for function in calls["code"]:
        chapter.code(function)
        assert "def " in shown[-1]["text/markdown"]
    values = {"statements": True, "numbers": 1.0, "others": None}
    chapter.claims(**{key: value for kind, value in values.items() for key in calls[kind]})
    assert shown[-1]["text/markdown"].count('class="verdict') == sum(len(calls[k]) for k in values)


def test_a_copy_of_the_notebook_on_your_own_array_runs(project):
    shutil.copy(KEPT / "own-array.md", project / "book")
    toc = project / "_toc.yml"
    toc.write_text(toc.read_text().replace("book/mine", "book/own-array"))
    assert main(["figures", "own-array", "--out", str(project / "out")]) == 0
    assert np.load(project / "out/own-array/weights.npz")["robust"].shape == (24,)


def as_csv(file):
    lines = file.read_text("utf-8").splitlines()
    notes = dict(line[2:].split(": ", 1) for line in lines if line.startswith("#"))
    table = np.genfromtxt(lines[len(notes) :], delimiter=",", names=True)
    return notes | {f"{place} {name}": table[name] for place, name in enumerate(table.dtype.names)}


def test_a_reader_of_released_weights_reads_todays(tmp_path):
    options = ["--frequency", "1500", "--speed", "343", "--drop", "1", "--keep", "3"]
    assert main(["report", str(KEPT / "report/line.csv"), *options, "--out", str(tmp_path)]) == 0
    for name, load in (("weights.npz", np.load), ("weights.mat", loadmat), ("weights.csv", as_csv)):
        old, new = load(KEPT / "report" / name), load(tmp_path / name)
        fields = [field for field in old if not field.startswith("__")]
        assert len(fields) >= 13
        for field in fields:
            before, now = np.asarray(old[field]), np.asarray(new[field])
            assert (now.shape, now.dtype) == (before.shape, before.dtype), field
            if before.dtype.kind == "U":
                assert now == before
            else:  # the robust design stops within 0.01 dB of its optimum
                assert now == pytest.approx(before, abs=0.01 if "robust" in field else 1e-9), field

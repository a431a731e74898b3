import json
import shutil
import signal
import subprocess
import sys
import time

import pytest
import yaml
from builder.toy import ROOT, Toy, contents

from beambook.cli import main


@pytest.fixture
def toy(tmp_path):
    return Toy(tmp_path)


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    toy = Toy(tmp_path_factory.mktemp("built"))
    before = contents(toy.root)
    done = toy.run("build")
    assert done.returncode == 0, done.stderr
    assert contents(toy.root) == before
    return toy.out


@pytest.fixture
def built(toy, first_build):
    shutil.copytree(first_build, toy.out)
    return toy


def published(out):
    return [
        contents(out / "html"),
        contents(out / "figures"),
        (out / "scorecard.json").read_bytes(),
    ]


def changed_library(toy, folder):
    """Make `toy` run on a copy of the library whose decibels are 1% too large."""
    shutil.copytree(ROOT / "src", folder, ignore=shutil.ignore_patterns("__pycache__"))
    toy.edit(folder / "beambook/model/metrics.py", "10 * np.log10", "10.1 * np.log10")
    toy.environment["PYTHONPATH"] = str(folder)


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_build_writes_the_book_the_figures_and_the_scorecard(first_build):
    card = json.loads((first_build / "scorecard.json").read_text())
    assert card["items"] == [{"paper": "toy", "item": "fig01", "file": "figures/toy/fig01.png"}]
    assert (first_build / card["items"][0]["file"]).exists()
    assert card["claims"][0]["obtained"] == pytest.approx(-12.8, abs=0.01)
    assert 'href="toy.html#item-fig01"' in (first_build / "html/book/welcome.html").read_text()
    assert 'id="item-fig01"' in (first_build / "html/book/toy.html").read_text()


def test_a_rebuild_sees_a_change_in_the_library_and_keeps_the_users_files(built, tmp_path):
    mine = [built.out / name for name in ("html/CNAME", "figures/toy/a.txt", "figures/b.txt")]
    for file in mine:
        file.write_text("mine")
    changed_library(built, tmp_path / "src")
    assert built.run("build").returncode == 0
    assert "−12.93" in (built.out / "html/book/toy.html").read_text()
    assert [file.read_text() for file in mine] == ["mine"] * 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("# more", "1 / 0", "toy, code cell 3 (book/toy.md, line 28): ZeroDivisionError"),
        ("# more", "np.log(np.zeros(1))", "wrote to stderr"),
        ("# more", "import os; os._exit(1)", "toy, cell 4/"),
        (
            "chapter.figure(",
            "dict(x=0) or print(",
            "fig01 is listed in claims.yml but was not made",
        ),
        ("chapter.claims(", "dict(", "sidelobe was not handed in"),
        ("n_sensors = 8", "n_sensors = 4", "is now 'differs'"),
        ("# Toy", "# Toy\n\n{doc}`nowhere`", "unknown document"),
    ],
)
def test_a_failure_is_named_and_leaves_the_last_good_book(built, old, new, message):
    before = published(built.out)
    built.edit(built.chapter, old, new)
    done = built.run("build")
    assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr
    assert published(built.out) == before


def test_an_interrupted_build_leaves_the_last_good_book(built, tmp_path):
    before, started = published(built.out), tmp_path / "started"
    built.edit(built.chapter, "# more", f"open({str(started)!r}, 'w'); import time; time.sleep(60)")
    with subprocess.Popen(built.command("build"), env=built.environment) as process:
        wait_for(started.exists)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 130
    assert published(built.out) == before and not list(built.out.glob(".work-*"))


def test_nbval_passes_on_stored_outputs_and_fails_on_a_changed_library(toy, tmp_path):
    toy.edit(toy.chapter, "chapter.claims(sidelobe=bb.sidelobe_level_db(level))", "")
    toy.claims.unlink()  # so that only the figure's own numbers can tell
    assert toy.run("figures", "toy", "--update-stored").returncode == 0
    shutil.copy(ROOT / "conftest.py", toy.root)
    toy.edit(toy.root / "conftest.py", ', "BEAMBOOK_PROJECT"', "")
    options = [
        "--nbval",
        "--nbval-current-env",
        f"--nbval-sanitize-with={ROOT}/tests/stored/sanitize.cfg",
    ]

    def nbval():
        command = [sys.executable, "-m", "pytest", *options, "tests/stored/toy.ipynb"]
        return subprocess.run(
            command, cwd=toy.root, env=toy.environment, capture_output=True, text=True
        )

    assert "3 passed" in nbval().stdout
    changed_library(toy, tmp_path / "src")
    assert "1 failed, 2 passed" in nbval().stdout


def test_changed_parameters_are_recorded_marked_and_reusable(built, first_build):
    assert built.run("figures", "toy", "-p", "n_sensors", 4, "-p", "scale", "1e-3").returncode == 0
    record, figure = built.out / "toy/parameters.yml", built.out / "toy/fig01.png"
    assert yaml.safe_load(record.read_text()) == {
        "version": 1,
        "chapter": "toy",
        "profile": "changed",
        "parameters": {"n_sensors": 4, "trials": 3, "scale": 0.001},
    }
    assert figure.read_bytes() != (first_build / "figures/toy/fig01.png").read_bytes()
    assert built.run("build", "--only", "toy", "--parameters", record).returncode == 0
    assert (built.out / "figures/toy/fig01.png").read_bytes() == figure.read_bytes()
    page = (built.out / "html/book/toy.html").read_text()
    assert "Changed parameters" in page and "verdict reproduced" not in page
    assert json.loads((built.out / "scorecard.json").read_text())["claims"] == []


def test_gallery_is_replaced_and_its_inputs_kept(toy):
    (toy.root / "figures/toy/fig09.png").write_text("stale")
    assert toy.run("figures", "--update-gallery").returncode == 0
    names = {path.name for path in (toy.root / "figures/toy").iterdir()}
    assert {
        "claims.yml",
        "full.yml",
        "fig01.png",
        "fig01.csv",
    } <= names and "fig09.png" not in names


def test_a_killed_full_run_resumes_and_repairs(toy, tmp_path):
    log = tmp_path / "log"
    sweep = f"""
import os, time
def trial(case, rng):
    with open({str(log)!r}, "a") as file:
        file.write("x")
    if os.path.getsize({str(log)!r}) == 5:
        time.sleep(600)  # until it is killed
    return {{"value": rng.random()}}
chapter.table("draws", ["x"], monte_carlo(trial, [0], trials=trials, seed=1)["value"].T, "Draws")"""
    toy.edit(toy.chapter, "# more", sweep)
    full = ("figures", "toy", "--profile", "full", "--jobs", 1)
    with subprocess.Popen(toy.command(*full), env=toy.environment) as process:
        wait_for(lambda: log.exists() and log.stat().st_size == 5)
        time.sleep(0.5)
        process.kill()
    kept = sorted(toy.out.glob(".trials/*/*/*.npz"))
    assert len(kept) == 4
    kept[0].write_bytes(kept[0].read_bytes()[:100])
    log.write_text("......")
    assert toy.run(*full).returncode == 0
    assert log.read_text().count("x") == 3  # the two that were left, and the damaged one
    resumed = (toy.out / "toy/draws.csv").read_text()
    assert toy.run("figures", "toy", "-p", "trials", 6).returncode == 0
    assert log.read_text().count("x") == 9  # the default profile keeps nothing
    assert (toy.out / "toy/draws.csv").read_text() == resumed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            "figures toy -p n_sensor 4",
            "Did you mean n_sensors? Valid names: n_sensors, trials, scale",
        ),
        ("figures toy -p n_sensors many", "expected a value like 8"),
        ("figures toy -p n_sensors [", "expected a number"),
        ("figures -p n_sensors 4", "name exactly one"),
        ("figures tyo", "The chapters: toy"),
        ("figures toy -p n_sensors 4 --update-gallery", "takes no -p"),
        ("figures toy --profile full --update-stored", "drop --profile"),
        ("figures toy --parameters _toc.yml", "expected `version: 1`"),
        ("build --out .", "was not made by beambook"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(toy, monkeypatch, capsys, arguments, message):
    monkeypatch.setenv("BEAMBOOK_PROJECT", str(toy.root))
    monkeypatch.chdir(toy.root)
    before = contents(toy.root)
    assert main(arguments.split()) == 1
    out, error = capsys.readouterr()
    assert message in error and "started" not in out and contents(toy.root) == before


def test_parameters_are_listed(toy, monkeypatch, capsys):
    monkeypatch.setenv("BEAMBOOK_PROJECT", str(toy.root))
    assert main(["parameters", "toy"]) == 0
    listing = capsys.readouterr().out
    assert "n_sensors = 8  # how many" in listing and "trials = 6" in listing


def test_a_missing_extra_is_named(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "papermill", None)
    assert main(["build"]) == 1
    assert "beambook[book]" in capsys.readouterr().err

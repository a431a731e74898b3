"""Rules that hold across the whole repository."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import beambook as bb
from beambook.builder import stored
from beambook.builder.project import Project
from beambook.publish.book import read_parameter_file
from beambook.publish.claims import read_paper

ROOT = Path(__file__).parents[1]
PROJECT = Project(ROOT)
PAPERS = [name for name in PROJECT.chapters() if read_paper(PROJECT, name)]
LAYERS = ["model", *PAPERS, "sources", "plots", "publish", "builder", "report"]
MAY_IMPORT = {name: set(LAYERS[:place]) for place, name in enumerate(LAYERS)}
MAY_IMPORT |= {name: {"model"} for name in (*PAPERS, "files")}
MAY_IMPORT["builder"] |= {"files"}
MAY_IMPORT["report"] |= {"files", "__version__"}
FORMATS = {"soundfile", "h5py", "pymatreader", "obspy", "openpyxl", "yaml", "json", "csv"}


def imports(file):
    """The absolute names of all that `file` imports, at any depth."""
    package = file.relative_to(ROOT / "src").parent.parts
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [*package[: len(package) - node.level + 1]] if node.level else []
            base += node.module.split(".") if node.module else []
            yield from ([*base, alias.name] for alias in node.names)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_point_one_way(part):
    names = [
        name for file in (ROOT / "src/beambook" / part).rglob("*.py") for name in imports(file)
    ]
    assert names
    assert {name[1] for name in names if name[0] == "beambook"} <= MAY_IMPORT[part] | {part}
    packages = {name[0] for name in names}
    assert part in ("plots", "publish") or "matplotlib" not in packages
    assert part not in ("model", "sources", *PAPERS) or not packages & FORMATS
    beams = {"capon_weights", "delay_and_sum_weights", "beamformers"}
    assert part != "files" or not beams & {word for name in names for word in name}


def test_every_package_has_a_layer_and_one_line_on_its_job():
    assert {f.parent.name for f in ROOT.glob("src/beambook/*/__init__.py")} == set(MAY_IMPORT)
    for file in ROOT.glob("src/beambook/**/__init__.py"):
        assert len(ast.get_docstring(ast.parse(file.read_text("utf-8"))).splitlines()) == 1, file


@pytest.mark.parametrize("name", ["synthesis", "capon", "selection", "deconvolution", "fda"])
def test_the_papers_have_one_shape(name):
    found = {file.name for file in (ROOT / "src/beambook" / name).iterdir()}
    assert found >= {"solve.py", "problem.py", "paper.py", "baselines.py", "fast"}
    for file in ("problem.py", "paper.py"):  # a reader of the method needs no route of ours
        assert not any("fast" in parts for parts in imports(ROOT / "src/beambook" / name / file))


def test_heavy_packages_load_on_first_use():
    program = "import sys, beambook; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"matplotlib", "numba", "cvxpy", "joblib", "h5py", "scipy.signal"} & set(loaded)


def test_the_reference_lists_exactly_the_public_names():
    public = {f"beambook.{name}" for name in bb.__all__ if name not in ("plots", "publish")}
    public |= {f"{m.__name__}.{name}" for m in (bb.plots, bb.publish) for name in m.__all__}
    page = (ROOT / "book/api.md").read_text("utf-8")
    assert set(re.findall(r"^\.\. \w+:: (beambook[\w.]+)", page, re.M)) == public


@pytest.mark.parametrize("name", PROJECT.chapters())
def test_stored_notebook_is_the_chapter_and_can_fail(name):
    kept = json.loads((ROOT / f"tests/stored/{name}.ipynb").read_text("utf-8"))["cells"]
    assert [("".join(cell["source"]), cell["metadata"]["tags"]) for cell in kept] == [
        (cell.source, cell.metadata.get("tags", []))
        for cell in stored.code_cells(PROJECT.notebook(name))
    ], f"run `beambook figures {name} --update-stored`"
    assert all(cell["execution_count"] for cell in kept) and any(cell["outputs"] for cell in kept)


@pytest.mark.parametrize("name", PROJECT.chapters())
def test_chapters_use_public_names_only(name):
    code = "\n".join(cell.source for cell in stored.code_cells(PROJECT.notebook(name)))
    assert set(re.findall(r"\bbb\.(\w+)", code)) <= set(bb.__all__)
    assert set(re.findall(r"from (beambook\S*) import", code)) <= {"beambook.publish"}
    for names in re.findall(r"from beambook.publish import (.*)", code):
        assert set(names.split(", ")) <= set(bb.publish.__all__)
    assert "interact(" not in code  # it swallows errors; `explore` does not


@pytest.mark.parametrize("name", PAPERS)
def test_a_chapters_opening_call_is_short_and_runs_alone(name):
    (call,) = PROJECT.tagged(name, "call")
    assert len([line for line in call.splitlines() if line.strip()]) < 10
    exec(call, {})


@pytest.mark.parametrize("name", PAPERS)
def test_every_claim_says_what_it_is_about_and_a_few_are_central(name):
    claims = read_paper(PROJECT, name).claims.values()
    assert all(claim.about for claim in claims)
    assert 2 <= sum(bool(claim.central) for claim in claims) <= 4


@pytest.mark.parametrize("name", PROJECT.pages())
def test_no_wrapped_sentence_becomes_a_list(name):
    text = PROJECT.source(name).read_text("utf-8")
    assert re.findall(r"(?m)^.*[\w$,] *\n1\. .*", text) == []


@pytest.mark.parametrize("name", PAPERS)
def test_gallery_is_whole_and_from_the_full_profile(name):
    folder = ROOT / "figures" / name
    assert set(read_paper(PROJECT, name).items) <= {file.stem for file in folder.iterdir()}
    assert read_parameter_file(folder / "parameters.yml") == PROJECT.parameters(name, "full")
    for file in folder.glob("*.yml"):
        if file.name != "claims.yml":
            PROJECT.parameters(name, overrides=read_parameter_file(file))


def test_the_papers_have_55_figures_and_13_tables():
    five = ("synthesis", "capon", "selection", "deconvolution", "fda")
    items = [item for name in five for item in read_paper(PROJECT, name).items]
    counts = [
        sum(bool(re.fullmatch(rf"{kind}\d+", item)) for item in items) for kind in ("fig", "table")
    ]
    assert counts == [55, 13]


def test_gallery_stays_small():
    assert sum(file.stat().st_size for file in (ROOT / "figures").rglob("*")) < 10e6


def test_pins_hold_no_address():
    assert "://" not in (ROOT / "constraints.txt").read_text()


def test_versions_agree():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == bb.__version__
    assert f'version = "{bb.__version__}"' in (ROOT / "pyproject.toml").read_text()


@pytest.mark.parametrize("name", PAPERS)
def test_readme_gives_the_central_claims_as_they_stand(name):
    readme = (ROOT / "README.md").read_text("utf-8")
    for claim in read_paper(PROJECT, name).claims.values():
        row = f"| {claim.central} | **{claim.verdict.capitalize()}.** {claim.finding} |"
        assert not claim.central or row in readme


def test_readme_headlines_are_the_records_against_the_fastest_peer():
    record = json.loads((ROOT / "figures/speed/record.json").read_text("utf-8"))["rows"]
    section = (ROOT / "README.md").read_text("utf-8").split("## Speed")[1].split("\n## ")[0]
    headlines = re.findall(r"(?m)^\| (?:FDA-MIMO )?(.+) \| (.+) \| ([\d,.]+)× \|$", section)
    assert len(headlines) == section.count("\n| ") - 1 > 0
    for problem, peer, ratio in headlines:
        rows = [row for row in record if (row["kind"], row["problem"]) == ("ratio", problem)]
        rows = [row for row in rows if not row["peer"].endswith("solver alone")]
        fastest = min(rows, key=lambda row: row["ratio"])
        assert peer == fastest["peer"]
        assert float(ratio.replace(",", "")) == float(f"{fastest['ratio']:.2g}"), problem


def test_readme_example_prints_what_it_says(capsys):
    (code,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^print.*  # (.*)", code) != []

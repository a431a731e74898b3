"""Build the HTML book from a fresh run of its chapters."""

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..publish.book import BookError
from . import folders, pages, stored
from .launch import install_cell
from .project import Project
from .reproduce import Run, Settings, lacks_data, run_chapters, say
from .scorecard import SCORECARD_VERSION

_NO_DATA = (
    "This build had no real recordings, so the page shows the figures and numbers committed with "
    "the book. Run `beambook data` and build again to regenerate them."
)
_NOT_RUN = "This draft build did not run this chapter, so it has no figures or results."


_FOLDED = {"hide-cell": "solution", "parameters": "parameters"}
_MINUS = re.compile(r"(?s)(```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$)|(?<=[\s(])-(?=\d)")


def _typeset(notebook: Any) -> None:
    """Name what each fold hides, and give the run's negative numbers a true minus sign."""
    for cell in stored.code_cells(notebook):
        tags = cell.metadata.get("tags", [])
        for what in (_FOLDED[tag] for tag in tags if tag in _FOLDED):
            what = cell.metadata.get("fold", what)
            prompts = {
                "code_prompt_show": f"Show the {what}",
                "code_prompt_hide": f"Hide the {what}",
            }
            cell.metadata["mystnb"] = prompts
        if "fold" in cell.metadata and cell.outputs:  # what it holds is the result, not the code
            tags.append("folded-result")
        for data in (output.get("data", {}) for output in cell.outputs):
            if "text/markdown" in data:
                data["text/markdown"] = _MINUS.sub(lambda m: m[1] or "−", data["text/markdown"])


def _finished(project: Project, name: str, run: Run | None, replayed: bool) -> Any:
    """The chapter as a notebook with its outputs."""
    notebook = run.job.notebook() if run else project.notebook(name)
    notebook.metadata.pop("jupytext", None)
    if replayed:
        stored.replay(notebook, project.root / "figures" / name)
    if run is None:
        title, _, rest = notebook.cells[0].source.partition("\n")
        note = _NO_DATA if replayed else _NOT_RUN
        notebook.cells[0].source = f"{title}\n\n```{{note}}\n{note}\n```\n{rest}"
    _typeset(notebook)
    return notebook


def _stage(
    project: Project,
    runs: Mapping[str, Run],
    replayed: Sequence[str],
    settings: Settings,
    stage: Path,
) -> None:
    """Lay out the book's source in `stage`, so that Sphinx has nothing to execute or to cache."""
    import nbformat

    junk = shutil.ignore_patterns(".*", "*.ipynb")
    for name in ("book", "figures"):
        shutil.copytree(
            project.root / name, stage / name, ignore=junk, copy_function=shutil.copyfile
        )
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(project.root / name, stage / name)
    for name, run in runs.items():
        shutil.copytree(run.job.figures, stage / "figures" / name, dirs_exist_ok=True)
    generated = {
        "<!-- the scorecard -->": pages.scorecard(project, runs),
        "<!-- the central claims -->": pages.central(project, settings.profile),
        "<!-- all errata -->": pages.errata(project),
    }

    def filled(text: str) -> str:
        return re.sub("|".join(generated), lambda marker: generated[marker[0]], text)

    def linked(text: str, page: str, *, runs: bool) -> str:
        repository = settings.repository
        return repository.with_buttons(text, page, runs=runs) if repository else text

    for page in (stage / "book").glob("*.md"):
        page.write_text(linked(filled(page.read_text("utf-8")), page.stem, runs=False), "utf-8")
    for name in project.chapters():
        notebook = _finished(project, name, runs.get(name), name in replayed)
        for cell in notebook.cells:
            cell.source = filled(cell.source)
        notebook.cells[0].source = linked(notebook.cells[0].source, name, runs=True)
        notebook.cells.insert(0, install_cell(settings.repository))
        nbformat.write(notebook, stage / "book" / f"{name}.ipynb")
        (stage / "book" / f"{name}.md").unlink()


def _render(stage: Path) -> Path:
    say("Rendering the pages")
    program = "from jupyter_book.cli.main import main; main()"
    options = ["-W", "-n", "--keep-going", "-q"]
    done = subprocess.run(
        [sys.executable, "-P", "-c", program, "build", str(stage), *options],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        log = re.sub(r"\x1b\[[0-9;]*m", "", done.stderr).replace(f"{stage}/", "").splitlines()
        complaints = [line for line in log if re.search("WARNING|ERROR|CRITICAL", line)]
        raise BookError("Jupyter Book failed:\n  " + "\n  ".join(complaints or log[-25:]))
    return stage / "_build" / "html"


def build(project: Project, settings: Settings, only: Sequence[str] = ()) -> None:
    """``beambook build``. With `only`, the other chapters appear without their results."""
    targets = {name: settings.out / name for name in ("html", "figures")}
    for target in targets.values():
        folders.check_replaceable(target)
    names = only or project.chapters()
    replayed = [name for name in names if lacks_data(project, name)]
    for name in replayed:
        say(f"{name}: no real recordings here, so its page shows the committed figures")
    with folders.scratch(settings.out) as work:
        runs = run_chapters(
            project, [n for n in names if n not in replayed], settings, work / "runs"
        )
        _stage(project, runs, replayed, settings, work / "stage")
        html, figures = _render(work / "stage"), work / "figures"
        figures.mkdir()
        for name, run in runs.items():
            run.job.figures.rename(figures / name)
            folders.mark(figures / name)  # so that `beambook figures` may replace it
        folders.adopt(figures, targets["figures"])
        folders.adopt(html, targets["html"])
        card = {"version": SCORECARD_VERSION, "profile": settings.profile} | {
            part: [row for run in runs.values() if run.rows for row in run.rows[part]]
            for part in ("items", "claims")
        }
        (work / "scorecard.json").write_text(json.dumps(card, indent=1) + "\n", "utf-8")
        folders.replace(
            {
                html: targets["html"],
                figures: targets["figures"],
                work / "scorecard.json": settings.out / "scorecard.json",
            }
        )
    say(f"The book: {targets['html'] / 'index.html'}")

"""Run the chapter "Your own array" on a user's files, and put the results in place."""

import html
import sys
from pathlib import Path
from typing import Any

from ..builder import folders
from ..builder.project import Project
from ..builder.runner import CellError, Job, execute
from ..publish.book import BookError
from ..publish.chapter import WARNING
from ..publish.tables import printable
from .options import Options
from .page import PAGE, earlier_files, page

CHAPTER = "own-array"
_FILES = ("weights.csv", "weights.npz", "weights.mat", "directions.csv")


class _WithoutTeaching(Project):
    """A project whose chapters end before the widget and the exercises."""

    def notebook(self, name: str) -> Any:
        notebook = super().notebook(name)
        tags = [cell.metadata.get("tags", []) for cell in notebook.cells]
        del notebook.cells[1 + max(i for i, each in enumerate(tags) if "report" in each) :]
        return notebook


def _check_out(out: Path, inputs: list[Path]) -> None:
    """A report replaces only the files of an earlier one, and never one that it reads."""
    if out.exists() and not out.is_dir():
        raise BookError(f"{out} is a file; expected a folder for --out.")
    ours = earlier_files(out)
    for target in (out / name for name in (PAGE, *_FILES)):
        if target.exists() and target.name not in ours:
            raise BookError(
                f"{target} exists and is not from an earlier report, so it is left alone. "
                "Move it, or choose another --out."
            )
        if target.resolve() in [path.resolve() for path in inputs]:
            raise BookError(f"{target} is an input, and would be replaced. Choose another --out.")


def _run(options: Options, out: Path) -> None:
    project = _WithoutTeaching.find()
    parameters = project.parameters(CHAPTER, overrides=options.parameters())
    inputs = [options.geometry, *options.recordings]
    for path in inputs:
        if not path.exists():
            raise BookError(f"{path}: there is no such file.")
    _check_out(out, inputs)
    nearest = next(
        folder for folder in (out.absolute(), *out.absolute().parents) if folder.exists()
    )
    with folders.scratch(nearest) as work:
        job = Job(project, CHAPTER, parameters, work / CHAPTER)
        execute([job], say=print if sys.stdout.isatty() else lambda _: None)
        notebook = job.notebook()
        made = [name for name in _FILES if (job.figures / name).exists()]
        text = page(notebook, printable(options.geometry.name), made)
        (job.figures / PAGE).write_text(text, "utf-8")
        _check_out(out, inputs)
        out.mkdir(parents=True, exist_ok=True)
        folders.replace({job.figures / name: out / name for name in (*_FILES, PAGE)})
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if (said := output.get("data", {}).get("text/markdown", "")).startswith(WARNING):
            print(f"Warning: {html.unescape(said.removeprefix(WARNING))}", file=sys.stderr)
    print(f"Report: {printable(out / PAGE)}")


def write_report(options: Options, out: Path) -> None:
    """Write the page and the weights into `out`: all of them, or nothing."""
    try:
        _run(options, out)
    except CellError as error:
        problem = error.detail if error.kind == "ValueError" else f"the report failed at {error}"
        raise BookError(printable(problem)) from None
    except BookError as error:
        raise BookError(printable(error)) from None

"""Run the chapter "Your own array" on a user's files, and put the results in place."""

import html
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..builder import folders
from ..builder.project import Project
from ..plots.style import style_restored
from ..publish.book import BookError
from ..publish.chapter import OUTPUTS, WARNING
from ..publish.tables import as_text, printable
from .options import Options
from .page import PAGE, earlier_files, page

CHAPTER = "own-array"
_FILES = (
    *("weights.csv", "weights.npz", "weights.mat"),
    *("directions.csv", "positions.csv", "track.csv", "beam.wav"),
)


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    """The surroundings of a chapter in a build, undone afterwards."""
    import scipy.linalg  # noqa: F401  # so that its BLAS is limited too
    from threadpoolctl import threadpool_limits

    before = os.environ.get("BEAMBOOK_OUT", "")
    os.environ["BEAMBOOK_OUT"] = str(folder)
    try:
        with style_restored(), threadpool_limits(1):
            yield
    finally:
        os.environ["BEAMBOOK_OUT"] = before  # empty counts as unset


def _executed(project: Project, parameters: Mapping[str, Any], folder: Path) -> list[Any]:
    """The prose and the outputs of the chapter's cells that are tagged ``report``.

    They run in this process, which spares a kernel's start and lets a terminal see the progress.
    """
    cells = project.notebook(CHAPTER).cells
    del cells[1 + max(i for i, c in enumerate(cells) if "report" in c.metadata.get("tags", [])) :]
    variables: dict[str, Any] = {"__name__": "__main__"}
    shown = []
    with _writing_to(folder):
        for cell in cells:
            tags, outputs = cell.metadata.get("tags", []), list[Any]()
            if "recording" in tags and not parameters["recordings"]:
                continue
            if cell.cell_type == "code":
                token = OUTPUTS.set(outputs)
                try:
                    with warnings.catch_warnings(record=True) as caught:
                        exec(compile(cell.source, f"{CHAPTER}.md", "exec"), variables)
                finally:
                    OUTPUTS.reset(token)
                outputs += [
                    {"data": {"text/markdown": WARNING + as_text(w.message)}} for w in caught
                ]
            elif "report" in tags:
                outputs.append({"data": {"text/markdown": cell.source}})
            if "parameters" in tags:
                variables |= parameters
            if "report" in tags or any(map(_warning, outputs)):
                shown += outputs
    return shown


def _warning(output: Any) -> str:
    said = output["data"].get("text/markdown", "")
    return html.unescape(said.removeprefix(WARNING)) if said.startswith(WARNING) else ""


def _check_out(out: Path, options: Options) -> None:
    """A report replaces only the files of an earlier one, and never one that it reads."""
    if out.exists() and not out.is_dir():
        raise BookError(f"{out} is a file; expected a folder for --out.")
    ours = earlier_files(out)
    inputs = [path.resolve() for path in (options.geometry, *options.recordings)]
    asked = {"positions.csv": options.focus, "track.csv": options.track, "beam.wav": options.listen}
    for target in (out / name for name in (PAGE, *_FILES) if name in ours or asked.get(name, True)):
        if target.exists() and target.name not in ours:
            raise BookError(
                f"{target} exists and is not from an earlier report, so it is left alone. "
                "Move it, or choose another --out."
            )
        if target.resolve() in inputs:
            raise BookError(f"{target} is an input, and would be replaced. Choose another --out.")


def _run(options: Options, out: Path) -> None:
    project = Project.find()
    parameters = project.parameters(CHAPTER, overrides=options.parameters())
    for path in (options.geometry, *options.recordings):
        if not path.exists():
            raise BookError(f"{path}: there is no such file.")
    _check_out(out, options)
    nearest = next(
        folder for folder in (out.absolute(), *out.absolute().parents) if folder.exists()
    )
    with folders.scratch(nearest) as work:
        (new := work / CHAPTER).mkdir()
        outputs = _executed(project, parameters, new)
        made = [name for name in _FILES if (new / name).exists()]
        (new / PAGE).write_text(page(outputs, printable(options.geometry.name), made), "utf-8")
        _check_out(out, options)
        out.mkdir(parents=True, exist_ok=True)
        names = {*made, PAGE} | earlier_files(out) & set(_FILES)
        folders.replace({new / name: out / name for name in sorted(names)})
    for said in filter(None, map(_warning, outputs)):
        print(f"Warning: {said}", file=sys.stderr)
    print(f"Report: {printable(out / PAGE)}")


def write_report(options: Options, out: Path) -> None:
    """Write the page and the weights into `out`: all of them, or nothing."""
    try:
        _run(options, out)
    except MemoryError:
        raise BookError("the report ran out of memory. Try a narrower --band.") from None
    except (BookError, ValueError, ImportError) as error:
        raise BookError(printable(error)) from None

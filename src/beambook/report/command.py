"""``beambook report``: the chapter "Your own array", run on a user's files.

The chapter imports what it needs beyond the library from here.
"""

import argparse
import html
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..model import checks
from . import folders
from .chapter import Chapter
from .project import BookError, Project
from .report_beam import Beam
from .report_files import PAGE, earlier_files, page, save_weights
from .runner import CellError, Job, execute

__all__ = ["Beam", "as_text", "save_weights", "warn", "warnings_shown", "write_report"]

CHAPTER = "own-array"
_FILES = ("weights.csv", "weights.npz", "weights.mat", "directions.csv")
_WARNING = "> **Warning.** "


def _printable(text: object) -> str:
    """One line, whatever bytes a file's name holds."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in str(text))


def as_text(text: object) -> str:
    """`text` as Markdown that shows it letter for letter, so that no markup in it takes effect."""
    return re.sub(r"[!-+/:-@\[-`{-~]", lambda sign: f"&#{ord(sign[0])};", _printable(text))


def warn(chapter: Chapter, text: object) -> None:
    """Put a warning on the page. The command prints it too."""
    chapter.say(_WARNING + as_text(text))


@contextmanager
def warnings_shown(chapter: Chapter) -> Iterator[None]:
    """Put the block's warnings on the page, each once, and not on stderr."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        warn(chapter, text)


class _WithoutTeaching(Project):
    """A project whose chapters end before the widget and the exercises."""

    def notebook(self, name: str) -> Any:
        notebook = super().notebook(name)
        tags = [cell.metadata.get("tags", []) for cell in notebook.cells]
        del notebook.cells[1 + max(i for i, each in enumerate(tags) if "report" in each) :]
        return notebook


def _parameters(args: argparse.Namespace) -> dict[str, Any]:
    """The chapter's parameters that the command line sets."""

    def given(**values: Any) -> dict[str, Any]:
        return {name: value for name, value in values.items() if value is not None}

    def flag(name: str) -> str:
        return f"--{name.replace('_', '-')}"

    for name, value in given(**vars(args)).items():
        if name in ("frequency", "speed", "beamwidth", "sample_rate"):
            checks.positive(flag(name), value)
        elif name in ("gain_error_db", "phase_error_deg", "loading", "carrier_hz"):
            checks.positive(flag(name), value, or_zero=True)
        elif name in ("look", "band"):
            checks.finite_array(flag(name), value, float)
        elif name in ("keep", "sources"):
            checks.integer(flag(name), value)
    of_samples = given(
        sample_rate=args.sample_rate, carrier_hz=args.carrier_hz, channels_in=args.channels_in
    )
    idle = of_samples | given(
        band=args.band,
        sources=args.sources,
        loading=args.loading,
        recording_variable=args.recording_variable,
    )
    if idle and not args.recordings:
        raise BookError(f"{flag(next(iter(idle)))} needs a recording; name one after the geometry.")
    return given(
        geometry=str(args.geometry),
        recordings=[str(path) for path in args.recordings],
        frequency=args.frequency,
        speed=args.speed,
        look=args.look,
        beamwidth=args.beamwidth,
        gain_error_db=args.gain_error_db,
        phase_error_deg=args.phase_error_deg,
        keep=args.keep,
        band=args.band,
        sources=args.sources or 1,
        loading=args.loading,
        drop=args.drop,
        geometry_options=given(
            unit=args.unit,
            columns=args.columns,
            decimal=args.decimal,
            sensors_in=args.sensors_in,
            variable=args.geometry_variable,
        ),
        recording_options=of_samples | given(variable=args.recording_variable),
    )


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


def _run(args: argparse.Namespace) -> None:
    project, out = _WithoutTeaching(Project.find().root), args.out
    parameters = project.parameters(CHAPTER, overrides=_parameters(args))
    inputs = [args.geometry, *args.recordings]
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
        text = page(notebook, _printable(args.geometry.name), made)
        (job.figures / PAGE).write_text(text, "utf-8")
        _check_out(out, inputs)
        out.mkdir(parents=True, exist_ok=True)
        folders.replace({job.figures / name: out / name for name in (*_FILES, PAGE)})
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if (said := output.get("data", {}).get("text/markdown", "")).startswith(_WARNING):
            print(f"Warning: {html.unescape(said.removeprefix(_WARNING))}", file=sys.stderr)
    print(f"Report: {_printable(out / PAGE)}")


def write_report(args: argparse.Namespace) -> None:
    """Write the page and the weights into ``args.out``: all of them, or nothing."""
    try:
        _run(args)
    except CellError as error:
        problem = error.detail if error.kind == "ValueError" else f"the report failed at {error}"
        raise BookError(_printable(problem)) from None
    except BookError as error:
        raise BookError(_printable(error)) from None

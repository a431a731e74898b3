"""The ``beambook`` command."""

import argparse
import importlib.util
import io
import os
import signal
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from . import __version__
from .builder.html import build
from .builder.lab import open_lab
from .builder.launch import Repository
from .builder.pdf import find_chromium, write_pdf
from .builder.project import Project
from .builder.reproduce import Settings, make_figures, say
from .files import datasets
from .publish.book import PROFILES, BookError, read_parameter_file
from .report.command import write_report
from .report.options import Options

_EXTRAS = {
    "book": ("yaml", "jupytext", "papermill", "jupyter_book", "ipywidgets", "ipykernel"),
    "lab": ("jupyterlab", "jupytext", "ipywidgets"),
}


def _require(extra: str) -> None:
    if not all(importlib.util.find_spec(module) for module in _EXTRAS[extra]):
        raise BookError(
            f"this command needs the extra beambook[{extra}]. Install beambook again as you did "
            f'before, with the extra: in a clone, pip install ".[{extra}]".'
        )


def _chapters(project: Project, names: Sequence[str]) -> list[str]:
    known = project.chapters()
    for name in names:
        if name not in known:
            raise BookError(f"there is no chapter {name!r}. The chapters: {', '.join(known)}.")
    return list(dict.fromkeys(names))


def _settings(
    args: argparse.Namespace, project: Project, names: Sequence[str], out: str
) -> Settings:
    import joblib

    overrides = read_parameter_file(args.parameters) if args.parameters else {}
    if (overrides or args.set) and len(names) != 1:
        raise BookError("-p and --parameters belong to one chapter; name exactly one.")
    overrides |= {name: project.parse(names[0], name, text) for name, text in args.set}
    if args.jobs is not None and args.jobs < 1:
        raise BookError(f"--jobs is {args.jobs}; expected 1 or more.")
    return Settings(
        out=args.out or Path(out),
        profile=args.profile,
        overrides=overrides,
        cores=args.jobs or int(os.environ.get("BEAMBOOK_WORKERS") or joblib.cpu_count()),
        scheduler=args.scheduler,
    )


def _add_run_options(parser: argparse.ArgumentParser, out: str) -> None:
    add = parser.add_argument
    add("--out", type=Path, metavar="DIR", help=f"where to write (default: {out})")
    add(
        "--profile",
        choices=PROFILES,
        default="default",
        help="full uses the papers' trial counts, and resumes after an interruption",
    )
    add(
        "-p",
        dest="set",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="change one parameter of the named chapter; may be repeated",
    )
    add("--parameters", type=Path, metavar="FILE", help="a parameter file for the named chapter")
    add("--jobs", type=int, metavar="N", help="cores to use (default: all)")
    add("--scheduler", metavar="ADDRESS", help="send Monte Carlo trials to this Dask scheduler")


def _add_build(parser: argparse.ArgumentParser) -> None:
    def run(args: argparse.Namespace) -> None:
        project = Project.find()
        only = _chapters(project, args.only)
        settings = _settings(args, project, only, "_build/draft" if only else "_build")
        if address := args.repository or os.environ.get("BEAMBOOK_REPOSITORY"):
            settings = replace(settings, repository=Repository.at(address))
        try:
            if args.pdf:
                find_chromium()
        except BookError as error:  # say so now, while there is time to install it
            say(f"{error} The HTML book is built first, and needs none of this.")
        build(project, settings, only)
        if args.pdf:
            say(f"The PDF: {write_pdf(project, settings.out)}")

    _add_run_options(parser, "_build, or _build/draft with --only")
    parser.add_argument(
        "--only", nargs="+", default=[], metavar="CHAPTER", help="a draft: run only these chapters"
    )
    parser.add_argument("--pdf", action="store_true", help="also print the book as one PDF")
    parser.add_argument(
        "--repository", metavar="URL", help="its GitHub address, for Binder, Colab and source links"
    )
    parser.set_defaults(run=run, extra="book")


def _add_figures(parser: argparse.ArgumentParser) -> None:
    def run(args: argparse.Namespace) -> None:
        project = Project.find()
        names = _chapters(project, args.chapters)
        settings = _settings(args, project, names, "_build/figures")
        make_figures(
            project,
            names,
            settings,
            update_gallery=args.update_gallery,
            update_stored=args.update_stored,
        )

    add = parser.add_argument
    add("chapters", nargs="*", metavar="CHAPTER", help="such as synthesis (default: all)")
    _add_run_options(parser, "_build/figures")
    add("--update-gallery", action="store_true", help="also replace the committed figures/")
    add("--update-stored", action="store_true", help="also replace the outputs that nbval expects")
    parser.set_defaults(run=run, extra="book")


def _add_parameters(parser: argparse.ArgumentParser) -> None:
    def run(args: argparse.Namespace) -> None:
        project = Project.find()
        (name,) = _chapters(project, [args.chapter])
        print(project.parameter_source(name) or f"# {name} has no parameters")
        defaults, full = project.defaults(name), project.parameters(name, "full")
        if changes := [f"{k} = {v!r}" for k, v in full.items() if v != defaults[k]]:
            print("\n# With --profile full:", *changes, sep="\n")

    parser.add_argument("chapter", metavar="CHAPTER")
    parser.set_defaults(run=run, extra="book")


def _add_lab(parser: argparse.ArgumentParser) -> None:
    def run(args: argparse.Namespace) -> int:
        return open_lab(Project.find(), args.out, args.passed_on)

    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="work on copies in DIR (default: a checkout's own chapters, else beambook-chapters)",
    )
    parser.epilog = "Any other option, such as --port=8890 or --no-browser, goes to JupyterLab."
    parser.set_defaults(run=run, extra="lab")


def _add_report(parser: argparse.ArgumentParser) -> None:
    def run(args: argparse.Namespace) -> None:
        write_report(Options.parsed(args), args.out)

    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write")
    Options.add_to(parser)
    parser.set_defaults(run=run, extra="book")


def _add_data(parser: argparse.ArgumentParser) -> None:
    def run(args: argparse.Namespace) -> None:
        print(f"The recordings: {datasets.download(progress=print)}")

    parser.epilog = "They go to the folder in BEAMBOOK_DATA, or else to your user's cache folder."
    parser.set_defaults(run=run, extra=None)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="beambook", description="Beamforming by optimisation.")
    parser.add_argument("--version", action="version", version=f"beambook {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, add, text in (
        ("build", _add_build, "run every chapter afresh and write the HTML book"),
        ("figures", _add_figures, "regenerate the figures and tables of chapters"),
        ("parameters", _add_parameters, "list a chapter's parameters"),
        ("lab", _add_lab, "open the chapters in JupyterLab, with live widgets"),
        ("report", _add_report, "analyse your own array and recording"),
        ("data", _add_data, "download the real recordings"),
    ):
        add(commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}."))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    parser = _parser()
    args, unknown = parser.parse_known_args(argv)
    args.passed_on = unknown
    if args.passed_on and args.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(args.passed_on)}")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe on Windows cannot spell every file name
        sys.stdout.reconfigure(errors="backslashreplace")
    # Jupytext loads jsonschema, which would spend over a second on this optional grammar for URLs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if args.extra:
            _require(args.extra)
        return args.run(args) or 0
    except (BookError, ValueError, OSError) as error:
        print(f"beambook: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("beambook: interrupted; earlier results are unchanged.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, before)


if __name__ == "__main__":
    sys.exit(main())

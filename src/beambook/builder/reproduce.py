"""Run chapters against their scorecards, and put their figures in place."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..files import datasets
from ..publish.book import PARAMETER_FILE_VERSION, BookError
from ..publish.claims import read_paper
from ..publish.cluster import connect
from . import folders, stored
from .launch import Repository
from .project import Project
from .runner import CellError, Job, execute
from .scorecard import score

RECORD = "parameters.yml"


def say(text: str) -> None:
    print(text, flush=True)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What the commands ``build`` and ``figures`` share."""

    out: Path
    profile: str = "default"
    overrides: Mapping[str, Any] = field(default_factory=dict)
    cores: int = 1
    scheduler: str | None = None
    repository: Repository | None = None


@dataclass(frozen=True)
class Run:
    """A finished chapter. `rows` are its part of the scorecard, if it has one."""

    job: Job
    profile: str
    rows: dict[str, list[dict[str, Any]]] | None


def lacks_data(project: Project, name: str) -> bool:
    """Whether the chapter needs real recordings, and those that it names are not there."""
    if not project.tagged(name, "needs-data"):
        return False
    return not datasets.available(datasets.named_in(project.source(name).read_text("utf-8")))


def _finish(job: Job) -> Run:
    import yaml

    profile = job.project.profile_of(job.name, job.parameters)
    record = {"version": PARAMETER_FILE_VERSION, "chapter": job.name, "profile": profile}
    text = yaml.safe_dump(
        record | {"parameters": dict(job.parameters)}, sort_keys=False, default_flow_style=None
    )
    (job.figures / RECORD).write_text(text, "utf-8")
    paper = read_paper(job.project, job.name)
    if paper and profile == "changed":
        say(f"{job.name}: parameters changed, so this run is not scored against the paper")
        paper = None
    return Run(job, profile, score(job.name, paper, job.figures, profile) if paper else None)


def _keep_failure(job: Job, work: Path, out: Path) -> str:
    kept, target = work / "failed", out / f"{job.name}.failed"
    job.figures.rename(kept)
    for name, copy in (("out.ipynb", f"{job.name}.ipynb"), ("log", "log.txt")):
        if (job.folder / name).exists():
            shutil.copy(job.folder / name, kept / copy)
    folders.adopt(kept, target)
    folders.replace({kept: target})
    return f"The failed run's notebook and figures are in {target}."


def run_chapters(
    project: Project, names: Sequence[str], settings: Settings, work: Path
) -> dict[str, Run]:
    """Execute the chapters afresh in `work`. Every input is checked before the first starts."""
    jobs = []
    for name in names:
        read_paper(project, name)
        job = Job(
            project,
            name,
            project.parameters(name, settings.profile, settings.overrides),
            work / name,
        )
        if settings.profile == "full":
            kept = settings.out.resolve() / ".trials" / f"{name}-{job.fingerprint()}"
            job.environment["BEAMBOOK_TRIALS"] = str(kept)
        if settings.scheduler:
            job.environment["BEAMBOOK_SCHEDULER"] = settings.scheduler
        jobs.append(job)
    if settings.scheduler:
        connect(settings.scheduler).close()
    runs: dict[str, Run] = {}

    def finished(job: Job) -> None:
        try:
            runs[job.name] = _finish(job)
        except BookError as error:
            raise BookError(f"{error}\n{_keep_failure(job, work, settings.out)}") from None

    # Long chapters first, so that the short ones fill the gaps; length stands in for run time.
    jobs.sort(key=lambda job: -project.source(job.name).stat().st_size)
    try:
        execute(jobs, cores=settings.cores, say=say, finished=finished)
    except CellError as error:
        raise BookError(f"{error}\n{_keep_failure(error.job, work, settings.out)}") from None
    return {name: runs[name] for name in names}


def _update_gallery(project: Project, runs: Mapping[str, Run]) -> None:
    """Replace the generated files of each chapter that has a place in the gallery."""
    with folders.scratch(project.root / "figures") as work:
        moves = {}
        for name, run in runs.items():
            target, new = project.root / "figures" / name, work / name
            needs_data = project.tagged(name, "needs-data")
            if run.rows or needs_data or project.tagged(name, "gallery"):
                shutil.copytree(run.job.figures, new)
                for source in target.glob("*.yml"):
                    if source.name != RECORD:
                        shutil.copy2(source, new)
                if needs_data:
                    stored.write_replay(run.job.notebook(), new)
                moves[new] = target
        folders.replace(moves)


def _update_stored(project: Project, runs: Mapping[str, Run]) -> None:
    target = project.root / "tests" / "stored"
    with folders.scratch(target) as work:
        for name, run in runs.items():
            (work / f"{name}.ipynb").write_text(stored.stored_notebook(run.job.notebook()), "utf-8")
        folders.replace({work / f"{name}.ipynb": target / f"{name}.ipynb" for name in runs})


def make_figures(
    project: Project,
    names: Sequence[str],
    settings: Settings,
    *,
    update_gallery: bool = False,
    update_stored: bool = False,
) -> None:
    """``beambook figures``. With no `names`, every chapter that can run."""
    if update_gallery or update_stored:
        option = "--update-gallery" if update_gallery else "--update-stored"
        if settings.overrides:
            raise BookError(
                f"{option} keeps the book's own run, so it takes no -p or --parameters."
            )
        if not project.is_checkout:
            raise BookError(f"{option} works only in a checkout of the repository.")
    if update_stored and settings.profile != "default":
        raise BookError("--update-stored keeps the default profile's outputs; drop --profile.")
    chosen = []
    for name in names or project.chapters():
        problem = f"{name} needs the real recordings, which `beambook data` downloads."
        if not lacks_data(project, name):
            folders.check_replaceable(settings.out / name)
            chosen.append(name)
        elif names:
            raise BookError(problem)
        else:
            say(f"{problem} Skipped.")
    with folders.scratch(settings.out) as work:
        runs = run_chapters(project, chosen, settings, work)
        if update_stored:
            _update_stored(project, runs)
            say(f"Stored outputs: {project.root / 'tests' / 'stored'}")
        if update_gallery:
            _update_gallery(project, runs)
            say(f"Gallery: {project.root / 'figures'}")
        for name, run in runs.items():
            folders.adopt(run.job.figures, settings.out / name)
        folders.replace({run.job.figures: settings.out / name for name, run in runs.items()})
    say(f"Figures: {settings.out}")

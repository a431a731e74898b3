"""Execute chapters through papermill, side by side, and say which cell failed."""

import contextlib
import hashlib
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..publish.book import BookError
from .project import Project

_REPORT_EVERY_S = 20


class CellError(BookError):
    """A cell raised or warned. `kind` and `detail` are the exception's name and message."""

    def __init__(self, job: "Job", place: str, kind: str, detail: str) -> None:
        super().__init__(f"{job.name}, {place}: {kind}: {detail}")
        self.job, self.kind, self.detail = job, kind, detail


@dataclass
class Job:
    """One run of a chapter. Everything that it writes goes into `folder`."""

    project: Project
    name: str
    parameters: Mapping[str, Any]
    folder: Path
    environment: dict[str, str] = field(default_factory=dict)

    @property
    def figures(self) -> Path:
        return self.folder / "figures"

    def fingerprint(self) -> str:
        """Changes with the chapter's code, its parameters, the library or what that builds on."""
        cells = [c.source for c in self.project.notebook(self.name).cells if c.cell_type == "code"]
        library = [p.read_text("utf-8") for p in sorted(Path(__file__).parents[1].rglob("*.py"))]
        versions = [version(p) for p in ("numpy", "scipy", "numba", "cvxpy", "clarabel")]
        text = json.dumps([cells, dict(self.parameters), library, versions], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def start(self) -> subprocess.Popen[bytes]:
        import nbformat

        self.figures.mkdir(parents=True)
        nbformat.write(self.project.notebook(self.name), self.folder / "in.ipynb")
        defaults = self.project.defaults(self.name)
        changes = {name: v for name, v in self.parameters.items() if v != defaults.get(name)}
        (self.folder / "parameters.json").write_text(json.dumps(changes), "utf-8")
        inherited = ("BEAMBOOK_TRIALS", "BEAMBOOK_SCHEDULER", "BEAMBOOK_WORKERS", "MPLBACKEND")
        environment = {name: value for name, value in os.environ.items() if name not in inherited}
        for library in ("OPENBLAS", "OMP", "MKL", "NUMBA", "RAYON"):
            environment[f"{library}_NUM_THREADS"] = "1"
        environment |= {
            "BEAMBOOK_PROJECT": str(self.project.root),
            "BEAMBOOK_OUT": str(self.figures),
            "BEAMBOOK_JOB": str(self.folder),
            "JUPYTER_PREFER_ENV_PATH": "1",
        }
        with (self.folder / "log").open("wb") as log:
            return subprocess.Popen(
                [sys.executable, "-P", "-m", "beambook.builder.worker", str(self.folder)],
                env=environment | self.environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
            )

    def status(self) -> str:
        files = [self.folder / "cell", self.folder / "sweep"]
        return ", ".join(filter(None, (f.read_text("utf-8") for f in files if f.exists())))

    def notebook(self) -> Any:
        """The executed notebook, without papermill's own cells and records."""
        import nbformat

        done = nbformat.read(self.folder / "out.ipynb", as_version=4)
        done.metadata = {key: done.metadata[key] for key in ("kernelspec", "language_info")}
        for cell in done.cells:
            for key in ("papermill", "execution"):
                cell.metadata.pop(key, None)
            for output in cell.get("outputs", []):  # a live widget means nothing without its kernel
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        return done

    def check(self, exit_code: int) -> None:
        """Raise for the first cell that failed or wrote to stderr, as a warning does."""
        import nbformat

        file = self.folder / "out.ipynb"
        cells = nbformat.read(file, as_version=4).cells if file.exists() else []
        cells = [c for c in cells if "injected-parameters" not in c.metadata.get("tags", [])]
        lines = self.project.source(self.name).read_text("utf-8").splitlines()
        starts = [n for n, line in enumerate(lines, 1) if re.match(r"`{3,}\{code-cell\}", line)]
        for index, cell in enumerate(c for c in cells if c.cell_type == "code"):
            place = f"code cell {index + 1} (book/{self.name}.md, line {starts[index]})"
            for output in cell.outputs:
                if output.output_type == "error":
                    raise CellError(self, place, output.ename, output.evalue)
                if output.get("name") == "stderr":
                    raise CellError(self, place, "wrote to stderr", output.text.strip())
        if exit_code:
            log = (self.folder / "log").read_text("utf-8", "replace").strip().splitlines()
            raise CellError(self, self.status() or "start", "stopped", log[-1] if log else "killed")


def _stop(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin
    process.stdin.close()
    process.wait()


def execute(
    jobs: Sequence[Job],
    *,
    cores: int = 1,
    say: Callable[[str], None] = print,
    finished: Callable[[Job], None] | None = None,
) -> None:
    """Run the jobs on `cores` cores, calling `finished` after each. The first failure stops all."""
    waiting, reported = list(jobs), time.monotonic()
    running: dict[subprocess.Popen[bytes], tuple[Job, float]] = {}
    try:
        while waiting or running:
            if waiting and len(running) < cores:
                job = waiting.pop(0)
                say(f"{job.name}: started")
                running[job.start()] = job, time.monotonic()
                continue
            for job, _ in running.values():  # a chapter's next sweep takes over the idle cores
                draft = job.folder / "workers.part"
                draft.write_text(str(cores // len(running)), "utf-8")
                with contextlib.suppress(PermissionError):  # Windows: it is being read just now
                    draft.replace(job.folder / "workers")
            time.sleep(0.25)
            for process in [p for p in running if p.poll() is not None]:
                job, began = running.pop(process)
                _stop(process)
                job.check(process.returncode)
                if finished:
                    finished(job)
                say(f"{job.name}: done in {time.monotonic() - began:.0f} s")
            if running and time.monotonic() - reported > _REPORT_EVERY_S:
                reported = time.monotonic()
                say("  " + " | ".join(f"{job.name}: {job.status()}" for job, _ in running.values()))
    finally:
        for process in running:
            _stop(process)

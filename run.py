#!/usr/bin/env python3
"""Set up .venv if needed, then run one of the project's jobs.

usage: python3 run.py JOB [OPTIONS]

  book     build the book into _build/html    (options go to `beambook build`)
  test     run the tests                      (options go to pytest)
  lab      open the chapters in JupyterLab    (options go to `beambook lab`)
  bench    run the benchmarks
  setup    only set up .venv, with the test tools
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
JOBS = {
    "book": ("book", ["-m", "beambook.cli", "build"]),
    "test": ("test", ["-m", "pytest", "-n", "auto", "--maxprocesses=8", "--dist=loadscope"]),
    "lab": ("lab", ["-m", "beambook.cli", "lab"]),
    "bench": ("test", ["tests/benchmarks/main.py"]),
    "setup": ("test", ["-c", "import beambook"]),
}


def set_up(extra: str) -> None:
    """Install the pinned packages, unless the same pins are installed already."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    state = hashlib.sha256(pins + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == state:
        return
    print(f"Installing beambook[{extra}] into {VENV}", flush=True)
    if not (PYTHON.exists() and (VENV / "created").exists()):
        subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
        (VENV / "created").touch()
    wanted = ["-q", "-c", "constraints.txt", "-e", f".[{extra}]"]
    pip, uv = [PYTHON, "-m", "pip", "install"], [PYTHON, "-m", "uv", "pip", "install", "-p", PYTHON]
    uv.append("--compile-bytecode")  # as pip does; else a Python that keeps none starts slowly
    if subprocess.call([*pip, "-q", "uv"]) or subprocess.call([*uv, *wanted], cwd=ROOT):
        print("uv did not finish; trying pip, which is slower", flush=True)
        subprocess.run([*pip, *wanted], check=True, cwd=ROOT)
    stamp.write_text(state)


def main() -> int:
    job = sys.argv[1] if len(sys.argv) > 1 else ""
    if job not in JOBS:
        print(__doc__)
        return 0 if job in ("-h", "--help") else 2
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"beambook needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    extra, arguments = JOBS[job]
    try:
        set_up("pdf" if job == "book" and "--pdf" in sys.argv else extra)
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed; the cause is above. On Debian, install python3-venv first.")
    command = [str(PYTHON), *arguments, *sys.argv[2:]]
    if job in ("test", "bench"):
        os.chdir(ROOT)
    if os.name == "nt":
        return subprocess.call(command)
    os.execv(PYTHON, command)


if __name__ == "__main__":
    sys.exit(main())

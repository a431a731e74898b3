"""Compiling where nothing can be written, and at a terminal."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import beambook as bb

PROGRAM = """
import sys, numpy as np, beambook as bb
sys.stderr.isatty = lambda: True
print(bb.__file__, bb.select_sensors(np.diag([3.0, 1.0, 2.0]), np.ones(3), 2).indices)
"""


def test_a_solver_runs_where_no_cache_can_be_written_and_says_why_it_waits(tmp_path):
    junk = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(Path(bb.__file__).parent, tmp_path / "beambook", ignore=junk)
    for folder in [package, *filter(Path.is_dir, package.rglob("*"))]:
        (folder / "__pycache__").touch()  # a file in a folder's place stops even root
    nowhere = str(package / "__pycache__")
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], nowhere)
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM],
        env=os.environ | places | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.stdout.strip() == f"{package / '__init__.py'} [1 2]", done.stderr
    assert done.stderr.count("compiling") == 1 and not list(tmp_path.rglob("*.nbi"))

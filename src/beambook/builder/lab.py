"""Open the chapters in JupyterLab."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from .project import Project

_OPEN_AS_NOTEBOOK = {
    "defaultViewers": {"markdown": "Jupytext Notebook", "myst": "Jupytext Notebook"}
}
_STAY_OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


def stop(server: subprocess.Popen[bytes]) -> None:
    server.terminate()
    try:
        server.wait(20)
    except subprocess.TimeoutExpired:  # JupyterLab can hang if a kernel was just starting
        server.kill()
        server.wait()


def open_lab(project: Project, folder: Path | None, options: Sequence[str]) -> int:
    """Serve the checkout's chapters, or copies in `folder`. Copies already there are kept."""
    if folder is None and project.is_checkout:
        folder = project.root / "book"
    folder = folder or Path("beambook-chapters")
    folder.mkdir(parents=True, exist_ok=True)
    for source in map(project.source, project.chapters()):
        if not (folder / source.name).exists():
            shutil.copyfile(source, folder / source.name)
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory() as settings:
        plugin = Path(settings, "@jupyterlab", "docmanager-extension", "plugin.jupyterlab-settings")
        plugin.parent.mkdir(parents=True)
        plugin.write_text(json.dumps(_OPEN_AS_NOTEBOOK), "utf-8")
        command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder.resolve()}"]
        server = subprocess.Popen(
            [*command, *_STAY_OFFLINE, *as_root, *options],
            env=os.environ | {"JUPYTERLAB_SETTINGS_DIR": settings, "JUPYTER_PREFER_ENV_PATH": "1"},
        )
        try:
            return server.wait()
        finally:
            stop(server)

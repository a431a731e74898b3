import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from beambook.builder.lab import _STAY_OFFLINE, stop


@contextlib.contextmanager
def serving(tmp_path, *command, **environment):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port, token = probe.getsockname()[1], secrets.token_hex()
    options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--expose-app-in-browser"]
    private = (
        "JUPYTER_RUNTIME_DIR",
        "JUPYTER_CONFIG_DIR",
        "JUPYTERLAB_SETTINGS_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
    )
    with subprocess.Popen(
        [sys.executable, "-m", *command, *options],
        env=os.environ
        | {"JUPYTER_TOKEN": token}
        | {n: str(tmp_path / n) for n in private}
        | environment,
    ) as server:
        try:
            for _ in range(600):
                assert server.poll() is None
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}/lab/tree/primer.md?token={token}"
        finally:
            stop(server)


@pytest.fixture
def lab_url(browser, tmp_path):
    with serving(tmp_path, "beambook.cli", "lab", "--out", tmp_path / "chapters") as url:
        yield url


def test_plain_jupyterlab_opens_a_chapter_as_a_notebook_after_binders_set_up(page, tmp_path):
    root, config = Path(__file__).parents[2], str(tmp_path / ".jupyter")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    home = {"HOME": str(tmp_path), "JUPYTER_CONFIG_DIR": config, "PATH": path}
    subprocess.run(["bash", root / "postBuild"], env=os.environ | home, check=True)
    shutil.copy(root / "book/primer.md", tmp_path)
    plain = ["jupyterlab", f"--ServerApp.root_dir={tmp_path}", "--allow-root", *_STAY_OFFLINE]
    with serving(tmp_path, *plain, **home) as url:
        page.goto(url)
        page.locator(".jp-Notebook .jp-CodeCell").first.wait_for(state="attached")
        page.get_by_text("| Idle").wait_for()


def test_a_live_control_changes_the_picture(lab_url, page):
    page.set_viewport_size({"width": 1280, "height": 8000})  # JupyterLab draws only visible cells
    page.goto(lab_url)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    image = page.locator("img.widget-image")
    before = image.get_attribute("src")
    page.locator(".noUi-handle").nth(1).press("ArrowRight")
    page.wait_for_function(
        "before => document.querySelector('img.widget-image').src != before", arg=before
    )
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

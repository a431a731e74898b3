"""Outputs kept in the repository: nbval's notebooks, and replays of chapters that need data."""

import base64
import json
import re
from pathlib import Path
from typing import Any

from ..publish.book import BookError
from ..publish.timing import MEASURED

REPLAY = "replay.json"
_REPLAY_VERSION = 1


def code_cells(notebook: Any) -> list[Any]:
    """The code cells that stand in the chapter's source."""
    cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    return [cell for cell in cells if "injected-parameters" not in cell.metadata.get("tags", [])]


def _slim(output: Any) -> Any:
    """An output without what nbval does not compare."""
    import nbformat

    slim = {key: value for key, value in output.items() if key != "transient"}
    if "data" in slim:
        texts = {k: v for k, v in output.data.items() if k in ("text/plain", "text/markdown")}
        for kind, text in texts.items():
            text = MEASURED.sub('<span class="measured"></span>', text)
            texts[kind] = re.sub(r"(?s)```python\n.*\n```", "```python\n...\n```", text)
        slim |= {"data": texts, "metadata": {}}
    if "execution_count" in slim:
        slim["execution_count"] = 1
    return nbformat.from_dict(slim)


def stored_notebook(executed: Any) -> str:
    """The small notebook that nbval reruns: code and text, the same on every run."""
    import nbformat

    cells = [
        nbformat.v4.new_code_cell(
            cell.source,
            id=f"cell-{number}",
            execution_count=1,  # nbval compares nothing in a cell without a count
            metadata={"tags": cell.metadata.get("tags", [])},
            outputs=[_slim(output) for output in cell.outputs],
        )
        for number, cell in enumerate(code_cells(executed), 1)
    ]
    metadata = {"kernelspec": executed.metadata.kernelspec}
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata=metadata)) + "\n"


def write_replay(executed: Any, folder: Path) -> None:
    """Keep a run's outputs beside its figures, with file names in place of the pictures."""
    files = {base64.b64encode(p.read_bytes()).decode(): p.name for p in folder.glob("*.png")}
    outputs = json.loads(json.dumps([cell.outputs for cell in code_cells(executed)]))
    for data in (output.get("data", {}) for cell in outputs for output in cell):
        if "image/png" in data:
            data["image/png"] = files.get(data["image/png"].strip(), data["image/png"])
    record = {"version": _REPLAY_VERSION, "outputs": outputs}
    (folder / REPLAY).write_text(json.dumps(record, indent=1) + "\n", "utf-8")


def replay(notebook: Any, folder: Path) -> None:
    """Give an unexecuted notebook the outputs that `write_replay` kept."""
    import nbformat

    file, cells = folder / REPLAY, code_cells(notebook)
    record = json.loads(file.read_text("utf-8")) if file.exists() else {}
    if record.get("version") != _REPLAY_VERSION or len(record["outputs"]) != len(cells):
        raise BookError(
            f"{file} is missing or does not fit its chapter. With the real recordings at hand, run "
            f"`beambook figures {folder.name} --update-gallery`."
        )
    for number, (cell, outputs) in enumerate(zip(cells, record["outputs"], strict=True), 1):
        for data in (output.get("data", {}) for output in outputs):
            if data.get("image/png", "").endswith(".png"):
                data["image/png"] = base64.b64encode(
                    (folder / data["image/png"]).read_bytes()
                ).decode()
        cell.execution_count, cell.outputs = number, [nbformat.from_dict(o) for o in outputs]

"""One papermill run, in a process of its own: ``python -m beambook.builder.worker FOLDER``.

It executes ``in.ipynb`` with ``parameters.json`` and writes ``out.ipynb``, all in FOLDER.
"""

import json
import os
import sys
import threading
from pathlib import Path
from typing import Any


def _exit_with_parent(pipe: int) -> None:
    os.read(pipe, 1)  # returns when the parent closes the pipe or dies; the kernel then follows us
    os._exit(1)


def main(folder: Path) -> None:
    import nbformat
    import papermill

    # On Windows a blocked read of standard input stalls new processes, so move the pipe aside.
    threading.Thread(target=_exit_with_parent, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    notebook = nbformat.read(folder / "in.ipynb", as_version=4)
    parameters = json.loads((folder / "parameters.json").read_text("utf-8"))

    def report(cell: Any, cell_index: int) -> None:
        (folder / "cell").write_text(f"cell {cell_index + 1}/{len(notebook.cells) + 1}", "utf-8")

    papermill.execute_notebook(
        notebook,
        str(folder / "out.ipynb"),
        parameters=parameters,
        progress_bar=False,
        request_save_on_cell_execute=False,
        start_timeout=300,
        on_cell_execute=report,
        store_widget_state=False,
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))

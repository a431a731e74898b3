"""Set-up shared by the tests in ``tests`` and the docstring examples in ``src``."""

import os
from pathlib import Path

# Tests run side by side, and none may reuse kept trials or a user's cluster.
# Numba refuses a change in its number of threads once it has loaded.
for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "BEAMBOOK_WORKERS"):
    os.environ.setdefault(name, "1")
for name in ("BEAMBOOK_TRIALS", "BEAMBOOK_SCHEDULER", "BEAMBOOK_OUT", "BEAMBOOK_PROJECT"):
    os.environ.pop(name, None)
if os.environ.get("BEAMBOOK_DATA"):
    os.environ["BEAMBOOK_DATA"] = str(Path(os.environ["BEAMBOOK_DATA"]).resolve())

import matplotlib.font_manager  # noqa: E402, F401  # builds its cache now, not noisily in a chapter
import numpy as np  # noqa: E402
import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

import beambook as bb  # noqa: E402
from beambook.files import datasets  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

NO_DATA = "needs the real recordings: run `beambook data`, or set BEAMBOOK_DATA to their folder"


@pytest.fixture(scope="session")
def data_dir():
    return datasets.folder() if datasets.available() else pytest.skip(NO_DATA)


@pytest.fixture(autouse=True)
def _names_for_examples(doctest_namespace):
    doctest_namespace.update(bb=bb, np=np)


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):  # nbval: HTML holds only anchors and slider frames
        collector.skip_compare += ("text/html",)


def pytest_collection_modifyitems(items):
    """Without its recordings, a stored chapter runs up to its first cell tagged needs-data."""
    stopped = set()
    for item in (item for item in items if item.path.suffix == ".ipynb"):
        if "needs-data" in item.cell.metadata.get("tags", []):
            source = "".join(cell.source for cell in item.parent.nb.cells)
            if not datasets.available(datasets.named_in(source)):
                stopped.add(item.path)
        if item.path in stopped:
            item.add_marker(pytest.mark.skip(reason=NO_DATA))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With BEAMBOOK_NO_SKIPS set, as in CI, a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("BEAMBOOK_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped although BEAMBOOK_NO_SKIPS is set: {report.longrepr}"
    return report

"""Where trials run: local processes, or a Dask cluster."""

import contextlib
import logging
import os
from collections.abc import Iterator
from typing import Any

from .book import BookError

_TIMEOUT_S = 5


def connect(address: str) -> Any:
    """A client of the scheduler at `address`, which must have a worker."""
    try:
        from distributed import Client
    except ImportError:
        raise BookError("--scheduler needs Dask: install the extra, beambook[cluster].") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_TIMEOUT_S)
    except (OSError, ValueError) as error:
        raise BookError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from None
    try:
        client.wait_for_workers(1, timeout=2 * _TIMEOUT_S)
    except TimeoutError:
        client.close()
        raise BookError(
            f"the Dask scheduler at {address} has no worker. Start one with "
            f"`dask worker {address} --nthreads 1`."
        ) from None
    return client


@contextlib.contextmanager
def backend(workers: int) -> Iterator[None]:
    """Point joblib at the scheduler in BEAMBOOK_SCHEDULER, or else at local processes."""
    import joblib

    if address := os.environ.get("BEAMBOOK_SCHEDULER"):
        with connect(address), joblib.parallel_config(backend="dask", n_jobs=-1):
            yield
    else:
        with joblib.parallel_config(backend="loky", n_jobs=workers):
            yield

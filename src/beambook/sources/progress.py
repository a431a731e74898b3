"""A line that shows how far long work has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE_S = 2.0


@contextmanager
def shown(job: str, wanted: bool | None) -> Iterator[Callable[[float], None]]:
    """A function to call with the share that is done. With `wanted` None, only a terminal
    sees it, and only once the work has taken two seconds."""
    if wanted not in (None, True, False):
        raise ValueError(f"progress is {wanted!r}; expected True, False or None.")
    due, last = time.monotonic() + (0.0 if wanted else _PATIENCE_S), -1
    visible = bool(sys.stderr and sys.stderr.isatty()) if wanted is None else wanted

    def done(share: float) -> None:
        nonlocal last
        if visible and int(100 * share) > last and time.monotonic() >= due:
            last = int(100 * share)
            print(f"\r{job}: {last}%", end="", file=sys.stderr, flush=True)

    try:
        yield done
        if last >= 0:
            done(1.0)
    finally:
        if last >= 0:
            print(file=sys.stderr)

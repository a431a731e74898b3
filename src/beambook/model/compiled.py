"""The one place where functions are handed to Numba. Import its users on first use."""

import sys
from typing import Any, Literal

from numba import njit
from numba.core import event


class _Notice(event.Listener):
    """Tells someone at a terminal, once, why the first call takes seconds."""

    said = False

    def on_start(self, happened: Any) -> None:
        ours = happened.data["dispatcher"].py_func.__module__.startswith("beambook.")
        if ours and not self.said and sys.stderr and sys.stderr.isatty():
            self.said = True
            print(
                "beambook: compiling a solver for this machine, for a few seconds.", file=sys.stderr
            )

    def on_end(self, happened: Any) -> None:
        """Nothing is left to say."""


event.register("numba:compile", _Notice())


def compiler(*fastmath: str, inline: Literal["never", "always"] = "never") -> Any:
    """A decorator that compiles with these liberties, and in which a division by zero is inf."""
    options: Any = {"error_model": "numpy", "fastmath": set(fastmath), "inline": inline}

    def decorate(function: Any) -> Any:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:  # no folder can be written, so each process compiles afresh
            return njit(**options)(function)

    return decorate

"""The one place where functions are handed to Numba. Import its users on first use."""

from typing import Any, Literal

from numba import njit


def compiler(*fastmath: str, inline: Literal["never", "always"] = "never") -> Any:
    """A decorator that compiles with these liberties, and in which a division by zero is inf."""
    options: Any = {"error_model": "numpy", "fastmath": set(fastmath), "inline": inline}

    def decorate(function: Any) -> Any:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:  # no folder can be written, so each process compiles afresh
            return njit(**options)(function)

    return decorate

"""The one place where functions are handed to Numba. Import its users on first use."""

from typing import Any, Literal

from numba import njit


def compiler(*fastmath: str, inline: Literal["never", "always"] = "never") -> Any:
    """A decorator that compiles with these liberties, and in which a division by zero is inf."""
    return njit(cache=True, error_model="numpy", fastmath=set(fastmath), inline=inline)

"""Tables and a plot's numbers as text: Markdown, CSV, and the digest that nbval compares."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .timing import MEASURED


def printable(text: object) -> str:
    """One line, whatever bytes a file's name holds."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in str(text))


def as_text(text: object) -> str:
    """`text` as Markdown that shows it letter for letter, so that no markup in it takes effect.

    Examples
    --------
    >>> bb.publish.as_text("*a*")
    '&#42;a&#42;'
    """
    return re.sub(r"[!-+/:-@\[-`{-~]", lambda sign: f"&#{ord(sign[0])};", printable(text))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(cells: Sequence[Any]) -> str:
        if len(cells) != len(header):
            raise ValueError(f"a row has {len(cells)} cells; expected {len(header)}: {cells}.")
        texts = (" ".join(str(cell).split()).replace("|", r"\|") for cell in cells)
        return f"| {' | '.join(texts)} |"

    return "\n".join([line(header), line(["---"] * len(header)), *map(line, rows)])


def _csv_cell(cell: Any) -> str:
    text = MEASURED.sub(r"\1", str(cell))
    try:
        float(text)
    except ValueError:
        if text.startswith(("=", "+", "-", "@", "\t", "\r")):
            return f"'{text}"  # a spreadsheet would take it for a formula
    return text


def csv_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in (header, *rows))
    return text.getvalue()


def digest(data: Mapping[str, np.ndarray], digits: int) -> str:
    """A few numbers from each array, to `digits` digits of its largest entry."""
    lines = []
    for name, array in data.items():
        values = np.abs(array).ravel() if np.iscomplexobj(array) else array.astype(float).ravel()
        values = values[np.isfinite(values)]
        if len(values) > 12:
            picks = values[np.linspace(0, len(values) - 1, 7).astype(int)]
            values = np.array([values.min(), values.mean(), values.std(), values.max(), *picks])
        # Both nudges keep round numbers off a rounding edge, where one last bit would decide.
        largest = np.abs(values).max(initial=0.0) * 1.000137
        power = math.floor(math.log10(largest)) - digits + 1 if largest else 0
        counts = np.rint(values / 10.0**power + 0.00137).astype(int)
        lines.append(f"{name} {array.shape}: {' '.join(map(str, counts))} (x 1e{power})")
    return "\n".join(lines)

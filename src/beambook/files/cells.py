"""From bytes to lines, from lines to cells and from cells to numbers, however they were saved."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterable, Sequence

from ..model.checks import option
from .units import UNIT, unit_of

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_SIGNS = str.maketrans({"−": "-", "–": "-", "μ": "u", "\ufeff": None, "\u200b": None, "\x1a": None})
_GROUPING_SPACE = re.compile(r"(?<=\d)[\u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_FORMS = {
    point: re.compile(
        rf"([+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)(?:[{point}]\d*)?|[{point}]\d+)"
        rf"(?:[ed][+-]?\d+)?) ?({UNIT})?",
        re.IGNORECASE,
    )
    for point, group in (".,", ",.")
}
_ANGLE = re.compile(
    r"(?<![\w.])([+-]?)(\d{1,3}(?:\.\d+)?)(?= ?°|(?<=\d\d) ?[NSEW](?![\w.+-]))"
    r"(?: ?°(?: ?(\d\d?(?:\.\d+)?)['′’](?: ?(\d\d?(?:\.\d+)?)(?:\"\"?|′′|''|”))?)?)?"
    r"(?: ?([NSEW])\b)?"
)
SEPARATORS = (";", "|", "\t", ",", " ")


def decode(content: bytes) -> str:
    """Text in any usual encoding. Code pages agree on digits, so the wrong one does no harm."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    if re.search(r"[\x00-\x08]", text):
        raise ValueError("it is not text, nor XLSX, HDF5, NPY, NPZ or MAT; expected a geometry.")
    text = unicodedata.normalize("NFKC", _GROUPING_SPACE.sub("", text)).translate(_SIGNS)
    return re.sub(r"\r\n?", "\n", text)


def decimal_degrees(text: str) -> str:
    """The text with angles such as ``4°30'36"W`` and ``4.51 W`` written as ``-4.51``."""

    def signed(found: re.Match[str]) -> str:
        value = sum(float(part or 0) / 60**n for n, part in enumerate(found.groups()[1:4]))
        return f"{'-' if found[1] == '-' or found[5] in ('S', 'W') else ''}{value:.10f}"

    return _ANGLE.sub(signed, text)


def split(line: str, separator: str) -> list[str]:
    """The trimmed cells of a line, without empty ones at its end."""
    if separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise ValueError(f"it is not a table ({error}).") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in _FORMS.values())


def number(cell: str, decimal: str) -> tuple[float, str | None] | None:
    """The value of a cell and the unit typed beside it, or None if it is not a number."""
    if not (found := _FORMS[decimal].fullmatch(cell)):
        return None
    digits = found[1].replace("," if decimal == "." else ".", "").replace(",", ".")
    return float(digits.lower().replace("d", "e")), unit_of(found[2] or "")


def find_separator(lines: Sequence[str], decimal: str | None) -> str:
    """The separator that cuts the most lines cleanly, with no cell left as a run of numbers."""

    def is_run(cell: str) -> bool:
        pieces = [piece for piece in re.split(r"[;|,\s]+", cell) if piece]
        return (
            bool(pieces)
            and not is_number(cell)
            and is_number(pieces[-1])
            and (all(map(is_number, pieces)) or sum(map(is_number, pieces)) > 2)
        )

    def clean_lines(separator: str) -> int:
        rows = (split(line, separator) for line in lines)
        return sum(len(r) > 1 and any(map(is_number, r)) and not any(map(is_run, r)) for r in rows)

    quoted = any('"' in line for line in lines)
    scores = {s: clean_lines(s) for s in SEPARATORS if s != decimal or quoted}
    # A title can tip the count towards spaces, so a real separator need only come close.
    best = next(s for s, score in scores.items() if score >= 0.6 * max(scores.values()))
    if best == "\t":  # runs of tabs may only align the columns
        rows = [row for line in lines if any(map(is_number, row := split(line, best)))]
        filled = {len(split(" ".join(row), " ")) for row in rows} | {
            sum(map(bool, r)) for r in rows
        }
        if len(filled) == 1 < len(set(map(len, rows))):
            return " "
    return best


def find_decimal(cells: Iterable[tuple[str, str]], separator: str) -> str:
    """The decimal mark that these (place, cell) pairs prove."""
    proof: dict[str, tuple[str, str]] = {}
    doubtful: dict[str, tuple[str, str]] = {}
    for place, cell in cells:
        fits = [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]
        if len(fits) == 1:
            proof.setdefault(fits[0], (place, cell))
        elif fits and (mark := re.search("[.,]", cell)):
            doubtful.setdefault(mark[0], (place, cell))
    if len(proof) == 2:
        (first, one), (second, other) = proof.values()
        raise ValueError(
            f"{first} has {one!r} and {second} has {other!r}; expected one decimal mark."
        )
    if proof:
        return next(iter(proof))
    if unsure := doubtful.get(",") or (doubtful.get(".") if separator == ";" else None):
        raise ValueError(
            f"{unsure[0]}: the mark in {unsure[1]!r} could be a decimal mark or group "
            f"thousands. Give the decimal mark with {option('decimal', ',')}, or '.'."
        )
    return "."

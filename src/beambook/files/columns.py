"""Which columns are x, y and z, and in what unit: the rules that all geometry formats share."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..model.checks import listing, option

#: Metres in each unit, as a fraction, so that 113 mm gives the same float as 0.113 m.
UNITS = {
    "m": (1, 1),
    "cm": (1, 100),
    "mm": (1, 1000),
    "um": (1, 1_000_000),
    "km": (1000, 1),
    "in": (254, 10_000),
    "ft": (3048, 10_000),
}
_PREFIXES = {"": "m", "centi": "cm", "milli": "mm", "micro": "um", "kilo": "km"}
_SPELLINGS = {
    **{unit: unit for unit in UNITS},
    **{
        f"{prefix}{word}": unit
        for prefix, unit in _PREFIXES.items()
        for word in ("metre", "metres", "meter", "meters")
    },
    **{"micron": "um", "microns": "um", "inch": "in", "inches": "in", "foot": "ft", "feet": "ft"},
}
UNIT = "|".join(sorted(_SPELLINGS, key=len, reverse=True))
_AXES = {"x": 0, "y": 1, "z": 2, "east": 0, "north": 1, "up": 2, "height": 2}
_FILLER = (
    "(?:(?:pos(?:itions?)?|coord(?:inate)?s?|koordinate|loc(?:ation)?s?|axis|offset|cent(?:re|er)"
    "|mic(?:rophone)?s?|sensors?|el(?:em(?:ent)?)?s?|ant(?:enna)?s?|hydrophones?|array) ?)*"
)
_NAME = re.compile(f"{_FILLER}({'|'.join(_AXES)})(?:ing|c|s)?? ?{_FILLER}(?:(?:in )?({UNIT}))?")
_MAYBE_AXIS = re.compile(r"\b(?:[xyz]\d?|depth|alt|altitude|elev|elevation|höhe|hauteur|h)\b")
_DECLARED = re.compile(
    rf"(?:\bunits?|\b(?:positions?|coordinates|dimensions|lengths|values|z)(?: are)?(?: in)?)"
    rf"[\s:=,;(\[\"]+(?:in )?(?!in\b)({UNIT})\b"
)
_MENTIONED = re.compile(rf"(?<![\d.])(?<!\d[ -])\b(?!in\b|m\b)({UNIT})\b")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("_", " ")


def squashed(name: str) -> str:
    """The letters and digits of `name`, in lower case."""
    return re.sub(r"\W", "", _plain(name))


def unit_of(text: str) -> str | None:
    """The unit that `text` spells, such as ``"[mm]"`` or ``"Inches"``."""
    return _SPELLINGS.get(squashed(text))


def unit_at_end(name: str) -> str | None:
    """The unit in a name like ``"depth_mm"``."""
    words = re.findall(r"\w+", _plain(name))
    return unit_of(words[-1]) if len(words) > 1 else None


def axis_of(name: str) -> tuple[int, str | None] | None:
    """The axis and the unit in a name like ``"X (cm)"``, or None if it is no coordinate's."""
    found = _NAME.fullmatch(re.sub(r"\W+", " ", _plain(name)).strip())
    return (_AXES[found[1]], _SPELLINGS.get(found[2])) if found else None


def unit_in_notes(notes: Sequence[str]) -> str | None:
    """The unit that titles and comments give for the positions. A mere mention is an error."""
    text = "\n".join(map(_plain, notes))
    declared = {_SPELLINGS[word] for word in _DECLARED.findall(text)}
    if len(declared) == 1:
        return declared.pop()
    if re.search(r"\b(?:in|units?\W*|of) (?:half.)?(?:wavelengths|lambda|λ)", text):
        raise ValueError(
            "a title or comment gives the positions in wavelengths; expected lengths. Multiply "
            f"them by the wavelength, or take that to be 1 m with {option('unit', 'm')}."
        )
    if mentioned := sorted({_SPELLINGS[word] for word in _MENTIONED.findall(text)} - {"m"}):
        raise ValueError(
            f"a title or comment mentions {mentioned[0]}, but the columns have no unit. "
            f"Give it with {option('unit', mentioned[0])}."
        )
    return None


def counts_up(values: np.ndarray) -> bool:
    """Whether `values` could number the sensors: distinct whole numbers with few gaps."""
    whole = bool(np.isfinite(values).all() and (values == np.round(values)).all())
    distinct = len(np.unique(values)) == len(values)
    return whole and distinct and values.min() >= 0 and np.ptp(values) < 1.5 * len(values)


def ask_for_columns(cause: str, example: str = "id,x,y,z") -> ValueError:
    return ValueError(f"{cause} Name the columns in order with {option('columns', example)}.")


def guess_names(numbers: Mapping[int, np.ndarray]) -> dict[int, str]:
    """Name the numeric columns of a table without a header, where only one reading is likely."""
    places = list(numbers)
    if len(places) == 4 and counts_up(numbers[places[0]]):
        places = places[1:]
    elif len(places) not in (2, 3):
        raise ask_for_columns(
            f"it has {len(places)} column(s) of numbers and no header that names x, y and z.",
            "x" if len(places) == 1 else "x,y,z,gain",
        )
    elif len(numbers[places[0]]) > 1 and counts_up(numbers[places[0]]):
        raise ask_for_columns(
            "its first column of numbers could count the sensors or be x, and no header says.",
            ",".join(["name"] * places[0] + ["id", "x", "y"][: len(places)]),
        )
    return dict(zip(places, "xyz", strict=False))


def find_axes(names: Mapping[int, str], *, given: bool) -> dict[int, tuple[int, str | None]]:
    """For each axis that `names` holds, its column and unit. The user has `given` them or not."""
    axes: dict[int, tuple[int, str | None]] = {}
    for place, name in names.items():
        if found := axis_of(name):
            if found[0] in axes:
                twins = listing([names[axes[found[0]][0]], name])
                raise ask_for_columns(f"the columns {twins} both name {'xyz'[found[0]]}.")
            axes[found[0]] = (place, found[1])
    if not axes:
        raise ask_for_columns(f"none of the columns {listing([*names.values()])} is x, y or z.")
    if len(axes) < 3 and not given:
        for name in names.values():
            if not axis_of(name) and _MAYBE_AXIS.search(_plain(name)):
                raise ask_for_columns(f"the column {name!r} may or may not be a coordinate.")
    return axes


def in_metres(
    values: Mapping[int, np.ndarray],
    stated: Mapping[int, Collection[str | None]],
    unit: str | None,
    notes: Sequence[str] = (),
) -> np.ndarray:
    """Positions from the `values` of each axis and the units that the file has `stated` for it."""
    known = {axis: {u for u in stated.get(axis, ()) if u} for axis in values}
    every = set().union(*known.values())
    if unit and every - {unit}:
        raise ValueError(
            f"it gives its unit as {' and '.join(sorted(every))}, but the option says {unit}. "
            "Leave the option out."
        )
    fallback = every or {unit or unit_in_notes(notes) or "m"}
    positions = np.zeros((len(next(iter(values.values()))), 3))
    for axis, column in values.items():
        units = known[axis] or fallback
        if len(units) > 1:
            raise ValueError(
                f"{'xyz'[axis]} could be in {' or '.join(sorted(units))}. Give it one unit."
            )
        numerator, denominator = UNITS[next(iter(units))]
        positions[:, axis] = column.astype(float) * numerator / denominator
    return positions + 0.0

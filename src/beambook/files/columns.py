"""What a column's name says: its axis, which way that runs, and its unit."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..model.checks import listing, option
from .units import FILLER, FOREIGN, UNIT, plain, unit_of, words


class Axis(NamedTuple):
    word: str  # a key of _WORDS
    place: int  # 0, 1 or 2 for x, y or z, which are east, north and up
    sign: int = 1
    rank: int = 0  # of two columns for one axis, the one of lower rank is read
    degrees: bool = False
    unit: str = ""  # as written, known or not


_WORDS = {
    axis.word: axis
    for axis in (
        *(Axis(word, place) for place, word in enumerate("xyz")),
        *(Axis(word, place) for place, word in enumerate(("east", "north", "up"))),
        *(Axis(word, place, -1, 1) for place, word in enumerate(("west", "south", "down"))),
        Axis("height", 2),
        Axis("depth", 2, -1, 1),
        *(Axis(word, 2, 1, 1) for word in ("altitude", "alt", "stel")),
        *(Axis(word, 0, 1, 2, True) for word in ("longitude", "long", "lon", "lng", "stlo")),
        *(Axis(word, 1, 1, 2, True) for word in ("latitude", "lat", "stla")),
    )
}
#: These are axes only on a map: elsewhere N is a count, and an elevation is an angle.
_ON_A_MAP = {"e": "east", "n": "north", "u": "up", "d": "down", "h": "up"}
_ON_A_MAP |= dict.fromkeys(("elevation", "elev", "ele", "el"), "up")
_WAYS = "east|north|up|west|south|down|depth|height"
_WAY = rf"(?:positive )?({_WAYS}|\b[nsew]\b)(?:ing|wards?)?(?: positive)?"
_NAME = re.compile(
    rf"{FILLER}({'|'.join(_WORDS)})(?:ing|c|s)?? ?{FILLER}(?:{_WAY} ?)?"
    rf"(?:(?:in )?({UNIT}|{FOREIGN}))?(?: {_WAY})?"
)
_SHORT = re.compile(rf"{FILLER}\b({'|'.join(_ON_A_MAP)})\b ?{FILLER}({UNIT}|{FOREIGN})?")
_MAYBE = re.compile(
    r"\b(?:d?[xyz]\d?|alt|elev|el|h|hgt|ht|dep|vert|down|up)\b"
    r"|depth|height|altitude|elevation|vertical|höhe|tiefe|hauteur|profond|profund|altura"
)
_ANGLE = r"az|azi|azimuth|theta|phi|angle|bearing"
POLAR = re.compile(rf"\b(?:{_ANGLE}|rho|r|radius)(?![a-z])")


def _spelt(name: str) -> str:
    name = re.sub(r"[(\[](\"|''|′′)[)\]]", " in", plain(name[:80])).replace("°", " deg ")
    return re.sub(r"\W+", " ", re.sub(r"[(\[]['′][)\]]", " ft", name)).strip()


def axis_of(name: str) -> Axis | None:
    """What a name like ``"X (cm)"`` or ``"z_down"`` says, or None if it is no coordinate's."""
    if not (found := _NAME.fullmatch(_spelt(name))):
        parts = re.fullmatch(r"([^(\[]+)[(\[]([^(\[]+)[)\]]\s*", name[:80])
        bare = parts and axis_of(parts[1])  # brackets are the place for a unit, known or not
        return bare._replace(unit=parts[2], rank=3) if parts and bare and not bare.unit else None
    axis, way = _WORDS[found[1]], found[2] or found[4]
    if axis.degrees:
        axis = axis._replace(sign=-1 if way and way[0] in "sw" else 1)
    elif way:
        if way not in _WORDS:
            return None
        axis = _WORDS[way]._replace(rank=max(1, axis.rank))
    if re.match(r"-[a-z]", plain(name)):
        axis = axis._replace(sign=-axis.sign)
    if found[3] and not unit_of(found[3]):
        axis = axis._replace(rank=2)
    return axis._replace(unit=found[3] or "")


def axes_of(names: Mapping[int, str]) -> dict[int, Axis]:
    """The columns whose names are coordinates', seen beside each other."""
    axes = {column: axis for column, name in names.items() if (axis := axis_of(name))}
    short = {c: m for c, n in names.items() if c not in axes and (m := _SHORT.fullmatch(_spelt(n)))}
    letters = {"e", "n"} <= {match[1] for match in short.values()}
    mapped = letters or any(axis.degrees or axis.word == "north" for axis in axes.values())
    pointed = any(re.match("az", plain(name)) for name in names.values())
    for column, match in short.items() if mapped else ():
        if (letters or match[1] not in "en") and not (pointed and match[1].startswith("el")):
            axes[column] = _WORDS[_ON_A_MAP[match[1]]]._replace(rank=1, unit=match[2] or "")
    return dict(sorted(axes.items()))


def n_axes(names: Iterable[str]) -> int:
    return len({axis.place for axis in axes_of(dict(enumerate(names))).values()})


def mentioned(text: str) -> list[Axis]:
    """The axes whose words stand anywhere in `text`."""
    return [_WORDS[word] for word in words(text) if word in _WORDS and word != "long"]


def hinted(name: str) -> Axis | None:
    """The axis that a heading such as ``"Depth below the surface"`` has, if it has any."""
    axis, loose = axis_of(name), mentioned(name)
    if axis and (axis.rank < 3 or not loose):
        return axis
    if re.search("tiefe|profond|profund", plain(name)):
        return _WORDS["depth"]
    return max(loose, key=lambda axis: axis.word not in "xyz", default=None)


def maybe_axis(name: str) -> bool:
    return bool(_MAYBE.search(plain(name)))


def counts_up(values: np.ndarray) -> bool:
    """Whether `values` could number the sensors: distinct whole numbers with few gaps."""
    whole = bool(np.isfinite(values).all() and (values == np.round(values)).all())
    distinct = len(np.unique(values)) == len(values)
    return whole and distinct and values.min() >= 0 and np.ptp(values) < 1.5 * len(values)


def ask_for_columns(cause: str, example: Iterable[str] = ("id", "x", "y", "z")) -> ValueError:
    return ValueError(
        f"{cause} Name the columns in order, as in {option('columns', ','.join(example))}. "
        "Use x, y, z, depth, lat or lon, and any other name to skip a column."
    )


def likely_names(names: Mapping[int, str]) -> list[str]:
    """The likeliest reading of these headings, as an example for the option."""
    sure = axes_of(names)
    taken: dict[int, tuple[int, str]] = {}
    for column in sorted(names, key=lambda c: (c not in sure, c in sure and sure[c].rank)):
        name = names[column]
        axis = sure.get(column) or hinted(name) or (_WORDS["z"] if maybe_axis(name) else None)
        if axis and not re.search("water|sea|bottom", plain(name)):
            taken.setdefault(axis.place, (column, axis.word))
    known = dict(taken.values())
    if len(known) < 2 and len(names) > 1:
        return ["id"] * (len(names) > 3) + list("xyz"[: len(names)])
    return [known.get(column, "skip") for column in range(max(names) + 1)]


def guess_names(numbers: Mapping[int, np.ndarray]) -> dict[int, str]:
    """Name the numeric columns of a table without a header, where only one reading is likely."""
    places = list(numbers)

    def numbers_the_rows(place: int) -> bool:
        values = numbers[place]
        if place == places[0]:
            return len(values) > 1 and counts_up(values)
        from_start = np.ptp(values) == len(values) - 1 > 1 and values.min() < 2
        others_vary = any(np.ptp(numbers[other]) for other in places if other != place)
        return counts_up(values) and from_start and others_vary

    if len(places) == 4 and counts_up(numbers[places[0]]):
        return dict(zip(places[1:], "xyz", strict=True))
    index = next(filter(numbers_the_rows, places), None)
    named = dict(zip([place for place in places if place != index], "xyz", strict=False))
    example = [
        named.get(place, "id" if place == index else "skip")
        for place in range(max(places, default=0) + 1)
    ]
    if len(places) not in (2, 3):
        raise ask_for_columns(
            f"it has {len(places)} column(s) of numbers and no header that names x, y and z.",
            example[:12] if named else ["x"],
        )
    if index is not None:
        raise ask_for_columns(
            f"column {index + 1} could count the sensors or be a coordinate, and no header says.",
            example,
        )
    return named


def find_axes(names: Mapping[int, str], *, given: bool) -> dict[int, Axis]:
    """The columns to read, and their axes. The user has `given` the names, or the file has."""
    named = axes_of(names)
    axes: dict[int, Axis] = {}
    for place in range(3):
        rivals = {column: axis for column, axis in named.items() if axis.place == place}
        best = min((axis.rank for axis in rivals.values()), default=0)
        rivals = {c: axis for c, axis in rivals.items() if given or axis.rank == best}
        if len(rivals) > 1:
            twins = listing([names[column] for column in rivals])
            cause = f"the columns {twins} both name {'xyz'[place]}."
            raise ask_for_columns(cause, likely_names(names))
        axes |= rivals
    if not given and len(axes) < 2:
        check_cartesian([*names.values()])
    if not axes:
        cause = f"none of the headings {listing([*names.values()])} is x, y or z."
        raise ask_for_columns(cause, likely_names(names))
    if sum(axis.degrees for axis in axes.values()) == 1:
        raise ask_for_columns("expected both a latitude and a longitude.", ["id", "lat", "lon"])
    for column, name in names.items() if len(axes) < 3 and not given else ():
        if column not in named and maybe_axis(name):
            cause = f"the column {name!r} may or may not be a coordinate."
            raise ask_for_columns(cause, likely_names(names))
    return axes


def check_cartesian(names: list[str]) -> None:
    if not any(re.match(rf"(?:{_ANGLE})(?![a-z])", plain(name)) for name in names):
        return
    raise ValueError(
        f"its headings {listing(names)} name angles or radii, which are not read. Convert them to "
        "x, y and z, as radius * bb.direction(azimuth_deg, elevation_deg) does."
    )

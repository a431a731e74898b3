"""Units of length, and telling a statement of the positions' unit from a remark."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence

from ..model.checks import option

#: Metres in each unit, as a fraction, so that 113 mm gives the same float as 0.113 m.
UNITS = {
    "m": (1, 1),
    "cm": (1, 100),
    "mm": (1, 1000),
    "um": (1, 1_000_000),
    "km": (1000, 1),
    "in": (254, 10_000),
    "ft": (3048, 10_000),
    "yd": (9144, 10_000),
    "mil": (254, 10_000_000),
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
    **{"yard": "yd", "yards": "yd", "yds": "yd", "mils": "mil", "thou": "mil"},
}
UNIT = "|".join(sorted(_SPELLINGS, key=len, reverse=True))
DEGREES = r"(?:decimal )?deg(?:rees?)?|dd"
#: Words that are surely units, and are not converted.
FOREIGN = (
    rf"{DEGREES}|rad(?:ians?)?|(?:half )?(?:wavelengths?|lambdas?|λ)|wl|px|pixels?|dm|nm|nmi|miles?"
    r"|fathoms?|furlongs?|cubits?|(?:deci|nano|deca|hecto)met(?:re|er)s?"
)
#: Words that say no more than "the sensors' positions".
FILLER = (
    "(?:(?:pos(?:itions?)?|coord(?:inate)?s?|koordinate|loc(?:ation)?s?|axis|offset|cent(?:re|er)"
    "|mic(?:rophone)?s?|sensors?|el(?:em(?:ent)?)?s?|ant(?:enna)?s?|hydrophones?|array|mid"
    "|stations?|receivers?|geom(?:etry)?|layout|xyz) ?){0,5}"
)
SOURCE = r"(?:sources?|srcs?|targets?)"
#: Things other than the sensors that have lengths or positions too.
OTHER = (
    rf"(?:{SOURCE}|cables?|wires?|room|walls?|water|seabed|grid|focus|look|origin|cameras?"
    r"|orientations?|directions?|normals?|rotations?|gains?|diam(?:eter)?s?|errors?)"
)
_OF_OTHER = re.compile(
    rf"\b{OTHER} (?:(?:lengths?|dimensions?|sizes?|values|depths?|heights?|units?|are|is|in)\W+)+"
    rf"(?:{UNIT})\b"
)
_ABOUT_POSITIONS = rf"(?:of ?)?(?:length|distance|spatial|xy|measure\w*)? ?{FILLER}(?:name|str\w*)?"
_AXIS = r"(?:[xyz]|depths?|heights?|altitudes?|elevations?)"
_STATEMENT = re.compile(
    rf"\b(?:(?P<axes>{_AXIS}(?:(?:\W+|\W+and ){_AXIS}\b){{0,2}})|(?P<label>units?)"
    r"|positions?|coord(?:inate)?s|(?P<vague>dimensions|lengths|values))\b"
    r"(?=(?P<link>(?:[\s:=,;(\[\"']+(?:are|is|given|measured|in|of)\b(?=\W+\w)){0,3}[\s:=,;(\[\"']+)"
    r"(?P<word>(?:[\d.e^-]{1,9} ?)?[^\W\d]+)\b(?P<end>\s*(?:$|[^\w\s]))?)"
)
_MENTIONED = re.compile(rf"(?<![\d.])(?<!\d[ -])\b(?!in\b|m\b)({UNIT})\b|[(\[](in)[)\]]")


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("_", " ")


def squashed(name: str) -> str:
    """The letters and digits of `name`, in lower case."""
    return re.sub(r"\W", "", plain(name))


def words(name: str) -> list[str]:
    """The words of a name such as ``"micPos_mm"``, in lower case."""
    return re.findall(r"\w+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def unit_of(text: str) -> str | None:
    """The unit that `text` spells, such as ``"[mm]"`` or ``"Inches"``."""
    return _SPELLINGS.get(squashed(text))


def is_degrees(word: str) -> bool:
    return bool(re.fullmatch(f"{DEGREES}|°", plain(word).strip("()[] ")))


def unit_at_end(name: str) -> str:
    """The unit in a name like ``"depth_mm"`` or ``"pos (px)"``, known or not. Else ``""``."""
    found = re.search(rf" ({UNIT}|{FOREIGN})$", " ".join(words(name.replace("°", " deg"))))
    return found[1] if found else ""


def subject_of(label: str) -> str | None:
    """What a label like ``"x_unit"`` gives the unit of: ``""`` for the positions, None if not."""
    found = words(re.sub(r"(?i)(?<=[a-z])(units?)$", r" \1", label))
    rest = " ".join(word for word in found if word not in ("unit", "units", "uom", "einheit"))
    if rest == " ".join(found):
        return None
    return "" if re.fullmatch(_ABOUT_POSITIONS, rest) else rest


def unknown_unit(word: str) -> ValueError:
    advice = (
        "If they are longitudes and latitudes, name the columns lon and lat."
        if is_degrees(word)
        else "Convert the positions, or use the unit option if that is not their unit."
    )
    return ValueError(f"its unit is {word[:40]!r}; expected one of {', '.join(UNITS)}. {advice}")


def _statements(line: str) -> Iterator[tuple[str, set[str]]]:
    """Each unit that the line gives for the positions, and the axes that it is confined to."""
    for found in _STATEMENT.finditer(line):
        before = " ".join(words(re.split(r"[,;.:(|]", line[: found.start()])[-1]))
        alone = re.fullmatch(rf"(?:(?:all|the|note) ?){{0,2}}{FILLER}(?:length)?", before)
        word, link = found["word"], found["link"]
        other = re.search(rf"\b(?!grid|room|wall){OTHER}\b", before)
        if other or (found["vague"] and not alone):
            continue
        # A word that is no known unit counts only where nothing but a unit could stand.
        if found["label"]:
            fits = alone and re.search(r"[:=,;\t]|of|in", link) and word not in ("si", "metric")
        else:
            plural = re.fullmatch(r"(?!rows|columns|brackets|parentheses)\w+s", word)
            fits = plural and re.search(r"\bin\b", link) and not found["vague"]
        ends = found["end"] is not None or found["label"] == "units"  # not "Unit: spare rig"
        sure = fits and ends and not word[0].isdigit()
        scaled = re.fullmatch(rf"[\d.e^-]+ ?(?:{UNIT})", word) and not found["axes"]
        foreign = re.fullmatch(FOREIGN, word) and (alone or not found["label"])
        known = word in _SPELLINGS and (word != "in" or found["end"] is not None)
        if known or foreign or sure or (scaled and (found["label"] or "in" in link)):
            axes = {
                a if a in "xy" else "z" for a in re.findall(rf"\b{_AXIS}\b", found["axes"] or "")
            }
            yield word, axes


def unit_in_notes(notes: Sequence[str], axes: Collection[str], *, degrees: bool) -> str | None:
    """The unit that titles and comments state for these `axes`. A mere mention is an error."""
    lines = [_OF_OTHER.sub("", plain(line[:1000])) for note in notes for line in note.split("\n")]
    stated = [
        (word, only)
        for line in lines
        for word, only in _statements(line)
        if not (degrees and is_degrees(word)) and (not only or only & set(axes))
    ]
    for word, _ in stated:
        if word not in _SPELLINGS:
            raise unknown_unit(word)
    declared = {_SPELLINGS[word] for word, _ in stated}
    covered = set().union(*(only or set(axes) for _, only in stated))
    if len(declared) == 1 and (covered >= set(axes) or declared == {"m"}):
        return declared.pop()
    if any(only for _, only in stated):
        own = {axis: _SPELLINGS[w] for w, only in stated for axis in only}
        rest = next((_SPELLINGS[word] for word, only in stated if not only), "m")
        raise ValueError(
            "a title or comment gives a unit for some of the axes. Put each column's unit in its "
            f"heading, as in {', '.join(f'{axis}_{own.get(axis, rest)}' for axis in axes)}."
        )
    for line in lines:
        if re.search(r"\b(?:in|units?\W*|of) (?:half.)?(?:wavelengths|lambda|λ)", line):
            raise unknown_unit("wavelengths")
        if found := _MENTIONED.search(line):
            unit = _SPELLINGS[found[1] or found[2]]
            raise ValueError(
                f"{line.strip()[:60]!r} mentions {unit}, but the columns have no unit. If that is "
                f"theirs, give {option('unit', unit)}; if they are in metres, give 'm'."
            )
    return None

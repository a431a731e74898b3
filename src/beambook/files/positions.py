"""From a table to positions. Every geometry format is laid out as a table, and ends here.

There is one rule. What the file states of a column (its axis, its direction, its unit) is obeyed,
or else refused by name. What it leaves open is asked for.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..model.checks import listing, option
from ..model.result import warn
from . import cells, columns, units
from .columns import Axis

MAX_SENSORS = 20_000
_CHANNEL = re.compile(r"\b(?:ch|chan|channels?|kanal|input|track|adc|daq)(?:n|no|nr|num|id)?\b")
_INDEX = re.compile(r"(?:index|idx|id|mic|microphone|sensor|element|)(?:n|no|nr|number|id|)")
_SOURCE_ROW = re.compile(rf"(?:{units.SOURCE}|speaker)[\W_]*\d*", re.IGNORECASE)
_SOURCE_TITLE = re.compile(rf"\W*{units.SOURCE}[ _](?:pos|coord|loc)\D*", re.IGNORECASE)
_Z_IS_DOWN = re.compile(
    r"\bz(?:[ -]axis)?\W+(?:(?:is|points?|pointing|positive|increases|the|as)\W+){0,3}"
    r"(?:down|depth)|(?<!depth )(?<!depth is )positive\W+down"
    r"|\b((?-i:NED)|(?<=: )ned|north\W+east\W+down)\b",
    re.IGNORECASE,
)
_EQUATOR_M, _FLATTENING = 6_378_137.0, 1 / 298.257223563  # WGS 84


class Table(NamedTuple):
    """A row of cells for each sensor, and all that the file says about them."""

    rows: list[list[str]]
    names: Sequence[str]  # the headings, if there are any
    where: Callable[[int, int], str]  # a row and a column, as a message names them
    units: Sequence[tuple[str, str]] = ()  # a column's name or "" for all, and its unit as written
    notes: Sequence[str] = ()  # titles and comments
    n_bare: int = 0  # how many columns at the left have no heading
    decimal: str | None = None
    separator: str = " "
    keyed: bool = False  # the file has its columns by name, in no order

    def column(self, place: int) -> list[str]:
        return [row[place] if place < len(row) else "" for row in self.rows]

    @property
    def width(self) -> int:
        return max(map(len, self.rows))


def check_count(n_sensors: int) -> None:
    if n_sensors > MAX_SENSORS:
        raise ValueError(
            f"it has {n_sensors:,} positions; the limit is {MAX_SENSORS:,}. Is it a recording?"
        )


def numeric_columns(rows: Sequence[Sequence[str]]) -> dict[int, np.ndarray]:
    """The columns that are mostly numbers, roughly read: enough to tell an index from the rest."""
    found: dict[int, dict[int, float]] = {}
    for at, row in enumerate(rows):
        for place, cell in enumerate(row):
            if value := cells.number(cell, ".") or cells.number(cell, ","):
                found.setdefault(place, {})[at] = value[0] if np.isfinite(value[0]) else np.nan
    return {
        place: np.array([found[place].get(at, np.nan) for at in range(len(rows))])
        for place in sorted(found)
        if 2 * len(found[place]) >= len(rows)
    }


def _renamed(table: Table, given: Sequence[str], unit: str | None) -> dict[int, Axis]:
    """The axes that the user names. A plain x, y or z does not undo what the heading states."""
    names = dict(enumerate(table.names)) if table.n_bare else {}
    axes = columns.find_axes(names | dict(enumerate(given)), given=True)
    if max(axes) >= max(table.width, len(table.names)):
        raise ValueError(f"it has {table.width} columns, but the option names {len(given)}.")
    headings = {place: table.names[place] for place in axes if place < len(table.names)}
    neutral = [name for place, name in headings.items() if axes[place].word in "xyz"]
    columns.check_cartesian(neutral)
    known = columns.axes_of(dict(enumerate(table.names)))
    for place, heading in headings.items():
        axis, own = axes[place], columns.hinted(heading) or known.get(place)
        if own and axis.word in "xyz":
            if own.degrees and axis.place < 2:
                axis = own._replace(unit=axis.unit)
            elif own.place == axis.place and own.sign < 0:
                warn(
                    f"The column {heading!r} is read as -{axis.word}, as its heading says. Name "
                    f"it {own.word!r} to agree, or {('east', 'north', 'up')[own.place]!r} if it "
                    "runs the other way."
                )
                axis = own._replace(unit=axis.unit)
        exact = known.get(place)
        written = units.unit_at_end(heading) or (exact.unit if exact and exact.rank < 3 else "")
        odd = exact and exact.rank == 3 and not columns.mentioned(exact.unit)
        if exact and odd and not (written or axis.unit or unit):
            warn(f"{exact.unit!r} in the heading {heading!r} is no known unit, and is ignored.")
        axes[place] = axis._replace(unit=axis.unit or written)
    return axes


def _headed(table: Table, numbers: Mapping[int, np.ndarray], unit: str | None) -> dict[int, Axis]:
    """The axes that the file names, or that its columns can only be."""
    names = dict(enumerate(table.names))
    if table.n_bare:
        names |= columns.guess_names({p: v for p, v in numbers.items() if p < table.n_bare})
    axes = columns.find_axes(names, given=False)
    if len(axes) == 1 and not all(columns.counts_up(numbers[p]) for p in numbers if p not in axes):
        ((place, axis),) = axes.items()
        rest = [p for p in numbers if p != place and not columns.counts_up(numbers[p])]
        meant = {place: axis.word} | (dict(zip(rest, "xy", strict=True)) if len(rest) == 2 else {})
        example = [meant.get(other, "skip") for other in names]
        cause = f"only one of the headings {listing([*names.values()])} is x, y or z."
        raise columns.ask_for_columns(
            cause, example if axis.place == 2 else columns.likely_names(names)
        )
    for place, axis in axes.items():
        if axis.rank == 3 and not unit:
            cause = (
                f"{axis.unit!r} in the heading {names[place]!r} is no known unit. If it is a "
                "unit, convert the positions. If it is a remark:"
            )
            raise columns.ask_for_columns(cause, columns.likely_names(names))
    said = _Z_IS_DOWN.search("\n".join(table.notes).replace("_", " "))
    if said and any(axis.word == "z" for axis in axes.values()):
        frame = ("north", "east", "down") if said[1] else ("x", "y", "down")
        example = [frame[axes[p].place] if p in axes else "skip" for p in range(table.width)]
        raise columns.ask_for_columns(f"it says {said[0]!r}, but z is read as up.", example)
    return axes


def _check_labels(
    table: Table, axes: Mapping[int, Axis], numbers: Mapping[int, np.ndarray]
) -> None:
    """The other columns can show a row that is no sensor's, or rows out of channel order."""
    channels, indices = {}, {}
    for place in sorted(set(range(min(table.width, 200))) - set(axes)):
        name, labels = table.names[place] if place < len(table.names) else "", table.column(place)
        sources = [bool(_SOURCE_ROW.fullmatch(label)) for label in labels]
        if any(sources) and all(labels) and not all(sources):
            row = sources.index(True)
            raise ValueError(
                f"{table.where(row, place)} is {labels[row]!r}; expected only sensors. Take that "
                "row out."
            )
        if any(a.degrees for a in axes.values()) and {*labels} <= {*"NSEW"} and {*labels} & {*"SW"}:
            raise ValueError(
                f"{table.where(0, place)} holds a hemisphere; expected negative degrees for south "
                "and west."
            )
        is_channel = _CHANNEL.search(" ".join(units.words(name)))
        if is_channel or _INDEX.fullmatch(units.squashed(name)):
            ends = [re.fullmatch(r"(.*?)(\d{1,9})", label[-40:]) for label in labels]
            if place in numbers:
                index = numbers[place]
            elif name and all(ends) and len({end[1] for end in ends if end}) == 1:
                index = np.array([float(end[2]) for end in ends if end])
            else:
                continue
            if len(labels) > 2 and not labels[-1] and columns.counts_up(index[:-1]):
                raise ValueError(
                    f"{table.where(len(labels) - 1, place)} has no sensor number, unlike the rows "
                    "above. Give it one, or take the row out if it is a total."
                )
            if is_channel and len(np.unique(index)) == len(index) and (index % 1 == 0).all():
                channels[name] = index
            elif columns.counts_up(index):
                indices[name or str(place + 1)] = index
    for title, index in (channels or dict([*indices.items()][:1])).items():
        if (np.diff(index) < 0).any():
            warn(
                f"The numbers in column {title!r} are not in rising order. The sensors keep the "
                "order of the file: sort them if the numbers are the channels."
            )
            return


def _labelled_units(table: Table, axes: Mapping[int, Axis]) -> list[tuple[str, str]]:
    """The units that the file gives apart from the headings, with those in a column of units."""
    found = list(table.units)
    for place in set(range(min(table.width, 200))) - set(axes):
        name, held = table.names[place] if place < len(table.names) else "", {*table.column(place)}
        subject, held = units.subject_of(name), held - {""}
        known = [bool(units.unit_of(word)) for word in held]
        if subject is not None:
            is_word = len(held) == 1 and re.fullmatch(r"\D+", min(held))  # not a recorder's number
            found += [(subject, word) for word in held if any(known) or is_word]
        elif all(table.column(place)) and not re.search(units.OTHER, units.plain(name)):
            sure = all(known) or all(re.fullmatch(units.FOREIGN, word) for word in held)
            found += [("", word) for word in held if sure and (all(known) or not name)]
    return found


def _read_column(table: Table, place: int, decimal: str) -> tuple[np.ndarray, set[str]]:
    """The numbers in a column, and the units typed beside them."""
    values, typed = [], set()
    for row, cell in enumerate(table.column(place)):
        found = cells.number(cell, decimal)
        if found is None or not np.isfinite(found[0]):
            raise ValueError(
                f"{table.where(row, place)} is {repr(cell[:40]) if cell else 'empty'}; expected a "
                "finite number. Correct it, or take the row out if it is not a sensor's."
            )
        values.append(found[0])
        typed.add(found[1] or "")
    return np.array(values), typed


def _stated_units(
    table: Table, axes: Mapping[int, Axis], typed: Mapping[int, set[str]], unit: str | None
) -> dict[int, set[str]]:
    """For each column of lengths, the units that the file gives it. `unit` replaces odd ones."""
    labelled, stated = _labelled_units(table, axes), {}
    degrees = any(axis.degrees for axis in axes.values())
    headings = [units.squashed(name) for name in table.names]
    for place, axis in axes.items():
        written = {axis.unit, *typed[place]}
        heading = table.names[place] if place < len(headings) else ""
        written.add(units.unit_at_end(heading) if units.unit_of(axis.unit) else "")
        own: set[str] = set()
        common: set[str] = set()
        for subject, word in labelled:
            if not subject:
                applies = not axis.degrees and not (degrees and units.is_degrees(word))
            elif units.squashed(subject) in headings:
                applies = units.squashed(subject) == units.squashed(heading)
            else:
                applies = bool((other := columns.axis_of(subject)) and other.place == axis.place)
            (own if subject else common).update([word] if applies else [])
        written |= own or common
        for word in sorted(written - {"", "-"}):
            if axis.degrees and not units.is_degrees(word) and axis.rank < 3:
                raise ValueError(f"its {axis.word} is in {word!r}; expected decimal degrees.")
            if not (axis.degrees or unit or units.unit_of(word)):
                raise units.unknown_unit(word)
        if not axis.degrees:
            stated[place] = {known for word in written if (known := units.unit_of(word))}
    return stated


def _local(points: np.ndarray, *, flat: bool) -> np.ndarray:
    """Longitude, latitude and height as east, north and up, from height 0 at the first sensor."""
    if (np.abs(points[:, :2]).max(axis=0) > (360, 90)).any():
        raise ValueError(
            "it has a latitude beyond 90 or a longitude beyond 360; expected decimal degrees."
        )
    lon, lat = np.deg2rad(points[:, :2].T)
    squeeze = (1 - _FLATTENING) ** 2
    radius = _EQUATOR_M / np.sqrt(1 - (1 - squeeze) * np.sin(lat) ** 2)
    up = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    ground = radius[:, None] * up * (1, 1, squeeze)
    east = np.array([-np.sin(lon[0]), np.cos(lon[0]), 0.0])
    frame = np.column_stack([east, np.cross(up[0], east), up[0] * (not flat)])
    return (ground - ground[0] + points[:, 2:] * up) @ frame


def positions_in(
    table: Table, *, unit: str | None, given: Sequence[str] | None, decimal: str | None
) -> np.ndarray:
    """The (n_sensors, 3) positions in metres. `given` names the columns, in place of the file."""
    check_count(len(table.rows))
    if title := next(filter(_SOURCE_TITLE.fullmatch, table.notes), None):
        warn(f"The positions are read as the sensors', though the file says {title.strip()!r}.")
    numbers = numeric_columns(table.rows)
    if table.keyed and len(given or ()) != len(table.names):
        given = None
    axes = _renamed(table, given, unit) if given else _headed(table, numbers, unit)
    _check_labels(table, axes, numbers)
    written = (
        (table.where(row, place), cell)
        for place in axes
        for row, cell in enumerate(table.column(place))
    )
    decimal = table.decimal or decimal or cells.find_decimal(written, table.separator)
    read = {place: _read_column(table, place, decimal) for place in axes}
    stated = _stated_units(table, axes, {place: read[place][1] for place in axes}, unit)
    every, degrees = set().union(*stated.values()), len(stated) < len(axes)
    if unit and every - {unit}:
        raise ValueError(
            f"it gives its unit as {' and '.join(sorted(every))}, but the option says {unit}. "
            "Leave the option out."
        )
    if stated and not (every or unit):
        others = [name for place, name in enumerate(table.names) if place not in axes]
        lengths = ["xyz"[axes[place].place] for place in stated]
        remarks = [f"column {name}" for name in others if units.unit_at_end(name) in units.UNITS]
        unit = units.unit_in_notes([*table.notes, *remarks], lengths, degrees=degrees)
    points = np.zeros((len(table.rows), 3))
    for place, axis in axes.items():
        own = {"m"} if axis.degrees else stated[place] or every or {unit or "m"}
        if len(own) > 1:
            choice = " or ".join(sorted(own))
            raise ValueError(f"{'xyz'[axis.place]} could be in {choice}. Give it one unit.")
        numerator, denominator = units.UNITS[min(own)]
        with np.errstate(over="ignore"):
            points[:, axis.place] = axis.sign * read[place][0] * numerator / denominator
    if np.abs(points).max() > 1e100:
        raise ValueError("a coordinate is above 1e100 m; expected a sensor's position.")
    if degrees:
        return _local(points, flat=len(axes) < 3) + 0.0
    size, spread = np.abs(points[:, :2]).max(axis=0), np.ptp(points[:, :2], axis=0)
    on_globe = spread.min() > 0 and size.min() <= 90 and 10 < size.max() <= 180
    if on_globe and not (every or unit) and spread.max() < size.max() / 300:
        warn(
            "The positions are read as metres, but look like degrees. If they are, name their "
            f"columns lon and lat in the columns option; if not, give {option('unit', 'm')}."
        )
    return points + 0.0

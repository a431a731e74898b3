"""Positions from a text table: find the header and the rows among titles, notes and totals."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ..model.checks import listing, option
from ..model.result import warn
from . import cells, columns

_SHEET_ERROR = r"#(?:N/[AV]|NV|[A-Z/0]+[!?]|#{2,}[,;\t])"
_COMMENT = re.compile(rf'\s*"?(?!{_SHEET_ERROR})(?:[#%!]+|//|```\w*|sep=.)')
_END_COMMENT = re.compile(rf"(?<=\d)\s+(?!{_SHEET_ERROR})(?:#|%|//).*")
_RULE = re.compile(r"[\s,;|\"]*|[\s,;|:+]*[-=]{3}[-=\s,;|:+]*")
_SUMMARY = re.compile(r"(?:grand |sub)?(?:totals?|sum|summe|mean|average|gesamt)\b:?", re.I)
_NO_NAME = re.compile(r"(?:v|var|col|column|field|unnamed|spalte)?\d*")
_INDEX = re.compile(r"(?:index|idx|id|ch|chan|channel|mic|sensor|element|)(?:n|no|nr|number|id|)")
_NOT_CARTESIAN = re.compile(  # other coordinates, or x and y in a unit that we do not know
    r"\b(?:az|azimuth|theta|phi|rho|r|radius|angle|lat|latitude|lon|longitude)(?![a-z])"
    r"|\bx ?[_(\[/](\w+).*\by ?[_(\[/]\1\b",
    re.IGNORECASE,
)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
_LINES_SNIFFED = 300

_Numbers = dict[int, np.ndarray]
_Units = dict[int, set[str | None]]


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def n_numbers(self) -> int:
        return sum(map(cells.is_number, self.cells))


class _Table(NamedTuple):
    rows: list[_Row]
    header: _Row | None
    units_row: _Row | None
    separator: str
    above: str  # the last line of text before the rows


def _words(line: str) -> list[str]:
    """The names in a header cut at spaces, where ``X pos (mm)`` is one name."""
    names: list[str] = []
    for word in cells.split(line, " "):
        goes_on = names and (
            (word[:1] in "([/" and word)
            or (columns.axis_of(f"{names[-1]} {word}") and not columns.axis_of(word))
        )
        if goes_on:
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def _n_axes(names: list[str]) -> int:
    return len({found[0] for name in names if (found := columns.axis_of(name))})


def _find_header(lines: list[str], separator: str, width: int) -> _Row | None:
    """The line above the numbers that names the most axes. It may be written as a comment."""
    found = []
    for number, line in enumerate(lines[:_LINES_SNIFFED], 1):
        comment = _COMMENT.match(line)
        own = _Row(number, cells.split(line, separator))
        plenty = 2 * own.n_numbers > len(own.cells) >= min(2, width)
        if not comment and (plenty or (own.n_numbers > 1 and len(own.cells) == width)):
            break
        bare = re.sub(r"^[\w ]+:", "", line[comment.end() :]) if comment else line
        for text in dict.fromkeys([bare, line]):
            for cut in dict.fromkeys([separator, *cells.SEPARATORS]):
                names = _words(text) if cut == " " else cells.split(text, cut)
                fits, n_axes = len(names) == width, _n_axes(names)
                loose = n_axes > 1 and cut == separator and not comment and separator != " "
                short = n_axes > 1 and len(names) == width - 1 and not comment
                if n_axes and (fits or loose or short) and not any(map(cells.is_number, names)):
                    found.append(((n_axes, fits, cut == separator, number), _Row(number, names)))
    return max(found)[1] if found else None


def _without_titles(rows: list[_Row], separator: str, width: int, named: bool) -> list[_Row]:
    """The rows from the first that could be a sensor's, in a table with no header of ours."""

    def could_be_sensor(row: _Row) -> bool:
        count = row.n_numbers
        if separator == " " and count <= len(row.cells) / 2 and len(row.cells) != width:
            return False
        return count > 1 or (count == 1 and len(row.cells) in (1, width))

    start = next((i for i, row in enumerate(rows) if could_be_sensor(row)), len(rows))
    body = rows[start:]
    if len(body) > 1:
        first = [cell for cell in body[0].cells if cell]
        is_count = width > 1 and first == [str(len(body) - 1)]
        is_range = first in (["0", "1"], ["0", "1", "2"])  # the column names that pandas invents
        if is_count or (is_range and all("." in row.cells[-1] for row in body[1:])):
            return body[1:]
    for row in [] if named else rows[:start]:
        full = len(row.cells) == width and separator != " " and width > 1
        generic = all(_NO_NAME.fullmatch(columns.squashed(cell)) for cell in row.cells)
        if width == 2 and separator == "," and row.cells[1:] == [] and _n_axes(row.cells):
            raise ValueError(
                f"line {row.line} names one column, but the lines have two. If their commas are "
                f"decimal marks, give {option('decimal', ',')}."
            )
        if (full and not generic) or _n_axes(row.cells) > 1:
            raise columns.ask_for_columns(
                f"line {row.line} has the headings {listing(row.cells)}; expected x, y and z, "
                "one above each column."
            )
    return body


def _without_footer(rows: list[_Row]) -> list[_Row]:
    def is_footer(row: _Row) -> bool:
        is_remark = len(row.cells) == 1 and len(rows[0].cells) > 1 and " " in row.cells[0]
        has_numbers = any(map(cells.is_number, re.split(r"[\s;,]+", row.cells[0])))
        return (is_remark and not has_numbers) or any(map(_SUMMARY.fullmatch, row.cells))

    end = len(rows)
    while end and is_footer(rows[end - 1]):
        end -= 1
    return rows[:end]


def _column(rows: list[_Row], place: int, decimal: str) -> tuple[np.ndarray, set[str | None]]:
    """The numbers in a column, and the units typed beside them."""
    values, units = [], set()
    for row in rows:
        found = cells.number(row.at(place), decimal)
        if found is None or not np.isfinite(found[0]):
            held = repr(row.at(place)[:40]) if row.at(place) else "empty"
            raise ValueError(
                f"line {row.line}, column {place + 1} is {held}; expected a finite number. "
                "Correct it, or start the line with # if it is not a sensor's."
            )
        values.append(found[0])
        units.add(found[1])
    return np.array(values), units


def _numeric_columns(rows: list[_Row]) -> _Numbers:
    """The columns that are mostly numbers, roughly read: enough to tell an index from the rest."""
    found = {}
    for place in range(max(len(row.cells) for row in rows)):
        read = [cells.number(r.at(place), ".") or cells.number(r.at(place), ",") for r in rows]
        if 2 * sum(map(bool, read)) >= len(rows):
            found[place] = np.array([value[0] if value else np.nan for value in read])
    return found


def _turned(rows: list[_Row], sensors_in: str | None) -> bool:
    """Whether each line holds one coordinate of all sensors."""
    if sensors_in or len(rows) > 5:
        return sensors_in == "columns"
    labels = [row.cells[0] for row in rows if row.cells[0][:1].lower() in ("x", "y", "z")]
    count = rows[0].n_numbers
    if _n_axes(labels) > 1:
        if len(labels) == len(rows) or count > 4:
            return True
    elif len(rows) not in (2, 3) or not all(r.n_numbers == len(r.cells) == count for r in rows):
        return False
    elif count != 4 or columns.counts_up(_numeric_columns(rows)[0]):
        return count > 4
    raise ValueError(
        f"its {len(rows)} lines could be sensors or coordinates. Say where the sensors are with "
        f"{option('sensors_in', 'rows')}, or 'columns'."
    )


def _from_lines_of_coordinates(
    rows: list[_Row], given: list[str] | None, decimal: str | None, separator: str
) -> tuple[_Numbers, _Units]:
    labelled = not cells.is_number(rows[0].cells[0])
    if not (given or labelled or len(rows) <= 3):
        raise columns.ask_for_columns(f"it has {len(rows)} lines; expected one for each axis.")
    names = given or ([row.cells[0] for row in rows] if labelled else list("xyz"))
    axes = columns.find_axes(dict(enumerate(names[: len(rows)])), given=bool(given))
    decimal = decimal or cells.find_decimal(((r.line, c) for r in rows for c in r.cells), separator)
    values, stated = {}, {}
    for axis, (place, unit) in axes.items():
        span = range(labelled, max(len(row.cells) for row in rows))
        read = [_column([rows[place]], column, decimal) for column in span]
        values[axis] = np.concatenate([value for value, _ in read])
        stated[axis] = {unit}.union(*(units for _, units in read))
    return values, stated


def _check_rows(rows: list[_Row], width: int, *, exact: bool) -> None:
    for row in rows:
        if len(row.cells) > width or (exact and len(row.cells) < width):
            raise ValueError(
                f"line {row.line} has {len(row.cells)} cells; expected {width}. Look for a missing "
                "value, a stray separator or a decimal comma between commas."
            )


def _check_numbering(rows: list[_Row], numbers: _Numbers, indices: list[int]) -> None:
    """An index column can show a row that is no sensor's, or rows out of channel order."""
    for place in indices[:1]:
        index = numbers[place]
        if len(rows) > 2 and not rows[-1].at(place) and columns.counts_up(index[:-1]):
            raise ValueError(
                f"line {rows[-1].line} has no sensor number, unlike the lines above. Give it one, "
                "or start the line with # if it is a total."
            )
        if columns.counts_up(index) and (np.diff(index) < 0).any():
            warn(
                f"The sensor numbers in column {place + 1} are not in rising order. The sensors "
                "keep the order of the lines: sort them if the numbers are the channels."
            )


def _content(lines: list[str]) -> dict[int, str]:
    """The lines that are not comments, by number. A quoted cell may run over a few lines."""
    content, taken = {}, 0
    for number, line in enumerate(lines, 1):
        if number <= taken or _COMMENT.match(line) or _RULE.fullmatch(line):
            continue
        if line.count('"') % 2 and _OPEN_QUOTE.search(line):
            rest = lines[number : number + 10]
            end = next((i for i, later in enumerate(rest, 1) if later.count('"') % 2), 0)
            line, taken = " ".join([line, *rest[:end]]), number + end
        content[number] = _END_COMMENT.sub("", line)
    return content


def _headings(header: _Row, rows: list[_Row], numbers: _Numbers, separator: str) -> list[str]:
    """A name for each column. R and pandas leave the rows' own names without one."""
    headings = header.cells
    if all(len(row.cells) == len(headings) + 1 for row in rows):
        # Between commas, a decimal comma would look like an index column.
        is_index = 0 in numbers and separator != "," and columns.counts_up(numbers[0])
        headings = ["", *headings] if is_index or 0 not in numbers else headings
    _check_rows(rows, len(headings), exact=separator == " ")
    return headings


def _from_lines_of_sensors(
    table: _Table, given: list[str] | None, decimal: str | None
) -> tuple[_Numbers, _Units]:
    rows, header, units_row, separator, above = table
    numbers = _numeric_columns(rows)
    if not header:
        last = max(numbers, default=0) + 1  # free text may follow the numbers
        _check_rows([_Row(r.line, r.cells[:last]) for r in rows], last, exact=separator == " ")
        _check_rows([r for r in rows if cells.is_number(r.at(last))], last, exact=False)
    if given:
        names = dict(enumerate(given))
    elif header:
        names = dict(enumerate(_headings(header, rows, numbers, separator)))
    elif polar := _NOT_CARTESIAN.search(above):
        raise columns.ask_for_columns(f"its heading mentions {polar[0]!r}; expected x, y and z.")
    else:
        names = columns.guess_names(numbers)
    axes = columns.find_axes(names, given=bool(given))
    places = [place for place, _ in axes.values()]
    others = [place for place in numbers if place not in places]
    if len(axes) == 1 and not given and not all(columns.counts_up(numbers[p]) for p in others):
        raise columns.ask_for_columns(f"only one of {listing([*names.values()])} is x, y or z.")
    indices = [p for p in others if _INDEX.fullmatch(columns.squashed(names.get(p, "")))]
    _check_numbering(rows, numbers, indices)

    pairs = ((row.line, row.at(place)) for row in rows for place in places)
    decimal = decimal or cells.find_decimal(pairs, separator)
    unit_column = {
        columns.unit_of(row.at(place))
        for place in range(len(rows[0].cells))
        if all(columns.unit_of(row.at(place)) for row in rows)
        for row in rows
    }
    values, stated = {}, {}
    for axis, (place, named_unit) in axes.items():
        values[axis], typed = _column(rows, place, decimal)
        stated[axis] = {named_unit, *typed, *unit_column}
        if given and header:  # the option renames a column, but does not hide its unit
            stated[axis].add(columns.unit_at_end(header.at(place)))
        if units_row:
            stated[axis].add(columns.unit_of(units_row.at(place)))
    return values, stated


def _find_table(lines: list[str], decimal: str | None, *, named: bool) -> _Table:
    content = _content(lines)
    separator = cells.find_separator(list(content.values())[:_LINES_SNIFFED], decimal)
    rows = [_Row(number, cells.split(line, separator)) for number, line in content.items()]
    rows = [row for row in rows if row.cells]
    widths = Counter(len(row.cells) for row in rows[:_LINES_SNIFFED] if row.n_numbers)
    width = max(widths, key=lambda count: (widths[count], count), default=0)
    units_row = None
    if header := _find_header(lines, separator, width):
        rows = [row for row in rows if row.line > header.line]
        if rows and not rows[0].n_numbers and any(map(columns.unit_of, rows[0].cells)):
            units_row, *rows = rows
    else:
        rows = _without_titles(rows, separator, width, named)
    if not (rows := _without_footer(rows)):
        raise ValueError("found no rows of numbers outside comments; expected one for each sensor.")
    above = next((line for line in reversed(lines[: rows[0].line - 1]) if line.strip()), "")
    return _Table(rows, header, units_row, separator, above)


def read_table(
    text: str,
    *,
    unit: str | None,
    given: list[str] | None,
    decimal: str | None,
    sensors_in: str | None,
) -> np.ndarray:
    """The (n_sensors, 3) positions in a table. `given` names its columns, in place of a header."""
    lines = text.split("\n")
    table = _find_table(lines, decimal, named=bool(given))
    if not table.header and _turned(table.rows, sensors_in or ("rows" if given else None)):
        values, stated = _from_lines_of_coordinates(table.rows, given, decimal, table.separator)
    else:
        values, stated = _from_lines_of_sensors(table, given, decimal)
    used = {row.line for row in table.rows}
    notes = [line for number, line in enumerate(lines, 1) if number not in used]
    return columns.in_metres(values, stated, unit, notes)

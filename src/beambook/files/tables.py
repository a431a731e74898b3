"""A table in text: its header and its rows, among titles, notes and totals."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..model.checks import listing, option
from . import cells, columns, units
from .positions import Table, check_count, numeric_columns

_SHEET_ERROR = r"#(?:N/[AV]|NV|[A-Z/0]+[!?]|#{2,}[,;\t])"
_COMMENT = re.compile(rf'\s*"?(?!{_SHEET_ERROR})(?:[#%!]+|//|```\w*|sep=.)')
_END_COMMENT = re.compile(rf"(?<=\d)\s+(?!{_SHEET_ERROR})(?:#|%|//).*")
_RULE = re.compile(r"[\s,;|\"]*|[\s,;|:+]*[-=]{3}[-=\s,;|:+]*")
_SUMMARY = re.compile(r"(?:grand |sub)?(?:totals?|sum|summe|mean|average|gesamt)\b:?", re.I)
_NO_NAME = re.compile(r"(?:v|var|col|column|field|unnamed|spalte)?\d*")
_ODD_UNIT = re.compile(r"\bx ?[_(\[/](\w+).*\by ?[_(\[/]\1\b", re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
_LINES_SNIFFED = 300


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def n_numbers(self) -> int:
        return sum(map(cells.is_number, self.cells))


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


def _find_header(lines: list[str], separator: str, width: int) -> _Row | None:
    """The line above the numbers that names the most axes. It may be written as a comment."""
    found = []
    for number, line in enumerate(lines[:_LINES_SNIFFED], 1):
        comment = _COMMENT.match(line)
        own = _Row(number, cells.split(line, separator))
        plenty = 2 * own.n_numbers > len(own.cells) >= min(2, width)
        if not comment and (plenty or (own.n_numbers > 1 and len(own.cells) == width)):
            break
        line = line[:5000]
        bare = re.sub(r"^[\w ]+:", "", line[comment.end() :]) if comment else line
        for text in dict.fromkeys([bare, line]):
            for cut in dict.fromkeys([separator, *cells.SEPARATORS]):
                names = cells.split(text, cut)
                as_cut = len(names) == width and columns.n_axes(names) > 1
                if cut == " " and (not as_cut or any(name[:1] in "([/" for name in names)):
                    names = _words(text)
                axes = [*columns.axes_of(dict(enumerate(names))).values()]
                if cut != separator and len(axes) < len(names):  # more likely a title
                    axes = [] if any(axis.rank for axis in axes) else axes
                fits, n_axes = len(names) == width, len({axis.place for axis in axes})
                loose = n_axes > 1 and cut == separator and not comment and separator != " "
                short = n_axes > 1 and len(names) == width - 1 and not comment
                polar = fits and len({*columns.POLAR.findall(" ".join(names).lower())}) > 1
                named = polar or (n_axes and (fits or loose or short))
                if named and not any(map(cells.is_number, names)):
                    rank = (n_axes, fits, cut == separator, number, text == bare)
                    found.append((rank, _Row(number, names)))
    return max(found)[1] if found else None


def _without_titles(
    rows: list[_Row], separator: str, width: int, named: bool
) -> tuple[_Row | None, list[_Row]]:
    """In a table whose header names no axis: any header, and the rows from the first sensor's."""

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
            return None, body[1:]
    for row in reversed(rows[:start]):
        full = len(row.cells) == width and separator != " " and width > 1
        generic = all(_NO_NAME.fullmatch(units.squashed(cell)) for cell in row.cells)
        if (
            width == 2
            and separator == ","
            and row.cells[1:] == []
            and columns.n_axes(row.cells)
            and not named
        ):
            raise ValueError(
                f"line {row.line} names one column, but the lines have two. If their commas are "
                f"decimal marks, give {option('decimal', ',')}."
            )
        if full and not generic:
            return row, body
        if columns.n_axes(row.cells) > 1 and not named:
            raise columns.ask_for_columns(
                f"line {row.line} has the headings {listing(row.cells)}; expected x, y and z, "
                "one above each column."
            )
    return None, body


def _without_footer(rows: list[_Row]) -> list[_Row]:
    def is_footer(row: _Row) -> bool:
        is_remark = len(row.cells) == 1 and len(rows[0].cells) > 1 and " " in row.cells[0]
        has_numbers = any(map(cells.is_number, re.split(r"[\s;,]+", row.cells[0])))
        return (is_remark and not has_numbers) or any(map(_SUMMARY.fullmatch, row.cells))

    end = len(rows)
    while end and is_footer(rows[end - 1]):
        end -= 1
    return rows[:end]


def _turned(rows: list[_Row], sensors_in: str | None) -> bool:
    """Whether each line holds one coordinate of all sensors."""
    if sensors_in or len(rows) > 5:
        return sensors_in == "columns"
    labels = [row.cells[0] for row in rows if columns.axis_of(row.cells[0])]
    if not any(re.match("(?i)[xyz]|lat", label) for label in labels):
        labels = []  # sensors may be called north and east
    count = rows[0].n_numbers
    if columns.n_axes(labels) > 1:
        if len(labels) == len(rows) or count > 4:
            return True
    elif len(rows) not in (2, 3) or not all(r.n_numbers == len(r.cells) == count for r in rows):
        return False
    elif count != 4 or columns.counts_up(numeric_columns([r.cells for r in rows])[0]):
        return count > 4
    raise ValueError(
        f"its {len(rows)} lines could be sensors or coordinates. Say where the sensors are with "
        f"{option('sensors_in', 'rows')}, or 'columns'."
    )


def _check_rows(rows: list[_Row], width: int, *, exact: bool) -> None:
    for row in rows:
        if len(row.cells) > width or (exact and len(row.cells) < width):
            raise ValueError(
                f"line {row.line} has {len(row.cells)} cells; expected {width}. Look for a missing "
                "value, a stray separator or a decimal comma between commas."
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


def _headings(header: _Row, line: str, rows: list[_Row], separator: str, named: bool) -> list[str]:
    """A name for each column. R and pandas leave the rows' own names without one."""
    headings, first = header.cells, numeric_columns([row.cells[:1] for row in rows]).get(0)
    is_index = first is not None and columns.counts_up(first)
    # Between commas, a decimal comma would look like an index column.
    unnamed = first is None or (is_index and separator != ",")
    if unnamed and all(len(row.cells) == len(headings) + 1 for row in rows):
        headings = ["", *headings]
    if not named:
        _check_rows(rows, len(headings), exact=separator == " ")
        if (
            headings[0] in ("#", "%")
            and re.match(r"\s*[#%] +\w", line)
            and not (is_index or first is None)
        ):
            raise columns.ask_for_columns(
                f"line {header.line} has fewer headings than the rows have columns.",
                columns.likely_names(dict(enumerate(headings[1:]))),
            )
    return headings


def _check_bare(rows: list[_Row], above: str, separator: str, named: bool) -> None:
    """Without a header the rows must be alike, and the line above must be no header."""
    numbers = numeric_columns([row.cells for row in rows])
    last = max(numbers, default=0) + 1  # free text may follow the numbers
    _check_rows([_Row(r.line, r.cells[:last]) for r in rows], last, exact=separator == " ")
    _check_rows([r for r in rows if cells.is_number(r.at(last))], last, exact=False)
    if named:
        return
    axes = columns.mentioned(above)
    each_once = len({axis.place for axis in axes}) == len(axes) > 1
    each_once &= len(axes) >= len(numbers) or 2 * len(axes) > len(above.strip("#% ").split())
    usual = all((axis.place, axis.sign) == (at, 1) for at, axis in enumerate(axes))
    if any(axis.degrees for axis in axes) or (each_once and not usual):
        example = ["skip"] * min(numbers, default=0) + [axis.word for axis in axes]
        raise columns.ask_for_columns(f"{above[:60]!r} may or may not be its header.", example)
    if odd := columns.POLAR.search(above.lower()) or _ODD_UNIT.search(above[:200]):
        raise columns.ask_for_columns(
            f"its heading mentions {odd[0]!r}, and only x, y and z in a known unit are read. If "
            "the columns are these all the same:",
            ["skip"] * min(numbers, default=0)
            + ["id"] * (len(numbers) > 3)
            + [*"xyz"[: len(numbers)]],
        )


def _is_units(row: _Row, header: _Row) -> bool:
    """Whether the row below the header gives units, known or not."""
    below = {row.at(place) for place in columns.axes_of(dict(enumerate(header.cells)))}
    known = any(units.unit_of(cell) or units.is_degrees(cell) for cell in row.cells)
    alike = len(below) == 1 and re.fullmatch(
        r"(?i)(?!na|no|nu|tbd|inf)[(\[]?[^\W\d]+[)\]]?", min(below)
    )
    return not row.n_numbers and bool(known or alike)


def _turned_table(rows: list[_Row], named: bool) -> Table:
    labelled = not cells.is_number(rows[0].cells[0])
    if not (named or labelled or len(rows) <= 3):
        raise columns.ask_for_columns(f"it has {len(rows)} lines; expected one for each axis.")
    places = range(labelled, max(len(row.cells) for row in rows))
    check_count(len(places) * max(1, len(rows) // 100))
    if not places:
        raise ValueError("found no numbers; expected one for each sensor in each line.")
    return Table(
        [[row.at(place) for row in rows] for place in places],
        [row.cells[0] for row in rows] if labelled else list("xyz")[: len(rows)],
        lambda sensor, axis: f"line {rows[axis].line}, column {places[sensor] + 1}",
    )


def find_table(
    text: str,
    *,
    named: bool,
    decimal: str | None,
    sensors_in: str | None,
    separator: str | None = None,
    notes: Sequence[str] = (),
) -> Table:
    """The table in a text. If the user has `named` its columns, it needs no header."""
    if text.count("\n") > 21_000:
        check_count(sum(bool(re.search(r"\d", line)) for line in text.split("\n")))
    if re.search(r"(?i)(?<![a-z])lat", text[:20_000]):
        text = cells.decimal_degrees(text)
    lines = text.split("\n")
    content = _content(lines)
    separator = separator or cells.find_separator([*content.values()][:_LINES_SNIFFED], decimal)
    rows = [_Row(number, cells.split(line, separator)) for number, line in content.items()]
    rows = [row for row in rows if row.cells]
    widths = Counter(len(row.cells) for row in rows[:_LINES_SNIFFED] if row.n_numbers)
    width = max(widths, key=lambda count: (widths[count], count), default=0)
    below = None
    if header := _find_header(lines, separator, width):
        rows = [row for row in rows if row.line > header.line]
        if rows and _is_units(rows[0], header):
            below, *rows = rows
    elif sensors_in != "columns":
        header, rows = _without_titles(rows, separator, width, named)
    else:
        rows = _without_titles(rows, separator, width, named)[1]
    if not (rows := _without_footer(rows)):
        raise ValueError("found no rows of numbers outside comments; expected one for each sensor.")
    places = columns.axes_of(dict(enumerate(header.cells))) if header else {}
    for row in rows:
        if (
            not any(cells.is_number(row.at(p)) for p in places)
            and columns.n_axes(map(row.at, places)) > 1
        ):
            raise ValueError(
                f"line {row.line} starts a second table; expected one. Copy the sensors' table "
                "to a file or a sheet of its own."
            )

    def where(row: int, place: int) -> str:
        return f"line {rows[row].line}, column {place + 1}"

    table = Table([row.cells for row in rows], [], where)
    if header:
        names = _headings(header, lines[header.line - 1], rows, separator, named)
        stated = zip(names, below.cells if below else (), strict=False)
        if below and separator == " " and len(below.cells) < len(names):  # gaps leave no trace
            stated = zip(
                [names[p] for p in columns.axes_of(dict(enumerate(names)))],
                below.cells,
                strict=False,
            )
        table = table._replace(names=names, units=[pair for pair in stated if pair[0]])
    elif _turned(rows, sensors_in or ("rows" if named else None)):
        table = _turned_table(rows, named)
    else:
        above = next((line for line in reversed(lines[: rows[0].line - 1]) if line.strip()), "")
        _check_bare(rows, above, separator, named)
        table = table._replace(n_bare=table.width)
    used = {row.line for row in [*rows, header, below] if row}
    remarks = [line for number, line in enumerate(lines, 1) if number not in used and line.strip()]
    return table._replace(notes=[*remarks, *notes], separator=separator)

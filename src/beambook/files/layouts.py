"""Acoular's XML, ODAS configurations and XLSX sheets, each laid out as a table."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..model.checks import option
from ..model.result import warn
from . import columns, containers, units
from .cells import is_number
from .positions import Table
from .variables import of_something_else

MAX_SHEET_BYTES = 64 * 2**20
_MOST_CELLS = 4 * 10**6
_XML_ROOTS = {"kml": "KML", "gpx": "GPX", "fdsnstationxml": "StationXML", "html": "HTML"}


def xml_table(text: str) -> Table:
    """Acoular's format: one ``pos`` element for each microphone, with x, y and z attributes."""
    from xml.sax import ContentHandler, SAXParseException

    from defusedxml import DefusedXmlException, sax

    points: list[tuple[int, dict[str, str]]] = []
    stated: list[tuple[str, str]] = []
    roots: list[str] = []
    above: list[tuple[str, dict[str, str]]] = []

    class Collector(ContentHandler):
        def startElement(self, name: str, attrs: Mapping[str, str]) -> None:  # type: ignore[override]
            own = {key.lower(): value.strip() for key, value in attrs.items()}
            tag = name.rpartition(":")[2]
            roots.extend([] if above else [tag])
            if tag.lower() == "pos" and not of_something_else(" ".join(t for t, _ in above[-3:])):
                points.append((self._locator.getLineNumber(), own))  # type: ignore[attr-defined]
                for key, word in (item for _, about in above[-9:] for item in about.items()):
                    if (subject := units.subject_of(key)) is not None:
                        stated.append((subject, word))
            above.append((tag, own))

        def endElement(self, name: str) -> None:
            above.pop()

        def characters(self, content: str) -> None:
            if content.strip() and (subject := units.subject_of(above[-1][0])) is not None:
                stated.append((subject, content.strip()))

    try:  # the text is decoded already, whatever its declaration says
        sax.parseString(re.sub(r"<\?xml\s[^>\n]*>", "", text, count=1).encode(), Collector())
    except SAXParseException as error:
        line = error.getLineNumber()
        raise ValueError(f"line {line} is not well-formed XML ({error.getMessage()}).") from None
    except DefusedXmlException:
        raise ValueError("it declares XML entities, which are not expanded. Remove them.") from None
    except LookupError as error:
        raise ValueError(f"it is not readable XML ({error}).") from None
    names = list(dict.fromkeys(key for _, found in points for key in found))[:100]
    if columns.n_axes(names) < 2:
        kind = _XML_ROOTS.get(roots[0].lower(), f"<{roots[0]}>")
        raise ValueError(
            f"this {kind} file is not a geometry that is read; expected the sensors as <pos> "
            "elements with x, y and z."
        )
    return Table(
        [[found.get(name, "") for name in names] for _, found in points],
        names,
        lambda row, place: f"line {points[row][0]}: {names[place]}",
        list(dict.fromkeys(stated)),
        [piece.partition("-->")[0] for piece in text.split("<!--")[1:]],
        keyed=True,
    )


def odas_table(text: str) -> Table | None:
    """The ``mics`` of an ODAS configuration, in channel order. None if the text is not one."""
    code = re.sub(r"(?s)/\*.*?(?:\*/|$)|(?:#|//)[^\n]*", lambda c: "\n" * c[0].count("\n"), text)
    if not (start := re.search(r"(?i)\bmics\s*[=:]\s*\(\s*\{", code)):
        return None
    if not (end := re.compile(r"\}[\s,]*\)").search(code, start.end())):
        raise ValueError("its ODAS list of mics is not closed. Is the file cut off?")
    rows, lines, line = [], [], code.count("\n", 0, start.end()) + 1
    for mic in code[start.end() : end.start()].split("{"):
        found = re.search(r"(?i)\bmu\s*[=:]\s*[(\[]([^()\[\]]*)[)\]]", mic)
        lines.append(line + mic.count("\n", 0, found.start() if found else 0))
        rows.append([cell.strip() for cell in found[1].split(",")] if found else [])
        line += mic.count("\n")
        if len(rows[-1]) != 3:
            raise ValueError(f"line {lines[-1]}: expected a microphone's mu = (x, y, z).")
    if mapping := re.search(r"(?i)\bmap\s*[=:]\s*[(\[]([^()\[\]]*)[)\]]", code):
        channels = [int(number) - 1 for number in re.findall(r"\d{1,4}", mapping[1])]
        if not len(set(channels)) == len(channels) == len(rows):
            raise ValueError(
                f"its map has {len(set(channels))} channels for {len(rows)} microphones; "
                "expected one for each."
            )
        order = sorted(range(len(rows)), key=channels.__getitem__)
        rows, lines = [rows[at] for at in order], [lines[at] for at in order]
        total = re.search(r"(?i)\bnChannels\s*[=:]\s*(\d{1,4})", code)
        count = int(total[1]) if total else max(channels) + 1
        if spare := sorted(set(range(count)) - set(channels)):
            warn(
                f"The ODAS map uses {len(rows)} of {count} channels. Read a recording of all "
                f"{count} with {option('drop', spare)}."
            )
    return Table(
        rows,
        list("xyz"),
        lambda row, place: f"line {lines[row]}: {'xyz'[place]}",
        [("", "m")],
        decimal=".",
    )


def _cell(cell: Any) -> str:
    text = " ".join(str("" if cell.value is None else cell.value).replace('"', "″").split())
    if cell.data_type == "n" and text:  # a format such as 0.0 "mm" shows a unit
        literals = re.findall(r'"([^"]*)"|\\(.)', (cell.number_format or "").split(";")[0])
        shown = "".join(map("".join, literals))
        text += f" {shown.strip()}" if re.search(r"[^\W\d]", shown) else ""
    return text


def _sheets(file: Path) -> Iterator[tuple[str, list[list[str]]]]:
    import openpyxl

    with zipfile.ZipFile(file) as archive:
        containers.check_size(sum(m.file_size for m in archive.infolist()), MAX_SHEET_BYTES)
    count = 0
    with containers.damage("XLSX"), file.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            rows = []
            for row in sheet.iter_rows():
                if (count := count + 1 + len(row)) > _MOST_CELLS:
                    raise ValueError(f"it has over {_MOST_CELLS:,} cells")
                rows.append([_cell(cell) for cell in row])
            yield sheet.title, rows


def read_sheet(file: Path, variable: str | None) -> tuple[str, list[str]]:
    """The sheet of positions as lines of cells between tabs, and the text of sheets of notes."""
    sheets = dict(_sheets(file))
    filled = [t for t, rows in sheets.items() if sum(any(map(is_number, r)) for r in rows) > 1]
    notes = [" ".join(row) for title in sheets if title not in filled for row in sheets[title]]
    if variable is None:
        headed = [t for t in filled if any(columns.n_axes(row) > 1 for row in sheets[t][:300])]
        own = [title for title in filled if not of_something_else(title)]
        if not (found := [title for title in own if title in headed] or own):
            advice = (
                f" If they are, give {option('variable', filled[0], 'geometry-variable')}."
                if filled
                else ""
            )
            raise ValueError(f"none of its sheets {[*sheets]} has the sensors' positions.{advice}")
        variable = containers.choose(found, {}, "sheet of positions", "geometry-variable")
    elif variable not in sheets:
        raise ValueError(f"it has no sheet {variable!r}; it has {[*sheets]}.")
    return "\n".join(map("\t".join, sheets[variable])), [variable, *notes]

"""Sensor positions from the files that people have."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..model import Array, checks
from ..model.result import warn
from . import cells, containers, formats
from .columns import (
    UNIT,
    UNITS,
    axis_of,
    find_axes,
    guess_names,
    in_metres,
    squashed,
    unit_at_end,
    unit_of,
)
from .tables import read_table

MAX_SENSORS = 20_000
MAX_TEXT_BYTES = 16 * 2**20
_MATRIX_NAME = re.compile(
    r"\w*?(?:pos(?:itions?)?|xyz?|coord(?:inate)?s?|geom(?:etry)?|loc(?:ation)?s?|layout"
    rf"|mic(?:rophone)?s|sensors|elements)({UNIT})?"
)


def _check_count(n_sensors: int) -> None:
    if n_sensors > MAX_SENSORS:
        raise ValueError(
            f"it has {n_sensors:,} positions; the limit is {MAX_SENSORS:,}. Is it a recording?"
        )


def _from_xml(text: str, unit: str | None, decimal: str | None) -> np.ndarray:
    """Acoular's format: one ``pos`` element for each microphone, with x, y and z attributes."""
    from xml.sax import ContentHandler, SAXParseException

    from defusedxml import DefusedXmlException, sax

    elements: list[tuple[int, str, dict[str, str]]] = []

    class Collector(ContentHandler):
        def startElement(self, name: str, attrs: Mapping[str, str]) -> None:  # type: ignore[override]
            plain = {key.lower(): value.strip() for key, value in attrs.items()}
            line = self._locator.getLineNumber()  # type: ignore[attr-defined]
            elements.append((line, name.rpartition(":")[2], plain))

    try:  # the text is decoded already, whatever its declaration says
        sax.parseString(re.sub(r"<\?xml\s[^>\n]*>", "", text, count=1).encode(), Collector())
    except SAXParseException as error:
        line = error.getLineNumber()
        raise ValueError(f"line {line} is not well-formed XML ({error.getMessage()}).") from None
    except DefusedXmlException:
        raise ValueError("it declares XML entities, which are not expanded. Remove them.") from None
    _, root, about = elements[0]
    points = [(line, found) for line, tag, found in elements if tag.lower() == "pos"]
    names = [name for name in "xyz" if any(name in found for _, found in points)]
    if len(names) < 2:
        raise ValueError(
            f"this <{root}> file is not a geometry; expected <pos> elements with x, y and z."
        )
    _check_count(len(points))
    written = [(line, found.get(name, "")) for line, found in points for name in names]
    decimal = decimal or cells.find_decimal(written, " ")
    declared = about.get("unit") or about.get("units")
    if declared and not unit_of(declared):
        raise ValueError(f"its unit is {declared!r}; expected one of {', '.join(UNITS)}.")
    values, stated = {}, {}
    for name in names:
        read = []
        for line, found in points:
            value = cells.number(found.get(name, ""), decimal)
            if value is None or not np.isfinite(value[0]):
                held = repr(found[name]) if name in found else "missing"
                raise ValueError(f"line {line}: {name} is {held}; expected a finite number.")
            read.append(value)
        values["xyz".index(name)] = np.array([value for value, _ in read])
        stated["xyz".index(name)] = {unit_of(declared or ""), *(typed for _, typed in read)}
    return in_metres(values, stated, unit, re.findall(r"(?s)<!--(.*?)-->", text))


def _sensors_in_rows(matrix: np.ndarray, sensors_in: str | None) -> np.ndarray:
    if matrix.ndim == 1:
        return matrix[:, None]
    if sensors_in is None:
        n_rows, n_columns = matrix.shape
        if n_rows in (2, 3) and n_columns in (2, 3) and not np.array_equal(matrix, matrix.T):
            raise ValueError(
                f"a matrix of shape {matrix.shape} could have its sensors in rows or in columns. "
                f"Say which with {checks.option('sensors_in', 'rows')}."
            )
        sensors_in = "columns" if n_rows < n_columns and n_rows <= 4 and n_columns > 3 else "rows"
    return matrix.T if sensors_in == "columns" else matrix


def _from_variables(
    variables: Mapping[str, np.ndarray],
    variable: str | None,
    unit: str | None,
    given: list[str] | None,
    sensors_in: str | None,
) -> np.ndarray:
    """Positions from one matrix, or from vectors named after the axes within one struct."""
    names = containers.within(variables, variable)
    structs: dict[str, list[str]] = {}
    for name in names:
        parent, _, field = name.rpartition(".")
        if axis_of(field) and np.squeeze(variables[name]).ndim == 1:
            structs.setdefault(parent, []).append(name)
    vectors = {parent or group[0]: group for parent, group in structs.items() if len(group) > 1}
    if variable is not None and not vectors and names == [variable]:
        parent = variable.rpartition(".")[0]
        if not parent and axis_of(variable):  # loose vectors are chosen by the name of any one
            vectors = {variable: [n for n in variables if "." not in n and axis_of(n)]}
    matrices = [n for n in names if variables[n].ndim == 2 and min(variables[n].shape) <= 4]
    if len(names) == 1 and variables[names[0]].ndim in (1, 2) and not vectors:
        matrices = names
    likely = [n for n in matrices if _MATRIX_NAME.fullmatch(squashed(n.rpartition(".")[2]))]
    matrices = [n for n in matrices if len(variables[n]) <= MAX_SENSORS] or matrices
    what = "positions (a matrix with x, y and z columns, or vectors with these names)"
    chosen = containers.choose(
        [*vectors, *likely] or matrices, variables, what, "geometry-variable"
    )

    labels = [v.item() for n, v in variables.items() if v.size == 1 and re.search(r"\bunits?$", n)]
    declared = {unit_of(str(label)) for label in labels}
    if chosen in vectors:
        data = [np.squeeze(variables[name]) for name in vectors[chosen]]
        if len({len(column) for column in data}) > 1:
            raise ValueError(f"{checks.listing(vectors[chosen])} have unequal lengths.")
        matrix = np.column_stack(data)
        given = [name.rpartition(".")[2] for name in vectors[chosen]]
    else:
        matrix = _sensors_in_rows(variables[chosen], sensors_in)
        declared.add(unit_at_end(chosen))
    _check_count(len(matrix))
    table = dict(enumerate(checks.finite_array(chosen or "the array", matrix, float).T))
    axes = find_axes(dict(enumerate(given)) if given else guess_names(table), given=True)
    if any(place not in table for place, _ in axes.values()):
        raise ValueError(f"it has {len(table)} columns, but the option names {len(given or ())}.")
    values = {axis: table[place] for axis, (place, _) in axes.items()}
    return in_metres(values, {axis: {own, *declared} for axis, (_, own) in axes.items()}, unit)


def read_array(
    path: containers.PathLike,
    *,
    unit: str | None = None,
    columns: str | Sequence[str] | None = None,
    decimal: str | None = None,
    sensors_in: str | None = None,
    variable: str | None = None,
) -> Array:
    """Read sensor positions from CSV, TSV, plain text, Acoular XML, NPY, NPZ or MAT.

    The format is told from the content. Sensors keep the file's order, a missing coordinate is
    zero, and a file that states no unit is in metres. The options are needed only where a file
    is ambiguous, and the error then names the one to give. :doc:`/book/formats` has the details.

    Parameters
    ----------
    path : str or Path
    unit : {"m", "cm", "mm", "um", "km", "in", "ft"}, optional
        For a file that does not state its unit.
    columns : str or list of str, optional
        The columns' names in order, such as ``"id,x,y"``, in place of the file's header. Names
        other than x, y and z mark columns to skip.
    decimal : {".", ","}, optional
        The decimal mark.
    sensors_in : {"rows", "columns"}, optional
        Whether a sensor is a row or a column of a matrix.
    variable : str, optional
        The matrix or the struct to read from an NPZ or MAT file, such as ``"scan.array"``.

    Raises
    ------
    ValueError
        If the file is missing, damaged, ambiguous or not a geometry, or has over 20,000 sensors.
        A bad cell is reported with its line.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "pair.csv")
    ...     _ = file.write_text("Mic;X (cm);Y (cm)\\nleft;-2,5;0\\nright;2,5;1\\n")
    ...     bb.read_array(file).positions
    array([[-0.025,  0.   ,  0.   ],
           [ 0.025,  0.01 ,  0.   ]])
    """
    if unit is not None:
        unit = checks.choice("unit", unit_of(str(unit)) or unit, UNITS)
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    if sensors_in is not None:
        checks.choice("sensors_in", sensors_in, ("rows", "columns"))
    if isinstance(columns, str):
        columns = list(columns) if set(columns) <= set("xyz") else re.split(r", *| +", columns)
    given = None if columns is None else [str(name) for name in columns]
    if given is not None and not any(map(axis_of, given)):
        raise ValueError(f"columns is {given}; expected names in order, such as 'id,x,y,z'.")

    with containers.reading(path) as file:
        kind = formats.kind_of(file)
        if kind in ("wav", "flac", "mseed", "sac"):
            raise ValueError("it is a recording, not a geometry.")
        if kind == "xlsx":
            raise ValueError("it is a workbook. Save a sheet as CSV.")
        if kind != "text":
            found = containers.read_variables(file, kind)
            containers.check_size(sum(8 * v.size for v in found.values()), containers.MAX_BYTES)
            variables = {name: np.asarray(value) for name, value in found.items()}
            positions = _from_variables(variables, variable, unit, given, sensors_in)
        else:
            containers.check_size(file.stat().st_size, MAX_TEXT_BYTES)
            text = cells.decode(file.read_bytes())
            if text.lstrip().startswith("<"):
                positions = _from_xml(text, unit, decimal)
            else:
                if text.count("\n") > MAX_SENSORS + 1000:
                    _check_count(len(re.findall(r"^.*\d", text, re.MULTILINE)))
                positions = read_table(
                    text, unit=unit, given=given, decimal=decimal, sensors_in=sensors_in
                )
        _check_count(len(positions))
        array = Array(positions)
    _, firsts = np.unique(positions, axis=0, return_index=True)
    if repeats := np.setdiff1d(np.arange(len(array)), firsts).tolist():
        warn(f"{file}: sensor(s) {checks.listing(repeats)} (from 0) repeat an earlier position.")
    return array

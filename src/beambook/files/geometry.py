"""Sensor positions from the files that people have."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..model import Array, checks
from ..model.result import warn
from . import cells, containers, formats, layouts
from .columns import n_axes
from .documents import read_document
from .positions import Table, positions_in
from .tables import find_table
from .units import UNITS, unit_of
from .variables import table_in

MAX_TEXT_BYTES = 16 * 2**20


def _table(
    file: Path, *, named: bool, decimal: str | None, sensors_in: str | None, variable: str | None
) -> Table:
    kind = formats.kind_of(file)
    if kind in ("wav", "flac", "mseed", "sac"):
        raise ValueError(f"it is a recording ({formats.NAMES[kind]}), not a geometry.")
    if kind == "xlsx":
        text, notes = layouts.read_sheet(file, variable)
        text, separator = cells.decode(text.encode()), "\t"
    elif kind != "text":
        return table_in(containers.read_variables(file, kind), variable, sensors_in)
    else:
        containers.check_size(file.stat().st_size, MAX_TEXT_BYTES)
        text, notes, separator = cells.decode(file.read_bytes()), [], None
        if text.lstrip().startswith("<"):
            return layouts.xml_table(text)
        if table := layouts.odas_table(text):
            return table
        if document := read_document(text, file.suffix.lower()):
            return table_in(document[0], variable, sensors_in, document[1])
    return find_table(
        text, named=named, decimal=decimal, sensors_in=sensors_in, separator=separator, notes=notes
    )


def read_array(
    path: containers.PathLike,
    *,
    unit: str | None = None,
    columns: str | Sequence[str] | None = None,
    decimal: str | None = None,
    sensors_in: str | None = None,
    variable: str | None = None,
) -> Array:
    """Read sensor positions from a table, JSON, YAML, XML, ODAS, HDF5, NumPy or MAT file.

    The format is told from the content; a table may be CSV, plain text or XLSX. Sensors keep the
    file's order, a missing coordinate is zero, and a file that states no unit is in metres. A
    depth is -z, and latitude and longitude become east and north of the first sensor. The options
    are needed only where a file is ambiguous, and the error then names the one to give.
    :doc:`/book/formats` has the details.

    Parameters
    ----------
    path : str or Path
    unit : {"m", "cm", "mm", "um", "km", "in", "ft", "yd", "mil"}, optional
        For a file that does not state its unit.
    columns : str or list of str, optional
        The columns' names in order, such as ``"id,x,y"``, in place of the file's header. Names
        that are no coordinate's, as x, depth and lat are, mark columns to skip.
    decimal : {".", ","}, optional
        The decimal mark.
    sensors_in : {"rows", "columns"}, optional
        Whether a sensor is a row or a column of a matrix.
    variable : str, optional
        The matrix or the struct to read from a file of several, such as ``"scan.array"``, or
        the sheet of a workbook.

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
    if given is not None and not n_axes(given):
        raise ValueError(f"columns is {given}; expected names in order, such as 'id,x,y,z'.")

    with containers.reading(path) as file:
        table = _table(
            file, named=bool(given), decimal=decimal, sensors_in=sensors_in, variable=variable
        )
        positions = positions_in(table, unit=unit, given=given, decimal=decimal)
        array = Array(positions)
    _, firsts = np.unique(positions, axis=0, return_index=True)
    if repeats := np.setdiff1d(np.arange(len(array)), firsts).tolist():
        warn(f"{file}: sensor(s) {checks.listing(repeats)} (from 0) repeat an earlier position.")
    return array

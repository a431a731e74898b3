"""Which of a file's variables hold the sensors' positions, laid out as a table."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..model import checks
from ..model.recording import Matrix
from . import cells, columns, containers, units
from .positions import MAX_SENSORS, Table, check_count

#: Names of matrices that say what their columns are.
_FRAMES = {
    "enu": ["east", "north", "up"],
    "ned": ["north", "east", "down"],
    **{name: ["lat", "lon", "alt"] for name in ("lla", "llh", "latlon", "latlng", "latlonalt")},
    **{name: ["lon", "lat", "alt"] for name in ("lonlat", "lnglat", "lonlatalt")},
}
_POSITIONS = re.compile(
    r"(?:\w*?(?:pos(?:itions?)?|xyz?|coord(?:inate)?s?|geom(?:etry)?|loc(?:ation)?s?|layout"
    rf"|mic(?:rophone)?s|sensors|elements)|(?=.){units.FILLER}(?:{'|'.join(_FRAMES)})?)"
    rf"({units.UNIT}|{units.FOREIGN})?"
)
_OTHER = re.compile(rf"\b{units.OTHER}(?:pos\w*|loc\w*|\d+)?\b")
_SENDER = re.compile(r"\b(?:(?:loud)?speakers?|spk|emitters?|transmitters?|talkers?|listener)")
_NOTE = re.compile(r"comment|desc|note|info|readme|title|frame|convention|axes|axis|system")
_NOT_LENGTH = re.compile(r"[mu]?(?:pa|v|volts?)|pascals?|db\w*|counts?|[kmg]?hz|s|si")
_Variables = Mapping[str, Matrix]


class Rows(np.ndarray):
    """A matrix that is known to have a sensor in each row."""


def _parent(name: str) -> str:
    return name.rpartition(".")[0]


def _field(name: str) -> str:
    return name.rpartition(".")[2]


def _spelt(name: str) -> str:
    return " ".join(units.words(name))


def _is_vector(value: Matrix) -> bool:
    return 1 < value.size == max(value.shape) <= 10 * MAX_SENSORS


def of_something_else(name: str) -> bool:
    """Whether a name such as ``"source_pos"`` says that it is not about the sensors."""
    *before, after = _OTHER.split(_spelt(name))  # but "room.mics" are sensors
    return bool(before) and not re.search("mic|sensor|array|receiver|hydrophone", after)


def _vector_groups(variables: _Variables, names: Sequence[str]) -> dict[str, list[str]]:
    """The vectors of each struct that has some named after axes, under the struct's name."""
    structs: dict[str, list[str]] = {}
    for name in names:
        if _is_vector(variables[name]):
            structs.setdefault(_parent(name), []).append(name)
    groups = {}
    for parent, group in structs.items():
        axes = columns.axes_of(dict(enumerate(map(_field, group))))
        best = min((axis.rank for axis in axes.values()), default=0)
        first = [group[at] for at, axis in axes.items() if axis.rank == best]
        alone = all(variables[name].ndim < 2 or name in group for name in names)
        if len(axes) > 1 or (axes and alone and min(axis.sign for axis in axes.values()) < 0):
            if len({variables[name].size for name in first}) > 1:
                raise ValueError(f"{checks.listing(first)} have unequal lengths.")
            size = variables[first[0]].size
            groups[parent or first[0]] = [name for name in group if variables[name].size == size]
    return groups


def _choose(variables: _Variables, variable: str | None) -> tuple[str, list[str]]:
    """The name of the positions, and their vectors if they are not one matrix."""
    names = containers.within(variables, variable, text=True)
    if len(names) == 1 and variable is not None and columns.axis_of(variable):
        loose = [name for name in variables if "." not in name]  # chosen by any one of them
        if groups := _vector_groups(variables, loose):
            return next(iter(groups.items()))
    groups = _vector_groups(variables, names)
    numeric = [
        name
        for name in names
        if (value := variables[name]).dtype.kind != "U"
        or (value.ndim == 2 and any(map(cells.is_number, np.ravel(value)[:12])))
    ]
    matrices = [n for n in numeric if variables[n].ndim == 2 and min(variables[n].shape) <= 4]
    if not matrices and not groups:
        stacks = [n for n in numeric if variables[n].ndim == 3 and 3 in variables[n].shape[::2]]
        matrices = stacks or [
            n for n in numeric if len(numeric) == 1 and variables[n].ndim in (1, 2)
        ]
    likely = [n for n in matrices if _POSITIONS.fullmatch(units.squashed(_field(n))[:80])]
    matrices = [n for n in matrices if len(variables[n]) <= MAX_SENSORS] or matrices
    found = [*groups, *likely] or matrices
    if variable is None:
        own = [n for n in found if not of_something_else(n) and not _SENDER.search(_spelt(n))]
        if not own and len(found) == 1 and re.search(units.SOURCE, _spelt(found[0])):
            example = next((name for name in matrices if name not in found), None)
            advice = "Choose the sensors' with" if example else "If they are the sensors', give"
            raise ValueError(
                f"{found[0]!r} are the positions of sources, to judge by the name. {advice} "
                f"{checks.option('variable', example or found[0], 'geometry-variable')}."
            )
        found = own or [*(n for n in matrices if n not in found), *found]
    what = "positions (a matrix with x, y and z columns, or vectors with these names)"
    chosen = containers.choose(found, variables, what, "geometry-variable")
    return chosen, groups.get(chosen, [])


def _sensors_in_rows(matrix: np.ndarray, sensors_in: str | None) -> np.ndarray:
    if matrix.ndim == 1:
        return matrix[:, None]
    if matrix.ndim == 3:
        if sensors_in is None or matrix.shape[0] == matrix.shape[2]:
            raise ValueError(
                f"the array of shape {matrix.shape} holds a grid of sensors, whose order it does "
                f"not state. Take the grid column by column with "
                f"{checks.option('sensors_in', 'columns')}, or row by row with 'rows'."
                if matrix.shape[0] != matrix.shape[2]
                else f"the array has shape {matrix.shape}; expected a row for each sensor."
            )
        grid = np.moveaxis(matrix, 0, 2) if len(matrix) == 3 else matrix
        return grid.reshape(-1, 3, order="F" if sensors_in == "columns" else "C")
    if sensors_in is None and not isinstance(matrix, Rows) and matrix.dtype.kind != "U":
        n_rows, n_columns = matrix.shape
        either = n_columns in (2, 3) or (n_columns == 4 and columns.counts_up(matrix[:, 0] * 1.0))
        if n_rows in (2, 3) and either and not np.array_equal(matrix, matrix.T):
            raise ValueError(
                f"a matrix of shape {matrix.shape} could have its sensors in rows or in columns. "
                f"Say which with {checks.option('sensors_in', 'rows')}, or 'columns'."
            )
        sensors_in = "columns" if n_rows < n_columns and n_rows <= 4 and n_columns > 3 else "rows"
    return matrix.T if sensors_in == "columns" else matrix


def _labels(variables: _Variables, owners: Sequence[str]) -> list[tuple[str, str]]:
    """The units that text variables give for the `owners`. The nearest ones hold."""
    found: dict[int, list[tuple[str, str]]] = {}
    home = _parent(owners[0]).split(".") if "." in owners[0] else []
    for name, value in variables.items():
        if value.size > MAX_SENSORS or not re.search("unit|uom|einheit", name, re.IGNORECASE):
            continue
        path = name.split(".")
        shared = next((n for n in range(len(home), 0, -1) if path[:n] == home[:n]), 0)
        subject = units.subject_of(" ".join(path[shared:]))
        is_scale = value.dtype.kind == "f" and value.size == 1 and 0 < np.ravel(value)[0] < 1
        if subject is None or not (is_scale or value.dtype.kind == "U"):
            continue
        own = {_spelt(_field(owner)) for owner in owners}
        if subject in own or columns.axis_of(subject):
            nearness = len(home) + 1
            subject = subject if columns.axis_of(subject) else ""
        elif not subject and not any(
            other not in owners and _parent(name) in (other, _parent(other)) and v.ndim > 1
            for other, v in variables.items()
            if len(path) > shared + 1
        ):
            nearness = shared
        elif re.fullmatch(r"meta(?:data)?|info|header|config|settings|param\w*", subject):
            nearness, subject = -1, ""
        else:
            continue
        written = [str(word).strip() for word in np.ravel(value)]
        by_axis = len(written) in (2, 3) and not subject and not isinstance(value, Rows)
        pairs = zip("xyz", written, strict=False) if by_axis else ((subject, w) for w in {*written})
        for axis, word in pairs:
            if not _NOT_LENGTH.fullmatch(units.squashed(word)):
                found.setdefault(-2 if axis else nearness, []).append((axis, word))
    return found.pop(-2, []) + (found[max(found)] if found else [])


def _text(values: np.ndarray) -> list:
    if values.dtype.kind == "c":
        raise ValueError("the positions are complex; expected real x, y and z.")
    return (values if values.dtype.kind == "U" else values.astype(float).astype(str)).tolist()


def _matrix_rows(value: Matrix, sensors_in: str | None) -> list[list[str]]:
    check_count(value.size // 100)
    containers.check_size(value.size * value.dtype.itemsize, containers.MAX_BYTES)
    matrix = _sensors_in_rows(np.asanyarray(value), sensors_in)
    check_count(len(matrix))
    return _text(matrix)


def _matrix_headings(name: str, beside: _Variables, width: int) -> list[str]:
    """The names of a matrix's columns, if a text beside it gives them, or its own name does."""
    for label, value in beside.items():
        is_list = re.search("(?i)col|header|fields|axes|order|labels", _field(label))
        if is_list and value.dtype.kind == "U":
            names = re.split(r"[,;]\s*", ",".join(np.ravel(value)))
            if len(names) == width and columns.n_axes(names):
                return names
    for word in (*units.words(_field(name)), units.squashed(_field(name))):
        if word in _FRAMES:
            if width > 3:
                raise ValueError(f"{name!r} has {width} columns; expected {_FRAMES[word]}.")
            return _FRAMES[word][:width]
    return []


def _adds_to_matrix(field: str, width: int) -> bool:
    """Whether a vector beside the matrix could be its heights, or its channel numbers."""
    if of_something_else(field):
        return False
    return width == 2 if columns.maybe_axis(field) else not columns.axis_of(field)


def table_in(
    variables: _Variables, variable: str | None, sensors_in: str | None, notes: Sequence[str] = ()
) -> Table:
    """One matrix, or the vectors of one struct, with what the variables beside it say."""
    chosen, vectors = _choose(variables, variable)
    owners, keyed = vectors or [chosen], bool(vectors)
    beside = {n: v for n, v in variables.items() if _parent(n) in (_parent(owners[0]), chosen)}
    names: list[str] = []
    rows: list[list[str]]
    if keyed:
        check_count(variables[vectors[0]].size)
        rows, n_bare = [[] for _ in range(variables[vectors[0]].size)], 0
        axes = columns.axes_of(dict(enumerate(map(_field, vectors))))
        if all(axis.place < 2 for axis in axes.values()):  # one height may serve all
            single = [name for name, value in beside.items() if value.size == 1]
            vectors = vectors + [n for n in single if _field(n).lower() in ("z", "depth")]
    else:
        rows = _matrix_rows(variables[chosen], sensors_in)
        width = len(rows[0])
        headed = len(rows) > 1 and columns.n_axes(rows[0]) > 1
        names = rows.pop(0) if headed else _matrix_headings(chosen, beside, width)
        names, n_bare = names or [""] * width, 0 if names else width
        alike = [n for n, v in beside.items() if v.shape == (len(rows),) and _parent(n) != chosen]
        vectors = [name for name in alike if _adds_to_matrix(_field(name), width)]
    for name in vectors:
        if variables[name].dtype.kind != "c" or columns.axis_of(_field(name)):
            names.append(_field(name))
            column = np.broadcast_to(np.ravel(variables[name]), len(rows))
            for row, cell in zip(rows, _text(column), strict=True):
                row.append(cell)

    def where(row: int, place: int) -> str:
        what = names[place] or f"column {place + 1} of {chosen or 'the array'}"
        return f"{what} for sensor {row} (from 0)"

    for at, held in enumerate(rows):
        for place in range(n_bare):
            if held[place] in ("", "nan", "inf", "-inf"):
                raise ValueError(f"{where(at, place)} is missing, NaN or infinite.")
    stated = _labels(variables, owners)
    for part in (chosen if chosen not in vectors else "").split("."):
        glued = _POSITIONS.fullmatch(units.squashed(part)[:80])
        stated.append(("", units.unit_at_end(part) or (glued and glued[1]) or ""))
    remarks = [
        f"{_field(name)}: {value.item()}"
        for name, value in beside.items()
        if isinstance(value, np.ndarray)
        and value.dtype.kind == "U"
        and value.size == 1
        and (_NOTE.search(name.lower()) or _field(name).lower() == "z")
    ]
    return Table(rows, names, where, stated, [*notes, *remarks], n_bare, ".", keyed=keyed)

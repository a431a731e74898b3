"""JSON, YAML and matrices written as code, as variables. Nothing in them is ever run."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from . import cells, columns, containers, formats
from .variables import Rows, of_something_else

MAX_YAML_BYTES = 2 * 2**20
_COMMENT = re.compile(r"(?:#|%|//).*")
_YAML_LINE = re.compile(r"\s*+(?:[\w\"' ()/.-]+:(?:\s|$)|- |-$|---|\.\.\.|[\[\]{}])")
_YAML_NESTS = re.compile(r"^[ \t]*- |: *[\[{]|^[ \t]+[^\s:]+:", re.MULTILINE)
_OPENS = re.compile(
    r"^[ \t]*(?:([\w.]+)[ \t]*=[ \t]*)?(?:(?:np\.|numpy\.)?array\(\s*)?\[(?=[\s\[]*[-+.\d])", re.M
)

Document = tuple[dict[str, Any], list[str]]  # its variables and its comments


def _unique(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"it has the key {key!r} twice in one place; expected it once.")
        found[key] = value
    return found


def _yaml(text: str) -> Any:
    """The document with every value as text: YAML's own types take N for false and 010 for 8."""
    import yaml

    containers.check_size(len(text), MAX_YAML_BYTES)
    count, most = 0, 1000 + 2 * len(text)

    def built(node: Any) -> Any:
        nonlocal count
        if (count := count + 1) > most:
            raise ValueError(f"its aliases unfold to over {most:,} values.")
        if "python/" in node.tag and not node.tag.endswith("tuple"):
            raise ValueError("it holds Python objects, which are never built. Save plain lists.")
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag.endswith("null") else node.value
        if isinstance(node, yaml.SequenceNode):
            return [built(item) for item in node.value]
        own = _unique((str(built(key)), built(value)) for key, value in node.value)
        merged = own.pop("<<", [])
        bases = [
            b for b in (merged if isinstance(merged, list) else [merged]) if isinstance(b, dict)
        ]
        return {key: value for base in bases[::-1] for key, value in base.items()} | own

    try:
        root = yaml.compose(text.removeprefix("%YAML:1.0"), yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = f"line {mark.line + 1}" if mark else "it"
        raise ValueError(
            f"{line} is not valid YAML ({getattr(error, 'problem', error)})."
        ) from None
    return root and built(root)


def _code(text: str) -> Document | None:
    """One matrix in the brackets of MATLAB or Python, if that is what the text is."""
    code = re.sub(r"\.\.\.[ \t]*\n", " ", _COMMENT.sub("", text))
    if not (opens := _OPENS.search(code)):
        return None
    before, (body, closed, after) = code[: opens.start()], code[opens.end() :].rpartition("]")
    whole = closed and code[opens.start() :].count("[") == code[opens.start() :].count("]")
    if not whole or re.search(r"[^\s\[\],;.\deE+-]", body) or after.strip(") \t\n;"):
        first, _, rest = code[opens.start() :].partition("\n")
        if (
            first.count("[") == first.count("]")
            and rest.strip()
            and not re.search(r"\] *[*/']", first)
        ):
            return None  # a title above a table
        raise ValueError(
            "it is code that is cut off, or is more than one matrix of numbers. Code is never "
            "run: save the positions as CSV."
        )
    if not opens[1] and before.strip():
        return None
    lines = re.split(r"\]" if "]" in body else r"[;\n]", body)
    rows = [row for line in lines if (row := re.findall(r"[^\s\[,;]+", line))]
    matrix = rows[0] if len(rows) == 1 else rows
    return dict(_variables(matrix, opens[1] or "")), [before, *_COMMENT.findall(text)]


def _array(values: list[Any]) -> np.ndarray:
    """Numbers, or else text, in which what is missing is empty."""
    if any(isinstance(value, list) for value in values):
        rows = [_array(value if isinstance(value, list) else [value]) for value in values]
        if len({row.shape for row in rows}) > 1:
            width = max(row.size for row in rows)
            containers.check_size(100 * width * len(rows), containers.MAX_IN_MEMORY)
            rows = [np.array([*map(str, row.flat), *[""] * (width - row.size)]) for row in rows]
        return np.array(rows)
    text = ["" if value is None else str(value).strip()[:200] for value in values]
    read = [cells.number(cell, ".") for cell in text]
    if all(r and not r[1] and "," not in cell for r, cell in zip(read, text, strict=True)):
        return np.array([r[0] for r in read if r])
    return np.array(text, dtype=str)


def _is_record(value: Any) -> bool:
    """Whether `value` could describe one sensor: it holds no list of lists or of mappings."""
    if isinstance(value, dict):
        return all(map(_is_record, value.values()))
    return not isinstance(value, list) or not any(isinstance(v, list | dict) for v in value)


def _is_point(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) in (2, 3) and _is_record(value) and _array(value).dtype.kind == "f"
    if not isinstance(value, dict):
        return False
    single = [key for key, inner in value.items() if not isinstance(inner, list | dict)]
    inner = [v for key, v in value.items() if re.search("(?i)pos|loc|xyz|coord", key)]
    return columns.n_axes(single) > 1 or any(map(_is_point, inner))


def _records(records: list[Any], name: str) -> Iterator[tuple[str, np.ndarray]]:
    """A vector for each field of the records, or a matrix with a row for each."""
    if not any(isinstance(record, dict) for record in records):
        yield name, _array(records).view(Rows)
        return
    records = [record if isinstance(record, dict) else {} for record in records]
    keys = dict.fromkeys(key for record in records for key in record)
    containers.check_size(100 * len(keys) * len(records), containers.MAX_IN_MEMORY)
    for key in keys:
        yield from _records([record.get(key) for record in records], _dotted(name, key))


def _dotted(name: str, key: object) -> str:
    key = str(key).replace(".", " ")
    return f"{name}.{key}" if name else key


def _variables(value: Any, name: str) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(value, dict):
        if value.get("type") in ("FeatureCollection", "Feature", "MultiPoint"):
            raise formats.not_read("GeoJSON", "Save a table with columns named lon and lat.")
        # Sensors may be listed by name, as in {"left": [0, 0, 0], "right": [1, 0, 0]}.
        stems = {key: re.sub(r"\d+", "", key) for key, inner in value.items() if _is_point(inner)}
        named = [k for k in stems if not of_something_else(k) and not columns.axis_of(k)]
        named = [key for key in named if not re.fullmatch("(?i)cent(re|er)|size|offset|ref.*", key)]
        if len(named) > 1 and columns.n_axes(value) < 2:
            kin = {stems[key] for key in named}
            named = [key for key in value if key in named or re.sub(r"\d+", "", key) in kin]
            points = [value[key] for key in named]
            points = [p if isinstance(p, dict) else {"position": p} for p in points]
            yield from _records(
                [{"id": key} | p for key, p in zip(named, points, strict=True)], name
            )
            taken = set(named)
            value = {key: inner for key, inner in value.items() if key not in taken}
        for key, inner in value.items():
            if key.lower() == "scale" and (scale := _array([inner]).flat[0:1].tolist()) != [1]:
                key, inner = "length_unit", f"scale {scale}"
            yield from _variables(inner, _dotted(name, key))
    elif isinstance(value, list) and any(isinstance(inner, dict) for inner in value):
        if len(value) > 1 and all(map(_is_record, value)):
            keyed = all(isinstance(v, dict) and len(v) == 1 for v in value)
            by_name = keyed and len({key for record in value for key in record}) == len(value)
            merged = (
                {key: inner for record in value for key, inner in record.items()}
                if by_name
                else None
            )
            yield from _variables(merged, name) if merged else _records(value, name)
        else:
            for number, inner in enumerate(value):
                yield from _variables(inner, _dotted(name, number))
    elif (array := _array(value if isinstance(value, list) else [value])).size:
        yield name, array if isinstance(value, list) else array.reshape(())


def read_document(text: str, suffix: str) -> Document | None:
    """The variables and the comments of a JSON, YAML or code text, or None if it is a table."""
    text = re.sub(r"(?m)^```\w*$", "", text)
    lines = [line for line in _COMMENT.sub("", text).split("\n") if line.strip()]
    start = "".join(lines[:2]).lstrip()
    is_yaml = all(map(_YAML_LINE.match, lines)) and _YAML_NESTS.search("\n".join(lines))
    named_yaml = suffix in (".yaml", ".yml") and _YAML_LINE.match(start)
    try:
        if re.match(r'\{|\[\s*[\[{"]|\[[^\]]*\]\s*$', start) or start == "[" or suffix == ".json":
            try:
                return dict(_variables(json.loads(text, object_pairs_hook=_unique), "")), []
            except json.JSONDecodeError as error:
                if not named_yaml and re.match(r'\{(?!\w+\})|\[\s*[{"]', start):
                    raise ValueError(
                        f"line {error.lineno} is not valid JSON ({error.msg})."
                    ) from None
        if named_yaml or (is_yaml and not start.startswith("[")):
            return dict(_variables(_yaml(text), "")), re.findall(r"(?:^|\s)#.*", text)
        return _code(text)
    except RecursionError:
        raise ValueError("it is nested too deeply to be a geometry.") from None

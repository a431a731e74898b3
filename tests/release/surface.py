"""The public surface as data. ``python tests/release/surface.py`` adds new names to the list."""

import argparse
import dataclasses
import inspect
import json
import pkgutil
import re
from pathlib import Path

from beambook import cli

ROOT = Path(__file__).parents[2]
LIST = Path(__file__).with_name("surface.json")


def parameters(call):
    """Each parameter as ``name``, ``name=default``, ``*name`` or ``**name``."""
    bare = [
        parameter.replace(annotation=inspect.Parameter.empty)
        for parameter in inspect.signature(call).parameters.values()
    ]
    return {
        "positional": [str(p) for p in bare if p.kind < p.KEYWORD_ONLY],
        "keyword": [str(p) for p in bare if p.kind >= p.KEYWORD_ONLY],
    }


def members(name, kind, *, constructed):
    found = {name: parameters(kind) if constructed else {}}
    if dataclasses.is_dataclass(kind):
        found |= {f"{name}.{field.name}": {} for field in dataclasses.fields(kind)}
    for base in (base for base in kind.__mro__ if base.__module__.startswith("beambook")):
        for member in vars(base):
            value = getattr(kind, member, None)
            found[f"{name}.{member}"] = parameters(value) if callable(value) else {}
    return {key: value for key, value in found.items() if "._" not in key}


def library():
    found = {}
    page = (ROOT / "book/api.md").read_text("utf-8")
    for name, returned in re.findall(r"(?m)^\.\. \w+:: (beambook[\w.]+)(\(\))?", page):
        value = pkgutil.resolve_name(name)
        if inspect.isclass(value):
            found |= members(name, value, constructed=not returned)
        elif callable(value):
            found[name] = parameters(value)
        else:
            found[name] = {"keyword": sorted(f"{key}=" for key in value)}
    return found


def commands():
    found = {}
    (group,) = (a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, parser in {"": cli._parser(), **group.choices}.items():
        places = [a for a in parser._actions if not a.option_strings and name]
        found[f"beambook {name}".strip()] = {
            "positional": [f"{a.metavar}:{a.nargs}" for a in places]
        }
        for action in parser._actions:
            for flag in action.option_strings:
                found[f"beambook {name} {flag}".replace("  ", " ")] = {
                    "values": action.nargs,
                    "required": action.required,
                    "keyword": [f"{choice}=" for choice in action.choices or ()],
                }
    return found


def current():
    return library() | commands()


def breaks(old, new):
    """Why a use of `old` could fail on `new`; empty if none could."""
    before, now = old.get("positional", []), new.get("positional", [])
    named, still = old.get("keyword", []), now + new.get("keyword", [])

    def kept(parameter, candidates):  # a parameter that was required may gain a default
        return any(parameter in (c, c.partition("=")[0]) for c in candidates)

    problems = [
        f"{parameter} is no longer argument {place}"
        for place, parameter in enumerate(before)
        if not kept(parameter, now[place : place + 1])
    ]
    problems += [
        f"{parameter} is gone or changed" for parameter in named if not kept(parameter, still)
    ]
    problems += [
        f"{parameter} is newly required"
        for parameter in still
        if old and not re.search(r"[=*?]", parameter) and parameter not in before + named
    ]
    if old.get("values") != new.get("values") or new.get("required", 0) > old.get("required", 0):
        problems.append("it takes other values, or is newly required")
    return problems


def write(surface):
    lines = [f" {json.dumps(name)}: {json.dumps(surface[name])}" for name in sorted(surface)]
    LIST.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    listed, now = json.loads(LIST.read_text("utf-8")) if LIST.exists() else {}, current()
    write(listed | {k: new for k, new in now.items() if not breaks(listed.get(k, new), new)})

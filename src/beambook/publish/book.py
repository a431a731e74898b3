"""The book's source folder, as a chapter sees it: its parameters in each profile."""

import ast
import difflib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

PROFILES = ("default", "full")
PARAMETER_FILE_VERSION = 1


class BookError(Exception):
    """A failure whose message is all that the user needs."""


def read_yaml(path: Path, version: int | None = None) -> dict[str, Any]:
    """Read a YAML mapping that, if `version` is given, must carry that format version."""
    import yaml

    try:
        content = yaml.safe_load(path.read_bytes())
    except (OSError, yaml.YAMLError) as error:
        raise BookError(f"cannot read {path}: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise BookError(f"{path} does not hold a mapping of names to values.")
    if version is not None and content.get("version") != version:
        raise BookError(
            f"{path} has format version {content.get('version')!r}; expected `version: {version}`."
        )
    return content


def read_parameter_file(path: Path) -> dict[str, Any]:
    """The values under ``parameters`` in a parameter file."""
    values = read_yaml(path, PARAMETER_FILE_VERSION).get("parameters")
    if not isinstance(values, dict):
        raise BookError(f"{path} has no `parameters:` mapping of names to values.")
    return values


def _like(name: str, value: Any, default: Any) -> Any:
    """Return `value` in the type of `default`, or refuse it."""
    if isinstance(default, list) and isinstance(value, list):
        alike = len({type(entry) for entry in default}) == 1
        return [_like(name, entry, default[0]) for entry in value] if alike else value
    if isinstance(default, float) and isinstance(value, int | str) and not isinstance(value, bool):
        try:
            return float(value)  # YAML reads 1e-3 as text
        except ValueError:
            pass
    if default is not None and type(value) is not type(default):
        raise BookError(
            f"parameter {name} is {value!r}; expected a value like {default!r} "
            f"({type(default).__name__})."
        )
    return value


def agree(values: Mapping[str, Any], parameters: Mapping[str, Any]) -> bool:
    """Whether `values` holds each of the parameters, unchanged. An array equals its list."""
    found: list[Any] = [values.get(name) for name in parameters]
    return [v.tolist() if hasattr(v, "tolist") else v for v in found] == list(parameters.values())


@dataclass(frozen=True)
class Book:
    """A folder that holds ``_toc.yml``, ``_config.yml``, ``book`` and ``figures``."""

    root: Path

    @classmethod
    def find(cls) -> Self:
        """The folder in BEAMBOOK_PROJECT, else the copy in the wheel, else the checkout."""
        package = Path(__file__).parents[1]
        shipped = package / "_book"
        default = shipped if shipped.is_dir() else package.parents[1]
        return cls(Path(os.environ.get("BEAMBOOK_PROJECT") or default).resolve())

    def source(self, name: str) -> Path:
        return self.root / "book" / f"{name}.md"

    def notebook(self, name: str) -> Any:
        import jupytext

        return jupytext.read(self.source(name), fmt="md:myst")

    def tagged(self, name: str, tag: str) -> list[str]:
        """The source of the chapter's cells that carry `tag`."""
        return [c.source for c in self.notebook(name).cells if tag in c.metadata.get("tags", [])]

    def parameter_source(self, name: str) -> str:
        return "\n".join(self.tagged(name, "parameters"))

    def defaults(self, name: str) -> dict[str, Any]:
        """The values in the chapter's parameters cell, which holds only ``name = literal``."""
        values = {}
        for line in ast.parse(self.parameter_source(name)).body:
            try:
                values[line.targets[0].id] = ast.literal_eval(line.value)  # type: ignore[attr-defined]
            except (AttributeError, ValueError):
                raise BookError(
                    f"{name}: the parameters cell holds `{ast.unparse(line)}`; "
                    "expected only `name = literal`."
                ) from None
        return values

    def parameters(
        self, name: str, profile: str = "default", overrides: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """The defaults, changed by the profile's parameter file and then by `overrides`."""
        defaults = self.defaults(name)
        file = self.root / "figures" / name / f"{profile}.yml"
        changes = {**(read_parameter_file(file) if file.exists() else {}), **(overrides or {})}
        for key in changes:
            if key not in defaults:
                close = difflib.get_close_matches(str(key), defaults, n=1)
                guess = f" Did you mean {close[0]}?" if close else ""
                valid = ", ".join(defaults) or "none"
                raise BookError(f"{name} has no parameter {key!r}.{guess} Valid names: {valid}.")
        return defaults | {key: _like(key, value, defaults[key]) for key, value in changes.items()}

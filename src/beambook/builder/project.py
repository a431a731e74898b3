"""The whole book, as the commands see it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..publish.book import PROFILES, Book, BookError, agree, read_yaml


class Project(Book):
    """A book with its table of contents."""

    @property
    def is_checkout(self) -> bool:
        return (self.root / "tests").is_dir()

    def pages(self) -> list[str]:
        """The names of all pages, in the order of the table of contents."""
        toc = read_yaml(self.root / "_toc.yml")
        entries = [entry for part in toc["parts"] for entry in part["chapters"]]
        return [Path(file).name for file in (toc["root"], *(entry["file"] for entry in entries))]

    def chapters(self) -> list[str]:
        """The pages that run."""
        return [n for n in self.pages() if self.source(n).read_text("utf-8").startswith("---")]

    def parse(self, name: str, parameter: str, text: str) -> Any:
        """The value that `text` on the command line means: YAML, unless the default is text."""
        import yaml

        try:
            is_text = isinstance(self.defaults(name).get(parameter), str)
            return text if is_text else yaml.safe_load(text)
        except yaml.YAMLError:
            raise BookError(
                f"parameter {parameter} is {text!r}; expected a number, true, false or a [list]."
            ) from None

    def profile_of(self, name: str, values: Mapping[str, Any]) -> str:
        """The profile that has exactly these values, or ``"changed"``."""
        return next((p for p in PROFILES if agree(values, self.parameters(name, p))), "changed")

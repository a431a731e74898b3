"""From a page to a running notebook: its buttons, and the cell that says what to install."""

import html
import re
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import quote

from ..publish.book import BookError

NOTEBOOK_BRANCH = "notebooks"  # Colab opens only .ipynb files, which the workflow puts there
_ADDRESS = re.compile(
    r"https://github\.com/(?P<name>[\w.-]+/[\w.-]+?)(?:\.git)?(?:/tree/(?P<branch>[\w./-]+?))?/?",
    re.ASCII,
)


@dataclass(frozen=True)
class Repository:
    """Where on GitHub the book's source is."""

    name: str
    branch: str

    @classmethod
    def at(cls, address: str) -> Self:
        if not (found := _ADDRESS.fullmatch(address)):
            raise BookError(
                f"the repository is {address!r}; expected https://github.com/OWNER/NAME, with "
                "/tree/BRANCH after it unless that is main. Colab opens notebooks only from GitHub."
            )
        return cls(found["name"], found["branch"] or "main")

    @property
    def url(self) -> str:
        return f"https://github.com/{self.name}"

    def with_buttons(self, text: str, page: str, *, runs: bool) -> str:
        """A page's Markdown with links under its title. Only a page that `runs` can be launched."""
        file = f"book/{quote(page)}.md"
        links = {
            "Run on Binder": f"https://mybinder.org/v2/gh/{self.name}/"
            f"{quote(self.branch, safe='')}?urlpath=lab/tree/{file}",
            "Open in Colab": f"https://colab.research.google.com/github/{self.name}/blob/"
            f"{NOTEBOOK_BRANCH}/{quote(page)}.ipynb",
        }
        links = (links if runs else {}) | {"Source": f"{self.url}/blob/{self.branch}/{file}"}
        row = " ".join(f'<a href="{html.escape(url)}">{name}</a>' for name, url in links.items())
        return re.sub(
            r"(?m)^# .*", lambda m: f'{m[0]}\n\n<p class="launch">{row}</p>\n', text, count=1
        )


def install_cell(repository: Repository | None) -> Any:
    """The first cell of a downloaded notebook. The page leaves it out."""
    from nbformat import v4

    hidden = {"id": "install", "metadata": {"tags": ["remove-cell"]}}
    if repository is None:
        return v4.new_markdown_cell(
            "This notebook needs beambook. In a clone of its repository, run "
            '`pip install ".[lab]"`, and open the notebook in that environment.',
            **hidden,
        )
    install = f'pip install "beambook[book] @ git+{repository.url}@{repository.branch}"'
    return v4.new_code_cell(
        f"# This notebook needs beambook. On Colab this cell installs it; elsewhere run\n"
        f'#   {install}\nimport sys\n\nif "google.colab" in sys.modules:\n    %{install} --quiet',
        **hidden,
    )

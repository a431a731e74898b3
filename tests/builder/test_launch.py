"""Buttons from a repository's address, and `--pdf` without a browser."""

import json
import re

import pytest
from builder.toy import Toy

from beambook.builder.launch import Repository
from beambook.publish.book import BookError


@pytest.mark.parametrize(
    ("address", "branch"),
    [("a/b.c", "main"), ("a/b.c.git", "main"), ("a/b.c/", "main"), ("a/b.c/tree/x/y", "x/y")],
)
def test_addresses(address, branch):
    assert Repository.at(f"https://github.com/{address}") == Repository("a/b.c", branch)


@pytest.mark.parametrize(
    "address", ["a/b", "https://example.org/a/b", 'https://github.com/a/b"; x']
)
def test_other_addresses_are_refused(address):
    with pytest.raises(BookError, match="OWNER/NAME"):
        Repository.at(address)


def test_buttons_and_a_missing_browser(tmp_path):
    toy = Toy(tmp_path)
    toy.environment["BEAMBOOK_CHROMIUM"] = str(tmp_path / "absent")
    done = toy.run("build", "--pdf", "--repository", "https://github.com/owner/name")
    assert done.returncode == 1 and "apt-get install chromium" in done.stderr
    assert not list(toy.out.glob("*.pdf"))

    def links(page):
        text = (toy.out / f"html/book/{page}.html").read_text("utf-8")
        assert "pip install" not in text
        return re.findall('href="(.*?)"', re.search('<p class="launch">.*', text)[0])

    assert links("welcome") == ["https://github.com/owner/name/blob/main/book/welcome.md"]
    assert links("toy") == [
        "https://mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/book/toy.md",
        "https://colab.research.google.com/github/owner/name/blob/notebooks/toy.ipynb",
        "https://github.com/owner/name/blob/main/book/toy.md",
    ]
    first = json.loads((toy.out / "html/_sources/book/toy.ipynb").read_text("utf-8"))["cells"][0]
    assert "git+https://github.com/owner/name@main" in "".join(first["source"])

import os
from pathlib import Path

import pytest

from beambook.builder.pdf import find_chromium
from beambook.cli import main
from beambook.publish.book import BookError


@pytest.fixture(scope="session")
def chromium():
    try:
        return find_chromium()
    except BookError:
        pytest.skip("needs Chromium on the path")


@pytest.fixture(scope="module")  # only one Playwright can run at a time, and the PDF has its own
def browser(chromium):
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def page(browser):
    """A page on which any request that would leave this machine is blocked, and fails the test."""
    page, outside = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.set_default_timeout(120_000)
    page.route(
        lambda url: url.startswith("http") and not url.startswith("http://127.0.0.1:"),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield page
    page.close()
    assert outside == []


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """The book in BEAMBOOK_BUILD, or else a draft with every page but only the primer's results."""
    if folder := os.environ.get("BEAMBOOK_BUILD"):
        return Path(folder).resolve()
    out = tmp_path_factory.mktemp("book")
    assert main(["build", "--only", "primer", "--out", str(out)]) == 0
    return out

"""The built pages as one PDF, printed by Chromium."""

import html
import importlib.util
import io
import os
import shutil
from pathlib import Path
from typing import Any

from ..publish.book import BookError, read_yaml
from . import folders
from .project import Project

PDF = "beambook.pdf"
_BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
_WIDTH_PX = 780  # of the text, which is printed at 85% on A4
_CONTENTS_STYLE = """
body { font: 17px/1.5 system-ui, sans-serif; } h1 { font-size: 3em; margin: 1.2em 0 0; }
h2 { font-size: 1.1em; margin: 1.2em 0 0.2em; } div { display: flex; gap: 0.5em; }
i { border-bottom: 1px dotted; flex: 1; margin-bottom: 0.4em; }"""


def find_chromium() -> str:
    """The browser's path, or an error that says what to install."""
    if not all(map(importlib.util.find_spec, ("playwright", "pypdf"))):
        raise BookError('--pdf needs the extra beambook[pdf]: in a clone, pip install ".[pdf]".')
    named = os.environ.get("BEAMBOOK_CHROMIUM")
    if found := next(filter(None, map(shutil.which, [named] if named else _BROWSERS)), None):
        return found
    raise BookError(
        "--pdf needs Chromium or Chrome, and found none. Install it (on Debian: apt-get install "
        "chromium), or set BEAMBOOK_CHROMIUM to its path."
    )


def _printed(page: Any, first_number: int | None) -> io.BytesIO:
    numbers = f"""
        @page {{ @bottom-center {{ content: counter(page); font: 11pt system-ui, sans-serif; }} }}
        @page :first {{ counter-set: page {first_number}; }}"""
    page.add_style_tag(content="@page { margin: 18mm 17mm; }" + (numbers if first_number else ""))
    return io.BytesIO(page.pdf(format="A4", scale=0.85, print_background=True))


def _contents(project: Project, starts: dict[str, tuple[str, int]]) -> str:
    toc, config = (read_yaml(project.root / name) for name in ("_toc.yml", "_config.yml"))
    parts = {Path(part["chapters"][0]["file"]).name: part["caption"] for part in toc["parts"]}
    lines = [f"<h1>{html.escape(config['title'])}</h1><p>By {html.escape(config['author'])}</p>"]
    lines.append("<h2>Contents</h2>")
    for name, (title, number) in starts.items():
        lines += [f"<h2>{html.escape(parts[name])}</h2>"] if name in parts else []
        lines.append(f"<div>{html.escape(title)}<i></i>{number}</div>")
    return f"<!DOCTYPE html><style>{_CONTENTS_STYLE}</style>{''.join(lines)}"


def write_pdf(project: Project, out: Path) -> Path:
    """Print the pages in `out`/html into one file beside them, with contents and bookmarks."""
    executable, here = find_chromium(), Path(__file__)
    from playwright.sync_api import Error, sync_playwright
    from pypdf import PdfWriter
    from pypdf.constants import PageLabelStyle

    book, starts = PdfWriter(), {}
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=executable, args=_OFFLINE)
            page = browser.new_page(viewport={"width": _WIDTH_PX, "height": 1100}, offline=True)
            page.set_default_timeout(600_000)
            page.emulate_media(media="print", color_scheme="light")
            for name in project.pages():
                page.goto((out.resolve() / "html" / "book" / f"{name}.html").as_uri())
                page.add_style_tag(path=here.with_name("print.css"))
                title = page.evaluate(here.with_name("print.js").read_text("utf-8"))
                starts[name] = title, len(book.pages) + 1
                book.append(_printed(page, len(book.pages) + 1), title)
            page.goto("about:blank")
            page.set_content(_contents(project, starts))
            before = len(book.pages)
            book.merge(0, _printed(page, None))
    except Error as error:
        raise BookError(f"{executable} could not print: {str(error).splitlines()[0]}") from None
    front = len(book.pages) - before  # labelled apart, so that a viewer counts as the pages do
    book.set_page_label(0, front - 1, style=PageLabelStyle.LOWERCASE_ROMAN)
    book.set_page_label(front, len(book.pages) - 1, style=PageLabelStyle.DECIMAL, start=1)
    book.add_metadata({"/Title": read_yaml(project.root / "_config.yml")["title"]})
    with folders.scratch(out) as work:
        book.write(work / PDF)
        folders.replace({work / PDF: out / PDF})
    return out / PDF

import json
import os
import re
import subprocess
import sys

import pytest

from beambook.builder.project import Project
from beambook.publish.claims import read_paper

PROJECT = Project.find()
BAD_MATHS = '.math:not(:has(mjx-container)), mjx-container [style*="color: red"], mjx-merror'
RAW_MARKUP = r"""() => {
    const text = document.querySelector("article").cloneNode(true);
    const verbatim = "pre, code, .sig, .field-list strong, .math, script";
    text.querySelectorAll(verbatim).forEach(e => e.remove());
    return text.textContent.match(/.{0,30}(\$|\\[a-z]{3,}|\*\*|\{doc\}|\{cite).{0,30}/g) || [];
}"""
DRAWN = "e => [...e.querySelectorAll('svg svg')].map(plot => plot.innerHTML).join()"


def visit(page, build, name):
    page.goto((build / "html" / "book" / f"{name}.html").as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")


def ran(build, name):
    return (build / "figures" / name).is_dir()


@pytest.mark.parametrize("name", PROJECT.pages())
def test_page(page, build, name):
    errors = []
    page.on("pageerror", lambda error: errors.append(error.message))
    visit(page, build, name)
    assert page.locator(BAD_MATHS).all_text_contents() == []
    assert page.evaluate(RAW_MARKUP) == []
    assert page.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => i.src)") == []
    assert [error for error in errors if "THEBE_JS_URL" not in error] == []
    published = (build / "html" / "book" / f"{name}.html").read_text("utf-8")
    assert [path for path in (str(PROJECT.root), ".work-") if path in published] == []

    widgets = page.locator(".explorer").all()
    assert len(widgets) == (len(PROJECT.tagged(name, "widget")) if ran(build, name) else 0)
    for widget in widgets:
        widget.locator(".stage svg").first.wait_for()
        controls = widget.locator("input").all()
        for control in controls:
            start, pictures = control.input_value(), set()
            for key in ("Home", "End"):
                control.press(key)
                pictures.add(widget.locator(".stage").evaluate(DRAWN))
            assert len(pictures) == 2, control.evaluate("e => e.labels[0].textContent")
            control.fill(start)
        if read_paper(PROJECT, name):
            bottom = widget.evaluate("e => e.getBoundingClientRect().bottom + scrollY")
            assert len(controls) >= 3 and bottom < 2 * page.viewport_size["height"]
    assert len(published.encode()) < 2e6
    assert page.evaluate(
        "[...document.querySelectorAll('article img')].every(i => i.alt.length > 9)"
    )
    assert page.locator(".launch").count() == bool(os.environ.get("BEAMBOOK_REPOSITORY"))

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_bad_latex_would_be_seen(page, build):
    visit(page, build, "primer")
    for formula in (r"\nosuchmacro", r"\frac{a", r"a \\ \tag{1} \tag{2}"):
        before = page.locator(BAD_MATHS).count()
        page.evaluate(
            """async html => {
                document.querySelector("article").insertAdjacentHTML("beforeend", html);
                await MathJax.typesetPromise();
            }""",
            rf'<div class="math">\[{formula}\]</div>',
        )
        assert page.locator(BAD_MATHS).count() > before


def test_search_finds_the_primer(page, build):
    page.goto((build / "html" / "search.html").as_uri() + "?q=grating")
    page.locator("#search-results a[href*='primer.html']").first.wait_for()


def test_scorecard_holds_every_item_and_its_links_arrive(build):
    card = json.loads((build / "scorecard.json").read_text())
    papers = {name: read_paper(PROJECT, name) for name in PROJECT.chapters() if ran(build, name)}
    listed = [(name, item) for name, paper in papers.items() if paper for item in paper.items]
    assert [(row["paper"], row["item"]) for row in card["items"]] == listed
    assert all((build / row["file"]).stat().st_size for row in card["items"])
    pages = build / "html" / "book"
    links = re.findall(
        r'href="([\w-]+\.html)#(item-[\w-]+)"', (pages / "scorecard.html").read_text()
    )
    assert len(links) >= len(card["claims"])
    for file, anchor in set(links):
        assert f'id="{anchor}"' in (pages / file).read_text()


def test_chapters_download_as_notebooks_that_run(build, tmp_path):
    """nbval runs each chapter's code; here the downloads must hold that code, and one must run."""
    downloads = build / "html" / "_sources" / "book"
    for name in PROJECT.chapters():
        assert f"_sources/book/{name}.ipynb" in (build / "html/book" / f"{name}.html").read_text()
        cells = json.loads((downloads / f"{name}.ipynb").read_text())["cells"]
        assert "pip install" in "".join(cells[0]["source"])
        own = [c for c in cells[1:] if "injected-parameters" not in c["metadata"].get("tags", [])]
        assert ["".join(c["source"]) for c in own if c["cell_type"] == "code"] == [
            c.source for c in PROJECT.notebook(name).cells if c.cell_type == "code"
        ]
    command = [sys.executable, "-m", "papermill", downloads / "primer.ipynb", "out.ipynb"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

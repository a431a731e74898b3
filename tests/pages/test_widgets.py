"""What a page draws is what the library computes."""

import base64
import io

import chapters
import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image

import beambook as bb
from beambook.plots import panels

PAPERS = ["synthesis", "capon", "selection", "deconvolution", "fda"]
SHAPES = """stage => [...stage.querySelectorAll('svg svg')].map(plot => {
    const w = plot.width.baseVal.value, h = plot.height.baseVal.value;
    const all = (tag, read) => [...plot.querySelectorAll(tag)].map(read);
    return {
        title: plot.closest('.panel').firstChild.textContent,
        curves: all('polyline', e => [...e.points].map(p => [p.x / w, 1 - p.y / h])),
        points: all('circle', e => [e.cx.baseVal.value / w, 1 - e.cy.baseVal.value / h]),
        image: all('image', e => e.getAttribute('href')),
    };
})"""


def assert_drawn(shape, panel):
    def shares(x, y):
        pairs = (np.ravel(x), panel.xlim), (np.ravel(y), panel.ylim)
        return np.transpose([(v - low) / (high - low) for v, (low, high) in pairs]).clip(-1, 2)

    step = 0.51 / panels.STEPS
    assert shape["title"] == panel.title
    for drawn, pair in zip(shape["curves"], panel.curves.values(), strict=True):
        np.testing.assert_allclose(np.reshape(drawn, (-1, 2)), shares(*pair), atol=step)
    points = np.vstack([np.zeros((0, 2)), *(shares(*pair) for pair in panel.points.values())])
    np.testing.assert_allclose(np.reshape(shape["points"], (-1, 2)), points, atol=step)
    if panel.image is not None:
        file = io.BytesIO(base64.b64decode(shape["image"][0].split(",")[1]))
        pixels = np.asarray(Image.open(file).convert("RGB"))[::-1, :, None] / 255
        colours = mpl.colormaps["viridis"](np.linspace(0, 1, panels.SHADES + 1))[:, :3]
        share = np.abs(pixels - colours).sum(axis=-1).argmin(axis=-1) / panels.SHADES
        wanted = np.interp(panel.image, panel.levels, (0, 1))
        np.testing.assert_allclose(share, wanted, atol=0.51 / panels.SHADES)


def check(page, draw, controls):
    stage = page.locator(".explorer .stage")
    stage.locator("svg").first.wait_for()
    for place in (0.0, 0.5, 1.0):
        setting = {}
        for slider, name in zip(page.locator(".explorer input").all(), controls, strict=True):
            values = list(controls[name][1])
            slider.fill(str(index := int(place * (len(values) - 1))))
            setting[name] = values[index]
        drawn = draw(**setting)
        wanted = [drawn] if isinstance(drawn, bb.plots.Panel) else drawn
        for shape, panel in zip(stage.evaluate(SHAPES), wanted, strict=True):
            assert_drawn(shape, panel)


def test_curves_points_images_and_text(page):
    x, awkward = np.linspace(-1, 1, 9), "</script><img src=x> & 'a'"
    controls = {"slope": (awkward, [-1, 0.5, 3], 3), "level": ("Level", [-30, -5], -5)}

    def draw(slope, level):
        axes = {"xlabel": awkward, "ylabel": "y", "xlim": (-1, 1), "ylim": (-2, 2)}
        line = {awkward: (x, slope * x)}
        return [
            bb.plots.Panel(**axes, title=awkward, curves=line, points=line, marks={"m": [0]}),
            bb.plots.Panel(**axes, image=level + 9 * np.outer(x[:4], x + slope)),
        ]

    page.set_content(bb.plots.explore(draw, **controls)._repr_mimebundle_()["text/html"])
    check(page, draw, controls)
    assert page.locator("img").count() == 0 and page.get_by_label(awkward).first.is_visible()


@pytest.mark.parametrize("name", PAPERS)
def test_a_chapters_page_draws_the_librarys_numbers(page, build, name, monkeypatch):
    if not (build / "figures" / name).is_dir():
        pytest.skip("needs the whole book, in the folder that BEAMBOOK_BUILD names")
    made = []
    monkeypatch.setattr(bb.plots, "explore", lambda draw, **controls: made.extend([draw, controls]))
    chapters.run(name, {"parameters", "setup", "widget"})
    page.goto((build / "html" / "book" / f"{name}.html").as_uri())
    check(page, *made)

"""One widget with two faces: live controls in JupyterLab, stored results in a static page."""

import base64
import html
import itertools
import json
import math
import zlib
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from .panels import PALETTE, SHADES, STEPS, Panel, as_figure, as_numbers
from .style import png

Draw = Callable[..., Figure | Panel | Sequence[Panel]]
MAX_FRAMES, MAX_SETTINGS, MAX_BYTES = 40, 1000, 1_000_000
_DPI = 100
_SHOW_FRAME = (
    "const box=this.closest('.explorer');"
    "box.querySelectorAll('img').forEach((img,i)=>{img.hidden=i!=this.value;"
    "if(!img.hidden)box.querySelector('output').textContent=img.dataset.value})"
)


def _text(value: Any) -> str:
    return f"{value:zg}" if isinstance(value, Real) and not isinstance(value, bool) else str(value)


def _listed(drawn: Any) -> Sequence[Panel]:
    panels = drawn if isinstance(drawn, Sequence) else [drawn]
    if not panels or not all(isinstance(panel, Panel) for panel in panels):
        raise ValueError(f"draw returned {drawn!r}; expected a Panel, a list of them or a figure.")
    return panels


class Explorer:
    """What :func:`explore` returns. It shows itself as a notebook cell's last value."""

    def __init__(
        self,
        draw: Draw,
        controls: Mapping[str, tuple[str, Sequence[Any], Any]],
    ) -> None:
        self._draw = draw
        self._labels = {name: label for name, (label, _, _) in controls.items()}
        self._options = {name: list(values) for name, (_, values, _) in controls.items()}
        self._start = {name: start for name, (_, _, start) in controls.items()}
        if not controls:
            raise ValueError("explore received no control; expected name=(label, values, start).")
        for name, values in self._options.items():
            if self._start[name] not in values:
                raise ValueError(
                    f"{name} starts at {self._start[name]!r}; expected one of {values}."
                )
        self._numbers = None
        if isinstance(first := draw(**self._start), Figure):
            self._store_pictures()
        else:
            self._numbers = self._packed()
            self._still = png(as_figure(_listed(first)), dpi=_DPI)

    def _store_pictures(self) -> None:
        self._static, *others = self._options
        values = self._options[self._static]
        if len(values) > MAX_FRAMES:
            raise ValueError(
                f"{self._static} has {len(values)} values; expected at most {MAX_FRAMES}, since "
                "the page stores a picture for each. Put a shorter control first."
            )
        self._frames = [self._picture({self._static: value}) for value in values]
        # A live control reports errors where no test looks, so try both ends of each one now.
        for name in others:
            for value in (self._options[name][0], self._options[name][-1]):
                if value != self._start[name]:
                    self._figure({name: value}).draw_without_rendering()
        self._first = values.index(self._start[self._static])
        self._still = self._frames[self._first]

    def _packed(self) -> str:
        """Every setting's panels as compressed JSON. An array that recurs is stored once."""
        if (count := math.prod(map(len, self._options.values()))) > MAX_SETTINGS:
            raise ValueError(
                f"the controls have {count:,} settings; expected at most {MAX_SETTINGS:,}, since "
                "the page stores the numbers of each. Give them fewer values."
            )
        pool: dict[str, int] = {}

        def pooled(values: list[Any]) -> int:
            return pool.setdefault(json.dumps(values), len(pool))

        frames = []
        for values in itertools.product(*self._options.values()):
            drawn = self._draw(**dict(zip(self._options, values, strict=True)))
            frames.append([as_numbers(panel) for panel in _listed(drawn)])
            for panel in frames[-1]:
                for entry in (*panel["curves"], *panel["points"], *panel["marks"]):
                    entry[1:] = map(pooled, entry[1:])
                if "image" in panel:
                    panel["image"] = pooled(panel["image"])
        viridis = mpl.colormaps["viridis"].resampled(SHADES + 1)
        content = {
            "frames": frames,
            "pool": list(map(json.loads, pool)),
            "values": [list(map(_text, values)) for values in self._options.values()],
            "palette": PALETTE,
            "shades": [mpl.colors.to_hex(viridis(shade)) for shade in range(SHADES + 1)],
            "steps": STEPS,
        }
        packed = base64.b64encode(
            zlib.compress(json.dumps(content, separators=(",", ":")).encode())
        )
        if len(packed) > MAX_BYTES:
            raise ValueError(
                f"the widget's numbers take {len(packed):,} bytes; expected at most "
                f"{MAX_BYTES:,}. Use fewer settings, or coarser curves and images."
            )
        return packed.decode()

    def _figure(self, changes: Mapping[str, Any]) -> Figure:
        drawn = self._draw(**{**self._start, **changes})
        return drawn if isinstance(drawn, Figure) else as_figure(_listed(drawn))

    def _picture(self, changes: Mapping[str, Any]) -> bytes:
        return png(self._figure(changes), dpi=_DPI)

    def _live(self) -> Any:
        import ipywidgets as w

        image = w.Image(value=self._still, layout={"max_width": "760px"})
        problem = w.Label()
        sliders = {
            name: w.SelectionSlider(
                options=[(_text(value), value) for value in values],
                value=self._start[name],
                description=self._labels[name],
                continuous_update=False,
                style={"description_width": "15em"},
                layout={"width": "38em", "max_width": "100%"},
            )
            for name, values in self._options.items()
        }

        def redraw(_: Any) -> None:
            try:
                image.value = self._picture({name: s.value for name, s in sliders.items()})
                problem.value = ""
            except Exception as error:
                problem.value = f"The picture is out of date. These settings gave: {error}"
                raise

        for slider in sliders.values():
            slider.observe(redraw, "value")
        return w.VBox([*sliders.values(), problem, image])

    def _html_of_numbers(self) -> str:
        sliders = "".join(
            f'<label><span>{html.escape(self._labels[name])}</span><input type="range" min="0" '
            f'max="{len(values) - 1}" value="{values.index(self._start[name])}" autocomplete="off">'
            f"<output>{html.escape(_text(self._start[name]))}</output></label>"
            for name, values in self._options.items()
        )
        still = f"data:image/png;base64,{base64.b64encode(self._still).decode()}"
        script = Path(__file__).with_name("explorer.js").read_text("utf-8")
        return (
            f'<div class="explorer drawn" data-numbers="{self._numbers}">'
            f'<div class="controls">{sliders}</div><div class="stage">'
            f'<img alt="The widget at its first settings" src="{still}"></div>'
            f"<script>({script})(document.currentScript.parentElement)</script></div>"
        )

    def _html(self) -> str:
        label = html.escape(self._labels[self._static])
        values = [html.escape(_text(value)) for value in self._options[self._static]]
        frames = "".join(
            f'<img src="data:image/png;base64,{base64.b64encode(frame).decode()}" '
            f'alt="{label}: {value}" data-value="{value}"{"" if i == self._first else " hidden"}>'
            for i, (value, frame) in enumerate(zip(values, self._frames, strict=True))
        )
        fixed = "; ".join(
            f"{self._labels[name]}: {_text(value)}"
            for name, value in self._start.items()
            if name != self._static
        )
        note = f"<p>Fixed here, live in JupyterLab. {html.escape(fixed)}.</p>" if fixed else ""
        return (
            f'<div class="explorer"><label>{label} <input type="range" min="0" autocomplete="off" '
            f'max="{len(values) - 1}" value="{self._first}" oninput="{html.escape(_SHOW_FRAME)}"> '
            f"<output>{values[self._first]}</output></label>{frames}{note}</div>"
        )

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        count = math.prod(map(len, self._options.values())) if self._numbers else len(self._frames)
        summary = f"<explorer of {', '.join(self._options)}: {count} frames>"
        return {
            **self._live()._repr_mimebundle_(),
            "text/html": self._html_of_numbers() if self._numbers else self._html(),
            "text/plain": summary,
        }


def explore(draw: Draw, /, **controls: tuple[str, Sequence[Any], Any]) -> Explorer:
    """Sliders that redraw a figure.

    In JupyterLab every control is live. If `draw` returns panels, every control works in a static
    page too: all settings are computed now, and the page draws their numbers. If it returns a
    Matplotlib figure, a static page has only the first control, from pictures drawn now, and both
    ends of the others are tried. So a broken setting raises here, and not under a reader's hand.

    Parameters
    ----------
    draw : callable
        Takes each control's value by name. Returns a :class:`Panel`, a list of them, or a figure.
    **controls : (label, values, start)
        With panels, up to 1,000 settings in all and 1 MB of numbers. With a figure, the first
        may have up to 40 values.

    Examples
    --------
    >>> def draw(slope):
    ...     return bb.plots.pattern([0, 10], [0, -10 * slope]).figure
    >>> widget = bb.plots.explore(draw, slope=("Slope (dB/deg)", [1, 2, 3], 2))
    """
    return Explorer(draw, controls)

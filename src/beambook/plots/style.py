"""The one plot style, and figures as PNG."""

import io
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

#: Okabe and Ito's colours, which stay apart under colour blindness, with grey for their yellow.
COLOURS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "orange": "#E69F00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "black": "#000000",
    "grey": "#7F7F7F",
}

# An opaque white ground keeps one picture legible in the light and the dark theme.
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=list(COLOURS.values())),
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "savefig.facecolor": "white",
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E4E4E4",
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "legend.fontsize": 9,
    "legend.framealpha": 0.92,
    "legend.edgecolor": "#E4E4E4",
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Make the book's style Matplotlib's default in this process."""
    mpl.rcParams.update(STYLE)


def png(fig: Figure, dpi: int = 130) -> bytes:
    """Render a figure. A palette of 256 colours makes the file about a third of the size."""
    from PIL import Image

    canvas, before = FigureCanvasAgg(fig), fig.dpi
    fig.set_dpi(dpi)
    canvas.draw()
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba().tobytes())
    fig.set_dpi(before)
    picture = pixels.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    buffer = io.BytesIO()
    picture.save(buffer, format="PNG")
    return buffer.getvalue()


class _NotebookFigure(Figure):
    """A figure that shows itself as a notebook cell's last value, without pyplot."""

    def _repr_png_(self) -> bytes:
        return png(self, dpi=100)


def figure(
    rows: int = 1, columns: int = 1, *, height: float = 3.4, width: float = 7.6, **options: Any
) -> tuple[Figure, Any]:
    """A figure as wide as the book's text, and its axes.

    Sizes are in inches. `options` go to Matplotlib's ``Figure.subplots``.

    Examples
    --------
    >>> fig, (left, right) = bb.plots.figure(1, 2, sharey=True)
    >>> len(fig.axes)
    2
    """
    with mpl.rc_context(STYLE):
        fig = _NotebookFigure(figsize=(width, height), layout="constrained")
        return fig, fig.subplots(rows, columns, **options)


def style_restored() -> Any:
    """A ``with`` block after which Matplotlib's settings are as before."""
    from matplotlib import rc_context

    return rc_context()

"""A picture as numbers, which Matplotlib and a page's script can both draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..model import checks
from .style import COLOURS, figure

PALETTE = [colour for name, colour in COLOURS.items() if name != "black"]  # for either theme
STEPS, SHADES = 1000, 63  # a page stores this many steps along an axis, and of an image's colours


def _steps(name: str, values: ArrayLike, limits: Sequence[float], count: int, spare: int) -> Any:
    share = (checks.finite_array(name, values, float) - limits[0]) / (limits[1] - limits[0])
    return np.rint(share * count).clip(-spare, count + spare).astype(int).tolist()


@dataclass(frozen=True, kw_only=True, eq=False)
class Panel:
    """One pair of axes of a widget. See :func:`explore`.

    Parameters
    ----------
    xlabel, ylabel : str
    xlim, ylim : (low, high)
        A page keeps each number to a thousandth of its axis.
    title : str
        The place for a result in figures.
    curves, points : dict of label to (x, y)
        Coloured in this order: blue, red, green, orange, purple. A label may be empty.
    marks : dict of label to x values
        Dotted vertical lines.
    image : (n_y, n_x) array, optional
        Even cells, the centres of the outer ones on the limits. A page keeps 64 shades.
    levels : (low, high)
        The ends of the image's colours.
    unit : str
        Of the image.

    Examples
    --------
    >>> panel = bb.plots.Panel(
    ...     xlabel="x", ylabel="y", xlim=(0, 1), ylim=(0, 2), curves={"Line": ([0, 1], [0, 2])})
    """

    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    title: str = ""
    curves: Mapping[str, tuple[ArrayLike, ArrayLike]] = field(default_factory=dict)
    points: Mapping[str, tuple[ArrayLike, ArrayLike]] = field(default_factory=dict)
    marks: Mapping[str, ArrayLike] = field(default_factory=dict)
    image: ArrayLike | None = None
    levels: tuple[float, float] = (-40.0, 0.0)
    unit: str = "dB"


def as_numbers(panel: Panel) -> dict[str, Any]:
    """The panel for a page's script, with whole numbers of steps for its values."""
    limits = {}
    for name in ("xlim", "ylim", "levels"):
        limits[name] = low, high = checks.pair(name, getattr(panel, name), "(low, high)").tolist()
        if low >= high:
            raise ValueError(f"{name} is {low, high}; expected a low and a higher value.")

    def along(axis: str, label: str, values: ArrayLike) -> Any:
        return _steps(f"{axis} of {label!r}", np.ravel(values), limits[f"{axis}lim"], STEPS, STEPS)

    numbers: dict[str, Any] = {n: getattr(panel, n) for n in ("title", "xlabel", "ylabel", "unit")}
    for kind in ("curves", "points"):
        numbers[kind] = []
        for label, (x, y) in getattr(panel, kind).items():
            if np.size(x) != np.size(y):
                raise ValueError(
                    f"{label!r} has {np.size(x)} x and {np.size(y)} y; expected pairs."
                )
            numbers[kind].append([label, along("x", label, x), along("y", label, y)])
    numbers["marks"] = [[label, along("x", label, x)] for label, x in panel.marks.items()]
    if panel.image is not None:
        image = checks.finite_array("image", panel.image, float, 2)
        numbers["image"] = _steps("image", image, panel.levels, SHADES, 0)
    return numbers | limits


def as_figure(panels: Sequence[Panel]) -> Figure:
    fig, axes = figure(1, len(panels), squeeze=False)
    for ax, panel in zip(axes[0], panels, strict=True):
        ax.set_prop_cycle(color=PALETTE)
        if panel.image is not None:
            image, (low, high) = np.asarray(panel.image), panel.levels
            x, y = map(np.linspace, *zip(panel.xlim, panel.ylim, strict=True), image.shape[::-1])
            ax.grid(False)
            ax.set_prop_cycle(color=PALETTE[1:])  # blue is lost on the image
            mesh = ax.pcolormesh(x, y, image, vmin=low, vmax=high, shading="nearest")
            fig.colorbar(mesh, ax=ax, label=panel.unit)
        for label, pair in panel.curves.items():
            ax.plot(*pair, label=label)
        for label, pair in panel.points.items():
            ax.plot(*pair, "o", label=label, fillstyle="full" if panel.image is None else "none")
        for label, places in panel.marks.items():
            ax.vlines(places, *panel.ylim, COLOURS["grey"], ":", label=label)
        names = ("title", "xlabel", "ylabel", "xlim", "ylim")
        ax.set(**{name: getattr(panel, name) for name in names})
        if ax.get_legend_handles_labels()[1]:
            ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=4 // len(panels) or 1)
    return fig

"""Where the sensors are."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..model import Array, checks
from .style import COLOURS, figure

_VIEWS = ("xy", "xz", "yx", "yz", "zx", "zy", "xyz")


def layout(
    array: Array,
    *,
    ax: Any = None,
    view: str | None = None,
    chosen: ArrayLike | None = None,
    numbers: bool = False,
) -> Axes:
    """Draw the sensors to scale.

    Parameters
    ----------
    array : Array
    ax : Axes, optional
    view : str, optional
        The coordinates to show, such as ``"xz"``, or ``"xyz"`` on a 3-D axes. The default is
        the plane in which the array spreads most, or three dimensions if `ax` is 3-D, or if
        there is no `ax` and the array is not flat.
    chosen : integer array, optional
        Fill these sensors, and leave the others hollow.
    numbers : bool
        Write each sensor's index beside it.
    """
    extent = np.ptp(array.positions, axis=0)
    if view is None:
        solid = ax.name == "3d" if ax else extent.min() > 0.05 * extent.max()
        widest = np.argsort(-extent, kind="stable")[:2]
        is_line = extent[widest[1]] == 0
        view = (
            "xyz" if solid else "".join("xyz"[i] for i in (widest if is_line else sorted(widest)))
        )
    checks.choice("view", view, _VIEWS)
    ax = ax or figure(height=4.2, subplot_kw={"projection": "3d"} if view == "xyz" else None)[1]
    points = array.positions[:, ["xyz".index(name) for name in view]]
    filled = points if chosen is None else points[np.asarray(chosen)]
    room = min(1.0, 16 / len(array) ** 0.5)  # smaller marks, so that many do not hide the numbers
    hollow = {"markerfacecolor": "white", "markersize": room * mpl.rcParams["lines.markersize"]}
    ax.plot(*points.T, "o", color=COLOURS["grey"], **hollow)
    ax.plot(*filled.T, "o", color=COLOURS["blue"], markersize=6 * room)
    if numbers:
        for index, point in enumerate(points):
            ax.text(*point, f" {index}", fontsize=7, va="bottom")
    ax.set(**{f"{axis}label": f"{name} (m)" for axis, name in zip("xyz", view, strict=False)})
    ax.set_aspect("equal", adjustable="datalim")
    if view == "xyz":
        ax.locator_params(nbins=4)
        ax.set_box_aspect(None, zoom=0.85)
    return ax

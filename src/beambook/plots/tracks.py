"""Sources against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..model import checks
from ..sources import Track
from .style import COLOURS, figure


def track(
    found: Track, *, ax: Axes | None = None, coordinate: str | None = None, colourbar: bool = True
) -> Axes:
    """Draw a bearing or a position from :func:`beambook.track` against time.

    Each window's sources are dots: the strongest is the largest, and a better fit is darker.
    Silent windows are shaded, and positions on the grid's edge are grey crosses.

    Parameters
    ----------
    found : Track
    ax : Axes, optional
    coordinate : {"azimuth", "elevation", "x", "y", "z"}, optional
        The default is the azimuth, unless only the elevation varies. For positions it is the
        coordinate that varies most.
    colourbar : bool

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal((4000, 1))
    >>> array, take = bb.Array.line(6, 0.04), bb.Recording(np.tile(noise, 6), 16000)
    >>> path = bb.track(array, take, band_hz=(500, 4000), speed=340, window_s=0.05)
    >>> bb.plots.track(path).get_ylabel()
    'Azimuth (deg)'
    """
    if not isinstance(found, Track):
        raise ValueError(f"found is a {type(found).__name__}; expected the result of bb.track.")
    if far := found.position_m is None:
        series = {"azimuth": found.azimuth_deg, "elevation": found.elevation_deg}
    else:
        series = dict(zip("xyz", np.moveaxis(found.position_m, 2, 0), strict=True))
    if coordinate is None:
        known = ~(np.isnan(next(iter(series.values()))) | found.on_edge)
        spread = {k: np.ptp(v[known]) if known.any() else 0 for k, v in series.items()}
        coordinate = max(spread, key=lambda k: spread[k] > 0 if far else spread[k])
    values = series[checks.choice("coordinate", coordinate, series)]
    ax = ax or figure()[1]
    time, half = found.time_s, found.window_s / 2
    edges = np.concatenate([[time[0] - half], (time[1:] + time[:-1]) / 2, [time[-1] + half]])
    runs = edges[np.flatnonzero(np.diff(found.silent, prepend=False, append=False))].reshape(-1, 2)
    ax.broken_barh(
        [(start, stop - start) for start, stop in runs],
        (0, 1),
        transform=ax.get_xaxis_transform(),
        facecolor=COLOURS["grey"],
        alpha=0.15,
        label="Silent",
    )
    size = float(np.clip(3000 / len(time), 6, 30))
    if found.on_edge.any():
        when = np.broadcast_to(time[:, None], values.shape)[found.on_edge]
        marks = ax.scatter(when, values[found.on_edge], size / 2, COLOURS["grey"], marker="x")
        marks.set_linewidth(0.6)
        above: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        ax.legend([marks], ["On the grid's edge"], frameon=False, **above)
        values = np.where(found.on_edge, np.nan, values)
    for source in reversed(range(values.shape[1])):
        style = {"cmap": "viridis_r", "vmin": 0, "vmax": 1, "linewidths": 0}
        dots = ax.scatter(time, values[:, source], size / (3 if source else 1), found.fit, **style)  # type: ignore[arg-type]
    label = f"{coordinate.capitalize()} (deg)" if far else f"{coordinate} (m)"
    ax.set(xlabel="Time (s)" + ("; grey is silent" if len(runs) else ""), ylabel=label)
    ax.set_xlim(edges[0], edges[-1])
    if colourbar:
        ax.figure.colorbar(dots, ax=ax, label="Fit")
    return ax

"""The map that direction finding makes, with its sources."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ..model import checks, direction
from ..sources import Directions, Positions
from .patterns import heatmap, pattern
from .style import COLOURS, figure

_POWER = "Power (dB)"


def _curve(found: Directions, ax: Axes, floor_db: float) -> tuple[np.ndarray, np.ndarray]:
    if len(found.elevation_grid_deg) == 1:
        name, angles, sources = "Azimuth", found.azimuth_grid_deg, found.azimuth_deg
    else:  # the scan of a tilted line runs past -90 degrees, where its sources change azimuth
        name, angles = "Elevation", found.elevation_grid_deg
        turned = np.cos(np.deg2rad(found.azimuth_deg - found.azimuth_grid_deg[0])) < 0
        sources = np.where(turned, -180 - found.elevation_deg, found.elevation_deg)
    pattern(angles, found.map_db.ravel(), ax=ax, floor_db=floor_db)
    ax.set(xlabel=f"{name} (deg)", ylabel=_POWER, ylim=(floor_db, -0.15 * floor_db))
    return sources, found.level_db


def _dome(found: Directions, ax: Axes, floor_db: float, colourbar: bool) -> np.ndarray:
    """The upper half of the sphere from above, where azimuth and elevation would tear the top."""
    azimuth = np.append(found.azimuth_grid_deg, found.azimuth_grid_deg[0])
    x, y, _ = direction(azimuth, found.elevation_grid_deg[:, None])
    level = np.pad(found.map_db, ((0, 0), (0, 1)), "wrap").clip(floor_db)
    ax.grid(False)
    mesh = ax.pcolormesh(x, y, level, vmin=floor_db, vmax=0, shading="gouraud")
    for elevation in (30, 60):
        ax.plot(*direction(np.arange(361), elevation)[:2], color="white", linewidth=0.4, alpha=0.6)
    ax.set(xlabel="Direction cosine $u_x$", ylabel="Direction cosine $u_y$", aspect="equal")
    ax.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    if colourbar:
        ax.figure.colorbar(mesh, ax=ax, label=_POWER)
    return direction(found.azimuth_deg, found.elevation_deg)[:2]


def _points(found: Positions, ax: Axes, floor_db: float, colourbar: bool) -> Any:
    """A line or a plane as it is. A volume is seen along z, by the highest level at each place."""
    free = [i for i, axis in enumerate(found.grid_m) if len(axis) > 1][:2] or [0]
    labels, level = [f"{'xyz'[i]} (m)" for i in free], found.map_db.clip(floor_db)
    if len(free) == 1:
        ax.plot(found.grid_m[free[0]], level)
        ax.set(xlabel=labels[0], ylabel=_POWER, ylim=(floor_db, -0.15 * floor_db))
        return found.position_m[:, free[0]], found.level_db
    across, up = (found.grid_m[i] for i in free)
    ax.grid(False)
    level = level.max(axis=0) if level.ndim == 3 else level
    mesh = ax.pcolormesh(across, up, level, vmin=floor_db, vmax=0, shading="nearest")
    ax.set(xlabel=labels[0], ylabel=labels[1])
    if 0.2 < np.ptp(across) / np.ptp(up) < 5:
        ax.set_aspect("equal")
    if colourbar:
        label = "Highest power along z (dB)" if found.power.ndim == 3 else _POWER
        ax.figure.colorbar(mesh, ax=ax, label=label)
    return found.position_m[:, free].T


def _angles(found: Directions, ax: Axes, floor_db: float, colourbar: bool) -> Any:
    azimuth, elevation = found.azimuth_grid_deg, found.elevation_grid_deg
    if 1 in found.power.shape:
        return _curve(found, ax, floor_db)
    if elevation[0] >= 0 and elevation[-1] == 90 and np.ptp(azimuth) > 350:
        return _dome(found, ax, floor_db, colourbar)
    bar = _POWER if colourbar else None
    heatmap(azimuth, elevation, found.map_db, ax=ax, floor_db=floor_db, colourbar=bar)
    return found.azimuth_deg, found.elevation_deg


def direction_map(
    found: Directions | Positions,
    *,
    ax: Axes | None = None,
    floor_db: float | None = None,
    colourbar: bool = True,
) -> Axes:
    """Draw the map of :func:`beambook.locate` or :func:`beambook.focus`, with numbered sources.

    A scan along one angle is a curve. The upper half of the sphere is seen from above, with rings
    at elevations of 30 and 60 degrees. Any other scan is drawn against azimuth and elevation.
    A volume is seen along z.

    Parameters
    ----------
    found : Directions or Positions
    ax : Axes, optional
    floor_db : float, optional
        The lowest level shown. The default follows the map, down to -40 dB, or -10 for votes.
    colourbar : bool

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal((2000, 1))
    >>> recording = bb.Recording(np.tile(noise, 6), 16000)
    >>> found = bb.locate(bb.Array.line(6, 0.04), recording, band_hz=(500, 4000), speed=340)
    >>> bb.plots.direction_map(found).get_xlabel()
    'Azimuth (deg)'
    """
    if not isinstance(found, Directions | Positions):
        raise ValueError(
            f"found is a {type(found).__name__}; expected the result of bb.locate or bb.focus. "
            "bb.plots.track draws a track."
        )
    if floor_db is None:
        lowest = -10 if found.weighting == "frames" else -40
        floor_db = float(np.clip(np.floor(np.percentile(found.map_db, 1)), lowest, -1))
    elif checks.number("floor_db", floor_db) >= 0:
        raise ValueError(f"floor_db is {floor_db:g}; expected a level below 0 dB, such as -20.")
    ax = ax or figure()[1]
    if isinstance(found, Positions):
        places = _points(found, ax, floor_db, colourbar)
    else:
        places = _angles(found, ax, floor_db, colourbar)
    ax.plot(*places, "o", color=COLOURS["red"], fillstyle="none", markersize=8, scaley=False)
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for number, place in enumerate(zip(*places, strict=True), 1):
        ax.annotate(str(number), place, (6, 3), textcoords="offset points", path_effects=halo)
    return ax

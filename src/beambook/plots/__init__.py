"""Figures in the book's one style."""

from .arrays import layout
from .directions import direction_map
from .panels import Panel
from .patterns import heatmap, pattern, spread, surface
from .style import COLOURS, figure, use_style
from .tracks import track
from .widgets import explore

__all__ = [
    "COLOURS",
    "Panel",
    "direction_map",
    "explore",
    "figure",
    "heatmap",
    "layout",
    "pattern",
    "spread",
    "surface",
    "track",
    "use_style",
]

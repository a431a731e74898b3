"""From a recording to its sources."""

from .directions import Directions, locate
from .signals import beamform

__all__ = ["Directions", "beamform", "locate"]

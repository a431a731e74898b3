"""From a recording to its sources."""

from .directions import Directions, locate
from .positions import Positions, focus
from .signals import beamform
from .tracks import Track, track

__all__ = ["Directions", "Positions", "Track", "beamform", "focus", "locate", "track"]

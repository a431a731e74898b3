"""What a chapter calls to hand in its results."""

from .beam import Beam
from .chapter import Chapter
from .sweeps import monte_carlo
from .tables import as_text
from .timing import cpu_time, measured
from .weights import save_weights

__all__ = ["Beam", "Chapter", "as_text", "cpu_time", "measured", "monte_carlo", "save_weights"]

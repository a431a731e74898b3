"""What a chapter calls to hand in its results."""

from .beam import Beam
from .chapter import Chapter
from .evidence import Evidence
from .sweeps import monte_carlo
from .tables import as_text
from .timing import cpu_time, measured
from .weights import save_weights

__all__ = [
    "Beam",
    "Chapter",
    "Evidence",
    "as_text",
    "cpu_time",
    "measured",
    "monte_carlo",
    "save_weights",
]

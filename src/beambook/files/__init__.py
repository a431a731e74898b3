"""Users' files, read into arrays and recordings."""

from .datasets import load_dataset
from .geometry import read_array
from .samples import read_recording

__all__ = ["load_dataset", "read_array", "read_recording"]

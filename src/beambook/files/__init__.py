"""Readers for geometries and recordings, and direction finding on them."""

from .datasets import load_dataset
from .directions import Directions, locate
from .geometry import read_array
from .recording import Recording
from .samples import read_recording
from .signals import beamform

__all__ = [
    "Directions",
    "Recording",
    "beamform",
    "load_dataset",
    "locate",
    "read_array",
    "read_recording",
]

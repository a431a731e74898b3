"""Sparse array design: which sensors to keep (Huang, So and Zoubir)."""

from .l1 import L1CaponResult, l1_capon
from .problem import subset_weights
from .solve import SelectionResult, select_sensors

__all__ = ["L1CaponResult", "SelectionResult", "l1_capon", "select_sensors", "subset_weights"]

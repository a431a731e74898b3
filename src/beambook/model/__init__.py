"""The values that every method shares, from arrays to results."""

from .arrays import Array, direction
from .beamformers import capon_weights, delay_and_sum_weights, sample_covariance
from .metrics import (
    beamwidth_deg,
    beamwidths_deg,
    find_peaks,
    null_depth_db,
    pattern_db,
    sidelobe_level_db,
)
from .recording import Recording
from .result import ConvergenceWarning, Result
from .scenes import Scene

__all__ = [
    "Array",
    "ConvergenceWarning",
    "Recording",
    "Result",
    "Scene",
    "beamwidth_deg",
    "beamwidths_deg",
    "capon_weights",
    "delay_and_sum_weights",
    "direction",
    "find_peaks",
    "null_depth_db",
    "pattern_db",
    "sample_covariance",
    "sidelobe_level_db",
]

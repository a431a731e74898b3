"""Robust Capon beamforming with sparse-group sidelobe penalties (Dai, Sun and Liu, 2024)."""

from .baffle import rigid_cylinder_steering
from .regions import SidelobeRegions, sidelobe_regions
from .robust import RobustCaponResult, robust_capon
from .solve import SparseGroupCaponResult, sparse_group_capon

__all__ = [
    "RobustCaponResult",
    "SidelobeRegions",
    "SparseGroupCaponResult",
    "rigid_cylinder_steering",
    "robust_capon",
    "sidelobe_regions",
    "sparse_group_capon",
]

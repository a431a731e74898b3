"""Deconvolution of beamformed images by complex FISTA (Jiang et al., 2024)."""

from .metrics import pair_resolved, peak_width_cells, sidelobe_suppression_db
from .problem import DeconvolutionResult
from .psf import KernelPSF, SeparablePSF
from .solve import cfista, deconvolve
from .source_map import SourceMapResult, source_map

__all__ = [
    "DeconvolutionResult",
    "KernelPSF",
    "SeparablePSF",
    "SourceMapResult",
    "cfista",
    "deconvolve",
    "pair_resolved",
    "peak_width_cells",
    "sidelobe_suppression_db",
    "source_map",
]

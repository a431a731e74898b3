"""Joint design of waveform and filter for frequency diverse MIMO radar (Geng et al., 2024)."""

from .radar import FDARadar, chu_code, fda_offsets
from .solve import WaveformResult, design_waveform, waveform_sinr_db

__all__ = [
    "FDARadar",
    "WaveformResult",
    "chu_code",
    "design_waveform",
    "fda_offsets",
    "waveform_sinr_db",
]

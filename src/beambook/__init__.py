"""Beamforming by optimisation. The names in ``__all__`` are the whole public surface."""

import importlib
from types import ModuleType

from . import capon, deconvolution, fda, files, model, selection, sources, synthesis
from .capon import *  # noqa: F403
from .deconvolution import *  # noqa: F403
from .fda import *  # noqa: F403
from .files import *  # noqa: F403
from .model import *  # noqa: F403
from .selection import *  # noqa: F403
from .sources import *  # noqa: F403
from .synthesis import *  # noqa: F403

__version__ = "0.1.0"

_ON_FIRST_USE = ["plots", "publish"]  # they import Matplotlib

__all__: list[str] = []
__all__ += model.__all__
__all__ += synthesis.__all__
__all__ += capon.__all__
__all__ += selection.__all__
__all__ += deconvolution.__all__
__all__ += fda.__all__
__all__ += files.__all__
__all__ += sources.__all__
__all__ += _ON_FIRST_USE


def __getattr__(name: str) -> ModuleType:
    if name in _ON_FIRST_USE:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

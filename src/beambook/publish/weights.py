"""Weights, saved in three formats."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..model import Array
from .tables import csv_table

WEIGHTS_VERSION = 1
CONVENTION = (
    "output = sum(conj(w) * x); a sensor at p responds to a source in direction u with "
    "exp(+j*k*p.u); azimuth turns from +x towards +y; elevation rises from the xy-plane; "
    "channels count from 0"
)


def save_weights(
    array: Array,
    channels: np.ndarray,
    designs: Mapping[str, np.ndarray],
    **settings: float | Sequence[float],
) -> None:
    """During a build or a report, write ``weights.csv``, ``weights.npz`` and ``weights.mat``.

    Each of `designs` has a weight for each of `channels`; the other sensors of `array` get zero.
    """
    from scipy.io import savemat

    if not (folder := os.environ.get("BEAMBOOK_OUT")):
        return
    weights = {name: np.zeros(len(array), complex) for name in designs}
    for name, values in designs.items():
        weights[name][channels] = values
    about: dict[str, Any] = {"format_version": WEIGHTS_VERSION, "convention": CONVENTION}
    about |= {name: np.asarray(value, float) for name, value in settings.items()}
    content = {**about, "positions_m": array.positions, **weights}
    np.savez(Path(folder, "weights.npz"), **content)
    savemat(Path(folder, "weights.mat"), content, oned_as="column")

    columns = {"channel": np.arange(len(array))}
    columns |= {f"{axis}_m": values for axis, values in zip("xyz", array.positions.T, strict=True)}
    for name, values in weights.items():
        columns |= {f"{name}_re": values.real, f"{name}_im": values.imag}
    notes = "".join(
        f"# {name}: {' '.join(map(str, np.ravel(value).tolist()))}\n"
        for name, value in about.items()
    )
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    Path(folder, "weights.csv").write_text(notes + csv_table(list(columns), rows), "utf-8")

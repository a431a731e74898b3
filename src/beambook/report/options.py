"""The report's options: their flags, their checks, and the chapter's parameters that they set."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Any, Self

from ..files.samples import IQ_ORDERS
from ..model import checks
from ..sources.search import METHODS, WEIGHTINGS
from ..sources.signals import METHODS as BEAMS

_GEOMETRY, _RECORDING = "geometry", "recording"
_SIDES = ("rows", "columns")
_POSITIVE: Any = {"type": float, "check": checks.positive}
_SIZE: Any = {"type": float, "check": partial(checks.positive, or_zero=True)}
_PAIR: Any = {"type": float, "nargs": 2, "check": partial(checks.finite_array, dtype=float)}
_SIX: Any = _PAIR | {"nargs": 6}
_BOX = ("X0", "X1", "Y0", "Y1", "Z0", "Z1")
_COUNT: Any = {"type": int, "check": checks.integer}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _option(
    metavar: str | tuple[str, ...] | None,
    help: str,
    *,
    check: Callable[[str, Any], object] | None = None,
    reader: str = "",
    needs_recording: bool = False,
    **argument: Any,
) -> Any:
    """A field that is None unless given. One with a `reader` is passed to that file's reader."""
    needs_recording |= reader == _RECORDING
    about = {"check": check, "reader": reader, "needs_recording": needs_recording}
    argument |= {"metavar": metavar, "help": help}
    return field(default=None, metadata=about | {"argument": argument})


_map = partial(_option, needs_recording=True)
_geometry = partial(_option, reader=_GEOMETRY)
_samples = partial(_option, reader=_RECORDING)


@dataclass(frozen=True, kw_only=True)
class Options:
    """What a report is asked for. None leaves the choice to the chapter, or to the file."""

    geometry: Path
    recordings: Sequence[Path] = ()
    frequency: float = _option("HZ", "design frequency", required=True, **_POSITIVE)
    speed: float = _option("M_PER_S", "speed of the waves", required=True, **_POSITIVE)
    look: list[float] | None = _option(("AZ", "EL"), "look direction in degrees", **_PAIR)
    beamwidth: float | None = _option("DEG", "full width of the main lobe's region", **_POSITIVE)
    gain_error_db: float | None = _option("DB", "largest gain error of a sensor", **_SIZE)
    phase_error_deg: float | None = _option("DEG", "largest phase error of a sensor", **_SIZE)
    keep: int | None = _option("N", "how many sensors the best subset has", **_COUNT)
    drop: list[int] | None = _option("CHANNEL", "counting from 0", type=int, nargs="+")
    band: list[float] | None = _map(("LOW", "HIGH"), "band for the map, in Hz", **_PAIR)
    sources: int | None = _map("N", "how many directions to find", **_COUNT)
    loading: float | None = _map("FRACTION", "diagonal loading for the Capon maps", **_SIZE)
    method: str | None = _map("NAME", f"for the map: {', '.join(METHODS)}", choices=METHODS)
    weighting: str | None = _map(None, "of bins and frames in the map", choices=WEIGHTINGS)
    frame_length: int | None = _map("SAMPLES", "of the map's frames", **_COUNT)
    focus: list[float] | None = _map(
        _BOX, "find near sources in this box, in metres; equal ends flatten it", **_SIX
    )
    focus_step: float | None = _map("METRES", "between the points of --focus", **_POSITIVE)
    track: float | None = _map("SECONDS", "also follow the sources, in such windows", **_POSITIVE)
    listen: str | None = _map(
        "NAME",
        f"write beam.wav, through one of {', '.join(BEAMS)}",
        nargs="?",
        const=BEAMS[0],
        choices=BEAMS,
    )
    unit: str | None = _geometry("UNIT", "m (the default), cm, mm, um, km, in, ft, yd or mil")
    columns: str | None = _geometry("NAMES", "the columns in order, such as id,x,y")
    decimal: str | None = _geometry("MARK", "the decimal mark", choices=(".", ","))
    sensors_in: str | None = _geometry(None, "where a matrix has its sensors", choices=_SIDES)
    geometry_variable: str | None = _geometry("NAME", "the matrix, struct or sheet to read")
    sample_rate: float | None = _samples("HZ", "samples a second", **_POSITIVE)
    carrier_hz: float | None = _samples("HZ", "carrier of complex samples", **_SIZE)
    channels_in: str | None = _samples(
        None, "where a matrix has its channels", choices=(*_SIDES, "snapshot")
    )
    recording_variable: str | None = _samples("NAME", "the matrix in an HDF5, NPZ or MAT file")
    iq: str | None = _samples(None, "the order of channels that are I and Q", choices=IQ_ORDERS)
    n_samples: int | None = _samples("N", "read only the first N samples", **_COUNT)

    def __post_init__(self) -> None:
        for name, value, about in self._given():
            if about["check"]:
                about["check"](_flag(name), value)
            if about["needs_recording"] and not self.recordings:
                raise ValueError(f"{_flag(name)} needs a recording; name one after the geometry.")
        if self.focus_step and not self.focus:
            raise ValueError("--focus-step needs --focus, the box in which to look.")

    def _given(self) -> list[tuple[str, Any, Any]]:
        each = [(f.name, getattr(self, f.name), f.metadata) for f in fields(self) if f.metadata]
        return [option for option in each if option[1] is not None]

    @classmethod
    def add_to(cls, parser: argparse.ArgumentParser) -> None:
        add = parser.add_argument
        add("geometry", type=Path, metavar="GEOMETRY", help="sensor positions")
        add("recordings", type=Path, nargs="*", metavar="RECORDING", help="one, or one a channel")
        groups: dict[str, Any] = {"": parser}
        for reader in (_GEOMETRY, _RECORDING):
            groups[reader] = parser.add_argument_group(f"for a {reader} that does not say")
        for name, about in ((f.name, f.metadata) for f in fields(cls) if f.metadata):
            groups[about["reader"]].add_argument(_flag(name), **about["argument"])

    @classmethod
    def parsed(cls, args: argparse.Namespace) -> Self:
        return cls(**{f.name: getattr(args, f.name) for f in fields(cls)})

    def parameters(self) -> dict[str, Any]:
        """The parameters of the chapter "Your own array" that these options set."""
        values: dict[str, Any] = {"geometry": str(self.geometry), "sources": 1}
        values["recordings"] = [str(path) for path in self.recordings]
        for name, value, about in self._given():
            if reader := about["reader"]:
                values.setdefault(f"{reader}_options", {})[name.removeprefix(f"{reader}_")] = value
            else:
                values[name] = value
        return values

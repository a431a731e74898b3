"""Recordings from sound files and from saved arrays."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..model import checks
from ..model.recording import MAX_CHANNELS, Recording, as_columns
from ..model.result import warn
from . import containers
from .columns import squashed

_RATE = re.compile(r"(?:fs|sr|rate|srate|samp(?:le|ling)?(?:rate|freq|frequency))(?:hz)?")
_CARRIER = re.compile(r"(?:fc|carrier(?:freq|frequency)?|cent(?:re|er)(?:freq|frequency))(?:hz)?")
_SAMPLES = re.compile(r"samples|data|timedata|signals?|recording|audio|iq")


class _Part(NamedTuple):
    """One file's channels, and what it says about them."""

    file: Path
    samples: np.ndarray
    sample_rate: float | None
    carrier_hz: float | None = None


def _read_sound(file: Path, room: int) -> _Part:
    import soundfile

    try:
        with file.open("rb") as stream, soundfile.SoundFile(stream) as sound:
            # Single precision holds up to 24 bits exactly.
            dtype = "float64" if sound.subtype in ("PCM_32", "DOUBLE") else "float32"
            containers.check_size(sound.frames * sound.channels * np.dtype(dtype).itemsize, room)
            samples = sound.read(dtype=dtype, always_2d=True)
            cut = re.search(r"data *: \d+ \(should be", sound.extra_info)
            if cut or len(samples) < sound.frames:
                warn(f"{file} is shorter than its header says; read {len(samples):,} samples.")
            if not len(samples):
                raise ValueError("it holds no samples.")
            return _Part(file, samples, float(sound.samplerate))
    except soundfile.LibsndfileError as error:
        raise ValueError(f"it is not a readable WAV or FLAC file ({error.error_string})") from None


def _field(name: str) -> str:
    return squashed(name.rpartition(".")[2])


def _scalar(variables: Mapping[str, np.ndarray], names: re.Pattern[str]) -> float | None:
    """The value that the variables with one of these `names` agree on, if there is one."""
    found = {
        float(value.item())
        for name, value in variables.items()
        if value.size == 1 and value.dtype.kind in "iuf" and names.fullmatch(_field(name))
    }
    return found.pop() if len(found) == 1 else None


def _read_saved(file: Path, kind: str, variable: str | None, channels_in: str | None) -> _Part:
    variables = containers.read_variables(file, kind)
    names = [name for name in containers.within(variables, variable) if variables[name].size > 1]
    # Positions and a covariance often lie beside the samples.
    names = [n for n in names if not re.match("pos|xyz|coord|geom|cov", _field(n))] or (
        names if variable else []
    )
    matrices = [name for name in names if variables[name].ndim > 1] or names
    likely = [name for name in matrices if _SAMPLES.fullmatch(_field(name))]
    chosen = containers.choose(likely or matrices, variables, "samples", "recording-variable")
    samples = as_columns(variables[chosen], channels_in)
    # Fields of the samples' own struct come before those of any other.
    parent = chosen.rpartition(".")[0]
    near = {name: value for name, value in variables.items() if name.rpartition(".")[0] == parent}
    rate, carrier = (_scalar(near, n) or _scalar(variables, n) for n in (_RATE, _CARRIER))
    return _Part(file, samples, rate, carrier if samples.dtype.kind == "c" else None)


def _agreed(name: str, given: float | None, stated: Mapping[Path, float | None]) -> float | None:
    """The one value of `name` among the files and the option."""
    sources: dict[float, str] = {} if given is None else {given: "the option"}
    for file, value in stated.items():
        if value is not None:
            sources.setdefault(value, str(file))
    if len(sources) > 1:
        (one, first), (other, second), *_ = sources.items()
        raise ValueError(
            f"the {name} is {one:.10g} Hz in {first} but {other:.10g} Hz in {second}; "
            "expected one value."
        )
    return next(iter(sources), None)


def _check_names(paths: list[containers.PathLike]) -> None:
    """Catch a file given twice, and a shell's order, in which channel 10 comes before 2."""
    names = [str(path) for path in paths]
    if not 1 <= len(names) <= MAX_CHANNELS:
        raise ValueError(f"received {len(names):,} files; expected 1 to {MAX_CHANNELS:,}.")
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"{twice} is given twice; expected each channel once.")
    padded = [re.sub(r"\d+", lambda digits: digits[0].zfill(12), name) for name in names]
    alike = len({re.sub(r"\d+", "", name) for name in names}) == 1
    shrinks = any(len(one) > len(other) for one, other in pairwise(names))
    if alike and shrinks and padded not in (sorted(padded), sorted(padded, reverse=True)):
        warn(
            f"The files are not in numerical order: {checks.listing(names, 4)}. "
            "Channels follow the order given, so list the files as the sensors are listed."
        )


def _check_match(part: _Part, first: _Part) -> None:
    if len(part.samples) != len(first.samples):
        raise ValueError(
            f"{part.file} has {len(part.samples):,} samples, but {first.file} has "
            f"{len(first.samples):,}; expected equal lengths. Trim them to one span."
        )
    if np.iscomplexobj(part.samples) != np.iscomplexobj(first.samples):
        raise ValueError(f"only one of {first.file} and {part.file} is complex; expected both.")


def read_recording(
    path_or_paths: containers.PathLike | Iterable[containers.PathLike],
    *,
    sample_rate: float | None = None,
    carrier_hz: float | None = None,
    drop: Iterable[int] = (),
    channels_in: str | None = None,
    variable: str | None = None,
) -> Recording:
    """Read samples from WAV, FLAC, NPY, NPZ or MAT files.

    Sound files are scaled so that full scale is 1; saved arrays keep their values. Dead and
    clipped channels give a warning. :doc:`/book/formats` has the details.

    Parameters
    ----------
    path_or_paths : str, Path or a list of them
        One file with all channels, or several of equal length and rate, in channel order.
    sample_rate, carrier_hz : float, optional
        In Hz, for files that do not state them. Only complex samples have a carrier.
    drop : list of int
        Channels to leave out, counting from 0. See :class:`Recording`.
    channels_in : {"columns", "rows"}, optional
        For a saved matrix with more columns than rows.
    variable : str, optional
        The matrix to read from an NPZ or MAT file, such as ``"scan.data"``.

    Raises
    ------
    ValueError
        If a file is missing, damaged or ambiguous, the files do not match, a sample is not
        finite, or there are over 4,096 channels or 16 GiB of samples.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> samples = np.random.default_rng(0).standard_normal((4000, 3))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.savez(file := pathlib.Path(folder, "take.npz"), samples=samples, fs=8000)
    ...     bb.read_recording(file)
    <Recording of 3 channels, 0.5 s at 8000 Hz>
    """
    several = isinstance(path_or_paths, Iterable) and not isinstance(path_or_paths, str | bytes)
    paths: list[containers.PathLike] = list(path_or_paths) if several else [path_or_paths]  # type: ignore[arg-type, list-item]
    if sample_rate is not None:
        sample_rate = checks.positive("sample_rate", sample_rate)
    _check_names(paths)
    parts: list[_Part] = []
    room = containers.MAX_BYTES
    for path in paths:
        with containers.reading(path) as file:
            kind = containers.kind_of(file)
            if kind == "text":
                raise ValueError("it is not a recording; expected WAV, FLAC, NPY, NPZ or MAT.")
            if kind == "sound":
                parts.append(_read_sound(file, room))
            else:
                parts.append(_read_saved(file, kind, variable, channels_in))
            room -= parts[-1].samples.nbytes
            containers.check_size(containers.MAX_BYTES - room, containers.MAX_BYTES)
    rate = _agreed("sample rate", sample_rate, {part.file: part.sample_rate for part in parts})
    carrier = _agreed("carrier", carrier_hz, {part.file: part.carrier_hz for part in parts})
    if rate is None:
        raise ValueError(
            f"{parts[0].file}: it does not state one sample rate. Give it in Hz with "
            f"{checks.option('sample_rate', 48000)}."
        )
    for part in parts[1:]:
        _check_match(part, parts[0])
    samples = parts[0].samples if len(parts) == 1 else np.hstack([part.samples for part in parts])
    try:
        recording = Recording(samples, rate, carrier_hz=carrier, drop=drop, channels_in="columns")
    except ValueError as error:
        raise ValueError(f"{parts[0].file}: {error}" if len(parts) == 1 else str(error)) from None
    for state in ("dead", "clipped"):
        if bad := getattr(recording, f"{state}_channels"):
            warn(
                f"Channel(s) {checks.listing(bad)} (from 0) are {state}. "
                f"Leave them out with {checks.option('drop', bad[:8])}."
            )
    return recording

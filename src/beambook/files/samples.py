"""Recordings from users' files: which files, which channels, and whether they agree."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..model import checks
from ..model.checks import option
from ..model.recording import MAX_CHANNELS, Matrix, Recording, Stored
from ..model.result import warn
from . import containers, formats, saved, seismic
from .sound import read_sound

IQ_ORDERS = ("iqiq", "iiqq", "qiqi", "qqii")
_MOST_OPEN = 128  # some systems allow a process only 256 open files


class _Part(NamedTuple):
    """Some channels, and what their file says about them."""

    file: Path
    samples: Matrix
    sample_rate: float | None
    carrier_hz: float | None = None
    trace: Any = None  # ObsPy's, which knows when it starts


def _read(
    file: Path, variable: str | None, channels_in: str | None, *, alone: bool, has_rate: bool
) -> Iterator[_Part]:
    kind = formats.kind_of(file)
    if kind in ("text", "xlsx"):
        raise formats.unknown(
            file,
            "it is not a recording in a format that is read; expected WAV, FLAC, HDF5, NPY, NPZ, "
            "MAT, miniSEED or SAC. Samples in CSV, other text or XLSX can be saved as NPY.",
        )
    if kind in ("wav", "flac"):
        yield _Part(file, *read_sound(file, kind))
    elif kind in ("mseed", "sac"):
        for trace in seismic.read_traces(file, kind):
            yield _Part(file, trace.data[:, None], trace.stats.sampling_rate, trace=trace)
    else:
        variables = containers.read_variables(file, kind)
        samples, rate, carrier = saved.find_samples(variables, variable, channels_in)
        lone = alone and samples.shape[1] == 1 and channels_in is None
        if lone and samples.dtype.kind == "c" and len(samples) <= MAX_CHANNELS:
            doubt = (
                f"its {len(samples):,} values could be one sample of every channel, or one "
                f"channel. Say which with {option('channels_in', 'snapshot')}, or 'columns'."
            )
            if not (rate or has_rate):
                raise ValueError(doubt)
            warn(f"{file} is read as one channel, but {doubt}")
        yield _Part(file, samples, rate, carrier)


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


def _equal_spans(parts: list[_Part], n_samples: int | None) -> list[Matrix]:
    """The samples of each part, all of one length and one kind."""
    each = [part.samples for part in parts]
    if all(part.trace is not None for part in parts):
        spans = seismic.shared_span([part.trace for part in parts])
        each = [samples[span] for samples, span in zip(each, spans, strict=True)]
    lengths = [len(samples) for samples in each]
    short, long = (parts[lengths.index(end(lengths))].file for end in (min, max))
    if n_samples is None and min(lengths) < max(lengths):
        raise ValueError(
            f"{short} has {min(lengths):,} samples, but {long} has {max(lengths):,}; expected "
            "equal lengths. If the files start at the same instant, cut their ends with "
            f"{option('n_samples', min(lengths))}."
        )
    count = n_samples or lengths[0]
    if count > min(lengths):
        raise ValueError(f"n_samples is {count:,}, but {short} has only {min(lengths):,}.")
    for part in parts:
        if (part.samples.dtype.kind == "c") != (each[0].dtype.kind == "c"):
            raise ValueError(
                f"only one of {parts[0].file} and {part.file} is complex; expected both."
            )
    return [
        Stored((count, s.shape[1]), s.dtype, s.read) if isinstance(s, Stored) else s[:count]
        for s in each
    ]


def _iq_order(iq: str | None, carrier: float | None, each: list[Matrix]) -> str | None:
    """How the real channels pair up as I and Q, if they do. A carrier says that they do."""
    count = sum(samples.shape[1] for samples in each)
    if each[0].dtype.kind == "c":
        if iq:
            raise ValueError("iq is given, but the samples are complex already. Leave it out.")
    elif iq and count % 2:
        raise ValueError(f"there are {count} channels; expected an I and a Q for each sensor.")
    elif not iq and carrier is not None and count % 2 == 0:
        if all(samples.shape[1] == 2 for samples in each):
            return "iqiq"
        raise ValueError(
            f"a carrier is given, but the samples are real. If the {count} channels are I and Q, "
            f"give their order with {option('iq', 'iqiq')}, or 'iiqq' if all the I come first. "
            "If not, leave the carrier out."
        )
    return iq


def _paired(samples: Matrix, order: str) -> Matrix:
    half = samples.shape[1] // 2
    first, second = (
        (np.s_[:half], np.s_[half:]) if order[0] == order[1] else (np.s_[::2], np.s_[1::2])
    )
    i, q = (first, second) if order[0] == "i" else (second, first)
    return saved.combined(lambda both: containers.joined(both[:, i], both[:, q]), samples)


def read_recording(
    path_or_paths: containers.PathLike | Iterable[containers.PathLike],
    *,
    sample_rate: float | None = None,
    carrier_hz: float | None = None,
    drop: Iterable[int] = (),
    channels_in: str | None = None,
    variable: str | None = None,
    iq: str | None = None,
    n_samples: int | None = None,
) -> Recording:
    """Read samples from WAV, FLAC, HDF5, NPY, NPZ, MAT, miniSEED or SAC files.

    Sound files are scaled so that full scale is 1; saved arrays keep their values. Dead and
    clipped channels give a warning. Long sound and HDF5 files stay on disk, and are read in
    blocks. :doc:`/book/formats` has the details.

    Parameters
    ----------
    path_or_paths : str, Path or a list of them
        One file with all channels, or several of equal length and rate, in channel order.
    sample_rate, carrier_hz : float, optional
        In Hz, for files that do not state them. Only I and Q samples have a carrier; with one,
        a stereo file is a sensor's I on the left and its Q on the right.
    drop : list of int
        Channels to leave out, counting from 0. See :class:`Recording`.
    channels_in : {"columns", "rows", "snapshot"}, optional
        For a saved matrix with more columns than rows, or a vector of one sample a channel.
    variable : str, optional
        The matrix to read from an HDF5, NPZ or MAT file, such as ``"scan.data"``.
    iq : {"iqiq", "iiqq", "qiqi", "qqii"}, optional
        The order of real channels that are the sensors' I and Q. `drop` then counts sensors.
    n_samples : int, optional
        Read only so many samples from the start, as of files whose lengths differ.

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
    if n_samples is not None:
        n_samples = checks.integer("n_samples", n_samples)
    if iq is not None:
        checks.choice("iq", iq, IQ_ORDERS)
    _check_names(paths)
    parts: list[_Part] = []
    total = 0
    for number, path in enumerate(paths):
        with containers.reading(path) as file:
            about = {"alone": len(paths) == 1, "has_rate": sample_rate is not None}
            for part in _read(file, variable, channels_in, **about):
                samples = part.samples
                if isinstance(samples, Stored) and n_samples and n_samples < len(samples):
                    samples = Stored((n_samples, samples.shape[1]), samples.dtype, samples.read)
                size = samples.size * samples.dtype.itemsize
                long = total + size > containers.MAX_IN_MEMORY and number < _MOST_OPEN
                on_disk = long and isinstance(samples, Stored)
                total += 4 * samples.size if on_disk else size
                containers.check_size(total, containers.MAX_BYTES)
                samples = samples if on_disk else np.asarray(samples)
                parts.append(part := part._replace(samples=samples))
    rate = _agreed("sample rate", sample_rate, {part.file: part.sample_rate for part in parts})
    stated = {part.file: part.carrier_hz for part in parts if iq or part.samples.dtype.kind == "c"}
    carrier = _agreed("carrier", carrier_hz, stated)
    if rate is None:
        raise ValueError(
            f"{parts[0].file}: it does not state one sample rate. Give it in Hz with "
            f"{option('sample_rate', 48000)}."
        )
    each = _equal_spans(parts, n_samples)
    samples = each[0] if len(each) == 1 else saved.combined(lambda *s: np.hstack(s), *each)
    if order := _iq_order(iq, carrier, each):
        samples = _paired(samples, order)
    try:
        recording = Recording(samples, rate, carrier_hz=carrier, drop=drop, channels_in="columns")
    except ValueError as error:
        name = f"{parts[0].file}: " if len(paths) == 1 else ""
        raise ValueError(name + str(error).removeprefix(name)) from None
    faults = {"dead": recording.dead_channels, "clipped": recording.clipped_channels}
    good = np.setdiff1d(recording.channels, [*faults["dead"], *faults["clipped"]])
    others = np.setdiff1d(np.arange(recording.n_channels), good).tolist()
    for state, bad in faults.items():
        if bad:
            advice = f" Leave them out with {option('drop', others)}." if len(good) > 1 else ""
            warn(f"Channel(s) {checks.listing(bad)} (from 0) are {state}.{advice}")
    return recording

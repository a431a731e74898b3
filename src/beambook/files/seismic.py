"""miniSEED and SAC files through ObsPy, and the span of time that their traces share."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..model.checks import listing
from ..model.result import warn
from . import containers
from .formats import NAMES

_ON_TIME = 0.05  # of a sample, which is 9 degrees at half the sample rate


def read_traces(file: Path, kind: str) -> list[Any]:
    """One ObsPy trace for each channel, in the order of the file."""
    try:
        import obspy
    except ImportError:
        raise ValueError(
            f"it is {NAMES[kind]}, which needs ObsPy. Install that with `pip install obspy`."
        ) from None

    def read(**options: bool) -> Any:
        # A named format keeps ObsPy from trying its others, one of which is pickle.
        with containers.damage(NAMES[kind]), file.open("rb") as stream:
            return obspy.read(stream, kind.upper(), check_compression=False, **options)

    containers.check_size(file.stat().st_size, containers.MAX_BYTES)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        size = sum(4 * trace.stats.npts for trace in read(headonly=True))
        containers.check_size(size, containers.MAX_BYTES)
        stream = read()
    faults = [str(w.message) for w in caught if "MSEED" in w.category.__name__]
    if kind == "mseed" and file.stat().st_size % min(t.stats.mseed.record_length for t in stream):
        faults.append("it ends inside a record")
    if faults:
        warn(f"{file} is cut off or damaged ({faults[-1].strip()}); read its whole records.")
    names = list(dict.fromkeys(trace.id for trace in stream))
    with containers.damage(NAMES[kind]):
        stream.merge(-1)  # joins only pieces that meet exactly
    traces = []
    for name in names:
        pieces = [trace for trace in stream if trace.id == name]
        if len(pieces) > 1:
            raise ValueError(
                f"{name} has a gap or an overlap at {pieces[0].stats.endtime}; expected unbroken "
                "traces. Save a span without one, or fill it, with ObsPy's trim or merge."
            )
        traces += pieces
    if not traces or not all(t.stats.sampling_rate > 0 for t in traces):
        raise ValueError("it has a trace without samples or without a rate, such as a log.")
    if names != sorted(names):
        warn(
            f"{file}: the traces are not in the order of their names: {listing(names)}. Channels "
            "keep the order of the file, so list the sensors in that order."
        )
    return traces


def shared_span(traces: Sequence[Any]) -> list[slice]:
    """For traces of one rate, the samples of each that fall in the time that all of them cover."""
    latest = max(trace.stats.starttime for trace in traces)
    lead = np.array([(latest - t.stats.starttime) * t.stats.sampling_rate for t in traces])
    first = np.round(lead).astype(int)
    lengths = np.array([len(trace) for trace in traces])
    count = int((lengths - first).min())
    if count < 1:
        raise ValueError("the traces share no span of time; expected one for each sensor.")
    if lengths.max() > count + 1:
        warn(
            f"The traces cover different times; read the {count:,} samples that all have, "
            f"from {latest}."
        )
    if (spread := np.ptp(lead - first)) > _ON_TIME:
        warn(
            f"The traces are sampled at instants up to {spread:.2f} of a sample apart, which "
            "turns their phases. Bring them to one start with ObsPy's Stream.interpolate."
        )
    return [slice(start, start + count) for start in first]

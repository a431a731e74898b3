"""Checks of an answer: reasons why a peak may not be a source."""

import numpy as np

from ..model.result import warn
from .maps import Done
from .search import Answer, Search
from .spectra import dead_channels, phases


def _grating_lobe(search: Search, answer: Answer) -> str:
    """Another peak whose waves are those of a source, over the band that made the map."""
    grid, frequencies = search.grid, answer.spectra.frequencies_hz
    sources, rivals = (
        phases(grid.steering(p, frequencies)) for p in (answer.places, answer.rivals)
    )
    weights = np.maximum(answer.bin_power, 0) + 1e-300
    if search.weighting != "power":
        weights = np.ones_like(weights)
    gain = np.abs(sources.conj().swapaxes(1, 2) @ rivals / len(grid.sensors)) ** 2
    likeness = np.einsum("fs,fsr->sr", weights / weights.sum(axis=0), gain)
    here, there = (grid.features(p, search.top_hz) for p in (answer.places, answer.rivals))
    likeness[np.linalg.norm(here[:, None] - there, axis=2) < 1.5] = 0
    source, rival = np.unravel_index(likeness.argmax(), likeness.shape)
    if likeness.max() < max(0.8, answer.fit - 0.06):
        return ""
    return (
        f"Grating lobes: the whole band confuses {grid.name(answer.places[:, source])} "
        f"with {grid.name(answer.rivals[:, rival])}, so either may be false. A wider band or lower "
        "frequencies tell them apart."
    )


def doubts(
    search: Search, answer: Answer, span: tuple[int, int]
) -> tuple[dict[str, str], list[int]]:
    """A message for each kind of doubt, and the channels that are at fault."""
    dead, message = dead_channels(answer.spectra, search.recording)
    said = {"dead": message} if dead else {}
    if (count := answer.places.shape[1]) < search.n_sources:
        said["few"] = (
            f"The map has only {count} peak(s), so {search.n_sources} sources cannot be told apart."
        )
    if lobe := _grating_lobe(search, answer):
        said["grating"] = lobe
    return said, dead


def checked(search: Search, done: Done) -> tuple[Answer, dict[str, str], list[int]]:
    """The answer for the whole recording, with a warning for each doubt."""
    span = (0, search.recording.n_samples)
    if (answer := search.answer(span, done)) is None:
        raise ValueError("the recording is silent in this band.")
    said, suspects = doubts(search, answer, span)
    for message in said.values():
        warn(message)
    return answer, said, suspects

"""Checks of an answer: reasons why a peak may not be a source."""

from ..model.result import warn
from .maps import Done
from .search import Answer, Search
from .spectra import dead_channels


def doubts(search: Search, answer: Answer, span: tuple[int, int]) -> tuple[dict[str, str], list[int]]:
    """A message for each kind of doubt, and the channels that are at fault."""
    dead, message = dead_channels(answer.spectra, search.recording)
    said = {"dead": message} if dead else {}
    if (count := answer.places.shape[1]) < search.n_sources:
        said["few"] = f"The map has only {count} peak(s), so {search.n_sources} sources cannot be told apart."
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

"""Checks of an answer: reasons why a peak may not be a source."""

import numpy as np

from ..model.checks import listing, option
from ..model.result import warn
from . import guards
from .channels import Blame, Trial, blame, mute_sensors, odd_sensors
from .grids import Sky
from .guards import BY_PHASE
from .maps import Done
from .search import Answer, Search
from .spectra import dead_channels, drop_option


def _no_source(answer: Answer) -> str:
    return (
        f"No source stands out: noise alone could give this peak (fit {answer.fit:.2f}). Try "
        "another band or a longer recording; for a brief sound, bb.track (--track)."
    )


def _no_fit(search: Search, answer: Answer, either: list[int]) -> str:
    far = isinstance(search.grid, Sky)
    cfista = "" if search.method == "cfista" else f", with {option('method', 'cfista')}"
    channels = search.recording.channels[either].tolist()
    hint = f"One of the channels {listing(channels)} (from 0) may be at fault. " if either else ""
    return (
        f"No {'plane' if far else 'spherical'} wave fits the recording (fit {answer.fit:.2f}), so "
        f"the peak may be false. {hint}Check the channels' order and polarity, the speed and the "
        "positions' unit. Or the source "
        + ("is near: use bb.focus (--focus). Or it " if far else "")
        + f"lies outside the grid, or has a strong echo: ask for more sources{cfista}."
    )


def _bad_channels(search: Search, found: Blame) -> tuple[str, list[int]]:
    numbers, faults = search.recording.channels, []
    for sensors, fault in (
        (found.mute, "share no signal with the rest, and may hold only noise or be shadowed"),
        (found.inverted, "have reversed polarity"),
        (found.shifted, "are out of phase with the rest, as if delayed, swapped or misplaced"),
    ):
        if sensors:
            faults.append(f"Channel(s) {listing(numbers[sensors].tolist())} (from 0) {fault}.")
    suspects = sorted(numbers[found.mute + found.inverted + found.shifted].tolist())
    rest = found.rest
    return (
        f"{' '.join(faults)} Without them the peak is at {search.grid.name(rest.place[:, 0])}, "
        f"with a fit of {rest.coherence.fit(rest.explained):.2f}. Leave them out with "
        f"{drop_option(search.array, search.recording, suspects)}."
    ), suspects


def _loud_bins(answer: Answer) -> np.ndarray:
    """Weights for the bins that rule a map of power."""
    level = answer.coherence.level
    above = np.maximum(level - 2 * np.median(level), 0.0)
    weights = above if above.sum() > 0.2 * level.sum() else level + 1e-300
    return weights / weights.sum()


def _intruder(search: Search, answer: Answer) -> str:
    """What rules the map in place of a wave, if anything: incoherent noise, or a common hum."""
    coherence, loud = answer.coherence, _loud_bins(answer)
    if search.weighting != "power":
        return ""
    if loud @ coherence.largest < 0.3 * coherence.weights @ coherence.largest:
        return "noise that the channels do not share, such as wind"
    top, level = int(loud.argmax()), coherence.level
    beside = level[top + 2 : top + 7]
    if len(beside) > 2 and coherence.frequencies_hz[top] < 500 and level[top] > 30 * beside.min():
        in_step = coherence.matrices[top].real.sum() / coherence.n_live
        if in_step > max(0.98 * coherence.largest[top], answer.explained[top] * (1 - 1e-4)):
            return "a hum that is the same on all channels"
    return ""


def _misled(search: Search, answer: Answer, best: Trial, intruder: str) -> str:
    """The array is sound, but the map's peak is not where the channels' phases point."""
    coherence, loud = answer.coherence, _loud_bins(answer)
    if search.weighting == "frames" or not search.apart(best.place, answer.places, coherence):
        return ""
    waves = coherence.waves(search.grid, answer.places)
    explained = coherence.explained_together(waves, coherence.n_live // 2)
    if answer.heard and not intruder and coherence.fit(explained, loud) > 0.7:
        return ""  # a source of its own, in the loud bins
    cause = f"The map is ruled by {intruder}, near" if intruder else "The peak does not fit near"
    plain = "" if search.method == "delay-and-sum" else " and delay-and-sum"
    return (
        f"{cause} {coherence.frequencies_hz[loud.argmax()]:.6g} Hz. The band as a whole points to "
        f"{search.grid.name(best.place[:, 0])}. Use {BY_PHASE}{plain}, or another band."
    )


def _merged(search: Search, answer: Answer, sound: bool) -> str:
    """Several sources were asked for, and the map cannot show them."""
    coherence, count = answer.coherence, answer.places.shape[1]
    loud_hz = coherence.level @ coherence.frequencies_hz / (coherence.level.sum() or 1.0)
    low = search.weighting == "power" and loud_hz < 0.75 * coherence.centre_hz
    voices = f"Use PHAT, {BY_PHASE}, or for voices {option('weighting', 'frames')}."
    if count < search.n_sources:
        advice = f"Try a higher band, {option('method', 'capon')} or {option('method', 'cfista')}."
        if low or search.method != "delay-and-sum":
            advice = f"A few low bins rule it. {voices}" if low else "Try a higher band."
        return (
            f"The map has only {count} peak(s), so {search.n_sources} sources cannot be told "
            f"apart. {advice}"
        )
    if count == 1 or not (low and sound) or search.method != "delay-and-sum":
        return ""
    places, heights = search.coherent_peaks(coherence, count)
    for place in places[:, :count][:, heights[:count] > 0.6 * heights[0]].T:
        if search.apart(place[:, None], answer.places, coherence, 1.5):
            return (
                "A few low bins rule the map, and blur its sources: the band as a whole has one "
                f"at {search.grid.name(place)}. {voices}"
            )
    return ""


def _fit(search: Search, answer: Answer) -> tuple[dict[str, str], list[int]]:
    """Whether the sources explain the recording. Only if not is it searched again, for why."""
    coherence = answer.coherence
    waves = coherence.waves(search.grid, answer.places)
    each = coherence.weights @ coherence.explained(waves)
    wave, intruder = waves[..., each.argmax()], _intruder(search, answer)
    misfit = coherence.misfit(wave, answer.explained, search.tolerance(coherence))
    fits = answer.heard and misfit < 1
    several = coherence.weights @ answer.explained > 1.15 * each.max()
    odd = mute_sensors(coherence) or (not several and odd_sensors(coherence, wave))
    if fits and not odd and not intruder:
        return {}, []
    found = blame(search, coherence)
    said, suspects, rest = {}, list[int](), found.rest
    if found.mute or found.inverted or found.shifted:
        said["channels"], suspects = _bad_channels(search, found)
    if not rest.heard and not answer.heard and not rest.coherence.beyond_noise:
        said["noise"] = _no_source(answer)
    elif not fits and (rest.misfit > 1 or not rest.heard):
        said["fit"] = _no_fit(search, answer, found.either)
    elif not suspects and rest.heard and (message := _misled(search, answer, rest, intruder)):
        said["misled"] = message
    return said, suspects


def doubts(search: Search, answer: Answer) -> tuple[dict[str, str], list[int]]:
    """A message for each kind of doubt, and the channels that are at fault."""
    dead, message = dead_channels(answer.spectra, search.array, search.recording)
    causes = {
        "leak": guards.leak(search, answer),
        "offset": guards.offset(search, answer),
        "click": guards.click(search, answer),
        "diffuse": guards.diffuse(search, answer),
    }
    said, suspects = ({}, []) if any(causes.values()) else _fit(search, answer)
    if set(dead) - set(suspects) or (dead and dead == suspects):
        suspects = sorted({*dead, *suspects})
        said = {"dead": message, **said}
        if dead == suspects:
            said.pop("channels", None)
    sound = not (said.keys() - {"dead"} or any(causes.values()))
    lobe = guards.grating_lobe(search, answer) if "noise" not in said else ""
    said = {
        "size": guards.size(search, answer, not (lobe or said.keys() & {"fit", "noise"})),
        **causes,
        **said,
        "steps": guards.long_steps(search, answer),
        "edge": guards.edge(search, answer) if "noise" not in said else "",
        "few": _merged(search, answer, sound),
        "grating": lobe,
    }
    return {kind: message for kind, message in said.items() if message}, suspects


def checked(search: Search, done: Done) -> tuple[Answer, dict[str, str], list[int]]:
    """The answer for the whole recording, with a warning for each doubt."""
    if (answer := search.answer((0, search.recording.n_samples), done)) is None:
        raise ValueError("the recording is silent in this band.")
    said, suspects = doubts(search, answer)
    for message in said.values():
        warn(message)
    return answer, said, suspects

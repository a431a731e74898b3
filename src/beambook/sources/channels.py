"""Channels that disagree with the rest, confirmed by searching again without them."""

from dataclasses import dataclass, field

import numpy as np

from .fit import Coherence
from .search import Search

_FEW = 12  # sensors, up to which a single one can move the peak far
_AGREES = 0.6  # of a usual channel's share: a phase error of 53 degrees


@dataclass(frozen=True, eq=False)
class Trial:
    """The one wave that best explains a coherence, whatever the map says."""

    coherence: Coherence
    place: np.ndarray  # a column
    wave: np.ndarray
    explained: np.ndarray
    misfit: float
    heard: bool

    @classmethod
    def of(cls, search: Search, coherence: Coherence) -> "Trial":
        place = search.coherent_peaks(coherence, 1)[0][:, :1]
        waves = coherence.waves(search.grid, place)
        wave, explained = waves[..., 0], coherence.explained(waves)[:, 0]
        misfit = coherence.misfit(wave, explained, search.tolerance(coherence))
        heard = coherence.heard(explained, search.n_beams)
        return cls(coherence, place, wave, explained, misfit, heard)


@dataclass(frozen=True, eq=False)
class Blame:
    """Sensors by their fault, and the best wave without them."""

    rest: Trial
    mute: list[int] = field(default_factory=list)
    inverted: list[int] = field(default_factory=list)
    shifted: list[int] = field(default_factory=list)
    either: list[int] = field(default_factory=list)  # leaving out any one of these gives a fit


def mute_sensors(coherence: Coherence) -> list[int]:
    """The sensors that share a tenth as much with the others as a usual one does."""
    shared, live = coherence.shared, coherence.live
    if coherence.n_live < 3:
        return []
    usual = np.sort(shared[live])[(2 * coherence.n_live - 1) // 3]
    if usual < 6 * coherence.shared_by_chance:
        return []
    return np.flatnonzero(live & (shared < 0.1 * usual + coherence.shared_by_chance)).tolist()


def odd_sensors(coherence: Coherence, wave: np.ndarray) -> list[int]:
    """The sensors whose share in a wave is far smaller than errors or their spread explain."""
    (shares, error), live = coherence.shares(wave), coherence.live
    if coherence.n_live < 4:
        return []
    usual = np.median(shares[live])
    spread = 1.48 * np.median(np.abs(shares[live] - usual))
    agrees = max(_AGREES - 3 * coherence.mixed, -0.3)  # a second source cancels at some sensors
    least = min(agrees * usual, usual - 5 * max(error, spread))
    return np.flatnonzero(live & (shares < least)).tolist()


def _agreement(coherence: Coherence, search: Search, trial: Trial, sensor: int) -> float:
    """How well a sensor follows the wave that the others of `trial` found: 1 if as they do."""
    wave = coherence.waves(search.grid, trial.place)[..., 0]
    beam = np.sum(coherence.matrices[:, sensor] * trial.wave, axis=1)
    own = (coherence.weights @ (wave[:, sensor].conj() * beam)).real * np.sqrt(coherence.n_live)
    n = trial.coherence.n_live
    usual = coherence.weights @ trial.explained * np.sqrt(n) / (n - 1)
    return float(own / usual) if usual > 0 else 1.0


def _standing_wave(trial: Trial, sensors: list[int]) -> bool:
    """Whether an echo may be what sets `sensors` apart. It makes the levels uneven, and then the
    others still fit only roughly, or these lie in its nulls."""
    rest = trial.coherence
    levels = rest.weights @ (rest.powers / (rest.powers.mean(axis=1, keepdims=True) + 1e-300))
    others = levels[rest.live]
    rough = len(sensors) > 1 and trial.misfit > 0.15
    quiet = (levels[sensors] < 0.4 * others.mean()).all()
    return bool(others.std() > 0.35 * others.mean() and (rough or quiet))


def blame(search: Search, coherence: Coherence) -> Blame:
    """Leave out the mute sensors, and then the fewest others with which the rest fit a wave."""
    mute = mute_sensors(coherence)
    whole = coherence.without(mute)
    first = trial = Trial.of(search, whole)
    if not first.heard and mute:  # a few sensors share something, but it is no wave
        mute, whole = [], coherence
        first = trial = Trial.of(search, whole)
    mute = [sensor for sensor in mute if _agreement(coherence, search, first, sensor) < 0.35]
    left_out: list[int] = []
    most = min(whole.n_live - 3, max(1, whole.n_live // 3))
    for _ in range(3):
        odd = odd_sensors(trial.coherence, trial.wave)
        if len(left_out) >= most or not (odd or trial.misfit > 1):
            break
        order = np.argsort(trial.coherence.shares(trial.wave)[0])
        worst = order[trial.coherence.live[order]].tolist()
        tries = [[sensor] for sensor in worst[:6]] if whole.n_live <= _FEW else [odd or worst[:1]]
        trials = [(Trial.of(search, trial.coherence.without(each)), each) for each in tries]
        trials.sort(key=lambda pair: -(whole.weights @ pair[0].explained))
        trial, chosen = trials[0]
        enough = 0.97 * whole.weights @ trial.explained
        rivals = [
            each[0]
            for other, each in trials[1:]
            if other.misfit < 1
            and whole.weights @ other.explained > enough
            and search.apart(other.place, trial.place, whole)
        ]
        if rivals and trial.misfit < 1 and not left_out:
            return Blame(first, mute, either=sorted(chosen + rivals))
        left_out += chosen
    # A near source or a wrong speed also fits better on fewer sensors, but only by degrees.
    cured = trial.heard and trial.misfit < (1 if first.misfit < 1 else min(1, first.misfit / 3))
    agreement = {sensor: _agreement(whole, search, trial, sensor) for sensor in sorted(left_out)}
    # A fault sets a channel apart. Where two waves cancel, the shares fall off by degrees.
    shares = trial.coherence.shares(trial.wave)[0][trial.coherence.live]
    least = min(_AGREES, shares.min() / max(shares.mean(), 1e-30) - 0.25)
    guilty = [sensor for sensor, value in agreement.items() if value < least]
    cured &= not _standing_wave(trial, guilty)
    cured &= 3 * len(guilty) > 2 * len(left_out) or len(left_out) == 2
    if not (cured and guilty) or len(left_out) > most:
        return Blame(first, mute)
    inverted = [sensor for sensor in guilty if agreement[sensor] < -0.7]
    return Blame(trial, mute, inverted, [sensor for sensor in guilty if sensor not in inverted])

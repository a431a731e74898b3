"""Our route: eliminate the filter, and climb the SINR as a function of the phases alone."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from ...model.metrics import power_db
from ..problem import Design, Problem, Stop, phases_of, random_waveform

_DB = 10 / math.log(10)  # decibels per unit of ln SINR
_JITTER = 0.1  # radians; equal snapshots would stay equal for ever
_WORTH_A_SWAP_DB = 0.005
_DRIFT_DB = 0.01
_MAX_STARTS = 200
MAX_ITER = 10_000


class _Search:
    """Keeps the best of several climbs."""

    def __init__(self, problem: Problem, stop: Stop, rng: np.random.Generator) -> None:
        from .kernels import workspace

        self.problem, self.stop, self.rng = problem, stop, rng
        self.transmit, self.scene = problem.transmit, workspace(problem)
        self.enough = min(stop.goal_db / _DB, math.log(problem.ceiling()) - stop.tol / _DB)
        self.level, self.levels = -math.inf, list[np.ndarray]()

    def climb(self, start: np.ndarray) -> float:
        """Climb from `start`, and return the gain in dB over the best so far."""
        from .kernels import climb

        rules = self.enough, self.stop.tol / _DB, self.stop.max_iter
        x, levels, converged = climb(start, self.scene, self.problem.n_targets, *rules)
        self.levels.append(levels[1:] if self.levels else levels)
        gain = (levels[-1] - self.level) * _DB
        if gain > 0:
            self.waveform, self.level, self.converged = x, levels[-1], converged
        return gain

    def jittered(self, waveform: np.ndarray) -> np.ndarray:
        return waveform * np.exp(1j * _JITTER * self.rng.standard_normal(waveform.shape))

    def starts(self) -> Iterator[np.ndarray]:
        """A beam on all targets, which is best if nothing interferes; one on each; then random."""
        q, shape = self.problem.n_targets, self.problem.shape
        beams = list(self.transmit.T[:q])
        if q > 1:
            channel = self.problem.receive[:, :q] @ self.transmit[:, :q].T
            beams.insert(0, np.linalg.svd(channel, full_matrices=False)[2][0])
        for beam in beams:
            yield self.jittered(np.broadcast_to(phases_of(beam.conj())[:, None], shape))
        while True:
            yield random_waveform(shape, self.rng)

    def swap_snapshots(self) -> None:
        """Replace the least useful snapshot by the most useful one, while that helps.

        No small change of phases can move a snapshot from one beam to a better one.
        """
        for _ in range(self.problem.n_snapshots):
            if self.level >= self.enough or not self.converged:
                return
            # The derivative of the SINR with respect to a snapshot's energy is its filter's.
            worth = (np.abs(self.problem.best_filter(self.waveform)) ** 2).sum(axis=0)
            if np.ptp(worth) * _DB < _WORTH_A_SWAP_DB * math.exp(self.level):
                return
            trial = self.waveform.copy()
            trial[:, worth.argmin()] = self.jittered(trial[:, worth.argmax()])
            if self.climb(trial) < 10 * self.stop.tol:
                return


def _distinct_snapshots(problem: Problem) -> int:
    """How many snapshots to design. The SINR depends only on X Xᴴ, so the rest can repeat them."""
    k = problem.n_snapshots
    few = min(k, max(24, 3 * problem.transmit.shape[1]))
    return next((count for count in range(few, 2 * few + 1) if k % count == 0), few)


def filter_free(
    problem: Problem,
    start: np.ndarray | None,
    stop: Stop,
    rng: np.random.Generator,
    starts: int | None,
) -> Design:
    """The best of several climbs, the first from `start` or else from the matched waveform."""
    k = problem.n_snapshots
    distinct = k if start is not None else _distinct_snapshots(problem)
    if starts is None:  # poor local maxima abound where snapshots are few for the sources
        starts = math.ceil((2 * problem.transmit.shape[1] / distinct) ** 2)
        if problem.n_targets > 1:  # or where there is a choice of targets to favour
            starts += problem.n_targets + 1
        starts = min(starts, _MAX_STARTS)
    short = replace(problem, receive=problem.receive * (k // distinct) ** 0.5, n_snapshots=distinct)
    search = _Search(short, stop, rng)
    for first in islice(chain([] if start is None else [start], search.starts()), starts):
        search.climb(first)
        if first is start and search.converged and search.level < search.enough:
            search.climb(search.jittered(search.waveform))  # a symmetric start ends on a saddle
        if search.level >= search.enough:
            break
    search.swap_snapshots()
    waveform, levels = search.waveform[:, np.arange(k) % distinct], search.levels
    if k % distinct:  # the leftover snapshots upset the balance
        search = _Search(problem, stop, rng)
        search.levels = levels
        search.climb(waveform)
        waveform = search.waveform
    waveform = waveform / np.abs(waveform)
    best = np.maximum.accumulate(np.concatenate(levels)) * _DB
    filter = problem.best_filter(waveform)
    # The climb squares the echoes, so it loses a target that lies far under the interference.
    trusted = abs(search.level * _DB - power_db(problem.sinr(waveform, filter))) < _DRIFT_DB
    converged = bool(search.converged and trusted)
    return Design(waveform, filter, converged, len(best) - 1, {"sinr_db": best})


def equal_beams(
    problem: Problem, stop: Stop, rng: np.random.Generator, starts: int | None
) -> Design:
    """Give each target its share of the snapshots, then filter for equal outputs."""
    q, (_, n_sources) = problem.n_targets, problem.transmit.shape
    if problem.n_snapshots < q:
        raise ValueError(
            f"n_snapshots is {problem.n_snapshots}; method='equal-beams' expects at least one "
            f"for each of the {q} targets."
        )
    shares = []
    for target, slots in enumerate(np.array_split(np.arange(problem.n_snapshots), q)):
        seen = [target, *range(q, n_sources)]
        alone = Problem(problem.transmit[:, seen], problem.receive[:, seen], 1, len(slots))
        shares.append(filter_free(alone, None, stop._replace(goal_db=math.inf), rng, starts))
    waveform = np.hstack([share.waveform for share in shares])
    filter = equalising_filter(problem, waveform)
    history = {"sinr_db": power_db([problem.sinr(waveform, filter)])}
    converged = all(share.converged for share in shares)
    return Design(waveform, filter, converged, sum(share.iterations for share in shares), history)


def equalising_filter(problem: Problem, waveform: np.ndarray) -> np.ndarray:
    """The least interference and noise for which all targets have outputs of modulus one."""
    q, each = problem.n_targets, problem.filters(waveform)
    outputs = np.column_stack([problem.responses(waveform, w)[:q] for w in each])
    # Keep the phases that MVDR gives: other phases would pull close targets apart at great cost.
    wanted = phases_of(outputs.sum(axis=1))
    scale = np.maximum(np.abs(outputs.diagonal()), 1e-300) ** -0.5
    mix = scale * np.linalg.lstsq(outputs * np.outer(scale, scale), scale * wanted, 1e-10)[0]
    return np.tensordot(mix.conj(), each, axes=1)

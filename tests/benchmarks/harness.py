"""Times a solver beside its peers, on one thread, after checking that their answers agree.

Each ``bench_<name>.py`` here has one function, ``run(bench)``, which calls the methods of `Bench`.
Times are CPU times. Every callable runs once untimed, which covers imports and compilation.
"""

import statistics
import time
import tracemalloc
from dataclasses import dataclass

import numpy as np
from numba.core import event

ROUNDS = 7
TURN_S, TURN_RUNS = 0.15, 30  # in each round a call repeats for this long, or this often
SLOW_S = 8  # a call this slow runs once, unless it had to compile


@dataclass
class OwnTime:
    """A peer's answer, with the seconds that it reports for its solver alone."""

    answer: object
    seconds: float


def spread(samples):
    low, high = min(samples), max(samples)
    if len(samples) >= 5:
        low, _, high = statistics.quantiles(samples, n=4)
    return {"median": statistics.median(samples), "low": low, "high": high, "runs": len(samples)}


class Clock:
    """A call's answer and its times: whole, and of the solver alone if it tells."""

    def __init__(self, call):
        self.call, self.whole, self.own = call, [], []
        with event.install_recorder("numba:compile") as compilations:
            self.slow = self._once() >= SLOW_S and not compilations.buffer
        if not self.slow:
            self.whole, self.own = [], []

    def _once(self):
        start = time.process_time()
        self.answer = self.call()
        self.whole.append(time.process_time() - start)
        if isinstance(self.answer, OwnTime):
            self.own.append(self.answer.seconds)
            self.answer = self.answer.answer
        return self.whole[-1]

    def turn(self):
        if self.slow or (len(self.whole) >= 3 and sum(self.whole) > SLOW_S):
            return
        spent = 0.0
        for _ in range(TURN_RUNS):
            if (spent := spent + self._once()) >= TURN_S:
                break


def timed(first, *others):
    """A `Clock` for each call. They take turns, so that a slow spell of the machine hits all."""
    clocks = [Clock(first)]
    for call in others:
        clocks[0].turn()
        clocks.append(Clock(call))
    for _ in range(ROUNDS):
        for clock in clocks:
            clock.turn()
    return clocks


def times(*calls):
    return [spread(clock.whole) for clock in timed(*calls)]


def peak_mb(call):
    """The most memory that Python, NumPy and Numba hold at once for `call`, inputs aside."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


class Bench:
    def __init__(self, group):
        self.group, self.rows = group, []

    def _add(self, kind, problem, met, summary, **fields):
        self.rows.append(
            {"kind": kind, "group": self.group, "problem": problem, "met": met, **fields}
        )
        mark = {True: "", False: "  <-- short of the target", None: ""}[met]
        print(f"{self.group}: {problem}: {summary}{mark}", flush=True)

    def compare(self, problem, ours, peers, *, agree, accuracy, targets=None, limited=()):
        """Time `ours` and each of `peers` (name: callable).

        ``agree(our_answer, peer_answer)`` must be true, and `accuracy` says in words what it
        checks. `targets` gives, by peer, the wanted ratio of its time to ours. A peer that returns
        `OwnTime` gets a second row, for its solver alone. The `limited` peers have a time limit,
        and if one stops short of the accuracy, its row says so.
        """
        mine, *others = timed(ours, *peers.values())
        answer, our_time, memory = mine.answer, spread(mine.whole), peak_mb(ours)
        for peer, clock in zip(peers, others, strict=True):
            theirs, whole, own = clock.answer, spread(clock.whole), clock.own and spread(clock.own)
            if peer in limited and not agree(answer, theirs):
                peer += ", stopped short"
            elif not agree(answer, theirs):
                raise AssertionError(
                    f"{problem}: {peer} disagrees ({accuracy}): {answer}, {theirs}"
                )
            for name, peer_time in ((peer, whole), (f"{peer}, solver alone", own)):
                if peer_time:
                    ratio = peer_time["median"] / our_time["median"]
                    target = (targets or {}).get(name)
                    self._add(
                        "ratio",
                        problem,
                        ratio >= target if target else None,
                        f"{our_time['median'] * 1e3:.3g} ms, {ratio:.4g}x {name}",
                        peer=name,
                        accuracy=accuracy,
                        ours=our_time,
                        theirs=peer_time,
                        ratio=ratio,
                        target=target,
                        peak_mb=memory,
                    )

    def overhead(self, problem, ours, floor, floor_name, *, at_most):
        """Time `ours` against a `floor` that it cannot beat, such as a bare redraw."""
        self.add_overhead(problem, *times(ours, floor), floor_name, at_most)

    def add_overhead(self, problem, our_time, floor_time, floor_name, at_most):
        ratio = our_time["median"] / floor_time["median"]
        self._add(
            "overhead",
            problem,
            ratio <= at_most if at_most else None,
            f"{our_time['median'] * 1e3:.3g} ms, {ratio:.3g}x the time of {floor_name}",
            peer=floor_name,
            ours=our_time,
            theirs=floor_time,
            ratio=ratio,
            target=at_most,
        )

    def rate(self, problem, call, flops, counted, dtype="float64"):
        """The share of a large matrix product's rate that `call` reaches. It does `flops` real
        operations, and `counted` says which."""
        a, b = np.random.default_rng(0).standard_normal((2, 1024, 1024)).astype(dtype)
        ours, product = times(call, lambda: a @ b)
        rate, peak = flops / ours["median"], 2 * 1024**3 / product["median"]
        summary = f"{rate / 1e9:.3g} Gflop/s, {rate / peak:.0%} of the {dtype} product's"
        self._add(
            "rate", problem, None, summary, counted=counted, rate=rate, peak=peak, dtype=dtype
        )

    def first_call(self, problem, cold, warm):
        """Seconds for the first call on a machine, and for the first in each later process."""
        self._add(
            "first call", problem, None, f"{cold:.2g} s, then {warm:.2g} s", cold=cold, warm=warm
        )

    def growth(self, problem, small, large, *, time_ratio=None, memory_ratio=None, memory_mb=None):
        """Time and memory of `large` over those of `small`, with upper targets where given."""
        before, after = times(small, large)
        memory = [peak_mb(call) for call in (small, large)]
        got = {
            "time_ratio": after["median"] / before["median"],
            "memory_ratio": memory[1] / memory[0],
            "memory_mb": memory[1],
        }
        limits = {"time_ratio": time_ratio, "memory_ratio": memory_ratio, "memory_mb": memory_mb}
        limits = {name: limit for name, limit in limits.items() if limit}
        self._add(
            "growth",
            problem,
            all(got[name] <= limit for name, limit in limits.items()) if limits else None,
            ", ".join(f"{name} {value:.3g}" for name, value in got.items()),
            small=before,
            large=after,
            limits=limits,
            **got,
        )

"""The checked design problem: its echoes, its SINR, its best filter and its ceiling."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.convex import SOLVED, attempt

#: Beyond this many dB from the noise, double precision cannot hold a null or an echo.
MAX_LEVEL_DB = 240.0


class Stop(NamedTuple):
    """When to stop: on a change below `tol` dB, at `goal_db`, or after `max_iter` iterations."""

    tol: float
    goal_db: float
    max_iter: int


class Design(NamedTuple):
    """What a method hands back. Its filter is for a noise power of one."""

    waveform: np.ndarray
    filter: np.ndarray
    converged: bool
    iterations: int
    history: dict[str, np.ndarray]


@dataclass(frozen=True)
class Problem:
    """A scene in units of the noise.

    Each source's amplitude over the noise is folded into its column of `receive`, so every
    formula in this package may take ξ = ω = σ = 1.
    """

    transmit: np.ndarray
    receive: np.ndarray
    n_targets: int
    n_snapshots: int

    @property
    def shape(self) -> tuple[int, int]:
        """The waveform's shape, (N, K)."""
        return len(self.transmit), self.n_snapshots

    def responses(self, waveform: np.ndarray, filter: np.ndarray) -> np.ndarray:
        """The filter's output for each source, wᴴe = uᵀ X Wᴴ v."""
        return ((self.transmit.T @ waveform) * (self.receive.T @ filter.conj())).sum(axis=1)

    def sinr(self, waveform: np.ndarray, filter: np.ndarray) -> float:
        """Eq. (18), linear."""
        outputs, q = self.responses(waveform, filter), self.n_targets
        unwanted = np.vdot(outputs[q:], outputs[q:]).real + np.vdot(filter, filter).real
        return float(abs(outputs[:q].sum()) ** 2 / unwanted)

    def filters(self, waveform: np.ndarray, loading: float = 1.0) -> np.ndarray:
        """(Ψ + loading I)⁻¹ applied to each target's echo, as (n_targets, M, K).

        Ψ has one dimension per interferer, so its inverse takes only a thin SVD.
        """
        basis, receive = np.linalg.qr(self.receive)
        codes, q = self.transmit.T @ waveform, self.n_targets
        echoes = (receive[:, None, :] * codes.T).reshape(-1, len(codes))
        left, values, _ = np.linalg.svd(echoes[:, q:], full_matrices=False)
        inside = left.conj().T @ echoes[:, :q]
        outside = echoes[:, :q] - left @ inside
        # For a target under an interferer, what lies outside their span is only round-off.
        outside *= np.abs(outside).max(axis=0) > 1e-14 * np.abs(echoes[:, :q]).max(axis=0)
        solved = outside / loading + left @ (inside / (values[:, None] ** 2 + loading))
        return basis @ solved.T.reshape(q, -1, self.n_snapshots)

    def best_filter(self, waveform: np.ndarray, loading: float = 1.0) -> np.ndarray:
        """The MVDR filter (22), as an M x K matrix."""
        filter = self.filters(waveform, loading).sum(axis=0)
        if not filter.any():
            raise ValueError(
                "the waveform draws no echo from the targets; expected some. Give another "
                "start, and check that the targets' steering vectors do not cancel."
            )
        return filter

    def ceiling(self) -> float:
        """No waveform's SINR exceeds this, even without interferers. It is exact for one target."""
        transmit, receive = self.transmit[:, : self.n_targets], self.receive[:, : self.n_targets]
        if self.n_targets == 1:
            per_snapshot = np.abs(transmit).sum() ** 2 * np.vdot(receive, receive).real
        else:
            channel = np.linalg.qr(receive, mode="r") @ transmit.T
            by_energy = len(transmit) * np.linalg.norm(channel, 2) ** 2
            per_snapshot = min(by_energy, np.abs(channel.conj().T @ channel).sum())
        return float(self.n_snapshots * per_snapshot)


def checked_problem(
    transmit: ArrayLike,
    receive: ArrayLike,
    powers: ArrayLike,
    n_snapshots: int,
    n_targets: int,
    noise_power: float,
) -> Problem:
    """Check a user's scene and put it in units of the noise."""
    u = checks.steering_array("transmit", transmit, None, (1, 2))
    v = checks.steering_array("receive", receive, None, (1, 2))
    u, v = u.reshape(len(u), -1), v.reshape(len(v), -1)
    n_sources = u.shape[1]
    if v.shape[1] != n_sources:
        raise ValueError(
            f"transmit has shape {u.shape} and receive {v.shape}; expected one column per source "
            "in both, targets first, and one row per antenna."
        )
    power = checks.one_or_each("powers", powers, n_sources, "source")
    n_snapshots = checks.integer("n_snapshots", n_snapshots)
    n_targets = checks.integer("n_targets", n_targets, 1, n_sources)
    noise_power = checks.positive("noise_power", noise_power)
    if power.min() < 0:
        raise ValueError(
            f"powers holds the negative value {power.min():g}; expected linear powers. "
            "Convert decibels with 10 ** (level_db / 10)."
        )
    if not power[:n_targets].all():
        raise ValueError(
            f"powers is zero for target {power.argmin()}; expected a power above zero for the "
            f"first {n_targets} source(s), which are the targets."
        )
    size = np.abs(u).max(axis=0)
    v = v * (size * np.sqrt(power) / np.sqrt(noise_power))
    level = np.abs(v).max(axis=0) * np.sqrt(len(u) ** 2 * len(v) * n_snapshots)
    limit = 10 ** (MAX_LEVEL_DB / 20)
    if level.max() > limit or level[:n_targets].max() < 1 / limit:
        side = "above" if level.max() > limit else "below"
        raise ValueError(
            f"an echo can lie more than {MAX_LEVEL_DB:g} dB {side} the noise, which double "
            "precision cannot resolve. Give powers and noise_power in the same linear unit."
        )
    return Problem(u / size, v, n_targets, n_snapshots)


def checked_pair(
    waveform: ArrayLike, filter: ArrayLike, n_transmit: int, n_receive: int
) -> tuple[np.ndarray, np.ndarray]:
    """Check a user's waveform and filter against each other and the numbers of antennas."""
    x = checks.sensor_array("waveform", waveform, n_transmit, 2)
    w = checks.sensor_array("filter", filter, n_receive, 2)
    if x.shape[1] != w.shape[1]:
        raise ValueError(
            f"waveform has shape {x.shape} and filter {w.shape}; expected one column per "
            "snapshot in both."
        )
    if not w.any():
        raise ValueError("filter is all zeros; expected a filter that passes something.")
    return x, w


def random_waveform(shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """Independent, uniform phases."""
    return np.exp(2j * np.pi * rng.random(shape))


def phases_of(values: np.ndarray) -> np.ndarray:
    """The nearest array of modulus one. A zero becomes a one."""
    return np.exp(1j * np.angle(values))


def solve_programme(program: Any, solvers: list[dict[str, Any]], purpose: str) -> None:
    """Try each solver on a CVXPY problem. Callers check the answer, so a rough one will do."""
    if any(attempt(program, **options) in SOLVED for options in solvers):
        return
    raise RuntimeError(
        f"no solution was found to the semidefinite programme of {purpose}. The powers may span "
        "too many decibels for it; method='auto' alone does not need it."
    )

"""A semidefinite bound on the SINR of every waveform of modulus one."""

from typing import Any

import numpy as np

from ..problem import Problem, Stop, solve_programme
from .reduced import MAX_ITER, filter_free

MAX_TRANSMITTERS, MAX_SOURCES = 64, 12
_SOLVERS: list[dict[str, Any]] = [
    {"solver": "CLARABEL"},
    {"solver": "SCS", "eps": 1e-7, "max_iters": 5000},
]


def check_size(problem: Problem) -> None:
    """Refuse a program that would run for minutes."""
    n_transmit, n_sources = problem.transmit.shape
    if n_transmit > MAX_TRANSMITTERS or n_sources > MAX_SOURCES:
        raise ValueError(
            f"the scene has {n_transmit} transmitters and {n_sources} sources; bound=True expects "
            f"at most {MAX_TRANSMITTERS} and {MAX_SOURCES}. Leave it out: gap then comes from "
            "the analytic ceiling."
        )


def certificate(problem: Problem, c: np.ndarray, y: np.ndarray) -> float:
    """A bound that holds for any real `y`, and any `c` whose entries for the targets are one."""
    channel = (problem.receive * c) @ problem.transmit.T  # A(c)
    excess = np.linalg.eigvalsh(channel.conj().T @ channel - np.diag(y))[-1]
    penalty = np.linalg.norm(c[problem.n_targets :]) ** 2
    return float(problem.n_snapshots * (y.sum() + len(y) * excess) + penalty)


def semidefinite_bound(problem: Problem, rng: np.random.Generator) -> float:
    """The least `certificate` that a conic solver finds.

    This is the dual of maximising the SINR over all correlation matrices X Xᴴ / K.
    """
    import cvxpy as cp

    (n, k), q, u = problem.shape, problem.n_targets, problem.transmit
    # A good design centres and scales the variables, which span many orders of magnitude.
    waveform, filter, *_ = filter_free(problem, None, Stop(1e-4, np.inf, MAX_ITER), rng, 1)
    sinr, centre = problem.sinr(waveform, filter), -problem.responses(waveform, filter).conj()
    centre[:q] = 1
    receive = np.linalg.qr(problem.receive, mode="r") * np.sqrt(n * k / sinr)
    unit = 1 / np.hypot(np.linalg.norm(receive, axis=0) * np.linalg.norm(u, axis=0), sinr**-0.5)
    unit[:q] = 0

    y, change = cp.Variable(n), cp.Variable(len(centre), complex=True)
    c = centre + cp.multiply(unit, change)
    channel = receive @ cp.diag(c) @ u.T
    dominates = cp.bmat([[cp.diag(y), channel.H], [channel, np.eye(len(receive))]]) >> 0
    total = cp.sum(y) / n + (cp.sum_squares(c[q:] / np.sqrt(sinr)) if len(centre) > q else 0)
    program = cp.Problem(cp.Minimize(total), [dominates, change[:q] == 0])
    solve_programme(program, _SOLVERS, "bound=True")
    return certificate(problem, c.value, np.asarray(y.value) * (sinr / (n * k)))

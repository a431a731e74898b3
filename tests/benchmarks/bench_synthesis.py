"""Robust synthesis in set-up B against CVXPY, all solved to 0.01 dB."""

from functools import partial

import numpy as np
from harness import OwnTime
from synthesis.cases import set_up_b

import beambook as bb
from beambook.synthesis.baselines import cone_programme
from beambook.synthesis.problem import Problem

CLARABEL = "CVXPY + Clarabel"
# Looser than the defaults: a peer only has to come within 0.01 dB, as we do.
SOLVERS = {
    CLARABEL: {"solver": "CLARABEL", "tol_gap_abs": 1e-4, "tol_gap_rel": 1e-4, "tol_feas": 1e-4},
    "CVXPY + SCS": {"solver": "SCS", "eps": 1e-5},
}


def ours(look, sidelobes, radius):
    return bb.robust_synthesis(look, sidelobes, element_radius=radius).level_db


def peer(name, *data):
    problem = Problem(*data)
    programme, w = cone_programme(problem)
    programme.solve(**SOLVERS[name])
    level = 20 * np.log10(problem.level(w.value @ [1, 1j]))
    return OwnTime(level, programme.solver_stats.solve_time) if name == CLARABEL else level


def run(bench):
    for size, even, target in [
        ((30, 16), True, 15),
        ((180, 80), True, 60),
        ((360, 200), True, 120),
        ((720, 500), True, 250),
        ((360, 200), False, 60),
    ]:
        data = set_up_b(*size, even=even)
        bench.compare(
            f"Robust synthesis {size}, {'even' if even else 'uneven'} line",
            partial(ours, *data),
            {name: partial(peer, name, *data) for name in SOLVERS},
            agree=lambda a, b: abs(a - b) <= 0.01,
            accuracy="levels within 0.01 dB",
            targets={CLARABEL: target},
        )
    bench.growth(
        "Robust synthesis, (144, 112) to (1440, 1120)",
        partial(ours, *set_up_b(144, 112)),
        partial(ours, *set_up_b(1440, 1120)),
        memory_mb=1000,
    )

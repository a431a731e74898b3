"""Robust synthesis against CVXPY, all solved to 0.01 dB, and what masks and nulls cost."""

from functools import partial

import numpy as np
from harness import OwnTime
from synthesis.cases import set_up_b

import beambook as bb
from beambook.synthesis.baselines import cone_programme
from beambook.synthesis.problem import checked_problem

CLARABEL, SCS = "CVXPY + Clarabel", "CVXPY + SCS"
NULLS = [(200.0, 40.0), (100.0, 30.0)]


def settings(name, accuracy):
    if name == SCS:
        return {"solver": "SCS", "eps": accuracy, "max_iters": 20_000}
    return {"solver": "CLARABEL"} | dict.fromkeys(
        ("tol_gap_abs", "tol_gap_rel", "tol_feas"), accuracy
    )


def ours(look, sidelobes, radius, **demands):
    return bb.robust_synthesis(look, sidelobes, element_radius=radius, **demands).level_db


def peer(name, accuracy, *data, **demands):
    problem = checked_problem(*data, **demands)
    programme, w = cone_programme(problem)
    programme.solve(**settings(name, accuracy))
    level = 20 * np.log10(problem.level(w.value @ [1, 1j]))
    return OwnTime(level, programme.solver_stats.solve_time) if name == CLARABEL else level


def compare(bench, title, target, accuracies, *data, **demands):
    """`accuracies` are the loosest powers of ten at which Clarabel and SCS come within 0.01 dB."""
    peers = zip((CLARABEL, SCS), accuracies, strict=True)
    bench.compare(
        title,
        partial(ours, *data, **demands),
        {name: partial(peer, name, accuracy, *data, **demands) for name, accuracy in peers},
        agree=lambda a, b: abs(a - b) <= 0.01,
        accuracy="levels within 0.01 dB",
        targets={CLARABEL: target, SCS: target},
    )


def mask_db(azimuth, elevation):
    return np.where(elevation < 25, -6.0, 0.0)


def square(side, **demands):
    """A half-wavelength grid, steered 20 degrees off broadside."""
    array = bb.Array.grid((side, side), 0.5)
    region = {"beamwidth_deg": 360 / side, "elevation_deg": (0, 90)}
    return bb.design_pattern(
        array, (30, 70), wavelength=1.0, element_radius=0.02, **region, **demands
    )


def on_its_grid(side):
    """The masked design's problem on its final grid."""
    design = square(side, mask_db=mask_db, nulls_deg=NULLS)
    steer = partial(bb.Array.grid((side, side), 0.5).steering, wavelength=1.0)
    grid = design.azimuth_deg, design.elevation_deg
    demands = {"mask_db": mask_db(*grid), "nulls": steer(*np.transpose(NULLS))}
    return (steer(30, 70), steer(*grid), 0.02), demands


def run(bench):
    for size, even, target, accuracies in [
        ((30, 16), True, 15, (1e-3, 1e-4)),
        ((180, 80), True, 60, (1e-3, 1e-4)),
        ((360, 200), True, 150, (1e-3, 1e-4)),
        ((720, 500), True, 250, (1e-3, 1e-5)),
        ((360, 200), False, 60, (1e-3, 1e-4)),
    ]:
        title = f"Robust synthesis {size}, {'even' if even else 'uneven'} line"
        compare(bench, title, target, accuracies, *set_up_b(*size, even=even))
    data, demands = on_its_grid(9)
    title = "Robust synthesis with a mask and two nulls, 9 x 9"
    compare(bench, title, 50, (1e-3, 1e-4), *data, **demands)
    for side in (9, 16):
        bench.overhead(
            f"design_pattern with a mask and two nulls, {side} x {side}",
            partial(square, side, mask_db=mask_db, nulls_deg=NULLS),
            partial(square, side),
            "the same design without them",
            at_most=2,
        )
    uneven = set_up_b(720, 500, even=False)
    steps = bb.robust_synthesis(*uneven[:2], element_radius=uneven[2]).iterations
    bench.rate(
        "robust_synthesis (720, 500), uneven line",
        partial(ours, *uneven),
        steps * (2 * 720 * 1001**2 + 1001**3 / 3),
        "forming and factorising each Newton matrix",
        dtype="float32",
    )
    bench.growth(
        "Robust synthesis, (144, 112) to (1440, 1120)",
        partial(ours, *set_up_b(144, 112)),
        partial(ours, *set_up_b(1440, 1120)),
        memory_mb=1000,
    )

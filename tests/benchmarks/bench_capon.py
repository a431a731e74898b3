"""Robust Capon and SG-RCB on the conformal array of 40 sensors, against cone solvers."""

import numpy as np
from capon.cases import ARRAY, WAVELENGTH, conformal
from harness import OwnTime

import beambook as bb
from beambook.capon import baselines
from beambook.capon.problem import Problem, onto_cone

CLARABEL, SCS = "CVXPY + Clarabel", "CVXPY + SCS"


def peers(case, tolerances):
    """Real variables, groups compressed by QR, and the loosest power of ten that is accurate."""
    R, a, radius = case["covariance"], case["steering"], case["radius"]
    penalties = None
    if "sidelobes" in case:
        by_group = np.full(case["groups"].max() + 1, case["l2"])
        penalties = Problem(R, a, case["sidelobes"], case["groups"], radius, case["l1"], by_group)

    seconds = {}  # SCS may iterate for twice Clarabel's time: enough to tell which is faster

    def solve(solver, **options):
        model = baselines.programme(R, a, radius, penalties)
        model.solve(solver=solver, **options)
        w = onto_cone(baselines.weights_of(model), a, radius)
        value = penalties.score(w, penalties.pattern(w)) if penalties else np.vdot(w, R @ w).real
        seconds[solver] = model.solver_stats.solve_time
        return OwnTime(value, seconds[solver])

    calls = {
        CLARABEL: lambda t: solve("CLARABEL", tol_gap_rel=t, tol_gap_abs=t, tol_feas=t),
        SCS: lambda t: (
            solve(
                "SCS", eps_rel=t, eps_abs=t, time_limit_secs=max(40, 2 * seconds["CLARABEL"])
            ).answer
        ),
    }
    return {name: lambda name=name, t=t: calls[name](t) for name, t in tolerances.items()}


def within(tolerance):
    return lambda ours, theirs: np.allclose(theirs, ours, rtol=tolerance, atol=0)


def design(case):
    return lambda: bb.sparse_group_capon(**case).objective


def run(bench):
    coarse, fine = conformal(3, n_snapshots=800), conformal(1, n_snapshots=800)
    plain = {name: coarse[name] for name in ("covariance", "steering", "radius")}
    bench.compare(
        "Robust Capon, 40 sensors",
        lambda: bb.robust_capon(**plain).power,
        peers(plain, {CLARABEL: 1e-1, SCS: 1e-1}),
        agree=within(1e-4),
        accuracy="objectives within 1e-4",
        targets={CLARABEL: 15, SCS: 15},
    )
    for step, case, tolerances, target in (
        (3, coarse, {CLARABEL: 1e-3, SCS: 1e-3}, 120),
        (1, fine, {CLARABEL: 1e-3, SCS: 1e-3}, 300),
    ):
        bench.compare(
            f"SG-RCB, {step} degree grid ({len(case['groups']):,} directions)",
            design(case),
            peers(case, tolerances),
            agree=within(1e-4),
            accuracy="objectives within 1e-4",
            targets=dict.fromkeys(tolerances, target),
            limited=[SCS],
        )

    sensors, directions = fine["sidelobes"].shape
    steps = bb.sparse_group_capon(**fine).iterations
    bench.rate(
        "sparse_group_capon, 1 degree grid",
        design(fine),
        (4 * sensors + 16 * steps) * sensors * directions,
        "one weighted Gram matrix, and two matrix-vector products in each iteration",
        dtype="float32",
    )

    tenth = fine | {"sidelobes": fine["sidelobes"][:, ::10].copy(), "groups": fine["groups"][::10]}
    tenth |= {"l1": fine["l1"] * 10, "l2": fine["l2"] * 10**0.5}
    bench.growth(
        "SG-RCB, 3,026 to 30,260 directions",
        design(tenth),
        design(fine),
        time_ratio=20,
        memory_ratio=12,
        memory_mb=300,
    )

    R, angles = plain["covariance"], np.linspace(0, 180, 100)
    scan = ARRAY.steering(angles, angles[:, None] - 90, wavelength=WAVELENGTH).reshape(40, -1)
    few = scan[:, ::10].copy()

    def power(steering):
        return bb.robust_capon(R, steering, radius=1.0).power

    bench.compare(
        "Robust Capon map, 10,000 look directions",
        lambda: power(scan),
        {"a loop over the exact solver": lambda: [power(look) for look in scan.T]},
        agree=within(1e-8),
        accuracy="powers within 1e-8",
        targets={"a loop over the exact solver": 20},
    )
    bench.growth(
        "Robust Capon map, 1,000 to 10,000 look directions", lambda: power(few), lambda: power(scan)
    )

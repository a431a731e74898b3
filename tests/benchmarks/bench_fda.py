"""FDA-MIMO design against the literal dense algorithm and against Pymanopt."""

import numpy as np
from fda.oracles import compiled_reduced, cost_to_db, dense_amo_ni, design, pymanopt_run
from fda.scenes import SWARM36, SWARM37, TABLE1, phases, scene, swarm

from beambook.fda.problem import checked_problem

N_STARTS = 5


def against_pymanopt(bench, name, case, goal_db, target):
    """Both stop at the goal, from the same random starts, and call the same compiled cost."""
    evaluate = compiled_reduced(checked_problem(*case))
    starts = [phases(case.shape, seed) for seed in range(N_STARTS)]

    def needed(start):  # Pymanopt cannot stop at a cost, so find its iteration count beforehand
        log = pymanopt_run(evaluate, start, max_iterations=3000, log_verbosity=1).log["iterations"]
        reached = np.flatnonzero(cost_to_db(log["cost"]) >= goal_db)
        return log["iteration"][reached[0]]

    runs = [(start, needed(start)) for start in starts]
    bench.compare(
        f"{name} to {goal_db} dB, {N_STARTS} random starts",
        lambda: [design(case, start=start, goal_db=goal_db).sinr_db for start in starts],
        {
            "Pymanopt": lambda: [
                cost_to_db(pymanopt_run(evaluate, start, max_iterations=count).cost)
                for start, count in runs
            ]
        },
        agree=lambda ours, theirs: min(*ours, *theirs) >= goal_db - 1e-6,
        accuracy=f"every run reaches {goal_db} dB, on the same compiled cost and gradient",
        targets={"Pymanopt": target},
    )


def run(bench):
    table1 = scene(TABLE1)
    start = phases(table1.shape, 0)
    bench.compare(
        "Table 1 to 52.0 dB, from one random start",
        lambda: design(table1, start=start, goal_db=52.0).sinr_db,
        {
            "AMO-NI with dense matrices": lambda: dense_amo_ni(table1, start, goal_db=52.0)[-1],
            "AMO-NI without them": lambda: (
                design(table1, method="paper", start=start, goal_db=52.0).sinr_db
            ),
        },
        agree=lambda ours, theirs: min(ours, theirs) >= 52.0,
        accuracy="both reach 52.0 dB",
        targets={"AMO-NI with dense matrices": 1000},
    )
    against_pymanopt(bench, "Table 1", table1, 52.0, 1.5)
    against_pymanopt(bench, "Swarm (36)", swarm(SWARM36), 60.0, 4)
    against_pymanopt(bench, "Swarm (37)", swarm(SWARM37), 59.2, 1.5)

    large = (200, 200, 200)
    problem = checked_problem(*swarm(SWARM36, large))
    evaluate, waveform = compiled_reduced(problem), phases(problem.shape, 0)
    (n, k), s = problem.shape, len(SWARM36)
    bench.rate(
        "SINR and gradient, swarm (36), N = M = K = 200",
        lambda: evaluate(waveform),
        16 * s * k * (n + s),
        "four complex matrix products",
    )
    for name, small_case, large_case in (
        ("Table 1", table1, scene(TABLE1, sizes=large)),
        ("Swarm (36)", swarm(SWARM36), swarm(SWARM36, large)),
    ):
        bench.growth(
            f"{name}, N = M = K from 20 to 200",
            lambda case=small_case: design(case),
            lambda case=large_case: design(case),
            time_ratio=40,
            memory_mb=100,
        )

"""Sensor selection beside the semidefinite relaxation and plain enumeration."""

import functools
import itertools
import time
from unittest import mock

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.solving_chain import SolvingChain
from harness import OwnTime

import beambook as bb

CLARABEL, SCS = "SDR, CVXPY + Clarabel", "SDR, CVXPY + SCS"


def problem(n_sensors, n_snapshots=None):
    """The paper's base scene, with a sample covariance or the true one."""
    steering = bb.Array.line(n_sensors, 0.5).steering([0.0, -10.0, 10.0], wavelength=1.0)
    scene = bb.Scene(steering[:, 0], steering[:, 1:], snr_db=0.0, inr_db=20.0)
    if n_snapshots is None:
        return scene.covariance, steering[:, 0]
    return bb.sample_covariance(scene.snapshots(n_snapshots, rng=0)), steering[:, 0]


def select(covariance, steering, count, method, **options):
    return bb.select_sensors(covariance, steering, count, method=method, noise_power=1.0, **options)


def relaxation(covariance, steering, count, method, solver):
    """A whole selection by a convex baseline, with the solver's share of the time."""
    solve, run_solver, seconds = cp.Problem.solve, SolvingChain.solve_via_data, []

    def with_other(model, **_):
        return solve(model, solver=solver)

    def timed(*args, **options):  # the time that a solver reports is wall time
        start = time.process_time()
        answer = run_solver(*args, **options)
        seconds.append(time.process_time() - start)
        return answer

    with (
        mock.patch.object(cp.Problem, "solve", solve if solver == cp.CLARABEL else with_other),
        mock.patch.object(SolvingChain, "solve_via_data", timed),
    ):
        result = select(covariance, steering, count, method, solver="cvxpy")
    return OwnTime(result.gain, sum(seconds))


def enumeration(covariance, steering, subsets):
    blocks, a = covariance[subsets[:, :, None], subsets[:, None, :]], steering[subsets]
    return np.vecdot(a, np.linalg.solve(blocks, a[..., None])[..., 0]).real.max()


def run(bench):
    small = problem(12, 100)
    quadruples = np.array(list(itertools.combinations(range(12), 4)))  # not charged to the peer
    peers = {
        CLARABEL: functools.partial(relaxation, *small, 4, "sdr", cp.CLARABEL),
        SCS: functools.partial(relaxation, *small, 4, "sdr", cp.SCS),
        "SCA, CVXPY + Clarabel": functools.partial(relaxation, *small, 4, "sca", cp.CLARABEL),
        "our structured SDR": lambda: select(*small, 4, "sdr").gain,
        "our structured SCA": lambda: select(*small, 4, "sca").gain,
    }
    bench.compare(
        "Sensor selection, 12 choose 4, proved optimal",
        lambda: bb.select_sensors(*small, 4),
        peers | {"batched NumPy enumeration": lambda: enumeration(*small, quadruples)},
        agree=lambda ours, gain: ours.proved and 0.95 <= gain / ours.gain <= 1 + 1e-9,
        accuracy="the peer's gain is within 5% of our proved optimum, and never above it",
        targets={CLARABEL: 5000},
    )
    bench.compare(
        "Sensor selection, 12 choose 4, the paper's ADMM",
        lambda: select(*small, 4, "paper", rng=0),
        peers,
        agree=lambda ours, gain: abs(gain / ours.gain - 1) <= 0.05,
        accuracy="gains within 5%",
        targets={CLARABEL: 300},
    )
    bench.compare(
        "Sensor selection, 12 choose 4, structured SDR",
        lambda: select(*small, 4, "sdr"),
        {name: peers[name] for name in (CLARABEL, SCS)},
        agree=lambda ours, gain: abs(gain / ours.gain - 1) <= 1e-9,
        accuracy="the same sensors",
        targets={CLARABEL: 300},
    )
    bench.overhead(
        "Sensor selection, 12 choose 4, structured SDR",
        lambda: select(*small, 4, "sdr"),
        lambda: select(*small, 4, "paper", rng=0),
        "the paper's ADMM",
        at_most=5,
    )

    medium = problem(20, 100)
    subsets = np.array(list(itertools.combinations(range(20), 6)))
    bench.compare(
        "Sensor selection, 20 choose 6, proved optimal",
        lambda: bb.select_sensors(*medium, 6),
        {"batched NumPy enumeration": lambda: enumeration(*medium, subsets)},
        agree=lambda ours, gain: ours.proved and abs(gain / ours.gain - 1) <= 1e-9,
        accuracy="gains within 1e-9",
        targets={"batched NumPy enumeration": 5},
    )
    bench.rate(
        "select_sensors, 20 choose 6",
        lambda: bb.select_sensors(*medium, 6),
        8 * bb.select_sensors(*medium, 6).work,
        "the search's scalar Cholesky updates, at 8 for each complex multiply-add",
    )

    hundred, larger, thousand = problem(100), problem(256), problem(1000)
    bench.growth(
        "Sensor selection, 256 choose 32 over 100 choose 20",
        lambda: bb.select_sensors(*hundred, 20),
        lambda: bb.select_sensors(*larger, 32),
        time_ratio=100,
        memory_mb=200,
    )
    bench.growth(
        "Sensor selection, 1000 choose 20 over 100 choose 20",
        lambda: bb.select_sensors(*hundred, 20),
        lambda: bb.select_sensors(*thousand, 20),
    )

"""With the paper's method replaced by its control, no claim about it may be reproduced."""

import importlib
from dataclasses import replace

import chapters
import numpy as np
import pytest

from beambook.synthesis.fast.interior import interior_point

SMALL = {"trials": 3, "n_sensors": 40, "n_sidelobes": 120}


def with_mean_radius(problem, rho, tol, max_iter):
    radius = np.full_like(problem.radius, problem.radius.mean())
    return interior_point(replace(problem, radius=radius), tol, 100, None)


@pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")
def test_the_control_earns_no_verdict(monkeypatch):
    solve = importlib.import_module("beambook.synthesis.solve")
    monkeypatch.setattr(solve, "admm", with_mean_radius)
    assert chapters.still_reproduced("synthesis", **SMALL) == []

"""Problems for the tests and the benchmark, and a CVXPY model that shares no code with ours."""

import cvxpy as cp
import numpy as np

import beambook as bb


def random_problem(kind, seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 20))
    dimensions = {"line": [0, 1, 0], "planar": [1, 1, 0], "solid": [1, 1, 1]}[kind]
    size = 0.3 * n ** (1 / sum(dimensions))
    array = bb.Array(rng.uniform(-size, size, (n, 3)) * dimensions)
    count = 6 * n
    azimuth = rng.choice([-1, 1], count) * rng.uniform(25, 90, count)
    sidelobes = array.steering(azimuth, rng.uniform(-40, 40, count), wavelength=1.0)
    radius = rng.uniform(0, 10 ** rng.uniform(-2.5, -0.3), n)
    return array.steering(0.0, 10.0, wavelength=1.0), sidelobes, radius


def set_up_b(count, n, *, even=True):
    """A line steered to 20 degrees, with sidelobes over one period and unequal radii."""
    rng = np.random.default_rng(0)
    radius = bb.element_radius(20 * np.log10(1 + rng.uniform(0, 0.25, n)), rng.uniform(0, 5, n))
    places = np.arange(n) + (0 if even else rng.uniform(-0.1, 0.1, n))
    sines = np.sin(np.deg2rad(20)) + np.append(0, np.linspace(2.5 / n, 2 - 2.5 / n, count))
    responses = np.exp(1j * np.pi * np.outer(places, sines))
    return responses[:, 0].copy(), responses[:, 1:].copy(), radius


def demanding(kind, seed, mask, n_nulls, pattern):
    """A `random_problem` with a mask, nulls and "common" or "own" element patterns, as options."""
    look, sidelobes, radius = random_problem(kind, seed)
    rng, (n, count) = np.random.default_rng(seed), sidelobes.shape
    gains = rng.uniform(0.5, 1, (n, 1)) * rng.uniform(
        0.2, 1, (n if pattern == "own" else 1, count + 1)
    )
    if pattern:
        look, sidelobes = look * gains[:, 0], sidelobes * gains[:, 1:]
    return {
        "steering": look,
        "sidelobes": sidelobes,
        "element_radius": radius / 2,
        "mask_db": rng.uniform(-15, 5, count) if mask else None,
        "nulls": sidelobes[:, :n_nulls] if n_nulls else None,
        "relative": bool(pattern),
    }


def oracle_db(look, sidelobes, radius, *, mask=1.0, nulls=None, relative=False):
    w, level = cp.Variable(len(look), complex=True), cp.Variable()
    slack = ((np.abs(sidelobes.T) if relative else 1) * radius) @ cp.abs(w)
    constraints = [
        cp.abs(sidelobes.conj().T @ w) + slack <= level * mask,
        cp.real(look.conj() @ w) >= 1 + ((np.abs(look) if relative else 1) * radius) @ cp.abs(w),
    ]
    if nulls is not None:
        constraints.append(nulls.conj().T @ w == 0)
    problem = cp.Problem(cp.Minimize(level), constraints)
    return 20 * np.log10(problem.solve(cp.CLARABEL, static_regularization_constant=1e-7))

import json
from functools import partial

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import chebwin
from synthesis.cases import demanding, oracle_db, random_problem, set_up_b

import beambook as bb
from beambook.synthesis import paper

KINDS = ["line", "planar", "solid"]
seeds = st.integers(0, 10**6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_level_and_bounds_against_cvxpy(kind, seed):
    look, sidelobes, radius = random_problem(kind, seed)
    if seed % 4 == 3:
        radius[::2] = 0
    best = oracle_db(look, sidelobes, radius)
    for method in ("auto", "cvxpy"):
        result = bb.robust_synthesis(look, sidelobes, element_radius=radius, method=method)
        assert result.converged
        assert best - 1e-3 <= result.level_db <= best + 0.01
        if method == "auto":
            assert (result.history["bound_db"] <= best + 1e-4).all()
            assert 0 <= result.gap <= 1 - 10 ** (-0.01 / 20)


@pytest.mark.parametrize("size", [(30, 16), (90, 30)])
@pytest.mark.parametrize("method", ["paper", "auto"])
def test_even_line_against_cvxpy(size, method):
    look, sidelobes, radius = set_up_b(*size)
    result = bb.robust_synthesis(look, sidelobes, element_radius=radius, method=method)
    assert result.level_db == pytest.approx(oracle_db(look, sidelobes, radius), abs=0.01)


@pytest.mark.parametrize("radius", [0.0, 1e-6, 0.15])
@pytest.mark.parametrize("method", ["auto", "paper", "cvxpy"])
def test_dolph_chebyshev(radius, method):
    array, edge = bb.Array.line(16, 0.5), np.linspace(10, 90, 300)
    sidelobes = array.steering(np.r_[-edge, edge], wavelength=1.0)
    exact = 1 / np.cosh(15 * np.arccosh(1 / np.cos(np.pi / 2 * np.sin(np.deg2rad(10)))))
    if method == "paper" and radius == 1e-6:
        radius = 0.01  # a first-order method cannot prove much with a radius near round-off
    result = bb.robust_synthesis(np.ones(16), sidelobes, element_radius=radius, method=method)
    assert result.level_db == pytest.approx(
        20 * np.log10((exact + radius) / (1 - radius)), abs=0.01
    )
    with pytest.warns(UserWarning, match="spectral analysis"):
        window = chebwin(16, -20 * np.log10(exact))
    np.testing.assert_allclose(
        result.weights / result.weights.sum(), window / window.sum(), atol=1e-3
    )


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("rho", [0.02, 1.0])
def test_closed_form_steps_against_cvxpy(seed, rho):
    rng = np.random.default_rng(seed)
    c, d = rng.normal(size=(2, 12)).view(complex)
    radius, c0 = rng.uniform(0, 0.5, 6) * [0, 1, 1, 1, 1, 1], rng.normal(1, 2)
    x, x0, v = cp.Variable(6, complex=True), cp.Variable(), cp.Variable(6, complex=True)
    cp.Problem(cp.Minimize(cp.max(cp.abs(x)) + rho / 2 * cp.sum_squares(x - c))).solve(cp.CLARABEL)
    np.testing.assert_allclose(paper.clip_sidelobes(c, rho), x.value, atol=1e-3)
    s = radius @ cp.abs(v)
    cost = s + rho / 2 * ((x0 - c0) ** 2 + cp.sum_squares(v - d))
    cp.Problem(cp.Minimize(cost), [x0 >= 1 + s]).solve(cp.CLARABEL)
    gain, shrunk = paper.shrink_main_lobe(c0, d, radius, rho)
    np.testing.assert_allclose([gain, *shrunk], [x0.value, *v.value], atol=2e-3)


@given(st.floats(0, 5), st.floats(0, 180), seeds)
def test_disc_holds_the_sector_and_touches_its_corner(gain_db, phase_deg, seed):
    gains, phases = np.random.default_rng(seed).uniform(-1, 1, (2, 200))
    gains[0] = phases[0] = 1
    errors = np.abs(10 ** (gains * gain_db / 20) * np.exp(1j * np.deg2rad(phases * phase_deg)) - 1)
    assert errors.max() == pytest.approx(bb.element_radius(gain_db, phase_deg))


@given(st.sampled_from(KINDS), seeds, st.sampled_from([1e-12, 1.0, 1e12]))
def test_invariants(kind, seed, scale):
    look, sidelobes, radius = random_problem(kind, seed)
    inputs = look * scale, sidelobes * scale, radius * scale
    copies = [x.copy() for x in inputs]
    result = bb.robust_synthesis(*inputs[:2], element_radius=inputs[2])
    assert all((x == copy).all() for x, copy in zip(inputs, copies, strict=True))
    w = result.weights * scale
    assert np.vdot(w, look) - radius @ np.abs(w) == pytest.approx(1)
    assert result.level_db >= 20 * np.log10(radius.min() / (1 - radius.min())) - 1e-9
    rescored = bb.worst_case_level_db(3j * w, look, sidelobes, element_radius=radius)
    assert rescored == pytest.approx(result.level_db)
    looser = bb.robust_synthesis(look, sidelobes, element_radius=1.5 * radius)
    fewer = bb.robust_synthesis(look, sidelobes[:, ::2], element_radius=radius)
    assert fewer.level_db - 0.01 <= result.level_db <= looser.level_db + 0.01
    # An adversary attains the bound.
    peak = sidelobes[:, np.abs(w.conj() @ sidelobes).argmax()]
    high = np.vdot(w, peak + radius * np.sign(w) * np.sign(np.vdot(w, peak)))
    low = np.vdot(w, look - radius * np.sign(w))
    assert 20 * np.log10(abs(high / low)) == pytest.approx(result.level_db)


@pytest.mark.parametrize("kind", KINDS)
def test_baselines_solve_their_own_problems_and_guarantee_less(kind):
    look, sidelobes, radius = random_problem(kind, 1)
    robust, sphere, nominal = (
        bb.robust_synthesis(look, sidelobes, element_radius=radius, method=method)
        for method in ("auto", "sphere", "nominal")
    )
    assert robust.level_db <= min(sphere.level_db, nominal.level_db) + 0.01
    exact = bb.worst_case_level_db(nominal.weights, look, sidelobes, element_radius=0)
    assert exact == pytest.approx(oracle_db(look, sidelobes, 0 * radius), abs=0.011)

    def own_bound(w):
        s = np.linalg.norm(radius) * np.linalg.norm(w)
        return (np.abs(w.conj() @ sidelobes).max() + s) / (abs(np.vdot(w, look)) - s)

    w = cp.Variable(len(look), complex=True)
    s = np.linalg.norm(radius) * cp.norm(w)
    cost = cp.Minimize(cp.max(cp.abs(sidelobes.conj().T @ w)) + s)
    best = cp.Problem(cost, [cp.real(look.conj() @ w) >= 1 + s]).solve(cp.CLARABEL)
    assert own_bound(sphere.weights) == pytest.approx(best, rel=1e-4)


@given(
    st.sampled_from(KINDS),
    seeds,
    st.booleans(),
    st.integers(0, 2),
    st.sampled_from([None, "common", "own"]),
    st.sampled_from([1e-9, 1.0, 1e9]),
    st.sampled_from([np.complex64, np.complex128]),
    st.booleans(),
)
def test_converged_means_within_the_gap(kind, seed, mask, nulls, pattern, scale, dtype, exact):
    given = demanding(kind, seed, mask, nulls, pattern)
    look, sidelobes, radius, mask_db, nulls, relative = given.values()
    radius[::3] *= not exact
    mask = 10 ** (mask_db / 20) if mask else 1.0
    best = oracle_db(look, sidelobes, radius, mask=mask, nulls=nulls, relative=relative)
    given |= {
        "steering": (look * scale).astype(dtype),
        "sidelobes": (sidelobes * scale).astype(dtype),
        "element_radius": radius * (1 if relative else scale),
    }
    for method in ("cvxpy", "auto"):
        result = bb.robust_synthesis(**given, method=method)
        assert result.converged and best - 1e-3 <= result.level_db <= best + 0.0101
        assert nulls is None or bb.null_depth_db(result.weights, look, nulls).max() < -120
    assert result.level_db + 20 * np.log10(1 - result.gap) <= best + 1e-3
    assert result.gap <= 1 - 10 ** (-0.01 / 20)


@pytest.mark.parametrize("even", [True, False])
def test_mask_and_nulls_in_single_precision(even):
    look, sidelobes, radius = set_up_b(150, 64, even=even)
    given = {"element_radius": radius, "mask_db": np.linspace(0, 6, 150), "nulls": sidelobes[:, 7]}
    ours, theirs = (
        bb.robust_synthesis(look, sidelobes, **given, method=m) for m in ("auto", "cvxpy")
    )
    assert ours.history["bound_db"].max() - 1e-4 <= theirs.level_db <= ours.level_db + 1e-4
    assert ours.level_db - theirs.level_db <= 0.01


def close_line():
    """Sensors so close that only the radius limits the weights."""
    side = np.linspace(np.rad2deg(np.arcsin(0.15)), 90, 128)
    return np.ones(32), bb.Array.line(32, 0.25).steering(np.r_[-side, side], wavelength=1.0)


@pytest.mark.parametrize("method", ["auto", "cvxpy"])
@pytest.mark.parametrize("mask_db", [None, 0.0, -7.0, np.r_[1e-6, np.zeros(255)]])
def test_a_flat_mask_only_shifts_the_level(method, mask_db):
    result = bb.robust_synthesis(*close_line(), element_radius=0.0, mask_db=mask_db, method=method)
    shift = 0 if mask_db is None else np.min(mask_db)
    assert result.converged and result.level_db + shift == pytest.approx(-36.21, abs=0.02)


@pytest.mark.parametrize("n_nulls", [0, 2])
def test_small_radii_converge(n_nulls):
    look, sidelobes = close_line()
    nulls, levels = sidelobes[:, [30, 200]] if n_nulls else None, []
    for radius in (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-14):
        result = bb.robust_synthesis(look, sidelobes, element_radius=radius, nulls=nulls)
        assert result.converged and result.gap < 1.2e-3
        levels.append(result.level_db)
        if radius == 1e-4:
            best = oracle_db(look, sidelobes, np.full(32, radius), nulls=nulls)
            assert result.level_db == pytest.approx(best, abs=0.01)
    assert (np.diff(levels) < -0.1).all()


def test_a_general_solver_that_falls_short_has_not_converged():
    best = bb.robust_synthesis(*close_line(), element_radius=1e-8).level_db
    with pytest.warns(bb.ConvergenceWarning, match="method='auto'"):
        result = bb.robust_synthesis(*close_line(), element_radius=1e-8, method="cvxpy")
    assert not result.converged and result.level_db > best + 0.01


@pytest.mark.parametrize("method", ["auto", "cvxpy"])
def test_nulls_that_conflict_are_named(method):
    array = bb.Array.line(8, 0.5)
    steer = partial(array.steering, wavelength=1.0)
    design = partial(bb.robust_synthesis, steer(0.0), steer(np.r_[20:90]), method=method)
    for nulls, message in [
        ([40, 0], "Null 1 "),
        ([0.3, 40], "Null 0 "),
        (np.r_[20:74:6], "9 nulls"),
    ]:
        with pytest.raises(ValueError, match=message):
            design(element_radius=0.1, nulls=steer(nulls))
    assert design(element_radius=0.1, nulls=steer([40] * 9)).converged  # one null, nine times
    assert design(element_radius=0.001, nulls=steer([0.3, 40])).converged  # as the message advises


def test_one_good_sensor_is_feasible():
    look, sidelobes, _ = set_up_b(30, 16)
    result = bb.robust_synthesis(look, sidelobes, element_radius=[0.5] + [1.5] * 15)
    assert result.level_db == pytest.approx(20 * np.log10(3), abs=0.01)


@pytest.mark.parametrize("radius", [0.0, 0.1])
def test_too_few_directions_warn(radius):
    look, sidelobes, _ = set_up_b(8, 16)
    with pytest.warns(UserWarning, match="8 sidelobe directions are too few for 16"):
        assert bb.robust_synthesis(look, sidelobes, element_radius=radius).converged


@pytest.mark.parametrize("method", ["auto", "paper", "cvxpy"])
def test_the_iteration_limit_is_not_convergence(method):
    look, sidelobes, radius = set_up_b(60, 30)
    with pytest.warns(bb.ConvergenceWarning):
        result = bb.robust_synthesis(
            look, sidelobes, element_radius=radius, method=method, max_iter=2
        )
    assert not result.converged and result.iterations == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"element_radius": 1.0}, "infeasible"),
        ({"element_radius": [0.5] + [1.5] * 15, "method": "sphere"}, "infeasible for the sphere"),
        ({"element_radius": -0.1}, "zero or more"),
        ({"element_radius": [0.1, 0.2]}, "one per sensor"),
        ({"steering": np.full(16, np.nan)}, "steering holds 16 NaN"),
        ({"sidelobes": np.ones((30, 16))}, "Transpose"),
        ({"sidelobes": np.ones((16, 0))}, "sidelobes has shape"),
        ({"method": "admm"}, "expected one of"),
        ({"method": "paper", "mask_db": 0.0}, "use method='auto'"),
        ({"mask_db": 1e4}, "mask_db reaches"),
    ],
)
def test_bad_input(change, message):
    look, sidelobes, _ = set_up_b(30, 16)
    with pytest.raises(ValueError, match=message):
        bb.robust_synthesis(
            **{"steering": look, "sidelobes": sidelobes, "element_radius": 0.1} | change
        )


def test_robust_design_wins_on_measured_steering_vectors(data_dir):
    record = json.loads((data_dir / "pyramic-delays" / "pyramic_tdoa.json").read_text())
    frequency, ring = 1000.0, 2
    towards = np.array(record["sources"])[:, :, ring]
    wavenumber = 2 * np.pi * frequency / record["sound_speed_mps"]
    model = np.exp(1j * wavenumber * np.array(record["microphones"]).T @ towards)
    delays = np.vstack([np.zeros(180), np.array(record["delays"])[:, :, ring]])
    measured = np.exp(-2j * np.pi * frequency * delays)
    measured *= np.sign(np.sum(measured.conj() * model, axis=0))  # a common phase is no error
    errors = np.abs(measured - model)
    sound = errors.max(axis=0) < 1  # the data set has a few gross outliers
    assert sound.sum() >= 175
    look, held_out = 30, np.arange(180) % 2 == 0
    far = towards[:, look] @ towards < np.cos(np.deg2rad(60))
    radius = errors[:, sound & ~held_out].max(axis=1)
    designs = {"delay-and-sum": model[:, look]} | {
        m: bb.robust_synthesis(
            model[:, look], model[:, far], element_radius=radius, method=m
        ).weights
        for m in ("auto", "nominal")
    }
    level = {
        name: bb.null_depth_db(w, measured[:, look], measured[:, far & sound & held_out]).max()
        for name, w in designs.items()
    }
    print(level)
    assert level["auto"] < min(level["delay-and-sum"], level["nominal"]) - 3

"""The sparse maps, against other solvers, known sources and Acoular."""

import warnings

import cvxpy as cp
import numpy as np
import pytest
import yaml
from deconvolution import camera
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize

import beambook as bb
from beambook.deconvolution.fast import map_cells

METHODS = ["nnls", "cfista", "clean-sc"]
AZIMUTH = np.arange(-60.0, 61.0)
LINE = bb.Array.line(16, spacing=0.5)
SCAN = LINE.steering(AZIMUTH, wavelength=1.0)
TWO = 4 * np.outer(SCAN[:, 40], SCAN[:, 40].conj()) + np.outer(SCAN[:, 85], SCAN[:, 85].conj())


def normal(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j]


def small_case(seed, n_cells=40):
    """Steering vectors of uneven gain, signals Y of rank 2, and YYᴴ + noise, which peaks at 1."""
    rng = np.random.default_rng(seed)
    array = bb.Array(rng.uniform(-1, 1, (7, 3)) * [1, 1, 0])
    cells = rng.uniform([-1, -1, 0.5], [1, 1, 1], (n_cells, 3)).T
    steering = array.steering_near(cells, wavelength=0.8) * normal(rng, n_cells)
    sources = array.steering_near(cells[:, :3] + 0.03, wavelength=0.8)
    signals = sources @ normal(rng, 3, 2)
    signals *= np.sqrt(0.9 / np.max(np.sum(abs(signals) ** 2, axis=1)))
    return signals @ signals.conj().T + 0.1 * np.eye(7), steering, signals


def powers_optimum(covariance, steering, signals, floor):
    """The problem of "nnls" written out, with one column for each cell."""
    off = ~np.eye(len(covariance), dtype=bool)
    columns = np.einsum("in,jn->ijn", steering, steering.conj())[off]
    columns = np.vstack([columns.real, columns.imag]) / np.linalg.norm(columns, axis=0)
    data = np.concatenate([covariance[off].real, covariance[off].imag])
    x = cp.Variable(steering.shape[1], nonneg=True)
    cost = cp.sum_squares(columns @ x - data) / 2 + floor * np.max(data @ columns) * cp.sum(x)
    return solved(cost)


def amplitudes_optimum(covariance, steering, signals, floor):
    """The problem of "cfista", in real numbers. Eigenvalues 10 dB under the floor are dropped."""
    left, values, _ = np.linalg.svd(signals, full_matrices=False)
    signals = (left * values)[:, values**2 > 0.1 * floor * values[0] ** 2]
    a = steering / np.linalg.norm(steering, axis=0)
    penalty = np.sqrt(floor) * np.linalg.norm(a.conj().T @ signals, axis=1).max()
    real, imag = (cp.Variable((a.shape[1], signals.shape[1])) for _ in range(2))
    misfit = cp.sum_squares(a.real @ real - a.imag @ imag - signals.real)
    misfit += cp.sum_squares(a.real @ imag + a.imag @ real - signals.imag)
    return solved(misfit / 2 + penalty * cp.sum(cp.norm(cp.hstack([real, imag]), axis=1)))


def solved(cost):
    return cp.Problem(cp.Minimize(cost)).solve(cp.CLARABEL, tol_gap_abs=1e-10, tol_gap_rel=1e-9)


OPTIMUM = {"nnls": powers_optimum, "cfista": amplitudes_optimum}


@pytest.mark.parametrize("method", OPTIMUM)
@pytest.mark.parametrize(
    ("seed", "n_cells", "floor_db"), [(0, 40, -3), (1, 5, -20), (2, 150, -35), (3, 100, -20)]
)
def test_the_convex_step_reaches_cvxpys_optimum(method, seed, n_cells, floor_db, monkeypatch):
    monkeypatch.setattr(map_cells, "_SHORTLIST", 16)  # so that 100 cells are a large grid
    covariance, steering, signals = small_case(seed, n_cells)
    found = bb.source_map(covariance, steering, method=method, floor_db=floor_db, tol=1e-7)
    best = OPTIMUM[method](covariance, steering, signals, 10 ** (floor_db / 10))
    assert found.converged and found.history["objective"][-1] == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("method", OPTIMUM)
@given(
    seed=st.integers(0, 999),
    scales=st.tuples(st.integers(-12, 12), st.integers(-12, 12)),
    dtype=st.sampled_from([np.complex64, np.complex128]),
    floor_db=st.sampled_from([-1, -10, -20, -40]),
    tol=st.sampled_from([0.3, 1e-2, 1e-4, 1e-8]),
    max_iter=st.sampled_from([1, 3, 500]),
)
def test_converged_means_within_tol_of_the_optimum(
    method, seed, scales, dtype, floor_db, tol, max_iter
):
    covariance, steering, signals = small_case(seed)
    inputs = [
        (10.0**s * x).astype(dtype) for s, x in zip(scales, (covariance, steering), strict=True)
    ]
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = bb.source_map(*inputs, method=method, floor_db=floor_db, tol=tol, max_iter=max_iter)
    best = OPTIMUM[method](covariance, steering, signals, 10 ** (floor_db / 10))
    excess, slack = (
        1 - best / found.history["objective"][-1],
        1e-5 if dtype is np.complex64 else 1e-6,
    )
    assert -slack <= excess <= found.gap + slack
    assert found.converged == (found.gap <= tol) and (found.converged or max_iter < 500)
    assert [w.category for w in caught] == [bb.ConvergenceWarning] * (not found.converged)
    assert found.iterations == len(found.history["gap"]) <= max_iter


def test_the_powers_are_scipys_least_squares_fit_on_the_chosen_cells():
    covariance, steering, _ = small_case(4)
    power, off = bb.source_map(covariance, steering).power, ~np.eye(7, dtype=bool)
    a = steering[:, power > 0]
    columns = np.einsum("in,jn->ijn", a, a.conj())[off]
    real = [np.concatenate([x.real, x.imag]) for x in (columns, covariance[off])]
    assert_allclose(power[power > 0], optimize.nnls(*real)[0], rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("floor_db", [-1, -20, -60])
@pytest.mark.parametrize("tol", [1e-4, 1e-7])
def test_the_ends_of_the_options_converge(method, floor_db, tol):
    covariance = TWO + 0.1 * np.eye(16)
    found = bb.source_map(covariance, SCAN, method=method, floor_db=floor_db, tol=tol)
    assert found.converged and found.power[38:43].sum() == pytest.approx(4, rel=0.11)


def test_a_gap_that_round_off_keeps_open_ends_the_search_with_the_right_advice():
    with pytest.warns(bb.ConvergenceWarning, match="raise tol"):
        found = bb.source_map(TWO, SCAN, floor_db=-60, tol=1e-10)
    assert not found.converged and found.iterations < 30
    assert bb.source_map(TWO, SCAN, floor_db=-60, tol=2 * found.gap).converged


@pytest.mark.parametrize("method", OPTIMUM)
def test_a_crowded_map_stops_early_with_its_strong_source_and_the_right_advice(method):
    rng = np.random.default_rng(0)
    steering = (
        bb.Array.grid((6, 6), spacing=0.5)
        .steering(np.arange(0, 360, 10), np.arange(30, 90, 5)[:, None], wavelength=1.0)
        .reshape(36, -1)
    )
    covariance = bb.sample_covariance(steering[:, :1] + 0.5 * normal(rng, 36, 8))
    options = {"method": method, "floor_db": -40, "max_cells": 20}
    with pytest.warns(bb.ConvergenceWarning, match="Over 20 cells"):
        found = bb.source_map(covariance, steering, **options)
    assert not found.converged and found.gap > 1e-4 and np.count_nonzero(found.power) <= 40
    lobe = abs(steering[:, 0].conj() @ steering) > 0.6 * 36  # the cell and its neighbours
    assert found.power[lobe].sum() == pytest.approx(1, abs=0.3)
    for advice in ({"floor_db": -10}, {"max_cells": 500}):
        assert bb.source_map(covariance, steering, **options | advice).converged


def test_clean_sc_says_when_it_stops_short():
    with pytest.warns(bb.ConvergenceWarning, match="Raise max_iter"):
        found = bb.source_map(TWO, SCAN, method="clean-sc", max_iter=1)
    assert not found.converged and found.gap is None and np.count_nonzero(found.power) == 1


@pytest.mark.parametrize("method", METHODS)
@given(st.integers(0, 999), st.integers(-100, 100), st.integers(-50, 50))
def test_power_is_that_of_the_cells_own_vector_at_any_scale_and_order(method, seed, level, gain):
    rng = np.random.default_rng(seed)
    order, gains = rng.permutation(121), 10.0**gain * normal(rng, 121)
    covariance = 10.0**level * (TWO + 2 * np.eye(16))  # the noise outweighs the second source
    power = np.empty(121)
    power[order] = bb.source_map(covariance, (SCAN * gains)[:, order], method=method).power
    power *= abs(gains) ** 2 / 10.0**level
    assert_allclose([power[39:42].sum(), power[84:87].sum(), power.sum()], [4, 1, 5], rtol=0.02)


@pytest.mark.parametrize(
    ("method", "coherent", "frequency", "mm", "db"),
    [
        ("nnls", False, 2000.0, 8, 1.0),  # half a cell
        ("cfista", False, 2000.0, 8, 0.5),
        ("cfista", True, 4000.0, 8, 0.5),
        ("clean-sc", False, 4000.0, 17, 1.0),
    ],
)
def test_near_sources_between_the_cells(method, coherent, frequency, mm, db):
    array, cells = camera.vogel64(), camera.plane(61)
    covariance, places = camera.draw(array, frequency, coherent, np.random.default_rng(0))
    power = camera.ours(array, covariance, frequency, cells, method)
    errors = np.array(camera.found(power, cells, places))
    assert len(errors) == 4 and (errors < [mm, db]).all(), errors
    assert power.sum() == pytest.approx(np.sum(10 ** (camera.LEVELS_DB / 10)), rel=0.1)


@pytest.mark.parametrize("n_sources", [10, 14, 16, 20, 30])
def test_cfista_invents_no_power_when_sources_outnumber_sensors(n_sources):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        array = bb.Array(rng.uniform(-2, 2, (16, 3)) * [1, 1, 0])
        waves = array.steering(*rng.uniform([0, 20], [360, 90], (n_sources, 2)).T, wavelength=1.0)
        signals = waves @ normal(rng, n_sources, 4)
        scan = array.steering(np.arange(0, 360, 6), np.arange(40, 90, 4)[:, None], wavelength=1.0)
        covariance = bb.sample_covariance(signals)
        power = bb.source_map(covariance, scan, method="cfista").power
        assert 0.2 < power.sum() / covariance.diagonal().real.mean() < 2


def test_cfista_keeps_a_source_on_anothers_high_sidelobe_apart():
    array = bb.Array(np.outer([0, 0.5, 1.5, 3, 4.5, 6, 7], [0, 1, 0]))
    scan = array.steering(AZIMUTH, wavelength=1.0)
    coherence = abs(scan[:, 60].conj() @ scan) / 7 * (AZIMUTH > 15)
    pair = scan[:, [60, coherence.argmax()]]
    power = bb.source_map(pair * [4, 1] @ pair.conj().T, scan, method="cfista").power
    assert 0.45 < coherence.max() < 0.7
    assert_allclose([power[:75].sum(), power[75:].sum()], [4, 1], rtol=0.02)


def test_only_cfista_splits_an_echo_in_phase():
    snapshot = LINE.steering([10.3, 17.6], wavelength=1.0) @ [1.0, 1.0]
    near, right = abs(AZIMUTH - np.array([[10.3], [17.6]])) < 1.5, []
    for method in METHODS:
        power = bb.source_map(np.outer(snapshot, snapshot.conj()), SCAN, method=method).power
        right += [method] * np.allclose(near @ power, 1, atol=0.1)
    assert right == ["cfista"]


@pytest.mark.parametrize("method", METHODS)
def test_the_floor_decides_on_a_weak_source(method):
    covariance = TWO + 4e-3 * np.outer(SCAN[:, 10], SCAN[:, 10].conj())
    maps = [bb.source_map(covariance, SCAN, method=method, floor_db=f).power for f in (-20, -45)]
    assert maps[0][:20].sum() == 0 and maps[1][7:14].sum() == pytest.approx(4e-3, rel=0.25)


@pytest.mark.parametrize("method", METHODS)
def test_silence_noise_repeated_cells_and_one_cell(method):
    for nothing in (np.zeros((16, 16)), 3 * np.eye(16)):
        found = bb.source_map(nothing, SCAN.reshape(16, 11, 11), method=method)
        assert found.converged and found.power.shape == (11, 11) and not found.power.any()
    inputs = TWO.copy(), np.asfortranarray(np.tile(SCAN, 2))
    assert bb.source_map(*inputs, method=method).power.sum() == pytest.approx(5, rel=0.02)
    assert_array_equal(inputs[0], TWO)
    assert_array_equal(inputs[1], np.tile(SCAN, 2))
    assert bb.source_map(TWO, SCAN[:, 40], method=method).power == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"covariance": TWO - np.diag(TWO.diagonal())}, "put it back"),
        ({"covariance": SCAN}, "sample_covariance"),
        ({"covariance": SCAN[:, :16] @ SCAN[:, :16].T}, "Hermitian"),
        ({"covariance": TWO * np.nan}, "NaN"),
        ({"covariance": [[1.0]], "steering": [[1.0]]}, "at least two"),
        ({"steering": SCAN.T}, "Transpose"),
        ({"steering": SCAN[:, :0]}, "one row per sensor"),
        ({"steering": SCAN * (AZIMUTH != 0)}, "vector of zeros"),
        ({"steering": SCAN * 1e200}, "rescale"),
        ({"steering": SCAN * np.nan}, "NaN"),
        ({"steering": np.broadcast_to(1j, (16, 10**5, 10**5))}, "too many"),
        ({"covariance": TWO * 1e200, "steering": SCAN * 1e-100}, "Rescale"),
        ({"method": "damas"}, "'nnls', 'cfista', 'clean-sc'"),
        ({"floor_db": 20}, "such as -20"),
        ({"floor_db": np.nan}, "floor_db"),
        ({"tol": 0}, "tol"),
        ({"max_iter": 0}, "max_iter"),
        ({"max_cells": 2.5}, "max_cells"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        bb.source_map(**{"covariance": TWO, "steering": SCAN} | change)


def test_the_record_of_the_comparison_is_the_librarys():
    record = yaml.safe_load(camera.RECORD.read_text())["methods"]
    for name in camera.OURS:
        for kind in ("independent", "coherent"):
            found = camera.score(name, kind == "coherent", draws=2)["found"]
            assert found == record[name][kind]["found"][:2], "run camera.py nnls cfista clean-sc"


@pytest.mark.parametrize("centre_hz", [2000, 4000, 8000])
def test_the_airfoil_beside_acoular(data_dir, centre_hz):
    """From the samples, over a third of an octave. Acoular makes its own spectra."""
    foil, acoular = bb.load_dataset("acoular-airfoil"), camera.import_acoular()
    x, y = np.linspace(-0.6, 0, 25), np.linspace(-0.3, 0.3, 25)
    cells = np.array([*np.meshgrid(x, y), np.full((25, 25), foil.z_m)]).reshape(3, -1)
    sector = (abs(cells[0] + 0.25) < 0.051) & (abs(cells[1]) < 0.201)
    options = {"band_hz": centre_hz * 2 ** (np.array([-1, 1]) / 6), "speed": foil.speed}
    maps = {}
    for method in ("delay-and-sum", *METHODS):
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # it is no point
            found = bb.focus(
                foil.array,
                foil.recording,
                x,
                y,
                foil.z_m,
                method=method,
                frame_length=128,
                **options,
            )
        place, maps[method] = found.position_m[0, :2], found.power.ravel()
        assert (foil.sector_m[:, 0] < place).all() and (place < foil.sector_m[:, 1]).all(), method

    live = np.delete(np.arange(56), [1, 7])
    samples = acoular.TimeSamples(data=foil.recording.samples[:, live], sample_freq=51200)
    spectra = acoular.PowerSpectra(source=samples, block_size=128, window="Hanning", overlap="50%")
    steer = camera.steering_of(foil.array.subset(live), cells, foil.speed)

    def in_band(kind, **settings):
        result = kind(freq_data=spectra, steer=steer, **settings).result
        return sum(result[round(hz / 400)] for hz in found.frequencies_hz)

    ratios = [maps["clean-sc"][sector].sum() / in_band(acoular.BeamformerCleansc)[sector].sum()]
    steer.steer_type = "classic"  # phases alone, as in a delay-and-sum map of ours
    ratios += list(maps["delay-and-sum"] / in_band(acoular.BeamformerBase, r_diag=False))
    assert np.abs(10 * np.log10(ratios)).max() < 1

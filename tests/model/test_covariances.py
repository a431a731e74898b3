"""What the solvers accept as a covariance, and where the advice of their messages leads."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import beambook as bb

SOLVERS = {
    "capon": bb.capon_weights,
    "robust": lambda R, a: bb.robust_capon(R, a, radius=0.1).weights,
    "sparse": lambda R, a: (
        bb.sparse_group_capon(R, a, np.eye(len(a))[:, :1], [0], radius=0.1, l1=0.01, l2=0.1).weights
    ),
}
every_solver = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)


def line_scene(n_sensors, snr_db=0.0, inr_db=0.0):
    waves = bb.Array.line(n_sensors, spacing=0.5).steering([10, -40, 25], wavelength=1.0)
    return bb.Scene(waves[:, 0], waves[:, 1:], snr_db=snr_db, inr_db=inr_db), waves[:, 0]


@every_solver
@pytest.mark.parametrize(("n_sensors", "inr_db"), [(16, 45), (64, 34), (256, 22), (4, 55)])
def test_a_regular_covariance_in_single_precision_gives_its_weights(solve, n_sensors, inr_db):
    scene, look = line_scene(n_sensors, inr_db=inr_db)
    single, double = solve(scene.covariance.astype("c8"), look), solve(scene.covariance, look)
    assert scene.sinr_db(single) == pytest.approx(scene.sinr_db(double), abs=0.05)


@given(st.integers(0, 10**6), st.integers(2, 48), st.floats(-10, 50), st.booleans())
def test_a_singular_one_is_refused(seed, n_sensors, inr_db, repeated):
    scene, look = line_scene(n_sensors, inr_db=inr_db)
    x = scene.snapshots(2000 if repeated else n_sensors - 1, rng=seed).astype("c8")
    if repeated:
        x[0] = (0.6 + 0.7j) * x[-1]
    with pytest.raises(ValueError, match=r"singular.*repeated channels"):
        bb.capon_weights(x @ x.conj().T, look)


@every_solver
def test_double_precision_mends_what_single_precision_cannot_hold(solve):
    scene, look = line_scene(16, inr_db=70)
    x = scene.snapshots(2000, rng=0).astype("c8")
    with pytest.raises(ValueError, match=r"complex128, as sample_covariance\(snapshots\) does"):
        solve(x @ x.conj().T, look)
    assert scene.sinr_db(solve(bb.sample_covariance(x), look)) > scene.optimal_sinr_db - 1


@every_solver
def test_loading_mends_too_few_snapshots(solve):
    scene, look = line_scene(16, snr_db=-10, inr_db=30)
    x = scene.snapshots(12, rng=0)
    with pytest.raises(ValueError, match=r"rank 12 of 16.*loading="):
        solve(bb.sample_covariance(x), look)
    assert scene.sinr_db(solve(bb.sample_covariance(x, loading=10.0), look)) > -1


@every_solver
@pytest.mark.parametrize(("dead", "residue"), [([3], 0.0), ([0, 5], 0.0), ([3], 1e-9)])
def test_a_dead_channel_is_named_with_and_without_loading(solve, dead, residue):
    scene, look = line_scene(8, snr_db=20)
    x, live = scene.snapshots(1000, rng=0), ~np.isin(np.arange(8), dead)
    x[dead] *= residue
    named = rf"\{dead}".replace("]", r"\]") + ".* dead.*drop them"
    with pytest.raises(ValueError, match=named) as refusal:
        solve(bb.sample_covariance(x), look)
    assert "loading" not in str(refusal.value)
    with pytest.warns(UserWarning, match=named):
        bb.sample_covariance(x, loading=1.0)
    for loading in (0.01, 1.0, 100.0):
        with pytest.warns(UserWarning, match=named):
            solve(bb.sample_covariance(x) + loading * np.eye(8), look)
    weights = solve(bb.sample_covariance(x[live], loading=1.0), look[live])
    assert abs(bb.pattern_db(weights, look[live])) < 1.5


@pytest.mark.filterwarnings("error")
@given(st.integers(0, 10**6), st.integers(1, 12), st.floats(-30, 40), st.integers(1, 200))
def test_live_channels_draw_no_warning(seed, n_sensors, snr_db, n_snapshots):
    scene, look = line_scene(n_sensors, snr_db)
    gains = np.random.default_rng(seed).uniform(0.2, 2, (n_sensors, 1))
    x = gains * scene.snapshots(n_snapshots, rng=seed)
    bb.capon_weights(bb.sample_covariance(x, loading=0.1), look)
    shadowed = look * (np.arange(n_sensors) % 3 == 0)  # most sensors hear only their own noise
    bb.capon_weights(bb.Scene(shadowed, snr_db=snr_db).covariance, look)

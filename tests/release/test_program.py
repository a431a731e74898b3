"""A program as a user of 8f1e871 would write it. Its calls and its numbers never change."""

import itertools

import numpy as np
import pytest
import soundfile
from pytest import approx

import beambook as bb

pytestmark = pytest.mark.filterwarnings("error")
LINE = bb.Array.line(12, spacing=0.5)
LOOK = LINE.steering(0.0, wavelength=1.0)
TRUE = LINE.steering([1.0, -40.0, 25.0], wavelength=1.0)
SCENE = bb.Scene(TRUE[:, 0], TRUE[:, 1:], snr_db=10.0, inr_db=30.0)


def test_synthesis():
    sidelobes = LINE.steering(np.r_[-90:-14.9:0.5, 15:90.1:0.5], wavelength=1.0)
    radius = bb.element_radius(gain_db=0.5, phase_deg=3.0)
    for method in ("auto", "paper", "cvxpy"):
        design = bb.robust_synthesis(LOOK, sidelobes, element_radius=radius, method=method)
        level = bb.worst_case_level_db(design.weights, LOOK, sidelobes, element_radius=radius)
        assert design.converged and design.level_db == approx(level) == approx(-19.264, abs=0.02)
    design = bb.design_pattern(
        LINE, (0.0, 0.0), wavelength=1.0, beamwidth_deg=30.0, element_radius=radius
    )
    assert design.between_db == approx(-19.255, abs=0.1)


def test_capon():
    covariance = SCENE.covariance
    assert SCENE.sinr_db(bb.capon_weights(covariance, LOOK)) == approx(-6.3927, abs=0.01)
    robust = bb.robust_capon(covariance, LOOK, radius=1.0)
    assert SCENE.sinr_db(robust.weights) == approx(18.548, abs=0.01)
    regions = bb.sidelobe_regions(
        LINE, np.arange(-90, 91), wavelength=1.0, look_deg=(0, 0), mainlobe_deg=12
    )
    design = bb.sparse_group_capon(
        covariance, LOOK, regions.sidelobes, regions.groups, radius=1.0, l1=1.8, l2=1.3
    )
    assert design.converged and design.objective == approx(25.834, rel=1e-3)


def test_selection():
    covariance, a = SCENE.covariance, TRUE[:, 0]
    best = bb.select_sensors(covariance, a, 4)
    every = bb.subset_weights(covariance, a, list(itertools.combinations(range(12), 4)))
    highest = max(SCENE.sinr_db(weights) for weights in every.T)
    assert best.proved and SCENE.sinr_db(best.weights) == approx(highest) == approx(
        15.751, abs=0.01
    )
    relaxed = bb.l1_capon(np.diag([1.0, 3.0]), [1, 1], penalty=0.1, rho=20.0, rng=0)
    assert relaxed.objective == approx(0.85, abs=1e-3)


def test_deconvolution():
    sines = np.linspace(-0.5, 0.5, 41)
    psf = bb.SeparablePSF((16, 16), 0.5, sines, sines)
    beams = psf.beamform(psf.snapshot(u=sines[[19, 22]], v=0.0, amplitudes=[1, 1j]))
    image = bb.cfista(beams, psf).image
    assert np.argwhere(image).tolist() == [[20, 19], [20, 22]]
    assert image[20, [19, 22]] == approx([1, 1j], abs=0.01)
    power = abs(psf.beamform(psf.snapshot(0.25, 0.0, amplitudes=2.0))) ** 2
    assert bb.deconvolve(power, psf, method="clean").image[20, 30] == approx(4.0, abs=0.01)


def test_fda():
    radar = bb.FDARadar(bb.fda_offsets("taylor", 20, 20e3), n_receive=20)
    transmit, receive = radar.steering([0, -50, 55], [30e3, 10e3, 15e3])
    design = bb.design_waveform(transmit, receive, 1.0, 20, rng=0)
    sinr = bb.waveform_sinr_db(design.waveform, design.filter, transmit, receive, 1.0)
    assert design.sinr_db == approx(sinr) == approx(52.03, abs=0.01)


def test_from_files_to_a_direction(tmp_path):
    rows = "".join(f"{n};0;{40 * n}\n" for n in range(6))
    (tmp_path / "mics.csv").write_text(f"Mic;X (mm);Y (mm)\n{rows}")
    noise = 0.1 * np.random.default_rng(0).standard_normal((7, 16000))
    samples = np.column_stack([np.roll(noise[6], -n) + 0.1 * noise[n] for n in range(6)])
    soundfile.write(tmp_path / "take.wav", samples, 17000, "FLOAT")

    array, recording = (
        bb.read_array(tmp_path / "mics.csv"),
        bb.read_recording(tmp_path / "take.wav"),
    )
    assert array.positions[5] == approx([0, 0.2, 0])
    assert recording.sample_rate == 17000 and recording.samples == approx(samples, abs=1e-7)
    for method in ("delay-and-sum", "capon", "robust-capon"):
        found = bb.locate(array, recording.drop([2]), band_hz=(500, 4000), speed=340, method=method)
        assert found.azimuth_deg == approx([30.0], abs=0.1) and found.level_db == [0]
    found = bb.locate(array, recording, band_hz=(500, 4000), speed=340)
    assert found.power.max() == approx(0.0041359, rel=0.01) and not found.grating_lobes
    assert bb.beamform(array, recording, 30.0, speed=340).std() == approx(0.099874, rel=0.01)

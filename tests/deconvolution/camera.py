"""An acoustic camera's scene, its score, and Acoular's maps of it.

``python tests/deconvolution/camera.py [METHOD ...]`` compares the methods over many draws, in about
3 minutes, and writes the record that the chapter "Finding sources" shows.
"""

import sys
import warnings
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import yaml

import beambook as bb

SPEED, DEPTH, FREQUENCIES = 343.0, 0.75, (1000.0, 2000.0, 4000.0)
PLACES = np.array([[-0.113, 0.004, 0.217, -0.262], [0.052, 0.061, -0.188, -0.271], [DEPTH] * 4])
LEVELS_DB = np.array([0.0, -3.0, -6.0, -12.0])
RECORD = Path(__file__).parents[2] / "figures/finding-sources/camera.yml"
OURS = {"nnls": 20, "cfista": 20, "clean-sc": 20}  # and their draws
ACOULARS = {"CLEAN-SC": 20, "DAMAS": 20, "CMF": 5}


def vogel64():
    return bb.read_array(Path(find_spec("acoular").origin).parent / "xml/tub_vogel64.xml")


def plane(n):
    """A square metre of n by n cells."""
    side = np.linspace(-0.5, 0.5, n)
    return np.array([*np.meshgrid(side, side, indexing="ij"), np.full((n, n), DEPTH)])


def draw(array, frequency, coherent, rng, snapshots=200):
    """A covariance of four sources off the grid, 10 dB over the noise, and their places."""

    def normal(rows):
        return (rng.normal(size=(rows, snapshots, 2)) @ [1, 1j]) / np.sqrt(2)

    places = PLACES + np.append(rng.uniform(-0.02, 0.02, 2), 0.0)[:, None]
    signals = normal(1) * np.exp(2j * np.pi * rng.random((4, 1))) if coherent else normal(4)
    signals *= np.sqrt(10 ** (LEVELS_DB / 10) / np.mean(abs(signals) ** 2, axis=1))[:, None]
    heard = array.steering_near(places, wavelength=SPEED / frequency) @ signals
    return bb.sample_covariance(heard + np.sqrt(0.1) * normal(len(array))), places


def found(power, cells, places):
    """The errors in mm and dB of each source whose power within 50 mm is right to 3 dB."""
    errors = []
    for place, level in zip(places.T, LEVELS_DB, strict=True):
        near = np.linalg.norm(cells - place[:, None, None], axis=0) < 0.05
        total = power[near].sum()
        if total > 0 and (error_db := abs(10 * np.log10(total) - level)) < 3:
            centroid = cells[:, near] @ power[near] / total
            errors.append((1e3 * np.linalg.norm(centroid - place), error_db))
    return errors


def ours(array, covariance, frequency, cells, method):
    steering = array.steering_near(cells, wavelength=SPEED / frequency)
    return bb.source_map(covariance, steering, method=method).power


def import_acoular():
    """Acoular with no disk cache."""
    with warnings.catch_warnings(action="ignore"):  # about OpenBLAS's threads
        import acoular
    acoular.config.global_caching = "none"
    return acoular


def steering_of(array, cells, speed=SPEED):
    """Acoular's steering vectors, with levels at the sensors' centre."""
    acoular = import_acoular()
    return acoular.SteeringVector(
        grid=acoular.ImportGrid(pos=cells.reshape(3, -1).copy()),
        mics=acoular.MicGeom(pos_total=array.positions.T.copy()),
        env=acoular.Environment(c=speed),
        ref=array.positions.mean(axis=0),
    )


def acoulars(array, covariance, frequency, cells, name):
    """One of Acoular's maps, with its defaults."""
    acoular, steer = import_acoular(), steering_of(array, cells)
    spectra = acoular.PowerSpectraImport(csm=covariance[None].copy(), frequencies=frequency)
    kind = getattr(
        acoular, "Beamformer" + {"CLEAN-SC": "Cleansc", "DAMAS": "Damas"}.get(name, name)
    )
    with warnings.catch_warnings(action="ignore"):  # about scikit-learn's steps
        return np.array(kind(freq_data=spectra, steer=steer).result[0]).reshape(cells.shape[1:])


def score(name, coherent, draws):
    """How many of the 12 sources are found in each draw, and their median errors."""
    array, cells, solve = vogel64(), plane(41), ours if name in OURS else acoulars
    counts, errors = [], []
    for seed in range(draws):
        rng, before = np.random.default_rng(seed), len(errors)
        for frequency in FREQUENCIES:
            covariance, places = draw(array, frequency, coherent, rng)
            errors += found(solve(array, covariance, frequency, cells, name), cells, places)
        counts.append(len(errors) - before)
    mm, db = np.median(errors, axis=0).round(2).tolist()
    return {"found": counts, "error_mm": mm, "error_db": db}


def keep_psfs():
    """Most of DAMAS's time goes to its PSF, which on one grid depends on the frequency alone."""
    kind, kept = import_acoular().PointSpreadFunction, {}
    calculate = kind.calc_psf

    def once(self, psf, *rest):
        if self.freq not in kept:
            calculate(self, psf, *rest)
            kept[self.freq] = psf
        psf[:] = kept[self.freq]

    kind.calc_psf = once


def main(names):
    keep_psfs()
    record = yaml.safe_load(RECORD.read_text()) if RECORD.exists() else {"methods": {}}
    for name in names or OURS | ACOULARS:
        draws = (OURS | ACOULARS)[name]
        record["methods"][name] = {
            "by": "beambook" if name in OURS else f"Acoular {version('acoular')}",
            "independent": score(name, False, draws),
            "coherent": score(name, True, draws),
        }
        print(name, record["methods"][name], flush=True)
        text = yaml.safe_dump(record, sort_keys=False, default_flow_style=None, width=100)
        RECORD.write_text(f"# Written by tests/deconvolution/camera.py.\n{text}")


if __name__ == "__main__":
    main(sys.argv[1:])

"""First-call costs, each in a new process: the import, compilation and a whole report."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from harness import spread

SCENE = """
import numpy as np, beambook as bb
a = bb.Array.line(12, 0.5).steering(np.r_[0, 20:90, -90:-20], wavelength=1.0)
r = bb.Scene(a[:, 0], a[:, 1:3], inr_db=20).covariance
"""
CALLS = {
    "robust_synthesis": "bb.robust_synthesis(a[:, 0], a[:, 1:], element_radius=0.1)",
    "sparse_group_capon": "bb.sparse_group_capon(r, a[:, 0], a[:, 1:], np.arange(140) // 70, "
    "radius=1.0, l1=0.01, l2=0.1)",
    "select_sensors": "bb.select_sensors(r, a[:, 0], 4)",
    "cfista": "s = np.linspace(-0.5, 0.5, 33); psf = bb.SeparablePSF((12, 12), 0.5, s, s); "
    "bb.cfista(psf.beamform(np.ones((12, 12))), psf)",
    "design_waveform": "bb.design_waveform(a[:, :3], a[:, :3], [1.0, 9.0, 9.0], 8, rng=0)",
}


def seconds(statement, setup="", **environment):
    start, stop = "from time import process_time as now; t = now()", "print(now() - t)"
    program = "\n".join([setup, start, statement, stop])
    said = subprocess.check_output([sys.executable, "-c", program], env=os.environ | environment)
    return float(said.split()[-1])


def twice(statement, setup=""):
    """Seconds with nothing compiled yet, and in the next process."""
    with tempfile.TemporaryDirectory() as cache:
        return [seconds(statement, setup, NUMBA_CACHE_DIR=cache) for _ in range(2)]


def report(folder, n_sensors, pitch, duration):
    """The statement that reports at 3 kHz on a flat spiral, and on one source if it lasts."""
    turn = np.arange(n_sensors)
    places = pitch * np.sqrt(turn + 0.5) * np.exp(1j * np.radians(137.508) * turn)
    places, files = np.c_[places.real, places.imag, 0 * turn], [folder / "array.csv"]
    np.savetxt(files[0], places, delimiter=",", header="x,y,z", comments="")
    if count := 16_000 * duration:
        rng, delays = np.random.default_rng(0), places @ [0.5, 0.3, 0.0] / 343
        spectrum = np.fft.rfft(rng.standard_normal(count))
        phases = np.exp(2j * np.pi * np.outer(np.fft.rfftfreq(count, 1 / 16_000), delays))
        heard = np.fft.irfft(spectrum[:, None] * phases, axis=0)
        files.append(folder / "take.wav")
        soundfile.write(files[1], 0.1 * heard + 0.02 * rng.standard_normal(heard.shape), 16_000)
    words = ["report", *map(str, files), "--frequency", "3000", "--speed", "343"]
    words += ["--out", str(folder / "report")]
    return f"from beambook.cli import main; assert main({words!r}) == 0"


def run(bench):
    floor = "import numpy, scipy.linalg"
    ours, theirs = zip(
        *((seconds("import beambook"), seconds(floor)) for _ in range(9)), strict=True
    )
    bench.add_overhead("import beambook", spread(ours), spread(theirs), floor, 1.5)
    for name, call in CALLS.items():
        bench.first_call(f"`{name}`", *twice(call, SCENE))
    for what, *size in (
        ("24 microphones and a recording of 2 s", 24, 0.03, 2),
        ("256 sensors across 30 wavelengths", 256, 0.10718, 0),
    ):
        with tempfile.TemporaryDirectory() as folder:
            bench.first_call(f"`beambook report`: {what}", *twice(report(Path(folder), *size)))

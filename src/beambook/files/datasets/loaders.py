"""From each publisher's unchanged files to arrays in this library's units and conventions."""

import csv
import json
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from ...model import Array, Recording, direction
from ..containers import read_mat
from ..geometry import read_array
from ..samples import read_recording
from .origins import ORIGINS


def _kinect(folder: Path) -> SimpleNamespace:
    # The positions and the look direction are those of btk20_src/unit_test/confs/ds.json there.
    return SimpleNamespace(
        array=Array([[x, 0.0, 0.002] for x in (-0.113, 0.036, 0.076, 0.113)]),
        recording=read_recording([folder / f"U1001_1M_16k_b16_c{n}.wav" for n in (1, 2, 3, 4)]),
        speed=343.74,
        azimuth_deg=np.array([74.85]),
        elevation_deg=np.zeros(1),
        credit="K. Kumatani, J. McDonough and others, distant_speech_recognition (MIT)",
    )


def _pyramic(folder: Path) -> SimpleNamespace:
    measured, fitted = (
        json.loads((folder / name).read_bytes())
        for name in ("pyramic_tdoa.json", "calibrated_locations.json")
    )
    array, speed = Array(np.transpose(measured["microphones"])), measured["sound_speed_mps"]
    delays = np.insert(np.swapaxes(measured["delays"], 1, 2), 0, 0.0, axis=0)
    x, y, z = np.swapaxes(measured["sources"], 1, 2)
    return SimpleNamespace(
        array=array,
        calibrated=Array(fitted["microphones"]),
        delays=delays,
        valid=np.abs(delays).max(axis=0) < 3 * array.aperture / speed,
        speed=speed,
        azimuth_deg=np.rad2deg(np.arctan2(y, x)).round(9) % 360,
        elevation_deg=np.rad2deg(np.arcsin(z)),
        credit="Robin Scheibler, Pyramic Dataset, doi:10.5281/zenodo.1209563 (CC BY 4.0)",
    )


def _sofia(number: int, azimuth_deg: list[float], folder: Path) -> SimpleNamespace:
    variables = read_mat(folder / f"SOFiA_A{number}_struct.mat")
    fields = {name.rpartition(".")[2]: value for name, value in variables.items()}
    colatitude = fields["colatitude" if "colatitude" in fields else "elevation"]  # A2's misnomer
    outwards = direction(np.rad2deg(fields["azimuth"]), 90 - np.rad2deg(colatitude))
    return SimpleNamespace(
        array=Array(fields["radius"] * outwards.T),
        recording=Recording(fields["irChOne"].astype(float), float(fields["fs"])),
        speed=float(331.3 * np.sqrt(1 + fields["avgAirTemp"] / 273.15)),
        azimuth_deg=np.array(azimuth_deg),
        elevation_deg=np.zeros(len(azimuth_deg)),
        credit="Benjamin Bernschütz, SOFiA tutorial data, from sound_field_analysis-py (MIT)",
    )


def _lofar_positions(file: Path) -> np.ndarray:
    """East, north and up from antenna 0, for the set that LOFAR calls LBA_SPARSE_EVEN."""
    with file.open(newline="", encoding="utf-8") as stream:
        station = {
            int(row["ANTENNA-ID"]): [float(row[f"ETRS-{axis}"]) for axis in "XYZ"]
            for row in csv.DictReader(stream)
            if (row["STATION"], row["ANTENNA-TYPE"]) == ("RS509", "LBA")
        }
    points = np.array([station[index + 48 * (index % 2)] for index in range(48)])
    longitude, latitude = 6.78528, 53.40886
    east, up = direction(longitude + 90), direction(longitude, latitude)
    return (points - points[0]) @ np.column_stack([east, np.cross(up, east), up])


def _lofar(folder: Path) -> SimpleNamespace:
    subband = 350  # of 512, which span 100 MHz
    table = (folder / "CalTable-509-LBA_SPARSE_EVEN-10_90.dat").read_bytes()
    gains = np.frombuffer(table.partition(b"HeaderStop\n")[2], "<c16").reshape(512, 96)[subband]
    raw = np.fromfile(folder / "20170621_072634_sb350_xst.dat", "<c16").reshape(96, 96)
    calibrated = raw / np.outer(gains.conj(), gains)
    bearing_deg = np.array([300.0, 296.0, 97.6])  # north through east, at 2017-06-21 07:26:34 UTC
    return SimpleNamespace(
        array=Array(_lofar_positions(folder / "etrs-antenna-positions.csv")),
        covariance=calibrated[::2, ::2] + calibrated[1::2, 1::2],
        frequency_hz=subband * 100e6 / 512,
        speed=299_792_458.0,
        sources=["Cas A", "Cyg A", "Sun"],
        azimuth_deg=(90 - bearing_deg) % 360,
        elevation_deg=np.array([68.9, 32.6, 35.2]),
        credit="ASTRON, from lofarimaging and lofar-antenna-positions (Apache-2.0)",
    )


def _arim(folder: Path) -> SimpleNamespace:
    variables = read_mat(folder / "exp_data.mat7.mat")
    fields = {name.rpartition(".")[2]: value.astype(float) for name, value in variables.items()}
    array = Array(np.column_stack([fields[f"el_{axis}c"] for axis in "xyz"]))
    sender, receiver = (fields[name].astype(int) - 1 for name in ("tx", "rx"))
    echoes = np.zeros((len(fields["time"]), len(array), len(array)))
    echoes[:, sender, receiver] = echoes[:, receiver, sender] = fields["time_data"]
    return SimpleNamespace(
        array=array,
        echoes=echoes,
        times=fields["time"],
        frequency_hz=float(fields["centre_freq"]),
        speed=float(fields["vel_spherical_harmonic_coeffs"]),
        credit="The arim contributors, test data of arim (MIT)",
    )


def _fish(folder: Path) -> SimpleNamespace:
    files = sorted(folder.glob("AMAR173.[1-6].20190920T163858Z.wav"))
    # The time of each sound's peak on channel 3, and the centre of the error bars that Mouy and
    # others print in localization/Localization_linearized_inversion.ipynb there.
    sounds = np.array(
        [
            [1.399, -0.41, -0.26, -1.34],
            [1.798, -0.44, -0.25, -1.35],
            [2.398, -0.60, -0.29, -1.31],
            [9.980, -1.06, -0.14, -1.17],
            [11.445, -1.02, -0.03, -1.15],
            [11.672, -1.05, 0.01, -1.05],
            [11.862, -1.02, 0.02, -1.09],
            [12.818, -0.97, 0.08, -1.08],
            [12.980, -0.96, 0.09, -1.08],
            [13.124, -1.00, 0.09, -1.02],
            [13.477, -0.99, 0.13, -1.07],
            [13.766, -1.01, 0.16, -1.13],
        ]
    )
    return SimpleNamespace(
        array=read_array(folder / "hydrophones_config_07-HI.csv"),
        recording=read_recording(files, n_samples=544_000),
        speed=1484.0,
        time_s=sounds[:, 0],
        position_m=sounds[:, 1:],
        credit="X. Mouy, M. Black, K. Cox, J. Qualley, S. Dosso and F. Juanes, XAV-arrays, "
        "doi:10.1111/2041-210X.14095 (BSD-3-Clause)",
    )


def _airfoil(folder: Path) -> SimpleNamespace:
    raw = read_recording(folder / "example_data.h5", drop=[1, 7])
    factors = re.findall(r'factor="([^"]+)"', (folder / "example_calib.xml").read_text("utf-8"))
    # The speed, the plane, the sector and the channels left out are those of Acoular's examples.
    return SimpleNamespace(
        array=read_array(folder / "array_56.xml"),
        recording=Recording(raw.samples * np.array(factors, float), raw.sample_rate, drop=[1, 7]),
        speed=346.04,
        z_m=-0.68,
        sector_m=np.array([[-0.3, -0.2], [-0.2, 0.2]]),
        credit="Acoular Development Team, example data of Acoular (BSD-3-Clause)",
    )


def _adak(folder: Path) -> SimpleNamespace:
    # The positions, the band and the volcano's bearing are those of Example_Processing.py there.
    east = [89.2929, 107.1653, 34.9491, -43.0630, -66.2987, -122.0462]
    north = [-60.8855, 87.4639, -20.6004, 1.2426, 90.5258, -97.7463]
    return SimpleNamespace(
        array=Array(np.column_stack([east, north, np.zeros(6)])),
        recording=read_recording(folder / "Bogoslof_Data.mseed"),
        speed=340.0,
        band_hz=(0.5, 2.0),
        azimuth_deg=np.array([90.0 - 65.0]),
        elevation_deg=np.zeros(1),
        credit="Alaska Volcano Observatory (array AV.ADKI), from J. W. Bishop's lts_array (MIT)",
    )


def _respeaker(folder: Path) -> SimpleNamespace:
    # The positions are those of srp_phat_offline.py there, and the directions its folders' names.
    takes = [
        SimpleNamespace(
            recording=read_recording(folder.parent / origin.folder / file.name),
            distance_m=centimetres / 100,
            azimuth_deg=np.array([180.0, 225.0, 270.0][:voices]),
            elevation_deg=np.array([20.0, 35.0, 50.0][:voices]),
        )
        for centimetres in (50, 250)
        for origin in ORIGINS
        if origin.folder == f"{folder.name}/{centimetres}cm"
        for voices, file in enumerate(origin.files, 1)
    ]
    return SimpleNamespace(
        array=Array(0.02285 * np.array([[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]])),
        takes=takes,
        speed=343.0,
        credit="BrownsugarZeer, Multi_SSL (MIT)",
    )


def _mmwave(folder: Path) -> SimpleNamespace:
    frequency_hz, speed = 77e9, 299_792_458.0
    return SimpleNamespace(
        array=Array.line(86, speed / frequency_hz / 2),
        snapshot=read_mat(folder / "realData_demo.mat")["bv_final"],
        frequency_hz=frequency_hz,
        speed=speed,
        azimuth_deg=np.array([0.0, 7.0]),  # as marked in scr/eval_fun.py there
        elevation_deg=np.zeros(2),
        credit="R. Zheng, S. Sun, H. Liu, H. Chen and J. Li, Deep_RSA_DOA, "
        "doi:10.1109/JSEN.2023.3338575 (MIT)",
    )


#: Each data set's folder, and the function that reads it.
LOADERS: dict[str, tuple[str, Callable[[Path], SimpleNamespace]]] = {
    "kinect-speech": ("kinect-speech", _kinect),
    "pyramic-delays": ("pyramic-delays", _pyramic),
    "sofia-rigid": ("sofia-sphere", partial(_sofia, 2, [45.0, 15.0, 345.0, 315.0])),
    "sofia-cardioid": ("sofia-sphere", partial(_sofia, 4, [180.0])),
    "lofar-rs509": ("lofar-rs509", _lofar),
    "arim-notch": ("arim-notch", _arim),
    "xav-fish": ("xav-fish", _fish),
    "acoular-airfoil": ("acoular-airfoil", _airfoil),
    "adak-infrasound": ("adak-infrasound", _adak),
    "respeaker-talkers": ("respeaker-talkers", _respeaker),
    "mmwave-cascade": ("mmwave-cascade", _mmwave),
}

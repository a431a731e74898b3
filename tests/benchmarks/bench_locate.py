"""Maps of a 64-channel recording against two peers, the cost of the checks, and a long file.

The file holds one minute of 16 channels. ``python tests/benchmarks/bench_locate.py 60`` runs a
whole hour, which needs 5.5 GB of disk.
"""

import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import soundfile

import beambook as bb
from beambook.files import containers
from beambook.sources import doubts, leaks, search

RATE, SPEED, LENGTH, BAND = 48_000.0, 343.0, 1024, (2000.0, 4000.0)
AZIMUTH, ELEVATION = np.arange(0, 360, 2.0), np.arange(0, 90, 2.0)
# Acoular focuses on points. At this range the waves are plane to 0.01 rad, and the phases that it
# holds in single precision are still as good.
FAR_M = 500.0


def scene(seconds, n_sensors=64):
    turns = np.arange(n_sensors)
    array = bb.Array((0.04 * np.sqrt(turns + 0.5) * bb.direction(137.508 * turns)).T)
    rng, count = np.random.default_rng(0), int(seconds * RATE) // LENGTH * LENGTH
    lead = array.positions @ bb.direction([60, 200], [54, 36]) / SPEED
    sources = np.fft.rfft(rng.standard_normal((2, count))) * [[1.0], [0.5]]
    phases = np.exp(2j * np.pi * lead[:, :, None] * np.fft.rfftfreq(count, 1 / RATE))
    waves = np.fft.irfft(np.einsum("nsf,sf->fn", phases, sources), axis=0)
    return array, waves + 0.5 * rng.standard_normal((count, len(array)))


def ours(array, samples, method="delay-and-sum", weighting="power"):
    found = bb.locate(
        array,
        bb.Recording(samples, RATE),
        band_hz=BAND,
        speed=SPEED,
        method=method,
        weighting=weighting,
        frame_length=LENGTH,
        azimuth_grid_deg=AZIMUTH,
        elevation_grid_deg=ELEVATION,
    )
    assert not found.doubts
    return found.power


def with_acoular(array, samples, method):
    """Samples in memory, no disk cache, and only the band's bins."""
    from deconvolution.camera import import_acoular  # not on the path when this is a script

    acoular = import_acoular()
    bins = np.flatnonzero(np.abs(np.fft.rfftfreq(LENGTH, 1 / RATE) - 3000) <= 1000)
    spectra = acoular.PowerSpectra(
        source=acoular.TimeSamples(data=samples, sample_freq=RATE),
        block_size=LENGTH,
        window="Hanning",
        overlap="50%",
        ind_low=int(bins[0]),
        ind_high=int(bins[-1]) + 1,
    )
    steer = acoular.SteeringVector(
        grid=acoular.ImportGrid(
            pos=FAR_M * bb.direction(AZIMUTH, ELEVATION[:, None]).reshape(3, -1)
        ),
        mics=acoular.MicGeom(pos_total=array.positions.T.copy()),
        env=acoular.Environment(c=SPEED),
        steer_type="classic",
    )
    kind = acoular.BeamformerCapon if method == "capon" else acoular.BeamformerBase
    beamformer = kind(freq_data=spectra, steer=steer, r_diag=False)
    return sum(beamformer.result[int(index)] for index in bins).reshape(len(ELEVATION), -1)


def same_map(one, other):
    difference_db = 10 * np.log10(one / one.max() * other.max() / other)
    return one.argmax() == other.argmax() and np.abs(difference_db).max() < 0.2


def with_pyroomacoustics(array, samples):
    """SRP-PHAT on the same frames, bins and directions. Its grid is built once, untimed."""
    import pyroomacoustics
    from scipy.signal import stft

    azimuth, elevation = np.deg2rad(np.meshgrid(AZIMUTH, ELEVATION)).reshape(2, -1)
    srp = pyroomacoustics.doa.SRP(
        array.positions.T,
        RATE,
        LENGTH,
        c=SPEED,
        dim=3,
        azimuth=np.deg2rad(AZIMUTH),
        colatitude=np.deg2rad(90 - ELEVATION),
    )
    cells = bb.direction(np.rad2deg(azimuth), np.rad2deg(elevation))
    order = np.argmax(cells.T.astype(np.float32) @ srp.grid.cartesian.astype(np.float32), axis=1)
    bins = np.flatnonzero(np.abs(np.fft.rfftfreq(LENGTH, 1 / RATE) - 3000) <= 1000)

    def call():
        frames = stft(samples.T, nperseg=LENGTH, boundary=None)[2]
        srp.locate_sources(frames, freq_bins=bins)
        return srp.grid.values[order].reshape(len(ELEVATION), -1)

    return call


def unchecked(array, samples):
    """The same call with every check taken out: the leak, the fit and the doubts."""
    with (
        mock.patch.object(leaks, "shortest_tight_frame", lambda r, b, n, _: leaks.Leak(n)),
        mock.patch.object(search.Search, "_judged", lambda *_: (mock.Mock(), None, True)),
        mock.patch.object(doubts, "doubts", lambda *_: ({}, [])),
    ):
        return ours(array, samples)


@contextmanager
def long_file(minutes):
    """Calls of `locate` and `track` that open a 16-bit file of 16 channels and leave it on disk."""
    array, samples = scene(seconds=3.01, n_sensors=16)
    piece, count = (3000 * samples).astype(np.int16), round(minutes * 60 * RATE)
    options = {"band_hz": (300, 4000), "speed": SPEED}
    with tempfile.TemporaryDirectory() as folder, mock.patch.object(containers, "MAX_IN_MEMORY", 0):
        path = Path(folder) / "long.rf64"
        with soundfile.SoundFile(path, "w", int(RATE), 16, "PCM_16", format="RF64") as file:
            for start in range(0, count, len(piece)):
                file.write(piece[: count - start])

        def checked(find, **more):
            found = find(array, bb.read_recording(path), **options, **more)
            assert np.abs(found.azimuth_deg - 60).max() < 3

        yield {
            "locate": lambda: checked(bb.locate),
            "track in windows of 1 s": lambda: checked(bb.track, window_s=1.0),
        }


def run(bench):
    array, samples = scene(seconds=2)
    size = "64 channels, 2 s, 43 bins, 8,100 directions"
    agreement = {"agree": same_map, "accuracy": "the same peak, and the whole map within 0.2 dB"}
    for method, name, target in (("delay-and-sum", "Delay-and-sum", 20), ("capon", "Capon", 12)):
        bench.compare(
            f"{name} map: {size}",
            lambda method=method: ours(array, samples, method),
            {"Acoular": lambda method=method: with_acoular(array, samples, method)},
            targets={"Acoular": target},
            **agreement,
        )
    bench.compare(
        f"Map of the phases (SRP-PHAT): {size}",
        lambda: ours(array, samples, weighting="phase"),
        {"pyroomacoustics": with_pyroomacoustics(array, samples)},
        targets={"pyroomacoustics": 5},
        **agreement,
    )
    bench.overhead(
        f"Delay-and-sum map with its checks: {size}",
        lambda: ours(array, samples),
        lambda: unchecked(array, samples),
        "the map without them",
        at_most=1.2,
    )
    finder = search.Search(
        array,
        bb.Recording(samples, RATE),
        **{"band_hz": BAND, "speed": SPEED, "n_sources": 1, "loading": 0.0, "mismatch": 0.1},
        **{"method": "capon", "weighting": "power", "frame_length": LENGTH},
        angles=(AZIMUTH, ELEVATION),
    )
    spectra = finder.spectra((0, len(samples)), False)
    beams = search.Beams(finder.grid, spectra.frequencies_hz, spectra.covariances, "capon")
    bench.rate(
        "Capon's beams: 64 channels, 43 bins, 8,100 directions",
        lambda: beams(finder.grid.cells),
        43 * 8100 * 4 * 64**2,
        "one real product for each bin and direction",
        dtype="float32",
    )
    longer = np.tile(samples, (10, 1))
    bench.growth(
        "Delay-and-sum map: a recording of 2 s, then 20 s",
        lambda: ours(array, samples),
        lambda: ours(array, longer),
        time_ratio=12,
        memory_ratio=1.1,
    )
    with long_file(0.1) as short, long_file(1) as long:
        for name, call in long.items():
            problem = f"{name}, from a file of 16 channels at 48 kHz"
            bench.growth(f"{problem}: 6 s, then a minute", short[name], call, memory_mb=1000)
            start = time.process_time()
            call()
            ours_s, minute = (
                {"median": s, "low": s, "high": s, "runs": 1}
                for s in (time.process_time() - start, 60.0)
            )
            bench.add_overhead(f"{problem}: a minute", ours_s, minute, "the recording itself", 1)


if __name__ == "__main__":
    import resource

    with long_file(float(sys.argv[1])) as calls:
        for name, call in calls.items():
            start = time.process_time()
            call()
            peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
            print(f"{name}: {time.process_time() - start:.0f} CPU-s, {peak_mb:.0f} MB in all")

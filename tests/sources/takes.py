"""Seeded takes, healthy and faulty, on line, ring, flat and 3-D arrays.

``python tests/sources/takes.py COUNT FIRST_SEED`` counts the false alarms and the silent errors.
"""

import sys
import warnings
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

import beambook as bb

RATE, SPEED, LENGTH = 16000, 343.0, 16384
HERTZ = np.fft.rfftfreq(LENGTH, 1 / RATE)
SHAPES = ("line", "ring", "flat", "3-D")
HEALTHY = ("clean", "noisy", "room", "two sources", "a little off", "diffuse noise", "radio")
FAULTY = (
    *("noise alone", "diffuse noise alone", "inverted", "two inverted", "out of phase", "delayed"),
    *("noise channel", "dead channel", "swapped", "shuffled", "near", "speed", "unit", "tiny"),
    *("hum", "hum in band", "wind", "click", "I/Q offset", "radio phase", "merged voices"),
)


@dataclass
class Take:
    kind: str
    shape: str
    positions: np.ndarray  # as the user gives them
    samples: np.ndarray
    towards: np.ndarray  # (3, n_sources)
    options: dict
    culprits: list = field(default_factory=list)
    carrier_hz: float | None = None

    def locate(self, drop=(), **options):
        """The result, whose warnings are in its `doubts`."""
        recording = bb.Recording(self.samples, RATE, carrier_hz=self.carrier_hz, drop=drop)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return bb.locate(bb.Array(self.positions), recording, **self.options | options)

    def error_deg(self, found):
        """From the strongest peak, or each that was asked for, to the nearest source."""
        peaks = bb.direction(found.azimuth_deg, found.elevation_deg)
        if not self.towards.size:
            return np.inf
        if self.shape == "line":
            apart = np.abs(np.arcsin(peaks[1])[:, None] - np.arcsin(self.towards[1]))
        else:
            apart = np.arccos(np.clip(peaks.T @ self.towards, -1, 1))
        return np.rad2deg(apart.min(axis=1).max())


def layout(rng, shape):
    if shape == "line":
        gaps = rng.uniform(0.03, 0.05) * rng.uniform(0.8, 1.2, rng.choice([4, 6, 8, 16]))
        points = np.outer(np.cumsum(gaps), [0, 1, 0])
    elif shape == "ring":
        count = int(rng.choice([4, 5, 6, 8]))
        points = bb.Array.ring(count, count * rng.uniform(0.008, 0.014)).positions
    elif shape == "flat":
        turns = np.arange(rng.choice([9, 16, 24]))
        points = (rng.uniform(0.025, 0.04) * np.sqrt(turns + 0.5) * bb.direction(137.5 * turns)).T
    else:
        count = rng.choice([6, 8, 12])
        height = np.rad2deg(np.arcsin(np.linspace(-0.9, 0.9, count)))
        points = bb.direction(137.5 * np.arange(count), height).T * rng.uniform(0.05, 0.1)
    return points - points.mean(axis=0)


def sound(rng, voice):
    """The spectrum of noise of unit power: white, or in syllables that are loudest near 300 Hz."""
    signal = rng.standard_normal(LENGTH)
    if voice:
        colour = HERTZ / (HERTZ + 150) / (1 + (HERTZ / 550) ** 2) ** 0.75
        signal = np.fft.irfft(np.fft.rfft(signal) * colour)
        beat = rng.uniform(3, 5) * np.arange(LENGTH) / RATE + rng.random()
        signal *= np.maximum(np.sin(2 * np.pi * beat), 0) ** 2
    return np.fft.rfft(signal / signal.std())


def arriving(spectrum, lead_m, gain=1.0):
    shifts = np.exp(2j * np.pi / SPEED * np.outer(HERTZ, lead_m))
    return np.fft.irfft(spectrum[:, None] * shifts * gain, axis=0)


def in_a_room(rng, spectrum, points, towards):
    """Image sources of a shoebox with a reverberation time of about 0.15 to 0.4 s."""
    size, distance = rng.uniform([5, 5, 3.2], [8, 7, 4]), rng.uniform(1.5, 2.0)
    centre = size * rng.uniform([0.43, 0.43, 0.3], [0.57, 0.57, 0.35])
    cells = np.indices((17, 17, 17)).reshape(3, -1).T - 8
    images = (cells + cells % 2) * size + (-1.0) ** cells * (centre + distance * towards)
    paths = np.linalg.norm(images[:, None] - centre - points, axis=2)
    gains = rng.uniform(0.55, 0.8) ** np.abs(cells).sum(axis=1)[:, None] * distance / paths
    taps = np.rint(paths / SPEED * RATE * 16).astype(int)
    responses = [np.bincount(t, g, 16 * LENGTH) for t, g in zip(taps.T, gains.T, strict=True)]
    return np.fft.irfft(spectrum * np.fft.rfft(responses)[:, : len(HERTZ)]).T


def from_all_around(rng, points):
    """Noise with the coherence of a diffuse field."""
    gaps = np.linalg.norm(points[:, None] - points, axis=2)
    coherence = np.sinc(2 * HERTZ[::32, None, None] * gaps / SPEED) + 1e-6 * np.eye(len(points))
    mixing = np.linalg.cholesky(coherence).repeat(32, axis=0)[: len(HERTZ)]
    noise = np.fft.rfft(rng.standard_normal((LENGTH, len(points))), axis=0)
    return np.fft.irfft(np.einsum("fij,fj->fi", mixing, noise), axis=0)


def radio(rng, take, points):
    """The same layout in the same wavelengths, for I/Q samples around 434 MHz."""
    take.positions = points * 2400 / SPEED * 3e8 / 434e6
    take.carrier_hz, take.options = 434e6, {"band_hz": (434e6 - 4e3, 434e6 + 4e3), "speed": 3e8}
    noise = rng.standard_normal((LENGTH // 2, len(points) + 1, 2)).view(complex)[..., 0] / 2**0.5
    wave = np.exp(2j * np.pi * 2400 / SPEED * points @ take.towards[:, 0])
    take.samples = noise[:, :1] * wave + 10 ** -rng.uniform(0, 1) * noise[:, 1:]
    take.samples *= np.exp(1j * np.deg2rad(3) * rng.standard_normal(len(points)))


def make(kind, shape, seed):
    rng = np.random.default_rng([seed, 5])
    points, voice = layout(rng, shape), rng.random() < 0.5 or kind == "merged voices"
    n, time = len(points), np.arange(LENGTH)[:, None] / RATE
    azimuth = rng.uniform(-55, 55) if shape == "line" else rng.uniform(0, 360)
    elevation = rng.uniform(*{"line": (0, 0), "3-D": (-30, 50)}.get(shape, (20, 55)))
    towards, spectrum = bb.direction(azimuth, elevation), sound(rng, voice)
    bands = [(300, 3000), (300, 4000), (500, 3500), (1000, 3000), (1800, 2250)]
    band = bands[rng.integers(3 if kind in ("room", "merged voices") else 5)]
    x = arriving(spectrum, points @ towards)
    take = Take(kind, shape, points, x, towards[:, None], {"band_hz": band, "speed": SPEED})
    inside = (band[0] <= HERTZ) & (band[1] >= HERTZ)
    level = np.sqrt(np.mean(np.abs(spectrum[inside]) ** 2) / LENGTH)  # of white noise as strong
    noise = level * rng.standard_normal(x.shape)
    one, other = rng.permutation(n)[:2].tolist()
    take.culprits = [one]
    match kind:
        case "noisy":
            x += noise * 10 ** (rng.uniform(-3, 6) / 20)
        case "room":
            x[:] = in_a_room(rng, spectrum, points, towards)
        case "two sources" | "merged voices":
            turn = -np.sign(azimuth) * rng.uniform(45, 60) if shape == "line" else 0
            second = bb.direction(azimuth + (turn or rng.uniform(80, 280)), elevation)
            gain = 1.0 if kind == "merged voices" else 10 ** -rng.uniform(0, 0.4)
            x += gain * arriving(sound(rng, voice), points @ second)
            take.towards = np.column_stack([towards, second])
            if kind == "merged voices" or (n >= 8 and rng.random() < 0.6):
                take.options["n_sources"] = 2
            if kind == "two sources" and voice:
                take.options["weighting"] = "phase"
        case "a little off":
            true = points + rng.normal(0, 0.0015, points.shape)
            errors = 10 ** rng.normal(0, 1 / 20, n) * np.exp(1j * np.deg2rad(rng.normal(0, 5, n)))
            x[:] = arriving(spectrum, true @ towards * rng.uniform(0.98, 1.02), errors)
        case "diffuse noise":
            x += level * 10 ** -rng.uniform(0, 0.5) * from_all_around(rng, points)
        case "noise alone" | "diffuse noise alone":
            x[:] = level * from_all_around(rng, points) if "diffuse" in kind else 0
            take.towards = np.empty((3, 0))
        case "inverted" | "two inverted":
            take.culprits = [one] if kind == "inverted" else sorted([one, other])
            x[:, take.culprits] *= -1
        case "out of phase" | "delayed":
            turn = np.deg2rad(rng.uniform(70, 290)) if "phase" in kind else 0
            lag = 0 if turn else rng.uniform(3, 40) * SPEED / RATE
            x[:, [one]] = arriving(spectrum, points[[one]] @ towards - lag, np.exp(1j * turn))
        case "noise channel":
            x[:, one] = noise[::-1, one] * 10 ** rng.uniform(-0.5, 1.7)
        case "swapped":
            x[:, [one, other]], take.culprits = x[:, [other, one]], sorted([one, other])
        case "shuffled":
            x[:] = x[:, rng.permutation(n)]
        case "near":
            reach = bb.Array(points).aperture * rng.uniform(0.6, 1.2)
            paths = np.linalg.norm(points - reach * towards, axis=1)
            x[:] = arriving(spectrum, reach - paths, reach / paths)
        case "speed":
            take.options["speed"] = 1480.0
        case "unit":  # centimetres or inches
            take.positions = points * rng.choice([100, 39.37])
            if shape != "line":  # or the scan is refused, with the unit named
                take.options["elevation_grid_deg"] = elevation
        case "tiny":
            take.positions = points / 1000
        case "hum" | "hum in band":
            hertz = rng.choice([50, 60]) * (1 if kind == "hum" else rng.choice([3, 5]))
            x += 10 ** rng.uniform(0.5, 2) * np.sin(2 * np.pi * hertz * time)
            take.options["band_hz"] = (rng.choice([90, 120]), 4000)
        case "wind":
            gusts = np.fft.rfft(noise, axis=0) / (1 + (HERTZ[:, None] / 300) ** 4)
            x += 10 ** rng.uniform(1.5, 2.5) * np.fft.irfft(gusts, axis=0)[::-1]
        case "click":
            at = rng.integers(1000, LENGTH - 1000)
            x[at : at + rng.integers(1, 4)] += level * LENGTH**0.5 * 10 ** rng.uniform(-0.3, 1)
    x += noise * 10 ** -rng.uniform(0.6, 1.5)
    if kind == "dead channel":
        x[:, one] = 0
    if kind in ("radio", "I/Q offset", "radio phase"):
        radio(rng, take, points)
    if kind == "I/Q offset":
        take.samples += rng.uniform(0.5, 4) * np.exp(2j * np.pi * rng.random(rng.choice([1, n])))
    if kind == "radio phase":
        take.samples[:, one] *= np.exp(1j * np.deg2rad(rng.uniform(90, 270)))
    return take


def takes(kinds, count, first_seed):
    for number in range(count):
        turn, kind = divmod(number, len(kinds))
        yield make(kinds[kind], SHAPES[(turn + kind) % 4], first_seed + number)


def false_alarms(count, first_seed):
    """The healthy takes that draw a warning, with their results."""
    results = ((take, take.locate()) for take in takes(HEALTHY, count, first_seed))
    return [(take, found) for take, found in results if found.doubts]


def silent_errors(count, first_seed):
    """The faulty takes whose answer is over 5 degrees off and draws no warning."""
    results = ((take, take.locate()) for take in takes(FAULTY, count, first_seed))
    return [
        (take, found) for take, found in results if not found.doubts and take.error_deg(found) > 5
    ]


if __name__ == "__main__":
    count, seed = map(int, sys.argv[1:])
    for trial in (false_alarms, silent_errors):
        misses = trial(count, seed)
        print(f"{trial.__name__}: {len(misses)} of {count}", Counter(t.kind for t, _ in misses))

"""Recordings of plane waves, delayed exactly in the frequency domain."""

import numpy as np

import beambook as bb

RATE, SPEED = 8000.0, 340.0


def record(array, sources, *, n_samples=4096, noise=0.05, seed=0):
    """White noise of unit power from each (azimuth, elevation, gain), and the first source."""
    rng = np.random.default_rng(seed)
    frequencies = np.fft.rfftfreq(n_samples, 1 / RATE)
    samples, signals = noise * rng.standard_normal((n_samples, len(array))), []
    centred = array.positions - array.positions.mean(axis=0)
    for azimuth, elevation, gain in sources:
        az, el = np.deg2rad([azimuth, elevation])
        lead = centred @ [np.cos(az) * np.cos(el), np.sin(az) * np.cos(el), np.sin(el)] / SPEED
        signals.append(gain * rng.standard_normal(n_samples))
        spectra = np.fft.rfft(signals[-1])[:, None] * np.exp(
            2j * np.pi * np.outer(frequencies, lead)
        )
        samples += np.fft.irfft(spectra, n_samples, axis=0)
    return bb.Recording(samples, RATE), signals[0]


def record_near(array, points, signals, *, rate=RATE, noise=0.05, seed=0):
    """Spherical waves from `points`. Each of `signals` is as it would be at the sensors' centre."""
    n_samples = len(signals[0])
    samples = noise * np.random.default_rng(seed).standard_normal((n_samples, len(array)))
    wavenumbers = 2 * np.pi / SPEED * np.fft.rfftfreq(n_samples, 1 / rate)
    for point, signal in zip(points, signals, strict=True):
        paths = np.linalg.norm(array.positions - point, axis=1)
        reach = np.linalg.norm(array.positions.mean(axis=0) - point)
        response = reach / paths * np.exp(-1j * np.outer(wavenumbers, paths - reach))
        samples += np.fft.irfft(np.fft.rfft(signal)[:, None] * response, n_samples, axis=0)
    return bb.Recording(samples, rate)

"""A map: the output power of beams, summed over the band."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import blas, lapack

from ..capon import robust_capon
from ..model import Array
from .spectra import Spectra

CHUNK_VALUES = 2**16


def _bin_power(
    covariance: np.ndarray, method: str, mismatch: float
) -> Callable[[np.ndarray], np.ndarray]:
    """One bin's output power, as a function of steering vectors (n_directions, n_sensors)."""
    n_sensors = len(covariance)
    if method == "robust-capon":
        radius = mismatch * np.sqrt(n_sensors)
        return lambda a: np.asarray(robust_capon(covariance, a.T, radius=radius).power)

    def squared_norms(triangle: np.ndarray, a: np.ndarray) -> np.ndarray:
        product = blas.ztrmm(1.0, triangle, a.T, trans_a=2).T.view(float)
        return np.einsum("ij,ij->i", product, product)

    # With R = UᴴU, both aᴴRa and aᴴR⁻¹a are one triangular product: half the work of a full one.
    upper, failed = lapack.zpotrf(covariance)
    if method == "capon":
        inverse = lapack.ztrtri(upper)[0]
        return lambda a: 1 / squared_norms(inverse, a)
    if failed:  # fewer frames than sensors, or a dead channel
        values, vectors = np.linalg.eigh(covariance)
        keep = values > 1e-15 * values[-1]
        root = (vectors[:, keep] * np.sqrt(values[keep])).conj() / n_sensors
        return lambda a: np.sum((a @ root).view(float) ** 2, axis=1)
    scaled = np.asfortranarray(upper / n_sensors)
    return lambda a: np.sum(blas.ztrmm(1.0, scaled, a.T).T.view(float) ** 2, axis=1)


class Beams:
    """The power, summed over the bins, of beams towards any unit vectors (3, ...)."""

    def __init__(
        self, array: Array, spectra: Spectra, speed: float, method: str, mismatch: float
    ) -> None:
        self._phase_per_hz = 2 * np.pi * array.positions.T / speed
        self._frequencies = spectra.frequencies_hz
        self._bins = [_bin_power(r, method, mismatch) for r in spectra.covariances]
        # Robust Capon decomposes the covariance at each call, so it gets few, large calls.
        values = CHUNK_VALUES * (16 if method == "robust-capon" else 1)
        self._chunk = max(256, values // len(array))

    def __call__(self, towards: np.ndarray) -> np.ndarray:
        flat = towards.reshape(3, -1).T
        power = np.zeros(len(flat))
        spacing = np.ptp(self._frequencies) / max(1, len(self._frequencies) - 1)
        for start in range(0, len(flat), self._chunk):
            phase = flat[start : start + self._chunk] @ self._phase_per_hz
            # The bins are evenly spaced, so one product takes the steering to the next.
            steering, turn = np.exp(1j * self._frequencies[0] * phase), np.exp(1j * spacing * phase)
            for bin_power in self._bins:
                power[start : start + self._chunk] += bin_power(steering)
                steering *= turn
        return power.reshape(towards.shape[1:])

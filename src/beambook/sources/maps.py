"""A map: the power from each place, summed over the band."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import blas, lapack

from ..capon import robust_capon
from .grids import Grid, turns

CHUNK_VALUES = 2**15
_SINGLE_FROM = 2**20  # steering values in a map, from which single precision is worth having
Done = Callable[[float], None]


class Beams:
    """The output power of beams towards any places, summed over evenly spaced bins.

    Steering vectors are scaled to one length, so that a near source peaks where it is.
    """

    def __init__(
        self,
        grid: Grid,
        frequencies_hz: np.ndarray,
        covariances: np.ndarray,
        method: str = "delay-and-sum",
        mismatch: float = 0.0,
    ) -> None:
        self._grid, self._frequencies, self._method = grid, frequencies_hz, method
        n_sensors = covariances.shape[1]
        self._radius = mismatch * np.sqrt(n_sensors)
        self._covariances = covariances
        # With R = UᴴU, both aᴴRa and aᴴR⁻¹a are one triangular product: half a full one's work.
        self._units = np.einsum("fii->f", covariances).real / n_sensors
        self._triangles: list[np.ndarray] = []
        ridge = np.eye(n_sensors) * (0 if method == "capon" else 1e-13 * n_sensors)
        for covariance, unit in zip(covariances, self._units, strict=True):
            if method != "robust-capon":
                upper = lapack.zpotrf(covariance / (unit or 1.0) + ridge)[0]
                inverse = method == "capon"
                self._triangles.append(lapack.ztrtri(upper)[0].conj() if inverse else upper)

    def _bin_power(self, index: int, triangle: np.ndarray, a: np.ndarray) -> np.ndarray:
        trmm = blas.ctrmm if a.dtype == np.complex64 else blas.ztrmm
        capon = self._method == "capon"
        product = trmm(1.0, triangle, a.T, side=1, trans_a=not capon).T.view(a.real.dtype)
        squares = np.einsum("ij,ij->j", product, product)
        norms, unit = squares[::2] + squares[1::2], self._units[index]
        return unit / norms if capon else unit / len(a) ** 2 * norms

    def __call__(self, places: np.ndarray, done: Done = lambda _: None) -> np.ndarray:
        flat, frequencies = places.reshape(len(places), -1), self._frequencies
        power, n_sensors = np.zeros(flat.shape[1]), len(self._grid.sensors)
        robust = self._method == "robust-capon"
        single = not robust and len(power) * n_sensors * len(frequencies) >= _SINGLE_FROM
        dtype = np.complex64 if single else np.complex128
        triangles: list[np.ndarray] = [t.astype(dtype, copy=False) for t in self._triangles]
        # Robust Capon decomposes the covariance at each call, so it gets few, large calls.
        chunk = max(256, CHUNK_VALUES * (32 if robust else 1) // n_sensors)
        spacing = np.ptp(frequencies) / max(1, len(frequencies) - 1)
        for start in range(0, len(power), chunk):
            lead, gain = self._grid.paths(flat[:, start : start + chunk])
            if isinstance(gain, np.ndarray):
                gain = gain / np.sqrt(np.mean(gain**2, axis=0))
            part, turn = power[start : start + chunk], turns(spacing * lead, dtype)
            for index, frequency in enumerate(frequencies):
                if index % 256 == 0:  # in between, one product takes the steering to the next bin
                    a = turns(frequency * lead, dtype)
                    a *= gain
                if robust:
                    part += robust_capon(self._covariances[index], a, radius=self._radius).power
                else:
                    part += self._bin_power(index, triangles[index], a)
                a *= turn
            done(min(1.0, (start + chunk) / len(power)))
        return power.reshape(places.shape[1:])


def sparse_map(
    grid: Grid, frequencies_hz: np.ndarray, covariances: np.ndarray, method: str, done: Done
) -> np.ndarray:
    """Each cell's source power by :func:`source_map`, summed over the bins."""
    from ..deconvolution import source_map

    lead, gain = grid.paths(grid.cells)
    power = np.zeros(lead.shape[1])
    for index, covariance in enumerate(covariances):
        if covariance.any():
            steering = turns(frequencies_hz[index] * lead, np.complex64)
            steering *= gain
            power += source_map(covariance, steering, method=method).power
        done((index + 1) / len(covariances))
    return power


def votes(
    grid: Grid, frequencies_hz: np.ndarray, frames: np.ndarray, done: Done
) -> tuple[np.ndarray, np.ndarray]:
    """The best cell of each frame of phases (n_bins, n_frames, n_sensors), and its power."""
    n_frames, n_cells = frames.shape[1], grid.cells.shape[1]
    best, height = np.zeros(n_frames, int), np.zeros(n_frames)
    chunk, mirrored = max(64, 2 * CHUNK_VALUES // n_frames), frames.conj()
    for start in range(0, n_cells, chunk):
        lead = grid.paths(grid.cells[:, start : start + chunk])[0]
        squares = np.zeros((n_frames, 2 * lead.shape[1]), np.float32)
        for frequency, snapshots in zip(frequencies_hz, mirrored, strict=True):
            beams = (snapshots @ turns(frequency * lead, np.complex64)).view(np.float32)
            squares += np.square(beams, out=beams)
        power = squares[:, ::2] + squares[:, 1::2]
        best = np.where(power.max(axis=1) > height, start + power.argmax(axis=1), best)
        height = np.maximum(height, power.max(axis=1))
        done(min(1.0, (start + chunk) / n_cells))
    return best, height

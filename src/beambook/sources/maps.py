"""A map: the power from each place, summed over the band."""

import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from scipy.linalg import lapack, qr, solve_triangular

from ..capon import robust_capon
from .grids import Grid, Sky, turns

CHUNK_VALUES = 2**15
_RUN = 256  # bins in a row whose steering vectors follow from the first's by products
_MILD = 3000  # a contrast at which errors of 1e-7 stay under 0.01 dB
Done = Callable[[float], None]


@lru_cache(maxsize=16)
def _fewer_bins(count: int, cycles: float) -> tuple[np.ndarray, np.ndarray]:
    """Some of `count` evenly spaced bins, and real weights that give the others' waves from theirs.

    From one bin to the next, the phase between two sensors changes by at most `cycles`. So it is
    oversampled, and a few bins interpolate all the others to within 1e-7.
    """
    if count < 8 or cycles > 0.4:
        return np.arange(count), np.eye(count)
    steps = cycles * np.sin(np.linspace(0, np.pi / 2, int(3 * count * cycles) + 20))
    waves = turns(np.outer(steps, np.arange(count) - (count - 1) / 2))
    upper, order = qr(np.vstack([waves.real, waves.imag]), mode="r", pivoting=True)
    rank = np.count_nonzero(np.abs(upper.diagonal()) > 1e-7 * abs(upper[0, 0]))
    weights = solve_triangular(upper[:rank, :rank], upper[:rank])[:, np.argsort(order)]
    return np.sort(order[:rank]), weights[np.argsort(order[:rank])]


def _packed(matrices: np.ndarray) -> np.ndarray:
    """Hermitian matrices M as real ones K, with ``aᴴMa = Re (1 - j) aᴴKa`` at half the cost.

    The real part of M is symmetric and the imaginary part antisymmetric, so K keeps both.
    """
    return np.asarray(matrices.real - matrices.imag)


class Beams:
    """The output power of beams towards any places, summed over evenly spaced bins.

    A near source peaks where it is: Capon's steering vectors are scaled to one length, and
    delay-and-sum's are phases alone, so that no error of gain can move its peak.
    Delay-and-sum is linear in the covariances, so those of many bins are merged into a few, and
    any Hermitian matrices will do. Both it and Capon then need one real product a bin. Only where
    the inverse covariance would lose a strong source to round-off does Capon keep its factor.
    """

    def __init__(
        self,
        grid: Grid,
        frequencies_hz: np.ndarray,
        covariances: np.ndarray,
        method: str = "delay-and-sum",
        mismatch: float = 0.0,
    ) -> None:
        self._grid, self._method = grid, method
        count, n_sensors = covariances.shape[:2]
        self._radius = mismatch * np.sqrt(n_sensors)
        self._contrast = 1.0 if method == "delay-and-sum" else np.inf  # by which errors grow
        self._first_hz = frequencies_hz[0]
        self._step_hz = np.ptp(frequencies_hz) / max(1, count - 1)
        self._bins, self._matrices = list(range(count)), list(covariances)
        if method == "delay-and-sum":
            self._bins, self._matrices = [], []
            for start in range(0, count, _RUN):
                run = _packed(covariances[start : start + _RUN]).reshape(-1, n_sensors**2)
                kept, weights = _fewer_bins(len(run), float(self._step_hz * grid.transit_s))
                self._bins += (start + kept).tolist()
                self._matrices += list((weights / n_sensors**2 @ run).reshape(-1, *[n_sensors] * 2))
        elif method == "capon":  # with R = LLᴴ, aᴴR⁻¹a is the squared norm of L⁻¹a
            factors = (lapack.zpotrf(each, lower=True)[0] for each in covariances)
            self._matrices = [lapack.ztrtri(each, lower=True)[0] for each in factors]
            inverse = [np.linalg.norm(matrix) ** 2 for matrix in self._matrices]  # its trace
            self._contrast = np.max(np.einsum("fii->f", covariances).real * inverse) / n_sensors
            if self._contrast <= _MILD:
                self._matrices = [_packed(each.conj().T @ each) for each in self._matrices]

    def _form(self, matrix: np.ndarray, a: np.ndarray) -> np.ndarray:
        if self._method == "robust-capon":
            return np.asarray(robust_capon(matrix, a, radius=self._radius).power)
        if matrix.dtype.kind == "c":
            left = right = (matrix @ a).view(a.real.dtype)
        else:
            left, right = (a * (1 + 1j)).view(matrix.dtype), matrix @ a.view(matrix.dtype)
        terms = np.einsum("ij,ij->j", left, right)
        return np.asarray(terms[::2] + terms[1::2])

    def _power(self, forms: np.ndarray) -> np.ndarray:
        return np.sum(1 / forms if self._method == "capon" else forms, axis=0)

    def __call__(self, places: np.ndarray, done: Done = lambda _: None) -> np.ndarray:
        return np.concatenate([self._power(forms) for forms in self._forms(places, done)])

    def _forms(self, places: np.ndarray, done: Done) -> Iterator[np.ndarray]:
        """For some places at a time: the power in one row or, for Capon, aᴴR⁻¹a in a row a bin."""
        count, n_sensors, capon = places.shape[1], len(self._grid.sensors), self._method == "capon"
        robust = self._method == "robust-capon"
        # Robust Capon decomposes the covariance at each call, so it gets few, large calls.
        chunk = max(256, CHUNK_VALUES * (32 if robust else 1) // n_sensors)
        matrices, scales = self._matrices, [1.0] * len(self._bins)
        dtype: type = complex
        if count > chunk and not robust:  # peaks, which can be very flat, keep double precision
            scales, dtype = [float(np.abs(each).max()) or 1.0 for each in matrices], np.complex64
            single = np.float32 if self._contrast <= _MILD else dtype
            matrices = [(m / s).astype(single) for m, s in zip(matrices, scales, strict=True)]
        for start in range(0, count, chunk):
            lead, gain = self._grid.paths(places[:, start : start + chunk])
            gains = None
            if isinstance(gain, np.ndarray) and self._method != "delay-and-sum":
                gains = gain / np.sqrt(np.mean(gain**2, axis=0))
            forms, last = np.zeros((len(self._bins) if capon else 1, lead.shape[1])), -_RUN
            leaps = [turns(self._step_hz * lead, dtype)]  # by 1, 2, 4, ... bins
            for index, matrix, scale in zip(self._bins, matrices, scales, strict=True):
                if index // _RUN > last // _RUN:
                    a, last = turns((self._first_hz + index * self._step_hz) * lead, dtype), index
                    if gains is not None:
                        a *= gains
                for bit in range((index - last).bit_length()):
                    if bit == len(leaps):
                        leaps.append(leaps[-1] * leaps[-1])
                    if (index - last) >> bit & 1:
                        a *= leaps[bit]
                last = index
                form = self._form(matrix, a) * np.float64(scale ** (1 + np.iscomplexobj(matrix)))
                forms[index if capon else 0] += form
            done(min(1.0, (start + chunk) / count))
            yield forms

    def map(self, grid: Grid, done: Done = lambda _: None) -> np.ndarray:
        """The power in every cell.

        Around a circle of one elevation, aᴴMa is a short Fourier series. So an even scan of whole
        circles is filled in from as few points as give that series to within 1e-7. Capon's
        reciprocal magnifies that error, and takes this route only if it stays under 0.01 dB.
        """
        azimuth, elevation = grid.axes[:2]
        even = azimuth[0] + np.arange(len(azimuth)) * 360 / len(azimuth)
        circles = isinstance(grid, Sky) and np.abs(azimuth - even).max() < 1e-9
        held = len(azimuth) * len(elevation) * (len(self._bins) if self._method == "capon" else 1)
        if not circles or self._contrast > _MILD or held > 2**22:
            return self(grid.cells, done)
        top_hz = self._first_hz + self._bins[-1] * self._step_hz
        phase = 2 * np.pi * top_hz * grid.transit_s * np.abs(np.cos(np.deg2rad(elevation)))
        counts = np.minimum(2 * (phase + 5 * np.cbrt(phase) + 3).astype(int) + 1, len(azimuth))
        around = np.concatenate([azimuth[0] + np.arange(count) * 360 / count for count in counts])
        forms = np.hstack(list(self._forms(np.array([around, elevation.repeat(counts)]), done)))
        series = np.zeros((len(forms), len(elevation), len(azimuth) // 2 + 1), complex)
        for index, row in enumerate(np.split(forms, counts.cumsum()[:-1], axis=1)):
            series[:, index, : row.shape[1] // 2 + 1] = np.fft.rfft(row, norm="forward")
        return self._power(np.fft.irfft(series, len(azimuth), norm="forward")).ravel()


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
            with warnings.catch_warnings():  # a bin of noise alone is crowded, and no fault
                warnings.filterwarnings("ignore", ".* cells hold power")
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

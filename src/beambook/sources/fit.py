"""How well waves from given places explain a recording, and whether noise could do as well."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .grids import Grid, turns
from .spectra import Spectra, phases

_NEIGHBOURS = 1.94  # Hann-windowed bins that hold as much as one independent bin
# The most power that Hann's window lets from a bin into each of the 64 on either side.
_APART = np.maximum(np.abs(np.arange(-64, 65)) - 0.5, 1.5)
_LEAKS = (np.abs(np.arange(-64, 65)) > 1) / (np.pi * _APART * (_APART**2 - 1)) ** 2
_FALSE_ALARM = 1e-3
_HOPELESS = 0.25  # a fit below which no room is an excuse


@dataclass(frozen=True, eq=False)
class Coherence:
    """Each bin's covariance C, scaled to a unit diagonal and with that diagonal removed.

    The sensors' gains and their own noise then drop out. A wave with phases a explains ``aᴴCa/N``,
    and no phases at all can explain more than the largest eigenvalue.
    """

    frequencies_hz: np.ndarray
    matrices: np.ndarray
    n_frames: float
    powers: np.ndarray  # (n_bins, n_sensors)

    @classmethod
    def of(cls, spectra: Spectra) -> "Coherence":
        size = np.sqrt(np.maximum(np.einsum("fii->fi", spectra.weighted).real, 0.0))
        scale = 1 / np.where(size > 0, size, 1)
        matrices = np.empty(spectra.weighted.shape, np.complex64)
        np.multiply(spectra.weighted, scale[:, :, None] * scale[:, None], out=matrices)
        np.einsum("fii->fi", matrices)[:] = 0
        powers = np.einsum("fii->fi", spectra.covariances).real
        return cls(spectra.frequencies_hz, matrices, spectra.n_effective, powers)

    def without(self, sensors: list[int]) -> "Coherence":
        matrices = self.matrices.copy()
        matrices[:, sensors] = matrices[:, :, sensors] = 0
        return replace(self, matrices=matrices)

    @cached_property
    def level(self) -> np.ndarray:
        """A usual sensor's power in each bin."""
        return np.median(self.powers, axis=1)

    @cached_property
    def squares(self) -> np.ndarray:
        """Each sensor's squared coherence with all the others: (n_bins, n_sensors)."""
        parts = self.matrices.view(np.float32)
        return np.vecdot(parts, parts).astype(float)

    @cached_property
    def live(self) -> np.ndarray:
        return np.asarray(self.squares.any(axis=0))

    @cached_property
    def n_live(self) -> int:
        return max(2, int(self.live.sum()))

    @cached_property
    def largest(self) -> np.ndarray:
        """Each bin's largest eigenvalue, by the power method on C + I."""
        each, best = np.arange(len(self.matrices)), self.squares.argmax(axis=1)
        vectors = self.matrices[each, :, best][..., None].copy()
        vectors[each, best] = 1
        for _ in range(5):  # even 4,096 sensors cannot overflow in five rounds of this
            vectors = (vectors + self.matrices @ vectors) / math.sqrt(self.n_live)
        values = self.explained(vectors)[:, 0] / np.sum(np.abs(vectors) ** 2, axis=(1, 2))
        return np.maximum(values, 0.0)

    @property
    def noise_edge(self) -> float:
        """The largest eigenvalue that noise alone gives, by Marchenko and Pastur's law."""
        return (1 + math.sqrt((self.n_live - 1) / self.n_frames)) ** 2 - 1

    @cached_property
    def weights(self) -> np.ndarray:
        """Bins count by how far they stand above noise, and above what leaks from louder bins.

        So a tone is judged on its own bins.
        """
        level = self.level / (self.level.max() or 1.0)
        leaked = 5 * np.convolve(level, _LEAKS)[64:-64] + 1e-9
        above = np.maximum(self.largest - min(self.noise_edge, 0.7 * self.largest.max()), 0.0)
        above *= level**2 / (level**2 + leaked**2)
        return above / above.sum() if above.any() else np.full(len(above), 1 / len(above))

    @cached_property
    def centre_hz(self) -> float:
        return float(self.weights @ self.frequencies_hz)

    @cached_property
    def shared(self) -> np.ndarray:
        """Each sensor's squared coherence with the others, over the band, less that of noise."""
        chance = (self.n_live - 1) / self.n_frames
        return self.weights @ (self.squares - chance * (1 - self.squares / (self.n_live - 1)) ** 2)

    @property
    def shared_by_chance(self) -> float:
        """The standard deviation of `shared` in noise alone."""
        return math.sqrt((self.n_live - 1) * self._overlap) / self.n_frames

    @cached_property
    def mixed(self) -> float:
        """The share of the squared coherence that is not of one source in each bin."""
        single = self.weights @ self.largest**2 * self.n_live / (self.n_live - 1)
        return max(0.0, 1 - single / max(self.shared[self.live].sum(), 1e-30))

    @property
    def beyond_noise(self) -> bool:
        """Whether the sensors share anything, be it a wave or not."""
        n, independent = self.n_live, max(1.0, len(self.squares) / _NEIGHBOURS)
        excess = self.squares.sum(axis=1).mean() * self.n_frames / (n * (n - 1)) - 1
        in_all = excess > 0.2 + 8 / math.sqrt(n * (n - 1) * independent)
        return bool(in_all or self.largest.max() > 2.5 * self.noise_edge)

    @cached_property
    def _overlap(self) -> float:
        """One over the number of independent bins."""
        return min(1.0, _NEIGHBOURS * float(self.weights @ self.weights))

    def waves(self, grid: Grid, places: np.ndarray) -> np.ndarray:
        """Phases (n_bins, n_sensors, n_places) on the live sensors, each of length 1."""
        a = turns(self.frequencies_hz[:, None, None] * grid.paths(places)[0], np.complex64)
        a *= self.live[:, None] / np.float32(math.sqrt(self.n_live))
        return a

    def explained(self, waves: np.ndarray) -> np.ndarray:
        """What each wave explains in each bin: (n_bins, n_places)."""
        return np.vecdot(waves.mT, (self.matrices @ waves).mT).real.astype(float)

    def explained_together(self, waves: np.ndarray, n_summed: int) -> np.ndarray:
        """What the best wave explains in each bin, or the best sum of the first `n_summed`."""
        best = self.explained(waves).max(axis=1)
        if min(n_summed, waves.shape[2]) < 2:
            return best
        basis = np.linalg.qr(waves[..., :n_summed])[0]
        summed = np.linalg.eigvalsh(basis.conj().swapaxes(1, 2) @ self.matrices @ basis)
        return np.maximum(best, summed[:, -1])

    def fit(self, explained: np.ndarray, weights: np.ndarray | None = None) -> float:
        """The share of what any phases could explain."""
        weights = self.weights if weights is None else weights
        most = weights @ np.maximum(self.largest, explained)
        return float(np.clip(weights @ explained / most, 0, 1)) if most > 0 else 0.0

    def _terms(self, wave: np.ndarray) -> np.ndarray:
        return wave.conj() * (self.matrices @ wave[..., None])[..., 0]

    def shares(self, wave: np.ndarray) -> tuple[np.ndarray, float]:
        """Each sensor's part in what a `wave` (n_bins, n_sensors) explains, and a part's error.

        The error is that of noise or, if larger, of the scatter from bin to bin, as in a room.
        """
        terms, n = self._terms(wave), self.n_live
        shares, explained = self.weights @ terms, np.maximum(terms.real.sum(axis=1), 0)
        noise = np.maximum(1 - explained / (n - 1), 0) * (1 + explained) / (2 * n * self.n_frames)
        scatter = (terms * phases(shares).conj()).imag[:, self.live] ** 2
        variance = np.maximum(noise, np.median(scatter, axis=1) if scatter.size else 0)
        return shares.real, math.sqrt(self._overlap * self.weights @ variance)

    def _retimed(self, wave: np.ndarray, terms: np.ndarray) -> np.ndarray:
        """`wave` with the delay and the phase for each sensor that line its `terms` up best."""
        from scipy import fft

        size = fft.next_fast_len(8 * len(terms))
        lags = fft.fft((self.weights[:, None] * terms).astype(np.complex64).T, size)
        best = np.abs(lags).argmax(axis=1)
        ramp = turns(np.outer(np.arange(len(terms)), best / size), np.complex64)
        return wave * ramp * phases(lags[np.arange(len(best)), best])

    def misfit(self, wave: np.ndarray, explained: np.ndarray, tolerance: float) -> float:
        """How much better a wave with a free delay and phase at every sensor does. Over 1 is poor.

        Echoes and noise lower the fit, but they change from bin to bin, so the free wave gains
        nothing from them. It does gain from a fault of the array, which stays. `tolerance` is the
        share that may be lost, and grows where the bins hold several sources.
        """
        n, weights = self.n_live, self.weights
        tolerance += 0.4 * self.mixed
        if (bound := (1 - self.fit(explained)) / tolerance) < 0.2:
            return bound
        if self.fit(explained) < _HOPELESS and weights @ self.largest > 3 * self.noise_edge:
            return max(bound, 2.0)
        leader = int(self.shared.argmax())
        column = self.matrices[:, :, leader] * wave[:, [leader]]
        column[:, leader] = wave[:, leader]
        frees = [wave, self._retimed(wave, wave.conj() * column)]
        frees += [self._retimed(free, self._terms(free)) for free in frees]
        totals = weights @ self.explained(np.stack(frees, axis=2))
        if totals.max() <= 0:
            return bound
        error = self.shares(frees[totals.argmax()])[1] * n / totals.max()
        luck = error**2 * (2.5 + 5 / math.sqrt(n))  # what the free wave gains by following noise
        return max(0.0, 1 - weights @ explained / totals.max() - luck) / tolerance

    def heard(self, explained: np.ndarray, n_beams: float) -> bool:
        """Whether noise alone would rarely let a wave explain this much, in any of `n_beams`.

        In noise, 1 + aᴴCa/N is nearly a gamma variable. The loudest 1, 2, 4, ... bins are tried,
        and the best single one, and every try is counted.
        """
        from scipy.special import gammaincc

        n_bins, explained = len(explained), explained[np.argsort(-self.level, kind="stable")]
        counts = np.unique(np.minimum(2 ** np.arange(n_bins.bit_length() + 1), n_bins))
        frames = self.n_frames * self.n_live / (self.n_live - 1)
        shapes = frames * np.maximum(1, counts / _NEIGHBOURS)
        means = np.maximum(1 + np.cumsum(explained)[counts - 1] / counts, 0)
        alone = n_bins * gammaincc(frames, frames * max(0.0, 1 + float(explained.max())))
        chance = min(gammaincc(shapes, shapes * means).min(), alone) * len(counts) * n_beams
        return bool(chance < _FALSE_ALARM)

"""How well waves from given places explain a recording, and whether noise could do as well."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .grids import Grid
from .spectra import Spectra, phases

_NEIGHBOURS = 1.94  # Hann-windowed bins that hold as much as one independent bin
_MOST_VALUES = 2**22
FALSE_ALARM = 1e-3


@dataclass(frozen=True, eq=False)
class Coherence:
    """Each bin's covariance C, scaled to a unit diagonal and with that diagonal removed.

    The sensors' gains and their own noise then drop out. A wave with phases a explains ``aᴴCa/N``,
    and no phases at all can explain more than the largest eigenvalue.
    """

    frequencies_hz: np.ndarray
    matrices: np.ndarray
    n_frames: float
    bins: np.ndarray  # of the spectra, from the loudest

    @classmethod
    def of(cls, spectra: Spectra) -> "Coherence":
        n_sensors = spectra.weighted.shape[1]
        level = np.median(np.einsum("fii->fi", spectra.covariances).real, axis=1)
        bins = np.argsort(-level, kind="stable")[: max(8, _MOST_VALUES // n_sensors**2)]
        matrices = spectra.weighted[bins]
        size = np.sqrt(np.einsum("fii->fi", matrices).real)
        scale = 1 / np.where(size > 0, size, 1)
        matrices *= scale[:, :, None] * scale[:, None]
        np.einsum("fii->fi", matrices)[:] = 0
        single = matrices.astype(np.complex64)
        return cls(spectra.frequencies_hz[bins], single, spectra.n_effective, bins)

    def without(self, sensors: list[int]) -> "Coherence":
        matrices = self.matrices.copy()
        matrices[:, sensors] = matrices[:, :, sensors] = 0
        return replace(self, matrices=matrices)

    def strongest(self, count: int) -> "Coherence":
        """At most `count` bins, spread evenly through the band's weight."""
        order = np.argsort(self.frequencies_hz)
        share = np.cumsum((self.weights * self.largest)[order] + 1e-30)
        kept = order[np.unique(share.searchsorted((np.arange(count) + 0.5) / count * share[-1]))]
        return Coherence(
            self.frequencies_hz[kept], self.matrices[kept], self.n_frames, self.bins[kept]
        )

    @cached_property
    def squares(self) -> np.ndarray:
        """Each sensor's squared coherence with all the others: (n_bins, n_sensors)."""
        parts = self.matrices.view(np.float32)
        return np.einsum("fij,fij->fi", parts, parts)

    @cached_property
    def live(self) -> np.ndarray:
        return self.squares.any(axis=0)

    @property
    def n_live(self) -> int:
        return max(2, int(self.live.sum()))

    @cached_property
    def largest(self) -> np.ndarray:
        """Each bin's largest eigenvalue, by the power method on C + I."""
        each, best = np.arange(len(self.bins)), self.squares.argmax(axis=1)
        vectors = self.matrices[each, :, best][..., None].copy()
        vectors[each, best] = 1
        for _ in range(6):
            vectors += self.matrices @ vectors
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        values = np.sum(vectors.conj() * (self.matrices @ vectors), axis=(1, 2)).real
        return np.maximum(values, 0.0).astype(float)

    @property
    def noise_edge(self) -> float:
        """The largest eigenvalue that noise alone gives, by Marchenko and Pastur's law."""
        return (1 + math.sqrt((self.n_live - 1) / self.n_frames)) ** 2 - 1

    @cached_property
    def weights(self) -> np.ndarray:
        """Bins count by how far they stand above noise, so a tone is judged on its own bins."""
        floor = min(self.noise_edge, 0.7 * self.largest.max())
        return np.maximum(self.largest - floor, 0.0)

    def waves(self, grid: Grid, places: np.ndarray) -> np.ndarray:
        """Phases (n_bins, n_sensors, n_places) on the live sensors, each of length 1."""
        a = phases(grid.steering(places, self.frequencies_hz, np.complex64))
        a *= self.live[:, None] / math.sqrt(self.n_live)
        return a

    def explained(self, waves: np.ndarray) -> np.ndarray:
        """What each wave explains in each bin: (n_bins, n_places)."""
        return np.sum(waves.conj() * (self.matrices @ waves), axis=1).real

    def explained_together(self, waves: np.ndarray, coherent: bool) -> np.ndarray:
        """What the best of the waves explains in each bin; if `coherent`, their best sum."""
        if not coherent:
            return self.explained(waves).max(axis=1)
        basis = np.linalg.qr(waves[..., : max(1, self.n_live // 2)])[0]
        return np.linalg.eigvalsh(basis.conj().swapaxes(1, 2) @ self.matrices @ basis)[:, -1]

    def fit(self, explained: np.ndarray) -> float:
        """The share of what any phases could explain."""
        most = self.weights @ np.maximum(self.largest, explained)
        return float(np.clip(self.weights @ explained / most, 0, 1)) if most > 0 else 0.0

    def misfit(self, explained: np.ndarray) -> float:
        """One less the fit, and less the part that a true wave would lose to noise."""
        ratio, strength = (self.n_live - 1) / self.n_frames, np.maximum(explained, 1e-9)
        noise = np.clip(1 - strength / (self.n_live - 1), 0, 1)
        # Noise lifts the largest eigenvalue of a wave as in the spiked model, at most to its edge.
        lift = np.minimum(noise * ratio * (1 + 1 / strength), self.noise_edge)
        if self.n_frames < 4:  # the edge is then all that there is, for a wave or for none
            lift = np.minimum(lift, 0.5 * np.maximum(self.largest - explained, 0))
        most = self.weights @ np.maximum(self.largest - lift, explained)
        return float(np.clip(1 - self.weights @ explained / most, 0, 1)) if most > 0 else 0.0

    def chance(self, explained: np.ndarray, n_beams: float) -> float:
        """How often noise alone would let a wave explain this much, in one of `n_beams` beams.

        In noise, 1 + aᴴCa/N is nearly a gamma variable. The loudest 1, 2, 4, ... bins are tried,
        and the best single one, and every try is counted.
        """
        from scipy.special import gammaincc

        n_bins = len(explained)
        counts = np.unique(np.minimum(2 ** np.arange(n_bins.bit_length() + 1), n_bins))
        frames = self.n_frames * self.n_live / (self.n_live - 1)
        shapes = frames * np.maximum(1, counts / _NEIGHBOURS)
        means = np.maximum(1 + np.cumsum(explained, dtype=float)[counts - 1] / counts, 0)
        alone = n_bins * gammaincc(frames, frames * max(0.0, 1 + float(explained.max())))
        return float(min(gammaincc(shapes, shapes * means).min(), alone) * len(counts) * n_beams)

"""The one pipeline behind `locate`, `focus` and `track`: spectra, a map, its peaks, their fit."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks
from ..model.checks import option
from ..model.recording import Recording
from . import frames, leaks, peaks
from . import spectra as spectral
from .fit import Coherence
from .grids import Grid, Sky, Space, space_axes
from .maps import Beams, Done, sparse_map, votes
from .scans import Scan, Shape
from .spectra import Spectra

CAPON = ("capon", "robust-capon")
SPARSE = ("nnls", "cfista", "clean-sc")
METHODS = ("delay-and-sum", *CAPON, *SPARSE)
WEIGHTINGS = ("power", "phase", "frames")
MAX_SPARSE_VALUES = 2**25
MAX_VOTES = 4096
_MOST_FITTED = 12  # sources of a sparse map that are moved off the grid
_MOST_PHASES = 2**23
_THIN = 0.1  # wavelengths: an array that is thinner cannot tell its two sides apart


@dataclass(frozen=True, eq=False)
class Answer:
    """The sources in one stretch of a recording, with what is needed to doubt them."""

    span: tuple[int, int]
    spectra: Spectra
    power: np.ndarray  # the map
    places: np.ndarray
    heights: np.ndarray
    rivals: np.ndarray  # the highest peaks of the beams' map, sources or not
    bin_power: np.ndarray  # (n_bins, n_sources)
    coherence: Coherence
    explained: np.ndarray  # by the sources, in each bin
    heard: bool  # whether noise alone could not have given them

    @property
    def fit(self) -> float:
        return self.coherence.fit(self.explained)

    @property
    def source_power(self) -> np.ndarray:
        return np.maximum(self.bin_power.sum(axis=0), 0.0)


class Search:
    """Checked options, with the frames and the grid that follow from them.

    `points` is (x, y, z) for near sources, and `n_window` the samples in each stretch.
    """

    def __init__(
        self,
        array: Array,
        recording: Recording,
        *,
        band_hz: ArrayLike,
        speed: float,
        n_sources: int,
        method: str,
        weighting: str,
        loading: float,
        mismatch: float,
        frame_length: int | None,
        angles: tuple[ArrayLike | None, ArrayLike | None] = (None, None),
        points: tuple[ArrayLike, ArrayLike, ArrayLike] | None = None,
        n_window: int | None = None,
    ) -> None:
        from scipy.spatial.distance import pdist

        self.array, self.recording = array, recording
        sensors = spectral.sensors_in_use(array, recording)
        self.band = spectral.check_band(band_hz, recording)
        speed = checks.positive("speed", speed)
        self.n_sources = checks.integer("n_sources", n_sources, 1, 100)
        self.method = checks.choice("method", method, METHODS)
        self.weighting = checks.choice("weighting", weighting, WEIGHTINGS)
        if weighting == "frames" and method != "delay-and-sum":
            raise ValueError(
                f"method is {method!r}, but a single frame can only be mapped by delay-and-sum. "
                f"Leave the method out, or use {option('weighting', 'phase')}."
            )
        self.loading, self.mismatch = spectral.check_settings(loading, mismatch)
        axes = None if points is None else space_axes(*points)
        self.aperture = float(pdist(sensors.positions).max())
        n_samples = n_window or recording.n_samples
        if frame_length is None:
            wanted = 4 * len(sensors) if method in CAPON else 16 if method in SPARSE else 1
            wanted = max(wanted, 1 if n_window is None else 4)
            transit_s, rate = self.aperture / speed, recording.sample_rate
            usual = spectral.choose_frame_length(rate, n_samples, self.band, transit_s, wanted)
            if weighting == "frames":  # a frame's vote needs more bins than a long average does
                usual *= 2 if 32 * usual <= n_samples else 1
            longest = max(usual, 2 * n_samples // (max(wanted, 8) + 1))
        else:
            usual = longest = checks.integer("frame_length", frame_length, 1, n_samples)
        spectral.check_size(len(spectral.bins_within(recording, self.band, usual)), len(sensors))
        self.leak = leaks.shortest_tight_frame(recording, self.band, usual, longest)
        self.length = self.leak.length
        self.bins = spectral.bins_within(recording, self.band, self.length)
        self.top_hz = float(spectral.bin_frequencies(recording, self.length)[self.bins[-1]])
        wavelength = speed / self.top_hz
        self.shape = Shape.of(sensors, min(_THIN * wavelength, 0.05 * self.aperture))
        self.grid: Grid
        if axes is None:
            scan = Scan.covering(self.shape, np.rad2deg(wavelength / self.aperture), *angles)
            one_sided = self.shape.rank == 2 and all(given is None for given in angles)
            self.grid = Sky(sensors, speed, scan, self.shape, one_sided)
        else:
            centre = spectral.positions_in_use(array, recording).mean(axis=0)
            self.grid = Space(sensors, speed, axes, centre, spreading=weighting == "power")
        n_cells = math.prod(self.grid.map_shape)
        if method in SPARSE and n_cells * len(sensors) > MAX_SPARSE_VALUES:
            raise ValueError(
                f"{n_cells:,} cells times {len(sensors):,} sensors are past the limit of "
                f"{MAX_SPARSE_VALUES:,} for method {method!r}. Map a smaller region."
            )

    @cached_property
    def coarse(self) -> Grid:
        """A grid that is just fine enough to catch every peak."""
        return self.grid.coarse(self.top_hz, 0.6)

    @cached_property
    def n_beams(self) -> float:
        """How many chances the grid gives noise to make a peak: about one a radian of phase."""
        lengths = np.array(self.grid.map_shape[::-1]) - 1
        return float(np.prod(1 + lengths * self.grid.steps(self.top_hz)))

    @cached_property
    def gap_m(self) -> float:
        """The usual distance from a sensor to the nearest one elsewhere."""
        distances = self.grid.distances_m
        return float(np.median(np.where(distances > 0, distances, np.inf).min(axis=1)))

    def _spread(self, coherence: Coherence) -> float:
        """The most by which a wave spreads the sensors' phases: rms, in radians."""
        size = np.linalg.norm(self.grid.sensors.positions, 2) / math.sqrt(len(self.grid.sensors))
        return float(2 * np.pi * coherence.centre_hz / self.grid.speed * size)

    def tolerance(self, coherence: Coherence) -> float:
        """The share of the fit that sensors a little off may cost.

        It is less for a few sensors, whose errors the peak absorbs by moving, and for an array
        so small that a fault could not cost more.
        """
        n, n_free = coherence.n_live, sum(len(axis) > 1 for axis in self.grid.axes)
        left = max(0.3, 1 - n_free / (n - 1))
        return left * float(np.clip(0.5 * self._spread(coherence) ** 2, 0.1, 0.3))

    def apart(
        self, place: np.ndarray, others: np.ndarray, coherence: Coherence, times: float = 1.0
    ) -> bool:
        """Whether `place` is farther from all `others` than 5 degrees, or a sixth of a beam."""
        here, there = (self.grid.features(p, coherence.centre_hz) for p in (place, others))
        least = times * min(0.3, 0.087 * self._spread(coherence))
        return bool(np.linalg.norm(there - here, axis=1).min() > least)

    def coherent_peaks(self, coherence: Coherence, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The places whose waves explain the most of a coherence, and how much."""
        weighted = coherence.matrices * coherence.weights[:, None, None]
        beams = Beams(self.coarse, coherence.frequencies_hz, weighted)
        return peaks.highest(beams, self.coarse, beams.map(self.coarse), count, self.top_hz)

    def spectra(self, span: tuple[int, int], phase: bool, done: Done = lambda _: None) -> Spectra:
        return spectral.cross_spectra(
            self.recording, self.bins, self.length, span, phase=phase, done=done
        )

    def answer(self, span: tuple[int, int], done: Done = lambda _: None) -> Answer | None:
        """The sources in the samples of `span`, or None if those are all zero in the band."""
        grid, count, phase = self.grid, self.n_sources, self.weighting != "power"
        n_values = (span[1] - span[0]) * 100  # reading a sample costs about this many steerings
        reading = n_values / (n_values + grid.cells.shape[1] * len(self.bins) * 10)
        spectra = self.spectra(span, phase, lambda share: done(reading * share))
        if not spectra.channel_power.any():
            return None

        def mapping(share: float) -> None:
            done(reading + (1 - reading) * share)

        frequencies = spectra.frequencies_hz
        if self.method in CAPON:
            loaded = spectral.invertible(spectra, self.array, self.recording, self.loading)
            beams = Beams(grid, frequencies, loaded, self.method, self.mismatch)
        else:
            beams = Beams(grid, frequencies, spectra.weighted)
        if self.method in SPARSE or self.weighting == "frames":
            rough = beams.map(self.coarse)
            rivals, heights = peaks.highest(beams, self.coarse, rough, count, self.top_hz)
            if self.method in SPARSE:
                power, places, weights = self._sparse(spectra, mapping)
            else:
                power, places, weights = self._voted(span, frequencies, mapping)
            if len(weights):
                heights = weights
            else:  # nothing stood out, so the beams' map gives the best guess
                power, places = beams.map(grid), rivals
        else:
            power = beams.map(grid, mapping)
            rivals, heights = peaks.highest(beams, grid, power, count, self.top_hz)
            places = rivals[:, :count]

        coherent = self.method == "cfista"
        waves_of = replace(grid, spreading=True) if isinstance(grid, Space) else grid
        steering = waves_of.steering(places, frequencies)
        bin_power = peaks.source_powers(steering, spectra.covariances, coherent)
        if coherent and not phase and bin_power.sum(axis=0).max() > 0:
            heights = np.maximum(bin_power.sum(axis=0), 0.0)
        kept = np.argsort(-heights[: places.shape[1]], kind="stable")
        return Answer(
            span,
            spectra,
            np.maximum(power, 0.0).reshape(grid.map_shape),
            places[:, kept[:count]],
            heights[kept[:count]],
            rivals,
            bin_power[:, kept[:count]],
            *self._judged(spectra, places[:, kept[:count]]),
        )

    def _judged(self, spectra: Spectra, places: np.ndarray) -> tuple[Coherence, np.ndarray, bool]:
        coherence = Coherence.of(spectra)
        waves, n = coherence.waves(self.grid, places), coherence.n_live
        heard = any(coherence.heard(each, self.n_beams) for each in coherence.explained(waves).T)
        # Sums of waves explain an echo, but too many of them would explain any fault as well.
        n_summed = (n - 1) // 2 if self.method == "cfista" else n // 4
        return coherence, coherence.explained_together(waves, n_summed), heard

    def _sparse(self, spectra: Spectra, done: Done) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A sparse map, its sources and their weights. Strong ones beyond those asked for stay."""
        grid, frequencies = self.grid, spectra.frequencies_hz
        power = sparse_map(grid, frequencies, spectra.weighted, self.method, done)
        groups = peaks.clusters(grid, power, self.n_sources + 4, self.top_hz)
        weights = np.array([power[members].sum() for _, members in groups])
        strong = int(np.count_nonzero(weights > 0.03 * weights.max(initial=0)))
        fitted = min(strong, max(1, len(grid.sensors) // 2), _MOST_FITTED)
        places = grid.cells[:, [centre for centre, _ in groups[: max(fitted, self.n_sources)]]]
        if fitted:
            moved = peaks.together(grid, frequencies, spectra.weighted, places[:, :fitted])
            places[:, :fitted] = moved
        return power, places, weights[: places.shape[1]]

    def _voted(
        self, span: tuple[int, int], frequencies: np.ndarray, done: Done
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The density of the frames' votes, where they gather, and each place's share of them."""
        n_sensors, hop = len(self.grid.sensors), max(1, self.length // 2)
        most = min(MAX_VOTES, max(64, _MOST_PHASES // (n_sensors * len(self.bins))))
        stride, seen, parts = -(-(span[1] - span[0]) // (hop * most)), 0, []
        for _, block in frames.snapshots(self.recording, self.bins, self.length, *span):
            parts.append(spectral.phases(block[:, -seen % stride :: stride]).astype(np.complex64))
            seen += block.shape[1]
        cast, ballot = np.concatenate(parts, axis=1), self.grid.coarse(self.top_hz, 0.15)
        cell, height = votes(ballot, frequencies, cast, done)
        voters = (height >= np.median(height[height > 0])) if height.any() else height > 0
        shares = np.bincount(cell[voters], minlength=ballot.cells.shape[1]) / max(1, voters.sum())
        groups = peaks.clusters(ballot, shares, self.n_sources, self.top_hz)
        places = ballot.cells[:, [centre for centre, _ in groups]]
        for source, (_, members) in enumerate(groups):
            own = cast[:, voters & np.isin(cell, members)].astype(complex)
            beams = Beams(ballot, frequencies, own.swapaxes(1, 2) @ own.conj())
            places[:, [source]] = peaks.climb(beams, ballot, places[:, [source]])[0]
        weights = np.array([shares[members].sum() for _, members in groups])
        return peaks.density(self.grid, ballot, shares, self.top_hz), places, weights

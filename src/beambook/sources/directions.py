"""Wideband direction finding: a power map summed over the band, and its peaks."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks, direction
from ..model.arrays import angles_deg
from ..model.metrics import power_db
from ..model.result import warn
from . import spectra as spectral
from .recording import Recording
from .scans import Scan, Shape

_CHUNK_VALUES = 2**16
_THIN = 0.1  # wavelengths: an array that is thinner cannot tell its two sides apart
_SAME_PEAK = 0.15  # rms phase in radians: a twelfth of the way to the first null
_OTHER_LOBE = 1.5
_GRATING_DB = -1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Directions:
    """What :func:`locate` found. ``bb.plots.direction_map`` draws it.

    Attributes
    ----------
    azimuth_deg : (n_sources,) array
        The map's highest peaks, strongest first, refined between the grid's points.
    elevation_deg : (n_sources,) array
        Their elevations.
    level_db : (n_sources,) array
        Their heights, relative to the strongest.
    power : (n_elevations, n_azimuths) array
        The map: the beam's output power in the band, in the samples' units squared.
    azimuth_grid_deg : 1-D array
    elevation_grid_deg : 1-D array
        The map's two axes. For a line array one of them has a single value.
    frequencies_hz : 1-D array
        The bins that were summed.
    n_frames : int
        The snapshots behind each bin's covariance.
    method : str
    ambiguity : str
        What a line or flat array cannot tell apart, in words. Empty for a 3-D array.
    grating_lobes : bool
        Whether a beam towards a source has a second lobe within 1 dB, at the top of the band.
    """

    azimuth_deg: np.ndarray
    elevation_deg: np.ndarray
    level_db: np.ndarray
    power: np.ndarray = field(repr=False)
    azimuth_grid_deg: np.ndarray = field(repr=False)
    elevation_grid_deg: np.ndarray = field(repr=False)
    frequencies_hz: np.ndarray = field(repr=False)
    n_frames: int
    method: str
    ambiguity: str
    grating_lobes: bool

    @property
    def map_db(self) -> np.ndarray:
        """The map in dB, relative to its highest point."""
        return power_db(self.power / self.power.max())


def _bin_power(
    covariance: np.ndarray, method: str, mismatch: float
) -> Callable[[np.ndarray], np.ndarray]:
    """One bin's output power, as a function of steering vectors (n_directions, n_sensors)."""
    from scipy.linalg import blas, lapack

    n_sensors = len(covariance)
    if method == "robust-capon":
        from ..capon import robust_capon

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


class _Beams:
    """The power, summed over the bins, of beams towards any unit vectors (3, ...)."""

    def __init__(
        self, array: Array, spectra: spectral.Spectra, speed: float, method: str, mismatch: float
    ) -> None:
        self._phase_per_hz = 2 * np.pi * array.positions.T / speed
        self._frequencies = spectra.frequencies_hz
        self._bins = [_bin_power(r, method, mismatch) for r in spectra.covariances]
        # Robust Capon decomposes the covariance at each call, so it gets few, large calls.
        values = _CHUNK_VALUES * (16 if method == "robust-capon" else 1)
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


def _climb(
    beams: _Beams, scan: Scan, azimuth: np.ndarray, elevation: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Move each direction to the top of its peak, to within a hundredth of the scan's step."""
    each = np.arange(len(azimuth))
    for reach in 0.4 ** np.arange(5):
        azimuths, elevations = scan.around(azimuth, elevation, reach)
        power = beams(direction(azimuths, elevations))
        best = each, power.argmax(axis=1)
        azimuth, elevation = azimuths[best], elevations[best]
    return azimuth, elevation, power[best]


def _grating_lobe(
    array: Array, shape: Shape, scan: Scan, sources: np.ndarray, wavelength: float
) -> tuple[float, float] | None:
    """A direction of the scan that passes for one of the `sources` (3, n), if there is one."""
    towards = scan.towards.reshape(3, -1)
    phase = (2 * np.pi / wavelength * array.positions).astype(np.float32)
    weights = np.exp(-1j * phase @ sources).astype(np.complex64) / len(array)
    best, found = 10 ** (_GRATING_DB / 20), None
    for part in np.array_split(towards, 1 + towards.shape[1] * len(array) // _CHUNK_VALUES, axis=1):
        angle = part.T.astype(np.float32) @ phase.T
        gain = np.abs(np.cos(angle) @ weights + 1j * (np.sin(angle) @ weights))
        change = part[:, :, None] - sources[:, None]
        gain[shape.phase_spread(array, change, wavelength) < _OTHER_LOBE] = 0
        if gain.max() > best:
            best, found = gain.max(), part[:, gain.max(axis=1).argmax()]
    if found is None:
        return None
    azimuth, elevation = scan.within(*angles_deg(found))
    return float(azimuth), float(elevation)


def locate(
    array: Array,
    recording: Recording,
    *,
    band_hz: ArrayLike,
    speed: float,
    n_sources: int = 1,
    method: str = "delay-and-sum",
    loading: float = 0.0,
    mismatch: float = 0.1,
    frame_length: int | None = None,
    azimuth_grid_deg: ArrayLike | None = None,
    elevation_grid_deg: ArrayLike | None = None,
) -> Directions:
    """Find the directions of far sources in a recording.

    The recording is cut into Hann-windowed frames that overlap by half, which gives a covariance
    R for each frequency bin. The map is the sum over the band of each bin's output power:
    ``aᴴRa / N²`` for delay-and-sum, ``1 / aᴴR⁻¹a`` for Capon, or that of :func:`robust_capon`.
    Beyond the samples, memory does not grow with the recording's length.

    The scan covers what the array can tell apart: half a circle for a line (azimuth 0 to 180
    along x, -90 to 90 along y), the front of a flat array, and otherwise the sphere, with
    azimuth from 0 to 360. The result's ``ambiguity`` says what was left out.

    Parameters
    ----------
    array : Array
        One sensor for each channel of the recording, dropped channels included.
    recording : Recording
    band_hz : (low, high)
        For complex samples these are the true frequencies, around the carrier.
    speed : float
        Of the waves, in m/s.
    n_sources : int
        How many peaks to return. A peak may be a sidelobe: look at its level and at the map.
    method : {"delay-and-sum", "capon", "robust-capon"}
    loading : float
        For both Capon methods: added to each covariance's diagonal, as a fraction of its mean.
    mismatch : float
        For robust Capon: the rms error of a sensor's response, so the radius is ``mismatch √N``.
    frame_length : int, optional
        In samples. The default resolves the band and is 8 times a wave's transit across the
        array, or less if Capon would be short of frames.
    azimuth_grid_deg, elevation_grid_deg : float or rising 1-D array, optional
        Scan these instead, such as ``elevation_grid_deg=0`` for sources on the horizon.

    Raises
    ------
    ValueError
        If the array and the recording do not match, the band was not recorded, or Capon meets a
        dead channel or a singular covariance. The limits are 4 million directions and 4 GiB of
        covariances.

    Warns
    -----
    UserWarning
        Of grating lobes, of dead channels, and if the map has fewer than `n_sources` peaks.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal(4000)
    >>> samples = np.column_stack([np.roll(noise, -lead) for lead in range(6)])
    >>> array = bb.Array.line(6, spacing=0.04)  # a lead of 1 sample is 0.02 m, so sin = 0.5
    >>> found = bb.locate(array, bb.Recording(samples, 17000), band_hz=(500, 4000), speed=340)
    >>> found.azimuth_deg.round()
    array([30.])
    """
    sensors = spectral.sensors_in_use(array, recording)
    band = spectral.check_band(band_hz, recording)
    speed = checks.positive("speed", speed)
    n_sources = checks.integer("n_sources", n_sources, 1, 100)
    loading, mismatch = spectral.check_method(method, loading, mismatch)
    aperture = sensors.aperture
    if frame_length is None:
        wanted = 1 if method == "delay-and-sum" else 4 * len(sensors)
        frame_length = spectral.choose_frame_length(recording, band, aperture / speed, wanted)
    length = checks.integer("frame_length", frame_length, 1, len(recording.samples))
    bins = spectral.bins_within(recording, band, length)
    top_hz = spectral.bin_frequencies(recording, length)[bins[-1]]
    wavelength = speed / top_hz
    shape = Shape.of(sensors, min(_THIN * wavelength, 0.05 * aperture))
    beam_deg = np.rad2deg(wavelength / aperture)
    scan = Scan.covering(shape, beam_deg, azimuth_grid_deg, elevation_grid_deg)

    spectra = spectral.cross_spectra(recording, bins, length)
    spectral.prepare(spectra, recording, method, loading)
    beams = _Beams(sensors, spectra, speed, method, mismatch)
    power = beams(scan.towards)

    azimuth, elevation = (angles[: 3 * n_sources + 3] for angles in scan.peaks(power))
    azimuth, elevation, heights = _climb(beams, scan, azimuth, elevation)
    towards = direction(azimuth, elevation)
    if shape.rank == 2 and azimuth_grid_deg is None and elevation_grid_deg is None:
        behind = np.minimum(shape.axes[2] @ towards, 0.0)  # only a tilted array's scan goes there
        towards = towards - 2 * shape.axes[2][:, None] * behind
        front = scan.within(*angles_deg(towards))
        azimuth, elevation = np.where(behind < -1e-9, front, (azimuth, elevation))
    over = np.abs(elevation) > 90  # the scan of a tilted line passes under the array
    azimuth, elevation = np.where(over, angles_deg(towards), (azimuth, elevation))
    kept: list[int] = []
    for peak in np.argsort(-heights, kind="stable"):
        change = towards[:, kept] - towards[:, [peak]]
        if (shape.phase_spread(sensors, change, wavelength) > _SAME_PEAK).all():
            kept.append(peak)
    kept = kept[:n_sources]
    if len(kept) < n_sources:
        warn(f"The map has only {len(kept)} peak(s), so {n_sources} sources cannot be told apart.")
    if lobe := _grating_lobe(sensors, shape, scan, towards[:, kept], wavelength):
        warn(
            f"Grating lobes: at {top_hz:.6g} Hz the array confuses a source with azimuth "
            f"{lobe[0]:z.0f}, elevation {lobe[1]:z.0f} degrees. A wide band smears such lobes out; "
            "in a narrow one a direction may be false. Lower frequencies avoid them."
        )
    return Directions(
        azimuth_deg=azimuth[kept],
        elevation_deg=elevation[kept],
        level_db=power_db(heights[kept] / heights[kept[0]]),
        power=power,
        azimuth_grid_deg=scan.azimuth_deg,
        elevation_grid_deg=scan.elevation_deg,
        frequencies_hz=spectra.frequencies_hz,
        n_frames=spectra.n_frames,
        method=method,
        ambiguity=shape.ambiguity,
        grating_lobes=lobe is not None,
    )

"""Wideband direction finding: a power map summed over the band, and its peaks."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks, direction
from ..model.metrics import power_db
from ..model.recording import Recording
from ..model.result import warn
from . import peaks
from . import spectra as spectral
from .doubts import grating_lobe
from .maps import Beams
from .scans import Scan, Shape

_THIN = 0.1  # wavelengths: an array that is thinner cannot tell its two sides apart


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
    beams = Beams(sensors, spectra, speed, method, mismatch)
    power = beams(scan.towards)

    two_sided = shape.rank == 2 and azimuth_grid_deg is None and elevation_grid_deg is None
    front = shape.axes[2] if two_sided else None
    azimuth, elevation, heights = peaks.refined(beams, scan, power, 3 * n_sources + 3, front)
    towards = direction(azimuth, elevation)
    kept = peaks.distinct(sensors, shape, towards, heights, wavelength)[:n_sources]
    if len(kept) < n_sources:
        warn(f"The map has only {len(kept)} peak(s), so {n_sources} sources cannot be told apart.")
    if lobe := grating_lobe(sensors, shape, scan, towards[:, kept], wavelength):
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

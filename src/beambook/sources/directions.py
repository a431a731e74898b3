"""Wideband direction finding: a power map summed over the band, and its peaks."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array
from ..model.metrics import power_db
from ..model.recording import Recording
from .doubts import checked
from .progress import shown
from .search import Search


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
    source_power : (n_sources,) array
        Each source's own mean square in the band, at the sensors' centre, in the samples' units
        squared. The sources are fitted together, so noise is left out and a sidelobe gets little.
    fit : float
        From 0 to 1: the share of the channels' coherence that waves from these directions explain,
        of the most that any one pattern of phases could. A clean take gives over 0.9, and a room
        0.7 or more.
    suspect_channels : list of int
        Channels, from 0, that are dead, share no signal with the rest, or are out of phase with
        them. A search without them confirms it, but the result still includes them.
    doubts : tuple of str
        The warnings that were given. A healthy take has none.
    power : (n_elevations, n_azimuths) array
        The map, in the samples' units squared: a beam's output power in the band or, for the
        sparse methods, each cell's source power. With ``weighting="phase"`` every channel has a
        power of 1, and with ``"frames"`` the map is the smoothed share of the votes.
    azimuth_grid_deg : 1-D array
    elevation_grid_deg : 1-D array
        The map's two axes. For a line array one of them has a single value.
    frequencies_hz : 1-D array
        The bins that were summed.
    n_frames : int
        The snapshots behind each bin's covariance.
    method : str
    weighting : str
    ambiguity : str
        What a line or flat array cannot tell apart, in words. Empty for a 3-D array.
    grating_lobes : bool
        Whether another direction looks the same as a source's, over the whole band.
    """

    azimuth_deg: np.ndarray
    elevation_deg: np.ndarray
    level_db: np.ndarray
    source_power: np.ndarray = field(default_factory=lambda: np.empty(0))
    fit: float = 0.0
    suspect_channels: list[int] = field(default_factory=list)
    doubts: tuple[str, ...] = field(default=(), repr=False)
    power: np.ndarray = field(repr=False)
    azimuth_grid_deg: np.ndarray = field(repr=False)
    elevation_grid_deg: np.ndarray = field(repr=False)
    frequencies_hz: np.ndarray = field(repr=False)
    n_frames: int
    method: str
    weighting: str = "power"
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
    weighting: str = "power",
    progress: bool | None = None,
) -> Directions:
    """Find the directions of far sources in a recording.

    The recording is cut into Hann-windowed frames that overlap by half, which gives a covariance
    R for each frequency bin. The map is the sum over the band of each bin's output power:
    ``aᴴRa / N²`` for delay-and-sum, ``1 / aᴴR⁻¹a`` for Capon, or that of :func:`robust_capon`.
    The recording is read in blocks, so memory does not grow with its length.

    The scan covers what the array can tell apart: half a circle for a line (azimuth 0 to 180
    along x, -90 to 90 along y), the front of a flat array, and otherwise the sphere, with
    azimuth from 0 to 360. The result's ``ambiguity`` says what was left out.

    Parameters
    ----------
    array : Array
        One sensor for each channel of the recording, or for each that is not dropped.
    recording : Recording
    band_hz : (low, high)
        For complex samples these are the true frequencies, around the carrier.
    speed : float
        Of the waves, in m/s.
    n_sources : int
        How many peaks to return. A peak may be a sidelobe: look at its level and at the map.
    method : {"delay-and-sum", "capon", "robust-capon", "nnls", "cfista", "clean-sc"}
        The last three are the sparse maps of :func:`source_map`. Only ``"cfista"`` separates
        coherent sources, such as a signal and its echo.
    weighting : {"power", "phase", "frames"}
        ``"power"`` lets loud bins and frames count for more. ``"phase"`` (PHAT) keeps only the
        phases of each frame, so that all count alike: it suits speech and rooms, but not a tone in
        a wide band. With ``"frames"`` each frame is mapped alone from its phases, and the better
        half vote: it separates voices that take turns. At most 4,096 frames vote, evenly spread.
    loading : float
        For both Capon methods: added to each covariance's diagonal, as a fraction of its mean.
    mismatch : float
        For robust Capon: the rms error of a sensor's response, so the radius is ``mismatch √N``.
    frame_length : int, optional
        In samples. The default resolves the band and is 8 times a wave's transit across the
        array. It is shorter if the method would lack frames, and up to 8 times longer if something
        loud outside the band, such as hum, would leak in.
    azimuth_grid_deg, elevation_grid_deg : float or rising 1-D array, optional
        Scan these instead, such as ``elevation_grid_deg=0`` for sources on the horizon.
    progress : bool, optional
        Whether to show the share that is done. By default a terminal sees it after two seconds.

    Raises
    ------
    ValueError
        If the array and the recording do not match, the band was not recorded, or Capon meets a
        dead channel or a singular covariance. The limits are 4 million directions, 4 GiB of
        covariances and, for the sparse methods, 33 million directions times sensors.

    Warns
    -----
    UserWarning
        If noise alone could give the peak, no plane wave fits, a channel is at fault, or the whole
        band leaves a grating lobe. Also of hum, wind, an I/Q offset, a click on all channels, an
        absurd size in wavelengths, and sources that the map merges. The result is still returned,
        and nothing is repaired. A low fit alone draws no warning if echoes or noise explain it.
        No check can see a fault that turns one plane wave into another: a mirrored geometry or,
        on a line or a flat array, too low a speed or positions a few times too large.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal(4000)
    >>> samples = np.column_stack([np.roll(noise, -lead) for lead in range(6)])
    >>> array = bb.Array.line(6, spacing=0.04)  # a lead of 1 sample is 0.02 m, so sin = 0.5
    >>> found = bb.locate(array, bb.Recording(samples, 17000), band_hz=(500, 4000), speed=340)
    >>> found.azimuth_deg.round()
    array([30.])
    """
    search = Search(
        array,
        recording,
        band_hz=band_hz,
        speed=speed,
        n_sources=n_sources,
        method=method,
        weighting=weighting,
        loading=loading,
        mismatch=mismatch,
        frame_length=frame_length,
        angles=(azimuth_grid_deg, elevation_grid_deg),
    )
    with shown("locate", progress) as done:
        answer, said, suspects = checked(search, done)
    azimuth, elevation = search.grid.tidy(answer.places)
    return Directions(
        azimuth_deg=azimuth,
        elevation_deg=elevation,
        level_db=power_db(answer.heights / answer.heights[0]),
        source_power=answer.source_power,
        fit=answer.fit,
        suspect_channels=suspects,
        power=answer.power,
        azimuth_grid_deg=search.grid.axes[0],
        elevation_grid_deg=search.grid.axes[1],
        frequencies_hz=answer.spectra.frequencies_hz,
        n_frames=answer.spectra.n_frames,
        method=search.method,
        weighting=search.weighting,
        ambiguity=search.shape.ambiguity,
        grating_lobes="grating" in said,
        doubts=tuple(said.values()),
    )

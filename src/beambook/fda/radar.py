"""The frequency diverse array: offsets, steering, the range-angle pattern and the ambiguity."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.metrics import beamwidth_deg, power_db
from .problem import checked_pair

Position = tuple[float, float]
_PLACE = "(azimuth_deg, range_m)"


def fda_offsets(
    law: str, n_transmit: int, step_hz: float, *, rng: checks.Seed = None
) -> np.ndarray:
    """Each transmitter's offset from the carrier, in hertz.

    Parameters
    ----------
    law : {"uniform", "symlog", "random", "taylor"}
        For n = 0, ..., N - 1 the offset is `step_hz` times, in that order: n,
        ``ln(1 + |n - (N - 1)/2|)``, a uniform draw from [0, 1), or a Taylor window with peak 1
        and 4 sidelobes at -30 dB. :cite:t:`geng2024` name these laws; the formulas are ours.
    n_transmit : int
    step_hz : float
        Δf. Zero gives an ordinary MIMO radar, which cannot tell ranges apart.
    rng : int or Generator, optional
        For the random law.

    Examples
    --------
    >>> bb.fda_offsets("uniform", 3, 20e3)
    array([    0., 20000., 40000.])
    """
    checks.choice("law", law, ("uniform", "symlog", "random", "taylor"))
    n = np.arange(checks.integer("n_transmit", n_transmit))
    step = checks.positive("step_hz", step_hz, or_zero=True)
    if law == "uniform":
        return step * n
    if law == "symlog":
        return step * np.log1p(np.abs(n - n.mean()))
    if law == "random":
        return step * np.random.default_rng(rng).random(len(n))
    from scipy.signal.windows import taylor

    return step * taylor(len(n), nbar=4, sll=30)


def chu_code(length: int) -> np.ndarray:
    """A code of modulus one with low correlation sidelobes: ``exp(jπ k (k + K mod 2) / K)``.

    Its periodic autocorrelation is zero at every lag but zero. See `code` in
    :func:`design_waveform`.

    Examples
    --------
    >>> np.abs(np.fft.fft(bb.chu_code(4))).round(6)
    array([2., 2., 2., 2.])
    """
    k = np.arange(checks.integer("length", length))
    return np.exp(1j * np.pi * k * (k + length % 2) / length)


def _grids(**values: ArrayLike) -> list[np.ndarray]:
    """Finite arrays that broadcast together, padded to one number of axes but not expanded."""
    arrays = [checks.finite_array(name, value, float) for name, value in values.items()]
    try:
        ndim = len(np.broadcast_shapes(*(array.shape for array in arrays)))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(values, arrays, strict=True))
        raise ValueError(
            f"the shapes are {shapes}; expected shapes that broadcast together. "
            "For a map, give range_m[:, None]."
        ) from None
    return [array.reshape((1,) * (ndim - array.ndim) + array.shape) for array in arrays]


@dataclass(frozen=True, eq=False)
class FDARadar:
    """Two parallel lines of antennas at one site, each transmitter on its own frequency.

    With indices from zero, d the spacing in wavelengths and θ the azimuth from broadside, the
    steering vectors (4) and (5) of :cite:t:`geng2024` are::

        u[n] = exp(-4j π offsets_hz[n] r / speed + 2j π d n sin θ)
        v[m] = exp(2j π d m sin θ)

    The lines lie along +y from the origin. Sources are far away, and the offsets are small
    against the carrier. In every method, azimuths and ranges broadcast together.

    Parameters
    ----------
    offsets_hz : (n_transmit,) array
        For instance from :func:`fda_offsets`.
    n_receive : int
    spacing : float
        In wavelengths of the carrier.
    speed : float
        In m/s.

    Examples
    --------
    >>> radar = bb.FDARadar(bb.fda_offsets("taylor", 8, 20e3), n_receive=6)
    >>> transmit, receive = radar.steering([0, 40], [30e3, 10e3])
    >>> design = bb.design_waveform(transmit, receive, [1, 1000], 5, rng=0)
    >>> ranges = np.linspace(0, 60e3, 61)[:, None]
    >>> radar.pattern_db(design.waveform, design.filter, np.arange(-90, 91), ranges).shape
    (61, 181)
    """

    offsets_hz: np.ndarray
    n_receive: int
    _: KW_ONLY
    spacing: float = 0.5
    speed: float = 299_792_458.0

    def __post_init__(self) -> None:
        offsets = checks.finite_array("offsets_hz", self.offsets_hz, float, 1).copy()
        if offsets.size == 0:
            raise ValueError("offsets_hz is empty; expected one offset per transmitter.")
        offsets.flags.writeable = False
        object.__setattr__(self, "offsets_hz", offsets)
        checks.integer("n_receive", self.n_receive)
        checks.positive("spacing", self.spacing)
        checks.positive("speed", self.speed)

    def _by_angle(self, count: int, azimuth_deg: np.ndarray) -> np.ndarray:
        turns = self.spacing * np.sin(np.radians(azimuth_deg))
        return np.exp(2j * np.pi * np.multiply.outer(np.arange(count), turns))

    def _by_range(self, range_m: np.ndarray) -> np.ndarray:
        return np.exp(-4j * np.pi / self.speed * np.multiply.outer(self.offsets_hz, range_m))

    def steering(self, azimuth_deg: ArrayLike, range_m: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The transmit and receive steering vectors, (n_transmit, ...) and (n_receive, ...)."""
        azimuth, distance = np.broadcast_arrays(*_grids(azimuth_deg=azimuth_deg, range_m=range_m))
        transmit = self._by_angle(len(self.offsets_hz), azimuth) * self._by_range(distance)
        return transmit, self._by_angle(self.n_receive, azimuth)

    def pattern_db(
        self,
        waveform: ArrayLike,
        filter: ArrayLike,
        azimuth_deg: ArrayLike,
        range_m: ArrayLike,
        *,
        target: Position | None = None,
    ) -> np.ndarray:
        """The transmit-receive pattern ``20 log10 |uᵀ X Wᴴ v|``, floored at -400 dB.

        With `target`, an (azimuth_deg, range_m) pair, the level there is 0 dB. Ask for a null's
        depth at its exact position: the nearest point of a grid can be tens of dB shallower.
        """
        x, w = checked_pair(waveform, filter, len(self.offsets_hz), self.n_receive)
        azimuth, distance = _grids(azimuth_deg=azimuth_deg, range_m=range_m)
        heard = np.tensordot(x @ w.conj().T, self._by_angle(self.n_receive, azimuth), axes=1)
        heard *= self._by_angle(len(x), azimuth)
        power = np.abs(np.einsum("n...,n...->...", heard, self._by_range(distance))) ** 2
        if target is not None:
            u, v = self.steering(*checks.pair("target", target, _PLACE))
            power = power / _at_target(abs((u @ x) @ (v @ w.conj())) ** 2)
        return power_db(power)

    def half_power_widths(
        self, waveform: ArrayLike, filter: ArrayLike, target: Position
    ) -> tuple[float, float]:
        """Full widths of the lobe at `target`, in degrees and in metres, on two cuts through it.

        A width is infinite if the cut does not fall to half power on both sides.
        """
        azimuth, distance = checks.pair("target", target, _PLACE)
        sweep, spread = np.linspace(-1, 1, 9001), self.offsets_hz.std()
        angles = 90 * sweep
        ranges = sweep * (self.speed / spread if spread else 1.0)  # some 15 lobes
        cuts = (
            (angles, self.pattern_db(waveform, filter, azimuth + angles, distance, target=target)),
            (ranges, self.pattern_db(waveform, filter, azimuth, distance + ranges, target=target)),
        )
        widths = []
        for axis, level in cuts:
            try:
                widths.append(beamwidth_deg(axis, level, look_deg=0.0))
            except ValueError:
                widths.append(np.inf)
        return widths[0], widths[1]

    def ambiguity_db(
        self,
        waveform: ArrayLike,
        azimuth_deg: ArrayLike,
        range_m: ArrayLike,
        *,
        target: Position,
        lag: ArrayLike = 0,
        doppler: ArrayLike = 0.0,
    ) -> np.ndarray:
        """How much an echo from elsewhere resembles the target's: eq. (10), 0 dB at the target.

        With ``z = Xᵀu``, and the index 0 for the target, this is the level of::

            (v0ᴴ v) Σ_k conj(z0[k]) z[k + lag] exp(2j π doppler k) / (M ‖z0‖²)

        `lag` counts whole snapshots and `doppler` cycles per snapshot. Both broadcast with the
        position.
        """
        x = checks.sensor_array("waveform", waveform, len(self.offsets_hz), 2)
        azimuth, distance, shift, cycles = _grids(
            azimuth_deg=azimuth_deg, range_m=range_m, lag=lag, doppler=doppler
        )
        if (shift % 1).any():
            raise ValueError("lag holds a fraction; expected whole numbers of snapshots.")
        (u0, v0), (u, v) = (
            self.steering(*checks.pair("target", target, _PLACE)),
            self.steering(azimuth, distance),
        )
        z0, z, count = u0 @ x, np.tensordot(x.T, u, axes=1), x.shape[1]
        k = np.arange(count).reshape(-1, *[1] * shift.ndim)
        late = k + shift.astype(int)
        moved = np.take_along_axis(z, late % count, axis=0) * ((late >= 0) & (late < count))
        chi = np.tensordot(z0.conj(), moved * np.exp(2j * np.pi * cycles * k), axes=1)
        chi = chi * np.tensordot(v0.conj(), v, axes=1) / self.n_receive
        return power_db(np.abs(chi / _at_target(np.vdot(z0, z0).real)) ** 2)


def _at_target(power: float) -> float:
    if power == 0:
        raise ValueError("the response at target is zero; expected a level to compare with.")
    return power

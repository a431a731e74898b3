"""A look direction and the sidelobe region around it, in one form for line, flat and 3-D arrays."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..model import Array, checks, direction
from ..model.metrics import power_db
from ..plots import COLOURS, figure, pattern
from ..sources.scans import Shape, vector_name

MAX_WAVELENGTHS = {1: 2000, 2: 100, 3: 70}  # the widest line, flat and 3-D array
MAX_SENSORS = 1024
_THIN = 0.05  # wavelengths, as in design_pattern
_MAIN_LOBE_PHASE = 2.7  # rms, in radians: half as much again as at a line's first null
_WIDEST_DEG = 120.0
_BLOCK_VALUES = 2**19
_MOST_PRODUCTS = 2**36  # in the sidelobes' covariance: 64 directions for each of 1,024 sensors


class Beam:
    """Directions as seen from the look direction: an angle away from it, and a bearing around it.

    Directions that the array cannot tell from others are left out: the far side of a flat array,
    and all but one plane through a line array.

    Parameters
    ----------
    array : Array
    wavelength : float
    look_deg : (azimuth, elevation), optional
        The default is broadside, or +x for a 3-D array.
    beamwidth_deg : float, optional
        Full width of the cone left to the main lobe. The default is about 1.5 times the width
        between the first nulls of delay-and-sum, where that is widest, and at most 120.
    """

    def __init__(
        self,
        array: Array,
        wavelength: float,
        look_deg: Sequence[float] | None = None,
        beamwidth_deg: float | None = None,
    ) -> None:
        self._array, self._wavelength = array, checks.positive("wavelength", wavelength)
        self._shape = shape = Shape.of(array, _THIN * wavelength)
        across = self._checked_size()
        look = checks.finite_array("look", look_deg or shape.broadside_deg, float)
        if look.shape != (2,) or abs(look[1]) > 90:
            raise ValueError(
                f"the look direction is {look.tolist()}; expected an azimuth, then an elevation "
                "from -90 to 90 degrees."
            )
        self.look_deg = azimuth, elevation = float(look[0]), float(look[1])
        self.steering = array.steering(azimuth, elevation, wavelength=wavelength)
        self.kind, self.ambiguity = ("line", "flat", "3-D")[shape.rank - 1], shape.ambiguity
        self._look = direction(azimuth, elevation)
        self._sides = direction(azimuth + 90), direction(azimuth, elevation + 90)
        if abs(elevation) == 90:
            self._sides = direction(0.0), direction(90.0)

        step = min(np.rad2deg(1 / across) / 5, 0.25 if shape.rank == 1 else 1.5)
        angles = np.linspace(0, 180, int(180 / step) + 2)
        self._bearings = np.linspace(0, 360, 4 * int(90 / step) + 1)
        self._front = np.zeros(3)
        if shape.rank == 2:
            self._front = shape.axes[2] * (1 if shape.axes[2] @ self._look > -1e-9 else -1)
        elif shape.rank == 1:
            axis = shape.axes[0]
            outward = self._look - (self._look @ axis) * axis
            length = np.linalg.norm(outward)
            self._front = outward / length if length > 1e-6 else shape.axes[1]
            along = (self._front @ self._look) * axis - (axis @ self._look) * self._front
            self._sides, self._bearings = (along, np.zeros(3)), np.array([0.0, 180.0])

        if beamwidth_deg is None:
            beamwidth_deg = self._usual_width(angles)
        self.beamwidth_deg = checks.positive("the beamwidth", beamwidth_deg)
        angles = np.union1d(angles, [min(self.beamwidth_deg / 2, 180)])
        towards, seen = self._directions(angles)
        rings = seen.any(axis=1)
        self._angles, self._seen = angles[rings], seen[rings]
        self._towards = towards[:, rings][:, self._seen]
        off = np.broadcast_to(self._angles[:, None], self._seen.shape)[self._seen]
        self._outside = off >= self.beamwidth_deg / 2
        self._area = np.sin(np.deg2rad(off)) if shape.rank > 1 else np.ones_like(off)
        if not (off > self.beamwidth_deg / 2).any():
            raise ValueError(
                f"a beamwidth of {self.beamwidth_deg:g} degrees leaves no sidelobe region; "
                f"expected less than {2 * self._angles[-1]:.0f}."
            )

    def _checked_size(self) -> float:
        if not 2 <= len(self._array) <= MAX_SENSORS:
            raise ValueError(
                f"{len(self._array):,} sensor(s) are in use; a report takes 2 to {MAX_SENSORS:,}."
            )
        aperture, most = self._array.aperture, MAX_WAVELENGTHS[self._shape.rank]
        if not _THIN <= aperture / self._wavelength <= most:
            raise ValueError(
                f"the array is {aperture:.4g} m, or {aperture / self._wavelength:.4g} wavelengths, "
                f"across; expected {_THIN} to {most}. Check the frequency and the speed. If the "
                "positions are not in metres, read them with unit='mm' (--unit mm)."
            )
        return aperture / self._wavelength

    def _directions(self, angles_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Unit vectors (3, angle, bearing), and a mask of those on the look direction's side."""
        local = direction(self._bearings, 90 - angles_deg[:, None])
        towards = np.tensordot(np.column_stack([*self._sides, self._look]), local, axes=1)
        return towards, np.tensordot(self._front, towards, axes=1) > -1e-9

    def _usual_width(self, angles_deg: np.ndarray) -> float:
        angles = angles_deg[angles_deg < _WIDEST_DEG / 2]
        towards, seen = self._directions(angles)
        change = towards - self._look[:, None, None]
        spread = self._shape.phase_spread(self._array, change, self._wavelength)
        in_lobe = np.logical_and.accumulate(seen & (spread < _MAIN_LOBE_PHASE))
        last = np.count_nonzero(in_lobe.any(axis=1))
        return float(f"{2 * angles[last]:.2g}") if last < len(angles) else _WIDEST_DEG

    def _responses(self, chosen: np.ndarray | slice) -> Iterator[np.ndarray]:
        """Blocks of steering vectors, with the real parts in rows above the imaginary ones."""
        from ..synthesis.fast.waves import fill_waves

        towards, places = self._towards[:, chosen], self._array.positions / self._wavelength
        count = 1 + towards.shape[1] * len(places) // _BLOCK_VALUES
        for part in np.array_split(towards, count, axis=1):
            waves = np.empty((2, len(places), part.shape[1]))
            fill_waves(np.ascontiguousarray(places), np.ascontiguousarray(part), *waves)
            yield waves.reshape(2 * len(places), -1)

    def _powers(self, weights: np.ndarray, chosen: np.ndarray | slice) -> Iterator[np.ndarray]:
        """Blocks of the power that each row of `weights` passes from the chosen directions."""
        mixer = np.block([[weights.real, weights.imag], [-weights.imag, weights.real]])
        for waves in self._responses(chosen):
            squares = mixer @ waves
            squares *= squares
            yield squares[: len(weights)] + squares[len(weights) :]

    def sidelobe_covariance(self) -> np.ndarray:
        """The covariance of unit power that arrives evenly from the whole sidelobe region."""
        chosen = np.flatnonzero(self._outside)
        if len(chosen) > (most := _MOST_PRODUCTS // len(self._array) ** 2):  # a fair sample will do
            chosen = np.random.default_rng(0).choice(chosen, most, replace=False)
        amplitude, n = np.sqrt(self._area[chosen] / self._area[chosen].sum()), len(self._array)
        total, start = np.zeros((2 * n, 2 * n)), 0
        for waves in self._responses(chosen):
            waves *= amplitude[start : start + waves.shape[1]]
            total += waves @ waves.T
            start += waves.shape[1]
        return total[:n, :n] + total[n:, n:] + 1j * (total[n:, :n] - total[:n, n:])

    def sidelobe_db(self, weights: np.ndarray, radius: float = 0.0) -> np.ndarray:
        """The highest sidelobe of each row of `weights`, over its gain in the look direction.

        With a `radius`, it is the worst that errors of that size on each sensor can give.
        """
        w = np.atleast_2d(weights)
        peak = np.max([p.max(axis=1) for p in self._powers(w, self._outside)], axis=0) ** 0.5
        slack = radius * np.abs(w).sum(axis=1)
        gain = np.maximum(np.abs(w.conj() @ self.steering) - slack, 1e-20)
        return power_db(((peak + slack) / gain) ** 2)

    def pattern_db(self, weights: np.ndarray) -> np.ndarray:
        """The pattern by angle and bearing, 0 dB in the look direction; NaN where left out."""
        w = weights[None] / abs(np.vdot(weights, self.steering))
        level = np.full(self._seen.shape, np.nan)
        level[self._seen] = power_db(np.hstack(list(self._powers(w, np.s_[:])))[0])
        return level

    def _profile(self, level_db: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.kind != "line":
            return self._angles, np.nanmax(level_db, axis=1)
        angles = np.append(-self._angles[:0:-1], self._angles)
        level = np.append(level_db[:0:-1, 1], level_db[:, 0])
        return angles[np.isfinite(level)], level[np.isfinite(level)]

    def _draw_map(self, ax: Axes, level_db: np.ndarray, floor_db: float) -> None:
        around = direction(self._bearings)[:2, None]
        every = np.s_[:: 1 + len(self._angles) // 300, :: 1 + len(self._bearings) // 600]
        x, y = (coordinate[every] for coordinate in around * self._angles[:, None])
        ax.grid(False)
        level = np.ma.masked_invalid(level_db.clip(floor_db)[every])
        mesh = ax.pcolormesh(x, y, level, vmin=floor_db, vmax=0, shading="gouraud")
        ax.plot(*(around[:, 0] * self.beamwidth_deg / 2), color="white", linewidth=0.8)
        names = ["rising azimuth", "rising elevation"]
        if abs(self.look_deg[1]) == 90:
            names = [vector_name(side) for side in self._sides]
        ax.set(xlabel=f"Towards {names[0]} (deg)", ylabel=f"Towards {names[1]} (deg)")
        ax.set_aspect("equal")
        ax.figure.colorbar(mesh, ax=ax, shrink=0.8, format="{x:z.0f} dB")

    def figure(
        self, designs: Mapping[str, np.ndarray], guarantee_db: float | None = None
    ) -> tuple[Figure, dict[str, np.ndarray]]:
        """The patterns of `designs` against the angle from the look direction, and these curves.

        Unless the array is a line, a curve is the highest level at each angle, and the last
        design is also drawn as a map with the look direction at its centre.
        """
        floor_db = min(-40.0, 10 * np.floor(max(guarantee_db or 0.0, -80) / 10) - 10)
        fig, axes = figure(1, 1 if self.kind == "line" else 2, height=3.7, squeeze=False)
        ax = axes[0, -1]
        curves: dict[str, np.ndarray] = {}
        for name, weights in designs.items():
            level = self.pattern_db(weights)
            angles, profile = self._profile(level)
            curves |= {"angle_deg": angles, name: profile.clip(floor_db)}
            pattern(angles, profile, ax=ax, floor_db=floor_db, label=name)
        if guarantee_db is not None:
            ax.axhline(guarantee_db, color="black", linestyle="--", linewidth=1, label="Guarantee")
        half = self.beamwidth_deg / 2
        ax.axvspan(-half, half, color=COLOURS["grey"], alpha=0.15, linewidth=0, label="Main lobe")
        ax.set_xlabel("Angle from the look direction (deg)")
        if self.kind == "line":
            ax.set_xlabel(f"{ax.get_xlabel()}, towards {vector_name(self._shape.axes[0])}")
        else:
            ax.set_title("Highest level at each angle")
            axes[0, 0].set_title(name)
            self._draw_map(axes[0, 0], level, floor_db)
        fig.legend(loc="outside lower center", ncols=4, frameon=False)
        return fig, curves

"""Sensor positions and their response to plane and spherical waves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import checks

MAX_STEERING_VALUES = 2**27  # 2 GiB of complex numbers


def direction(azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> np.ndarray:
    """Unit vectors towards sources.

    Parameters
    ----------
    azimuth_deg, elevation_deg : float or array
        Azimuth turns from +x towards +y; elevation rises from the xy-plane. They broadcast.

    Returns
    -------
    (3, ...) array
        The x, y and z components come first.

    Examples
    --------
    >>> bb.direction(90.0).round(3)
    array([0., 1., 0.])
    """
    azimuth = np.deg2rad(checks.finite_array("azimuth_deg", azimuth_deg, float))
    elevation = np.deg2rad(checks.finite_array("elevation_deg", elevation_deg, float))
    try:
        azimuth, elevation = np.broadcast_arrays(azimuth, elevation)
    except ValueError:
        raise ValueError(
            f"azimuth_deg has shape {azimuth.shape} and elevation_deg {elevation.shape}; expected "
            "shapes that broadcast. For every combination, pass elevation_deg[:, None]."
        ) from None
    level = np.cos(elevation)
    return np.stack([level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)])


def angles_deg(towards: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Azimuth and elevation of vectors (3, ...) of any length: the inverse of `direction`."""
    x, y, z = towards
    return np.rad2deg(np.arctan2(y, x)), np.rad2deg(np.arctan2(z, np.hypot(x, y)))


def check_array(array: object) -> None:
    if not isinstance(array, Array):
        raise ValueError(f"array is a {type(array).__name__}; expected Array(positions).")


def check_steering_size(n_sensors: int, n_cells: int) -> None:
    if n_sensors * n_cells > MAX_STEERING_VALUES:
        raise ValueError(
            f"{n_cells:,} cells for {n_sensors} sensors are too many; expected at most "
            f"{MAX_STEERING_VALUES // n_sensors:,}. Use a coarser grid or a smaller region."
        )


def _centred(name: str, count: int, spacing: float) -> np.ndarray:
    count = checks.integer(name, count)
    return (np.arange(count) - (count - 1) / 2) * checks.positive("spacing", spacing)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Array:
    """Omnidirectional sensors at given positions.

    Parameters
    ----------
    positions : (n_sensors, 3) array
        x, y and z in metres. The array keeps a read-only copy as ``positions``.

    Examples
    --------
    >>> array = bb.Array.line(8, spacing=0.5)
    >>> array.steering([0.0, 30.0, 60.0], wavelength=1.0).shape
    (8, 3)
    """

    positions: np.ndarray

    def __init__(self, positions: ArrayLike) -> None:
        points = checks.finite_array("positions", positions, float, 2).copy()
        if points.shape[1] != 3 or len(points) == 0:
            hint = "Transpose it." if len(points) == 3 else "Give a flat array a z column of zeros."
            raise ValueError(f"positions has shape {points.shape}; expected (n_sensors, 3). {hint}")
        points.setflags(write=False)
        object.__setattr__(self, "positions", points)

    @classmethod
    def line(cls, n_sensors: int, spacing: float, *, axis: str = "y") -> "Array":
        """An even line centred on the origin. Along y, broadside is azimuth 0."""
        offsets = _centred("n_sensors", n_sensors, spacing)
        along = "xyz".index(checks.choice("axis", axis, ("x", "y", "z")))
        return cls(np.outer(offsets, np.eye(3)[along]) + 0.0)

    @classmethod
    def grid(cls, shape: tuple[int, int], spacing: float) -> "Array":
        """A centred (rows, columns) grid, numbered row by row: columns along +x, rows along +y."""
        if np.shape(shape) != (2,):
            raise ValueError(f"shape is {shape!r}; expected (rows, columns).")
        x, y = np.meshgrid(
            _centred("columns", shape[1], spacing), _centred("rows", shape[0], spacing)
        )
        return cls(np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)]))

    @classmethod
    def ring(cls, n_sensors: int, radius: float) -> "Array":
        """An even ring in the xy-plane, from +x towards +y."""
        azimuth = np.linspace(0, 360, checks.integer("n_sensors", n_sensors), endpoint=False)
        return cls(checks.positive("radius", radius) * direction(azimuth).T)

    @classmethod
    def half_cylinder(cls, n_around: int, n_along: int, radius: float, spacing: float) -> "Array":
        """A patch on the +y half of a cylinder about the x axis, numbered arc by arc.

        `spacing` holds both along the axis and around it, measured on the surface.
        """
        radius = checks.positive("radius", radius)
        arc = _centred("n_around", n_around, spacing) / radius
        if arc[-1] > np.pi / 2 * (1 + 1e-12):
            raise ValueError(
                f"{n_around} sensors {spacing:g} m apart span {np.rad2deg(2 * arc[-1]):.0f} "
                "degrees; expected at most 180. Use fewer sensors or a larger radius."
            )
        arc, x = (v.ravel() for v in np.meshgrid(arc, _centred("n_along", n_along, spacing)))
        return cls(np.column_stack([x, radius * np.cos(arc), radius * np.sin(arc)]))

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        return f"<Array of {len(self)} sensors, {self.aperture:.4g} m across>"

    @property
    def aperture(self) -> float:
        """The largest distance between two sensors, in metres."""
        points = self.positions
        return float(max(np.linalg.norm(points - point, axis=1).max() for point in points))

    def subset(self, indices: ArrayLike) -> "Array":
        """The sensors with the given indices, or those where a boolean mask is true."""
        try:
            return Array(self.positions[np.atleast_1d(indices)])
        except IndexError as error:
            raise ValueError(f"indices do not fit {len(self)} sensors: {error}.") from None

    def steering(
        self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0, *, wavelength: float
    ) -> np.ndarray:
        """Responses ``exp(+j k p·u)`` to plane waves from the given directions.

        Parameters
        ----------
        azimuth_deg, elevation_deg : float or array
            Directions towards the sources. They broadcast against each other.
        wavelength : float
            In metres.

        Returns
        -------
        (n_sensors, ...) complex array
            A vector for one direction, an (n_sensors, n_directions) matrix for a list.
        """
        wavenumber = 2 * np.pi / checks.positive("wavelength", wavelength)
        towards = direction(azimuth_deg, elevation_deg)
        return np.exp(1j * np.tensordot(wavenumber * self.positions, towards, axes=1))

    def steering_near(self, points: ArrayLike, *, wavelength: float) -> np.ndarray:
        """Responses ``(r₀/r) exp(-j k (r - r₀))`` to spherical waves from the given points.

        r is a point's distance from the sensor, and r₀ its distance from the sensors' centre
        (their mean position), where every wave therefore has gain 1 and phase 0.

        Parameters
        ----------
        points : (3, ...) array
            x, y and z in metres, in the frame of ``positions``. None may lie on a sensor or on
            the centre. Points times sensors may be at most 2²⁷.
        wavelength : float
            In metres.

        Returns
        -------
        (n_sensors, ...) complex array

        Examples
        --------
        >>> array = bb.Array.line(3, spacing=4.0)
        >>> abs(array.steering_near([3.0, 0.0, 0.0], wavelength=1.0))
        array([0.6, 1. , 0.6])
        """
        from .waves import spherical

        wavelength = checks.positive("wavelength", wavelength)
        if isinstance(points, np.ndarray):
            check_steering_size(len(self), points.size // 3)
        where = checks.finite_array("points", points, float)
        if where.shape[:1] != (3,):
            hint = " Transpose it." if where.shape[1:] == (3,) else ""
            raise ValueError(f"points has shape {where.shape}; expected (3, ...): x, y, z.{hint}")
        check_steering_size(len(self), where.size // 3)
        flat, centre = where.reshape(3, -1), self.positions.mean(axis=0)
        with np.errstate(over="ignore"):
            scaled = np.ascontiguousarray((flat - centre[:, None]) / wavelength)
            sensors = np.ascontiguousarray((self.positions - centre) / wavelength)
        if not max(np.abs(scaled).max(initial=0.0), np.abs(sensors).max()) < 1e100:
            raise ValueError(
                "points or sensors lie over 1e100 wavelengths from the sensors' centre; expected "
                "points, positions and wavelength in one unit."
            )
        r0 = np.linalg.norm(scaled, axis=0)
        waves, nearest = np.empty((len(self), len(r0)), complex), r0.copy()
        spherical(sensors, scaled, r0, waves.view(float), nearest)
        if (nearest < 1e-9).any():
            point = nearest.argmin()
            apart = np.linalg.norm(sensors - scaled[:, point], axis=1)
            what = f"sensor {apart.argmin()}" if apart.min() < 2e-9 else "the sensors' centre"
            raise ValueError(
                f"The point {flat[:, point].round(9).tolist()} lies on {what}, where its wave is "
                "infinite; expected points apart from the sensors and their centre. Move it."
            )
        return waves.reshape(len(self), *where.shape[1:])

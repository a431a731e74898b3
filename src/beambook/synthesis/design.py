"""Robust pattern synthesis from an array and a region, on a grid that refines itself."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks, direction
from ..model.arrays import angles_deg, check_array
from ..model.result import warn_unconverged
from .problem import Problem, checked_problem
from .region import Region
from .solve import SynthesisResult, decibels, solve

OfDirection = Callable[[np.ndarray, np.ndarray], ArrayLike]
_BETWEEN_DB = 0.05  # half of the promised 0.1 dB; the other half covers the search itself
_BLOCK = 1_000_000


@dataclass(frozen=True, kw_only=True, eq=False)
class PatternDesign(SynthesisResult):
    """What :func:`design_pattern` returns: a :class:`SynthesisResult` for the final grid.

    Attributes
    ----------
    between_db : float
        The highest worst-case level found anywhere in the region.
    azimuth_deg : array
    elevation_deg : array
        With `azimuth_deg`, the final grid.
    history : dict
        ``directions``, ``level_db`` and ``between_db`` for each of the ``iterations`` grids.
    """

    between_db: float
    azimuth_deg: np.ndarray = field(repr=False)
    elevation_deg: np.ndarray = field(repr=False)


def design_pattern(
    array: Array,
    look_deg: tuple[float, float],
    *,
    wavelength: float,
    beamwidth_deg: float,
    element_radius: ArrayLike,
    azimuth_deg: tuple[float, float] = (-180.0, 180.0),
    elevation_deg: tuple[float, float] = (-90.0, 90.0),
    mask_db: OfDirection | None = None,
    nulls_deg: ArrayLike | None = None,
    element_pattern: OfDirection | None = None,
    max_iter: int = 30,
) -> PatternDesign:
    """Robust low-sidelobe weights for an array, with a level that holds between the samples.

    It calls :func:`robust_synthesis` on a coarse grid, searches the whole region for higher
    lobes, adds them to the grid, and repeats until none is more than 0.1 dB above ``level_db``.

    Parameters
    ----------
    array : Array
    look_deg : (azimuth, elevation)
    wavelength : float
        In metres.
    beamwidth_deg : float
        Full width of the cone about the look direction that is left to the main lobe. What the
        array cannot tell from that cone is left out too: its mirror image in a flat array, and
        its rotation about a line array. Flat means within a twentieth of a wavelength.
    element_radius : float or (n_sensors,) array
        As a fraction of each sensor's response; see :func:`element_radius`.
    azimuth_deg, elevation_deg : (low, high)
        The limits of the sidelobe region. ``elevation_deg=(0, 0)`` is the horizontal cut.
    mask_db : callable, optional
        ``mask_db(azimuth_deg, elevation_deg)`` gives each direction's allowance over ``level_db``.
    nulls_deg : list of (azimuth, elevation), optional
    element_pattern : callable, optional
        ``element_pattern(azimuth_deg, elevation_deg)`` gives the sensors' complex amplitude
        responses, of shape (n_directions,) or (n_sensors, n_directions).
    max_iter : int
        The most grids to try.

    Returns
    -------
    PatternDesign
        A ``level_db`` above 0 usually means that the region holds a grating lobe.

    Examples
    --------
    >>> design = bb.design_pattern(
    ...     bb.Array.line(16, spacing=0.5), (0.0, 0.0), wavelength=1.0, beamwidth_deg=20.0,
    ...     element_radius=bb.element_radius(gain_db=0.2, phase_deg=1.0))
    >>> round(design.level_db), design.between_db - design.level_db < 0.1
    (-24, True)
    """
    check_array(array)
    look = direction(*checks.pair("look_deg", look_deg, "(azimuth, elevation)"))
    box = np.array(
        [
            checks.pair("azimuth_deg", azimuth_deg, "(low, high)"),
            checks.pair("elevation_deg", elevation_deg, "(low, high)"),
        ]
    )
    if (np.diff(box) < 0).any() or np.ptp(box[0]) > 360 or np.abs(box[1]).max() > 90:
        raise ValueError(
            f"azimuth_deg is {azimuth_deg} and elevation_deg {elevation_deg}; expected (low, high) "
            "pairs, at most 360 degrees of azimuth, and elevations within ±90."
        )
    half_width = np.deg2rad(checks.positive("beamwidth_deg", beamwidth_deg)) / 2
    isotropic = mask_db is None and element_pattern is None
    region = Region(
        array, checks.positive("wavelength", wavelength), look, half_width, box, isotropic
    )

    def responses(u: np.ndarray) -> np.ndarray:
        a = array.steering(*angles_deg(u), wavelength=wavelength)
        if element_pattern is None:
            return a
        gains = checks.finite_array("element_pattern", element_pattern(*angles_deg(u)), complex)
        if gains.shape not in ((), a.shape[1:], a.shape):
            raise ValueError(
                f"element_pattern gave shape {gains.shape}; expected {a.shape[1:]} or {a.shape}."
            )
        return a * gains

    nulls = None
    if nulls_deg is not None and np.size(nulls_deg):
        pairs = [checks.pair("a null", p, "(azimuth, elevation)") for p in np.atleast_2d(nulls_deg)]
        nulls = responses(direction(*np.transpose(pairs)))
    steering = responses(look[:, None])[:, 0]

    def problem_on(u: np.ndarray) -> Problem:
        mask = None if mask_db is None else mask_db(*angles_deg(u))
        relative = element_pattern is not None
        return checked_problem(steering, responses(u), element_radius, relative, mask, nulls)

    def height(u: np.ndarray) -> np.ndarray:
        blocks = np.array_split(u, 1 + u.shape[1] * len(array) // _BLOCK, axis=1)
        return np.concatenate([problem_on(b).worst_sidelobes(result.weights) for b in blocks])

    fine, grid, rows = region.sample(region.lobe / 5), region.sample(region.lobe / 2), []
    for _ in range(checks.integer("max_iter", max_iter)):
        used, result = grid, solve(problem_on(grid))
        tops, levels = region.peaks(height, np.hstack([fine, grid]))
        levels = decibels(levels)  # the worst gain is 1
        rows.append((used.shape[1], result.level_db, max(levels[0], result.level_db)))
        if settled := bool(levels[0] <= result.level_db + _BETWEEN_DB):
            break
        grid = np.hstack([grid, tops[:, levels > result.level_db]])
    if not settled:
        warn_unconverged("design_pattern", len(rows), "Raise max_iter, or rely on between_db.")
    azimuth, elevation = angles_deg(used)
    return PatternDesign(
        weights=result.weights,
        level_db=result.level_db,
        between_db=float(rows[-1][2]),
        azimuth_deg=azimuth,
        elevation_deg=elevation,
        converged=settled and result.converged,
        iterations=len(rows),
        history=dict(zip(("directions", "level_db", "between_db"), np.array(rows).T, strict=True)),
        gap=result.gap,
    )

"""Robust pattern synthesis from an array and a region, on a grid that refines itself."""

from dataclasses import dataclass, field, replace
from functools import partial
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from ..model import Array, checks, direction
from ..model.arrays import angles_deg, check_array
from ..model.result import warn, warn_unconverged
from .demands import Demands, OfDirection
from .region import MAX_POINTS, Height, Region
from .solve import MAX_ENTRIES, MAX_SENSORS, SynthesisResult, decibels, solve

_BETWEEN_DB = 0.05  # half of the promised 0.1 dB; the other half covers the search itself
_TOL_DB = 0.01
_FIRST, _MORE = 4, 2  # directions for each sensor in the first grid, and added to each next one
_SPHERE = np.array([[-180.0, 180.0], [-90.0, 90.0]])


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


def _check_size(n_sensors: int, region: Region) -> None:
    if (count := region.count(region.lobe / 5)) > MAX_POINTS:
        raise ValueError(
            f"an array {1 / region.lobe:.0f} wavelengths across has too many sidelobes to check "
            f"(over {MAX_POINTS:,} directions). Check the wavelength and the positions' unit, or "
            "narrow azimuth_deg or elevation_deg."
        )
    if n_sensors > MAX_SENSORS or n_sensors * min(count // 20, _FIRST * n_sensors) > MAX_ENTRIES:
        raise ValueError(
            f"{n_sensors:,} sensors are too many for this region; expected at most "
            f"{MAX_SENSORS:,}, or {isqrt(MAX_ENTRIES // _FIRST):,} unless the region is narrow."
        )


def check_design_size(array: Array, wavelength: float) -> None:
    """Refuse at once an array that is too large for `design_pattern` over the whole sphere."""
    _check_size(len(array), Region(array, wavelength, direction(0.0), 0.0, _SPHERE, True))


def _refine(
    demands: Demands, region: Region, max_iter: int
) -> tuple[SynthesisResult, np.ndarray, np.ndarray, list[tuple[int, float, float]]]:
    """The last design, its grid, its highest lobe's direction, and a row for each grid.

    The first grid is where delay-and-sum is highest, and each next one adds the tops of the lobes
    that escaped. While any escape, neither the solve nor the search need be exact.
    """
    n_sensors, coarse = len(demands.places), region.lobe / 2
    region, fine = region.searchable(n_sensors)
    lips = fine[:, :0]
    if not demands.isotropic:  # at a step in the mask, the worst level can lie on a lobe's flank
        lips = region.cliffs(demands.strictness, fine, region.lobe / 5)
    fine = np.hstack([lips, fine])

    def highest(u: np.ndarray, level: np.ndarray, step: float, as_heard: bool = True) -> np.ndarray:
        order = np.argsort(-level, kind="stable")
        return order[region.distinct(u[:, order], step, as_heard=as_heard)]

    def climbed(
        height: Height, u: np.ndarray, level: np.ndarray, target: float, rough: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The tops, from the best point near each lobe that comes close to the target."""
        near = min(target - (0.1 if rough else 0.3) * (target - level.min()), level.max())
        high = np.flatnonzero(level >= near)
        if rough:
            high = high[highest(u[:, high], level[high], region.lobe / 2)][: 2 * more]
        else:
            high = np.union1d(high, np.arange(lips.shape[1]))
            high = high[highest(u[:, high], level[high], region.lobe / 4, as_heard=False)]
        return region.climb(height, u[:, high], level[high], target, 3 if rough else 16)

    level = demands.height(demands.responses(demands.look[:, None])[:, 0], fine)
    grid = fine[:, highest(fine, level, coarse)[: _FIRST * n_sensors + 64]]
    rows: list[tuple[int, float, float]] = []
    tol_db, start, more = 0.1, None, _MORE * n_sensors + 64
    while True:
        last = len(rows) == max_iter - 1
        problem = demands.problem(grid)
        result = solve(problem, tol_db=_TOL_DB if last else tol_db, start=start)
        start = result.weights
        height, target = partial(demands.height, result.weights), 10 ** (result.level_db / 20)
        held = problem.worst_sidelobes(result.weights)
        u, level = np.hstack([fine, grid]), np.append(height(fine), held)
        # A quick climb mostly shows that the grid must grow. Only a thorough one can end the loop.
        for rough in (False,) if last else (True, False):
            tops, heights = climbed(height, u, level, target, rough)
            excess_db = max(float(decibels(heights[0])) - result.level_db, 0.0)
            if excess_db > _BETWEEN_DB:
                break
        rows.append((grid.shape[1], result.level_db, result.level_db + excess_db))
        exact = tol_db == _TOL_DB or (result.gap or 0.0) <= 1 - 10 ** (-_TOL_DB / 20)
        if last or (exact and excess_db <= _BETWEEN_DB):
            return result, grid, tops[:, :1], rows
        tol_db = float(np.clip(excess_db / 100, _TOL_DB, tol_db))
        new = highest(tops, heights, region.lobe / 16)
        grid = np.hstack([grid, tops[:, new[heights[new] > target][:more]]])


def _why_so_high(demands: Demands, region: Region) -> str:
    """The cause of a level above 0 dB, from the highest lobe of delay-and-sum, with its cure."""
    plain = replace(demands, radius=0 * demands.radius, mask_db=None)
    a0, u = plain.responses(plain.look[:, None])[:, 0], region.sample(region.lobe / 5)
    level = plain.height(a0 / np.vdot(a0, a0), u)
    if level.max() < 0.7:
        nulls = "" if demands.nulls is None else ", or move or drop nulls"
        return f"The tolerances are too wide for these demands: lower element_radius{nulls}."
    top = u[:, level.argmax()]
    if region.on_flank(top):
        return "The main lobe is wider than its cone: raise beamwidth_deg (--beamwidth)."
    return (
        "The region holds a grating lobe near azimuth {:z.0f}, elevation {:z.0f} degrees: use a "
        "longer wavelength or closer sensors, or leave it out with azimuth_deg and elevation_deg."
    ).format(*angles_deg(top))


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

    It solves :func:`robust_synthesis`'s problem on a coarse grid, searches the whole region for
    higher lobes, adds them to the grid, and repeats until none is more than 0.1 dB above
    ``level_db``. Since the grid lies in the region, ``gap`` proves that no weights do better
    there. The time grows with the cube of the number of sensors: 1,000 take about a minute.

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
        It may have steps, but a notch narrower than a fifth of a sidelobe can be missed.
    nulls_deg : list of (azimuth, elevation), optional
        Outside the main lobe, and fewer than the sensors.
    element_pattern : callable, optional
        ``element_pattern(azimuth_deg, elevation_deg)`` gives the sensors' complex amplitude
        responses, of shape (n_directions,) or (n_sensors, n_directions).
    max_iter : int
        The most grids to try.

    Returns
    -------
    PatternDesign

    Warns
    -----
    UserWarning
        If a sidelobe can rise above the main lobe. It names the cause, such as a grating lobe.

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
    wavelength = checks.positive("wavelength", wavelength)
    region = Region(array, wavelength, look, half_width, box, isotropic)
    _check_size(len(array), region)
    nulls = None
    if nulls_deg is not None and np.size(nulls_deg):
        pairs = [checks.pair("a null", p, "(azimuth, elevation)") for p in np.atleast_2d(nulls_deg)]
        nulls = direction(*np.transpose(pairs))
        if (inside := region.in_main_lobe(nulls, copies=element_pattern is None)).any():
            raise ValueError(
                f"the null at {tuple(pairs[inside.argmax()].tolist())} lies inside the main lobe, "
                "or where the array cannot tell it from the main lobe; expected nulls at least "
                f"{beamwidth_deg / 2:g} degrees from it. Move the null, or lower beamwidth_deg."
            )
    radius = checks.one_or_each("element_radius", element_radius, len(array), "sensor")
    places = np.ascontiguousarray(array.positions / wavelength)
    demands = Demands(places, look, radius, mask_db, element_pattern, nulls)
    if not demands.responses(look[:, None]).any():
        raise ValueError(f"element_pattern is zero at {look_deg}; expected a response to look_deg.")

    result, grid, top, rows = _refine(demands, region, checks.integer("max_iter", max_iter))
    between_db = rows[-1][2]
    if not (settled := between_db <= result.level_db + _BETWEEN_DB):
        warn_unconverged("design_pattern", len(rows), "Raise max_iter, or rely on between_db.")
    elif not result.converged:
        advice = "Round-off holds it back: raise the smallest radii. between_db still holds."
        warn_unconverged("design_pattern", len(rows), advice)
    if result.level_db > 0 and (worst_db := between_db + decibels(demands.allowance(top)[0])) > 0:
        warn(
            f"the worst sidelobe is {worst_db:.1f} dB above the main lobe, so these weights reject "
            f"nothing there. {_why_so_high(demands, region)}"
        )
    azimuth, elevation = angles_deg(grid)
    return PatternDesign(
        weights=result.weights,
        level_db=result.level_db,
        between_db=between_db,
        azimuth_deg=azimuth,
        elevation_deg=elevation,
        converged=settled and result.converged,
        iterations=len(rows),
        history=dict(zip(("directions", "level_db", "between_db"), np.array(rows).T, strict=True)),
        gap=result.gap,
    )

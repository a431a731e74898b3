"""Robust pattern synthesis from steering vectors."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.result import Result, warn, warn_unconverged
from .baselines import solve_conic
from .paper import admm
from .problem import HOPELESS, Problem, Progress, checked_problem, condition

METHODS = ("auto", "paper", "cvxpy", "sphere", "nominal")
MAX_SENSORS, MAX_ENTRIES = 5_000, 50_000_000
_NULLED = 1e-10  # a level of -200 dB is round-off
_NEGLIGIBLE = 1e-11  # a radius that is designed for as zero
_SMALL = 1e-4  # a radius at which Clarabel's word is not enough


@dataclass(frozen=True, kw_only=True, eq=False)
class SynthesisResult(Result):
    """What :func:`robust_synthesis` returns, beside the fields of :class:`Result`.

    Attributes
    ----------
    weights : (n_sensors,) complex array
        Scaled to a worst-case gain of 1 or, if errors can cancel the gain, to a nominal gain of 1.
    level_db : float
        The worst-case sidelobe level of these weights on the given directions, less the mask.
        Infinite if errors can cancel the gain, as they can for the baselines.
    history : dict
        ``iteration``, ``level_db`` and the lower ``bound_db``. Empty where CVXPY solved it.
    """

    weights: np.ndarray = field(repr=False)
    level_db: float


def decibels(level: ArrayLike) -> np.ndarray:
    return 20 * np.log10(np.maximum(level, 1e-20))


def element_radius(gain_db: ArrayLike, phase_deg: ArrayLike) -> np.ndarray:
    """The radius of the disc that holds every gain and phase error within the tolerances.

    This is δ of Proposition 1 in :cite:t:`yang2019`, for a response of modulus 1.

    Parameters
    ----------
    gain_db, phase_deg : float or (n_sensors,) array
        The largest errors, either way. The phase may be up to 180 degrees.

    Examples
    --------
    >>> print(bb.element_radius(gain_db=1.0, phase_deg=5.0).round(3))
    0.153
    """
    gain = checks.finite_array("gain_db", gain_db, float, (0, 1))
    phase = checks.finite_array("phase_deg", phase_deg, float, (0, 1))
    if (gain < 0).any() or (phase < 0).any() or (phase > 180).any():
        raise ValueError(
            f"the tolerances are {gain} dB and {phase} degrees; expected sizes: a gain of zero or "
            "more, and a phase from 0 to 180."
        )
    if gain.ndim and phase.ndim and len(gain) != len(phase):
        raise ValueError(
            f"gain_db has {len(gain)} values and phase_deg {len(phase)}; expected as many."
        )
    return np.abs(10 ** (gain / 20) * np.exp(1j * np.deg2rad(phase)) - 1)


def worst_case_level_db(
    weights: ArrayLike,
    steering: ArrayLike,
    sidelobes: ArrayLike,
    *,
    element_radius: ArrayLike,
    relative: bool = False,
) -> float:
    """The worst sidelobe over the worst gain that bounded errors can give any weights.

    The arguments are those of :func:`robust_synthesis`. The result is infinite if errors can
    cancel the gain.

    Examples
    --------
    >>> round(bb.worst_case_level_db([1, 1], [1, 1], [[1], [-1]], element_radius=0.5), 6)
    0.0
    """
    problem = checked_problem(steering, sidelobes, element_radius, relative)
    w = checks.steering_array("weights", weights, len(problem.steering))
    return float(decibels(problem.level(w)))


def _check_solvable(problem: Problem, method: str) -> None:
    a0 = problem.steering
    if not (problem.look_radii < np.abs(a0) * (1 - 1e-12)).any():
        raise ValueError(
            f"element_radius (smallest {problem.radius.min():g}) is infeasible: errors can cancel "
            "every sensor's response. Expected at least one radius below the modulus of its "
            "steering entry. For tolerances in dB and degrees, use element_radius()."
        )
    if method == "sphere" and np.linalg.norm(problem.radius) >= np.linalg.norm(a0):
        raise ValueError(
            f"element_radius has norm {np.linalg.norm(problem.radius):.4g}, which is infeasible "
            f"for the sphere design; expected less than the steering's {np.linalg.norm(a0):.4g}."
        )
    if (method == "paper" and not problem.is_plain) or (method == "sphere" and problem.relative):
        raise ValueError(
            f"method {method!r} cannot take this mask_db, nulls or relative; use method='auto'."
        )


def _conflict(problem: Problem) -> ValueError:
    """Why the nulls leave no gain."""
    assert problem.nulls is not None
    (n_sensors, count), a0 = problem.nulls.shape, problem.steering
    if problem.null_basis.shape[1] == n_sensors:
        return ValueError(
            f"{count} nulls leave no weights for {n_sensors} sensors; expected at most "
            f"{n_sensors - 1} independent nulls."
        )
    alike = np.abs(a0.conj() @ problem.nulls) / np.linalg.norm(a0)
    return ValueError(
        f"no weights keep a positive worst-case gain with these {count} null(s). Null "
        f"{alike.argmax()} (counting from 0) is most like the look direction, with a correlation "
        f"of {alike.max():.3f}. Move the nulls away from the look direction and its grating "
        "lobes, use fewer, or lower element_radius."
    )


def _posed(problem: Problem, nominal: bool) -> tuple[Problem, float]:
    """The problem that a method designs for, at unit scale, and the factor on its levels."""
    scale = np.abs(problem.steering).max()
    scale = 1.0 if abs(scale - 1) < 1e-9 else scale
    radius = problem.radius / (1.0 if problem.relative else scale)
    changes: dict[str, Any] = {"radius": np.where(nominal | (radius < _NEGLIGIBLE), 0.0, radius)}
    if scale != 1:
        changes |= {"steering": problem.steering / scale, "sidelobes": problem.sidelobes / scale}
    lowest = 1.0
    if problem.mask is not None:
        lowest = problem.mask.min()
        changes["mask"] = problem.mask / lowest if np.ptp(problem.mask) else None
    return replace(problem, **changes), 1 / lowest


def _iterate(
    problem: Problem,
    method: str,
    rho: float,
    tol: float,
    max_iter: int,
    start: np.ndarray | None = None,
) -> Progress:
    harmless = problem.radius == 0
    if problem.relative:
        harmless |= ~problem.sidelobes.any(axis=1)
    weights = np.where(harmless, problem.steering, 0)
    weights = weights - problem.null_basis @ (weights @ problem.null_basis.conj())
    if weights.any() and (progress := Progress(problem, weights, tol)).level < _NULLED:
        progress.bound = progress.level  # the sensors that add no error alone null every sample
        return progress
    if method == "paper":
        return admm(problem, rho, tol, max_iter)
    from .fast.interior import interior_point

    return interior_point(problem, tol, max_iter, start)


def solve(
    problem: Problem,
    method: str = "auto",
    tol_db: float = 0.01,
    max_iter: int = 100,
    rho: float = 1.0,
    start: np.ndarray | None = None,
) -> SynthesisResult:
    """`robust_synthesis` on checked data, without its warnings."""
    _check_solvable(problem, method)
    tol = 10 ** (tol_db / 20) - 1
    posed, factor = _posed(problem, method == "nominal")
    left = posed.steering - posed.null_basis @ (posed.steering @ posed.null_basis.conj())
    if np.abs(left).max() < _NULLED:
        raise _conflict(problem)
    posed, basis = (posed, None) if method == "sphere" else condition(posed)
    history, gap, bound = {}, None, None
    if method in ("cvxpy", "sphere"):
        weights, iterations, converged = solve_conic(posed, max_iter, sphere=method == "sphere")
        if converged and method == "cvxpy" and ((posed.radius > 0) & (posed.radius < _SMALL)).any():
            rival = _iterate(posed, "auto", rho, tol, 100)
            converged = weights is not None and posed.level(weights) <= rival.level * (1 + tol)
    else:
        progress = _iterate(posed, method, rho, tol, max_iter, start if basis is None else None)
        rows = np.array(progress.rows).reshape(-1, 3).T
        weights, converged = progress.weights, progress.converged
        iterations = progress.rows[-1][0] if progress.rows else 0
        levels = decibels(rows[1:] * factor)
        history = {"iteration": rows[0].astype(int), "level_db": levels[0], "bound_db": levels[1]}
        if method != "nominal" and progress.level >= _NULLED:
            bound = progress.bound * factor
        if progress.bound > HOPELESS and progress.level == np.inf:
            weights = None
    if weights is None:
        raise _conflict(problem)
    weights = weights if basis is None else basis @ weights
    gain, worst = np.vdot(weights, problem.steering), problem.worst_gain(weights)
    weights = weights * (gain / abs(gain) / (worst if worst > 0 else abs(gain)))
    level = problem.level(weights)
    if bound is not None:  # the proof is for the weights returned, under the radii given
        gap = max(0.0, 1 - bound / level)
        converged = converged and level <= bound * (1 + tol + 1e-9)
    return SynthesisResult(
        weights=weights,
        level_db=float(decibels(level)),
        converged=bool(converged),
        iterations=iterations,
        history=history,
        gap=gap,
    )


def robust_synthesis(
    steering: ArrayLike,
    sidelobes: ArrayLike,
    *,
    element_radius: ArrayLike,
    method: str = "auto",
    mask_db: ArrayLike | None = None,
    nulls: ArrayLike | None = None,
    relative: bool = False,
    tol_db: float = 0.01,
    max_iter: int | None = None,
    rho: float = 1.0,
) -> SynthesisResult:
    """Weights with the lowest sidelobes that can be guaranteed under bounded sensor errors.

    Minimises ``(max |wᴴa| + s) / (|wᴴa₀| - s)`` over the sidelobe directions, where
    ``s = Σ δₙ|wₙ|``: problem (10) of :cite:t:`yang2019`. The guarantee holds in the given
    directions only. :func:`design_pattern` chooses them so that it holds between them too.

    Parameters
    ----------
    steering : (n_sensors,) complex array
        Presumed response to the look direction, a₀.
    sidelobes : (n_sensors, n_directions) complex array
        Presumed responses to the sidelobe directions. At most 5,000 sensors and 50 million entries.
    element_radius : float or (n_sensors,) array
        δ, the most by which each sensor's response can be off, in the units of `steering`.
        :func:`element_radius` gives it from tolerances in dB and degrees. Zero is allowed; weights
        that the array answers 200 dB more weakly than its best are then left out, as round-off.
        Radii between 1e-11 and 1e-8 can prevent convergence on closely spaced sensors.
    method : str
        ``"auto"`` is an interior-point method and ``"paper"`` the paper's ADMM; both stop on a
        proved gap. ``"cvxpy"`` is the cone programme. The baselines are ``"sphere"``, designed
        for errors of 2-norm ``‖δ‖``, and ``"nominal"``, designed for none.
    mask_db : (n_directions,) array, optional
        Each direction's allowance: its worst case stays below ``level_db + mask_db``.
    nulls : (n_sensors, n_nulls) complex array, optional
        Responses that the weights must cancel. Errors still fill a null up to s.
    relative : bool
        Take δ as a fraction of each response's modulus. Use it when the steering vectors include
        element patterns. ``"paper"`` takes neither this nor a mask nor nulls.
    tol_db : float
        The proved distance from the optimum at which ``"auto"`` and ``"paper"`` stop.
    max_iter : int, optional
        The default is 20,000 for ``"paper"`` and 100 otherwise.
    rho : float
        The penalty of the paper's ADMM, for steering entries of modulus 1.

    Returns
    -------
    SynthesisResult
        Every method's ``level_db`` is scored by the formula above, so they compare.

    Raises
    ------
    ValueError
        If every radius reaches the modulus of its steering entry, or the nulls leave no gain.

    Warns
    -----
    UserWarning
        If there are fewer sidelobe directions than sensors.

    Examples
    --------
    >>> array = bb.Array.line(16, spacing=0.5)
    >>> look = array.steering(0.0, wavelength=1.0)
    >>> sidelobes = array.steering(np.r_[-90:-9.9:0.25, 10:90.1:0.25], wavelength=1.0)
    >>> design = bb.robust_synthesis(look, sidelobes, element_radius=0.15)
    >>> round(design.level_db, 1), design.converged
    (-13.4, True)
    """
    problem = checked_problem(steering, sidelobes, element_radius, relative, mask_db, nulls)
    checks.choice("method", method, METHODS)
    tol_db, rho = checks.positive("tol_db", tol_db), checks.positive("rho", rho)
    max_iter = None if max_iter is None else checks.integer("max_iter", max_iter)
    n_sensors, count = problem.sidelobes.shape
    if n_sensors > MAX_SENSORS or n_sensors * count > MAX_ENTRIES:
        raise ValueError(
            f"sidelobes has shape {(n_sensors, count)}; expected at most {MAX_SENSORS:,} sensors "
            f"and {MAX_ENTRIES:,} entries. Use fewer directions, or design_pattern."
        )
    max_iter = max_iter or (20_000 if method == "paper" else 100)
    result = solve(problem, method, tol_db, max_iter, rho)
    if not result.converged:
        cure = "Raise max_iter or tol_db"
        if result.iterations < max_iter:
            cure = "Round-off holds it back: raise tol_db or the smallest radii"
        if method in ("paper", "cvxpy"):
            cure += ", or use method='auto'"
        advice = f"{cure}. level_db still holds for the weights returned."
        warn_unconverged(f"robust_synthesis({method!r})", result.iterations, advice)
    if count < n_sensors:
        warn(
            f"{count} sidelobe directions are too few for {n_sensors} sensors: the weights can "
            "hide high lobes between them, so level_db means little. Use about 8 directions per "
            "sensor, or design_pattern, which refines its own grid."
        )
    return result

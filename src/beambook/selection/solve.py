"""Choose the sensors to keep."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.result import Result, warn_unconverged
from . import baselines
from .fast import exact
from .fast.relaxed import Structured
from .problem import MAX_ITER, RHO, TOL, Solver, noise_estimate, prepare, reduced_capon, sensor_list

_CONVEX = ("sdr", "sdr-v", "sca")
_METHODS = ("auto", "paper", "warm-admm", *_CONVEX, "enumerate")
_LEAST_EIGENVALUE = 1e-8  # over the noise power: the convex baselines' proofs need an inverse


@dataclass(frozen=True, kw_only=True, eq=False)
class SelectionResult(Result):
    """What :func:`select_sensors` returns.

    No allowed subset has an output power below ``(1 - gap) / gain``. ``gap`` is None for the
    relaxations, and for an unfinished search on a singular covariance.

    For the relaxations, an iteration is one step of the search on the penalty, ``history`` holds
    each step's ``"penalty"`` (over the noise power) and ``"count"``, and ``converged`` says
    whether a step hit the wanted count. The convex ones add ``"cvxpy_solves"``, the passes of each
    step that CVXPY solved. The other methods always converge, to the optimum or to a subset that
    no swap improves, and ``history["gain"]`` is the best gain after each stage.

    Attributes
    ----------
    indices : (count,) integer array
        The chosen sensors, in rising order, counting from 0.
    weights : (n_sensors,) complex array
        Their Capon weights, with ``wᴴa = 1``, and zeros elsewhere.
    gain : float
        ``aᴴR⁻¹a`` over the chosen sensors: one over the output power.
    work : int
        The multiply-adds that the exact search of ``"auto"`` spent; otherwise 0.
    """

    indices: np.ndarray
    weights: np.ndarray
    gain: float
    work: int

    @property
    def proved(self) -> bool:
        """Whether no allowed subset has a higher gain, up to round-off."""
        return self.gap == 0


def _constraints(
    n_sensors: int, count: int, require: ArrayLike | None, forbid: ArrayLike | None
) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of the allowed sensors, and a mask over those of the required ones."""
    allowed, required = np.arange(n_sensors), np.zeros(n_sensors, bool)
    if require is not None:
        required[sensor_list("require", require, n_sensors)] = True
        if required.sum() > count:
            raise ValueError(
                f"require names {required.sum()} sensors; expected at most count, {count}."
            )
    if forbid is not None:
        banned = np.unique(sensor_list("forbid", forbid, n_sensors))
        if required[banned].any():
            raise ValueError(
                f"sensor(s) {banned[required[banned]].tolist()} are in both require and forbid; "
                "expected each in at most one."
            )
        allowed, required = np.delete(allowed, banned), np.delete(required, banned)
        if len(allowed) < count:
            raise ValueError(
                f"forbid leaves {len(allowed)} sensors; expected at least count, {count}."
            )
    return allowed, required


def _in_papers_units(
    covariance: np.ndarray, a: np.ndarray, noise_power: float | None, given: ArrayLike
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Eigenvalues for noise of power 1, eigenvectors, and a steering vector of mean square 1."""
    values, vectors = np.linalg.eigh(covariance)
    noise = noise_power or noise_estimate(values, given)
    return values / noise, vectors, a / np.sqrt(np.mean(np.abs(a) ** 2))


def _admm(
    values: np.ndarray, vectors: np.ndarray, a: np.ndarray, warm: bool, rng: checks.Seed
) -> Solver:
    from . import paper

    if warm:
        loading = 1.0 if values[0] < 1e-6 else 0.0  # only a singular covariance needs it
        start = vectors @ (vectors.conj().T @ a / (values + loading))
        start /= np.vdot(a, start)
    else:
        start = paper.random_start(len(a), rng)
    inverse = paper.smoother(values, vectors, RHO)
    return lambda penalties: paper.iterate(
        inverse, a, start, penalties / RHO, True, TOL, MAX_ITER, False
    )[:2]


def _convex(
    values: np.ndarray, vectors: np.ndarray, a: np.ndarray, method: str, solver: str, passes: int
) -> tuple[Solver, list[int]]:
    """A convex baseline, and a list that gets the number of CVXPY's solves after each call."""
    if method != "sca" and len(a) > baselines.MAX_SDR_SENSORS:
        raise ValueError(
            f"method {method!r} received {len(a)} sensors; expected at most "
            f"{baselines.MAX_SDR_SENSORS}, as it may need CVXPY, whose cost grows like their "
            "sixth power. Use method 'auto' or 'sca'."
        )
    covariance = (vectors * np.maximum(values, _LEAST_EIGENVALUE)) @ vectors.conj().T

    def reference() -> baselines.ConeProgramme | baselines.Semidefinite:
        if method == "sca":
            return baselines.ConeProgramme(covariance, a)
        return baselines.Semidefinite(covariance, a, variant=method == "sdr-v")

    model = reference() if solver == "cvxpy" else Structured(covariance, a, reference)
    solves: list[int] = []

    def solve(penalties: np.ndarray) -> tuple[np.ndarray, int]:
        before = model.cvxpy_solves
        w = baselines.reweighted(model.solve, penalties, passes, lifted=method != "sca")
        solves.append(model.cvxpy_solves - before)
        return w, len(a)

    return solve, solves


def select_sensors(
    covariance: ArrayLike,
    steering: ArrayLike,
    count: int,
    *,
    method: str = "auto",
    require: ArrayLike | None = None,
    forbid: ArrayLike | None = None,
    max_work: float = 1e9,
    noise_power: float | None = None,
    rng: checks.Seed = None,
    solver: str = "auto",
    passes: int = 5,
) -> SelectionResult:
    """The `count` sensors whose Capon beamformer has the least output power.

    Minimises ``wᴴRw`` subject to ``|wᴴa| ≥ 1`` with `count` non-zero weights, which is problem (9)
    of :cite:t:`huang2023`. That is to maximise the gain ``aᴴR⁻¹a`` over subsets. With a true
    covariance, the best subset also has the highest SINR. Any geometry and any scale will do.

    Parameters
    ----------
    covariance : (n_sensors, n_sensors) complex array
        R. Hermitian and positive semidefinite, with a rank of at least `count`: fewer snapshots
        than sensors will do. ``"auto"`` and ``"enumerate"`` pass over singular subsets.
    steering : (n_sensors,) complex array
        a, the response to the wanted source.
    count : int
        L, the number of sensors to keep.
    method : str
        ``"auto"``
            The optimum, with ``proved`` true, if an exact search fits in `max_work`. Otherwise
            backward elimination and swaps, with a bound in ``gap``. It draws no random numbers.
        ``"paper"``
            The paper's Algorithm 2, 1000 iterations from a random start, inside a search on
            its penalty. If 20 steps miss `count`, it warns and keeps the largest weights.
        ``"warm-admm"``
            The same, started from the whole array's Capon weights. This start is ours.
        ``"sdr"``, ``"sdr-v"``, ``"sca"``
            The paper's convex baselines (29), (30) and (31) in the same search. The first two
            are one problem in two forms, and take at most 32 sensors.
        ``"enumerate"``
            Solves every subset afresh: at most 10 million of them, and fewer if `count` is
            above 8.
    require, forbid : lists of int, optional
        Sensors that must, or must not, be chosen. They count from 0, and the required ones are
        part of `count`. Forbid dead channels.
    max_work : float
        Multiply-adds that the exact search may spend. The default takes a second or two, and
        covers 64 choose 6 and every choice from 27 sensors. With 0, only swaps are tried.
    noise_power : float, optional
        The unit of the relaxations' penalty and of the ADMM's ρ, which is 1000 of it. The default
        is the covariance's median eigenvalue.
    rng : int or numpy.random.Generator, optional
        Draws the start of ``"paper"``.
    solver : {"auto", "cvxpy"}
        For the convex baselines. ``"auto"`` solves each pass by iterated diagonal loading, proves
        its cost within 0.01% of the optimum, and leaves to CVXPY any pass that it cannot prove.
        That is rare, except for the semidefinite ones with `require`.
        ``"cvxpy"`` is the reference: a general solver for every pass, as in the paper.
    passes : int
        How often the convex baselines solve at each penalty, reweighting in between.

    Returns
    -------
    SelectionResult

    Raises
    ------
    ValueError
        If an allowed channel is dead, the rank is below `count`, `require` and `forbid` cannot
        be met, or the problem is past the method's limit.

    Examples
    --------
    >>> steering = bb.Array.line(12, spacing=0.5).steering([0, -10, 10], wavelength=1.0)
    >>> scene = bb.Scene(steering[:, 0], steering[:, 1:], snr_db=0.0, inr_db=20.0)
    >>> result = bb.select_sensors(scene.covariance, steering[:, 0], 4)
    >>> len(result.indices), result.proved, round(scene.sinr_db(result.weights), 2)
    (4, True, 6.02)
    """
    matrix = checks.hermitian(covariance)
    a = checks.steering_array("steering", steering, len(matrix))
    count = checks.integer("count", count, 1, len(a))
    checks.choice("method", method, _METHODS)
    passes = checks.integer("passes", passes)
    if checks.choice("solver", solver, ("auto", "cvxpy")) == "cvxpy" and method not in _CONVEX:
        raise ValueError(
            f"solver 'cvxpy' received method {method!r}; expected 'sdr', 'sdr-v' or 'sca'. "
            "Choose one of those, or leave solver out."
        )
    work_limit = min(int(checks.positive("max_work", max_work, or_zero=True)), 2**62)
    if noise_power is not None:
        noise_power = checks.positive("noise_power", noise_power)
    allowed, required = _constraints(len(a), count, require, forbid)
    problem = prepare(matrix, a, allowed, count, covariance)
    n_required = np.count_nonzero(required)

    gains: list[float] = []
    converged, history, bound, work = True, None, None, 0
    if count in (len(allowed), n_required):  # nothing to choose
        subset = np.flatnonzero(required) if count == n_required else np.arange(count)
    elif method == "auto" and n_required:
        subset, gains, bound, work = exact.best_superset(problem, count, required, work_limit)
    elif method == "auto":
        subset, gains, bound, work = exact.best_subset(problem, count, work_limit)
    elif method == "enumerate":
        subset = baselines.enumerate_subsets(problem, count, required)
    else:
        from .paper import search_penalty

        block = matrix[np.ix_(allowed, allowed)]
        data = _in_papers_units(block, a[allowed], noise_power, covariance)
        if method in _CONVEX:
            solve, solves = _convex(*data, method, solver, passes)
            subset, converged, history = search_penalty(solve, count, required)
            history["cvxpy_solves"] = np.array(solves)
        else:
            solve = _admm(*data, method == "warm-admm", rng)
            subset, converged, history = search_penalty(solve, count, required)
        bound = np.inf

    subset.sort()
    indices, weights = allowed[subset], np.zeros(len(a), complex)
    weights[indices], gain = reduced_capon(problem, subset)
    iterations = len(history["count"]) if history else len(gains) + 1
    if not converged:
        warn_unconverged(
            f"select_sensors(method={method!r})",
            iterations,
            f"No penalty left exactly {count} sensors, so the {count} largest weights of the "
            "closest run were kept. Method 'auto' needs no penalty.",
        )
    return SelectionResult(
        indices=indices,
        weights=weights,
        gain=gain,
        work=work,
        converged=converged,
        iterations=iterations,
        history=history or {"gain": np.array([*gains, gain])},
        gap=0.0 if bound is None else None if bound == np.inf else max(1 - gain / bound, 0.0),
    )

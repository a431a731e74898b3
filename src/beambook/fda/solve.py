"""The public calls: design a waveform with its filter, and rate any such pair."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.metrics import power_db
from ..model.result import Result, warn_unconverged
from . import baselines
from .fast.bound import check_size, semidefinite_bound
from .fast.reduced import MAX_ITER, equal_beams, filter_free
from .paper import MISPRINTS, amo_ni
from .problem import (
    Design,
    Problem,
    Stop,
    checked_pair,
    checked_problem,
    phases_of,
    random_waveform,
)
from .radar import chu_code

_OURS, _PAPER = ("auto", "equal-beams"), ("paper", "paper-log")
_METHODS = (*_OURS, *_PAPER, "mvdr", "nccb", "admm", "asm-admm", "sdr")


@dataclass(frozen=True, kw_only=True, eq=False)
class WaveformResult(Result):
    """What :func:`design_waveform` returns, with the fields of :class:`Result`.

    ``history["sinr_db"]`` holds the SINR at the start and after each iteration (for ``"auto"``
    the best so far; for ``"equal-beams"`` only the last). The paper's methods add
    ``"inner_steps"`` for each pass and ``"gradient_norm"`` for each of those steps.

    `converged` says that the rule of `tol` or `goal_db` was met. For ``"auto"`` the first means a
    local maximum. The alternating methods can meet it several decibels short of one, where the
    interference is strong: compare `sinr_db` with `bound_db`.

    Attributes
    ----------
    waveform : (n_transmit, n_snapshots) complex array
        X. Every entry has modulus one.
    filter : (n_receive, n_snapshots) complex array
        W, with a Frobenius norm of one.
    sinr_db : float
        The SINR of this pair.
    bound_db : float
        No waveform of modulus one does better, with any filter. `gap` is the bound over the
        SINR, less one.
    """

    waveform: np.ndarray = field(repr=False)
    filter: np.ndarray = field(repr=False)
    sinr_db: float
    bound_db: float


def design_waveform(
    transmit: ArrayLike,
    receive: ArrayLike,
    powers: ArrayLike,
    n_snapshots: int,
    *,
    n_targets: int = 1,
    noise_power: float = 1.0,
    method: str = "auto",
    rng: checks.Seed = None,
    start: ArrayLike | None = None,
    starts: int | None = None,
    code: ArrayLike | None = None,
    bound: bool = False,
    goal_db: float | None = None,
    tol: float = 1e-4,
    max_iter: int | None = None,
    as_printed: str | None = None,
) -> WaveformResult:
    """The constant-modulus waveform and the receive filter of a MIMO radar with the best SINR.

    This is problem (19) of :cite:t:`geng2024`. The waveform X is N x K: one row per transmitter,
    one column per snapshot, every entry of modulus one. The filter W is M x K, one row per
    receiver. Source i, with steering vectors u and v, returns the M x K echo ``v uᵀ X``. Stacked
    column by column that is ``e = kron(Xᵀu, v)``, and with ``w = vec(W)`` the filter's output is
    ``wᴴe = uᵀ X Wᴴ v``. The targets' amplitudes add and the interferers' powers add::

        y = np.diag(transmit.T @ X @ W.conj().T @ receive)
        signal = abs(np.sqrt(powers[:n_targets]) @ y[:n_targets]) ** 2
        interference = powers[n_targets:] @ abs(y[n_targets:]) ** 2
        sinr_db = 10 * np.log10(signal / (interference + noise_power * np.linalg.norm(W) ** 2))

    The problem is not convex, so every method finds a local maximum at best. The result's
    `bound_db` and `gap` say how much could remain.

    Parameters
    ----------
    transmit : (N, n_sources) complex array
    receive : (M, n_sources) complex array
        One column per source, targets first; for instance from :meth:`FDARadar.steering`.
    powers : float or (n_sources,) array
        Linear. An echo may lie up to 240 dB from the noise, counting the gain N²MK.
    n_snapshots : int
        K.
    n_targets : int
    noise_power : float
        Per receiver and snapshot.
    method : str
        - ``"auto"`` eliminates the filter and runs L-BFGS on the phases. Its first call after
          installation compiles for some seconds.
        - ``"equal-beams"`` gives up SINR so that every target comes out equally strong. The
          other methods may serve one target and neglect the rest.
        - ``"paper"`` is AMO-NI, and ``"paper-log"`` the same on the logarithm of its cost.
        - ``"mvdr"``, ``"nccb"``, ``"admm"``, ``"asm-admm"`` and ``"sdr"`` are our
          reconstructions of the paper's baselines. The first two design only the filter. SDR
          is limited to N K ≤ 64.
    rng : int or Generator, optional
        For the starting phases.
    start : (N, K) complex array, optional
        The first waveform, of modulus one. ``"mvdr"`` and ``"nccb"`` keep it, and by default
        use rows of the DFT matrix.
    starts : int, optional
        How many starts ``"auto"`` and ``"equal-beams"`` try. The default is
        about ``(2 n_sources / K)²``, and a few more for several targets; at most 200.
    code : (K,) complex array, optional
        Turn each snapshot so that the first target's echo has this code's phases, which costs
        no SINR. :func:`chu_code` gives low range sidelobes. It is the default for ``"auto"`` and
        ``"equal-beams"`` without `start`; otherwise the phases stay as the method leaves them.
    bound : bool
        Tighten `bound_db` by a semidefinite programme, for up to 64 transmitters and 12 sources.
        Otherwise it is the ceiling without interferers, for one target ``power N²MK / noise``.
    goal_db : float, optional
        Stop as soon as the SINR reaches this. It has no effect on ``"equal-beams"``.
    tol : float
        Stop when a pass, or ten iterations of L-BFGS, change the SINR by at most this many dB.
    max_iter : int, optional
        The default is the paper's 50 passes, or 10,000 iterations of L-BFGS for each start.
    as_printed : {"noise", "gradient", "curvature", "restart"}, optional
        To study the errata: make the paper's methods follow the printed (23), (28), (31) or
        line 3 of Algorithm 1.

    Returns
    -------
    WaveformResult

    Examples
    --------
    >>> radar = bb.FDARadar(bb.fda_offsets("taylor", 20, 20e3), n_receive=20)
    >>> transmit, receive = radar.steering([0, -50, 55], [30e3, 10e3, 15e3])
    >>> design = bb.design_waveform(transmit, receive, 1.0, 20, rng=0)
    >>> print(f"{design.sinr_db:.1f} dB of at most {design.bound_db:.1f}")
    52.0 dB of at most 52.0
    """
    problem = checked_problem(transmit, receive, powers, n_snapshots, n_targets, noise_power)
    checks.choice("method", method, _METHODS)
    _only_for("start", start, method, tuple(m for m in _METHODS if m != "equal-beams"))
    _only_for("starts", starts, method, _OURS)
    _only_for("as_printed", as_printed, method, _PAPER)
    first = None if start is None else _unit_modulus("start", start, problem.shape)
    phases = None if code is None else _unit_modulus("code", code, problem.shape[1:])
    if code is None and start is None and method in _OURS:
        phases = chu_code(problem.n_snapshots)
    if starts is not None:
        checks.integer("starts", starts)
    if as_printed is not None:
        checks.choice("as_printed", as_printed, MISPRINTS)
    if max_iter is None:
        max_iter = MAX_ITER if method in _OURS else 50
    stop = Stop(
        checks.positive("tol", tol),
        math.inf if goal_db is None else checks.number("goal_db", goal_db),
        checks.integer("max_iter", max_iter),
    )
    if bound:
        check_size(problem)
    if not (limit := problem.ceiling()):
        raise ValueError("the targets' amplitudes cancel and leave no echo; expected some.")

    rng = np.random.default_rng(rng)
    design = _run(method, problem, first, stop, rng, starts, as_printed)
    if not design.converged:
        advice = "Leave out as_printed." if as_printed else "Raise max_iter or tol."
        if method in _OURS and design.iterations < stop.max_iter:
            advice = (
                "Round-off hides a target this far under the interference. Lower the interferers' "
                "powers by one factor, to 80 dB above the noise: the best waveform hardly changes."
            )
        warn_unconverged(f"design_waveform(method={method!r})", design.iterations, advice)
    waveform, filter = design.waveform, design.filter / np.linalg.norm(design.filter)
    if phases is not None:
        turn = phases * phases_of(problem.transmit[:, 0] @ waveform).conj()
        waveform, filter = waveform * turn, filter * turn
    sinr = problem.sinr(waveform, filter)
    if bound:
        limit = min(limit, semidefinite_bound(problem, rng))
    return WaveformResult(
        waveform=waveform,
        filter=filter,
        sinr_db=10 * math.log10(sinr),
        bound_db=10 * math.log10(limit),
        gap=max(limit / sinr - 1, 0.0),
        converged=design.converged,
        iterations=design.iterations,
        history=design.history,
    )


def _run(
    method: str,
    problem: Problem,
    start: np.ndarray | None,
    stop: Stop,
    rng: np.random.Generator,
    starts: int | None,
    as_printed: str | None,
) -> Design:
    if method == "auto":
        return filter_free(problem, start, stop, rng, starts)
    if method == "equal-beams":
        return equal_beams(problem, stop, rng, starts)
    if method in ("mvdr", "nccb"):
        fixed = baselines.dft_waveform(*problem.shape) if start is None else start
        return (baselines.mvdr if method == "mvdr" else baselines.nccb)(problem, fixed)
    start = random_waveform(problem.shape, rng) if start is None else start
    if method in _PAPER:
        return amo_ni(problem, start, stop, rng, logarithm=method != "paper", as_printed=as_printed)
    if method == "sdr":
        return baselines.sdr(problem, start, stop)
    return baselines.admm(problem, start, stop, clip=method == "asm-admm")


def _only_for(name: str, value: object, method: str, methods: tuple[str, ...]) -> None:
    if value is not None and method not in methods:
        raise ValueError(
            f"{name} was given with method={method!r}, which has no use for it. Leave it out, or "
            f"choose one of {', '.join(map(repr, methods))}."
        )


def _unit_modulus(name: str, value: ArrayLike, shape: tuple[int, ...]) -> np.ndarray:
    array = checks.finite_array(name, value, complex)
    if array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}; expected {shape}.")
    size = np.abs(array)
    if np.abs(size - 1).max() > 1e-6:
        raise ValueError(
            f"{name} has moduli from {size.min():.3g} to {size.max():.3g}; expected all to be "
            f"one. Give np.exp(1j * np.angle({name}))."
        )
    return array / size


def waveform_sinr_db(
    waveform: ArrayLike,
    filter: ArrayLike,
    transmit: ArrayLike,
    receive: ArrayLike,
    powers: ArrayLike,
    *,
    n_targets: int = 1,
    noise_power: float = 1.0,
) -> float:
    """The SINR of any waveform and filter in a scene, as :func:`design_waveform` defines it.

    Use it to try a design on a scene other than the one it was made for. The waveform need not
    have modulus one.

    Examples
    --------
    >>> ones = np.ones((10, 10))
    >>> bb.waveform_sinr_db(ones, ones, np.ones(10), np.ones(10), 1.0)
    40.0
    """
    n_snapshots = checks.sensor_array("waveform", waveform, None, 2).shape[1]
    problem = checked_problem(transmit, receive, powers, n_snapshots, n_targets, noise_power)
    x, w = checked_pair(waveform, filter, len(problem.transmit), len(problem.receive))
    return float(power_db(problem.sinr(x, w / np.abs(w).max())))

"""The five baselines of Geng et al. The paper only cites them: these are our reconstructions."""

import numpy as np

from ..model.metrics import power_db
from .paper import WaveformCost, alternate
from .problem import Design, Problem, Stop, phases_of, solve_programme

NORM_LIMIT = 2.0  # NCCB may pass this many times the matched filter's noise
ADMM_STEPS = 30  # per pass
MAX_SDR_ENTRIES = 64  # N K


def dft_waveform(n_transmit: int, n_snapshots: int) -> np.ndarray:
    """Rows of a DFT matrix. They are orthogonal if there are enough snapshots, K ≥ N."""
    turns = np.outer(np.arange(n_transmit), np.arange(n_snapshots)) / max(n_transmit, n_snapshots)
    return np.exp(-2j * np.pi * turns)


def mvdr(problem: Problem, waveform: np.ndarray, loading: float = 1.0) -> Design:
    """The filter step (22) alone."""
    filter = problem.best_filter(waveform, loading)
    level = power_db([problem.sinr(waveform, filter)])
    return Design(waveform, filter, True, 0, {"sinr_db": level})


def nccb(problem: Problem, waveform: np.ndarray) -> Design:
    """MVDR with a limit on the filter's norm, met by the least diagonal loading."""
    from scipy.optimize import brentq

    q = problem.n_targets
    echo = problem.receive[:, :q] @ problem.transmit[:, :q].T @ waveform

    def excess(log_loading: float) -> float:
        filter = problem.best_filter(waveform, np.exp(log_loading))
        cosine = abs(np.vdot(filter / np.linalg.norm(filter), echo / np.linalg.norm(echo)))
        return 1 / NORM_LIMIT - cosine**2

    # A loading of e^100 swamps any interferer that the input checks let through.
    return mvdr(problem, waveform, np.exp(brentq(excess, 0, 100)) if excess(0) > 0 else 1.0)


def _rows(problem: Problem, filter: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The targets' summed hᵀ, and each interferer's, for a waveform flattened row by row."""
    cost, q = WaveformCost(problem, filter), problem.n_targets
    rows = (cost.transmit.T[:, :, None] * cost.heard[:, None, :]).reshape(len(cost.heard), -1)
    return rows[:q].sum(axis=0), rows[q:]


def admm(problem: Problem, start: np.ndarray, stop: Stop, *, clip: bool) -> Design:
    """Minimise the interference less twice the signal, with a copy z of the waveform.

    z lies on the circles or, with `clip` (our stand-in for ASM-ADMM), within them.
    """

    def waveform_step(waveform: np.ndarray, filter: np.ndarray) -> np.ndarray:
        h, interferers = _rows(problem, filter)
        rho = np.abs(h).mean()
        _, values, right = np.linalg.svd(interferers, full_matrices=False)
        shrink = right.conj().T * (values**2 / (values**2 + rho))  # Woodbury's identity
        z, dual = waveform.ravel(), np.zeros(waveform.size, complex)
        for _ in range(ADMM_STEPS):
            g = h.conj() / rho + z - dual
            g = g - shrink @ (right @ g) + dual
            z = g / np.maximum(np.abs(g), 1) if clip else phases_of(g)
            dual = g - z
        return phases_of(z).reshape(problem.shape)

    return alternate(problem, start, waveform_step, stop)


def sdr(problem: Problem, start: np.ndarray, stop: Stop) -> Design:
    """Relax ggᴴ to a semidefinite matrix, and keep the phases of its leading eigenvector."""
    size = start.size
    if size > MAX_SDR_ENTRIES:
        raise ValueError(
            f"the waveform has {size} entries; method='sdr' expects at most {MAX_SDR_ENTRIES}, "
            "since each pass solves a semidefinite programme of that order. Use method='auto'."
        )
    import cvxpy as cp

    def waveform_step(waveform: np.ndarray, filter: np.ndarray) -> np.ndarray:
        h, interferers = _rows(problem, filter / np.linalg.norm(filter))
        # With Y = T Z T and T = Φ^(-1/2), strong interferers no longer make the program stiff.
        _, values, right = np.linalg.svd(interferers * np.sqrt(size), full_matrices=False)
        whiten = np.eye(size) - right.conj().T * (1 - 1 / np.hypot(1, values)) @ right
        wanted = h @ whiten / np.linalg.norm(h @ whiten)
        z, scale = cp.Variable((size, size), hermitian=size > 1, complex=size == 1), cp.Variable()
        diagonal = cp.sum(cp.multiply(whiten @ z, whiten.T), axis=1)
        rules = [z >> 0, cp.real(diagonal) == scale, cp.real(cp.trace(z)) == size]
        program = cp.Problem(cp.Maximize(cp.real(wanted @ z @ wanted.conj())), rules)
        solve_programme(program, [{"solver": "SCS", "max_iters": 2000}], "method='sdr'")
        relaxed = whiten @ np.asarray(z.value) @ whiten
        rounded = phases_of(np.linalg.eigh(relaxed)[1][:, -1]).reshape(problem.shape)
        # Rounding can lose what the relaxation gained. Keeping the old waveform ends the run.
        new, old = (problem.sinr(x, problem.best_filter(x)) for x in (rounded, waveform))
        return rounded if new > old else waveform

    return alternate(problem, start, waveform_step, stop)

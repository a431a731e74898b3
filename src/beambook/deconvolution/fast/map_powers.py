"""Maps that explain the covariance less its diagonal by powers: NNLS and CLEAN-SC."""

import numpy as np
from scipy.linalg import blas, cholesky, solve_triangular
from scipy.optimize import nnls

from .map_cells import ALL, Cells, Limits, Solution, beam_power, chunks, minimise

_LOOP_GAIN = 0.9


def _hollow(matrix: np.ndarray) -> np.ndarray:
    return matrix - np.diag(matrix.diagonal())


class Powers:
    """Minimise ½‖R₀ - Σ xₙBₙ‖² + penalty · Σ xₙ over x ≥ 0.

    R₀ is the covariance less its diagonal, and Bₙ is aₙaₙᴴ less its diagonal, times the `weight`
    that gives it norm 1.
    """

    def __init__(self, covariance: np.ndarray, unit: np.ndarray, floor: float) -> None:
        self.unit, self.data = unit, _hollow(covariance)
        self.moduli = np.empty(unit.shape)
        self.dirty = np.empty(unit.shape[1])
        for run in chunks(unit):
            part = np.ascontiguousarray(unit[:, run])
            self.moduli[:, run] = part.real**2 + part.imag**2
            # One triangle of a Hermitian matrix gives half of aᴴR₀a, for half of the work.
            product = blas.ztrmm(2.0, self.data.T, part.T, side=1).T
            both = np.einsum("ij,ij->j", part.view(float), product.view(float))
            self.dirty[run] = both[::2] + both[1::2]
        crossed = 1 - np.einsum("ij,ij->j", self.moduli, self.moduli)
        # A cell that only one sensor hears leaves no trace off the diagonal.
        self.weight = (crossed > 1e-9) / np.sqrt(np.maximum(crossed, 1e-9))
        self.dirty *= self.weight
        self.penalty = floor * self.dirty.max()
        self.cells, self.x = np.zeros(0, int), np.zeros(0)

    def response(self, signals: np.ndarray, cells: Cells = ALL) -> np.ndarray:
        """Each Bₙ's inner product with YYᴴ, where Y is `signals`."""
        own = np.sum(np.abs(signals) ** 2, axis=1) @ self.moduli[:, cells]
        return self.weight[cells] * (beam_power(self.unit[:, cells], signals) - own)

    def fit(self, cells: np.ndarray, penalty: float) -> np.ndarray:
        """The best x on `cells`, by Lawson and Hanson's method."""
        a, moduli, weight = self.unit[:, cells], self.moduli[:, cells], self.weight[cells]
        gram = (np.abs(a.conj().T @ a) ** 2 - moduli.T @ moduli) * np.outer(weight, weight)
        ridge = 1e-13 * len(cells) * weight.max() ** 2  # above round-off, so that cells may repeat
        root = cholesky(gram + ridge * np.eye(len(cells)), check_finite=False)
        target = solve_triangular(root, self.dirty[cells] - penalty, trans="T", check_finite=False)
        return nnls(root, target, maxiter=30 * len(cells))[0]

    def solve_on(self, cells: np.ndarray, gap: float) -> np.ndarray:
        x = self.fit(cells, self.penalty)
        self.cells, self.x = cells[x > 0], x[x > 0]
        return self.cells

    def _signals(self) -> np.ndarray:
        return self.unit[:, self.cells] * np.sqrt(self.x * self.weight[self.cells])

    def pull(self, cells: Cells = ALL) -> np.ndarray:
        signals = self._signals()
        if signals.shape[1] > len(signals):  # the same YYᴴ from fewer columns
            signals = np.asarray(np.linalg.qr(signals.conj().T, mode="r")).conj().T
        return self.dirty[cells] - self.response(signals, cells)

    def terms(self) -> tuple[float, float, float]:
        signals = self._signals()
        residual = self.data - _hollow(signals @ signals.conj().T)
        return np.vdot(residual, residual).real, np.vdot(residual, self.data).real, self.x.sum()


def nonnegative(covariance: np.ndarray, unit: np.ndarray, limits: Limits) -> Solution:
    """Choose the cells with the penalty, and then fit their powers without it."""
    problem = Powers(covariance, unit, limits.floor)
    if problem.dirty.max() <= 1e-14:
        return Solution.empty("objective", "gap")
    converged, history = minimise(problem, problem.dirty.copy(), limits)
    cells = problem.cells
    return Solution(cells, problem.fit(cells, 0.0) * problem.weight[cells], converged, history)


def clean_sc(covariance: np.ndarray, unit: np.ndarray, limits: Limits) -> Solution:
    """Take the map's peak, remove all that is coherent with it, and repeat (Sijtsma, 2007)."""
    problem = Powers(covariance, unit, limits.floor)
    left, dirty = problem.data, problem.dirty
    if dirty.max() <= 1e-14:
        return Solution.empty("peak")
    power, converged = np.zeros(len(dirty)), False
    peaks: list[float] = []
    while not converged and len(peaks) < limits.max_iter:
        cell = dirty.argmax()
        weights = unit[:, cell] * problem.weight[cell]
        peak = dirty[cell] * problem.weight[cell]
        # The source's own vector h solves R₀w = peak · (hhᴴ less its diagonal) w.
        heard, h = left @ weights / peak, unit[:, cell]
        for _ in range(20):
            own = np.abs(h) ** 2 * weights
            h = (heard + own) / np.sqrt(1 + np.vdot(weights, own).real)
        source = np.sqrt(_LOOP_GAIN * peak) * h[:, None]
        after = left - _hollow(source @ source.conj().T)
        if peaks and np.linalg.norm(after) >= np.linalg.norm(left):  # Sijtsma's rule
            converged = True
            break
        power[cell] += _LOOP_GAIN * peak
        peaks.append(dirty[cell])
        left, dirty = after, dirty - problem.response(source)
        converged = bool(dirty.max() <= (1 - _LOOP_GAIN) * problem.penalty)
    cells = np.flatnonzero(power / np.maximum(problem.weight, 1.0) >= _LOOP_GAIN * problem.penalty)
    return Solution(cells, power[cells], converged, {"peak": np.array(peaks) / peaks[0]})

"""The map that explains the signals by complex amplitudes, and so allows coherent sources."""

import numpy as np

from .map_cells import ALL, Cells, Limits, Solution, beam_power, minimise

_STEPS = 20_000  # of FISTA, in one round
_SAME, _APART = 0.95, 0.4  # coherences above which two cells are one source, and below which two
_SIDELOBE = 0.7  # below this, only a coarse grid has neighbours; on a fine one it is a sidelobe


def signal_part(covariance: np.ndarray, floor: float) -> np.ndarray:
    """The few columns Y for which YYᴴ is the covariance less its noise."""
    values, vectors = np.linalg.eigh(covariance)
    values = np.maximum(values, 0.0)
    noise = values[(len(values) - 1) // 2]
    # The roots of the noise's eigenvalues spread about as far above their median as below it.
    edge = (2 * np.sqrt(noise) - np.sqrt(values[0])) ** 2
    keep = (values > edge) & (values - noise > 0.1 * floor * (values[-1] - noise))
    keep[-1] = True
    return vectors[:, keep] * np.sqrt(values[keep] - noise)


class Amplitudes:
    """Minimise ½‖Y - AX‖² + penalty · Σ‖Xₙ‖, where the row Xₙ is cell n's signal."""

    def __init__(self, signals: np.ndarray, unit: np.ndarray, floor: float) -> None:
        self.unit, self.data, self.residual = unit, signals, signals
        self.dirty = self.pull()
        self.penalty = np.sqrt(floor) * self.dirty.max()
        self.cells, self.x = np.zeros(0, int), np.zeros((0, signals.shape[1]), complex)

    def solve_on(self, cells: np.ndarray, gap: float) -> np.ndarray:
        from .map_kernels import fista

        a = self.unit[:, cells]
        gram, dirty = a.conj().T @ a, a.conj().T @ self.data
        step = 1 / np.linalg.eigvalsh(gram if len(cells) <= len(a) else a @ a.conj().T)[-1]
        x = np.zeros_like(dirty)
        x[: len(self.x)] = self.x
        energy = np.vdot(self.data, self.data).real
        x = fista(gram, dirty, x, self.penalty, step, energy, gap, _STEPS)
        used = x.any(axis=1)
        self.cells, self.x, self.residual = cells[used], x[used], self.data - a @ x
        return self.cells

    def pull(self, cells: Cells = ALL) -> np.ndarray:
        return np.sqrt(beam_power(self.unit[:, cells], self.residual))

    def terms(self) -> tuple[float, float, float]:
        left, sizes = self.residual, np.linalg.norm(self.x, axis=1)
        return np.vdot(left, left).real, np.vdot(left, self.data).real, sizes.sum()


def _sources(unit: np.ndarray, cells: np.ndarray, sizes: np.ndarray) -> list[np.ndarray]:
    """Indices into `cells`, one group for each source: a strong cell and its neighbours.

    The grid is known only by its steering vectors. On a main lobe, minus the logarithm of their
    coherence is a squared distance, and two cells are neighbours if no third lies between them.
    """

    def distance(one: np.ndarray, others: np.ndarray) -> np.ndarray:
        return -np.log(np.abs(one.conj().T @ others) + 1e-300)

    a, groups = unit[:, cells], []
    free = np.ones(len(cells), bool)
    while free.any():
        leader = np.argmax(sizes * free)
        apart = distance(a[:, leader], a)
        joins = free & (apart <= -np.log(_SAME))
        unsure = np.flatnonzero(free & ~joins & (apart < -np.log(_APART)))
        if len(unsure):
            first_leg = distance(a[:, leader], unit)
            near = np.flatnonzero(first_leg < apart[unsure].max())
            detour = first_leg[near] + distance(a[:, unsure], unit[:, near])
            reach = max(-np.log(_SIDELOBE), 4 * np.partition(first_leg, 1)[1])
            joins[unsure] = (detour.min(axis=1) > 0.75 * apart[unsure]) & (apart[unsure] < reach)
        groups.append(np.flatnonzero(joins))
        free &= ~joins
    return groups


def _levels(problem: Amplitudes) -> np.ndarray:
    """Each cell's share of its source's power.

    A source between cells is split among them in amplitude, so that their powers add up to too
    little, and the penalty shrinks it too. The cells' joint wave is the source's own steering
    vector, interpolated; least squares on those vectors gives the levels.
    """
    a, x = problem.unit[:, problem.cells], problem.x
    sizes = np.linalg.norm(x, axis=1)
    groups = _sources(problem.unit, problem.cells, sizes)
    waves = [np.linalg.svd(a[:, g] @ x[g], full_matrices=False)[0][:, 0] for g in groups]
    totals = np.array([sizes[g].sum() for g in groups])
    power = np.zeros(len(x))
    levels = _powers(np.transpose(waves), problem.data, totals + problem.penalty)
    for group, level, total in zip(groups, levels, totals, strict=True):
        power[group] = level * sizes[group] / total
    return power


def _powers(waves: np.ndarray, signals: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The powers of sources with the unit steering vectors `waves` and amplitudes near `sizes`.

    What they leave unexplained counts as noise. Plain least squares would amplify it into
    strong sources that cancel, wherever the vectors crowd. As many sources as sensors explain
    anything, so only the strongest are asked: at most half that many.
    """
    scaled = waves * sizes
    strong = scaled[:, np.argsort(-sizes)[: len(waves) // 2]]
    left = signals - strong @ np.linalg.lstsq(strong, signals, rcond=1e-3)[0]
    noise = np.vdot(left, left).real / (len(waves) - strong.shape[1]) + 1e-12 * sizes.max() ** 2
    gram = scaled.conj().T @ scaled + noise * np.eye(len(sizes))
    gains = np.linalg.solve(gram, scaled.conj().T @ signals)
    return sizes**2 * np.sum(np.abs(gains) ** 2, axis=1)


def complex_fista(covariance: np.ndarray, unit: np.ndarray, limits: Limits) -> Solution:
    """Choose the cells with the penalty, join them into sources, and fit their levels."""
    problem = Amplitudes(signal_part(covariance, limits.floor), unit, limits.floor)
    if problem.dirty.max() <= 1e-7:
        return Solution.empty("objective", "gap")
    converged, history = minimise(problem, problem.dirty.copy(), limits)
    return Solution(problem.cells, _levels(problem), converged, history)

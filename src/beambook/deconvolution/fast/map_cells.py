"""What the sparse maps share: the cells' steering vectors, and a growing working set of them."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

_CHUNK_VALUES = 2**15
_POOL = 256  # cells from which a round picks
_PICKS = 12  # the least that a round may pick
_SHORTLIST, _RETRIES = 512, 8  # the fewest cells that a round looks at again, and how often
Cells = np.ndarray | slice
ALL = slice(None)


@dataclass(frozen=True)
class Limits:
    """The options of `source_map` that end a search. `floor` is a ratio of powers."""

    floor: float
    tol: float
    max_iter: int
    max_cells: int


@dataclass(frozen=True)
class Solution:
    """The cells in use, their powers for unit steering vectors, and how the solver ended."""

    cells: np.ndarray
    power: np.ndarray
    converged: bool
    history: dict[str, np.ndarray]

    @classmethod
    def empty(cls, *names: str) -> "Solution":
        """No cell correlates with the data, so the empty map is the optimum."""
        return cls(np.zeros(0, int), np.zeros(0), True, {name: np.zeros(0) for name in names})


def squares(values: np.ndarray) -> np.ndarray:
    """The sum of squared moduli down each column of a complex matrix."""
    parts = np.ascontiguousarray(values).view(float)
    total = np.einsum("ij,ij->j", parts, parts)
    return total[::2] + total[1::2]


def chunks(unit: np.ndarray) -> list[slice]:
    """Runs of cells whose steering vectors fit in the cache."""
    step = max(64, _CHUNK_VALUES // len(unit))
    return [slice(start, start + step) for start in range(0, unit.shape[1], step)]


def beam_power(unit: np.ndarray, signals: np.ndarray) -> np.ndarray:
    """‖aᴴY‖² for each column a of `unit`, where Y is `signals`."""
    rows = signals.conj().T
    return np.concatenate([squares(rows @ unit[:, run]) for run in chunks(unit)])


class Problem(Protocol):
    """Minimise ½‖data - model‖² + penalty · (the sum of the cells' sizes)."""

    unit: np.ndarray
    penalty: float

    def solve_on(self, cells: np.ndarray, gap: float) -> np.ndarray:
        """Solve on `cells`, which start with those in use, and return those then in use."""

    def pull(self, cells: Cells = ALL) -> np.ndarray:
        """Each cell's correlation with the residual. At the optimum none exceeds the penalty."""

    def terms(self) -> tuple[float, float, float]:
        """‖residual‖², its inner product with the data, and the sum of the cells' sizes."""


def _entering(unit: np.ndarray, pull: np.ndarray, wanting: np.ndarray, most: int) -> np.ndarray:
    """The strongest of the `wanting` cells on each lobe: neighbours would only repeat it."""
    ranked = wanting[np.argsort(-pull[wanting], kind="stable")]
    if len(ranked) > _POOL:  # all of the first few, and ever fewer of the rest
        extra = (len(ranked) - _POOL) * np.linspace(0, 1, _POOL) ** 3
        ranked = ranked[np.arange(_POOL) + extra.astype(int)]
    pool = unit[:, ranked]
    free = np.ones(len(ranked), bool)
    picks: list[int] = []
    while free.any() and len(picks) < most:
        picks.append(best := int(free.argmax()))
        free &= np.abs(pool[:, best].conj() @ pool) < 0.8
    return ranked[picks]


def minimise(
    problem: Problem, pull: np.ndarray, limits: Limits
) -> tuple[bool, dict[str, np.ndarray]]:
    """Add the cells that want in, solve on those alone, and repeat until the gap closes.

    `pull` is that of the empty map. The residual, shrunk until no cell's pull exceeds the
    penalty, is feasible for the dual problem, and so bounds the optimum over *all* the cells.
    """
    tol, most = limits.tol, limits.max_cells
    cells, gap, stalled = np.zeros(0, int), 1.0, False
    objectives: list[float] = []
    gaps: list[float] = []
    while gap > tol and len(gaps) < limits.max_iter and len(cells) <= most and not stalled:
        # On a large grid, a look at every cell costs more than several at the likeliest.
        retries = _RETRIES if gaps and len(pull) > 4 * _SHORTLIST else 0
        count = min(max(_SHORTLIST, len(pull) // 50), len(pull) - 1)
        shortlist = np.sort(np.argpartition(-pull, count)[:count])
        for attempt in range(1 + retries):
            if attempt:
                pull[:] = 0.0
                pull[shortlist] = problem.pull(shortlist)
            pull[cells] = 0.0
            wanting = np.flatnonzero(pull > problem.penalty)
            if attempt and (not len(wanting) or len(cells) > most):
                break
            entering = _entering(problem.unit, pull, wanting, max(_PICKS, len(cells)))
            aim = max(0.1 ** (1 + attempt) * gap, 0.5 * tol)
            cells = problem.solve_on(np.concatenate([cells, entering]), aim)
        pull = problem.pull()
        misfit, overlap, size = problem.terms()
        shrink = problem.penalty / max(problem.penalty, pull.max())
        objective = misfit / 2 + problem.penalty * size
        gap = max(0.0, 1 - (shrink * overlap - shrink**2 * misfit / 2) / objective)
        stalled = bool(gaps) and objective >= min(objectives) and gap >= min(gaps)  # by round-off
        objectives.append(objective)
        gaps.append(gap)
    return gap <= tol, {"objective": np.array(objectives), "gap": np.array(gaps)}

"""AMO-NI, Algorithm 1 of Geng et al.: the MVDR filter alternates with a waveform step."""

from collections.abc import Callable

import numpy as np

from ..model.metrics import power_db
from . import manifold
from .problem import Design, Problem, Stop, random_waveform

#: The places where `amo_ni` can follow the printed text instead of our correction.
MISPRINTS = ("noise", "gradient", "curvature", "restart")


def alternate(
    problem: Problem,
    waveform: np.ndarray,
    waveform_step: Callable[[np.ndarray, np.ndarray], np.ndarray],
    stop: Stop,
) -> Design:
    """The outer loop. It returns the best pass, which for AMO-NI is the last."""
    filter = problem.best_filter(waveform)
    levels, best = [power_db(problem.sinr(waveform, filter))], (waveform, filter)
    converged = levels[0] >= stop.goal_db
    while not converged and len(levels) <= stop.max_iter:
        waveform = waveform_step(waveform, filter)
        filter = problem.best_filter(waveform)
        levels.append(power_db(problem.sinr(waveform, filter)))
        if levels[-1] == max(levels):
            best = waveform, filter
        converged = abs(levels[-1] - levels[-2]) <= stop.tol or levels[-1] >= stop.goal_db
    return Design(*best, bool(converged), len(levels) - 1, {"sinr_db": np.array(levels)})


class WaveformCost:
    """The cost (25) for one filter, without its NK x NK matrices Φ and Υ."""

    def __init__(self, problem: Problem, filter: np.ndarray, as_printed: str | None = None) -> None:
        self.transmit, self.n_targets = problem.transmit, problem.n_targets
        self.heard = problem.receive.T @ filter.conj()  # row i is Wᴴv_i
        self.noise = np.vdot(filter, filter).real / np.prod(problem.shape)
        self.filter, self.as_printed = filter, as_printed

    def products(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Φg and Υg, as N x K matrices."""
        u, heard, q = self.transmit, self.heard, self.n_targets
        outputs = ((u.T @ x) * heard).sum(axis=1).conj()
        interference = ((u[:, q:] * outputs[q:]) @ heard[q:]).conj()
        signal = ((u[:, :q] * outputs[:q].sum()) @ heard[:q]).conj()
        if self.as_printed == "noise":
            return interference + x @ self.filter.conj().T @ self.filter, signal
        return interference + self.noise * x, signal

    def __call__(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        """f = 1/SINR and its Euclidean gradient, eq. (28)."""
        phi_g, upsilon_g = self.products(x)
        signal = manifold.inner(x, upsilon_g)
        value = manifold.inner(x, phi_g) / signal
        if self.as_printed == "gradient":
            phi_g, upsilon_g = self.products(x.conj())
        return value, (phi_g - value * upsilon_g) * (2 / signal)

    def logarithm(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        """ln f and its gradient, whose size does not shrink as the SINR grows."""
        value, gradient = self(x)
        return np.log(value), gradient / value


def amo_ni(
    problem: Problem,
    start: np.ndarray,
    stop: Stop,
    rng: np.random.Generator,
    *,
    logarithm: bool,
    as_printed: str | None,
) -> Design:
    """Algorithm 1, on the paper's cost or on its logarithm."""
    passes = []
    search = manifold.printed_search if as_printed == "curvature" else manifold.wolfe_search

    def waveform_step(waveform: np.ndarray, filter: np.ndarray) -> np.ndarray:
        cost = WaveformCost(problem, filter, as_printed)
        if as_printed == "restart":
            waveform = random_waveform(problem.shape, rng)
        waveform, norms = manifold.conjugate_gradient(
            cost.logarithm if logarithm else cost, waveform, search
        )
        passes.append(norms)
        return waveform

    design = alternate(problem, start, waveform_step, stop)
    design.history["inner_steps"] = np.array([len(norms) for norms in passes], dtype=int)
    design.history["gradient_norm"] = np.array([norm for norms in passes for norm in norms])
    if as_printed and passes and not passes[-1]:  # the SINR stands still because no step was found
        return design._replace(converged=False)
    return design

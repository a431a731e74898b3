"""What every method shares: the result, the L1 bound, and the loop over slices."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..model import Result, checks
from ..model.result import warn_unconverged
from .blur import Blur, energy

#: A method yields its image after each iteration, with numbers for the history, "change" among
#: them. It ends only when it has nothing left to do.
Iterates = Iterator[tuple[np.ndarray, dict[str, float]]]
Progress = Callable[[int, int], object]


@dataclass(frozen=True, kw_only=True, eq=False)
class DeconvolutionResult(Result):
    """What :func:`cfista` and :func:`deconvolve` return.

    ``history["change"]`` is the length of each step over that of the new image. For a stack,
    `converged` holds only if it does for every slice, `iterations` and `gap` are the largest,
    and the slices' histories follow one another, labelled by ``history["slice"]``.

    Attributes
    ----------
    image : array, shaped like the input
        Complex amplitudes from :func:`cfista`; powers, never negative, from :func:`deconvolve`.
    """

    image: np.ndarray


def momenta() -> Iterator[float]:
    """Nesterov's weights (t_k - 1) / t_(k+1) of eqs. (32) and (33), from t_1 = 1."""
    t = 1.0
    while True:
        previous, t = t, (1 + (1 + 4 * t**2) ** 0.5) / 2
        yield (previous - 1) / t


def l1_gap(x: np.ndarray, beams: np.ndarray, blur: Blur, penalty: float) -> float:
    """The duality gap over the objective. The residual, scaled down, is dual feasible."""
    residual = beams - blur.apply(x)
    primal = energy(residual) / 2 + penalty * np.abs(x).sum()
    dual_point = residual * (penalty / max(np.abs(blur.adjoint(residual)).max(), penalty))
    dual = np.vdot(dual_point, beams).real - energy(dual_point) / 2
    return max(float(1 - dual / primal), 0.0)


def solve_slices(
    solver: str,
    iterate: Callable[[np.ndarray, int, float], Iterates],
    data: np.ndarray,
    gain: float,
    *,
    limit: int,
    tol: float | None,
    progress: Progress | None,
    advice: str,
    swings: bool,
) -> DeconvolutionResult:
    """Run ``iterate(slice / peak, index, peak)`` on each slice, and undo the scaling.

    A method that `swings` on its momentum pauses at each turn, so one short step does not stop it.
    """
    if tol is not None:
        tol = checks.positive("tol", tol, or_zero=True)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress is {progress!r}; expected a function of (done, total).")
    stack = data.reshape(-1, *data.shape[-2:])
    images = np.zeros(stack.shape, data.dtype)
    history: dict[str, list[float]] = defaultdict(list, change=[])
    counts, unfinished = [0] * len(stack), 0
    for index, one in enumerate(stack):
        if peak := float(np.abs(one).max()):
            image, short = images[index], 0
            scaled = (np.ascontiguousarray(one).view(float) / peak).view(data.dtype)
            for image, numbers in islice(iterate(scaled, index, peak), limit):  # noqa: B007
                counts[index] += 1
                for name, value in numbers.items():
                    history[name].append(value)
                if not np.isfinite(numbers["change"]):
                    raise ValueError(
                        f"{solver} diverged after {counts[index]} iterations: its step does not "
                        "suit this PSF. Use another method, or the default step."
                    )
                met = tol is not None and numbers["change"] <= tol and not numbers.get("inexact")
                short = short + 1 if met else 0
                if short == (5 if swings else 1):
                    break
            else:
                unfinished += counts[index] == limit
            images[index] = image * (peak / gain)
        if progress:
            progress(index + 1, len(stack))
    if unfinished and tol is not None:
        where = f", in {unfinished} of {len(stack)} slices," if data.ndim == 3 else ""
        warn_unconverged(solver + where, limit, advice)
    arrays = {name: np.array(values) for name, values in history.items()}
    if data.ndim == 3:
        arrays["slice"] = np.repeat(np.arange(len(stack)), counts)
    return DeconvolutionResult(
        image=images.reshape(data.shape),
        converged=not unfinished,
        iterations=max(counts),
        history=arrays,
        gap=None,
    )

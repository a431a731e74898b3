"""The compiled loop of the complex map."""

import numpy as np

from ...model.compiled import compiler


@compiler("contract", "reassoc")
def fista(
    gram: np.ndarray,
    dirty: np.ndarray,
    x: np.ndarray,
    penalty: float,
    step: float,
    energy: float,
    gap: float,
    max_iter: int,
) -> np.ndarray:
    """Complex FISTA with restarts on ½‖Y - AX‖² + penalty · Σ‖Xₙ‖, until the relative `gap`.

    `gram` is AᴴA, `dirty` is AᴴY, `energy` is ‖Y‖², and `x` is the start, which is overwritten.
    """
    n_cells, rank = x.shape
    ahead, momentum = x.copy(), 1.0
    moved, blurred = np.empty_like(x), np.empty_like(x)
    for iteration in range(max_iter):
        np.dot(gram, ahead, blurred)
        uphill = 0.0
        for n in range(n_cells):
            size = 0.0
            for k in range(rank):
                moved[n, k] = value = ahead[n, k] + step * (dirty[n, k] - blurred[n, k])
                size += value.real**2 + value.imag**2
            keep = max(0.0, 1 - step * penalty / np.sqrt(size + 1e-300))
            for k in range(rank):
                new = keep * moved[n, k]
                moved[n, k] = change = new - x[n, k]
                uphill += ((ahead[n, k] - new).conjugate() * change).real
                x[n, k] = new
        before = 1.0 if uphill > 0 else momentum
        momentum = (1 + np.sqrt(1 + 4 * before**2)) / 2
        for n in range(n_cells):
            for k in range(rank):
                ahead[n, k] = x[n, k] + (before - 1) / momentum * moved[n, k]
        if iteration % 16 == 15:
            np.dot(gram, x, blurred)
            overlap, model, sizes, strongest = energy, 0.0, 0.0, penalty**2
            for n in range(n_cells):
                size, pull = 0.0, 0.0
                for k in range(rank):
                    left = dirty[n, k] - blurred[n, k]
                    overlap -= (x[n, k].conjugate() * dirty[n, k]).real
                    model += (x[n, k].conjugate() * left).real
                    size += x[n, k].real ** 2 + x[n, k].imag ** 2
                    pull += left.real**2 + left.imag**2
                sizes, strongest = sizes + np.sqrt(size), max(strongest, pull)
            misfit, shrink = overlap - model, penalty / np.sqrt(strongest)
            objective = misfit / 2 + penalty * sizes
            if shrink * overlap - shrink**2 * misfit / 2 >= (1 - gap) * objective:
                break
    return x

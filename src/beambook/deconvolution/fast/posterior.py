"""The posterior mean of the image under the true likelihood, eq. (8), on the active cells."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ..blur import Blur, energy
from ..paper import SHAPE

CG_TOL = 1e-6
CG_STEPS = 300


def beam_noise(misfit: float, gradient: np.ndarray, blur: Blur, b: float, floor: float) -> float:
    """The likelihood's noise variance: the larger of two estimates from the residual e.

    `misfit` is ``||e||^2`` and `gradient` is ``Phi^H e``.
    """
    white = (misfit + 2 * b) / (SHAPE + gradient.size)
    in_band = energy(gradient) / (gradient.size * blur.diagonal)
    return max(white, min(2 * in_band, 0.03 * floor**2 * blur.diagonal))


def factorised(gram: np.ndarray, w: np.ndarray, target: np.ndarray, noise: float) -> np.ndarray:
    """Solve ``(W H W + noise I) z = W c`` by Cholesky, and return ``W z``."""
    matrix = w[:, None] * gram * w
    # The second term keeps the matrix definite when the noise is below its round-off.
    matrix.flat[:: len(w) + 1] += max(noise, 1e-15 * matrix.trace().real)
    factor = cho_factor(matrix, lower=True, overwrite_a=True, check_finite=False)
    parts = cho_solve(factor, np.c_[w * target.real, w * target.imag], check_finite=False)
    return w * (parts[:, 0] + 1j * parts[:, 1])


class Posterior:
    """Posterior means for one image of beams. It keeps the last block of Phi^H Phi."""

    def __init__(self, beams: np.ndarray, blur: Blur, b: float, floor: float) -> None:
        self._blur, self._b, self._floor = blur, b, floor
        self._beams = blur.project(beams)
        self._target = blur.backward(self._beams)
        self._outside = max(energy(beams) - energy(self._beams), 0.0)  # no image explains this
        self._cells, self._gram = np.zeros(0, int), np.zeros((0, 0))

    def mean(self, prior: np.ndarray, last: np.ndarray) -> tuple[np.ndarray, bool]:
        """The mean for cell variances `prior`, and whether the solve stopped short.

        The `last` image's residual gives the noise.
        """
        blur = self._blur
        residual = blur.forward(last) - self._beams
        misfit = self._outside + energy(residual)
        noise = beam_noise(misfit, blur.backward(residual), blur, self._b, self._floor)
        cells = np.flatnonzero(prior)
        if len(cells) > blur.gram_limit:
            return self._iterated(np.sqrt(prior), noise, last)
        image = np.zeros(prior.shape, complex)
        if len(cells):
            w, target = np.sqrt(prior.flat[cells]), self._target.flat[cells]
            image.flat[cells] = factorised(self._block(cells), w, target, noise)
        return image, False

    def _block(self, cells: np.ndarray) -> np.ndarray:
        """Phi^H Phi on `cells`. Few cells are new, and only their rows are computed."""
        new = ~np.isin(cells, self._cells, assume_unique=True)
        if new.all():
            gram = self._blur.gram(cells, cells)
        else:
            places = np.searchsorted(self._cells, cells)
            gram = self._gram.take(places, 0, mode="clip").take(places, 1, mode="clip")
            if new.any():
                gram[new] = self._blur.gram(cells[new], cells)
                gram[:, new] = gram[new].conj().T
        self._cells, self._gram = cells, gram
        return gram

    def _iterated(self, w: np.ndarray, noise: float, guess: np.ndarray) -> tuple[np.ndarray, bool]:
        """The same system by conjugate gradients, which store only a few images."""
        from scipy.sparse.linalg import LinearOperator, cg

        cells, blur = np.flatnonzero(w), self._blur
        weights, image = w.flat[cells], np.zeros(w.shape, complex)

        def product(z: np.ndarray) -> np.ndarray:
            image.ravel()[cells] = weights * z
            return weights * blur.backward(blur.forward(image)).ravel()[cells] + noise * z

        system = LinearOperator((len(cells), len(cells)), product, dtype=complex)
        right, first = weights * self._target.flat[cells], guess.flat[cells] / weights
        z, short = cg(system, right, first, rtol=CG_TOL, maxiter=CG_STEPS)
        image.flat[cells] = weights * z
        return image, bool(short)

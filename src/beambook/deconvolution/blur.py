"""A point spread function on one grid, as the operator that the solvers multiply by."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import eigvalsh_tridiagonal, toeplitz
from scipy.linalg.blas import dger


def energy(values: np.ndarray) -> float:
    """The sum of squared moduli."""
    return float(np.vdot(values, values).real)


class Blur(ABC):
    """The matrix Phi, scaled to a peak of 1 and never formed. Images are (n_v, n_u).

    Least squares needs Phi x only in some orthonormal coordinates that span Phi's range:
    `forward` gives it there, `project` takes beams there, and `backward` is `forward`'s adjoint.
    """

    shape: tuple[int, int]
    gain = 1.0  # the peak before scaling
    centre = 1.0  # the response at the source's own cell
    signed = False  # whether a real PSF has negative values
    lipschitz: float  # L, the largest eigenvalue of Phi^H Phi
    diagonal: float  # D, its largest diagonal entry
    total: float  # the largest sum of moduli along a row of Phi
    mass: float  # the sum of the response over every offset between two cells
    gram_limit: int  # the most cells for which `gram` and a factorisation beat an iteration

    @abstractmethod
    def apply(self, image: np.ndarray) -> np.ndarray:
        """Phi x."""

    @abstractmethod
    def adjoint(self, beams: np.ndarray) -> np.ndarray:
        """Phi^H b."""

    @abstractmethod
    def gram(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The block of Phi^H Phi between two lists of flat cell numbers."""

    @abstractmethod
    def subtract(self, beams: np.ndarray, row: int, column: int, amount: float) -> None:
        """Take the response of one source from real, C-ordered `beams`, in place."""

    def project(self, beams: np.ndarray) -> np.ndarray:
        return beams

    def forward(self, image: np.ndarray) -> np.ndarray:
        return self.apply(image)

    def backward(self, coordinates: np.ndarray) -> np.ndarray:
        return self.adjoint(coordinates)


def _modes(matrix: np.ndarray, folded: bool) -> tuple[np.ndarray, np.ndarray]:
    """Eigenvalues (part, rank) above round-off, and eigenvectors (part, cell, rank).

    Folded, the parts are the even and the odd eigenvectors, on the first half of the cells.
    """
    n = len(matrix)
    if folded:
        half = (n + 1) // 2
        near, far = matrix[:half, :half], matrix[:half, ::-1][:, :half]
        norm = np.where(np.arange(half) < n // 2, 1.0, np.sqrt(0.5))  # less for a middle cell
        values, vectors = np.linalg.eigh(np.outer(norm, norm) * np.stack([near + far, near - far]))
        vectors *= np.sqrt(0.5) / norm[:, None]
        vectors[1, n // 2 :] = 0
    else:
        values, vectors = np.linalg.eigh(matrix[None])
    rank = np.count_nonzero(values > 1e-14 * values.max(), axis=1).max()
    rank += -rank % 4  # matrix products work four columns at a time, and a remainder costs more
    return values[:, -rank:], np.ascontiguousarray(vectors[:, :, -rank:])


class Kronecker(Blur):
    """``Phi X = F_v X F_u`` for real positive semidefinite factors, through their eigenvectors.

    An oversampled grid gives the factors low rank. An even or symmetric grid also makes each
    eigenvector even or odd, so the products run on four quarters of the image at half the cost.
    """

    gram_limit = 2000

    def __init__(self, along_v: np.ndarray, along_u: np.ndarray) -> None:
        from .fast import kernels

        self._kernels = kernels
        self._factors = along_v, along_u
        self.shape = len(along_v), len(along_u)
        self.folded = all(np.abs(f - f[::-1, ::-1]).max() < 1e-13 for f in self._factors)
        (values_v, left), (values_u, right) = (_modes(f, self.folded) for f in self._factors)
        self._values = values_v[:, None, :, None] * values_u[None, :, None, :]
        self._left, self._right = left[:, None], right[None]
        self._left_t, self._right_t = self._left.mT.copy(), self._right.mT.copy()
        self.lipschitz = float(self._values.max()) ** 2
        self.diagonal = float(np.prod([(f**2).sum(axis=0).max() for f in self._factors]))
        self.total = float(np.prod([np.abs(f).sum(axis=0).max() for f in self._factors]))
        self.mass = float(np.prod([f[0].sum() + f[-1].sum() - 1 for f in self._factors]))

    def project(self, beams: np.ndarray) -> np.ndarray:
        if beams.dtype.kind == "c":  # the operator is real, so the two parts never mix
            return np.stack([self.project(beams.real.copy()), self.project(beams.imag.copy())])
        parts = beams
        if self.folded:
            parts = np.empty((2, 2, self._left.shape[-2], self._right.shape[-2]))
            self._kernels.fold(beams, parts)
        return self._left_t @ (parts @ self._right)

    def _expand(self, coordinates: np.ndarray) -> np.ndarray:
        if coordinates.ndim == 5:
            image = np.empty(self.shape, complex)
            image.real, image.imag = map(self._expand, coordinates)
            return image
        parts = self._left @ (coordinates @ self._right_t)
        if not self.folded:
            return parts[0, 0]
        image = np.empty(self.shape)
        self._kernels.unfold(parts, image)
        return image

    def gradient_parts(self, parts: np.ndarray, rows: np.ndarray, target: np.ndarray) -> np.ndarray:
        """``backward(forward(x) - target)`` in folded form, for an x that is zero off `rows`."""
        excess = self._left_t.take(rows, axis=-1) @ (parts.take(rows, axis=-2) @ self._right)
        excess = self._values * excess - target
        return self._left @ ((self._values * excess) @ self._right_t)

    def forward(self, image: np.ndarray) -> np.ndarray:
        return self._values * self.project(image)

    def backward(self, coordinates: np.ndarray) -> np.ndarray:
        return self._expand(self._values * coordinates)

    def apply(self, image: np.ndarray) -> np.ndarray:
        return self._expand(self.forward(image))

    def adjoint(self, beams: np.ndarray) -> np.ndarray:
        return self.apply(beams)

    @cached_property
    def _squares(self) -> list[np.ndarray]:
        return [factor @ factor for factor in self._factors]

    def gram(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        (i, j), (m, n) = np.divmod(first, self.shape[1]), np.divmod(second, self.shape[1])
        return self._squares[0][i].take(m, axis=1) * self._squares[1][j].take(n, axis=1)

    def subtract(self, beams: np.ndarray, row: int, column: int, amount: float) -> None:
        dger(-amount, self._factors[1][column], self._factors[0][row], a=beams.T, overwrite_a=True)


class Filter:
    """Zero-padded convolution by FFT, cropped to the image. No offset may exceed the image's span.

    A kernel that spans n cells each way needs a period of 2n - 1, an awkward length for the usual
    grids of 65 or 129. With 2n - 2 its two outermost lines coincide. That misleads only the
    image's first row and column, which are corrected directly.
    """

    def __init__(self, kernel: np.ndarray, shape: tuple[int, int]) -> None:
        from scipy import fft

        self._real = kernel.dtype.kind != "c"
        reach = np.array(kernel.shape) // 2
        whole = (reach == np.subtract(shape, 1)).all() and reach.all()
        self._size = [fft.next_fast_len(int(n), real=True) for n in shape + reach - whole]
        places = [np.arange(-r, r + 1) % n for r, n in zip(reach, self._size, strict=True)]
        wrapped = np.zeros(self._size, kernel.dtype)
        wrapped[np.ix_(*places)] = kernel  # where two lines coincide, the last one stays
        # Transposed, so that both transforms run along rows. The spare columns keep the rows from
        # being a power of two apart, at which they would compete for the same lines of the cache.
        self._spectrum = np.pad(fft.fft2(wrapped.T, norm="forward"), [(0, 0), (0, 4)]).copy()
        lost = kernel - wrapped[np.ix_(*places)]
        self._lost = (lost[0].copy(), np.r_[0, lost[1:, 0]]) if lost.any() else None

    def __call__(self, image: np.ndarray) -> np.ndarray:
        """One axis at a time, so that no row of padding is transformed."""
        (rows, columns), (height, width) = image.shape, self._size
        real = self._real and image.dtype.kind != "c"
        there, back = (np.fft.rfft, np.fft.irfft) if real else (np.fft.fft, np.fft.ifft)
        spectrum = self._spectrum[: width // 2 + 1 if real else width]
        padded = np.empty((rows, width), float if real else complex)
        product = np.empty_like(spectrum)
        padded[:, :columns] = image  # NumPy transforms several rows at once only if it need not pad
        padded[:, columns:], product[:, rows:] = 0, 0
        lines, used = product[:, :height], product[:, :rows].T
        there(padded, out=used)
        np.fft.fft(lines, out=lines)
        product *= spectrum
        np.fft.ifft(lines, norm="forward", out=lines)
        result = back(used, width, norm="forward", out=padded)[:, :columns].copy()
        if self._lost:
            result[0] += np.convolve(self._lost[0], image[-1], "valid")
            result[:, 0] += np.convolve(self._lost[1], image[:, -1], "valid")
        return result


class Convolution(Blur):
    """A shift-invariant response, given as a centred kernel."""

    def __init__(self, kernel: np.ndarray, shape: tuple[int, int]) -> None:
        self.shape = shape
        self.gain = float(np.abs(kernel).max())
        # Only offsets that join two cells of the grid matter.
        reach = [min(k // 2, n - 1) for k, n in zip(kernel.shape, shape, strict=True)]
        used = (slice(k // 2 - r, k // 2 + r + 1) for k, r in zip(kernel.shape, reach, strict=True))
        self._kernel = kernel = kernel[tuple(used)] / self.gain
        self.centre = float(kernel[reach[0], reach[1]].real)
        self.signed = kernel.dtype.kind != "c" and bool(kernel.min() < -1e-12)
        self.mass = float(kernel.real.sum())
        self.gram_limit = min(2000, int(np.sqrt(3e10 / np.prod(shape))))
        self._blur = Filter(kernel, shape)

    @cached_property
    def _reverse(self) -> Filter:
        return Filter(self._kernel[::-1, ::-1].conj(), self.shape)

    def apply(self, image: np.ndarray) -> np.ndarray:
        return self._blur(image)

    def adjoint(self, beams: np.ndarray) -> np.ndarray:
        return self._reverse(beams)

    @cached_property
    def _responses(self) -> np.ndarray:
        """A view whose entry [row, column] is the image of a source in that cell."""
        margins = np.subtract(self.shape, 1) - np.array(self._kernel.shape) // 2
        padded = np.pad(self._kernel, margins[:, None])
        return sliding_window_view(padded, self.shape)[::-1, ::-1]

    def gram(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        (i, j), (m, n) = np.divmod(first, self.shape[1]), np.divmod(second, self.shape[1])
        block = np.zeros((len(first), len(second)), self._kernel.dtype)
        for row in range(self.shape[0]):
            block += self._responses[i, j, row].conj() @ self._responses[m, n, row].T
        return block

    def subtract(self, beams: np.ndarray, row: int, column: int, amount: float) -> None:
        beams -= amount * self._responses[row, column]

    def _largest_sum(self, kernel: np.ndarray) -> float:
        blur = Convolution(kernel, self.shape)
        return blur.gain * float(blur.apply(np.ones(self.shape)).max())

    @cached_property
    def diagonal(self) -> float:  # type: ignore[override]
        return self._largest_sum(np.abs(self._kernel[::-1, ::-1]) ** 2)

    @cached_property
    def total(self) -> float:  # type: ignore[override]
        return self._largest_sum(np.abs(self._kernel))

    @cached_property
    def lipschitz(self) -> float:  # type: ignore[override]
        """Exact for a separable kernel. Otherwise Lanczos's estimate, with a margin."""
        kernel = self._kernel
        row, column = np.unravel_index(np.abs(kernel).argmax(), kernel.shape)
        factors = kernel[:, column], kernel[row] / kernel[row, column]
        if np.abs(np.outer(*factors) - kernel).max() < 1e-12:
            norm = 1.0
            for factor, n in zip(factors, self.shape, strict=True):
                line = np.pad(factor, n - 1 - len(factor) // 2)
                norm *= float(np.linalg.norm(toeplitz(line[n - 1 :], line[n - 1 :: -1]), 2))
            return norm**2
        chirp = np.cos(np.arange(np.prod(self.shape), dtype=float) ** 2).reshape(self.shape)
        vector, previous = chirp / np.linalg.norm(chirp), np.zeros(self.shape)
        diagonal, beside = [], [0.0]
        for _ in range(40):
            product = self.adjoint(self.apply(vector)) - beside[-1] * previous
            diagonal.append(np.vdot(vector, product).real)
            product -= diagonal[-1] * vector
            beside.append(float(np.linalg.norm(product)))
            if beside[-1] <= 1e-10 * max(diagonal):
                break
            vector, previous = product / beside[-1], vector
        return 1.01 * float(eigvalsh_tridiagonal(diagonal, beside[1:-1])[-1])

"""Plane waves without the library sine and cosine, which do not vectorise."""

import math

import numpy as np

from ...model.compiled import compiler

# Taylor's series, highest power first, exact to round-off within an eighth of a turn.
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(7, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(7, -1, -1))


@compiler("contract")
def fill_waves(places: np.ndarray, u: np.ndarray, real: np.ndarray, imag: np.ndarray) -> None:
    """Responses (n_sensors, n_directions) at `places`, in wavelengths, to the directions `u`."""
    x, y, z = u[0], u[1], u[2]
    for n in range(len(places)):
        px, py, pz, cosines, sines = places[n, 0], places[n, 1], places[n, 2], real[n], imag[n]
        for m in range(len(x)):
            turns = px * x[m] + py * y[m] + pz * z[m]
            quarter = (turns - np.rint(turns)) * (np.pi / 2)
            square, s, c = quarter * quarter, 0.0, 0.0
            for k in range(8):
                s, c = s * square + _SINE[k], c * square + _COSINE[k]
            s *= quarter
            s, c = 2 * s * c, c * c - s * s
            sines[m], cosines[m] = 2 * s * c, c * c - s * s

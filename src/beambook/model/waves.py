"""Spherical waves, compiled: NumPy's complex exponential would take as long as a whole map."""

import math

import numpy as np

from .compiled import compiler

# Taylor's series, highest power first. They are exact to round-off within a quarter turn.
_COSINE = np.array([(-1) ** n / math.factorial(2 * n) for n in range(10, -1, -1)])
_SINE = np.array([(-1) ** n / math.factorial(2 * n + 1) for n in range(10, -1, -1)])


@compiler("contract")
def spherical(
    sensors: np.ndarray, points: np.ndarray, r0: np.ndarray, out: np.ndarray, nearest: np.ndarray
) -> None:
    """Fill `out` (n_sensors, 2 n_points) with the real and imaginary parts of the responses.

    `sensors` is (n_sensors, 3) and `points` is (3, n_points), whose lengths are `r0`. All are in
    wavelengths from the sensors' centre. `nearest` falls to each point's distance from a sensor.
    """
    x, y, z = points[0], points[1], points[2]
    for n in range(len(sensors)):
        px, py, pz, row = sensors[n, 0], sensors[n, 1], sensors[n, 2], out[n]
        own = px * px + py * py + pz * pz
        for m in range(len(r0)):
            dx, dy, dz = x[m] - px, y[m] - py, z[m] - pz
            r = math.sqrt(dx * dx + dy * dy + dz * dz)
            nearest[m] = r if r < nearest[m] else nearest[m]
            # r₀ - r, in a form that keeps its digits however far the point is.
            turns = (2 * (x[m] * px + y[m] * py + z[m] * pz) - own) / (r0[m] + r)
            half = np.pi * (turns - np.rint(turns))
            square, cosine, sine = half * half, 0.0, 0.0
            for k in range(11):
                cosine, sine = cosine * square + _COSINE[k], sine * square + _SINE[k]
            sine, gain = sine * half, r0[m] / r
            row[2 * m] = gain * (cosine * cosine - sine * sine)
            row[2 * m + 1] = gain * 2 * sine * cosine

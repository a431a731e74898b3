"""A sharp map of the sources' powers, from a covariance and any steering vectors."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.arrays import check_steering_size
from ..model.result import Result, warn_unconverged

METHODS = ("nnls", "cfista", "clean-sc")


@dataclass(frozen=True, kw_only=True, eq=False)
class SourceMapResult(Result):
    """What `source_map` found.

    Attributes
    ----------
    power : array
        Each cell's source power, in the trailing shape of the steering vectors. Most are zero.
    history : dict of str to array
        One value a round. For "nnls" and "cfista", ``"objective"`` (of the convex step, for a
        covariance whose largest entry is 1) and ``"gap"``. For "clean-sc", ``"peak"``, as a
        fraction of the first.
    """

    power: np.ndarray = field(repr=False)


def source_map(
    covariance: ArrayLike,
    steering: ArrayLike,
    *,
    method: str = "nnls",
    floor_db: float = -20.0,
    tol: float = 1e-4,
    max_iter: int = 500,
    max_cells: int = 400,
) -> SourceMapResult:
    """Deconvolve one frequency's beams into the powers of a few sources.

    A source that adds ``p a aᴴ`` to the covariance reads p in the cell whose steering vector is
    a. One between cells is shared among them: their sum is its power, and (except for
    "clean-sc") their centroid is its position. Time and memory grow in step with the cells.

    ``"nnls"``
        Fits non-negative powers to the covariance less its diagonal, so that sensor noise drops
        out. For independent sources, extended ones included. It misplaces coherent sources,
        such as an echo, and close sources in a single snapshot.
    ``"cfista"``
        Fits complex amplitudes to the covariance's strong eigenvectors, by complex FISTA with
        one threshold for all of a cell's amplitudes. For a few point sources, coherent or not,
        even from one snapshot. It needs fewer sources than half the sensors, and noise of like
        level on all of them. It breaks an extended source into points.
    ``"clean-sc"``
        Removes the peak and all that is coherent with it, again and again (Sijtsma, 2007). It
        suffers least from wrong steering vectors. It keeps only one of a set of coherent
        sources, merges those within a beam's width, and stays on the grid.

    Parameters
    ----------
    covariance : (n_sensors, n_sensors) complex array
        Hermitian and positive semidefinite, with its diagonal. One snapshot is enough.
    steering : (n_sensors, ...) complex array
        One vector for each cell: near or far, modelled or measured, at any scale and in any
        order. Cells should be at most a third of a beam's width apart, and should cover every
        strong source. At most 2²⁷ values.
    method : {"nnls", "cfista", "clean-sc"}
    floor_db : float
        Sources this far below the highest beam are left out, and those within a few dB of that
        may be. From -60 to -1. A lower floor admits weaker sources, and more noise.
    tol : float
        "nnls" and "cfista" have converged when the duality gap of their convex step, over all
        the cells, is at most this. "clean-sc" proves nothing: it has converged when the peak
        is 10 dB under the floor, or a round no longer shrinks the covariance.
    max_iter : int
        The most rounds. Each looks at every cell once.
    max_cells : int
        "nnls" and "cfista" stop, unconverged, once more cells than this hold power: the scene is
        then diffuse, or noise. The strong sources are in the map by that time. The time grows
        as the cube of this number.

    Returns
    -------
    SourceMapResult

    Examples
    --------
    Two coherent sources, in one snapshot:

    >>> azimuth = np.arange(-60.0, 61.0)
    >>> steering = bb.Array.line(16, spacing=0.5).steering(azimuth, wavelength=1.0)
    >>> snapshot = 2 * steering[:, 60] + 1j * steering[:, 80]
    >>> found = bb.source_map(np.outer(snapshot, snapshot.conj()), steering, method="cfista")
    >>> azimuth[found.power > 0.5], found.power[found.power > 0.5].round()
    (array([ 0., 20.]), array([4., 1.]))
    """
    from .fast import map_amplitudes, map_cells, map_powers

    method = checks.choice("method", method, METHODS)
    if not -60 <= checks.number("floor_db", floor_db) <= -1:
        raise ValueError(f"floor_db is {floor_db:g}; expected a level from -60 to -1, such as -20.")
    if not 1e-10 <= checks.number("tol", tol) < 1:
        raise ValueError(f"tol is {tol:g}; expected at least 1e-10, and less than 1.")
    max_iter, max_cells = (
        checks.integer("max_iter", max_iter),
        checks.integer("max_cells", max_cells),
    )
    if isinstance(steering, np.ndarray) and steering.ndim and steering.size:
        check_steering_size(len(steering), steering[0].size)
    matrix = checks.covariance_spectrum(covariance, regular=False)[0]
    if len(matrix) < 2:
        raise ValueError("covariance is that of one sensor; expected at least two.")
    vectors = checks.sensor_array("steering", steering, len(matrix), None)
    flat = vectors.reshape(len(matrix), -1)
    gains = map_cells.squares(flat)
    if not 1e-300 < gains.min() <= gains.max() < 1e300:
        raise ValueError(
            "steering holds a vector of zeros, or one whose norm is beyond 1e-150 to 1e150; "
            "expected a response to a source. Leave that cell out, or rescale it."
        )
    scale = np.abs(matrix).max() or 1.0
    solver = {
        "nnls": map_powers.nonnegative,
        "cfista": map_amplitudes.complex_fista,
        "clean-sc": map_powers.clean_sc,
    }[method]
    unit = np.multiply(flat, gains**-0.5, order="C")
    found = solver(
        matrix / scale, unit, map_cells.Limits(10 ** (floor_db / 10), tol, max_iter, max_cells)
    )

    power = np.zeros(len(gains))
    with np.errstate(over="ignore"):
        power[found.cells] = found.power * scale / gains[found.cells]
    if not np.isfinite(power).all() or np.count_nonzero(power) < np.count_nonzero(found.power):
        raise ValueError(
            "the sources' powers are beyond 1e-300 to 1e300; expected a covariance and steering "
            "vectors of like scale. Rescale one of them."
        )
    rounds = len(next(iter(found.history.values())))
    if not found.converged:
        advice = "Round-off stops it: raise tol, or floor_db."
        if rounds == max_iter:
            advice = "Raise max_iter, or floor_db."
        elif len(found.cells) > max_cells:
            advice = (
                f"Over {max_cells} cells hold power, as they do in noise or a diffuse field. Raise "
                "floor_db to keep only the strong sources, or max_cells to wait for them all."
            )
        warn_unconverged("source_map", rounds, advice)
    gaps = found.history.get("gap")
    return SourceMapResult(
        power=power.reshape(vectors.shape[1:]),
        converged=bool(found.converged),
        iterations=rounds,
        history=found.history,
        gap=None if gaps is None else float(gaps[-1]) if rounds else 0.0,
    )

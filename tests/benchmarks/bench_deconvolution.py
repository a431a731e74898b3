"""Deconvolution at 129 x 129 beams against scikit-image, PyLops and the paper's FFT baseline."""

import numpy as np
import pylops
from skimage.restoration import richardson_lucy

import beambook as bb
from beambook.deconvolution.psf import blur_for

ITERATIONS = 200


def scene(elements, beams):
    """Six pairs, three cells apart, whose phase is zero at the corner element."""
    sines = np.linspace(-0.5, 0.5, beams)
    psf = bb.SeparablePSF((elements, elements), 0.5, sines, sines)
    rows = np.repeat(np.rint(np.array([42, 64, 86]) * (beams - 1) / 128).astype(int), 4)
    left = np.rint(np.array([40, 85]) * (beams - 1) / 128).astype(int)
    columns = np.tile(np.add.outer(left, [0, 3]).ravel(), 3)
    truth = np.zeros((beams, beams), complex)
    truth[rows, columns] = np.exp(0.5j * np.pi * (elements - 1) * (sines[rows] + sines[columns]))
    return psf, truth, psf.apply(truth)


def same(ours, theirs):
    return np.abs(ours - theirs).max() <= 1e-9 * np.abs(theirs).max()


def run(bench):
    psf, truth, beams = scene(48, 129)
    power, by_fft = np.abs(beams) ** 2, psf.as_kernel()
    offsets = np.arange(-128, 129) / 128
    line = np.cos(np.pi * np.outer(offsets, np.arange(48) - 23.5)).mean(axis=1)
    kernel = np.outer(line, line)
    mass = np.sum(kernel**2)
    unit_sum, flat = kernel**2 / mass, np.full(power.shape, 0.5)

    def lucy(psf):
        options = {"iterations": ITERATIONS, "start": flat, "edge_correction": False}
        return mass * bb.deconvolve(power, psf, method="richardson-lucy", **options).image

    peer = {"scikit-image": lambda: richardson_lucy(power, unit_sum, ITERATIONS, clip=False)}
    accuracy = "images equal to 1e-9 of the peak, in double precision"
    name = f"Richardson-Lucy, 129 x 129, {ITERATIONS} iterations"
    for label, route, target in ((name, psf, 30), (f"{name}, any PSF", by_fft, 6)):
        options = {"agree": same, "accuracy": accuracy, "targets": {"scikit-image": target}}
        bench.compare(label, lambda route=route: lucy(route), peer, **options)
    rank = blur_for(psf, "power", power.shape, power=True)._right.shape[-1]
    flops = ITERATIONS * 2 * 4 * 2 * 2 * 65 * rank * (65 + rank)
    counted = "two blurs an iteration, each four products on each quarter of the image"
    bench.rate(name, lambda: lucy(psf), flops, counted)

    factor = line[128 + np.subtract.outer(np.arange(129), np.arange(129))]
    lipschitz, diagonal = np.linalg.norm(factor, 2) ** 4, np.sum(factor**2, axis=0).max() ** 2
    penalty = 10 ** (-30 / 20) * np.abs(beams).max() * diagonal
    operator = pylops.signalprocessing.Convolve2D(
        beams.shape, kernel, offset=(128, 128), method="fft", dtype=complex
    )

    def sparse(psf):
        return bb.cfista(beams, psf, method="l1", floor_db=-30, tol=None, max_iter=100).image

    def sparse_peer():
        options = {"niter": 100, "eps": 2 * penalty, "alpha": 1 / lipschitz, "tol": 0}
        image = pylops.optimization.sparsity.fista(operator, beams.ravel(), **options)[0]
        return image.reshape(beams.shape)

    bench.compare(
        "Complex L1, 129 x 129, 100 iterations",
        lambda: sparse(psf),
        {"PyLops": sparse_peer},
        agree=same,
        accuracy=accuracy,
        targets={"PyLops": 150},
    )

    def error(image):
        return np.mean((image - np.abs(truth) ** 2) ** 2)

    baseline = "1,000 FISTA iterations by FFT"
    bench.compare(
        "CFISTA to convergence, six pairs, 129 x 129",
        lambda: np.abs(bb.cfista(beams, psf, floor_db=-10.3).image) ** 2,
        {baseline: lambda: bb.deconvolve(power, by_fft, method="fista").image},
        agree=lambda ours, theirs: error(ours) <= min(error(theirs), 1e-6),
        accuracy="our mean squared error is below 1e-6 and below the peer's",
        targets={baseline: 50},
    )

    large_psf, _, large_beams = scene(152, 408)
    solvers = {
        "CFISTA": lambda b, p: bb.cfista(b, p, floor_db=-10.3),
        "Richardson-Lucy": lambda b, p: bb.deconvolve(
            np.abs(b) ** 2, p, method="richardson-lucy", iterations=ITERATIONS
        ),
    }
    for label, solve in solvers.items():
        bench.growth(
            f"{label}, from 129 x 129 beams and 48 x 48 elements to 408 x 408 and 152 x 152",
            lambda solve=solve: solve(beams, psf),
            lambda solve=solve: solve(large_beams, large_psf),
            time_ratio=35,
            memory_mb=1000,
        )

"""Sparse maps of one frequency, steering included, against Acoular's on the same cells."""

from functools import partial

import numpy as np
from deconvolution.camera import LEVELS_DB, SPEED, acoulars, draw, found, ours, plane, vogel64

from beambook.deconvolution.fast.map_cells import beam_power

FREQUENCY = 2000.0


def run(bench):
    array, cells = vogel64(), plane(101)
    covariance, places = draw(array, FREQUENCY, False, np.random.default_rng(0))
    scene = array, covariance, FREQUENCY

    def both_find_all(*maps):
        return all(len(found(power, cells, places)) == len(LEVELS_DB) for power in maps)

    for method in ("nnls", "cfista"):
        bench.compare(
            f'"{method}" map: 64 sensors, 101 × 101 cells, four sources',
            partial(ours, *scene, cells, method),
            {
                f"Acoular {name}": partial(acoulars, *scene, cells, name)
                for name in ("CLEAN-SC", "CMF")
            },
            agree=both_find_all,
            accuracy="each source's power, within 50 mm of it, right to 3 dB",
            targets={"Acoular CLEAN-SC": 10, "Acoular CMF": 300},
        )
        bench.growth(
            f'"{method}" map: 101 × 101 cells, then 320 × 320',
            partial(ours, *scene, cells, method),
            partial(ours, *scene, plane(320), method),
            time_ratio=12,
            memory_ratio=12,
        )
    unit = array.steering_near(cells, wavelength=SPEED / FREQUENCY).reshape(len(array), -1)
    signals = np.ascontiguousarray(unit[:, :12])
    bench.rate(
        "One round of a sparse map: 64 sensors, 101 × 101 cells, 12 of them in use",
        partial(beam_power, unit, signals),
        8 * 12 * unit.size,
        "the complex product of the residual and the steering vectors",
    )

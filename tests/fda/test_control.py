"""With no design in AMO-NI's place, the scorecard credits the method with nothing."""

import chapters
import pytest

from beambook.fda import baselines, manifold

CONTROLS = {"random phases": lambda x: x, "DFT codes": lambda x: baselines.dft_waveform(*x.shape)}


@pytest.mark.parametrize("control", CONTROLS.values(), ids=CONTROLS)
def test_no_claim_survives_without_the_waveform_step(control, monkeypatch):
    monkeypatch.setattr(manifold, "conjugate_gradient", lambda cost, x, search: (control(x), [0.0]))
    assert chapters.still_reproduced("fda") == []


def test_one_real_step_in_each_pass_is_noticed(monkeypatch):
    def one_step(cost, x, search):
        point = manifold.Point(x, cost(x)[0], manifold.project(x, cost(x)[1]))
        found = search(cost, point, -point.gradient)
        return (found[0].g if found else x), [0.0]

    monkeypatch.setattr(manifold, "conjugate_gradient", one_step)
    assert "design_gain" in chapters.still_reproduced("fda", trials=3)

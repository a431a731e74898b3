"""With its mapping taken away, CFISTA earns none of its verdicts."""

import chapters

from beambook.deconvolution import paper

QUICK = {"iterations": 400, "trials": 1}


def test_the_method_earns_its_verdict_in_the_quick_run():
    assert chapters.still_reproduced("deconvolution", **QUICK) == ["noise_immunity"]


def test_the_gradient_steps_alone_earn_none(monkeypatch):
    monkeypatch.setattr(paper, "mmse_mapping", lambda r, variance: r)
    assert chapters.still_reproduced("deconvolution", **QUICK) == []

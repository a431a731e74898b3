"""The scorecard must notice if the paper's method is taken away."""

import chapters

import beambook as bb


def test_no_claim_about_the_method_survives_without_the_penalties(monkeypatch):
    def unpenalised(covariance, steering, *_, radius, **__):
        return bb.robust_capon(covariance, steering, radius=radius)

    monkeypatch.setattr(bb, "sparse_group_capon", unpenalised)
    assert chapters.still_reproduced("capon") == []

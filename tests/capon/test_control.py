"""The scorecard must notice if the paper's method is taken away."""

import chapters

import beambook as bb


def test_no_claim_about_the_method_survives_without_the_penalties(monkeypatch):
    def unpenalised(covariance, steering, *_, radius, **__):
        return bb.robust_capon(covariance, steering, radius=radius)

    def widths(*pattern, measure=bb.beamwidths_deg, **options):
        try:
            return measure(*pattern, **options)
        except ValueError:  # on the hull, these weights have no main lobe
            return 180.0, 180.0

    monkeypatch.setattr(bb, "sparse_group_capon", unpenalised)
    monkeypatch.setattr(bb, "beamwidths_deg", widths)
    assert chapters.still_reproduced("capon", trials=2) == []

"""With the penalty taken out of the ADMM, none of the paper's claims for it is reproduced."""

import chapters
import numpy as np
import pytest

from beambook.selection import paper, solve


@pytest.mark.filterwarnings("ignore::beambook.ConvergenceWarning")
def test_the_control_reproduces_no_claim(monkeypatch):
    iterate = paper.iterate

    def unpenalised(smoother, a, start, step, *options):
        return iterate(smoother, a, start, 0 * step, *options)

    def capon(values, vectors, a, *_):
        """The whole array's weights. The search misses, and keeps the largest."""
        w = vectors @ (vectors.conj().T @ a / (values + (values[0] < 1e-6)))
        return lambda _: (w, np.count_nonzero(w))

    monkeypatch.setattr(paper, "iterate", unpenalised)
    monkeypatch.setattr(paper, "MAX_STEPS", 1)  # which also spares the rivals' searches
    monkeypatch.setattr(solve, "_admm", capon)
    assert chapters.still_reproduced("selection", trials=8, sparsity_trials=2) == []

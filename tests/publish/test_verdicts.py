"""The rules of the scorecard, each on a case that it must catch."""

import json

import numpy as np
import pytest

from beambook.builder.scorecard import score
from beambook.publish import Evidence
from beambook.publish.book import BookError
from beambook.publish.claims import HANDED_IN, Claim, Paper
from beambook.publish.evidence import Obtained
from beambook.publish.verdicts import claims_table

NOISE = np.array([-1.0, 1.0] * 8) * np.sqrt(15)  # mean 0, standard error 1
FIVE, SIGN = {"published": 5, "tolerance": 1}, {"published": True}
OVER = {"published": 5, "tolerance": 0, "compare": "at least"}


def claim(verdict="differs", **fields):
    return Claim(id="a", item="fig01", claim="", verdict=verdict, reason="Because.", **fields)


@pytest.mark.parametrize(
    ("fields", "evidence", "verdict"),
    [
        (FIVE, Evidence(5.5, control=2.0), "reproduced"),
        (FIVE, Evidence(5.5, control=4.2), "inconclusive"),
        (FIVE, Evidence(5.5), "inconclusive"),
        (FIVE, Evidence(8.0, control=5.0), "differs"),
        (FIVE, Evidence(7.9 + NOISE, control=0.0), "reproduced"),
        (FIVE, Evidence(8.1 + NOISE, control=0.0), "differs"),
        (FIVE, Evidence(8.0, sweep=[7.0, 9.0]), "differs"),
        (FIVE, Evidence(8.0, sweep=[5.5]), "not checkable"),
        (FIVE, Evidence(8.0, sweep=[1.0]), "not checkable"),
        (FIVE, Evidence(5.0, control=0.0, sweep=[9.0]), "not checkable"),
        (SIGN, Evidence(True, control=False), "reproduced"),
        (SIGN, Evidence(True, control=True), "inconclusive"),
        (SIGN, Evidence(2.1 + NOISE, control=0.0), "reproduced"),
        (SIGN, Evidence(1.9 + NOISE, control=0.0), "inconclusive"),
        (SIGN, Evidence(-1.9 + NOISE, control=0.0), "inconclusive"),
        (SIGN, Evidence(-2.1 + NOISE, control=0.0), "differs"),
        (SIGN, Evidence(2.1 + NOISE, control=1.9 - NOISE), "inconclusive"),
        (SIGN | {"tolerance": 0.5}, Evidence(0.02, control=0.0), "inconclusive"),
        (SIGN | {"tolerance": 0.5}, Evidence(0.6, control=0.02), "reproduced"),
        (SIGN | {"tolerance": 0.5}, Evidence(-0.6), "differs"),
        (OVER, Evidence(6.0 + NOISE, control=0.0), "inconclusive"),
        (OVER, Evidence(7.5 + NOISE, control=0.0), "reproduced"),
    ],
)
def test_verdicts_on_the_method(fields, evidence, verdict):
    obtained = Obtained.of("a", evidence)
    assert Obtained.loaded(json.loads(json.dumps(obtained.saved()))) == obtained
    assert claim(about="method", **fields).judge(obtained) == verdict
    assert f">{verdict}<" in claims_table([(claim(about="method", **fields), obtained)])


@pytest.mark.parametrize("about", [None, "setting", "ours"])
def test_other_claims_need_no_control(about):
    assert claim(about=about, **FIVE).judge(Obtained.of("a", 5.5)) == "reproduced"


def test_a_reproduced_method_without_a_control_fails_the_build(tmp_path):
    with pytest.raises(ValueError, match="needs a control"):
        claim("reproduced", about="method", **FIVE)
    paper = Paper("", {}, {"a": claim("reproduced", about="method", control="None.", **FIVE)})

    def scored(evidence):
        (tmp_path / HANDED_IN).write_text(json.dumps({"a": Obtained.of("a", evidence).saved()}))
        return score("toy", paper, tmp_path, "default")["claims"][0]

    with pytest.raises(BookError, match="needs its control"):
        scored(5.0)
    with pytest.raises(BookError, match="now 'inconclusive'"):
        scored(Evidence(5.0, control=5.0))
    row = scored(Evidence(5.0, control=0.0))
    assert (row["about"], row["control"], row["control_obtained"]) == ("method", "None.", 0.0)


@pytest.mark.parametrize("bad", [np.nan, [], Evidence(1.0, control=np.inf), Evidence([[1.0]])])
def test_what_is_no_measurement_is_refused(bad):
    with pytest.raises(ValueError, match="claim a"):
        Obtained.of("claim a", bad)

from pathlib import Path

import numpy as np
import pytest

from beambook.builder import folders
from beambook.publish import measured
from beambook.publish.claims import Claim
from beambook.publish.evidence import Obtained
from beambook.publish.tables import csv_table, digest


@pytest.mark.parametrize(
    ("fields", "obtained", "verdict"),
    [
        ({"published": 5, "tolerance": 1}, 5.9, "reproduced"),
        ({"published": 5, "tolerance": 1}, 3.9, "differs"),
        ({"published": 5, "tolerance": 0, "compare": "at least"}, 50.0, "reproduced"),
        ({"published": 5, "tolerance": 0, "compare": "at most"}, 5.1, "differs"),
        ({"published": True}, False, "differs"),
        ({"published": 5, "tolerance": 1}, None, "not checkable"),
        ({"published": 5, "comparable": False}, 5.0, "not checkable"),
        ({"published": 5, "timing": True}, 500.0, "measured"),
    ],
)
def test_verdicts_ignore_the_record(fields, obtained, verdict):
    assert (
        Claim(id="a", item="fig01", claim="", verdict="reproduced", **fields).judge(
            Obtained.of("a", obtained)
        )
        == verdict
    )


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"verdict": "differs"}, "reason"), ({"verdict": "reproduced", "published": 1}, "tolerance")],
)
def test_incomplete_claims_are_refused(fields, message):
    with pytest.raises(ValueError, match=message):
        Claim(id="a", item="fig01", claim="", **fields)


def test_digest_ignores_round_off_but_not_a_change():
    x = np.linspace(-1, 1, 17) * [[1], [0.125]]
    texts = [digest({"x": x * factor}, 3) for factor in (1, 1 - 1e-12, 1 + 1e-12, 1.02)]
    assert texts[0] == texts[1] == texts[2] != texts[3]


def test_csv_keeps_text_as_text():
    text = csv_table(["a", "b"], [["=1+1", "-3.5"], ["x,y", measured(0.1234)]])
    assert text == 'a,b\n\'=1+1,-3.5\n"x,y",0.12\n'


def test_folders_are_replaced_together_or_not_at_all(tmp_path, monkeypatch):
    for name in ("a", "b", "new-a", "new-b"):
        (tmp_path / name).write_text(name)
    rename = Path.rename

    def interrupted(source, target):
        if source.name == "new-b":
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        folders.replace({tmp_path / f"new-{name}": tmp_path / name for name in "ab"})
    assert [(tmp_path / name).read_text() for name in "ab"] == ["a", "b"]


def test_another_runs_folder_inside_the_target_survives(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    for folder in (old, old / "mine", new):
        folder.mkdir()
        (folder / f"{folder.name}.png").touch()
        folders.mark(folder)
    folders.adopt(new, old)
    assert sorted(path.name for path in new.rglob("*.png")) == ["mine.png", "new.png"]

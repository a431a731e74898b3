"""Damaged files give a result or a ValueError. BEAMBOOK_FUZZ multiplies the number of trials."""

import io
import json
import os
import random

import numpy as np
import pytest
import soundfile

import beambook as bb

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
    pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning"),
]

TRIALS = 60 * int(os.environ.get("BEAMBOOK_FUZZ", "1"))
ROWS = [[-0.113, 0, 0.012], [0.036, 1.5, 0.02], [0.076, -4, 0.007], [0.2, 7, 5]]


def each(template):
    return "".join(template.format(*row, n=n) for n, row in enumerate(ROWS))


TEXTS = {
    "csv": "Rig\n# units: mm\nch,x,y,depth,unit\n" + each("{n},{0},{1},{2},mm\n"),
    "spaces": "# x y el\n" + each("{0} {1} {2}\n"),
    "bare": each("{0};{1};{2}\n"),
    "turned": "x,1,2,3,4.5,5\ny,0,1,0,1.5,0\n",
    "degrees": "lat,lon,alt\ndeg,deg,m\n" + each("52°{n}'3\"N,{1},{2}\n"),
    "xml": "<a unit='mm'><!-- b -->" + each("<pos x='{0}' y='{1}' z='{2}'/>\n") + "</a>",
    "odas": "map: (2, 1, 3, 4); mics = (" + each("{{ mu = ({0}, {1}, {2}); }},\n") + ");",
    "code": "pos = [\n" + each("{0} {1} {2};\n") + "];",
    "json": json.dumps({"unit": "mm", "columns": ["x", "y", "z"], "pos": ROWS}),
    "records": json.dumps([{"ch": n, "pos": row, "at": {"x": n}} for n, row in enumerate(ROWS)]),
    "yaml": "scale: 1\nmics:\n" + each("  m{n}: {{x: {0}, y: {1}, z: {2}}}\n"),
    "list": "- &a [0, 1]\n" + each("- [{0}, {1}]\n"),
}
PIECES = [*"[]{}(),;:\"'#-=\n\t |*&0.°", "null", "nan", "1e999", "1e308", "x", "z", "lat", "unit"]
PIECES += ["[]", "{}", "[[1]]", '{"x": 1}', "true", "mm", "depth", "9" * 400, "\n\n", "<<", "*a"]
OPTIONS = [{}, {}, {}, {"columns": "x,y"}, {"columns": "id,lat,lon,z"}, {"sensors_in": "columns"}]
OPTIONS += [{"unit": "mm"}, {"decimal": ","}, {"variable": "pos"}, {"variable": "x"}]


def damaged(content, pieces, rng, reach):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(min(reach, len(content)) + 1)
        piece = rng.choice([*rng.sample(pieces, 2), content[:0], content[start : start + 20]])
        stop = start + rng.choice([0, 1, len(piece), len(piece), 5, 30, rng.randrange(9) ** 5])
        content = content[:start] + piece + content[stop:]
    return content


def attempt(reader, file, content, **options):
    file.write_bytes(content)
    try:
        return reader(file, **options)
    except ValueError as error:
        assert str(error).startswith(str(file))
    except Exception as error:
        error.add_note(f"{content[:600]!r} with {options}")
        raise


@pytest.mark.parametrize("kind", TEXTS)
def test_damaged_geometries(tmp_path, kind):
    rng = random.Random(kind)
    named = {"columns": "x,y,z"} if kind == "spaces" else {}
    assert attempt(bb.read_array, tmp_path / "a", TEXTS[kind].encode(), **named)
    for _ in range(TRIALS):
        content = damaged(TEXTS[kind], PIECES, rng, 1000).encode()
        attempt(bb.read_array, tmp_path / "a", content, **rng.choice(OPTIONS))


@pytest.mark.parametrize("kind", ["WAV", "RF64", "W64", "FLAC"])
def test_damaged_sound_files(tmp_path, kind):
    rng, stream = random.Random(kind), io.BytesIO()
    noise = np.random.default_rng(0).normal(0, 0.1, (5000, 2))
    soundfile.write(stream, noise, 8000, format=kind)
    pieces = [bytes(n) for n in (1, 4, 8)] + [b"\xff" * n for n in (1, 4, 8)] + [b"data", b"\1"]
    for _ in range(TRIALS):
        content = damaged(stream.getvalue(), pieces, rng, rng.choice([120, 120, 20000]))
        attempt(bb.read_recording, tmp_path / "a", content)


def test_odd_variables(tmp_path):
    rng = random.Random(0)
    names = ["", "x", "y", "depth", "pos", "lla", "I", "Q", "ch1", "ch2", "data", "fs", "fc"]
    names += ["units", "fs_unit", "source", "columns", "a.x", "a.y", "a.unit", "lat", "lon"]
    shapes = [(), (1,), (5,), (5,), (5, 1), (5, 2), (5, 3), (3, 3), (3, 5, 2), (0, 3), (1, 1, 3)]
    kinds = [float, float, "u1", complex, str, bool, "f2"]
    for trial in range(3 * TRIALS):
        draw = np.random.default_rng(trial).normal
        arrays = {
            name: np.asarray(abs(draw(0, 50, rng.choice(shapes)))).astype(rng.choice(kinds))
            for name in rng.sample(names, rng.randint(1, 5))
        }
        np.savez(stream := io.BytesIO(), **arrays)
        attempt(bb.read_array, tmp_path / "a", stream.getvalue(), **rng.choice(OPTIONS))
        attempt(bb.read_recording, tmp_path / "a", stream.getvalue(), channels_in="columns")

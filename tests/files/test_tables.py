"""Text geometries, as people save them."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import beambook as bb

SOLID = np.array([[-113, 0, 2], [36, 12.5, 2], [76, -40, 0], [113, 7, -5.5]]) / 1000
FLAT = SOLID * [1, 1, 0]
ROWS = ["-0.113,0,0.002", "0.036,0.0125,0.002", "0.076,-0.04,0", "0.113,0.007,-0.0055"]
BODY = "\n".join(ROWS) + "\n"
MM = "-113,0,2\n36,12.5,2\n76,-40,0\n113,7,-5.5\n"


def each(template):
    lines = (template.format(*row.split(","), i=i, n=i + 1) for i, row in enumerate(ROWS))
    return "\n".join(lines) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        file = tmp_path / "array.csv"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return bb.read_array(file, **options).positions

    return read


SAME = {
    "bare": BODY,
    "header": "x,y,z\n" + BODY,
    "order and case": "Z,x,Y\n" + each("{2},{0},{1}"),
    "long names": "Mic X Position,yPos,pos_z\n" + BODY,
    "east north up": "east_m,north_m,up_m\n" + BODY,
    "index from 0": each("{i},{0},{1},{2}"),
    "index from 1": each("{n} {0} {1} {2}"),
    "hash index": "#,x,y,z\n" + each("{n},{0},{1},{2}"),
    "names": each("Mic {n},{0},{1},{2}"),
    "names with spaces between tabs": each("Mic {n}\t{0}\t{1}\t{2}"),
    "names last": each("{0};{1};{2};left {n}"),
    "pandas index": ",x,y,z\n" + each("{i},{0},{1},{2}"),
    "pandas without names": ",0,1,2\n" + each("{i},{0},{1},{2}").replace(",0\n", ",0.0\n"),
    "R": '"x" "y" "z"\n' + each('"{n}" {0} {1} {2}'),
    "R without names": '"V1","V2","V3"\n' + BODY,
    "savetxt": "# z y x\n" + each("{2} {1} {0}"),
    "comment header with other separator": "% columns: z y x\n" + each("{2},{1},{0}"),
    "title": "Positions of the 4 microphones\n\nx,y,z\n" + BODY,
    "title without header": "My array\n" + BODY,
    "title above spaces": "Kinect microphone positions\n" + each("{0} {1} {2}"),
    "title with an x": "A 2 x 2 array\nx y z\n" + each("{0} {1} {2}"),
    "metadata": "Channels,4\nExported,2024-01-02\nx,y,z\n" + BODY,
    "count line": "4\n" + each("{0} {1} {2}"),
    "pitch in a comment": "# a 42 mm grid\n" + BODY,
    "comments and gaps": "x,y,z\n" + each("{0},{1},{2}  # fine\n\n,,\n// next"),
    "total": "name,x,y,z\n" + each("m{n},{0},{1},{2}") + "Total,0.112,-0.02,0\n",
    "footer": "x,y,z\n" + BODY + "End of the list\n",
    "aligned": "  x      y      z\n" + each("  {0}   {1} \t {2} "),
    "aligned with tabs": each("{0}\t{1}\t{2}").replace("\t0\t", "\t0\t\t"),
    "markdown": "| x | y | z |\n|---|---|--:|\n" + each("| {0} | {1} | {2} |"),
    "decimal commas": "x;y;z\n" + each("{0};{1};{2}").replace(".", ","),
    "decimal commas between tabs": each("{0}\t{1}\t{2}").replace(".", ","),
    "decimal commas between spaces": each("{0} {1} {2}").replace(".", ","),
    "quoted decimal commas": "x,y,z\n" + each('"{0}","{1}","{2}"').replace(".", ","),
    "sep line": "sep=;\nx;y;z\n" + each("{0};{1};{2};"),
    "cell of two lines": "note,x,y,z\n" + each('"left,\nfront",{0},{1},{2}'),
    "inch mark in a note": "x,y,z,note\n" + each('{0},{1},{2},1/4" capsule'),
    "typographic minus": BODY.replace("-", "−"),
    "mm in names": "x_mm,y_mm,z_mm\n" + MM,
    "mm in brackets between spaces": "X (mm) Y (mm) Z [mm]\n" + MM.replace(",", " "),
    "mm once": "x/mm,y,z\n" + MM,
    "mm below": "x,y,z\nmm,mm,mm\n" + MM,
    "mm in a comment": "# units: mm\n" + MM,
    "mm in a title": "Positions in millimetres\nx,y,z\n" + MM,
    "mm in a column": "x,y,z,unit\n" + MM.replace("\n", ",mm\n"),
    "mm in cells": MM.replace(",", " mm,").replace("\n", "mm\n"),
    "a unit for each column": "x (cm),y_m,zmm\n-11.3,0,2\n3.6,.0125,2\n7.6,-.04,0\n11.3,7e-3,-5.5",
    "turned": "x,-.113,.036,.076,.113\ny,0,.0125,-.04,.007\nz,.002,.002,0,-.0055\n",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_saved_forms_give_the_same_array(read, text):
    np.testing.assert_allclose(read(text), SOLID, rtol=1e-15)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, end):
    text = "Küche – café\nx (µm),y (µm),z (µm)\n" + MM
    np.testing.assert_allclose(read(text.replace("\n", end).encode(encoding)), SOLID / 1000)


def test_missing_coordinates_are_zero(read):
    assert np.array_equal(read(each("{0},{1}")), FLAT)
    assert np.array_equal(read("id,x,y,gain\n" + each("{n},{0},{1},0.9")), FLAT)
    assert np.array_equal(read("x,z\n" + each("{0},{2}")), SOLID * [1, 0, 1])
    assert np.array_equal(read("y\n" + each("{1}")), SOLID * [0, 1, 0])


AMBIGUOUS = {
    "index or x": (each("{n},{0},{1}"), {"columns": "id,x,y"}, FLAT),
    "four columns": (each("{0},{1},{2},0.9"), {"columns": "x,y,z,gain"}, SOLID),
    "one column": (each("{0}"), {"columns": "x"}, SOLID * [1, 0, 0]),
    "unknown names": ("a,b,c\n" + BODY, {"columns": ["x", "y", "z"]}, SOLID),
    "misspelt": ("x,why,zed\n" + BODY, {"columns": "x,y,z"}, SOLID),
    "two of x": ("x,y,z,X\n" + each("{0},{1},{2},9.5"), {"columns": "x,y,z"}, SOLID),
    "unit mentioned": ("Rig B [mm]\n" + MM, {"unit": "mm"}, SOLID),
    "one column of commas": ("x\n-2,5\n7,5\n", {"decimal": ","}, [[-2.5, 0, 0], [7.5, 0, 0]]),
    "thousands": ("x;y\n1,250;0\n2,500;1\n", {"decimal": ","}, [[1.25, 0, 0], [2.5, 1, 0]]),
    "grouping dots": ("x;y\n1.250;0\n500;1\n", {"decimal": ","}, [[1250, 0, 0], [500, 1, 0]]),
    "turned": ("\n".join(" ".join(map(str, c)) for c in SOLID.T), {"sensors_in": "columns"}, SOLID),
}


@pytest.mark.parametrize(("text", "options", "expected"), AMBIGUOUS.values(), ids=AMBIGUOUS)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, text, options, expected):
    (name,) = options
    with pytest.raises(ValueError, match=f"{name}=.*--{name.replace('_', '-')}"):
        read(text)
    np.testing.assert_allclose(read(text, **options), expected)


@pytest.mark.parametrize("bad", ["", "n/a", "NaN", "1e999", "#DIV/0!", "#N/A", "(0.1)", "0.1.2"])
@pytest.mark.parametrize("header", ["", "x,y,z\n"])
@pytest.mark.parametrize(("row", "column"), [(0, 0), (0, 2), (2, 1), (3, 0), (3, 2)])
def test_a_bad_cell_gets_its_line(read, bad, header, row, column):
    table = [line.split(",") for line in ROWS]
    table[row][column] = bad
    with pytest.raises(ValueError, match=rf"array\.csv: line {row + 1 + bool(header)}\b"):
        read(header + "\n".join(map(",".join, table)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("x,y,z\n", "no rows"),
        ("x,y,z\n0,5,1,5,0\n1,5,2,5,0\n", "line 2 has 5 cells"),
        ("x,y\n0,5,1\n1,5,2\n", "line 2 has 3 cells"),
        ("x y z\n0 1 2\n3 4\n5 6 7\n", "line 3 has 2 cells"),
        ("x;y\n0,5;0\n0.25;1\n", "one decimal mark"),
        ("id,x,y,z\n" + each("{n},{0},{1},{2}") + ",0.1,0.2,0.3\n", "line 6, column 1 has no"),
        (2 * ("name,x,y,z\n" + each("m{n},{0},{1},{2}")), "line 6"),
        ("name,x,y\na,0.5,1\nb,1.5,1\nc 2.5 1\n", "line 4"),
        ("x,y\n1 mm,2 mm\n3 cm,4 mm\n", "cm or mm"),
        ("x (wavelengths),y (wavelengths)\n0.5,0\n1,0\n", "unit is 'wavelengths'"),
        ("\x00\x01\x02binary" * 9, "not text"),
        ("0.5,0.25\n" * 22_000, "limit is 20,000"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_their_cause(read, text, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        read(text)


def test_the_unit_option_may_not_contradict_the_file(read):
    assert np.array_equal(read(MM, unit="mm"), SOLID)
    with pytest.raises(ValueError, match="unit as mm, but the option says cm"):
        read("x_mm,y_mm,z_mm\n" + MM, unit="cm")


def test_suspicious_rows_warn(read):
    with pytest.warns(UserWarning, match="not in rising order"):
        assert read("channel,x,y\n2,0.5,0\n1,0.25,0\n3,0.75,0\n")[0, 0] == 0.5
    with pytest.warns(UserWarning, match=r"sensor\(s\) 4 .* repeat"):
        read(BODY + ROWS[1])


@given(
    points=st.lists(
        st.tuples(*[st.integers(-(10**5), 10**5)] * 3), min_size=1, max_size=9, unique=True
    ),
    order=st.permutations(range(3)),
    style=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    form=st.sampled_from([".2f", ".6e", "+.4f"]),
)
def test_what_is_written_is_read(tmp_path_factory, points, order, style, form):
    positions, (separator, mark) = np.array(points) / 100, style
    lines = [separator.join("xyz"[axis] for axis in order)]
    lines += [separator.join(f"{x:{form}}".replace(".", mark) for x in p[order]) for p in positions]
    file = tmp_path_factory.mktemp("tables") / "array.txt"
    file.write_text("\n".join(lines))
    assert np.array_equal(bb.read_array(file).positions, positions)

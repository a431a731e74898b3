"""What a geometry states is obeyed or refused by name, in every format, and advice is right."""

import json
import re

import h5py
import numpy as np
import openpyxl
import pytest
import yaml
from scipy.io import savemat

import beambook as bb

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

P = np.array([[-113, 0, 12], [36, 15, 20], [76, -40, 7], [113, 7, -55], [9, 81, 3]]) / 1000
X, Y, Z = P.T
FLAT, N = P * [1, 1, 0], np.arange(1, 6)


def table(header, *columns, between=","):
    rows = zip(*(columns or P.T), strict=True)
    return header + "\n" + "".join(between.join(map(str, row)) + "\n" for row in rows)


def records(**fields):
    rows = zip(*(np.asarray(value).tolist() for value in fields.values()), strict=True)
    return [dict(zip(fields, row, strict=True)) for row in rows]


def odas(channels, total=5):
    mics = ",\n".join(f"# a\n{{ mu = ( {x:+}, {y}, {z} ); angle = (80, 90); }}" for x, y, z in P)
    return (
        f"raw: {{ nChannels = {total}; }}\nmapping: {{ map: {channels}; }}\n"
        f"general: {{ speedofsound: {{ mu = 343.0; }};\nmics = (\n{mics}\n); }}"
    )


def save(file, content):
    if isinstance(content, str):
        file.write_text(content, "utf-8")
    elif file.suffix == ".mat":
        savemat(file, content)
    elif file.suffix == ".npz":
        np.savez(file, **content)
    elif file.suffix == ".h5":
        with h5py.File(file, "w") as root:
            root.update(content)
    elif file.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(file)
    else:
        text = json.dumps(content, default=np.ndarray.tolist)
        file.write_text(text if file.suffix == ".json" else yaml.safe_dump(json.loads(text)))
    return file


XYZ = [["x", "y", "z"], *P.tolist()]
#: A file's name, its content, and the positions. After a colon come the options that it asks for.
FILES = {
    "depth.csv": (table("x (m),y (m),Sensor depth (m)", X, Y, -Z), P),
    "ned.csv": (table("north,east,down", Y, X, -Z), P),
    "letters.csv": (table("id,N,E,D", N, Y, X, -Z), P),
    "a count is no north.csv": (table("N,x,y,z", N, X, Y, Z), P),
    "z down.csv": (table("x,y,z (down)", X, Y, -Z), P),
    "minus z.csv": (table("x,y,-z", X, Y, -Z), P),
    "compass.csv": (table("x (north),y_east,z [m positive down]", Y, X, -Z), P),
    "west.csv": (table("west,south,altitude", -X, -Y, Z), P),
    "z before depth.csv": (table("x,y,z,depth", X, Y, Z, 30 - Z), P),
    "line.csv": (table("channel,depth_cm", N, -100 * Z), P * [0, 0, 1]),
    "map.csv": (table("Easting,Northing,Elevation", X, Y, Z), P),
    "below.csv:columns": (table("water depth,x,y,depth below buoy (mm)", N, X, Y, -Z), P / 1000),
    "tiefe.csv:columns": (table("x,y,Tiefe", X, Y, -Z), P),
    "note on z.csv:columns": (table("# z is positive downwards\nx,y,z", X, Y, -Z), P),
    "note on frame.csv:columns": (table("# frame: NED", Y, X, -Z), P),
    "el.cfg:columns": (table("# x y el diam", X, Y, Z, 0 * X + 3.1, between=" "), P),
    "order in a title.csv:columns": (table("# first y and then x and z", Y, X, Z), P),
    "title.csv": (table("South array, east side as Ned built it"), P),
    "short header.csv:columns": (table("# x y z", X, Y, Z, 0.9 + X), P),
    "pixels too.csv": (table("x,y,z,x_px,side,row", X, Y, Z, N, ["north"] * 5, ["east"] * 5), P),
    "fenced.txt": (f"```json\n{json.dumps({'pos': P.tolist()})}\n```\n", P),
    "index last.csv:columns": (table("", X, Y, N), FLAT),
    "index fourth.csv:columns": (table("", X, Y, Z, N), P),
    "remark in brackets.csv:columns": (table("x (as built),y,z"), P),
    "cables.csv": (table("# cable lengths in ft\nx,y,z"), P),
    "room.csv": (table("# room dimensions in feet, positions in mm\nx,y,z"), P / 1000),
    "other unit.csv": (table("x,y,z,cable_unit", X, Y, Z, ["ft"] * 5), P),
    "temperature.csv": (table("# temperature units: celsius\n# positions in order\nx,y,z"), P),
    "inches.csv": (table("# units: in\nx,y,z"), P * 0.0254),
    "inch mark.csv": (table('x ("),y ("),z (")'), P * 0.0254),
    "mils.csv": (table("Designator,Center-X(mil),Center-Y(mil)", N, X, Y), FLAT * 2.54e-5),
    "unit of z.csv": (table("x_m,y_m,z,z_unit", X, Y, 100 * Z, ["cm"] * 5), P),
    "all axes.csv": (table("# x, y and z in cm"), P / 100),
    "matlab.m": (table("% in mm? no: positions in cm\npos = [", between=" ") + "];", P / 100),
    "one line.m": ("mic_mm = [" + "; ".join(" ".join(map(str, p)) for p in P) + "];", P / 1000),
    "numpy.py": (f"import numpy as np\nmics = np.{P!r}\n", P),
    "printed.txt": (str(P), P),
    "unit.toml": (f'unit = "cm"\npositions = {P.tolist()}\n', P / 100),
    "title in brackets.csv": (table("[Rig 2]\norigin = [0, 0, 0]\nx,y,z"), P),
    "depth.xml": (
        "<a><units>cm</units><source><pos x='1' y='1' depth='1'/></source>"
        + "".join(f"<pos x='{x}' y='{y}' depth='{-z}'/>" for x, y, z in P)
        + "</a>",
        P / 100,
    ),
    "odas.cfg": (odas((2, 3, 1, 4, 5)), P[[2, 0, 1, 3, 4]]),
    "rows.json": (P, P),
    "records.json": ({"unit": "mm", "mics": records(id=N, x=X, y=Y, depth=-Z)}, P / 1000),
    "three records.json": (records(position=P[:3], orientation=-P[:3]), P[:3]),
    "nested.json": ([{"pos": point, "unit": "cm"} for point in records(x=X, y=Y)], FLAT / 100),
    "by name.json": ({"origin": [0, 0, 0]} | {f"m{n}": P[n] for n in range(5)}, P),
    "names in rows.json": ({"mics": [[f"m{n}", *P[n]] for n in range(5)]}, P),
    "columns.json": ({"columns": ["y", "x", "depth"], "data": np.c_[Y, X, -Z]}, P),
    "units of two kinds.json": ({"units": {"angle": "deg", "length": "cm"}, "pos": P}, P / 100),
    "room.json": ({"room": {"sources": {"pos": -P, "unit": "ft"}, "mics": P}}, P),
    "three.json:sensors_in": (P[:3], P[:3]),
    "by name.yaml": ({"array": {f"m{n}": r for n, r in enumerate(records(x=X, y=Y, z=Z))}}, P),
    "typed.yaml": (
        "# units: mm\nbase: &b {U: 010}\nmics:\n- {<<: *b, E: 1e1, N: 2}\n- {E: 3, N: 4, U: 5}",
        [[0.01, 0.002, 0.01], [0.003, 0.004, 0.005]],
    ),
    "yaml by content.txt": (yaml.safe_dump({"mics": P.tolist()}), P),
    "depth.mat": ({"x": X, "y": Y, "depth": -Z, "profile_depth": np.arange(9.0)}, P),
    "plan and depth.mat": ({"xy": P[:, :2], "depth": -Z}, P),
    "plurals.mat": ({"xs": X, "ys": Y, "depths": -Z}, P),
    "label of z.mat": ({"x": X, "y": Y, "z": Z / 10, "z_unit": "cm", "unitName": "mm"}, P / 1000),
    "body.csv:columns": (table("forward,left,down", X, Y, -Z), P),
    "level.mat": ({"x": X, "y": Y, "z": 1.5}, FLAT + np.array([0, 0, 1.5])),
    "el.mat:columns": ({"x": X, "y": Y, "el": Z}, P),
    "capital.mat": ({"pos": P, "Units": "mm", "cable_units": "ft"}, P / 1000),
    "own label.mat": ({"pos": P, "posUnit": "mm", "units": "Pa"}, P / 1000),
    "camel.mat": ({"micPosMM": P}, P / 1000),
    "nearest label.mat": ({"rig": {"pos": P, "unit": "cm"}, "unit": "km"}, P / 100),
    "sources.mat": ({"mic": P, "source_pos": -P, "target": {"x": Y, "y": X}}, P),
    "sources and more.mat:variable": ({"A": P, "src_xyz": -P}, P),
    "speakers.npz": ({"speaker_positions": -P, "receivers": P}, P),
    "frame.npz": ({"pos_ned": np.c_[Y, X, -Z]}, P),
    "indexed three.npz:sensors_in": ({"a": np.c_[N, P][:3]}, P[:3]),
    "grid.npz:sensors_in": ({"a": np.stack([P, -P], axis=1).transpose(2, 0, 1)}, np.r_[P, -P]),
    "group.h5": ({"rig/pos": P, "rig/units": "mm", "data": np.zeros((5000, 5))}, P / 1000),
    "sheet.xlsx": ({"Array": [["Rig"], [], *([None, *row] for row in XYZ)]}, P),
    "notes.xlsx": ({"Read me": [["Units", "mm"]], "Sources": XYZ[:3], "Mics": XYZ}, P / 1000),
    "two.xlsx:variable": ({"New": XYZ, "Old": XYZ[:3]}, P),
}


@pytest.mark.parametrize("case", FILES)
def test_a_file_is_read_rightly_with_only_the_options_that_it_asks_for(tmp_path, follow, case):
    (content, expected), (name, *asked) = FILES[case], case.split(":")
    if "brackets.csv:" in case:
        with pytest.warns(UserWarning, match="'as built' .* no known unit"):
            array, taken = follow(bb.read_array, save(tmp_path / name, content))
    else:
        array, taken = follow(bb.read_array, save(tmp_path / name, content))
    assert taken == asked
    np.testing.assert_allclose(array.positions, expected, atol=1e-15)


BOMB = "a0: &a0 [1, 2]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
REFUSED = {
    "comment.csv": (table("# units: smoot\nx,y,z"), "'smoot'"),
    "title.csv": (table("Positions in furlongs"), "'furlongs'"),
    "two words.csv": (table("# Units: nautical miles"), "'nautical'"),
    "scaled.csv": (table("# coordinates in 0.1 mm"), "'0.1 mm'"),
    "column.csv": (table("x,y,z,Unit", X, Y, Z, ["ell"] * 5), "'ell'"),
    "row.csv": (table("x,y,z\nell,ell,ell"), "'ell'"),
    "heading.csv": (table("# x_px,y_px,z_px"), "'px'"),
    "some axes.csv": (table("# x, y in m; z in cm\nx,y,z"), "x_m, y_m, z_cm"),
    "polar.csv": (table("r theta phi", between=" "), "angles or radii"),
    "radians.csv": (table("lat_rad,lon_rad", X, Y), "decimal degrees"),
    "hemisphere.csv": (table("lat,ns,lon,ew", X, "NNNNN", Y, "WWWWW"), "hemisphere"),
    "minutes.csv": (table("lat,lon", 5200 + X, 400 + Y), "latitude beyond 90"),
    "a source.csv": (table("kind,x,y", ["mic"] * 4 + ["Source"], X, Y), "line 6, column 1"),
    "sum.m": (table("pos = [", between=" ") + "] / 1000;", "never run"),
    "short sum.m": ("pos = [0 1 0; 2 0 0; 3 1 0; 5 5 0] * 0.01;", "never run"),
    "cut.cfg": (odas((1, 2, 3, 4, 5))[:-40], "not closed"),
    "lambda.mat": ({"pos": P, "units": "lambda"}, "'lambda'"),
    "name.npz": ({"pos_wavelengths": P}, "'wavelengths'"),
    "scale.json": ({"pos": P, "scale": 0.001}, "scale"),
    "no z.json": ([*records(x=X, y=Y, z=Z), {"x": 1, "y": 2}], "z for sensor 5"),
    "ragged.json": ([*P[:, :2].tolist(), [1, 2, 3]], "column 3 of the array for sensor 0"),
    "null.yaml": ({"a": [0, 0.5], "b": [1, 0.5], "a2": [2, None]}, "sensor 1"),
    "twice.json": ('{"m1": [0, 0], "m2": [1, 0], "m2": [2, 0]}', "'m2' twice"),
    "cut.json": (json.dumps({"pos": P.tolist()})[:-30], "not valid JSON"),
    "cut rows.json": (json.dumps(P.tolist())[:-20], "cut off"),
    "deep.json": ("[" * 10**6, "nested too deeply"),
    "geo.json": ({"type": "MultiPoint", "coordinates": P}, "GeoJSON"),
    "object.yaml": ("pos: !!python/object/apply:os.getcwd []", "never built"),
    "aliases.yaml": (BOMB, "aliases"),
    "formula.xlsx": ({"A": [*XYZ, [1, 2, "=A2"]]}, "line 7, column 3 is empty"),
    "two tables.xlsx": ({"A": [*XYZ, [], *XYZ]}, "line 8 starts a second table"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_obeyed_is_refused_by_name(tmp_path, follow, name):
    content, cause = REFUSED[name]
    with pytest.raises(ValueError, match=re.escape(cause)):
        follow(bb.read_array, save(tmp_path / name, content))


def test_a_remark_and_lone_sources_are_asked_about(tmp_path):
    file = save(tmp_path / "a.csv", table("# tether lengths in ft"))
    with pytest.raises(ValueError, match=r"tether.*unit='ft'.*give 'm'"):
        bb.read_array(file)
    assert np.array_equal(bb.read_array(file, unit="m").positions, P)
    with pytest.warns(UserWarning, match="file says '# Source positions'"):
        bb.read_array(save(file, table("# Source positions")))
    with pytest.raises(ValueError, match="positions of sources"):
        bb.read_array(save(tmp_path / "a.mat", {"source_pos": P}))


def test_naming_a_column_does_not_undo_its_heading(tmp_path):
    file = save(tmp_path / "a.csv", table("x_mm,y_mm,depth_mm", X, Y, -Z))
    with pytest.warns(UserWarning, match="'depth_mm' is read as -z.*'depth'.*'up'"):
        np.testing.assert_allclose(bb.read_array(file, columns="x,y,z").positions, P / 1000)
    np.testing.assert_allclose(bb.read_array(file, columns="x,y,depth").positions, P / 1000)
    np.testing.assert_allclose(bb.read_array(file, columns="x,y,up").positions[:, 2], -Z / 1000)
    for header, cause in {"a_px,b_px,c_px": "'px'", "r,az,el": "angles"}.items():
        with pytest.raises(ValueError, match=cause):
            bb.read_array(save(file, table(header)), columns="x,y,z")


def test_a_unit_in_a_cells_format(tmp_path):
    book = openpyxl.load_workbook(file := save(tmp_path / "a.xlsx", {"A": XYZ}))
    for row in book["A"]["A2:C6"]:
        for cell in row:
            cell.number_format = '0.0" mm"'
    book.save(file)
    np.testing.assert_allclose(bb.read_array(file).positions, P / 1000)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", table("mic,DAQ channel,x,y,z", N, [2, 1, 17, 18, 33], X, Y, Z)),
        ("b.csv", table("input,x,y,z", [f"ai{n}" for n in N[::-1]], X, Y, Z)),
        ("c.json", records(channel=N[::-1], position=P)),
        ("d.mat", {"x": X, "y": Y, "z": Z, "chan": N[::-1]}),
    ],
)
def test_channels_out_of_order_warn(tmp_path, name, content):
    with pytest.warns(UserWarning, match="not in rising order"):
        assert np.array_equal(bb.read_array(save(tmp_path / name, content)).positions, P)


def test_odas_names_the_channels_that_are_no_microphones(tmp_path):
    with pytest.warns(UserWarning, match=r"drop=\[0, 6\]"):
        bb.read_array(save(tmp_path / "a.cfg", odas((2, 3, 4, 5, 6), total=7)))


@pytest.mark.parametrize("origin", [(60.0, 10.0), (-33.9, -70.6), (51.9, 179.9995), (-89.9, 0.0)])
def test_latitude_and_longitude_agree_with_geodesics(tmp_path, follow, origin):
    geodetics = pytest.importorskip("obspy.geodetics")
    lat, lon = origin[0] + (X - X[0]) / 100, (origin[1] + Y / 20 + 180) % 360 - 180
    paths = np.array([geodetics.calc_vincenty_inverse(lat[0], lon[0], *p) for p in np.c_[lat, lon]])
    bearing = np.deg2rad(paths[:, 1])
    expected = paths[:, :1] * np.c_[np.sin(bearing), np.cos(bearing), 0 * X]
    for name, content, options in [
        ("a.csv", table("name,Latitude (°),Longitude (°)", "ABCDE", lat, lon), {}),
        ("b.csv", table("lon,lat", lon, lat), {"columns": "x,y"}),
        ("c.csv", table("# stations, by lat and lon", lat, lon), {}),
        ("d.json", records(lat=lat, lng=lon), {}),
        ("e.npz", {"latlon": np.c_[lat, lon]}, {}),
    ]:
        array, _ = follow(bb.read_array, save(tmp_path / name, content), **options)
        np.testing.assert_allclose(array.positions, expected, atol=2e-3)
    file = save(tmp_path / "f.csv", table("lat,lon,elevation (ft)\ndeg,deg,ft", lat, lon, 100 * Z))
    np.testing.assert_allclose(bb.read_array(file).positions[:, 2], 30.48 * Z, atol=0.02)


def test_degrees_in_other_notations(tmp_path):
    def read(text):
        return bb.read_array(save(tmp_path / "a.csv", text)).positions

    expected = read("lat,lon\n-33.51,-70.5\n-33.5,-70.51\n")
    for text in [
        "lat,lon\n33°30'36\"S,70°30'W\n33.5° S,70°30.6'W\n",
        "lat,lon\n33.51 S,70.50W\n33.50S,70.51 W\n",
        "Latitude (°S),lon_west\n33.51,70.5\n33.5,70.51\n",
    ]:
        np.testing.assert_allclose(read(text), expected, atol=1e-4)
    with pytest.warns(UserWarning, match="look like degrees"):
        read("X,Y\n-70.5,-33.51\n-70.51,-33.5\n")


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "XLS"),
        (b"OggS\0\2", "Ogg"),
        (b"FORM\0\0\0\0AIFF", "AIFF"),
        (b"\x80\x04\x95", "pickle"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"%PDF-1.7", "PDF"),
        (b"version https://git-lfs", "LFS"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, start, name):
    (file := tmp_path / "a.dat").write_bytes(start * 9)
    for reader in (bb.read_array, bb.read_recording):
        with pytest.raises(ValueError, match=f"{name}.* not read"):
            reader(file)

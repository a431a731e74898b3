"""Geometries in XML, NumPy and MATLAB files."""

import zipfile

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import beambook as bb
from beambook.files import containers

POINTS = np.random.default_rng(0).integers(-500, 500, (5, 3)) / 1000
VECTORS = dict(zip("xyz", POINTS.T, strict=True))
XML = '<?xml version="1.0" encoding="{}"?>\n<MicArray name="Küche">\n{}</MicArray>\n'
ELEMENTS = "".join(f'<pos Name="P" x="\t{x}" y="{y} " z="{z}"/>\n' for x, y, z in POINTS)


def save_v73(file, **variables):
    """The layout of MATLAB's ``save -v7.3``: a header, then HDF5 with the axes reversed."""
    with h5py.File(file, "w", userblock_size=512) as root:
        for name, value in variables.items():
            root[name] = np.atleast_2d(value).T
            root[name].attrs["MATLAB_class"] = np.bytes_("double")
    with open(file, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
def test_xml(tmp_path, encoding):
    file = tmp_path / "array.xml"
    file.write_text(XML.format(encoding, ELEMENTS), encoding)
    assert np.array_equal(bb.read_array(file).positions, POINTS)


def test_a_unit_in_an_xml_comment(tmp_path):
    (file := tmp_path / "array.xml").write_text(f"<a><!-- units: cm -->{ELEMENTS}</a>")
    np.testing.assert_allclose(bb.read_array(file).positions, POINTS / 100)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<Calib><pos Name="1" factor="0.01"/></Calib>', "<Calib> file is not a geometry"),
        (XML.format("utf-8", ELEMENTS + '<pos x="0" y="two" z="0"/>'), "line 8: y is 'two'"),
        (XML.format("utf-8", ELEMENTS + '<pos x="0" y="0"/>'), "line 8: z is empty"),
        (XML.format("utf-8", ELEMENTS)[:-6], "not well-formed"),
        ('<!DOCTYPE a [<!ENTITY b "1">]><a><pos x="&b;" y="0"/></a>', "entities"),
    ],
)
def test_bad_xml(tmp_path, text, cause):
    file = tmp_path / "array.xml"
    file.write_text(text, "utf-8")
    with pytest.raises(ValueError, match=cause):
        bb.read_array(file)


@pytest.mark.parametrize(
    "variables",
    [
        {"anything": POINTS},
        {"anything": POINTS.T, "speed": 343.0},
        {"positions": POINTS, "samples": np.ones((50, 3)), "covariance": np.eye(5)},
        {"mic_pos_mm": 1000 * POINTS},
        {"table": np.column_stack([np.arange(1, 6), POINTS])},
        VECTORS,
    ],
    ids=lambda variables: "+".join(variables),
)
@pytest.mark.parametrize("kind", ["npz", "v5", "v7", "v7.3"])
def test_saved_variables(tmp_path, kind, variables):
    file = tmp_path / ("array.npz" if kind == "npz" else "array.mat")
    if kind == "npz":
        np.savez(file, **variables)
    elif kind == "v7.3":
        save_v73(file, **variables)
    else:
        savemat(file, variables, do_compression=kind == "v7")
    np.testing.assert_allclose(bb.read_array(file).positions, POINTS)


def test_structs_and_the_choice_between_them(tmp_path):
    file = tmp_path / "rig.mat"
    savemat(file, {"rig": {"sender": VECTORS, "receiver": {"pos": 2 * POINTS}}, "units": "cm"})
    with pytest.raises(ValueError, match=r"rig\.sender.*rig\.receiver\.pos.*--geometry-variable"):
        bb.read_array(file)
    np.testing.assert_allclose(bb.read_array(file, variable="rig.sender").positions, POINTS / 100)
    np.testing.assert_allclose(bb.read_array(file, variable="receiver").positions, POINTS / 50)
    with pytest.raises(ValueError, match="no numeric variable 'other'"):
        bb.read_array(file, variable="other")


def test_npy(tmp_path):
    file = tmp_path / "array.npy"
    np.save(file, np.rec.fromarrays(POINTS.T[::-1], names="z,y,x"))
    assert np.array_equal(bb.read_array(file).positions, POINTS)
    np.save(file, POINTS[:3])
    with pytest.raises(ValueError, match="--sensors-in"):
        bb.read_array(file)
    assert np.array_equal(bb.read_array(file, sensors_in="rows").positions, POINTS[:3])
    assert np.array_equal(bb.read_array(file, sensors_in="columns").positions, POINTS[:3].T)
    np.save(file, POINTS * [1, np.nan, 1])
    with pytest.raises(ValueError, match="NaN"):
        bb.read_array(file)


@pytest.mark.parametrize("save", [np.save, np.savez])
def test_nothing_is_unpickled(tmp_path, save):
    with (file := tmp_path / "objects").open("wb") as stream:
        save(stream, np.array([{"x": 1}], dtype=object))
    with pytest.raises(ValueError, match="never unpickled"):
        bb.read_array(file)


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.mat", "v73.mat"])
def test_cut_and_oversized_files(tmp_path, monkeypatch, name):
    file, zeros = tmp_path / name, np.zeros((3000, 3))
    {
        "a.npy": lambda: np.save(file, zeros),
        "a.npz": lambda: np.savez_compressed(file, a=zeros),
        "a.mat": lambda: savemat(file, {"a": {"b": zeros}}, do_compression=True),
        "v73.mat": lambda: save_v73(file, a=zeros),
    }[name]()
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="the limit is"):
        patch.setattr(containers, "MAX_BYTES", zeros.nbytes // 2)
        bb.read_array(file)
    file.write_bytes(file.read_bytes()[:-40])
    with pytest.raises(ValueError, match=rf"{name}: it is not a readable"):
        bb.read_array(file)


def test_other_things_than_geometries(tmp_path):
    with zipfile.ZipFile(tmp_path / "sheet.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    for name, cause in {
        "sheet.xlsx": "not a readable XLSX",
        "gone.csv": "no such",
        "": "not a file",
    }.items():
        with pytest.raises(ValueError, match=cause):
            bb.read_array(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "count", "across"),
    [
        ("array_56", 56, 1.300),
        ("tub_vogel64", 64, 1.465),
        ("gfai_ring32", 32, 0.726),
        ("array_84_10_9", 84, 4.251),
        ("minidsp_uma-16", 16, 0.178),
        ("minidsp_uma-16_mirrored", 16, 0.178),
    ],
)
def test_acoular_geometries(data_dir, name, count, across):
    array = bb.read_array(data_dir / "acoular-geometries" / f"{name}.xml")
    assert (len(array), round(array.aperture, 3)) == (count, across)


def test_a_calibration_table_is_refused(data_dir):
    with pytest.raises(ValueError, match="not a geometry"):
        bb.read_array(data_dir / "acoular-geometries" / "calib_vw_ring32.xml")


def test_both_mat_versions_give_the_same_probe(data_dir):
    old, new = (bb.read_array(data_dir / f"arim-notch/exp_data.mat{v}.mat") for v in (7, 73))
    assert np.array_equal(old.positions, new.positions)
    np.testing.assert_allclose(np.diff(old.positions, axis=0), [[0.63e-3, 0, 0]] * 63)


@pytest.mark.parametrize(
    ("pattern", "count", "across"),
    [
        ("xav-fish/hydrophones*.csv", 6, 2.776),
        ("pyramic-delays/pyramic_tdoa.json", 48, 0.255),
    ],
)
def test_other_published_layouts(data_dir, pattern, count, across):
    array = bb.read_array(next(data_dir.glob(pattern)))
    assert (len(array), round(array.aperture, 3)) == (count, across)

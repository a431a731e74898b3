"""The download, against a server on loopback, and the loaders, against the published truth."""

import hashlib
import re
import shutil
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import numpy as np
import pytest

import beambook as bb
from beambook.builder.reproduce import lacks_data
from beambook.cli import main
from beambook.files import datasets
from beambook.files.datasets.origins import ORIGINS, File, Origin

CONTENTS = {"data/a.bin": b"a" * 200_000, "b.bin": b"bb", "LICENSE": b"Use it well."}


@pytest.fixture(autouse=True)
def server(monkeypatch):
    """Stands in for the origins in every test. It serves `files`, and cuts those in `cut` short."""
    state = SimpleNamespace(files={}, cut=set(), asked=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            if self.path not in state.files:
                return self.send_error(404, "Not Found")
            body = state.files[self.path]
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if self.path in state.cut else body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(datasets, "_HOST", f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield state
        http.shutdown()


@pytest.fixture
def toy(server, monkeypatch, tmp_path):
    """One small origin on the server. Returns the folder that its files should reach."""
    files = [
        File(path, hashlib.sha256(body).hexdigest(), "LICENSE.txt" if path == "LICENSE" else "")
        for path, body in CONTENTS.items()
    ]
    monkeypatch.setattr(datasets, "ORIGINS", [Origin("toy", "owner/name", "c0ffee", files)])
    monkeypatch.setenv("BEAMBOOK_DATA", str(tmp_path / "my data é"))
    server.files = {url(path): body for path, body in CONTENTS.items()}
    return tmp_path / "my data é" / "toy"


def url(path):
    return f"/owner/name/c0ffee/{path}"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_command_downloads_each_file_once(toy, server, capsys):
    assert not datasets.available()
    assert main(["data"]) == 0
    assert names(toy) == ["LICENSE.txt", "a.bin", "b.bin"]
    assert (toy / "a.bin").read_bytes() == CONTENTS["data/a.bin"]
    assert datasets.available()
    output = capsys.readouterr()
    assert "toy/a.bin" in output.out and str(toy.parent) in output.out and not output.err
    assert main(["data"]) == 0
    assert len(server.asked) == 3


def test_a_damaged_file_is_replaced(toy):
    datasets.download()
    (toy / "b.bin").write_bytes(b"b")
    said = []
    assert datasets.download(said.append) == toy.parent
    assert said == ["Replacing the damaged toy/b.bin"]
    assert (toy / "b.bin").read_bytes() == b"bb"


def test_a_wrong_checksum_leaves_nothing_and_overwrites_nothing(toy, server):
    toy.mkdir(parents=True)
    (toy / "b.bin").write_bytes(b"older")
    server.files |= {url("data/a.bin"): b"other", url("b.bin"): b"other"}
    with pytest.raises(OSError, match=r"a\.bin \(its SHA-256 checksum was wrong.*b\.bin"):
        datasets.download()
    assert names(toy) == ["LICENSE.txt", "b.bin"]
    assert (toy / "b.bin").read_bytes() == b"older"


def test_a_missing_file_fails_the_command_but_not_the_other_files(toy, server, capsys):
    del server.files[url("data/a.bin")]
    assert main(["data"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "data/a.bin (the server answered 404" in line
    assert names(toy) == ["LICENSE.txt", "b.bin"]
    assert not datasets.available()


def test_a_missing_licence_is_only_reported(toy, server):
    del server.files[url("LICENSE")]
    said = []
    datasets.download(said.append)
    assert "404" in said[-1] and "github.com/owner/name" in said[-1]
    assert datasets.available()


def test_a_broken_transfer_leaves_no_part_and_can_be_repeated(toy, server):
    server.cut.add(url("data/a.bin"))
    with pytest.raises(OSError, match=r"a\.bin"):
        datasets.download()
    assert set(names(toy)) <= {"LICENSE.txt", "b.bin"}
    server.cut.clear()
    datasets.download()
    assert datasets.available()


def test_a_closed_port_stops_at_the_first_file(toy, monkeypatch, capsys):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        monkeypatch.setattr(datasets, "_HOST", f"http://127.0.0.1:{closed.getsockname()[1]}")
        assert main(["data"]) == 1
    output = capsys.readouterr()
    assert len(output.out.splitlines()) == len(output.err.splitlines()) == 1
    assert "the connection failed" in output.err
    assert names(toy) == []


def test_a_file_in_place_of_the_folder_is_named(toy):
    toy.parent.write_text("mine")
    with pytest.raises(OSError, match=r"cannot make the folder.*BEAMBOOK_DATA"):
        datasets.download()
    assert toy.parent.read_text() == "mine"


def test_the_default_folder_is_in_the_cache_and_looking_does_not_make_it(monkeypatch, tmp_path):
    monkeypatch.setattr("pooch.os_cache", lambda project: tmp_path / project)
    monkeypatch.setenv("BEAMBOOK_DATA", "")
    assert datasets.folder() == tmp_path / "beambook"
    assert not datasets.available()
    assert names(tmp_path) == []


def test_every_origin_is_pinned_and_no_two_files_share_a_place():
    places = [(origin.folder, file.name) for origin in ORIGINS for file in origin.files]
    assert len(set(places)) == len(places)
    assert {folder for folder, _ in datasets.LOADERS.values()} <= {folder for folder, _ in places}
    for origin in ORIGINS:
        assert re.fullmatch("[0-9a-f]{40}", origin.commit)
        assert all(re.fullmatch("[0-9a-f]{64}", file.sha256) for file in origin.files)


def test_loading_says_what_is_wrong_and_never_downloads(monkeypatch, tmp_path, server):
    monkeypatch.setenv("BEAMBOOK_DATA", str(tmp_path))
    with pytest.raises(ValueError, match="lofar-rs509"):
        bb.load_dataset("lofar")
    with pytest.raises(ValueError, match=r"is missing\. Run `beambook data`"):
        bb.load_dataset("arim-notch")
    (tmp_path / "arim-notch").mkdir()
    (tmp_path / "arim-notch" / "exp_data.mat7.mat").write_bytes(b"other")
    with pytest.raises(ValueError, match="differs from the published file"):
        bb.load_dataset("arim-notch")
    assert server.asked == []


def test_a_fresh_download_serves_every_loader(data_dir, server, monkeypatch, tmp_path):
    for origin in ORIGINS:
        for file in origin.files:
            if not file.licence_name:
                place = f"/{origin.repository}/{origin.commit}/{file.path}"
                server.files[place] = (data_dir / origin.folder / file.name).read_bytes()
    monkeypatch.setenv("BEAMBOOK_DATA", str(tmp_path))
    datasets.download()
    loaded = [bb.load_dataset(name) for name in datasets.LOADERS]
    assert [len(data.array) for data in loaded] == [4, 48, 110, 86, 48, 64, 6, 56, 6, 4, 86]
    assert all(data.credit and data.speed > 0 for data in loaded)
    shutil.rmtree(tmp_path / "xav-fish")
    assert not datasets.available() and not datasets.available(["xav-fish", "arim-notch"])
    assert datasets.available(datasets.named_in('bb.load_dataset("arim-notch")  # not xav-fish'))
    monkeypatch.setattr(datasets, "find_spec", lambda _: None)
    assert datasets.available(["kinect-speech"]) and not datasets.available(["adak-infrasound"])


@pytest.mark.parametrize(
    ("name", "band_hz", "within_deg"),
    [("kinect-speech", (300, 4000), 1), ("sofia-cardioid", (500, 1500), 2)],
)
def test_one_source_is_found_where_it_stood(data_dir, name, band_hz, within_deg):
    data = bb.load_dataset(name)
    found = bb.locate(data.array, data.recording, band_hz=band_hz, speed=data.speed)
    assert found.azimuth_deg == pytest.approx(data.azimuth_deg, abs=within_deg)


def test_the_rigid_sphere_hears_its_four_loudspeakers(data_dir):
    data = bb.load_dataset("sofia-rigid")
    options = {"band_hz": (5000, 8000), "n_sources": 5, "elevation_grid_deg": 0}
    found = bb.locate(data.array, data.recording, speed=data.speed, **options)
    assert abs(found.azimuth_deg - data.azimuth_deg[:, None]).min(axis=1).max() < 3
    assert data.speed == pytest.approx(346.4, abs=0.05)


def test_the_three_highest_peaks_of_the_lofar_sky_are_its_sources(data_dir):
    data = bb.load_dataset("lofar-rs509")
    assert np.flatnonzero(data.covariance.diagonal() == 0).tolist() == [46]
    azimuth, elevation = np.meshgrid(np.arange(0, 360, 0.5), np.arange(10, 85, 0.5))
    a = data.array.steering(azimuth, elevation, wavelength=data.speed / data.frequency_hz)
    power = np.sum(a.conj() * np.tensordot(data.covariance, a, 1), axis=0).real
    tops = tuple(bb.find_peaks(power, wrap=True)[:3].T)
    truth = bb.direction(data.azimuth_deg, data.elevation_deg)
    cosines = np.sum(bb.direction(azimuth[tops], elevation[tops]) * truth, axis=0)
    assert np.rad2deg(np.arccos(cosines)).max() < 1.5

    if (ready := data_dir / "lofar-rs509" / "rs509.npz").exists():  # derived independently
        with np.load(ready) as other:
            np.testing.assert_allclose(data.covariance, other["covariance"], rtol=1e-6)
            np.testing.assert_allclose(data.array.positions, other["positions"], atol=1e-4)
            assert data.frequency_hz == other["frequency"]


def test_pyramic_delays_fit_plane_waves_except_where_marked(data_dir):
    data = bb.load_dataset("pyramic-delays")
    towards = bb.direction(data.azimuth_deg, data.elevation_deg)

    def misfit_m(array):
        lead = np.tensordot(array.positions - array.positions[0], towards, 1)
        return abs(data.delays * data.speed + lead)

    assert data.delays.shape == (48, 3, 180) and np.count_nonzero(~data.valid) == 5
    np.testing.assert_array_equal(misfit_m(data.array).max(axis=0) < 0.03, data.valid)
    np.testing.assert_allclose(data.azimuth_deg, np.tile(np.arange(0, 360, 2), (3, 1)))
    by_hand, fitted = (misfit_m(a)[:, data.valid].mean() for a in (data.array, data.calibrated))
    assert fitted < by_hand


def test_every_ultrasonic_pair_hears_the_back_wall_on_time(data_dir):
    data = bb.load_dataset("arim-notch")
    x = data.array.positions[:, 0]
    late = data.times > 12e-6
    arrival = data.times[late][abs(data.echoes[late]).argmax(axis=0)]
    depth = np.sqrt((arrival * data.speed) ** 2 - (x[:, None] - x) ** 2) / 2
    assert np.percentile(depth, [5, 95]) == pytest.approx(0.041, abs=0.001)
    np.testing.assert_array_equal(data.echoes, data.echoes.swapaxes(1, 2))
    assert data.speed / data.frequency_hz / 2 == pytest.approx(x[1] - x[0])


def focused_share(data, rows, point_m, band_hz):
    """The share of the energy in a band that a beam focused on a point holds, by phases alone."""
    recording = data.recording
    frequency = np.fft.rfftfreq(len(rows), 1 / recording.sample_rate)
    band = (frequency >= band_hz[0]) & (frequency <= band_hz[1])
    spectra = np.fft.rfft(rows, axis=0)[band]
    spectra /= np.linalg.norm(spectra, axis=0)
    delays = np.linalg.norm(data.array.positions[recording.channels] - point_m, axis=1) / data.speed
    beam = np.mean(spectra * np.exp(2j * np.pi * frequency[band, None] * delays), axis=1)
    return np.sum(abs(beam) ** 2)


def test_each_sound_of_the_fish_adds_up_at_its_position(data_dir):
    data = bb.load_dataset("xav-fish")
    for time_s, point in zip(data.time_s, data.position_m, strict=True):
        rows = data.recording.block(round(time_s * 32000) - 512, round(time_s * 32000) + 512)
        assert focused_share(data, rows, point, (100, 1000)) > 0.9
        assert focused_share(data, rows, -point, (100, 1000)) < 0.6


def test_the_airfoil_is_loudest_in_its_sector(data_dir):
    data = bb.load_dataset("acoular-airfoil")
    x = np.arange(-0.5, 0.5, 0.05)
    rows = data.recording.block(0, 4096)
    shares = [focused_share(data, rows, [at, 0, data.z_m], (3500, 4500)) for at in x]
    assert data.sector_m[0, 0] < x[np.argmax(shares)] < data.sector_m[0, 1]


def test_the_volcano_is_found_without_the_reversed_channel(data_dir):
    data = bb.load_dataset("adak-infrasound")
    far = 1e7 * bb.direction(np.arange(0, 360, 5)).T
    data.recording = data.recording.drop([1])
    shares = [focused_share(data, data.recording.block(0, 24000), p, data.band_hz) for p in far]
    assert 5 * np.argmax(shares) == pytest.approx(data.azimuth_deg[0], abs=5)


def test_the_talkers_are_listed_by_distance_and_number(data_dir):
    data = bb.load_dataset("respeaker-talkers")
    listed = [(take.distance_m, len(take.azimuth_deg)) for take in data.takes]
    assert listed == [(distance, voices) for distance in (0.5, 2.5) for voices in (1, 2, 3)]
    found = bb.locate(data.array, data.takes[0].recording, band_hz=(500, 4000), speed=data.speed)
    assert found.azimuth_deg == pytest.approx(data.takes[0].azimuth_deg, abs=3)


def test_the_radar_snapshot_shows_both_reflectors(data_dir):
    data = bb.load_dataset("mmwave-cascade")
    azimuth = np.arange(-60, 60, 0.05)
    a = data.array.steering(azimuth, wavelength=data.speed / data.frequency_hz)
    tops = bb.find_peaks(abs(data.snapshot @ a.conj()) ** 2)[:2].ravel()
    assert np.sort(azimuth[tops]) == pytest.approx(data.azimuth_deg, abs=0.1)


def test_a_chapter_needs_only_the_data_sets_that_it_names(data_dir, monkeypatch, tmp_path):
    shutil.copytree(data_dir / "kinect-speech", tmp_path / "kinect-speech")
    monkeypatch.setenv("BEAMBOOK_DATA", str(tmp_path))
    page = tmp_path / "chapter.md"
    project = SimpleNamespace(tagged=lambda *_: ["import beambook"], source=lambda _: page)
    page.write_text('bb.load_dataset("kinect-speech")')
    assert not lacks_data(project, "chapter")
    assert bb.load_dataset("kinect-speech").recording.n_channels == 4
    page.write_text('bb.load_dataset("kinect-speech"), bb.load_dataset("xav-fish")')
    assert lacks_data(project, "chapter")

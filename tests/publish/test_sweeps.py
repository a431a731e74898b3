import os
import socket
import warnings

import numpy as np
import pytest
from builder.toy import Toy
from distributed import LocalCluster

from beambook.cli import main
from beambook.publish import monte_carlo
from beambook.publish.kept import KeptTrials


def make_trial(fuse=None):
    def trial(case, rng):  # a closure, so that workers need not import this file
        if fuse and case == 3 and os.path.exists(fuse):
            try:
                os.remove(fuse)
            except FileNotFoundError:
                pass
            else:
                os.kill(os.getpid(), 9)
        x = rng.normal(size=(30, 30))
        return {"values": case * np.linalg.eigvalsh(x @ x.T), "pid": os.getpid()}

    return trial


def test_results_depend_on_neither_workers_nor_length():
    one, two = (monte_carlo(make_trial(), [1, 2], trials=20, seed=5, workers=n) for n in (1, 2))
    assert os.getpid() not in two["pid"] and one["values"].shape == (2, 20, 30)
    assert (one["values"] == two["values"]).all()
    assert len(np.unique(one["values"][0, :, 0])) == 20
    shorter, other = (monte_carlo(make_trial(), [1], trials=3, seed=s)["values"] for s in (5, 6))
    assert (shorter == one["values"][:1, :3]).all() and (shorter != other).all()


def test_a_workers_warning_is_not_lost():
    with pytest.warns(UserWarning, match="from afar"):
        monte_carlo(
            lambda case, rng: warnings.warn("from afar", stacklevel=1) or 0,
            [0],
            trials=2,
            seed=0,
            workers=2,
        )


def test_a_flipped_bit_in_a_kept_trial_is_noticed(tmp_path):
    kept = KeptTrials(str(tmp_path), "sweep")
    kept.store((0, 0), np.full(5000, 7.0))
    assert (kept.load([(0, 0)])[0, 0] == 7).all()
    (file,) = tmp_path.rglob("*.npz")
    damaged = bytearray(file.read_bytes())
    damaged[20_000] ^= 1
    file.write_bytes(damaged)
    assert kept.load([(0, 0)]) == {}


def test_a_cluster_gives_the_local_results_even_if_a_worker_dies(tmp_path, monkeypatch):
    local = monte_carlo(make_trial(), range(6), trials=10, seed=1, workers=1)
    toy, fuse = Toy(tmp_path), tmp_path / "fuse"
    sweep = "monte_carlo(lambda c, r: __import__('os').getpid(), [0], trials=trials, seed=1)"
    toy.edit(toy.chapter, "# more", f"chapter.table('pids', ['pid'], {sweep}.T, 'Who ran it.')")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        pids = {worker.pid for worker in cluster.workers.values()}
        done = toy.run("figures", "toy", "--scheduler", cluster.scheduler_address)
        assert done.returncode == 0, done.stderr
        assert set(map(int, (toy.out / "toy/pids.csv").read_text().split()[1:])) <= pids
        monkeypatch.setenv("BEAMBOOK_SCHEDULER", cluster.scheduler_address)
        whole = monte_carlo(make_trial(), range(6), trials=10, seed=1)
        fuse.touch()
        wounded = monte_carlo(make_trial(str(fuse)), range(6), trials=10, seed=1)
    assert not fuse.exists() and set(whole["pid"].flat) <= pids
    assert (whole["values"] == local["values"]).all()
    assert (wounded["values"] == local["values"]).all()


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path, monkeypatch, capsys):
    toy = Toy(tmp_path)
    monkeypatch.setenv("BEAMBOOK_PROJECT", str(toy.root))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert main(["figures", "--scheduler", address, "--out", str(toy.out)]) == 1
    assert f"no Dask scheduler answers at {address}" in capsys.readouterr().err

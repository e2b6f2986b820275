"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from exactq import InputError, Limits
from exactq.sweeps import cluster
from exactq.sweeps.run import sweep
from tests.sweeps.support import Trap, lines, until

ONE = "sweep --rho 0.5 --c 1 --f 1"


@pytest.fixture
def dask(tmp_path):
    from distributed import Client

    def start(*words):
        quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *words, *quiet],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
            stderr=subprocess.DEVNULL,
        )
        started.enter_context(process)
        started.callback(process.kill)
        return process

    def announced():
        with suppress(OSError, ValueError):
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]

    with ExitStack() as started:
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        address = until(announced)
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler


def test_dask_gives_the_same_file_though_a_worker_is_killed(tmp_path, dask):
    (address, scheduler), trap = dask, Trap("wait", str(tmp_path))

    def run(name, **where):
        grid = {"service": [trap, "erlang:2"], "rho": "0.1..0.9:0.1", "c": 0.2, "f": "1..5,500"}
        with Limits(states=200):
            return sweep(tmp_path / name, "theorem-6", claim="t < 3*f", **grid, **where)

    with ThreadPoolExecutor() as background:
        running = background.submit(run, "dask", scheduler=address)
        try:
            os.kill(trap.caught(), signal.SIGKILL)
        finally:
            trap.open()
    local = run("local", jobs=1)
    assert (tmp_path / "dask").read_bytes() == (tmp_path / "local").read_bytes()
    assert running.result().to_json() == local.to_json()
    assert (local.instances, local.errors > 0, local.counts["refuted"] > 0) == (108, True, True)

    # The same cluster, to save starting another: now its scheduler goes.
    endless = tmp_path / "endless"
    with ThreadPoolExecutor() as background:
        running = background.submit(
            sweep, endless, "theorem-5-a", rho=0.5, c=1, f="1..1e12", scheduler=address
        )
        try:
            until(lambda: endless.exists() and endless.stat().st_size)
        finally:
            scheduler.kill()
    with pytest.raises(InputError, match="run the sweep again"):
        running.result()
    assert not any(line["error"] for line in lines(endless))


def test_a_scheduler_that_does_not_answer(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert cli(f"{ONE} --scheduler {address} --out", tmp_path / "out").refused(address)
    assert not (tmp_path / "out").exists()


def test_without_the_extra(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert cli(f"{ONE} --scheduler unused --out", tmp_path / "out").refused("cluster extra")


def test_a_worker_with_another_version_is_refused():
    with pytest.raises(InputError, match=r"install 0\.0 on every worker"):
        cluster._load(b"", "0.0")

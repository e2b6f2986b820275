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

pytestmark = pytest.mark.slow

ONE = "sweep --rho 0.5 --c 1 --f 1"


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """The address, the scheduler's process, and a way to add a worker."""
    from distributed import Client

    tmp_path = tmp_path_factory.mktemp("dask")

    def start(*words, first=""):
        quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        process = subprocess.Popen(
            [
                sys.executable,
                "-c",
                f"{first}\nfrom dask.__main__ import main; main()",
                *words,
                *quiet,
            ],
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

    def worker(first=""):
        alone = "--nthreads", "1", "--no-nanny", "--local-directory", "."
        return start("worker", address, *alone, first=first)

    with ExitStack() as started:
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        address = until(announced)
        for _ in range(2):
            worker()
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, worker


def test_a_worker_of_another_version_that_joins_late_judges_nothing(tmp_path, dask):
    (address, _, worker), out = dask, tmp_path / "out"
    endless = {"ids": "theorem-5-a", "rho": 0.5, "c": 1, "f": "1..1e12", "scheduler": address}
    with ThreadPoolExecutor() as background:
        running = background.submit(sweep, out, **endless)
        until(lambda: out.exists() and out.stat().st_size)
        late = worker("import exactq; exactq.__version__ = '0.0.1'")
    with pytest.raises(InputError, match=r"a worker has exactq 0\.0\.1"):
        running.result()
    with pytest.raises(InputError, match=r"a worker has exactq 0\.0\.1"):
        sweep(tmp_path / "next", **endless)
    late.kill()
    late.wait()
    assert not (tmp_path / "next").exists()


def test_a_table_from_a_cluster_is_the_one_from_this_machine(cli, dask):
    line = "tabulate s 'V(2)' --rho 0.5,1 --c 0.2..0.5:0.1 --f 3 --format csv"
    assert cli(line, "--scheduler", dask[0]).out == cli(line).out != ""


def test_another_dask_is_named_as_the_cause(cli, tmp_path, dask, monkeypatch):
    import distributed

    async def refused(*arguments, **keywords):
        raise TypeError("identity() got an unexpected keyword argument")

    monkeypatch.setattr(distributed, "__version__", "2099.1.0")
    monkeypatch.setattr(distributed.Client, "_ensure_connected", refused)
    ran = cli(f"{ONE} --scheduler {dask[0]} --out", tmp_path / "out")
    assert ran.refused("the scheduler has Dask version", "2099.1.0")


def test_the_time_limit_holds_on_a_cluster(tmp_path, dask):
    grid = {"service": Trap("hang"), "rho": "0.4..0.6:0.1", "c": 0.2, "f": 3}
    summary = sweep(tmp_path / "out", "theorem-6-b", **grid, scheduler=dask[0], timeout=2)
    assert (summary.counts["holds"], summary.first_error[0]) == (2, 1)
    assert "time limit" in summary.first_error[1]


def test_dask_gives_the_same_file_though_a_worker_is_killed(tmp_path, dask):
    (address, scheduler, _), trap = dask, Trap("wait", str(tmp_path))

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

    # This is the last use of the cluster: now its scheduler goes.
    endless = tmp_path / "endless"
    with ThreadPoolExecutor() as background:
        running = background.submit(
            sweep, endless, "theorem-5-a", rho=0.5, c=1, f="1..1e12", scheduler=address
        )
        try:
            until(lambda: endless.exists() and endless.stat().st_size)
        finally:
            scheduler.kill()
    with pytest.raises(InputError, match="run the command again"):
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

"""Real processes that die, or are killed."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import psutil
import pytest

from exactq import InputError, tabulate
from exactq.sweeps.run import sweep
from tests.sweeps.support import Homebound, Trap, lines, until

pytestmark = pytest.mark.slow

GRID = {"ids": "theorem-6-b", "rho": "0.02..0.98:0.02", "c": 0.2, "f": 3}


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def workers_of(parent):
    return [x for x in parent.children() if not gone(x) and "spawn_main" in " ".join(x.cmdline())]


@pytest.mark.parametrize(
    ("does", "timeout", "words"),
    [("die", None, "died"), ("fault", None, "ZeroDivisionError"), ("hang", 2, "time limit of 2 s")],
)
def test_an_instance_that_breaks_its_worker_is_the_only_loss(tmp_path, does, timeout, words):
    summary = sweep(tmp_path / "out", service=Trap(does), **GRID, jobs=2, timeout=timeout)
    assert (summary.counts["holds"], summary.errors, summary.first_error[0]) == (48, 1, 24)
    assert words in lines(tmp_path / "out")[24]["error"]
    assert not workers_of(psutil.Process())


def test_a_killed_worker_loses_nothing_and_the_file_takes_no_second_sweep(tmp_path):
    trap, out = Trap("wait", str(tmp_path)), tmp_path / "out"
    with ThreadPoolExecutor() as background:
        running = background.submit(sweep, out, service=trap, **GRID, jobs=1)
        try:
            caught = trap.caught()
            with pytest.raises(InputError, match="another sweep is writing"):
                sweep(out, service=trap, **GRID)
            os.kill(caught, signal.SIGKILL)
        finally:
            trap.open()
    assert running.result().counts["holds"] == 49


def test_kill_9_leaves_no_worker_even_in_mid_instance_and_resumes(tmp_path):
    trap, out = Trap("wait", str(tmp_path)), tmp_path / "out"
    script = (
        "from exactq.sweeps.run import sweep; from tests.sweeps.support import Trap;"
        f"sweep({str(out)!r}, service={trap!r}, **{GRID}, jobs=2)"
    )
    with psutil.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2]) as parent:
        try:
            trap.caught()
            until(out.read_bytes)
            workers = workers_of(parent)
        finally:
            parent.kill()
    assert len(workers) == 2
    until(lambda: all(map(gone, workers)))
    trap.open()
    assert 0 < sweep(out, service=trap, **GRID, jobs=1).resumed <= 24
    sweep(tmp_path / "whole", service=trap, **GRID, jobs=1)
    assert out.read_bytes() == (tmp_path / "whole").read_bytes()


def test_ctrl_c_ends_quietly_and_resumes(tmp_path):
    out = tmp_path / "out"
    out.touch()
    line = "-m exactq sweep theorem-5-a --rho 0.5 --c 1 --f 1..1e12 --jobs 2 --out"
    for _ in range(2):
        size = out.stat().st_size
        with psutil.Popen(
            [sys.executable, *line.split(), out],
            stderr=subprocess.PIPE,
            process_group=0,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        ) as parent:
            try:
                until(lambda size=size: out.stat().st_size > size)
                workers = workers_of(parent)
            finally:
                os.killpg(parent.pid, signal.SIGINT)
            assert (parent.stderr.read(), parent.wait()) == (b"", 130)
        assert workers
        assert all(map(gone, workers))
    costs = [line["model"]["f"] for line in lines(out)]
    assert costs == [str(f + 1) for f in range(len(costs))]


def test_workers_that_cannot_start_are_one_error_and_no_lines(tmp_path):
    with pytest.raises(InputError, match="cannot start"):
        sweep(tmp_path / "out", service=Homebound("die"), **GRID, jobs=1)
    assert lines(tmp_path / "out") == []


def test_a_model_that_kills_its_worker_leaves_undecided_cells_in_a_table(monkeypatch):
    module = import_module("exactq.tables.tabulate")
    monkeypatch.setattr(module, "_WORTH_WORKERS", 0)
    monkeypatch.setattr(module, "_TRIAL", -1)
    table = tabulate("a(i)", over="i=0..1", service=Trap("die"), rho="0.25,0.5", jobs=2)
    assert [row.missing for row in table.rows] == [{}, {}, *[{"a(i)": "undecided"}] * 2]
    assert "died twice" in table.remarks()[0]

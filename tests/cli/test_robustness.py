"""No accident looks like a verdict."""

import os
import subprocess
import sys

import pytest

from exactq.cli.commands import solve
from exactq.cli.flags import flagged
from exactq.errors import quoted

PAPER = "--rho 0.8 --c 0.234 --f 7"


@pytest.mark.parametrize("error", [KeyError("x"), RecursionError(), ZeroDivisionError("a\nb")])
def test_a_crash_has_its_own_exit_code(cli, monkeypatch, error):
    def broken(*_, **__):
        raise error

    monkeypatch.setattr(solve, "solve", broken)
    ran = cli(f"solve {PAPER}")
    assert (ran.code, ran.err.count("\n"), "no verdict" in ran.err) == (70, 1, True)
    monkeypatch.setenv("EXACTQ_TRACEBACK", "1")
    assert "Traceback" in cli(f"solve {PAPER}").err


@pytest.mark.parametrize(
    ("encoding", "form"),
    [("cp1252", "csv"), ("cp437", "text"), ("ascii", "latex"), ("cp932", "json")],
)
def test_every_format_survives_a_legacy_encoding(encoding, form):
    line = [sys.executable, "-m", "exactq", "verify", *PAPER.split(), "--format", form]
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    ran = subprocess.run([*line, "--claim", "t\u22651"], env=environment, capture_output=True)
    assert (ran.returncode, ran.stderr, b"holds" in ran.stdout) == (0, b"", True)


def test_a_repeated_option_warns_and_the_last_is_used(cli):
    ran = cli(f"verify theorem-1 --service deterministic --service erlang:2 --rho 0.1 {PAPER}")
    assert (ran.code, ran.out.startswith("erlang:2, rho = 0.8")) == (0, True)
    assert [line.split()[:2] for line in ran.err.splitlines()] == [
        ["warning:", "--service"],
        ["warning:", "--rho"],
    ]
    assert cli(f"verify {PAPER} --claim 't > 0' --claim 's > 0'").err == ""


def test_a_users_backticks_are_not_taken_for_a_keyword():
    assert "--" not in flagged(f"cannot read {quoted('`rho`')}")


def test_latex_has_rules_and_mathematical_headings(cli):
    out = cli(f"solve --service erlang:2 {PAPER} --format latex").out
    assert r"$i$ & action & $V(i)$ & on arrival & $\hat V(i)$ \\" in out
    assert (r"\toprule" in out, r"\_" in out) == (True, False)


def test_the_papers_tables_are_five_grids(cli):
    out = cli("tables --format latex").out
    assert (out.count(r"\begin{table}"), out.count(r"\rlap{$^*$}")) == (5, 11)
    assert r"$\infty$ & E & E & E & 2.96 & 3.87 & 4.72 & 5.48 & 6.14 & 6.68 & L & L \\" in out


@pytest.mark.skipif(sys.platform == "win32", reason="it closes the streams as a POSIX shell does")
def test_closed_streams_leave_the_verdict_in_the_exit_code():
    command = [sys.executable, "-m", "exactq", "verify", *PAPER.split(), "--claim", "t > 1"]
    assert subprocess.run(["sh", "-c", '"$@" >&- 2>&-', "sh", *command]).returncode == 0

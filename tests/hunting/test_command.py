"""`exactq hunt` on real programs. They are shell scripts, since those start at once."""

import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

from exactq.hunting import command

pytestmark = pytest.mark.skipif(not shutil.which("awk"), reason="needs a POSIX shell and awk")

# With c > 1 nobody waits, so V(i) = min(i, f).
HUNT = "hunt --rho 0.1..0.9 --c 1..2 --f 1..20 --budget 12"
LISTS = 'BEGIN { for (i = 0; i < {states}; i++) printf "%.17g\\n", (i < {f} ? i : {f}) }'
PASSED = ["-v", "rho={rho}", "-v", "c={c}"]
RIGHT, ROUNDS = (["awk", *PASSED, x] for x in (LISTS, LISTS.replace("{f}", "int({f})")))


def shell(script):
    return ["sh", "-c", script, "sh", "{rho}", "{c}", "{f}"]


def test_no_failure(cli):
    ran = cli(f"{HUNT} --", *RIGHT)
    assert (ran.code, ran.err) == (0, "")
    assert "12 models. That is evidence, and no proof." in ran.out
    assert "The largest absolute error in V was" in ran.out
    found = cli(f"{HUNT} --json --", *RIGHT).json
    assert [found[k] for k in ("found", "tried", "model", "audit")] == [False, 12, None, None]


def test_a_program_that_has_ended_is_not_late_because_its_watcher_is(cli, monkeypatch):
    """A long FLINT call in the main thread can keep a watcher from looking until the deadline."""
    start = command.running

    @contextmanager
    def unwatched(*given):
        with start(*given) as process:
            process.wait()
            yield process

    monkeypatch.setattr(command, "running", unwatched)
    assert not cli(f"{HUNT} --timeout 1e-12 --json --", *RIGHT).json["found"]


def test_a_failure_is_shrunk_and_its_line_replays_it(cli):
    ran = cli(f"{HUNT} --strict --json --", *ROUNDS)
    found = ran.json
    assert (ran.code, found["found"], found["audit"]["verdict"]) == (1, True, "fail")
    assert Fraction(found["model"]["f"]) < 2
    assert found["audit"]["hints"][0]["cause"] == "rounded-f"
    assert cli(f"{HUNT} --strict --", *ROUNDS).out.endswith(f"\n{found['replay']}\n")
    assert set(found["replay"].split(" -- ")[0].split()[2::2]) == {
        "--rho",
        "--c",
        "--f",
        "--strict",
    }
    again = cli("hunt --json", *shlex.split(found["replay"])[2:]).json
    assert (again["tried"], again["model"], again["audit"]) == (1, found["model"], found["audit"])
    assert cli(f"{HUNT} --strict --json --jobs 3 --", *ROUNDS).json == found


@pytest.mark.parametrize(
    ("script", "kind", "words"),
    [
        ("echo 0; echo 'Error: singular' >&2; exit 4", "exit", "code 4, saying 'Error: singular'"),
        ("kill -SEGV $$", "exit", "signal 11"),
        ("sleep 60", "timeout", "timed out after 0.05 s"),
        ("true", "empty", "empty"),
        ("echo hello", "unreadable", "nothing to compare"),
        ("echo 0", "partial", "incomplete"),
        ("echo 0; echo 1; echo 'Warning: did not converge'", "reported", "reported an error"),
        ("yes", "unreadable", "1 megabytes"),
    ],
)
def test_each_failure_is_reported_as_what_it_is(cli, script, kind, words):
    timeout = "0.05" if kind == "timeout" else "60"
    options = f"--rho 0.5 --c 1 --f 1 --timeout {timeout} --max-file-size 1 --json"
    ran = cli(f"hunt {options} --", *shell(script))
    assert (ran.code, ran.json["kind"]) == (1, kind)
    assert words in ran.json["audit"]["failures"][0]
    assert "--max-file-size 1 " in ran.json["replay"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([], "command"),
        (["no-such-solver", "{rho}"], "cannot start 'no-such-solver'"),
        (["echo {rho} | cat"], "no shell"),
        (["echo", "{rh0}"], "{rho}"),
        (["echo", "--K={capacity}"], "no value"),
        (["printf", "V,action\\n0,7\\n1,8\\n"], "--action-codes"),
    ],
)
def test_bad_input(cli, words, said):
    assert cli(f"{HUNT} --", *words).refused(said)


@pytest.mark.parametrize("solver", [RIGHT, ["cat", "{mdp.drn}"]], ids=["output", "export"])
def test_a_full_temporary_folder_is_not_the_solvers_fault(cli, solver):
    """A limit on the size of a file makes writes fail as a full disk does."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    line = "hunt --rho 0.5 --c 2 --f 20 --"
    assert cli(line, *RIGHT).code == 0
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, before[1]))
    try:
        ran = cli(line, *solver)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert ran.refused("temporary folder is full", "TMPDIR")


def test_a_model_that_cannot_be_exported_is_not_judged_with_any_number_of_jobs(cli):
    line = "hunt --rho 0.5 --c 2 --f 1..20 --budget 8 --max-work 200 --json"
    one, three = (cli(f"{line} --jobs {n} --", *RIGHT, "{mdp}").json for n in (1, 3))
    assert one == three
    assert (one["found"], one["tried"] + len(one["not_judged"])) == (False, 8)
    assert "--max-work" in one["not_judged"][0]


def test_placeholders(cli, tmp_path):
    log, words = tmp_path / "log", "{rho} {x} {K} {service} {{rho}} a{b} ;$HOME"
    script = ["sh", "-c", 'echo "$@" > "$0"', log, *words.split()]
    cli("hunt --service erlang:2 --rho 1/1024 --capacity 3 --at 1/3 --", *script)
    assert log.read_text() == "0.0009765625 0.3333333333333333 3 erlang:2 {rho} a{b} ;$HOME\n"


def test_a_parameter_that_is_not_passed_on(cli):
    assert "--c varies, but the command has no {c}" in cli(f"{HUNT} --", "true", "{rho}", "{f}").err


def test_few_whole_numbers_are_not_ambiguous(cli):
    assert cli("hunt --rho 0.5 --c 1 --f 2 --", "printf", "0,0\\n1,1\\n2,2\\n").code == 0


def test_a_general_mdp_solver(cli):
    program = (
        "import sys, numpy; m = numpy.load(sys.argv[1]); R, Q = m['R'], m['Q']; v = 0 * R[:, 0]\n"
        "for _ in range(int(sys.argv[2])): q = R + Q @ v; v = q.max(axis=1)\n"
        "print({'v': v.tolist(), 'sigma': q.argmax(axis=1).tolist()})"
    )
    line = "hunt --rho 0.8 --c 0.234 --f 7 --strict --"
    assert [cli(line, sys.executable, "-c", program, "{mdp}", n).code for n in (400, 40)] == [0, 1]


def test_a_measure(cli):
    program = 'BEGIN { r = {rho}; printf "%.17g", 1 - (1 - r ^ {K}) / (1 - r ^ ({K} + 1)) }'
    found = cli("hunt --rho 0.1..0.9 --capacity 1..50 --quantity loss --json -- awk", program).json
    assert found["audit"]["hints"][0]["cause"] == "cancellation"
    assert found["model"]["capacity"] < 10


def test_the_picture(cli, tmp_path):
    pytest.importorskip("matplotlib")
    assert cli(f"{HUNT} --plot {tmp_path}/digits.svg --", *ROUNDS).code == 1
    assert "simplest failure" in (tmp_path / "digits.svg").read_text()


def running(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().rpartition(") ")[2][0] != "Z"


@pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="looks in /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_no_process_is_left_behind(tmp_path, number):
    log = tmp_path / "pids"
    log.touch()
    note = f"echo $$ $! >> {shlex.quote(str(log))}; wait"
    apart = f"setsid sh -c {shlex.quote(f'sleep 60 & {note}')}"
    solver = shell(f"({apart} &); {apart} & {note}")  # the first is an orphan too
    line = [sys.executable, "-m", "exactq", *HUNT.split(), "--jobs", "2", "--", *solver]
    interruptible = partial(signal.signal, number, signal.SIG_DFL)  # a background job ignores it
    with subprocess.Popen(line, preexec_fn=interruptible) as hunt:
        while len(pids := log.read_text().split()) < 12 and hunt.poll() is None:
            time.sleep(0.02)
        hunt.send_signal(number)
    assert hunt.returncode == 130
    deadline = time.monotonic() + 10
    while any(map(running, pids)) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not any(map(running, pids))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--service erlang:2 --rho 0.9 --c 0.3 --f 1 -- Rscript solver.R {rho} {c} {f}", "stopped"),
        ("--service deterministic --rho 0.1 --capacity 8 -- octave -q loss.m {rho} {K}", "cancel"),
    ],
)
def test_the_scripts_of_the_manual(cli, monkeypatch, line, cause):
    if not shutil.which(program := line.partition(" -- ")[2].split()[0]):
        pytest.skip(f"needs {program}")
    monkeypatch.chdir(Path(__file__).parent / "programs")
    assert cli(f"hunt --json {line}").json["audit"]["hints"][0]["cause"].startswith(cause)

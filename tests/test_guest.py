"""exactq leaves the caller's process as it found it."""

import json
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest
from flint import ctx

import exactq
from exactq import InputError, LimitError, Limits, Model, evaluate, regions, solve, verify
from exactq.numbers.read import read_number

MD1 = Model("deterministic", "0.8", "0.234", 7)
COMMAND = [sys.executable, "-m", "exactq"]


def test_threads_at_different_precisions_get_right_answers():
    shared = solve(MD1).value(5)

    def work(digits):
        own = solve(MD1, digits=digits).arrival_value(5).digits()
        return own, shared.digits(digits), verify(MD1, "theorem-6-a", digits=digits).ok

    counts = [5, 400, 30, 1500, 12, 90] * 4
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            together = list(pool.map(work, counts))
    finally:
        sys.setswitchinterval(interval)
    assert together == list(map(work, counts))


def test_limits_belong_to_their_thread():
    large = Model(rho="0.8", c="0.1", f=200)
    with Limits(states=10), ThreadPoolExecutor(1) as pool:
        assert pool.submit(solve, large).result().policy.t == 404
        with pytest.raises(LimitError):
            solve(large)


def test_the_callers_settings_are_left_as_found_and_do_not_matter():
    def settings():
        return ctx.prec, ctx.cap, mpmath.mp.prec, sys.get_int_max_str_digits()

    expected = solve(MD1).value(5).digits(60)
    with ctx.workprec(7), mpmath.workprec(9):
        before = settings()
        assert solve(MD1).value(5).digits(60) == expected
        assert verify(MD1, ["a-integral", "equation-8"]).ok
        regions(MD1, "0.2", "0.6")[0].c_high.to_mpmath(50)
        with pytest.raises(InputError):
            verify(MD1, claim="1 / (V(1) - 1) > 0")
        assert settings() == before


def test_fractions_of_a_hundred_thousand_digits(cli):
    rho = Fraction(10**500 - 1, 2 * 10**500)
    ran = cli("evaluate a --states 210 --exact --json --rho", rho)
    text = ran.json["values"][0]["value"]["exact"]
    exact = evaluate(Model(rho=rho), "a", 210).exact
    assert len(text) > 200_000
    assert read_number(text) == exact == rho**210 / (1 + rho) ** 211
    assert f"{exact}" == str(exact) == text == json.loads(json.dumps(str(exact)))
    assert pickle.loads(pickle.dumps(exact)) == exact
    assert pickle.loads(pickle.dumps(Model(rho=exact))).rho == exact
    assert text in repr(Model(rho=exact))


def test_solutions_pickle_and_compare():
    solution = solve(MD1)
    value = solution.arrival_value(5)
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy, hash(copy)) == (solution, hash(solution))
    assert copy != solve(MD1, horizon=50)
    assert copy.arrival_value(5).digits(70) == value.digits(70)
    assert "<td>Wait</td>" in copy._repr_html_()


def test_every_public_name_exists():
    assert all(getattr(exactq, name).__doc__ for name in exactq.__all__)
    assert not hasattr(exactq, "nothing")


def test_solve_loads_no_heavy_library():
    script = (
        "import sys; from exactq.cli.main import run;"
        "run('solve --rho 0.8 --c 0.234 --f 7'.split());"
        "print({'sympy', 'mpmath', 'numpy', 'rich', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("set()\n")


def test_optimised_python_changes_no_verdict(cli):
    line = "verify --json --ignore-hypotheses --rho 4/5 --c 1/2 --f 15/2 theorem-5 lemma-4"
    ran = subprocess.run([sys.executable, "-OO", *COMMAND[1:], *line.split()], capture_output=True)
    assert (ran.returncode, json.loads(ran.stdout)) == (1, cli(line).json)


def listing():
    line = "evaluate a --rho 0.8 --states 0..20000"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen([*COMMAND, *line.split()], **pipes)
    process.stdout.read(1)  # it is now under way, and will block on the full pipe
    return process


def test_a_closed_pipe_ends_quietly():
    with listing() as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_ends_quietly():
    ignored = signal.signal(signal.SIGINT, signal.default_int_handler)  # a child would inherit it
    try:
        with listing() as process:
            process.send_signal(signal.SIGINT)
            assert (process.communicate()[1], process.returncode) == (b"", 130)
    finally:
        signal.signal(signal.SIGINT, ignored)

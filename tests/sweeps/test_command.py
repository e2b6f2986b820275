"""The lines, the summary and the exit code."""

import os
import pickle
import shlex
import subprocess
import sys
from fractions import Fraction
from itertools import product

import pytest

from exactq import Erlang, InputError, Limits, Model, solve, verify
from exactq.sweeps.run import sweep
from tests.sweeps.support import lines

pytestmark = pytest.mark.usefixtures("inline")
ONE = "--rho 0.5 --c 0.3 --f 2"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.jsonl"


def test_each_line_is_what_verify_says_of_that_instance(cli, out):
    grid = (
        "--service erlang:1..2 --service deterministic --rho 0.2..0.8:0.6 --c 0.1,0.9 --f 2 --f 5"
    )
    ran = cli(f"sweep theorem-6-a lemma-4 {grid} --jobs 2 --json --out", out)
    laws = "erlang:1", "erlang:2", "deterministic"
    models = [Model(*x) for x in product(laws, (0.2, 0.8), (0.1, 0.9), (2, 5))]
    slacks = {}
    for index, (line, model) in enumerate(zip(lines(out), models, strict=True)):
        assert (line["format"], line["index"], line["error"]) == (1, index, None)
        assert (line["model"], line["policy"]) == (model.to_json(), solve(model).policy._asdict())
        report = verify(model, ["theorem-6-a", "lemma-4"])
        for ours, theirs in zip(line["claims"], report.claims, strict=True):
            names = "id", "verdict", "scope", "witness", "slack"
            assert [ours[name] for name in names] == [theirs.to_json()[name] for name in names]
        if (slack := report["theorem-6-a"].slack) is not None:
            slacks[index] = slack
    assert (ran.code, ran.err, ran.json["instances"]) == (0, "", 24)
    assert ran.json["counts"]["holds"] == 24 + len(slacks) < 48
    assert ran.json["counts"]["not-applicable"] == 24 - len(slacks)
    assert [x["id"] for x in ran.json["tightest"]] == ["theorem-6-a", "lemma-4-f"]
    assert ran.json["tightest"][0]["index"] == min(slacks, key=slacks.get)


def test_every_law_gives_the_same_bytes_on_any_number_of_workers(tmp_path):
    laws = "gamma:0.7 hyperexponential:1@0.9,9@0.1 discrete:1@0.5,3@0.5 uniform:0,1 lognormal:0.5"
    laws += " weibull:2 pareto:2.5 phase-type:[1,0;-2,2;0,-4] samples:[1,2,2]"
    laws += " mixture:(erlang:2)@0.5,(deterministic)@0.5"
    grid = {"service": laws.split(), "rho": 0.5, "c": "0.2,0.4", "f": "3,2"}
    for jobs in 1, 2:
        assert sweep(tmp_path / str(jobs), "theorem-6", **grid, jobs=jobs).counts["holds"] == 80
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_the_simplest_counterexample_runs_in_a_shell(cli, tmp_path):
    times = tmp_path / "it's 1..2, $HOME.csv"
    times.write_text("id,time\n1,2\n2,2\n3,5\n")
    claim = "--claim '-V(i) >= -2*c - 3' --for i=0..t --assume 'i > 1' --max-states 999"
    grid = "--column time --rho 0.123,0.5 --c 0.37,1/2 --f 9,2,5 --jobs 1"
    ran = cli(f"sweep {claim} {grid} --service", f"samples:{times}", "--out", tmp_path / "out")
    (command,) = [line for line in ran.out.splitlines() if "exactq verify" in line]
    assert ran.code == 1
    assert command.endswith("--rho 0.5 --c 0.5 --f 5")
    assert "--max-states 999" in command
    shell = f'exactq() {{ {shlex.quote(sys.executable)} -m exactq "$@"; }}; {command}'
    pasted = subprocess.run(["sh", "-c", shell], capture_output=True, text=True)
    (note,) = pasted.stderr.splitlines()
    assert pasted.returncode == 1
    assert note.startswith("note: Read 3 service times")
    witness = next(line for line in ran.out.splitlines() if "fails at" in line)
    assert witness in pasted.stdout.splitlines()


def test_a_command_keeps_the_options_that_made_the_counterexample(cli, out):
    money = "--arrival-rate 4 --service-rate 5 --queue-cost 10 --wait-cost 5 --reward 14,15"
    found = cli(f"sweep theorem-5-a {money} --ignore-hypotheses --jobs 1 --json --out", out).json
    (counterexample,) = found["counterexamples"]
    again = cli(counterexample["command"].removeprefix("exactq"), "--json")
    assert (again.code, again.json["model"]) == (1, counterexample["model"])
    assert counterexample["model"]["f"] == "15/2"


def test_stopping_at_the_first_and_then_going_on(cli, out):
    line = "sweep --claim 'f < 40' --rho 0.5 --c 1 --f 1..60 --out"
    for _ in range(2):
        ran = cli(line, out, "--stop-at-first")
        assert (ran.code, len(lines(out))) == (1, 40)
        assert "40 of 60 instances: 39 holds, 1 refuted." in ran.out
    assert "60 instances: 39 holds, 21 refuted." in cli(line, out).out


def test_a_vast_grid_starts_at_once(out):
    vast = {"rho": "0.5..0.9:1e-20", "c": "1..2:1e-20", "f": "1..1e20"}
    summary = sweep(out, claim="f < 3", **vast, stop_at_first=True, jobs=1)
    assert (summary.instances, summary.planned > 10**59) == (3, True)


def test_a_seed_fixes_the_sample(tmp_path):
    def models(name, seed, jobs):
        ranges = {
            "service": [Erlang(2), "erlang:3..9"],
            "rho": "0.1..0.9",
            "c": "1..2",
            "f": "1..9",
        }
        sweep(tmp_path / name, claim="s < t", **ranges, sample=30, seed=seed, jobs=jobs)
        return [tuple(line["model"].values()) for line in lines(tmp_path / name)]

    first = models("a", 7, 1)
    assert first == models("b", 7, 2)
    assert len(set(first + models("c", 8, 1))) == 60
    assert all(Fraction(c).denominator > 1 == Fraction(f).denominator for _, _, c, f, _ in first)


def test_the_tightest_is_found_past_doubles_and_past_the_digits_in_the_file(out):
    summary = sweep(out, claim="c/10^60 <= 1/3", rho=0.5, c="1,3,2", f=1, jobs=1)
    (tightest,) = summary.tightest.values()
    assert len({str(line["claims"][0]["slack"]) for line in lines(out)}) == 1
    assert (tightest.model.c, tightest.tied) == (3, False)
    assert tightest.result.slack.exact == Fraction(1, 3) - Fraction(3, 10**60)


@pytest.mark.parametrize(
    ("claim", "service", "f", "tied"),
    [
        ("0 <= 1/3", "exponential", "1..3", False),
        ("0 <= 1/3", "exponential", "1..30", True),
        ("0 <= 0.5", "exponential", "1..30", False),
        ("0 <= a(0)", "lognormal:1", "1..2", True),
    ],
)
def test_a_tie_goes_to_the_first_and_says_if_it_was_left_open(out, claim, service, f, tied):
    summary = sweep(out, claim=claim, service=service, rho=0.5, c=1, f=f, jobs=1)
    assert (summary.tightest[claim].index, summary.tightest[claim].tied) == (0, tied)


def test_failures_are_recorded_and_the_rest_go_on(cli, out):
    grid = "--service deterministic --rho 0.5,1 --c 1e-12,0.5 --f 1000"
    ran = cli(f"sweep theorem-6-b {grid} --jobs 1 --out", out)
    oversized, fine, overloaded, _ = lines(out)
    assert "--max-states" in oversized["error"]
    assert (fine["error"], fine["claims"][0]["verdict"]) == (None, "holds")
    assert (overloaded["model"]["rho"], overloaded["policy"]) == ("1", None)
    assert ran.code == 2
    assert "4 instances: 1 holds, 0 refuted, 3 with an error." in ran.out


def test_one_claim_s_failure_hides_no_other_s_refutation(cli, out):
    ran = cli(f"sweep --claim '1/(f-2) > 0' --claim 'f < 2' {ONE} --out", out)
    (line,) = lines(out)
    assert line["error"].startswith("1/(f-2) > 0: ")
    assert [(x["id"], x["verdict"]) for x in line["claims"]] == [("f < 2", "refuted")]
    assert ran.code == 1


def test_undecided_is_not_success(cli, out):
    claim = "--claim 'a(0) + a(1) <= a(1) + a(0)' --service lognormal:1 --max-precision 10"
    ran = cli(f"sweep {claim} {ONE} --out", out)
    assert (ran.code, lines(out)[0]["claims"][0]["verdict"]) == (3, "undecided")
    assert "--max-precision" in ran.out


def test_a_narrowed_pass_is_counted_apart_and_fails_a_strict_sweep(cli, out):
    line = "sweep equation-8 --service erlang:2 --rho 0.5 --c 0.1 --f 1,90 --max-work 100000 --out"
    ran = cli(line, out)
    assert [x["claims"][0]["narrowed"] for x in lines(out)] == [False, True]
    assert (ran.code, cli(line, out, "--strict").code) == (0, 3)
    assert "2 instances: 1 holds, 1 holds in part, 0 refuted." in ran.out
    found = cli(line, out, "--json").json
    assert (found["counts"]["holds"], found["narrowed"], found["claims"][0]["narrowed"]) == (
        2,
        1,
        1,
    )
    with Limits(work=100_000):
        grid = {"service": "erlang:2", "rho": 0.5, "c": 0.1, "f": [1, 90]}
        lenient, strict = (sweep(out, "equation-8", **grid, strict=x) for x in (False, True))
    assert (bool(lenient), bool(strict)) == (True, False)
    assert lenient.to_pandas().loc["equation-8", ["holds", "holds in part"]].tolist() == [1, 1]
    assert [bar.get_label() for bar in lenient.plot().containers] == ["holds in part", "holds"]


def test_an_empty_range_is_warned_of_and_fails_a_strict_sweep(cli, out):
    line = "sweep --claim 'i > 0' --for i=2..f --rho 0.5 --c 1 --f 1..2 --jobs 1 --out"
    ran = cli(line, out)
    assert (ran.code, cli(line, out, "--strict").code) == (0, 3)
    assert "nothing was checked in 1 case," in ran.err
    assert [x["claims"][0]["empty"] for x in lines(out)] == [True, False]


def test_two_models_in_one_claim(cli, out, tmp_path):
    (times := tmp_path / "times").write_text("1\n3\n")
    true, false = "V(i) <= V(i; c=c+1/100)", f"D(1) <= D(1; service='samples:{times}')"
    grid = {"over": "i=0..t", "service": "erlang:1..2", "rho": 0.5, "c": 0.2, "f": 3, "jobs": 1}
    summary = sweep(out, claim=[true, false], **grid)
    assert (summary.claims[true]["holds"], summary.claims[false]["refuted"]) == (2, 2)
    assert cli(summary.counterexamples[false].command.removeprefix("exactq")).code == 1
    times.write_text("1\n4\n")
    with pytest.raises(InputError, match="other options"):
        sweep(out, claim=[true, false], **grid)


def test_a_capacity_is_an_axis_too(out):
    summary = sweep(out, claim="mean_length < 1", rho=1, capacity="1..2", jobs=1)
    assert [x["claims"][0]["verdict"] for x in lines(out)] == ["holds", "refuted"]
    assert summary.counterexamples["mean_length < 1"].command.endswith("--capacity 2")


def test_the_library_names_keywords_and_no_flags(out):
    with pytest.raises(InputError, match="add `sample`"):
        sweep(out, rho=0.5, c=1, f=1, seed=1)
    with Limits(states=50):
        sweep(out, "theorem-6-b", rho=0.5, c=0.1, f=[2, 200], jobs=1)
    assert "Limits(states=...)" in lines(out)[1]["error"]


def test_limits_reach_the_workers(out):
    with Limits(states=50):
        summary = sweep(out, "theorem-6-b", rho=0.5, c=0.1, f=[2, 200], jobs=1)
    assert (summary.errors, summary.first_error[0], summary.ok) == (1, 1, False)


def test_claims_on_the_queue_need_no_costs(cli, out):
    ran = cli("sweep --claim 'p(0) > 0' --rho 1/3,1/2 --exact --digits 3 --jobs 1 --out", out)
    assert [(x["policy"], x["claims"][0]["slack"]["exact"]) for x in lines(out)] == [
        (None, "2/3"),
        (None, "1/2"),
    ]
    assert "slack 0.5 (1/2), in p(0) > 0" in ran.out


def test_a_summary_pickles_and_shows_in_a_notebook(out):
    summary = sweep(out, claim="f < 2", rho=0.5, c=1, f=[1, 2], jobs=1)
    again = pickle.loads(pickle.dumps(summary))
    assert again == summary
    assert again.counterexamples["f < 2"].result.witness["left"] == 2
    assert "<td>f &lt; 2</td><td>1</td><td>0</td><td>1</td>" in summary._repr_html_()


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ("", "--rho"),
        ("theorem-6 --rho 0.1..0.9:0.001 --f 1", "--c"),
        ("--rho 1,2 --c 1 --f 1", "overloaded"),
        ("--rho 0.1..0.9 --c 1 --f 1", "step"),
        ("--rho 0.5 --c 1 --f 1..1e200", "--sample"),
        (f"theorem-66 {ONE}", "unknown claim"),
        (f"--claim 'V(i' {ONE}", "claim"),
        (f"--service gama:1..2 {ONE}", "gamma"),
        (f"--service exponential:1,2 {ONE}", "write it as"),
        (f"--service erlang:2..999 --full-control {ONE}", "exponential"),
        (f"--reward 1 {ONE}", "conflicts"),
        (f"--seed 1 {ONE}", "--sample"),
        (f"--sample 0 {ONE}", "--sample"),
        (f"--jobs 0 {ONE}", "--jobs"),
        (f"--jobs 99999 {ONE}", "--jobs"),
        (f"--jobs 1 --scheduler '' {ONE}", "conflicts"),
        (f"--scheduler '' {ONE}", "address"),
        (f"--timeout 0 {ONE}", "--timeout"),
        (f"--capacity 3 {ONE}", "--capacity"),
        (f"--horizon 1e9 {ONE}", "--max-horizon"),
    ],
)
def test_bad_input_is_refused_before_a_file_is_made(cli, out, options, word):
    assert cli(f"sweep {options} --out", out).refused(word)
    assert not out.exists()


def test_the_output_must_be_a_plain_file(cli, tmp_path):
    for name in "-", tmp_path, os.devnull:
        assert cli(f"sweep {ONE} --out", name).refused("plain file")
    assert cli(f"sweep {ONE} --out", tmp_path / "no" / "out").refused("cannot write")


def test_a_side_that_is_truly_zero_has_its_bounds_as_in_verify(cli, tmp_path):
    line = "sweep --service uniform:0,1 --rho 0.8 --max-precision 50 --jobs 1 --claim"
    ran = cli(line, "p(1) * a(0) - p(0) * (1 - a(0)) > 1e-20", "--out", tmp_path / "zero.jsonl")
    side = lines(tmp_path / "zero.jsonl")[0]["claims"][0]["witness"]["left"]
    assert (ran.code, side["decimal"]) == (1, None)
    assert Fraction(side["lower"]) < 0 < Fraction(side["upper"])
    assert "between" in ran.out


@pytest.mark.parametrize(
    ("claim", "sides"),
    [
        ("f + 1e-20 <= f", "left 2.00000000000000000001, right 2"),
        ("f + 1e-99 <= f", "left - right = 1e-99"),
    ],
)
def test_a_witness_has_the_digits_that_tell_its_sides_apart(cli, out, claim, sides):
    assert sides in " ".join(cli(f"sweep --claim '{claim}' {ONE} --out", out).out.split())

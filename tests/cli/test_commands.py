"""What solve, evaluate, regions, verify and tables print."""

import csv
import io
import os
import subprocess
import sys
from fractions import Fraction

import pytest

from exactq.cli.main import exactq
from exactq.cli.output import Output

PAPER = "--rho 0.8 --c 0.234 --f 7"
PRICED = "--arrival-rate 8 --service-rate 10 --queue-cost 30 --wait-cost 7 --reward 20 --penalty 1"
COMMANDS = exactq.list_commands(None)


def test_solve_in_json(cli):
    result = cli(f"solve --service erlang:2 {PAPER} --exact --json").json
    assert (result["format"], result["policy"]) == (1, {"s": 3, "t": 9})
    assert result["model"] == {
        "service": "erlang:2",
        "rho": "4/5",
        "c": "117/500",
        "f": "7",
        "full_control": False,
    }
    assert [x["i"] for x in result["states"]] == list(range(10))
    assert "".join(x["action"] for x in result["states"]) == "EEEEWWWWWL"
    assert result["states"][1]["arrival_value"]["exact"] == "19/24"
    value = result["states"][5]["value"]
    assert Fraction(value["lower"]) <= Fraction(value["exact"]) <= Fraction(value["upper"])
    assert (value["decimal"][:11], len(value["decimal"])) == ("4.862738040", 31)


@pytest.mark.parametrize(
    "line",
    [
        f"{PAPER} --no-arrival",
        f"{PAPER} --horizon 3",
        "--service arrivals:1/2,1/4,1/4 --c 0.3 --f 3",
        "--service deterministic --rho 0.8 --c 0.3 --f 1e9",
    ],
)
def test_phase_one_is_null_where_it_is_off_undefined_or_too_large(cli, line):
    states = cli(f"solve {line} --json").json["states"]
    assert {(x["arrival_action"], x["arrival_value"]) for x in states} == {(None, None)}


def test_a_long_solution_lists_the_states_around_s_and_t(cli):
    line = "solve --rho 0.8 --c 0.1 --f 200 --json"
    assert {0, 1, 403, 404} <= {x["i"] for x in cli(line).json["states"]} < set(range(405))
    assert len(cli(line, "--states", "all").json["states"]) == 405
    assert [x["i"] for x in cli(line, "--states", "0..1000:500").json["states"]] == [0, 500, 1000]


def test_the_rule_on_arrival_is_spelled_out_even_without_three_regions(cli):
    out = cli("solve --service discrete:1@0.99,50@0.01 --rho 1/10 --c 1/4 --f 4").out
    assert "On arrival: Enter at 0, Wait at 1, Leave at 2..3, Wait at 4..9" in out


def test_money_gets_advice_in_plain_words(cli, tmp_path):
    (tmp_path / "times.csv").write_text("id,minutes\n1,0.05\n2,0.1\n3,0.15\n")
    line = f"solve {PRICED.replace('--service-rate 10', '')} --column minutes"
    ran = cli(line, "--service", f"samples:{tmp_path / 'times.csv'}")
    assert "wait outside" in ran.out
    assert "the Wait option saves" in ran.out
    assert "saves nothing" in cli(f"solve {PRICED} --wait-cost 40").out
    result = cli(f"solve {PRICED} --json --exact").json
    assert (result["states"][2]["U"]["exact"], result["wait_saves"]["state"]) == ("-14", 7)


def test_evaluate(cli):
    values = cli("evaluate b --rho 1/2 --states 2 --j 0..1 --exact --json").json["values"]
    assert [(x["i"], x["j"], x["value"]["exact"]) for x in values] == [(2, 0, "2/3"), (2, 1, "2/9")]
    ran = cli("evaluate V --policy 0,2 --rho 1/2 --c 1 --f 3 --states 1 --format csv --exact")
    assert ran.out == "i,V,V_exact\n1,1.71428571429,12/7\n"


def test_regions(cli):
    found = cli("regions --rho 4/5 --f 7 --c 1/2..1 --exact --json").json["regions"]
    ends = [(x["c_low"]["exact"], x["c_high"]["exact"], x["s"], x["t"]) for x in found]
    assert ends == [("1/2", "5/9", 6, 8), ("5/9", "1", 6, 7)]
    assert "slope" in cli("regions --rho 4/5 --f 7 --c 1/2..1").out


def test_verify_exit_codes(cli):
    line = f"verify --service uniform:0,1 {PAPER} --max-precision 50 --json --claim"
    assert cli(line, "V(5) < 5").code == 0
    refuted = cli(line, "V(i) == i", "--for", "i=0..t")
    assert (refuted.code, refuted.json["claims"][0]["witness"]["i"]) == (1, 4)
    undecided = cli(line, "V(5) + 1 <= 1 + V(5)")
    assert (undecided.code, undecided.json["claims"][0]["verdict"]) == (3, "undecided")


def test_verify_lists_its_claims(cli):
    claims = {x["id"]: x for x in cli("verify --list --json").json["claims"]}
    assert claims["theorem-5-b"]["hypotheses"] == ["c < 1 - rho"]
    assert len(claims["lemma-4"]["parts"]) == 6


def test_tables(cli):
    ran = cli("tables --json")
    assert (ran.code, sum(cell["agrees"] for cell in ran.json["cells"])) == (0, 341)


@pytest.mark.parametrize(
    "line",
    [
        *(f"{name} --help" for name in ("", *COMMANDS)),
        f"solve --service gamma:1/2 {PAPER}",
        f"solve --service deterministic {PRICED}",
        f"verify lemma-3 theorem-7 {PAPER}",
        "verify --list",
        "regions --rho 0.8 --f 7 --c 0.2..0.6",
        "tables",
    ],
)
def test_text_fits_eighty_columns_and_is_plain_in_a_pipe(cli, monkeypatch, line):
    monkeypatch.setenv("COLUMNS", "80")
    ran = cli(line)
    assert (ran.code, ran.err) == (0, "")
    assert max(map(len, ran.out.splitlines())) <= 80
    assert "\x1b" not in ran.out
    assert "--help" not in line or "Examples:" in ran.out


def test_a_users_text_stays_text(capsys):
    cells = [["=1+1"], ["-2.5"], [r"\input{x} 50% $a_b$"], ["\x1b[31m"]]
    Output("csv", None, False).table(["text"], cells)
    rows = list(csv.reader(io.StringIO(capsys.readouterr().out)))
    assert [rows[1], rows[2], rows[4]] == [["'=1+1"], ["-2.5"], [r"\x1b[31m"]]
    Output("latex", None, False).table(["text"], cells)
    assert r"\textbackslash{}input\{x\} 50\% \$a\_b\$" in capsys.readouterr().out


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_long_work_shows_progress_on_a_terminal():
    script = (
        "import sys; from exactq import progress; from exactq.cli import activity\n"
        "with activity.shown():\n"
        "    for _ in progress.track([1], 'Counting', 7): sys.stdin.read()"
    )
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    streams = {"stdin": subprocess.PIPE, "stderr": theirs}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, **streams) as process:
        os.close(theirs)
        seen = b""
        while b"0/7" not in seen and len(seen) < 20_000:
            seen += os.read(ours, 1000)
    os.close(ours)
    assert (b"Counting" in seen, process.returncode) == (True, 0)

"""Files that a reader which drops what it cannot parse gets wrong, each with its right result."""

from fractions import Fraction
from pathlib import Path

import pytest

from exactq import Discrete, Mixture, Samples, Uniform

CASES = Path(__file__).parent / "cases"
PAPER = "--rho 0.8 --c 0.234 --f 7"
SEVEN = Samples([205, 90, 47, 312, 128, 66, 180])
COUNTED = Discrete({k: Fraction(n, 92) for k, n in enumerate([40, 25, 14, 9, 3, 1], 1)})
BINNED = Mixture([Uniform(k, k + 2) for k in (0, 2, 4, 6)], [f"{n}/75" for n in (40, 25, 9, 1)])


@pytest.mark.parametrize(
    ("name", "law", "said"),
    [
        ("ts_ticket.csv", SEVEN, "('end' less 'start'), with mean 146.857 s"),
        ("hms_agent.csv", SEVEN, "7 service times"),
        ("unit_space.txt", Samples([2.05, 0.09, 0.47, 0.312, 1.28, 0.066, 1.8]), "0.866857 s"),
        ("hist_1to6.csv", COUNTED, "counted by 'count'"),
        ("hist_bins.csv", BINNED, "mixture of uniform laws"),
        ("total_avg.csv", Samples([3, 5, 4]), "Left out: 'Total,12' (row 5), 'Average,4' (row 6)"),
    ],
    ids=lambda x: x if str(x).endswith(("csv", "txt")) else "",
)
def test_a_log_gives_its_law_and_says_what_was_read(cli, name, law, said):
    ran = cli(f"solve {PAPER} --json --service", f"samples:{CASES / name}")
    assert ran.json["states"] == cli(f"solve {PAPER} --json --service", law).json["states"]
    assert Samples(CASES / name).mean == law.mean
    assert said in ran.err
    assert ran.err.count("\n") == 1


@pytest.mark.parametrize(
    ("name", "refusal", "options", "times"),
    [
        ("event_clock.csv", "moments, not lengths", "", None),
        ("printed.txt", "moments, not lengths", "", None),
        ("min_max.csv", "a summary holds no service times", "", None),
        ("memory.txt", "no column holds times", "", None),
        ("proxy.log", "--column", "", None),
        ("hhmm.csv", "--clock hhmm", "--clock hhmm --time-unit min", [6, 6, 7, 9, 3]),
        ("nine_rows.csv", "--clock", "--clock plain", [100] * 9),
        ("ten_rows.csv", "--clock", "--clock plain", [100] * 10),
        ("fields.log", None, "", [48, 120, 33]),
        ("unserved.csv", None, "--where outcome=AGENT", [205, 90, 47]),
        ("steps.txt", "--where 'JobID!=*.*'", "--where JobID!=*.*", [600, 120]),
        ("open_end.csv", "--skip-empty", "--skip-empty", [205, 90]),
        (
            "metrics.csv",
            "--where metric_name=http_req_duration and --column metric_value",
            "--where metric_name=http_req_duration --column metric_value",
            ["48.2", "120.5"],
        ),
    ],
)
def test_a_column_is_read_only_on_evidence(cli, name, refusal, options, times):
    line, law = "evaluate mean-wait --json --arrival-rate 0.001", f"samples:{CASES / name}"
    if refusal:
        assert cli(f"{line} --service", law).refused(refusal)
    if times:
        ran, expected = (
            cli(f"{line} {options} --service", law),
            cli(f"{line} --service", Samples(times)),
        )
        assert f"Read {len(times)} service times" in ran.err
        assert ran.json | {"model": None} == expected.json | {"model": None}


def test_the_note_counts_zeros(cli):
    ran = cli(f"solve {PAPER} --service", f"samples:{CASES / 'unserved.csv'}")
    assert "2 zeros" in ran.err


def test_an_empty_first_cell_is_refused(cli):
    ran = cli(f"solve {PAPER} --service", f"samples:{CASES / 'first_empty.csv'}")
    assert ran.refused("row 2", "empty")


@pytest.mark.parametrize(
    ("name", "options", "code", "said"),
    [
        ("crash.csv", "", 1, "the solver reported an error"),
        ("scalar_nan.json", "", 1, "V is NaN"),
        ("assign_st.txt", "", 1, "Wrong actions: 5"),
        ("J.csv", "", 1, "the error in V is too large"),
        ("trunc_rows.csv", "", 0, "in part: V and action cover states 0..2"),
        ("trunc_rows.csv", "--complete", 1, "FAIL"),
        ("V_p_tailNA.csv", "", 0, "in part: V covers states 0..2"),
        ("V_p_tailNA.csv", "--complete", 1, "FAIL"),
        ("octave_two_vars.txt", "--complete", 0, "PASS"),
        ("r_print.txt", "--complete --tolerance 1e-6", 0, "PASS"),
        ("r_write.txt", "--complete --tolerance 1e-6", 0, "PASS"),
        ("py_list.txt", "--complete", 0, "PASS"),
        ("discounted.csv", "", 1, "a discount of 0.99"),
    ],
)
def test_an_output_gets_its_verdict(cli, name, options, code, said):
    ran = cli(f"audit {PAPER} {options}", CASES / name)
    assert ran.code == code
    assert said in " ".join(ran.out.split())


def test_formulas_with_no_stored_value_are_refused(cli):
    assert cli(f"audit {PAPER}", CASES / "formulas.xlsx").refused("A5, A6", "save it")

"""Bad input exits 2 with one line that names the cause or the cure."""

import pytest

PAPER = "--rho 0.8 --c 0.234 --f 7"
RATES = "--queue-cost 3 --wait-cost 1 --reward 2"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve --rho 1 --c 1 --f 1", "overloaded"),
        ("solve --rho 0 --c 1 --f 1", "rho is 0"),
        ("solve --rho 0.8 --c 0 --f 1", "c is 0"),
        ("solve --rho 0.8 --c 1 --f -2", "f is -2"),
        ("solve --rho 0.8 --c 1 --f 1e1001", "at most 1e1000"),
        ("solve --rho 0,8 --c 1 --f 1", "not a number"),
        ("verify --rho 0.2..0.7", "--rho takes one number here; for several models use tabulate"),
        ("evaluate mean-wait --arrival-rate 0.5,0.6 --service-rate 1", "takes one number here"),
        ("evaluate p --service calls.csv --rho 0.8", "samples:FILE"),
        ("evaluate p --service uniform:200,400 --arrival-rate 8", "in the law's unit of time"),
        ("evaluate 'wait_tail(2)' --rho 0.8", "write wait-tail alone"),
        ("solve --rho 0.8 --f 1", "give --c"),
        ("solve --rho 0.8 --c 1", "give --f"),
        ("solve --c 1 --f 1", "give --rho"),
        (f"solve --service erlnag:2 {PAPER}", "did you mean erlang"),
        (f"solve --service erlang:1.5 {PAPER}", "whole number"),
        (f"solve --service deterministic --full-control {PAPER}", "exponential"),
        (f"solve --service arrivals:1/2,1/4,1/4 {PAPER}", "fix rho at 0.75"),
        (f"solve {PAPER} --arrival-rate 1", "conflicts"),
        (f"solve {PAPER} --json --format csv", "conflicts"),
        (f"solve {PAPER} --horizon 2 --certificate x.json", "infinite horizon"),
        (f"solve {PAPER} --horizon -1", "0 or more"),
        (f"solve {PAPER} --digits 0", "1 or more"),
        (f"solve {PAPER} --states 5..2", "lower end first"),
        (f"solve {PAPER} --plot x.gif", ".png, .svg or .pdf"),
        (f"solve {PAPER} --nonsense", "--help"),
        (f"solve {PAPER} --max-states 0", "1 or more"),
        (f"solve --arrival-rate 2 {RATES}", "--service-rate"),
        (f"solve --arrival-rate 2 --service-rate 2 {RATES}", "overloaded"),
        (f"solve --arrival-rate 1 --service-rate 2 {RATES} --penalty -2", "reward plus"),
        ("solve --arrival-rate 1 --service-rate 2 --reward 3", "--queue-cost"),
        ("solv", "did you mean solve"),
        ("evaluate q --rho 0.8", "exactq quantities"),
        ("evaluate p --rho 0.8 --j 1", "--j"),
        (f"evaluate p {PAPER} --policy 2,9", "--policy"),
        (f"evaluate V {PAPER} --policy 5,5", "6 or more"),
        ("evaluate D --service arrivals:1/2,1/4,1/4", "no Phase I"),
        ("regions --rho 0.8 --f 7", "--c LOW..HIGH"),
        ("regions --rho 0.8 --f 7 --c 0..1", "greater than 0"),
        ("verify lemma-33", "did you mean lemma-3-i"),
        ("verify --for i=0..t", "--claim"),
        ("verify --rho 0.8", "give --c"),
        ("solve --rho '\x1b[2J\n' --c 1 --f 1", r"\x1b"),
    ],
)
def test_mistakes(cli, line, words):
    assert cli(line).refused(words)


@pytest.mark.parametrize(
    ("line", "option"),
    [
        ("solve --rho 0.8 --c 1e-999999999 --f 7", "number-size"),
        ("solve --service erlang:2 --rho 0.9 --c 0.1 --f 1e6 --exact", "memory"),
        ("solve --service erlang:2 --rho 0.9 --c 0.1 --f 1e6 --certificate x.json", "work"),
        ("solve --service deterministic --rho 0.8 --c 1e-12 --f 1000", "states"),
        ("verify --service deterministic --rho 0.8 --c 1e-12 --f 1000", "states"),
        ("solve --service deterministic --rho 0.999999999999 --c 1e-10 --f 1e6", "states"),
        ("regions --rho 0.8 --c 1e-12..1 --f 1000", "states"),
        (f"solve {PAPER} --digits 1000000000", "digits"),
        (f"solve {PAPER} --states 0..99999999999", "states"),
        ("evaluate p --rho 0.8 --states 99999999999", "states"),
        ("evaluate b --rho 0.8 --states 0..9999 --j 0..9", "work"),
        (f"evaluate V {PAPER} --policy 0,99999999999", "states"),
        (f"solve {PAPER} --horizon 1000000000", "horizon"),
        ("solve --rho 0.8 --c 0.1 --f 100000 --horizon 10000", "work"),
        ("solve --rho 0.8 --c 0.1 --f 500000 --digits 100000", "memory"),
        ("solve --rho 0.8 --c 0.3 --f 1e9 --states all", "states"),
    ],
)
def test_limits_name_the_option_that_raises_them(cli, line, option):
    assert cli(line).refused(f"--max-{option}")


def test_a_limit_can_be_moved(cli):
    line = "solve --rho 0.8 --c 0.1 --f 200 --max-states"
    assert cli(line, 390).refused("390 states")
    assert cli(line, 404).code == 0

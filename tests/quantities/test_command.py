import json
from decimal import Context, Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from exactq import Model, evaluate
from exactq.plots.measures import draw
from exactq.quantities.catalogue import QUANTITIES

# From a separate program: a dense solve, a finite sum or a transform inversion, to 40 digits.
REFERENCE = json.loads((Path(__file__).parent / "reference.json").read_text())


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["options"])
def test_the_reference_values(cli, case):
    (found,) = cli(f"evaluate {case['options']} --json --digits 36").json["values"]
    assert Decimal(found["value"]["decimal"]) == Context(36).plus(Decimal(case["value"]))


def test_each_value_comes_with_its_place(cli):
    def places(options):
        values = cli(f"evaluate {options} --rho 1/2 --json --exact").json["values"]
        return [row | {"value": row["value"]["exact"]} for row in values]

    assert places("mean_wait") == places("mean-wait") == [{"value": "1"}]
    assert places("tail --states 2") == [{"i": 2, "value": "1/8"}]
    assert places("p --capacity 1") == [{"i": 0, "value": "2/3"}, {"i": 1, "value": "1/3"}]
    assert [row["capacity"] for row in places("loss --capacity 1..3,9")] == [1, 2, 3, 9]
    assert places("least-capacity --at 1/7") == [{"at": "1/7", "capacity": 2, "value": "2"}]
    assert [row["at"] for row in places("wait-tail --at 0..1:0.5,7")] == ["0", "1/2", "1", "7"]


def test_the_least_capacity_in_overload(cli):
    ran = cli("evaluate least-capacity --arrival-rate 2 --service-rate 1 --at 0.500000001")
    assert ran.out.split()[-2:] == ["0.500000001", "28"]
    assert "capacity 1" not in ran.out


def test_an_infinite_mean(cli):
    line = "evaluate mean-length --service pareto:2 --rho 0.5"
    assert "The mean length is infinite" in cli(line).out
    (row,) = cli(line, "--json").json["values"]
    assert (row["value"], row["infinite"]) == (None, True)
    assert cli(line, "--format", "csv").out == "mean-length\ninfinite\n"


@pytest.mark.parametrize("digits", ["", "--digits 40"])
def test_only_proved_digits_are_printed(cli, digits):
    line = f"evaluate wait-tail --service uniform:0,2 --rho 0.8 --at 5 {digits}"
    assert cli(line).out.splitlines()[-1].split()[:2] == ["5", "0.17407"]
    result = cli(line, "--json").json
    number = result["values"][0]["value"]
    assert result["bounds_only"]
    assert number["decimal"] == "0.17407"
    assert Fraction("0.174065") < Fraction(number["lower"]) < Fraction(number["upper"]) < 0.174075


def test_bounds_that_prove_no_digit_are_still_printed(cli):
    line = "evaluate wait-tail --service laplace:exp(-s)/(1+s) --rho 0.5 --at 300 --max-work 1000"
    assert cli(line).code == 0
    number = cli(line, "--json").json["values"][0]["value"]
    assert number["decimal"] is None
    assert 0 <= Fraction(number["lower"]) < Fraction(number["upper"]) <= 0.501


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("loss", "--capacity"),
        ("loss --capacity 0", "1 or more"),
        ("loss --capacity 1e9", "--max-states"),
        ("loss --capacity 3 --states 2", "--states"),
        ("tail --capacity 1..5", "give one"),
        ("tail --at 3", "--at"),
        ("wait-tail", "--at"),
        ("wait-tail --at 0..1e9", "--max-states"),
        ("wait-tail --at 1 --capacity 3", "unlimited"),
        ("wait-quantile --at 0.9..0.99", "step"),
        ("least-capacity --at 0.1 --capacity 3", "leave out --capacity"),
        ("D --capacity 3", "decision problem"),
        ("V --policy 1,3 --c 1 --f 2 --capacity 3", "decision problem"),
        ("mean-wait --plot never.png", "--capacity"),
        ("mean-wiat", "mean-wait?"),
    ],
)
def test_bad_input(cli, options, words):
    assert cli(f"evaluate {options} --rho 0.5").refused(words)


def test_a_plot_is_written(cli, tmp_path):
    path = tmp_path / "loss.svg"
    assert cli("evaluate loss --rho 0.5 --capacity 1..20 --plot", path).code == 0
    assert "share of arrivals that are lost" in path.read_text()


def test_tails_are_drawn_on_a_log_scale_even_below_doubles():
    def drawn(last):
        tails = evaluate(Model(rho="1/10"), "tail", [0, last])
        axes = draw("", QUANTITIES["tail"], tails, "", Figure().subplots())
        return axes.get_yscale(), list(axes.lines[0].get_ydata())

    assert drawn(4) == ("log", pytest.approx([1e-1, 1e-5], rel=1e-4))
    assert drawn(999) == ("linear", pytest.approx([-1, -1000], rel=1e-4))

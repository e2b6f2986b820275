"""Where the algebra cannot see, nothing may be taken for granted."""

from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq

from exactq import InputError, Limits, UndecidedError, maximize, prove, verify
from exactq.ranges import curves
from exactq.ranges.extreme import _shared_digits
from exactq.ranges.question import Question


def verdict(*service, **asked):
    return prove(*service, **asked).claims[0].verdict


@pytest.mark.parametrize("rho", ["0.9..1", "0.9..1.1"])
def test_a_capacity_lets_the_load_reach_1(rho):
    asked = {"rho": rho, "capacity": 3, "claim": "0.1 < loss(3) < 0.3"}
    assert verdict("deterministic", **asked) == "holds"


def test_an_infinite_mean_is_no_number():
    with pytest.raises(InputError, match="infinite"):
        prove("pareto:3/2", rho="0.5..0.9", claim="rho < 0.7 or mean_wait > 0")


def test_the_wait_at_a_time_or_load_that_moves():
    """For exponential service it is rho e^(-(1 - rho) x)."""
    assert verdict(rho="0.5..0.6", claim="0.3 < wait_tail(2*rho) < 0.38") == "holds"
    asked = {"rho": "0.3..0.9", "assume": "rho < 0.5"}
    assert verdict(**asked, claim="wait_tail(1; rho=2*rho) > 0.4") == "holds"


def test_each_policy_is_counted_once():
    box = {"rho": "0.5", "c": "0.9", "f": "1.5..3.5"}
    for claim in ("V(1) <= 1", "t > 0", "a(t; rho=0.4) > 0", "p(1; rho=1/(1+t)) > 0"):
        assert prove(**box, claim=claim).claims[0].policies == 3
    assert prove(**box, claim="V(1, 1) <= 1").claims[0].policies == 0


def test_algebra_that_verify_contradicts_is_not_trusted_at_an_irrational_point(monkeypatch):
    verified = Question.verified
    monkeypatch.setattr(Question, "verified", lambda *x: replace(verified(*x), verdict="holds"))
    box = {"rho": "0.6..0.8", "c": "0.9", "f": "1.5..2.5"}
    assert verdict(**box, claim="t != 2 or 2*rho^2 != 1") == "refuted"
    assert verdict(**box, claim="(t != 2 or 2*rho^2 != 1) and t != 3") == "undecided"


def test_a_pole_at_some_corners_leaves_no_maximum():
    with pytest.raises(UndecidedError), Limits(work=200_000):
        maximize(expression="(c - 1) / (rho - 0.5)", assume="rho > 0.5", rho="0.5..0.6", c="1..2")


def test_a_peak_where_the_slope_is_unknown_is_not_missed(monkeypatch):
    asked = {"service": "deterministic", "expression": "p(3)", "rho": "0.3..0.99", "digits": 3}
    truth = maximize(**asked)
    monkeypatch.setattr(curves, "_DEEPEST", 4)
    monkeypatch.setattr(curves.TaylorForm, "is_monotone", lambda self: False)
    with Limits(work=200_000):
        assert maximize(**asked).upper >= truth.lower


def test_the_lower_bound_of_a_peak_is_met():
    with Limits(work=2_000_000):
        best = maximize(expression="wait_tail(1) - rho/2 - rho^2", rho="0.1..0.15", digits=3)
    claim = f"wait_tail(1) - rho/2 - rho^2 >= {best.lower}"
    assert verify(best.model, claim=claim).claims[0].verdict == "holds"


@pytest.mark.parametrize(("assume", "f"), [("f < 3", 2), ("f > 2", 3)])
def test_a_peak_that_is_reached_beats_one_that_is_approached(assume, f):
    best = maximize(expression="abs(f - 2.5)", assume=assume, rho="0.5", f="2..3")
    assert (best.attained, best.point["f"]) == (True, f)


def test_a_peak_along_a_side_with_open_ends_is_reached():
    best = maximize(expression="c", assume="2 < f < 3", rho="0.5", c="1..2", f="2..3")
    assert (best.attained, best.point["f"]) == (True, Fraction(5, 2))


def test_shared_digits():
    bounds = [(999_996, 1_000_004), (1_100_000, 1_400_000), (1_400_000, 1_600_000), (-1, 1)]
    assert [_shared_digits(*(fmpq(x, 10**6) for x in y), 9) for y in bounds] == [5, 1, 0, 0]


@pytest.mark.parametrize(
    ("assume", "expected", "doubted"),
    [
        ("c*f > 2 and c*f*f < 3", "not-applicable", False),
        ("c*f > 2", "holds", False),
        ("c*c == 1/8", "holds", True),
    ],
)
def test_a_curved_assumption_may_leave_nothing_to_test(assume, expected, doubted):
    with Limits(work=400_000):
        [result] = prove(rho="0.5", c="0.2..0.6", f="2..8", claim="c < 1", assume=assume).claims
    assert (result.verdict, "may be no such point" in result.scope) == (expected, doubted)


def test_slack_below_the_first_precision_is_found():
    below = "0.606530659712633423603799534991180453441918135487186955682892"  # exp(-1/2), cut
    assert verdict("deterministic", rho="0.5..0.9", claim=f"a(0; rho=1/2) > {below}") == "holds"


def test_a_supremum_beside_a_pole_that_is_left_out():
    box = {"rho": "0.5", "c": "1..2", "f": "2..3", "assume": "f > 2"}
    best = maximize(expression="(c - 1) / (c - 1 + f - 2)", **box)
    assert (best.lower, best.upper, best.attained) == (1, 1, False)


def test_costs_in_the_box_do_not_hide_a_tiny_tail():
    with Limits(work=1_000_000):
        assert verdict("deterministic", rho="0.1..0.101", c=1, f=1, claim="tail(30) > 0") == "holds"

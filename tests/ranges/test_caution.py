"""Where the algebra cannot see, nothing may be taken for granted."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

import pytest
from flint import fmpq

from exactq import (
    InputError,
    Limits,
    Model,
    Policy,
    UndecidedError,
    evaluate,
    maximize,
    prove,
    solve,
    verify,
)
from exactq.ranges.box import read_box
from exactq.ranges.extreme import _shared_digits
from exactq.ranges.question import Question
from exactq.ranges.report import unproved
from exactq.ranges.report.drawing import chart
from exactq.ranges.signs import curves
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.size import Needs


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
    assert _shared_digits(fmpq(12341), fmpq(12344), 9) == 4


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


def test_a_long_recurrence_is_an_identity_for_any_law():
    """The balance of state 8, which this limit leaves too long to write out in the counts."""
    claim, law = "p(8) == p(0)*a(8) + sum(p(k)*a(9-k), k=1..9)", "uniform:0,2"
    with Limits(work=400_000):
        assert verdict(law, rho="0.5..0.51", claim=claim) == "holds"
        assert verdict(law, rho="0.5..0.51", claim=f"{claim} + a(3)/1e400") != "holds"


def test_a_load_that_is_negative_outside_the_assumption_hides_no_failure():
    asked = {"rho": "0.3..0.9", "assume": "rho > 0.6", "claim": "a(0; rho=rho-0.5) < 0.5"}
    with Limits(work=1_000_000):
        assert verdict("deterministic", **asked) == "refuted"


@pytest.mark.parametrize("claim", ["a(0) > 1/2 or rho^2 >= {}", "rho^2 >= {} or a(0) > 1/2"])
def test_a_polynomial_root_just_past_a_transcendental_one(claim):
    above = "0.480453013918201424667102526327"  # the square of log 2, rounded up
    assert verdict("deterministic", rho="0.5..0.9", claim=claim.format(above)) == "refuted"


def test_a_tie_at_an_end_is_settled_in_the_law_s_own_field():
    assert verdict("gamma:1/2", rho="0.625..0.7", claim="a(0) <= 2/3") == "holds"
    assert verdict("mixture:(gamma:1/2)*1@1", rho="0.625", claim="a(1) == 5/27") == "holds"


def test_peaks_too_close_to_part_are_both_within_the_bounds():
    below = evaluate(Model("deterministic", "0.5"), "a", 0).bounds(300)[0]
    asked = {"rho": "0.5", "c": "1..2", "assume": "c == 1 or c == 2"}
    best = maximize("deterministic", f"(2 - c) * a(0) + (c - 1) * {below}", **asked)
    assert best.lower == below < best.upper


@pytest.mark.parametrize(("c", "t"), [("0.3", 6), ("0.002", 30)])
def test_the_boxes_left_cover_every_later_policy(c, t):
    box = read_box("exponential", {"rho": "0.1..0.9", "c": c, "f": "0.1..6"}, False, None)
    left = box.disjoint(parts := list(unproved.remaining(box, [Policy(t - 1, t)])))
    assert all(Fraction(1, 10) <= x["rho"][0] <= x["rho"][1] <= Fraction(9, 10) for x in left)
    assert box.share(left) < box.share(parts) + Fraction(1, 20)
    for rho, f in product((Fraction(151, 1000), Fraction(551, 1000)), range(10, 600, 4)):
        model = box.model({"rho": rho, "c": Fraction(c), "f": Fraction(f, 100)})
        if not any(x["rho"][0] <= rho <= x["rho"][1] and x["f"][0] <= model.f for x in parts):
            assert solve(model).policy.t < t


def test_an_early_interruption_claims_no_indices(monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Question, "verified", stop)
    with pytest.raises(KeyboardInterrupt) as stopped:
        prove(rho="0.5..0.6", claim="rho < 1")
    assert stopped.value.report.claims[0].scope == "the whole box; interrupted"


@pytest.mark.parametrize("decides", [False, True])
def test_each_term_of_the_recurrence_is_solved_for_rightly(decides):
    box = read_box("uniform:0,2", {"rho": "0.5..0.6", "c": 1, "f": 1}, False, None)
    cases = Cases(box, Needs(decides))
    queue, unknowns = cases.family.queue, cases.axis.unknowns
    assert all(unknowns.vanishes(queue._solve_T(k) - queue.T(k)) for k in range(1, 5))
    assert not unknowns.cancels(queue.T(2) - queue._solve_T(2) + 1)


def test_with_no_waits_the_cost_is_the_lesser_of_the_two_others():
    box = {"rho": "0.5", "c": "0.3", "f": "1.2..2.8"}
    assert verdict(**box, claim="V(i, 0) == min(i, f)", over="i=0..4") == "holds"


def test_a_horizon_names_the_cost_that_is_missing():
    with pytest.raises(InputError, match="needs c, the cost of waiting"):
        maximize(expression="V(1, 1)", rho="0.5", f="1..2")


def test_a_drawn_cell_is_a_simple_outline():
    box = read_box("exponential", {"rho": "0.5..0.75", "c": "1..2", "f": 1}, False, None)
    [points] = chart([Question(box, "c > 0")], box).tested
    area = sum(x * v - y * u for (x, y), (u, v) in pairwise([*points, points[0]])) / 2
    assert area == pytest.approx(0.25)

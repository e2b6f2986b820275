"""The greatest and least values of an expression."""

from fractions import Fraction

import mpmath
import pytest
from flint import fmpq

from exactq import (
    InputError,
    Limits,
    Model,
    UndecidedError,
    evaluate,
    maximize,
    minimize,
    solve,
    verify,
)
from exactq.ranges.extreme import _shared_digits
from exactq.ranges.optimize import greatest
from exactq.ranges.signs import roots

BOX = {"rho": "0.6..0.7", "c": "0.4..0.6", "f": "2..3"}


def test_a_pole_at_some_corners_leaves_no_maximum():
    with pytest.raises(UndecidedError), Limits(work=200_000):
        maximize(expression="(c - 1) / (rho - 0.5)", assume="rho > 0.5", rho="0.5..0.6", c="1..2")


@pytest.mark.parametrize("given", [{"expression": "p(3)"}, {"expression": "c * p(3)", "c": "0..1"}])
def test_a_peak_where_the_slope_is_unknown_is_not_missed(monkeypatch, given):
    asked = {"service": "deterministic", "rho": "0.3..0.99", "digits": 3, **given}
    truth = maximize(**asked)
    monkeypatch.setattr(roots, "_DEEPEST", 4)
    monkeypatch.setattr(roots.TaylorForm, "is_monotone", lambda self: False)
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


def test_a_constant_that_only_ties_with_a_limit_still_shows_that_it_is_reached():
    best = maximize(expression="max(f - floor(f), floor(f/3)) - 5", rho="0.5", f="2..3")
    assert (best.value.exact, best.attained, best.point["f"]) == (-4, True, 3)


def test_a_peak_along_a_side_with_open_ends_is_reached():
    best = maximize(expression="c", assume="2 < f < 3", rho="0.5", c="1..2", f="2..3")
    assert (best.attained, best.point["f"]) == (True, Fraction(5, 2))


def test_shared_digits():
    bounds = [(999_996, 1_000_004), (1_100_000, 1_400_000), (1_400_000, 1_600_000), (-1, 1)]
    assert [_shared_digits(*(fmpq(x, 10**6) for x in y), 9) for y in bounds] == [5, 1, 0, 0]
    assert _shared_digits(fmpq(12341), fmpq(12344), 9) == 4


def test_a_supremum_beside_a_pole_that_is_left_out():
    box = {"rho": "0.5", "c": "1..2", "f": "2..3", "assume": "f > 2"}
    best = maximize(expression="(c - 1) / (c - 1 + f - 2)", **box)
    assert (best.lower, best.upper, best.attained) == (1, 1, False)


def test_peaks_too_close_to_part_are_both_within_the_bounds():
    below = evaluate(Model("deterministic", "0.5"), "a", 0).bounds(300)[0]
    asked = {"rho": "0.5", "c": "1..2", "assume": "c == 1 or c == 2"}
    best = maximize("deterministic", f"(2 - c) * a(0) + (c - 1) * {below}", **asked)
    assert best.lower == below < best.upper


def test_the_most_that_waiting_saves():
    best = maximize(expression="min(i, f) - V(i)", over="i=0..t", **BOX)
    assert (best.where, best.attained) == ({"i": 3}, True)
    assert best.value.exact == 3 - solve(best.model).value(3).exact


def test_a_peak_at_an_algebraic_number():
    best = maximize(expression="rho - rho^3", rho="0.1..0.9")
    assert (best.model, best.point["rho"].polynomial) == (None, (-1, 0, 3))
    with mpmath.workdps(50):
        assert best.value.digits(30) == mpmath.nstr(2 / mpmath.sqrt(27), 30)


def test_a_peak_of_a_law_that_is_not_rational():
    best = maximize("deterministic", "a(1) * a(0)^2", rho="0.1..0.9")
    with mpmath.workdps(50):
        assert best.value.digits(30) == mpmath.nstr(1 / (3 * mpmath.e), 30)


def test_a_bound_that_is_not_reached():
    best = maximize(expression="f - floor(f)", **BOX)
    assert (best.value.exact, best.attained, best.point["f"]) == (1, False, 3)
    assert minimize(expression="f - floor(f)", **BOX).attained


def test_a_peak_inside_the_costs():
    best = maximize(expression="c * (1 - c) * f * (14/3 - f)", **BOX, digits=12)
    assert best.lower <= Fraction(49, 36) <= best.upper
    assert best.digits == 12


def test_only_proved_digits_are_given():
    with Limits(work=4_000_000):
        best = maximize(expression="c - 4/3 * c^3 - c^5", rho=0.5, c="0.1..0.9", digits=200)
    with mpmath.workdps(250):
        c = mpmath.sqrt(mpmath.mpf(1) / 5)
        truth = mpmath.nstr(c - 4 * c**3 / 3 - c**5, best.digits, strip_zeros=False)
    assert 6 < best.digits < 200
    assert best.to_json(200)["value"]["decimal"] == truth


@pytest.mark.parametrize("pole", ["c - 1/2", "rho - 2/3"])
def test_an_unbounded_expression_has_no_maximum(pole):
    with pytest.raises(UndecidedError, match="no bound"):
        maximize(expression=f"1 / ({pole})", assume=f"{pole} > 0", **BOX)
    with pytest.raises(InputError, match="divides by zero"):
        maximize(expression=f"1 / ({pole})", **BOX)


@pytest.mark.parametrize(("goal", "words"), [("max", "least 0.148148148"), ("min", "most 0.0090")])
def test_an_interruption_gives_the_bound_so_far(cli, monkeypatch, goal, words):
    def stop(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(greatest.Climb, "bounds", stop)
    ran = cli(f"prove --rho 0.1..0.9 --{goal}imize 'p(2)'")
    assert ran.code == 130
    assert f"is at {words}" in ran.err


def test_an_empty_box_has_no_maximum():
    with pytest.raises(InputError, match="no point"):
        maximize(expression="c", assume="c > 1", **BOX)


@pytest.mark.parametrize(
    ("law", "find", "expression", "value"),
    [
        ("deterministic", minimize, "2 - V(2)", 0),
        ("uniform:0,2", maximize, "V(2) - V(1)", 1),
        ("gamma:1/2", maximize, "p(1) - (p(0) + p(1))*a(1) - p(2)*a(0)", 0),
        ("deterministic", minimize, "(a(0) - 1/2)^2", 0),
    ],
)
def test_an_extreme_that_is_a_simple_number_by_an_identity(law, find, expression, value):
    box = {"rho": "0.6..0.7", "c": "0.45..0.5", "f": 3}
    assert find(law, expression, **box).value.exact == value


def test_an_extreme_that_is_only_very_near_0_is_not_called_0():
    assert minimize("deterministic", "(a(0) - 1/2)^2 + 1e-99", rho="0.6..0.7").value.exact != 0


@pytest.mark.parametrize(
    ("expression", "assume"),
    [("1 + sojourn_tail(2*rho)", "rho < 1/2"), ("1 + sojourn_quantile(rho - 1/2)", "rho > 1/2")],
)
def test_a_value_at_a_jump_that_is_left_out_is_no_limit(expression, assume):
    """Both are 2 wherever the assumption holds, and lower at rho = 1/2."""
    with Limits(work=400_000):
        best = minimize("deterministic", expression, rho="0.4..0.6", assume=assume, digits=3)
    assert best.lower <= 2 <= best.upper


def test_a_load_that_stands_still_at_an_end():
    best = maximize("deterministic", "p(1; rho=rho*(1-rho))", rho="0.35..0.5")
    with mpmath.workdps(50):
        assert best.value.digits(30) == mpmath.nstr(mpmath.expm1(0.25) * 0.75, 30)


def test_an_extreme_names_the_indices_that_it_covers(cli):
    asked = "prove --rho 0.6..0.8 --minimize 'wait_tail(x)' --digits 6 --strict --json --for x="
    cut, whole = cli(asked + "0..0.9"), cli(asked + "0..0.5:0.5")
    assert (cut.code, cut.json["narrowed"], cut.json["covered"]) == (3, True, "x = 0 (1 point)")
    assert (whole.code, whole.json["narrowed"], whole.json["where"]) == (0, False, {"x": "1/2"})


def test_extremes_with_the_same_bounds_are_not_taken_for_equal():
    best, again, lower = (
        maximize(expression=f"rho - rho^3 - {x}", rho="0.1..0.9") for x in (0, 0, "1e-200")
    )
    assert best.value == again.value
    with pytest.raises(UndecidedError):
        assert best.value == lower.value


@pytest.mark.parametrize("expression", ["min(i, f) - V(i)", "V(i) * (1 - rho) - i/4 + c*f/9"])
def test_rough_bounds_skip_no_peak(expression, monkeypatch):
    asked = {"expression": expression, "over": "i=2..t-1", "digits": 8, **BOX}
    quick = maximize(**asked)
    monkeypatch.setattr(greatest, "_roof", lambda *_: None)
    assert maximize(**asked).upper == quick.upper


@pytest.mark.parametrize(
    ("assume", "most"),
    [("rho == 1/2", Fraction(1, 2)), ("c >= 10 * (rho - 1/2)", Fraction(11, 21))],
)
def test_a_quotient_that_is_0_over_0_at_an_open_corner_has_no_peak_there(assume, most):
    quotient = "(c + rho - 1/2) / (2*c + rho - 1/2)"
    best = maximize(expression=quotient, rho="0.5..0.6", c="0..1", f=1, assume=assume)
    assert (best.value.exact, best.attained) == (most, True)


def test_a_tail_that_does_not_move_is_reached_inside_an_open_box():
    assert maximize(expression="wait_tail(1; rho=1/2)", rho="0..1", digits=3).attained


def test_an_extreme_gives_the_digits_asked_for_and_is_exact_only_if_it_is_known_exactly():
    best = maximize(expression="rho - rho^3", rho="0.1..0.9", digits=12)
    assert str(best.value) == "0.384900179460"  # 2 / sqrt(27)
    assert best.to_json(4, exact=True)["value"] == {
        "decimal": "0.3849",
        "lower": "0.3849",
        "upper": "0.3850",
        "exact": None,
    }
    assert minimize(expression="c - 1", rho="0.5", c="1..2", digits=12).digits == 12


def test_an_extreme_skips_the_policies_that_are_assumed_away_and_counts_each_index_once():
    box = {"rho": "0.5", "c": "0.9", "f": "0.5..2.5"}
    for assume, most in (("t != 2", 4), ("t != 3", 3)):
        best = maximize(expression="t + i", over="i=0..1", assume=assume, **box)
        assert (best.value.exact, best.covered) == (most, "i = 0..1 (2 points)")


def test_a_corner_that_fails_a_curved_assumption_is_no_peak():
    with Limits(work=400_000):
        best = maximize(expression="c", assume="c*c <= 2", rho="0.5", c="1..2", digits=3)
    assert best.lower**2 <= 2 <= best.upper**2


@pytest.mark.parametrize(
    ("expression", "options"),
    [
        ("0 / (8*c*c - 1)", {"c": "0.1..0.9"}),
        ("1 / (c - 1)", {"c": "1..2", "assume": "c > 1"}),
        ("sojourn_quantile(1/2)", {"rho": "0.5..1"}),
        ("1 / (c + f)", {"c": "0..1", "f": "0..1"}),
    ],
)
def test_no_extreme_is_given_beside_a_point_that_may_have_no_value(expression, options):
    with Limits(work=200_000), pytest.raises(UndecidedError):
        maximize(expression=expression, digits=3, **{"rho": "0.5"} | options)

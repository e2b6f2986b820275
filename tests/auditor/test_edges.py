"""Each verdict on both sides of the exact point at which it turns."""

import math
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from exactq import InputError, LimitError, Model, Policy, audit, evaluate, solve
from exactq.auditor.accuracy import Accuracy, Rule, _digits, _ulp, _within_bounds
from exactq.auditor.coverage import gaps
from exactq.auditor.truth import key_text
from exactq.auditor.verdict import _require_decided
from exactq.errors import UndecidedError
from exactq.numbers.arithmetic import EXACT
from exactq.numbers.field import exponential

NO_WAIT = Model(rho="1/2", c=1, f=3)  # V(i) = min(i, 3)
HALF = Model(rho="1/2")
TOLERANCE, HAIR = Fraction(1, 8), Fraction(1, 10**30)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("model", "name", "key", "true", "scale"),
    [
        (NO_WAIT, "V", 2, 2, 1),
        (NO_WAIT, "V", 0, 0, 1),
        (HALF, "p", 1, Fraction(1, 4), Fraction(1, 4)),
        (HALF, "loss", 2, Fraction(1, 7), Fraction(1, 7)),
        (HALF, "mean_sojourn", 2, Fraction(4, 3), 1),
    ],
)
def test_an_error_may_equal_the_tolerance(model, name, key, true, scale, side):
    def report(error):
        return audit(model, {name: {key: true + side * scale * error}}, tolerance=TOLERANCE)

    assert report(TOLERANCE).ok
    assert report(TOLERANCE).quantities[name].error == TOLERANCE
    assert report(TOLERANCE + HAIR).failures[0] == f"the error in {name} is too large"


def test_a_regret_may_equal_the_tolerance():
    assert audit(NO_WAIT, action={2: "L"}, tolerance=1).ok
    assert not audit(NO_WAIT, action={2: "L"}, tolerance=1 - HAIR).ok
    assert not audit(NO_WAIT, action={2: "L"}, tolerance=1, strict=True).ok
    assert audit(NO_WAIT, action={3: "E"}, tolerance=0, strict=True).ok  # an exact tie
    with pytest.raises(InputError, match="0 or more"):
        audit(NO_WAIT, [0], tolerance=-HAIR)


@pytest.mark.parametrize(
    ("results", "rule"),
    [
        (lambda x: {"V": [-TOLERANCE - x]}, "negative"),
        (lambda x: {"p": [-x]}, "negative"),
        (lambda x: {"p": [1 + TOLERANCE + x]}, "above-one"),
        (lambda x: {"V": {4: 3, 6: 3 - 2 * TOLERANCE - x}}, "falls"),
        (lambda x: {"V": {1: 1, 2: 2 + 2 * TOLERANCE + x}}, "lemma-3"),
        (lambda x: {"V": {1: 1, 3: 3 + 2 * TOLERANCE + x}}, "lemma-3"),
    ],
)
def test_an_invariant_allows_what_the_tolerance_explains(results, rule):
    assert audit(NO_WAIT, results(0), tolerance=TOLERANCE).broken == []
    assert [x.rule for x in audit(NO_WAIT, results(HAIR), tolerance=TOLERANCE).broken] == [rule]


class Between:
    def __init__(self, low, high):
        self.ends = Fraction(low), Fraction(high)

    def bounds(self, digits):
        return self.ends


@pytest.mark.parametrize(
    ("name", "ends", "number", "least", "most"),
    [
        ("wait_quantile", (4, 6), "4.5", 0, "1.5"),
        ("wait_quantile", (4, 6), "4.9", 0, "1.1"),  # the other end errs more in proportion
        ("wait_quantile", (-1, 6), 5, 0, 6),
        ("wait_tail", (0, "0.2"), 0, 0, 1),
        ("wait_tail", ("-0.1", "0.2"), 0, 0, 1),
        ("wait_tail", ("0.8", "1.25"), 1, 0, "0.25"),
        ("wait_quantile", (4, 6), "5.5", 0, "1.5"),
        ("wait_quantile", (4, 6), 3, 1, 3),
        ("wait_quantile", (4, 6), 8, 2, 4),
        ("wait_tail", ("0.2", "0.4"), "0.22", 0, "0.45"),
        ("wait_tail", ("0.2", "0.4"), "0.29", 0, "0.45"),  # nearer to the end that errs more
        ("wait_tail", ("0.2", "0.4"), "0.1", "0.5", "0.75"),
        ("wait_tail", ("0.2", "0.4"), "0.5", "0.25", "1.5"),
    ],
)
def test_bounds_decide_only_what_holds_all_through_them(name, ends, number, least, most):
    def verdict(tolerance):
        rule = Rule(name, {1: Fraction(number)}, tolerance, None if name == "wait_tail" else {1: 1})
        found = _within_bounds(rule, {1: Between(*ends)})
        return "fail" if found.past_tolerance else "open" if found.undecided_at else "pass"

    least, most = Fraction(least), Fraction(most)
    assert [*map(verdict, (least, most - HAIR, most))] == ["open", "open", "pass"]
    assert not least or verdict(least - HAIR) == "fail"


@pytest.mark.parametrize("low", [0, "-0.1"])
@pytest.mark.parametrize("number", [Fraction(1, 9), Fraction(1)])
def test_bounds_that_reach_zero_pass_no_other_number(low, number):
    found = _within_bounds(Rule("wait_tail", {1: number}, 99, None), {1: Between(low, "0.2")})
    assert (found.past_tolerance, found.undecided_at) == (False, 1)


def test_a_probability_that_is_zero():
    finite = Model(rho=1, capacity=1)
    assert audit(finite, p=[0.5, 0.5, 0]).ok
    wrong = audit(finite, p=[0.5, 0.5, HAIR], tolerance=99).quantities["p"]
    assert (wrong.first_past_tolerance, wrong.worst_state) == (2, 2)
    assert audit(finite, p=[0.5, 0.25, HAIR]).quantities["p"].first_past_tolerance == 1


def test_no_finite_number():
    found = audit(NO_WAIT, V=[math.nan], p=[math.inf])
    assert [x.judged_by for x in found.quantities.values()] == ["absolute", "relative"]
    assert [x.rule for x in found.broken] == ["nan", "infinite"]
    assert audit(HALF, wait_quantile={1: math.inf, 0.25: 0}).ok
    assert not audit(HALF, wait_quantile={1: 99, 0.25: 0}).ok
    assert not audit(HALF, wait_quantile={1: -math.inf, 0.25: 0}).ok


def test_the_least_capacity():
    assert audit(HALF, least_capacity=2, at="1/7").ok
    assert not audit(HALF, least_capacity=3, at="1/7").ok


@pytest.mark.parametrize(
    "results", [{"loss": {0: 1, 1: 0.3}}, {"wait_tail": {-1: 1}}, {"wait_quantile": {2: 1}}]
)
def test_a_measure_at_an_impossible_point(results):
    with pytest.raises(InputError, match="cannot be"):
        audit(HALF, results)


@pytest.mark.parametrize("lone", [{"s": 1}, {"s": 3}, {"t": 2}, {"t": 4}])
def test_a_lone_threshold_that_is_one_off(lone):
    model = Model(rho="1/2", c=1, f="2.5")
    assert audit(model, {"s": 2}).ok
    assert audit(model, {"t": 3}).ok
    assert len(audit(model, lone).wrong_actions) == 1


def test_gaps():
    assert gaps([], 1) == [(1, 1)]
    assert gaps([(0, 0), (2, 2), (9, 9)], 3) == [(1, 1), (3, 3)]
    assert gaps([(1, 3)], 3) == []


def test_the_errors_of_each_state():
    found = audit(HALF, p=[0.5, 0.375, 0.25]).quantities["p"]
    assert found.abs_errors == {0: 0, 1: 0.125, 2: 0.125}
    assert found.rel_errors == {0: 0, 1: 0.5, 2: 1}
    assert repr(found) == "Accuracy(3 states, largest relative error 1.00 at 2)"


@pytest.mark.parametrize(
    "f",
    [
        *("0.3", 1, 1 - HAIR, 2 - Fraction(1, 2**52), "4.5", "1e-308", "1e-320"),
        *(1 - Fraction(1, 2**54) + side * HAIR**4 for side in (-1, 0, 1)),  # where it rounds up
    ],
)
def test_an_ulp_is_the_spacing_at_the_nearest_double(f):
    f = Fraction(f)
    found = audit(Model(rho="1/2", c=9, f=f), V={5: 2 * f}).quantities["V"]
    assert found.max_ulps == f / Fraction(math.ulp(f))


@pytest.mark.parametrize("digits", [1, 2, 25])
def test_correct_digits(digits):
    def count(error):
        return audit(NO_WAIT, V={1: 1 + error}).quantities["V"].correct_digits

    edge = Fraction(1, 10**digits)
    assert [*map(count, (edge / 5, edge, edge + HAIR))] == [digits, digits, digits - 1]
    assert audit(HALF, p=[0]).quantities["p"].max_rel_error == 1


def test_a_pair_of_numbers_as_actions():
    assert audit(NO_WAIT, action=(2, 3), complete=True).coverage["action"].covered == [(0, 3)]
    assert audit(NO_WAIT, action=(7, 7), action_codes=(7, 8, 9)).actions_compared == 2
    assert audit(NO_WAIT, action=("E", "E")).actions_compared == 2
    for wrong in ((2, 3, 4), (2, "L")):
        with pytest.raises(InputError, match="action_codes"):
            audit(NO_WAIT, action=wrong)


def test_thresholds_and_actions_that_agree_are_one_policy():
    report = audit(NO_WAIT, {"action": {0: "E", 9: "L"}, "s": 2, "t": 3})
    assert (report.ok, report.actions_compared) == (True, 4)


def test_one_complete_quantity_is_not_enough():
    assert not audit(NO_WAIT, V=[0, 1, 2, 3], action="EE").complete


def test_money_has_its_own_slope_and_its_own_column():
    money = {"arrival_rate": 1, "service_rate": 2, "queue_cost": 20, "wait_cost": 20, "reward": 30}
    model, U = Model.from_rates(**money), [-30, -20, -10, 0]
    assert audit(model, U=U).ok
    assert [x.rule for x in audit(model, V=[0, 2]).broken] == ["lemma-3"]
    assert not audit(model, V=U, U=U).ok


def test_a_wrong_wait_under_a_slow_tail():
    """Waiting at 1 costs c + rho, less what Leave saves after 2,000 arrivals."""
    report = audit(Model("gamma:1/100", rho="1/2", c=1, f=2000), action={1: "W"})
    assert 0 < Fraction(1, 2) - report.wrong_actions[0].loss < 1e-15


def test_a_wait_at_an_empty_queue_on_arrival():
    report = audit(Model("erlang:2", rho="1/2", c=2, f=3), arrival_action="W")
    assert report.arrival_regret == 2


@pytest.mark.parametrize("policy", [(0, 1), (0, 9), (5, 7), (1, 12), (11, 14), (8, 9)])
def test_thresholds_are_judged_as_their_actions(policy):
    model = Model(rho="0.8", c="0.234", f=7)
    spelled = audit(model, action=[Policy(*policy).action(i) for i in range(20)])
    short = audit(model, action=policy)
    assert [x[:3] for x in short.wrong_actions] == [x[:3] for x in spelled.wrong_actions]
    assert short.regret == spelled.regret


def test_right_thresholds_may_be_huge():
    model = Model(rho="1/2", c=1, f=10**9)
    assert audit(model, action=solve(model).policy, complete=True).ok
    with pytest.raises(LimitError):
        audit(model, action=(0, 1))


def test_a_header_may_give_a_cost_its_horizon():
    money = {"arrival_rate": 8, "service_rate": 10, "queue_cost": 30, "wait_cost": 7, "reward": 20}
    model = Model.from_rates(**money)
    once = solve(model, horizon=1)
    V, U = float(once.value(5)), float(once.in_money(once.value(5)))
    assert audit(model, {"V(5,1)": V, "U(5,1)": U}).ok
    for wrong in ({"U(5,1)": V}, {"U(5,2)": U}, {"V(5,2)": V}):
        report = audit(model, wrong)
        assert (report.ok, report.broken) == (False, [])
    with pytest.raises(InputError, match="no money"):
        audit(Model(rho=model.rho, c=model.c, f=model.f), {"U(5,1)": U})


def test_the_worst_state_is_found_however_small_the_errors_are():
    model = Model("deterministic", "1/2")
    true = [evaluate(model, "p", i).bounds(120)[0] for i in (1, 2)]
    for digits in range(60, 72):
        errors = Fraction("3") / 10**digits, Fraction("3.0001") / 10**digits
        given = {i: p * (1 + error) for i, p, error in zip((1, 2), true, errors, strict=True)}
        assert audit(model, p=given).quantities["p"].worst_state == 2


def test_regret_in_money_and_errors_in_mean_services():
    money = {"arrival_rate": 1, "service_rate": 2, "queue_cost": 20, "wait_cost": 20, "reward": 30}
    model = Model.from_rates(**money)  # a service costs 10, and the mean wait is 1/2
    assert audit(model, action={1: "L"}).regret_U == 20
    assert audit(model, mean_wait=0.75).quantities["mean_wait"].gravity == 0.5


def test_a_quantity_that_follows_no_policy_is_refused():
    with pytest.raises(InputError, match="s must be below t"):
        audit(NO_WAIT, {"enter_chance(1,2,2)": 1})
    with pytest.raises(InputError, match="leave out `horizon`"):
        audit(NO_WAIT, {"enter_chance": {1: 1}}, horizon=1)
    assert audit(NO_WAIT, {"V": [0], "p": [0.5], "enter_chance(1,0,2)": 6 / 7}, horizon=1).ok


@pytest.mark.parametrize("side", [1, -1])
def test_digits_and_ulps_are_decided_exactly_where_a_ball_falls_on_the_wrong_side(side):
    near_one = 1 + fmpq(side, 10**99)
    for k in range(1, 20):
        with ctx.workprec(500):
            inverse = arb(k).exp().mid().fmpq()
        with EXACT:
            assert _digits(near_one / 10**k) == k - (side > 0)
            rounds_to_one = exponential(fmpq(-k)) * inverse * (1 - fmpq(1, 2**54))
            assert _ulp(rounds_to_one * near_one) == fmpq(1, 2 ** (53 - (side > 0)))


@pytest.mark.parametrize(("scale", "width"), [(None, "1e-01"), (Fraction(1, 10), "2e.01")])
def test_an_open_verdict_gives_the_width_of_the_bounds_as_it_is_judged(scale, width):
    found = Accuracy("", true={1: Between(18, 20)}, undecided_at=1, scale=scale)
    with pytest.raises(UndecidedError, match=f"to within {width}"):
        _require_decided({"wait_quantile": found})


def test_a_point_is_shown_as_a_double_only_if_it_is_one():
    points = Fraction(0.1), Fraction(1, 3), Fraction(2), 1 + HAIR / 3
    assert [key_text(x) == repr(float(x)) for x in points] == [True, False, False, False]


def test_an_ulp_is_not_misled_by_a_ball_whose_middle_is_too_high(monkeypatch):
    monkeypatch.setattr("exactq.auditor.accuracy.to_ball", lambda x: arb(1, 1e-9))
    assert _ulp(1 - fmpq(1, 2**40)) == fmpq(1, 2**53)

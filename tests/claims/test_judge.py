"""From checks to a verdict: slacks, ties, agreement and premises."""

from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb

from exactq import Limits, Model, Policy, verify
from exactq.claims.catalogue import built_in
from exactq.claims.checks import Check, at_most, equal, nearly
from exactq.claims.claim import Claim
from exactq.claims.judge import judge
from exactq.claims.subject import Instance
from exactq.claims.verify import _with_premise
from exactq.numbers.arithmetic import Arithmetic

ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9


def test_an_identity_agrees_only_to_the_digits_it_has():
    def outcome(middle, radius):
        return equal("", arb(middle, radius), arb(middle, radius)).outcome(30)

    with Arithmetic(200):
        close = [outcome(1, 1e-32), outcome(1e-50, 1e-82), outcome(0, 1e-32)]
        wide = [outcome(1, 1e-29), outcome(1e-50, 1e-79), outcome(0, 1e-29)]
    assert (close, wide) == (["agrees"] * 3, ["unclear"] * 3)


@pytest.mark.parametrize("law", ["erlang:2", "uniform:0,1"])
def test_the_tightest_point_is_the_first_with_the_least_slack(law):
    def tightest(text):
        return verify(Model(law, "0.8", "0.234", 7), claim=text, over="i=0..5").claims[0].tightest

    assert tightest("abs(i - 2.5) / 10 >= 0")["i"] == 2
    assert tightest("V(5) * abs(i - 3.1) / 100 > 0")["i"] == 3
    assert tightest("V(5) + 1e-45 * (1 - i / 200) > V(5)")["i"] == 5
    assert tightest("i == i") is None


def test_a_disjunction_is_as_good_as_its_best_part():
    def verdict(text):
        with Limits(precision=60):
            return verify(Model("uniform:0,1", "0.8", "0.234", 7), claim=text).claims[0].verdict

    same, unsure = "V(5) + 1 == 1 + V(5)", "V(5) + 1 < 1 + V(5)"
    assert verdict(f"1 > 2 or {unsure}") == verdict(f"{unsure} or 1 > 2") == "undecided"
    assert verdict(f"{unsure} or {same}") == verdict(f"1 > 2 or 1 < 2 and {same}") == "agrees"
    assert verdict(f"1 < 2 and {unsure} or 1 < 2 and {same}") == "agrees"
    assert verdict(f"{unsure} or {same} or 1 < 2") == "holds"
    assert verdict("min(V(5) + 1, 1 + V(5)) > 5 and max(V(5) + 1, 1 + V(5)) < 6") == "holds"


def test_the_smallest_slack_may_come_last():
    result = verify(ERLANG, claim="i <= 3", over="i=0..3").claims[0]
    assert (result.slack, result.tightest["i"]) == (0, 3)


def test_long_numbers_let_only_a_built_in_identity_agree():
    model = ERLANG.replace(rho=Fraction(2**200, 2**201 + 1), f=2)
    with Limits(work=100_000):
        report = verify(model, "equation-8", claim="a(1) == 4 * rho / (2 + rho)^3 * 2")
    assert [x.verdict for x in report.claims] == ["agrees", "holds"]


def test_rough_bounds_are_named_even_beside_an_exact_measure():
    text = "wait_tail(2) + tail(1; service=exponential) == wait_tail(2 + 1e-12) + rho^2"
    result = verify(Model("lognormal:1", "0.5"), claim=text).claims[0]
    assert (result.verdict, "four digits" in result.scope) == ("undecided", True)


@pytest.mark.parametrize(
    ("own", "premise", "verdict"),
    [
        ("holds", "undecided", "undecided"),
        ("holds", "refuted", "refuted"),
        ("undecided", "refuted", "refuted"),
    ],
)
def test_a_claim_about_the_optimum_is_no_better_than_its_premise(own, premise, verdict):
    result = judge(built_in("theorem-6-b"), Instance(ERLANG, 1, 30))
    found = _with_premise(replace(result, verdict=own), replace(result, verdict=premise))
    assert (found.verdict, found.scope.startswith("its premise")) == (verdict, True)


@pytest.mark.parametrize(("width", "outcome"), [("0.9e-30", "holds"), ("1.1e-30", "unclear")])
def test_the_one_tolerance_is_no_wider_than_the_scope_says(width, outcome):
    with Arithmetic(200) as arithmetic:
        x, close = Instance(ERLANG, 1, 30).subject(arithmetic), at_most("", arb(0, width), 0)
        checks = [y for y in nearly(x, 10**9, "all i", [close]) if isinstance(y, Check)]
        assert [check.outcome() for check in checks] == [outcome]


@pytest.mark.parametrize("side", [1, -1])
def test_agreement_needs_both_ends_of_the_difference_to_be_small(side):
    with Arithmetic(200):
        assert equal("", arb(1), 1 + arb(side * 0.7e-30, 0.8e-30)).outcome(30) == "unclear"


def judged(*checks):
    claim = Claim("", "", lambda x: iter(["all", *checks]), most_digits=30)
    with Limits(precision=60):
        return judge(claim, Instance(ERLANG, 0, 30))


def test_agreement_in_decimal_places_is_never_called_agreement_in_digits():
    zero, one = (equal("", arb(x, 1e-40), arb(x, 1e-40)) for x in (0, 1))
    assert judged(zero, one).scope == judged(one, zero).scope == "all; to 30 decimal places"


def test_an_unclear_point_hides_no_later_refutation():
    first, second = (at_most("", arb(0, 1), 0, i=i) for i in range(2))
    assert "at i = 0;" in judged(first, second).scope
    assert judged(first, at_most("", 1, 0, i=2)).witness["i"] == 2


def test_a_claim_that_does_not_apply_needs_no_premise(monkeypatch):
    monkeypatch.setattr(Instance, "policy", Policy(4, 9))
    assert verify(ERLANG, "theorem-5-b").claims[0].verdict == "not-applicable"

"""Edges at which a small slip in the judge or a claim would change what is reported."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb, fmpq

from exactq import InputError, Limits, Model, solve, verify
from exactq.claims.arrival import fitting
from exactq.claims.catalogue import built_in
from exactq.claims.claim import Check, at_most, nearly
from exactq.claims.equations import Horizons
from exactq.claims.judge import judge
from exactq.claims.subject import Instance
from exactq.claims.tables import Cell
from exactq.claims.verify import _with_premise
from exactq.numbers.arithmetic import EXACT, Arithmetic
from exactq.service.gamma import Gamma
from exactq.textbook.system import eliminations, system_matrix

ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9


def test_the_smallest_slack_may_come_last():
    result = verify(ERLANG, claim="i <= 3", over="i=0..3").claims[0]
    assert (result.slack, result.tightest["i"]) == (0, 3)


def test_long_numbers_let_only_a_built_in_identity_agree():
    model = ERLANG.replace(rho=Fraction(2**200, 2**201 + 1), f=2)
    with Limits(work=100_000):
        report = verify(model, "equation-8", claim="a(1) == 4 * rho / (2 + rho)^3 * 2")
    assert [x.verdict for x in report.claims] == ["agrees", "holds"]


def test_a_rough_integral_cannot_refute(monkeypatch):
    honest = Gamma.integral

    def rough(law, rho, k, mp):
        return honest(law, rho, k, mp) * (1 + mp.mpf(10) ** (6 - mp.dps))

    monkeypatch.setattr(Gamma, "integral", rough)
    assert verify(ERLANG, "a-integral").claims[0].verdict == "agrees"


def test_state_0_may_not_wait(monkeypatch):
    honest = Horizons.action
    monkeypatch.setattr(Horizons, "action", lambda x, i, n: honest(x, i, n) if i else "W")
    witness = verify(ERLANG, "lemma-4-c").claims[0].witness
    assert (witness["comparison"], witness["i"]) == ("state 0 does not Wait", 0)


def test_rough_bounds_are_named_even_beside_an_exact_measure():
    text = "wait_tail(2) + tail(1; service=exponential) == wait_tail(2 + 1e-12) + rho^2"
    result = verify(Model("lognormal:1", "0.5"), claim=text).claims[0]
    assert (result.verdict, "four digits" in result.scope) == ("undecided", True)


def test_among_equal_verdicts_the_narrowed_one_stands_for_all():
    with Limits(work=100_000):
        report = verify(ERLANG.replace(f=1000), ["theorem-7-b", "theorem-7-c"])
    assert [x.narrowed for x in report.claims] == [False, True]
    assert report["theorem-7"].narrowed


def test_an_older_pickle_is_empty_only_if_its_own_range_was():
    results = [verify(ERLANG, claim="t > 0"), verify(ERLANG, "lemma-4-f", horizon=0)]
    for [result] in (report.claims for report in results):
        del vars(result)["empty"]
        assert not pickle.loads(pickle.dumps(result)).empty


def test_a_group_has_only_the_hypotheses_of_all_its_parts():
    model = Model(rho="0.5", c="0.3", f="7/2", full_control=True)
    assert verify(model, "theorem-9").claims[0].hypotheses == ("full control",)
    refuted = verify(model.replace(c="0.9", f="5/2"), "theorem-9", ignore_hypotheses=True).claims[0]
    assert (refuted.verdict, refuted.hypotheses) == ("refuted", ("full control",))


def test_a_capacity_is_refused_beside_any_built_in_claim():
    with pytest.raises(InputError, match="built-in claims are about the unlimited queue"):
        verify(Model(rho="0.5", capacity=3), "a-integral", claim="rho < 1")


def test_the_first_argument_is_a_model():
    with pytest.raises(InputError, match="takes a Model first"):
        verify("lemma-4")


def test_under_full_control_every_state_has_its_action_on_arrival():
    best = solve(model := Model(rho="0.8", c="0.6", f=4, full_control=True))
    assert Instance(model, 0, 30).arrival_actions == [*map(best.action, range(best.policy.t + 1))]


@pytest.mark.parametrize("c", ["0.1", "3"])
def test_a_cut_f_brings_t_within_reach(c):
    with Limits(work=100_000), EXACT:
        whole = Instance(ERLANG.replace(c=c, f=1000), 0, 30).subject(EXACT)
        assert whole.most_states // 4 < fitting(whole)[0].policy.t * 2 <= 2 * whole.most_states


@pytest.mark.parametrize(
    ("value", "agrees"), [("2.9449", False), ("2.945", True), ("2.955", True), ("2.9551", False)]
)
def test_a_printed_cost_may_round_either_way_at_a_half(value, agrees):
    assert Cell(1, "inf", 3, "2.95", "W", Fraction(value)).agrees == agrees


def test_system_12_has_one_subdiagonal_and_stops_with_its_counts():
    a = [fmpq(k, 10) for k in (4, 3, 2, 1)]
    assert system_matrix(a, 3)[2] == [0, -a[0], 1 - a[1]]
    assert len(list(eliminations(a, fmpq(1)))) == 3


def test_actions_taken_from_theorem_8_are_said_to_be():
    reports = [verify(Model(rho="0.8", c="0.9", f=f), "phase-1-three-region") for f in (20, 1900)]
    assert [report.claims[0].scope for report in reports] == ["all i", "all i, by Theorem 8"]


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


def test_a_single_wait_state_lies_in_the_candidate_set():
    model = Model(rho="1/2", c="3/5", f=3)
    assert solve(model).policy.m == 1
    assert verify(model, "search-set").claims[0].verdict == "holds"

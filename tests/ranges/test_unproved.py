"""What is reported when a proof is cut short."""

from fractions import Fraction
from itertools import product

import pytest

from exactq import Limits, Model, Policy, prove, solve
from exactq.language.statements import parse_claim
from exactq.ranges.box import described, read_box
from exactq.ranges.decide import search
from exactq.ranges.decide.verdict import Judge
from exactq.ranges.question import Question
from exactq.ranges.report import unproved
from exactq.ranges.split import size
from exactq.ranges.split.cases import Cases
from tests.ranges.support import CONCAVE, SMALL, TINY, one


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

    monkeypatch.setattr(Question, "verifier", lambda *_: stop)
    with pytest.raises(KeyboardInterrupt) as stopped:
        prove(rho="0.5..0.6", claim="rho < 1")
    assert stopped.value.report.claims[0].scope == "the whole box; interrupted"


def test_what_bisection_cannot_settle_is_undecided():
    result = one(rho="0.5", c="0.1..0.9", claim="8*c*c != 1")
    assert (result.verdict, result.ok) == ("undecided", False)
    assert any(8 * x["c"][0] ** 2 < 1 < 8 * x["c"][1] ** 2 for x in result.open)
    assert 1 - TINY < result.proved < 1


@pytest.mark.parametrize("stop", [1, 4])
def test_an_interruption_reports_what_is_proved(monkeypatch, stop):
    seen, original = [], search.Search.faults_in

    def faults(self, part):
        seen.append(part[0])
        if len(seen) > stop:
            raise KeyboardInterrupt
        return original(self, part)

    monkeypatch.setattr(search.Search, "faults_in", faults)
    with pytest.raises(KeyboardInterrupt) as stopped:
        prove(**SMALL, **CONCAVE)
    [result] = stopped.value.report.claims
    assert result.verdict == "undecided"
    assert (stop > 1) / 5 <= result.proved < 1
    for k in range(200):
        shares = {"rho": k % 5 / Fraction(4), "c": k % 8 / Fraction(7), "f": k // 20 / Fraction(9)}
        at = {x: a + (b - a) * shares[x] for x, (a, b) in result.question.box.intervals.items()}
        left = any(all(a <= at[x] <= b for x, (a, b) in part.items()) for part in result.open)
        assert left or solve(Model(**at)).policy in seen[:stop]


def test_an_interruption_names_the_indices_that_are_proved(monkeypatch):
    original = search.outcome

    def outcome(claim, scope):
        if scope.where["k"] == 4:
            raise KeyboardInterrupt
        return original(claim, scope)

    monkeypatch.setattr(search, "outcome", outcome)
    for claim, over, said in [
        ("p(k) < 1", "k=2..9", True),
        ("p(k) < 1", "k=4..9", False),
        ("p(k) < 1", "k=2..9*rho", False),
        ("k != 3 or rho != 0.61", "k=2..9", False),
    ]:
        with pytest.raises(KeyboardInterrupt) as stopped:
            prove(rho="0.5..0.7", claim=claim, over=over)
        assert ("a proof for k < 4" in stopped.value.report.claims[0].scope) == said


def test_what_was_proved_before_a_limit_is_reported():
    with Limits(work=200_000):
        [result] = prove(**SMALL | {"f": "2..5"}, claim="t < 5 or floor(1000 * c) > 0").claims
    assert result.verdict == "undecided"
    assert "past the limit" in result.scope
    assert 0 < result.proved < 1


@pytest.mark.parametrize(
    "claims",
    [["t + k > 0"], ["p(k) < 1", "p(k) < 2"], ["k != 3 or 8*c*c != 1"]],
    ids=["a later policy", "a later part of the claim", "a doubt"],
)
def test_no_indices_are_called_proved_while_something_is_left_of_them(monkeypatch, claims):
    blank, original = one(rho="0.5", claim="rho < 1"), search.outcome

    def outcome(claim, scope):
        if scope.where["k"] == 4:
            raise KeyboardInterrupt
        return original(claim, scope)

    monkeypatch.setattr(search, "outcome", outcome)
    box = read_box("exponential", {"rho": "0.5", "c": "0.3..0.4", "f": "1..2"}, False, None)
    conjectures = [parse_claim(x, ["k=2..9"]) for x in claims]
    found = search.Search(Cases(box, size.needs(size.nodes_of(conjectures))), conjectures)
    with pytest.raises(KeyboardInterrupt):
        list(found.faults())
    assert "a proof for" not in Judge(blank, found, 9).so_far("interrupted").scope


def test_a_box_is_written_exactly_and_what_is_left_of_it_is_rounded_outwards():
    box = read_box("exponential", {"rho": "0.1234567891..0.9876543211"}, False, 3)
    assert str(box) == "exponential, rho = 0.1234567891..0.9876543211, capacity 3"
    assert described(box.intervals, rounded=True) == "rho = 0.123456789..0.987654322"

"""`verify` has the last word: on a counterexample, and before a proof is reported."""

from dataclasses import replace

import pytest
from flint import fmpq

from exactq import prove, solve
from exactq.ranges.box import read_box
from exactq.ranges.decide import search
from exactq.ranges.decide.verdict import DisagreementError, models_inside
from exactq.ranges.question import Question
from exactq.ranges.split import cases as splitting
from exactq.ranges.split.cases import Cases, Failure
from exactq.ranges.split.samples import Sample
from exactq.ranges.split.scope import Followed
from tests.ranges.support import SMALL, one, verdict


def test_algebra_that_verify_contradicts_is_not_trusted_at_an_irrational_point(monkeypatch):
    verifier = Question.verifier
    monkeypatch.setattr(
        Question, "verifier", lambda *x: lambda model: replace(verifier(*x)(model), verdict="holds")
    )
    box = {"rho": "0.6..0.8", "c": "0.9", "f": "1.5..2.5"}
    assert verdict(**box, claim="t != 2 or 2*rho^2 != 1") == "refuted"
    assert verdict(**box, claim="(t != 2 or 2*rho^2 != 1) and t != 3") == "undecided"


def test_a_failure_that_verify_does_not_confirm_is_not_reported(monkeypatch):
    monkeypatch.setattr(search, "outcome", lambda claim, scope: Failure("wrong", 0, 0, {}))
    assert one(rho="0.1..0.9", claim="rho < 1").verdict == "undecided"


def test_algebra_alone_does_not_refute_at_a_point_that_turns_out_rational(monkeypatch):
    wrong = Failure("wrong", fmpq(0), fmpq(0), {})
    monkeypatch.setattr(search, "outcome", lambda claim, scope: wrong)
    monkeypatch.setattr(Sample, "rationals", lambda self: {})
    assert verdict(rho="0.5", c="0.9..1", f="0.5", claim="rho < 1") == "undecided"


# It fails for 0.45 < c < 0.48 and f > 2.2, so at no corner and not at the simplest point.
FALSE_INSIDE = {"claim": "c <= 0.45 or c >= 0.48 or V(t) <= 2.2", **SMALL}


def test_the_claim_for_the_corrupted_provers_is_false():
    assert one(**FALSE_INSIDE).verdict == "refuted"


@pytest.mark.parametrize(
    ("owner", "name", "corrupted"),
    [
        (splitting, "SIGNS", {"<=": (0, 1), ">=": (-1, 0, 1)}),
        (Followed, "V", lambda self, policy, i: fmpq(0)),
    ],
    ids=["a relation that allows one sign more", "a wrong cost"],
)
def test_a_corrupted_prover_gives_an_internal_error(owner, name, corrupted, monkeypatch, cli):
    monkeypatch.setattr(owner, name, corrupted)
    with pytest.raises(DisagreementError, match="verify is refuted"):
        prove(**FALSE_INSIDE)
    ran = cli("prove", *(x for name, text in FALSE_INSIDE.items() for x in (f"--{name}", text)))
    assert (ran.code, ran.out) == (70, "")


def test_a_prover_that_finds_nothing_to_test_is_checked_too(monkeypatch):
    monkeypatch.setattr(search, "outcome", lambda claim, scope: False)
    with pytest.raises(DisagreementError, match="verify is holds"):
        prove(**SMALL, claim="c < 1")


@pytest.mark.parametrize("law", ["erlang:2", "deterministic"])
def test_verify_looks_inside_each_policy(law):
    cases = Cases(read_box(law, SMALL, False, None))
    for policy, cells in cases.parts:
        wide = [cell for cell in cells if not cell.stretch.is_point]
        assert [solve(x).policy for x in models_inside(cases, wide)] == [policy] * len(wide)
    result = one(law, **SMALL, claim="t > 0")
    assert result.confirmed >= result.policies + 8


def test_a_built_in_claim_that_says_less_is_refuted_only_by_a_failure_of_the_rest(monkeypatch):
    box = {"rho": "0.5", "c": "0.9..1", "f": "0.5"}
    monkeypatch.setattr(Question, "says_less", True)
    result = one(**box, claim="c < 2")
    assert (result.verdict, result.proved, result.model) == ("holds", 1, None)
    monkeypatch.setattr(search, "outcome", lambda claim, scope: True)
    assert verdict(**box, claim="c <= 0.91 or c >= 0.99") == "refuted"

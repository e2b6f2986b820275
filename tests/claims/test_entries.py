"""What an entry says in the claim language, and what its checks find, are the same claim."""

import pytest

from exactq import Model, verify
from exactq.claims.claim import REGISTERED
from exactq.claims.judge import judge
from exactq.claims.subject import Instance
from exactq.claims.values import AtModel
from exactq.numbers.arithmetic import EXACT

HORIZON = 2
RARE_LONG = "mixture:(exponential)*1@0.99,(erlang:20)*50@0.01"
# Between them, these meet and fail each hypothesis, and refute the claims that can be refuted.
MODELS = [
    Model("erlang:2", "0.8", "0.3", 4),
    Model("exponential", "0.8", "0.5", "7.5"),
    Model("exponential", "0.5", "0.3", 2),
    Model(RARE_LONG, "0.1", "0.25", 4),
    Model("arrivals:1/5,4/5", c="0.1", f=2),
    Model(rho="0.5", c="0.4", f=1, full_control=True),
    Model(rho="0.5", c="0.9", f="2.5", full_control=True),
]


def said(claim, instance, ignore_hypotheses):
    """Whether every line is true of the instance."""
    with EXACT:
        return all(
            point.truth(line.statement)
            for line in claim.conjectures(instance.model, HORIZON, ignore_hypotheses)
            for point in AtModel(instance.subject(EXACT)).points(line.ranges)
            if point.truth(line.condition)
        )


@pytest.mark.parametrize("model", MODELS, ids=str)
@pytest.mark.parametrize("ignore_hypotheses", [False, True])
def test_the_text_and_the_checks_give_one_verdict(model, ignore_hypotheses):
    instance = Instance(model, HORIZON, 30)
    for claim in REGISTERED.values():
        if not claim.says or claim.id == "worst-service":  # which needs balls for its rival
            continue
        verdict = judge(claim, instance, ignore_hypotheses).verdict
        if claim.unmet(model, False) is None:
            assert said(claim, instance, ignore_hypotheses) == (verdict != "refuted"), claim.id
        elif not ignore_hypotheses:
            assert verdict == "not-applicable", claim.id


def test_only_claims_about_procedures_have_no_text():
    silent = {id for id, claim in REGISTERED.items() if not claim.says}
    assert silent == {"lemma-10", "phase-1-steps", "a-integral", "gamblers-ruin"}


def test_short_residuals_are_found_for_a_law_of_no_known_class():
    model = Model("discrete:0.656@7/13,8.66@6/13", "0.329", "67/93", "61/63")
    verdicts = [x.verdict for x in verify(model, ["bounded-residual", "monotone"]).claims]
    assert verdicts == ["holds", "not-applicable"]


def test_three_regions_can_fail_without_short_residuals():
    model = Model(RARE_LONG, "0.1", "0.25", 4)
    assert verify(model, "bounded-residual").claims[0].verdict == "not-applicable"
    assert verify(model, "bounded-residual", ignore_hypotheses=True).claims[0].verdict == "refuted"

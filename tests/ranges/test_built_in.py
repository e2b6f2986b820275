"""Built-in claims by id. Each must hold, and must notice a solution that is wrong."""

import pytest
from flint import fmpq

from exactq import InputError, Policy, prove
from exactq.claims.catalogue import built_in
from exactq.claims.claim import REGISTERED
from exactq.claims.wording import FULL_CONTROL
from exactq.ranges.algebra.family import Family
from exactq.ranges.algebra.sequences import RationalSequences
from exactq.ranges.box import read_box
from exactq.ranges.decide.search import Search
from exactq.ranges.question import Question
from exactq.ranges.split import cases, scope
from exactq.ranges.split.size import needs, nodes_of

SAID = [id for id, claim in REGISTERED.items() if claim.says]
BOX = {"rho": "0.6..0.61", "c": "0.38..0.45", "f": 2}


def setting(id):
    if FULL_CONTROL in built_in(id).hypotheses:
        return "exponential", BOX | {"c": "0.39..0.5", "rho": "0.5..0.51", "full_control": True}
    return "exponential" if id == "theorem-8" else "erlang:2", BOX


@pytest.mark.parametrize("id", [x for x in SAID if x != "unique-minimiser"])
def test_each_holds(id):
    law, box = setting(id)
    [result] = prove(law, id, **box, horizon=2).claims
    assert (result.verdict, result.statement) == ("holds", built_in(id).statement)
    assert result.narrowed == (id in ("theorem-2", "equation-12", "closed-form-v", "search-set"))


def test_the_best_pair_is_unique_except_at_a_tie():
    box = {"rho": "0.5", "f": 1, "full_control": True}
    [result] = prove(ids="unique-minimiser", c="0.3..0.9", **box).claims
    assert str(result.model.c) == "2/5"
    assert prove(ids="unique-minimiser", c="0.41..0.9", **box).claims[0].verdict == "holds"


def corruptions():
    """Ways to spoil the algebra: wrong costs, counts or residuals, or a wrong policy."""
    start, D = RationalSequences.__init__, Family.D
    for turn in (1, -1):

        def wild(*indices, turn=turn):
            return fmpq(50 * turn * (-1) ** sum(indices))

        yield [
            (scope.Followed, "horizon_cost", lambda _, i, n, wild=wild: wild(i, n)),
            (scope.Followed, "V", lambda _, __, i, wild=wild: wild(i)),
        ]
    yield [(Family, "D", lambda self, i: D(self, i) * (9 if i == 1 else -1) * i)]
    for policy in (Policy(1, 2), Policy(1, 9)):
        yield [(cases.Cases, "parts", property(lambda self, x=policy: [(x, [self.whole])]))]

    def wrong_counts(self, *sides):
        start(self, *sides)
        self.a = lambda k, a=self.a: a(k) * (-1) ** k * 9

    yield [(RationalSequences, "__init__", wrong_counts)]


def noticed(id, patches, monkeypatch):
    law, box = setting(id)
    sides = {"rho": box["rho"][:3], "c": "0.2..0.45", "f": 3}
    whole = read_box(law, sides, box.get("full_control", False), None)
    question = Question(whole, id, built_in=True, horizon=2)
    with monkeypatch.context() as patched:
        for patch in patches:
            patched.setattr(*patch)
        claims = question.conjectures()
        return any(Search(cases.Cases(whole, needs(nodes_of(claims))), claims).faults())


@pytest.mark.parametrize("id", [x for x in SAID if x != "phi-unimodal"])
def test_each_notices_a_wrong_solution(id, monkeypatch):
    assert any(noticed(id, patches, monkeypatch) for patches in corruptions())


def test_hypotheses_are_kept_unless_ignored():
    box = {"rho": "0.8", "c": "0.4..0.6", "f": "7..8"}
    assert prove(ids="theorem-5-a", **box).claims[0].verdict == "holds"
    [result] = prove(ids="theorem-5-a", **box, ignore_hypotheses=True).claims
    assert result.model.f.denominator > 1
    assert prove(ids="theorem-9", **box)["theorem-9-b"].scope == "needs: full control"


@pytest.mark.parametrize("id", ["search-set", "unique-minimiser"])
def test_a_hypothesis_that_gives_the_claim_its_meaning_is_never_ignored(id):
    box = BOX | {"f": "2.2..2.5", "full_control": True}
    assert prove(ids=id, **box, ignore_hypotheses=True).claims[0].verdict == "not-applicable"


@pytest.mark.parametrize("id", ["lemma-4-c", "theorem-7-d"])
def test_the_horizon_may_be_0(id):
    assert prove(ids=id, **BOX, horizon=0).claims[0].verdict == "holds"


def test_three_regions_on_arrival_are_refuted_for_a_law_with_rare_long_services():
    law = "discrete:1@0.99,50@0.01"
    [result] = prove(law, "phase-1-three-region", rho="0.1..0.11", c="0.24..0.26", f=4).claims
    assert result.verdict == "refuted"


def test_a_claim_about_procedures_is_refused():
    with pytest.raises(InputError, match="verify or sweep"):
        prove(ids="lemma-10", **BOX)


def test_the_scope_names_a_horizon_only_where_one_cuts_the_claim():
    report = prove(ids=["lemma-3-i", "lemma-3-ii"], rho=0.8, c="0.5..0.6", f=2, horizon=1)
    assert ["horizons up to 1" in x.scope for x in report.claims] == [True, False]

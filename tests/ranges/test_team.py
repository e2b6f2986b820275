"""Workers may save time, and change no result."""

import pickle

import pytest

from exactq import Policy, limits
from exactq.language.statements import parse_claim
from exactq.ranges.box import read_box
from exactq.ranges.decide import search
from exactq.ranges.decide.search import Team
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.size import Needs
from tests.ranges.support import CONCAVE, SMALL, one

BOX = read_box("exponential", SMALL, False, None)
POLICIES = [policy for policy, _ in Cases(BOX).parts]


def job(claim):
    return search._Job(BOX, Needs(), [parse_claim(claim, ["i=0..t"])], limits.current())


def test_a_worker_vouches_only_for_the_policies_that_it_proves():
    team = Team(job("t != 3 or i < 3"), 1)
    try:
        team.share(POLICIES)
        assert [x.result(60) is not None for x in team._futures.values()].count(True) > 1
        assert [team.proof(x) is None for x in POLICIES] == [x.t == 3 for x in POLICIES]
    finally:
        team.close()


def test_what_workers_prove_counts_in_the_result(monkeypatch):
    alone = one(**SMALL, **CONCAVE, jobs=1)
    monkeypatch.setattr(Team, "proof", lambda self, x: pickle.loads(pickle.dumps(self._job.run(x))))
    assert one(**SMALL, **CONCAVE, jobs=1).to_json() == alone.to_json()


def test_a_job_that_cannot_travel_stays_at_home():
    team = Team(lambda: None, 1)
    team.share(POLICIES)
    assert team.proof(POLICIES[-1]) is None


@pytest.mark.parametrize(
    ("claim", "assume", "proved"),
    [
        ("c < 1", [], True),
        ("c < 0.45 or i > 0", [], False),
        ("c*c != 0.21", [], False),
        ("c < 1", ["c > 1"], False),
        ("c < 1", ["c*c == 0.21"], False),
    ],
    ids=["a proof", "a failure", "a doubt", "nothing to test", "perhaps nothing to test"],
)
def test_a_worker_vouches_only_for_a_claim_that_applies_and_leaves_no_doubt(claim, assume, proved):
    box = read_box("exponential", SMALL | {"f": "0.1"}, False, None)
    work = search._Job(box, Needs(), [parse_claim(claim, ["i=0..t"], assume)], limits.current())
    assert (work.run(Policy(0, 1)) is not None) == proved

"""The counts, the findings and `ok`, from lines that are written out here."""

from types import SimpleNamespace

import pytest

from exactq.sweeps.older import upgraded
from exactq.sweeps.summary import shown_counts, summarise
from exactq.sweeps.tally import CONTENDERS, Tally

PLAN = SimpleNamespace(size=9, claims={"x": "x", "y": "y"})


def claim(verdict="holds", id="x", **more):
    plain = {"narrowed": False, "empty": False, "slack": None, "parts": [], "scope": "all i"}
    return {"id": id, "verdict": verdict} | plain | more


def line(*claims, error=None, f="1", t=1, **more):
    policy = None if t is None else {"t": t}
    return {"model": {"f": f}, "policy": policy, "claims": list(claims), "error": error} | more


def tallied(*lines):
    """The same tally comes from every way to cut the lines into two batches."""
    tallies = []
    for cut in range(len(lines) + 1):
        early, late = Tally(), Tally()
        for index, record in enumerate(lines):
            (early if index < cut else late).add(index, record)
        early.extend(late)
        tallies.append(early)
    assert all(tally == tallies[0] for tally in tallies)
    return tallies[0]


@pytest.mark.parametrize(
    ("record", "ok", "strictly_ok"),
    [
        (line(claim()), True, True),
        (line(claim("agrees"), claim("not-applicable", "y")), True, True),
        (line(claim(narrowed=True)), True, False),
        (line(claim("not-applicable", empty=True)), True, False),
        (line(claim(), claim("refuted", "y")), False, False),
        (line(claim("refuted", narrowed=True)), False, False),
        (line(claim("undecided")), False, False),
        (line(claim(), error="too large"), False, False),
    ],
)
def test_one_line_among_good_ones_decides(record, ok, strictly_ok):
    tally = tallied(line(claim()), record, line(claim()))
    assert [bool(summarise(PLAN, tally, 0, x)) for x in (False, True)] == [ok, strictly_ok]


def test_counts():
    tally = tallied(
        line(claim(), claim("agrees", "y", narrowed=True), older=True),
        line(claim(narrowed=True), error="first"),
        line(claim(narrowed=True), claim("not-applicable", "y", empty=True), older=True),
        line(error="second", older=True),
    )
    summary = summarise(PLAN, tally, 0, False)
    assert (summary.instances, summary.older, summary.narrowed, summary.empty) == (4, 3, 3, 1)
    assert summary.to_json()["first_error"] == {"index": 1, "error": "first"}
    assert [(x["narrowed"], x["empty"]) for x in summary.to_json()["claims"]] == [(2, 0), (1, 1)]
    assert (summary.counts["holds"], summary.counts["agrees"]) == (3, 1)
    assert [list(x.values())[:4] for x in shown_counts(summary).values()] == [
        [1, 2, 0, 0],
        [0, 0, 0, 1],
    ]
    assert str(summary) == (
        "4 of 9 instances: 1 holds, 2 holds in part, 1 agrees in part, 0 refuted, "
        "1 not-applicable, 2 with an error; nothing was checked in 1, whose range was empty"
    )


def test_the_simplest_has_fewest_digits_then_fewest_states_then_comes_first():
    x, y = claim("refuted"), claim("refuted", "y")
    lines = line(x, f="10"), line(x, t=5), line(x, t=4), line(x, t=4), line(y), line(y, t=None)
    found = summarise(PLAN, tallied(*lines), 0, False).counterexamples
    assert [(id, finding.index) for id, finding in found.items()] == [("y", 5), ("x", 2)]


def test_a_line_with_only_an_error_is_not_taken_for_an_older_one():
    assert tallied(upgraded(line(error="too large"))).older == 0


def test_a_slack_that_was_let_go_still_bounds_the_tightest():
    def slack(lower, upper):
        return line(claim(parts=[claim(id="x-a", slack={"lower": lower, "upper": upper})]))

    tally = tallied(*[slack("5", "5")] * CONTENDERS, slack("1", "9"), slack("4", "4"))
    (smallest,) = tally.smallest.values()
    assert (smallest.contenders[0].instance, smallest.floor) == (CONTENDERS + 1, 1)


@pytest.mark.parametrize(
    ("id", "verdict", "scope", "read"),
    [
        ("lemma-4", "holds", "all i", ("holds", False, False)),
        ("lemma-4", "holds", "i >= 3 (narrowed; ...)", ("holds", True, False)),
        ("lemma-4", "holds", "i < 4 (narrowed; ...)", ("holds", True, False)),
        ("lemma-4", "holds", "1 <= i <= 8", ("holds", False, False)),
        ("equation-8", "holds", "1 <= i <= 9", ("holds", False, False)),
        ("equation-9", "holds", "1 <= i, i + j <= 8", ("holds", True, False)),
        ("phase-1-three-region", "holds", "all i", ("holds", False, False)),
        ("phase-1-three-region", "holds", "i < 4 (narrowed; ...)", ("undecided", True, False)),
        ("phase-1-three-region", "refuted", "i < 4 (narrowed; ...)", ("refuted", True, False)),
        ("t < 0", "not-applicable", "empty range: i=1..0", ("not-applicable", False, True)),
        ("theorem-7", "not-applicable", "empty range", ("not-applicable", False, False)),
    ],
)
def test_a_line_of_the_first_release_gets_its_marks_from_its_scope(id, verdict, scope, read):
    old = {"id": id, "verdict": verdict, "scope": scope, "parts": []}
    (new,) = upgraded(line(old, t=9))["claims"]
    assert (new["verdict"], new["narrowed"], new["empty"]) == read

"""Claims whose truth is known, above all those that fail only at a point or beside a border."""

import pickle
from fractions import Fraction

import pytest

from exactq import InputError, Limits, Model, maximize, prove, regions, solve, verify
from exactq.ranges.split.cases import Cases
from tests.ranges.support import CONCAVE, INSIDE, NARROW, SMALL, TINY, one, place, verdict


def test_each_policy_is_counted_once():
    box = {"rho": "0.5", "c": "0.9", "f": "1.5..3.5"}
    for claim in ("V(1) <= 1", "t > 0", "a(t; rho=0.4) > 0", "p(1; rho=1/(1+t)) > 0"):
        assert prove(**box, claim=claim).claims[0].policies == 3
    assert prove(**box, claim="V(1, 1) <= 1").claims[0].policies == 0


@pytest.mark.parametrize(
    ("assume", "expected", "doubted"),
    [
        ("c*f > 2 and c*f*f < 3", "not-applicable", False),
        ("c*f > 2", "holds", False),
        ("c*c == 1/8", "holds", True),
    ],
)
def test_a_curved_assumption_may_leave_nothing_to_test(assume, expected, doubted):
    with Limits(work=400_000):
        [result] = prove(rho="0.5", c="0.2..0.6", f="2..8", claim="c < 1", assume=assume).claims
    assert (result.verdict, "may be no such point" in result.scope) == (expected, doubted)


def test_with_no_waits_the_cost_is_the_lesser_of_the_two_others():
    box = {"rho": "0.5", "c": "0.3", "f": "1.2..2.8"}
    assert verdict(**box, claim="V(i, 0) == min(i, f)", over="i=0..4") == "holds"


def test_a_horizon_names_the_cost_that_is_missing():
    with pytest.raises(InputError, match="needs c, the cost of waiting"):
        maximize(expression="V(1, 1)", rho="0.5", f="1..2")


@pytest.mark.parametrize(
    ("box", "claim", "point"),
    [
        (NARROW, "V(5) {} 596207/123482", ("4/5", "1/4", "7")),
        ({"rho": "0.1..0.9"}, "p(2) {} 4/27", ("2/3",)),
        ({"rho": "0.5..0.8", "c": "0.3..5/9", "f": 7}, "c {} a(0)", ("4/5", "5/9", "7")),
        (SMALL, "c*f + rho {} 2.5", ("7/10", "3/5", "3")),
        (SMALL, "0 {} abs(c - 0.4321) + abs(f - 19/7) + (rho - 0.613)^2", INSIDE),
        ({"rho": 0.5, "c": "0.1..0.9"}, "c*(1 - c) {} 1/4", ("1/2", "1/2")),
    ],
)
def test_a_bound_that_is_touched_at_one_point(box, claim, point):
    assert one(**box, claim=claim.format("<=")).verdict == "holds"
    assert place(one(**box, claim=claim.format("<"))) == point


def test_a_tie_on_a_border_goes_as_the_solver_says():
    assert place(one(rho="0.5..0.8", c="0.3..5/9", f=7, claim="m >= 1")) == ("4/5", "5/9", "7")
    assert one(rho="0.5..0.8", c=("0.3", Fraction(5, 9) - TINY), f=7, claim="m >= 1").ok


@pytest.mark.parametrize("law", ["erlang:2", "deterministic", "pareto:5/2"])
def test_a_failure_within_1e_30_of_a_border(law):
    claim = "m >= 1 or c > a(0) + 1e-30 or c == a(0)"
    result = one(law, rho="0.6..0.7", c="0.5..0.6", f=2, claim=claim)
    assert verify(result.model, claim="a(0) < c <= a(0) + 1e-30").ok


@pytest.mark.parametrize("shift", [1, -1])
def test_a_peak_that_is_missed_or_passed_by_1e_30(shift):
    """rho e^(-2 rho) peaks at 1/2, where it is 1 / (2 e)."""
    peak = Fraction("0.18393972058572116079776188508073043372290556551588") + shift * TINY
    result = one("deterministic", rho="0.31..0.9", claim=f"a(0)*a(1) <= {peak} or rho == 1/2")
    assert result.verdict == ("holds" if shift > 0 else "refuted")


def test_every_breakpoint_is_on_the_right_side():
    for region in regions(Model(rho="0.8", f=3), "0.3", "0.6"):
        at = region.c_low.exact
        s, t = solve(Model(rho="0.8", c=at, f=3)).policy
        line = {"rho": "0.8", "c": "0.3..0.6", "f": 3, "assume": f"c == {at}"}
        assert one(**line, claim=f"s == {s} and t == {t}").verdict == "holds"
        assert one(**line, claim=f"s != {s} or t != {t}").model.c == at


def test_a_counterexample_that_is_irrational():
    result = one(rho="0.1..0.9", c="0.1..1", claim="2*rho^2 != 1 or c != rho/2")
    assert (result.verdict, result.model) == ("refuted", None)
    assert [x.polynomial for x in result.point.values()] == [(-1, 0, 2), (-1, 0, 8)]
    assert result.point["rho"].value.digits(12) == "0.707106781187"
    assert result.to_json()["irrational"]["c"]["polynomial"] == ["-1", "0", "8"]
    assert result.witness["left"] == 1


def test_a_rational_counterexample_is_preferred():
    assert place(one(rho="0.1..0.9", claim="(2*rho^2 - 1) * (rho - 0.877) != 0")) == ("877/1000",)


@pytest.mark.parametrize("law", ["exponential", "deterministic", "uniform:0,1"])
def test_concavity_is_proved_and_strict_concavity_refuted(law):
    result = one(law, **SMALL, **CONCAVE)
    assert (result.verdict, result.proved) == ("holds", 1)
    assert result.policies >= 6
    assert not prove(law, **SMALL, claim=CONCAVE["claim"].replace("<=", "<"), over="i=1..t")


def test_claims_that_are_not_linear():
    assert one(**SMALL, claim="V(i)^2 >= V(i-1) * V(i+1)", over="i=1..t").verdict == "holds"
    assert one(**SMALL, claim="c*f != 1.234").verdict == "refuted"
    bowl = "(c - 0.51)^2 + (f - 2.3)^2 >= "
    assert one(**SMALL, claim=bowl + "-1e-7").verdict == "holds"
    assert one(**SMALL, claim=bowl + "1e-7").verdict == "refuted"


def test_two_models():
    asked = {"rho": "0.6..0.7", "c": "0.45..0.5", "f": 2, "over": "i=0..t"}
    for change in ("c=c+1/100", "rho=rho+1/10", "f=f+c^2", "service=deterministic"):
        assert one(**asked, claim=f"V(i) <= V(i; {change})").verdict == "holds"
        assert one(**asked, claim=f"V(i) >= V(i; {change})").verdict == "refuted"


def test_an_empty_assumption_is_no_proof():
    report = prove(**SMALL, claim="1 < 0", assume="t > 100")
    assert (report.claims[0].verdict, report.claims[0].empty) == ("not-applicable", True)
    assert not prove(**SMALL, claim="1 < 0", assume="t > 100", strict=True)


def test_a_claim_without_a_value_somewhere_is_an_error():
    with pytest.raises(InputError, match=r"c = 0\.411.*divides by zero"):
        prove(**SMALL, claim="abs(1 / (c - 0.411)) > 0")
    assert prove(**SMALL, claim="abs(1 / (c - 0.411)) > 0", assume="c != 0.411")
    with pytest.raises(InputError, match="rho"):
        prove(rho="0.1..0.7", claim="p(1; rho=rho+0.3) > 0")


def test_results_pickle():
    report = prove(rho="0.1..0.9", claim=["p(2) < 4/27", "2*rho^2 != 1", "p(2) < 1"])
    again = pickle.loads(pickle.dumps(report))
    assert [x.to_json() for x in again.claims] == [x.to_json() for x in report.claims]
    assert "rho = 2/3" in str(again)
    assert "rho = 2/3" in again._repr_html_()


def test_a_verdict_names_the_indices_that_it_covers(cli):
    asked = "prove --rho 0.6..0.8 --claim 'wait_tail(x) >= {}' --strict --json --for x={}"
    cut, whole = cli(asked.format(0.59, "0..0.9")), cli(asked.format(0.2, "0..2"))
    assert (cut.code, cut.json["claims"][0]["covered"]) == (3, "x = 0 (1 point)")
    assert (whole.code, whole.json["claims"][0]["covered"]) == (0, "x = 0, 1, 2 (3 points)")
    assert cli(asked.format(0.59, "0..0.9:0.1")).code == 1
    assert not one(**SMALL, claim="V(i) <= i", over="i=0..f/2").narrowed


def test_a_claim_that_fails_at_a_corner_is_refuted_with_no_search(monkeypatch):
    monkeypatch.delattr(Cases, "parts")
    wide = {"rho": "0.1..0.9", "c": "0.05..1", "f": "1..20"}
    assert place(one(**wide, claim="t <= 5*f")) == ("1/10", "1/20", "1")

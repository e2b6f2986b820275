"""Claims whose truth is known, above all those that fail only at a point or beside a border."""

import pickle
from fractions import Fraction

import pytest

from exactq import InputError, LimitError, Limits, Model, prove, regions, solve, verify
from exactq.ranges.decide import search
from exactq.ranges.split.cases import Failure

SMALL = {"rho": "0.6..0.7", "c": "0.4..0.6", "f": "2..3"}
NARROW = {"rho": "0.7..0.8", "c": "0.22..0.25", "f": 7}
CONCAVE = {"claim": "V(i+1) - V(i) <= V(i) - V(i-1)", "over": "i=1..t"}
INSIDE = "613/1000", "4321/10000", "19/7"
TINY = Fraction(1, 10**30)


def one(*service, **asked):
    [result] = prove(*service, **asked).claims
    return result


def place(result):
    assert result.verdict == "refuted"
    return tuple(map(str, result.point.values()))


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


def test_a_tie_that_is_rational_by_accident():
    result = one("gamma:1/2", rho="0.5..5/8", c="0.6..2/3", f=5, claim="m >= 1")
    assert place(result) == ("5/8", "2/3", "5")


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


@pytest.mark.parametrize(
    ("law", "identity"),
    [
        ("deterministic", "2 * a(2) == rho^2 * a(0)"),
        ("gamma:1/2", "a(0)^2 * (1 + 2*rho) == 1"),
        ("uniform:1,2", "p(1) == (p(0) + p(1)) * a(1) + p(2) * a(0)"),
        ("erlang:2", "mean_length == rho + 3/4 * rho^2 / (1 - rho)"),
        ("pareto:3", "sum(p(k; capacity=3), k=0..2) + loss(3) == 1"),
        ("exponential", "tail(3) == rho^4 and wait_tail(0) == rho"),
    ],
)
def test_identities(law, identity):
    assert one(law, rho="0.4..0.6", claim=identity).verdict == "holds"
    assert not prove(law, rho="0.4..0.6", claim=identity.replace("==", "+ 1e-9*(2*rho - 1) ==", 1))


def test_the_wait_is_bounded_by_its_monotony():
    assert one(rho="0.1..0.9", claim="wait_tail(2) < 0.737").verdict == "holds"
    assert one(rho="0.1..0.9", claim="wait_tail(2) < 0.736").model.rho > Fraction("0.899")


def test_a_tail_far_below_the_rounding_of_1():
    asked = {"rho": "0.01..0.02", "over": "i=20..20"}
    assert one("deterministic", **asked, claim="0 < tail(i) < 1e-45").verdict == "holds"


def test_the_wait_of_a_law_that_has_only_bounds():
    assert one("pareto:3", rho="0.4..0.6", claim="wait_tail(2) < 0.7 * wait_tail(1)").ok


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


def test_what_bisection_cannot_settle_is_undecided():
    result = one(rho="0.5", c="0.1..0.9", claim="8*c*c != 1")
    assert (result.verdict, result.ok) == ("undecided", False)
    assert any(8 * x["c"][0] ** 2 < 1 < 8 * x["c"][1] ** 2 for x in result.open)
    assert 1 - TINY < result.proved < 1


def test_a_load_that_follows_the_costs():
    asked = {"rho": "0.5", "c": "0.2..0.4", "claim": "a(0; rho=c) > 0.6"}
    assert one("erlang:2", **asked).verdict == "holds"
    result = one("deterministic", **asked)
    assert (result.verdict, result.proved) == ("undecided", 0)


def test_a_failure_that_verify_does_not_confirm_is_not_reported(monkeypatch):
    monkeypatch.setattr(search, "outcome", lambda claim, scope: Failure("wrong", 0, 0, {}))
    assert one(rho="0.1..0.9", claim="rho < 1").verdict == "undecided"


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


@pytest.mark.parametrize("stop", [1, 4])
def test_an_interruption_reports_what_is_proved(monkeypatch, stop):
    seen, original = [], search.Search._faults

    def faults(self, part):
        seen.append(part[0])
        if len(seen) > stop:
            raise KeyboardInterrupt
        return original(self, part)

    monkeypatch.setattr(search.Search, "_faults", faults)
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


@pytest.mark.parametrize(
    ("box", "words"),
    [
        ({"rho": "0.5..1.1"}, "end `rho` at 1 or below"),
        ({"f": "-1..1"}, "start `f` at 0 or above"),
        ({"c": "0..1"}, "start `c` above 0"),
        ({"f": "2.."}, "unbounded"),
        ({"f": (2, float("inf"))}, "unbounded"),
        ({"f": "2..3:0.5"}, "drop the step"),
        ({"f": (3, 2)}, "lower end first"),
        ({"f": None}, "give `f`"),
        ({"f": "1..1e9", "c": "0.1..0.2"}, "too many policies"),
        ({"c": "1e-4..1", "f": "1..100"}, "too many policies"),
    ],
)
def test_a_hopeless_box_is_refused(box, words):
    with pytest.raises(InputError, match=words):
        prove(**SMALL | box, **CONCAVE)


def test_the_limit_on_work_bounds_the_cases():
    with Limits(work=100_000), pytest.raises(LimitError, match="cases"):
        prove(**SMALL, claim="floor(1000 * c) >= 0")


def test_what_was_proved_before_a_limit_is_reported():
    with Limits(work=200_000):
        [result] = prove(**SMALL | {"f": "2..5"}, claim="t < 5 or floor(1000 * c) > 0").claims
    assert result.verdict == "undecided"
    assert "past the limit" in result.scope
    assert 0 < result.proved < 1


@pytest.mark.parametrize(
    ("claim", "f", "words"),
    [
        ("V(2; c=c/1e9) <= 2", "2..3", "with 'c=c/1e9', has too many policies"),
        ("a(t(service=erlang:2, c=c/1e3)) > 0", "2..3", "too many policies"),
        ("V(2, 1) <= 2", "1..1e9", "each whole number"),
        ("V(2, 1; f=1e9*f) <= 2", "2..3", "each whole number"),
    ],
)
def test_too_many_policies_in_a_second_model_or_a_horizon_are_refused(claim, f, words):
    with pytest.raises(LimitError, match=words):
        prove(**SMALL | {"f": f}, claim=claim)


def test_results_pickle():
    report = prove(rho="0.1..0.9", claim=["p(2) < 4/27", "2*rho^2 != 1", "p(2) < 1"])
    again = pickle.loads(pickle.dumps(report))
    assert [x.to_json() for x in again.claims] == [x.to_json() for x in report.claims]
    assert "rho = 2/3" in str(again)
    assert "rho = 2/3" in again._repr_html_()

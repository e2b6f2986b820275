"""Which values an index takes, and what a verdict says about them."""

import json
import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, Model, verify
from exactq.language.indices import Coverage
from exactq.language.meaning import Scope
from exactq.language.statements import parse_expressions

MODEL = Model(rho="0.6", c="0.234", f=7)


@pytest.mark.parametrize(
    ("claim", "over", "covered", "narrowed"),
    [
        ("wait_tail(x) >= 0.59", ["x=0..0.9"], "x = 0 (1 point)", True),
        ("wait_tail(x) > 0", ["x=0..2"], "x = 0, 1, 2 (3 points)", False),
        ("wait_tail(x) > 0", ["x=0.5..2"], "x = 1, 2 (2 points)", True),
        ("wait_tail(x) > 0", ["x=0..5:2"], "x = 0, 2, 4 (3 points)", True),
        ("wait_tail(x) > 0", ["x=0..2:0.1"], "x = 0, 0.1, ..., 2 (21 points)", False),
        ("wait_tail(x) > 0", ["x=0.1..1:0.4"], "x = 0.1, 0.5, 0.9 (3 points)", True),
        ("wait_tail(2*x) > V(floor(x)) - 9", ["x=0..1.5"], "x = 0, 1 (2 points)", True),
        ("wait_tail(x) > 0", ["y=0..0.9", "x=y"], "y = 0, x = 0 (1 point)", True),
        ("p(0; rho=r) > 0", ["r=0.1..0.8:1/3"], "r = 0.1, 13/30, 23/30 (3 points)", True),
        ("wait_tail(x) > 0", ["y=0..0.9", "x=0..y"], "y = 0, x = 0 (1 point)", True),
        ("sum(wait_tail(x), k=0..1) > 0", ["x=0..0.9"], "x = 0 (1 point); summed k = 0..1", True),
        ("sum(1, x=0..wait_tail(x)) > 0", ["x=0..0.9"], "x = 0 (1 point); summed x = 0", True),
        ("wait_tail(x) >= x^2", ["x=0..0.9"], "x = 0 (1 point)", True),
        ("wait_tail(x) > V(2*x) - 9", ["x=0..0.9"], "x = 0 (1 point)", True),
        ("wait_tail(i) <= 2^i", ["i=0..1.5"], "i = 0..1 (2 points)", False),
        ("wait_tail(i) <= V(i+3-1)", ["i=0..1.5"], "i = 0..1 (2 points)", False),
        ("x >= 0", ["x=0..1:0.5"], "x = 0, 0.5, 1 (3 points)", False),
        ("V(i) <= i", ["i=0..f/2"], "i = 0..3 (4 points)", False),
        ("wait_tail(i) >= tail(i+1)", ["i=0..f/2"], "i = 0..3 (4 points)", False),
        (
            "sum(wait_tail(i), i=0..1.5) > 0",
            ["i=0.5..1"],
            "i = 1 (1 point); summed i = 0..1",
            False,
        ),
    ],
)
def test_a_real_index_that_misses_an_end_holds_only_in_part(claim, over, covered, narrowed):
    report = verify(MODEL, claim=claim, over=over, strict=True)
    (result,) = report.claims
    assert (result.verdict, result.covered, result.narrowed) == ("holds", covered, narrowed)
    assert report.ok != narrowed
    assert ("miss an end" in result.scope) == narrowed


def test_a_fractional_step_finds_what_whole_steps_miss():
    (result,) = verify(MODEL, claim="wait_tail(x) >= 0.5", over="x=0..0.9:0.1").claims
    assert (result.verdict, result.narrowed) == ("refuted", False)
    assert result.witness["x"] == Fraction(1, 2)
    assert json.loads(json.dumps(result.to_json()))["witness"]["x"] == "1/2"
    left = pickle.loads(pickle.dumps(result)).witness["left"]
    assert left.digits(60).startswith("0.4912384518467891")  # 0.6 exp(-0.2)


@given(*[st.fractions(-5, 5, max_denominator=6)] * 2, st.fractions("1/6", 3, max_denominator=6))
def test_an_index_takes_the_steps_that_lie_in_its_range(low, high, step):
    (over,) = parse_expressions(["wait_tail(x)"], [f"x=({low})..({high}):({step})"]).ranges
    first = low if step.denominator > 1 else -(-low // 1)
    expected = [x for n in range(62) if (x := first + n * step) <= high]
    span = Scope(None).indices(over)
    assert list(span) == expected
    assert all(isinstance(x, int) == (x.denominator == 1) for x in span)
    assert not expected or span.cut == ((expected[0], expected[-1]) != (low, high))


def test_records_from_several_processes_make_one():
    whole = Coverage(revisits=True)
    for over in ("x=0..1.5", "x=1..2"):
        part, typed = Coverage(revisits=True), parse_expressions(["wait_tail(x)"], [over])
        for point in Scope(None, {}, part).points(typed.ranges):
            part.take(point.where)
            point.value(parse_expressions(["sum(k, k=0..x)"], [over]).nodes[0])
        whole.include(pickle.loads(pickle.dumps(part)))
    assert str(whole) == "x = 0, 1, 2 (3 points); summed k = 0..2"
    assert "x=0..1.5" in whole.cut
    assert "x=1..2" not in whole.cut


@pytest.mark.parametrize(
    ("claim", "over", "message"),
    [
        ("V(x) >= 0", "x=0..1:0.5", "needs a whole number at x = 0.5"),
        ("x >= 0", "x=0..1:-0.5", "a step above 0"),
        ("x >= 0", "x=0..1:wait_tail(1)", "must be exact"),
        ("x >= 0", "x=0..1:1e-12", "work"),
        ("mean-wait > 0", (), "write mean_wait"),
        ("1 > wait-tail(2)", (), "column 5.*write wait_tail"),
        ("diff(V(1), t) > 0", (), "rho, c or f"),
        ("diff(V(1)) > 0", (), "rho, c or f"),
    ],
)
def test_a_mistake_gets_its_cure(claim, over, message):
    with pytest.raises(InputError, match=message):
        verify(MODEL, claim=claim, over=over)

"""A hopeless box is refused, and before the work."""

import pytest

from exactq import InputError, LimitError, Limits, prove
from exactq.ranges.box import read_box
from exactq.ranges.split.cases import Cases
from tests.ranges.support import CONCAVE, SMALL


@pytest.mark.parametrize(
    ("box", "words"),
    [
        ({"rho": "0.5..1.1"}, "end `rho` at 1 or below"),
        ({"f": "-1..1"}, "start `f` at 0 or above"),
        ({"c": "0..1"}, "start `c` above 0"),
        ({"f": "2.."}, "unbounded"),
        ({"f": (2, float("inf"))}, "unbounded"),
        ({"f": "2..3:0.5"}, "drop the step"),
        ({"f": (1, 2, 3)}, "give a pair"),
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


@pytest.mark.parametrize(
    ("f", "asked"),
    [
        ("1000000..1000100", {"claim": "V(i) <= i", "over": "i=0..t"}),
        ("100..200", {"claim": "arrival(1) <= f"}),
    ],
)
def test_a_limit_at_a_corner_is_met_before_any_policy_is_found(f, asked, monkeypatch):
    monkeypatch.delattr(Cases, "parts")
    with pytest.raises(LimitError, match="over a box"):
        prove("erlang:2", **SMALL | {"c": "0.5..0.6", "f": f}, **asked)


def test_the_estimate_lets_a_box_of_641_policies_through():
    box = read_box("exponential", {"rho": "0.1..0.9", "c": "0.05..1", "f": "1..20"}, False, None)
    assert 641 / 2 < Cases(box).expected < 2 * 641

"""Boxes that reach an end at which there is no model."""

from fractions import Fraction

import pytest

from exactq import InputError, UndecidedError, maximize, minimize, prove
from exactq.ranges.box import read_box
from tests.ranges.support import CONCAVE, one, verdict


def test_a_theorem_about_every_load_says_what_is_left_out():
    result = one("erlang:2", rho="0..1", claim="0 < loss(5) < loss(5; service=exponential)")
    assert (result.verdict, result.narrowed) == ("holds", False)
    assert "rho = 0, rho = 1 left out" in result.scope


@pytest.mark.parametrize(
    ("claim", "name", "end"),
    [
        ("mean_wait < 1e9", "rho", 1),
        ("p(1) > 1e-9 or rho > 1/2", "rho", 0),
        ("V(1) > 1e-9", "f", 0),
    ],
)
def test_a_claim_that_fails_only_near_an_end(claim, name, end):
    result = one(rho="0..1", c="0.5..1", f="0..1", claim=claim)
    assert 0 < abs(result.point[name] - end) < Fraction(2, 10**9)


def test_with_a_capacity_a_load_of_1_belongs_to_the_box():
    assert one(rho="0..1", capacity=3, claim="loss(3) < 1/4").point == {"rho": 1}


def test_the_costs_may_start_at_0_unless_the_optimal_policy_is_needed():
    box = {"rho": "0..1", "c": "0..1", "f": "0..2"}
    assert verdict(**box, claim="0 < V(1, 1) / f <= 1 and c * f > 0") == "holds"
    assert verdict(**box | {"c": "0.5..1"}, **CONCAVE) == "holds"
    with pytest.raises(InputError, match="infinitely many policies"):
        prove(**box, **CONCAVE)


@pytest.mark.parametrize("law", ["deterministic", "uniform:0,2"])
def test_other_laws_are_proved_up_to_a_sliver_where_the_sides_meet(law):
    assert verdict(law, rho="0..1", claim="a(0) > 0.3") == "holds"
    assert verdict(law, rho="0..1", claim="a(0) < 0.999") == "refuted"
    result = one(law, rho="0..1", claim="loss(3) < loss(3; service=exponential)")
    [(low, high)] = (box["rho"] for box in result.open)
    assert (result.verdict, low, result.proved) == ("undecided", 0, 1 - high)
    assert high < Fraction(1, 100)
    assert "slivers" in result.scope


def test_a_bound_at_an_end_is_not_reached():
    best = minimize(expression="p(0)", rho="0..1")
    assert (best.value.exact, best.attained, best.model) == (0, False, None)
    assert best.to_json()["model"]["rho"] == "1"
    with pytest.raises(UndecidedError, match="no bound"):
        maximize(expression="V(1) + c * mean_wait", rho="0..1", c="0.5..1", f=2)


def test_a_corner_that_is_left_out_is_replaced_by_a_point_of_the_box():
    box = read_box("exponential", {"rho": "0.999..1"}, False, None)
    assert all(Fraction(999, 1000) <= x.rho < 1 for x in box.corners())

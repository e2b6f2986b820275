"""Claims about laws that are not rational, where nothing may be taken for granted."""

from fractions import Fraction

import pytest

from exactq import InputError, Limits, prove
from tests.ranges.support import one, place, verdict


@pytest.mark.parametrize("rho", ["0.9..1", "0.9..1.1"])
def test_a_capacity_lets_the_load_reach_1(rho):
    asked = {"rho": rho, "capacity": 3, "claim": "0.1 < loss(3) < 0.3"}
    assert verdict("deterministic", **asked) == "holds"


def test_an_infinite_mean_is_no_number():
    with pytest.raises(InputError, match="infinite"):
        prove("pareto:3/2", rho="0.5..0.9", claim="rho < 0.7 or mean_wait > 0")


def test_the_wait_at_a_time_or_load_that_moves():
    """For exponential service it is rho e^(-(1 - rho) x)."""
    assert verdict(rho="0.5..0.6", claim="0.3 < wait_tail(2*rho) < 0.38") == "holds"
    asked = {"rho": "0.3..0.9", "assume": "rho < 0.5"}
    assert verdict(**asked, claim="wait_tail(1; rho=2*rho) > 0.4") == "holds"


def test_slack_below_the_first_precision_is_found():
    below = "0.606530659712633423603799534991180453441918135487186955682892"  # exp(-1/2), cut
    assert verdict("deterministic", rho="0.5..0.9", claim=f"a(0; rho=1/2) > {below}") == "holds"


def test_costs_in_the_box_do_not_hide_a_tiny_tail():
    with Limits(work=1_000_000):
        assert verdict("deterministic", rho="0.1..0.101", c=1, f=1, claim="tail(30) > 0") == "holds"


def test_a_long_recurrence_is_an_identity_for_any_law():
    """The balance of state 8, which this limit leaves too long to write out in the counts."""
    claim, law = "p(8) == p(0)*a(8) + sum(p(k)*a(9-k), k=1..9)", "uniform:0,2"
    with Limits(work=400_000):
        assert verdict(law, rho="0.5..0.51", claim=claim) == "holds"
        assert verdict(law, rho="0.5..0.51", claim=f"{claim} + a(3)/1e400") != "holds"


def test_a_load_that_is_negative_outside_the_assumption_hides_no_failure():
    asked = {"rho": "0.3..0.9", "assume": "rho > 0.6", "claim": "a(0; rho=rho-0.5) < 0.5"}
    with Limits(work=1_000_000):
        assert verdict("deterministic", **asked) == "refuted"


@pytest.mark.parametrize("claim", ["a(0) > 1/2 or rho^2 >= {}", "rho^2 >= {} or a(0) > 1/2"])
def test_a_polynomial_root_just_past_a_transcendental_one(claim):
    above = "0.480453013918201424667102526327"  # the square of log 2, rounded up
    assert verdict("deterministic", rho="0.5..0.9", claim=claim.format(above)) == "refuted"


def test_a_tie_at_an_end_is_settled_in_the_law_s_own_field():
    assert verdict("gamma:1/2", rho="0.625..0.7", claim="a(0) <= 2/3") == "holds"
    assert verdict("mixture:(gamma:1/2)*1@1", rho="0.625", claim="a(1) == 5/27") == "holds"


def test_a_tie_that_is_rational_by_accident():
    result = one("gamma:1/2", rho="0.5..5/8", c="0.6..2/3", f=5, claim="m >= 1")
    assert place(result) == ("5/8", "2/3", "5")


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


def test_a_long_cost_on_arrival_is_named_without_the_symbol_for_theta():
    box = {"rho": "0.6..0.601", "c": "0.409..0.41", "f": 7}
    assert verdict("deterministic", **box, claim="arrival(1) <= V(1) + 1") == "holds"


def test_a_load_that_follows_the_costs():
    asked = {"rho": "0.5", "c": "0.2..0.4", "claim": "a(0; rho=c) > 0.6"}
    assert one("erlang:2", **asked).verdict == "holds"
    result = one("deterministic", **asked)
    assert (result.verdict, result.proved) == ("undecided", 0)

"""`diff` over a box. `verify` finds derivatives by another route, and must agree."""

import pytest

from exactq import InputError, maximize
from tests.ranges.support import SMALL, one, place, verdict


@pytest.mark.parametrize("law", ["exponential", "deterministic"])
def test_the_cost_rises_with_the_load_but_not_strictly(law):
    result = one(law, **SMALL, claim="diff(V(i), rho) >= 0", over="i=0..t")
    assert (result.verdict, "policy fixed" in result.scope) == ("holds", True)
    assert verdict(law, **SMALL, claim="diff(V(2), rho) > 0") == "refuted"


@pytest.mark.parametrize(
    ("law", "identity"),
    [
        ("erlang:2", "diff(V(2), f) == leave_chance(2) and diff(V(2), c) == mean_steps(2)"),
        ("erlang:2", "diff(V(2; c=c*c), c) == 2 * c * mean_steps(2; c=c*c)"),
        ("deterministic", "diff(diff(a(0; rho=rho/2), rho), rho) == a(0; rho=rho/2) / 4"),
        ("uniform:0,2", "rho * diff(a(2), rho) == 2 * a(2) - 3 * a(3)"),
        ("uniform:0,2", "diff(p(2) + tail(2) - tail(1) + mean_wait * (1 - rho), rho) == 2/3"),
    ],
)
def test_identities_in_a_parameter_that_the_box_fixes(law, identity):
    box = {"rho": "0.6", "c": "0.4", "f": "2..3"}
    assert verdict(law, **box, claim=identity) == "holds"


def test_on_a_border_it_is_the_derivative_of_the_policy_that_is_chosen():
    """At f = 2 entering at state 2 ties with leaving, and the tie goes to Leave."""
    box = {"rho": "0.5", "c": "1..2", "f": "2..3"}
    assert verdict(**box, claim="diff(V(2), f) == 0", assume="f > 2") == "holds"
    assert place(one(**box, claim="diff(V(2), f) == 0"))[2] == "2"


def test_bare_counts_have_no_derivative_in_their_load():
    with pytest.raises(InputError, match="fix rho"):
        maximize("arrivals:1/2,1/4,1/4", "c * diff(a(0), rho)", c="1..2")


def test_the_steepest_point():
    best = maximize(expression="diff(p(2), rho)", rho="0..1")
    assert (str(best.value.exact), str(best.model.rho)) == ("1/3", "1/3")

"""The proofs are about exactq: its numbers meet their hypotheses, and refute their neighbours.

This catches what the kernel cannot: hypotheses that clash only at different indices, a definition
that is not the solver's, and a neighbour that is true but merely unproved.
"""

from fractions import Fraction
from functools import cache

import pytest
from sympy import Eq

from exactq import Model
from proofs.kernel import assume, define, k
from proofs.notation import V, a, i, mean, rho, t
from proofs.record import NAMES, load
from proofs.tests.instance import Instance
from proofs.tests.meanings import meanings

pytestmark = pytest.mark.slow

# Each model, with the ratios of the geometric parts of its a_k. Any ratio serves if they end.
MODELS = [
    (Model("exponential", "1/2", "3/5", 4), "1/3"),
    (Model("erlang:2", "1/2", "1/4", "3/2"), "1/5"),  # only the empty queue is entered
    (Model("exponential", "1/2", "5/8", "5/2"), "1/3"),  # c < a_0, yet nobody waits
    (Model("erlang:2", "1/2", 2, 3), "1/5"),
    (Model("exponential", "1/2", "9/16", 5), "1/3"),
    (Model("hyperexponential:1@0.9,11@0.1", "1/2", "3/5", 4), "1/5 11/15"),  # s' < s and t' < t
    (Model("erlang:2", "1/2", "2/3", 1), "1/5"),  # s' > s and t' > t
    (Model("arrivals:1/2,1/2", c="1/2", f=3), "1/2"),  # Wait ties with Enter throughout
    (Model("exponential", "1/2", "4/17", 1, full_control=True), "1/3"),  # phi(2) = phi(3)
    (Model("exponential", "1/2", "9/10", "5/2", full_control=True), "1/3"),
    (Model("exponential", "1/2", "1/2", 2), "1/3"),  # c = 1 - rho, and J is infinite
    # D_1 and D_2 are below 1, and yet t' = t - 1.
    (Model("mixture:(erlang:2)*1@1/4,(erlang:2)*15@3/4", "1/2", "0.332", "1/2"), "1/47 15/61"),
]
# These speak of exp, ln and W.
_ROUNDED = {"beyond.lambert", "beyond.thresholds_exponential", "solver.closed_forms"}
_meanings = cache(meanings)


@cache
def instances(rounded):
    slack = Fraction(rounded, 10**40)
    return [
        Instance(_meanings(model), list(map(Fraction, ratios.split())), slack)
        for model, ratios in MODELS
    ]


def meeting(name, theorem):
    """The instances on which the theorem's hypotheses hold."""
    return [x for x in instances(name in _ROUNDED) if x.meets(theorem)]


@pytest.mark.parametrize("name", NAMES)
def test_each_result_has_an_instance_and_holds_on_it(name):
    for label, theorem in load(name).results.items():
        truths = [instance.holds(theorem.statement) for instance in meeting(name, theorem)]
        assert set(truths) == {True}, label


@pytest.mark.parametrize("name", NAMES)
def test_each_neighbour_has_a_counterexample(name):
    for change, theorem, statement in load(name).neighbours:
        assert not all(instance.holds(statement) for instance in meeting(name, theorem)), change


def test_hypotheses_that_clash_out_of_the_kernels_sight_have_no_instance():
    falls = assume("falls", (V(i + 1) <= V(i) - 1) & (V(i) >= 0))
    assert not meeting("any", falls)


def test_a_definition_that_is_not_exactqs_is_an_error():
    with pytest.raises(ValueError, match="exactq's t is not"):
        meeting("any", define("s, t", Eq(t, 4)))


def test_a_series_is_summed_exactly():
    erlang = instances(False)[1]
    assert erlang.holds(Eq(mean(k), rho) & Eq(mean(V(t + k)), V(t)))
    assert not erlang.holds(Eq(mean(1), 1 - a(40)))
    with pytest.raises(ValueError, match="not settled"):
        erlang.holds(mean(k**3) > 0)

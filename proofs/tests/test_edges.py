"""Conditions of the kernel that no proof comes near, each with the step that it must stop."""

import pytest
from sympy import Eq, Rational, oo

from proofs.kernel import (
    Induction,
    assume,
    converges,
    define,
    function,
    grows,
    k,
    least,
    parameter,
    prove,
    squeeze,
    summed,
    total,
    variable,
)
from proofs.kernel.algebra import cancels
from proofs.kernel.errors import (
    DefinitionError,
    MalformedError,
    ProofError,
    VacuousError,
)
from proofs.kernel.terms import K, check
from proofs.kernel.theorem import SERIES, SUMS

x, i, n = variable("x"), variable("i", integer=True), variable("n", integer=True)
c, N = parameter("c"), parameter("N", integer=True)
a, g, h = map(function, "agh")


def test_a_coefficient_keeps_its_value():
    assert cancels((x + Rational(2, 3)) ** 2 - x**2 - Rational(4, 3) * x - Rational(4, 9))
    assert not cancels((x + 2) * (x + 2) - x**2 - x - 4)


def test_a_sum_grows_as_its_fastest_term():
    weight, linear = assume("weight", converges(k * a(k))), assume("linear", grows(h(k), 1))
    assert prove(grows(k + 1, 1))
    for degree, term in ((0, k + 1), (1, h(k) + k**2), (1, (h(k) + 1) ** 2)):
        with pytest.raises(ProofError):
            prove(grows(term, degree), weight, linear)


@pytest.mark.parametrize("degree", [-1, Rational(1, 2), N])
def test_a_degree_of_growth_is_a_whole_number(degree):
    with pytest.raises(MalformedError):
        grows(g(k), degree)


def test_a_comparison_may_not_use_a_k_that_an_induction_holds_fixed():
    earlier = Induction(g(k) >= 0, k).at(k=k - 1)
    with pytest.raises(MalformedError, match="held fixed"):
        squeeze(grows(g(k)), 0, 1, earlier)


def test_a_series_is_trusted_as_a_series():
    weight = assume("weight", converges(a(k)))
    named = define("c", Eq(c, total(a(k), 0)), weight)
    assert (SERIES in named.trusts, SUMS in named.trusts) == (True, False)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: least("L", function("L", integer=True)(i), lambda j: j >= 0, i, True, 0),
        lambda: least("L", N, lambda j: j >= 0, i, i > 5, 0),
        lambda: define("g", (n > 0) >> Eq(g(n), g(n - 1)), measure=n + N**2),
        lambda: define("g", (n > 0) >> Eq(g(n), g(n - 1)), measure=n + i**2),
        lambda: define("g", (n > 0) >> Eq(g(n), g(n - Rational(1, 2))), measure=n),
    ],
)
def test_a_definition_whose_index_or_measure_is_not_its_own(misuse):
    with pytest.raises(DefinitionError):
        misuse()


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: check(K + 1),
        lambda: check(oo * g(x)),
        lambda: least("L", N, lambda j: j + 1, i, True, 0),
        lambda: summed(g(k) <= 0.5, 0, n),
    ],
)
def test_what_is_outside_the_language(misuse):
    with pytest.raises(MalformedError):
        misuse()


def test_a_premise_that_cannot_hold_proves_nothing():
    for premise in ((x > 1) & (x < 0), x**2 + x + 1 < 0):
        with pytest.raises(VacuousError):
            prove(premise >> (c > 0))

"""Conditions of the kernel that no proof comes near, each with the step that it must stop."""

import pytest
from sympy import Eq, Lambda, Rational, oo

from proofs.kernel import (
    Induction,
    When,
    assume,
    converges,
    define,
    function,
    grows,
    k,
    least,
    parameter,
    prove,
    specialise,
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
    UndefinedError,
    VacuousError,
)
from proofs.kernel.terms import K, check, integral
from proofs.kernel.theorem import SERIES, SUMS

x, i, n = variable("x"), variable("i", integer=True), variable("n", integer=True)
y = variable("y")
c, N = parameter("c"), parameter("N", integer=True)
a, g, h = map(function, "agh")


def test_a_coefficient_keeps_its_value():
    assert cancels((x + Rational(2, 3)) ** 2 - x**2 - Rational(4, 3) * x - Rational(4, 9))
    assert cancels((x + Rational(1, 2)) * (3 * x + 1) - 3 * x**2 - 5 * x / 2 - Rational(1, 2))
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
        lambda: define("g", (n > 0) >> Eq(g(n, i), g(n - 1, i / 2)), measure=n),
        lambda: define("g", (n > 0) >> Eq(g(n), When(grows(g(0) * h(k)), 0, 1)), measure=n),
    ],
)
def test_a_definition_whose_index_or_measure_is_not_its_own(misuse):
    with pytest.raises(DefinitionError):
        misuse()


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: check(K + 1),
        lambda: check(g(K)),
        lambda: check(total(g(k), 0, n).func(oo, 0, n)),
        lambda: check(total(g(k), 0, K)),
        lambda: check(When(x > 0, 1)),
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


def test_a_summable_weight_pays_only_for_its_own_degree():
    weight = assume("weight", converges(a(k)))
    assert prove(converges(a(k + 1)), weight)
    with pytest.raises(ProofError):
        prove(converges(k * a(k)), weight)


def test_a_function_of_two_arguments_is_no_empty_sum():
    with pytest.raises(ProofError):
        prove((x > c) >> Eq(g(x, c), 0))


def test_only_a_positive_whole_power_of_an_integer_is_one():
    assert [integral(term) for term in (i**2, x**2, 1 / i, i**n)] == [True, False, False, False]


def test_a_least_index_waits_for_its_induction_to_close():
    earlier = Induction(g(n) >= 0, n).at(n=n - 1)
    with pytest.raises(MalformedError, match="still open"):
        least("L", N, lambda j: j >= 0, i, True, 0, earlier)


@pytest.mark.parametrize(
    ("value", "error"),
    [
        (Lambda((x, y), x / c), UndefinedError),
        (Lambda(x, x), MalformedError),
        (Lambda(x, x + 1), MalformedError),
        (Lambda((x, c), x + c), MalformedError),
        (Lambda((i, n), i + n), MalformedError),
    ],
)
def test_a_value_must_be_defined_and_fit_each_argument(value, error):
    fact = prove((g(N, x) > 1) >> (g(N, x) > 0))
    assert specialise(fact, {g: Lambda((i, y), i + y)})
    with pytest.raises(error):
        specialise(fact, {g: value})


def test_a_sum_does_not_capture_the_index_in_one_argument_of_two():
    fact = prove((total(g(k, x), 0, n) > 1) >> (total(g(k, x), 0, n) > 0))
    with pytest.raises(MalformedError, match="capture"):
        specialise(fact, {g: Lambda((i, y), total(h(y), 0, i))})

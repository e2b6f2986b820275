"""Rational functions, against the same calculation on fractions."""

import operator

import pytest
from flint import arb, fmpq
from hypothesis import assume, given
from hypothesis import strategies as st

from exactq.numbers.ratio import Ratio, substituted

X, Y = Ratio.symbols("x", "y")
Z = Ratio.symbols("x", "y", "z")[2]
POINT = fmpq(101, 37), fmpq(-59, 211), fmpq(307, 13)
OPERATIONS = operator.add, operator.sub, operator.mul, operator.truediv
TREES = st.recursive(
    st.sampled_from([X, Y, Z, X + 1, 1 / (X + 1), X * Y, fmpq(2), fmpq(-1, 3)]),
    lambda parts: (
        st.tuples(st.sampled_from(OPERATIONS), parts, parts)
        | st.tuples(st.just(operator.pow), parts, st.integers(-2, 3))
    ),
    max_leaves=10,
)


def value(tree, leaf):
    return tree[0](*(value(x, leaf) for x in tree[1:])) if type(tree) is tuple else leaf(tree)


def at_point(function):
    return substituted(function, POINT.__getitem__)


@given(TREES)
def test_a_result_is_right_and_in_lowest_terms(tree):
    try:
        expected = value(tree, at_point)
    except ZeroDivisionError:
        assume(False)
    found = value(tree, lambda leaf: leaf)
    assert at_point(found) == expected
    if isinstance(found, Ratio):
        assert found.variables
        assert found.top.gcd(found.bottom) == 1 == found.bottom.leading_coefficient()
        again = (found * Z + Z) / Z - 1
        assert (again, hash(again)) == (found, hash(found))


def test_factors_and_derivatives():
    assert (3 * X**2 / (Y + 1)).factors == (3, [(X, 2), (Y + 1, -1)])
    assert (X / (2 * Y + 1)).factors == (1, [(X, 1), (2 * Y + 1, -1)])
    assert (X / Y).partial(1) == -X / Y**2
    assert (X * Y).common_factor(X * Z) == X
    assert (X / Y).sides == (X, Y)
    assert Ratio.of((2 * X * Y).top, (4 * X).top) == Y / 2


@pytest.mark.parametrize("other", [Ratio.symbols("s")[0], Ratio.symbols("y", "x")[0], arb(1), 0.5])
def test_what_it_cannot_mix_with_is_refused(other):
    with pytest.raises(TypeError):
        X + other


def test_a_subclass_keeps_its_class_and_its_limit():
    class Small(Ratio):
        def afford(self, work):
            if work > 100:
                raise OverflowError

    (x,) = Small.symbols("x")
    assert type(1 / (x**2 + x) - x) is Small
    with pytest.raises(OverflowError):
        (1 + x) ** 50
    long = sum(x**k for k in range(10))
    for large in lambda: x**11, lambda: (1 / x**3) ** 4, lambda: long * (1 / long):
        with pytest.raises(OverflowError):
            large()


def test_different_functions_are_not_equal():
    assert X != Y != 2 * Y != 1 / Y != fmpq(1)

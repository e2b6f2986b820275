"""The contract at the top of `numbers/real.py`, on random calculations asked in a random order.

The truth comes from SymPy's field Q(sqrt 2, sqrt 3), which shares no code with `Real`.
"""

import operator
import pickle
from contextlib import suppress
from fractions import Fraction
from functools import cache

import mpmath
import pytest
import sympy
from flint import fmpq, fmpz
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactq import Limits, Model, Real, UndecidedError, evaluate, solve
from exactq.numbers.extremes import largest
from exactq.numbers.real import between, combine

FIELD = sympy.QQ.algebraic_field(sympy.sqrt(2), sympy.sqrt(3))
LONG = Fraction(10**40 + 1, 7**30)
THIRD = Fraction(1, 3)


def a(k, law="deterministic"):
    return evaluate(Model(law, rho="1/2"), "a", k)


def vague():
    return between(Fraction(1, 7), Fraction(1, 6), 1)


def cancelled(x):
    return x / x


# Each leaf: how to make it anew, and its value.
LEAVES = {
    "1": (lambda: Real(1), "1"),
    "-2/3": (lambda: Real("-2/3"), "-2/3"),
    "long": (lambda: Real(LONG), str(LONG)),
    "root 1": (lambda: Real(1).sqrt(), "1"),
    "root 9/4": (lambda: Real("9/4").sqrt(), "3/2"),
    "root 2": (lambda: Real(2).sqrt(), "sqrt(2)"),
    "root 1/8": (lambda: Real(8) ** Fraction(-1, 2), "1/sqrt(8)"),
    "root 3": (lambda: Real(9) ** Fraction(1, 4), "sqrt(3)"),
    "long root squared": (lambda: Real(LONG).sqrt() ** 2, str(LONG)),
    "gamma a_0": (lambda: a(0, "gamma:1/2"), "1/sqrt(2)"),
    "erlang a_0": (lambda: a(0, "erlang:2"), "16/25"),
    "a_50 / a_49": (lambda: a(50) / a(49), "1/100"),
    "uniform over itself": (lambda: cancelled(a(1, "uniform:0,2")), "1"),
    "bounds over themselves": (lambda: cancelled(vague()), "1"),
    "exp 0": (lambda: Real(0).exp(), "1"),
}
OPERATIONS = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv])
# A calculation is a list of steps. Each takes earlier results, so parts are shared.
CALCULATIONS = st.tuples(
    st.lists(st.sampled_from(sorted(LEAVES)), min_size=1, max_size=3),
    st.lists(st.tuples(OPERATIONS, st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=6),
)
QUESTIONS = "hash", "exact", "equal", "near", "digits", "pickle", "other"


@cache
def true_leaf(name):
    return FIELD.from_sympy(sympy.sympify(LEAVES[name][1]))


def results(calculation, leaf):
    found = list(map(leaf, calculation[0]))
    for operation, i, j in calculation[1]:
        x, y = found[-1 - i % len(found)], found[-1 - j % len(found)]
        assume(operation is not operator.truediv or isinstance(y, Real) or y)
        found.append(operation(x, y))
    return found


def as_fraction(value):
    coefficients = value.to_list() or [0]
    return Fraction(str(coefficients[0])) if len(coefficients) == 1 else None


def ask(question, x, true, other, true_other):
    fraction = as_fraction(true)
    if question == "exact":
        assert x.exact in (None, fraction)
    elif question == "equal" and fraction is not None:
        assert x == fraction
        assert hash(x) == hash(fraction)
    elif question == "near" and fraction is not None:
        assert x != fraction + Fraction(1, 10**60)
    elif question == "digits":
        low, high = x.bounds(25)
        close = Fraction(str(FIELD.to_sympy(true).evalf(400))) if fraction is None else fraction
        assert low <= close <= high
    elif question == "pickle":
        assert hash(pickle.loads(pickle.dumps(x))) == hash(x)
    elif question == "other":
        assert (x == other) is (true == true_other)
        assert true != true_other or hash(x) == hash(other)


@settings(max_examples=max(settings().max_examples, 150))
@given(CALCULATIONS, st.lists(st.tuples(st.sampled_from(QUESTIONS), st.integers(0, 9)), min_size=4))
def test_the_contract_holds_in_any_order(calculation, questions):
    truths = results(calculation, true_leaf)
    with Limits(precision=300):
        try:
            reals, fresh = (results(calculation, lambda x: LEAVES[x][0]()) for _ in range(2))
        except UndecidedError:  # whether a divisor is zero
            assume(False)
        for question, k in questions:
            k = -1 - k % len(reals)
            with suppress(UndecidedError):
                ask(question, reals[k], truths[k], reals[-1], truths[-1])
            if question == "hash":
                assert hash(reals[k]) == hash(fresh[k])
        assert hash(reals[-1]) == hash(fresh[-1])


def test_the_root_of_one_is_rational():
    assert (1 / (Real(1).sqrt() + 1) / 3).exact == Fraction(1, 6)


def test_numbers_with_the_same_bounds_are_not_called_equal():
    x, y = vague(), vague()
    with Limits(precision=50), pytest.raises(UndecidedError):
        assert x == y
    assert (x - y).exact is None
    copy = pickle.loads(pickle.dumps(x))
    assert (copy == x, hash(copy + 1 - 1)) == (True, hash(x))
    assert between(THIRD, 2 * THIRD, 1, "one name") == between(THIRD, 2 * THIRD, 1, "one name")


@pytest.mark.parametrize("rest", [THIRD, LONG])
def test_a_secret_rational_hashes_as_its_fraction_from_the_start(rest):
    secret = 100 * a(50) - a(49) + rest
    assert (hash(secret), secret == rest, hash(secret)) == (hash(rest), True, hash(rest))
    other = a(1, "uniform:0,2")
    assert hash((100 * a(50) - a(49)) * other + rest) == hash(rest)


def root(n):
    return Real(n).sqrt()


@pytest.mark.parametrize("noise", [lambda: Real(1).exp(), lambda: a(1, "uniform:0,2"), vague])
@pytest.mark.parametrize(
    "parts",
    [
        lambda: (solve(Model("erlang:2", 0.8, 0.234, 7)).value(5), 0),
        lambda: (100 * a(50), LONG - a(49)),
        lambda: (root(2) * root(LONG / 2) ** 2 * root(2), root(3) ** 2),
    ],
)
def test_a_rational_hashes_as_its_fraction_through_a_part_that_cancels(parts, noise):
    (x, y), z = parts(), noise()
    assert x + z + y - z == x + y
    assert hash(x + z + y - z) == hash(sum(parts()))


@pytest.mark.parametrize(
    ("around", "value"),
    [(lambda one: one.log() + LONG, LONG), (lambda one: one * root(2) * root(2) * LONG, 2 * LONG)],
)
def test_a_hash_foresees_what_a_question_to_a_part_will_prove(around, value):
    one = cancelled(root(2) + root(3))
    whole = around(one)
    assert (hash(whole), one.exact, whole == value) == (hash(value), 1, True)


def test_bounds_that_cancel_leave_the_hash_of_the_rest():
    tail, x = evaluate(Model("uniform:0,2", rho="1/2"), "wait_tail", at=1), a(1)
    assert (x + tail - tail == x, hash(x + tail - tail)) == (True, hash(x))
    assert hash((3 * tail / 3).exp()) == hash(tail.exp())


def test_a_step_that_was_found_rational_serves_in_later_algebra():
    x = a(1)
    one = x / x
    assert one.exact == 1
    assert x * ((one + 1) * (one + 2)) + x == 7 * x


def test_a_float_of_any_precision_means_its_shortest_decimal():
    with mpmath.workdps(50):
        third, short = mpmath.mpf(1) / 3, mpmath.mpf("0.8")
    for number in (third, sympy.Float(third, 50)):
        assert 0 < abs(Model(rho=number).rho - THIRD) < Fraction(1, 10**50)
    for number in (short, mpmath.mpf("0.8"), sympy.Float("0.8", 3)):
        assert Model(rho=number).rho == Fraction(4, 5)


@given(st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False))
def test_a_double_in_mpmath_is_read_back_as_that_double(double):
    assert float(Real(mpmath.mpf(double))) == double


def test_the_numbers_of_flint_and_complex_numbers_compare_by_value():
    assert Real(1) == fmpz(1) == Real(1) != fmpz(2)
    assert Real(THIRD) == fmpq(1, 3) < Real(1)
    assert (fmpq(1, 3) + Real(fmpz(1)) * fmpz(2)).exact == Fraction(7, 3)
    assert (Real(1) == mpmath.mpc(1), Real(1) + LONG**-9 == mpmath.mpc(1)) == (True, False)
    assert solve(Model(rho=fmpq(4, 5), c="0.234", f=fmpz(7))).value(1) != 1 + 1j


def test_a_number_between_two_fractions_hashes_as_a_point_between_them():
    x, y = vague(), a(1)
    assert hash(y + x - x) == hash(y)
    for rival, winner in (x, Fraction(1, 5)), (-x, Fraction(-1, 8)):
        best = combine(lambda *values: largest(values), rival, Real(winner))
        assert (hash(best), best == winner) == (hash(winner), True)
    assert hash(3 * x / 3) == hash(x) != hash(x + 1)


def test_a_simple_fraction_that_cannot_be_proved_still_hashes_as_itself():
    assert hash(Real(THIRD).log().exp()) == hash(THIRD)


def test_a_hash_finds_a_fraction_at_the_end_of_a_long_chain_in_a_field():
    r, z = root(2), Real(1).exp()
    up, down, x = r + 1, r - 1, Real(LONG)
    for factor in [up] * 110 + [down] * 110:
        x = x * factor
    assert hash(x + z - z) == hash(LONG)

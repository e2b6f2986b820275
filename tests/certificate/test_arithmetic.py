"""The checker's a_k and sums enclose the solver's, at precisions so low that a slip shows."""

import decimal
import math
from fractions import Fraction
from functools import cache
from itertools import islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactq import Model, evaluate
from exactq.certificate import checker
from exactq.certificate.checker import Exact, Q, Rounded
from exactq.certificate.laws import service_text
from tests.certificate.support import judge, made

RATIONAL = [
    "exponential",
    "erlang:3",
    "hyperexponential:1@2/3,17@1/3",
    "phase-type:[1/3,2/3,0;-3,1,1;1,-2,1;0,2,-5]",
    "phase-type:[1,0;-1,1;0,-4]",
    "mixture:(erlang:2)*5@1/7,(hyperexponential:1@1/3,3@2/3)@6/7",
    "laplace:(2+s)/(2+3*s)/(1+s)",
]
IRRATIONAL = [
    "gamma:1/3",
    "gamma:1000/7",
    "deterministic",
    "discrete:0@1/3,1@1/2,22@1/6",
    "uniform:0,1",
    "uniform:7,8",
]
LOADS = [Fraction(n, 23) for n in (1, 5, 12, 17, 22)]
N = 30


@pytest.fixture(autouse=True)
def _unlimited():
    checker.work_left.set(math.inf)


@cache
def solved(law, rho):
    model = Model(law, rho)
    terms = evaluate(model, "a", range(N)).values()
    return service_text(model.service), [term.bounds(80) for term in terms]


def truth(law, rho):
    """The law as the checker reads it, and bounds on a_k that are far tighter than its own."""
    text, a = solved(law, rho)
    return checker.derive(text, Q(rho)), a


@pytest.mark.parametrize("law", RATIONAL + IRRATIONAL)
def test_each_series_errs_only_in_its_own_direction(law):
    for rho in LOADS:
        parts, a = truth(law, rho)
        for digits in (1, 2, 3, 4, 5, 40):
            sides = []
            for way in (Rounded(digits, up=False), Rounded(digits, up=True)):
                with decimal.localcontext(way.context):
                    series = [
                        [x.weight * Fraction(p) for p in islice(x.series(way), 8)] for x in parts
                    ]
                sides.append(map(sum, zip(*series, strict=True)))
            for lower, upper, (low, high) in zip(*sides, a, strict=False):
                assert 0 <= lower <= high
                assert low <= upper
                assert digits < 40 or upper - lower < Fraction(1, 10**35)


def test_powers_are_enclosed():
    for n, times, degree, digits in product(range(1, 53, 2), (1, 4, 10, 31), (3, 7, 19), (1, 2)):
        base, ways = Fraction(n, 53), (Rounded(digits, up) for up in (False, True))
        lower, upper = (Fraction(way.power(Q(base), Q(times, degree))) for way in ways)
        assert lower**degree <= base**times <= upper**degree
    for n in range(1, 40):  # here the logarithm alone is rounded, and by a lot
        lower, upper = (Rounded(2, up).power(Q(1, 10**n), Q(1)) for up in (False, True))
        assert lower <= Fraction(1, 10**n) <= upper


@pytest.mark.parametrize("law", RATIONAL + IRRATIONAL)
def test_a_k_are_enclosed_with_no_guard_digits_to_hide_a_slip(monkeypatch, law):
    monkeypatch.setattr(checker, "GUARD_DIGITS", 0)
    for rho, digits, n in product(LOADS, (1, 2, 3, 4), (1, 2, 6)):
        parts, a = truth(law, rho)
        lower, shortfall = checker.enclose(parts, n, digits)
        assert all(x <= high * 10**digits for x, (_, high) in zip(lower, a, strict=False))
        assert sum(lower) + shortfall >= sum(low for low, _ in a[:n]) * 10**digits


@given(st.integers(1, 10**30), st.integers(1, 10**30), st.integers(1, 9), st.integers(1, 12))
def test_exact_powers(top, more, times, degree):
    root = Fraction(top, top + more)
    assert Exact().power(Q(root**degree), Q(times, degree)) == root**times
    for near in (2 * root**2 / 3, root**2 / 2):
        with pytest.raises(checker.Rejected, match="irrational"):
            Exact().power(Q(near), Q(1, 2))


@given(
    st.sampled_from(RATIONAL + IRRATIONAL),
    st.sampled_from(LOADS),
    st.sampled_from([1, 2, 3, 6, 40]),
    st.lists(st.fractions(0, 9, max_denominator=7), min_size=1, max_size=N),
)
def test_sums_are_enclosed(law, rho, digits, x):
    parts, a = truth(law, rho)
    x = list(map(Q, x))
    a0, least, most = checker.bounded_sums(parts, digits, x, x)
    assert a[0][0] - Fraction(3, 10**digits) <= a0 <= a[0][1]
    exact = checker.exact_sums(parts, x, x) if law in RATIONAL else None
    for d in range(len(x)):
        low, high = (sum(a[k][side] * x[d - k] for k in range(d + 1)) for side in (0, 1))
        assert least[d] <= high
        assert low <= most[d] <= least[d] + Fraction(2000, 10**digits)
        assert not exact or (
            low <= exact[1][d] == exact[2][d] <= high and a0 <= exact[0] <= a[0][1]
        )


@pytest.mark.parametrize("law", RATIONAL)
def test_divisors_do_not_change_exact_sums(law):
    parts, _ = truth(law, LOADS[2])
    x = [Q(n % 7, 3) for n in range(N)]
    plain = checker.exact_sums([part._replace(divisors=()) for part in parts], x, x)
    wrong = [part._replace(divisors=[[Q(2), Q(-1, 3)]]) for part in parts]
    assert checker.exact_sums(parts, x, x) == checker.exact_sums(wrong, x, x) == plain


def test_savings_are_rounded_outward_where_a_k_are_not_rounded():
    law, x = checker.derive("arrivals:1/2,1/2", Q(1, 2)), [Q(1, 3)] * 3
    tenths = [Fraction(n, 10) for n in (3, 4)]
    assert checker.bounded_sums(law, 1, x, x)[1:] == tuple([y / 2, y, y] for y in tenths)


def test_weights_are_rounded_outward():
    (certain,) = checker.derive("arrivals:1", Q(0))
    for nudge, expected in ((-1, [4]), (1, [5])):
        part = certain._replace(weight=Q(1, 2) + Q(nudge, 10**40))
        assert checker.enclose([part], 1, 1) == (expected, 1)


def test_the_shortfall_in_a_k_is_charged_at_the_most_saving():
    law = checker.derive("arrivals:2/3,1/3", Q(1, 3))
    _, least, most = checker.bounded_sums(law, 1, [Q(0)] * 2, [Q(3), Q(9)])
    assert least == [0, 0]
    assert most[0] >= 2
    assert most[1] >= 7


def test_the_callers_decimal_context_is_neither_used_nor_changed():
    file = made("deterministic", "1/2", "0.55", 1, 0, [("0.9", "0.95")], precision=4)
    with decimal.localcontext(prec=1, traps=[decimal.Inexact]) as context:
        assert judge(file) == "accepted"
        assert decimal.getcontext() is context


@pytest.mark.parametrize(
    "law", ["deterministic", "uniform:1,2", "gamma:1/2", "gamma:1/" + "9" * 99]
)
def test_exact_values_are_rejected_for_an_irrational_law(law):
    assert "irrational" in judge(made(law, "1/2", 1, 1, 0))


@pytest.mark.parametrize("law", ["transform:1;1,1,-9", "transform:1;1,1,-6", "transform:1,0,5;1,1"])
def test_a_transform_that_gives_no_probabilities_is_rejected(law):
    assert "not that of a law" in judge(made(law, "1/2", 1, 1, 0))


def test_bare_a_k_fix_rho():
    assert "rho is not the mean" in judge(made("arrivals:1/2,1/2", "0.4", 1, 1, 0))


@given(st.integers(), st.integers(1, 10**30), st.integers(0, 3000))
def test_numbers_are_read_exactly(top, bottom, zeros):
    assert checker.number(f"{top}{'0' * zeros}/{bottom}") == Fraction(top * 10**zeros, bottom)
    figures = f"{'-' * (top < 0)}{abs(top)}.{'7' * zeros}{bottom}"
    assert checker.number(figures) == Fraction(figures)

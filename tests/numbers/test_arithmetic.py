import operator
import random
from fractions import Fraction
from itertools import permutations
from threading import Thread

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from exactq import Limits, UndecidedError
from exactq.numbers import functions, series
from exactq.numbers.arithmetic import (
    EXACT,
    Arithmetic,
    Kind,
    Unclear,
    ceiling,
    ladder,
    less,
    require_accuracy,
    settle,
    sign,
    to_ball,
    to_rational,
)
from exactq.numbers.digits import ends
from exactq.numbers.extremes import largest
from exactq.numbers.field import Element, MixedFieldsError, exponential, rational_power
from exactq.numbers.rational import to_fmpq
from exactq.numbers.series import correlation, dot, geometric, renewal


def test_a_ball_that_touches_zero_has_no_sign():
    assert [sign(x) for x in (arb(1, 0.5), arb(-1, 0.5), arb(0), fmpq(0), -2)] == [1, -1, 0, 0, -1]
    for ball in arb(0, 1e-300), arb(1, 1), arb(-1, 1), arb("nan"):
        with pytest.raises(Unclear):
            sign(ball)
    assert (less(1, 2), less(2, 2), less(3, 2)) == (True, False, False)


def test_ceiling():
    values = fmpq(7, 2), fmpq(-7, 2), 3, arb(3), arb(3.4, 0.1), arb(3.6, 0.1), arb(-3.6, 0.1)
    assert [ceiling(x) for x in values] == [4, -3, 3, 3, 4, 4, -3]
    with Arithmetic(100):  # adding a half to this one rounds
        assert ceiling(arb(fmpq(2**100 - 1, 2**101))) == 1
    for ball in arb(3, 1e-300), arb(3.5, 2), arb("nan"):
        with pytest.raises(Unclear):
            ceiling(ball)
    for large in exponential(fmpq(100)), arb(3**100), arb(-(3**100)):
        with Arithmetic(30), pytest.raises(Unclear):
            ceiling(large)


def test_accuracy_is_relative():
    require_accuracy([arb(1e-50, 1e-65), fmpq(1, 3), arb(0)], 10)
    with pytest.raises(Unclear):
        require_accuracy([arb(1), arb(1e-50, 1e-59)], 10)


def test_the_ladder_tries_exact_arithmetic_only_where_there_is_one():
    with Limits(precision=150):
        rungs = {kind: [(x.bits, x.short_only) for x in ladder(kind, 100)] for kind in Kind}
    finer = [(200, False), (400, False), (600, False)]
    assert (
        rungs[Kind.RATIONAL] == rungs[Kind.FIELD] == [(100, False), (0, True), *finer, (0, False)]
    )
    assert rungs[Kind.BALLS] == [(100, False), *finer]
    assert rungs[Kind.QUADRATURE] == [(100, False), (150, False)]
    assert rungs[Kind.BOUNDS] == [(100, False)]


def test_settle_raises_the_precision_and_then_gives_up():
    def tiny(arithmetic):
        return sign(arb(1) / 3 + arb(2) ** -500 - arb(1) / 3), ctx.prec

    assert settle(tiny, Kind.BALLS, 100, "it") == (1, 800)
    with Limits(precision=30), pytest.raises(UndecidedError, match="precision="):
        settle(tiny, Kind.BALLS, 100, "it")


GENERATORS = [
    exponential(fmpq(-1, 2)),
    *(rational_power(fmpq(2, 3), fmpq(5, d)) for d in (2, 3, 13)),
]
small = st.fractions(-3, 3, max_denominator=4).map(to_fmpq)


@given(st.sampled_from(GENERATORS), st.lists(small, min_size=4, max_size=4), st.integers(-2, 14))
def test_field_arithmetic_lies_inside_ball_arithmetic(x, q, power):
    def formula(x):
        left, right = (q[0] - x) ** power + q[1], q[2] * x * x - x / 7 + 11
        return [op(left, right) for op in (operator.add, operator.mul, operator.sub)] + [
            q[3] / right - left / right
        ]

    with Arithmetic(200):
        for exact, ball in zip(formula(x), formula(to_ball(x)), strict=True):
            assert to_ball(exact).overlaps(ball)
            assert to_ball(exact).rel_accuracy_bits() >= 190


def test_a_field_knows_its_own_zeros():
    assert rational_power(fmpq(4, 9), fmpq(3, 2)) == fmpq(8, 27)
    assert rational_power(fmpq(2**12), fmpq(1, 12)) == 2
    root = rational_power(fmpq(4), fmpq(1, 4))
    assert isinstance(root, Element)
    assert root * root == 2
    high = rational_power(fmpq(2), fmpq(1, 13))
    assert [sign(high**13 - x) for x in (2, 2 + fmpq(1, 10**99), 1)] == [0, -1, 1]
    with pytest.raises(ZeroDivisionError):
        1 / (high**13 - 2)
    e = exponential(fmpq(1))
    assert (e * e - 1) / (e - 1) - e == 1
    assert sign(e - to_fmpq(Fraction("2.71828182845904523536028747135266249775724709"))) == 1
    with pytest.raises(MixedFieldsError):
        e + root


def plain_renewal(weights):
    terms = [fmpq(1)]
    for _ in weights:
        terms.append(dot(weights, terms[::-1]))
    return terms


@pytest.mark.parametrize(
    "weights",
    [
        geometric(fmpq(1, 9), fmpq(1, 5), 200),
        [fmpq(1, 2 * k**3) for k in range(1, 140)],
        [fmpq(1, 3), fmpq(1, 7)] + [fmpq(0)] * 150,
        [fmpq(0)] * 150,
        [fmpq(1, 3), fmpq(0)],
    ],
    ids=["light", "heavy", "finite", "none", "short"],
)
@pytest.mark.parametrize("bits", [20, 100])
def test_renewal_encloses_each_term_tightly(weights, bits):
    expected = plain_renewal(weights)
    with EXACT:
        assert renewal(weights, EXACT) == expected
    # Rounding is far finer than the cut here, so only the cut's bound can cover the truth.
    with Arithmetic(4000):
        balls = [arb(x) for x in renewal(weights, Arithmetic(bits))]
    with Arithmetic(8000):
        assert all(ball.contains(arb(x)) for ball, x in zip(balls, expected, strict=True))
    assert all(
        x == 0 or ball.rel_accuracy_bits() > bits - 20
        for ball, x in zip(balls, expected, strict=True)
    )


@pytest.mark.parametrize("guess", [-0.3, 0.1, 0.4])
def test_a_poor_scale_makes_renewal_loose_but_never_wrong(monkeypatch, guess):
    weights = [fmpq(9, 10), *[fmpq(0)] * 8, fmpq(1, 10**15), *[fmpq(0)] * 190]
    monkeypatch.setattr(series, "_log_scale", lambda weights: guess)
    with Arithmetic(4000):
        balls = renewal(weights, Arithmetic(30))
    with Arithmetic(8000):
        assert all(map(arb.contains, balls, map(arb, plain_renewal(weights))))


def test_renewal_refuses_weights_that_are_not_finite():
    with pytest.raises(Unclear):
        renewal([arb(0.5), arb("nan")] * 100, Arithmetic(53))


@pytest.mark.parametrize("n", [1, 5, 7, 60])
@pytest.mark.parametrize("trough", [False, True])
def test_correlation_encloses_the_plain_sums(n, trough):
    weights, x = geometric(fmpq(1), fmpq(1, 7), 50), [fmpq(k % 5 - 2, 3) for k in range(n)]
    x[-1] = fmpq(5)
    if trough:
        weights = [fmpq(1), fmpq(1, 10**7), fmpq(1, 10**8), fmpq(1)]
    expected = [dot(weights, x[i:]) for i in range(n)]
    assert correlation(weights, EXACT)(x) == expected
    assert correlation(weights, EXACT, count=3)(x) == expected[:3]
    assert correlation(weights, EXACT)([fmpq(0)] * n) == [0] * n
    with Arithmetic(1000):
        balls = correlation(weights, Arithmetic(16))(x)
    with Arithmetic(2000):
        assert all(
            b.contains(arb(y)) and b.rad() < 0.01 for b, y in zip(balls, expected, strict=True)
        )


def test_the_largest_of_overlapping_scalars_encloses_each_candidate():
    with Arithmetic(64):
        for values in permutations([fmpq(1), arb(1, 0.25), fmpq(1, 2)]):
            assert largest(values).contains(arb(1).union(arb(1.25)).mid())
        assert largest([fmpq(1), 1 + fmpq(1, 10**50), fmpq(1)]) == 1 + fmpq(1, 10**50)


def test_a_finished_computation_lets_another_thread_in():
    def compute():
        return settle(lambda _: ctx.prec, Kind.BALLS, 77, "it")

    found = [compute()]
    other = Thread(target=lambda: found.append(compute()), daemon=True)
    other.start()
    other.join(20)
    assert found == [77, 77]


def test_a_scalar_is_not_taken_for_what_it_is_not():
    for convert, value in (to_ball, Fraction(1, 3)), (to_rational, arb(1)):
        with pytest.raises(TypeError):
            convert(value)
    e = exponential(fmpq(1))
    for mixed in lambda: e + arb(1), lambda: e.__rtruediv__(arb(1)):
        with pytest.raises(MixedFieldsError):
            mixed()


def test_an_exact_power_needs_a_short_rational_base():
    with Limits(number_size=100), EXACT:
        assert functions.power(fmpq(1), fmpq(1, 2)) == 1
        assert functions.power(fmpq(4), fmpq(-3, 2)) == fmpq(1, 8)
        for base, n in (exponential(fmpq(1)), 1), (fmpq(4), 999), (fmpq(4), -999):
            with pytest.raises(Unclear):
                functions.power(base, fmpq(n, 2))


def test_a_correlation_of_signed_balls_holds_the_sums_at_their_far_ends():
    def some_ball(sizes):
        middle = rng.choice(sizes)
        return arb(middle * rng.choice([-1, 1]), middle * rng.choice([0, 0.5]))

    rng = random.Random(1)
    with Arithmetic(200):
        for _ in range(150):
            weights = [some_ball([1, 2**-14, 2**-11]) for _ in range(rng.randint(1, 4))]
            x = [some_ball([0, 0, 8]) for _ in range(4)]
            far = [[max(ends(ball), key=abs) for ball in row] for row in (weights, x)]
            for i, found in enumerate(correlation(weights, Arithmetic(8))(x)):
                assert arb(found).contains(dot(far[0], far[1][i:]))


def test_a_correlation_takes_rational_weights_among_those_of_a_field():
    e = exponential(fmpq(1))
    first, second = correlation([fmpq(2), e], EXACT)([fmpq(3), fmpq(5)])
    assert (first - 5 * e, second) == (6, 10)

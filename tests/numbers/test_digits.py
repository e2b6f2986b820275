"""Rounding, against Python's decimal module."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from itertools import product

import pytest
from flint import arb, fmpq
from hypothesis import example, given, settings
from hypothesis import strategies as st

from exactq import Model, UndecidedError, solve
from exactq.numbers.arithmetic import Arithmetic, Kind, Unclear
from exactq.numbers.binary import plain_doubles, whole_number
from exactq.numbers.digits import decimal_text, ends, plainly_rounded, trimmed
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.numbers.recipe import Recipe

WAYS = {"nearest": ROUND_HALF_EVEN, "down": ROUND_FLOOR, "up": ROUND_CEILING}
decimals = st.builds(
    lambda n, e: n * Fraction(10) ** e, st.integers(-(10**4), 10**4), st.integers(-40, 40)
)


@settings(max_examples=300)
@given(st.one_of(st.fractions(), decimals), st.integers(1, 6), st.sampled_from(list(WAYS)))
@example(Fraction(995, 1000), 2, "nearest")
@example(Fraction(-995, 1000), 2, "nearest")
@example(Fraction(25), 1, "nearest")
@example(Fraction(35), 1, "nearest")
@example(Fraction(-999), 2, "down")
@example(Fraction(1000), 3, "up")
def test_rounding_is_correct(value, digits, way):
    expected = Context(digits, WAYS[way]).divide(value.numerator, value.denominator)
    text = decimal_text(to_fmpq(value), digits, way)
    assert Decimal(text) == expected
    assert value == 0 or len(Decimal(text).as_tuple().digits) == digits


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("0", "0"),
        ("123", "123"),
        ("1234", "1.23e+3"),
        ("1000", "1.00e+3"),
        ("9996/1000", "10.0"),
        ("-9996/10", "-1.00e+3"),
        ("-3/2", "-1.50"),
        ("1/100000", "0.0000100"),
        ("1/1000000", "1.00e-6"),
    ],
)
def test_layout(value, text):
    assert decimal_text(fmpq(value), 3) == text


@pytest.mark.parametrize("way", WAYS)
def test_every_short_fraction_is_rounded_as_decimal_does(way):
    for top, bottom in product([1, 7, 8, 9, 10, 15, 16, 99, 100, 127, 1023], [1, 7, 64, 127, 1000]):
        text = decimal_text(fmpq(top, bottom), 1, way)
        assert Decimal(text) == Context(1, WAYS[way]).divide(top, bottom)
        assert len(Decimal(text).as_tuple().digits) == 1


def test_ordinary_balls_take_the_short_way():
    with Arithmetic(100):
        ball = arb(200) / 3
        assert [plainly_rounded([ball], 4, way)[0] for way in WAYS] == ["66.67", "66.66", "66.67"]
        assert plainly_rounded([ball, ball / 10**9, -ball, 1], 2) == ["67", "6.7e-8", "-67", None]
        assert plain_doubles([ball, 1]) == [200 / 3, None]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("below", [1, 40, 47, 49, 51, 99, 101, 499, 501])
def test_just_below_a_power_of_ten(way, below):
    for value in 100 - fmpq(below, 10**20), fmpq(below, 10**20) - 100:
        with Arithmetic(200):
            assert decimal_text(arb(value), 20, way) == decimal_text(value, 20, way)


def test_trimming_keeps_the_value():
    texts = "1.500", "100", "2.00", "1.00e+10", "0"
    assert list(map(trimmed, texts)) == ["1.5", "100", "2", "1e+10", "0"]


def test_a_ball_gives_only_the_digits_that_it_fixes():
    with Arithmetic(100):
        ball = arb("1.2345 +/- 1e-8")
        assert decimal_text(ball, 6) == "1.23450"
        assert (decimal_text(ball, 6, "down"), decimal_text(ball, 6, "up")) == (
            "1.23449",
            "1.23451",
        )
        for unsure, digits in (ball, 4), (ball, 10), (arb(0, 1e-50), 1), (arb("nan"), 1):
            with pytest.raises(Unclear):
                decimal_text(unsure, digits)
        with pytest.raises(Unclear):
            ends(arb("nan"))


@settings(max_examples=400)
@given(decimals, st.integers(-99, 99), st.integers(0, 99), st.integers(2, 12), st.integers(1, 6))
@example(Fraction(1), 10, 30, 4, 2)
@example(Fraction(1), 10, 90, 4, 2)
@example(Fraction(125), -1, 2, 6, 2)
@example(Fraction(9999), 0, 1, 12, 3)
def test_a_ball_prints_exactly_when_its_ends_round_alike(near, shift, radius, places, digits):
    unit = to_fmpq(near or Fraction(1)) / 10**places
    with Arithmetic(200):
        ball = arb(to_fmpq(near) + shift * unit, abs(radius * unit))
    texts = {decimal_text(end, digits) for end in ends(ball)}
    try:
        assert {decimal_text(ball, digits)} == texts
    except Unclear:
        assert len(texts) == 2


@settings(max_examples=400)
@given(
    st.sampled_from([1, 5, 95, 125, 995, 1000, 1234]),
    st.integers(-105, 20),
    st.integers(-40, 40),
    st.integers(0, 40),
    st.integers(14, 40),
    st.integers(1, 4),
)
def test_a_narrow_ball_beside_a_step_is_rounded_as_its_ends(n, e, shift, radius, bits, digits):
    near = n * fmpq(10) ** e
    with Arithmetic(200):
        ball = arb(near + near * shift / 2**bits, near * radius / 2**bits)
    for way in WAYS:
        if text := plainly_rounded([ball], digits, way)[0]:
            assert {text} == {decimal_text(end, digits, way) for end in ends(ball)}


@settings(max_examples=200)
@given(st.lists(decimals, max_size=6), st.integers(-60, 60), st.integers(1, 5))
def test_neighbours_of_any_size_and_sign_are_each_rounded_as_alone(values, shift, digits):
    exact = [to_fmpq(x) * (1 + fmpq(shift, 10 ** (digits + 2))) for x in values]
    with Arithmetic(200):
        balls = list(map(arb, exact))
    for way in WAYS:
        for value, text in zip(exact, plainly_rounded(balls, digits, way), strict=True):
            assert text in (None, decimal_text(value, digits, way))


@settings(max_examples=90)
@given(
    st.sampled_from([1, 9, 10, 123, 990, -5]),
    st.integers(-8, 8),
    st.integers(1, 5),
    st.sampled_from([0, 1, -1, 10, fmpq(1, 10), fmpq(99, 100), fmpq(9996, 10000)]),
    st.sampled_from([0, fmpq(1, 1000), fmpq(1, 2)]),
)
def test_a_long_run_is_rounded_as_its_ends_with_any_stranger_in_it(n, e, digits, factor, blur):
    with Arithmetic(200):
        balls = [arb(n * fmpq(10) ** e * (1 + fmpq(k, 13001))) for k in range(75)]
        balls[17] = balls[0] * factor * arb(1, blur)
    for way in WAYS:
        texts = plainly_rounded(balls, digits, way)
        for ball, text in zip(balls, texts, strict=True):
            assert text is None or {text} == {decimal_text(x, digits, way) for x in ends(ball)}
            assert plainly_rounded([ball], digits, way)[0] in (None, text)


@pytest.mark.parametrize("text", ["0.0226", "0.226", "2.26", "226", "2.26e+3"])
def test_a_long_run_around_a_short_decimal_has_it_as_the_nearest_but_not_as_a_bound(text):
    with Arithmetic(200):
        run = [arb(text) * arb(1, 1e-30)] * 80
    assert [plainly_rounded(run, 3, way)[40] for way in WAYS] == [text, None, None]


def test_a_long_run_may_have_gaps():
    run = [arb(2.25)] * 80
    assert plainly_rounded([*run, None, *run], 3) == ["2.25"] * 80 + [None] + ["2.25"] * 80


@settings(max_examples=300)
@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(-9, 9), st.integers(0, 40))
@example(1.0, 1, 30)
@example(2.0**-1000, -1, 30)
def test_a_ball_beside_a_tie_of_doubles_is_rounded_as_its_ends(double, shift, bits):
    gap = to_fmpq(Fraction(double) - Fraction(math.nextafter(double, 0)))
    for radius in (0, 2):
        with Arithmetic(200):
            tie = to_fmpq(Fraction(double)) - gap / 2
            ball = arb(tie + gap * shift / 2**bits, abs(gap) * radius / 2**bits)
        if found := plain_doubles([ball])[0]:
            assert {found} == {float(to_fraction(end)) for end in ends(ball)}


def test_a_table_reads_the_same_in_any_order():
    def read(states):
        best = solve(Model(rho="0.5", c="0.25", f=300), digits=5)
        return {i: (float(x), x.digits(3), str(x)) for i, x in best.value(states).items()}

    assert read(range(605)) == read(range(604, -1, -1))


@pytest.mark.parametrize("rounding", [math.floor, math.ceil])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_ball_that_ends_at_zero_may_be_zero(rounding, side):
    around = arb(0, 2**-300)
    origin = Recipe(Kind.BOUNDS, lambda _: [around + side * around.rad()]), 0
    if rounding(side / 8) == 0:
        assert whole_number(origin, rounding) == 0
    else:
        with pytest.raises(UndecidedError):
            whole_number(origin, rounding)


@pytest.mark.parametrize("power", [-(10**12), -40_000, 40_000, 10**12])
def test_far_exponents_are_printed_without_being_written_out(power):
    with Arithmetic(200):
        assert decimal_text(arb(10) ** power * 7 / 3, 5) == f"2.3333e{power:+d}"
        assert decimal_text(arb(10) ** power * (2.5 + arb("1e-35")), 1) == f"3e{power:+d}"
        ball = arb(10) ** power * arb("2.34505 +/- 1e-4")
        bounds = [decimal_text(ball, 3, way) for way in ("down", "up")]
        assert bounds == [f"2.34e{power:+d}", f"2.35e{power:+d}"]
        with pytest.raises(Unclear):
            decimal_text(ball, 3)
        assert decimal_text(ball, 5, "down") < "2.3450" < "2.3452" <= decimal_text(ball, 5, "up")

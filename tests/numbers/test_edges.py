"""Rounding and signs at their edges, against plain fractions."""

import math
import operator
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from itertools import product

import mpmath
import pytest
from flint import arb, fmpq

from exactq import LimitError, Limits, Real, UndecidedError
from exactq.numbers import binary, digits, functions, series, text
from exactq.numbers.arithmetic import Arithmetic, Kind, Unclear, ceiling, require_accuracy, sign
from exactq.numbers.extremes import largest, leaders, size
from exactq.numbers.field import exponential, rational_power
from exactq.numbers.offset import Offset
from exactq.numbers.ratio import Ratio, sides_in, substituted
from exactq.numbers.rational import to_fraction
from exactq.numbers.read import read_number, read_wholes
from exactq.numbers.real import between, doubles
from exactq.numbers.recipe import Recipe, constant

MODES = {"nearest": ROUND_HALF_EVEN, "down": ROUND_FLOOR, "up": ROUND_CEILING}
TINY = fmpq(1, 2**20)


@pytest.fixture(autouse=True)
def _precision():
    with Arithmetic(128):
        yield


def offsets():
    """Each with the fraction that it stands for. Some rests have a sign only by their `side`."""
    for exact in map(fmpq, (-2, 0, 3)):
        yield Offset.of(exact), exact
        for side in (-1, 1):
            yield Offset(exact, arb(side * TINY)), exact + side * TINY
            yield Offset(exact, arb(0, 4 * TINY), side), exact + side * TINY / 3


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_an_offset_holds_the_truth_and_never_names_the_wrong_side(operation):
    for (x, a), (y, b) in product([*offsets(), (5, fmpq(5))], offsets()):
        if operation is operator.truediv and y.exact == 0 and y.rest.contains(0):
            continue
        found, true = operation(x, y), operation(a, b)
        assert found.rest.overlaps(arb(true - found.exact))
        assert found.side in (0, sign(true - found.exact))


def test_an_offset_keeps_its_side_through_a_calculation():
    x = Offset(fmpq(2), arb(0, TINY), 1)
    found = [x + 1, 1 + x, x + x, x * x, x**3, x / 2, -x, 1 - x, x * -3, 1 / x]
    assert [y.compare(y.exact) for y in found] == [1] * 6 + [-1] * 4
    assert [(x**n).exact for n in range(3)] == [1, 2, 4]
    assert (x.compare(fmpq(3)), x.compare(fmpq(1))) == (-1, 1)
    assert (1 / (x / 4)).side == -1
    assert (x + Offset(fmpq(0), arb(TINY))).side == 1 == -(-x + Offset(fmpq(0), arb(-TINY))).side
    assert (1 / Offset(fmpq(1), arb(-2))).side == -1  # the rest carries it across the pole
    with pytest.raises(Unclear):
        (x - x).sign()


@pytest.mark.parametrize("rounding", MODES)
@pytest.mark.parametrize("n", [1, 2])
def test_digits_on_both_sides_of_a_power_of_ten(rounding, n):
    context = Context(n, MODES[rounding])
    near = [9, 50, 94, 95, 96, 99, 100, 101, 104, 105, 106, 115, 150, 250, 940, 950, 994, 995, 996]
    for power, side in product((-7, -2, 1), (1, -1)):
        values = [side * fmpq(x) * fmpq(10) ** power for k in near for x in (k, fmpq(8 * k - 1, 8))]
        texts = digits.plainly_rounded(list(map(arb, values)), n, rounding)
        for value, plain in zip(values, texts, strict=True):
            true = context.divide(int(value.p), int(value.q))
            assert Decimal(digits.decimal_text(value, n, rounding)) == true
            assert plain in (None, digits.decimal_text(value, n, rounding))


@pytest.mark.parametrize("power", [0, 40_000, -40_000])
def test_a_wide_ball_is_rounded_outward_and_never_to_nearest(power):
    ball = arb(2.5, 0.75) * arb(10) ** power
    found = [Decimal(digits.decimal_text(ball, 1, side)) for side in ("down", "up")]
    assert found == [Decimal(f"1e{power}"), Decimal(f"4e{power}")]
    with pytest.raises(Unclear):
        digits.decimal_text(ball, 1)


@pytest.mark.parametrize("scale", [fmpq(1), fmpq(-(2**900)), fmpq(1, 2**1000)])
def test_a_ball_across_a_tie_of_two_doubles_has_no_nearest(scale):
    tie = 1 + fmpq(1, 2**53)
    for shift, bits in product((-1, 1), (58, 66, 72, 100)):
        middle = tie + fmpq(shift, 2**bits)
        assert binary._double_of(arb(middle * scale)) == float(to_fraction(middle * scale))
        assert binary._binary_near(arb(middle * scale)) == tie * scale
        with pytest.raises(Unclear):
            binary._double_of(arb(middle, fmpq(2, 2**bits)) * scale)


def test_the_ends_of_the_doubles():
    ends = [fmpq(1, 2**1075), fmpq(3, 2**1076), fmpq(3 * 2**1022), fmpq(2**1024), fmpq(2**1025)]
    for side in (1, -1):
        found = [side * binary._double_of(side * x) for x in ends]
        assert found == [0, 5e-324, 3 * 2.0**1022, math.inf, math.inf]


def test_a_ceiling_is_given_exactly_where_the_ball_has_one():
    for k, radius in product(range(-17, 18), (0, 1 / 16, 3 / 16, 2)):
        low, high = (math.ceil(Fraction(k, 8) + x) for x in (-radius, radius))
        if low == high:
            assert ceiling(arb(k / 8, radius)) == low
        else:
            with pytest.raises(Unclear):
                ceiling(arb(k / 8, radius))


def test_the_least_accurate_ball_decides():
    require_accuracy([fmpq(1), arb(1, 2**-36)], 9)
    with pytest.raises(Unclear):
        require_accuracy([arb(1), arb(1, 2**-33)], 9)


def test_the_largest_of_balls_that_overlap():
    values = [arb(1, 0.5), arb(4, 2), fmpq(5), fmpq(4), arb(5.5, 0.25)]
    assert (leaders(values), leaders(values[:4])) == ([1, 4], [1, 2])
    assert largest(values[:4]).contains(arb(5.5, 0.49))
    close = [1 + fmpq(k, 3**200) for k in (1, 3, 2)]
    assert (largest(close), size(fmpq(-2)), size(arb(-2))) == (close[1], 2, 2)


def test_elements_of_a_field_agree_with_their_balls():
    for x in (exponential(fmpq(1, 2)), rational_power(fmpq(8, 27), fmpq(5, 6))):
        for formula in (
            lambda x: 1 / (x + 1) + x / (x * x - 1),
            lambda x: (2 - x) ** 3 / (3 * x**-2 + 1) - 1 / (3 + x * x),
        ):
            assert formula(x).ball(90).overlaps(formula(x.generator.ball()))
    assert rational_power(fmpq(8, 27), fmpq(5, 6)).ball(90).overlaps(arb(fmpq(32, 243)).sqrt())
    assert rational_power(fmpq(16, 81), fmpq(3, 4)) == fmpq(8, 27)


@pytest.mark.parametrize("first", [fmpq(1, 2), fmpq(1), fmpq(2)])
@pytest.mark.parametrize("bits", [4, 9])
def test_the_weights_that_a_renewal_drops_are_in_its_radius(first, bits, monkeypatch):
    monkeypatch.setattr(series, "_log_scale", lambda weights: 0.0)  # any scale must be sound
    weights = [first, fmpq(1, 2**10), *[fmpq(0)] * 10]
    found = series._cut_renewal(list(map(arb, weights)), bits)
    true = series.renewal(weights, Arithmetic(0))
    assert all(ball.contains(x) for ball, x in zip(found, true, strict=True))
    mass = max(first + weights[1], 1)
    assert float(found[0].rad()) == pytest.approx(float(13 * weights[1] * mass**26))


def test_the_radius_of_a_renewal_takes_each_weight_at_its_largest(monkeypatch):
    monkeypatch.setattr(series, "_log_scale", lambda weights: 0.0)
    first, *_ = series._cut_renewal([arb(1, 1), arb(2**-11, 2**-11)], 4)
    assert first.rad() >= 3 * 2**-10 * 2**6  # n e M^(2n)


@pytest.mark.parametrize("length", range(1, 7))
def test_the_weights_that_a_correlation_drops_are_in_its_radius(length):
    weights = [fmpq(1), fmpq(1), fmpq(1, 2**12), fmpq(1), fmpq(1, 2**10)]
    for given, k in product((weights, weights[:2] + weights[4:]), range(length)):
        x = [fmpq(-8 * (j == k)) for j in range(length)]
        found = series.correlation(given, Arithmetic(8))(x)
        assert len(found) == length
        assert all(arb(y).contains(series.dot(given, x[i:])) for i, y in enumerate(found))


@pytest.mark.parametrize("x", [Fraction(-1, 2), Fraction(0), Fraction(1, 2), Fraction(-3)])
def test_the_small_operations_agree_with_those_of_a_fraction(x):
    real = Real(x)
    assert [abs(real), real**0, real**1, real.imag, 1 - real] == [abs(x), 1, x, 0, 1 - x]
    assert (real - 0.25, 0.25 - real) == (x - 0.25, 0.25 - x)
    assert x == 0 or real**-1 == 1 / x
    assert (Real(x, digits=3) + Real(Fraction(1, 3), digits=9)).digits() == (
        Real(x + Fraction(1, 3)).digits(9)
    )


def test_exact_forms_of_powers_and_quotients():
    root = Real(2).sqrt()
    assert exponential(fmpq(0)) == 1
    assert (3 / rational_power(fmpq(2), fmpq(1, 2))) ** 2 == fmpq(9, 2)
    assert rational_power(fmpq(2), fmpq(1, 2)) * 0 == 0
    with Arithmetic(0), pytest.raises(Unclear):
        functions.power(fmpq(2), exponential(fmpq(1)))
    assert (root**root).digits(9) == "1.63252692"
    with Limits(precision=60), pytest.raises(UndecidedError):  # it is 2, but in no one field
        assert (root**root) ** root == 2
    x, y = Ratio.symbols("x", "y")
    assert substituted((x - 3 * y**2) / (x + 1) + 1, lambda k: fmpq(k + 2)) == fmpq(-22, 3)
    assert sides_in(x.top.context(), fmpq(2, 3)) == (fmpq(2, 3), 1)


def test_numbers_are_one_only_if_they_were_made_alike():
    assert constant(1) == constant(1) != constant(2) != 2
    with Limits(precision=60), pytest.raises(UndecidedError):
        assert between(Fraction(0), Fraction(1), 3) == between(Fraction(0), Fraction(1), 3)


def test_one_digit_in_scientific_form():
    texts = [digits.decimal_text(fmpq(x), n) for x, n in ((30, 1), (-30, 1), (300, 2), (1, 1))]
    assert texts == ["3e+1", "-3e+1", "3.0e+2", "1"]


def test_the_size_of_a_number_waits_for_a_ball_that_shows_it():
    for n in (1, 10, 100, 10**40):
        assert 0 <= text.whole_digits((constant(n), 0)) - len(str(n)) <= 1
    for first in (arb(0, 1e9), arb.nan()):
        recipe = Recipe(Kind.BALLS, lambda arithmetic: [arb(500)])
        recipe.keep([first], Arithmetic(8))
        assert text.whole_digits((recipe, 0)) == 3


def test_a_table_that_is_not_at_hand_gives_its_doubles_and_its_short_text():
    recipe = Recipe(Kind.BALLS, lambda arithmetic: [arb(0.5), arb(0.5, 1e-40)])
    assert doubles(recipe, 2) == [0.5, 0.5]
    assert [text.short((recipe, k), 3) for k in (0, 1)] == ["0.5", "0.500"]


def test_a_float_at_a_power_of_two_is_read_within_its_narrower_gap():
    for k in range(-70, 70):
        assert float(read_number(mpmath.mpf(2) ** k)) == 2.0**k
    assert read_number(mpmath.mpf(0)) == 0


@pytest.mark.parametrize("rounding", MODES)
def test_a_ball_across_a_step_is_not_rounded_for_its_neighbour_s_sake(rounding):
    found = digits.plainly_rounded([arb(24.25), arb(24.75, 0.5)], 2, rounding)
    assert found == ["25" if rounding == "up" else "24", None]


def test_a_long_element_is_rational_or_zero_only_once_it_is_reduced():
    x = rational_power(fmpq(3**200), fmpq(1, 3))
    assert ((x**3 * 2 + x) / (x**3 * 6 + 3 * x)) == fmpq(1, 3)
    assert ((x**4 + x) / (x**3 * 5 * x + x)).rational() == fmpq(3**200 + 1, 5 * 3**200 + 1)
    with pytest.raises(ZeroDivisionError):
        1 / (x**3 - 3**200)


def test_a_renewal_in_a_field_and_a_derivative_of_a_quotient():
    g = exponential(fmpq(-1))
    first, second, third = series.renewal([g, fmpq(1, 2)], Arithmetic(0))
    assert (first, second - g, third - g * g) == (1, 0, fmpq(1, 2))
    (x,) = Ratio.symbols("x")
    assert (x * x / (1 + x)).partial(0) * (1 + x) ** 2 - x * (2 + x) == 0


def test_a_list_of_states_is_read_whole_or_refused():
    with Limits(states=5):
        assert read_wholes(range(6), "i") == list(range(6))
        with pytest.raises(LimitError):
            read_wholes(range(7), "i")


def test_both_bounds_are_given_on_each_side_of_a_power_of_ten():
    for value, expected in ("10.5", ("10", "11")), ("99.5", ("99", "1.0e+2")):
        recipe = Recipe(Kind.BALLS, lambda arithmetic: [])
        recipe.keep([arb(value)], Arithmetic(128))
        assert text.outer((recipe, 0), 2) == expected


def test_a_ball_that_is_one_point_is_rational_unless_it_is_infinite():
    recipe = Recipe(Kind.BALLS, lambda arithmetic: [arb(2**5000), arb.pos_inf()])
    assert (Real(recipe).exact, recipe.known(1)) == (2**5000, None)


def test_the_ends_of_a_ball_are_written_out_up_to_the_limit_on_their_size():
    with Limits(number_size=100):
        for side in (1, -1):
            assert digits.ends(arb(2) ** (300 * side)) == (fmpq(2) ** (300 * side),) * 2
            with pytest.raises(LimitError, match="number_size="):
                digits.ends(arb(2) ** (400 * side))

from decimal import Decimal
from fractions import Fraction
from pathlib import PurePath

import mpmath
import numpy
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, LimitError, Limits
from exactq.numbers.rational import brief_text, exact_text, fraction_text
from exactq.numbers.read import (
    held_value,
    is_many,
    read_digits,
    read_indices,
    read_number,
    read_positive,
    read_range,
    read_whole,
    read_wholes,
)


@pytest.mark.parametrize(
    "value",
    [
        *("0.234", "117/500", "2.34e-1", "+.234", " 234E-3 ", "0.0234e+1", "1.17/5", "-117/-500"),
        *(0.234, Fraction(117, 500), Decimal("0.234"), sympy.Rational(117, 500)),
        *(numpy.float64(0.234), numpy.float32(0.234), sympy.Float("0.234")),
    ],
    ids=repr,
)
def test_every_spelling_is_the_same_number(value):
    assert read_number(value) == Fraction(117, 500)


@pytest.mark.parametrize(
    "value",
    [
        *("", ".", "e5", "1e", "0,8", "1/2/3", "1/0", "nan", "inf", "0x10", "1_0", "\u0663", "1+1"),
        *(float("nan"), float("inf"), Decimal("NaN"), True, None, [1], 1j, sympy.pi, sympy.oo),
        *(mpmath.mpf("inf"), mpmath.mpf("nan"), PurePath("1/2")),
    ],
    ids=repr,
)
def test_what_is_not_a_rational_is_refused(value):
    with pytest.raises(InputError, match="rho"):
        read_number(value, "rho")


@given(st.fractions())
def test_text_reads_back(value):
    assert read_number(exact_text(value)) == read_number(fraction_text(value)) == value


def test_exact_text_is_a_short_decimal_where_there_is_one():
    values = Fraction(1, 20), Fraction(-5, 4), Fraction(1, 3), Fraction(7), Fraction(1, 2**30)
    assert list(map(exact_text, values)) == ["0.05", "-1.25", "1/3", "7", f"1/{2**30}"]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_means_its_shortest_decimal(value):
    assert read_number(value) == Fraction(repr(value))


def test_fractions_past_pythons_digit_limit_print_and_read_back():
    long = read_number("1/" + "7" * 100_000)
    assert read_number(str(long)) == long
    assert repr(long).startswith("Fraction(1, 777")
    assert brief_text(long) == f"1/{'7' * 16}...{'7' * 18}"


@pytest.mark.parametrize(
    "value", ["1e-999999999", "1e" + "9" * 5000, Decimal("1e999999999")], ids=lambda x: str(x)[:12]
)
def test_a_number_too_long_to_write_out_is_refused(value):
    with pytest.raises(LimitError, match="number_size="):
        read_number(value)


def test_the_size_limit_is_the_callers():
    with Limits(number_size=10):
        assert read_number("1e9") == read_number(10**9) == read_number("1000000000/1") == 10**9
        assert held_value(mpmath.mpf(2) ** -30) == Fraction(1, 2**30)
        for value in "1e10", "1" * 11, 10**12, "0.5" + "0" * 10, "1e" + "0" * 30:
            with pytest.raises(LimitError):
                read_number(value)
        for value in mpmath.mpf(2) ** 50, mpmath.mpf(2) ** -50, Decimal("1e20"):
            with pytest.raises(LimitError):
                held_value(value)


def test_signs_and_wholeness():
    assert (read_whole("0", "n"), read_whole(3.0, "n"), read_whole(1, "n", least=1)) == (0, 3, 1)
    for read, value in (read_whole, -1), (read_whole, "1/2"), (read_positive, 0):
        with pytest.raises(InputError):
            read(value, "n")


def test_ranges_include_both_ends():
    assert read_range("0.1..0.9:0.2", "x") == (Fraction(1, 10), Fraction(9, 10), Fraction(1, 5))
    assert [list(read_indices(x, "x")) for x in ("4", "2..4", "3..3", "0..5:2")] == [
        [4],
        [2, 3, 4],
        [3],
        [0, 2, 4],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "5..4",
        "1...4",
        "0...10",
        "1..2..3",
        "0..4:1..2",
        "1:2",
        "..4",
        "1..",
        "0..4:0",
        "-1..2",
        "0..1.5",
        "1e2000",
    ],
)
def test_bad_ranges(text):
    with pytest.raises(InputError, match="--states"):
        read_indices(text, "--states")


@pytest.mark.parametrize("given", [[1, -1], [1, 2.5], [True], [None]])
def test_each_index_of_a_list_is_checked(given):
    with pytest.raises(InputError):
        read_wholes(given, "the state")


def test_no_digits_is_refused():
    with pytest.raises(InputError):
        read_digits(0)


def test_the_limit_on_digits_is_the_callers():
    with Limits(digits=10):
        assert read_digits(10) == 10
        with pytest.raises(LimitError, match="digits="):
            read_digits(11)


def test_the_limit_on_a_range_counts_its_steps():
    with Limits(states=5):
        assert read_indices("100..150:10", "x") == range(100, 151, 10)
        with pytest.raises(LimitError, match="states="):
            read_indices("100..160:10", "x")


def test_a_third_dot_is_not_read_as_a_decimal_point():
    with pytest.raises(InputError, match="write a range"):
        read_range("0...5", "x")


def test_an_array_of_no_dimensions_is_one_number():
    assert (is_many(numpy.array(3)), is_many(numpy.array([3]))) == (False, True)


def test_an_mpmath_number_holds_its_binary_value():
    assert [held_value(mpmath.mpf(x)) for x in (-0.375, 48)] == [Fraction(-3, 8), 48]


@pytest.mark.parametrize("given", [None, "many"])
def test_the_example_for_a_whole_number_is_whole(given):
    with pytest.raises(InputError, match=r"write it like \d+$"):
        read_whole(given, "the state")

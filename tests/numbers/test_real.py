import math
import operator
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy

from exactq import LimitError, Limits, Model, UndecidedError, evaluate, solve
from exactq.numbers.real import combine, rational

third = rational(Fraction(1, 3))


def root_of_e():
    """exp(-1/2), as the solver gives it."""
    return evaluate(Model("deterministic", "1/2"), "a", 0)


def true_digits(n):
    mp = mpmath.MPContext()
    mp.dps = n + 30
    return mp.nstr(mp.exp(-0.5), n, strip_zeros=False)


@pytest.mark.parametrize("n", [1, 17, 30, 1000])
def test_any_number_of_digits(n):
    assert root_of_e().digits(n) == true_digits(n)


def test_digits_come_out_right_in_any_order():
    x = root_of_e()
    assert [x.digits(n) for n in (5, 300, 40)] == [true_digits(n) for n in (5, 300, 40)]


def test_a_value_exactly_halfway_rounds_to_even():
    # p_1 = rho (1 - rho) is 0.0475 or 0.1275, which no ball holds exactly.
    p_1 = {rho: evaluate(Model(rho=rho), "p", 1) for rho in ("0.05", "0.15")}
    assert (p_1["0.05"].digits(2), p_1["0.15"].digits(3)) == ("0.048", "0.128")
    assert evaluate(Model(rho="0.35"), "p", 2).digits(4) == "0.07962"  # from 0.079625


def test_bounds_and_json_enclose_the_value():
    true, (low, high) = Fraction(true_digits(200)), root_of_e().bounds(50)
    assert low < true < high < low + Fraction(1, 10**50)
    assert third.bounds() == (Fraction(1, 3), Fraction(1, 3))
    assert root_of_e().to_json(4, exact=True) == {
        "decimal": "0.6065",
        "lower": "0.6065",
        "upper": "0.6066",
        "exact": None,
    }
    assert (third.to_json(2, exact=True)["exact"], third.to_json(2)["exact"]) == ("1/3", None)


def test_conversions():
    x = root_of_e()
    assert (float(x), float(third), x.exact) == (float(true_digits(60)), 1 / 3, None)
    assert mpmath.nstr(x.to_mpmath(60), 60) == true_digits(60).rstrip("0")
    assert (third.to_sympy(), sympy.sympify(third)) == (sympy.Rational(1, 3),) * 2
    assert str(x.to_sympy(40)) == true_digits(40)
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(1) * x - mpmath.exp(-0.5)) < 1e-59
    assert numpy.array([x, third], dtype=float).tolist() == [float(x), 1 / 3]


def test_the_nearest_double_at_a_near_tie():
    halfway = 1 - Fraction(1, 2**54)  # between 1 and the double below it
    for shift, nearest in (1, math.nextafter(1, 0)), (-1, 1.0):
        rho = 1 / (halfway - shift * Fraction(1, 3**200)) - 1
        assert float(evaluate(Model(rho=rho), "a", 0)) == nearest


def test_doubles_out_of_range():
    values = 10**400, -(10**400), Fraction(1, 10**400), Fraction(3, 2**1076)
    assert [float(rational(x)) for x in values] == [math.inf, -math.inf, 0.0, 5e-324]
    edge = 2**1024 - 2**970  # halfway from the largest double to the next power of two
    values = edge, -edge, edge - 1
    assert [float(rational(x)) for x in values] == [math.inf, -math.inf, sys.float_info.max]


def test_formatting_an_irrational_next_to_a_tie():
    x = evaluate(Model("uniform:0,1", "1/2"), "a", 0)
    for bound, text in zip(x.bounds(100), ("0.13", "0.12"), strict=True):
        near = combine(operator.sub, x, rational(bound - Fraction(1, 8)))
        assert (f"{near:.2f}", near.exact) == (text, None)


def test_digits_after_a_tie_was_settled_in_a_field():
    x = solve(Model("gamma:1/2", "1/2", "0.3", 3)).value(3)
    before = x.digits(40)
    assert x == combine(operator.mul, x, rational(1))
    assert x.digits(40) == before


def test_text_forms():
    x = root_of_e()
    assert (str(x), f"{x}") == (true_digits(30),) * 2
    assert (f"{x:.3f}", f"{x:.40f}", f"{x:8.1e}") == ("0.607", true_digits(40), "  6.1e-1")
    assert (repr(rational(7)), str(rational(Fraction(1, 8)))) == ("Real(7)", "0.125")
    assert str(rational(1 + Fraction(1, 10**40), 3)) == "1.00"
    assert rational(Fraction(3, 10**9))._repr_latex_() == r"$3 \times 10^{-9}$"
    assert f"{rational(Fraction(125 * 10**60 + 1, 10**63)):.2f}" == "0.13"


def test_comparisons_are_exact():
    x, low = root_of_e(), Fraction(true_digits(200)) - Fraction(1, 10**190)
    assert low < x < low + Fraction(1, 10**180)
    assert (x == root_of_e(), x != x, x <= x, x >= x, x < x) == (True, False, True, True, False)
    assert (third == Fraction(1, 3), third == 1 / 3, third > 1 / 3) == (True, False, True)
    assert (third < Decimal("0.34"), third < math.inf, third >= math.nan) == (True, True, False)
    assert (third == "1/3", bool(third), bool(rational(0))) == (False, True, False)
    assert x > evaluate(Model("deterministic", "0.6"), "a", 0)  # in two different fields
    assert {third, Fraction(1, 3), x, root_of_e()} == {third, x}


def test_any_binary_number_is_compared_by_what_it_holds():
    fifth, huge = rational(Fraction(1, 5)), rational(10**500)
    assert all(fifth < kind(0.2) for kind in (mpmath.mpf, numpy.float32, sympy.Float))
    assert rational(0) == mpmath.mpf(0)
    assert (fifth > mpmath.mpf(-1), fifth < mpmath.inf, fifth == mpmath.nan) == (True, True, False)
    assert root_of_e() != root_of_e().to_mpmath(50)
    assert (huge > Decimal("1e400"), huge == Decimal("1e500")) == (True, True)
    assert (huge < Decimal("Infinity"), fifth == sympy.Rational(1, 5)) == (True, True)


def test_fixed_notation_is_not_padded_with_false_zeros():
    assert f"{rational(123456, 2):f}" == "123456"
    assert f"{rational(Fraction('123.456'), 2):%}" == "12346%"
    assert (f"{rational(Fraction(1, 8)):f}", f"{rational(Fraction(1, 8)):%}") == ("0.125", "12.5%")
    assert f"{rational(10**40, 2):,f}" == f"{10**40:,}"


def test_equality_that_cannot_be_settled_is_undecided():
    model = Model("uniform:0,1", "1/2")
    with Limits(precision=50), pytest.raises(UndecidedError):
        _ = evaluate(model, "a", 1) == evaluate(model, "b", 0, 1)


def test_a_pickled_number_still_has_every_digit():
    assert pickle.loads(pickle.dumps(root_of_e())).digits(100) == true_digits(100)


def test_fractions_too_long_to_hold_are_refused():
    value = solve(Model(rho="0.8", c="0.1", f=5000)).value(5)
    for x in value, 2 * (value + 1):
        with Limits(memory=1), pytest.raises(LimitError, match="memory="):
            _ = x.exact


def test_a_fraction_is_held_up_to_the_limit_on_its_size():
    with Limits(number_size=120_000):
        assert (rational(3) ** 240_000).exact == 3**240_000  # 114,510 digits
        with pytest.raises(LimitError, match="number_size="):
            _ = (rational(3) ** 264_000).exact


def test_a_whole_part_past_the_limit_on_digits_is_refused():
    large = root_of_e() * 10**30
    with Limits(digits=20), pytest.raises(LimitError, match="digits="):
        int(large)


def test_a_function_of_numbers_prints_as_many_digits_as_the_longest():
    assert str(combine(operator.add, rational(1, 2), rational(Fraction(1, 3), 5))) == "1.3333"


def test_a_format_with_no_precision_or_of_zero():
    assert (f"{rational(Fraction(1, 8)):>6}", f"{rational(125):e}") == (" 0.125", "1.25e+2")
    assert (f"{rational(0):.2e}", f"{rational(0):.2f}") == ("0.00e+0", "0.00")


def test_a_tie_goes_to_even_once_its_ball_is_at_hand():
    for rho, i, n, text in ("0.15", 1, 3, "0.128"), ("0.35", 2, 4, "0.07962"):
        x = evaluate(Model(rho=rho), "p", i)
        assert (bool(x), x.digits(n)) == (True, text)


def test_only_a_real_complex_number_is_equal():
    assert (rational(2) == 2 + 0j, rational(2) == 2 + 1j) == (True, False)

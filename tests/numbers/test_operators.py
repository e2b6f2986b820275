"""A Real as a number: against Fraction where it is rational, and mpmath where it is not."""

import copy
import decimal
import math
import numbers
import operator
import pickle
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import mpmath
import numpy
import pytest
import sympy
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, LimitError, Limits, Model, UndecidedError, evaluate, solve
from exactq.numbers import identity
from exactq.numbers.arithmetic import Kind
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import Real, Recipe, combine, proved_digits, rational

HALF = Fraction(1, 2)
OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv]
mp = mpmath.MPContext()
mp.dps = 120


def _table(values, arithmetic):
    return [arithmetic.lift(to_fmpq(value)) for value in values]


def ball(value):
    """A rational that is first seen as a ball, as the solver's are."""
    return Real(Recipe(Kind.RATIONAL, _table, (Fraction(value),)))


def irrational(law="deterministic", k=0):
    return evaluate(Model(law, "1/2"), "a", k)


fractions = st.builds(Fraction, st.integers(-60, 60), st.sampled_from([1, 2, 3, 4, 7, 10, 40]))


@settings(max_examples=150)
@given(fractions, fractions, st.sampled_from([*OPERATORS, operator.mod, operator.floordiv]))
def test_arithmetic_is_that_of_fractions(a, b, operation):
    for x, y in (ball(a), ball(b)), (a, ball(b)), (ball(a), b), (rational(a), rational(b)):
        if b == 0 and operation not in OPERATORS[:3]:
            with pytest.raises(ZeroDivisionError):
                operation(x, y)
        else:
            result, expected = operation(x, y), operation(a, b)
            assert (float(result), result, hash(result)) == (
                float(expected),
                expected,
                hash(expected),
            )


@settings(max_examples=150)
@given(fractions, st.integers(-1, 2))
def test_rounding_is_that_of_fractions(a, places):
    for rounding in round, math.floor, math.ceil, math.trunc, int:
        assert rounding(ball(a)) == rounding(a)
    assert round(ball(a), places).exact == round(a, places)
    assert (abs(ball(a)).exact, (-ball(a)).exact, bool(ball(a))) == (abs(a), -a, bool(a))


@pytest.mark.parametrize("shift", [-1, 1])
@pytest.mark.parametrize("centre", [0, HALF, 3, Fraction(-5, 2), -3, 10**40 + HALF])
def test_rounding_a_hair_from_a_step(centre, shift):
    a = centre + Fraction(shift, 3**400)
    for rounding in round, math.floor, math.ceil, int:
        assert rounding(ball(a)) == rounding(a)


def test_rounding_a_number_too_small_for_fractions():
    tiny = irrational() ** 10**9
    assert [f(x) for x in (tiny, -tiny) for f in (math.floor, math.ceil, round)] == [
        0,
        1,
        0,
        -1,
        0,
        0,
    ]
    assert (float(tiny), float(1 / tiny), float(-1 / tiny)) == (0, math.inf, -math.inf)


def test_a_result_gives_any_digit():
    x, y = irrational(), mp.exp(-0.5)
    cases = [
        (
            (x * 3 - Decimal("0.1")) / (x + Fraction(1, 3)),
            (y * 3 - mp.mpf(1) / 10) / (y + mp.mpf(1) / 3),
        ),
        ((-x) ** -3 + 2**x + x**x, (-y) ** -3 + 2**y + y**y),
        (
            x ** Decimal("0.25") + x.sqrt() + x.exp() + (3 * x).log(),
            y**0.25 + y**0.5 + mp.exp(y) + mp.log(3 * y),
        ),
        (divmod(7, x)[1] + max(x, 0.5, HALF) - min([x, 1]), 7 % y),
    ]
    for ours, theirs in cases:
        assert ours.digits(90) == mp.nstr(theirs, 90, strip_zeros=False)


@pytest.mark.parametrize("law", ["deterministic", "uniform:0,1"])
def test_identities_hold_for_any_irrational(law):
    x, y, again = irrational(law), irrational(law, 1), irrational(law)
    with Limits(precision=1):
        assert x * 3 - x == 2 * again
        assert x * y == y * x
        assert (x + 1) ** 2 - x * x == 2 * x + 1
        assert (x / (y + 1) * (y + 1) / x).exact == 1
        assert ((x * x - y * y) / (x - y) - y - x).exact == 0
        assert (x + y).exp() == (y + x).exp()
        assert abs(x - again) == 0
        assert abs(-x) == x
        assert {x - again + Fraction(1, 3), Fraction(1, 3)} == {Fraction(1, 3)}
        with pytest.raises(ZeroDivisionError):
            1 / (x * y - y * x)


@pytest.mark.parametrize("law", ["deterministic", "uniform:0,1"])
def test_near_identities_do_not(law):
    x, y, hair = irrational(law), irrational(law, 2), Fraction(1, 10**70)
    assert x * 3 - x < (2 + hair) * x
    assert x * y < y * x + hair
    assert x * y < y * (x + hair)
    assert x / (y + hair) * y < x
    assert (x + hair).exp() > x.exp()
    assert (x * y / x).exact is (x + y - x).exact is x.exact is None
    assert (x.exp() - x.log()).exact is (2 / x - 2 * x).exact is None


def test_a_function_of_many_unknowns_equals_itself():
    def total(*terms):
        return sum(terms)

    a = list(irrational("uniform:0,1", range(20)).values())
    assert (combine(total, *a) - combine(total, *a)).exact == 0


@pytest.mark.parametrize("limit", ["_MOST_STEPS", "_MOST_TERMS", "_MOST_DEGREE", "_MOST_BITS"])
def test_algebra_gives_up_at_each_of_its_limits(limit, monkeypatch):
    def zero():
        x = irrational("uniform:0,1")
        return ((x + 3) * (x + 3) * x - x * (x + 3) * (x + 3)).exact

    assert zero() == 0
    monkeypatch.setattr(identity, limit, {"_MOST_BITS": 3, "_MOST_DEGREE": 1}.get(limit, 4))
    assert zero() is None


def test_algebra_gives_up_on_a_long_constant_wherever_it_stands(monkeypatch):
    monkeypatch.setattr(identity, "_MOST_BITS", 20)
    x = irrational("uniform:0,1")
    for formula in (
        lambda n: (x + 1) * n * n,
        lambda n: x ** Fraction(1, n * n),
        lambda n: 1 / (x + n) * (1 / (x + n)),
    ):
        assert [(formula(n) - formula(n)).exact for n in (3, 3**9)] == [0, None]


def test_fractions_of_unknowns_are_added_as_fractions():
    x, y = (evaluate(Model("uniform:0,1", "1/2"), "a", k) for k in (0, 1))
    assert (((x + 1) / y + y / x) * x * y - x * x - x - y * y + 5).exact == 5
    assert (((x * y) / y + x / (1 / y)) / x - y).exact == 1


def test_what_the_field_knows():
    root = irrational("gamma:1/2")  # the square root of 1/2
    assert ((root * root).exact, hash(root**2)) == (HALF, hash(HALF))
    assert (rational(8) ** Fraction(-2, 3)).exact == Fraction(1, 4)
    assert ball(Fraction(1, 5)).sqrt() ** 2 == Fraction(1, 5)


def test_an_equality_that_cannot_be_settled_is_never_false():
    x = irrational("uniform:0,1")
    with Limits(precision=40):
        for question in operator.eq, operator.ne, operator.le, lambda a, b: 1 / (a - b):
            with pytest.raises(UndecidedError):
                question(x.log().exp(), x)
        assert abs(x.log().exp() - x) < 1e-50


def test_powers_at_the_edges():
    assert (ball(0) ** 0, ball(0) ** HALF, ball(-2) ** ball(3), 2 ** ball(-2)) == (1, 0, -8, 0.25)
    assert rational(0) ** ball(0) == 1
    for exponent in -1, -HALF:
        with pytest.raises(ZeroDivisionError):
            ball(0) ** exponent
    for bad in lambda: ball(-2) ** HALF, ball(-1).sqrt, ball(0).log:
        with pytest.raises(InputError):
            bad()
    huge = rational(3) ** 10**12
    assert huge.digits(5) == mp.nstr(mp.mpf(3) ** 10**12, 5)
    with pytest.raises(LimitError, match="number_size"):
        _ = huge.exact


def test_a_long_sum_neither_overflows_the_stack_nor_loses_exactness():
    values = list(solve(Model("erlang:2", "0.8", "0.234", 7)).value(range(10)).values())
    total, expected = sum(values * 1000), 1000 * sum(x.exact for x in values)
    again = pickle.loads(pickle.dumps(total))
    assert again.digits(60) == rational(expected).digits(60)
    assert copy.deepcopy(total).exact == expected
    x = irrational("uniform:0,1")
    assert sum([x] * 5000) == 5000 * x


def test_a_running_sum_takes_each_step_once(monkeypatch):
    x, kept, keep = irrational(), [], Recipe.keep
    monkeypatch.setattr(Recipe, "keep", lambda *given: kept.append(keep(*given)))
    assert all(total / k > 0.6 for k, total in enumerate(accumulate([x] * 300), 1))
    assert len(kept) < 4 * 300


def test_a_long_chain_with_shared_steps():
    x, exact = ball(Fraction(1, 3)), Fraction(1, 3)
    for k in range(1, 1500):
        x, exact = (
            x + x / k + Fraction(1, 2**k + 1) * (k < 150),
            exact + exact / k + Fraction(1, 2**k + 1) * (k < 150),
        )
    assert pickle.loads(pickle.dumps(x)).exact == x.exact == exact


def test_a_float_gives_a_float():
    x = irrational()
    assert [x + 0.5, 0.5 - x, x * 1j] == [float(x) + 0.5, 0.5 - float(x), float(x) * 1j]
    assert type(x * mp.mpf(2)) is type(mp.mpf(2) * x) is mp.mpf
    assert (type(2.0**x), type(x + True)) == (float, Real)
    with pytest.raises(TypeError):
        x + "1"


def test_approx_in_both_orders():
    best = solve(Model("erlang:2", "0.8", "0.234", 7))
    x = best.value(5)
    for number, close in (4.862738040251857, True), (4.87, False):
        assert (x == pytest.approx(number)) is close
        assert (pytest.approx(number) == x) is close
        assert (number == pytest.approx(x)) is close
        assert ([x] == pytest.approx([number])) is close
        assert (best.value([5]) == pytest.approx({5: number})) is close
    assert x == pytest.approx(Decimal("4.862738"))
    assert x == pytest.approx(x + Fraction(1, 10**41), rel=0, abs=1e-40)
    assert x != pytest.approx(x + Fraction(1, 10**39), rel=0, abs=1e-40)


def test_other_libraries():
    x = irrational()
    assert isinstance(x, numbers.Real)
    assert (math.log(x), math.fsum([x, x]), complex(x)) == (
        math.log(float(x)),
        2 * float(x),
        float(x),
    )
    objects = numpy.array([x, 3 * x])
    assert (objects.sum(), objects.mean(), objects.std() ** 2 > 0.36) == (4 * x, 2 * x, True)
    assert numpy.int64(2) * x == x * numpy.int64(2) == numpy.sqrt(x) * 0 + 2 * x
    assert numpy.float64(2) * x == x * numpy.float64(2) == 2 * float(x)
    assert abs(x * mp.mpf(2) - 2 * mp.exp(-0.5)) < 1e-110
    assert abs(mp.log(x) + 0.5) < 1e-110
    z = sympy.Symbol("z")
    assert (ball(HALF) * z, z + ball(HALF)) == (z / 2, z + sympy.S.Half)
    assert (x + sympy.Rational(1, 3) - x).exact == Fraction(1, 3)


def test_a_result_as_a_parameter_is_never_rounded_in_silence():
    assert Model(rho=ball(1) / 3).rho == Fraction(1, 3)
    assert Model(rho=round(irrational(), 2)).rho == Fraction("0.61")
    with pytest.raises(InputError, match="round it first"):
        Model(rho=irrational())


SPECS = ".2f", ".0f", ".1e", ".2g", ".1%", ">12,.2f", ".>12", "f", "E", "10"


def test_formatting_ignores_the_callers_context(monkeypatch):
    values = [irrational(), -irrational(), ball("0.125"), ball("2.5"), ball("1e-40") / 3]
    expected = [format(x, spec) for x in values for spec in SPECS]
    hostile = {"prec": 1, "Emax": 1, "Emin": -1, "capitals": 0, "clamp": 1}
    for way in decimal.ROUND_UP, decimal.ROUND_FLOOR:
        monkeypatch.setattr(decimal.DefaultContext, "rounding", way)
        with decimal.localcontext(
            rounding=way, traps=list(decimal.getcontext().traps), **hostile
        ) as theirs:
            theirs.clear_flags()
            assert [format(x, spec) for x in values for spec in SPECS] == expected
            assert not any(theirs.flags.values())


@settings(max_examples=150)
@given(fractions, st.sampled_from([-1, 0, 1]), st.sampled_from([".1f", ".0f", ".1e", ".0%", ".2f"]))
def test_formatting_at_and_beside_ties(a, shift, spec):
    a += Fraction(shift, 3**150)
    with decimal.localcontext(prec=200):
        expected = format(Decimal(a.numerator) / a.denominator if a else 0.0, spec)
    assert format(ball(a), spec) == expected.replace("e+00", "e+0")


@pytest.mark.parametrize("shift", [-1, 0, 1])
@pytest.mark.parametrize(
    "tie",
    [1 + Fraction(1, 2**53), Fraction(3, 2**53) - 2, 1 - Fraction(1, 2**54), Fraction(3, 2**1075)],
)
def test_doubles_at_and_beside_ties(tie, shift):
    a = tie * (1 + Fraction(shift, 3**150))
    with ctx.workprec(2):
        assert float(ball(a / 3) * 3) == float(a)


def _rough(text, arithmetic):
    return [arb(text)]


def test_a_number_known_only_by_bounds_shows_what_is_proved():
    x, wide = (
        Real(Recipe(Kind.BOUNDS, _rough, text)) for text in ("0.12341 +/- 2e-5", "0.45 +/- 0.1")
    )
    assert (str(x), x.digits(), proved_digits(x, 30), f"{x:.2f}", str(2 * x)) == (
        "0.1234",
        "0.1234",
        4,
        "0.12",
        "0.247",
    )
    assert (x.to_json(8)["decimal"], wide.to_json()["decimal"]) == ("0.1234", None)
    assert (str(wide), float(x), x < wide, x - x) == (
        "0.349..0.551",
        pytest.approx(0.12341),
        True,
        0,
    )
    assert x.bounds() == pytest.approx((0.12339, 0.12343))
    for question in lambda: x.digits(5), lambda: x < 0.12342, lambda: f"{x:.6f}":
        with pytest.raises(UndecidedError, match="only bounds"):
            question()


def rough(text):
    return Real(Recipe(Kind.BOUNDS, _rough, text))


def test_bounds_give_no_more_digits_than_are_asked_for_and_no_fewer_than_they_fix():
    assert [proved_digits(rough("0.12341 +/- 2e-5"), n) for n in (1, 2, 9)] == [1, 2, 4]
    assert str(rough("0.31 +/- 0.02")) == "0.3"
    for text in "0.2 +/- 0.1", "0.75 +/- 0.1":
        with pytest.raises(UndecidedError, match="only bounds"):
            rough(text).digits()


def test_bounds_convert_to_their_middle():
    assert (
        float(rough("0.5 +/- 0.25").to_mpmath()) == 0.5 == float(rough("0.5 +/- 0.25").to_sympy())
    )
    assert float(sympy.sympify(rough("0 +/- 0.25"))) == 0


def test_fixed_notation_pads_no_digit_that_bounds_leave_open():
    assert (f"{rough('120.2 +/- 0.1'):f}", f"{rough('0.312 +/- 0.001'):>5%}") == ("120", "  31%")
    for text, spec in ("12341 +/- 2", "f"), ("0.31 +/- 0.02", "%"):
        with pytest.raises(UndecidedError, match="only bounds"):
            format(rough(text), spec)
    assert format(rough("12341 +/- 90"), "e") == "1.2e+4"
    assert format(rough("45 +/- 1"), "f") == str(rough("45 +/- 1")) == "43.9..46.1"


def test_sympy_gets_more_digits_and_does_not_pad_them():
    root, true = Real(2).sqrt(), sympy.sqrt(2)
    assert [str(sympy.N(root, n)) for n in (5, 60)] == [str(true.n(n)) for n in (5, 60)]
    number = sympy.sympify(root)
    assert number == pickle.loads(pickle.dumps(number)) == root.to_sympy()
    assert type(number)("1.5").n(50) == sympy.Float("1.5", 50)  # rebuilt, with no source of digits
    assert str(number) == sympy.latex(number) == str(root)
    assert sympy.srepr(number) == sympy.srepr(root.to_sympy())
    assert sympy.lambdify([], number)() == float(root)


def test_a_real_from_a_plain_number():
    assert {Real(x).exact for x in ("0.1", 0.1, Decimal("0.1"), Real("1/10"))} == {Fraction(1, 10)}
    assert str(Real(Real(2).sqrt(), digits=3)) == "1.41"
    with pytest.raises(InputError, match="not a number"):
        Real("one")


def test_a_power_of_zero_is_one_even_for_zero():
    x = solve(Model("deterministic", "0.8", "0.234", 7)).value(5)
    assert ((x**0).exact, (x - x) ** 0) == (1, 1)

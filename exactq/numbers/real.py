"""A certified real number: it remembers how it was computed, so any digit can be had."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from exactq import limits
from exactq.errors import LimitError
from exactq.numbers.arithmetic import (
    EXACT,
    Arithmetic,
    Kind,
    Result,
    Scalar,
    Unclear,
    bits_for,
    require_accuracy,
    settle,
    sign,
)
from exactq.numbers.digits import decimal_text, ends, plainly_nearest, trimmed
from exactq.numbers.field import Element
from exactq.numbers.rational import fraction_text, to_fmpq, to_fraction
from exactq.numbers.read import held_value, read_digits

DEFAULT_DIGITS = 30
SCREEN_DIGITS = 12
_CONTEXT = Context(28, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, 1, 0, [], [])
_BELOW_DOUBLES = fmpq(1, 2**1075)


class Recipe:
    """The scalars `function(*arguments, arithmetic)`, computed on demand and kept.

    The function and arguments must pickle; FLINT's numbers are left behind.
    """

    def __init__(self, kind: Kind, function: Callable[..., Sequence[Scalar]], *arguments: Any):
        self.kind, self.function, self.arguments = kind, function, arguments
        self.bits = 0  # of the finest balls kept
        self.at_hand: Sequence[Scalar] | None = None  # balls, or else rationals
        self._kept: dict[bool, Sequence[Scalar]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Recipe, (self.kind, self.function, *self.arguments)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Recipe) and self.__reduce__() == other.__reduce__()
        )

    def keep(self, scalars: Sequence[Scalar], arithmetic: Arithmetic) -> None:
        self._kept[arithmetic.exact] = scalars
        self.bits = arithmetic.bits or self.bits
        if not arithmetic.exact or (self.at_hand is None and self.kind is Kind.RATIONAL):
            self.at_hand = scalars

    def scalars(self, arithmetic: Arithmetic) -> Sequence[Scalar]:
        """Call this inside `with arithmetic`."""
        if True in self._kept and self.kind is Kind.RATIONAL:
            return self._kept[True]
        if arithmetic.exact not in self._kept or arithmetic.bits > self.bits:
            self.keep(self.function(*self.arguments, arithmetic), arithmetic)
        return self._kept[arithmetic.exact]


class Real:
    """A real number whose every printed digit is right.

    Comparisons are decided, never guessed: one that cannot be settled raises `UndecidedError`.

    >>> third = rational(Fraction(1, 3))
    >>> third.digits(5), third.exact, third < 0.34
    ('0.33333', Fraction(1, 3), True)
    """

    __slots__ = ("_digits", "_index", "_recipe")

    def __init__(self, recipe: Recipe, index: int = 0, digits: int = DEFAULT_DIGITS) -> None:
        self._recipe, self._index, self._digits = recipe, index, digits

    def _settle(self, use: Callable[[Scalar], Result], digits: int, what: str) -> Result:
        """`use` of the first form of this number that it can answer from. It may not round."""
        if (at_hand := self._recipe.at_hand) is not None:
            try:
                return use(at_hand[self._index])
            except Unclear:
                pass
        return self._refine(use, bits_for(digits), what)

    def _refine(self, use: Callable[[Scalar], Result], bits: int, what: str) -> Result:
        def task(arithmetic: Arithmetic) -> Result:
            value = scalar(self, arithmetic)
            if isinstance(value, Element):
                return use(value.ball(bits))
            return use(value)

        return settle(task, self._recipe.kind, max(bits, self._recipe.bits), what)

    def _count(self, digits: int | None) -> int:
        return self._digits if digits is None or digits is self._digits else read_digits(digits)

    def digits(self, n: int | None = None) -> str:
        """The value correctly rounded to n significant digits, ties to even."""
        count, at_hand = self._count(n), self._recipe.at_hand
        ball = at_hand and at_hand[self._index]
        if type(ball) is arb and (text := plainly_nearest(ball, count)):
            return text  # the common case, without the ladder
        return self._settle(lambda value: decimal_text(value, count), count, "a last digit")

    @property
    def exact(self) -> Fraction | None:
        """The value as a Fraction, or None where it is not known to be rational."""
        value = self._settle(lambda value: value, 1, "a value")
        if isinstance(value, arb) and self._recipe.kind is Kind.RATIONAL:
            try:
                with EXACT:
                    value = scalar(self, EXACT)
            except Unclear:
                raise LimitError(
                    f"the exact fractions are too long to hold; {limits.cure('memory')}"
                ) from None
        return None if isinstance(value, arb) else to_fraction(fmpq(value))

    def bounds(self, digits: int | None = None) -> tuple[Fraction, Fraction]:
        """Fractions lower <= value <= upper that agree to about so many digits."""
        count = self._count(digits)

        def enclose(value: Scalar) -> tuple[Fraction, Fraction]:
            require_accuracy([value], count)
            low, high = ends(value)
            return to_fraction(low), to_fraction(high)

        return self._settle(enclose, count, "an enclosure")

    def to_json(self, digits: int | None = None, exact: bool = False) -> dict[str, str | None]:
        """The number as the command line gives it: decimal, lower, upper and exact."""
        count = self._count(digits)

        def describe(value: Scalar) -> dict[str, str | None]:
            return {
                "decimal": decimal_text(value, count),
                "lower": decimal_text(value, count, "down"),
                "upper": decimal_text(value, count, "up"),
            }

        fraction = self.exact if exact else None
        fields = self._settle(describe, count, "a last digit")
        return fields | {"exact": None if fraction is None else fraction_text(fraction)}

    def to_mpmath(self, digits: int | None = None) -> Any:
        """An `mpf` good to so many digits, whatever mpmath's own precision is."""
        from mpmath import libmp, mp

        count = self._count(digits)
        low, _ = self.bounds(count)
        return mp.make_mpf(libmp.from_rational(low.numerator, low.denominator, bits_for(count)))

    def to_sympy(self, digits: int | None = None) -> Any:
        """A SymPy Rational where the value is rational, else a Float of so many digits."""
        import sympy

        if (fraction := self.exact) is not None:
            return sympy.Rational(fraction.numerator, fraction.denominator)
        return sympy.Float(self.to_mpmath(digits), self._count(digits))

    _sympy_ = to_sympy

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        return self.to_mpmath(bits // 3 + 1)

    def __float__(self) -> float:
        def nearest(value: Any) -> float:
            if abs(value) < _BELOW_DOUBLES:
                return 0.0
            low, high = map(_double, ends(value))
            if low != high:
                raise Unclear
            return low

        return self._settle(nearest, 17, "the nearest double")

    def __str__(self) -> str:
        return short_text(self, self._digits)

    def __repr__(self) -> str:
        return f"Real({self})"

    def __format__(self, spec: str) -> str:
        """Formats as a Decimal does, with every digit right."""
        with localcontext(_CONTEXT):
            return self._format(spec) if spec else str(self)

    def _format(self, spec: str) -> str:
        def formatted(value: Scalar, n: int) -> str:
            low, high = (format(Decimal(decimal_text(value, n, x)), spec) for x in ("down", "up"))
            if low == high:
                return low
            require_accuracy([value], n)
            return formatted(value, 2 * n)

        places = "".join(filter(str.isdigit, spec.partition(".")[2]))
        whole = max(Decimal(self.digits(1)).adjusted(), 0)
        if not places:  # fixed notation must not pad with zeros that are not digits
            least = whole + 3 if spec[-1] in "fF%" else 1
            return format(Decimal(short_text(self, max(self._digits, least))), spec)
        count = read_digits(int(places) + whole + 40)
        return self._settle(lambda value: formatted(value, count), count, "a last digit")

    def _repr_latex_(self) -> str:
        mantissa, _, exponent = str(self).partition("e")
        return f"${mantissa} \\times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"

    def _compare(self, other: object, relation: Callable[[Any, Any], Any]) -> Any:
        if not isinstance(other, Real):
            if not isinstance(other, numbers.Real | Decimal):
                return NotImplemented
            if (exact := held_value(other)) is None:
                return relation(0.0, float(other))
            other = rational(exact)
        if self._origin() == other._origin():
            return relation(0, 0)
        return relation(combine(operator.sub, self, other)._settle(sign, 1, "a comparison"), 0)

    def _origin(self) -> tuple[Recipe, int]:
        return self._recipe, self._index

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    def __lt__(self, other: object) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> Any:
        return self._compare(other, operator.ge)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __hash__(self) -> int:
        fraction = self.exact
        return hash(float(self) if fraction is None else fraction)


def scalar(real: Real, arithmetic: Arithmetic) -> Scalar:
    """The number in a given arithmetic. Call this inside `with arithmetic`."""
    return real._recipe.scalars(arithmetic)[real._index]


def short_text(real: Real, digits: int) -> str:
    """`real.digits(digits)`, without trailing zeros where those digits are the whole value."""

    def text(value: Scalar) -> str:
        nearest = decimal_text(value, digits)
        whole = nearest.partition("e")[0].endswith("0") and (
            decimal_text(value, digits, "down") == decimal_text(value, digits, "up")
        )
        return trimmed(nearest) if whole else nearest

    return real._settle(text, digits, "a last digit")


def outer_text(real: Real, digits: int) -> tuple[str, str]:
    """A lower and an upper bound, which exist even where no digit can be settled."""

    def both(value: Scalar) -> tuple[str, str]:
        return decimal_text(value, digits, "down"), decimal_text(value, digits, "up")

    return real._settle(both, digits, "an enclosure")


def rational(value: Fraction | int, digits: int = DEFAULT_DIGITS) -> Real:
    recipe = Recipe(Kind.RATIONAL, _constant, value)
    recipe.at_hand = _constant(value, EXACT)
    return Real(recipe, 0, digits)


def combine(function: Callable[..., Scalar], *reals: Real) -> Real:
    """The number `function(*reals)`, for a function of scalars that pickles."""
    kind = max(real._recipe.kind for real in reals)
    recipe = Recipe(kind, _apply, function, [real._origin() for real in reals])
    return Real(recipe, 0, max(real._digits for real in reals))


def _double(value: fmpq) -> float:
    try:
        return float(to_fraction(value))
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _constant(value: Fraction | int, arithmetic: Arithmetic) -> list[Scalar]:
    return [to_fmpq(value)]


def _apply(
    function: Callable[..., Scalar], origins: list[tuple[Recipe, int]], arithmetic: Arithmetic
) -> list[Scalar]:
    return [function(*(recipe.scalars(arithmetic)[index] for recipe, index in origins))]

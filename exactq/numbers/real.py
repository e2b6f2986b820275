"""A certified real number: it remembers how it was computed, so any digit can be had.

Its contract holds whatever it was made from, and whatever it has been asked before:

- Every digit and every bound is right.
- `.exact` is the value, or None.
- A comparison is true or false only where that is proved, and otherwise raises `UndecidedError`.
- Numbers that compare equal hash alike, Fractions included, and a hash never changes.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Hashable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, overload

from exactq.errors import UndecidedError
from exactq.numbers import operations, text
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, bits_for, require_accuracy, sign
from exactq.numbers.binary import nearest_double, plain_doubles, rational_double, whole_number
from exactq.numbers.decide import answer, compare, rational_value
from exactq.numbers.digits import ends
from exactq.numbers.extremes import size
from exactq.numbers.hashing import stable_hash
from exactq.numbers.rational import fraction_text, to_fraction
from exactq.numbers.read import Exact, Number, held_value, read_digits, read_number
from exactq.numbers.recipe import Origin, _between, constant, step
from exactq.numbers.recipe import Recipe as Recipe
from exactq.numbers.recipe import _apply as _apply  # stored pickles name these two here
from exactq.numbers.recipe import _constant as _constant

DEFAULT_DIGITS = 30
SCREEN_DIGITS = 12

_NO_BLOCK: dict[int, Any] = {}
_Operator = Callable[["Real", Any], "Real"]


def _operators(exactly: _Operator, in_doubles: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    """The forward and reflected methods. As with Fraction, a float operand gives a float."""

    def apply(real: Real, other: Any, order: int) -> Any:
        if isinstance(other, Exact | Decimal):
            other = rational(read_number(+other if isinstance(other, int) else other), 1)
        if isinstance(other, Real):
            return exactly(*(real, other)[::order])
        if isinstance(other, numbers.Complex) and not hasattr(other, "_mpf_"):
            return in_doubles(*(float(real), other)[::order])
        return NotImplemented

    def forward(real: Real, other: Any) -> Any:
        return apply(real, other, 1)

    def reflected(real: Real, other: Any) -> Any:
        return apply(real, other, -1)

    return forward, reflected


def _recorded(operation: Callable[[Origin, Origin], Origin]) -> _Operator:
    return lambda x, y: Real(*operation(x._origin(), y._origin()), max(x._digits, y._digits))


def _floor_divide(x: Real, y: Real) -> Any:
    return math.floor(x / y)


def _remainder(x: Real, y: Real) -> Any:
    return x - y * (x // y)


def _divide_with_remainder(x: Real, y: Real) -> Any:
    return (whole := x // y), x - y * whole


class Real:
    """A real number whose every printed digit is right.

    It takes + - * / **, abs, round, sum, min and max, mixed with int, Fraction and Decimal, and
    the result is a Real that gives any digit too. With a float the result is a float.
    Comparisons are decided, never guessed: one that cannot be settled raises `UndecidedError`.

    Args:
        recipe: a number, read as a parameter of a `Model` is. Results hold their computation here.
        index: the place of this number among those that a computation gives.
        digits: how many significant digits `str` shows.

    >>> (Real("0.1") + Real(2).sqrt()).digits(5)
    '1.5142'
    >>> from exactq import Model, evaluate
    >>> x = evaluate(Model("deterministic", rho="1/2"), "a", 0)
    >>> x.digits(5), x < 0.61, 3 * x - x == 2 * x, (x / x).exact
    ('0.60653', True, True, Fraction(1, 1))
    """

    __slots__ = ("_digits", "_index", "_recipe")

    def __init__(
        self, recipe: Recipe | Number, index: int = 0, digits: int = DEFAULT_DIGITS
    ) -> None:
        if type(recipe) is not Recipe:
            given = recipe if isinstance(recipe, Real) else rational(read_number(recipe))
            recipe, index, digits = given._recipe, given._index, read_digits(digits)
        self._recipe: Recipe = recipe
        self._index: int = index
        self._digits: int = digits

    def _origin(self) -> Origin:
        return self._recipe, self._index

    def _count(self, digits: int | None) -> int:
        return self._digits if digits is None or digits is self._digits else read_digits(digits)

    def digits(self, n: int | None = None) -> str:
        """The value correctly rounded to `n` significant digits, ties to even.

        >>> Real(Fraction(2, 3)).digits(4)
        '0.6667'
        """
        count = self._digits if n is None or n is self._digits else read_digits(n)
        plain: str | None = self._recipe.blocks.get(count, _NO_BLOCK).get(self._index)
        if plain:  # the common case, some calls sooner
            return plain
        origin = self._origin()
        return text.nearest(origin, (text.proved(origin, count) or 1) if n is None else count)

    @property
    def exact(self) -> Fraction | None:
        """The value as a Fraction, or None where it is not known to be rational.

        >>> (Real(2) ** -2).exact, (Real(2) ** Fraction(1, 2)).exact
        (Fraction(1, 4), None)
        """
        value = rational_value(self._origin())
        return None if value is None else to_fraction(value)

    def bounds(self, digits: int | None = None) -> tuple[Fraction, Fraction]:
        """Fractions lower <= value <= upper that agree to about so many `digits`.

        >>> lower, upper = Real(2).sqrt().bounds(50)
        >>> lower**2 < 2 < upper**2
        True
        """
        count = self._count(digits)

        def enclose(value: Scalar) -> tuple[Fraction, Fraction]:
            if self._recipe.kind is not Kind.BOUNDS:
                require_accuracy([value], count)
            low, high = ends(value)
            return to_fraction(low), to_fraction(high)

        return answer(self._origin(), enclose, count, "an enclosure")

    def to_json(self, digits: int | None = None, exact: bool = False) -> dict[str, str | None]:
        """The number as the command line gives it, to so many `digits`. `exact` adds a fraction.

        >>> Real(Fraction(2, 3)).to_json(2, exact=True)
        {'decimal': '0.67', 'lower': '0.66', 'upper': '0.67', 'exact': '2/3'}
        """
        count, origin = self._count(digits), self._origin()
        fraction = self.exact if exact else None
        proved = text.proved(origin, count)
        decimal = self.digits(proved) if proved else None
        lower, upper = text.outer(origin, count)
        ratio = None if fraction is None else fraction_text(fraction)
        return {"decimal": decimal, "lower": lower, "upper": upper, "exact": ratio}

    def to_mpmath(self, digits: int | None = None) -> Any:
        """An `mpf` good to so many `digits`, whatever mpmath's own precision is.

        >>> Real(Fraction(1, 4)).to_mpmath(50)
        mpf('0.25')
        """
        from mpmath import libmp, mp

        count = self._count(digits)
        low, high = self.bounds(count)
        top, bottom = ((low + high) / 2 if low != high else low).as_integer_ratio()
        return mp.make_mpf(libmp.from_rational(top, bottom, bits_for(count)))

    def to_sympy(self, digits: int | None = None) -> Any:
        """A SymPy Rational where the value is rational, else a Float of so many `digits`.

        >>> Real(Fraction(2, 3)).to_sympy(), Real(2).sqrt().to_sympy(5)
        (2/3, 1.4142)
        """
        import sympy

        if (fraction := self.exact) is not None:
            return sympy.Rational(fraction.numerator, fraction.denominator)
        count = self._count(digits)
        return sympy.Float(self.to_mpmath(count), proved_digits(self, count) or 1)

    def _sympy_(self) -> Any:
        from exactq.numbers.sympy_float import refinable

        number = self.to_sympy()
        return refinable(number, self.to_sympy) if number.is_Float else number

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        return self.to_mpmath(bits // 3 + 1)

    def __float__(self) -> float:
        plain: float | None = self._recipe.blocks.get(float, _NO_BLOCK).get(self._index)
        if plain:  # the common case, some calls sooner
            return plain
        if self._recipe.kind is Kind.BOUNDS:
            low, high = answer(self._origin(), ends, 17, "an enclosure")
            return rational_double((low + high) / 2)
        return nearest_double(self._origin())

    def __complex__(self) -> complex:
        return complex(float(self))

    def __str__(self) -> str:
        return short_text(self, self._digits)

    def __repr__(self) -> str:
        return f"Real({self})"

    def __format__(self, spec: str) -> str:
        """Formats as a Decimal does, with every digit right and ties to even."""
        return text.formatted(self._origin(), spec, self._digits) if spec else str(self)

    def _repr_latex_(self) -> str:
        if ".." in (shown := str(self)):
            return rf"$\text{{{shown}}}$"
        mantissa, _, exponent = shown.partition("e")
        return f"${mantissa} \\times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"

    def _compare(self, other: object, relation: Callable[[Any, Any], Any]) -> Any:
        if not isinstance(other, Real):
            if not isinstance(other, numbers.Real | Exact | Decimal):
                return NotImplemented
            if (exact := held_value(other)) is None:
                return relation(0.0, float(other))
            other = rational(exact)
        return relation(compare(self._origin(), other._origin()), 0)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, numbers.Complex) and not isinstance(other, numbers.Real):
            return other.imag == 0 and self == other.real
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
        return operations.sign_of(self._origin(), "whether a number is zero") != 0

    def __hash__(self) -> int:
        return stable_hash(self._origin())

    def __deepcopy__(self, memo: object) -> Real:
        return self

    __add__, __radd__ = _operators(_recorded(operations.add), operator.add)
    __sub__, __rsub__ = _operators(_recorded(operations.subtract), operator.sub)
    __mul__, __rmul__ = _operators(_recorded(operations.multiply), operator.mul)
    __truediv__, __rtruediv__ = _operators(_recorded(operations.divide), operator.truediv)
    __floordiv__, __rfloordiv__ = _operators(_floor_divide, operator.floordiv)
    __mod__, __rmod__ = _operators(_remainder, operator.mod)
    __divmod__, __rdivmod__ = _operators(_divide_with_remainder, divmod)
    __pow__, __rpow__ = _operators(_recorded(operations.power), operator.pow)

    def __neg__(self) -> Real:
        return Real(*operations.subtract((constant(0), 0), self._origin()), self._digits)

    def __pos__(self) -> Real:
        return self

    def __abs__(self) -> Real:
        with suppress(UndecidedError):
            side = answer(self._origin(), sign, self._digits, "a sign", climb=False)
            return -self if side < 0 else self
        return combine(size, self)  # near zero, which needs no sign

    def __floor__(self) -> int:
        return whole_number(self._origin(), math.floor)

    def __ceil__(self) -> int:
        return whole_number(self._origin(), math.ceil)

    def __trunc__(self) -> int:
        return whole_number(self._origin(), math.trunc)

    __int__ = __trunc__

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> Real: ...
    def __round__(self, places: int | None = None) -> int | Real:
        if places is None:
            return whole_number(self._origin(), round)
        scale = read_number(f"1e{operator.index(places)}", "ten to the power of the places")
        return rational(round(self * scale) / scale, self._digits)

    @property
    def real(self) -> Real:
        """The number itself, as for every real type."""
        return self

    @property
    def imag(self) -> int:
        """Zero, as for every real type."""
        return 0

    def conjugate(self) -> Real:
        """The number itself, as for every real type."""
        return self

    def sqrt(self) -> Real:
        """The square root. `numpy.sqrt` calls this.

        >>> Real(2).sqrt().digits(5), Real(Fraction(9, 4)).sqrt().exact
        ('1.4142', Fraction(3, 2))
        """
        return Real(*operations.power(self._origin(), (constant(Fraction(1, 2)), 0)), self._digits)

    def exp(self) -> Real:
        """e to this power. `numpy.exp` calls this.

        >>> Real(1).exp().digits(5)
        '2.7183'
        """
        return Real(*operations.exp(self._origin()), self._digits)

    def log(self) -> Real:
        """The natural logarithm. `numpy.log` calls this.

        >>> Real(2).log().digits(5)
        '0.69315'
        """
        return Real(*operations.log(self._origin()), self._digits)


numbers.Real.register(Real)


def scalar(real: Real, arithmetic: Arithmetic) -> Scalar:
    """The number in a given arithmetic. Call this inside `with arithmetic`."""
    return real._recipe.scalars(arithmetic)[real._index]


def short_text(real: Real, digits: int) -> str:
    """`real.digits(digits)`, without trailing zeros where those digits are the whole value."""
    return text.short(real._origin(), digits)


def outer_text(real: Real, digits: int) -> tuple[str, str]:
    """A lower and an upper bound, which exist even where no digit can be settled."""
    return text.outer(real._origin(), digits)


def proved_digits(real: Real, most: int) -> int:
    """How many digits, up to `most`, can be had. Only a number known by bounds has fewer."""
    return text.proved(real._origin(), most)


def doubles(recipe: Recipe, count: int) -> list[float]:
    """The nearest double to each of a table's first entries, sooner than one `float` for each."""
    plain = plain_doubles(recipe.at_hand[:count]) if recipe.at_hand else [None] * count
    return [double or float(Real(recipe, index)) for index, double in enumerate(plain)]


def entry(recipe: Recipe, index: int, digits: int) -> Real:
    """`Real(recipe, index, digits)`, sooner. A table may have a million entries."""
    real = object.__new__(Real)
    real._recipe, real._index, real._digits = recipe, index, digits
    return real


def rational(value: Fraction | int, digits: int = DEFAULT_DIGITS) -> Real:
    return Real(constant(value), 0, digits)


def between(low: Fraction, high: Fraction, digits: int, name: Hashable = None) -> Real:
    """A number that is known only to lie between two fractions.

    It is known to equal only its own copies, and those with the same bounds and the same `name`.
    """
    if low == high:
        return rational(low, digits)
    named = () if name is None else (name,)
    return Real(Recipe(Kind.BALLS, _between, low, high, *named), 0, digits)


def combine(function: Callable[..., Scalar], *reals: Real) -> Real:
    """The number `function(*reals)`, for a function of scalars that pickles."""
    recipe = step(function, *[(real._recipe, real._index) for real in reals])
    return Real(recipe, 0, max([real._digits for real in reals]))

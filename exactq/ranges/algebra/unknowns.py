"""Functions of rho that are not rational, such as a_0 for deterministic service.

Algebra treats each as a free variable, so an identity that it finds is true whatever the
function is. Signs come from enclosures of the function's Taylor coefficients.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

from flint import arb, arb_poly, arb_series, fmpq

from exactq import limits
from exactq.errors import LimitError
from exactq.numbers import ratio
from exactq.numbers.arithmetic import EXACT, Arithmetic, Scalar, Unclear, sign
from exactq.numbers.digits import ends
from exactq.numbers.field import MixedFieldsError
from exactq.numbers.ratio import Monomial
from exactq.numbers.series import series_length
from exactq.ranges.algebra.functions import (
    FIRST_UNKNOWN,
    Function,
    Value,
    has_unknowns,
    substituted,
    total,
    variable,
)

_PLACES = 1024  # intervals of rho whose series are kept
_EXPANDING = 40  # an expansion gets this part of the limit on work
_SOLVED = 4  # terms of a recurrence


class Place(NamedTuple):
    """A series here encloses the first `length` Taylor coefficients at every rho in low..high."""

    low: fmpq
    high: fmpq
    length: int
    bits: int

    def __hash__(self) -> int:
        return hash(str(self))  # FLINT hashes a rational far more slowly

    @property
    def rho(self) -> arb:
        return arb(self.low).union(arb(self.high))

    def series(self, *terms: arb | fmpq | int) -> arb_series:
        return arb_series(list(terms[: self.length]), prec=self.length)


class Unknown(NamedTuple):
    """Beside its enclosures, it may have a `definition` in other unknowns or `exact` values.

    If it is a term of a recurrence, `solved` gives it by terms of lower `rank` and other unknowns.
    `slope` gives its derivative, if that needs no new unknown.
    """

    series: Callable[[Place], arb_series]
    definition: Callable[[], Value] | None = None
    exact: Callable[[fmpq], Scalar] | None = None
    solved: Callable[[], Value] | None = None
    rank: int = 0
    slope: Callable[[], Value] | None = None
    may_jump: bool = False


class Unknowns:
    """The unknowns of one proof. Each of `relations` is 0 for every rho."""

    def __init__(self) -> None:
        self.relations: list[Function] = []
        self._unknowns: dict[int, Unknown] = {}
        self._named: dict[Hashable, Function] = {}
        self._expanded: dict[int, Value | None] = {}
        self._monomials = lru_cache(_PLACES)(lambda place: cache(partial(self._monomial, place)))

    def named(self, name: Hashable, unknown: Unknown) -> Function:
        """The variable for an unknown. One name always gives the same variable."""
        if name not in self._named:
            number = len(self._unknowns) + FIRST_UNKNOWN
            self._unknowns[number], self._named[name] = unknown, variable(number)
        return self._named[name]

    def abbreviated(self, value: Value) -> Value:
        """One variable in place of a long function of rho."""
        if not isinstance(value, Function):
            return value
        return self.named(value, Unknown(lambda place: self.series(value, place), lambda: value))

    def may_jump(self, value: Value) -> bool:
        """Whether its value at a point may differ from its limit there."""
        numbers = value.variables if isinstance(value, Function) else ()
        return any(self._unknowns[k].may_jump for k in numbers if k >= FIRST_UNKNOWN)

    def series(self, value: Value, place: Place) -> arb_series:
        """The series of a function of rho alone."""
        with Arithmetic(place.bits), series_length(place.length):
            if not isinstance(value, Function):
                return place.series(value)
            if place.length == 1 and not has_unknowns(value):
                sides = value.polynomial, value.denominator
                above, below = (arb_poly(x)(place.rho) for x in sides)
                return place.series(above) * inverse(place.series(below))
            monomial, zero = self._monomials(place), place.series(0)
            top, bottom = (sum((monomial(y) * x for x, y in side), zero) for side in value.terms)
            return top if value.bottom.is_one() else top * inverse(bottom)

    def ends(self, value: Value, place: Place) -> tuple[fmpq, fmpq]:
        """Bounds on a function of rho at a place. Those of a line, or at a point, are exact."""
        if not isinstance(value, Function):
            return value, value
        straight = value.bottom.is_one() and value.degree == 1
        if has_unknowns(value) or not (straight or place.low == place.high):
            return ends(self.series(value, place)[0])
        if value.denominator(place.low) == 0:
            raise Unclear
        low, high = sorted(map(value.at, (place.low, place.high)))
        return low, high

    def _monomial(self, place: Place, monomial: Monomial) -> arb_series:
        """Each is the product of two shorter ones, which are kept."""
        if not monomial:
            return place.series(1)
        kept, ((number, power), *rest) = self._monomials(place), monomial
        if rest:
            return kept(monomial[:1]) * kept(monomial[1:])
        if half := power // 2:
            return kept(((number, half),)) * kept(((number, power - half),))
        return self._unknowns[number].series(place) if number else place.series(place.rho, 1)

    def expanded(self, value: Value) -> Value:
        """The value with every definition put in. `Unclear` if that is too long to write."""

        def written_out(number: int) -> Value:
            if number < FIRST_UNKNOWN or (definition := self._unknowns[number].definition) is None:
                return variable(number)
            if number not in self._expanded:
                self._expanded[number] = None  # and so it stays, if the attempt fails
                self._expanded[number] = substituted(definition(), written_out)
            if (found := self._expanded[number]) is None:
                raise Unclear
            return found

        with _briefly():
            return substituted(value, written_out)

    def cancels(self, value: Function) -> bool:
        """Whether it is 0 once its last few terms of a recurrence are solved for. That shows the
        optimality equations, where `expanded` would be far too long."""
        with suppress(Unclear), _briefly():
            for _ in range(_SOLVED):
                ranks = {k: self._unknowns[k].rank for k in value.variables if k >= FIRST_UNKNOWN}
                last = max(ranks, key=ranks.__getitem__, default=0)
                if not last or (solved := self._unknowns[last].solved) is None:
                    break
                given: dict[int, Value] = {k: variable(k) for k in value.variables}
                shorter = substituted(value.sides[0], (given | {last: solved()}).__getitem__)
                if not isinstance(shorter, Function):
                    return shorter == 0
                value = shorter
        return False

    def vanishes(self, value: Value) -> bool:
        """Whether algebra shows that it is 0 for every rho."""
        full = self.expanded(value)
        if not isinstance(full, Function):
            return bool(full == 0)
        return any(full.common_factor(x) == x.common_factor(x) for x in self.relations)

    def sign_at(self, value: Value, rho: fmpq) -> int:
        """The sign of a function of rho at a rational point, or else `Unclear`."""
        if not has_unknowns(value):
            return sign(value.at(rho) if isinstance(value, Function) else value)
        bits = 128 << (int(rho.q.bit_length()) // 32).bit_length()
        for scale in (1, 2, 0, 4, 16):
            try:
                if not scale:
                    return self._exact_sign(value, rho)
                return sign(self.series(value, Place(rho, rho, 1, bits * scale))[0])
            except (Unclear, MixedFieldsError, LimitError, ZeroDivisionError):
                continue
        raise Unclear

    def _exact_sign(self, value: Value, rho: fmpq) -> int:
        def number_of(number: int) -> Scalar:
            if number == 0:
                return rho
            if (exact := self._unknowns[number].exact) is None:
                raise Unclear
            return exact(rho)

        full = self.expanded(value)
        if self.vanishes(full) or substituted(full, lambda k: variable(k) if k else rho) == 0:
            return 0
        with EXACT:
            return sign(ratio.substituted(full, number_of))

    def slope(self, value: Value) -> Value:
        """The derivative in rho."""
        if not isinstance(value, Function):
            return fmpq(0)
        unknowns = sorted(k for k in value.variables if k >= FIRST_UNKNOWN)
        return value.partial(0) + total(value.partial(k) * self._slope(k) for k in unknowns)

    def _slope(self, number: int) -> Value:
        def series(place: Place) -> arb_series:
            longer = self.series(variable(number), place._replace(length=place.length + 1))
            return place.series(*(longer[k] * k for k in range(1, place.length + 1)))

        def definition() -> Value:
            return self.slope(self.expanded(variable(number)))

        unknown = self._unknowns[number]
        if unknown.slope is not None:
            return unknown.slope()
        return self.named(("slope", number), Unknown(series, unknown.definition and definition))


@contextmanager
def _briefly() -> Iterator[None]:
    """Algebra that runs past its part of the limit on work is `Unclear`."""
    now = limits.current()
    try:
        with replace(now, work=max(now.work // _EXPANDING, 1)):
            yield
    except LimitError:
        raise Unclear from None


def unbounded(value: arb, place: Place) -> arb_series:
    """The series of a function whose value is enclosed, but none of its derivatives."""
    return place.series(value, *[arb(0, arb.pos_inf())] * place.length)


def inverse(series: arb_series) -> arb_series:
    if not (series[0] > 0 or series[0] < 0):
        raise Unclear
    return series.inv()

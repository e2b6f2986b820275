"""Rational functions of rho, c and f, and of numbered unknowns that stand for functions of rho.

A `Value` is a plain rational wherever the variables drop out, so indices stay numbers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, cached_property, lru_cache
from typing import TypeGuard

from flint import fmpq, fmpq_mpoly, fmpq_poly

from exactq import limits
from exactq.numbers import ratio
from exactq.numbers.arithmetic import Scalar
from exactq.numbers.quotient import Rational
from exactq.numbers.ratio import Ratio

NAMES = "rho", "c", "f", "theta"
FIRST_UNKNOWN = len(NAMES)
_KEPT = 4096
_ONE = fmpq(1)


class Function(Ratio):
    """Its variables are the `NAMES`, and then the unknowns."""

    def afford(self, work: int) -> None:
        if work > 100:
            limits.require("work", work, "the algebra of this claim")

    @cached_property
    def _hash(self) -> int:
        """A few coefficients are enough. Writing out a long function would cost more than it."""
        top, n = self.top, len(self.top)
        few = (top.coefficient(k).p for k in (0, n // 2, n - 1))
        return hash((self.variables, n, len(self.bottom), top.monomial(0)[0], *few))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Function) and self.top.context() is other.top.context():
            return self.top == other.top and self.bottom == other.bottom
        return super().__eq__(other)

    def __sub__(self, other: Function | Rational) -> Value:
        if isinstance(other, int) or (has_theta(self) and has_theta(other)):
            return _difference(self, other)
        return super().__sub__(other)

    @cached_property
    def variables(self) -> frozenset[int]:
        if self.top.context().nvars() > FIRST_UNKNOWN:
            return super().variables
        degrees = zip(self.top.degrees(), self.bottom.degrees(), strict=True)
        return frozenset(k for k, (above, below) in enumerate(degrees) if above or below)

    @cached_property
    def cost_terms(self) -> dict[tuple[int, int], Value]:
        """Its coefficient of each c^i f^j, or nothing if it is not a polynomial in c and f."""
        if any(self.bottom.degrees()[1:3]):
            return {}
        return {
            (i, j): self.of(coefficient, self.bottom)
            for i, of_c in enumerate(coefficients(self.top, "c"))
            for j, coefficient in enumerate(coefficients(of_c, "f"))
            if not coefficient.is_zero()
        }

    @cached_property
    def is_linear(self) -> bool:
        """Whether it is a constant plus multiples of c and f, at each rho."""
        c, f = self.top.degrees()[1:3]
        if c > 1 or f > 1 or any(self.bottom.degrees()[1:3]):
            return False
        return not (c and f) or self.top.derivative("c").degrees()[2] == 0

    @cached_property
    def polynomial(self) -> fmpq_poly:
        """Its top, where that has one variable."""
        return dense(self.top)

    @cached_property
    def denominator(self) -> fmpq_poly:
        """Its bottom, where that has one variable."""
        return dense(self.bottom)

    def at(self, rho: fmpq) -> fmpq:
        """Its value, where it depends on rho alone."""
        return self.polynomial(rho) / self.denominator(rho)


Value = Function | fmpq


@lru_cache(_KEPT)
def _difference(left: Function, right: Function | Rational) -> Value:
    """These recur: a ceiling's tests at each index, and the steps of V in each policy."""
    return left + -right


def value_of(scalar: Scalar) -> Value:
    """The result of a formula that was given only `Value`s and whole numbers."""
    if isinstance(scalar, Function | fmpq):
        return scalar
    if isinstance(scalar, int):
        return fmpq(scalar)
    raise TypeError(f"{type(scalar).__name__} is no function of the parameters")


def substituted(value: Value, value_for: Callable[[int], Value]) -> Value:
    return value_of(ratio.substituted(value, value_for))


def coefficients(polynomial: fmpq_mpoly, name: str) -> list[fmpq_mpoly]:
    """Those of each power of one variable, from the constant up."""
    found = []
    while not (slope := polynomial.derivative(name)).is_zero():
        found.append(polynomial.subs({name: 0}))
        polynomial = slope / len(found)
    return [*found, polynomial]


def dense(polynomial: fmpq_mpoly) -> fmpq_poly:
    """A polynomial that has only one variable, in the form in which FLINT is quickest."""
    terms = [fmpq(0)] * (int(polynomial.total_degree()) + 1)
    if len(terms) == len(polynomial):  # no power is missing, and to read the powers is slow
        return fmpq_poly(polynomial.coeffs()[::-1])
    for powers, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        terms[max(powers)] = coefficient
    return fmpq_poly(terms)


@cache
def _variables(unknowns: int) -> list[Function]:
    return Function.symbols(*NAMES, *(f"x{k}" for k in range(unknowns)))


def variable(number: int) -> Function:
    """One of the `NAMES`, or an unknown. Rings grow by doubling."""
    unknowns = max(32, 1 << (number - FIRST_UNKNOWN).bit_length())
    return _variables(0 if number < FIRST_UNKNOWN else unknowns)[number]


RHO, C, F, THETA = map(variable, range(FIRST_UNKNOWN))


def has_costs(value: Scalar) -> TypeGuard[Function]:
    return isinstance(value, Function) and not value.variables.isdisjoint((1, 2))


def has_theta(value: Scalar) -> TypeGuard[Function]:
    return isinstance(value, Function) and 3 in value.variables


def has_unknowns(value: Scalar) -> TypeGuard[Function]:
    return isinstance(value, Function) and max(value.variables) >= FIRST_UNKNOWN


def cost_terms(value: Value) -> dict[tuple[int, int], Value]:
    return value.cost_terms if has_costs(value) else {(0, 0): value}


def total(terms: Iterable[Value]) -> Value:
    return sum(terms, fmpq(0))


def at_theta(value: Function, theta: Value) -> Value:
    """The value with something else in place of THETA."""
    sides = (enumerate(coefficients(side, "theta")) for side in (value.top, value.bottom))
    top, bottom = (total(Function.of(x) * theta**k for k, x in side) for side in sides)
    return top / bottom


def at_costs(value: Value, c: Value, f: Value, scale: Value = _ONE) -> Value:
    """A polynomial in the costs at (c, f) / scale, times scale to its degree."""
    if not has_costs(value):
        return value
    degree = max(map(sum, value.cost_terms))
    terms = value.cost_terms.items()
    return total(x * c**i * f**j * scale ** (degree - i - j) for (i, j), x in terms)

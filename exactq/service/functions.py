"""What a law's closed forms are written with, so that each is written once for any arithmetic."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import factorial
from typing import Any

from flint import acb, arb, fmpq

from exactq.numbers.rational import to_fmpq

Value = Any  # a fraction, a real or complex ball, or a SymPy expression

_EXACT_FACTORIALS = 50_000


class Functions:
    """These act on fractions and balls. `exactq.symbolic` has the same for SymPy."""

    def number(self, x: Fraction) -> Value:
        """One of the law's parameters."""
        return to_fmpq(x)

    def exp(self, x: Value) -> Value:
        return (arb(x) if isinstance(x, fmpq) else x).exp()

    def log(self, x: Value) -> Value:
        return arb(x).log()

    def root_two_pi(self) -> Value:
        return (2 * arb.pi()).sqrt()

    def factorial(self, k: Value) -> Value:
        return fmpq(factorial(k))

    def afford_terms(self, terms: int) -> None:
        """Refuse a sum that is too long for this arithmetic."""

    def total(self, terms: Iterable[Value]) -> Value:
        return sum(terms)

    def poisson_sum(self, mean: Value, last: Value, weight: Callable[[Value], Value]) -> Value:
        """The sum of weight(n) exp(-mean) mean^n / n! for n = 0 .. last."""
        return self.exp(-mean) * sum(weight(n) * mean**n / factorial(n) for n in range(last + 1))

    def gamma(self, x: Value) -> Value:
        if x.q == 1 and x < _EXACT_FACTORIALS:
            return fmpq(factorial(int(x) - 1))
        return arb(x).gamma()

    def expint(self, order: Value, x: Value) -> Value:
        """E_order(x), the integral of exp(-x t) / t^order over t > 1."""
        return acb(x).expint(acb(order))


NUMBERS = Functions()

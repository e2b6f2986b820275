"""The sequences a, w and G of a service law, as functions of rho.

A rational transform makes them rational functions. Any other law has them as unknowns.
"""

from __future__ import annotations

from math import comb
from operator import mul

from flint import fmpq, fmpq_poly

from exactq import limits
from exactq.ranges.algebra.enclosed import EnclosedSequences, TailSequences
from exactq.ranges.algebra.functions import Value, total
from exactq.ranges.algebra.unknowns import Unknowns
from exactq.service.law import Law


class RationalSequences:
    """Where A(z) = top(z) / bottom(z). Then w is the series of z bottom / (top - z bottom)."""

    def __init__(self, top: list[Value], bottom: list[Value]) -> None:
        shifted = [fmpq(0), *bottom]
        size = max(len(top), len(shifted))
        self._a = _Quotient(top, bottom)
        self._w = _Quotient(shifted, [_term(top, k) - _term(shifted, k) for k in range(size)])
        self._G: list[Value] = [fmpq(0)]

    def a(self, k: int) -> Value:
        return self._a[k]

    def w(self, j: int) -> Value:
        return self._w[j]

    def G(self, j: int) -> Value:
        while len(self._G) <= j:
            self._G.append(self._G[-1] + self._w[len(self._G)])
        return self._G[j]


def _term(terms: list[Value], k: int) -> Value:
    return terms[k] if k < len(terms) else fmpq(0)


class _Quotient:
    """The power series top / bottom, as far as it is asked for."""

    def __init__(self, top: list[Value], bottom: list[Value]) -> None:
        self.top, self.bottom = top, bottom
        self.terms: list[Value] = []

    def __getitem__(self, k: int) -> Value:
        limits.require("work", k * k * len(self.bottom), "an index so large, over a box,")
        while (n := len(self.terms)) <= k:
            earlier = total(map(mul, self.bottom[1:], reversed(self.terms)))
            self.terms.append((_term(self.top, n) - earlier) / self.bottom[0])
        return self.terms[k]


Sequences = RationalSequences | EnclosedSequences


def sequences(law: Law, load: Value, unknowns: Unknowns, by_tails: bool) -> Sequences:
    """Those of a law at a load, which is a number or a rational function of rho."""
    if (sides := law.rational_transform()) is None:
        return (TailSequences if by_tails else EnclosedSequences)(law, load, unknowns)
    return RationalSequences(*(_at_load(side, load) for side in sides))


def _at_load(side: fmpq_poly, load: Value) -> list[Value]:
    """The coefficients in z of a polynomial at load (1 - z)."""
    terms = [x * load**n for n, x in enumerate(side.coeffs())]
    return [
        total(x * ((-1) ** k * comb(n, k)) for n, x in enumerate(terms)) for k in range(len(terms))
    ]

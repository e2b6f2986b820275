"""The sequences a, w and G of a service law, as functions of rho.

A rational transform makes them rational functions. For any other law they are unknowns, whose
Taylor coefficients need only the law's counts at rational loads x: with m_k = a_k / x^k,

    m_k falls with x,   m_k' = -(k + 1) m_{k+1},   T_k rises with x,   T_k' = (k + 1) x^k m_{k+1}
"""

from __future__ import annotations

from functools import lru_cache, partial
from math import comb

from flint import arb, arb_series, fmpq, fmpq_poly

from exactq import limits
from exactq.measures.wait.rational import transform
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Scalar, Unclear
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fmpq
from exactq.numbers.series import dot
from exactq.ranges.ratio import RHO, Ratio, Value, substituted
from exactq.ranges.unknowns import Place, Unknown, Unknowns, inverse
from exactq.service.arrivals import Arrivals
from exactq.service.deterministic import Deterministic
from exactq.service.gamma import Gamma
from exactq.service.law import Counts, Law

_LONGEST_DEFINITION = 24  # the last G_j that is ever written out in the counts
_KEPT = 1024


class RationalSequences:
    """Where A(z) = top(z) / bottom(z). Then w is the series of z bottom / (top - z bottom)."""

    def __init__(self, top: list[Value], bottom: list[Value]) -> None:
        shifted = [fmpq(0), *bottom]
        size = max(len(top), len(shifted))
        self._a = _Quotient(top, bottom)
        self._w = _Quotient(shifted, [_term(top, k) - _term(shifted, k) for k in range(size)])
        self._G = [fmpq(0)]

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
            earlier = dot(self.bottom[1:], self.terms[: -len(self.bottom) : -1])
            self.terms.append((_term(self.top, n) - earlier) / self.bottom[0])
        return self.terms[k]


class EnclosedSequences:
    """a_0, each later T_k and each G_j is an unknown, unless the law gives it a short form."""

    def __init__(self, law: Law, load: Value, unknowns: Unknowns) -> None:
        self.law, self.load, self.unknowns = law, load, unknowns
        self._counts: dict[tuple[str, int], Counts] = {}
        self._series = lru_cache(_KEPT)(lambda place: _Scale())
        first = Unknown(
            lambda place: 1 - self._tail(0, place), None, lambda x: 1 - self._exact(0, x)
        )
        self._a = [unknowns.named((law, load, "a"), first)]
        self._scale = _Scale()
        self._is_straight = not isinstance(unknowns.slope(load), Ratio)
        if isinstance(law, Gamma) and (shape := to_fmpq(law.shape)).height_bits() < 7:
            base = shape / (shape + load)
            unknowns.relations.append(self._a[0] ** int(shape.q) - base ** int(shape.p))

    def a(self, k: int) -> Value:
        if k and not isinstance(self.law, Gamma | Deterministic):
            return self.T(k - 1) - self.T(k)
        limits.require("work", k * k, "an index so large, over a box,")
        while (n := len(self._a)) <= k:
            shape = to_fmpq(self.law.shape) if isinstance(self.law, Gamma) else None
            spread = 1 if shape is None else (shape + n - 1) / (shape + self.load)
            self._a.append(self._a[-1] * self.load * spread / n)
        return self._a[k]

    def T(self, k: int) -> Value:
        if k == 0 or isinstance(self.law, Gamma | Deterministic):
            return 1 - sum(map(self.a, range(k + 1)))
        unknown = Unknown(partial(self._tail, k), None, partial(self._exact, k))
        return self.unknowns.named((self.law, self.load, "T", k), unknown)

    def w(self, j: int) -> Value:
        return self.G(j) - self.G(j - 1) if j else fmpq(0)

    def G(self, j: int) -> Value:
        if j < 2:
            return j / self.a(0)
        limits.require("work", j * j * 10, "an index so large, over a box,")
        unknown = Unknown(partial(self._enclose_G, j), partial(self._define_G, j))
        return self.unknowns.named((self.law, self.load, "G", j), unknown)

    def _define_G(self, j: int) -> Value:
        if j > _LONGEST_DEFINITION:
            raise Unclear
        while len(self._scale.G) <= j:
            self._scale.grow(self.T(len(self._scale.u)), lambda x: 1 / x)
        return self._scale.G[j]

    def _enclose_G(self, j: int, place: Place) -> arb_series:
        scale = self._series(place)
        self._counts_at(self._loads(place)[0], j + place.length, place.bits)
        while len(scale.G) <= j:
            scale.grow(self._tail(len(scale.u), place), inverse)
        return scale.G[j]

    def _load_at(self, rho: fmpq) -> Value:
        try:
            return rho if self.load == RHO else substituted(self.load, lambda _: rho)
        except ZeroDivisionError:
            raise Unclear from None

    def _exact(self, k: int, rho: fmpq) -> Scalar:
        load = self._load_at(rho)
        if load <= 0 or self.law.kind(load) > Kind.FIELD:
            raise Unclear
        return self.law.counts(load, k + 1, EXACT).T[k]

    def _loads(self, place: Place) -> tuple[fmpq, fmpq]:
        """The least and the greatest load at a place."""
        if place.low == place.high or self._is_straight:
            low, high = sorted(self._load_at(rho) for rho in (place.low, place.high))
        else:
            low, high = ends(self.unknowns.series(self.load, place)[0])
        if low <= 0:
            raise Unclear
        return low, high

    def _counts_at(self, load: fmpq, n: int, bits: int) -> Counts:
        if (key := (str(load), bits)) not in self._counts or len(self._counts[key].a) < n:
            with Arithmetic(bits) as balls:
                self._counts[key] = self.law.counts(load, max(3 * n // 2, 24), balls)
        return self._counts[key]

    def _tail(self, k: int, place: Place) -> arb_series:
        """The series of T_k. What is monotone in the load lies between its values at the ends."""
        low, high = self._loads(place)
        first, last = (self._counts_at(x, k + place.length, place.bits) for x in (low, high))
        value = arb(first.T[k]).union(arb(last.T[k]))
        if place.length == 1 or not isinstance(self.load, Ratio):
            return place.series(value)
        m = [
            (first.a[n] / arb(low) ** n).union(last.a[n] / arb(high) ** n)
            for n in range(k + 1, k + place.length)
        ]
        slope = place.series(*(x * ((-1) ** j * comb(k + 1 + j, j)) for j, x in enumerate(m)))
        span = arb(low).union(arb(high))
        slope *= place.series(*(span ** (k - j) * comb(k, j) for j in range(min(k + 1, len(m)))))
        rise = place.series(0, *(slope[j] * (k + 1) / (j + 1) for j in range(len(m))))
        if self.load != RHO:
            load = self.unknowns.series(self.load, place)
            rise = rise(place.series(0, *(load[j] for j in range(1, place.length))))
        return rise + value


class _Scale:
    """The recursion for u, w and G, one term at a time, in any arithmetic."""

    def __init__(self) -> None:
        self.T: list[Value] = []
        self.u: list[Value] = []
        self.w, self.G = fmpq(0), [fmpq(0)]

    def grow(self, tail: Value, invert: Value) -> None:
        u = self.u[0] * dot([*self.T[1:], tail], self.u[::-1]) if self.u else invert(1 - tail)
        self.T.append(tail)
        self.u.append(u)
        self.w += u
        self.G.append(self.G[-1] + self.w)


Sequences = RationalSequences | EnclosedSequences


def sequences(law: Law, load: Value, unknowns: Unknowns) -> Sequences:
    """Those of a law at a load, which is a number or a rational function of rho."""
    if isinstance(law, Arrivals):
        return RationalSequences(list(map(to_fmpq, law.probabilities)), [fmpq(1)])
    if (sides := transform(law)) is None:
        return EnclosedSequences(law, load, unknowns)
    return RationalSequences(*(_at_load(side, load) for side in sides))


def _at_load(side: fmpq_poly, load: Value) -> list[Value]:
    """The coefficients in z of a polynomial at load (1 - z)."""
    terms = [x * load**n for n, x in enumerate(side.coeffs())]
    return [
        sum(x * ((-1) ** k * comb(n, k)) for n, x in enumerate(terms)) for k in range(len(terms))
    ]

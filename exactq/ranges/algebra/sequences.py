"""The sequences a, w and G of a service law, as functions of rho.

A rational transform makes them rational functions. Any other law has them as unknowns, whose
Taylor coefficients need only the law's counts at rational loads x. With m_k = a_k / x^k,

    m_k falls with x,   m_k' = -(k + 1) m_{k+1}
    T_k rises with x,   T_k' = (k + 1) x^k m_{k+1}
    S_k rises with x,   x S_k' = S_k + (k + 1) T_{k+1}
"""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial, reduce
from itertools import zip_longest
from math import comb
from operator import add, mul
from typing import Any, cast

from flint import arb, arb_series, fmpq, fmpq_poly

from exactq import limits
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Scalar, Unclear, to_ball
from exactq.numbers.rational import to_fmpq
from exactq.quantities.source import Sequences
from exactq.ranges.algebra.functions import RHO, Function, Value, total, value_of
from exactq.ranges.algebra.unknowns import Place, Unknown, Unknowns, inverse, unbounded
from exactq.service.law import Counts, Law

_LONGEST_DEFINITION = 24  # the last G_j that is ever written out in the counts
_KEPT = 1024  # places
_TOO_FAR = "an index so large, over a box,"

Terms = Callable[[int], Any]
"""A sequence of functions of rho, or of their series."""


def sequences(law: Law, load: Value, unknowns: Unknowns, by_tails: bool) -> Sequences:
    """Those of a law at a load, which is a number or a rational function of rho."""
    if (sides := law.rational_transform()) is None:
        return (TailSequences if by_tails else EnclosedSequences)(law, load, unknowns)
    return RationalSequences(*(_at_load(side, load) for side in sides))


def _recurrence(following: Callable[[list[Any]], Any], work: int = 0) -> Terms:
    """Each term follows from the list of those before it. The first n take n^2 times `work`."""
    terms: list[Any] = []

    def term(n: int) -> Any:
        while len(terms) <= n:
            limits.require("work", n * n * work, _TOO_FAR)
            terms.append(following(terms))
        return terms[n]

    return term


def _sums(terms: Terms) -> Terms:
    return _recurrence(lambda sums: sums[-1] + terms(len(sums)) if sums else terms(0))


def _dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return reduce(add, map(mul, left, right))


class RationalSequences:
    """Where A(z) = top(z) / bottom(z). Then w is the series of z bottom / (top - z bottom)."""

    def __init__(self, top: list[Value], bottom: list[Value]) -> None:
        shifted = [fmpq(0), *bottom]
        gaps = [x - y for x, y in zip_longest(top, shifted, fillvalue=fmpq(0))]
        self.a, self.w = _quotient(top, bottom), _quotient(shifted, gaps)
        self.G = _sums(self.w)


def _quotient(top: list[Value], bottom: list[Value]) -> Terms:
    """The power series top / bottom."""

    def following(terms: list[Value]) -> Value:
        given = top[len(terms)] if len(terms) < len(top) else fmpq(0)
        return (given - total(map(mul, bottom[1:], reversed(terms)))) / bottom[0]

    return _recurrence(following, len(bottom))


def _at_load(side: fmpq_poly, load: Value) -> list[Value]:
    """The coefficients in z of a polynomial at load (1 - z)."""
    terms = [x * load**n for n, x in enumerate(side.coeffs())]
    return [
        total(x * ((-1) ** k * comb(n, k)) for n, x in enumerate(terms)) for k in range(len(terms))
    ]


def _scale(tails: Terms, invert: Callable[[Any], Any]) -> tuple[Terms, Terms]:
    """The solver's u_j and G_{j+1}, from the T_k."""
    T = cache(tails)
    u = _recurrence(
        lambda u: u[0] * _dot(map(T, range(1, len(u) + 1)), u[::-1]) if u else invert(1 - T(0))
    )
    return u, _sums(_sums(u))


class EnclosedSequences:
    """a_0, each later T_k and each G_j is an unknown, unless the law gives it a short form."""

    def __init__(self, law: Law, load: Value, unknowns: Unknowns) -> None:
        self.law, self.load, self.unknowns = law, load, unknowns
        self._counts: dict[tuple[str, int], Counts] = {}
        self._series = lru_cache(_KEPT)(lambda place: _scale(partial(self._tail, place), inverse))
        _, self._written_G = _scale(self.T, lambda x: 1 / x)
        self._speed = unknowns.slope(load)
        first = Unknown(
            lambda place: 1 - self._tail(place, 0),
            exact=lambda rho: 1 - self._exact(0, rho),
            slope=lambda: -self._slope(0),
        )
        self._a: list[Value] = [unknowns.named((law, load, "a"), first)]
        if law.gamma_variance and (v := to_fmpq(law.gamma_variance)).height_bits() < 7:
            relation = self._a[0] ** int(v.p) - (1 + v * load) ** -int(v.q)
            unknowns.relations.append(cast(Function, relation))

    def a(self, k: int) -> Value:
        limits.require("work", k * k, _TOO_FAR)
        while (n := len(self._a)) <= k:
            if (ratio := self.law.count_ratio(self.load, n - 1)) is None:
                return self.T(k - 1) - self.T(k)
            self._a.append(value_of(self._a[-1] * ratio))
        return self._a[k]

    def T(self, k: int) -> Value:
        if k == 0 or self.law.gamma_variance is not None:
            return 1 - total(map(self.a, range(k + 1)))
        solved, slope = partial(self._solve_T, k), partial(self._slope, k)
        unknown = Unknown(partial(self._tail, k=k), None, partial(self._exact, k), solved, k, slope)
        return self.unknowns.named((self.law, self.load, "T", k), unknown)

    def _slope(self, k: int) -> Value:
        """The derivative of T_k in rho."""
        return self._speed * (k + 1) * self.a(k + 1) / self.load

    def _term(self, name: str, j: int, enclose: Callable[..., Any], define: Terms) -> Value:
        limits.require("work", j * j * 10, _TOO_FAR)
        still = (lambda: fmpq(0)) if self._speed == 0 else None
        unknown = Unknown(partial(enclose, j), partial(define, j), slope=still)
        return self.unknowns.named((self.law, self.load, name, j), unknown)

    def _solve_T(self, k: int) -> Value:
        """From a_0 G_{k+1} = k + 1 + T_1 G_k + ... + T_k G_1, where G_1 = 1 / a_0."""
        earlier = sum(self.T(j) * self.G(k + 1 - j) for j in range(1, k))
        return self.a(0) * (self.a(0) * self.G(k + 1) - (k + 1) - earlier)

    def w(self, j: int) -> Value:
        return self.G(j) - self.G(j - 1) if j else fmpq(0)

    def G(self, j: int) -> Value:
        return self._term("G", j, self._enclose_G, self._define_G) if j > 1 else j / self.a(0)

    def _define_G(self, j: int) -> Value:
        if j > _LONGEST_DEFINITION:
            raise Unclear
        return value_of(self._written_G(j - 1))

    def _enclose_G(self, j: int, place: Place) -> Any:
        return self._scale_at(j, place)[1](j - 1)

    def _scale_at(self, j: int, place: Place) -> tuple[Terms, Terms]:
        for load in filter(None, self._loads(place)):  # all at once, not one more at a time
            self._counts_at(load, j + place.length, place.bits)
        return self._series(place)

    def _exact(self, k: int, rho: fmpq) -> Scalar:
        load, _ = self._loads(Place(rho, rho, 1, 0))
        if load == 0 or self.law.kind(load) > Kind.FIELD:
            raise Unclear
        return self.law.counts(load, k + 1, EXACT).T[k]

    def _loads(self, place: Place) -> tuple[fmpq, fmpq]:
        """The least and the greatest load at a place."""
        low, high = self.unknowns.ends(self.load, place)
        if low < 0:
            raise Unclear
        return low, high

    def _counts_at(self, load: fmpq, n: int, bits: int) -> Counts:
        if load == 0:  # an end that is left out, at which nobody arrives
            return Counts([fmpq(int(k == 0)) for k in range(n)], [fmpq(0)] * n, [fmpq(0)] * n)
        if (key := (str(load), bits)) not in self._counts or len(self._counts[key].a) < n:
            with Arithmetic(bits) as balls:
                self._counts[key] = self.law.counts(load, max(3 * n // 2, 24), balls)
        return self._counts[key]

    def _tail(self, place: Place, k: int) -> arb_series:
        return self._in_rho(self._tail_in_load(k, place), place)

    def _in_rho(self, series: arb_series, place: Place) -> arb_series:
        """A series in the load, as one in rho."""
        if self.load == RHO or place.length == 1:
            return series
        if not isinstance(self.load, Function):
            return place.series(series[0])
        load = self.unknowns.series(self.load, place)
        step, found = place.series(0, *(load[j] for j in range(1, place.length))), place.series(0)
        for j in reversed(range(place.length)):  # FLINT will not compose with a step that is 0
            found = found * step + series[j]
        return found

    def _tail_in_load(self, k: int, place: Place) -> arb_series:
        """The series of T_k. What is monotone in the load lies between its values at the ends."""
        low, high = self._loads(place)
        first, last = (self._counts_at(x, k + place.length, place.bits) for x in (low, high))
        value = to_ball(first.T[k]).union(to_ball(last.T[k]))
        if place.length == 1 or not isinstance(self.load, Function):
            return place.series(value)
        if low == 0:
            return unbounded(value, place)
        m = [
            (to_ball(first.a[n]) / arb(low) ** n).union(to_ball(last.a[n]) / arb(high) ** n)
            for n in range(k + 1, k + place.length)
        ]
        slope = place.series(*(x * ((-1) ** j * comb(k + 1 + j, j)) for j, x in enumerate(m)))
        span = arb(low).union(arb(high))
        slope *= place.series(*(span ** (k - j) * comb(k, j) for j in range(min(k + 1, len(m)))))
        return place.series(value, *(slope[j] * (k + 1) / (j + 1) for j in range(len(m))))


class TailSequences(EnclosedSequences):
    """For a load below 1, each P(N > j) is the unknown in place of G_j. A tail of 1e-90 is then
    no difference of numbers near 1, whose Taylor remainders would swamp it."""

    def __init__(self, law: Law, load: Value, unknowns: Unknowns) -> None:
        super().__init__(law, load, unknowns)
        self._excesses = lru_cache(_KEPT)(lambda place: cache(partial(self._excess, place)))

    def w(self, j: int) -> Value:
        if j < 2:
            return j / self.a(0)
        beyond = self._term("beyond", j, self._enclose_beyond, self._define_beyond)
        return (1 - beyond) / (1 - self.load)

    def G(self, j: int) -> Value:
        return total(map(self.w, range(j + 1)))

    def _define_beyond(self, j: int) -> Value:
        return 1 - (1 - self.load) * (self._define_G(j) - self._define_G(j - 1))

    def _enclose_beyond(self, j: int, place: Place) -> Any:
        """P(N > j) = S_0 u_{j-1} + ... + S_{j-1} u_0."""
        u, _ = self._scale_at(j, place)
        return _dot(map(self._excesses(place), range(j)), map(u, reversed(range(j))))

    def _excess(self, place: Place, k: int) -> arb_series:
        low, high = self._loads(place)
        first, last = (self._counts_at(x, k + 1, place.bits) for x in (low, high))
        span, T = arb(low).union(arb(high)), self._tail_in_load(k + 1, place)
        S = [to_ball(first.S[k]).union(to_ball(last.S[k]))]
        if low == 0:
            return self._in_rho(unbounded(S[0], place), place)
        for j in range(place.length - 1):
            S.append((S[j] * (1 - j) + T[j] * (k + 1)) / (span * (j + 1)))
        return self._in_rho(place.series(*S), place)

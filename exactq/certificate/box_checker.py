"""Check a proof of claims over a box: python -I box_checker.py FILE [--strict] [--max-work N]

This file stands alone, on Python's standard library. It exits with 0 if the certificate is
accepted, 1 if it is rejected, and 2 if it is malformed or past the limit of work. With --strict
it exits with 3 if acceptance rests on an assumption. A fault in the checker itself gives 70.

Each claim is evaluated with rho, c and f as symbols. At each comparison the certificate proves the
answer, or has both answers followed. So the order of the comparisons is part of the format, which
docs/certificates.md in exactq's source describes.
"""

import argparse
import ast
import json
import math
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial, partialmethod, reduce
from itertools import accumulate
from itertools import product as grid
from operator import add, mul, sub
from typing import Any, NamedTuple

Verdict = tuple[str, list[str], str | None]  # the headline, what was proved, and any assumption
MAX_WORK = 20_000_000
# The names that a claim may use. Those of TIMED need a service time, which bare a_k lack.
TIMED = "wait_moment sojourn_moment var_wait var_sojourn var_busy D b arrival".split()
NAMES = """rho c f a p tail loss throughput mean_length mean_queue mean_wait mean_sojourn var_length
length_moment mean_busy enter_chance leave_chance mean_steps s t m V phi""".split()
OPERATIONS = "sum diff ceil floor abs min max least_capacity".split()

# The mathematics, in the claim language. `top` and `bottom` give the terms of the law's transform,
# of degree N. P / Q is the generating function of the arrivals in a service, and x has the terms of
# z Q / (P - z Q). The a, w and G are those of one step of the decision problem.
SERIES = """
count(k) := (P(k) - sum(Q(j) * count(k-j), j=1..min(k, N))) / Q(0)
x(j) := if(j == 0, 0, (Q(j-1) - sum((P(k) - Q(k-1)) * x(j-k), k=1..min(j, N+1))) / P(0))
w(j) := if(full == 0 or j == 0, x(j), 1 + rho + rho * w(j-1))
G(j) := if(j == 0, 0, G(j-1) + w(j))
term(k) := (top(k) - sum(bottom(j) * term(k-j), j=1..k)) / bottom(0)
factorial(n) := if(n == 0, 1, n * factorial(n-1))"""
# K is the capacity, or 0 if there is none.
QUEUE = """
choose(n, k) := factorial(n) / factorial(k) / factorial(n-k)
P(k) := (-1)^k * sum(choose(n, k) * top(n) * rho^n, n=k..N)
Q(k) := (-1)^k * sum(choose(n, k) * bottom(n) * rho^n, n=k..N)
a(k) := if(full == 0, count(k), if(k == 0, 1, if(k == 2, rho, 0)) / (1 + rho))
v(j) := if(j == 0, 1, x(j))
cdf(i) := if(K == 0, (1 - rho) * v(i), if(i < K, v(i) / (1 + rho * v(K-1)), 1))
p(i) := cdf(i) - if(i == 0, 0, cdf(i-1))
tail(i) := 1 - cdf(i)
loss(n) := (1 - (1 - rho) * v(n-1)) / (1 + rho * v(n-1))
throughput := 1 - p(0)
mean_length := length_moment(1)
mean_queue := mean_length - throughput
mean_wait := mean_queue / throughput
mean_sojourn := mean_wait + 1
var_length := length_moment(2) - mean_length^2
length_moment(n) := if(K > 0, sum(k^n * p(k), k=0..K), sum(parts(n, k) * falling(k), k=0..n))
falling(k) := rho^k * sojourn_moment(k)
parts(n, k) := if(n * k == 0, if(n == k, 1, 0), k * parts(n-1, k) + parts(n-1, k-1))
mean_busy := if(K == 0, 1 / (1 - rho), undefined)
enter_chance(i, s, t) := if(s < t and K == 0, if(i <= s, 1, w(max(t-i, 0)) / w(t-s)), undefined)
leave_chance(i, s, t) := 1 - enter_chance(i, s, t)
mean_steps(i, s, t) := enter_chance(i, s, t) * G(t-s-1) - G(max(t - max(i, s) - 1, 0))"""
TIMES = """
moment(k) := (-1)^k * factorial(k) * term(k)
wait_moment(n) := if(n == 0, 1, rho / (1 - rho) * sum(takacs(n, j), j=1..n))
takacs(n, j) := choose(n, j) * moment(j+1) / (j+1) * wait_moment(n-j)
sojourn_moment(n) := sum(choose(n, j) * moment(j) * wait_moment(n-j), j=0..n)
var_wait := wait_moment(2) - wait_moment(1)^2
var_sojourn := var_wait + moment(2) - 1
var_busy := (moment(2) - 1 + rho) / (1 - rho)^3
D(i) := if(i == 0 or memoryless == 1, 1, (1 - rho) * tail(i) / rho / p(i))
b(i, j) := (p(0) * count(i+j) + sum(p(k) * count(i+j+1-k), k=1..i)) / p(i)"""
# The cost of the policy (s, t) rises by rise(j) from state t - j to the next. If 0 < theta <= step,
# that is positive and grows with j. So V is concave, and Leave is optimal from t on. By `waits`,
# V(i) < i between s and t. By `enters`, waiting at s costs at least s, and then waiting at any
# i <= s costs at least i. So V solves the optimality equation. S and T are only a guess.
DECISIONS = """
step := c / (1 + full * rho)
theta(s, t) := (f - s - step * G(t-s-1)) / w(t-s)
rise(j, s, t) := theta(s, t) * w(j) + (step - theta(s, t)) * w(j-1)
waits(s, t) := if(t == s+1 and rise(1, s, t) <= 1 or t > s+1 and rise(t-s, s, t) < 1, 1, 0)
enters(s, t) := if(s == 0 or rise(t-s+1, s, t) >= 1, 1, 0)
optimal(s, t) := if(0 < theta(s, t) <= step and waits(s, t) == 1, enters(s, t), 0)
J := first(f <= step * G(j) or step * w(j+1) >= 1)
T := J + ceil(max(f - step * G(J), 0))
S := if(T == J or J > 0 and theta(T-J, T) >= theta(T-J-1, T), T-J, T-J-1)
s := if(optimal(S, T) == 1, S, undefined)
t := if(optimal(S, T) == 1, T, undefined)
m := t - s - 1
V(i) := if(i <= s, i, if(i >= t, f, f - theta(s, t) * w(t-i) - step * G(t-i-1)))
V(i, n) := if(i >= ceil(f) + n, f, if(i * n == 0, i, min(f, i, waiting(i, n-1))))
waiting(i, n) := step + f - sum(a(k) * (f - V(i-1+k, n)), k=0..ceil(f)+n-i)
arrival(i) := if(i == 0 or memoryless == 1, V(i), min(f, D(i) + i - 1, arriving(i)))
arriving(i) := c * D(i) + f - sum(b(i, j) * (f - V(i-1+j)), j=0..t-i)
enter_chance(i) := enter_chance(i, s, t)
leave_chance(i) := leave_chance(i, s, t)
mean_steps(i) := mean_steps(i, s, t)
phi(n) := phi(n, s)
phi(n, s) := rho^(n+1) / (1 - rho^(n+1)) * ((f - s) * (1 - rho) / c - n - 1)"""


class Rejected(Exception):
    """The file is a certificate, but does not prove what it states."""


class Malformed(Exception):
    """The file is not a certificate that this checker can read, within its limit of work."""


def require(condition: object, reason: str, fault: type[Exception] = Rejected) -> None:
    if not condition:
        raise fault(reason)


expect = partial(require, fault=Malformed)
work_left: ContextVar[list[float]] = ContextVar("work_left")
PAST_LIMIT = "it is past the limit of work for a file of its size; raise --max-work"


def spend(terms: float) -> None:
    """Pay for a step before it is taken. A term is about a microsecond."""
    require(terms <= (left := work_left.get())[0], PAST_LIMIT, Malformed)
    left[0] -= terms


# Polynomials in rho, with whole coefficients from the constant term up.
Poly = tuple[int, ...]


def bits(p: Iterable[int]) -> int:
    return max(map(int.bit_length, p), default=0)


def weight(*numbers: Fraction) -> int:
    """The work of comparing or adding these, which is slight unless one is long."""
    return bits([k for x in numbers for k in x.as_integer_ratio()]) ** 2 // 200_000


def plus(p: Poly, q: Poly) -> Poly:
    spend(len(p) * (0.05 + bits(p) / 20_000) + len(q) * (0.05 + bits(q) / 20_000))
    total = [*map(add, p, q), *p[len(q) :], *q[len(p) :]]
    while total and not total[-1]:
        total.pop()
    return tuple(total)


def times(p: Poly, q: Poly) -> Poly:
    """Long ones are multiplied as integers, with `width` bytes to a coefficient."""
    p, q = (p, q) if len(p) <= len(q) else (q, p)
    if p in ((), (1,)):
        return p and q
    width, n = (bits(p) + bits(q) + len(p).bit_length()) // 8 + 1, len(p) + len(q) - 1
    spend(n * (0.1 + width / 100 + len(p) ** 0.6 * width**1.6 / 1500))
    if len(p) == 1:
        return tuple(map(p[0].__mul__, q))
    half = 1 << (8 * width - 1)

    def packed(r: Poly) -> int:
        return int.from_bytes(b"".join([(half + k).to_bytes(width) for k in r]))

    x, y = (packed(r) - packed((0,) * len(r)) for r in (p, q))
    digits = (x * y + packed((0,) * n)).to_bytes(n * width)
    return tuple([int.from_bytes(digits[k : k + width]) - half for k in range(0, n * width, width)])


def quotient(p: Poly, g: Poly) -> Poly | None:
    """p / g, if that is a polynomial with whole coefficients."""
    rest, found = list(p), []
    while (start := len(rest) - len(g)) >= 0:
        k, remainder = divmod(rest.pop(), g[-1])
        spend(2 + len(g) * (0.15 + k.bit_length() * bits(g) / 300_000 + k.bit_length() / 5_000))
        if remainder:
            return None
        rest[start:] = [x - k * y for x, y in zip(rest[start:], g, strict=False)]
        found.append(k)
    return None if any(rest) else tuple(reversed(found))


def stretched(p: Sequence[int], x: Fraction) -> list[int]:
    """p(x rho), times a positive number."""
    size = bits(p) + len(p) * bits(x.as_integer_ratio())
    spend(10 + len(p) * (0.5 + size**1.6 / 150_000) + weight(x))
    up, down = (list(accumulate([k] * (len(p) - 1), mul, initial=1)) for k in x.as_integer_ratio())
    return list(map(mul, p, map(mul, up, reversed(down))))


def shifted(p: list[int]) -> list[int]:
    """p(rho + 1)."""
    spend(len(p) ** 2 * (0.03 + (bits(p) + len(p)) / 40_000))
    p = p[::-1]
    for n in range(len(p), 1, -1):
        p[:n] = accumulate(p[:n])
    return p[::-1]


def sign(p: Poly, low: Fraction, high: Fraction, g: Poly = (), sign_g: int = 0) -> int:
    """The one sign of p at low = high, or else strictly between them, where g has `sign_g`."""
    if p and g and (rest := quotient(p, g)):
        return sign_g and sign_g * sign(rest, low, high, g, sign_g)
    value = sum(stretched(p, (low + high) / 2))
    left = [(low, high)] if p and low < high else []
    while left:  # Descartes' rule: map (a, b) onto the positive numbers, and read the terms
        a, b = left.pop()
        same = sum(stretched(p, (a + b) / 2)) * value > 0 and (b - a) * 2**400 > high - low
        require(same, "a polynomial in rho is not shown to keep its sign")
        moved = stretched(shifted(stretched(p, a)), b / a - 1) if a else stretched(p, b)
        if any(k and (k > 0) != (value > 0) for k in shifted(moved[::-1])):
            left += [(a, (a + b) / 2), ((a + b) / 2, b)]
    return (value > 0) - (value < 0)


# Rational functions of rho and of two positive costs, c and y. Here y is f, or in a cell theta.
Terms = tuple[tuple[tuple[int, int], Poly], ...]  # the powers of c and y, with their coefficient
ONE: Terms = (((0, 0), (1,)),)


def collected(terms: Iterable[tuple[tuple[int, int], Poly]]) -> Terms:
    total: dict[tuple[int, int], Poly] = {}
    for powers, p in terms:
        spend(1)
        total[powers] = plus(total[powers], p) if powers in total else p
    return tuple(sorted(term for term in total.items() if term[1]))


def product(x: Terms, y: Terms) -> Terms:
    return collected(((i + k, j + n), times(p, q)) for (i, j), p in x for (k, n), q in y)


def scaled(x: Terms, k: int) -> Terms:
    return x if k == 1 else tuple((powers, times((k,), p)) for powers, p in x if k)


def reduced(x: Terms, under: int = 0) -> tuple[Terms, int]:
    """The terms over the greatest divisor that they share with `under`, and that divisor."""
    spend(sum(len(p) * (0.1 + bits(p) / 500) + bits((under, *p)) ** 2 / 500_000 for _, p in x))
    d = math.gcd(under, *(math.gcd(*p) for _, p in x)) or 1
    return (x if d == 1 else tuple((powers, tuple(k // d for k in p)) for powers, p in x)), d


class Value:
    """`top`, divided by the whole number `under` > 0 and by `factors`, none of which is 0."""

    def __init__(self, top: Terms, under: int = 1, factors: Any = None) -> None:
        spend(12 + under.bit_length() ** 2 // 200_000)
        self.top, d = (top, 1) if under == 1 else reduced(top, under)
        self.under, self.factors = under // d, factors if top and factors else Counter()

    def lifted(self, k: int, factors: Counter[Terms]) -> Terms:
        """The top, times k and these factors."""
        return scaled(reduce(product, factors.elements(), self.top), k)

    def __add__(self, other: Any, way: int = 1) -> "Value":
        x, y = self, lift(other)
        under, factors = math.lcm(x.under, y.under), x.factors | y.factors
        left = x.lifted(under // x.under, factors - x.factors)
        right = y.lifted(way * under // y.under, factors - y.factors)
        return Value(collected(left + right), under, factors)

    def __rsub__(self, other: Any) -> "Value":
        return lift(other).__add__(self, -1)

    def __mul__(self, other: Any) -> "Value":
        y = lift(other)
        return Value(product(self.top, y.top), self.under * y.under, self.factors + y.factors)

    def __truediv__(self, other: Any) -> "Value":
        factor, d = reduced((y := lift(other)).top)
        require(factor, "a quantity divides by zero")
        factors = self.factors - y.factors + Counter([factor] if factor != ONE else [])
        return Value(self.lifted(y.under, y.factors - self.factors), self.under * d, factors)

    __radd__, __rmul__, __sub__ = __add__, __mul__, partialmethod(__add__, way=-1)

    def slope(self, name: str) -> "Value":
        """The derivative in rho, c or f, where y is f."""

        def of(x: Terms) -> Terms:
            if name == "rho":
                return collected((ij, tuple(map(mul, p[1:], range(1, len(p))))) for ij, p in x)
            if name == "c":
                return tuple(((i - 1, j), times((i,), p)) for (i, j), p in x if i)
            return tuple(((i, j - 1), times((j,), p)) for (i, j), p in x if j)

        rates = (Value(of(x), 1, Counter([x])) * -n for x, n in self.factors.items())
        return Value(of(self.top), self.under, self.factors) + self * sum(rates)


Number = int | Value
SYMBOLS = {"rho": ((0, 0), (0, 1)), "c": ((1, 0), (1,)), "f": ((0, 1), (1,))}


def lift(x: Number | Fraction) -> Value:
    return x if isinstance(x, Value) else Value(scaled(ONE, x.numerator), x.denominator)


def power(x: Number, n: int) -> Number:
    if n < 2:
        return x if n == 1 else lift(1) / power(x, -n) if n else 1
    spend(5 + (n * bits([x])) ** 2 // 10**7 if isinstance(x, int) and abs(x) > 1 else 5)
    return x**n if isinstance(x, int) else power(x * x, n // 2) * power(x, n % 2)


# Cases. A row (strict, k, a, b) says that k + a c + b y is > 0 if strict, and else >= 0.
Row = tuple[Any, ...]


def clash(rows: Sequence[Row], sign_of: Callable[[Any], int], cross: Callable[..., Any]) -> bool:
    """Whether eliminating y and c shows a contradiction. `cross(p, q, r, s)` is p q - r s."""
    for k in (3, 2):
        signs = [(sign_of(row[k]), row) for row in rows]
        rising, level, falling = ([row for s, row in signs if s == way] for way in (1, 0, -1))
        rows = level + [
            (up[0] or down[0], *(cross(down[i], up[k], up[i], down[k]) for i in range(1, k)))
            for up in rising
            for down in falling
        ]
    return any(sign_of(row[1]) < row[0] for row in rows)


class Region:
    """The points at which some `facts` are true. A fact is a row's number, or ~n for its denial."""

    def __init__(self, parent: Any = None, fact: int = 0) -> None:
        self.parent = parent
        self.facts: tuple[int, ...] = (*parent.facts, fact) if parent else ()
        self.known: dict[Any, Any] = {max(fact, ~fact): fact >= 0} if parent else {}
        self.halves: dict[int, tuple[Region, Region]] = {}

    def recall(self, key: Any) -> Any:
        spend(2 + len(self.facts) / 4)
        region = self
        while region and key not in region.known:
            region = region.parent
        return region and region.known[key]


class Cases:
    """Answers comparisons in the current `region`, by the certificate's `steps`."""

    def __init__(self, places: list[tuple[Fraction, Fraction]], proofs: list[Any]) -> None:
        self.places, self.proofs, self.region = places, proofs, Region()
        self.steps: Iterator[int] = iter(())
        self.pending: list[Region] = []
        self.numbers: dict[Row, int] = {}
        self.rows: dict[int, Row] = {}
        self.queues: dict[Any, dict[Any, Number]] = {}
        self.transform, signs = cache(transform), cache(sign)
        cross = cache(lambda p, q, r, s: plus(times(p, q), times((-1,), times(r, s))))
        self.clashes = cache(lambda rows, place: clash(rows, lambda p: signs(p, *place), cross))

    def each(self, region: Region, task: Callable[[], Any]) -> Iterator[tuple[Region, Any]]:
        """Parts that cover the region, each with the one result that the task has on it."""
        pending = [region]
        while pending:
            self.region, self.pending = pending.pop(), pending
            result = task()
            yield self.region, result

    def row(self, x: Value) -> int:
        """The number of the row that says x > 0."""
        odd = (Value(factor) for factor, n in x.factors.items() if n % 2)
        terms = dict(reduced(scaled(x.top, math.prod(self.positive(y) or -1 for y in odd)))[0])
        if max(map(sum, terms), default=0) > 1:  # a common power of c or y has no effect on a sign
            k, n = map(min, zip(*terms, strict=True))
            terms = {(i - k, j - n): p for (i, j), p in terms.items()}
            expect(max(map(sum, terms)) <= 1, "a comparison is not linear in the costs")
        row: Row = True, *(terms.get(powers, ()) for powers in ((0, 0), (1, 0), (0, 1)))
        if (number := self.numbers.setdefault(row, len(self.numbers))) not in self.rows:
            self.rows |= {number: row, ~number: (False, *(times((-1,), p) for p in row[1:]))}
        return number

    def positive(self, x: Number) -> bool:
        if isinstance(x, int):
            return x > 0
        _, k, *costs = self.rows[row := self.row(x)]
        if len(k) <= 1 and not any(costs):
            return bool(sum(k) > 0)
        if (answer := (here := self.region).recall(row)) is not None:
            return bool(answer)
        if row not in here.halves and (answer := self.decide(row)) is not None:
            here.known[row] = answer
            return answer
        self.region, other = here.halves.setdefault(row, (Region(here, row), Region(here, ~row)))
        self.pending.append(other)
        return True

    def decide(self, row: int) -> bool | None:
        """Step 0 parts the region. Step n proves the row by proof n, and step -n its denial."""
        step = next(self.steps, len(self.proofs) + 1)
        require(abs(step) <= len(self.proofs), "a comparison has no proof")
        facts = ~row if step > 0 else row, *self.region.facts
        left: list[Any] = [(abs(step), place) for place in self.places] if step else []
        while left:
            number, place = left.pop()
            (kind, given, then), (low, high, *signed) = self.proofs[number - 1], place
            spend(10 + weight(low, high, given if kind == "cut" else low))
            spend(len(signed[0]) * (0.05 + bits(signed[0]) / 20_000) if signed else 0)
            if kind == "facts":
                rows = tuple(self.rows[facts[k]] for k in given if k < len(facts))
                spend(sum(len(p) for row in rows for p in row[1:]) / 30)
                require(self.clashes(rows, place), "the facts that a proof cites do not suffice")
            elif kind == "sign":
                left += [(n, (low, high, given, s)) for n, s in zip(then, (-1, 0, 1), strict=True)]
            elif low < given < high:
                left += zip(then, [(low, given), (given, given), (given, high)], strict=True)
            else:
                left.append((then[1 if low == high == given else 0 if high <= given else 2], place))
        return step > 0 if step else None

    def zero(self, x: Number) -> bool:
        return not self.positive(x) and not self.positive(0 - x)

    def ceiling(self, x: Number) -> int:
        if isinstance(x, int):
            return x
        if self.positive(x):
            return least(lambda n: not self.positive(x - n))
        return -least(lambda n: self.positive(x + n + 1))


class AtOnePoint(Cases):
    """Answers each comparison at one `point` (rho, c, f), which needs no proof."""

    def __init__(self, point: Sequence[Fraction]) -> None:
        super().__init__([], [])
        self.point = point

    def decide(self, row: int) -> bool:
        (rho, c, f), (k, a, b) = self.point, (Value((((0, 0), p),)) for p in self.rows[row][1:])
        return any(sign(p, rho, rho) > 0 for _, p in (k + a * c + b * f).top)


def least(enough: Callable[[int], bool]) -> int:
    """An n >= 0 that is enough, where n - 1 is not or n is 0."""
    low, high = -1, 0
    while not enough(high):
        low, high = high, 2 * high + 1
    while (middle := (low + high) // 2) > low:
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


# Laws. A transform is a Value, in which the symbol rho stands for s.


def mixed(weights: Iterable[str], parts: Iterable[Any]) -> Any:
    spend(sum(map(len, texts := list(weights))) ** 2 // 10_000)
    p = list(map(number, texts))
    expect(min(p) >= 0 and sum(p) == 1, "probabilities must be >= 0 and sum to 1")
    return sum(map(mul, map(lift, p), parts))


def phases(start: list[str], T: list[list[Fraction]], s: Value) -> Any:
    """start (s - T)^-1 exits, by the recursion of Faddeev and LeVerrier."""
    span, exits = range(len(start)), [0 - sum(map(lift, row), lift(0)) for row in T]
    expect([len(row) for row in T] == [len(start)] * len(start), "the rates are not square")
    rates = [T[i][j] for i in span for j in span if i != j] + [-sum(row) for row in T]
    expect(min(rates) >= 0, "a rate is negative")
    M: Any = [[0] * len(T)] * len(T)
    top, bottom, last = lift(0), lift(1), lift(1)
    for n in span:
        M = [[M[i][j] + last * (i == j) for j in span] for i in span]
        top = top * s + mixed(start, (sum(map(mul, row, exits)) for row in M))
        M = [[sum(lift(T[i][k]) * M[k][j] for k in span) for j in span] for i in span]
        bottom = bottom * s + (last := lift(sum(M[i][i] for i in span)) / (-n - 1))
    return top / bottom


def unscaled(law: str, s: Value) -> Any:
    name, _, text = law.partition(":")
    if re.fullmatch("exponential|(erlang|gamma):[1-9][0-9]*", law):
        return power(1 + s, -int(number(text or "1")))
    if name == "arrivals":
        expect(number((a := text.split(","))[0]) > 0, "a_0 must be above 0")
        return mixed(a, (power(1 - s, k) for k in range(len(a))))
    rows = [row.split(",") for row in text.removeprefix("[").removesuffix("]").split(";")]
    if name == "phase-type":
        return phases(rows[0], [list(map(number, row)) for row in rows[1:]], s)
    if name == "transform" and len(rows) == 2:
        sides = ([lift(number(x)) * power(s, n) for n, x in enumerate(row)] for row in rows)
        return lift(sum(next(sides))) / sum(next(sides))
    item = r"\((?!arrivals)([^()]++)\)\*" if name == "mixture" else "()"
    item += "([0-9./]++)@([0-9./]++),"
    known = name in ("hyperexponential", "mixture") and re.fullmatch(f"(?:{item})++", text + ",")
    expect(known, f"the law {law[:60]!a} is misspelt, or not rational")
    items = [(x or "exponential", number(mean), p) for x, mean, p in re.findall(item, text + ",")]
    return mixed((x[2] for x in items), (unscaled(x, s * m / transform(x)[2]) for x, m, _ in items))


def transform(law: str) -> tuple[Poly, Poly, Value]:
    """The terms of the top and the bottom of its transform, and the mean that this gives."""
    L = lift(unscaled(law, Value((SYMBOLS["rho"],))))
    sides = L.top, lift(1).lifted(L.under, L.factors)
    top, bottom = ((*dict(side).get((0, 0), ()), 0, 0) for side in sides)
    expect(top[0] == bottom[0] and (bottom[1] - top[1]) * top[0] > 0, "the law has no mean")
    # A law's poles lie left of 0, so its bottom has terms of one sign, and is 0 at no load.
    expect(not min(bottom) < 0 < max(bottom), "the transform is no law's, or not in lowest terms")
    return top, bottom, lift(Fraction(bottom[1] - top[1], top[0]))


class Model:
    """Its `given` parameters are numbers or symbols. `others` are those reached by a change."""

    def __init__(self, cases: Cases, given: dict[str, Any]) -> None:
        self.cases, self.given, law = cases, given, given["service"]
        expect(law == "exponential" or not given["full"], "full control needs exponential service")
        top, bottom, self.mean = cases.transform(law)
        self.terms, self.bare = {"top": top, "bottom": bottom}, law.startswith("arrivals")
        self.load = given["rho"]  # bare a_k have their own, which `exists` compares with this
        given["rho"] = self.mean if self.bare else self.load
        given |= {"N": max(len(top), len(bottom)) - 3, "memoryless": int(law == "exponential")}
        self.known = cases.queues.setdefault(self.key("service", "full", "K", "rho"), {})
        self.others: dict[Any, Model] = {}

    def key(self, *names: str) -> tuple[Any, ...]:
        found = map(self.given.get, names)
        return tuple((x.top, x.under, *x.factors.items()) if type(x) is Value else x for x in found)

    def exists(self) -> bool:
        cases, given = self.cases, self.given
        valid = all(cases.positive(given[x]) for x in SYMBOLS if x in given)
        valid = valid and (given["K"] > 0 or cases.positive(1 - given["rho"]))
        return valid and (not self.bare or cases.zero(self.mean - self.load))

    def changed(self, changes: dict[str, Any]) -> "Model":
        if (law := changes.get("service", "")).startswith("arrivals"):  # bare a_k have one load
            changes.setdefault("rho", self.cases.transform(law)[2])
        other = Model(self.cases, self.given | changes)
        require(changes.get("K", 1) > 0 and other.exists(), "a changed model does not exist")
        return self.others.setdefault(other.key("service", "K", *SYMBOLS), other)

    def __call__(self, name: str, *indices: int) -> Any:
        """A parameter or a quantity. Those of DECISIONS are known only within a region."""
        require(min(indices, default=0) >= 0, f"{name} has a negative argument")
        if name in self.terms and len(indices) == 1:
            return lift(sum(self.terms[name][indices[0] :][:1])) / power(self.mean, indices[0])
        if name in self.given and not indices:
            return self.given[name]
        require((name, len(indices)) in definitions(), f"{name[:60]} has no value here")
        table, names, formula = definitions()[name, len(indices)]
        require(table in (SERIES, QUEUE) or not self.given["K"], f"{name} takes no capacity")
        key = (self if table is DECISIONS else None, name, *indices)
        if (found := self.cases.region.recall(key) if key[0] else self.known.get(key)) is None:
            if table is SERIES and indices[0] > 8:  # so that the recursion stays shallow
                self(name, indices[0] - 8)
            found = Scope(self, dict(zip(names, indices, strict=True)), typed=False).value(formula)
            (self.cases.region.known if key[0] else self.known)[key] = found
        return found


# The claim language.
NUMBER = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,6})?"
LAW = r"service *=(?:\([^()]*\)|(?![,;] *\w++ *=)[^()])++"
WORD = rf"{LAW}|\.\.|{NUMBER}|\w+|[<>=!]=|\*\*|\S"
MARKS = {"^": "**", "..": "&", ":": "|", ";": ",", "for": ",", "=": "==", "in": "?"}
MARKS |= {x: x for x in "and or not ( ) , + - * / ** < <= == != >= >".split()}
SIGNS = {"Lt": [-1], "LtE": [-1, 0], "Eq": [0], "NotEq": [-1, 1], "GtE": [0, 1], "Gt": [1]}


def parsed(text: str) -> Any:
    """Respelt as Python, whose parser makes a tree of it. Nothing is run. Each name gains a _, and
    a range or a change becomes a keyword: k=0..t:2 is k_=0&t_|2."""
    expect(typed(text, str).isascii() and text.isprintable(), "a claim must be plain ASCII")
    spend(20 * len(text) + len(text) ** 2 // 1000)
    words = ["", "", ""]
    for word in re.findall(WORD, re.sub(r"\( *;", "(", text)):
        in_call = words[-2] == "(" and words[-3].endswith("_") and words[-3] != "if_"
        if re.fullmatch(LAW, word):
            words.append(f"service_={word.partition('=')[2].strip()!r}")
        elif re.fullmatch(NUMBER, word):
            top, under = number(word).as_integer_ratio()
            words.append(hex(top) if under == 1 else f"({top:#x} / {under:#x})")
        elif word in ("=", "==", "in") and (in_call or words[-2] == ","):
            words.append("=")
        else:
            words.append(MARKS.get(word, f"{word}_" if word.isidentifier() else "?"))
    return ast.parse(" ".join(words).strip(), mode="eval").body


def vetted(ranges: list[Any], tests: list[Any]) -> tuple[list[Any], list[Any]]:
    """The verdict prints every word, so even a part that is never reached must mean something."""
    expect(len({x.arg for x in ranges}) == len(ranges), "an index has two ranges")
    nodes = [x for tree in (*ranges, *tests) for x in ast.walk(tree)]
    known = {f"{x}_" for x in (*NAMES, *TIMED, *OPERATIONS)}
    known |= {x.arg for x in nodes if isinstance(x, ast.keyword) and x.arg}
    for node in nodes:
        match node:
            case ast.Name(name):
                expect(name in known, f"{name[:-1][:60]} has no value here")
            case ast.Constant(str(law)):
                transform(law)
    left = list(tests)
    while left:
        match left.pop():
            case ast.UnaryOp(ast.Not(), inner):
                left.append(inner)
            case ast.BoolOp(_, parts):
                left += parts
            case leaf:
                expect(isinstance(leaf, ast.Compare), "a number stands where a statement should")
    return ranges, tests


@cache
def definitions() -> dict[tuple[str, int], tuple[str, list[str], Any]]:
    found = {}
    for table in (SERIES, QUEUE, TIMES, DECISIONS):
        for head, formula in (line.split(":=") for line in table.strip().split("\n")):
            name, *indices = re.findall(r"\w+", head)
            found[name, len(indices)] = table, [f"{x}_" for x in indices], parsed(formula)
    return found


class Scope(NamedTuple):
    """A model and the values of indices. Text that is not `typed` is a definition above."""

    model: Model
    indices: dict[str, Number]
    typed: bool = True

    def holds(self, region: Region, ranges: list[Any], tests: list[Any]) -> bool:
        """Whether the last test is true wherever the others are, at each index in a region."""
        each, (*given, last) = self.model.cases.each, tests
        if not ranges:
            found = each(region, lambda: not all(map(self.truth, given)) or self.truth(last))
            return all(true for _, true in found)
        spans = each(region, partial(self.span, ranges[0]))
        return all(x.holds(part, ranges[1:], tests) for part, span in spans for x in span)

    def truth(self, node: Any) -> bool:
        match node:
            case ast.UnaryOp(ast.Not(), inner):
                return not self.truth(inner)
            case ast.BoolOp(joint, parts):
                return (any if isinstance(joint, ast.Or) else all)(map(self.truth, parts))
        left, positive = self.value(node.left), self.model.cases.positive
        for relation, part in zip(node.ops, node.comparators, strict=True):
            gap, signs = left - (left := self.value(part)), SIGNS[type(relation).__name__]
            unlike_0 = (s for s in (1, -1) if (s in signs) != (0 in signs))
            if any(positive(gap if s > 0 else 0 - gap) for s in unlike_0) == (0 in signs):
                return False
        return True

    def value(self, node: Any) -> Any:
        spend(4)
        match node:
            case ast.Constant(int(n)):
                spend(n.bit_length() // 5_000)
                return n
            case ast.Name(name):
                return self.indices[name] if name in self.indices else self.quantity(name[:-1])
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() as joint, right):
                x, y = self.value(left), self.value(right)
                spend(bits([x, y]) ** 2 // 100_000 if type(x) is type(y) is int else 0)
                return {ast.Add: add, ast.Sub: sub, ast.Mult: mul}[type(joint)](x, y)
            case ast.BinOp(left, ast.Div() | ast.Pow() as joint, right):
                x, y, divides = self.value(left), self.value(right), type(joint) is ast.Div
                base, n = (y, -1) if divides else (x, self.whole(y))
                if n < 0 and self.typed and self.model.cases.zero(base):
                    raise Rejected("a claim divides by zero")
                return lift(x) / y if divides else power(x, n)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as way, inner):
                return self.value(inner) * (-1 if isinstance(way, ast.USub) else 1)
            case ast.Call(ast.Name(name), parts, keywords):
                return self.call(name[:-1], parts, keywords)
        raise Malformed("a statement or a range stands where a number should")

    def whole(self, x: Number) -> int:
        n = self.model.cases.ceiling(x)
        require(self.model.cases.zero(x - n), "an argument is not a whole number")
        return n

    def span(self, over: Any) -> Iterator["Scope"]:
        """A whole step starts at the range's first whole number, and any other at its low end."""
        cases, ends = self.model.cases, [over.value]
        match over.value:
            case ast.BinOp(ast.BinOp(start, ast.BitAnd(), end), ast.BitOr(), by):
                ends = [start, end, by]
            case ast.BinOp(start, ast.BitAnd(), end):
                ends = [start, end]
        expect(over.arg and over.arg[:-1] not in SYMBOLS, "a range needs an index")
        low, *rest = map(self.value, ends)
        high, step = [*rest, low][0], [*rest[1:], 1][0]
        require(cases.positive(step), "a range needs a step above 0")
        if cases.zero(step - (whole := cases.ceiling(step))):
            low, step = cases.ceiling(low), whole
            expect(bits([low, step]) <= 4_000, "a range is too far out")
        elif any(lift(x).slope(name).top for x in (low, step) for name in SYMBOLS):
            raise Rejected("a range that steps by a fraction must be made of numbers")
        last = -cases.ceiling(low - high if step == 1 else lift(low - high) / step)
        points = (self.indices | {over.arg: low + k * step} for k in range(last + 1))
        return (Scope(self.model, point, self.typed) for point in points)

    def call(self, name: str, parts: list[Any], keywords: list[Any]) -> Any:
        cases = self.model.cases
        match name, parts, keywords:
            case "if", [test, yes, no], [] if not self.typed:
                return self.value(yes if self.truth(test) else no)
            case "first", [test], [] if not self.typed:
                return least(lambda j: self._replace(indices={"j_": j}).truth(test))
            case "sum", [term], [over]:
                return sum(inner.value(term) for inner in self.span(over))
            case "diff", [x, ast.Name("rho_" | "c_" | "f_" as parameter)], []:
                require(parameter != "rho_" or not self.model.bare, "bare a_k fix rho")
                return lift(self.value(x)).slope(parameter[:-1])
            case "ceil" | "floor", [x], []:
                return (way := 1 if name == "ceil" else -1) * cases.ceiling(self.value(x) * way)
            case "abs", [x], []:
                return 0 - y if cases.positive(0 - (y := self.value(x))) else y
            case "min" | "max", [_, _, *_], []:  # a tie goes to the first, which matters to diff
                way, values = 1 if name == "min" else -1, list(map(self.value, parts))
                return reduce(lambda x, y: y if cases.positive((x - y) * way) else x, values)
        return self.quantity(name, list(map(self.value, parts)), keywords)

    def quantity(self, name: str, arguments: Sequence[Any] = (), changed: Any = ()) -> Any:
        model, changes = self.model, dict(map(self.change, changed))
        expect(len(changes) == len(changed), "a change is made twice")
        if changes:  # a loss names its own capacity, so any load will do
            model = model.changed({"K": 1} | changes if re.match("loss|least", name) else changes)
        if name == "least_capacity" and len(arguments) == 1:
            [target] = arguments
            return least(lambda n: n > 0 and not model.cases.positive(model("loss", n) - target))
        timed = name in TIMED and not model.bare
        require(not self.typed or timed or name in NAMES, f"{name[:60]} has no value here")
        return model(name, *map(self.whole, arguments))

    def change(self, keyword: Any) -> tuple[str, Any]:
        match keyword:
            case ast.keyword("service_", ast.Constant(str(law))):
                return "service", law
            case ast.keyword("capacity_", new):
                return "K", self.whole(self.value(new))
        expect(keyword.arg in ("rho_", "c_", "f_"), "a change of the model is misspelt")
        return keyword.arg[:-1], self.value(keyword.value)


class Problem:
    """The box and the claims of a certificate."""

    def __init__(self, box: Any, claims: Any) -> None:
        law, full, K, *ends = fields(box, "service", "full_control", "capacity", *SYMBOLS)
        expect(typed(law, str).isascii() and law.isprintable(), "the law must be plain ASCII")
        expect(K is None or typed(K, int) > 0, "a capacity must be positive")
        self.given = {"service": law, "full": int(typed(full, bool)), "K": K or 0}
        pairs = {x: y for x, y in zip(SYMBOLS, ends, strict=True) if y is not None or x == "rho"}
        self.ends = {x: list(map(number, typed(pair, list, 2))) for x, pair in pairs.items()}
        expect(all(0 <= x <= y > 0 for x, y in self.ends.values()), "an interval has no model")
        low, high = self.ends["rho"]
        expect(K or (low < 1 and high <= 1), "a load must be below 1, where there is no capacity")
        expect(low == high or not law.startswith("arrivals"), "bare a_k have one load")
        self.places = [(x, x) for x in sorted({low, high}) if x > 0 and (K or x < 1)]
        self.places += [(low, high)] if low < high else []
        words = [law, "full control" if full else "", f"capacity {K}" if K else ""]
        words += [f"{x} = {'..'.join(dict.fromkeys(pair))}" for x, pair in pairs.items()]
        words += [f"leaving out {x} = 0" for x in pairs if self.ends[x][0] == 0]
        words += ["leaving out rho = 1"] if high == 1 and not K else []
        self.texts, self.claims = [f"Box: {', '.join(filter(None, words))}."], []
        for claim in typed(claims, list):
            text, over, assume = fields(claim, "claim", "for", "assume")
            tests = list(map(parsed, [*typed(assume, list), text]))
            ranges = [parsed(f"over({typed(x, str)})") for x in typed(over, list)]
            plain = all(type(x) is ast.Call and type(x.func) is ast.Name for x in ranges)
            expect(plain and all(len(x.keywords) == 1 and not x.args for x in ranges), "bad range")
            self.claims.append(vetted([x.keywords[0] for x in ranges], tests))
            scope = [f"for {x}{extent(y.keywords[0])}" for x, y in zip(over, ranges, strict=True)]
            line = "; ".join([text, *scope, *(f"where {x}" for x in assume)])
            self.texts.append(f"Proved at every point: {' '.join(line.split())}")
        expect("..." not in " ".join(self.texts), "a range has two dots between its ends")
        expect(self.claims, "it states no claim")
        self.moves = "diff" in str(claims)
        self.texts += ["Derivatives hold the policy and every choice fixed."] if self.moves else []

    def start(self, cases: Cases, policy: Any) -> Model | None:
        """The model, in a region that is inside the box and inside the cell of a policy."""

        def inside(name: str, x: Value) -> bool:
            low, high = map(lift, self.ends[name])
            return not any(map(cases.positive, (low - x, x - high))) and cases.positive(x)

        free = {x: Value((SYMBOLS[x],)) for x, (a, b) in self.ends.items() if a < b or self.moves}
        model = Model(cases, self.given | {x: lift(y[0]) for x, y in self.ends.items()} | free)
        f, known = model.given.get("f"), cases.region.known
        if "c" in self.ends and not inside("c", model("c")):
            return None
        if policy:
            s, t = known[model, "s"], known[model, "t"] = policy
            if not self.moves and f and free.keys() - {"rho"}:
                # With the symbol y for theta, most comparisons are the same in every cell.
                y = known[model, "theta", s, t] = Value((SYMBOLS["f"],))
                f = s + y * model("w", t - s) + model("step") * model("G", t - s - 1)
                model.given |= {"f": f} if "f" in free else {}
        if (policy and not model("optimal", *policy)) or (f and not inside("f", f)):
            return None
        require(model.exists(), "rho is not the mean of the a_k")
        return model

    def models(self, cases: Cases, policy: Any) -> Iterator[tuple[Region, Model]]:
        return (x for x in cases.each(Region(), partial(self.start, cases, policy)) if x[1])

    def policies(self, cases: Cases) -> set[tuple[int, int]]:
        """Policies whose cells cover the box."""
        [(box, model)] = self.models(cases, None)  # only one branch passes each test of `start`
        return {policy for _, policy in cases.each(box, lambda: (model("s"), model("t")))}

    def confirm(self, cases: Cases, policy: Any) -> None:
        """Raise `Rejected` unless every claim holds throughout a cell, or else the box."""
        for region, model in self.models(cases, policy):
            for n, claim in enumerate(self.claims, 1):
                require(Scope(model, {}).holds(region, *claim), f"claim {n} is not proved")

    def points(self) -> Iterator[Any]:
        """A point inside the box, and then others on its faces, edges and corners."""
        ends = (self.ends.get(name, [Fraction(1)] * 2) for name in SYMBOLS)
        return grid(*(dict.fromkeys([(2 * a + b) / 3, b, a]) for a, b in ends))

    def applies(self, ranges: list[Any], tests: list[Any]) -> bool:
        """Whether one of the `points` meets a claim's ranges and conditions, within the work left.
        It does if a false statement would fail there."""
        for cases in map(AtOnePoint, self.points()):
            with suppress(Rejected, Malformed, RecursionError):
                for region, model in self.models(cases, None):
                    if not Scope(model, {}).holds(region, ranges, [*tests[:-1], parsed("0 > 0")]):
                        return True
        return False


def extent(over: Any) -> str:
    """A warning for a range of one value, since i=0-t or i=0.10 could pass for many."""
    several = isinstance(getattr(over.value, "op", None), ast.BitAnd | ast.BitOr)
    return "" if several else " only, if that is whole"


def typed(value: Any, kind: type, length: int | None = None) -> Any:
    expect(type(value) is kind, f"a field should be of type {kind.__name__}")
    expect(length is None or len(value) == length, f"a list should have {length} entries")
    return value


def fields(record: Any, *keys: str) -> list[Any]:
    """The values of these keys. Any other key would be a statement that nobody checked."""
    for key in sorted(typed(record, dict).keys() ^ set(keys)):
        raise Malformed(f"the field {key[:60]!a} is {'missing' if key in keys else 'unknown'}")
    return [record[key] for key in keys]


def number(text: str) -> Fraction:
    match: Any = re.fullmatch(f"(-?{NUMBER})(?:/([1-9][0-9]*))?", typed(text, str))
    expect(match, f"{text[:60]!a} is not a number like 3, 0.25 or 1/4")
    spend(5 + (len(text) + abs((top := Decimal(match[1])).adjusted())) ** 2 // 10_000)
    return Fraction(top) / int(Decimal(match[2] or 1))


def read_proof(n: int, record: Any) -> tuple[str, Any, list[int]]:
    """The kind of proof n, what it is given, and the earlier proofs that it goes on to."""
    match record:
        case ["facts", *cited] if 0 < len(cited) < 4 and all(typed(k, int) >= 0 for k in cited):
            return "facts", cited, []
        case ["cut" | "sign" as kind, str(text), *then] if all(0 < typed(k, int) < n for k in then):
            g = [number(x) for x in text.split(" ")]
            whole = g[1:] and g[-1] and all(x.denominator == 1 for x in g)
            if len(then) == 3 and (whole if kind == "sign" else len(g) == 1):
                return kind, tuple(map(int, g)) if kind == "sign" else g[0], then
    raise Malformed(f"proof {n} is of no known form")


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    expect(len(record := dict(pairs)) == len(pairs), "a key appears twice in one object")
    return record


def follow(file: Any) -> Verdict:
    def run(name: str, steps: Any, task: Callable[[], Any]) -> Any:
        cases.steps = iter([typed(step, int) for step in typed(steps, list)])
        try:
            result = task()
            require(next(cases.steps, None) is None, "some steps are left over")
        except Rejected as reason:
            raise Rejected(f"{name}: {reason}") from None
        return result

    expect(typed(file, dict).get("certificate") == "box", "it is not a certificate for a box")
    expect(typed(file.get("format"), int) == 1, "its format is not 1; update the checker")
    fields(file, "format", "certificate", "box", "claims", "cover", "cells", "proofs")
    problem, records = Problem(file["box"], file["claims"]), typed(file["proofs"], list)
    cases = Cases(problem.places, [read_proof(*x) for x in enumerate(records, 1)])
    cells = [fields(cell, "policy", "steps") for cell in typed(file["cells"], list)]
    listed = [x if x is None else tuple(typed(k, int) for k in typed(x, list, 2)) for x, _ in cells]
    cover = set if None in listed else partial(problem.policies, cases)
    needed = run("the cover", file["cover"], cover)
    for s, t in sorted(needed - set(listed)):
        raise Rejected(f"the cells do not cover the box: none has s = {s}, t = {t}")
    for policy, (_, steps) in zip(listed, cells, strict=True):
        name = "the cell s = {}, t = {}".format(*policy) if policy else "the box"
        run(name, steps, partial(problem.confirm, cases, policy))
    unmet = (n for n, claim in enumerate(problem.claims, 1) if not problem.applies(*claim))
    texts = [f"Claim {n} may say nothing: no point is shown to meet its conditions." for n in unmet]
    texts += problem.texts
    texts += [f"Optimal policies whose cells cover the box: {len(needed)}."] if needed else []
    doubt = "the transform stated is that of a service law"
    if any("transform:" in text for text in problem.texts):
        return f"accepted, assuming that {doubt}", texts, doubt
    return "accepted", texts, None


def check(content: bytes, max_work: int = MAX_WORK) -> Verdict:
    """Accept a certificate, or raise `Rejected` or `Malformed`. A small file gets less work."""
    work_left.set([min(max_work, 10**15) * min(1 / 4 + len(content) / 25_000, 20)])
    spend(4 * len(content))
    try:
        return follow(json.loads(content, object_pairs_hook=unique))
    except (SyntaxError, RecursionError, MemoryError):
        raise Malformed("a claim is misspelt, nests too deeply or has too high an index") from None
    except (ValueError, OverflowError):
        raise Malformed("it is not JSON, or has too long a number") from None


def main() -> int:
    parser = argparse.ArgumentParser(description="Check an exactq certificate for a box.")
    parser.add_argument("file")
    parser.add_argument("--strict", action="store_true", help="exit with 3 on an assumption")
    parser.add_argument("--max-work", type=int, default=MAX_WORK, metavar="N")
    arguments = parser.parse_args()
    try:
        with open(arguments.file, "rb") as stream:
            content = stream.read(2**28)
            expect(not stream.read(1), "it has more than 256 megabytes")
        headline, statements, assumption = check(content, arguments.max_work)
    except Rejected as reason:
        print(f"rejected: {reason}")
        return 1
    except (Malformed, OSError, MemoryError) as reason:
        print(f"error: cannot check the file: {str(reason) or 'out of memory'}", file=sys.stderr)
        return 2
    except Exception as fault:  # Python's own exit code for this is 1, which means "rejected"
        print(f"error: a fault in the checker, so no verdict: {fault!a}", file=sys.stderr)
        return 70
    print(headline, *statements, sep="\n")
    return 3 if arguments.strict and assumption else 0


if __name__ == "__main__":
    sys.exit(main())

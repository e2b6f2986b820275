"""Check an exactq certificate: python -I checker.py FILE [--strict] [--max-work N]

This file stands alone, on Python's standard library. It exits with 0 if the certificate is
accepted, 1 if it is rejected, and 2 if it is malformed or past the limit of work. With --strict
it exits with 3 if acceptance rests on an assumption. A fault in the checker itself gives 70.

The model is that of Mandelbaum and Yechiali (1983). With a_k the chance of k arrivals in a service,

    V(0) = 0,   V(i) = min(i, W(V, i), f),   W(V, i) = c + a_0 V(i-1) + a_1 V(i) + ...

for Enter, Wait and Leave; ties go to Leave, then Enter. A certificate gives thresholds s < t, and
vectors lower and upper on s < i < t. Both are taken as i up to s, and as f from t on. `prove` lists
what they must satisfy, and docs/certificates.md in exactq's source shows why that is enough.
"""

from __future__ import annotations

import argparse
import ast
import decimal
import json
import math
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import partial, reduce
from itertools import chain, count, islice, repeat, zip_longest
from operator import mul, sub
from typing import Any, NamedTuple

MAX_WORK = 20_000_000
WORK_A_ROW = 200  # a file with too many rows for this is refused before any is read
WORK_AN_ATOM = 120  # the same for each TIME@PROB of a law
GUARD_DIGITS = 10  # for tighter bounds; any number is sound
COMPARED_DIGITS = 60  # to which listed a_k are compared with what is known of their law
ESTIMATED_TERMS = 100  # of the a_k of a transform that is not rational
MONEY = ("arrival_rate", "service_rate", "queue_cost", "wait_cost", "reward", "penalty")
LAWS = """exponential erlang gamma hyperexponential deterministic discrete uniform phase-type
transform arrivals mixture lognormal weibull pareto laplace samples""".split()
IRRATIONAL = "exact values are stated, but the a_k of this law are irrational"

Vector = list[Fraction]
Rows = tuple[list[int], Vector, Vector]  # indices, lower values and upper values
Sums = tuple[Fraction, Vector, Vector]


class Rejected(Exception):
    """The file is a certificate, but does not prove what it states."""


class Malformed(Exception):
    """The file is not a certificate that this checker can read."""


class PastLimit(Malformed):
    """Checking the file would take more work than is allowed."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def expect(condition: object, reason: str) -> None:
    if not condition:
        raise Malformed(reason)


# Arithmetic. Each step is paid for before it is taken, in terms of about a microsecond.

work_left: ContextVar[float] = ContextVar("work_left")


def afford(terms: float) -> float:
    if terms > (left := work_left.get()):
        raise PastLimit("it is past the limit of work for a file of its size; raise --max-work")
    return left - terms


def spend(terms: float) -> None:
    work_left.set(afford(terms))


def size(x: Fraction | int) -> int:
    return x.numerator.bit_length() + x.denominator.bit_length()


class Q(Fraction):
    """A Fraction that pays for its own arithmetic."""


def metered(operation: Callable[[Any, Any], Any]) -> Callable[[Q, Any], Any]:
    def paid(x: Q, y: Any) -> Any:
        spend(5 + (size(x) + size(y)) // 400 + size(x) * size(y) // 2_000_000)
        result = operation(x, y)
        return Q(result) if isinstance(result, Fraction) else result

    return paid


for _name in "add radd sub rsub mul rmul truediv rtruediv floordiv lt le gt ge".split():
    setattr(Q, f"__{_name}__", metered(getattr(Fraction, f"__{_name}__")))


class Exact:
    """Rational arithmetic."""

    price = 0  # of one step, beyond what Q pays

    def __call__(self, x: Fraction) -> Fraction:
        return x

    def power(self, base: Fraction, exponent: Fraction) -> Fraction:
        """For 0 < base < 1. It is rational only if both halves of the base have whole roots."""
        times, degree = exponent.as_integer_ratio()
        require(degree <= size(base), IRRATIONAL)
        spend((size(base) * times) ** 2 // 50_000_000)
        root = Q(*(whole_root(n, degree) for n in base.as_integer_ratio()))
        require(root**degree == base, IRRATIONAL)
        return Q(root**times)


def whole_root(n: int, degree: int) -> int:
    """Newton's method, from above."""
    x: int = 1 << (n.bit_length() // degree + 1)
    while (better := ((degree - 1) * x + Q(n) // x ** (degree - 1)) // degree) < x:
        x = better
    return x


class Rounded:
    """Decimal arithmetic that always rounds down, or always up, so that it gives bounds."""

    def __init__(self, digits: int, up: bool) -> None:
        self.digits, self.up, self.price = digits, up, 0.3 + digits / 500 + digits**2 / 50_000
        rounding = decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR
        traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow]
        widest = decimal.MIN_EMIN, decimal.MAX_EMAX
        self.context = decimal.Context(digits, rounding, *widest, clamp=0, traps=traps)

    def __call__(self, x: Fraction) -> Decimal:
        spend(size(x) ** 2 // 400_000 + 4 * self.price)
        return self.context.divide(Decimal(x.numerator), Decimal(x.denominator))

    def opposite(self) -> Rounded:
        return Rounded(self.digits, not self.up)

    def outward(self, function: Callable[[Decimal], Decimal], x: Decimal) -> Decimal:
        """Decimal rounds exp and ln to nearest, so the next number along is a bound."""
        spend(20 + self.digits**2 // 200 + self.digits**3 // 60_000)
        step = self.context.next_plus if self.up else self.context.next_minus
        return max(step(function(x)), Decimal(0))

    def exp_minus(self, x: Decimal) -> Decimal:
        return self.outward(self.context.exp, x.copy_negate())

    def power(self, base: Fraction, exponent: Fraction) -> Decimal:
        """For 0 < base < 1, where the result falls as the logarithm below rises."""
        other = self.opposite()
        log = other.outward(other.context.ln, other(1 / base))
        return self.exp_minus(other.context.multiply(other(exponent), log))


# The laws. Each series yields a_0, a_1, ... in the arithmetic `way`, whose context is in force.
# Only rising functions of numbers >= 0 are rounded, so each term errs in the direction of `way`.


def gamma(shape: Fraction, mean: Fraction, way: Any) -> Iterator[Any]:
    """a_0 = (1 - q)^shape and a_{k+1} = a_k q (shape + k) / (k + 1)."""
    q = mean / (mean + shape)
    term = way(1 - q) if shape == 1 else way.power(1 - q, shape)
    ratio, start = way(q), way(shape)
    for k in count():
        yield term
        term = term * (ratio * (start + k) / (k + 1))


def poisson(weights: Vector, means: Vector, way: Any) -> Iterator[Decimal]:
    """a_k = the weighted sum of exp(-mean) mean^k / k!. `uniform` runs this against the context."""
    require(isinstance(way, Rounded), IRRATIONAL)
    context, rates, factor = way.context, list(map(way, means)), Decimal(1)
    terms = list(map(way.exp_minus, map(way.opposite(), means)))
    terms = list(map(context.multiply, terms, map(way, weights)))
    for k in count(1):
        yield context.multiply(factor, reduce(context.add, terms))
        spend(len(terms) * way.price)
        terms, factor = list(map(context.multiply, terms, rates)), context.divide(factor, k)


def uniform(low: Fraction, high: Fraction, way: Any) -> Iterator[Decimal]:
    """a_k = (P(Poisson(low) <= k) - P(Poisson(high) <= k)) / (high - low)."""
    require(isinstance(way, Rounded), IRRATIONAL)
    gap, density = Decimal(0), [1 / (high - low)]
    early, late = poisson(density, [low], way), poisson(density, [high], way.opposite())
    while True:
        gap = gap + next(early) - next(late)
        yield max(gap, Decimal(0))


def phases(start: Vector, M: list[Vector], way: Any) -> Iterator[Any]:
    """a_k = start M^k (1 - M 1), where M moves the phase from one arrival to the next."""
    here, ends = [way(p) for p in start], [way(1 - sum(row, Q(0))) for row in M]
    columns = [[way(p) for p in column] for column in zip(*M, strict=True)]
    while True:
        yield sum(map(mul, here, ends))
        spend(len(M) ** 2 * way.price)
        here = [sum(map(mul, here, column)) for column in columns]


def in_z(polynomial: Vector, rho: Fraction) -> Vector:
    """The polynomial in s, at s = rho (1 - z)."""

    def horner(before: Vector, p: Fraction) -> Vector:
        after = [rho * x for x in map(sub, [*before, 0], [0, *before])]
        return [after[0] + p, *after[1:]]

    return reduce(horner, polynomial[::-1], [])


def transform(top: Vector, bottom: Vector, way: Any) -> Iterator[Any]:
    """The power series of top / bottom. It subtracts, so it rounds last."""
    a: Vector = []
    for p in chain(top, repeat(Q(0))):
        rest = p - sum(map(mul, bottom[1:], reversed(a)))
        require(bottom[0] and 0 <= rest / bottom[0] <= 1, "the transform is not that of a law")
        a.append(rest / bottom[0])
        yield way(a[-1])


def listed(lower: Vector, upper: Vector, way: Any) -> Iterator[Any]:
    if isinstance(way, Exact):
        require(lower == upper, "an exact certificate needs each a_k exactly")
        return iter(lower)
    return map(way, upper if way.up else lower)


def anything(way: Any) -> Iterator[Decimal]:
    """All that is known of the a_k of a law that is not derived."""
    return repeat(Decimal(way.up))


def inverse(matrix: list[Vector]) -> list[Vector]:
    """Gauss-Jordan. Minus a matrix of rates needs no row swaps, unless it has no inverse."""
    n = len(matrix)
    rows = [row + [Q(i == j) for j in range(n)] for i, row in enumerate(matrix)]
    for j in range(n):
        expect(rows[j][j] != 0, "service never ends from some phase")
        pivot = rows[j] = [x / rows[j][j] for x in rows[j]]
        for i, row in enumerate(rows):
            if i != j and row[j] != 0:
                rows[i] = [x - row[j] * y if y else x for x, y in zip(row, pivot, strict=True)]
    return [row[n:] for row in rows]


class Part(NamedTuple):
    """One part of a mixture. Its `divisors` only make exact sums shorter; any are sound."""

    weight: Fraction
    series: Callable[[Any], Iterator[Any]]
    divisors: Iterable[Vector] = ()  # [q_1, q_2, ...] stands for 1 - q_1 z - q_2 z^2 - ...
    derived: bool = True  # otherwise its series may reject the file's a_k, but proves nothing


def gamma_part(weight: Fraction, shape: Fraction, mean: Fraction) -> Part:
    repeats = shape.numerator if shape.denominator == 1 and shape <= 100 else 0
    return Part(weight, partial(gamma, shape, mean), [[mean / (mean + shape)]] * repeats)


def phase_part(start: Vector, rates: list[Vector], rho: Fraction) -> Part:
    span = range(len(start))
    expect([len(row) for row in rates] == [len(start)] * len(start), "the rates are not square")
    expect(all(rates[i][j] >= 0 for i in span for j in span if i != j), "a rate is negative")
    expect(all(sum(row) <= 0 for row in rates), "a row of rates has a positive sum")
    times = inverse([[0 - x for x in row] for row in rates])
    scale = sum(map(mul, start, map(sum, times))) / rho  # the mean time between arrivals
    M = inverse([[(i == j) - rates[i][j] * scale for j in span] for i in span])
    return Part(Q(1), partial(phases, start, M), [[M[i][i]] for i in span])


def distribution(weights: Vector) -> Vector:
    expect(min(weights) >= 0 and sum(weights) == 1, "probabilities must be >= 0 and sum to 1")
    return weights


def mixed(items: list[str], rho: Fraction) -> tuple[Vector, Vector]:
    """From items MEAN@PROB: the probabilities, and the means scaled to average rho."""
    pairs = [item.partition("@") for item in items]
    means, weights = [number(x) for x, _, _ in pairs], [number(p) for _, _, p in pairs]
    mean = sum(map(mul, means, distribution(weights)))
    expect(min(means) >= 0 and mean > 0, "service times must be >= 0, with a positive mean")
    rate = rho / mean
    return weights, [rate * x for x in means]


def derive(service: str, rho: Fraction) -> list[Part]:
    """The law of the arrivals in one service, whose mean is rho > 0."""
    name, colon, text = service.partition(":")
    one = Q(1)
    expect(not colon or name not in ("exponential", "deterministic"), "the law has no parameters")
    match name:
        case "exponential" | "erlang" | "gamma":
            shape = one if name == "exponential" else number(text)
            expect(shape > 0 and (name == "gamma" or shape.denominator == 1), "invalid shape")
            return [gamma_part(one, shape, rho)]
        case "hyperexponential":
            stages = zip(*mixed(text.split(","), rho), strict=True)
            return [gamma_part(p, one, x) for p, x in stages]
        case "deterministic" | "discrete":
            atoms = text.split(",") if name == "discrete" else ["1@1"]
            return [Part(one, partial(poisson, *mixed(atoms, rho)))]
        case "uniform":
            ends = numbers(text)
            expect(len(ends) == 2 and 0 <= ends[0] < ends[1], "uniform needs 0 <= LOW < HIGH")
            return [Part(one, partial(uniform, *(2 * rho * x / sum(ends) for x in ends)))]
        case "phase-type":
            expect(text[:1] + text[-1:] == "[]", "phase-type needs [START;ROW;ROW...]")
            start, *rates = map(numbers, text[1:-1].split(";"))
            return [phase_part(distribution(start), rates, rho)]
        case "transform":
            top, bottom = ([*numbers(side), Q(0)] for side in text.partition(";")[::2])
            expect(top[0] == bottom[0] == bottom[1] - top[1] == 1, "a transform needs mean 1")
            top, bottom = in_z(top, rho), in_z(bottom, rho)
            divisor = [(0 - x) / bottom[0] for x in bottom[1:-1] if bottom[0]]
            return [Part(one, partial(transform, top, bottom), [divisor])]
        case "arrivals":
            a = distribution(numbers(text))
            require(sum(map(mul, count(), a)) == rho, "rho is not the mean of these a_k")
            return [Part(one, partial(listed, a, a))]
    return mixture(text, rho) if name == "mixture" else [other(service, rho)]


def mixture(text: str, rho: Fraction) -> list[Part]:
    """From items (LAW)*MEAN@PROB. A law may have brackets of its own."""
    items, depth, start = [], 0, 0
    for mark in re.finditer(r"[(),]", text + ","):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if mark[0] == "," and depth == 0:
            items.append(text[start : mark.start()].rpartition(")*"))
            start = mark.end()
    plain = all(law.startswith("(") and not law.startswith("(mixture") for law, _, _ in items)
    expect(plain and start > len(text), "a mixture needs (LAW)*MEAN@PROB,... and no mixture within")
    weights, means = mixed([share for _, _, share in items], rho)
    expect(min(means) > 0, "each part of a mixture needs a positive mean")
    laws = [derive(law[1:], x) for (law, _, _), x in zip(items, means, strict=True)]
    parts = [(p, part) for p, law in zip(weights, laws, strict=True) for part in law]
    return [part._replace(weight=p * part.weight) for p, part in parts if p]


def other(service: str, rho: Fraction) -> Part:
    """A law whose a_k the file must list. One that is derived must not pass for such a law."""
    name, _, text = service.partition(":")
    if name == "weibull" and number(text) == 1:
        return gamma_part(Q(1), Q(1), rho)
    if name == "laplace":
        return Part(Q(1), partial(estimated, expression(text), rho), derived=False)
    if name in ("lognormal", "weibull", "pareto"):
        expect(number(text) > (1 if name == "pareto" else 0), "invalid shape")
    else:  # a user's own class of law, under any name that cannot be mistaken for one of ours
        letters = re.sub("[^a-z]", "", name[:200].lower())
        alike = [law for law in LAWS if law.startswith(letters) or letters.startswith(law[:5])]
        alike += get_close_matches(letters, LAWS, cutoff=0.8)
        cure = "state the law as exactq solve --certificate does"
        plain = service.isascii() and service.isprintable()
        expect(
            plain and not alike, f"the law '{brief(service)}' is unknown in this spelling; {cure}"
        )
    return Part(Q(1), anything, derived=False)


# A transform that is not rational may still be that of a derived law, as exp(-s) is. So its a_k
# are estimated, from power series in plain decimals. An estimate can reject, but never accept.

Series = list[Decimal]  # the terms that are left out are 0


def expression(text: str) -> ast.expr:
    """The text is parsed, and never run."""
    spend(5 * len(text))
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text if text.isascii() else "", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Malformed(f"'{brief(text)}' is not a transform") from None


def estimated(transform: ast.expr, rho: Fraction, way: Any) -> Iterator[Decimal]:
    """Two estimates at different precisions, with a wide margin for the gap between them."""

    def counts(digits: int) -> Series:
        with decimal.localcontext(Rounded(8 * digits, up=False).context):
            h = Decimal(1).scaleb(-digits)
            mean = (1 - Expansion([h], 1).of(transform)[0]) / h
        with decimal.localcontext((rounded := Rounded(digits + 30, up=False)).context):
            rate = rounded(rho) / mean
            return Expansion([rate, -rate], ESTIMATED_TERMS).of(transform)

    try:
        estimates = counts(COMPARED_DIGITS), counts(COMPARED_DIGITS + 20)
    except NotImplementedError:
        estimates = [], []
    except (ArithmeticError, RecursionError):
        raise Malformed("the transform cannot be evaluated") from None
    for rough, fine in zip(*estimates, strict=False):
        margin = 100 * abs(rough - fine) + Decimal(1).scaleb(10 - COMPARED_DIGITS)
        yield min(fine + margin, Decimal(1)) if way.up else max(fine - margin, Decimal(0))
    yield from anything(way)


class Expansion(NamedTuple):
    """The first n terms of an expression, where s is itself a power series."""

    s: Series
    n: int

    def of(self, node: ast.expr) -> Series:
        match node:
            case ast.Constant(value=int(value)):
                return [Decimal(value)]
            case ast.Name(id="s" | "E" | "pi" as name):
                return self.s if name == "s" else self.exp([Decimal(1)]) if name == "E" else [pi()]
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return [-x for x in self.of(operand)]
            case ast.BinOp(left=left, op=op, right=right):
                return self.operate(op, self.of(left), self.of(right))
            case ast.Call(func=ast.Name(id=name), args=[inner], keywords=[]):
                return self.call(name, self.of(inner))
        raise Malformed("the transform has a name, number or operation that is not known")

    def operate(self, op: ast.operator, x: Series, y: Series) -> Series:
        match op:
            case ast.Add() | ast.Sub():
                return self.plus(x, y, 1 if isinstance(op, ast.Add) else -1)
            case ast.Mult():
                return self.times(x, y)
            case ast.Div():
                return self.over(x, y)
            case ast.Pow():
                negative = x[0] < 0  # then the power is whole, or Decimal refuses it
                sign = Decimal(-1) ** y[0] if negative else 1
                log = self.log([-term for term in x] if negative else x)
                return [sign * term for term in self.exp(self.times(y, log))]
        raise Malformed("the transform has an operation that is not known")

    def call(self, name: str, x: Series) -> Series:
        if name in ("atan", "erf", "erfc", "gamma"):
            raise NotImplementedError
        if name in ("exp", "log", "sqrt"):
            y = x if name == "exp" else [t / (2 if name == "sqrt" else 1) for t in self.log(x)]
            return y if name == "log" else self.exp(y)
        expect(name in ("sinh", "cosh", "tanh"), f"the function '{brief(name)}' is not known")
        rising, falling = self.exp(x), self.exp([-term for term in x])
        odd, even = self.plus(rising, falling, -1), self.plus(rising, falling, 1)
        return self.over(even if name == "cosh" else odd, even if name == "tanh" else [Decimal(2)])

    def plus(self, x: Series, y: Series, sign: int) -> Series:
        spend(len(x) + len(y))
        return [p + sign * q for p, q in zip_longest(x, y, fillvalue=Decimal(0))]

    def times(self, x: Series, y: Series) -> Series:
        x, y = sorted((x, y), key=len)
        y = y + [Decimal(0)] * (len(x) - 1)
        return [self.dot(x, y[: k + 1]) for k in range(min(len(y), self.n))]

    def over(self, x: Series, y: Series) -> Series:
        z: Series = []
        for term in islice(chain(x, repeat(Decimal(0))), self.n if y[1:] else len(x)):
            z.append((term - self.dot(y[1:], z)) / y[0])
        return z

    def exp(self, x: Series) -> Series:
        """From z' = x' z."""
        spend(decimal.getcontext().prec ** 2 // 100)
        z, slope = [x[0].exp()], [k * term for k, term in enumerate(x)][1:]
        for k in range(1, self.n if slope else 1):
            z.append(self.dot(slope, z) / k)
        return z

    def log(self, x: Series) -> Series:
        """From z' = x' / x."""
        spend(decimal.getcontext().prec ** 2 // 100)
        slope = self.over([k * term for k, term in enumerate(x)][1:], x)
        return [x[0].ln(), *(term / k for k, term in enumerate(slope, 1))][: self.n]

    @staticmethod
    def dot(x: Series, y: Series) -> Decimal:
        """x_0 times the last of y, plus x_1 times the one before, and so on."""
        spend(2 + min(len(x), len(y)) / 2)
        return sum(map(mul, x, reversed(y)), Decimal(0))


def pi() -> Decimal:
    """2 (1 + 1/3 (1 + 2/5 (1 + ...))), which gains a bit a term."""
    spend(20 * (digits := decimal.getcontext().prec))
    return reduce(lambda x, k: 2 + x * k / (2 * k + 1), range(4 * digits, 0, -1), Decimal(2))


# The sums y_d = a_0 x_d + a_1 x_{d-1} + ... + a_d x_0, for x >= 0. Each function returns a lower
# bound on a_0, lower bounds on y for the least x, and upper bounds on y for the most x.


def exact_sums(law: list[Part], x: Vector, _: Vector) -> Sums:
    a: Vector = [Q(0)] * len(x)
    for part in law:
        for k, term in enumerate(islice(part.series(Exact()), len(x))):
            a[k] += part.weight * term
    divisors, x = [q for part in law for q in part.divisors], list(x)
    for q in divisors if 3 * sum(map(len, divisors)) < len(x) else []:
        # As power series, multiply a by the divisor and divide x by it. Most of a then vanishes.
        for k in reversed(range(len(a))):
            a[k] = reduce(sub, map(mul, q, reversed(a[max(k - len(q), 0) : k])), a[k])
        for k in range(len(x)):
            x[k] = sum(map(mul, q, reversed(x[max(k - len(q), 0) : k])), x[k])
    terms = [(k, p) for k, p in enumerate(a) if p != 0]
    spend(len(x) * len(terms) / 20)
    y = [sum((p * x[d - k] for k, p in terms if k <= d), Q(0)) for d in range(len(x))]
    return a[0], y, y


def enclose(law: list[Part], n: int, digits: int) -> tuple[list[int], int]:
    """Lower bounds on a_0 .. a_{n-1}, and a bound on their total shortfall, times 10^digits."""
    down, up = Rounded(digits + GUARD_DIGITS, up=False), Rounded(digits + GUARD_DIGITS, up=True)
    a, total = [0] * n, 0
    for part in law:
        taken = 0
        with decimal.localcontext(down.context):
            weight, mass = down(part.weight).scaleb(digits), Decimal(0)
            for term in islice(part.series(down), n):
                spend(16 * down.price)  # for this term, and for its upper bound
                a[taken] += math.floor(weight * term)
                taken, mass = taken + 1, mass + term
                if (1 - mass).scaleb(digits) < 1:  # the rest is too small to matter
                    break
        with decimal.localcontext(up.context):
            mass = Decimal(1) if taken < n else sum(islice(part.series(up), n), Decimal(0))
            total += math.ceil(up(part.weight).scaleb(digits) * min(mass, Decimal(1)))
    while len(a) > 1 and a[-1] == 0:
        a.pop()
    return a, total - sum(a)


def bounded_sums(law: list[Part], digits: int, least: Vector, most: Vector) -> Sums:
    spend(digits**2 // 1000)
    a, shortfall = enclose(law, len(least), digits)
    unit = Q(10**digits)
    low, high = [x * unit // 1 for x in least], [-((0 - x) * unit // 1) for x in most]
    bits = max(high).bit_length() + 300
    spend(len(low) * (len(a) * bits * (4 * digits + 300) // 1_000_000 + 1))

    def sums(x: list[int], extra: int) -> Vector:
        x, square = x[::-1], unit * unit
        return [(sum(map(mul, a, x[d : d + len(a)])) + extra) / square for d in range(len(x))][::-1]

    return a[0] / unit, sums(low, 0), sums(high, shortfall * max(high))


# The proof.


def at(i: int, condition: bool, reason: str) -> None:
    if not condition:
        raise Rejected(f"state {Decimal(i)}: {reason}")


def prove(rho: Fraction, c: Fraction, f: Fraction, s: int, t: int, table: Rows, sums: Any) -> None:
    """Raise `Rejected` unless (s, t) is the optimal policy and lower <= V <= upper."""
    _, lower, upper = table
    at(s, s < f, "Enter is not cheaper than Leave")
    at(t, f <= t, "Enter is cheaper than Leave")
    rows = list(zip(*table, strict=True))
    for i, low, high in rows:
        at(i, low <= high, "the lower value is above the upper")
        at(i, high < f, "Wait is not shown to be cheaper than Leave")

    # The savings f - V vanish from t on, so W(V, t - d) = c + f - y_d is a finite sum.
    entering: Vector = [Q(s - 1), Q(s)] if s > 0 else [Q(0)]
    a0, least, most = sums(*([f - v for v in reversed(entering + side)] for side in (upper, lower)))
    stake = c + f
    at(s, s == 0 or stake - most[t - s] >= s, "Wait may be cheaper than Enter")
    cheap_wait = c <= 1 - rho and c < a0  # then Wait beats Enter at every state but 0
    for i, low, high in rows:
        at(i, low <= stake - most[t - i], "the value may be above the cost of waiting")
        at(i, high >= stake - least[t - i], "the value may be below the cost of waiting")
        at(i, low <= i if cheap_wait else high < i, "Wait is not shown to be cheaper than Enter")
    at(t, most[0] <= c, "Wait may be cheaper than Leave")


# The file.


def brief(text: str, width: int = 60) -> str:
    """Text from the file, shortened and made safe to print."""
    return ascii(text if len(text) <= width else text[: width - 3] + "...")[1:-1]


def integer(digits: str) -> int:
    """Python may refuse to convert more than 640 digits at once."""
    if (half := len(digits) // 2) < 300:
        return int(digits)
    return int(integer(digits[:-half]) * 10**half + integer(digits[-half:]))


def number(text: str) -> Fraction:
    match = re.fullmatch(r"(-?)([0-9]+)(?:\.([0-9]+)|/([0-9]+))?", typed(text, str, "a number"))
    if match is None:
        raise Malformed(f"'{brief(text)}' is not a number like 3, 0.25 or 1/4")
    minus, whole, places, divisor = match.groups("")
    spend(len(text) ** 2 // 200_000)
    afford(len(whole + places) * len(divisor or places) // 200_000)  # to put it in lowest terms
    top, bottom = integer(whole + places), integer(divisor or "1" + "0" * len(places))
    expect(bottom != 0, "a fraction divides by zero")
    return Q(-top if minus else top) / bottom


def numbers(text: str) -> Vector:
    return [number(item) for item in text.split(",")]


def typed(value: Any, kind: type, name: str) -> Any:
    kinds = {dict: "an object", list: "a list", int: "an integer", str: "a string"}
    expect(type(value) is kind, f"{name} must be {kinds.get(kind, 'true or false')}")
    return value


def fields(record: Any, name: str, *keys: str) -> list[Any]:
    """The values of these keys. Any other key would be a statement that nobody checked."""
    for key in sorted(typed(record, dict, name).keys() ^ set(keys)):
        fault = "lacks the field" if key in keys else "has the unchecked field"
        raise Malformed(f"{name} {fault} '{brief(key)}'")
    return [record[key] for key in keys]


def parse(content: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        expect(len(record := dict(pairs)) == len(pairs), "a key appears twice in one object")
        return record

    def short(digits: str) -> int:
        expect(len(digits) <= 1200, "a JSON integer has more than 1,200 digits")
        return int(Decimal(digits))

    afford(WORK_A_ROW * content.count(b"{") + WORK_AN_ATOM * content.count(b"@"))
    spend(len(content) // 8 + 5 * sum(map(content.count, b"[(,;")))
    try:
        return json.loads(content, object_pairs_hook=unique, parse_int=short)
    except json.JSONDecodeError as fault:
        raise Malformed(f"it is not JSON at line {fault.lineno}, column {fault.colno}") from None
    except (ValueError, RecursionError):
        raise Malformed("it is not JSON in Unicode, or nests too deeply") from None


def read_rows(rows: Any, *columns: str) -> Rows:
    """A single column of values is both the lower and the upper."""
    cells = [fields(row, "a row", *columns) for row in typed(rows, list, "a table")]
    sides = [[number(row[side]) for row in cells] for side in range(1, len(columns))]
    return [typed(row[0], int, "an index") for row in cells], sides[0], sides[-1]


def known(law: list[Part], n: int, way: Rounded) -> list[Decimal]:
    """Bounds on a_0 .. a_{n-1}, on the side of `way`."""
    a = [Decimal(0)] * n
    with decimal.localcontext(way.context):
        for part in law:
            spend(8 * n * way.price)
            weight, terms = way(part.weight), chain(part.series(way), repeat(0))
            a = [before + weight * next(terms) for before in a]
    return a


def assumed_law(law: list[Part], rows: Rows, n: int, rho: Fraction) -> list[Part]:
    """The listed enclosures as a law, unless they contradict what is known of the stated one."""
    indices, lower, upper = rows
    require(indices == list(range(n)), f"the enclosures of a_k are not those of k = 0..{n - 1}")
    ordered = all(0 <= low <= high <= 1 for low, high in zip(lower, upper, strict=True))
    least_mean = sum(map(mul, count(), lower)) + n * max(1 - sum(upper), Q(0))
    require(ordered and sum(lower) <= 1 and least_mean <= rho, "no law at this rho has these a_k")
    least, most = (known(law, n, Rounded(COMPARED_DIGITS, up)) for up in (False, True))
    down, up = Rounded(COMPARED_DIGITS, up=False), Rounded(COMPARED_DIGITS, up=True)
    for k in range(n):
        possible = down(lower[k]) <= most[k] and least[k] <= up(upper[k])
        require(possible, f"the law stated has an a_{k} outside the enclosure listed")
    return [Part(Q(1), partial(listed, lower, upper))]


class Verdict(NamedTuple):
    """What an accepted certificate established, and what had to be assumed for it."""

    headline: str
    statements: list[str]
    assumption: str | None


def check(content: bytes, max_work: int = MAX_WORK) -> Verdict:
    """Accept a certificate, or raise `Rejected` or `Malformed`."""
    # A file under a megabyte gets only its share of the work, so a small one ends quickly.
    work_left.set(min(max_work, 10**15) * min(1, (len(content) + 50_000) / 1_000_000))
    file = typed(parse(content), dict, "a certificate")
    expect("certificate" in file, "it is not a certificate")
    expect(typed(file.get("format"), int, "format") == 1, "its format is not 1; update the checker")
    expect(file["certificate"] in ("exact", "bounds"), "its kind is neither exact nor bounds")
    exact = file["certificate"] == "exact"

    model = typed(file.get("model"), dict, "model")
    names = ["rho", "c", "f", *(MONEY if model.keys() & MONEY else ())]
    service, full, *given = fields(model, "model", "service", "full_control", *names)
    rho, c, f, *money = map(number, given)
    expect(0 < rho < 1 and c > 0 and f > 0, "the model needs 0 < rho < 1, c > 0 and f > 0")
    expect(all(x > 0 for x in money[:4]), "the rates and the costs per unit time must be positive")
    full = typed(full, bool, "full_control")
    expect(service == "exponential" or not full, "full control needs exponential service")
    law = derive(typed(service, str, "service"), rho)
    derived = all(part.derived for part in law)
    expect(derived or "a" in file, f"the a_k of '{brief(service)}' are unknown, and not listed")
    expect(not derived or "a" not in file, "it lists the a_k of a law that the checker derives")

    extras = ([] if derived else ["a"]) + ([] if exact else ["precision"])
    fields(file, "the certificate", "format", "certificate", "model", "policy", "states", *extras)
    s, t = (typed(x, int, "s or t") for x in fields(file["policy"], "policy", "s", "t"))
    expect(exact or typed(file["precision"], int, "precision") > 0, "precision must be positive")
    columns = ["value"] if exact else ["lower", "upper"]
    states, lower, upper = table = read_rows(file["states"], "i", *columns)
    enclosures = read_rows(file.get("a", []), "k", "lower", "upper")

    if money:  # equation (4) of the paper
        lam, mu, A, B, g, penalty = money
        normalised = lam / mu, B / A, (g + penalty) * mu / A
        require((rho, c, f) == normalised, "rho, c and f do not follow from the rates and money")
    if full:  # a step is one arrival or one departure
        a = [1 / (1 + rho), Q(0), rho / (1 + rho)]
        law, rho, c = [Part(Q(1), partial(listed, a, a))], 2 * a[2], c * a[0]
    require(0 <= s < t, "the policy does not have 0 <= s < t")
    complete = len(states) == t - s - 1 and states == list(range(s + 1, t))
    require(complete, "the rows are not those of the states between s and t, in order")
    law = law if derived else assumed_law(law, enclosures, t - s + (s > 0), rho)
    sums = partial(exact_sums, law) if exact else partial(bounded_sums, law, file["precision"])
    prove(rho, c, f, s, t, table, sums)
    return verdict(file, names, max(map(sub, upper, lower), default=Q(0)))


def verdict(file: dict[str, Any], names: list[str], width: Fraction) -> Verdict:
    model, s, t = file["model"], Decimal(file["policy"]["s"]), Decimal(file["policy"]["t"])
    law = brief(model["service"], 120)
    if model["service"].partition(":")[0] not in LAWS:  # so the name says nothing that was checked
        law = f"any law with the a_k listed (the file calls it '{law}')"
    parts = [law, "full control"] if model["full_control"] else [law]
    parts += [f"{name} = {brief(model[name])}" for name in names]
    within = f"lies within the bounds listed, at most {Rounded(1, up=True)(width):e} apart"
    between = within if width else "is exactly the value listed"
    statements = [
        f"Model: {', '.join(parts)}; Phase II, infinite horizon.",
        f"The optimal policy has s = {s}, t = {t}: Enter at every state up to s, Leave at every "
        "state from t on, and Wait between. Ties go to Leave, then Enter.",
        f"V(i) is i up to s and f from t on; between, it {between}.",
    ]
    assumption = None
    if "a" in file:
        assumption = "the a_k of this law, at this rho, lie within the enclosures in the file"
    else:
        statements.append("The checker derived a_k from the law.")
        if "transform:" in model["service"]:
            assumption = "the transform stated is that of a service law"
    headline = f"accepted, assuming that {assumption}" if assumption else "accepted"
    return Verdict(headline, statements, assumption)


def main() -> int:
    parser = argparse.ArgumentParser(description="Check an exactq certificate.")
    parser.add_argument("file")
    parser.add_argument("--strict", action="store_true", help="exit with 3 on an assumption")
    parser.add_argument("--max-work", type=int, default=MAX_WORK, metavar="N")
    arguments = parser.parse_args()
    try:
        content = bytearray()
        with open(arguments.file, "rb") as stream:
            while len(content) // 8 <= arguments.max_work and (chunk := stream.read(2**20)):
                content += chunk  # a file cut short here is past the limit in `parse`
        headline, statements, assumption = check(bytes(content), arguments.max_work)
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

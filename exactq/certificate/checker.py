"""Check an exactq certificate: python -I checker.py FILE [--max-work N]

This file stands alone, on Python's standard library. It exits with 0 if the certificate is
accepted, 1 if it is rejected, and 2 if it is malformed or past the limit of work.

The model is that of Mandelbaum and Yechiali (1983). With a_k the chance of k arrivals in a service,

    V(0) = 0,   V(i) = min(i, W(V, i), f),   W(V, i) = c + a_0 V(i-1) + a_1 V(i) + ...

for Enter, Wait and Leave; ties go to Leave, then Enter. A certificate gives thresholds s < t, and
vectors lower and upper on s < i < t. Both are taken as i up to s, and as f from t on. `prove` lists
what they must satisfy, and docs/certificates.md in exactq's source shows why that is enough.
"""

from __future__ import annotations

import argparse
import decimal
import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import accumulate, count, islice
from operator import mul
from typing import Any, NamedTuple

MAX_WORK = 20_000_000
DERIVED = {"exponential", "deterministic", "erlang", "gamma", "hyperexponential", "discrete"}
DERIVED |= {"uniform", "phase-type", "arrivals"}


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


def spend(terms: float) -> None:
    if terms > work_left.get():
        raise PastLimit("it is past the limit of work for a file of its size; raise --max-work")
    work_left.set(work_left.get() - terms)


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


for _name in "add radd sub rsub mul rmul truediv rtruediv floordiv lt le gt ge".split():  # noqa: SIM905
    setattr(Q, f"__{_name}__", metered(getattr(Fraction, f"__{_name}__")))


def whole_power(x: Fraction, n: int) -> Fraction:
    spend((size(x) * n) ** 2 // 50_000_000 if n < 2**40 else math.inf)
    return Q(x**n)


class Exact:
    """Rational arithmetic. A certificate states a_0 where it is a root that comes out rational."""

    def __init__(self, a0: Fraction | None) -> None:
        self.a0 = a0

    def __call__(self, x: Fraction) -> Fraction:
        return x

    def pay(self, steps: int) -> None:
        """Q has paid already."""

    def power(self, base: Fraction, exponent: Fraction) -> Fraction:
        value = whole_power(base, exponent.numerator)
        if self.a0 is None:
            return value
        root_of = whole_power(self.a0, exponent.denominator)
        require(self.a0 > 0 and root_of == value, "a0 is not the a_0 of this law")
        return self.a0


class Rounded:
    """Decimal arithmetic that always rounds down, or always up, so that it gives bounds."""

    def __init__(self, digits: int, up: bool) -> None:
        self.digits, self.up = digits, up
        rounding = decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR
        traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow]
        widest = decimal.MIN_EMIN, decimal.MAX_EMAX
        self.context = decimal.Context(digits, rounding, *widest, clamp=0, traps=traps)

    def __call__(self, x: Fraction) -> Decimal:
        spend(size(x) ** 2 // 400_000)
        self.pay(4)
        return self.context.divide(Decimal(x.numerator), Decimal(x.denominator))

    def pay(self, steps: int) -> None:
        spend(steps * (0.3 + self.digits / 500 + self.digits**2 / 50_000))

    def opposite(self) -> Rounded:
        return Rounded(self.digits, not self.up)

    def outward(self, function: Callable[[Decimal], Decimal], x: Decimal) -> Decimal:
        """Decimal rounds exp and ln to nearest, so the next number along is a bound."""
        spend(60 + self.digits**2 // 200 + self.digits**3 // 60_000)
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


def poisson(mean: Fraction, way: Any) -> Iterator[Decimal]:
    """a_k = exp(-mean) mean^k / k!. This names its context, since `uniform` runs it both ways."""
    require(isinstance(way, Rounded), "exact values are stated for an irrational law")
    term, rate = way.exp_minus(way.opposite()(mean)), way(mean)
    for k in count(1):
        yield term
        term = way.context.divide(way.context.multiply(term, rate), k)


def uniform(low: Fraction, high: Fraction, way: Any) -> Iterator[Decimal]:
    """a_k = (P(Poisson(low) <= k) - P(Poisson(high) <= k)) / (high - low)."""
    require(isinstance(way, Rounded), "exact values are stated for an irrational law")
    gap, density = Decimal(0), way(1 / (high - low))
    for early, late in zip(poisson(low, way), poisson(high, way.opposite()), strict=True):
        gap = gap + early - late
        yield max(gap, Decimal(0)) * density


def phases(start: list[Fraction], M: list[list[Fraction]], way: Any) -> Iterator[Any]:
    """a_k = start M^k (1 - M 1), where M moves the phase from one arrival to the next."""
    here, ends = [way(p) for p in start], [way(1 - sum(row, Q(0))) for row in M]
    columns = [[way(p) for p in column] for column in zip(*M, strict=True)]
    while True:
        yield sum(map(mul, here, ends))
        way.pay(len(M) ** 2)
        here = [sum(map(mul, here, column)) for column in columns]


def listed(lower: list[Fraction], upper: list[Fraction], way: Any) -> Iterator[Any]:
    if isinstance(way, Exact):
        require(lower == upper, "an exact certificate needs each a_k exactly")
        return iter(lower)
    return map(way, upper if way.up else lower)


def inverse(matrix: list[list[Fraction]]) -> list[list[Fraction]]:
    """Gauss-Jordan. Minus a matrix of rates needs no row swaps, unless it has no inverse."""
    n = len(matrix)
    rows = [row + [Q(i == j) for j in range(n)] for i, row in enumerate(matrix)]
    for j in range(n):
        expect(rows[j][j] != 0, "service never ends from some phase")
        pivot = rows[j] = [x / rows[j][j] for x in rows[j]]
        for i, row in enumerate(rows):
            if i != j and row[j] != 0:
                rows[i] = [x - row[j] * y for x, y in zip(row, pivot, strict=True)]
    return [row[n:] for row in rows]


class Part(NamedTuple):
    """One part of a mixture. Its `poles` only make exact sums shorter; any values are sound."""

    weight: Fraction
    series: Callable[[Any], Iterator[Any]]
    poles: Iterable[Fraction] = ()


def gamma_part(weight: Fraction, shape: Fraction, mean: Fraction) -> Part:
    repeats = shape.numerator if shape.denominator == 1 and shape <= 100 else 0
    return Part(weight, partial(gamma, shape, mean), [mean / (mean + shape)] * repeats)


def phase_part(start: list[Fraction], rates: list[list[Fraction]], rho: Fraction) -> Part:
    span = range(len(start))
    expect([len(row) for row in rates] == [len(start)] * len(start), "the rates are not square")
    expect(all(rates[i][j] >= 0 for i in span for j in span if i != j), "a rate is negative")
    expect(all(sum(row) <= 0 for row in rates), "a row of rates has a positive sum")
    times = inverse([[0 - x for x in row] for row in rates])
    scale = sum(map(mul, start, map(sum, times))) / rho  # the mean time between arrivals
    M = inverse([[(i == j) - rates[i][j] * scale for j in span] for i in span])
    return Part(Q(1), partial(phases, start, M), [M[i][i] for i in span])


def distribution(weights: list[Fraction]) -> list[Fraction]:
    expect(min(weights) >= 0 and sum(weights) == 1, "probabilities must be >= 0 and sum to 1")
    return weights


def derive(service: str, rho: Fraction) -> list[Part]:
    """The law of the arrivals in one service, with time scaled so that their mean is rho."""
    name, colon, text = service.partition(":")
    one = Q(1)
    if name in ("exponential", "deterministic"):
        expect(not colon, f"{name} service has no parameters")
        memoryless = name == "exponential"
        return [gamma_part(one, one, rho) if memoryless else Part(one, partial(poisson, rho))]
    if name in ("erlang", "gamma"):
        shape = number(text)
        expect(shape > 0 and (name == "gamma" or shape.denominator == 1), "the shape is invalid")
        return [gamma_part(one, shape, rho)]
    if name == "phase-type":
        start, *rates = map(numbers, text.split(";"))
        return [phase_part(distribution(start), rates, rho)]
    if name == "arrivals":
        a = distribution(numbers(text))
        require(sum(map(mul, count(), a)) == rho, "rho is not the mean of these a_k")
        return [Part(one, partial(listed, a, a))]
    if name == "uniform":
        ends = numbers(text)
        expect(len(ends) == 2 and 0 <= ends[0] < ends[1], "uniform needs 0 <= LOW < HIGH")
        return [Part(one, partial(uniform, *(2 * rho * x / sum(ends) for x in ends)))]
    pairs = [item.partition("@") for item in text.split(",")]
    times = [number(time) for time, _, _ in pairs]
    weights = distribution([number(weight) for _, _, weight in pairs])
    mean = sum(map(mul, times, weights))
    expect(min(times) >= 0 and mean > 0, "service times must be >= 0, with a positive mean")
    means = zip(weights, [rho * time / mean for time in times], strict=True)
    if name == "discrete":
        return [Part(weight, partial(poisson, x)) for weight, x in means]
    return [gamma_part(weight, one, x) for weight, x in means]


# The sums y_d = a_0 x_d + a_1 x_{d-1} + ... + a_d x_0, for x >= 0.


class Sums(NamedTuple):
    """A lower bound on a_0, lower bounds on y for the least x, and upper bounds for the most."""

    a0: Fraction
    least: list[Fraction]
    most: list[Fraction]


def exact_sums(law: list[Part], a0: Fraction | None, x: list[Fraction], _: list[Fraction]) -> Sums:
    a: list[Fraction] = [Q(0)] * len(x)
    for part in law:
        for k, term in enumerate(islice(part.series(Exact(a0)), len(x))):
            a[k] += part.weight * term
    poles = [q for part in law for q in part.poles]
    for q in poles if 3 * len(poles) < len(x) else []:
        # As power series, multiply a by 1 - q z and divide x by it. Most of a then vanishes.
        a = [a[0], *(a[k] - q * a[k - 1] for k in range(1, len(a)))]
        x = list(accumulate(x, partial(lambda q, before, here: here + q * before, q)))
    terms = [(k, p) for k, p in enumerate(a) if p != 0]
    spend(len(x) * len(terms) / 20)
    y = [sum((p * x[d - k] for k, p in terms if k <= d), Q(0)) for d in range(len(x))]
    return Sums(a[0], y, y)


def enclose(law: list[Part], n: int, digits: int) -> tuple[list[int], int]:
    """Lower bounds on a_0 .. a_{n-1}, and a bound on their total shortfall, times 10^digits."""
    down, up = Rounded(digits + 10, up=False), Rounded(digits + 10, up=True)
    a, total = [0] * n, 0
    for part in law:
        taken = 0
        with decimal.localcontext(down.context):
            weight, mass = down(part.weight).scaleb(digits), Decimal(0)
            for term in islice(part.series(down), n):
                down.pay(8)
                a[taken] += math.floor(weight * term)
                taken, mass = taken + 1, mass + term
                if (1 - mass).scaleb(digits) < 1:  # the rest is too small to matter
                    break
        with decimal.localcontext(up.context):
            up.pay(8 * taken)
            mass = Decimal(1) if taken < n else sum(islice(part.series(up), n), Decimal(0))
            total += math.ceil(up(part.weight).scaleb(digits) * min(mass, Decimal(1)))
    while len(a) > 1 and a[-1] == 0:
        a.pop()
    return a, total - sum(a)


def bounded_sums(law: list[Part], digits: int, least: list[Fraction], most: list[Fraction]) -> Sums:
    spend(digits**2 // 1000)
    a, shortfall = enclose(law, len(least), digits)
    unit = Q(10**digits)
    low, high = [x * unit // 1 for x in least], [-((0 - x) * unit // 1) for x in most]
    bits = max(high).bit_length() + 300
    spend(len(low) * (len(a) * bits * (4 * digits + 300) // 1_000_000 + 1))

    def sums(x: list[int], extra: int) -> list[Fraction]:
        x, square = x[::-1], unit * unit
        return [(sum(map(mul, a, x[d : d + len(a)])) + extra) / square for d in range(len(x))][::-1]

    return Sums(a[0] / unit, sums(low, 0), sums(high, shortfall * max(high)))


# The proof.


class Claim(NamedTuple):
    """What a certificate states. `rho` and `c` are those of one step."""

    rho: Fraction
    c: Fraction
    f: Fraction
    s: int
    t: int
    lower: list[Fraction]
    upper: list[Fraction]


def prove(claim: Claim, sums_of: Callable[[list[Fraction], list[Fraction]], Sums]) -> None:
    """Raise `Rejected` unless (s, t) is the optimal policy and lower <= V <= upper."""
    rho, c, f, s, t, lower, upper = claim
    require(s < f, "state s: Enter is not cheaper than Leave")
    require(f <= t, "state t: Enter is cheaper than Leave")

    def at(i: int, condition: bool, reason: str) -> None:
        if not condition:
            raise Rejected(f"state {Decimal(i)}: {reason}")

    rows = list(zip(range(s + 1, t), lower, upper, strict=True))
    for i, low, high in rows:
        at(i, low <= high, "the lower value is above the upper")
        at(i, high < f, "Wait is not shown to be cheaper than Leave")

    # The savings f - V vanish from t on, so W(V, t - d) = c + f - y_d is a finite sum.
    entering: list[Fraction] = [Q(s - 1), Q(s)] if s > 0 else [Q(0)]
    sums = sums_of(*([f - v for v in reversed(entering + side)] for side in (upper, lower)))
    stake = c + f
    if s > 0:
        at(s, stake - sums.most[t - s] >= s, "Wait may be cheaper than Enter")
    polite = c <= 1 - rho and c < sums.a0  # then Wait beats Enter at every state but 0
    for i, low, high in rows:
        at(i, low <= stake - sums.most[t - i], "the value stated is above the cost of waiting")
        at(i, high >= stake - sums.least[t - i], "the value stated is below the cost of waiting")
        at(i, low <= i if polite else high < i, "Wait is not shown to be cheaper than Enter")
    at(t, sums.most[0] <= c, "Wait may be cheaper than Leave")
    if s > 1:  # this carries the inequality at s down to every state below it
        for i, before, after in zip(count(s + 1), [Q(s), *lower], [*lower, f], strict=False):
            at(i, after - before <= 1, "the value rises by more than 1")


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
    top, bottom = integer(whole + places), integer(divisor or "1" + "0" * len(places))
    expect(bottom != 0, "a fraction divides by zero")
    return Q(-top if minus else top) / bottom


def numbers(text: str) -> list[Fraction]:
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

    spend(len(content) // 16)
    try:
        return json.loads(content.decode("utf-8-sig"), object_pairs_hook=unique, parse_int=short)
    except (ValueError, RecursionError):
        raise Malformed("it is not JSON in UTF-8") from None


def read_rows(rows: Any, *columns: str) -> tuple[list[int], list[Fraction], list[Fraction]]:
    """The indices, lower values and upper values. A single column is both."""
    cells = [fields(row, "a row", *columns) for row in typed(rows, list, "a table")]
    sides = [[number(row[side]) for row in cells] for side in range(1, len(columns))]
    return [typed(row[0], int, "an index") for row in cells], sides[0], sides[-1]


def assumed_law(rows: Any, n: int, rho: Fraction) -> list[Part]:
    indices, lower, upper = read_rows(rows, "k", "lower", "upper")
    require(indices == list(range(n)), f"the enclosures of a_k are not those of k = 0..{n - 1}")
    possible = all(0 <= low <= high <= 1 for low, high in zip(lower, upper, strict=True))
    possible = possible and sum(lower) <= 1 and sum(map(mul, count(), lower)) <= rho
    require(possible, "no law with mean rho fits the enclosures of a_k")
    return [Part(Q(1), partial(listed, lower, upper))]


class Verdict(NamedTuple):
    """What an accepted certificate established, and what had to be assumed for it."""

    model: dict[str, Any]
    s: int
    t: int
    exact: bool
    assumption: str | None
    statements: list[str]


def check(content: bytes, max_work: int = MAX_WORK) -> Verdict:
    """Accept a certificate, or raise `Rejected` or `Malformed`."""
    # A file under a megabyte gets only its share of the work, so a small one ends quickly.
    work_left.set(min(max_work, 10**15) * min(1, (len(content) + 50_000) / 1_000_000))
    file = typed(parse(content), dict, "a certificate")
    expect(file.get("certificate") in ("exact", "bounds"), "it is neither exact nor bounds")
    expect(typed(file.get("format"), int, "format") == 1, "its format is not 1; update the checker")
    exact = file["certificate"] == "exact"

    model = file.get("model")
    service, *given, full = fields(model, "model", "service", "rho", "c", "f", "full_control")
    rho, c, f = map(number, given)
    expect(0 < rho < 1 and c > 0 and f > 0, "the model needs 0 < rho < 1, c > 0 and f > 0")
    name, _, shape = typed(service, str, "service").partition(":")
    derived = name in DERIVED
    rooted = exact and name == "gamma" and number(shape).denominator > 1
    extras = ["a"] * (not derived) + ["a0"] * rooted + ["precision"] * (not exact)
    fields(file, "the certificate", "format", "certificate", "model", "policy", "states", *extras)
    s, t = (typed(x, int, "s or t") for x in fields(file["policy"], "policy", "s", "t"))
    columns = ["value"] if exact else ["lower", "upper"]
    states, lower, upper = read_rows(file["states"], "i", *columns)

    a0 = number(file["a0"]) if rooted else None
    expect(exact or typed(file["precision"], int, "precision") > 0, "precision must be positive")
    law = derive(service, rho) if derived else []
    if typed(full, bool, "full_control"):  # a step is one arrival or one departure
        expect(service == "exponential", "full control needs exponential service")
        a = [1 / (1 + rho), Q(0), rho / (1 + rho)]
        law, rho, c = [Part(Q(1), partial(listed, a, a))], 2 * a[2], c * a[0]

    require(0 <= s < t, "the policy does not have 0 <= s < t")
    complete = len(states) == t - s - 1 and states == list(range(s + 1, t))
    require(complete, "the rows are not those of the states between s and t, in order")
    law = law or assumed_law(file["a"], t - s + (s > 0), rho)
    sums = partial(exact_sums, law, a0) if exact else partial(bounded_sums, law, file["precision"])
    prove(Claim(rho, c, f, s, t, lower, upper), sums)
    return verdict(model, s, t, exact, derived)


def verdict(model: dict[str, Any], s: int, t: int, exact: bool, derived: bool) -> Verdict:
    parts = [brief(model["service"], 120), *["full control"] * model["full_control"]]
    parts += [f"{name} = {brief(model[name])}" for name in ("rho", "c", "f")]
    between = "is exactly the value listed" if exact else "lies within the bounds listed"
    statements = [
        f"Model: {', '.join(parts)}; Phase II, infinite horizon.",
        f"The optimal policy has s = {Decimal(s)}, t = {Decimal(t)}: Enter at every state up to s, "
        "Leave at every state from t on, and Wait between. Ties go to Leave, then Enter.",
        f"V(i) is i up to s and f from t on; between, it {between}.",
    ]
    assumption = "this law, at this rho, has its a_k within the enclosures in the file"
    last = "The checker derived a_k from the law." if derived else f"Not checked: {assumption}."
    return Verdict(model, s, t, exact, None if derived else assumption, [*statements, last])


def report(found: Verdict) -> list[str]:
    headline = "accepted, assuming the file's a_k" if found.assumption else "accepted"
    return [headline, *found.statements]


def main() -> int:
    parser = argparse.ArgumentParser(description="Check an exactq certificate.")
    parser.add_argument("file")
    parser.add_argument("--max-work", type=int, default=MAX_WORK, metavar="N")
    arguments = parser.parse_args()
    try:
        content = bytearray()
        with open(arguments.file, "rb") as stream:
            while chunk := stream.read(2**20):
                content += chunk
                expect(len(content) // 16 <= arguments.max_work, "it is too long; raise --max-work")
        lines = report(check(bytes(content), arguments.max_work))
    except Rejected as reason:
        print(f"rejected: {reason}")
        return 1
    except (Malformed, OSError, MemoryError) as reason:
        print(f"error: cannot check the file: {str(reason) or 'out of memory'}", file=sys.stderr)
        return 2
    print(*lines, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())

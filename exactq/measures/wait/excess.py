"""e(y) = E[max(S - y, 0)] on a grid, for a service time S of mean 1.

It is also the tail of a residual service. It is convex, and falls from e(0) = 1. The balls are
accurate relative to 1, not to their own size.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import cache, singledispatch
from operator import mul

from flint import arb, arb_poly, ctx, fmpq

from exactq.measures.wait import precise, rational
from exactq.numbers.rational import to_fmpq
from exactq.service.deterministic import Deterministic
from exactq.service.discrete import Discrete
from exactq.service.gamma import Gamma
from exactq.service.law import Law
from exactq.service.lognormal import Lognormal
from exactq.service.mixture import Mixture
from exactq.service.pareto import Pareto
from exactq.service.uniform import Uniform
from exactq.service.weibull import Weibull
from exactq.solver.transform import transform

_LARGE_SHAPE = 500  # past this, the series of the incomplete gamma function is too long


def excess(law: Law, step: fmpq, n: int) -> list[arb]:
    """e(0), e(step), ..., e(n step)."""
    return [arb(1), *_excess(law, step, n)]


def longest(law: Law) -> Fraction | None:
    """The longest service, if there is one."""
    if isinstance(law, Discrete):
        return law._atoms.time(law._atoms.ticks[-1]) / law.mean
    if isinstance(law, Uniform):
        return law.high / law.mean
    if isinstance(law, Mixture):
        ends = [(longest(part) or 0) * share for part, _, share in law.parts()]
        return max(ends) if all(ends) else None
    return Fraction(1) if isinstance(law, Deterministic) else None


def transform_only(law: Law) -> bool:
    """Whether the law, or a part of it, is known only by a transform that is not rational."""
    if isinstance(law, Mixture):
        return any(map(transform_only, law.laws))
    return getattr(law, "ratio", True) is None


def _nodes(step: fmpq, n: int) -> list[arb]:
    return list(map(arb(step).__mul__, range(1, n + 1)))


@singledispatch
def _excess(law: Law, step: fmpq, n: int) -> list[arb]:
    """Laws with no formula of their own go through their transforms."""
    if (ratio := transform(law)) is not None:
        value = rational.inverse(rational.tail_ratio(ratio, fmpq(0)))
        return [precise.tail(value, j * step, ctx.prec) for j in range(1, n + 1)]
    from exactq.measures.wait.fourier import scaled_tails

    return scaled_tails(law, fmpq(0), step, n)[1:]


@_excess.register
def _(law: Mixture, step: fmpq, n: int) -> list[arb]:
    total = [arb(0)] * n
    for part, p, share in law.parts():
        weight, values = arb(to_fmpq(p * share)), _excess(part, step / to_fmpq(share), n)
        total = [before + weight * value for before, value in zip(total, values, strict=True)]
    return total


@_excess.register
def _(law: Deterministic, step: fmpq, n: int) -> list[arb]:
    return [(1 - y).nonnegative_part() for y in _nodes(step, n)]


@_excess.register
def _(law: Discrete, step: fmpq, n: int) -> list[arb]:
    atoms = law._atoms
    ticks, weights, stride = atoms.ticks, atoms.weights, step * atoms.mean
    whole = atoms.mean * atoms.total
    values, passed, weight, work = [], 0, atoms.total, whole  # of the times above the node
    for j in range(1, n + 1):
        start, passed = passed, bisect_right(ticks, j * stride, passed)
        weight -= sum(weights[start:passed])
        work -= sum(map(mul, ticks[start:passed], weights[start:passed]))
        values.append(arb((work - j * stride * weight) / whole))
        if passed == len(ticks):
            break
    return values + [arb(0)] * (n - len(values))


@_excess.register
def _(law: Uniform, step: fmpq, n: int) -> list[arb]:
    low, high = to_fmpq(law.low / law.mean), to_fmpq(law.high / law.mean)
    nodes = (min(j * step, high) for j in range(1, n + 1))
    return [arb(1 - y if y <= low else (high - y) ** 2 / (2 * (high - low))) for y in nodes]


@_excess.register
def _(law: Pareto, step: fmpq, n: int) -> list[arb]:
    alpha = to_fmpq(law.alpha)
    least, power, factor = (alpha - 1) / alpha, arb(1 - alpha), arb(1 / alpha)
    below = min(int((least / step).floor()), n)
    beyond = _nodes(step / least, n)[below:]
    return [1 - y for y in _nodes(step, below)] + [factor * y**power for y in beyond]


@_excess.register
def _(law: Lognormal, step: fmpq, n: int) -> list[arb]:
    spread = arb(to_fmpq(law.sigma)) * arb(2).sqrt()
    shift, values = spread / 4, []
    for y in _nodes(step, n):
        z = y.log() / spread
        values.append(((z - shift).erfc() - y * (z + shift).erfc()) / 2)
    return values


@_excess.register
def _(law: Weibull, step: fmpq, n: int) -> list[arb]:
    shape = to_fmpq(law.shape)
    upper, scale, power = _upper_gamma(1 / shape), arb(1 + 1 / shape).gamma(), arb(shape)
    return [upper((y * scale) ** power)[0] for y in _nodes(step, n)]


@_excess.register
def _(law: Gamma, step: fmpq, n: int) -> list[arb]:
    upper, shape, values = _upper_gamma(to_fmpq(law.shape)), arb(to_fmpq(law.shape)), []
    for y in _nodes(step, n):
        survival, first = upper(shape * y)
        values.append((1 - y) * survival + first)
    return values


def _upper_gamma(a: fmpq) -> Callable[[arb], tuple[arb, arb]]:
    """The map from z to the regularised Q(a, z), and to t = z^a exp(-z) / a!.

    1 - Q = t (1 + z / (a + 1) + z^2 / ((a + 1)(a + 2)) + ...). As one polynomial for many z,
    that is several times quicker than FLINT's own function.
    """
    shape, log_factorial, small = arb(a), arb(a + 1).lgamma(), arb(2) ** -ctx.prec

    @cache
    def series(most: int) -> arb_poly:
        terms, size = [arb(1)], arb(1)
        while len(terms) + a < 2 * most or size > small:
            size *= most / (shape + len(terms))
            terms.append(terms[-1] / (shape + len(terms)))
        return arb_poly([*terms[:-1], terms[-1].union(2 * terms[-1])])

    def upper(z: arb) -> tuple[arb, arb]:
        first = (shape * z.log() - z - log_factorial).exp()
        if z > 2 * shape and first < small:  # then Q <= t a / (z - a) <= t
            return arb(0, first.upper()), first
        if a > _LARGE_SHAPE:
            return z.gamma_upper(shape, regularized=1), first
        return 1 - first * series(8 * math.ceil(float(z.upper()) / 8 + 0.01))(z), first

    return upper

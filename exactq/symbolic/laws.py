"""Each law's a_k in SymPy, with its service times scaled so that rho arrivals are expected."""

from collections.abc import Sequence

import sympy

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.service.arrivals import Arrivals
from exactq.service.deterministic import Deterministic
from exactq.service.discrete import Discrete
from exactq.service.gamma import Erlang, Exponential, Gamma
from exactq.service.hyperexponential import Hyperexponential
from exactq.service.laplace import Laplace
from exactq.service.law import Law
from exactq.service.lognormal import Lognormal
from exactq.service.mixture import Mixture
from exactq.service.pareto import Pareto
from exactq.service.phase_type import PhaseType
from exactq.service.transforms import s
from exactq.service.uniform import Uniform
from exactq.service.weibull import Weibull
from exactq.symbolic import transforms
from exactq.symbolic.ratio import factored
from exactq.symbolic.symbols import Expr, afford_digits, height, number

n, x = sympy.symbols("n x")
_WRITTEN_OUT_UP_TO = 30  # terms of a finite sum


def count(law: Law, rho: Expr, k: Expr) -> Expr:
    """a_k, for a whole or a symbolic k."""
    if isinstance(law, Arrivals):
        return listed([number(a) for a in law.probabilities], k)
    if k.is_Integer:
        factorial = 0 if law.memoryless else height(k)
        afford_digits(int(k) * (height(rho) + factorial), "a_k this far out")
    match law := Exponential() if law.memoryless else law:
        case Deterministic() | Gamma():
            a_0 = 1 / inverse_a_0(law, rho)
            return relative_count(law, rho, k) * (factored(a_0) if _few_phases(law) else a_0)
        case Hyperexponential():
            shares = [number(mean / law.mean) for mean in law.means]
            return _mixed([Exponential()] * len(shares), law.probabilities, shares, rho, k)
        case Discrete():
            _afford_terms(len(law.times))
            shares = [number(time / law.mean) for time in law.times]
            return _mixed([Deterministic()] * len(shares), law.probabilities, shares, rho, k)
        case Mixture():
            parts, weights, means = zip(*law.parts(), strict=True)
            return _mixed(parts, weights, list(map(number, means)), rho, k)
        case PhaseType() | Laplace():
            return _from_transform(law, rho, k)
    return _from_density(law, rho, k)


def _from_density(law: Law, rho: Expr, k: Expr) -> Expr:
    match law:
        case Uniform():
            low, high = (rho * number(time / law.mean) for time in (law.low, law.high))
            return (_at_most(k, low) - _at_most(k, high)) / (high - low)
        case Pareto():
            alpha = number(law.alpha)
            least = rho * (alpha - 1) / alpha
            E = sympy.expint(alpha + 1 - k, least, evaluate=False)
            return alpha * least**k / sympy.factorial(k) * E
        case Lognormal():  # log x is standard normal
            sigma, root = number(law.sigma), sympy.sqrt(2 * sympy.pi)
            median = rho * sympy.exp(-(sigma**2) / 2)
            return _integral(median, sigma, -1, -(sympy.log(x) ** 2) / 2, k) / root
        case Weibull():  # x is exponential
            power = 1 / number(law.shape)
            afford_digits(int(power) * height(power), "this Weibull shape")
            return _integral(rho / sympy.gamma(1 + power), power, 0, -x, k)
    raise InputError(f"SymPy has no a_k for {quoted(law)} service; use `service='generic'`")


def inverse_a_0(law: Deterministic | Gamma, rho: Expr) -> Expr:
    if isinstance(law, Deterministic):
        return sympy.exp(rho)
    shape = number(law.shape)
    base = 1 + rho / shape
    if base.is_number:
        afford_digits(shape.p * height(base), "this shape with rho given, not symbolic,")
    return base**shape


def relative_count(law: Deterministic | Gamma, rho: Expr, k: Expr) -> Expr:
    """a_k / a_0, which is rational in rho."""
    if isinstance(law, Deterministic):
        return rho**k / sympy.factorial(k)
    shape = number(law.shape)
    q = factored(rho / (shape + rho))
    if _few_phases(law):
        return sympy.rf(k + 1, shape - 1) / sympy.factorial(shape - 1) * q**k
    if k.is_Integer:
        afford_digits(int(k) * height(shape), "a_k this far out")
    return sympy.binomial(k + shape - 1, k) * q**k


def listed(a: list[Expr], k: Expr) -> Expr:
    """a[k], and 0 past the end."""
    if k.is_Integer:
        return a[k] if k < len(a) else sympy.S.Zero
    _afford_terms(len(a))
    return sympy.Piecewise(*((x, sympy.Eq(k, n)) for n, x in enumerate(a) if x != 0), (0, True))


def _afford_terms(terms: int) -> None:
    limits.require("work", 40_000 * terms, f"a formula with {terms:,} terms in each a_k")


def _few_phases(law: Law) -> bool:
    return isinstance(law, Gamma) and law.shape in (1, 2, 3)


def _mixed(
    laws: Sequence[Law], weights: Sequence[Expr], means: Sequence[Expr], rho: Expr, k: Expr
) -> Expr:
    parts = zip(laws, weights, means, strict=True)
    return sympy.Add(*(number(p) * count(law, rho * mean, k) for law, p, mean in parts))


def _from_transform(law: PhaseType | Laplace, rho: Expr, k: Expr) -> Expr:
    if k.is_Integer:
        slope = transforms.derivative(law, int(k)).xreplace({s: rho})
        return (-rho) ** k / sympy.factorial(k) * slope
    weights, phases, means = zip(*transforms.erlang_terms(law), strict=True)
    return _mixed([Erlang(n) if n else Deterministic() for n in phases], weights, means, rho, k)


def _at_most(k: Expr, mean: Expr) -> Expr:
    """The probability that a Poisson count is at most k."""
    if mean == 0:
        return sympy.S.One
    total = sympy.Sum(mean**n / sympy.factorial(n), (n, 0, k))
    return sympy.exp(-mean) * (total.doit() if k.is_Integer and k < _WRITTEN_OUT_UP_TO else total)


def _integral(scale: Expr, power: Expr, slope: int, exponent: Expr, k: Expr) -> Expr:
    """a_k where scale x^power arrivals are expected, and x has density x^slope e^exponent."""
    integrand = x ** (power * k + slope) * sympy.exp(exponent - scale * x**power)
    return scale**k / sympy.factorial(k) * sympy.Integral(integrand, (x, 0, sympy.oo))

"""The laws of the wait W and of the sojourn T = W + S: their transforms, and their tails.

With L the transform of a service, E[exp(-s W)] = (1 - rho) s / (s - rho (1 - L(s))).
"""

import sympy

from exactq import limits
from exactq.numbers.arithmetic import Scalar
from exactq.quantities.source import Time, UnavailableError
from exactq.service.law import Sides
from exactq.symbolic import laws
from exactq.symbolic.field import Field, factored, is_short_ratio
from exactq.symbolic.laws import SYMPY
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import Symbolic
from exactq.symbolic.symbols import Expr, Form, L, n, product, r, rho, x


def transform_of(problem: Problem, load: Scalar, s: Scalar, L: Scalar) -> Scalar:
    """The transform at s of the time that the problem asks about, from that of a service there."""
    wait = (1 - load) * s / (s - load * (1 - L))
    return wait if problem.name.startswith("wait") else wait * L


def transform_point(problem: Problem) -> Expr:
    """Where the transform of a service is read. E[z^N] is that of T at rho (1 - z)."""
    if problem.name == "length_pgf":
        return product(problem["rho"], 1 - problem["z"])
    return problem["s"] * problem.unit


def transform(problem: Problem) -> Form:
    law, load, s = problem.law, problem["rho"], transform_point(problem)
    if s == 0:
        return Form(sympy.S.One)
    if problem.name == "length_pgf":
        short = (1 - load) * (1 - problem["z"]) * L / (L - problem["z"])
    else:
        short = transform_of(problem, load, s, L)
    if law is None:
        return Form(short)
    # L(s) is the chance of no arrival, where s are expected.
    bare = None if law.timed else law.rational_transform()  # a polynomial
    service = SYMPY.polynomial(bare[0], s) if bare else laws.count(law, s, sympy.S.Zero)
    if is_short_ratio(whole := short.xreplace({L: service})):
        return Form(factored(whole, problem.named))
    return Form(short, ((L, service),))


class _Inverted(Symbolic):
    def time_tail(self, time: Time, x: Expr) -> Expr:
        law = self.law
        if law is not None and law.gamma_variance == 0:
            return _erlang_sum(self.rho, x if time == "wait" else x - 1)
        if law is None or (sides := law.rational_transform()) is None:
            raise UnavailableError(
                "it has a closed form only for deterministic service, and for laws whose "
                "transform is a short rational function with no symbol in it"
            )
        return _over_poles(self.problem, sides)

    def time_quantile(self, time: Time, q: Expr) -> Expr:
        if not self.problem.memoryless:
            return super().time_quantile(time, q)
        load: Expr = self.rho
        if time == "sojourn":
            return -sympy.log(1 - q) / (1 - load)
        return sympy.log(sympy.Max(1, load / (1 - q))) / (1 - load)


def inverted(problem: Problem) -> Form:
    """A tail, a distribution function or a quantile."""
    point = x if "x" in problem.indices else problem["q"]
    general = _Inverted(problem, problem["rho"]).value([point])
    return Form(general.xreplace({x: problem["x"] / problem.unit}))


def _erlang_sum(load: Expr, x: Expr) -> Expr:
    """P(W > x) for x >= -1. Below 0 the sum is empty."""
    term = (load * (n - x)) ** n * sympy.exp(load * (x - n)) / sympy.factorial(n)
    return 1 - product(1 - load, sympy.Sum(term, (n, 0, sympy.floor(x))))


def _over_poles(problem: Problem, sides: Sides) -> Expr:
    """The sum of the residues of exp(r x) (1 - E[exp(-r time)]) / r."""
    degree = max(side.degree() for side in sides)
    limits.require("work", 20 * degree**3, f"a tail with {degree:,} exponentials")
    field = Field([r, rho])
    top, bottom = (SYMPY.polynomial(side, r) for side in sides)
    load, s, service = map(field.read, (problem["rho"], r, top / bottom))
    tail = field.write((1 - transform_of(problem, load, s, service)) / s)
    terms = []
    for factor in sympy.Mul.make_args(tail):
        base, power = factor.as_base_exp()
        if power < 0 and base.has(r):
            residue = _residue(tail / factor, base, -power)
            terms += _at_roots(sympy.Poly(base, r), residue)
    return sympy.Add(*terms)


def _residue(rest: Expr, base: Expr, order: Expr) -> Expr:
    """The residue of exp(s x) rest / base^order at a root r of `base`, over exp(r x)."""
    if order == 1:
        return rest / base.diff(r)
    h = sympy.Dummy()
    slope = sympy.cancel((base.subs(r, r + h) - base) / h)
    regular = rest.subs(r, r + h) * sympy.exp(h * x) / slope**order
    return regular.diff(h, order - 1).subs(h, 0) / sympy.factorial(order - 1)


def _at_roots(polynomial: sympy.Poly, residue: Expr) -> list[Expr]:
    """One term for each root where those are real and few, and otherwise one sum over them."""
    *higher, b, c = polynomial.all_coeffs()
    if not higher:
        weight, rate = (factored(y, always=True) for y in (residue.xreplace({r: -c / b}), c / b))
        return [weight * sympy.exp(-product(rate, x))]
    square = factored(b**2 - 4 * higher[0] * c)
    if len(higher) > 1 or not _is_positive(square):
        return [sympy.RootSum(polynomial.as_expr(), sympy.Lambda(r, residue * sympy.exp(r * x)), r)]
    # Modulo the polynomial, the residue is linear in r. The roots are (-b +- root) / (2 a).
    top, bottom = sympy.fraction(sympy.together(residue))
    plain = polynomial.as_expr()
    linear = sympy.rem(sympy.expand(top * sympy.invert(bottom, plain, r)), plain, r)
    middle, half = -b / (2 * higher[0]), sympy.sqrt(square) / (2 * higher[0])
    level, rise = factored(linear.subs(r, middle)), factored(linear.diff(r)) * half
    return [(level + y * rise) * sympy.exp(x * sympy.together(middle + y * half)) for y in (1, -1)]


def _is_positive(polynomial: Expr) -> bool:
    """Whether it is above 0 for all 0 < rho < 1."""
    roots = sympy.real_roots(polynomial, rho) if polynomial.has(rho) else []
    return bool(polynomial.subs(rho, sympy.S.Half) > 0) and not any(0 < y < 1 for y in roots)

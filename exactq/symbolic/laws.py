"""Each law's a_k in SymPy, with its service times scaled so that rho arrivals are expected."""

import sympy

from exactq import limits
from exactq.errors import InputError
from exactq.service.arrivals import Arrivals
from exactq.service.deterministic import Deterministic
from exactq.service.gamma import Gamma
from exactq.service.law import Law
from exactq.symbolic.problem import Problem
from exactq.symbolic.ratio import factored
from exactq.symbolic.symbols import Expr, generic, height, number
from exactq.textbook.ruin import step_probabilities

a = sympy.Function("a")  # shorthand for `count` at a symbolic index


def count(law: Law, rho: Expr, k: Expr) -> Expr:
    """a_k, for a whole or a symbolic k."""
    if k.is_Integer and not isinstance(law, Arrivals):
        factorial = 0 if law.memoryless else height(k)
        afford_digits(int(k) * (height(rho) + factorial), "a_k this far out")
    match law:
        case Deterministic():
            return relative_count(law, rho, k) / inverse_a_0(law, rho)
        case Gamma():
            shape = number(law.shape)
            a_0 = 1 / inverse_a_0(law, rho)
            if shape in (2, 3):
                a_0 = factored(a_0)
            return relative_count(law, rho, k) * a_0
        case Arrivals():
            return listed([number(a) for a in law.probabilities], k)
    raise InputError("no")


def inverse_a_0(law: Deterministic | Gamma, rho: Expr) -> Expr:
    if isinstance(law, Deterministic):
        return sympy.exp(rho)
    shape = number(law.shape)
    base = 1 + rho / shape
    afford_digits(shape.p * height(base), "this shape with rho given, not symbolic,")
    return base**shape


def relative_count(law: Deterministic | Gamma, rho: Expr, k: Expr) -> Expr:
    """a_k / a_0, which is rational in rho."""
    if isinstance(law, Deterministic):
        return rho**k / sympy.factorial(k)
    shape = number(law.shape)
    q = shape.q * rho / (shape.p + shape.q * rho)
    if shape in (1, 2, 3):
        return sympy.rf(k + 1, shape - 1) / sympy.factorial(shape - 1) * q**k
    return sympy.binomial(k + shape - 1, k) * q**k


def listed(a: list[Expr], k: Expr) -> Expr:
    return sympy.Piecewise(*((x, sympy.Eq(k, n)) for n, x in enumerate(a) if x != 0), (0, True))


def afford_digits(digits: int, subject: str) -> None:
    """SymPy's rationals are Python's integers, whose gcd takes quadratic time."""
    limits.require("work", digits * digits // 500, subject)


def step_count(problem: Problem, k: Expr) -> Expr:
    """a_k for one step of the walk, which under full control is one arrival or departure."""
    if problem.model.full_control:
        up, down = step_probabilities(problem["rho"])
        return listed([down, 0, up], k)
    if problem.law is not None:
        return count(problem.law, problem["rho"], k)
    if not k.is_Integer:
        raise InputError("the generic law has one symbol for each a_k; give every index with --at")
    return generic(int(k))


def step_length(problem: Problem) -> Expr:
    """In mean services."""
    return 1 / (1 + problem["rho"]) if problem.model.full_control else sympy.S.One


def is_rational(law: Law) -> bool:
    """Whether each a_k is a rational function of rho."""
    return isinstance(law, Arrivals | Gamma)


def definitions(law: Law, rho: Expr, indices: list[int]) -> tuple[tuple[Expr, Expr], ...]:
    return tuple((generic(k), count(law, rho, number(k))) for k in indices)

"""The quantities at given indices, for any law, by polynomial arithmetic.

The a_k become rational functions of a few variables, and the paper's recursion runs on them:
of rho alone for a rational law; of 1/a_0 and rho for gamma and deterministic service; and
otherwise of the a_k themselves.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import sympy

from exactq import limits
from exactq.measures import formulas as measures
from exactq.measures.length import Length
from exactq.numbers.arithmetic import EXACT, Kind, Scalar
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.solver.formulas import arrival_wait, slope_deficit, theta, wait_cost
from exactq.symbolic import laws
from exactq.symbolic.names import MEANS
from exactq.symbolic.problem import Problem
from exactq.symbolic.ratio import Field, Ratio, is_short_ratio
from exactq.symbolic.symbols import (
    Expr,
    Form,
    a,
    afford_digits,
    generic,
    height,
    k,
    number,
    product,
    rho,
)
from exactq.textbook.phase_one import equation_8, stationary

_SUBJECT = "a formula this far out"
EXPANDED_UP_TO = 5  # (1 + rho/shape)^shape stays a power where the shape's numerator is larger
_MERGED_UP_TO = 30  # for a larger j, b_ij stays a sum over a_{j+1} .. a_{j+i}


class Counts(NamedTuple):
    field: Field
    a: dict[int, Ratio]
    where: tuple[tuple[Expr, Expr], ...] = ()
    weights: Sequence[Ratio] = ()  # p_i / p_0, where the solver has them as fractions

    def stationary(self, load: Ratio, last: int) -> list[Scalar]:
        if self.weights:
            return [(1 - load) * weight for weight in self.weights[: last + 1]]
        return stationary([self.a[k] for k in range(last)], load, last)

    def form(self, short: Expr, *more: tuple[Expr, Expr]) -> Form:
        return Form.using(short, dict([*self.where, *more]).items())


def at_indices(name: str, problem: Problem) -> Form:
    if problem.limited:
        return _with_capacity(name, problem)
    if name == "arrival-wait":
        return _arrival_wait(problem)
    return _arrival(name, problem) if name in ("p", "D", "b") else _walk(name, problem)


def _arrival(name: str, problem: Problem) -> Form:
    """p_i, D_i or b_ij. Only j may be symbolic."""
    i, j = int(problem["i"]), problem["j"]
    merged = name == "b" and j.is_Integer and j <= _MERGED_UP_TO
    later = range(int(j) + (i > 0), int(j) + i + 1) if merged else range(0)
    counts = _counts(problem, i, later, breadth=min(i, 16) if name == "b" else 4)
    field, load = counts.field, counts.field.read(problem["rho"])
    p = counts.stationary(load, i)
    if name == "p":
        return counts.form(field.write(p[i]))
    if name == "D":
        return counts.form(field.write(equation_8(load, p[i], sum(p[1:], p[0]))))
    # p_i b_ij = p_0 a_{i+j} + p_1 a_{i+j} + p_2 a_{i+j-1} + ... + p_i a_{j+1}
    weights = [(p[n], min(i + 1 - n, i)) for n in range(i + 1)]
    if merged:
        total = sum((x * counts.a[int(j) + n] for x, n in weights), field.one * 0)
        return counts.form(field.write(total / p[i]))
    if i > 0:
        weights[:2] = [(p[0] + p[1], i)]
    if j.is_Integer:
        later_a = [generic(int(j) + n) for _, n in weights]
        where = problem.definitions(sorted(int(j) + n for _, n in weights))
    else:
        later_a, where = [a(j + n) for _, n in weights], ((a(k), problem.count(k)),)
    *shares, bottom = field.write_together(*(weight / p[i] for weight, _ in weights))
    return counts.form(sympy.Add(*map(sympy.Mul, shares, later_a)) / bottom, *where)


def _walk(name: str, problem: Problem) -> Form:
    """V or a ruin quantity, from one of the m Wait states."""
    m, start = int(problem["m"]), int(problem["i"] - (problem["s"] if name == "V" else 0))
    counts = _counts(problem, m + 1, range(0), breadth=m)
    field, zero = counts.field, counts.field.one * 0
    w = [zero, *list(accumulate(counts.stationary(zero, m + 1)))[1:]]
    G, d = list(accumulate(w)), m + 1 - start

    def cost(c: int, s: int) -> Scalar:  # with f = 0
        slope = theta(c, 0, s + m + 1, m + 1, w[-1], G[m])
        return wait_cost(c, 0, slope, w[d], G[d - 1])

    enter = cost(0, 1)
    if name in ("ruin-enter", "ruin-leave"):
        return counts.form(field.write(enter if name == "ruin-enter" else 1 - enter))
    if name == "ruin-steps":
        return counts.form(field.write(cost(1, 0)))
    step = field.read(problem.step)
    saving, time, bottom = field.write_together(enter, cost(1, 0) * step)
    c, f, s = problem["c"], problem["f"], problem["s"]
    return counts.form(f - (product(saving, f - s) - time * c) / bottom)


def _arrival_wait(problem: Problem) -> Form:
    """The cost is affine in c and f, so each coefficient is found by itself."""
    i, s, m = (int(problem[index]) for index in "ism")
    t = s + m + 1
    counts = _counts(problem, t + 1, range(0), breadth=t * t)
    field, zero = counts.field, counts.field.one * 0
    load, u = field.read(problem["rho"]), counts.stationary(zero, t + 1)
    w = [zero, *list(accumulate(u))[1:]]
    G, P = list(accumulate(w)), [measures.tail(load, x) for x in w]

    def cost(c: int, s: int) -> Scalar:  # with f = 0
        slope = theta(c, 0, s + m + 1, m + 1, w[m + 1], G[m])
        before = wait_cost(c, 0, slope, w[t + 1 - i], G[t - i])
        k_t = slope_deficit(c, slope, P[t], P[t + 1])
        return arrival_wait(load, c, before, (1 - load) * u[i], P[i], k_t)

    saving, time, bottom = field.write_together(cost(0, 1), cost(1, 0))
    c, f = problem["c"], problem["f"]
    return counts.form(f - (product(saving, f - s) - time * c) / bottom)


def _with_capacity(name: str, problem: Problem) -> Form:
    last = int(problem["K"]) - 1
    counts = _counts(problem, last, range(0), breadth=4)
    field, load = counts.field, counts.field.read(problem["rho"])
    v = list(accumulate(counts.stationary(field.one * 0, last)))
    if name == "loss":
        return counts.form(field.write(measures.loss(load, v[-1])))
    mean = measures.finite_mean(MEANS[name], load, v)
    return counts.form(field.write(mean * field.read(problem.unit(name))))


def _counts(problem: Problem, n: int, later: range, breadth: int) -> Counts:
    """a_0 .. a_{n-1} and the `later` ones, for a result as long as `breadth` of the p_n."""
    law, load, reach = problem.law, problem["rho"], max(n, later.stop, 1)
    limits.require("work", reach * reach, _SUBJECT)
    indices = sorted({0, *range(n), *later})
    if (v := laws.variance(law)) is not None and not _expands(v, roots=1):
        digits = height(load) + (height(v) if v else 0) + 1
        _afford(reach, terms=reach * (1 if load.is_number else reach), digits=reach * digits)
        return _scaled_counts(v, load, indices)
    a_0, a_1 = (problem.count(number(k)) for k in (0, 1))
    if law is not None and is_short_ratio(a_0) and is_short_ratio(a_1):
        field = Field([sympy.Dummy(), rho])
        degree, digits = field.read(a_1).size()
        _afford(reach, terms=reach * degree + 1, digits=reach * digits)
        weights = [field.read(x) for x in _solved_weights(problem, n)]
        wanted = later if weights else indices
        return Counts(field, {k: field.read(problem.count(number(k))) for k in wanted}, (), weights)
    terms = int(sympy.partition(min(n, 400)))
    limits.require("work", 1000 * terms * breadth, _SUBJECT)
    # 1 - a_1 is the diagonal of system (12). Keeping it whole makes every form much shorter.
    field = Field([1 - generic(1), *(generic(k) for k in indices if k != 1), rho])
    symbols = {k: 1 - field.generators[0] if k == 1 else field.read(generic(k)) for k in indices}
    return Counts(field, symbols, problem.definitions(indices))


def _solved_weights(problem: Problem, last: int) -> list[Expr]:
    """With rho given there are only fractions, and the solver's series is far quicker on them."""
    model = problem.model
    if "rho" not in problem.given or model.full_control:
        return []
    if model.service.kind(to_fmpq(model.rho)) is not Kind.RATIONAL:
        return []
    with EXACT:
        return [number(to_fraction(x)) for x in Length(model, last, EXACT).weights]


def _afford(n: int, terms: int, digits: int) -> None:
    """The recursion makes n^2 operations on polynomials of so many terms and digits."""
    limits.require("work", n * n * (3000 + terms * digits) // 100, _SUBJECT)
    afford_digits(digits * math.isqrt(terms * n), _SUBJECT)


def _expands(v: Expr, roots: int) -> bool:
    return bool(v.is_Rational and 0 < v.p <= roots and v.q <= EXPANDED_UP_TO)


def _scaled_counts(v: Expr, load: Expr, indices: list[int]) -> Counts:
    field = Field([laws.inverse_a_0(v, load), rho])
    x = field.generators[0]
    if _expands(v, roots=len(indices)):
        field.relation = x**v.p - field.read(1 + load * v) ** v.q
    counts = {k: field.read(laws.relative_count(v, load, number(k))) / x for k in indices}
    return Counts(field, counts)

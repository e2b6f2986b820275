"""The quantities at given indices, for any law, by polynomial arithmetic.

The a_k become rational functions of a few variables, and the paper's recursion runs on them:
of rho alone for a rational law; of 1/a_0 and rho for gamma and deterministic service; and
otherwise of the a_k themselves.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from types import SimpleNamespace

import sympy
from flint import fmpq

from exactq import limits
from exactq.numbers.arithmetic import EXACT, Kind, Scalar
from exactq.numbers.rational import to_fmpq
from exactq.solver.queue import Queue
from exactq.symbolic import laws
from exactq.symbolic.field import Field, is_short_ratio
from exactq.symbolic.problem import WALK, Problem
from exactq.symbolic.source import Symbolic
from exactq.symbolic.symbols import Expr, Form, a, afford_digits, generic, height, k, product, rho
from exactq.textbook.phase_one import stationary

Where = list[tuple[Expr, Expr]]

_SUBJECT = "a formula this far out"
EXPANDED_UP_TO = 5  # (1 + rho/shape)^shape stays a power where the shape's numerator is larger
_MERGED_UP_TO = 30  # for a larger j, b_ij stays a sum over a_{j+1} .. a_{j+i}


def at_indices(problem: Problem) -> Form:
    """Every index is given, but perhaps the j of b."""
    name, last, j, later = problem.name, int(problem.reach or 0), problem["j"], range(0)
    if j.is_Integer and j <= _MERGED_UP_TO:
        later = range(int(j) + (last > 0), int(j) + last + 1)
    source, where = _source(problem, last, later)
    if name in ("V", "arrival_wait"):
        short = source.priced()
    elif name == "b" and not later:
        short, more = source.far_count(last, j)
        where = list(dict([*where, *more]).items())
    else:
        short = source.field.write(source.value(problem.point))
    return Form.using(short, where)


class _Given(Symbolic):
    """The sequences as lists of rational functions, up to the problem's reach."""

    def __init__(
        self, problem: Problem, field: Field, a: dict[int, Scalar], weights: Sequence[Scalar] = ()
    ) -> None:
        """The `weights` are the p_i / p_0, if they are known already."""
        super().__init__(problem, field.read(problem["rho"]))
        last, self.field = int(problem.reach or 0), field
        self._weights = weights or stationary([a[k] for k in range(last)], fmpq(0), last)
        w = [fmpq(0), *list(accumulate(self._weights))[1:]]
        G = list(accumulate(w))
        self.queue = SimpleNamespace(a=a.__getitem__, w=w.__getitem__, G=G.__getitem__)

    def weight(self, j: int) -> Scalar:
        return self._weights[j]

    def priced(self) -> Expr:
        """A cost is s plus terms in c and in f - s, so each coefficient is found by itself."""
        c, f, s = (self.problem[name] for name in "cfs")

        def above_s(cost: int, gap: int) -> Expr:
            self.costs = {"c": fmpq(cost), "f": fmpq(int(s) + gap)}
            return self.value(self.problem.point) - int(s)

        saving, time, bottom = self.field.write_together(1 - above_s(0, 1), above_s(1, 0))
        return f - (product(saving, f - s) - time * c) / bottom

    def far_count(self, i: int, j: Expr) -> tuple[Expr, Where]:
        """b_ij as a sum: p_i b_ij = (p_0 + p_1) a_{i+j} + p_2 a_{i+j-1} + ... + p_i a_{j+1}."""
        weights = {i: self.v(min(i, 1))} | {i + 1 - n: self.weight(n) for n in range(2, i + 1)}
        if j.is_Integer:
            later = [generic(j + n) for n in weights]
            where = self.problem.definitions(sorted(j + n for n in weights))
        else:
            later, where = [a(j + n) for n in weights], [(a(k), self.problem.count(k))]
        *shares, bottom = self.field.write_together(*(x / self.weight(i) for x in weights.values()))
        return sympy.Add(*map(sympy.Mul, shares, later)) / bottom, where


def _source(problem: Problem, last: int, later: range) -> tuple[_Given, Where]:
    """It has the a_k below `last` and the `later` ones. Any that are symbols come defined."""
    load, far = problem["rho"], max(last, later.stop, 1)
    limits.require("work", far * far, _SUBJECT)
    wanted = sorted({0, *range(last), *later})
    if (v := laws.variance(problem.law)) is not None and not _expands(v, roots=1):
        digits = height(load) + (height(v) if v else 0) + 1
        _afford(far, terms=far * far ** len(sympy.Tuple(load, v).free_symbols), digits=far * digits)
        field = Field([rho, *v.free_symbols], lead=laws.inverse_a_0(v, load))
        if _expands(v, roots=len(wanted)):
            field.relation = field.lead**v.p - field.read(1 + load * v) ** v.q
        relative = {k: sympy.expand_func(laws.relative_count(v, load, sympy.S(k))) for k in wanted}
        return _Given(problem, field, {k: field.read(relative[k]) / field.lead for k in wanted}), []
    a_0, a_1 = map(problem.count, (0, 1))
    if problem.numeric_law and is_short_ratio(a_0) and is_short_ratio(a_1):
        field = Field([rho])
        degree, digits = field.size(field.read(a_1))
        _afford(far, terms=far * degree + 1, digits=far * digits)
        weights = _solved_weights(problem, last)
        counts = {k: field.read(problem.count(k)) for k in (later if weights else wanted)}
        return _Given(problem, field, counts, weights), []
    terms = int(sympy.partition(min(last, 400)))
    limits.require("work", 1000 * terms * _breadth(problem, last), _SUBJECT)
    # 1 - a_1 is the diagonal of system (12). Keeping it whole makes every form much shorter.
    field = Field([*(generic(k) for k in wanted if k != 1), rho], lead=1 - generic(1))
    counts = {k: 1 - field.lead if k == 1 else field.read(generic(k)) for k in wanted}
    where = problem.definitions(wanted)
    return _Given(problem, field, counts), where


def _expands(v: Expr, roots: int) -> bool:
    return bool(v.is_Rational and 0 < v.p <= roots and v.q <= EXPANDED_UP_TO)


def _solved_weights(problem: Problem, last: int) -> Sequence[Scalar]:
    """With rho given there are only fractions, and the solver's series is far quicker on them."""
    model = problem.model
    fractions = "rho" in problem.given and model.service.kind(to_fmpq(model.rho)) is Kind.RATIONAL
    with EXACT:
        return Queue(model, last, EXACT).weights if fractions and not model.full_control else []


def _afford(n: int, terms: int, digits: int) -> None:
    """The recursion makes n^2 operations on polynomials of so many terms and digits."""
    limits.require("work", n * n * (3000 + terms * digits) // 100, _SUBJECT)
    afford_digits(digits * math.isqrt(terms * n), _SUBJECT)


def _breadth(problem: Problem, last: int) -> int:
    """About how many times as long as p_last the result is, in the symbols a_k."""
    if problem.name in WALK:
        return (last - 1) ** 2 if problem.name == "arrival_wait" else last - 1
    if problem.name == "var_length" or "n" in problem.given:
        return 4 * last * int(problem.given.get("n", last))
    return min(last, 16) if problem.name == "b" else 4

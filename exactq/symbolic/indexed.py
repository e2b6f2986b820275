"""The quantities at given indices, for any law, by polynomial arithmetic.

The a_k become rational functions of a few variables, and the paper's recursion runs on them:
of rho alone for a rational law; of 1/a_0 and rho for gamma and deterministic service; and
otherwise of the a_k themselves.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from types import SimpleNamespace
from typing import NamedTuple

import sympy
from flint import fmpq

from exactq import limits
from exactq.measures.length import Length
from exactq.numbers.arithmetic import EXACT, Kind, Scalar, to_rational
from exactq.numbers.rational import to_fmpq
from exactq.quantities.source import Sequences
from exactq.symbolic import laws
from exactq.symbolic.field import Field, is_short_ratio
from exactq.symbolic.names import WALK, indices
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import Symbolic, reach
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
from exactq.textbook.phase_one import stationary

_SUBJECT = "a formula this far out"
EXPANDED_UP_TO = 5  # (1 + rho/shape)^shape stays a power where the shape's numerator is larger
_MERGED_UP_TO = 30  # for a larger j, b_ij stays a sum over a_{j+1} .. a_{j+i}


class Counts(NamedTuple):
    field: Field
    a: dict[int, Scalar]
    where: tuple[tuple[Expr, Expr], ...] = ()
    weights: Sequence[Scalar] = ()  # p_i / p_0, where the solver has them as fractions

    def form(self, short: Expr, *more: tuple[Expr, Expr]) -> Form:
        return Form.using(short, dict([*self.where, *more]).items())


class _Given(Symbolic):
    """The sequences as lists of rational functions, up to the index `last`."""

    def __init__(self, problem: Problem, counts: Counts, last: int) -> None:
        super().__init__(problem, counts.field.read(problem["rho"]))
        self._a = counts.a
        self._weights = counts.weights or stationary(
            [counts.a[k] for k in range(last)], fmpq(0), last
        )
        self._w = [fmpq(0), *list(accumulate(self._weights))[1:]]
        self._G = list(accumulate(self._w))

    @property
    def queue(self) -> Sequences:
        return SimpleNamespace(a=self._a.__getitem__, w=self._w.__getitem__, G=self._G.__getitem__)

    def weight(self, j: int) -> Scalar:
        return self._weights[j]


def at_indices(name: str, problem: Problem) -> Form:
    """Every index is given, but perhaps the j of b."""
    at = {x: int(problem[x]) for x in indices(name, problem.limited) if x in problem.given}
    last, j, later = int(reach(name, problem)), problem["j"], range(0)
    if name == "b" and j.is_Integer and j <= _MERGED_UP_TO:
        later = range(int(j) + (last > 0), int(j) + last + 1)
    breadth = {"b": min(last, 16), "arrival_wait": (last - 1) ** 2}.get(name, 4)
    breadth = last - 1 if name in WALK and name != "arrival_wait" else breadth
    if name == "var_length" or "n" in at:
        breadth *= last * at.get("n", last)
    counts = _counts(problem, last, later, breadth)
    source = _Given(problem, counts, last)
    if name in ("V", "arrival_wait"):
        return _cost(name, source, counts, at)
    if name == "b" and not later:
        return _far_count(source, counts, last, j)
    return counts.form(counts.field.write(source.value(name, at)))


def _cost(name: str, source: _Given, counts: Counts, at: dict[str, int]) -> Form:
    """A cost is s plus terms in c and in f - s, so each coefficient is found by itself."""

    def above_s(c: int, gap: int) -> Scalar:
        source.costs = {"c": fmpq(c), "f": fmpq(at["s"] + gap)}
        value: Scalar = source.value(name, at)
        return value - at["s"]

    saving, time, bottom = counts.field.write_together(1 - above_s(0, 1), above_s(1, 0))
    c, f = source.problem["c"], source.problem["f"]
    return counts.form(f - (product(saving, f - at["s"]) - time * c) / bottom)


def _far_count(source: _Given, counts: Counts, i: int, j: Expr) -> Form:
    """b_ij as a sum: p_i b_ij = (p_0 + p_1) a_{i+j} + p_2 a_{i+j-1} + ... + p_i a_{j+1}."""
    weights = {i: source.v(min(i, 1))} | {i + 1 - n: source.weight(n) for n in range(2, i + 1)}
    if j.is_Integer:
        later = [generic(int(j) + n) for n in weights]
        where = source.problem.definitions(sorted(int(j) + n for n in weights))
    else:
        later, where = [a(j + n) for n in weights], ((a(k), source.problem.count(k)),)
    *shares, bottom = counts.field.write_together(*(x / source.weight(i) for x in weights.values()))
    return counts.form(sympy.Add(*map(sympy.Mul, shares, later)) / bottom, *where)


def _counts(problem: Problem, n: int, later: range, breadth: int) -> Counts:
    """a_0 .. a_{n-1} and the `later` ones, for a result as long as `breadth` of the p_n."""
    law, load, far = problem.law, problem["rho"], max(n, later.stop, 1)
    limits.require("work", far * far, _SUBJECT)
    wanted = sorted({0, *range(n), *later})
    if (v := laws.variance(law)) is not None and not _expands(v, roots=1):
        digits = height(load) + (height(v) if v else 0) + 1
        _afford(far, terms=far * far ** len(sympy.Tuple(load, v).free_symbols), digits=far * digits)
        return _scaled_counts(v, load, wanted)
    a_0, a_1 = (problem.count(number(k)) for k in (0, 1))
    if problem.numeric_law and is_short_ratio(a_0) and is_short_ratio(a_1):
        field = Field([sympy.Dummy(), rho])
        degree, digits = field.size(field.read(a_1))
        _afford(far, terms=far * degree + 1, digits=far * digits)
        weights = [field.read(x) for x in _solved_weights(problem, n)]
        needed = later if weights else wanted
        return Counts(field, {k: field.read(problem.count(number(k))) for k in needed}, (), weights)
    terms = int(sympy.partition(min(n, 400)))
    limits.require("work", 1000 * terms * breadth, _SUBJECT)
    # 1 - a_1 is the diagonal of system (12). Keeping it whole makes every form much shorter.
    field = Field([1 - generic(1), *(generic(k) for k in wanted if k != 1), rho])
    symbols = {k: 1 - field.generators[0] if k == 1 else field.read(generic(k)) for k in wanted}
    return Counts(field, symbols, problem.definitions(wanted))


def _solved_weights(problem: Problem, last: int) -> list[Expr]:
    """With rho given there are only fractions, and the solver's series is far quicker on them."""
    model = problem.model
    if "rho" not in problem.given or model.full_control:
        return []
    if model.service.kind(to_fmpq(model.rho)) is not Kind.RATIONAL:
        return []
    with EXACT:
        return [number(to_rational(x)) for x in Length(model, last, EXACT).weights]


def _afford(n: int, terms: int, digits: int) -> None:
    """The recursion makes n^2 operations on polynomials of so many terms and digits."""
    limits.require("work", n * n * (3000 + terms * digits) // 100, _SUBJECT)
    afford_digits(digits * math.isqrt(terms * n), _SUBJECT)


def _expands(v: Expr, roots: int) -> bool:
    return bool(v.is_Rational and 0 < v.p <= roots and v.q <= EXPANDED_UP_TO)


def _scaled_counts(v: Expr, load: Expr, wanted: list[int]) -> Counts:
    field = Field([laws.inverse_a_0(v, load), rho, *v.free_symbols])
    x = field.generators[0]
    if _expands(v, roots=len(wanted)):
        field.relation = x**v.p - field.read(1 + load * v) ** v.q
    relative = {k: sympy.expand_func(laws.relative_count(v, load, number(k))) for k in wanted}
    return Counts(field, {k: field.read(count) / x for k, count in relative.items()})

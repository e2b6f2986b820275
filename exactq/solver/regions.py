"""Split a range of c into intervals with one optimal policy each.

A policy's cost is affine in c. As c rises, the Wait region loses its lowest state to Enter or
its highest to Leave, whichever stops paying first. Ties go against Wait, so a breakpoint
belongs to the interval above it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast, overload

from exactq import progress
from exactq.errors import InputError
from exactq.model import Model, Walk
from exactq.notebook import data_frame, html_table, picture
from exactq.numbers.arithmetic import Arithmetic, Scalar, bits_for, less, settle
from exactq.numbers.offset import Offset
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.numbers.read import Number, is_many, read_digits, read_positive, read_whole, read_wholes
from exactq.numbers.real import DEFAULT_DIGITS, SCREEN_DIGITS, Real, Recipe, rational, short_text
from exactq.numbers.recipe import Closer, with_closer
from exactq.policy import Policy
from exactq.solver.formulas import theta, wait_cost
from exactq.solver.sequences import Scale, scale
from exactq.solver.single import single_terms
from exactq.solver.solution import solve


@dataclass(frozen=True)
class Region:
    """One `policy` is optimal from `c_low`, included, to `c_high`, included if `includes_high`.

    >>> region = regions(Model(rho="4/5", f=7), "1/2", 1)[0]
    >>> region.policy, region.c_high.exact, region.includes_high
    (Policy(s=6, t=8), Fraction(5, 9), False)
    """

    c_low: Real
    c_high: Real
    includes_high: bool
    policy: Policy
    _lines: _Lines = field(repr=False, compare=False)

    @overload
    def value(self, i: int) -> tuple[Real, Real]: ...
    @overload
    def value(self, i: Iterable[int]) -> dict[int, tuple[Real, Real]]: ...
    def value(self, i: Any) -> tuple[Real, Real] | dict[int, tuple[Real, Real]]:
        """(intercept, slope), so that V(i) = intercept + slope * c. A range `i` gives a dict.

        >>> [str(x.exact) for x in regions(Model(rho="4/5", f=7), "1/2", 1)[0].value(7)]
        ['382/61', '81/61']
        """
        if is_many(i):
            return {k: self.value(k) for k in read_wholes(i, "the state")}
        i, lines = read_whole(i, "the state"), self._lines
        action = self.policy.action(i)
        if action != "W":
            cost = i if action == "E" else lines.model.f or 0
            return rational(cost, lines.digits), rational(0, lines.digits)
        recipe = Recipe(lines.sequences.kind, _Lines.line, lines, self.policy, i)
        return Real(recipe, 0, lines.digits), Real(recipe, 1, lines.digits)

    def interval(self, digits: int = SCREEN_DIGITS) -> str:
        """The range of c as text, with each end to so many `digits`.

        >>> regions(Model(rho="4/5", f=7), "1/2", 1)[0].interval(3)
        '[0.5, 0.556)'
        """
        low, high = short_text(self.c_low, digits), short_text(self.c_high, digits)
        return f"[{low}, {high}{']' if self.includes_high else ')'}"


class Regions(tuple[Region, ...]):
    """What `regions` returns: a tuple of regions in rising order of c.

    >>> len(regions(Model(rho="4/5", f=7), "1/2", 1))
    2
    """

    def to_numpy(self) -> Any:
        """The ends of the regions, from the lowest c to the highest, as the nearest doubles.

        >>> regions(Model(rho="4/5", f=7), "1/2", 1).to_numpy().round(3).tolist()
        [0.5, 0.556, 1.0]
        """
        import numpy

        return numpy.array([self[0].c_low, *(region.c_high for region in self)], float)

    def to_pandas(self) -> Any:
        """A data frame with a row for each region. The ends are the nearest doubles.

        >>> list(regions(Model(rho="4/5", f=7), "1/2", 1).to_pandas())
        ['c_low', 'c_high', 'includes_high', 's', 't']
        """
        rows = [(float(x.c_low), float(x.c_high), x.includes_high, *x.policy) for x in self]
        return data_frame(("c_low", "c_high", "includes_high", "s", "t"), rows)

    def plot(self, ax: Any = None) -> Any:
        """Draw s and t against c on the Matplotlib axes `ax`, or on new ones, returned.

        >>> axes = regions(Model(rho="4/5", f=7), "1/2", 1).plot()
        """
        return picture("regions", self, ax)

    def _repr_html_(self) -> str:
        rows = [(region.interval(), *region.policy) for region in self]
        return html_table("Optimal policies", ("c", "s", "t"), rows)


def regions(model: Model, low: Number, high: Number, *, digits: int = DEFAULT_DIGITS) -> Regions:
    """The optimal policies for low <= c <= high. The model's own c is not used.

    Args:
        model: a `Model` with f.
        low, high: the ends of the range of c.
        digits: how many digits the breakpoints print by default.

    >>> [(r.c_low.exact, r.policy) for r in regions(Model(rho="4/5", f=7), "1/2", 1)]
    [(Fraction(1, 2), Policy(s=6, t=8)), (Fraction(5, 9), Policy(s=6, t=7))]
    """
    first, last, digits = read_positive(low, "c"), read_positive(high, "c"), read_digits(digits)
    if last < first:
        raise InputError("the range of c is empty; put the lower end first")
    walk = Walk(model)
    kind, f = walk.kind, to_fraction(walk.f)
    model = Model(model.service, model.rho, first, f, full_control=model.full_control)
    start = solve(model, digits=1).policy
    final = solve(model.replace(c=last), digits=1).policy
    lines = _Lines(model, Recipe(kind, _sequences, model, start.m + 1), digits)
    policies = settle(
        lambda arithmetic: lines.policies(start, final, arithmetic),
        kind,
        bits_for(digits),
        "the order of two breakpoints",
    )
    ends = [Real(Recipe(kind, _Lines.end, lines, policy), 0, digits) for policy in policies[:-1]]
    edges = [rational(first, digits), *ends, rational(last, digits)]
    return Regions(
        Region(edges[k], edges[k + 1], policy == policies[-1], policy, lines)
        for k, policy in enumerate(policies)
    )


def _sequences(model: Model, n: int, arithmetic: Arithmetic) -> Any:
    return scale(Walk(model), n, arithmetic)


def _line(model: Model, sequences: Scale, policy: Policy, i: int) -> tuple[Scalar, Scalar]:
    """The intercept and the slope of V(i) as a function of c."""
    (w, G), (s, t) = sequences, policy
    step = 1 / (1 + to_fmpq(model.rho)) if model.full_control else 1
    f = to_fmpq(model.f or 0)

    def cost(c: Scalar) -> Scalar:
        slope = theta(c, f, t, t - s, w[t - s], G[t - s - 1])
        return wait_cost(c, f, slope, w[t - i], G[t - i - 1])

    intercept = cost(0)
    return intercept, cost(step) - intercept


def _end(model: Model, sequences: Scale, policy: Policy) -> tuple[Scalar, Policy]:
    """The c at which a policy with Wait states stops being optimal, and what follows it."""
    (s, t), f = policy, to_fmpq(model.f or 0)

    def reaches(i: int, cost: Scalar) -> Scalar:
        intercept, slope = _line(model, sequences, policy, i)
        return (cost - intercept) / slope

    leaving = reaches(t - 1, f), Policy(s, t - 1)
    if s + 1 >= f:
        return leaving
    entering = reaches(s + 1, s + 1), Policy(s + 1, t)
    return entering if less(entering[0], leaving[0]) else leaving


def _exactly(formula: Callable[..., Sequence[Any]], lines: _Lines, *arguments: Any) -> Closer:
    """Settle a hard digit of `_line` or `_end` from single exact terms of w and G."""
    *place, _ = arguments
    sequences = single_terms(Walk(lines.model))
    return lambda index, ball: Offset.of(formula(lines.model, sequences, *place)[index])


@dataclass(frozen=True)
class _Lines:
    """Costs as functions of c, from one pair of sequences that serves every policy."""

    model: Model
    sequences: Recipe
    digits: int

    def _scale(self, arithmetic: Arithmetic) -> Scale:
        return cast(Scale, self.sequences.scalars(arithmetic))

    @with_closer(partial(_exactly, _line))
    def line(self, policy: Policy, i: int, arithmetic: Arithmetic) -> tuple[Scalar, Scalar]:
        return _line(self.model, self._scale(arithmetic), policy, i)

    @with_closer(partial(_exactly, _end))
    def end(self, policy: Policy, arithmetic: Arithmetic) -> Sequence[Any]:
        return _end(self.model, self._scale(arithmetic), policy)

    def policies(self, start: Policy, last: Policy, arithmetic: Arithmetic) -> list[Policy]:
        """The optimal policies in turn. Each breakpoint takes one state from the Wait region."""
        found, low, count = [start], None, start.m - last.m
        for _ in progress.track(range(count), "Breakpoints", count):
            c, following = self.end(found[-1], arithmetic)
            if low is not None and not less(low, c):  # two states stop waiting at the same c
                found.pop()
            found.append(following)
            low = c
        return found

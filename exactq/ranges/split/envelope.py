"""A plain box around the cells of one policy. Bounds on it settle most signs with no cutting.

Here the symbol THETA stands for the policy's theta, scaled so that 0 < THETA <= c. A function that
is linear in c, f and THETA has its extremes where THETA is 0 or c.
"""

from __future__ import annotations

from functools import cached_property, lru_cache

from flint import fmpq

from exactq.numbers.arithmetic import Scalar, Unclear, sign
from exactq.policy import Policy
from exactq.ranges.algebra.family import Family
from exactq.ranges.algebra.functions import THETA, Function, Value, coefficients, value_of
from exactq.ranges.signs.axis import Axis, Bounds, Span
from exactq.ranges.split.cells import ANY, Cell, Signs

_KEPT = 4096
Terms = list[tuple[Value, tuple[int, int]]]
"""Functions of rho, each with the powers of c and f that it multiplies."""


def has_theta(value: Scalar) -> bool:
    return isinstance(value, Function) and THETA.variables <= value.variables


class Envelope:
    def __init__(self, axis: Axis, family: Family, policy: Policy, cells: list[Cell]) -> None:
        self.axis, self.family, self.policy, self.cells = axis, family, policy, cells
        self.plain = lru_cache(_KEPT)(self._plain)

    @cached_property
    def _theta(self) -> Value:
        s, t = self.policy
        return value_of(self.family.theta(t, t - s) / self.family.step)

    def _plain(self, value: Value) -> Value:
        """The same value, with THETA written out."""
        return _at_theta(value, self._theta)

    @cached_property
    def _sides(self) -> tuple[Span, Bounds, Bounds]:
        """Bounds on rho, c and f."""
        return self.axis.hull(*(cell.stretch for cell in self.cells)), self._cost(0), self._cost(1)

    def _cost(self, k: int) -> Bounds:
        least, most = self.cells[0].frame[k]
        pairs = ((cell, self.axis.hull(cell.stretch)) for cell in self.cells)
        try:
            low, high = _union(
                [self.axis.bounds(x[k], hull) for cell, hull in pairs for x in cell.corners]
            )
        except Unclear:
            return least, most
        return max(low, least), min(high, most)

    def bounds(self, value: Value, tight: bool) -> Bounds:
        """Bounds on a polynomial in the costs, or `Unclear`. Unless they are to be `tight`, they
        are taken over the whole box, where what they need is known from other policies."""
        rho, c, f = self._sides if tight else (self.axis.span, *self.cells[0].frame)
        found = []
        for terms in _extremes(value, self.family.cost("c")):
            low = high = fmpq(0)
            for coefficient, (i, j) in terms:
                least, most = self.axis.bounds(coefficient, rho)
                small, large = c[0] ** i * f[0] ** j, c[1] ** i * f[1] ** j
                low += least * (small if least > 0 else large)
                high += most * (large if most > 0 else small)
            found.append((low, high))
        return _union(found)

    def signs(self, value: Value) -> Signs:
        """Signs that include all those which it takes on the cells."""
        try:
            low, high = self.bounds(value, tight=False)
        except Unclear:
            return ANY
        return frozenset(range(sign(low), sign(high) + 1))


def _union(bounds: list[Bounds]) -> Bounds:
    return min(low for low, _ in bounds), max(high for _, high in bounds)


def _at_theta(value: Value, theta: Value) -> Value:
    if not isinstance(value, Function) or not has_theta(value):
        return value
    top, bottom = (
        sum((Function.of(x) * theta**k for k, x in enumerate(coefficients(side, "theta"))), fmpq(0))
        for side in (value.top, value.bottom)
    )
    return top / bottom


@lru_cache(_KEPT)
def _extremes(value: Value, c: Value) -> list[Terms]:
    """Its terms where THETA is 0, and where it is c."""
    if isinstance(value, Function) and (
        value.top.degrees()[3] > 1 or any(value.bottom.degrees()[1:4])
    ):
        raise Unclear
    return [
        [(x, powers) for powers, x in end.cost_terms.items()]
        if isinstance(end, Function)
        else [(end, (0, 0))]
        for end in (_at_theta(value, fmpq(0)), _at_theta(value, c))
    ]

"""A plain box around the cells of one policy. Bounds on it settle most signs with no cutting.

Here the symbol THETA stands for the policy's theta, scaled so that 0 < THETA <= c. A function that
is linear in c, f and THETA has its extremes where THETA is 0 or c.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, lru_cache

from flint import fmpq

from exactq.numbers.arithmetic import Unclear, sign
from exactq.numbers.ratio import sides_in
from exactq.policy import Policy
from exactq.ranges.algebra.family import Family
from exactq.ranges.algebra.functions import Function, Value, coefficients, total, value_of
from exactq.ranges.signs.axis import Axis, Bounds, Span
from exactq.ranges.split.cells import ANY, Cell, Signs

_KEPT = 4096
Terms = dict[tuple[int, int], Value]
"""The coefficient of each c^i f^j."""


class Envelope:
    def __init__(
        self,
        axis: Axis,
        family: Family,
        policy: Policy,
        cells: list[Cell],
        known: dict[Value, Signs],
    ) -> None:
        self.axis, self.family, self.policy, self.cells = axis, family, policy, cells
        self._known = known  # signs on the whole box
        self.plain = lru_cache(_KEPT)(self._plain)

    @cached_property
    def _theta(self) -> Value:
        s, t = self.policy
        return value_of(self.family.theta(t, t - s) / self.family.step)

    def _plain(self, value: Function) -> Value:
        """The same value, with THETA written out."""
        sides = (enumerate(coefficients(side, "theta")) for side in (value.top, value.bottom))
        top, bottom = (total(Function.of(x) * self._theta**k for k, x in side) for side in sides)
        return top / bottom

    @cached_property
    def _sides(self) -> tuple[Span, Bounds, Bounds]:
        """Bounds on rho, c and f."""
        return self.axis.hull(*(cell.stretch for cell in self.cells)), self._cost(0), self._cost(1)

    def _cost(self, k: int) -> Bounds:
        least, most = self.cells[0].frame[k]
        pairs = ((cell, self.axis.hull(cell.stretch)) for cell in self.cells)
        try:
            low, high = _union(
                [self.axis.bounds(x.costs[k], hull) for cell, hull in pairs for x in cell.corners]
            )
        except Unclear:
            return least, most
        return max(low, least), min(high, most)

    def roof(self, value: Function) -> fmpq:
        """An upper bound on the cells, or `Unclear`."""
        return _bounds(self.axis, _extremes(value, self.family.cost("c")), *self._sides)[1]

    def signs(self, value: Function) -> Signs:
        """Signs that include all those which it takes. They are found for the whole box, so that
        the policies can share them."""
        if value not in self._known:
            self._known[value] = ANY
            with suppress(Unclear):
                extremes = _extremes(value, self.family.cost("c"))
                low, high = _bounds(self.axis, extremes, self.axis.span, *self.cells[0].frame)
                self._known[value] = frozenset(range(sign(low), sign(high) + 1))
        return self._known[value]


def _bounds(axis: Axis, extremes: list[Terms], rho: Span, c: Bounds, f: Bounds) -> Bounds:
    found = []
    for terms in extremes:
        low = high = fmpq(0)
        for (i, j), coefficient in terms.items():
            least, most = axis.bounds(coefficient, rho)
            small, large = c[0] ** i * f[0] ** j, c[1] ** i * f[1] ** j
            low += least * (small if least > 0 else large)
            high += most * (large if most > 0 else small)
        found.append((low, high))
    return _union(found)


def _union(bounds: list[Bounds]) -> Bounds:
    return min(low for low, _ in bounds), max(high for _, high in bounds)


def _extremes(value: Function, c: Value) -> list[Terms]:
    """Its terms where THETA is 0, and where it is c."""
    ring, slope = value.top.context(), value.top.derivative("theta")
    if slope.degrees()[3] or any(value.bottom.degrees()[1:4]):
        raise Unclear
    start = value.top.subs({"theta": 0})
    ends = (Function.of(top, value.bottom) for top in (start, start + slope * sides_in(ring, c)[0]))
    return [end.cost_terms if isinstance(end, Function) else {(0, 0): end} for end in ends]

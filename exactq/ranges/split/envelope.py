"""Bounds on a plain box of rho, c and f. They settle most signs with no cutting.

The symbol THETA stands for a policy's theta, scaled so that 0 < THETA <= c. A function that is
linear in THETA has its extremes where THETA is 0 or c.
"""

from typing import NamedTuple

from flint import fmpq

from exactq.numbers.arithmetic import Unclear
from exactq.numbers.ratio import sides_in
from exactq.ranges.algebra.functions import C, Function, cost_terms
from exactq.ranges.signs.axis import Axis, Bounds, Span


class Envelope(NamedTuple):
    axis: Axis
    rho: Span
    c: Bounds
    f: Bounds

    def bounds(self, value: Function) -> Bounds:
        """Those of a polynomial in the costs that is linear in THETA, or else `Unclear`."""
        (axis, rho, c, f), slope, found = self, value.top.derivative("theta"), []
        if slope.degrees()[3] or any(value.bottom.degrees()[1:4]):
            raise Unclear
        start = value.top.subs({"theta": 0})
        cost, _ = sides_in(value.top.context(), C if c[0] < c[1] else c[0])
        for end in (Function.of(top, value.bottom) for top in (start, start + slope * cost)):
            low = high = fmpq(0)
            for (i, j), coefficient in cost_terms(end).items():
                least, most = axis.bounds(coefficient, rho)
                small, large = c[0] ** i * f[0] ** j, c[1] ** i * f[1] ** j
                low += least * (small if least > 0 else large)
                high += most * (large if most > 0 else small)
            found += [low, high]
        return min(found), max(found)

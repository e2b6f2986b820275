"""The tails and quantiles of the wait and of the sojourn, as unknown functions of rho.

Both times grow with the load, so on an interval of rho each of these lies between its values at
the ends. Nothing is known here of their derivatives.
"""

from dataclasses import replace
from functools import cache
from typing import Literal

from flint import arb, arb_series, fmpq

from exactq import limits
from exactq.model import Model
from exactq.numbers.arithmetic import Arithmetic, Kind, Unclear, to_ball
from exactq.numbers.rational import to_fraction
from exactq.quantities import values
from exactq.quantities.solved import Solved
from exactq.quantities.source import Time
from exactq.ranges.algebra.family import Family
from exactq.ranges.algebra.functions import Function, Value, has_costs
from exactq.ranges.algebra.unknowns import Place, Unknown, unbounded

_COARSEST = 40_000  # terms of work for one bound


def distribution(family: Family, time: Time, kind: Literal["tail", "quantile"], at: Value) -> Value:
    """The tail at a time, or the quantile at a probability."""
    law, rho, unknowns = family.given.service, family.given.rho, family.unknowns
    if has_costs(at) or has_costs(rho):
        raise Unclear
    on_a_grid = values.kind(Model(law, "1/2"), f"{time}_{kind}", ()) is Kind.BOUNDS

    @cache
    def bound(load: fmpq, x: fmpq, bits: int, work: int) -> arb:
        if kind == "quantile" and max(load, x) >= 1:
            raise Unclear
        if not 0 < load < 1:
            return arb(int(load > 0))
        with replace(limits.current(), work=work), Arithmetic(bits) as balls:
            source = Solved(Model(law, to_fraction(load)), balls)
            find = source.time_tail if kind == "tail" else source.time_quantile
            return to_ball(find(time, max(x, fmpq(0))))

    def series(place: Place) -> arb_series:
        (light, heavy), points = unknowns.ends(rho, place), unknowns.ends(at, place)
        if heavy <= 0 and time == "sojourn":  # 0 is only a lower bound there
            raise Unclear
        least, most = points[::-1] if kind == "tail" else points
        work, width = limits.current().work, place.high - place.low
        if on_a_grid and width > 0:  # a wide interval gains nothing from a fine grid
            work = min(work, _COARSEST << (1 / width).floor().bit_length() // 4 * 2)
        upper = bound(heavy, most, place.bits, work)
        return unbounded(upper.union(bound(light, least, place.bits, work)), place)

    # A sojourn has an atom wherever a service has one, and its quantile jumps at 0.
    may_jump = time == "sojourn" and isinstance(at, Function)
    moves = isinstance(rho, Function) or isinstance(at, Function)
    unknown = Unknown(series, slope=None if moves else lambda: fmpq(0), may_jump=may_jump)
    return unknowns.named((law, rho, time, kind, at), unknown)

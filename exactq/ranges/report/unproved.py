"""Plain boxes around what is not proved."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from flint import fmpq

from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic, Unclear
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.policy import Policy
from exactq.ranges.box import Box, Interval, Intervals
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.cells import Cell
from exactq.solver.sequences import scale

_SLICES = 16
_GRID = 1000


def around(cases: Cases, cell: Cell) -> Intervals:
    box, whole = cases.box, cases.axis.whole
    low, high = box.intervals["rho"]
    for cut in cell.stretch:
        with suppress(Unclear):
            cut.point.narrow(to_fmpq(high - low) / 2**16)
    sides = {"rho": cell.stretch.hull}
    if whole.is_sliver(*sides["rho"]):  # one box for each end reads better than many
        first, last = map(to_fraction, sides["rho"])
        return box.intervals | {"rho": (low, last) if last - low < high - last else (first, high)}
    for k, name in enumerate("cf"):
        fixed = [x for corner in cell.corners if isinstance(x := corner.costs[k], fmpq)]
        sides[name] = (min(fixed), max(fixed)) if len(fixed) == len(cell.corners) else cell.frame[k]
    return {x: (to_fraction(sides[x][0]), to_fraction(sides[x][1])) for x in box.intervals}


def remaining(box: Box, policies: Sequence[Policy | None]) -> Iterator[Intervals]:
    """Boxes that cover every point whose t is at least the least t of these policies.

    A point has t <= T when f <= T - j + c G_j for all j <= T, and c G_j rises with rho and c.
    """
    known = [x for x in policies if x is not None]
    if not known:
        yield box.intervals
        return
    T, (f_low, f_high) = min(x.t for x in known) - 1, box.intervals["f"]
    n, step = min(T, 2 * max(x.m for x in known) + 10), (f_high - f_low) / _GRID
    for rho in _slices(box.intervals["rho"]):
        if rho[0] == 0:
            yield box.intervals | {"rho": rho}
            continue
        walk = Walk(box.model({"rho": rho[0]}))
        with Arithmetic(128) as balls:
            w, G = scale(walk, n + 1, balls)
        rise, below = ends(w[n])[0], [ends(x)[0] for x in G[: n + 1]]
        for c in _slices(box.intervals["c"]):
            cost = to_fmpq(c[0]) * walk.step
            reach = min(T - j + cost * x for j, x in enumerate(below))
            # Once c w_j reaches 1, no later j gives less.
            done = to_fraction(reach if n == T or cost * rise >= 1 else fmpq(0))
            if done < f_high:
                start = f_low + max((done - f_low) // step, 0) * step if step else f_low
                yield {"rho": rho, "c": c, "f": (start, f_high)}


def _slices(interval: Interval) -> list[Interval]:
    low, high = interval
    cuts = [low + (high - low) * Fraction(k, _SLICES) for k in range(_SLICES + 1)]
    return list(dict.fromkeys(pairwise(cuts)))

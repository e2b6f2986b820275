"""H at any x, enclosed from bounds on G.

A customer who finds the server idle stays for his service alone. So

    H(x) = (1 - rho) P(S > x) + R(x),   R(x) = E[G(max(x - S, 0))]

The first term has all the jumps, and the law gives it. R is continuous. With e the `excess` of
the law, R + rho (1 - rho) e falls and is convex in exp(rho x), as G is, so a `Grid` serves for it.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import arb, ctx, fmpq, fmpz_poly

from exactq.measures.wait.curves import Grid, at_most
from exactq.service.law import Law

_OFFSETS = 12  # how many chords `Tangents` tries on each side


class Served(Grid):
    """H from a grid of G. It has two nodes fewer."""

    def __init__(self, waits: Grid, law: Law) -> None:
        self.law, self.rho, self.step = law, waits.rho, waits.step
        n = len(waits.nodes) - 2
        e = law.excess(self.step, n)
        R = _averaged(waits, [(left - right) / self.step for left, right in pairwise(e)])
        self._bend, idle = self.rho * (1 - self.rho), 1 - self.rho
        self._convex = Grid(self.rho, self.step, [R[j] + self._bend * e[j] for j in range(n)])
        longer = [law.survival(fmpq(0)), *law.overshoots(0, self.step, n - 1)]
        self.nodes = [idle * longer[j] + R[j] for j in range(n)]

    def __call__(self, x: fmpq) -> arb:
        R = self._convex(x) - self._bend * (self.law.excess(x, 1)[1] if x else 1)
        return (1 - self.rho) * self.law.survival(x) + R


def _averaged(waits: Grid, means: Sequence[arb]) -> list[arb]:
    """R at the nodes, from the mean of P(S > x) over each cell.

    A function that is linear between the nodes has an exact mean, whose weights are the
    differences of those means. So R lies between the means of two such functions around G.
    """
    n, one = len(means), 1 << ctx.prec
    weights = [(left - right) * one for left, right in pairwise([arb(1), *means])]
    doubt = max(map(arb.rad, weights)) + 1
    whole = fmpz_poly([weight.mid().floor().fmpz() for weight in weights])
    lows, highs = (whole.mul_low(fmpz_poly(side), n) for side in _polygons(waits, n, one))
    slack = arb(0, (2 * n * doubt / one).upper())  # no node of a polygon is larger than 2
    return [
        arb(lows[k]).union(arb(highs[k])) / one**2 + waits.rho * means[k] + slack for k in range(n)
    ]


def _polygons(waits: Grid, n: int, one: int) -> tuple[list[int], list[int]]:
    """n nodes of a polygon below G and of one above it, in units of 1 / `one`."""
    nodes = [at_most(node, waits.rho) for node in waits.nodes]
    drops = [left - right for left, right in pairwise(nodes)]
    width = arb(waits.rho * waits.step)
    growth, bulge = width.exp(), (width * (1 + width) / 8).min(arb(1))
    over, under = [arb(0)], [arb(0)]
    for j in range(n):
        # In exp(rho x), G is below its chord, which bulges, and above the neighbouring chords.
        gap = drops[j].min(drops[j] - drops[j + 1] / growth)
        if j:
            gap = gap.min((drops[j - 1] * growth - drops[j + 1] / growth) / 4)
        over.append((drops[j] * bulge).upper())
        under.append(gap.upper())
    lows = (nodes[j] - max(under[j : j + 2]) for j in range(n))
    highs = (nodes[j] + max(over[j : j + 2]) for j in range(n))
    return (
        [int((low * one).lower().floor().fmpz()) for low in lows],
        [int((high * one).upper().ceil().fmpz()) for high in highs],
    )


class Tangents:
    """H for a law with no known distribution, from G up to `end`.

    H = G - G' / rho. As G is convex in exp(rho x), its slope lies between those of two chords.
    """

    def __init__(self, G: Callable[[fmpq], arb], rho: fmpq, step: fmpq, end: fmpq) -> None:
        self.G, self.rho, self.step, self.end = G, rho, step, end

    def __call__(self, x: fmpq) -> arb:
        here = self.G(x)
        low, high = here.lower(), arb(1)
        for offset in (self.step * 2**k for k in range(_OFFSETS)):
            width = arb(self.rho * offset)
            if x + offset <= self.end:
                low = max(low, (here + (here - self.G(x + offset)) / width.expm1()).lower())
            if x >= offset:
                high = min(high, (here + (here - self.G(x - offset)) / (-width).expm1()).upper())
        return low.union(high)

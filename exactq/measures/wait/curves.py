"""G at any x, enclosed from its bounds on a grid."""

from functools import reduce

from flint import arb, arb_poly, ctx, fmpq

from exactq.measures.wait.lattice import residual_bounds
from exactq.measures.wait.roots import zero
from exactq.service.law import Law


def at_most(ball: arb, top: fmpq) -> arb:
    """The part of a ball that lies between 0 and `top`."""
    return (ball.min(arb(top)) if ball.is_finite() else arb(top).union(arb(0))).nonnegative_part()


class Grid:
    """Balls around G(0), G(step), G(2 step), ... They serve every x up to the last but two."""

    def __init__(self, rho: fmpq, step: fmpq, nodes: list[arb]) -> None:
        self.rho, self.step, self.nodes = rho, step, nodes

    def __call__(self, x: fmpq) -> arb:
        """W's density is rho (G of W + S, less G), so G is convex in exp(rho x). It lies below
        its chord in that variable, and above the neighbouring chords."""
        j = int((x / self.step).floor())
        if x == j * self.step:
            return self.nodes[j]

        def chord(k: int) -> arb:
            part = arb(self.rho * (x - k * self.step)).expm1() / arb(self.rho * self.step).expm1()
            return (1 - part) * self.nodes[k] + part * self.nodes[k + 1]

        lows = [self.nodes[j + 1], *(chord(k) for k in (j - 1, j + 1) if k >= 0)]
        low = max(ball.lower() for ball in lows)
        return low.union(min(chord(j).upper(), self.nodes[j].upper()))


class Extended:
    """A grid, carried on past its end for a law whose services are rarely longer than `longest`.

    Let R be the residual service, or 0 where that is past `longest`. This lowers G by at most
    `neglected`, which must bound rho e(longest) / (1 - rho). The same holds for H, if the service
    itself is cut too, and `neglected` also covers P(S > longest).

    Let r > 0 solve rho E[exp(r R)] = 1, and let C(x) be exp(r x) times the lowered G. Past
    `longest`, C(x) is an average of C over the window of that length before x. So it stays within
    the range it has on any one window, and its slope is at most r + 1 times that range.
    """

    def __init__(self, grid: Grid, law: Law, longest: fmpq, neglected: arb) -> None:
        self.grid, self.end = grid, grid.step * (len(grid.nodes) - 3)
        self.neglected = neglected.union(arb(0))
        window = int((longest / grid.step).ceil()) + 1
        self.rate = _decay_rate(law, grid.rho, longest, 3 * window)
        shift = self.rate * grid.step
        last = range(len(grid.nodes) - 2 * window, len(grid.nodes))
        levels = [(grid.nodes[j] - self.neglected) * (shift * j).exp() for j in last]
        rough = reduce(arb.union, levels[:window]) * arb(0, shift.upper()).exp()
        between = (self.rate + 1) * grid.step * rough.rad()
        self.level = reduce(arb.union, levels[window - 1 :]) + arb(0, between.upper())

    def __call__(self, x: fmpq) -> arb:
        if x <= self.end:
            return self.grid(x)
        decay = self.rate * x  # by its ends, since the ball of exp(-decay) may be wide
        low = self.level.lower().nonnegative_part() * (-decay.upper()).exp()
        return low.union(self.level.upper() * (-decay.lower()).exp() + self.neglected.upper())


def _decay_rate(law: Law, rho: fmpq, longest: fmpq, cells: int) -> arb:
    """r, between its values for two tails that are linear in each cell, and bracket that of R."""
    step = longest / cells

    def rate(units: list[int], past: int) -> arb:
        tail = [arb((value - past, -ctx.prec)) for value in units]
        masses = arb_poly(
            [left - right for left, right in zip(tail, [*tail[1:], arb(0)], strict=True)]
        )

        def falling(r: fmpq) -> arb:
            y = arb(r * step)
            return -(rho * (1 - tail[0] + masses(y.exp()) * y.expm1() / y)).log()

        return zero(falling, (-arb(rho).log() / longest).mid().fmpq(), 40)

    below, above = residual_bounds(law, step, cells)
    return rate(below, above[-1]).union(rate(above, below[-1]))

"""Whether a wrong V is what value iteration gives when it is discounted, stopped or truncated.

This is guesswork in doubles, for hints alone.
"""

from collections.abc import Iterator
from itertools import product, takewhile

import numpy as np
from numpy.typing import NDArray

from exactq.auditor.accuracy import WORKING_BITS, Accuracy
from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic, to_ball
from exactq.solver.solution import Solution
from exactq.tabular.table import counted

Vector = NDArray[np.float64]
_WIDEST = 5_000  # states
_EFFORT = 3 * 10**8  # multiplications
_STEPS = 20_000
_TERMS = 200


def iteration_causes(
    name: str, accuracy: Accuracy, solution: Solution
) -> Iterator[tuple[str, str]]:
    """(cause, sentence) for each explanation that fits."""
    states = list(takewhile(accuracy.given.__contains__, range(len(accuracy.given))))
    horizon, money = solution.horizon, solution.model.money
    if len(states) < 3 or max(solution.policy.t, len(states)) > _WIDEST:
        return
    V = np.array([float(accuracy.given[i]) for i in states])
    if name == "U" and money is not None:
        V = (V + float(money.reward)) * float(1 / money.unit)
    if abs(V).max() > 1e100 or (bellman := _Bellman(solution, V)).worst <= 1e-13:
        return
    if horizon is None:
        yield from bellman.other_equations(name)
    for start, origin in ((bellman.stop, "min(i, f)"), (0 * bellman.stop, "zero")):
        if (n := bellman.steps_taken(start)) is None:
            continue
        fit = f"{name} fits {counted(n, 'step')} of value iteration from {origin}"
        if horizon is not None and n > horizon:
            yield "other-horizon", f"The horizon seems to differ: {fit}."
        else:
            cure = f" If that is meant, give `horizon={n}`." if start is bellman.stop else ""
            yield "stopped-early", f"The solver seems to have stopped early: {fit}.{cure}"
    if horizon is None and bellman.still_moving():
        yield (
            "stopped-early",
            f"The solver may have stopped early: {name} errs to one side, and one more step of "
            "value iteration moves it towards the truth.",
        )


class _Bellman:
    """Equation (6), and a V that does not solve it. One step of it lowers V by `fall`."""

    def __init__(self, solution: Solution, V: Vector) -> None:
        walk, self.V, self.t = Walk(solution.model), V, solution.policy.t
        size = max(2 * self.t, len(V)) + 2
        with Arithmetic(WORKING_BITS) as arithmetic:
            a = np.array([float(to_ball(x)) for x in walk.counts(size + 1, arithmetic).a[:size]])
        self.a = a[: np.flatnonzero(a > 1e-20).max(initial=0) + 1]
        self.c, self.f = float(walk.c), float(walk.f)
        self.stop = np.minimum(np.arange(size), self.f)
        self.error = V - solution.to_numpy(range(len(V)))
        self.worst = abs(self.error).max()
        self.fall = V - self.step(self.mean(V, self.f))

    def mean(self, V: Vector, beyond: float) -> Vector:
        """a_0 V(i-1) + a_1 V(i) + ... for i from 1 on, where V is `beyond` past its end."""
        means: Vector = np.convolve((V - beyond)[::-1], self.a)[: len(V)][::-1] + beyond
        return means[:-1]

    def step(self, means: Vector) -> Vector:
        least: Vector = np.minimum(self.stop[: len(means) + 1], np.append(0, self.c + means))
        return least

    def residual(self, means: Vector, end: int | None = None) -> float:
        """How far V is from rest below state `end`, if these are its means after a Wait."""
        return float(abs(self.step(means) - self.V)[:end].max(initial=0))

    def other_equations(self, name: str) -> Iterator[tuple[str, str]]:
        """The causes under which V is at rest, in an equation that is not the model's."""
        for discount in self._discounts():
            fit = f"{name} fits a discount of {discount} a step"
            yield "discounted", f"The costs seem to be discounted: {fit}. The model has none."
        for ending in self._endings():
            fit = f"V is optimal if {ending}, while in truth t = {self.t}"
            yield "cut-off", f"The states seem to be cut off too low: {fit}."
        for k in self._last_terms():
            fit = f"{name} fits a sum that ends at a_{k}"
            yield "cut-off", f"The arrivals during a service seem to be cut off: {fit}."

    def _discounts(self) -> Iterator[str]:
        """Those under which V is optimal, if they fit more than one Wait state."""
        V = self.V
        waits = np.flatnonzero(V[1:] < (1 - 1e-9) * self.stop[1 : len(V)])
        # The cost of a step may be paid at its start or at its end, and V may stop short of f.
        for beyond, late in product((self.f, V[-1]), (0, self.c)) if len(waits) > 1 else ():
            future = self.mean(V, beyond) + late
            with np.errstate(all="ignore"):
                beta = float(np.median((V[1:] - self.c + late)[waits] / future[waits]))
            if not 0 < beta < 1 - 1e-13:
                continue
            if self.residual(beta * future - late) < 2e-3 * (1 - beta) * future[waits].max():
                yield f"{beta:.{2 - int(np.floor(np.log10(1 - beta)))}f}".rstrip("0")

    def _endings(self) -> Iterator[str]:
        """The ways in which V solves a model that ends too soon."""
        V, last = self.V, len(self.V) - 1
        end = int(np.flatnonzero(abs(V - self.f) < 1e-12 * self.f).min(initial=len(V)))
        kept = np.maximum(self.mean(np.ones(len(V)), 0), 1e-300)
        leaving = self.residual(self.mean(V, self.f), end) if 0 < end < self.t else np.inf
        residuals = {
            f"everyone leaves from state {end} on": leaving,
            f"the queue stops growing at state {last}": self.residual(self.mean(V, V[-1])),
            f"jumps past state {last} cost nothing": self.residual(self.mean(V, 0)),
            f"jumps past state {last} never happen": self.residual(self.mean(V, 0) / kept),
        }
        for text, residual in residuals.items():
            # Value iteration that crawls has small residuals too, but is not at rest.
            at_rest = end > last or 100 * residual < abs(self.fall).max()
            if at_rest and residual < 1e-4 * self.worst / len(V):
                yield text

    def _last_terms(self) -> Iterator[int]:
        """Each k where V is at rest if longer jumps Leave, cost nothing or never happen."""
        padded, residual = np.append(self.V, np.full(_TERMS, self.f)), abs(self.fall).max()
        total, mass = np.zeros(len(self.V) - 1), 0.0
        for k, a in enumerate(self.a[:_TERMS]) if residual >= 1e-12 * self.f else ():
            total, mass = total + a * padded[k : k + len(total)], mass + a
            ways = total + (1 - mass) * self.f, total, total / mass
            if min(map(self.residual, ways)) < residual / 100:
                yield k

    def steps_taken(self, start: Vector) -> int | None:
        """The number of steps from `start` that gives V, if some number does."""
        values, best, found = start, self.worst / 50, None
        for n in range(min(_STEPS, _EFFORT // (len(start) * len(self.a)))):
            if (distance := abs(values[: len(self.V)] - self.V).max()) < best:
                best, found = distance, n
            elif found is not None:
                break
            before, values = values, self.step(self.mean(values, values[-1]))
            if (before == values).all():
                break
        return found

    def still_moving(self) -> bool:
        side = np.sign(self.error[abs(self.error).argmax()])
        moves = side * self.fall
        moving = moves[moves > 1e-3 * moves.max()]
        one_sided = (side * self.error).min() > -self.worst / 10 and moves.min() > -moves.max() / 4
        # A wrong c moves every Wait state alike, and a slip moves a single state all the way.
        uneven = len(moving) > 2 and np.median(moving) < 0.99 * moving.max()
        return bool(len(self.V) >= self.t and one_sided and uneven and moves.max() < self.worst / 2)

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


class _Bellman:
    """Equation (6) on states 0 .. size - 1."""

    def __init__(self, solution: Solution, size: int) -> None:
        walk = Walk(solution.model)
        with Arithmetic(WORKING_BITS) as arithmetic:
            a = np.array([float(to_ball(x)) for x in walk.counts(size + 1, arithmetic).a[:size]])
        self.a = a[: np.flatnonzero(a > 1e-20).max(initial=0) + 1]
        self.c, self.f = float(walk.c), float(walk.f)
        self.stop = np.minimum(np.arange(size), self.f)

    def mean(self, V: Vector, beyond: float) -> Vector:
        """a_0 V(i-1) + a_1 V(i) + ... for i from 1 on, where V is `beyond` past its end."""
        means: Vector = np.convolve((V - beyond)[::-1], self.a)[: len(V)][::-1] + beyond
        return means[:-1]

    def step(self, V: Vector, means: Vector) -> Vector:
        least: Vector = np.minimum(self.stop[: len(V)], np.append(0, self.c + means))
        return least


def iteration_causes(
    name: str, accuracy: Accuracy, solution: Solution
) -> Iterator[tuple[str, str]]:
    """(cause, sentence) for each explanation that fits."""
    states = list(takewhile(accuracy.given.__contains__, range(len(accuracy.given))))
    t, money = solution.policy.t, solution.model.money
    if len(states) < 3 or max(t, len(states)) > _WIDEST:
        return
    V = np.array([float(accuracy.given[i]) for i in states])
    if name == "U" and money is not None:
        V = (V + float(money.reward)) * float(money.service_rate / money.queue_cost)
    error = V - np.array([float(solution.value(i)) for i in states])
    if not 1e-13 < abs(error).max() < 1e100:
        return
    bellman = _Bellman(solution, max(2 * t, len(states)) + 2)
    if solution.horizon is None:
        yield from _other_equation(name, bellman, V, error, t)
    for start, origin in ((bellman.stop, "min(i, f)"), (0 * bellman.stop, "zero")):
        if (n := _steps_taken(bellman, start, V, abs(error).max())) is None:
            continue
        fit = f"{name} fits {counted(n, 'step')} of value iteration from {origin}"
        if solution.horizon is not None and n > solution.horizon:
            yield "other-horizon", f"The horizon seems to differ: {fit}."
        else:
            cure = f" If that is meant, give `horizon={n}`." if start is bellman.stop else ""
            yield "stopped-early", f"The solver seems to have stopped early: {fit}.{cure}"
    if solution.horizon is None and len(V) >= t and _still_moving(bellman, V, error):
        yield (
            "stopped-early",
            f"The solver may have stopped early: {name} errs to one side, and one more step of "
            "value iteration moves it towards the truth.",
        )


def _other_equation(
    name: str, bellman: _Bellman, V: Vector, error: Vector, t: int
) -> Iterator[tuple[str, str]]:
    """The causes under which V is at rest, in an equation that is not the model's."""
    if (discount := _discount(bellman, V)) is not None:
        fit = f"{name} fits a discount of {discount} a step"
        yield "discounted", f"The costs seem to be discounted: {fit}. The model has none."
    if (cut := _cut_off(bellman, V, error, t)) is not None:
        yield "cut-off", f"The states seem to be cut off too low: {cut}."
    if (terms := _terms_kept(bellman, V)) is not None:
        fit = f"{name} fits a sum that ends at a_{terms - 1}"
        yield "cut-off", f"The arrivals during a service seem to be cut off: {fit}."


def _terms_kept(bellman: _Bellman, V: Vector) -> int | None:
    """How many a_k leave V at rest, where the others Leave, cost nothing or never happen."""
    padded = np.append(V, np.full(_TERMS, bellman.f))
    residual = abs(bellman.step(V, bellman.mean(V, bellman.f)) - V).max()
    if residual < 1e-12 * bellman.f:
        return None
    total, mass = np.zeros(len(V) - 1), 0.0
    for k, a in enumerate(bellman.a[:_TERMS]):
        total, mass = total + a * padded[k : k + len(total)], mass + a
        for means in (total + (1 - mass) * bellman.f, total, total / mass):
            if abs(bellman.step(V, means) - V).max() < residual / 100:
                return k + 1
    return None


def _discount(bellman: _Bellman, V: Vector) -> str | None:
    """The discount under which V is optimal, if one fits more than one Wait state."""
    waits = np.flatnonzero(V[1:] < (1 - 1e-9) * bellman.stop[1 : len(V)])
    if len(waits) < 2:
        return None
    # The cost of a step may be paid at its start or at its end, and V may stop short of f.
    for beyond, late in product((bellman.f, V[-1]), (0, bellman.c)):
        future = bellman.mean(V, beyond) + late
        with np.errstate(all="ignore"):
            beta = float(np.median((V[1:] - bellman.c + late)[waits] / future[waits]))
        if not 0 < beta < 1 - 1e-13:
            continue
        residual = abs(bellman.step(V, beta * future - late) - V).max()
        if residual < 2e-3 * (1 - beta) * future[waits].max():
            return f"{beta:.{2 - int(np.floor(np.log10(1 - beta)))}f}".rstrip("0")
    return None


def _cut_off(bellman: _Bellman, V: Vector, error: Vector, t: int) -> str | None:
    """How V solves a model that ends too soon, if it does."""
    last = len(V) - 1
    leaving = np.flatnonzero(abs(V - bellman.f) < 1e-12 * bellman.f)
    end = int(leaving[0]) if len(leaving) else last + 1
    kept = np.maximum(bellman.mean(np.ones(len(V)), 0), 1e-300)
    endings = {
        f"V is optimal if everyone leaves from state {end} on": bellman.mean(V, bellman.f),
        f"V is optimal if the queue stops growing at state {last}": bellman.mean(V, V[-1]),
        f"V is optimal if jumps past state {last} cost nothing": bellman.mean(V, 0),
        f"V is optimal if jumps past state {last} never happen": bellman.mean(V, 0) / kept,
    }
    for k, (text, means) in enumerate(endings.items()):
        residual = abs(bellman.step(V, means) - V)
        solved = residual[: end if k == 0 else None].max(initial=0)
        # Value iteration that crawls has small residuals too, but is not at rest.
        if solved < 1e-4 * abs(error).max() / len(V) and (k > 0 or 0 < end < t):
            true_residual = abs(bellman.step(V, bellman.mean(V, bellman.f)) - V).max()
            if end > last or true_residual > 100 * solved:
                return f"{text}, while in truth t = {t}"
    return None


def _steps_taken(bellman: _Bellman, start: Vector, V: Vector, error: float) -> int | None:
    """The number of steps from `start` that gives V, if some number does."""
    values, best, found = start, error / 50, None
    for n in range(min(_STEPS, _EFFORT // (len(start) * len(bellman.a)))):
        if (distance := abs(values[: len(V)] - V).max()) < best:
            best, found = distance, n
        elif found is not None:
            break
        before, values = values, bellman.step(values, bellman.mean(values, values[-1]))
        if (before == values).all():
            break
    return found


def _still_moving(bellman: _Bellman, V: Vector, error: Vector) -> bool:
    size = abs(error).max()
    side = np.sign(error[abs(error).argmax()])
    moves = side * (V - bellman.step(V, bellman.mean(V, bellman.f)))
    moving = moves[moves > 1e-3 * moves.max()]
    one_sided = (side * error).min() > -size / 10 and moves.min() > -moves.max() / 4
    # A wrong c moves every Wait state alike, and a slip moves a single state all the way.
    uneven = len(moving) > 2 and np.median(moving) < 0.99 * moving.max()
    return bool(one_sided and uneven and moves.max() < size / 2)

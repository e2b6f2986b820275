"""Settle one entry of a long table that lies on a rounding tie, or within e^-K of one.

Round loads put such entries near the start of a table, where fractions are short. With a large
capacity K, a probability is its limit as K grows, plus a rest whose sign is known.
"""

from collections.abc import Sequence
from typing import Any

from flint import arb, fmpq

from exactq.measures.length import Length
from exactq.model import Model
from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.offset import Offset
from exactq.numbers.rational import to_fmpq
from exactq.numbers.recipe import Closer
from exactq.service.arrivals import Arrivals
from exactq.solver.single import ExactStart


def closer(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> Closer:
    """The closer look at `values.scalars` with these arguments."""
    rho = to_fmpq(model.rho)
    start = ExactStart(model.service.kind(rho), lambda last, exact: Length(model, last, exact))

    def look(index: int, ball: arb) -> Offset | None:
        if name == "loss":
            return _loss(start.reaching(points[index] - 1), rho, points[index], ball)
        if name not in ("p", "tail") or isinstance(model.service, Arrivals):
            return None
        if rho < 1:
            return _light(model, name, start.reaching(points[index]), points[index], ball)
        return _overloaded(model, name, points[index], ball)

    return look


def _loss(start: Length | None, rho: fmpq, capacity: int, ball: arb) -> Offset | None:
    if start is not None:
        return Offset.of(start.loss(capacity))
    return _beside(1 - 1 / rho, ball, 1) if rho > 1 else None


def _light(model: Model, name: str, start: Length | None, i: int, ball: arb) -> Offset | None:
    """A capacity scales up the states below it, and so it lowers every tail."""
    if start is None or i == model.capacity:
        return None
    unlimited = start.beyond[i] if name == "tail" else (1 - start.rho) * start.weights[i]
    if model.capacity is None:
        return Offset.of(unlimited)
    return _beside(unlimited, ball, -1 if name == "tail" else 1)


def _overloaded(model: Model, name: str, i: int, ball: arb) -> Offset | None:
    """With exponential service, the free places are geometric, scaled up to sum to 1."""
    if not model.service.memoryless or model.rho == 1:
        return None
    ratio, free = 1 / to_fmpq(model.rho), (model.capacity or 0) - i
    return _beside(1 - ratio**free if name == "tail" else (1 - ratio) * ratio**free, ball, 1)


def _beside(limit: Any, ball: arb, side: int) -> Offset:
    return Offset(limit, ball - limit, side)

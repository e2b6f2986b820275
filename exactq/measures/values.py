"""Every measure at a list of points, as scalars in one arithmetic or as `Real`s.

    name                 a point is
    p, tail              a state; the model's own capacity applies
    loss                 a capacity
    the means            a capacity, or None for the unlimited queue
    wait_tail, wait_cdf  a time
    wait_quantile        a probability

Times are in mean services, or in the model's own unit where it has rates.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.measures import formulas, moments, ties
from exactq.measures.formulas import MEANS
from exactq.measures.length import Length
from exactq.measures.wait import values as waits
from exactq.model import Model
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import DEFAULT_DIGITS, Real
from exactq.numbers.recipe import Recipe, with_closer
from exactq.solver.queue import Queue

WAITS = ("wait_tail", "wait_cdf", "wait_quantile")


class InfiniteMeanError(InputError):
    """A mean of the unlimited queue was asked for, and it is infinite."""


def reals(
    model: Model, name: str, points: Sequence[Any], digits: int = DEFAULT_DIGITS
) -> list[Real]:
    """The measure at each point. Nothing is computed until a digit is wanted."""
    require(model, name, points)
    recipe = Recipe(kind(model, name, points), scalars, model, name, tuple(points))
    return [Real(recipe, index, digits) for index in range(len(points))]


def require(model: Model, name: str, points: Sequence[Any]) -> None:
    """Refuse at once what has no finite value, or is past a limit."""
    if name in WAITS:
        waits.require(model, name, points)
        return
    if name in MEANS and None in points and moments.infinite_variance(model.service):
        raise InfiniteMeanError(
            f"the {name.replace('_', ' ')} is infinite, because {quoted(model.service)} service "
            "has an infinite variance; with a `capacity` it is finite"
        )
    limits.require("states", _last_state(model, name, points), "this measure")


def kind(model: Model, name: str, points: Sequence[Any]) -> Kind:
    """The best arithmetic that `scalars` offers."""
    if name in WAITS:
        return Kind.BOUNDS if waits.is_bounded(model) else Kind.BALLS
    if name in MEANS and not any(points):
        return Kind.RATIONAL if moments.is_rational(model.service) else Kind.BALLS
    return model.service.kind(to_fmpq(model.rho))


@with_closer(ties.closer)
def scalars(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> list[Scalar]:
    """The measure at each point. Call this inside `with arithmetic`."""
    require(model, name, points)
    if name in WAITS:
        return _waits(model, name, points, arithmetic)
    if name in MEANS:
        return _means(model, name, points, arithmetic)
    if name == "p" and model.capacity is None:
        p = Queue(model, max(points), arithmetic).p
        return [p[i] for i in points]
    length = Length(model, _last_state(model, name, points), arithmetic)
    if name == "loss":
        return list(map(length.loss, points))
    if model.capacity is None:
        return [length.beyond[i] for i in points]
    return (length.p if name == "p" else length.tail)(model.capacity, points)


def is_bounded(model: Model, name: str) -> bool:
    """Whether only bounds are known, which no precision narrows."""
    return name in WAITS and waits.is_bounded(model)


def time_unit(model: Model) -> Fraction:
    """The length of one mean service, in the unit of the results."""
    return 1 / Fraction(model.service_rate or 1)


def _last_state(model: Model, name: str, points: Sequence[Any]) -> int:
    """How far the weights must go."""
    if name in ("p", "tail"):
        return int(max(points) if model.capacity is None else model.capacity - 1)
    return int(max(capacity or 1 for capacity in points)) - 1


def _means(
    model: Model, name: str, capacities: Sequence[int | None], arithmetic: Arithmetic
) -> list[Scalar]:
    found: dict[int | None, Scalar] = {}
    if None in capacities:
        found[None] = formulas.mean(name, to_fmpq(model.rho), moments.second_moment(model.service))
    if any(capacities):
        length = Length(model, _last_state(model, name, capacities), arithmetic)
        found |= {capacity: length.mean(name, capacity) for capacity in capacities if capacity}
    unit = to_fmpq(1 if name == "mean_length" else time_unit(model))
    return [found[capacity] * unit for capacity in capacities]


def _waits(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> list[Scalar]:
    unit = to_fmpq(time_unit(model))
    if name == "wait_quantile":
        return waits.quantiles(model, points, unit, arithmetic)
    tails = waits.tails(model, points, unit, arithmetic)
    return tails if name == "wait_tail" else [1 - tail for tail in tails]

"""A quantity of one model at a list of points, as `Real`s.

A point is the value of the entry's `index`, or a tuple of them. For a quantity with no arguments
that is a capacity, or None for the unlimited queue.
"""

from collections.abc import Sequence
from typing import Any

from exactq import limits
from exactq.measures.wait.distribution import is_bounded
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, bits_for, ceiling, settle
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import DEFAULT_DIGITS, Real, rational
from exactq.numbers.recipe import Closer, Recipe, with_closer
from exactq.policy import Policy
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import InfiniteError, Need, Quantity
from exactq.quantities.solved import Solved
from exactq.quantities.ties import Ties
from exactq.solver.optimum import policy_costs
from exactq.solver.solution import Solution, solve, state_cost

_POINT_WORK = {"time": 100, "probability": 2_000}  # terms of work, to invert a transform once


class Infinite(float):
    """A quantity that is infinite. It equals `math.inf`, prints as a word, and has a `reason`."""

    reason: str
    exact = None

    def __new__(cls, reason: str) -> "Infinite":
        infinite = super().__new__(cls, "inf")
        infinite.reason = reason
        return infinite

    def __getnewargs__(self) -> tuple[Any]:
        return (self.reason,)

    def __repr__(self) -> str:
        return "infinite"

    def digits(self, n: int | None = None) -> str:
        """The word that stands in place of digits."""
        return str(self)


def reals(
    model: Model,
    name: str,
    points: Sequence[Any],
    digits: int = DEFAULT_DIGITS,
    *,
    policy: Policy | None = None,
    solution: Solution | None = None,
) -> list[Real | Infinite]:
    """The quantity at each point. Bad input is refused at once, and digits come when wanted.

    A `policy` is followed in place of the optimal one. A `solution` saves solving again.
    """
    entry = QUANTITIES[name]
    entry.require_number()
    infinite = _require(model, entry, points)
    finite = [point for point in points if point not in infinite]
    if name in ("V", "arrival"):
        return list(_costs(model, name, points, digits, policy, solution))
    if policy is not None:
        limits.require("states", policy.m, "this policy")
        finite = [(point, *policy) for point in finite]
    elif Need.COSTS in entry.needs:
        _require_costs(model)
    if entry.whole:
        found = [rational(whole, digits) for whole in _wholes(model, name, finite)]
    else:
        recipe = Recipe(kind(model, name, finite), scalars, model, name, tuple(finite))
        found = [Real(recipe, index, digits) for index in range(len(finite))]
    rest = iter(found)
    return [infinite.get(point) or next(rest) for point in points]


def kind(model: Model, name: str, points: Sequence[Any]) -> Kind:
    """The best arithmetic in which the quantity can be had at all these points."""
    entry, law, rho = QUANTITIES[name], model.service, to_fmpq(model.rho)
    if entry.whole:
        return Kind.RATIONAL
    if Need.INVERSION in entry.needs:
        return Kind.BOUNDS if is_bounded(law, rho) else Kind.BALLS
    places = [] if Need.COUNTS in entry.needs else [_place(model, entry, x) for x in points]
    if Need.COUNTS in entry.needs or any(capacity for capacity, _ in places):
        return law.kind(rho)
    highest = max((entry.highest_moment(*place) for place in places), default=0)
    exact = all(law.rational_moment(k) is not None for k in range(2, highest + 1))
    return Kind.RATIONAL if exact else Kind.BALLS


def _closer(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> Closer:
    entry, ties = QUANTITIES[name], Ties(model)
    return lambda index, ball: ties.look(entry, *_place(model, entry, points[index]), ball)


@with_closer(_closer)
def scalars(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> list[Scalar]:
    """The quantity at points that `reals` has let through. Call this inside `with arithmetic`."""
    entry, source = QUANTITIES[name], Solved(model, arithmetic)

    def at(point: Any) -> Scalar:
        source.capacity, arguments = _place(model, entry, point)
        return entry.computed(source, *arguments)

    # The furthest point goes first, so that the sequences are made once.
    order = sorted(set(points), key=lambda point: point or 0)
    found = {point: at(point) for point in order[-1:] + order[:-1]}
    return [found[point] for point in points]


def _place(model: Model, entry: Quantity, point: Any) -> tuple[int | None, tuple[Any, ...]]:
    """The capacity and the arguments that a point stands for."""
    if entry.arguments and not entry.arguments[0].whole:
        return model.capacity, (to_fmpq(point),)
    if entry.arguments:
        return model.capacity, point if isinstance(point, tuple) else (point,)
    return point if entry.index else model.capacity, ()


def _require(model: Model, entry: Quantity, points: Sequence[Any]) -> dict[Any, Infinite]:
    """Refuse what has no value, or is past a limit. The result is the points that are infinite."""
    infinite, reach = {}, 0
    # Along states or capacities, whatever is refused anywhere is refused at the last.
    along = len(entry.index) == 1 and entry.index[0].keyword != "at" and None not in points
    for point in sorted(points)[-1:] if along else points:
        capacity, arguments = _place(model, entry, point)
        try:
            entry.require(model.service, capacity, arguments)
        except InfiniteError as error:
            infinite[point] = Infinite(str(error))
        reach = max(reach, entry.reach(capacity, arguments))
    limits.require("states", reach, f"{entry.label} this far out")
    if Need.INVERSION in entry.needs:
        each = _POINT_WORK[entry.arguments[0].kind]
        limits.require("work", each * (len(points) - 1), "this list of points")
    if len(entry.arguments) == 2:  # b_ij is a sum along the diagonal i + j
        longest = {i + j: i for i, j in sorted(points)}
        limits.require("work", sum(longest.values()), f"this much of {entry.label}")
    return infinite


def _require_costs(model: Model) -> None:
    walk = Walk(model)
    walk.c, walk.f  # noqa: B018 (each refuses a model that lacks it)


def _wholes(model: Model, name: str, points: Sequence[Any]) -> list[int]:
    def task(arithmetic: Arithmetic) -> list[int]:
        return list(map(ceiling, scalars(model, name, points, arithmetic)))

    return settle(task, Walk(model).kind, bits_for(10), f"the {name.replace('_', ' ')}")


def _costs(
    model: Model,
    name: str,
    states: Sequence[int],
    digits: int,
    policy: Policy | None,
    solution: Solution | None,
) -> list[Real]:
    """The solver's own `Real`s, which know how to settle a cost's ties."""
    if policy is None:
        solution = solution or solve(model, digits=digits)
        return list(map(solution.value if name == "V" else solution.arrival_value, states))
    _require_costs(model)
    limits.require("states", policy.m, "this policy")
    waiting = Recipe(Walk(model).kind, policy_costs, model, policy)
    return [state_cost(model, policy, waiting, i, digits) for i in states]

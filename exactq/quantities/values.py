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

Place = tuple[int | None, tuple[Any, ...]]
"""The capacity and the arguments that a point stands for."""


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
    optional: Sequence[int] = (),
    policy: Policy | None = None,
    solution: Solution | None = None,
) -> list[Real | Infinite]:
    """The quantity at each point. Bad input is refused at once, and digits come when wanted.

    The entry's `optional` arguments serve every point. A `policy` is followed in place of the
    optimal one. A `solution` saves solving again.
    """
    entry, walk = QUANTITIES[name], Walk(model)
    entry.require_number()
    infinite = _require(model, entry, points)
    if optional and entry.follows_policy and not entry.solved:
        policy = Policy(*optional)
    if Need.COSTS in entry.needs and (entry.solved or policy is None):
        walk.c, walk.f  # noqa: B018 (each refuses a model that lacks it)
    if policy is not None:
        limits.require("states", policy.m, "this policy")
    if entry.solved and policy is not None:
        waiting = Recipe(walk.kind, policy_costs, model, policy)
        return [state_cost(model, policy, waiting, i, digits) for i in points]
    if entry.solved:  # the solver's own numbers know how to settle a cost's ties
        if optional or solution is None:
            solution = solve(model, horizon=next(iter(optional), None), digits=digits)
        return list(map(getattr(solution, entry.solved), points))
    more = policy or optional
    finite = tuple((x, *more) if more else x for x in points if x not in infinite)
    found = iter(_numbers(model, entry, finite, digits))
    return [infinite.get(point) or next(found) for point in points]


def _numbers(model: Model, entry: Quantity, points: Sequence[Any], digits: int) -> list[Real]:
    def wholes(arithmetic: Arithmetic) -> list[Real]:
        values = scalars(model, entry.name, points, arithmetic)
        return [rational(ceiling(value), digits) for value in values]

    if entry.whole:
        return settle(wholes, Walk(model).kind, bits_for(10), f"the {entry.name.replace('_', ' ')}")
    recipe = Recipe(kind(model, entry.name, points), scalars, model, entry.name, points)
    return [Real(recipe, index, digits) for index in range(len(points))]


def kind(model: Model, name: str, points: Sequence[Any]) -> Kind:
    """The best arithmetic in which the quantity can be had at all these points."""
    entry, law, rho = QUANTITIES[name], model.service, to_fmpq(model.rho)
    if entry.whole:
        return Kind.RATIONAL
    if Need.INVERSION in entry.needs:
        return Kind.BOUNDS if is_bounded(law, rho) else Kind.BALLS
    places = [] if Need.COUNTS in entry.needs else _places(model, entry, points)
    if Need.COUNTS in entry.needs or any(capacity for capacity, _ in places):
        return law.kind(rho)
    highest = max((entry.highest_moment(*place) for place in places), default=0)
    exact = all(law.rational_moment(k) is not None for k in range(2, highest + 1))
    return Kind.RATIONAL if exact else Kind.BALLS


def _closer(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> Closer:
    entry, ties = QUANTITIES[name], Ties(model)
    places = _places(model, entry, points)
    return lambda index, ball: ties.look(entry, *places[index], ball)


@with_closer(_closer)
def scalars(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> list[Scalar]:
    """The quantity at points that `reals` has let through. Call this inside `with arithmetic`."""
    entry, source, found = QUANTITIES[name], Solved(model, arithmetic), {}
    formula = entry.in_unit(source.unit)
    # The furthest point goes first, so that the sequences are made once.
    order = sorted(set(points), key=lambda point: point or 0)
    order = order[-1:] + order[:-1]
    for point, (capacity, arguments) in zip(order, _places(model, entry, order), strict=True):
        source.capacity = capacity
        found[point] = formula(source, *arguments)
    return [found[point] for point in points]


def _places(model: Model, entry: Quantity, points: Sequence[Any]) -> list[Place]:
    if not entry.arguments:
        return [(point if entry.index else model.capacity, ()) for point in points]
    if not entry.arguments[0].whole:
        return [(model.capacity, (to_fmpq(point),)) for point in points]
    return [(model.capacity, x if isinstance(x, tuple) else (x,)) for x in points]


def _require(model: Model, entry: Quantity, points: Sequence[Any]) -> dict[Any, Infinite]:
    """Refuse what has no value, or is past a limit. The result is the points that are infinite."""
    infinite, reach = {}, 0
    # Along states or capacities, whatever is refused anywhere is refused at the last.
    along = len(entry.index) == 1 and entry.index[0].keyword != "at" and None not in points
    tried = sorted(points)[-1:] if along else points
    for point, (capacity, arguments) in zip(tried, _places(model, entry, tried), strict=True):
        try:
            entry.require(model.service, capacity, arguments)
        except InfiniteError as error:
            infinite[point] = Infinite(str(error))
        reach = max(reach, entry.reach(capacity, arguments))
        if entry.powers:
            size = arguments[0] * to_fmpq(model.rho).height_bits() * 3 // 10
            limits.require("number_size", size, f"{entry.label} this far out")
    limits.require("states", reach, f"{entry.label} this far out")
    if entry.work is not None:
        limits.require("work", entry.work(points), f"this much of {entry.label}")
    return infinite

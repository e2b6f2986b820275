"""The paper's quantities: a_k, p_i, D_i, b_ij, and the cost of a given policy."""

from functools import partial
from typing import Any, overload

from flint import fmpq

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.numbers.offset import Offset
from exactq.numbers.read import is_many, read_digits, read_whole, read_wholes
from exactq.numbers.real import DEFAULT_DIGITS, Real
from exactq.numbers.recipe import Closer, Recipe, with_closer
from exactq.policy import Policy
from exactq.service.arrivals import Arrivals
from exactq.solver.optimum import policy_costs
from exactq.solver.queue import Queue
from exactq.solver.single import ExactStart
from exactq.solver.solution import state_cost

QUANTITIES = ("a", "p", "D", "b", "V")


@overload
def evaluate(
    model: Model, name: str, i: int, j: int | None = None, *, policy: Any = None, digits: int = ...
) -> Real: ...
@overload
def evaluate(
    model: Model, name: str, i: Any, j: Any = None, *, policy: Any = None, digits: int = ...
) -> dict[Any, Real]: ...
def evaluate(
    model: Model,
    name: str,
    i: Any,
    j: Any = None,
    *,
    policy: Any = None,
    digits: int = DEFAULT_DIGITS,
) -> Real | dict[Any, Real]:
    """a_i, p_i, D_i or b_ij; or `V`, the cost at state i of following `policy=(s, t)`.

    Whole numbers give one number. Ranges give a dict, keyed by i or, for b, by (i, j).

    >>> evaluate(Model("deterministic", rho="1/2"), "p", 200).digits(17)
    '1.2250141841655088e-109'
    """
    walk, digits = Walk(model), read_digits(digits)
    _require_arguments(model, name, j, policy)
    states = _indices(i, "the state")
    values: dict[Any, Real]
    if name == "V":
        given = _policy(policy)
        walk.c, walk.f  # noqa: B018 (missing costs are refused now, not at the first digit)
        limits.require("states", given.m, "this policy")
        waiting = Recipe(walk.kind, policy_costs, model, given)
        values = {k: state_cost(model, given, waiting, k, digits) for k in states}
    elif name == "b":
        counts = _indices(j, "j")
        limits.require("states", max(states) + max(counts), "b_ij this far out")
        limits.require("states", len(states) * len(counts), "this much of b_ij")
        pairs = tuple((k, n) for k in states for n in counts)
        longest = {k + n: k for k, n in sorted(pairs)}  # the sum along each diagonal
        limits.require("work", sum(longest.values()), "this much of b_ij")
        recipe = Recipe(walk.kind, _residual_counts, model, pairs)
        values = {pair: Real(recipe, index, digits) for index, pair in enumerate(pairs)}
    else:
        limits.require("states", max(states), f"{name} this far out")
        recipe = Recipe(walk.kind, _sequence, model, name, max(states))
        values = {k: Real(recipe, k, digits) for k in states}
    return values if is_many(i) or is_many(j) else values.popitem()[1]


def _require_arguments(model: Model, name: str, j: Any, policy: Any) -> None:
    if name not in QUANTITIES:
        raise InputError(f"unknown quantity {quoted(name)}; choose from {', '.join(QUANTITIES)}")
    if (j is None) == (name == "b"):
        raise InputError("b_ij takes a second index, `j`, and nothing else does")
    if (policy is None) == (name == "V"):
        raise InputError("V takes the `policy` to follow, like 2,9, and nothing else does")
    if name in "Db" and isinstance(model.service, Arrivals):
        raise InputError(f"bare a_k have no Phase I, so no {name}; name a service law")
    if name in "pDb" and model.capacity is not None:
        raise InputError(
            f"{name} belongs to the decision problem, which takes no capacity; leave out `capacity`"
        )


def _indices(given: Any, name: str) -> list[int]:
    if isinstance(given, str):
        raise InputError(f"{name} is the text {quoted(given)}; give a whole number or a range")
    indices = read_wholes(given, name) if is_many(given) else [read_whole(given, name)]
    if not indices:
        raise InputError(f"the range for {name} is empty; give at least one index")
    return indices


def _policy(given: Any) -> Policy:
    try:
        s, t = given.split(",") if isinstance(given, str) else given
    except (TypeError, ValueError):
        raise InputError("a policy is two whole numbers s < t, like 2,9") from None
    s = read_whole(s, "the policy's s")
    return Policy(s, read_whole(t, "the policy's t", least=s + 1))


def _exact_entry(model: Model, name: str, last: int, arithmetic: Arithmetic) -> Closer:
    """A tie near the start of a long table is settled without the rest of it."""
    start = ExactStart(Walk(model).kind, partial(_sequence, model, name))
    return lambda i, ball: None if (known := start.reaching(i)) is None else Offset.of(known[i])


@with_closer(_exact_entry)
def _sequence(model: Model, name: str, last: int, arithmetic: Arithmetic) -> list[Scalar]:
    if name == "a":
        return Walk(model).counts(last + 1, arithmetic).a
    if name == "D" and model.service.memoryless:
        return [fmpq(1)] * (last + 1)
    queue = Queue(model, last, arithmetic)
    return queue.p if name == "p" else queue.D


def _residual_counts(
    model: Model, pairs: tuple[tuple[int, int], ...], arithmetic: Arithmetic
) -> list[Scalar]:
    queue = Queue(model, max(pairs)[0], arithmetic, reach=max(j for _, j in pairs))
    found = {pair: queue.b(*pair) for pair in sorted(pairs)}
    return [found[pair] for pair in pairs]

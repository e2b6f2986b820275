"""The true value of each quantity that an audit compares, and what its keys stand for."""

import math
from collections.abc import Sequence
from fractions import Fraction

from exactq.auditor.given import Key, where
from exactq.auditor.names import MEANS, PROBABILITIES
from exactq.measures import values
from exactq.measures.capacity import least_capacities
from exactq.measures.moments import infinite_variance
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Kind
from exactq.numbers.rational import brief_text
from exactq.numbers.real import Real, rational
from exactq.solver.evaluate import evaluate
from exactq.solver.solution import Solution, solve

UNLIMITED = math.inf
"""The key of a mean in a queue with no capacity."""

WAITS = ("wait_tail", "wait_cdf")
RELATIVE = (*PROBABILITIES, "tail", "loss", *WAITS)
"""Probabilities, which are judged by their relative error."""

_INDEX = {
    **dict.fromkeys(("loss", *MEANS), "capacity"),
    **dict.fromkeys(WAITS, "x"),
    "wait_quantile": "q",
    "least_capacity": "loss",
}


def index_of(name: str) -> str:
    """What the keys of a quantity are."""
    return _INDEX.get(name, "state")


def key_text(key: Key) -> str:
    if key == UNLIMITED:
        return "unlimited"
    if isinstance(key, Fraction):
        short = brief_text(key)
        return repr(float(key)) if len(short) > 20 and is_double(key) else short
    return str(key).replace(" ", "")


def is_double(number: Fraction) -> bool:
    return abs(number) < 2**1023 and float(number) == number


def places(name: str, keys: Sequence[Key]) -> str:
    """Where a quantity has some property, in words.

    >>> places("V", [3]), places("loss", [50, 60])
    ('state 3', 'capacity 50, and 1 more')
    """
    if name not in _INDEX:
        return where(keys)
    if keys[0] == UNLIMITED:
        return "unlimited capacity"
    first = f"{_INDEX[name]}{' ' if _INDEX[name] == 'capacity' else ' = '}{key_text(keys[0])}"
    return first + f", and {len(keys) - 1:,} more" * (len(keys) > 1)


def is_infinite(name: str, key: Key, model: Model) -> bool:
    if name == "wait_quantile":
        return bool(key == 1)
    return name in MEANS and key == UNLIMITED and infinite_variance(model.service)


def true_values(name: str, keys: list[Key], model: Model, solution: Solution | None) -> list[Real]:
    """The quantity `name` at these keys."""
    if name == "least_capacity":
        return list(map(rational, least_capacities(model, keys)))
    if _is_measure(name, model):
        return values.reals(model, name, _points(keys))
    if name == "b":
        states, counts = ({key[k] for key in keys} for k in (0, 1))
        table = evaluate(model, name, states, counts)
    elif name in ("a", "p", "D"):
        table = evaluate(model, name, keys)
    else:
        solution = solution or solve(model)
        costs = map(solution.arrival_value if name.startswith("arrival") else solution.value, keys)
        return list(map(solution.in_money, costs) if name.endswith("U") else costs)
    return [table[key] for key in keys]


def true_kind(name: str, keys: list[Key], model: Model) -> Kind:
    """The best arithmetic in which `true_values` can be had."""
    if name == "least_capacity":
        return Kind.RATIONAL
    return values.kind(model, name, _points(keys)) if _is_measure(name, model) else Walk(model).kind


def _is_measure(name: str, model: Model) -> bool:
    return name in _INDEX or name == "tail" or (name == "p" and model.capacity is not None)


def _points(keys: list[Key]) -> list[Key]:
    return [None if key == UNLIMITED else key for key in keys]

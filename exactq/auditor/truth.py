"""The true value of each quantity that an audit compares, and what its keys stand for."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactq.auditor.names import COSTS, entry_of, index_of
from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.arithmetic import Kind
from exactq.numbers.rational import brief_text
from exactq.numbers.real import Real, rational
from exactq.quantities import values
from exactq.quantities.entry import Need
from exactq.quantities.values import Infinite
from exactq.solver.solution import Solution, solve

Key = Any
"""A state i, the pair (i, j) for b, or what a measure is taken at."""

UNLIMITED = math.inf
"""The key of a quantity with no argument, in a queue with no capacity."""


def key_text(key: Key) -> str:
    if key == UNLIMITED:
        return "unlimited"
    if isinstance(key, Fraction):
        short = brief_text(key)
        is_double = abs(key) < 2**1023 and float(key) == key
        return repr(float(key)) if len(short) > 20 and is_double else short
    return str(key).replace(" ", "")


def places(name: str, keys: Sequence[Key]) -> str:
    """Where a quantity, or an action, has some property, in words.

    >>> places("V", [3]), places("loss", [50, 60])
    ('state 3', 'capacity 50, and 1 more')
    """
    index, count = "state" if name.endswith("action") else index_of(name), len(keys)
    if index == "state":
        return f"state {keys[0]}" if count == 1 else f"{count:,} states, first at {keys[0]}"
    if keys[0] == UNLIMITED:
        return "unlimited capacity"
    first = f"{index}{' ' if index == 'capacity' else ' = '}{key_text(keys[0])}"
    return first if count == 1 else f"{first}, and {count - 1:,} more"


def is_optimal(name: str) -> bool:
    """Whether a quantity belongs to the optimal policy of the audited model."""
    return Need.COSTS in entry_of(name).needs and "(" not in name


def in_money(name: str) -> bool:
    return name.partition("(")[0] in ("U", "arrival_U")


def scale_of(name: str, key: Key, model: Model) -> Fraction:
    """The mean service, to the quantity's power of time."""
    rate = model.service_rate
    return rate ** -entry_of(name).power([key]) if rate else Fraction(1)


def true_values(
    name: str, keys: Sequence[Key], model: Model, solution: Solution | None
) -> list[Real | Infinite]:
    """The quantity `name` at these keys. `solution` is the optimum, at the audit's horizon."""
    entry = entry_of(name)
    points = [None if key == UNLIMITED else key for key in keys]
    for capacity in () if entry.index else filter(None, points):
        entry.require(model.service, capacity)  # which says why it takes none
    if options := [int(x) for x in name.partition("(")[2].rstrip(")").split(",")[1:]]:
        if entry.optional[0].keyword == "policy" and options[0] >= options[-1]:
            raise InputError(f"{name} follows no policy, since s must be below t; check it")
    elif solution is not None and hasattr(solution.policy, name):
        return [rational(getattr(solution.policy, name))] * len(keys)
    elif solution and solution.horizon is not None and is_optimal(name) and name not in COSTS:
        raise InputError(f"{name} follows a policy that has no horizon; leave out `horizon`")
    found = values.reals(model, entry.name, points, optional=options, solution=solution)
    if in_money(name) and (options or solution is not None):
        solution = solution or solve(model, horizon=0)  # any solution knows the model's money
        return [solution.in_money(x) if isinstance(x, Real) else x for x in found]
    return found


def true_kind(name: str, keys: Sequence[Key], model: Model) -> Kind:
    """The best arithmetic in which `true_values` can be had."""
    return values.kind(model, entry_of(name).name, [None if k == UNLIMITED else k for k in keys])

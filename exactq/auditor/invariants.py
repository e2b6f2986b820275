"""What no correct answer does, whatever its accuracy."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from exactq.auditor.given import Given, Key
from exactq.auditor.truth import RELATIVE, is_infinite, places
from exactq.model import Model, Walk
from exactq.numbers.rational import to_fraction
from exactq.textbook.bounds import increment_bound

_MEANINGS = {
    "nan": "is NaN or missing",
    "infinite": "is infinite",
    "finite": "is finite, where the truth is infinite,",
    "negative": "is negative",
    "above-one": "is above 1",
    "falls": "falls, against Lemma 3,",
    "lemma-3": "rises faster than Lemma 3 allows",
    "cannot-wait": "is Wait, which the model does not allow,",
}


class Broken(NamedTuple):
    """The states at which a quantity breaks a rule."""

    rule: str
    quantity: str
    states: list[Key]

    def __str__(self) -> str:
        return f"{self.quantity} {_MEANINGS[self.rule]} at {places(self.quantity, self.states)}."


def broken_invariants(
    given: Given, model: Model, horizon: int | None, tolerance: Fraction
) -> list[Broken]:
    """A bound counts as broken only by more than errors within the tolerance could explain."""
    found = [
        Broken(rule, name, states)
        for name, numbers in given.numbers.items()
        for rule, states in _checks(name, numbers, model, horizon, tolerance)
    ]
    found += [Broken("nan", name, states) for name, states in given.missing.items()]
    for name, actions in given.actions.items():
        barred = [i for i, action in actions.items() if action == "W" and 0 in (i, horizon)]
        found.append(Broken("cannot-wait", name, barred))
    return [broken for broken in found if broken.states]


def _checks(
    name: str,
    numbers: Mapping[Key, Fraction | float],
    model: Model,
    horizon: int | None,
    tolerance: Fraction,
) -> Iterator[tuple[str, list[Key]]]:
    odd = {key: x for key, x in numbers.items() if isinstance(x, float)}
    finite = {key: x for key, x in numbers.items() if isinstance(x, Fraction)}
    yield "nan", [key for key, x in odd.items() if math.isnan(x)]
    endless = {key for key in odd if odd[key] > 0 and is_infinite(name, key, model)}
    yield "infinite", [key for key, x in odd.items() if math.isinf(x) and key not in endless]
    yield "finite", [key for key in finite if is_infinite(name, key, model)]
    if not name.endswith("U"):
        floor = 0 if name in RELATIVE else -tolerance
        yield "negative", [key for key, x in finite.items() if x < floor]
    if name in RELATIVE:
        ceiling = 1 + tolerance
        yield "above-one", [key for key, x in finite.items() if x > ceiling]
    if name in ("V", "U"):
        walk, money = Walk(model), model.money
        slope = Fraction(1)
        if horizon is None:
            slope = min(slope, to_fraction(increment_bound(walk.rho, walk.c)))
        if name == "U" and money is not None:
            slope *= money.unit
        rises = [(j, j - i, finite[j] - finite[i]) for i, j in pairwise(finite)]
        low, high = -2 * tolerance, slope + 2 * tolerance
        yield "falls", [j for j, _, rise in rises if rise < low]
        yield "lemma-3", [j for j, gap, rise in rises if rise > high and rise > gap * slope - low]

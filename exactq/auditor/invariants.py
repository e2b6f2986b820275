"""What no correct answer does, whatever its accuracy."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from exactq.auditor.accuracy import Accuracy
from exactq.auditor.given import Given
from exactq.auditor.names import entry_of
from exactq.auditor.settings import Settings
from exactq.auditor.truth import Key, in_money, places
from exactq.model import Walk
from exactq.numbers.arithmetic import to_rational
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
    given: Given, quantities: Mapping[str, Accuracy], settings: Settings
) -> list[Broken]:
    """A bound counts as broken only by more than errors within the tolerance could explain."""
    found = [
        Broken(rule, name, states)
        for name, accuracy in quantities.items()
        for rule, states in _checks(name, given, accuracy, settings)
    ]
    found += [Broken("nan", name, states) for name, states in given.missing.items()]
    for name, actions in given.actions.items():
        barred = [i for i, x in actions.items() if x == "W" and 0 in (i, settings.horizon)]
        found.append(Broken("cannot-wait", name, barred))
    return [broken for broken in found if broken.states]


def _checks(
    name: str, given: Given, accuracy: Accuracy, settings: Settings
) -> Iterator[tuple[str, list[Key]]]:
    numbers, endless = given.numbers[name], set(accuracy.infinite_at)
    odd = {key: x for key, x in numbers.items() if isinstance(x, float)}
    finite = {key: x for key, x in numbers.items() if isinstance(x, Fraction)}
    yield "nan", [key for key, x in odd.items() if math.isnan(x)]
    yield "infinite", [k for k, x in odd.items() if math.isinf(x) and (x < 0 or k not in endless)]
    yield "finite", [key for key in finite if key in endless]
    if entry_of(name).probability:
        yield "negative", [key for key, x in finite.items() if x < 0]
        yield "above-one", [key for key, x in finite.items() if x > 1 + settings.tolerance]
        return
    if not accuracy.past_tolerance:
        return
    allowed = settings.tolerance * (accuracy.scale or max(map(abs, finite.values())))
    if not in_money(name):
        yield "negative", [key for key, x in finite.items() if x < -allowed]
    if name in ("V", "U"):
        walk, money = Walk(given.model), given.model.money
        slope = Fraction(1)
        if settings.horizon is None:
            slope = min(slope, to_fraction(to_rational(increment_bound(walk.rho, walk.c))))
        if name == "U" and money is not None:
            slope *= money.unit
        rises = [(j, j - i, finite[j] - finite[i]) for i, j in pairwise(finite)]
        yield "falls", [j for j, _, rise in rises if rise < -2 * allowed]
        yield "lemma-3", [j for j, gap, rise in rises if rise > gap * slope + 2 * allowed]

"""The solver's answers, under the names that the claim language gives them."""

from __future__ import annotations

from typing import Any

from flint import arb, fmpq

from exactq.claims.subject import Subject
from exactq.errors import InputError
from exactq.numbers.arithmetic import Kind, Scalar, Unclear
from exactq.numbers.rational import to_fraction
from exactq.quantities import solved
from exactq.quantities.catalogue import QUANTITIES, value
from exactq.quantities.entry import Need
from exactq.quantities.values import kind


class Solved:
    """The `Quantities` of one subject. rho and c are the model's own, not those of one step."""

    def __init__(self, x: Subject, kinds: set[Kind] | None = None) -> None:
        self.x = x
        self.kinds = set() if kinds is None else kinds  # of other models and measures, as read

    def quantity(self, name: str, *arguments: Any) -> Scalar:
        x = self.x
        if name in QUANTITIES and Need.COSTS not in QUANTITIES[name].needs:
            self._read(kind(x.model, name, [arguments if arguments else x.model.capacity]))
        source = x.measures.get(("source", None))
        if source is None:
            source = x.measures["source", None] = solved.Solved(x.model, x.arithmetic)
        return value(source, name, *arguments)

    def _read(self, kind: Kind) -> None:
        self.kinds.add(kind)
        if self.x.arithmetic.exact and kind > Kind.FIELD:
            raise Unclear

    def changed(self, changes: dict[str, Any]) -> Solved:
        typed = {
            name: value if name in ("service", "capacity") else self._rational(name, value)
            for name, value in changes.items()
        }
        other = self.x.instance.changed(typed)
        self._read(other.walk.kind)
        return Solved(other.subject(self.x.arithmetic), self.kinds)

    def _rational(self, name: str, value: Scalar) -> Any:
        if isinstance(value, fmpq):
            return to_fraction(value)
        if isinstance(value, arb) and self.x.walk.kind is Kind.RATIONAL:
            raise Unclear
        raise InputError(f"the new {name} must be rational; build it from numbers, rho, c and f")

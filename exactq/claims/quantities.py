"""The solver's answers, under the names that the claim language gives them."""

from __future__ import annotations

from typing import Any

from flint import arb, fmpq

from exactq import limits
from exactq.claims.subject import Subject
from exactq.errors import InputError
from exactq.language.tree import THRESHOLDS
from exactq.numbers.arithmetic import Kind, Scalar, Unclear
from exactq.numbers.rational import to_fmpq, to_fraction


class Solved:
    """The `Quantities` of one subject. rho and c are the model's own, not those of one step."""

    def __init__(self, x: Subject) -> None:
        self.x = x

    def quantity(self, name: str, *arguments: Any) -> Scalar:
        x = self.x
        if name in THRESHOLDS:
            return fmpq(getattr(x.policy, name))
        match name, *arguments:
            case ["rho"]:
                return to_fmpq(x.model.rho)
            case ["c"]:
                return x.c / x.walk.step
            case ["f"]:
                return x.f
            case ["V", i]:
                return x.V(i)
            case ["V", i, n]:
                return x.V_n(i, n)
            case ["arrival", i]:
                same = i > x.policy.t or x.model.service.memoryless  # Theorem 8
                return x.V(i) if same else x.arrival[i][1]
        return self._of_queue(name, *arguments)

    def _of_queue(self, name: str, *arguments: Any) -> Scalar:
        x = self.x
        if name not in ("a", "p", "D", "b"):
            raise InputError(f"{name} is not available yet")
        limits.require("states", sum(arguments), f"this index of {name}")
        i = arguments[0]
        if name == "a":
            return x.a(i + 1)[i]
        queue = x.queue(*arguments)
        return queue.b(*arguments) if name == "b" else queue.p[i] if name == "p" else queue.D[i]

    def changed(self, changes: dict[str, Any]) -> Solved:
        typed = {
            name: value if name in ("service", "capacity") else self._rational(name, value)
            for name, value in changes.items()
        }
        other = self.x.instance.changed(typed)
        if self.x.arithmetic.exact and other.walk.kind > Kind.FIELD:
            raise Unclear
        return Solved(other.subject(self.x.arithmetic))

    def _rational(self, name: str, value: Scalar) -> Any:
        if isinstance(value, fmpq):
            return to_fraction(value)
        if isinstance(value, arb) and self.x.walk.kind is Kind.RATIONAL:
            raise Unclear
        raise InputError(f"the new {name} must be rational; build it from numbers, rho, c and f")

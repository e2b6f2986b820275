"""The solver's answers, under the names that the claim language gives them."""

from __future__ import annotations

from typing import Any

from flint import arb, fmpq

from exactq import limits
from exactq.claims.subject import Subject
from exactq.errors import InputError
from exactq.language.tree import MEANS, PARAMETERS, THRESHOLDS
from exactq.measures import values
from exactq.numbers.arithmetic import Kind, Scalar, Unclear, to_ball
from exactq.numbers.field import Element
from exactq.numbers.rational import to_fmpq, to_fraction


class Solved:
    """The `Quantities` of one subject. rho and c are the model's own, not those of one step."""

    def __init__(self, x: Subject, kinds: set[Kind] | None = None) -> None:
        self.x = x
        self.kinds = set() if kinds is None else kinds  # of other models and measures, as read

    def quantity(self, name: str, *arguments: Any) -> Scalar:
        x = self.x
        if name in (*PARAMETERS, *THRESHOLDS):
            constant: Scalar = self._constant(name)
            return constant
        if name in MEANS:
            return self._measure(name, x.model.capacity)
        if name in ("loss", "tail", "wait_tail") or (name == "p" and x.model.capacity):
            return self._measure(name, *arguments)
        if name == "V":
            return x.V_n(*arguments) if arguments[1:] else x.V(*arguments)
        if name == "arrival":
            i: int = arguments[0]
            same = i > x.policy.t or x.model.service.memoryless  # Theorem 8
            return x.V(i) if same else x.arrival[i][1]
        return self._of_queue(name, *arguments)

    def _constant(self, name: str) -> fmpq:
        x = self.x
        if name in THRESHOLDS:
            return fmpq(getattr(x.policy, name))
        return to_fmpq(x.model.rho) if name == "rho" else x.f if name == "f" else x.c / x.walk.step

    def _of_queue(self, name: str, *indices: int) -> Scalar:
        x, i = self.x, indices[0]
        limits.require("states", sum(indices), f"this index of {name}")
        if name == "a":
            return x.a(i + 1)[i]
        if x.model.capacity is not None:
            raise InputError(f"{name} belongs to the unlimited queue; leave out `capacity`")
        if name != "p":
            x.require_phase_one()
        queue = x.queue(*indices)
        return queue.b(*indices) if name == "b" else queue.p[i] if name == "p" else queue.D[i]

    def _measure(self, name: str, point: Any) -> Scalar:
        """One of the ordinary measures. A state or capacity brings its neighbours with it."""
        x = self.x
        values.require(x.model, name, [point])
        self._read(values.kind(x.model, name, [point]))
        if isinstance(point, arb | Element):
            return values.scalars(x.model, name, [to_ball(point)], x.arithmetic)[0]
        if (name, point) not in x.measures:
            points = [point]
            if isinstance(point, int) and name not in MEANS:
                end = max(point + 1, min(2 * point + 8, limits.current().states))
                points = list(range(max(point // 2, int(name == "loss")), end))
            found = values.scalars(x.model, name, points, x.arithmetic)
            x.measures |= {(name, at): value for at, value in zip(points, found, strict=True)}
        return x.measures[name, point]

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

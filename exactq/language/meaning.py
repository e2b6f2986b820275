"""The value of a parsed expression, over any source of a model's quantities."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from copy import copy
from functools import reduce
from typing import Any, Protocol, Self

from flint import arb, fmpq

from exactq import limits
from exactq.errors import InputError, LimitError, quoted
from exactq.language.dual import Dual, plain
from exactq.language.indices import Coverage, Index, Span, Where, where_text
from exactq.language.statements import SIGNS, Comparison, Statement
from exactq.language.tree import PLAIN, Node
from exactq.numbers.arithmetic import Scalar, Unclear, ceiling, sign, to_ball
from exactq.numbers.field import Element
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import Argument

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_GUARD = "narrow `over`, or add `assume`"


class Quantities(Protocol):
    """What a claim may ask of a model."""

    def quantity(self, name: str, *arguments: Any) -> Scalar:
        """A parameter, or a quantity of the catalogue. Its arguments are ones that it can take:
        scalars for a time or a probability, and otherwise ints."""

    def changed(self, changes: dict[str, Any]) -> Quantities:
        """Those of another model. `service` maps to a law, `capacity` to an int, and each of
        rho, c and f to a scalar."""


class Scope:
    """A source with some indices bound. `repeats` estimates how often this point is visited.

    Scalars are compared only by `sign`, `ceiling` and `lower`, so another arithmetic needs to
    replace only those, and `derivative`. The ranges that it runs over are noted in `coverage`.
    """

    def __init__(
        self, source: Quantities, where: Where | None = None, coverage: Coverage | None = None
    ) -> None:
        self.source, self.where, self.repeats = source, where or {}, 1
        self.coverage = coverage or Coverage()

    def __copy__(self) -> Self:
        """Each point gets a copy, and the general way is slow."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def sign(self, value: Scalar) -> int:
        return sign(plain(value))

    def ceiling(self, value: Scalar) -> int:
        return ceiling(plain(value))

    def lower(self, left: Scalar, right: Scalar) -> Scalar:
        """The smaller of the two. Of balls that overlap, it is a ball that holds the smaller."""
        try:
            return right if self.sign(left - right) > 0 else left
        except Unclear:
            if isinstance(left, Dual) or isinstance(right, Dual):
                raise
            return to_ball(left).min(to_ball(right))

    def higher(self, left: Scalar, right: Scalar) -> Scalar:
        try:
            return right if self.sign(right - left) > 0 else left
        except Unclear:
            return -self.lower(-left, -right)

    def derivative(self, node: Node, parameter: str) -> Scalar:
        """Of an expression in rho, c or f, with every policy and index held fixed."""
        raise self._error(node, f"has no derivative in {parameter} here", "use a difference")

    def points(self, ranges: Sequence[Node]) -> Iterator[Self]:
        """This scope at each point of nested ranges."""
        if not ranges:
            yield self
            return
        for inner in self.span(ranges[0]):
            yield from inner.points(ranges[1:])

    def span(self, node: Node) -> Iterator[Self]:
        """This scope with one more index, at each value in its range."""
        indices = self.indices(node)
        self.coverage.ranged(node, indices)
        return self._bound(node.value, indices)

    def _bound(self, name: str, indices: Span) -> Iterator[Self]:
        for k in indices:
            inner = copy(self)
            inner.where, inner.repeats = self.where | {name: k}, self.repeats * indices.count
            yield inner

    def indices(self, node: Node) -> Span:
        """A whole step starts at the range's first whole number, and any other at its low end."""
        low, high, step = *map(self.value, node.parts[:2]), self._step(node)
        first = self.ceiling(low) if step.denominator == 1 else self._fraction(low, node)
        steps = -self.ceiling((to_fmpq(first) - high) / to_fmpq(step))
        limits.require("work", self.repeats * (steps + 1), f"the range {quoted(node.text)}")
        last = first + steps * step
        if max(to_fmpq(first).height_bits(), to_fmpq(last).height_bits()) > 4_000:
            raise self._error(node, "is too far out", "keep indices below 1e1200")
        cut = node.real and any(self.sign(x - to_fmpq(y)) for x, y in ((low, first), (high, last)))
        return Span(first, step, max(steps + 1, 0), cut)

    def _step(self, node: Node) -> Index:
        if not node.parts[2:]:
            return 1
        if self.sign(step := self.value(node.parts[2])) <= 0:
            raise self._error(node, "needs a step above 0", "give 1 or more, or a fraction")
        whole = self.ceiling(step)
        return whole if self.sign(step - whole) == 0 else self._fraction(step, node)

    def _fraction(self, value: Scalar, inside: Node) -> Index:
        if not isinstance(value, fmpq):
            cure = "write its step and its low end as numbers"
            raise self._error(inside, "steps by a fraction, so it must be exact", cure)
        return to_fraction(value)

    def truth(self, statement: Statement) -> bool:
        if isinstance(statement, Comparison):
            left, right = self.value(statement.left), self.value(statement.right)
            return self.sign(right - left) in SIGNS[statement.relation]
        return (all if statement.every else any)(map(self.truth, statement.parts))

    def value(self, node: Node) -> Scalar:
        match node.kind:
            case "number":
                return fmpq(node.value)
            case "name" if node.value in self.where:
                return to_fmpq(self.where[node.value])
            case "negative":
                return -self.value(node.parts[0])
            case "power":
                return self._power(node)
            case "sum":
                return self._sum(*node.parts)
            case "diff":
                return self.derivative(node.parts[0], node.value)
            case "terms":
                return self._terms(node)
            case "changed":
                return self._quantity(node.parts[0], self._other(node))
            case "call" if node.value in PLAIN:
                return self._plain(node.value, [self.value(part) for part in node.parts])
        return self._quantity(node, self.source)

    def _error(self, node: Node, cause: str, cure: str) -> InputError:
        return InputError(f"{quoted(node.text)} {cause}{where_text(self.where)}; {cure}")

    def _sum(self, term: Node, over: Node) -> Scalar:
        total: Scalar = fmpq(0)
        indices = self.indices(over)
        self.coverage.summed(over, indices)
        for inner in self._bound(over.value, indices):
            total = _bounded(total + inner.value(term))
        return total

    def _terms(self, node: Node) -> Scalar:
        result = self.value(node.parts[0])
        for symbol, part in zip(node.value, node.parts[1:], strict=True):
            operand = self.value(part)
            if symbol == "/" and self.sign(operand) == 0:
                raise self._error(node, "divides by zero", _GUARD)
            result = _bounded(_OPERATIONS[symbol](result, operand))
        return result

    def _power(self, node: Node) -> Scalar:
        base, exponent = self.value(node.parts[0]), self._whole(node.parts[1], node)
        limits.require("number_size", abs(exponent) * _size(base) * 3 // 10, quoted(node.text))
        if isinstance(plain(base), Element) and abs(exponent) > 100:
            raise Unclear
        if exponent < 0 and self.sign(base) == 0:
            raise self._error(node, "divides by zero", _GUARD)
        return base**exponent

    def _whole(self, node: Node, inside: Node, least: int | None = None) -> int:
        value = self.value(node)
        if isinstance(value, fmpq) and value.q == 1:
            whole = int(value.p)
        elif self.sign(value - (whole := self.ceiling(value))) != 0:
            raise self._error(inside, "needs a whole number", "use floor or ceil")
        if least is not None and whole < least:
            raise self._error(inside, f"needs {least} or more", _GUARD)
        return whole

    def _plain(self, name: str, values: list[Scalar]) -> Scalar:
        if name in ("min", "max"):
            return reduce(self.lower if name == "min" else self.higher, values)
        if name == "abs":
            return self.higher(values[0], -values[0])
        whole = self.ceiling(values[0]) if name == "ceil" else -self.ceiling(-values[0])
        return fmpq(whole)

    def _other(self, node: Node) -> Quantities:
        """The changed model. New values, like the quantity's arguments, speak of this model."""
        changes: dict[str, Any] = {}
        for change in node.parts[1:]:
            if change.kind == "law":
                changes["service"] = change.value
            elif change.value == "capacity":
                changes["capacity"] = self._whole(change.parts[0], node, least=1)
            else:
                changes[change.value] = self.value(change.parts[0])
        entry = QUANTITIES.get(node.parts[0].value)
        if entry is not None and entry.own_capacity and "rho" in changes:
            changes.setdefault("capacity", 1)  # so that any load will do
        try:
            return self.source.changed(changes)
        except LimitError:
            raise
        except InputError as error:
            raise self._error(node, "has no model", str(error)) from None

    def _quantity(self, node: Node, source: Quantities) -> Scalar:
        if not node.parts:
            return source.quantity(node.value)
        entry = QUANTITIES[node.value]
        given = zip(entry.arguments + entry.optional, node.parts, strict=False)
        arguments = [self._argument(argument, part, node) for argument, part in given]
        if entry.powers:
            size = arguments[0] * _size(source.quantity("rho"))
            limits.require("number_size", size * 3 // 10, quoted(node.text))
        return source.quantity(node.value, *arguments)

    def _argument(self, argument: Argument, node: Node, inside: Node) -> Any:
        if argument.whole:
            return self._whole(node, inside, argument.least)
        if self.sign(value := self.value(node)) < 0:
            raise self._error(inside, "needs 0 or more", _GUARD)
        if argument.kind == "probability" and self.sign(value - 1) > 0:
            raise self._error(inside, "needs a probability of at most 1", "write 99% as 0.99")
        return value


def _size(value: Scalar) -> int:
    """Bits that a power of this value takes, for each unit of its exponent."""
    if isinstance(value := plain(value), fmpq):
        return int(value.height_bits())
    if isinstance(value, arb) and value.is_finite():
        return max(abs(int(value.mid().man_exp()[1])) // 1000, 1)
    return 1


def _bounded(value: Scalar) -> Scalar:
    if isinstance(number := plain(value), fmpq):
        limits.require("number_size", number.height_bits() * 3 // 10, "a number in the claim")
    return value

"""The value of a parsed expression, from the solver's answers."""

import operator
from collections.abc import Callable, Iterator
from functools import reduce

from flint import arb, fmpq

from exactq import limits
from exactq.claims.claim import Where
from exactq.claims.subject import Subject
from exactq.errors import InputError, quoted
from exactq.language.syntax import Node
from exactq.numbers.arithmetic import Scalar, Unclear, ceiling, less, sign
from exactq.numbers.field import Element
from exactq.numbers.rational import to_fmpq
from exactq.textbook.ruin import phi

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Scope:
    """A subject with some indices bound. `repeats` estimates how often this point is visited."""

    def __init__(self, x: Subject, where: Where, repeats: int = 1) -> None:
        self.x, self.where, self.repeats = x, where, repeats

    def span(self, node: Node) -> Iterator["Scope"]:
        """This scope with one more index, at each whole number in its range."""
        low, high = ceiling(self.value(node.parts[0])), -ceiling(-self.value(node.parts[1]))
        step = self._whole(node.parts[2], node, least=1) if node.parts[2:] else 1
        repeats = self.repeats * max((high - low) // step + 1, 1)
        limits.require("work", repeats, f"the range {quoted(node.text)}")
        if max(abs(low), abs(high)).bit_length() > 4_000:
            raise self._error(node, "is too far out", "keep indices below 1e1200")
        indices = range(low, high + 1, step)
        return (Scope(self.x, self.where | {node.value: k}, repeats) for k in indices)

    def value(self, node: Node) -> Scalar:
        match node.kind:
            case "number":
                return node.value
            case "name":
                return self._name(node.value)
            case "negative":
                return -self.value(node.parts[0])
            case "power":
                return self._power(
                    node, self.value(node.parts[0]), self._whole(node.parts[1], node)
                )
            case "sum":
                total = fmpq(0)
                for inner in self.span(node.parts[1]):
                    total = _bounded(total + inner.value(node.parts[0]))
                return total
            case "terms":
                return self._terms(node)
        return self._call(node)

    def _error(self, node: Node, cause: str, cure: str) -> InputError:
        at = "".join(f", {name} = {value}" for name, value in self.where.items())
        return InputError(f"{quoted(node.text)} {cause}{at.replace(',', ' at', 1)}; {cure}")

    def _name(self, name: str) -> Scalar:
        x = self.x
        if name in self.where:
            return fmpq(self.where[name])
        if name in ("s", "t", "m"):
            return fmpq(getattr(x.policy, name))
        return to_fmpq(x.model.rho) if name == "rho" else x.f if name == "f" else x.c / x.walk.step

    def _terms(self, node: Node) -> Scalar:
        result = self.value(node.parts[0])
        for symbol, part in zip(node.value, node.parts[1:], strict=True):
            operand = self.value(part)
            if symbol == "/" and sign(operand) == 0:
                raise self._error(node, "divides by zero", "narrow --for, or add --assume")
            result = _bounded(_OPERATIONS[symbol](result, operand))
        return result

    def _power(self, node: Node, base: Scalar, exponent: int) -> Scalar:
        limits.require("number_size", abs(exponent) * _size(base) * 3 // 10, quoted(node.text))
        if isinstance(base, Element) and abs(exponent) > 100:
            raise Unclear
        if exponent < 0 and sign(base) == 0:
            raise self._error(node, "divides by zero", "narrow --for, or add --assume")
        return base**exponent

    def _whole(self, node: Node, inside: Node, least: int | None = None) -> int:
        value = self.value(node)
        whole = ceiling(value)
        if sign(value - whole) != 0:
            raise self._error(inside, "needs a whole number", "use floor or ceil")
        if least is not None and whole < least:
            raise self._error(inside, f"needs {least} or more", "narrow --for, or add --assume")
        return whole

    def _call(self, node: Node) -> Scalar:
        x, name = self.x, node.value
        if name in _PLAIN:
            return _PLAIN[name]([self.value(part) for part in node.parts])
        i, *rest = (self._whole(part, node, least=0) for part in node.parts)
        if name == "V":
            return x.V_n(i, rest[0]) if rest else x.V(i)
        if name == "arrival":
            same = i > x.policy.t or x.model.service.memoryless  # Theorem 8
            return x.V(i) if same else x.arrival[i][1]
        if name == "phi":
            rho = self._name("rho")
            limits.require("number_size", i * _size(rho) * 3 // 10, quoted(node.text))
            s = rest[0] if rest else self._name("s")
            return phi(rho, self._name("c"), x.f, s, i)
        limits.require("states", i + sum(rest), quoted(node.text))
        if name == "a":
            return x.a(i + 1)[i]
        queue = x.queue(i, *rest)
        return queue.b(i, *rest) if name == "b" else getattr(queue, name)[i]


def _size(value: Scalar) -> int:
    """Bits that a power of this value takes, for each unit of its exponent."""
    if isinstance(value, fmpq):
        return int(value.height_bits())
    if isinstance(value, arb) and value.is_finite():
        return max(abs(int(value.mid().man_exp()[1])) // 1000, 1)
    return 1


def _bounded(value: Scalar) -> Scalar:
    if isinstance(value, fmpq):
        limits.require("number_size", value.height_bits() * 3 // 10, "a number in the claim")
    return value


def _lower(left: Scalar, right: Scalar) -> Scalar:
    try:
        return right if less(right, left) else left
    except Unclear:
        return arb(left).min(arb(right))


def _higher(left: Scalar, right: Scalar) -> Scalar:
    try:
        return right if less(left, right) else left
    except Unclear:
        return arb(left).max(arb(right))


_PLAIN: dict[str, Callable[[list[Scalar]], Scalar]] = {
    "min": lambda values: reduce(_lower, values),
    "max": lambda values: reduce(_higher, values),
    "abs": lambda values: _higher(values[0], -values[0]),
    "ceil": lambda values: fmpq(ceiling(values[0])),
    "floor": lambda values: fmpq(-ceiling(-values[0])),
}

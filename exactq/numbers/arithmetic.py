"""Decide signs, and raise the precision until they can be decided.

A computation is written once, over scalars. A scalar is an int or `fmpq` while it is known
exactly, and otherwise an `arb` ball or a field `Element`. `sign` raises `Unclear` on a ball
that straddles zero, and `settle` then runs the computation again in a stronger arithmetic.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from typing import Any, Protocol, TypeVar

from flint import arb, ctx, fmpq, fmpz

from exactq import limits
from exactq.errors import UndecidedError
from exactq.numbers.field import Element, MixedFieldsError


class Scalar(Protocol):
    """What a formula may do with a number, in any arithmetic. To compare, call `sign` or `less`.

    Where the arithmetic is known, `to_ball` and `to_rational` give FLINT's own types back.
    """

    def __add__(self, other: Any, /) -> Scalar: ...
    def __radd__(self, other: Any, /) -> Scalar: ...
    def __sub__(self, other: Any, /) -> Scalar: ...
    def __rsub__(self, other: Any, /) -> Scalar: ...
    def __mul__(self, other: Any, /) -> Scalar: ...
    def __rmul__(self, other: Any, /) -> Scalar: ...
    def __truediv__(self, other: Any, /) -> Scalar: ...
    def __rtruediv__(self, other: Any, /) -> Scalar: ...
    def __pow__(self, exponent: Any, /) -> Scalar: ...
    def __neg__(self) -> Scalar: ...


Result = TypeVar("Result")

_lock = threading.RLock()  # FLINT has one precision for the whole process
_entered: list[tuple[Arithmetic, int]] = []  # each with the precision that it found


class Unclear(ArithmeticError):
    """This arithmetic cannot answer; a stronger one may."""


class Kind(IntEnum):
    """The best arithmetic that a law allows, from strongest to weakest."""

    RATIONAL = 0
    FIELD = 1  # exact, in Q(a_0)
    BALLS = 2
    QUADRATURE = 3  # balls that are costly to refine, so they get a tenth of the precision cap
    BOUNDS = 4  # balls that no precision narrows


class Arithmetic:
    """Balls of `bits` bits, or exact arithmetic when `bits` is 0. Compute inside `with`.

    A `short_only` exact arithmetic gives up on long sequences, so that finer balls go first.
    """

    __slots__ = ("bits", "exact", "short_only")

    def __init__(self, bits: int, short_only: bool = False) -> None:
        self.bits = bits
        self.exact = bits == 0
        self.short_only = short_only

    def __enter__(self) -> Arithmetic:
        _lock.acquire()
        _entered.append((self, ctx.prec))
        ctx.prec = self.bits or 64
        return self

    def __exit__(self, *exception: object) -> None:
        _, ctx.prec = _entered.pop()
        _lock.release()

    def lift(self, value: Scalar) -> Scalar:
        """A rational as this arithmetic computes with it: itself, or its ball."""
        return value if self.exact else to_ball(value)


EXACT = Arithmetic(0)
SHORT_EXACT = Arithmetic(0, short_only=True)


def in_balls() -> bool:
    """Whether the arithmetic of the innermost `with` is one of balls."""
    return not _entered[-1][0].exact


def bits_for(digits: int) -> int:
    """Working bits for so many digits, with room for ordinary rounding and cancellation."""
    return digits * 10 // 3 + 64


def ladder(kind: Kind, bits: int) -> Iterator[Arithmetic]:
    """The arithmetics to try in turn, starting from balls of `bits` bits."""
    extra = limits.current().precision // (10 if kind is Kind.QUADRATURE else 1)
    cap = bits + extra * 10 // 3
    yield Arithmetic(bits)
    if kind <= Kind.FIELD:
        yield SHORT_EXACT
    while bits < cap and kind < Kind.BOUNDS:
        bits = min(2 * bits, cap)
        yield Arithmetic(bits)
    if kind <= Kind.FIELD:
        yield EXACT


def settle(task: Callable[[Arithmetic], Result], kind: Kind, bits: int, what: str) -> Result:
    """The result of `task` in the first arithmetic that leaves nothing unclear."""
    for arithmetic in ladder(kind, bits):
        try:
            with arithmetic:
                return task(arithmetic)
        except (Unclear, MixedFieldsError):
            continue
    if kind is Kind.BOUNDS:
        raise UndecidedError(f"{what} is undecided, since only bounds are known; use those")
    raise UndecidedError(f"{what} is undecided at the precision cap; {limits.cure('precision')}")


def sign(value: Scalar) -> int:
    """-1, 0 or 1, beyond doubt. Doubles and mpmath numbers are taken at their word."""
    ordered: Any = value.ball(8) if isinstance(value, Element) else value
    if ordered > 0:
        return 1
    if ordered < 0:
        return -1
    if ordered == 0:
        return 0
    raise Unclear


def less(left: Scalar, right: Scalar) -> bool:
    """left < right. Use this, never `<`, which reads overlapping balls as false."""
    return sign(right - left) > 0


def ceiling(value: Scalar) -> int:
    """The least integer that is not below `value`."""
    if not isinstance(value, arb | Element):
        ratio: Any = value
        return int(-(-ratio.numerator // ratio.denominator))
    ball = to_ball(value)
    if not ball.rad() < 0.25:
        raise Unclear
    nearest = int((ball.mid() + 0.5).mid().floor().mid().fmpq())
    if not (less(nearest - 1, value) and less(value, nearest + 1)):
        raise Unclear
    return nearest + less(nearest, value)


def to_ball(value: Scalar) -> arb:
    """An enclosure of any scalar, at the working precision."""
    if type(value) is arb:
        return value
    if isinstance(value, fmpq | int | fmpz | float):
        return arb(value)
    if isinstance(value, Element):
        return value.ball(ctx.prec)
    raise TypeError(f"a {type(value).__name__} has no ball")


def to_balls(values: Iterable[Scalar]) -> list[arb]:
    return [value if type(value) is arb else to_ball(value) for value in values]


def to_rational(value: Scalar) -> fmpq:
    """A scalar that was computed from rationals alone, as the `fmpq` that it is."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    raise TypeError(f"a {type(value).__name__} is not known to be rational")


def require_accuracy(values: Iterable[Scalar], digits: int) -> None:
    """Raise `Unclear` unless every ball among `values` is good to so many digits."""
    needed = digits * 10 // 3 + 4
    if min([x.rel_accuracy_bits() for x in values if type(x) is arb], default=needed) < needed:
        raise Unclear

"""The zero of a falling function, enclosed."""

from collections.abc import Callable

from flint import arb, fmpq

from exactq.numbers.arithmetic import Unclear

_MOST_STEPS = 200


def zero(falling: Callable[[fmpq], arb], guess: fmpq, bits: int) -> arb:
    """The x > 0 where `falling` turns from positive to negative, to about so many bits.

    Secant steps find it, and the signs on its two sides prove it.
    """
    x = _estimate(falling, guess, bits + 4)
    low, high = x - x / 2**bits, x + x / 2**bits
    if not (falling(low) > 0 and falling(high) < 0):
        raise Unclear
    return arb(low).union(arb(high))


def _estimate(falling: Callable[[fmpq], arb], x: fmpq, bits: int) -> fmpq:
    low, high = fmpq(0), None
    before: tuple[fmpq, arb] | None = None
    for _ in range(_MOST_STEPS):
        value = falling(x)
        if not value.is_finite():
            break
        if value.contains(0):
            return x
        low, high = (x, high) if value > 0 else (low, x)
        step = arb(x / 8) if before is None else value * (x - before[0]) / (before[1] - value)
        if abs(step) < x / 2**bits:
            return x
        before = x, value
        x = _within(x + step.mid(), low, 4 * x if high is None else high)
    raise Unclear


def _within(x: arb, low: fmpq, high: fmpq) -> fmpq:
    """x if it lies between the two, and otherwise their middle."""
    return (x if low < x < high else arb(low + high) / 2).mid().fmpq()

"""Sizes and maxima of scalars. None needs a decision, so an exact tie cannot stall them."""

from collections.abc import Sequence

from flint import arb

from exactq.numbers.arithmetic import Scalar, less, sign, to_ball


def size(value: Scalar) -> Scalar:
    return abs(value) if isinstance(value, arb) else value * sign(value)


def leaders(values: Sequence[Scalar]) -> list[int]:
    """The places of those values that may be the largest."""
    balls = [to_ball(value) for value in values]
    floor = max(ball.lower() for ball in balls)
    return [k for k, ball in enumerate(balls) if not ball < floor]


def largest(values: Sequence[Scalar]) -> Scalar:
    best, *rest = (values[k] for k in leaders(values))
    for value in rest:
        if isinstance(best, arb) or isinstance(value, arb):
            best = to_ball(best).max(to_ball(value))
        elif less(best, value):
            best = value
    return best

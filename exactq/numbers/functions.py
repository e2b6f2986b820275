"""Powers, roots, exp and log of scalars. Each is exact where that is cheap, and else a ball."""

from flint import arb, fmpq

from exactq import limits
from exactq.numbers.arithmetic import Scalar, Unclear, in_balls
from exactq.numbers.field import rational_power


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """base ** exponent, for a positive base."""
    if in_balls():
        ball: Scalar = arb(base) ** arb(exponent)
        return ball
    if not (isinstance(base, fmpq) and isinstance(exponent, fmpq)):
        raise Unclear
    if abs(exponent.p) * base.height_bits() > limits.current().number_size:
        raise Unclear
    return rational_power(base, exponent)


def exp(value: Scalar) -> Scalar:
    result: Scalar = arb(value).exp()
    return result


def log(value: Scalar) -> Scalar:
    result: Scalar = arb(value).log()
    return result

"""Powers, roots, exp and log of scalars. Each is exact where that is cheap, and else a ball."""

from flint import fmpq

from exactq import limits
from exactq.numbers.arithmetic import Scalar, Unclear, in_balls, to_ball
from exactq.numbers.field import rational_power


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """base ** exponent, for a positive base."""
    if in_balls():
        return to_ball(base) ** to_ball(exponent)
    if not (isinstance(base, fmpq) and isinstance(exponent, fmpq)):
        raise Unclear
    if abs(exponent.p) * base.height_bits() > limits.current().number_size:
        raise Unclear
    return rational_power(base, exponent)


def exp(value: Scalar) -> Scalar:
    return to_ball(value).exp()


def log(value: Scalar) -> Scalar:
    return to_ball(value).log()

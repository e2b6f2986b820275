"""Uniform service."""

from dataclasses import dataclass
from fractions import Fraction

from exactq.errors import InputError
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number
from exactq.service.law import Law, classes, fact
from exactq.service.polygon import Polygon


@dataclass(frozen=True, init=False, repr=False)
class Uniform(Polygon):
    """Any time from `low` to `high` is equally likely.

    >>> Uniform(1, 4).mean
    Fraction(5, 2)
    """

    low: Fraction
    high: Fraction
    spelling = "uniform"
    domain = ("0 <= low < high",)
    ageing = classes(nbu=True)  # a log-concave density has a rising failure rate

    def __init__(self, low: Number, high: Number) -> None:
        low, high = read_number(low, "the shortest time"), read_number(high, "the longest time")
        if low < 0:
            raise InputError(f"the shortest time is {brief_text(low)}; it cannot be negative")
        if high <= low:
            raise InputError(
                f"the longest time, {brief_text(high)}, is not above the shortest, "
                f"{brief_text(low)}; put the shortest first, or use deterministic"
            )
        vars(self).update(low=low, high=high)

    @fact
    def mean(self) -> Fraction:
        return (self.low + self.high) / 2

    @classmethod
    def from_scipy(cls, shapes: list[Fraction], loc: Fraction, scale: Fraction) -> Law:
        return cls(loc, loc + scale)

    def outline(self) -> list[tuple[Fraction, Fraction]]:
        height = 1 / (self.high - self.low)
        return [(self.low, height), (self.high, height)]

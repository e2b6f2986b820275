"""Triangular service: the density rises in a straight line to the mode, and then falls in one."""

from dataclasses import dataclass
from fractions import Fraction

from exactq.errors import InputError
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number
from exactq.service.law import Law, classes, fact
from exactq.service.parameters import simple_fraction
from exactq.service.polygon import Polygon


@dataclass(frozen=True, init=False, repr=False)
class Triangular(Polygon):
    """Times from `low` to `high`, of which `mode` is the likeliest. The mode may be either end.

    >>> Triangular(0, 1, 3).mean
    Fraction(4, 3)
    """

    low: Fraction
    mode: Fraction
    high: Fraction
    spelling = "triangular"
    domain = ("0 <= low < mode < high",)
    ageing = classes(nbu=True)  # a log-concave density has a rising failure rate

    def __init__(self, low: Number, mode: Number, high: Number) -> None:
        low, high = read_number(low, "the shortest time"), read_number(high, "the longest time")
        mode = read_number(mode, "the mode")
        if low < 0:
            raise InputError(f"the shortest time is {brief_text(low)}; it cannot be negative")
        if not low <= mode <= high:
            raise InputError(
                f"the mode, {brief_text(mode)}, is not between {brief_text(low)} and "
                f"{brief_text(high)}; give the shortest time, the mode and the longest, in order"
            )
        if low == high:
            raise InputError(f"every time is {brief_text(low)}; use deterministic")
        vars(self).update(low=low, mode=mode, high=high)

    @classmethod
    def from_scipy(cls, shapes: list[Fraction], loc: Fraction, scale: Fraction) -> Law:
        """SciPy is told the mode as a share of the width. So 1/3 in doubles stands for a third."""
        (share,) = shapes
        if not 0 <= share <= 1:
            raise InputError(f"SciPy's c is {brief_text(share)}; it must lie between 0 and 1")
        return cls(loc, loc + simple_fraction(float(share), share) * scale, loc + scale)

    @fact
    def mean(self) -> Fraction:
        return (self.low + self.mode + self.high) / 3

    def outline(self) -> list[tuple[Fraction, Fraction]]:
        peak, zero = 2 / (self.high - self.low), Fraction(0)
        return [(self.low, zero), (self.mode, peak), (self.high, zero)]

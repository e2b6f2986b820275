"""What the laws share whose P(time > x) falls as x^-alpha."""

from dataclasses import dataclass
from fractions import Fraction

from exactq.errors import InputError
from exactq.numbers.rational import brief_text, exact_text
from exactq.numbers.read import Number, read_number
from exactq.service.enclosure import EnclosedLaw
from exactq.service.scaled import shape_only


@dataclass(frozen=True, init=False, repr=False)
class PowerTail(EnclosedLaw):
    """The moments of order `alpha` and above are infinite."""

    alpha: Fraction
    domain = ("1 < alpha",)

    @shape_only
    def __init__(self, alpha: Number) -> None:
        name = f"the {type(self).__name__} alpha"
        if (index := read_number(alpha, name)) <= 1:
            raise InputError(f"{name} is {brief_text(index)}; it must be above 1 for a finite mean")
        vars(self).update(alpha=index)

    def __str__(self) -> str:
        return f"{type(self).__name__.lower()}:{exact_text(self.alpha)}"

    @property
    def tail_index(self) -> Fraction:
        return self.alpha

    def infinite_moment(self, k: int) -> str | None:
        reason = f"{self} service has no finite moment of order {k}, since alpha is not above {k}"
        return reason if self.alpha <= k else None

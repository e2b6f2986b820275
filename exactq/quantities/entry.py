"""What the catalogue says of one quantity."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Flag, auto
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.arithmetic import Scalar
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number, read_whole
from exactq.quantities.source import Source, UnavailableError
from exactq.service.law import Law

Formula = TypeVar("Formula", bound=Callable[..., Scalar])


class InfiniteError(InputError):
    """The quantity is infinite in this model. The message says why."""


class Argument(NamedTuple):
    """`name` is its symbol, `keyword` passes it to `evaluate`, and `column` heads it in a file."""

    name: str
    kind: Literal["state", "count", "capacity", "order", "time", "probability"]
    meaning: str
    keyword: str = "i"
    column: str = "state"

    @property
    def whole(self) -> bool:
        return self.kind not in ("time", "probability")

    @property
    def least(self) -> int:
        return 1 if self.kind == "capacity" else 0

    def read(self, given: Number) -> Fraction | int:
        """The value that a user gave, if it is one that this argument can take."""
        what = f"the {self.kind}"
        if self.whole:
            return read_whole(given, what, least=self.least)
        value = read_number(given, what)
        if self.kind == "probability" and not 0 <= value <= 1:
            raise InputError(
                f"{what} is {brief_text(value)}; it must lie between 0 and 1, like 0.99"
            )
        if value < 0:
            raise InputError(f"{what} is {brief_text(value)}; it cannot be negative")
        return value


CAPACITY = Argument("K", "capacity", "the room in the system", "capacity", "capacity")


class Need(Flag):
    """What a quantity needs of a model."""

    NOTHING = 0
    COUNTS = auto()  # the a_k, even where there is no capacity
    SERVICE_TIME = auto()  # a service law, and not bare a_k
    UNLIMITED = auto()  # a queue with no capacity
    COSTS = auto()  # c and f, unless a policy is given in place of the optimal one
    INVERSION = auto()  # the inverse of a transform, which for some laws has only bounds


@dataclass(frozen=True, eq=False)
class Quantity:
    """One entry of the catalogue.

    Attributes:
        name: as a claim spells it. Commands also take `-` for `_`.
        meaning: what it is, in a phrase.
        latex: its symbol, with a {} for each argument.
        formula: its value from a `Source` and the arguments, in mean services. It is None for a
            quantity that is only a closed form, and `instead` then names a numeric relative.
        arguments: those that it must be given. The `optional` ones may follow.
        needs: what it needs of a model.
        moment: the highest moment of a service that it reads with no capacity, beyond the order
            that is its argument, if it has one. It is infinite where that moment is.
        time: its power of time, for each unit of that order if it has one.
        probability: whether it is one, so that a small value deserves a relative error.
        whole: whether it is a whole number.
        follows_policy: whether `evaluate` can give it for any policy, and not only the best.
        own_capacity: whether it names or finds a capacity, so that the model may have any load.
        of_law: whether the law and rho alone fix it, whatever the capacity.
        powers: whether it raises rho to its first argument, which makes long numbers.
        work: the terms of work in a table at a list of points, where that is not its length.
        solved: the method of a `Solution` that gives it, if one does.
        aliases: other names, which released commands take.
    """

    name: str
    meaning: str
    latex: str
    formula: Callable[..., Scalar] | None
    arguments: tuple[Argument, ...] = ()
    _: KW_ONLY
    optional: tuple[Argument, ...] = ()
    needs: Need = Need.NOTHING
    moment: int = 0
    time: int = 0
    probability: bool = False
    whole: bool = False
    follows_policy: bool = False
    own_capacity: bool = False
    of_law: bool = False
    powers: bool = False
    work: Callable[[Any], int] | None = None
    solved: str = ""
    aliases: tuple[str, ...] = ()
    instead: str = ""

    @property
    def label(self) -> str:
        """The name as commands print it."""
        return self.name.replace("_", "-")

    @property
    def signature(self) -> str:
        """The name with its arguments, like V(i[, n])."""
        names = ", ".join(argument.name for argument in self.arguments)
        if self.optional:
            names += f"[, {', '.join(argument.name for argument in self.optional)}]"
        return f"{self.name}({names})" if names else self.name

    @property
    def index(self) -> tuple[Argument, ...]:
        """What a table of it runs over: its arguments, or else the capacity, if it takes one."""
        return self.arguments or (() if Need.UNLIMITED in self.needs else (CAPACITY,))

    @property
    def timed(self) -> bool:
        """Whether it, or an argument, depends on the unit of time."""
        return bool(self.time) or any(argument.kind == "time" for argument in self.arguments)

    def order(self, arguments: Sequence[Any]) -> int | None:
        """Which moment these arguments ask for, if it is a moment of any order."""
        return int(arguments[0]) if self.arguments and self.arguments[0].kind == "order" else None

    def power(self, arguments: Sequence[Any] = ()) -> int:
        """Its power of time at these arguments."""
        return self.time if (order := self.order(arguments)) is None else self.time * order

    def highest_moment(self, capacity: int | None, arguments: Sequence[Any]) -> int:
        return 0 if capacity else self.moment + (self.order(arguments) or 0)

    def reach(self, capacity: int | None, arguments: Sequence[Any]) -> int:
        """How many states of the queue it reads. Those of a policy are not counted."""
        if Need.COUNTS not in self.needs or Need.COSTS in self.needs:
            return capacity or 0
        bounded = capacity is not None and self.arguments[0].kind == "state"
        return capacity or 0 if bounded else int(sum(arguments))

    def require_number(self) -> Callable[..., Scalar]:
        """Its formula. A quantity that is only a closed form is refused."""
        if self.formula is None:
            raise UnavailableError(
                f"{self.label} is only a closed form, which exactq formula gives; "
                f"for a number use {self.instead}"
            )
        return self.formula

    def require(self, law: Law | None, capacity: int | None, arguments: Sequence[Any] = ()) -> None:
        """Refuse a queue in which this quantity has no finite value."""
        if Need.SERVICE_TIME in self.needs and law is not None and not law.timed:
            raise InputError(
                f"bare a_k have no service times and no Phase I, so no {self.label}; "
                "name a service law"
            )
        if Need.UNLIMITED in self.needs and capacity is not None:
            raise InputError(
                f"{self.label} belongs to the unlimited queue, like the decision problem, and so "
                "takes no capacity; leave out `capacity`"
            )
        if order := self.order(arguments):
            limits.require("work", order**3, "a moment of this order")
        if Need.INVERSION in self.needs and self.time and arguments and arguments[0] == 1:
            raise InfiniteError(f"this time has no upper bound, so {self.label} at 1 is infinite")
        k = self.highest_moment(capacity, arguments)
        if k > 1 and law is not None and law.infinite_moment(k):
            what = "variance" if k == 2 else f"moment of order {k}"
            cure = "" if Need.UNLIMITED in self.needs else "; with a `capacity` it is finite"
            words = f"the mean {self.name[5:]}" if self.name.startswith("mean_") else self.meaning
            raise InfiniteError(
                f"{words} is infinite, because {quoted(law)} service has an infinite {what}{cure}"
            )

    def of(self, source: Source, *arguments: Any) -> Scalar:
        """Its value in a source. Times, among the arguments too, are in the source's unit."""
        formula = self.in_unit(source.unit)
        self.require(source.law, source.capacity, arguments)
        try:
            return formula(source, *arguments)
        except UnavailableError as reason:
            raise UnavailableError(
                f"{self.label} cannot be used here, since {reason}; exactq evaluate gives it "
                "for one model"
            ) from None

    def in_unit(self, unit: Scalar) -> Callable[..., Scalar]:
        """Its formula, where one mean service lasts so many units of time."""
        formula = self.require_number()
        if self.arguments and self.arguments[0].kind == "time":
            return lambda source, x: formula(source, x / unit)
        if self.time:
            return lambda source, *given: formula(source, *given) * unit ** self.power(given)
        return formula


ENTRIES: list[Quantity] = []


def enter(*fields: Any, **more: Any) -> None:
    """Add a `Quantity` to the catalogue."""
    ENTRIES.append(Quantity(*fields, **more))


def quantity(latex: str, *arguments: Argument, **more: Any) -> Callable[[Formula], Formula]:
    """Enter a formula under its own name. The first sentence of its docstring is its meaning."""

    def entered(formula: Formula) -> Formula:
        words = (formula.__doc__ or formula.__name__).partition(".")[0]
        enter(formula.__name__, words[0].lower() + words[1:], latex, formula, arguments, **more)
        return formula

    return entered

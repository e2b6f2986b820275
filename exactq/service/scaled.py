"""What to say when a law that is only a shape is given a time scale too."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

from exactq.errors import InputError
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number
from exactq.service.law import Law

Init = TypeVar("Init", bound=Callable[..., None])


def time_scale_error(kind: type[Law], given: Sequence[Number], usage: str) -> InputError:
    """The error for a law with the wrong count of parameters, with exactly what to type."""
    name = kind.__name__.lower()
    with suppress(InputError, TypeError, ArithmeticError, ValueError):
        *shapes, x = map(read_number, given[::-1] if kind.scale_first else given)
        law, means = ":".join([name, *map(brief_text, shapes)]), kind(*shapes).time_scales(x)
        rates = ", or ".join(
            f"`service_rate='{_text(1 / mean)}'` if {brief_text(x)} is {meaning}"
            for meaning, mean in means.items()
        )
        return InputError(
            f"{name} service takes no time scale, since rho sets it; write `service='{law}'`, "
            f"and beside `arrival_rate` give {rates}"
        )
    return InputError(f"cannot read this {name} law; write it as {usage}, with no time scale")


def _text(rate: Fraction | float) -> str:
    return brief_text(rate) if isinstance(rate, Fraction) else f"{rate:.10g}"


def shape_only(init: Init) -> Init:
    """Make a law's constructor say what to write, where Python would raise a TypeError."""
    takes = list(signature(init).parameters)[1:]

    @wraps(init)
    def checked(law: Law, *numbers: Any, **named: Any) -> None:
        if len(numbers) + len(named) != len(takes) or named.keys() - takes[len(numbers) :]:
            usage = f"{type(law).__name__}({', '.join(takes)})"
            raise time_scale_error(type(law), [] if named else numbers, usage)
        init(law, *numbers, **named)

    return cast(Init, checked)

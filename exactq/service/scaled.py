"""What to say when a law that is only a shape is given a time scale too."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

from exactq.errors import InputError
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number

Init = TypeVar("Init", bound=Callable[..., None])
Means = dict[str, Fraction | float]


def _gamma(shape: Fraction, x: Fraction) -> tuple[Fraction, Means]:
    return shape, {"the scale": shape * x, "the rate of one phase": shape / x}


# From the numbers that people give: the shape, and the mean under each usual reading of the other.
SHAPES: dict[str, Callable[..., tuple[Fraction | None, Means]]] = {
    "exponential": lambda x: (None, {"the mean": x, "the rate": 1 / x}),
    "deterministic": lambda x: (None, {"the time": x}),
    "erlang": _gamma,
    "gamma": _gamma,
    "lognormal": lambda mu, sigma: (sigma, {"the mean of log time": math.exp(mu + sigma**2 / 2)}),
    "weibull": lambda k, x: (k, {"the scale": x * math.gamma(1 + 1 / k)}),
    "pareto": lambda alpha, x: (alpha, {"the least time": x * alpha / (alpha - 1)}),
}


def time_scale_error(name: str, given: Sequence[Number], usage: str) -> InputError:
    """The error for a law with the wrong count of parameters, with exactly what to type."""
    with suppress(InputError, TypeError, ArithmeticError, ValueError):
        numbers = [read_number(x) for x in given]
        shape, means = SHAPES[name](*numbers)
        law = name if shape is None else f"{name}:{brief_text(shape)}"
        extra = brief_text(numbers[0 if name == "lognormal" else -1])
        rates = ", or ".join(
            f"`service_rate='{_text(1 / mean)}'` if {extra} is {meaning}"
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
    expected = signature(init)

    @wraps(init)
    def checked(law: object, *numbers: Any, **named: Any) -> None:
        try:
            expected.bind(law, *numbers, **named)
        except TypeError:
            name, takes = type(law).__name__, list(expected.parameters)[1:]
            given = [] if named else numbers
            raise time_scale_error(name.lower(), given, f"{name}({', '.join(takes)})") from None
        init(law, *numbers, **named)

    return cast(Init, checked)

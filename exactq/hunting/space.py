"""The ranges that a hunt searches, and the model at each point of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Context
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.auditor.names import MEASURES, arguments_of
from exactq.errors import InputError, LimitError, quoted
from exactq.model import Model, model_from
from exactq.model.money import NUMBERS
from exactq.numbers.rational import brief_text
from exactq.numbers.read import read_number, read_range
from exactq.policy import Policy
from exactq.service.law import Law
from exactq.solver.solution import solve

Point = Mapping[str, Fraction]
"""A value for each parameter."""

PARAMETERS = (*NUMBERS, "at")
_SHARE = 100  # a hunt runs hundreds of models, so each gets this share of the limit on states


@dataclass(frozen=True)
class Span:
    """The numbers from `low` to `high`, or those among them that lie whole steps above `low`."""

    low: Fraction
    high: Fraction
    step: Fraction | None = None

    def __str__(self) -> str:
        ends = dict.fromkeys(map(brief_text, (self.low, self.high)))
        return "..".join(ends) + (f":{brief_text(self.step)}" if self.step not in (None, 1) else "")

    def nearest(self, value: Fraction | float) -> Fraction:
        inside = min(max(Fraction(value), self.low), self.high)
        if self.step is None:
            return inside
        return self.low + self.step * round((inside - self.low) / self.step)

    def at(self, share: float, bits: int, geometric: bool = False) -> Fraction:
        """The value so far along, as a double that parts the span into about 2^bits pieces."""
        low, high = float(self.low), float(self.high)
        value = low + (high - low) * share
        if geometric and low > 0:
            value = low * (high / low) ** share
        unit = math.ldexp(1, math.frexp(min(abs(value), high - low))[1] - bits)
        return self.nearest(round(value / unit) * unit)


def read_span(given: Any, name: str, whole: bool) -> Span:
    """A number, the text LOW..HIGH or LOW..HIGH:STEP, a pair (low, high), or a Python range."""
    option = f"`{name}`"
    if isinstance(given, range) and given:
        given = f"{min(given[0], given[-1])}..{max(given[0], given[-1])}:{abs(given.step)}"
    if isinstance(given, tuple | list) and len(given) == 2:
        given = "..".join(str(read_number(end, option)) for end in given)
    if not isinstance(given, str):
        given = str(read_number(given, option))
    low, high, step = read_range(given, option)
    if any(end and not 1e-100 < abs(end) < 1e100 for end in (low, high)):
        raise InputError(f"{option} is {quoted(given)}; a hunt keeps it between 1e-100 and 1e100")
    if whole and (step := step or Fraction(1)).denominator > 1:
        raise InputError(f"{option} is {quoted(given)}; its step must be a whole number")
    if name == "at" and low < 0:
        raise InputError(f"{option} is {quoted(given)}; it cannot be negative")
    return Span(low, high if step is None else high - (high - low) % step, step)


def decimal(value: Fraction) -> str:
    """Every digit of a value whose decimals end, and else the digits of the nearest double.

    >>> decimal(Fraction(1, 2**20)), decimal(Fraction(1, 3))
    ('0.00000095367431640625', '0.3333333333333333')
    """
    exact = Context(prec=1200).divide(value.numerator, value.denominator)
    return format(exact, "f") if Fraction(exact) == value else repr(float(value))


@dataclass(frozen=True)
class Space:
    """One law, and a span for each of the model's parameters and for the time `at`."""

    law: Law
    spans: Mapping[str, Span]
    full_control: bool
    horizon: int | None

    def __str__(self) -> str:
        return ", ".join(f"{name} {span}" for name, span in self.spans.items())

    @property
    def varying(self) -> list[str]:
        return [name for name, span in self.spans.items() if span.low < span.high]

    def model(self, point: Point) -> Model:
        numbers = {name: x for name, x in point.items() if name not in ("capacity", "at")}
        return model_from(self.law, numbers, self.full_control, point.get("capacity"))

    def policy(self, point: Point) -> Policy | None:
        """The optimal policy, if the model has costs. A model past the limit is refused."""
        model, most = self.model(point), max(limits.current().states // _SHARE, 1)
        try:
            with replace(limits.current(), states=most):
                policy = None if model.c is None else solve(model, horizon=self.horizon).policy
                limits.require("states", policy.t if policy else model.capacity or 0, "this model")
        except LimitError:
            raise LimitError(
                f"a hunt takes models of up to {most:,} states, which is 1/{_SHARE} of the limit; "
                f"{limits.cure('states')}"
            ) from None
        return policy


def read_space(
    law: Law,
    ranges: Mapping[str, Any],
    full_control: bool,
    horizon: int | None,
    quantity: str | None = None,
) -> Space:
    """The ranges, once the models at their ends are seen to be valid."""
    spans = {
        name: read_span(ranges[name], name, name == "capacity")
        for name in PARAMETERS
        if name in ranges
    }
    if "at" in spans and quantity in MEASURES and arguments_of(quantity)[0].whole:
        spans["at"] = read_span(ranges["at"], "at", whole=True)
    space = Space(law, spans, full_control, horizon)
    if ("c" in spans) != ("f" in spans):
        raise InputError("the decision problem needs both `c` and `f`; give both, or neither")
    lows = {name: span.low for name, span in spans.items()}
    highs = {name: span.high for name, span in spans.items()}
    for ends, others in ((lows, highs), (highs, lows)):  # the lightest load, and the heaviest
        model = space.model(ends | {k: x for k, x in others.items() if k == "service_rate"})
    if model.c is not None and model.capacity is not None:
        solve(model)  # which says why it cannot be
    return space

"""The ranges that a hunt searches, and the model at each point of them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Context
from fractions import Fraction
from typing import Any, NamedTuple

from exactq import limits
from exactq.auditor.names import MEASURES, arguments_of
from exactq.auditor.settings import Settings
from exactq.errors import InputError, LimitError, quoted
from exactq.model import Model, model_from
from exactq.model.money import NUMBERS
from exactq.numbers.read import read_number, read_range
from exactq.policy import Policy
from exactq.service.law import Law
from exactq.solver.solution import solve

Point = Mapping[str, Fraction]
"""A value for each parameter."""

Aim = Callable[[Point], Point]
"""Restores what is special about a point, once one of its parameters has changed."""

PARAMETERS = (*NUMBERS, "at")
_DEEP = 101  # the states that are wanted of a queue with no costs and no capacity
_SHARE = 100  # a hunt runs hundreds of models, so each gets this share of the limit on states


class Span(NamedTuple):
    """The numbers from `low` to `high`, or those among them that lie whole steps above `low`."""

    low: Fraction
    high: Fraction
    step: Fraction | None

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


def _read_span(given: Any, name: str, whole: bool) -> Span:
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


class Case(NamedTuple):
    """One model as it is put to a solver, of which states 0 .. `states` - 1 are wanted.

    `size` is t, or else the capacity and the time.
    """

    point: Point
    aim: Aim | None
    model: Model
    size: int
    states: int

    @property
    def at(self) -> Fraction | None:
        return self.point.get("at")


class Space:
    """One law, a span for each parameter and for the time `at`, and how answers are audited."""

    def __init__(self, law: Law, given: Any, full_control: bool, settings: Settings) -> None:
        """`given` maps names to ranges. The models at their ends must be valid."""
        self.law, self.settings, self.full_control = law, settings, full_control
        counted = settings.quantity in MEASURES and arguments_of(settings.quantity)[0].whole
        self.spans = {
            name: _read_span(given[name], name, name == "capacity" or (name == "at" and counted))
            for name in PARAMETERS
            if given.get(name) is not None
        }
        self.varying = [name for name, span in self.spans.items() if span.low < span.high]
        if ("c" in self.spans) != ("f" in self.spans):
            raise InputError("the decision problem needs both `c` and `f`; give both, or neither")
        lows = {name: span.low for name, span in self.spans.items()}
        highs = {name: span.high for name, span in self.spans.items()}
        for ends, others in ((lows, highs), (highs, lows)):  # the lightest load, and the heaviest
            model = self.model(ends | {k: x for k, x in others.items() if k == "service_rate"})
        self.has_costs = model.c is not None
        if self.has_costs and model.capacity is not None:
            solve(model)  # which says why it cannot be

    def model(self, point: Point) -> Model:
        numbers = {name: x for name, x in point.items() if name not in ("capacity", "at")}
        return model_from(self.law, numbers, self.full_control, point.get("capacity"))

    def policy(self, point: Point) -> Policy | None:
        """The optimal policy, if the model has costs. A model past the limit is refused."""
        model, most = self.model(point), max(limits.current().states // _SHARE, 1)
        try:
            with replace(limits.current(), states=most):
                horizon = self.settings.horizon
                policy = solve(model, horizon=horizon).policy if self.has_costs else None
                limits.require("states", policy.t if policy else model.capacity or 0, "this model")
        except LimitError:
            raise LimitError(
                f"a hunt takes models of up to {most:,} states, which is 1/{_SHARE} of the limit; "
                f"{limits.cure('states')}"
            ) from None
        return policy

    def case(self, point: Point, aim: Aim | None = None) -> Case:
        model, policy = self.model(point), self.policy(point)
        if policy is not None:  # some states past t, so that the solver must still find it
            return Case(point, aim, model, policy.t, policy.t + policy.t // 4 + 3)
        size = (model.capacity or 0) + int(point.get("at", 0))
        return Case(point, aim, model, size, model.capacity + 1 if model.capacity else _DEEP)

"""How far a solver's numbers lie from the true ones."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import arb, fmpq

from exactq import progress
from exactq.auditor.given import Given
from exactq.auditor.names import entry_of
from exactq.auditor.settings import Settings
from exactq.auditor.truth import Key, scale_of, true_kind
from exactq.errors import UndecidedError
from exactq.numbers.arithmetic import (
    Arithmetic,
    Kind,
    Scalar,
    Unclear,
    bits_for,
    ceiling,
    less,
    require_accuracy,
    settle,
    sign,
    to_ball,
)
from exactq.numbers.extremes import largest, leaders, size
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import DEFAULT_DIGITS, Real, Recipe, rational, scalar

WORKING_BITS = bits_for(DEFAULT_DIGITS + 20)  # an error in doubles starts 16 digits down
_ROUNDS_UP = 1 - fmpq(1, 2**54)  # from this fraction of a power of two on, its double is that power


@dataclass(frozen=True, repr=False)
class Accuracy:
    """The errors of one quantity. States whose number is NaN or infinite are left out.

    A probability is judged by its relative error, and anything else by its absolute error
    over its `scale`, which is the mean service to the quantity's power of time.
    The relative error and the ULPs leave out states where the true value is 0.
    Where the truth is known only within bounds, each error is an upper or a lower `bound`.
    """

    judged_by: str
    max_abs_error: Real | None = None
    max_rel_error: Real | None = None
    max_ulps: Real | None = None
    correct_digits: int | None = None  # None where no relative error is above 0
    worst_state: Key = None
    first_past_tolerance: Key = None
    given: dict[Key, Fraction] = field(default_factory=dict)
    true: dict[Key, Real] = field(default_factory=dict)
    abs_errors: dict[Key, Real] = field(default_factory=dict)
    rel_errors: dict[Key, Real] = field(default_factory=dict)
    bound: str | None = None
    undecided_at: Key = None  # the bounds there leave open whether the error is past the tolerance
    scale: Fraction | None = Fraction(1)  # at the worst state; None for a relative error
    infinite_at: Sequence[Key] = ()  # where the truth is infinite

    @property
    def error(self) -> Real | None:
        """The largest error, of the kind that this quantity is judged by."""
        return self.max_rel_error if self.judged_by == "relative" else self.max_abs_error

    @property
    def gravity(self) -> float:
        """That error as it is judged, for ranking alone."""
        return 0 if self.error is None else float(self.error / (self.scale or 1))

    @property
    def past_tolerance(self) -> bool:
        return self.first_past_tolerance is not None

    def __repr__(self) -> str:
        error = "none" if self.error is None else f"{self.error.digits(3)} at {self.worst_state}"
        return f"Accuracy({len(self.given)} states, largest {self.judged_by} error {error})"


class Rule(NamedTuple):
    """Each given number may err by `tolerance` times its scale, or with none, times the truth."""

    name: str
    given: dict[Key, Fraction]
    tolerance: Fraction
    scales: dict[Key, Fraction] | None


def measure(name: str, numbers: dict[Key, Any], results: Given, settings: Settings) -> Accuracy:
    truth, model = results.truth(name, list(numbers)), results.model
    given = {key: x for key, x in numbers.items() if isinstance(x, Fraction) and key in truth}
    true, scales = {key: truth[key] for key in given}, None
    if not (settings.relative or entry_of(name).probability):
        scales = {key: scale_of(name, key, model) for key in given}
    rule, found = Rule(name, given, settings.tolerance, scales), None
    if not given:
        found = Accuracy("relative", scale=None) if scales is None else Accuracy("absolute")
    elif (kind := true_kind(name, list(given), model)) is not Kind.BOUNDS:
        with suppress(UndecidedError):  # as when a ball's error is exactly 0
            found = _compare(rule, true, kind)
    found = found or _within_bounds(rule, true)
    return replace(found, infinite_at=[key for key in numbers if key not in truth])


def _within_bounds(rule: Rule, true: dict[Key, Real]) -> Accuracy:
    """Pass by the worst end of each enclosure, or fail by its best point, or else do neither."""
    nearest, farthest = {}, {}
    for key, number in rule.given.items():
        low, high = true[key].bounds(40)
        ends = sorted((low, high), key=partial(_error, rule.scales is None, number))
        nearest[key] = rational(number if low <= number <= high else ends[0])
        # Where the truth may be 0 or next to it, a relative error has no bound.
        open_ended = rule.scales is None and low < 0 < high and number != 0
        farthest[key] = rational(0 if open_ended else ends[1])
    most = _compare(rule, farthest, Kind.RATIONAL)
    if not most.past_tolerance:
        return replace(most, true=true, bound="upper")
    least = _compare(rule, nearest, Kind.RATIONAL)
    open_at = None if least.past_tolerance else most.first_past_tolerance
    return replace(least, true=true, bound="lower", undecided_at=open_at)


def _error(relative: bool, number: Fraction, true: Fraction) -> Fraction | float:
    if not relative or number == true:
        return abs(number - true)
    return abs(number / true - 1) if true else math.inf


def _compare(rule: Rule, true: dict[Key, Real], kind: Kind) -> Accuracy:
    given, scales, limit = rule.given, rule.scales, to_fmpq(rule.tolerance)
    keys, n = list(given), len(given)
    recipe = Recipe(kind, _errors, tuple(given.values()), tuple(true.values()))

    def judge(arithmetic: Arithmetic) -> Accuracy:
        found = recipe.scalars(arithmetic)
        require_accuracy(found[2 * n :], 20)
        reals = [None if x is None else Real(recipe, k) for k, x in enumerate(found)]
        if scales is None:  # where the truth is 0, any other number has an infinite relative error
            unbounded = [k for k in range(n) if found[n + k] is None and sign(found[k])]
            judged = [0 if x is None else x for x in found[n : 2 * n]]
        else:
            unbounded, pairs = [], zip(found[:n], scales.values(), strict=True)
            judged = [x if scale == 1 else x / to_fmpq(scale) for x, scale in pairs]
        worst = keys[(unbounded or leaders(judged))[0]]
        past = (keys[k] for k in range(n) if k in unbounded[:1] or less(limit, judged[k]))
        return Accuracy(
            "relative" if scales is None else "absolute",
            max_abs_error=reals[-3],
            max_rel_error=reals[-2],
            max_ulps=reals[-1],
            correct_digits=_digits(found[-2]),
            worst_state=worst,
            scale=None if scales is None else scales[worst],
            first_past_tolerance=next(past, None),
            given=given,
            true=true,
            abs_errors={k: x for k, x in zip(keys, reals, strict=False) if x is not None},
            rel_errors={k: x for k, x in zip(keys, reals[n:], strict=False) if x is not None},
        )

    return settle(judge, kind, WORKING_BITS, f"the error of {rule.name}")


def _errors(
    given: tuple[Fraction, ...], true: tuple[Real, ...], arithmetic: Arithmetic
) -> list[Any]:
    """Each absolute error, each relative error, and the largest of those and of the ULPs."""
    absolute, ulps = [], []
    relative: list[Scalar | None] = []
    for number, real in progress.track(zip(given, true, strict=True), "Comparing", len(given)):
        value = scalar(real, arithmetic)
        absolute.append(error := size(to_fmpq(number) - value))
        if sign(value) == 0:
            relative.append(None)
        else:
            relative.append(error / size(value) if number else fmpq(1))
            ulps.append(error / _ulp(value))
    defined = [x for x in relative if x is not None]
    return [*absolute, *relative, *(largest(x) if x else None for x in (absolute, defined, ulps))]


def _ulp(value: Scalar) -> fmpq:
    """The spacing of doubles, at the one nearest to `value`."""
    scaled = size(value) / _ROUNDS_UP
    mantissa, exponent = to_ball(scaled).mid().man_exp()
    power = int(exponent) + int(mantissa.bit_length()) - 1
    if power < -1023:
        return fmpq(1, 2**1074)
    low = fmpq(2) ** power
    power += (not less(scaled, 2 * low)) - less(scaled, low)
    return fmpq(2) ** (max(power, -1022) - 52)


def _digits(error: Scalar | None) -> int | None:
    """The largest n with a relative error of at most 10^-n, or else 0."""
    if error is None or sign(error) == 0:
        return None
    if less(fmpq(1, 10), error):
        return 0
    guess = -to_ball(error).log() / arb(10).log()
    if not guess.is_finite():
        raise Unclear
    n = ceiling(guess.mid().fmpq() - fmpq(1, 2))
    return n - less(fmpq(1, 10) ** n, error)

"""How far a solver's numbers lie from the true ones."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import arb, fmpq

from exactq import progress
from exactq.auditor.names import entry_of
from exactq.auditor.settings import Settings
from exactq.auditor.truth import Key, scale_of, true_kind, true_values
from exactq.errors import UndecidedError
from exactq.model import Model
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
from exactq.solver.solution import Solution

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
    """An error may be the `tolerance` times its key's scale. With no `scales` it is relative."""

    tolerance: Fraction
    scales: Mapping[Key, Fraction] | None


def measure(
    name: str,
    numbers: Mapping[Key, Fraction | float],
    model: Model,
    solution: Solution | None,
    settings: Settings,
) -> Accuracy:
    truth = dict(zip(numbers, true_values(name, list(numbers), model, solution), strict=True))
    finite = {key: x for key, x in truth.items() if isinstance(x, Real)}
    given = {key: x for key, x in numbers.items() if isinstance(x, Fraction) and key in finite}
    true, scales = [finite[key] for key in given], None
    if not (settings.relative or entry_of(name).probability):
        scales = {key: scale_of(name, key, model) for key in given}
    rule, found = Rule(settings.tolerance, scales), None
    if not given:
        found = Accuracy("relative", scale=None) if scales is None else Accuracy("absolute")
    elif (kind := true_kind(name, list(given), model)) is not Kind.BOUNDS:
        with suppress(UndecidedError):  # as when a ball's error is exactly 0
            found = _compare(name, given, true, kind, rule)
    found = found or _within_bounds(name, given, true, rule)
    return replace(found, infinite_at=[key for key in truth if key not in finite])


def _within_bounds(name: str, given: dict[Key, Fraction], true: list[Real], rule: Rule) -> Accuracy:
    """Pass by the worst end of each enclosure, or fail by its best point, or else do neither."""
    nearest, farthest = [], []
    for number, real in zip(given.values(), true, strict=True):
        low, high = real.bounds(40)
        ends = sorted((low, high), key=partial(_error, rule.scales is None, number))
        nearest.append(rational(number if low <= number <= high else ends[0]))
        # Where the truth may be 0 or next to it, a relative error has no bound.
        open_ended = rule.scales is None and low < 0 < high and number != 0
        farthest.append(rational(0 if open_ended else ends[1]))
    reals = dict(zip(given, true, strict=True))
    most = _compare(name, given, farthest, Kind.RATIONAL, rule)
    if not most.past_tolerance:
        return replace(most, true=reals, bound="upper")
    least = _compare(name, given, nearest, Kind.RATIONAL, rule)
    open_at = None if least.past_tolerance else most.first_past_tolerance
    return replace(least, true=reals, bound="lower", undecided_at=open_at)


def _error(relative: bool, number: Fraction, true: Fraction) -> Fraction | float:
    if not relative or number == true:
        return abs(number - true)
    return abs(number / true - 1) if true else math.inf


def _compare(
    name: str, given: dict[Key, Fraction], true: list[Real], kind: Kind, rule: Rule
) -> Accuracy:
    keys, n, scales, relative = list(given), len(given), rule.scales, rule.scales is None
    recipe = Recipe(kind, _errors, tuple(given.values()), tuple(true))
    limit = to_fmpq(rule.tolerance)

    def judge(arithmetic: Arithmetic) -> Accuracy:
        *errors, max_abs, max_rel, max_ulps = recipe.scalars(arithmetic)
        require_accuracy([max_abs, max_rel, max_ulps], 20)
        absolute, ratios = errors[:n], errors[n:]
        # Where the truth is 0, any other number has an infinite relative error.
        unbounded = [k for k in range(n) if relative and ratios[k] is None and sign(absolute[k])]
        if scales is None:
            judged = [0 if x is None else x for x in ratios]
        else:
            pairs = zip(absolute, scales.values(), strict=True)
            judged = [x if scale == 1 else x / to_fmpq(scale) for x, scale in pairs]
        worst = keys[(unbounded or leaders(judged))[0]]
        end = unbounded[0] if unbounded else n
        past = next((k for k in range(end) if less(limit, judged[k])), end)
        maxima = [
            None if x is None else Real(recipe, 2 * n + k)
            for k, x in enumerate([max_abs, max_rel, max_ulps])
        ]
        return Accuracy(
            "relative" if relative else "absolute",
            max_abs_error=maxima[0],
            max_rel_error=maxima[1],
            max_ulps=maxima[2],
            correct_digits=_digits(max_rel),
            worst_state=worst,
            scale=None if scales is None else scales[worst],
            first_past_tolerance=keys[past] if past < n else None,
            given=given,
            true=dict(zip(keys, true, strict=True)),
            abs_errors={key: Real(recipe, k) for k, key in enumerate(keys)},
            rel_errors={
                key: Real(recipe, n + k) for k, key in enumerate(keys) if ratios[k] is not None
            },
        )

    return settle(judge, kind, WORKING_BITS, f"the error of {name}")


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

"""The likely cause of a failure. Doubles may guess here, since a hint decides nothing."""

import math
import struct
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from exactq.auditor.accuracy import Accuracy
from exactq.auditor.given import Given
from exactq.auditor.names import COSTS, entry_of, index_of
from exactq.auditor.regret import Regret
from exactq.auditor.truth import Key, places
from exactq.errors import ExactqError
from exactq.model import Model
from exactq.numbers.digits import decimal_text, trimmed
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import Real
from exactq.policy import Action
from exactq.solver.solution import Solution, solve

_SAMPLE = 200
_TEN = Fraction(10)
_FROM_ONE = "The states seem to be numbered from 1: {} at i fits state i - 1. Start at 0."
Causes = Iterator[tuple[str, str]]


class Hint(NamedTuple):
    """`cause` is a fixed word for scripts, and `text` a sentence for people."""

    cause: str
    text: str


def action_hints(
    name: str, actions: Mapping[int, Action], regret: Regret, solution: Solution
) -> list[Hint]:
    optimal = solution.action if name == "action" else solution.arrival_action
    if 0 not in actions and 1 in actions and all(x == optimal(i - 1) for i, x in actions.items()):
        return [Hint("numbered-from-1", _FROM_ONE.format(name))]
    if beneath_doubles(regret.amount, solution.model):
        text = "by less than doubles can show. Only more precision tells them apart"
    elif regret.amount < max(solution.model.f or 0, 1) / Fraction(10**7):
        text = "by very little. Look for a tolerance in the rule that breaks ties"
    else:
        return []
    return [Hint("near-tie", f"A near tie is decided wrongly: the best action wins {text}.")]


def beneath_doubles(regret: Real, model: Model) -> bool:
    """Whether a regret is lost in the rounding of costs, which are as large as f."""
    return bool(regret < max(model.f or 0, 1) / Fraction(10**14))


def number_hints(name: str, accuracy: Accuracy, results: Given) -> list[Hint]:
    """The first cause that fits a quantity which is past its tolerance."""
    with suppress(ExactqError, OverflowError):
        return [Hint(*x) for x in islice(_Sample(name, accuracy, results).causes(), 1)]
    return []


class _Sample:
    """Some of a quantity's `keys`, with the `given` number and the `true` one at each."""

    def __init__(self, name: str, accuracy: Accuracy, results: Given) -> None:
        self.name, self.accuracy, self.results = name, accuracy, results
        keys, first = list(accuracy.given), accuracy.first_past_tolerance
        spread = keys[:: len(keys) // _SAMPLE + 1]
        self.keys = sorted({*spread, keys[-1], accuracy.worst_state, first})
        self.given = [accuracy.given[key] for key in self.keys]
        self.true = [accuracy.true[key].bounds(25)[0] for key in self.keys]
        self.error = max(abs(x - true) for x, true in zip(self.given, self.true, strict=True))
        self.first = first, accuracy.given[first], self.true[self.keys.index(first)]

    def causes(self) -> Causes:
        name, solution = self.name, self.results.solution
        yield from self._rounding()
        if name in COSTS:
            yield from self._wrong_sign()
        if name == "tail" or index_of(name) == "capacity":
            yield from self._other_convention()
        elif index_of(name) == "state":
            yield from self._wrong_states()
        if name in COSTS and solution is not None:
            yield from self._rounded_f(solution)
        if name in ("V", "U") and solution is not None:
            from exactq.auditor.iteration import iteration_causes

            yield from iteration_causes(name, self.accuracy, solution)
        if entry_of(name).probability:
            yield from self._lost_tail()
        if index_of(name) == "x":
            yield from self._alternating_sum()

    def _truth(self, keys: list[Key], results: Given | None = None) -> list[Fraction]:
        truth = (results or self.results).truth(self.name, keys)
        return [truth[key].bounds(25)[0] for key in keys]

    def _fits(self, other: list[Fraction]) -> bool:
        """Whether the given numbers lie far nearer to these than to the truth."""

        def distance(number: Fraction, x: Fraction) -> Fraction:
            relative = entry_of(self.name).probability
            return abs(number - x) / ((max(abs(number), x) or 1) if relative else 1)

        near, far = (max(map(distance, self.given, values)) for values in (other, self.true))
        return len(other) > 1 and 20 * near < far

    def _rounding(self) -> Causes:
        name, given, accuracy = self.name, self.given, self.accuracy
        written = list(map(_as_written, given))
        figures = max(len(x.as_tuple().digits) for x in written)
        places = max(-int(x.as_tuple().exponent) for x in written)
        digits, ulps = accuracy.correct_digits or 0, accuracy.max_ulps
        near = digits >= 14 and ulps is not None and ulps <= 16
        doubles = all(x == float(x) for x in given) or 15 < figures < 20
        if near and doubles and accuracy.worst_state in accuracy.rel_errors:
            seen = f"{name} is within 16 ULPs, about as near as doubles of this size come"
            yield "double-precision", f"{seen}. Raise `tolerance`, or compute with more precision."
        # The unit of each last digit. To significant digits, only 0 rounds to 0.
        units: dict[str, list[Fraction | int]] = {
            f"{places} decimal places": [_TEN**-places] * len(given),
            f"{figures} significant digits": [
                _TEN ** (x.adjusted() + 1 - figures) if x else 0 for x in written
            ],
        }
        for count in units if places > 0 and figures > 1 else ():
            if all(map(_is_rounded, given, self.true, units[count])):
                seen = f"Too few digits seem to be printed: {name} is right to the {count}"
                yield "too-few-digits", f"{seen} that it has. Print more, or raise `tolerance`."
        stored = all(float(x) == struct.unpack("f", struct.pack("f", x))[0] for x in given)
        # What is left of a difference from 1 has few bits too.
        left_over = self.error < 1e-15 and all(x * 2**53 % 1 == 0 for x in given)
        if stored and figures > 9 and digits >= 4 and not left_over:
            yield "single-precision", f"{name} seems to be in single precision. Use doubles."

    def _wrong_sign(self) -> Causes:
        def ended(values: list[Fraction]) -> list[Fraction]:
            has_end = self.given[-1] == 0 and len(values) > 2
            return [*values[:-1], Fraction(0)] if has_end else values

        seen, negated = "These seem to be rewards in place of costs", [-x for x in self.true]
        if self._fits(negated) or self._fits(ended(negated)):
            cure = "Change their sign, or give `mdp=True` if they solve the export."
            yield "rewards", f"{seen}: they fit -{self.name}. {cure}"
        if self.name == "V" and self._fits([(self.results.model.f or 0) + x for x in negated]):
            yield "rewards", f"{seen}: they fit f - V."
        if self._fits(ended(self.true)):
            seen = f"State {self.keys[-1]} seems to be the absorbing end of an MDP"
            yield "end-state", f"{seen}, and no queue length. Leave it out."

    def _wrong_states(self) -> Causes:
        name, keys = self.name, self.keys
        if name == "b":
            shifts = ([(i - a, j - b) for i, j in keys] for a, b in ((1, 1), (1, 0), (0, 1)))
            lower: list[list[Key]] = [pairs for pairs in shifts if min(map(min, pairs)) >= 0]
        else:
            lower = [[i - 1 for i in keys]] if keys[0] > 0 else []
        if any(self._fits(self._truth(moved)) for moved in lower):
            yield "numbered-from-1", _FROM_ONE.format(name)
        if name != "b" and self._fits(self._truth([i + 1 for i in keys])):
            seen = f"The states seem to be numbered from 1: {name} at i fits state i + 1"
            yield "numbered-from-1", f"{seen}. Add state 0, or a state column."

    def _rounded_f(self, solution: Solution) -> Causes:
        f = solution.model.f or 0
        for whole in sorted({math.floor(f), math.ceil(f)} - {0, f}):
            other = solve(solution.model.replace(f=whole), horizon=solution.horizon)
            if self._fits(self._truth(self.keys, Given(other.model, solution=other))):
                yield "rounded-f", f"f seems to be rounded: {self.name} fits f = {whole}."

    def _lost_tail(self) -> Causes:
        name, (first, number, small) = self.name, self.first
        if 0 < small < 1e-307:
            yield "underflow", f"{name} is too small for a double from {places(name, [first])} on."
        ratios = [x / true for x, true in zip(self.given, self.true[:-1], strict=False) if true]
        if len(ratios) > 2 and 1000 * (max(ratios) - min(ratios)) < min(ratios) - 1:
            seen = f"every {name} is too high by one factor, as when a finite sum is scaled to 1"
            yield "cut-off", f"The states seem to be cut off too low: {seen}."
        # What is left of a difference is 0, or else far larger than this.
        if name not in ("a", "p", "b") and 0 < number < min(small / 1000, Fraction(1, 10**20)):
            seen = f"{name} is positive, but far too low"
            yield "cut-off", f"A series seems to be cut off too soon: {seen}."
        if self.error < 1e-12 and 0 < small < 1e-3:
            yield (
                "cancellation",
                f"The tail of {name} seems lost to cancellation: its absolute errors are tiny, but "
                "so are its values. Use a recursion with no subtraction.",
            )

    def _alternating_sum(self) -> Causes:
        """The terms of the classical sum for P(W <= x) grow to about exp(2 rho x)."""
        model, (x, number, true) = self.results.model, self.first
        largest = math.exp(min(2 * model.rho * x * (model.service_rate or 1), 700))
        if model.service.gamma_variance == 0 and abs(number - true) < 1e-15 * largest:
            yield (
                "cancellation",
                f"{self.name} seems lost to cancellation: the terms of Erlang's sum alternate in "
                "sign, and here they are far larger than their total. Use more precision, or the "
                "sum's tail.",
            )

    def _other_convention(self) -> Causes:
        """Authors differ on whether a tail includes its state, and a capacity the server."""
        if (name := self.name) == "tail":
            lower = self._truth([max(i - 1, 0) for i in self.keys])
            other = [x if i else Fraction(1) for i, x in zip(self.keys, lower, strict=True)]
            text = "tail fits P(N >= i). Here it is P(N > i)."
        else:
            other = self._truth([capacity + 1 for capacity in self.keys])
            text = f"{name} fits one more place. Here a capacity counts the customer in service."
        triples = zip(self.given, other, self.true, strict=True)
        if all(10**4 * abs(number - x) < abs(number - true) for number, x, true in triples):
            yield "off-by-one", f"The definition seems to differ: {text}"


def _is_rounded(number: Fraction, true: Fraction, unit: Fraction | int) -> bool:
    """Whether a number is the truth to the nearest unit or so, or with the rest cut off."""
    return number == true or (number * true >= 0 and -unit < abs(number) - abs(true) < unit * 3 / 4)


def _as_written(value: Fraction) -> Decimal:
    """The decimal that was typed, or the shortest one for a double."""
    text = repr(float(value)) if value == float(value) else decimal_text(to_fmpq(value), 60)
    return Decimal(trimmed(text))

"""The likely cause of a failure. Doubles may guess here, since a hint decides nothing."""

import math
import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple

from exactq.auditor.accuracy import Accuracy
from exactq.auditor.names import COSTS, entry_of, index_of
from exactq.auditor.regret import Regret
from exactq.auditor.truth import Key, nearly, places
from exactq.errors import ExactqError
from exactq.model import Model
from exactq.numbers.digits import decimal_text, trimmed
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import Real
from exactq.policy import Action
from exactq.solver.solution import Solution, solve

_SAMPLE = 200
Near = Mapping[Key, Fraction]
Fits = Callable[[Near], bool]
Truth = Callable[[list[Key]], list[Fraction]]


class Hint(NamedTuple):
    """`cause` is a fixed word for scripts, and `text` a sentence for people."""

    cause: str
    text: str


def number_hints(
    name: str, accuracy: Accuracy, model: Model, solution: Solution | None
) -> list[Hint]:
    """The first cause that fits a quantity which is past its tolerance."""
    with suppress(ExactqError, OverflowError):
        return list(islice(_causes(name, accuracy, model, solution), 1))
    return []


def _causes(
    name: str, accuracy: Accuracy, model: Model, solution: Solution | None
) -> Iterator[Hint]:
    keys, first = list(accuracy.given), accuracy.first_past_tolerance
    keys = sorted({*keys[:: len(keys) // _SAMPLE + 1], keys[-1], accuracy.worst_state, first})
    given = {key: accuracy.given[key] for key in keys}
    true = {key: accuracy.true[key].bounds(25)[0] for key in keys}
    fits = partial(_fits, name, given, true)
    truth = partial(nearly, name, model=model, solution=solution)
    yield from _rounding(name, accuracy, given, true)
    if name in COSTS:
        yield from _wrong_sign(name, given, true, fits, model)
    if name == "tail" or index_of(name) == "capacity":
        yield from _other_convention(name, given, true, truth)
    elif index_of(name) == "state":
        yield from _wrong_states(name, keys, fits, truth)
    if name in COSTS and solution is not None:
        yield from _rounded_f(name, keys, fits, solution)
    if name in ("V", "U") and solution is not None:
        from exactq.auditor.iteration import iteration_causes

        yield from map(Hint._make, iteration_causes(name, accuracy, solution))
    if entry_of(name).probability:
        yield from _lost_tail(name, accuracy, given, true)
    if index_of(name) == "x":
        yield from _alternating_sum(name, first, abs(given[first] - true[first]), model)


def action_hints(
    name: str, actions: Mapping[int, Action], regret: Regret, solution: Solution
) -> list[Hint]:
    optimal = solution.action if name == "action" else solution.arrival_action
    if 0 not in actions and 1 in actions and all(x == optimal(i - 1) for i, x in actions.items()):
        return [_from_one(name)]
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


def _from_one(name: str) -> Hint:
    return Hint(
        "numbered-from-1",
        f"The states seem to be numbered from 1: {name} at i fits state i - 1. Start at 0.",
    )


def _rounding(name: str, accuracy: Accuracy, given: Near, true: Near) -> Iterator[Hint]:
    error = max(abs(given[key] - true[key]) for key in given)
    written = [_as_written(x) for x in given.values()]
    figures = max(len(x.as_tuple().digits) for x in written)
    places = max(-int(x.as_tuple().exponent) for x in written)
    digits, ulps = accuracy.correct_digits or 0, accuracy.max_ulps
    binary = all(x == float(x) for x in given.values())
    near = digits >= 14 and ulps is not None and ulps <= 16 and true[accuracy.worst_state]
    if near and (binary or 15 < figures < 20):
        yield Hint(
            "double-precision",
            f"{name} is within 16 ULPs, about as near as doubles of this size come. "
            "Raise `tolerance`, or compute with more precision.",
        )
    rounded = places > 0 and figures > 1
    by_places = rounded and all(_is_rounded(given[k], true[k], -places) for k in given)
    by_figures = rounded and all(
        _is_rounded(given[k], true[k], x.adjusted() + 1 - figures) if x else not true[k]
        for k, x in zip(given, written, strict=True)
    )
    if by_places or by_figures:
        count = f"{places} decimal places" if by_places else f"{figures} significant digits"
        yield Hint(
            "too-few-digits",
            f"Too few digits seem to be printed: {name} is right to the {count} that it has. "
            "Print more, or raise `tolerance`.",
        )
    singles = [struct.unpack("f", struct.pack("f", x))[0] for x in given.values()]
    stored = list(map(float, given.values())) == singles
    # What is left of a difference from 1 has few bits too.
    left_over = error < 1e-15 and all(x * 2**53 % 1 == 0 for x in given.values())
    if stored and figures > 9 and digits >= 4 and not left_over:
        yield Hint("single-precision", f"{name} seems to be in single precision. Use doubles.")


def _is_rounded(number: Fraction, true: Fraction, power: int) -> bool:
    """Whether a number is the truth to the nearest 10^power or so, or with the rest cut off."""
    error = (abs(number) - abs(true)) / Fraction(10) ** power
    return number * true >= 0 and -1 < error < Fraction(3, 4)


def _as_written(value: Fraction) -> Decimal:
    """The decimal that was typed, or the shortest one for a double."""
    text = repr(float(value)) if value == float(value) else decimal_text(to_fmpq(value), 60)
    return Decimal(trimmed(text))


def _fits(name: str, given: Near, true: Near, other: Near) -> bool:
    """Whether the given numbers lie far nearer to `other` than to the truth."""

    def distance(values: Near) -> Fraction:
        if entry_of(name).probability:
            return max(abs(given[k] - x) / (max(abs(given[k]), x) or 1) for k, x in values.items())
        return max(abs(given[k] - x) for k, x in values.items())

    return len(other) > 1 and 20 * distance(other) < distance({k: true[k] for k in other})


def _wrong_sign(name: str, given: Near, true: Near, fits: Fits, model: Model) -> Iterator[Hint]:
    last = max(given)
    ended = {last: Fraction(0)} if given[last] == 0 and len(given) > 2 else {}
    negated = {key: -x for key, x in true.items()}
    if fits(negated) or fits(negated | ended):
        yield Hint(
            "rewards",
            f"These seem to be rewards in place of costs: they fit -{name}. Change their sign, "
            "or give `mdp=True` if they solve the export.",
        )
    if name == "V" and fits({key: (model.f or 0) - x for key, x in true.items()}):
        yield Hint("rewards", "These seem to be rewards in place of costs: they fit f - V.")
    if ended and fits({**true, **ended}):
        yield Hint(
            "end-state",
            f"State {last} seems to be the absorbing end of an MDP, and no queue length. "
            "Leave it out.",
        )


def _wrong_states(name: str, keys: list[Key], fits: Fits, truth: Truth) -> Iterator[Hint]:
    shifts = [(1, 1), (1, 0), (0, 1)] if name == "b" else [1]
    for shift in shifts:
        moved = [_moved(key, shift) for key in keys]
        if None not in moved and fits(dict(zip(keys, truth(moved), strict=True))):
            yield _from_one(name)
    if name != "b" and fits(dict(zip(keys, truth([i + 1 for i in keys]), strict=True))):
        yield Hint(
            "numbered-from-1",
            f"The states seem to be numbered from 1: {name} at i fits state i + 1. "
            "Add state 0, or a state column.",
        )


def _rounded_f(name: str, keys: list[Key], fits: Fits, solution: Solution) -> Iterator[Hint]:
    f = solution.model.f or 0
    for whole in sorted({math.floor(f), math.ceil(f)} - {0, f}):
        other = solve(solution.model.replace(f=whole), horizon=solution.horizon)
        if fits(dict(zip(keys, nearly(name, keys, other.model, other), strict=True))):
            yield Hint("rounded-f", f"f seems to be rounded: {name} fits f = {whole}.")


def _moved(key: Key, shift: Key) -> Key:
    """The key so much lower, or None if there is none."""
    if isinstance(key, tuple):
        pair = key[0] - shift[0], key[1] - shift[1]
        return pair if min(pair) >= 0 else None
    return key - shift if key >= shift else None


def _lost_tail(name: str, accuracy: Accuracy, given: Near, true: Near) -> Iterator[Hint]:
    first = accuracy.first_past_tolerance
    number, small = given[first], true[first]
    if 0 < small < 1e-307:
        yield Hint(
            "underflow", f"{name} is too small for a double from {places(name, [first])} on."
        )
    ratios = [given[key] / x for key, x in true.items() if x and key != max(true)]
    if len(ratios) > 2 and 1000 * (max(ratios) - min(ratios)) < min(ratios) - 1:
        yield Hint(
            "cut-off",
            f"The states seem to be cut off too low: every {name} is too high by one factor, "
            "as when a finite sum is scaled to 1.",
        )
    if name not in ("a", "p", "b") and 0 < number < min(small / 1000, Fraction(1, 10**20)):
        yield Hint(  # what is left of a difference is 0, or else far larger
            "cut-off",
            f"A series seems to be cut off too soon: {name} is positive, but far too low.",
        )
    if max(abs(given[key] - true[key]) for key in given) < 1e-12 and 0 < small < 1e-3:
        yield Hint(
            "cancellation",
            f"The tail of {name} seems lost to cancellation: its absolute errors are tiny, but "
            "so are its values. Use a recursion with no subtraction.",
        )


def _alternating_sum(name: str, first: Key, error: Fraction, model: Model) -> Iterator[Hint]:
    """The terms of the classical sum for P(W <= x) grow to about exp(2 rho x)."""
    growth = 2 * model.rho * first * (model.service_rate or 1)
    if model.service.gamma_variance == 0 and error < 1e-15 * math.exp(min(growth, 700)):
        yield Hint(
            "cancellation",
            f"{name} seems lost to cancellation: the terms of Erlang's sum alternate in sign, and "
            "here they are far larger than their total. Use more precision, or the sum's tail.",
        )


def _other_convention(name: str, given: Near, true: Near, truth: Truth) -> Iterator[Hint]:
    """Authors differ on whether a tail includes its state, and a capacity the server."""
    if name == "tail":
        lower = truth([max(i - 1, 0) for i in given])
        other = [x if i else Fraction(1) for i, x in zip(given, lower, strict=True)]
        text = "tail fits P(N >= i). Here it is P(N > i)."
    else:
        other = truth([capacity + 1 for capacity in given])
        text = f"{name} fits one more place. Here a capacity counts the customer in service."
    pairs = zip(given.values(), other, true.values(), strict=True)
    if all(10**4 * abs(number - x) < abs(number - right) for number, x, right in pairs):
        yield Hint("off-by-one", f"The definition seems to differ: {text}")

"""Which states an audit compared, and which of the states 0..t it did not."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from exactq.auditor.given import Given
from exactq.auditor.names import BY_STATE, DECISIONS, arguments_of, guesses
from exactq.auditor.truth import is_optimal

Spans = Sequence[tuple[int, int]]
"""Runs of states, each as its first and its last."""

_LISTED = 3


class Coverage(NamedTuple):
    """Only a quantity of the decision problem can have states `left_out`."""

    covered: Spans
    left_out: Spans


def spans(states: Iterable[int]) -> Spans:
    runs = (list(run) for _, run in groupby(enumerate(sorted(states)), lambda x: x[1] - x[0]))
    return [(run[0][1], run[-1][1]) for run in runs]


def gaps(covered: Spans, last: int) -> Spans:
    """The states up to `last` that are not covered. State 0 is never missed.

    >>> gaps([(1, 2), (5, 6)], 9)
    [(3, 4), (7, 9)]
    """
    starts = [1, *(high + 1 for _, high in covered)]
    ends = [*(min(low - 1, last) for low, _ in covered), last]
    return [(low, high) for low, high in zip(starts, ends, strict=True) if low <= high]


def coverage_of(given: Given) -> dict[str, Coverage]:
    covered = {
        name: spans(i for i, x in numbers.items() if isinstance(x, Fraction))
        for name, numbers in given.numbers.items()
        if name in BY_STATE and len(arguments_of(name)) == 1
    }
    covered |= {name: spans(actions) for name, actions in given.actions.items()}
    t = given.solution.policy.t if given.solution else 0
    if len(given.thresholds) == 2:
        covered["action"] = [(0, max(t, given.thresholds["t"]))]
    elif given.thresholds and not any(map(_is_decided, covered)):
        covered["action"] = spans(given.thresholds.values())
    return {k: Coverage(x, gaps(x, t) if _is_decided(k) else []) for k, x in covered.items()}


def _is_decided(name: str) -> bool:
    """Whether a quantity follows from the optimal action at each state."""
    return name in DECISIONS or (is_optimal(name) and arguments_of(name)[0].kind == "state")


def shortfall(coverage: Mapping[str, Coverage], uncompared: Sequence[str]) -> str:
    """What keeps an audit from being complete, in words, or nothing.

    >>> shortfall({"V": Coverage([(0, 2)], [(3, 9)])}, [])
    'V covers states 0..2, not 3..9'
    """
    alike: dict[str, list[str]] = {}
    for name, (covered, left_out) in coverage.items():
        if left_out:
            alike.setdefault(f"{states_text(covered)}, not {_listed(left_out)}", []).append(name)
    parts = [
        f"{' and '.join(names)} {'covers' if len(names) == 1 else 'cover'} {states}"
        for states, names in alike.items()
    ]
    if (count := len(uncompared)) > 0:
        columns = "1 column was" if count == 1 else f"{count} columns were"
        parts.append(f"{columns} not compared{guesses(uncompared)}")
    return "; ".join(parts)


def states_text(states: Spans) -> str:
    if not states:
        return "no state"
    return f"{'state' if states[0][0] == states[-1][1] else 'states'} {_listed(states)}"


def _listed(states: Spans) -> str:
    texts = [str(low) if low == high else f"{low}..{high}" for low, high in states[:_LISTED]]
    more = sum(high - low + 1 for low, high in states[_LISTED:])
    return ", ".join(texts) + (f" and {more:,} more" if more else "")

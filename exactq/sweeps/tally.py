"""Running totals over lines. Their size is bounded, and batching does not change them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from exactq.claims.result import label

Record = dict[str, Any]
"""A line of the file, or one claim in it, as JSON."""

MARKS = "narrowed", "empty"
CONTENDERS = 16
_NO_SLACK = Decimal("Infinity")


class Slack(NamedTuple):
    """An enclosure from a line. Decimals compare exactly."""

    upper: Decimal
    lower: Decimal
    instance: int
    claim: Record


@dataclass
class Smallest:
    """The slacks that may be the smallest, and a lower bound on all that were let go."""

    contenders: list[Slack] = field(default_factory=list)
    floor: Decimal = _NO_SLACK

    def take(self, slacks: list[Slack], floor: Decimal = _NO_SLACK) -> None:
        ranked = sorted(self.contenders + slacks)
        self.contenders = ranked[:CONTENDERS]
        self.floor = min([self.floor, floor, *(slack.lower for slack in ranked[CONTENDERS:])])


class Counterexample(NamedTuple):
    """The simplest has the fewest digits in its model, and then the fewest states."""

    digits: int
    states: int
    instance: int
    claim: Record


@dataclass
class Tally:
    instances: int = 0
    older: int = 0  # lines that an earlier release wrote
    errors: int = 0
    first_error: tuple[int, str] | None = None
    # By id, and by the verdict as it is shown or by one of the MARKS.
    verdicts: Counter[tuple[str, str]] = field(default_factory=Counter)
    smallest: dict[str, Smallest] = field(default_factory=dict)
    simplest: dict[str, Counterexample] = field(default_factory=dict)

    def add(self, index: int, record: Record) -> None:
        self.instances += 1
        self.older += "older" in record
        if record["error"] is not None:
            self.errors += 1
            self.first_error = self.first_error or (index, record["error"])
        for claim in record["claims"]:
            self.verdicts[claim["id"], label(claim["verdict"], claim["narrowed"])] += 1
            self.verdicts.update((claim["id"], mark) for mark in MARKS if claim[mark])
            if claim["verdict"] == "refuted":
                digits = sum(map(str.isdigit, "".join(map(str, record["model"].values()))))
                states = record["policy"]["t"] if record["policy"] else 0
                found = Counterexample(digits, states, index, claim)
                self.simplest[claim["id"]] = min(found, self.simplest.get(claim["id"], found))
            for part in claim["parts"] or [claim]:
                if (slack := part["slack"]) is not None:
                    enclosure = Slack(Decimal(slack["upper"]), Decimal(slack["lower"]), index, part)
                    self.smallest.setdefault(part["id"], Smallest()).take([enclosure])

    def extend(self, later: Tally) -> None:
        self.instances += later.instances
        self.older += later.older
        self.errors += later.errors
        self.first_error = self.first_error or later.first_error
        self.verdicts.update(later.verdicts)
        for id, smallest in later.smallest.items():
            self.smallest.setdefault(id, Smallest()).take(smallest.contenders, smallest.floor)
        for id, found in later.simplest.items():
            self.simplest[id] = min(found, self.simplest.get(id, found))

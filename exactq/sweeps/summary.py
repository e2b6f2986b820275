"""What a sweep found, over its whole file."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from exactq.claims.result import ClaimResult, Report
from exactq.claims.verify import results_for
from exactq.errors import ExactqError
from exactq.model import Model
from exactq.notebook import html_table
from exactq.sweeps.plan import Plan
from exactq.sweeps.tally import Record, Smallest, Tally

VERDICTS = "holds", "agrees", "refuted", "undecided", "not-applicable"


@dataclass(frozen=True)
class Finding:
    """One claim on one instance. `record` is the claim as it stands in the file.

    `tied` marks a slack that others match in every digit that was compared.
    """

    index: int
    record: Record = field(repr=False)
    _plan: Plan = field(repr=False, compare=False)
    tied: bool = False

    @property
    def model(self) -> Model:
        return self._plan.point(self.index).model()

    @property
    def command(self) -> str | None:
        """The shell command that shows it again. None for a user's own class of law."""
        return self._plan.command(self.index, self.record["id"])

    @cached_property
    def result(self) -> ClaimResult:
        """The claim judged again, so that its numbers can be had to any digits."""
        plan, id = self._plan, self.record["id"]
        with plan.limits:
            chosen = [plan.claims[_whole(id, plan)]]
            results = results_for(plan.instance(self.index), chosen, plan.ignore_hypotheses)
            return Report(tuple(results))[id]

    def to_json(self) -> Record:
        where = {"index": self.index, "model": self.model.to_json(), "command": self.command}
        return self.record | where


@dataclass(frozen=True, repr=False)
class Summary:
    """By id: the counts of verdicts, and the findings. The simplest counterexample is first."""

    planned: int
    instances: int
    resumed: int
    errors: int
    first_error: tuple[int, str] | None
    claims: dict[str, dict[str, int]]
    tightest: dict[str, Finding]
    counterexamples: dict[str, Finding]

    @property
    def counts(self) -> dict[str, int]:
        """Each verdict's count over all the claims."""
        return {v: sum(counts[v] for counts in self.claims.values()) for v in VERDICTS}

    @property
    def ok(self) -> bool:
        """Nothing was refuted, nothing was left undecided, and no instance failed."""
        return not (self.errors or self.counts["refuted"] or self.counts["undecided"])

    def to_json(self) -> dict[str, Any]:
        first = self.first_error
        return {
            "planned": self.planned,
            "instances": self.instances,
            "resumed": self.resumed,
            "errors": self.errors,
            "first_error": first and {"index": first[0], "error": first[1]},
            "counts": self.counts,
            "claims": [{"id": id, "counts": counts} for id, counts in self.claims.items()],
            "tightest": [x.to_json() | {"tied": x.tied} for x in self.tightest.values()],
            "counterexamples": [x.to_json() for x in self.counterexamples.values()],
        }

    def __str__(self) -> str:
        part = f" of {self.planned:,}" * (self.instances < self.planned)
        counts = [
            f"{n:,} {verdict}" for verdict, n in self.counts.items() if n or verdict == "refuted"
        ]
        counts += [f"{self.errors:,} with an error"] * bool(self.errors)
        return f"{self.instances:,}{part} instance{'s' * (self.planned > 1)}: {', '.join(counts)}"

    def __repr__(self) -> str:
        return f"Summary({self})"

    def _repr_html_(self) -> str:
        found = {id: x.model for id, x in self.counterexamples.items()}
        rows = [(id, *counts.values(), found.get(id, "")) for id, counts in self.claims.items()]
        return html_table(str(self), ("claim", *VERDICTS, "simplest counterexample"), rows)


def summarise(plan: Plan, tally: Tally, resumed: int) -> Summary:
    simplest = sorted(tally.simplest.items(), key=lambda item: (*item[1][:3], item[0]))
    in_order = sorted(tally.smallest, key=lambda id: ([*plan.claims].index(_whole(id, plan)), id))
    return Summary(
        plan.size,
        tally.instances,
        resumed,
        tally.errors,
        tally.first_error,
        {id: {v: tally.verdicts[id, v] for v in VERDICTS} for id in plan.claims},
        {id: _tightest(plan, tally.smallest[id]) for id in in_order},
        {id: Finding(found.instance, found.claim, plan) for id, found in simplest},
    )


def _whole(id: str, plan: Plan) -> str:
    """The claim that was asked for, of which `id` may be a lettered part."""
    return id if id in plan.claims else id.rpartition("-")[0]


def _tightest(plan: Plan, smallest: Smallest) -> Finding:
    """The enclosures in the file decide where they can. Where they overlap, the numbers do."""
    best, *others = smallest.contenders
    finding, tied = Finding(best.instance, best.claim, plan), False
    # Equal irrational slacks are common, so the effort to tell two apart is kept small.
    limits = plan.limits
    with replace(limits, precision=min(limits.precision, 200), memory=min(limits.memory, 16)):
        for other in (other for other in others if other.lower < best.upper):
            rival = Finding(other.instance, other.claim, plan)
            try:
                ours, theirs = finding.result.slack, rival.result.slack
                if ours is not None and theirs is not None and theirs < ours:
                    best, finding = other, rival
            except ExactqError:
                tied = True
    return replace(finding, tied=tied or smallest.floor < best.upper)

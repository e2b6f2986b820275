"""What a sweep found, over its whole file."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from exactq import notebook
from exactq.claims.result import LABELS, ClaimResult, Report
from exactq.errors import ExactqError
from exactq.model import Model
from exactq.sweeps.plan import Plan
from exactq.sweeps.tally import MARKS, Record, Smallest, Tally

VERDICTS = "holds", "agrees", "refuted", "undecided", "not-applicable"


@dataclass(frozen=True)
class Finding:
    """One claim on one instance. `record` is the claim as it stands in the file.

    `tied` marks a slack that others match in every digit that was compared.

    >>> from tempfile import TemporaryDirectory
    >>> from exactq import sweep
    >>> with TemporaryDirectory() as folder:
    ...     summary = sweep(f"{folder}/out.jsonl", claim="f < 3", rho=0.5, c=1, f="1..3", jobs=1)
    >>> found = summary.counterexamples["f < 3"]
    >>> print(found.command)
    exactq verify --claim 'f < 3' --service exponential --rho 0.5 --c 1 --f 3
    >>> found.model.f == found.result.witness["left"] == 3, found.to_json()["index"]
    (True, 2)
    """

    index: int
    record: Record = field(repr=False)
    _plan: Plan = field(repr=False, compare=False)
    tied: bool = False

    @property
    def model(self) -> Model:
        """The instance."""
        return self._plan.point(self.index).model

    @property
    def command(self) -> str | None:
        """The shell command that shows it again. None for a user's own class of law."""
        return self._plan.command(self.index, self.record["id"])

    @cached_property
    def result(self) -> ClaimResult:
        """The claim judged again, so that its numbers can be had to any digits."""
        plan, id = self._plan, self.record["id"]
        with plan.limits:
            return Report(tuple(plan.results(plan.instance(self.index), [_whole(id, plan)])))[id]

    def to_json(self) -> Record:
        """The claim as it stands in the file, with its `index`, `model` and `command`."""
        where = {"index": self.index, "model": self.model.to_json(), "command": self.command}
        return self.record | where


@dataclass(frozen=True, repr=False)
class Summary:
    """What a sweep found. `bool(summary)` is its `ok`.

    `claims`, `tightest` and `counterexamples` are keyed by the claim's id, and the simplest
    counterexample comes first. `older` counts the lines that an earlier release wrote.

    >>> from tempfile import TemporaryDirectory
    >>> from exactq import sweep
    >>> with TemporaryDirectory() as folder:
    ...     summary = sweep(f"{folder}/out.jsonl", claim="f < 3", rho=0.5, c=1, f="1..3", jobs=1)
    >>> summary.claims["f < 3"]["holds"], summary.counterexamples["f < 3"].index, bool(summary)
    (2, 2, False)
    >>> summary.to_pandas().loc["f < 3", "refuted"].item(), summary.to_json()["counts"]["holds"]
    (1, 2)
    >>> summary.plot().get_xlabel()
    'instances'
    """

    planned: int
    instances: int
    resumed: int
    errors: int
    first_error: tuple[int, str] | None
    claims: dict[str, dict[str, int]]
    tightest: dict[str, Finding]
    counterexamples: dict[str, Finding]
    older: int = 0
    _strict: bool = False
    _marks: tuple[tuple[str, str, int], ...] = ()  # an id, a partial pass or a mark, and its count

    @property
    def counts(self) -> dict[str, int]:
        """Each verdict's count over all the claims, whether it was narrowed or not."""
        return {v: sum(counts[v] for counts in self.claims.values()) for v in VERDICTS}

    @property
    def narrowed(self) -> int:
        """How many verdicts cover only a part of what their claim states."""
        return self._marked("narrowed")

    @property
    def empty(self) -> int:
        """How often a claim of the user's had an empty range, so that nothing was checked."""
        return self._marked("empty")

    @property
    def ok(self) -> bool:
        """Nothing was refuted or left undecided, and no instance failed.

        In a strict sweep, also nothing was narrowed or empty.
        """
        partial = self._strict and (self.narrowed or self.empty)
        return not (self.errors or self.counts["refuted"] or self.counts["undecided"] or partial)

    def __bool__(self) -> bool:
        return self.ok

    def to_json(self) -> dict[str, Any]:
        """The fields that `exactq sweep --json` gives, but for `format`, `model` and `file`."""
        first = self.first_error
        claims = [
            {"id": id, "counts": counts} | {mark: self._marked(mark, id) for mark in MARKS}
            for id, counts in self.claims.items()
        ]
        names = "planned instances resumed older errors first_error counts narrowed empty".split()
        return {name: getattr(self, name) for name in names} | {
            "first_error": first and {"index": first[0], "error": first[1]},
            "claims": claims,
            "tightest": [x.to_json() | {"tied": x.tied} for x in self.tightest.values()],
            "counterexamples": [x.to_json() for x in self.counterexamples.values()],
        }

    def to_pandas(self) -> Any:
        """A data frame of counts, with a row for each claim and a column for each verdict.

        Narrowed passes have the columns `holds in part` and `agrees in part` to themselves.
        """
        rows = [(id, *counts.values()) for id, counts in shown_counts(self, True).items()]
        return notebook.data_frame(("claim", *LABELS), rows).set_index("claim")

    def plot(self, ax: Any = None) -> Any:
        """Draw a bar of verdicts for each claim, on `ax` or on a new figure. Returns the axes."""
        return notebook.picture("sweep", self, ax)

    def _marked(self, mark: str, id: str | None = None) -> int:
        return sum(n for claim, name, n in self._marks if name == mark and id in (None, claim))

    def __str__(self) -> str:
        part = f" of {self.planned:,}" if self.instances < self.planned else ""
        by_claim = shown_counts(self, True).values()
        totals = {label: sum(counts[label] for counts in by_claim) for label in LABELS}
        counts = [f"{n:,} {label}" for label, n in totals.items() if n or label == "refuted"]
        counts += [f"{self.errors:,} with an error"] if self.errors else []
        unchecked = f"; nothing was checked in {self.empty:,}, whose range was empty"
        empty = unchecked if self.empty else ""
        instances = f"{self.instances:,}{part} instance{'s' if self.planned > 1 else ''}"
        return f"{instances}: {', '.join(counts)}{empty}"

    def __repr__(self) -> str:
        return f"Summary({self})"

    def _repr_html_(self) -> str:
        found, table = {id: x.model for id, x in self.counterexamples.items()}, shown_counts(self)
        rows = [(id, *counts.values(), found.get(id, "")) for id, counts in table.items()]
        header = "claim", *next(iter(table.values())), "simplest counterexample"
        return notebook.html_table(str(self), header, rows)


def shown_counts(summary: Summary, every_label: bool = False) -> dict[str, dict[str, int]]:
    """The counts by claim, with narrowed passes apart from whole ones where there are any."""
    labels = [x for x in LABELS if every_label or x in VERDICTS or summary._marked(x)]

    def count(id: str, label: str) -> int:
        if label not in VERDICTS:
            return summary._marked(label, id)
        return summary.claims[id][label] - summary._marked(f"{label} in part", id)

    return {id: {label: count(id, label) for label in labels} for id in summary.claims}


def summarise(plan: Plan, tally: Tally, resumed: int, strict: bool) -> Summary:
    simplest = sorted(tally.simplest.items(), key=lambda item: (*item[1][:3], item[0]))
    in_order = sorted(tally.smallest, key=lambda id: ([*plan.claims].index(_whole(id, plan)), id))
    n = tally.verdicts
    return Summary(
        plan.size,
        tally.instances,
        resumed,
        tally.errors,
        tally.first_error,
        {id: {v: n[id, v] + n[id, f"{v} in part"] for v in VERDICTS} for id in plan.claims},
        {id: _tightest(plan, tally.smallest[id]) for id in in_order},
        {id: Finding(found.instance, found.claim, plan) for id, found in simplest},
        tally.older,
        strict,
        tuple(sorted((id, x, count) for (id, x), count in n.items() if x not in VERDICTS)),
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

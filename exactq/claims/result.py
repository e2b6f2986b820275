"""What `verify` reports."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

from exactq.errors import UndecidedError
from exactq.model import Model
from exactq.notebook import html_table
from exactq.numbers.real import DEFAULT_DIGITS, SCREEN_DIGITS, Real, outer_text, short_text

Verdict = Literal["holds", "agrees", "refuted", "undecided", "not-applicable"]
# From worst to best; a claim in parts gets its worst part's verdict.
VERDICTS: tuple[Verdict, ...] = ("refuted", "undecided", "agrees", "holds", "not-applicable")

Point = dict[str, Any]
"""One comparison: each index by name, `comparison` in symbols, and its sides `left`, `right`."""

NARROWED = "(narrowed; `Limits(work=...)` widens it)"


def narrowed(scope: str) -> str:
    """A scope that is only part of what the claim states. The judge knows it by this mark."""
    return f"{scope} {NARROWED}"


def label(verdict: str, narrowed: bool) -> str:
    return f"{verdict} in part" if narrowed and verdict in ("holds", "agrees") else verdict


@dataclass(frozen=True)
class ClaimResult:
    """A verdict, and what it covers. `tightest` is where an inequality has its least `slack`."""

    id: str
    statement: str
    hypotheses: tuple[str, ...]
    model: Model
    verdict: Verdict
    scope: str
    witness: Point | None = None
    slack: Real | None = None
    tightest: Point | None = None
    parts: tuple[ClaimResult, ...] = field(default=(), repr=False)
    narrowed: bool = False
    empty: bool = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from before these fields existed says the same in its scope.
        vars(self).update({"narrowed": "(narrowed; " in state["scope"]} | state)

    @property
    def label(self) -> str:
        """The verdict as it is shown: a narrowed pass reads `holds in part`."""
        return label(self.verdict, self.narrowed)

    def to_json(self, digits: int | None = None, exact: bool = False) -> dict[str, Any]:
        def plain(value: Any) -> Any:
            if isinstance(value, dict):
                return {name: plain(x) for name, x in value.items()}
            return side_json(value, digits, exact) if isinstance(value, Real) else value

        names: tuple[str, ...] = (
            "id",
            "statement",
            "verdict",
            "scope",
            "witness",
            "slack",
            "tightest",
        )
        names += "narrowed", "empty"
        described = {name: plain(getattr(self, name)) for name in names}
        parts = [part.to_json(digits, exact) for part in self.parts]
        return described | {"hypotheses": list(self.hypotheses), "parts": parts}


@dataclass(frozen=True)
class Report:
    """The results for one model, or for the paper's five."""

    claims: tuple[ClaimResult, ...]

    @property
    def ok(self) -> bool:
        """Nothing was refuted, and nothing was left undecided."""
        return all(result.verdict not in ("refuted", "undecided") for result in self.claims)

    def __getitem__(self, id: str) -> ClaimResult:
        """The result with this id; among several models or parts, the worst."""
        every = [x for result in self.claims for x in (result, *result.parts)]
        found = [x for x in every if x.id == id] or [x for x in every if x.id.startswith(f"{id}-")]
        if not found:
            raise KeyError(id)
        return min(found, key=lambda result: VERDICTS.index(result.verdict))

    def __str__(self) -> str:
        counts = Counter(result.verdict for result in self.claims)
        order = "holds", "agrees", "refuted", "undecided", "not-applicable"
        shown = [v for v in order if counts[v] or v == "refuted"]  # type: ignore[index]
        return ", ".join(f"{counts[v]} {v}" for v in shown)  # type: ignore[index]

    def __repr__(self) -> str:
        return f"Report({self})"

    def _repr_html_(self) -> str:
        rows = [(x.model, x.id, x.statement, x.verdict, x.scope, evidence(x)) for x in self.claims]
        header = "model", "claim", "statement", "verdict", "scope", "witness or slack"
        return html_table(str(self), header, rows)


def evidence(result: ClaimResult, digits: int = SCREEN_DIGITS) -> str:
    """The witness, or else the smallest slack, in words."""
    point = result.witness or result.tightest
    if point is None:
        return ""
    at = place(point)
    if result.witness is None and result.slack is not None:
        return f"smallest slack {_text(result.slack, digits)}{at}, in {point['comparison']}"
    sides = [_text(point[side], digits) for side in ("left", "right") if point[side] is not None]
    values = f": left {sides[0]}, right {sides[1]}" if sides else ""
    return f'"{point["comparison"]}" fails{at}{values}'


def place(point: Point) -> str:
    """Like ` at i = 4, j = 0`, or nothing where there is no index."""
    at = ", ".join(f"{name} = {x}" for name, x in point.items() if isinstance(x, int))
    return at and f" at {at}"


# A side that is truly 0 has no digits that balls can settle. The verdict stands without them.


def _text(value: Real, digits: int) -> str:
    try:
        return short_text(value, digits)
    except UndecidedError:
        return "between {} and {}".format(*outer_text(value, digits))


def side_json(value: Real, digits: int | None, exact: bool) -> dict[str, str | None]:
    try:
        return value.to_json(digits, exact)
    except UndecidedError:
        lower, upper = outer_text(value, digits or DEFAULT_DIGITS)
        return {"decimal": None, "lower": lower, "upper": upper, "exact": None}

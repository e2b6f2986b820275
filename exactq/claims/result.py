"""What `verify` reports."""

from __future__ import annotations

import operator
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeVar

from exactq import notebook
from exactq.errors import ExactqError, UndecidedError
from exactq.language.indices import Coverage, Index, index_json, where_text
from exactq.model import Model
from exactq.numbers.real import DEFAULT_DIGITS, SCREEN_DIGITS, Real, combine, outer_text, short_text

Verdict = Literal["holds", "agrees", "refuted", "undecided", "not-applicable"]
# From worst to best; a claim in parts gets its worst part's verdict.
VERDICTS: tuple[Verdict, ...] = ("refuted", "undecided", "agrees", "holds", "not-applicable")
_PASSES = "holds", "holds in part", "agrees", "agrees in part"
LABELS = (*_PASSES, "refuted", "undecided", "not-applicable")
NARROWED = "(narrowed; "

Point = dict[str, Any]
"""One comparison: each index by name, `comparison` in symbols, and its sides `left`, `right`."""

_LONGEST_SIDE = 60  # digits; sides that are closer than this are shown with their difference


def narrowed(scope: str, limit: str = "work") -> str:
    """A scope that is only part of what the claim states. The judge knows it by this mark."""
    return f"{scope} {NARROWED}`Limits({limit}=...)` widens it)"


def label(verdict: str, narrowed: bool) -> str:
    return f"{verdict} in part" if narrowed and verdict in ("holds", "agrees") else verdict


@dataclass(frozen=True)
class ClaimResult:
    """The verdict on one claim for one model. It is true when it is `ok`.

    Attributes:
        verdict: holds, agrees, refuted, undecided or not-applicable.
        scope: what the verdict covers, in words.
        witness: the comparison that refutes the claim, with its indices and both sides.
        slack: how far the closest inequality is from failing; `tightest` says where that is.
        parts: the results for the lettered parts of a theorem.
        narrowed: whether less was checked than the claim states, because the model is too large,
            or because an index that stands for a real argument missed an end of its range.
        empty: whether this is a claim of your own with no point in its range.
        covered: the indices at which a claim of your own was checked, and those that it summed.
        ignored: the hypotheses that this model fails, where they were to be ignored.

    >>> from exactq import Model, verify
    >>> result = verify(Model(rho=0.8, c=0.234, f=7), claim="V(i) <= i", over="i=0..t").claims[0]
    >>> result.verdict, result.covered
    ('holds', 'i = 0..9 (10 points)')
    """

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
    covered: str = field(default="", compare=False)
    ignored: tuple[str, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from before these fields existed says the same in its scope.
        scope, own = state["scope"], state["id"] == state["statement"]
        said = {"narrowed": NARROWED in scope, "empty": own and scope.startswith("empty")}
        vars(self).update(said | state)

    @property
    def label(self) -> str:
        """The verdict as it is shown: a narrowed pass reads `holds in part`."""
        return label(self.verdict, self.narrowed)

    @property
    def ok(self) -> bool:
        """It was neither refuted nor left undecided."""
        return self.verdict not in ("refuted", "undecided")

    def __bool__(self) -> bool:
        return self.ok

    def to_json(self, digits: int | None = None, exact: bool = False) -> dict[str, Any]:
        """The result as `exactq verify --json` gives it, to `digits`, with fractions if `exact`.

        >>> from exactq import Model, verify
        >>> verify(Model(rho=0.8), claim="p(0) < 1").claims[0].to_json(3)["slack"]["decimal"]
        '0.800'
        """

        def plain(value: Any) -> Any:
            if isinstance(value, dict):
                return {name: plain(x) for name, x in value.items()}
            if isinstance(value, Real):
                return side_json(value, digits, exact)
            return index_json(value) if isinstance(value, Fraction) else value

        names = "id statement verdict scope narrowed empty covered witness slack tightest".split()
        described = {name: plain(getattr(self, name)) for name in names}
        parts = [part.to_json(digits, exact) for part in self.parts]
        lists = {"hypotheses": list(self.hypotheses), "ignored": list(self.ignored)}
        return described | lists | {"parts": parts}


@dataclass(frozen=True)
class Report:
    """The `claims` that `verify` judged, each a `ClaimResult`. It is true when it is `ok`.

    >>> from exactq import Model, verify
    >>> print(verify(Model(rho=0.8, c=0.234, f=7), claim="V(1) > 5"))
    1 refuted
    refuted on exponential, rho = 0.8, c = 0.234, f = 7: "V(1) > 5" fails: left 1, right 5
    """

    claims: tuple[ClaimResult, ...]
    strict: bool = False

    @property
    def ok(self) -> bool:
        """Nothing was refuted or left undecided; nor, if `strict`, narrowed or empty."""
        partial = self.strict and any(x.narrowed or x.empty for x in self.claims)
        return all(x.ok for x in self.claims) and not partial

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, id: str) -> ClaimResult:
        """The result with this id; among several models or parts, the worst."""
        every = [x for result in self.claims for x in (result, *result.parts)]
        found = [x for x in every if x.id == id] or [x for x in every if x.id.startswith(f"{id}-")]
        if not found:
            raise KeyError(id)
        return worst(found)

    @property
    def summary(self) -> str:
        """How many claims got each verdict, like `3 holds, 1 holds in part, 0 refuted`."""
        counts = Counter(result.label for result in self.claims)
        return ", ".join(f"{counts[x]} {x}" for x in LABELS if counts[x] or x == "refuted")

    def __str__(self) -> str:
        lines = [self.summary]
        for x in self.claims:
            if not x.ok or x.narrowed or x.empty:
                why = evidence(x) if x.witness else x.scope
                why += "".join(f"; it needs: {text}" for text in x.ignored)
                name = "" if f'"{x.id}"' in why else f"{x.id}: "
                lines.append(f"{name}{x.label}{f' on {x.model}' if x.model else ''}: {why}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"Report({self})"

    def _repr_html_(self) -> str:
        rows = [(x.model, x.id, x.statement, x.label, x.scope, evidence(x)) for x in self.claims]
        header = "model", "claim", "statement", "verdict", "scope", "witness or slack"
        return notebook.html_table(self.summary, header, rows)

    def to_pandas(self) -> Any:
        """A data frame with one row for each claim on each model. `slack` is the nearest double.

        >>> from exactq import verify
        >>> verify(None, "theorem-6-b").to_pandas()["verdict"].tolist()
        ['holds', 'holds', 'holds', 'holds', 'holds']
        """
        names = "id statement verdict narrowed empty scope".split()
        rows = (
            [str(x.model), *(getattr(x, name) for name in names), _double(x.slack), evidence(x)]
            for x in self.claims
        )
        return notebook.data_frame(["model", *names, "slack", "evidence"], rows)

    def plot(self, ax: Any = None) -> Any:
        """Draw the verdicts as a grid of claims by models, on `ax` or on new axes, and return them.

        >>> from exactq import verify
        >>> verify(None, "theorem-6").plot().get_title()
        '10 holds, 0 refuted'
        """
        return notebook.picture("report", self, ax)


Result = TypeVar("Result", bound=ClaimResult)


def covering(result: Result, coverage: Coverage) -> Result:
    """The result with the index values that it covers. A pass on a cut range holds only in part."""
    result = replace(result, covered=str(coverage))
    if not (coverage.cut and result.verdict in ("holds", "agrees")):
        return result
    return replace(result, scope=f"{result.scope} {NARROWED}{coverage.cut})", narrowed=True)


def worst(results: list[Result]) -> Result:
    return min(results, key=lambda result: (VERDICTS.index(result.verdict), not result.narrowed))


def evidence(result: ClaimResult, digits: int = SCREEN_DIGITS) -> str:
    """The witness, or else the smallest slack, in words."""
    point = result.witness or result.tightest
    if point is None:
        return ""
    at = place(point)
    if result.witness is None and result.slack is not None:
        return f"smallest slack {_text(result.slack, digits)}{at}, in {point['comparison']}"
    values = "" if point["left"] is None else f": {_sides(point['left'], point['right'], digits)}"
    return f'"{point["comparison"]}" fails{at}{values}'


def place(point: Point) -> str:
    """Like ` at i = 4, j = 0`, or nothing where there is no index."""
    return where_text({name: x for name, x in point.items() if isinstance(x, Index)})


def _sides(left: Real, right: Real, digits: int) -> str:
    """Both sides, with enough digits to show that they differ, if they do."""
    gap = ""
    with suppress(ExactqError):
        if Decimal(left.digits(digits)) == Decimal(right.digits(digits)) and left != right:
            difference = short_text(combine(operator.sub, left, right), 3)
            needed = Decimal(left.digits(digits)).adjusted() - Decimal(difference).adjusted() + 3
            if needed <= _LONGEST_SIDE:
                digits = max(digits, needed)
            else:
                gap = f", left - right = {difference}"
    return f"left {_text(left, digits)}, right {_text(right, digits)}{gap}"


# A side that is truly 0 has no digits that balls can settle. The verdict stands without them.


def _text(value: Real, digits: int) -> str:
    try:
        return short_text(value, digits)
    except UndecidedError:
        return "between {} and {}".format(*outer_text(value, digits))


def _double(value: Real | None) -> float:
    with suppress(UndecidedError):
        return float("nan" if value is None else value)
    return float("nan")


def side_json(value: Real, digits: int | None, exact: bool) -> dict[str, str | None]:
    try:
        return value.to_json(digits, exact)
    except UndecidedError:
        lower, upper = outer_text(value, digits or DEFAULT_DIGITS)
        return {"decimal": None, "lower": lower, "upper": upper, "exact": None}

"""What `prove` reports."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactq import notebook
from exactq.claims.result import ClaimResult, Report, evidence
from exactq.errors import InputError
from exactq.numbers.rational import fraction_text
from exactq.ranges.box import Intervals, intervals_json
from exactq.ranges.question import Question
from exactq.ranges.report.points import Coordinates, point_json, point_text


@dataclass(frozen=True, kw_only=True)
class RangeResult(ClaimResult):
    """A verdict on a whole box.

    A refuted claim fails at `point`, which is also `model` unless a coordinate is irrational.
    An undecided one is proved outside the boxes in `open`, on the share `proved` of the volume.
    `policies` counts the optimal policies that the proof went through, and `confirmed` the points
    at which `verify` then agreed with it.

    >>> from exactq import prove
    >>> (result,) = prove(rho="0.1..0.9", claim="p(2) < 4/27").claims
    >>> result.verdict, result.model.rho
    ('refuted', Fraction(2, 3))
    """

    question: Question = field(repr=False)
    model: Any = None
    point: Coordinates | None = None
    open: tuple[Intervals, ...] = field(default=(), repr=False)
    proved: Fraction | None = None
    policies: int = 0
    confirmed: int = 0

    def to_json(self, digits: int | None = None, exact: bool = False) -> dict[str, Any]:
        """The fields that `verify` gives, with the counterexample or the boxes left.

        >>> from exactq import prove
        >>> prove(rho="0.1..0.9", claim="p(2) < 4/27").claims[0].to_json()["model"]["rho"]
        '2/3'
        """
        ours = {
            "open": list(map(intervals_json, self.open)),
            "proved": None if self.proved is None else fraction_text(self.proved),
            "policies": self.policies,
            "confirmed": self.confirmed,
        }
        where = point_json(self.question.box, self.point, digits)
        return super().to_json(digits, exact) | where | ours


@dataclass(frozen=True, repr=False)
class RangeReport(Report):
    """The verdicts on one box, in `claims`. It is true if none is refuted or undecided.

    >>> from exactq import prove
    >>> report = prove(rho="0.1..0.9", claim=["p(2) <= 4/27", "p(2) < 4/27"])
    >>> bool(report), [x.verdict for x in report.claims]
    (False, ['holds', 'refuted'])
    """

    claims: tuple[RangeResult, ...]

    def __str__(self) -> str:
        lines = [self.summary]
        for x in self.claims:
            if x.point is not None:
                lines.append(f"{x.id}: refuted at {point_text(x.point)}")
            elif x.verdict != "holds" or x.narrowed:
                lines.append(f"{x.id}: {x.label}: {x.scope}")
        return "\n".join(lines)

    def _table(self) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
        header = "claim", "verdict", "scope", "counterexample", "witness"
        return header, [
            (x.id, x.label, x.scope, point_text(x.point or {}), evidence(x)) for x in self.claims
        ]

    def _repr_html_(self) -> str:
        return notebook.html_table(f"{self.claims[0].question.box}: {self.summary}", *self._table())

    def to_pandas(self) -> Any:
        """A data frame with one row for each claim.

        >>> from exactq import prove
        >>> prove(rho="0.1..0.9", claim="p(2) < 4/27").to_pandas()["counterexample"][0]
        'rho = 2/3'
        """
        return notebook.data_frame(*self._table())

    def plot(self, ax: Any = None) -> Any:
        """Draw the optimal policies and where the claim holds, on `ax` or on a new figure.

        The box must have two free parameters, and the report one claim.

        >>> from matplotlib.figure import Figure
        >>> from exactq import prove
        >>> report = prove(rho=0.8, c="0.4..0.6", f="2..3", claim="m >= 1")
        >>> report.plot(Figure().subplots()).get_xlabel()
        'cost of waiting, $c$'
        """
        if len(self.claims) != 1:
            raise InputError("a picture shows one claim; give only one")
        return notebook.picture("ranges", self.claims[0], ax)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a proof. `report` says what had been proved."""

    def __init__(self, report: RangeReport) -> None:
        super().__init__(str(report))
        self.report = report

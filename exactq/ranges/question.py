"""One claim about one box, in the two forms that the prover and `verify` need."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import chain

from exactq.claims.result import ClaimResult
from exactq.claims.verify import Texts, verify
from exactq.language.statements import Conjecture, comparisons, parse_claim
from exactq.language.tree import Node
from exactq.model import Model
from exactq.ranges import statements
from exactq.ranges.box import Box


@dataclass(frozen=True)
class Question:
    """`text` is the id of a claim that is `built_in`, or else the user's own claim."""

    box: Box
    text: str
    over: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    built_in: bool = field(default=False, kw_only=True)
    horizon: int = field(default=0, kw_only=True)
    ignore_hypotheses: bool = field(default=False, kw_only=True)

    def conjectures(self) -> list[Conjecture]:
        if self.built_in:
            return statements.conjectures(self.text, self.box, self.horizon, self.ignore_hypotheses)
        return [parse_claim(self.text, self.over, self.assume)]

    def verified(self, model: Model, digits: int) -> ClaimResult:
        """The ordinary verdict at one point. It shares no algebra with the prover."""
        if not self.built_in:
            own = verify(model, claim=self.text, over=self.over, assume=self.assume, digits=digits)
            return own.claims[0]
        ignore = self.ignore_hypotheses
        return verify(
            model, self.text, horizon=self.horizon, ignore_hypotheses=ignore, digits=digits
        ).claims[0]


def expressions(conjecture: Conjecture) -> list[Node]:
    compared = chain(comparisons(conjecture.condition), comparisons(conjecture.statement))
    return [*conjecture.ranges, *(side for x in compared for side in (x.left, x.right))]


def texts(given: Texts) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given or ())

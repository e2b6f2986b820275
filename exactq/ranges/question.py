"""One claim about one box, in the two forms that the prover and `verify` need."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from exactq import progress
from exactq.claims.result import ClaimResult
from exactq.claims.verify import verify
from exactq.language.statements import Conjecture, parse_claim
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
        asked: dict[str, Any] = {"claim": self.text, "over": self.over, "assume": self.assume}
        if self.built_in:
            asked = {"ids": self.text, "horizon": self.horizon}
            asked["ignore_hypotheses"] = self.ignore_hypotheses
        token = progress.notes.set([])  # that one point has an empty range is no news
        try:
            return verify(model, **asked, digits=digits).claims[0]
        finally:
            progress.notes.reset(token)


def texts(given: Any) -> tuple[str, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return () if given is None else tuple(given) if several else (given,)

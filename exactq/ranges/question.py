"""One claim about one box, in the two forms that the prover and `verify` need."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from exactq.claims.catalogue import built_in
from exactq.claims.own import HELD_FIXED
from exactq.claims.result import ClaimResult
from exactq.claims.subject import Instance
from exactq.claims.verify import choose, results_for
from exactq.language.statements import Conjecture, Expressions, parse_claim
from exactq.language.tree import Node
from exactq.model import Model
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
            return built_in(self.text).conjectures(self.box, self.horizon, self.ignore_hypotheses)
        return [parse_claim(self.text, self.over, self.assume)]

    @property
    def says_less(self) -> bool:
        """Whether `verify` checks more than the conjectures say."""
        return self.built_in and bool(built_in(self.text).omits or built_in(self.text).cut)

    def verifier(self, digits: int) -> Callable[[Model], ClaimResult]:
        """The ordinary verdict at any one model. It shares no algebra with the prover."""
        ids, claim = (self.text, ()) if self.built_in else ((), self.text)
        chosen = choose(ids, claim, self.over, self.assume)
        return lambda model: next(
            results_for(Instance(model, self.horizon, digits), chosen, self.ignore_hypotheses)
        )


def scope_of(box: Box, asked: Conjecture | Expressions, nodes: Iterable[Node]) -> str:
    """What a result on the user's own text covers, in words."""
    indices = asked.scope.removeprefix("this instance")
    scope = f"{box.extent}, {indices}" if asked.ranges else f"{box.extent}{indices}"
    moves = any(node.kind == "diff" for root in nodes for node in root.walk())
    return f"{scope}; {HELD_FIXED}" if moves else scope

"""A user's own claim, turned into the same checks as a built-in one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import chain

from exactq import progress
from exactq.claims.checks import Check, Checks, unclear
from exactq.claims.claim import Claim
from exactq.claims.subject import Instance, Subject
from exactq.claims.values import AtModel
from exactq.errors import InputError
from exactq.language.indices import Coverage, Where
from exactq.language.statements import (
    Comparison,
    Conjecture,
    Statement,
    comparisons,
    expressions,
    parse_claim,
)
from exactq.language.syntax import Laws
from exactq.numbers.arithmetic import Kind, Unclear

HELD_FIXED = "diff holds the policy fixed, and on a border between two it is the one that is chosen"


def _check(comparison: Comparison, scope: AtModel) -> Check:
    scope.kinds.clear()
    left, right = scope.value(comparison.left), scope.value(comparison.right)
    return Check(comparison.text, left, comparison.relation, right, scope.where, kind=scope.kind)


def _checks(statement: Statement, scope: AtModel) -> list[Check]:
    """Checks that all hold exactly when the statement does."""
    if isinstance(statement, Comparison):
        return [_check(statement, scope)]
    tried: list[list[Check]] = []
    for part in statement.parts:
        try:
            tried.append(_checks(part, scope))
        except InputError:
            if "unclear" in map(_outcome, tried):  # that part may yet turn out to be a guard
                raise Unclear from None
            raise
        if _outcome(tried[-1]) == ("refuted" if statement.every else "holds"):
            return tried[-1]
    if statement.every:
        return [check for checks in tried for check in checks]

    def hopeless(checks: list[Check]) -> tuple[bool, bool]:
        identities = all(x.relation == "==" or x.outcome() == "holds" for x in checks)
        return _outcome(checks) == "refuted", not identities

    # It is refuted only if every part is; else the part that may yet agree stands for it.
    return min(tried, key=hopeless)


def _outcome(checks: list[Check]) -> str:
    outcomes = {check.outcome() for check in checks}
    return next((x for x in ("refuted", "unclear") if x in outcomes), "holds")


def _everywhere(conjecture: Conjecture, x: Subject) -> Checks:
    moves = any(node.kind == "diff" for root in expressions(conjecture) for node in root.walk())
    yield f"{conjecture.scope}; {HELD_FIXED}" if moves else conjecture.scope
    yield (coverage := Coverage())
    points = AtModel(x, {}, coverage).points(conjecture.ranges)
    if (first := next(points, None)) is None:
        return
    for point in progress.track(chain([first], points), "Points", first.repeats):
        try:
            assumed = _outcome(_checks(conjecture.condition, point))
            if assumed == "unclear":
                raise Unclear
            if assumed == "holds":
                coverage.take(point.where)
                yield from _checks(conjecture.statement, point)
        except Unclear:  # a later point may still refute the claim
            yield unclear(point.where, point.kind)


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnClaim(Claim):
    source: tuple[str, tuple[str, ...], tuple[str, ...]]
    conjecture: Conjecture

    def kind(self, instance: Instance) -> Kind:
        kinds = (law.kind(instance.walk.rho) for law in self.conjecture.laws.values())
        costly = Kind.QUADRATURE in kinds
        return Kind.QUADRATURE if costly else instance.walk.kind

    def find(self, subject: Subject, text: str, where: Where) -> Check:
        comparison = next(x for x in comparisons(self.conjecture.statement) if x.text == text)
        return _check(comparison, AtModel(subject, where))

    def __reduce__(self) -> tuple[object, ...]:
        # The laws travel with the text, since another machine may not have their files.
        return own_claim, (*self.source, self.conjecture.laws)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnClaim) and self.__reduce__() == other.__reduce__()


def own_claim(
    text: str, over: tuple[str, ...], assume: tuple[str, ...], laws: Laws | None = None
) -> OwnClaim:
    conjecture = parse_claim(text, over, assume, laws)
    return OwnClaim(
        conjecture.text,
        conjecture.text,
        partial(_everywhere, conjecture),
        own=True,
        source=(text, over, assume),
        conjecture=conjecture,
    )

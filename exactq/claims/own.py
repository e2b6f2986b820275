"""A user's own claim, turned into the same checks as a built-in one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from exactq import progress
from exactq.claims.claim import Check, Checks, Claim, Where, unclear
from exactq.claims.expression import Scope
from exactq.claims.subject import Subject
from exactq.errors import InputError, quoted
from exactq.language.syntax import Node, Parser
from exactq.numbers.arithmetic import Unclear

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class _Comparison(NamedTuple):
    left: Node
    relation: str
    right: Node

    @property
    def text(self) -> str:
        return f"{self.left.text} {self.relation} {self.right.text}"

    def check(self, scope: Scope) -> Check:
        left, right = scope.value(self.left), scope.value(self.right)
        return Check(self.text, left, self.relation, right, scope.where)


class _Junction(NamedTuple):
    every: bool  # all of the parts, or any of them
    parts: tuple[_Comparison | _Junction, ...]


_Statement = _Comparison | _Junction


def _normal(node: Node, negated: bool = False) -> _Statement:
    """The statement with each `not` pushed down into its comparisons."""
    if node.kind == "not":
        return _normal(node.parts[0], not negated)
    if node.kind == "chain":
        relations = (_OPPOSITE[x] if negated else x for x in node.value)
        return _Junction(
            not negated, tuple(map(_Comparison, node.parts, relations, node.parts[1:]))
        )
    parts = tuple(_normal(part, negated) for part in node.parts)
    return _Junction((node.kind == "and") != negated, parts)


def _checks(statement: _Statement, scope: Scope) -> list[Check]:
    """Checks that all hold exactly when the statement does. Parts go left to right and stop
    when the answer is known, so an early one can guard a later one."""
    if isinstance(statement, _Comparison):
        return [statement.check(scope)]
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


def _comparisons(statement: _Statement) -> Iterator[_Comparison]:
    if isinstance(statement, _Comparison):
        yield statement
    else:
        for part in statement.parts:
            yield from _comparisons(part)


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnClaim(Claim):
    source: tuple[str, tuple[str, ...], tuple[str, ...]]
    comparisons: tuple[_Comparison, ...]

    def find(self, subject: Subject, text: str, where: Where) -> Check:
        return next(x for x in self.comparisons if x.text == text).check(Scope(subject, where))

    def __reduce__(self) -> tuple[object, ...]:
        return own_claim, self.source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnClaim) and self.source == other.source


def own_claim(text: str, over: tuple[str, ...], assume: tuple[str, ...]) -> Claim:
    ranges: list[Node] = []
    names: tuple[str, ...] = ()
    try:
        for typed in over:
            ranges.append(Parser(typed, "--for", names).range())
            if ranges[-1].value in names:
                raise InputError(f"--for gives {quoted(ranges[-1].value)} twice; rename one")
            names += (ranges[-1].value,)
        node = Parser(text, "the claim", names).statement()
        filters = [Parser(typed, "--assume", names).statement() for typed in assume]
    except RecursionError:
        raise InputError("the claim is nested too deeply to read; use fewer brackets") from None
    statement, condition = _normal(node), _Junction(True, tuple(map(_normal, filters)))
    scope = ", ".join(x.text for x in ranges) or "this instance"
    scope += "".join(f", where {x.text}" for x in filters)

    def points(outer: Scope, depth: int = 0) -> Iterator[Scope]:
        if depth == len(ranges):
            yield outer
            return
        for inner in outer.span(ranges[depth]):
            yield from points(inner, depth + 1)

    def checks(x: Subject) -> Checks:
        yield scope
        first = next(points(Scope(x, {})), None)
        for point in progress.track(points(Scope(x, {})), "Points", first.repeats if first else 0):
            try:
                assumed = _outcome(_checks(condition, point))
                if assumed == "unclear":
                    raise Unclear
                if assumed == "holds":
                    yield from _checks(statement, point)
            except Unclear:  # a later point may still refute the claim
                yield unclear(point.where)

    return OwnClaim(
        node.text,
        node.text,
        checks,
        doubted=True,
        source=(text, over, assume),
        comparisons=tuple(_comparisons(statement)),
    )

"""A whole claim: its ranges, its condition and its statement, with every `not` pushed down."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from exactq.errors import InputError, quoted
from exactq.language.syntax import Laws, Parser
from exactq.language.tree import Node

OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
# The signs of right - left that make each relation true.
SIGNS = {"<": (1,), "<=": (0, 1), ">": (-1,), ">=": (-1, 0), "==": (0,), "!=": (-1, 1)}


class Comparison(NamedTuple):
    left: Node
    relation: str
    right: Node

    @property
    def text(self) -> str:
        return f"{self.left.text} {self.relation} {self.right.text}"


class Junction(NamedTuple):
    """All of the parts if `every`, or else any of them.

    Parts go from left to right and stop when the answer is known, so one can guard the next.
    """

    every: bool
    parts: tuple[Comparison | Junction, ...]


Statement = Comparison | Junction


def normal(node: Node, negated: bool = False) -> Statement:
    """The statement with each `not` pushed down into its comparisons."""
    if node.kind == "not":
        return normal(node.parts[0], not negated)
    if node.kind == "chain":
        relations = (OPPOSITE[x] if negated else x for x in node.value)
        return Junction(not negated, tuple(map(Comparison, node.parts, relations, node.parts[1:])))
    parts = tuple(normal(part, negated) for part in node.parts)
    return Junction((node.kind == "and") != negated, parts)


def comparisons(statement: Statement) -> Iterator[Comparison]:
    if isinstance(statement, Comparison):
        yield statement
    else:
        for part in statement.parts:
            yield from comparisons(part)


class Conjecture(NamedTuple):
    """At each point of the `ranges` where the `condition` is true, the `statement` is true.

    `text` is the statement as typed, and `scope` the ranges and the condition as typed. `laws`
    are the other service laws that it names.
    """

    text: str
    scope: str
    ranges: tuple[Node, ...]
    condition: Statement
    statement: Statement
    laws: Laws


def expressions(conjecture: Conjecture) -> list[Node]:
    compared = [*comparisons(conjecture.condition), *comparisons(conjecture.statement)]
    return [*conjecture.ranges, *(side for x in compared for side in (x.left, x.right))]


def parse_claim(
    text: str, over: tuple[str, ...] = (), assume: tuple[str, ...] = (), laws: Laws | None = None
) -> Conjecture:
    """Read a claim, its ranges and its assumptions. `laws` are those that were read before.

    >>> parse_claim("not V(i) > i", ("i=0..t",), ("i > s",)).scope
    'i=0..t, where i > s'
    """
    laws = dict(laws or {})
    ranges: list[Node] = []
    names: tuple[str, ...] = ()
    for typed in over:
        ranges.append(Parser(typed, "`over`", names, laws).range())
        if ranges[-1].value in names:
            raise InputError(f"`over` gives {quoted(ranges[-1].value)} twice; rename one")
        names += (ranges[-1].value,)
    node = Parser(text, "the claim", names, laws).statement()
    filters = [Parser(typed, "`assume`", names, laws).statement() for typed in assume]
    scope = ", ".join(x.text for x in ranges) or "this instance"
    scope += "".join(f", where {x.text}" for x in filters)
    condition = Junction(True, tuple(map(normal, filters)))
    return Conjecture(node.text, scope, tuple(ranges), condition, normal(node), laws)

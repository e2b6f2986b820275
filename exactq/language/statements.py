"""A whole claim: its ranges, its condition and its statement, with every `not` pushed down."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from exactq.errors import InputError, quoted
from exactq.language.syntax import Laws, Parser
from exactq.language.tree import Node
from exactq.quantities.catalogue import PARAMETERS, QUANTITIES

Texts = str | Iterable[str]

_EXAMPLES = {"ids": "lemma-4", "claim": "V(5) - V(4) <= 1", "over": "i=0..t", "assume": "i > s"}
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


class Expressions(NamedTuple):
    """The `nodes` have a value at each point of the `ranges` where the `condition` is true."""

    nodes: tuple[Node, ...]
    scope: str
    ranges: tuple[Node, ...]
    condition: Statement
    laws: Laws


def read_texts(given: Any, name: str) -> tuple[str, ...]:
    """One text or several, as given for the argument `name`."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    texts = () if given is None else tuple(given) if several else (given,)
    for text in texts:
        if not isinstance(text, str):
            kind = "a function" if callable(text) else quoted(repr(given))
            example = _EXAMPLES.get(name, "V(5)")
            raise InputError(f"`{name}` is text, not {kind}; write it like `{name}='{example}'`")
    return texts


def parse_claim(
    text: str, over: Texts = (), assume: Texts = (), laws: Laws | None = None
) -> Conjecture:
    """Read a claim, its ranges and its assumptions. `laws` are those that were read before.

    >>> parse_claim("not V(i) > i", "i=0..t", "i > s").scope
    'i=0..t, where i > s'
    """
    (node,), scope, ranges, condition, laws = parse_expressions([text], over, assume, laws, True)
    return Conjecture(node.text, scope, ranges, condition, normal(node), laws)


def parse_expressions(
    texts: Sequence[str],
    over: Texts = (),
    assume: Texts = (),
    laws: Laws | None = None,
    claims: bool = False,
) -> Expressions:
    """Read expressions, or else `claims`, that share their ranges and assumptions.

    >>> [x.real for x in parse_expressions(["V(i)", "wait_tail(x)"], ["i=0..t", "x=0..2"]).ranges]
    [False, True]
    """
    parser = Parser(laws=dict(laws or {}))
    ranges = [parser.range(typed) for typed in read_texts(over, "over")]
    nodes = tuple(map(parser.statement if claims else parser.expression, texts))
    filters = [parser.statement(typed, "`assume`") for typed in read_texts(assume, "assume")]
    scope = ", ".join(x.text for x in ranges) or "this instance"
    scope += "".join(f", where {x.text}" for x in filters)
    condition = Junction(True, tuple(map(normal, filters)))
    return Expressions(nodes, scope, _marked(ranges, [*nodes, *filters]), condition, parser.laws)


def _marked(ranges: list[Node], nodes: list[Node]) -> tuple[Node, ...]:
    """The ranges, each marked `real` if its index enters a real argument and need not be whole."""
    uses = {use for node in (*nodes, *ranges) for use in _uses(node)}
    marked: list[Node] = []
    for over in reversed(ranges):
        real = (over.value, "real") in uses and (over.value, "whole") not in uses
        marked.append(over._replace(real=real))
        if real:  # then so are the indices that its ends are made of
            uses |= {use for end in over.parts[:2] for use in _uses(end, "real")}
    return tuple(reversed(marked))


def _uses(node: Node, role: str = "") -> Iterator[tuple[str, str]]:
    """Each free name, with `real` if it enters a real argument, or `whole` if it must be whole."""
    if node.kind == "name":
        yield node.value, role
    for n, part in enumerate(node.parts):
        uses = _uses(part, _role(node, n, role))
        is_term = node.kind == "sum" and n == 0
        yield from (x for x in uses if not (is_term and x[0] == node.parts[1].value))


def _role(node: Node, n: int, outer: str) -> str:
    """The role of a node's n-th part, where the node itself has the role `outer`."""
    if node.kind == "change":
        return "real" if node.value in PARAMETERS else "whole"
    if node.kind == "call" and node.value in QUANTITIES:
        entry = QUANTITIES[node.value]
        return "whole" if (entry.arguments + entry.optional)[n].whole else "real"
    if node.kind == "power" and n == 1:
        return "whole"
    if node.kind == "range":
        return ""
    # i + 1 is whole only if i is, but 2*x and floor(x) are whole at other values too.
    shifts = node.kind == "terms" and set(node.value) <= {"+", "-"}
    return outer if outer == "real" or shifts else ""

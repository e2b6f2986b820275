"""Parse a user's text by `grammar.lark`, and check its names and types. It is never executed."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from exactq import limits
from exactq.errors import InputError, quoted, suggestion
from exactq.language.tree import PLAIN, Node
from exactq.numbers.rational import to_fmpq
from exactq.numbers.read import read_number
from exactq.quantities.catalogue import PARAMETERS, QUANTITIES, TEXTBOOK, lookup
from exactq.service.law import Law
from exactq.service.registry import read_law

if TYPE_CHECKING:
    from lark import Lark

Parsed = Any  # one of Lark's trees, whose `data` names a rule of the grammar
Laws = dict[str, Law]

_SPELLINGS = {"=": "==", "\u2264": "<=", "\u2265": ">=", "\u2260": "!=", "\u2212": "-"}
_SPELLINGS |= {"\u03c1": "rho", "Vhat": "arrival", "arrival_value": "arrival"}
_NUMBERS = {name: x for name, x in QUANTITIES.items() if x.formula is not None}
CONSTANTS = (*PARAMETERS, *(name for name, x in _NUMBERS.items() if not x.arguments))
# The least and the most arguments of each function.
FUNCTIONS = PLAIN | {
    name: (len(x.arguments), len(x.arguments + x.optional))
    for name, x in _NUMBERS.items()
    if x.arguments
}
# An index may take the name of a quantity, such as t. The last three are a witness's other fields.
_RESERVED = {*PARAMETERS, "sum", "in", "left", "right", "comparison"}
_RUNS = {"claim": "or", "every": "and", "chain": "chain", "total": "terms", "product": "terms"}
_CHANGES = (*PARAMETERS, "capacity", "service")
_LONGEST = 20_000  # characters
_RANGE = "write a range like i=0..t, or i=0..t:2 with a step"


@cache
def _grammar() -> Lark:
    from lark import Lark

    rules = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(rules, parser="lalr", start=["claim", "range"], propagate_positions=True)


def _spelled(token: str) -> str:
    return _SPELLINGS.get(token, str(token))


def _mistake(rest: str, accepted: set[str]) -> tuple[str, str]:
    """The cause and the cure, where the text goes on with `rest` and not with a token that fits."""
    if rest.startswith(("..", "\u2026")):
        return "a range has two ends, with two dots between them", _RANGE
    if "NUMBER" in accepted:
        return "expected a number or a name", "check brackets and operators"
    if "LAW_TEXT" in accepted and "RPAR" not in accepted:
        return "expected a service law", "write it like service=erlang:2"
    if "_SERVICE" in accepted or accepted == {"_IS"}:
        return "expected a change to the model", "write it like V(i; c=c+1/100)"
    if accepted in ({"NAME"}, {"_IS", "_IN"}):
        return "expected the name of an index, and then '='", _RANGE
    if "_FOR" in accepted:
        return "a sum needs its range", "write it like sum(p(k), k=0..i)"
    if "RPAR" in accepted:
        return "expected ')'", "check brackets and operators"
    cure = _RANGE if "COLON" in accepted else "an operator may be missing"
    return f"did not expect {quoted(rest.split()[0], 20)}", cure


class Parser:
    """Reads the pieces of a claim, one text after another.

    `indices` are the names that ranges have bound so far. `laws` holds the service laws read so
    far, by their text, so that no file is read twice.
    """

    def __init__(self, indices: tuple[str, ...] = (), laws: Laws | None = None) -> None:
        self.indices, self.laws, self.depth = indices, laws or {}, 0

    def statement(self, text: str, label: str = "the claim") -> Node:
        return self._read(text, label, "claim", statement=True)

    def expression(self, text: str) -> Node:
        return self._read(text, "the expression", "claim")

    def range(self, text: str) -> Node:
        """Its index may be used in the texts that follow."""
        over = self._read(text, "`over`", "range")
        if over.value in self.indices:
            raise InputError(f"`over` gives {quoted(over.value)} twice; rename one")
        self.indices += (over.value,)
        return over

    def _read(self, text: str, label: str, rule: str, statement: bool = False) -> Node:
        """Errors call the text `label`."""
        from lark import UnexpectedInput, UnexpectedToken

        if not isinstance(text, str) or len(text) > _LONGEST:
            raise InputError(f"{label} must be text of at most {_LONGEST:,} characters; split it")
        self.text, self.label = text, label
        reader: Any = _grammar().parse_interactive(text, rule)
        try:
            return self._typed(reader.resume_parse(), statement)
        except UnexpectedInput as error:
            ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
            column = len(text) if ended else error.pos_in_stream or 0
            self._fail(column, *_mistake(text[column:], reader.accepts()))
        except RecursionError:
            raise InputError(f"{label} is nested too deeply; use fewer brackets") from None

    def _fail(self, at: Parsed | int, cause: str, cure: str) -> NoReturn:
        column = at if isinstance(at, int) else at.meta.start_pos
        near = f"at {quoted(self.text[column:], 20)}" if self.text[column:] else "at its end"
        raise InputError(f"{self.label}, column {column + 1}, {near}: {cause}; {cure}") from None

    def _source(self, tree: Parsed) -> str:
        return self.text[tree.meta.start_pos : tree.meta.end_pos]

    def _node(self, tree: Parsed, kind: str, value: Any, *parts: Node) -> Node:
        return Node(kind, value, parts, " ".join(self._source(tree).split()))

    def _build(self, tree: Parsed, nested: bool = False) -> Node:
        """The node for a rule comes from the method of the same name."""
        self.depth += nested
        limits.require("depth", self.depth, self.label)
        node: Node = getattr(self, "_run" if tree.data in _RUNS else f"_{tree.data}")(tree)
        self.depth -= nested
        return node

    def _typed(self, tree: Parsed, statement: bool = False, nested: bool = False) -> Node:
        node = self._build(tree, nested)
        if statement and not node.is_statement:
            self._fail(tree, "this is a number, not a statement", "compare it, with <= or the like")
        if node.is_statement and not statement:
            self._fail(tree, "this is a statement, not a number", "leave out the comparison")
        return node

    def _operand(self, tree: Parsed) -> Node:
        return self._typed(tree, nested=True)

    def _run(self, tree: Parsed) -> Node:
        """A flat run of operands, so that a long sum is not a deep tree."""
        kind = _RUNS[tree.data]
        joints = tuple(_spelled(x) for x in tree.children if isinstance(x, str))
        operands = [x for x in tree.children if not isinstance(x, str)]
        parts = [self._typed(x, statement=kind in ("or", "and")) for x in operands]
        return self._node(tree, kind, joints, *parts)

    def _denial(self, tree: Parsed) -> Node:
        inner = self._typed(tree.children[0], statement=True, nested=True)
        return self._node(tree, "not", None, inner)

    def _signed(self, tree: Parsed) -> Node:
        sign, inner = tree.children[0], self._operand(tree.children[1])
        return inner if sign == "+" else self._node(tree, "negative", None, inner)

    def _power(self, tree: Parsed) -> Node:
        base, exponent = tree.children
        return self._node(tree, "power", None, self._typed(base), self._operand(exponent))

    def _group(self, tree: Parsed) -> Node:
        inner = self._build(tree.children[0], nested=True)
        return inner._replace(text=f"({inner.text})")

    def _number(self, tree: Parsed) -> Node:
        value = read_number(str(tree.children[0]), "a number in the claim")
        return self._node(tree, "number", to_fmpq(value))

    def _name(self, tree: Parsed) -> Node:
        name, known = _spelled(tree.children[0]), [*CONSTANTS, *self.indices]
        if name not in known:
            self._refuse_near(tree, name)
            if name in FUNCTIONS:
                self._fail(tree, f"{name} is a function", f"write it like {name}(1)")
            cure = suggestion(TEXTBOOK.get(name, name), known)
            cure = cure if cure.endswith("?") else f"give its range, like `over='{name[:20]}=0..t'`"
            self._fail(tree, f"unknown name {quoted(name)}", cure)
        return self._node(tree, "name", name)

    def _refuse_near(self, tree: Parsed, name: str) -> None:
        """Refuse a name that other commands take: one with a hyphen, or a mere closed form."""
        for known in sorted((x for x in QUANTITIES if "_" in x), key=len, reverse=True):
            found = re.search(rf"\b{known.replace('_', '-')}\b", self.text)
            if found is not None:
                self._fail(found.start(), "in an expression, - subtracts", f"write {known}")
        if (entry := lookup(name)) is not None and entry.formula is None:
            cause = f"{name} is only a closed form, which exactq formula gives"
            self._fail(tree, cause, f"for a number use {entry.instead}")

    def _call(self, tree: Parsed) -> Node:
        name = _spelled(tree.children[0])
        given = {part.data: part.children for part in tree.children[1:]}
        arguments, changes = given.get("arguments", []), given.get("changes", [])
        if name == "diff":
            node = self._diff(tree, arguments)
        elif name in CONSTANTS and not arguments:
            node = self._node(tree, "name", name)
        else:
            self._check_call(tree, name, len(arguments))
            node = self._node(tree, "call", name, *map(self._operand, arguments))
        if not changes:
            return node
        if name not in (*QUANTITIES, *PARAMETERS):
            self._fail(tree, f"{name} has no model to change", "change each quantity inside it")
        parts = [self._build(change) for change in changes]
        if len({x.value if x.kind == "change" else x.kind for x in parts}) < len(parts):
            self._fail(tree, "this changes one thing twice", "keep one of the two")
        return self._node(tree, "changed", None, node, *parts)

    def _diff(self, tree: Parsed, arguments: list[Parsed]) -> Node:
        parameter = _spelled(self._source(arguments[1])) if len(arguments) == 2 else None
        if parameter not in PARAMETERS:
            cause = "diff takes an expression, and then rho, c or f"
            self._fail(tree, cause, "write it like diff(V(i), rho)")
        return self._node(tree, "diff", parameter, self._operand(arguments[0]))

    def _check_call(self, tree: Parsed, name: str, count: int) -> None:
        if name not in FUNCTIONS:
            self._refuse_near(tree, name)
            if name in (*CONSTANTS, *self.indices):
                self._fail(tree, f"{name} is not a function", f"to multiply, write {name} * (...)")
            near = {known.lower(): known for known in FUNCTIONS}.get(name.lower(), name)
            cure = suggestion(near, [*FUNCTIONS, "sum", "diff"])
            self._fail(tree, f"unknown function {quoted(name)}", cure)
        least, most = FUNCTIONS[name]
        if not least <= count <= most:
            wanted = least if least == most else f"{least} to {most}"
            self._fail(tree, f"{name} got {count} arguments", f"give it {wanted}")

    def _change(self, tree: Parsed) -> Node:
        name, value = _spelled(tree.children[0]), tree.children[1]
        if name not in _CHANGES:
            self._fail(tree, f"a model has no {quoted(name)}", suggestion(name, list(_CHANGES)))
        return self._node(tree, "change", name, self._operand(value))

    def _service(self, tree: Parsed) -> Node:
        text = self._source(tree.children[0]).strip().strip("'\"")
        if text not in self.laws:
            self.laws[text] = read_law(text)
        return self._node(tree, "law", self.laws[text])

    def _sum(self, tree: Parsed) -> Node:
        outer, over = self.indices, self._range(tree.children[1])
        self.indices = (*outer, over.value)
        term = self._operand(tree.children[0])
        self.indices = outer
        return self._node(tree, "sum", None, term, over)

    def _range(self, tree: Parsed) -> Node:
        name, low, high, step = tree.children
        if _spelled(name) in _RESERVED:
            self._fail(tree, "expected the name of an index", _RANGE)
        ends = [self._operand(end) for end in (low, high or low, step) if end is not None]
        if high is None and (step is not None or _resembles_range(ends[0])):
            self._fail(low, "a range has two dots between its ends", _RANGE)
        return self._node(tree, "range", _spelled(name), *ends)


def _resembles_range(point: Node) -> bool:
    """Whether a single point is a slip like 0.10, 1-10 or 0-t."""
    if point.kind == "number":
        return bool(point.value.q != 1)
    if point.kind != "terms" or point.value[0] != "-" or point.parts[0].kind != "number":
        return False
    first, second = point.parts[:2]
    return bool(first.value == 0 or (second.kind == "number" and first.value < second.value))

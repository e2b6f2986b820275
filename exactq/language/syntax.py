"""Parse a user's claim. The text is matched against this grammar and never executed.

claim    = all {"or" all}              all    = negation {"and" negation}
negation = "not" negation | chain      chain  = total {relation total}
total    = term {("+" | "-") term}     term   = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | atom ["^" signed]
atom     = number | name | name "(" total {"," total} ")" | "(" claim ")"
         | "sum" "(" total ("," | "for") range ")"
range    = name ("=" | "in") total [".." total [":" total]]
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from exactq import limits
from exactq.errors import InputError, quoted, suggestion
from exactq.numbers.rational import to_fmpq
from exactq.numbers.read import read_number

CONSTANTS = ("rho", "c", "f", "s", "t", "m")
# The least and the most arguments of each function.
FUNCTIONS = {
    **dict.fromkeys(("arrival", "a", "p", "D", "abs", "floor", "ceil"), (1, 1)),
    **dict.fromkeys(("V", "phi"), (1, 2)),
    **dict.fromkeys(("min", "max"), (2, 100)),
    "b": (2, 2),
}
RELATIONS = ("<", "<=", ">", ">=", "==", "!=")
_SPELLINGS = {"**": "^", "=": "==", "\u2264": "<=", "\u2265": ">=", "\u2260": "!=", "\u2212": "-"}
_SPELLINGS |= {"\u03c1": "rho", "Vhat": "arrival", "arrival_value": "arrival"}
# An index may take the name s, t or m. The last three are a witness's other fields.
_RESERVED = {"rho", "c", "f", "sum", "and", "or", "not", "for", "in", "left", "right", "comparison"}
_TOKEN = re.compile(
    r"(?P<number>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?)"
    r"|(?P<name>[A-Za-z_]\w*)|\.\.|\*\*|[<>=!]=|\S",
    re.ASCII,
)
_LONGEST = 20_000  # characters


class Node(NamedTuple):
    """`kind` says what this is, `value` names or joins its `parts`, and `text` is as typed."""

    kind: str
    value: Any
    parts: tuple[Node, ...]
    text: str

    @property
    def is_statement(self) -> bool:
        return self.kind in ("or", "and", "not", "chain")


class Parser:
    """Reads one piece of text. `indices` are the names that ranges have bound so far."""

    def __init__(self, text: str, label: str, indices: tuple[str, ...]) -> None:
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise InputError(f"{label} must be text of at most {_LONGEST:,} characters; split it")
        self.text, self.label, self.indices = text, label, indices
        self.tokens = list(_TOKEN.finditer(text))
        self.at = self.depth = 0
        self.unbound: list[int] = []  # names met so far that a later `sum` range may yet bind

    def statement(self) -> Node:
        return self._finish(self._typed(self._claim, statement=True))

    def range(self) -> Node:
        return self._finish(self._range())

    def _finish(self, node: Node) -> Node:
        if self.at < len(self.tokens):
            self._fail(f"did not expect {quoted(self._peek())}", "an operator may be missing")
        if self.unbound:
            self.at = self.unbound[0]
            name = self._peek()
            cure = suggestion(name, [*CONSTANTS, *self.indices])
            cure = cure if cure.endswith("?") else f"give its range, like --for {name[:20]}=0..t"
            self._fail(f"unknown name {quoted(name)}", cure)
        return node

    def _fail(self, cause: str, cure: str) -> NoReturn:
        column = self.tokens[self.at].start() if self.at < len(self.tokens) else len(self.text)
        near = f"at {quoted(self.text[column:], 20)}" if self.text[column:] else "at its end"
        raise InputError(f"{self.label}, column {column + 1}, {near}: {cause}; {cure}")

    def _peek(self) -> str:
        token = self.tokens[self.at][0] if self.at < len(self.tokens) else ""
        return _SPELLINGS.get(token, token)

    def _take(self, *wanted: str) -> str | None:
        if (token := self._peek()) not in wanted:
            return None
        self.at += 1
        return token

    def _expect(self, *wanted: str) -> None:
        if not self._take(*wanted):
            self._fail(f"expected '{wanted[0].replace('==', '=')}'", "check brackets and operators")

    def _node(self, start: int, kind: str, value: Any, *parts: Node) -> Node:
        text = self.text[self.tokens[start].start() : self.tokens[self.at - 1].end()]
        return Node(kind, value, parts, " ".join(text.split()))

    def _typed(self, read: Callable[[], Node], statement: bool = False) -> Node:
        start = self.at
        return self._checked(read(), start, statement)

    def _checked(self, node: Node, start: int, statement: bool) -> Node:
        if node.is_statement == statement:
            return node
        if statement and self._peek() not in ("", ")", "and", "or"):
            self._fail(f"did not expect {quoted(self._peek())}", "an operator may be missing")
        self.at = start
        if statement:
            self._fail("this is a number, not a statement", "compare it, with <= or the like")
        return self._fail("this is a statement, not a number", "join them with and, or, not")

    def _nested(self, read: Callable[[], Node]) -> Node:
        self.depth += 1
        limits.require("depth", self.depth, self.label)
        node = read()
        self.depth -= 1
        return node

    def _joined(self, kind: str, joints: tuple[str, ...], read: Callable[[], Node]) -> Node:
        """A flat run of operands, so that a long sum is not a deep tree."""
        start, statement = self.at, kind in ("or", "and")
        parts, found = [read()], []
        while self._peek() in joints:
            self._checked(parts[0], start, statement)
            found.append(self._take(*joints))
            parts.append(self._typed(read, statement))
        return self._node(start, kind, tuple(found), *parts) if found else parts[0]

    def _claim(self) -> Node:
        return self._joined("or", ("or",), lambda: self._joined("and", ("and",), self._negation))

    def _negation(self) -> Node:
        start = self.at
        if self._take("not"):
            inner = self._typed(lambda: self._nested(self._negation), statement=True)
            return self._node(start, "not", None, inner)
        return self._joined("chain", RELATIONS, self._total)

    def _total(self) -> Node:
        return self._joined(
            "terms", ("+", "-"), lambda: self._joined("terms", ("*", "/"), self._signed)
        )

    def _operand(self, read: Callable[[], Node]) -> Node:
        return self._typed(lambda: self._nested(read))

    def _signed(self) -> Node:
        start = self.at
        if sign := self._take("+", "-"):
            inner = self._operand(self._signed)
            return inner if sign == "+" else self._node(start, "negative", None, inner)
        base = self._atom()
        if self._peek() != "^":
            return base
        self._checked(base, start, statement=False)
        self.at += 1
        return self._node(start, "power", None, base, self._operand(self._signed))

    def _atom(self) -> Node:
        start, name = self.at, self._peek()
        if self._take("("):
            inner = self._nested(self._claim)
            self._expect(")")
            return inner._replace(text=f"({inner.text})")
        group = self.tokens[start].lastgroup if name else None
        if group == "number":
            self.at += 1
            return self._node(start, "number", to_fmpq(read_number(name, "a number in the claim")))
        if not (name.isascii() and name.isidentifier()) or name in ("and", "or", "not", "for"):
            self._fail("expected a number or a name", "verify --help lists what a claim may use")
        self.at += 1
        if self._take("("):
            return self._sum(start) if name == "sum" else self._call(start, name)
        if name not in (*CONSTANTS, *self.indices):
            self.unbound.append(start)
        return self._node(start, "name", name)

    def _call(self, start: int, name: str) -> Node:
        if name not in FUNCTIONS:
            self.at = start
            near = {known.lower(): known for known in FUNCTIONS}.get(name.lower(), name)
            self._fail(f"unknown function {quoted(name)}", suggestion(near, [*FUNCTIONS, "sum"]))
        arguments = [self._operand(self._total)]
        while self._take(","):
            arguments.append(self._operand(self._total))
        self._expect(")")
        least, most = FUNCTIONS[name]
        if not least <= len(arguments) <= most:
            self.at = start
            wanted = least if least == most else f"{least} to {most}"
            self._fail(f"{name} got {len(arguments)} arguments", f"give it {wanted}")
        return self._node(start, "call", name, *arguments)

    def _sum(self, start: int) -> Node:
        term = self._operand(self._total)
        if not self._take(",", "for"):
            self._fail("a sum needs its range", "write it like sum(p(k), k=0..i)")
        end, over = self.at, self._range()
        self._expect(")")
        self.unbound = [
            at for at in self.unbound if not (start < at < end and self.tokens[at][0] == over.value)
        ]
        return self._node(start, "sum", None, term, over)

    def _range(self) -> Node:
        start, name = self.at, self._peek()
        if not name or self.tokens[start].lastgroup != "name" or name in _RESERVED:
            self._fail("expected the name of an index", "write a range like i=0..t")
        self.at += 1
        self._expect("==", "in")
        ends = [self._operand(self._total)]
        ends.append(self._operand(self._total) if self._take("..") else ends[0])
        if self._take(":"):
            ends.append(self._operand(self._total))
        return self._node(start, "range", name, *ends)

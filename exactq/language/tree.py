"""A claim as a tree, whose quantities are those of the catalogue.

kind        value                     parts
number      the rational
name        the name
negative                              the operand
terms       the operators, + - * /    the operands, combined from the left
power                                 the base, the exponent
call        the function's name       its arguments
sum                                   the term, its range
range       the index's name          the low end, the high end, and perhaps the step
diff        rho, c or f               the expression
changed                               a name or call, then each `change` or `law`
change      rho, c, f or capacity     its new value
law         the service law
chain       the relations             the sides
and, or                               the statements
not                                   the statement
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

# The least and the most arguments of each function that is not a quantity.
PLAIN = {"abs": (1, 1), "floor": (1, 1), "ceil": (1, 1), "min": (2, 100), "max": (2, 100)}


class Node(NamedTuple):
    """`kind` says what this is, `value` names or joins its `parts`, and `text` is as typed.

    A range is `real` if its index stands for a real argument, and not for a state or a count.
    """

    kind: str
    value: Any
    parts: tuple[Node, ...]
    text: str
    real: bool = False

    @property
    def is_statement(self) -> bool:
        return self.kind in ("or", "and", "not", "chain")

    def walk(self) -> Iterator[Node]:
        """This node and every node below it."""
        yield self
        for part in self.parts:
            yield from part.walk()

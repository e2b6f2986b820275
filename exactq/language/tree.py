"""A claim as a tree, and the names that it may use.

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

PARAMETERS = ("rho", "c", "f")
THRESHOLDS = ("s", "t", "m")
MEANS = ("mean_length", "mean_wait", "mean_sojourn")
CONSTANTS = (*PARAMETERS, *THRESHOLDS, *MEANS)
CHANGES = (*PARAMETERS, "capacity", "service")

# The least and the most arguments of each function of the model, and of each plain one.
QUANTITIES = {
    **dict.fromkeys(("V", "phi"), (1, 2)),
    **dict.fromkeys(("arrival", "a", "p", "D", "loss", "tail", "wait_tail"), (1, 1)),
    "b": (2, 2),
}
REAL_ARGUMENT = ("wait_tail",)
FUNCTIONS = {
    **QUANTITIES,
    **dict.fromkeys(("abs", "floor", "ceil"), (1, 1)),
    **dict.fromkeys(("min", "max"), (2, 100)),
}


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

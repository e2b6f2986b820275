"""What the Python and C writers share: the head of a function, and the names of its arguments."""

import keyword
import re
from typing import NamedTuple

import sympy

from exactq.errors import InputError
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Expr, Named

# It follows each of the user's symbols until the code is whole, and no name of theirs holds it.
_MARK = "\u01c2"

_FIRST = sympy.symbols("rho c f i j k s m K")
_COMMENT = re.compile(r'/\*.*?\*/|""".*?"""|# [^\n]*', re.DOTALL)
_C_WORDS = """auto case char complex const default do double enum extern float goto inline int I
imaginary linux long register restrict short signed sizeof static struct switch typedef union unix
unsigned void volatile""".split()


class Function(NamedTuple):
    """A function to write. `about` holds the lines of its comment."""

    problem: Problem
    symbols: set[Expr]
    about: list[str]

    @property
    def arguments(self) -> list[str]:
        """The `_FIRST`, a_0, a_1, ..., m_2, m_3, ..., any other of ours, and last the user's."""
        ours = self.symbols - {*_FIRST, *self.problem.named}
        others = sorted(ours, key=lambda y: ("_" not in y.name, len(y.name), y.name))
        return [name_of(y) for y in (*_FIRST, *others, *self.problem.named) if y in self.symbols]


def name_of(symbol: Expr) -> str:
    return f"{symbol.name}{_MARK if isinstance(symbol, Named) else ''}"


def unwritable(expression: Expr, language: str) -> InputError:
    return InputError(
        f"{language} has no {type(expression).__name__} for this law; "
        "use `service='generic'` for a function of the a_k, which evaluate gives"
    )


def with_free_names(code: str) -> str:
    """The code, with `_` after each of the user's names that it or its language already uses."""
    taken = {*re.findall(r"\w+", _COMMENT.sub("", code)), *keyword.kwlist, *_C_WORDS}
    marked = set(re.findall(rf"\b(\w+){_MARK}", code))
    free = {}
    for name in sorted(marked):
        macro = name.isupper() and len(name) > 2  # like NAN or HUGE_VAL
        free[name] = name + "_" if macro else name
        while free[name] in taken or (free[name] != name and free[name] in marked):
            free[name] += "_"
        taken.add(free[name])
    return re.sub(rf"\b(\w+){_MARK}", lambda found: free[found[1]], code)

"""What the Python and C writers share."""

import textwrap
from typing import NamedTuple

from exactq.errors import InputError
from exactq.symbolic.printing import inert
from exactq.symbolic.symbols import Expr, Form


class Function(NamedTuple):
    """A function to write. `about` holds its comment, a paragraph an entry."""

    name: str
    arguments: list[str]
    about: list[str]
    form: Form

    def comment(self, margin: str) -> list[str]:
        lines = (line for text in self.about for line in textwrap.wrap(inert(text), 72))
        return [margin + line for line in lines]


def unwritable(expression: Expr, language: str) -> InputError:
    return InputError(
        f"{language} has no {type(expression).__name__} for this law; "
        "use --service generic for a function of the a_k, which exactq evaluate gives"
    )

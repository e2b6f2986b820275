"""What the Python and C writers share."""

from typing import NamedTuple

from exactq.errors import InputError
from exactq.symbolic.symbols import Expr, Form


class Function(NamedTuple):
    """A function to write. `about` holds the lines of its comment."""

    name: str
    arguments: list[str]
    about: list[str]
    form: Form


def unwritable(expression: Expr, language: str) -> InputError:
    return InputError(
        f"{language} has no {type(expression).__name__} for this law; "
        "use `service='generic'` for a function of the a_k, which evaluate gives"
    )

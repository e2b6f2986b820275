"""The exceptions exactq raises. Each message is one line naming the cause and the cure.

A message names a keyword argument in backticks, as `service_rate` or `decimal='comma'`. The
command line turns those into its flags.
"""


class ExactqError(Exception):
    """The base of every error that exactq raises on purpose. Its one argument is the message.

    >>> from exactq import Model
    >>> try:
    ...     Model(rho=0)
    ... except ExactqError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(ExactqError, ValueError):
    """A number, law, model, claim or file that cannot be used as given.

    >>> from exactq import Model
    >>> Model("erlang:2")
    Traceback (most recent call last):
    exactq.errors.InputError: the model needs rho, the load; give `rho`
    """


class LimitError(InputError):
    """Input past one of the `Limits`. The message says which one to raise.

    >>> from exactq import Model, solve
    >>> solve(Model(rho=0.8, c=0.234, f=7), horizon=10**9)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    exactq.errors.LimitError: ... raise it with `Limits(horizon=...)`
    """


class UndecidedError(ExactqError, ArithmeticError):
    """The precision cap was reached before a sign or a digit was settled.

    Here two sides are equal, but enclosures alone can never show it.

    >>> from exactq import Limits, Model, evaluate
    >>> model = Model("uniform:0,2", rho=0.5)
    >>> with Limits(precision=50):  # doctest: +ELLIPSIS
    ...     evaluate(model, "D", 1) == 1 / (1 - evaluate(model, "a", 0)) - 2
    Traceback (most recent call last):
    exactq.errors.UndecidedError: ...
    """


def quoted(text: object, width: int = 40) -> str:
    """A user's text made safe for a one-line message: short, with control characters escaped."""
    plain = str(text)
    short = plain if len(plain) <= width else plain[: width - 3] + "..."
    return repr(short).replace("`", r"\x60")  # backticks mark keywords


def flag(name: str) -> str:
    """The command-line option for a keyword argument."""
    return "--" + name.replace("_", "-")


def suggestion(word: str, choices: list[str], otherwise: str = "") -> str:
    """The cure for an unknown name: its nearest neighbour, or else `otherwise`, or the list."""
    from difflib import get_close_matches

    close = get_close_matches(word[:100], choices, n=1)
    return (
        f"did you mean {close[0]}?" if close else otherwise or f"choose from {', '.join(choices)}"
    )

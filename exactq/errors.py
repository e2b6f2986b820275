"""The exceptions exactq raises. Each message is one line naming the cause and the cure.

A message names a keyword argument in backticks, as `service_rate` or `decimal='comma'`. The
command line turns those into its flags.
"""


class ExactqError(Exception):
    """The base of every error that exactq raises on purpose."""


class InputError(ExactqError, ValueError):
    """A number, law, model, claim or file that cannot be used as given."""


class LimitError(InputError):
    """Input past one of the `Limits`."""


class UndecidedError(ExactqError, ArithmeticError):
    """The precision cap was reached before a sign or a digit was settled."""


def quoted(text: object, width: int = 40) -> str:
    """A user's text made safe for a one-line message: short, with control characters escaped."""
    plain = str(text)
    short = plain if len(plain) <= width else plain[: width - 3] + "..."
    return repr(short).replace("`", r"\x60")  # backticks mark keywords


def flag(name: str) -> str:
    """The command-line option for a keyword argument."""
    return "--" + name.replace("_", "-")


def suggestion(word: str, choices: list[str]) -> str:
    """The cure for an unknown name: its nearest neighbour, or else the whole list."""
    from difflib import get_close_matches

    close = get_close_matches(word[:100], choices, n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(choices)}"

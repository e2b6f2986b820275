"""The laws by name. A new law is one class and one line here."""

from collections.abc import Callable

from exactq.errors import InputError, quoted, suggestion
from exactq.service.arrivals import Arrivals
from exactq.service.deterministic import Deterministic
from exactq.service.gamma import Erlang, Exponential, Gamma
from exactq.service.law import Law
from exactq.tabular.reading import Reading

# Each usage maps to what builds the law from the text after the colon.
LAWS: dict[str, Callable[[str], Law]] = {
    "exponential": lambda _: Exponential(),
    "deterministic": lambda _: Deterministic(),
    "erlang:K": Erlang,
    "gamma:SHAPE": Gamma,
    "arrivals:A0,A1,...": lambda text: Arrivals(text.split(",")),
}


def read_law(text: str, reading: Reading | None = None) -> Law:
    """The law that `--service` names. `reading` says how to read a law's file.

    >>> read_law("erlang:2")
    Erlang(2)
    """
    name, _, argument = (part.strip() for part in text.partition(":"))
    usages = {usage.partition(":")[0]: usage for usage in LAWS}
    usage = usages.get(name.lower())
    if usage is None:
        raise InputError(f"unknown service law {quoted(name)}; {suggestion(name, list(usages))}")
    if bool(argument) != (":" in usage):
        raise InputError(f"cannot read the service law {quoted(text)}; write it as {usage}")
    return LAWS[usage](argument)

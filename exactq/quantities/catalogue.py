"""The quantities by name. Every command reads their names and their meanings here.

Those that have a value are entered beside their `formulas`. Those that are only closed forms are
entered here, and `symbolic` derives them.
"""

from functools import partial
from typing import Any

from exactq.errors import InputError, quoted, suggestion
from exactq.numbers.arithmetic import Scalar
from exactq.quantities.entry import ENTRIES, Argument, Need, Quantity, enter
from exactq.quantities.formulas import ENTERS, STATE, TIMES, WIDTH
from exactq.quantities.source import Source

PARAMETERS = ("rho", "c", "f")
TEXTBOOK = {"L": "mean_length", "Lq": "mean_queue", "W": "mean_sojourn", "Wq": "mean_wait"}
"""Books differ on these, so only audits take them, and say how they were read."""

_S = Argument("s", "time", "where the transform is read, per unit of time", "at", "s")
_Z = Argument("z", "probability", "where the generating function is read", "at", "z")
_WALK = "the walk from state s + i, over m Wait states,"


def _closed_form(name: str, meaning: str, latex: str, instead: str, **more: Any) -> None:
    enter(name, meaning, latex, None, instead=instead, **{"needs": Need.UNLIMITED, **more})


_ruin = partial(_closed_form, arguments=(STATE, WIDTH))
_ruin("ruin_enter", f"the probability that {_WALK} ends in Enter", "p_E({}, {})", "enter_chance")
_ruin("ruin_leave", f"the probability that {_WALK} ends in Leave", "p_L({}, {})", "leave_chance")
_ruin("ruin_steps", f"the mean number of steps that {_WALK} takes", "T({}, {})", "mean_steps")
_closed_form(
    "arrival_wait",
    "the cost of waiting on arrival at state i, and then entering up to s and leaving from "
    "s + m + 1 on",
    "W({}, {}, {})",
    instead="arrival",
    arguments=(STATE, ENTERS, WIDTH),
    needs=TIMES | Need.COSTS,
    aliases=("W",),
)
_closed_form(
    "best_m",
    "the first m >= 0 that minimises phi(m)",
    "m^*",
    instead="m",
    arguments=(ENTERS,),
    needs=Need.UNLIMITED | Need.COSTS,
)
_closed_form(
    "wait_threshold",
    "the cost c below which there is a Wait state",
    "c^*",
    instead="m, which is 0 from that cost on",
)
for time, words, symbol in ("wait", "the wait", "W"), ("sojourn", "the time in the system", "T"):
    _closed_form(
        f"{time}_transform",
        f"the Laplace transform of {words}",
        "E[e^{{-{} " + symbol + "}}]",
        instead=f"{time}_tail or {time}_moment",
        arguments=(_S,),
        needs=TIMES,
    )
_closed_form(
    "length_pgf",
    "the generating function of the number in the system",
    "E[({})^N]",
    instead="p or length_moment",
    arguments=(_Z,),
)

QUANTITIES = {entry.name: entry for entry in ENTRIES}
_ALIASES = {alias: entry for entry in ENTRIES for alias in entry.aliases}


def lookup(name: object) -> Quantity | None:
    """The entry of a name or an alias, spelt with `-` or `_`."""
    plain = str(name).replace("-", "_")
    return QUANTITIES.get(plain) or _ALIASES.get(plain)


def find(name: object) -> Quantity:
    """`lookup`, with an error that suggests the nearest name."""
    if (entry := lookup(name)) is None:
        meant = TEXTBOOK.get(str(name), str(name))
        cure = suggestion(meant, [x.label for x in ENTRIES], "exactq quantities lists them")
        if "(" in meant and (named := lookup(meant.partition("(")[0])):
            cure = f"write {named.label} alone, and give its arguments separately"
        raise InputError(f"unknown quantity {quoted(name)}; {cure}")
    return entry


def value(source: Source, name: str, *arguments: Any) -> Scalar:
    """One of the `PARAMETERS` of a source, or one of its `QUANTITIES`."""
    if name in PARAMETERS:
        return source.rho if name == "rho" else source.cost(name)
    return QUANTITIES[name].of(source, *arguments)

"""The names under which solvers give their results. What each means is in the catalogue."""

import re
from collections.abc import Container, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache

from exactq.errors import InputError, quoted, suggestion
from exactq.model.money import MONEY, RATES
from exactq.policy import ACTION_NAMES, Action
from exactq.quantities.catalogue import QUANTITIES, TEXTBOOK, lookup
from exactq.quantities.entry import CAPACITY, Argument, Quantity
from exactq.tabular.cells import Cell, Value, folded, is_blank, is_number
from exactq.tabular.table import WANTED, Column, Table, plain_name

Codes = Mapping[Fraction, Action]
"""The numbers that stand for actions."""

# The entry of each cost. U is the same cost in money.
COSTS = {"V": "V", "U": "V", "arrival_value": "arrival", "arrival_U": "arrival"}
DECISIONS = ("action", "arrival_action")
MAY_ACT = ("a", "p", "U")  # in MDPs, a, pi and u are also names for the action


def entry_of(name: str) -> Quantity:
    """A name like V(i,3) holds the optional arguments at which its entry is taken."""
    own = name.partition("(")[0]
    return QUANTITIES[COSTS.get(own, own)]


def arguments_of(name: str) -> tuple[Argument, ...]:
    """What the values of a quantity are keyed by."""
    return entry_of(name).arguments or (CAPACITY,)


def index_of(name: str) -> str:
    """The column that holds a quantity's first argument, such as state, capacity or x."""
    return arguments_of(name)[0].column


_OTHERS = [name for name, x in QUANTITIES.items() if x.formula and name not in COSTS.values()]
BY_STATE = (*COSTS, *(name for name in _OTHERS if index_of(name) == "state"), *DECISIONS)
MEASURES = tuple(name for name in _OTHERS if name not in BY_STATE)
RESULTS = (*BY_STATE, *MEASURES)

# Names after a bar count only where no name before it is present.
_SPELLINGS = {
    "state": "i | states k n index queuelength customers",
    "j": "",
    "V": "value | values vi vn vni vstar vinf vopt valuefunction cost costs expectedcost "
    "| ji jn jstar jopt costtogo coststogo ctg valuefn valuefunc valfun valfn vfunc vfun vf val "
    "vals vnew vk statevalue statevalues totalcost expectedtotalcost mincost minimalcost "
    "minimumcost leastcost expectedvalue",
    "U": "| ui money",
    "arrival_value": "| arrivalvalues arrivalv arrivalcost itscost | varrival",
    "arrival_U": "| itsu",
    "a": "| ak ai aj",
    "p": "| pi pj pk pn",
    "D": "| di",
    "b": "| bij",
    "action": "policy | actions decision "
    "| sigma pol act acts decisions choice choices control strategy rule argmin policies mu",
    "arrival_action": "| arrivalactions arrivalpolicy onarrival",
    "tail": "| tails tailprobability tailprob",
    "loss": "| lossprobability lossprob ploss blocking blockingprobability blockingprob "
    "pblock pblocking",
    "wait_tail": "| waitingtimetail waitccdf",
    "wait_cdf": "| waitingtimecdf",
    "mean_length": "| meannumberinsystem",
    "mean_wait": "| meanwaitingtime meanwaittime",
    "mean_sojourn": "| meansojourntime meanresponsetime",
}
# A name as short as m or phi has other meanings in a solver's output, and is no role by itself.
_ROLES = {
    name: (rank, role)
    for role in (*_SPELLINGS, *(name for name in RESULTS if len(name) > 3))
    for rank, names in enumerate(f"{plain_name(role)} {_SPELLINGS.get(role, '')}".split("|"))
    for name in names.split()
}
LOOSE = 2  # the rank of names that other things have too
_QUALIFIED = re.compile(
    r"(?:the)?(?:optimal|opt|best|final|computed)(.+)|(.+?)(?:opt|star|vector)|(v)(?:approx|est|hat|num|pi|vi)"
)
_EXPRESSION = re.compile(r"\) ?[-+*/^] ?[\w(]|\(\w+ ?[-+] ?\d+\)|\(.*;.*=")  # like V(i+1) - V(i)

# In this order they are trusted: of the two rates and rho, the first two that are given count.
PARAMETERS = ("service", *RATES[::-1], "rho", "c", "f", *MONEY, "capacity", "horizon")
_PARAMETERS = {plain_name(name): name for name in PARAMETERS} | {"\u03c1": "rho"}
_PARAMETERS |= dict.fromkeys(("lambda", "\u03bb"), "arrival_rate")
_PARAMETERS |= dict.fromkeys(("mu", "\u03bc"), "service_rate")
_LABELS = {"K", "s", "t", "at", "order", "x", "q"}  # which index a measure, or give a threshold

_FILLER = re.compile(r"time|ing|probability|prob")
_MEANT = {
    _FILLER.sub("", x): role for x, (rank, role) in _ROLES.items() if role in RESULTS and not rank
}
_MEANT = {x: role for x, role in _MEANT.items() if len(x) > 3} | {"lq": "Lq", "wq": "Wq"}
_ABOUT_A_RESULT = re.compile(r"(?:max|min|num|n_).*|.*(?:err|error|tol|[_ ](?:se|sd|std|ci))")
_WORDS = {w.lower(): letter for letter, name in ACTION_NAMES.items() for w in (letter, name)}


def known(name: str) -> int:
    """WANTED for the name of a result, 1 for that of an index or a parameter, and else 0.

    L and W are left out, since they are also actions.
    """
    if (role := role_of(name)) in RESULTS or name == "J" or textbook_name(name) in ("Lq", "Wq"):
        return WANTED
    return int(bool(role or parameter_of(name)) or plain_name(name) in _LABELS)


def role_of(name: str) -> str:
    """What a column of this name holds, or nothing."""
    return ranked_role(name)[1]


@lru_cache(maxsize=256)
def ranked_role(name: str) -> tuple[int, str]:
    """The role of a name, or nothing, after its rank: 0 for the surest."""
    if _EXPRESSION.search(name[:200]):
        return 0, ""
    bare = _bare(name)
    found = _ROLES.get(plain_name(name)) or _ROLES.get(bare)
    if found or not (qualified := _QUALIFIED.fullmatch(bare)):
        return found or (0, "")
    rank, role = _ROLES.get(qualified[qualified.lastindex or 0], (0, ""))
    return max(rank, 1 if re.match("opt|best", bare) else LOOSE), role


def _bare(name: str) -> str:
    """A plain name, without its argument or its unit."""
    return plain_name(re.sub(r"[(\[].*", "", folded(name)))


def listed_name(name: str) -> str:
    """The result that the catalogue spells just so, or nothing."""
    own = entry.name if (entry := lookup(name.strip())) else ""
    return "arrival_value" if own == "arrival" else own if own in RESULTS else ""


@lru_cache(maxsize=256)
def textbook_name(name: str) -> str:
    """L, Lq, W, Wq or nothing. A small l or w is more often a cost."""
    symbol = _bare(name).capitalize()
    capital = len(symbol) > 1 or name.strip()[:1].isupper()
    return symbol if symbol in TEXTBOOK and capital and not _EXPRESSION.search(name[:200]) else ""


@lru_cache(maxsize=256)
def parameter_of(name: str) -> str:
    """The parameter that has this name, or nothing. f(i) is none, but a rate may have a unit."""
    found = _PARAMETERS.get(_bare(name), "") if name.strip() != "K" else "capacity"
    return "" if len(found) == 1 and folded(name) != found else found


def near_miss(name: str) -> str | None:
    """The quantity that an unknown name seems meant for.

    >>> near_miss("mean_lenght"), near_miss("avg_waiting_time"), near_miss("max_steps")
    ('mean_length', 'mean_wait', None)
    """
    if known(name) or _ABOUT_A_RESULT.fullmatch(folded(name[:60])) or _EXPRESSION.search(name[:60]):
        return None
    word = re.sub("average|avg|expected", "mean", _FILLER.sub("", _bare(name[:60])))
    alike = [x for x in _MEANT if sorted(x) == sorted(word) or (len(x) > 6 and x in word)]
    alike += get_close_matches(word, _MEANT, 1, 0.9)
    same_start = [x for x in _MEANT if x[0] == word[:1]]
    alike += get_close_matches(word, same_start, 1, 0.75 if len(word) == 4 else 0.8)
    return _MEANT[alike[0]] if alike else None


def guesses(unknown: Sequence[str]) -> str:
    """What the first names seem meant for, in brackets, or nothing."""
    meant = [(name, role) for name in unknown[:20] if (role := near_miss(name))]
    asked = "; ".join(f"for {quoted(name, 24)}, did you mean {role}?" for name, role in meant[:3])
    return f" ({asked})" if asked else ""


def read_quantity(name: str) -> str:
    """The result that the user named."""
    role = "V" if name == "J" else TEXTBOOK.get(textbook_name(name)) or role_of(name)
    if (found := listed_name(name) or role) in RESULTS:
        return found
    if entry := lookup(name):
        entry.require_number()
    raise InputError(f"unknown quantity {quoted(name)}; {suggestion(name, [*RESULTS])}")


def read_keyword(name: str) -> str:
    """What a keyword of `audit` gives: a result, an index or a parameter."""
    return name if name in ("state", "i", "j", *_LABELS, *PARAMETERS) else read_quantity(name)


def spelled_action(cell: Cell) -> Action | None:
    return _WORDS.get(folded(cell).strip(".'{}:()[]")) if isinstance(cell, str) else None


def first_numbers(cells: Sequence[Cell]) -> list[Value]:
    """The numbers among the first cells, or none if they cannot be read."""
    numbers = [cell for cell in cells[:200] if is_number(cell)]
    with suppress(InputError):
        return Table("").values(Column("", range(len(numbers)), numbers))
    return []


def are_states(cells: Sequence[Cell]) -> bool:
    """Whether the first numbers among these cells are 0, 1, 2 or so, and there are some."""
    numbers = first_numbers(cells)
    return bool(numbers) and all(isinstance(x, Fraction) and x >= 0 == x % 1 for x in numbers)


def holds_actions(cells: Sequence[Cell], codes: Container[Value]) -> bool:
    """Whether cells are mostly spelled actions, or all among the `codes` for them."""
    given = [cell for cell in cells[:200] if not is_blank(cell)]
    if codes and given and len(numbers := first_numbers(given)) == len(given):
        return all(number in codes for number in numbers)
    return 2 * sum(spelled_action(cell) is not None for cell in given) > len(given)

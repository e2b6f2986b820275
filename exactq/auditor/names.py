"""The names under which solvers give their results."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from exactq.errors import InputError, quoted, suggestion
from exactq.policy import ACTION_NAMES, Action
from exactq.tabular.cells import Cell, folded, is_blank, is_number
from exactq.tabular.table import WANTED, Column, Table, plain_name

Codes = Mapping[Fraction, Action]
"""The numbers that stand for actions."""

COSTS = ("V", "U", "arrival_value", "arrival_U")
PROBABILITIES = ("a", "p", "b")
DECISIONS = ("action", "arrival_action")
QUANTITIES = (*COSTS, "a", "p", "D", "b", *DECISIONS)
MEANS = ("mean_length", "mean_wait", "mean_sojourn")
MEASURES = ("tail", "loss", "wait_tail", "wait_cdf", "wait_quantile", "least_capacity", *MEANS)
BY_STATE = (*QUANTITIES, "tail")

# Names after a bar count only where no name before it is present.
_SPELLINGS = {
    "state": "state i | states k n index queuelength customers",
    "j": "j |",
    "V": "v value | values vi vn vni vstar vinf vopt valuefunction cost costs expectedcost "
    "| ji jn jstar jopt costtogo coststogo ctg valuefn valuefunc valfun valfn vfunc vfun vf val "
    "vals vnew vk statevalue statevalues totalcost expectedtotalcost mincost minimalcost "
    "minimumcost leastcost expectedvalue",
    "U": "u | ui money",
    "arrival_value": "arrivalvalue | arrivalvalues arrivalv arrivalcost itscost | varrival",
    "arrival_U": "arrivalu | itsu",
    "a": "a | ak ai aj",
    "p": "p | pi pj pk pn",
    "D": "d | di",
    "b": "b | bij",
    "action": "action policy | actions decision "
    "| sigma pol act acts decisions choice choices control strategy rule argmin policies mu",
    "arrival_action": "arrivalaction | arrivalactions arrivalpolicy onarrival",
    "tail": "tail | tails tailprobability tailprob",
    "loss": "loss | lossprobability lossprob ploss blocking blockingprobability blockingprob "
    "pblock pblocking",
    "wait_tail": "waittail | waitingtimetail waitccdf",
    "wait_cdf": "waitcdf | waitingtimecdf",
    "wait_quantile": "waitquantile |",
    "least_capacity": "leastcapacity |",
    "mean_length": "meanlength | meannumberinsystem",
    "mean_wait": "meanwait | meanwaitingtime meanwaittime",
    "mean_sojourn": "meansojourn | meansojourntime meanresponsetime",
}
_ROLES = {
    name: (rank, role)
    for role, spellings in _SPELLINGS.items()
    for rank, names in enumerate(spellings.split("|"))
    for name in names.split()
}
LOOSE = 2  # the rank of names that other things have too
_LABELS = ("capacity", "x", "at", "q", "s", "t")  # which index a measure, or give a threshold
_QUALIFIED = re.compile(
    r"(?:the)?(?:optimal|opt|best|final|computed)(.+)|(.+?)(?:opt|star|vector)|(v)(?:approx|est|hat|num|pi|vi)"
)
_WORDS = {w.lower(): letter for letter, name in ACTION_NAMES.items() for w in (letter, name)}


def known(name: str) -> int:
    """WANTED for the name of a result, 1 for that of an index, and 0 for any other."""
    if (role := role_of(name)) in (*QUANTITIES, *MEASURES) or name == "J":
        return WANTED
    return int(bool(role) or plain_name(name) in _LABELS)


def role_of(name: str) -> str:
    """What a column of this name holds, or nothing."""
    return (ranked_role(name) or (0, ""))[1]


@lru_cache(maxsize=256)
def ranked_role(name: str) -> tuple[int, str] | None:
    """The role of a name, after its rank: 0 for the surest."""
    bare = plain_name(re.sub(r"[(\[].*", "", folded(name)))
    found = _ROLES.get(plain_name(name)) or _ROLES.get(bare)
    if found is None and (qualified := _QUALIFIED.fullmatch(bare)):
        found = _ROLES.get(qualified[qualified.lastindex or 0])
        return found and (max(found[0], 1 if re.match("opt|best", bare) else LOOSE), found[1])
    return found


def read_quantity(name: str) -> str:
    if (role := "V" if name == "J" else role_of(name)) not in (*QUANTITIES, *MEASURES):
        choices = [*QUANTITIES, *MEASURES]
        raise InputError(f"unknown quantity {quoted(name)}; {suggestion(name, choices)}")
    return role


def read_keyword(name: str) -> str:
    """What a keyword of `audit` gives: a quantity, a measure, an index or a threshold."""
    return name if name in ("state", "i", "j", "K", *_LABELS) else read_quantity(name)


def spelled_action(cell: Cell) -> Action | None:
    return _WORDS.get(folded(cell).strip(".'{}:()[]")) if isinstance(cell, str) else None


def holds_actions(cells: Sequence[Cell], codes: Codes) -> bool:
    """Whether cells are mostly spelled actions, or all among the `codes` for them."""
    given = [cell for cell in cells[:200] if not is_blank(cell)]
    if codes and given and all(map(is_number, given)):
        table, column = Table(""), Column("", range(len(given)), given)
        with suppress(InputError):
            return all(value in codes for value in table.values(column))
    return 2 * sum(spelled_action(cell) is not None for cell in given) > len(given)


def may_be_actions(cells: Sequence[Cell]) -> bool:
    """Whether cells are spelled actions, or small whole numbers that may stand for them."""
    small: Codes = dict.fromkeys(map(Fraction, range(-1, 4)), "E")
    return holds_actions(cells, small)

"""What each column of a solver's output holds, by its name or else by its content."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import zip_longest

from exactq.errors import InputError, quoted, suggestion
from exactq.policy import ACTION_NAMES, Action
from exactq.tabular.cells import Cell, folded, is_blank, is_number
from exactq.tabular.table import Column, Table, plain_name

Codes = Mapping[Fraction, Action]
"""The numbers that stand for actions."""

COSTS = ("V", "U", "arrival_value", "arrival_U")
PROBABILITIES = ("a", "p", "b")
DECISIONS = ("action", "arrival_action")
QUANTITIES = (*COSTS, "a", "p", "D", "b", *DECISIONS)
MEANS = ("mean_length", "mean_wait", "mean_sojourn")
MEASURES = ("tail", "loss", "wait_tail", "wait_cdf", *MEANS)

# Names after the bar count only where no name before it is present.
_SPELLINGS = {
    "state": "state i | states k n index queuelength customers",
    "j": "j |",
    "V": "v value | values vi vn vni vstar vinf vopt valuefunction cost costs expectedcost",
    "U": "u | ui money",
    "arrival_value": "arrivalvalue | arrivalvalues arrivalv arrivalcost itscost",
    "arrival_U": "arrivalu | itsu",
    "a": "a | ak ai aj",
    "p": "p | pi pj pk pn",
    "D": "d | di",
    "b": "b | bij",
    "action": "action policy | actions decision",
    "arrival_action": "arrivalaction | arrivalactions arrivalpolicy onarrival",
}
_ROLES = {
    name: (rank, role)
    for role, spellings in _SPELLINGS.items()
    for rank, names in enumerate(spellings.split("|"))
    for name in names.split()
}
_DEFAULT_NAME = re.compile(r"|x|v\d|var\d|arr0|unnamed\d+|\d+")  # from R, MATLAB, NumPy, pandas
_LIKE_STATE = re.compile(r"^[sq]$|state|queue|length|level|insystem")
_WORDS = {w.lower(): letter for letter, name in ACTION_NAMES.items() for w in (letter, name)}


def is_known(name: str) -> bool:
    return _role(name) is not None


def role_of(name: str) -> str:
    """What a column of this name holds, or nothing."""
    return (_role(name) or (0, ""))[1]


def _role(name: str) -> tuple[int, str] | None:
    without_unit = plain_name(re.sub(r"[(\[].*", "", folded(name)))
    found = _ROLES.get(plain_name(name)) or _ROLES.get(without_unit)
    if found is None and (praised := re.fullmatch(r"(?:optimal|opt|best)(.+)", without_unit)):
        found = _ROLES.get(praised[1])
        return found and (1, found[1])
    return found


def read_quantity(name: str) -> str:
    if (role := role_of(name)) not in QUANTITIES:
        raise InputError(f"unknown quantity {quoted(name)}; {suggestion(name, list(QUANTITIES))}")
    return role


def read_keyword(name: str) -> str:
    """What a keyword of `audit` gives: a quantity, a measure, an index or a threshold."""
    if name in (*MEASURES, "state", "i", "j", "capacity", "K", "x", "s", "t"):
        return name
    return read_quantity(name)


def spelled_action(cell: Cell) -> Action | None:
    return _WORDS.get(folded(cell).strip(".'{}")) if isinstance(cell, str) else None


def holds_actions(cells: Sequence[Cell], codes: Codes) -> bool:
    """Whether cells are mostly spelled actions, or all among the `codes` for them."""
    given = [cell for cell in cells[:200] if not is_blank(cell)]
    if codes and given and all(map(is_number, given)):
        table, column = Table(""), Column("", range(len(given)), given)
        with suppress(InputError):
            return all(value in codes for value in table.values(column))
    return 2 * sum(spelled_action(cell) is not None for cell in given) > len(given)


def roles(
    table: Table, wanted: str | None, quantity: str | None, codes: Codes
) -> dict[str, Column]:
    """The columns in use, by what they hold. `wanted` and `quantity` are the user's word."""
    chosen = None if wanted is None else table.pick(wanted)
    others = [c for c in table.columns if c is not chosen and len(c.cells)]
    found = _by_name(table, others, codes, indices_only=chosen is not None)
    spare = [
        c
        for c in others
        if not (is_known(c.name) or all(map(is_blank, c.cells)) or _is_row_names(c, table))
    ]
    for index in ("state", "j")[: 2 if quantity == "b" else 1]:
        alone = len(spare) == 1 and chosen is None and not found.keys() & QUANTITIES
        if index not in found and spare and not alone and _is_index(spare[0], table):
            found[index] = spare.pop(0)
    if "j" in found and "b" not in (*found, quantity, chosen and role_of(chosen.name)):
        if "state" in found:  # J is also a common name for a cost
            spare.append(found.pop("j"))
        else:
            found["state"] = found.pop("j")
    indices = {role: column for role, column in found.items() if role not in QUANTITIES}
    if chosen is not None:
        role = role_of(chosen.name)
        if role not in DECISIONS and holds_actions(chosen.cells, codes):
            role = "action"
        return indices | {quantity or (role if role in QUANTITIES else "V"): chosen}
    if len(found) == len(indices):
        return indices | _by_content(table, spare, quantity, codes)
    letters = [c for c in spare if holds_actions(c.cells, codes)]
    if len(letters) == 1 and not found.keys() & DECISIONS:
        found["action"] = letters[0]
    if quantity is None or quantity in found:
        return found
    measured = [role for role in found if role in QUANTITIES]
    same_sort = [role for role in measured if (role in DECISIONS) == (quantity in DECISIONS)]
    if len(same_sort) == 1:
        found[quantity] = found.pop(same_sort[0])
    elif not same_sort:
        found = _by_content(table, spare, quantity, codes) | found
    if quantity not in found:
        raise InputError(f"{table.source} has no column of {quantity}; choose one with --column")
    return found


def _by_name(
    table: Table, columns: list[Column], codes: Codes, indices_only: bool
) -> dict[str, Column]:
    ranked = []
    for column in columns:
        if (named := _role(column.name)) is None:
            continue
        rank, role = named
        if role in ("a", "p") and holds_actions(column.cells, codes):  # a and pi, as in MDPs
            rank, role = 2, "action"
        cells = column.cells
        if role in ("a", "p", "D") and isinstance(cells[0], list):
            continue  # a matrix, like an MDP's P
        if rank and role == "state" and len(cells) > 1 and cells.count(cells[0]) == len(cells):
            continue  # an n that never changes is a setting
        if not indices_only or role not in QUANTITIES:
            ranked.append((rank, role, column))
    found: dict[str, tuple[int, Column]] = {}
    for rank, role, column in sorted(ranked, key=lambda entry: entry[0]):
        best, first = found.setdefault(role, (rank, column))
        if best == rank and first.cells != column.cells:
            cure = "choose one with --column" if role in QUANTITIES else "rename one"
            raise InputError(
                f"{table.source} has two columns of {role}, {quoted(first.name)} and "
                f"{quoted(column.name)}; {cure}"
            )
    return {role: column for role, (_, column) in found.items()}


def _is_index(column: Column, table: Table) -> bool:
    """Whether a column with no known name holds states.

    One with a name of the user's own does only if it has each of 0, 1, 2, ... once. Under a
    name that suggests states, they may start anywhere.
    """
    texts = [str(cell).replace(",", ".") for cell in column.cells[:200] if is_number(cell)]
    if not texts or not all(re.fullmatch(r"\d+(\.0*)?|\d\.\d+[eEdD]\+\d+", x) for x in texts):
        return False
    if _DEFAULT_NAME.fullmatch(plain_name(column.name)):
        return all(x is not None and x % 1 == 0 for x in table.values(column))
    values = table.values(column) if all(map(is_number, column.cells)) else []
    states = {int(x) for x in values if isinstance(x, Fraction) and x.denominator == 1}
    suggestive = len(states) > 1 and _LIKE_STATE.search(plain_name(column.name))
    low = min(states) if suggestive else 0
    return states == set(range(low, low + len(column.cells)))


def _is_row_names(column: Column, table: Table) -> bool:
    """R numbers the rows from 1, in a column with no name under a header."""
    counting = all(cell in (n, str(n)) for n, cell in enumerate(column.cells, 1))
    return counting and not column.name and any(c.name for c in table.columns)


def _by_content(
    table: Table, spare: list[Column], quantity: str | None, codes: Codes
) -> dict[str, Column]:
    """With no known name, letters are actions, and a lone column of numbers is V."""
    letters = [c for c in spare if holds_actions(c.cells, codes)]
    numeric = [c for c in spare if any(map(is_number, c.cells)) and c not in letters]
    if quantity is None:
        title = len(table.columns) == 1 and " " in table.columns[0].name
        if not title and not all(_DEFAULT_NAME.fullmatch(plain_name(c.name)) for c in numeric):
            numeric = []
            letters = letters if len(spare) == len(letters) else []
    if quantity == "b" and len(numeric) > 1:  # the matrix itself
        matrix = [list(row) for row in zip_longest(*(c.cells for c in numeric))]
        return {"b": Column("", max((c.rows for c in numeric), key=len), matrix)}
    if len(letters) > 1 or len(numeric) > 1:
        raise InputError(
            f"{table.source} does not say what its columns hold; add a header, or give --column"
        )
    if quantity in DECISIONS:
        held = {quantity: letters or numeric}
    else:
        held = {quantity or "V": numeric, "action": letters}
    return {role: columns[0] for role, columns in held.items() if columns}

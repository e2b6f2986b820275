"""What each column of a solver's output holds, by its name or else by its content."""

import re

from exactq.errors import InputError, quoted, suggestion
from exactq.policy import ACTION_NAMES, Action
from exactq.tabular.cells import Cell, folded, is_blank, is_number
from exactq.tabular.table import Column, Table, plain_name

COSTS = ("V", "U", "arrival_value", "arrival_U")
PROBABILITIES = ("a", "p", "b")
DECISIONS = ("action", "arrival_action")
QUANTITIES = (*COSTS, "a", "p", "D", "b", *DECISIONS)

# Names after the bar count only where no name before it is present.
_SPELLINGS = {
    "state": "state i | states k n index queuelength customers",
    "j": "j |",
    "V": "v value | values vi vn vni vstar valuefunction cost costs",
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
_WORDS = {w.lower(): letter for letter, name in ACTION_NAMES.items() for w in (letter, name)}


def is_known(name: str) -> bool:
    return _role(name) is not None


def _role(name: str) -> tuple[int, str] | None:
    without_unit = re.sub(r"[(\[].*", "", folded(name))
    return _ROLES.get(plain_name(name)) or _ROLES.get(plain_name(without_unit))


def read_quantity(name: str) -> str:
    role = _role(name)
    if role is None or role[1] not in QUANTITIES:
        raise InputError(f"unknown quantity {quoted(name)}; {suggestion(name, list(QUANTITIES))}")
    return role[1]


def spelled_action(cell: Cell) -> Action | None:
    return _WORDS.get(folded(cell).strip(".'")) if isinstance(cell, str) else None


def holds_actions(cells: list[Cell]) -> bool:
    given = [cell for cell in cells[:200] if not is_blank(cell)]
    return 2 * sum(spelled_action(cell) is not None for cell in given) > len(given)


def roles(table: Table, wanted: str | None, quantity: str | None) -> dict[str, Column]:
    """The columns in use, by what they hold. `wanted` and `quantity` are the user's word."""
    chosen = None if wanted is None else table.pick(wanted)
    others = [c for c in table.columns if c is not chosen and len(c.cells)]
    found = _by_name(table, others, indices_only=chosen is not None)
    spare = [c for c in others if not is_known(c.name) and not all(map(is_blank, c.cells))]
    for index in ("state", "j")[: 2 if quantity == "b" else 1]:
        alone = len(spare) == 1 and chosen is None and not found.keys() & QUANTITIES
        if index not in found and spare and not alone and _is_index(spare[0], table):
            found[index] = spare.pop(0)
    if "state" not in found and "j" in found and "b" not in (*found, quantity):
        found["state"] = found.pop("j")
    indices = {role: column for role, column in found.items() if role not in QUANTITIES}
    if chosen is not None:
        named = (_role(chosen.name) or (0, "V"))[1]
        by_content = (
            "action" if holds_actions(list(chosen.cells)) and named not in DECISIONS else named
        )
        return indices | {quantity or (by_content if by_content in QUANTITIES else "V"): chosen}
    if len(found) == len(indices):
        return indices | _by_content(table, spare, quantity)
    if quantity is None:
        return found
    measured = [role for role in found if role in QUANTITIES]
    same_sort = [role for role in measured if (role in DECISIONS) == (quantity in DECISIONS)]
    if quantity not in found and len(same_sort) == 1:
        found[quantity] = found.pop(same_sort[0])
    if quantity not in found:
        raise InputError(f"{table.source} has no column of {quantity}; choose one with --column")
    return found


def _by_name(table: Table, columns: list[Column], indices_only: bool) -> dict[str, Column]:
    ranked = []
    for column in columns:
        if (named := _role(column.name)) is not None:
            rank, role = named
            if role in ("a", "p") and holds_actions(list(column.cells)):  # a and pi, as in MDPs
                rank, role = 2, "action"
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
    """Whether an unnamed column holds states. R's row names, 1 to n under a header, do not."""
    texts = [str(cell).replace(",", ".") for cell in column.cells[:200] if is_number(cell)]
    whole = all(re.fullmatch(r"\d+(\.0*)?|\d\.\d+[eEdD]\+\d+", text) for text in texts)
    if not (_DEFAULT_NAME.fullmatch(plain_name(column.name)) and texts and whole):
        return False
    return all(x is not None and x % 1 == 0 for x in table.values(column)) and not is_row_names(
        column, table
    )


def is_row_names(column: Column, table: Table) -> bool:
    counting = all(cell in (n, str(n)) for n, cell in enumerate(column.cells, 1))
    return counting and not column.name and any(c.name for c in table.columns)


def _by_content(table: Table, spare: list[Column], quantity: str | None) -> dict[str, Column]:
    """With no known name, letters are actions, and a lone column of numbers is V."""
    spare = [c for c in spare if not is_row_names(c, table)]
    letters = [c for c in spare if holds_actions(list(c.cells))]
    numeric = [c for c in spare if any(map(is_number, c.cells)) and c not in letters]
    if quantity is None:
        title = len(table.columns) == 1 and " " in table.columns[0].name
        if not title and not all(_DEFAULT_NAME.fullmatch(plain_name(c.name)) for c in numeric):
            numeric = []
            letters = letters if len(spare) == len(letters) else []
    if quantity == "b" and len(numeric) > 1:  # the matrix itself
        matrix = [list(row) for row in zip(*(c.cells for c in numeric), strict=False)]
        return {"b": Column("", numeric[0].rows, matrix)}
    if len(letters) > 1 or len(numeric) > 1:
        raise InputError(
            f"{table.source} does not say what its columns hold; add a header, or give --column"
        )
    if quantity in DECISIONS:
        held = {quantity: letters or numeric}
    else:
        held = {quantity or "V": numeric, "action": letters}
    return {role: columns[0] for role, columns in held.items() if columns}

"""Values that are not simply listed by state: measures, and headers that give their arguments."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.auditor import names
from exactq.auditor.given import Given
from exactq.auditor.input import roles
from exactq.auditor.names import BY_STATE, COSTS, DECISIONS, MAY_ACT, MEASURES, role_of
from exactq.auditor.settings import Settings
from exactq.auditor.truth import UNLIMITED, Key, key_text, true_values
from exactq.errors import InputError, LimitError
from exactq.model import Model
from exactq.numbers.rational import brief_text
from exactq.quantities.catalogue import TEXTBOOK
from exactq.quantities.entry import Argument
from exactq.tabular.cells import Value, folded, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.roles import Role, resolve
from exactq.tabular.table import Column, Entry, Table

# As `tabulate` writes them
_WORDS = {"infinite": "inf"} | dict.fromkeys(("undefined", "undecided", "too large", "no model"))
_OF_THE_POLICY = ("s", "t", "m")
_FARTHEST = 10**1200


class Points:
    """The `values`, as (quantity, key, number), and the columns and scalars that were `taken`.

    A value with no index has the key None.
    """

    def __init__(self, given: Given, table: Table, chosen: Column | None, asked: Settings) -> None:
        self.given, self.table, self.chosen, self.asked = given, table, chosen, asked
        self.several = bool(given.place)  # whether the file has other models too
        self.values: list[tuple[str, Key, Value]] = []
        self.taken: set[Column] = set()
        self.states: list[Column] = []  # those that a header names as its argument
        items = [chosen] if chosen else [c for c in (*table.columns, *table.scalars) if c.cells]
        has_queue = any(names.textbook_name(x.name) in ("Lq", "Wq") for x in items)
        self.any_case = self.several or has_queue
        self.calls = {x: call for x in items if (call := self._call(x))}
        for item, call in self.calls.items():
            self._add_call(item, call)
        items = [x for x in items if x not in self.taken]
        self.listed = [c for c in table.columns if self._is_listed(c)]
        for name, item in self._measures(items):
            self._add_measure(name, item)
        if not self.listed and None not in (given.model.c, given.model.f):
            for item in filter(self._is_threshold, items):
                self._add_measure(item.name, item)

    def add_values(self) -> None:
        """A lone value is at the model's capacity, or `at`. One with no truth may be missing."""
        given = self.given
        for name, key, number in self.values:
            is_missing = number is None or number != number
            try:
                key = _placed(name, key, given.model, self.asked.at)
                if is_missing:
                    true_values(name, [key], given.model, None)
            except InputError as error:
                if not is_missing or isinstance(error, LimitError):
                    raise
                reason = "where neither it nor the truth has a value"
                given.notes.append(f"Not compared: {name}, {reason}.")
            else:
                given.add(name, key, math.nan if number is None else number)
        for name in {name for name, _, _ in self.values} & given.numbers.keys():
            given.numbers[name] = dict(sorted(given.numbers[name].items()))
        s, t = (given.numbers.get(name, {}).get(UNLIMITED, math.nan) for name in "st")
        if 0 <= s < t and s % 1 == t % 1 == 0:  # then the report also says what a slip would cost
            given.thresholds = {"s": int(s), "t": int(t)}

    def _call(self, column: Column) -> roles.Call | None:
        """The user's `quantity` overrides a header, and a list by state may be padded."""
        call, quantity = roles.call_in(self.table, column), self.asked.quantity
        if call is None or call.name not in BY_STATE:
            return None if quantity and self.chosen else call
        if not (any(c.name for c in call.arguments) or _is_one_value(column)):
            return None  # V(1000) over many values is V after 1000 steps
        padded = call.arguments[0].name and not self.several and any(map(is_blank, column.cells))
        codes = self.asked.action_codes if call.name in MAY_ACT else {}
        is_policy = names.holds_actions(column.cells, codes)
        return None if padded or is_policy or quantity in BY_STATE else call

    def _is_listed(self, column: Column) -> bool:
        """Whether a column lists results by state. One value for each model is no such list."""
        named = role_of(column.name) in BY_STATE and column not in self.taken
        one_value = self.several and len(column.cells) <= 1 and not column.keys
        return named and (not one_value or "state" in (role_of(c.name) for c in self.table.columns))

    def _add_call(self, column: Column, call: roles.Call) -> None:
        needed = names.arguments_of(call.name)
        wanted, least = (*needed, *names.entry_of(call.name).optional), len(needed)
        keys = map(self._keys, wanted, call.arguments)
        for row, *point, number in zip(column.rows, *keys, self._numbers(column), strict=False):
            if None in point:
                raise self.table.error(row, "an argument is missing; add it", column)
            options = ",".join(map(str, point[least:]))
            name = f"{call.name}({wanted[0].name},{options})" if options else call.name
            self.values.append((name, point[0] if least == 1 else tuple(point[:least]), number))
        self.taken.add(column)
        for argument, index in zip(wanted, call.arguments, strict=False):
            is_threshold = argument.keyword == "policy" or (argument.whole and index.name == "t")
            if not (is_threshold and index.name in _OF_THE_POLICY):
                self.taken.add(index)
        self.states += [c for c in call.arguments[:1] if c.name and wanted[0].column == "state"]

    def _numbers(self, column: Column) -> list[Value]:
        cells = [_WORDS.get(folded(x), x) if isinstance(x, str) else x for x in column.cells]
        return self.table.values(column.holding(cells), binary=True)

    def _keys(self, argument: Argument, index: Column) -> list[Any]:
        if argument.whole:
            return whole_numbers(self.table, index, argument.kind)
        return self.table.finite(index, binary=argument.column != "q", gaps=True)

    def _measures(self, items: list[Column]) -> list[tuple[str, Column]]:
        """Each measure that has a name, and the one that the user's `quantity` names."""
        quantity = self.asked.quantity
        meant = {x: quantity if x.name == quantity else role_of(x.name) for x in items}
        for item in () if self._has_states() else items:
            if self.several or any(map(_is_value, item.cells[:200])):
                meant[item] = self._textbook(item.name) or meant[item]
        named = [(name, x) for x, name in meant.items() if name in MEASURES]
        if "least_capacity" in dict(named):
            named = [(name, x) for name, x in named if name != "loss"]
        if quantity in MEASURES and quantity not in (x[0] for x in (*named, *self.values)):
            spare = self.chosen or self._only_spare(quantity, items)
            return [(quantity, spare), *(x for x in named if x[1] is not spare)]
        return named if self.chosen is None or quantity in (None, *dict(named)) else []

    def _textbook(self, name: str) -> str | None:
        """Among models, or beside Lq or Wq, a small l or w is a textbook's name too."""
        return TEXTBOOK.get(names.textbook_name(name.upper() if self.any_case else name))

    def _has_states(self) -> bool:
        """Beside states or a policy, L and W may be many things, such as Leave and Wait."""
        columns = self.table.columns
        headed = {len(c.cells) for c in columns if c.name and " " not in c.name}
        return bool(
            self.listed
            or self.states
            or self.asked.quantity in BY_STATE
            or any(names.ranked_role(c.name) == (0, "state") for c in columns)
            or any(len(c.cells) not in (1, *headed) for c in columns)  # a list with no name is V
            or {"s", "t"} <= {x.name for x in self.table.scalars}
        )

    def _only_spare(self, quantity: str, items: list[Column]) -> Column:
        """The one column of numbers that is no index. With no header, the first is the index."""
        spare = [c for c in self.table.columns if c.kind == "number" and c not in self.taken]
        spare = [c for c in spare if not roles.argument_of(quantity).claims(c)]
        if not spare and len(symbols := [x for x in items if names.textbook_name(x.name)]) == 1:
            return symbols[0]
        spare = spare[1:] if len(spare) == 2 and not any(c.name for c in spare) else spare
        role = Role(quantity, [], could_hold=bool, option="column")
        if not (found := resolve(self.table, [role], spare)):
            raise lacking(self.table, quantity)
        return found[quantity]

    def _is_threshold(self, item: Column) -> bool:
        """Whether this is s, t or m in a table of values, and so is judged as a number."""
        if isinstance(item, Entry) or item.name not in _OF_THE_POLICY or item in self.taken:
            return False
        if not (self.several or self.calls or item.name == "m" or len(self.table.columns) == 1):
            is_pair = {"s", "t"} <= {c.name for c in self.table.columns}  # judged by its regret
            if is_pair or (item.name == "t" and not names.are_states(item.cells)):  # or a time
                return False
        return _is_one_value(item)

    def _add_measure(self, name: str, item: Column) -> None:
        is_word = isinstance(item, Entry) and not _is_value(item.value)
        column = item.holding([None]) if is_word else item
        index = self._index(name, column) if name not in _OF_THE_POLICY else None
        listed = {role_of(c.name) for c in self.listed if c is not column}
        if index is None and name == "loss" and listed & {*COSTS, *DECISIONS}:
            return  # that of a solver which learns
        values, noun = self._numbers(column), roles.argument_of(name).name
        distinct: list[Value] = [*dict.fromkeys(x for x in values if x is not None)] or [None]
        held = f"{self.table.source} has {len(values)} values of {name}"
        by_state, in_table = listed or self.states, self.calls or self.several
        copies = (self.several and not by_state) or (in_table and _is_one_value(column))
        if index and len(index.cells) != len(values):
            raise InputError(f"{held} for {len(index.cells)} of {noun}; give one for each")
        if index:
            keys = self._keys(names.arguments_of(name)[0], index)
            found = by_key(self.table, column, keys, values, noun)
            self.values += [(name, key, number) for key, number in found.items()]
        elif len(distinct) == 1 or copies:  # as in a model's repeated rows
            self.values += [(name, None, number) for number in distinct]
        elif by_state or self._textbook(item.name):
            return  # it is something else, with a value at each state
        else:
            raise InputError(f"{held}; add a column {noun} that says what each is for")
        self.taken.add(item)
        if self._textbook(item.name):
            meaning = names.entry_of(name).meaning
            self.given.notes.append(f"{item.name.strip()[:20]} is read as {name}, {meaning}.")

    def _index(self, name: str, column: Column) -> Column | None:
        """A column by its name, the keys of a mapping, an unnamed first column, or one value."""
        table, role = self.table, roles.argument_of(name)
        columns = [c for c in table.columns if c is not column and not all(map(is_blank, c.cells))]
        if any(c.rows == column.rows and c is not column for c in self.listed):
            columns = [c for c in columns if c.name != "k"]
        two_rows = len(column.cells) == len({*map(str, column.cells)}) == 2
        if _is_one_value(column) and not (two_rows or names.entry_of(name).arguments):
            arguments = [c for call in self.calls.values() for c in call.arguments]
            columns = [c for c in columns if c not in arguments]  # as beside loss(K)
        named = sorted(filter(role.claims, columns), key=lambda c: role.rank(c.name) or 0)
        index = index_for(column, named)
        if not index and column.keys and not _numbers_rows(column, name, bool(self.calls)):
            return column.holding(column.keys)
        first = [c for c in table.columns[:1] if c is not column and c.rows == column.rows]
        others = [c for c in first if not (c.name or column.name)]
        lone = table.scalars if len(column.cells) == 1 else []
        others += [x for x in lone if role.rank(x.name) in (0, 1) and is_number(x.value)]
        if index := index or next(iter(others), None):
            self.taken.add(index)
        return index


def lacking(table: Table, quantity: str) -> OptionNeeded:
    return OptionNeeded(f"{table.source} has no column of {quantity}; choose one with `column`")


def whole_numbers(table: Table, column: Column, noun: str = "state") -> list[int | None]:
    def whole(value: Value) -> int | None:
        if value is None or (0 <= value < _FARTHEST and value == int(value)):
            return None if value is None else int(value)
        shown = brief_text(value) if isinstance(value, Fraction) else value
        raise InputError(f"{shown} is not a {noun}; use whole numbers from 0")

    return table.each(column.holding(table.values(column)), whole)


def index_for(column: Column, indices: Sequence[Column]) -> Column | None:
    """The index in the same table as a column, or else one that is a list of its own."""
    is_list = isinstance(column.rows, range)
    as_long = [x for x in indices if len(x.rows) == len(column.rows)]
    beside = [x for x in as_long if x.rows[0] == column.rows[0]]
    alike = [x for x in as_long if isinstance(x.rows, range) == is_list]
    apart = [x for x in indices if is_list and isinstance(x.rows, range)]
    return next(iter(beside or alike or apart), None)


def by_key(
    table: Table, column: Column, keys: Sequence[Key], values: Sequence[Any], noun: str = "state"
) -> dict[Key, Any]:
    """Values in the order of their keys. A key may repeat only with the same value."""
    limits.require("states", len(values) - 1, table.source)
    found: dict[Key, Any] = {}
    for row, key, value in zip(column.rows, keys, values, strict=False):
        if key is None or (isinstance(key, tuple) and None in key):
            if value is not None:
                raise table.error(row, f"the {noun} is missing; add it")
        elif found.get(key) is None:
            found[key] = value
        elif value is not None and found[key] is not value and found[key] != value:
            cause = f"{noun} {key} appears twice, with different entries"
            raise table.error(row, f"{cause}; keep one row for each {noun}", column)
    return dict(sorted(found.items()))


def _placed(name: str, key: Key, model: Model, at: Fraction | None) -> Key:
    argument, index = names.arguments_of(name)[0], names.index_of(name)
    option, own = ("capacity", model.capacity) if index == "capacity" else ("at", at)
    if key is None and own is None and not names.entry_of(name).arguments:
        return UNLIMITED
    if key is None and own is None:
        cure = f"put it in a column, or give `{option}`"
        raise OptionNeeded(f"{name} has a value with no {index}; {cure}")
    try:
        return key if isinstance(key, tuple) else argument.read(own if key is None else key)
    except LimitError:
        raise
    except InputError as error:
        if key is None:
            raise OptionNeeded(f"`{option}` does not fit {name}: {error}") from None
        cause = f"{name} is given at {index} {key_text(key)}, which cannot be"
        raise InputError(f"{cause}; check it") from None


def _is_value(cell: Any) -> bool:
    return is_number(cell) or (isinstance(cell, str) and folded(cell) in _WORDS)


def _is_one_value(column: Column) -> bool:
    """Whether a column repeats one value down the rows, though a copy of it may be wrong."""
    return len(set(map(str, column.cells))) <= 2


def _numbers_rows(column: Column, name: str, beside_calls: bool) -> bool:
    """Whether keys are those that pandas gives to rows. Of the indices, only a time may be 0."""
    keys = column.keys or ()
    from_zero = keys[0] in (0, "0") and (isinstance(keys, range) or names.index_of(name) != "x")
    return from_zero and (beside_calls or len(set(map(str, column.cells))) == 1)

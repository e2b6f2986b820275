"""Values that are not simply listed by state: measures, and headers that give their arguments."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactq.auditor import names
from exactq.auditor.given import Given
from exactq.auditor.input.headers import Call, as_column, call_in, is_one_value
from exactq.auditor.input.keys import by_key, index_for, whole_numbers
from exactq.auditor.names import BY_STATE, COSTS, DECISIONS, MAY_ACT, MEASURES, role_of
from exactq.auditor.settings import Settings
from exactq.auditor.truth import UNLIMITED, Key, key_text, true_values
from exactq.errors import InputError, LimitError
from exactq.model import Model
from exactq.quantities.catalogue import TEXTBOOK
from exactq.quantities.entry import Argument
from exactq.tabular.cells import Value, folded, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.roles import choices
from exactq.tabular.table import Column, Entry, Table, plain_name

# Other names for the column of an argument, of which the first two also name a single value
_INDICES = {
    "capacity": ("capacity", "k", "capacities"),
    "x": ("x", "at", "t", "time"),
    "q": ("q", "at", "quantile"),
    "loss": ("at", "target", "loss"),
}
# As `tabulate` writes them
_WORDS = {"infinite": "inf"} | dict.fromkeys(("undefined", "undecided", "too large", "no model"))
_OF_THE_POLICY = ("s", "t", "m")


class Points:
    """The `values`, as (quantity, key, number), and the columns and scalars that were `taken`.

    A value with no index has the key None.
    """

    def __init__(self, given: Given, table: Table, chosen: Column | None, asked: Settings) -> None:
        self.given, self.table, self.chosen = given, table, chosen
        self.several = bool(given.place)  # whether the file has other models too
        self.quantity, self.codes = asked.quantity, asked.action_codes
        self.values: list[tuple[str, Key, Fraction | float]] = []
        self.taken: list[Column | Entry] = []
        self.states: list[Column] = []  # those that a header names as its argument
        self.notes: list[str] = []
        items: list[Column | Entry] = [*(c for c in table.columns if c.cells), *table.scalars]
        items = items if chosen is None else [chosen]
        has_queue = any(names.textbook_name(x.name) in ("Lq", "Wq") for x in items)
        self.any_case = self.several or has_queue
        self.calls = [(x, call) for x in items if (call := self._call(x))]
        for item, call in self.calls:
            self._add_call(item, call)
        items = [x for x in items if not self.has(x)]
        self.listed = [c for c in table.columns if self._is_listed(c)]
        for name, item in self._measures(items):
            self._add_measure(name, item)
        if not self.listed and None not in (given.model.c, given.model.f):
            for item in filter(self._is_threshold, items):
                self._add_measure(item.name, item)

    def add_values(self, at: Fraction | None) -> None:
        """A lone value is at the model's capacity, or `at`. One with no truth may be missing."""
        given = self.given
        for name, key, number in self.values:
            is_missing = isinstance(number, float) and math.isnan(number)
            try:
                key = _placed(name, key, given.model, at)
                if is_missing:
                    true_values(name, [key], given.model, None)
            except InputError as error:
                if not is_missing or isinstance(error, LimitError):
                    raise
                given.notes.append(
                    f"Not compared: {name}, where neither it nor the truth has a value."
                )
            else:
                given.add(name, key, number)
        for name in {name for name, _, _ in self.values} & given.numbers.keys():
            given.numbers[name] = dict(sorted(given.numbers[name].items()))
        s, t = (given.numbers.get(name, {}).get(UNLIMITED, math.nan) for name in "st")
        if 0 <= s < t and s % 1 == t % 1 == 0:  # then the report also says what a slip would cost
            given.thresholds = {"s": int(s), "t": int(t)}

    def has(self, item: Column | Entry) -> bool:
        return any(item is x for x in self.taken)

    def _call(self, item: Column | Entry) -> Call | None:
        """The user's `quantity` overrides a header, and a list by state may be padded."""
        call = call_in(self.table, column := as_column(item))
        if call is None or call.name not in BY_STATE:
            return call if self.quantity is None or self.chosen is None else None
        if not (any(c.name for c in call.arguments) or is_one_value(column)):
            return None  # V(1000) over many values is V after 1000 steps
        padded = call.arguments[0].name and not self.several and any(map(is_blank, column.cells))
        is_policy = names.holds_actions(column.cells, self.codes if call.name in MAY_ACT else {})
        return None if padded or is_policy or self.quantity in BY_STATE else call

    def _is_listed(self, column: Column) -> bool:
        """Whether a column lists results by state. One value for each model is no such list."""
        named = role_of(column.name) in BY_STATE and not self.has(column)
        one_value = self.several and len(column.cells) <= 1 and not column.keys
        return named and (not one_value or "state" in (role_of(c.name) for c in self.table.columns))

    def _add_call(self, item: Column | Entry, call: Call) -> None:
        column, least = as_column(item), len(names.arguments_of(call.name))
        wanted = (*names.arguments_of(call.name), *names.entry_of(call.name).optional)
        keys = [self._keys(*pair) for pair in zip(wanted, call.arguments, strict=False)]
        for row, number, *point in zip(column.rows, self._numbers(column), *keys, strict=False):
            if None in point:
                raise InputError(f"{self.table.place(row, column)}: an argument is missing; add it")
            options = ",".join(map(str, point[least:]))
            name = f"{call.name}({wanted[0].name},{options})" if options else call.name
            self._add(name, point[0] if least == 1 else tuple(point[:least]), number)
        self.taken.append(item)
        for argument, index in zip(wanted, call.arguments, strict=False):
            is_threshold = argument.keyword == "policy" or (argument.whole and index.name == "t")
            self.taken += [] if is_threshold and index.name in _OF_THE_POLICY else [index]
        self.states += [c for c in call.arguments[:1] if c.name and wanted[0].column == "state"]

    def _add(self, name: str, key: Key, number: Value) -> None:
        self.values.append((name, key, math.nan if number is None else number))

    def _numbers(self, column: Column) -> list[Value]:
        cells = [_WORDS.get(folded(x), x) if isinstance(x, str) else x for x in column.cells]
        return self.table.values(replace(column, cells=cells), binary=True)

    def _keys(self, argument: Argument, index: Column) -> list[Any]:
        if argument.whole:
            return whole_numbers(self.table, index, argument.kind)
        keys = self.table.values(index, binary=argument.column != "q")
        for row, cell, key in zip(index.rows, index.cells, keys, strict=True):
            if isinstance(key, float):
                raise self.table.bad_cell(row, index, cell, "a number")
        return keys

    def _measures(self, items: list[Column | Entry]) -> list[tuple[str, Column | Entry]]:
        """Each measure that has a name, and the one that the user's `quantity` names."""
        quantity, textbook = self.quantity, not self._has_states()
        named = [(name, x) for x in items if (name := self._name(x, textbook)) in MEASURES]
        if any(name == "least_capacity" for name, _ in named):
            named = [(name, x) for name, x in named if name != "loss"]
        if quantity in MEASURES and quantity not in (x[0] for x in (*named, *self.values)):
            own = self.chosen or self._only_spare(quantity, items)
            return [(quantity, own), *(x for x in named if x[1] is not own)]
        return named if self.chosen is None or quantity in (None, *(x[0] for x in named)) else []

    def _symbol(self, item: Column | Entry) -> str:
        """Among models, or beside Lq or Wq, a small l or w is a textbook's name too."""
        return names.textbook_name(item.name.upper() if self.any_case else item.name)

    def _name(self, item: Column | Entry, textbook: bool) -> str:
        is_result = self.several or any(map(_is_value, as_column(item).cells[:200]))
        if textbook and is_result and (symbol := self._symbol(item)):
            return TEXTBOOK[symbol]
        return item.name if item.name == self.quantity else role_of(item.name)

    def _has_states(self) -> bool:
        """Beside states or a policy, L and W may be many things, such as Leave and Wait."""
        columns = self.table.columns
        headed = {len(c.cells) for c in columns if c.name and " " not in c.name}
        return bool(
            self.listed
            or self.states
            or self.quantity in BY_STATE
            or any(names.ranked_role(c.name) == (0, "state") for c in columns)
            or any(len(c.cells) not in (1, *headed) for c in columns)  # a list with no name is V
            or {"s", "t"} <= {x.name for x in self.table.scalars}
        )

    def _only_spare(self, quantity: str, items: list[Column | Entry]) -> Column | Entry:
        """The one column of numbers that is no index. With no header, the first is the index."""
        spare = [c for c in self.table.columns if c.kind == "number" and not self.has(c)]
        spare = [c for c in spare if plain_name(c.name) not in _spellings(quantity)]
        if len(spare) == 1 or (len(spare) == 2 and not any(c.name for c in spare)):
            return spare[-1]
        if not spare and len(symbols := [x for x in items if names.textbook_name(x.name)]) == 1:
            return symbols[0]
        cure = choices(self.table, "column", spare) or "`column`"
        raise OptionNeeded(
            f"{self.table.source} has no single column of {quantity}; choose with {cure}"
        )

    def _is_threshold(self, item: Column | Entry) -> bool:
        """Whether this is s, t or m in a table of values, and so is judged as a number."""
        if isinstance(item, Entry) or item.name not in _OF_THE_POLICY or self.has(item):
            return False
        if not (self.several or self.calls or item.name == "m" or len(self.table.columns) == 1):
            is_pair = {"s", "t"} <= {c.name for c in self.table.columns}  # judged by its regret
            if is_pair or (item.name == "t" and not names.are_states(item.cells)):  # or a time
                return False
        return is_one_value(item)

    def _add_measure(self, name: str, item: Column | Entry) -> None:
        column = as_column(item)
        if isinstance(item, Entry) and not _is_value(item.value):
            column = replace(column, cells=[None])
        index = self._index(name, column) if name not in _OF_THE_POLICY else None
        roles = {role_of(c.name) for c in self.listed if c is not column}
        if index is None and name == "loss" and roles & {*COSTS, *DECISIONS}:
            return  # that of a solver which learns
        values, noun = self._numbers(column), _spellings(name)[0]
        distinct = [*dict.fromkeys(x for x in values if x is not None)] or [math.nan]
        if index is not None:
            if len(index.cells) != len(values):
                raise InputError(
                    f"{self.table.source} has {len(values)} values of {name} for "
                    f"{len(index.cells)} of {noun}; give one for each"
                )
            keys = self._keys(names.arguments_of(name)[0], index)
            for key, number in by_key(self.table, column, keys, values, noun).items():
                self._add(name, key, number)
        elif len(distinct) == 1 or self._has_copies(column, bool(roles or self.states)):
            for number in distinct:
                self._add(name, None, number)
        elif roles or self.states or self._symbol(column):
            return  # it is something else, with a value at each state
        else:
            raise InputError(
                f"{self.table.source} has {len(values)} values of {name}; add a column {noun} "
                "that says what each is for"
            )
        self.taken.append(item)
        if self._symbol(item):
            meaning = names.entry_of(name).meaning
            self.notes.append(f"{item.name.strip()[:20]} is read as {name}, {meaning}.")

    def _has_copies(self, column: Column, by_state: bool) -> bool:
        """Whether cells that differ are meant as one value, as in a model's repeated rows."""
        in_table = bool(self.calls or self.several)
        return (self.several and not by_state) or (in_table and is_one_value(column))

    def _index(self, name: str, column: Column) -> Column | None:
        """A column by its name, the keys of a mapping, an unnamed first column, or one value."""
        table, spellings = self.table, _spellings(name)
        columns = [c for c in table.columns if c.cells and c is not column]
        if any(c.rows == column.rows and c is not column for c in self.listed):
            columns = [c for c in columns if c.name != "k"]
        if is_one_value(column) and not names.entry_of(name).arguments:  # as beside loss(K)
            arguments = [c for _, call in self.calls for c in call.arguments]
            two_rows = len(column.cells) == len({*map(str, column.cells)}) == 2
            columns = [c for c in columns if two_rows or not any(c is x for x in arguments)]
        for spelling in spellings:
            named = [c for c in columns if plain_name(c.name) == spelling]
            if (index := index_for(column, named)) and not all(map(is_blank, index.cells)):
                self.taken.append(index)
                return index
        if column.keys and not _numbers_rows(column, name, bool(self.calls)):
            return replace(column, cells=column.keys)
        first = table.columns[0] if table.columns else column
        if not (first.name or column.name) and first is not column and first.rows == column.rows:
            self.taken.append(first)
            return first
        for scalar in table.scalars if len(column.cells) == 1 else ():
            if plain_name(scalar.name) in spellings[:2] and is_number(scalar.value):
                self.taken.append(scalar)
                return as_column(scalar)
        return None


def _placed(name: str, key: Key, model: Model, at: Fraction | None) -> Key:
    argument, index = names.arguments_of(name)[0], names.index_of(name)
    option, own = ("capacity", model.capacity) if index == "capacity" else ("at", at)
    if key is None and own is None and not names.entry_of(name).arguments:
        return UNLIMITED
    if key is None and own is None:
        raise OptionNeeded(
            f"{name} has a value with no {index}; put it in a column, or give `{option}`"
        )
    if isinstance(key, tuple):
        return key
    try:
        return argument.read(own if key is None else key)
    except LimitError:
        raise
    except InputError as error:
        if key is None:
            raise OptionNeeded(f"`{option}` does not fit {name}: {error}") from None
        raise InputError(
            f"{name} is given at {index} {key_text(key)}, which cannot be; check it"
        ) from None


def _is_value(cell: Any) -> bool:
    return is_number(cell) or (isinstance(cell, str) and folded(cell) in _WORDS)


def _spellings(name: str) -> tuple[str, ...]:
    argument = names.arguments_of(name)[0]
    return _INDICES.get(argument.column, (argument.column, argument.keyword, argument.name))


def _numbers_rows(column: Column, name: str, beside_calls: bool) -> bool:
    """Whether keys are those that pandas gives to rows. Of the indices, only a time may be 0."""
    keys = column.keys or ()
    from_zero = keys[0] in (0, "0") and (isinstance(keys, range) or names.index_of(name) != "x")
    return from_zero and (beside_calls or len(set(map(str, column.cells))) == 1)

"""A table of values, and the forms in which it is shown."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactq.errors import InputError, quoted
from exactq.formats import latex, text
from exactq.language.tree import Node
from exactq.notebook import data_frame, html_table, picture
from exactq.numbers.digits import trimmed
from exactq.numbers.rational import exact_text
from exactq.numbers.read import read_digits
from exactq.numbers.real import SCREEN_DIGITS
from exactq.tables.cells import Cells, Number, Row, quantity

_MOST_NOTES = 6


@dataclass(frozen=True)
class Table:
    """What `tabulate` returns. Printed, it is the text of `exactq tabulate`.

    Each method that makes text takes `digits`, 12 by default, and `across`: the name of a parameter
    or an index, whose values then head the columns.

    Attributes:
        rows: each has a `model`, the indices `where`, and `values`, as in the command's JSON.

    >>> from exactq import tabulate
    >>> table = tabulate("loss(K)", over="K=1..2", service="erlang:1..2", rho=1)
    >>> print(table.to_csv(3, across="service"), end="")
    K,erlang:1,erlang:2
    1,0.5,0.5
    2,0.333,0.308
    """

    cells: Cells
    rows: list[Row]

    @cached_property
    def keys(self) -> list[str]:
        """The parameters that vary, and the indices."""
        return [*self.cells.varying, *(node.value for node in self.cells.expressions.ranges)]

    @property
    def title(self) -> str:
        """What all the models have in common."""
        point, keys = self.cells.point(0), self.keys
        parts = [] if "service" in keys else [point.service]
        parts += ["full control"] if point.full_control else []
        parts += [f"{k} = {exact_text(x)}" for k, x in point.numbers.items() if k not in keys]
        return text.printable(", ".join(parts))

    def place(self, row: Row) -> dict[str, str | Fraction | None]:
        """The value of each key. A model that does not exist may leave an index without one."""
        point = self.cells.point(row.number)
        found: dict[str, str | Fraction] = {"service": point.service, **point.numbers}
        found |= {name: Fraction(value) for name, value in row.where.items()}
        return {key: found.get(key) for key in self.keys}

    def lines(self, rows: Iterable[Row], digits: int) -> Iterator[list[str]]:
        """The header, and then each row, as text."""
        names, exact = map(text.printable, self.cells.names), self.cells.exact
        suffixes = ("", " exact") if exact else ("",)
        yield [*self.keys, *(name + suffix for name in names for suffix in suffixes)]
        for row in rows:
            line = list(map(_key_text, self.place(row).values()))
            for name, number in row.values.items():
                line.append(row.missing[name] if number is None else shortened(number, digits))
                line += [(number and number["exact"]) or ""] if exact else []
            yield line

    def __len__(self) -> int:
        return len(self.rows)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"Table({', '.join(self.cells.names)}: {len(self):,} rows)"

    def _repr_html_(self) -> str:
        header, *lines = self.lines(self.rows[:200], SCREEN_DIGITS)
        return html_table(" ".join([self.title, *self.remarks()]), header, lines)

    def remarks(self) -> list[str]:
        """The unit of any times, and why the first few cells with no value have none."""
        found = dict.fromkeys(
            f"{row.missing[name]}: {note}." for row in self.rows for name, note in row.notes.items()
        )
        remarks = [*map(text.printable, list(found)[:_MOST_NOTES])]
        if (left := len(found) - _MOST_NOTES) > 0:
            remarks.append(f"There are {left:,} more reasons.")
        if any(_is_timed(x) for node in self.cells.expressions.nodes for x in node.walk()):
            unit = "the unit of the rates" if "arrival_rate" in self.cells.axes else "mean services"
            remarks.insert(0, f"Times are in {unit}.")
        return remarks if self.rows else ["There are no rows, as the range was empty."]

    def to_text(self, digits: int = SCREEN_DIGITS, across: str | None = None) -> str:
        """Aligned columns, under what the models have in common."""
        lines = "\n".join(map(str.rstrip, text.aligned(self._laid_out(digits, across))))
        return "\n\n".join(filter(None, [self.title, lines, "\n".join(self.remarks())]))

    def to_csv(self, digits: int = SCREEN_DIGITS, across: str | None = None) -> str:
        """A column for each parameter that varies, each index and each expression."""
        return "".join(text.csv_lines(self._laid_out(digits, across)))

    def to_markdown(self, digits: int = SCREEN_DIGITS, across: str | None = None) -> str:
        """A table with pipes between its cells."""
        title, *remarks = map(text.markdown_text, [self.title, *self.remarks()])
        parts = [title, text.markdown(self._laid_out(digits, across)), *remarks]
        return "\n\n".join(filter(None, parts))

    def to_latex(self, digits: int = SCREEN_DIGITS, across: str | None = None) -> str:
        """One `tabular` in the style of booktabs, or several where one would not fit a page."""
        lines, keys = self._laid_out(digits, across), len(self.keys) - (across is not None)
        symbols = {node.text: _symbol(node) for node in self.cells.expressions.nodes}
        for head in lines[0][keys:] if across not in (None, "service") else ():
            name, _, value = head.rpartition(f"{across} = ")
            name = name and f"{symbols.get(name[:-2]) or latex.heading(name[:-2])}, "
            symbols[head] = f"{name}{latex.heading(str(across))} = {latex.typeset(value)}"
        comments = [f"% {latex.escaped(x)}\n" for x in [self.title, *self.remarks()] if x]
        return "".join(comments) + latex.fitted(lines, keys, symbols)

    def to_json(self) -> dict[str, Any]:
        """The fields of the command's JSON."""
        return {"rows": [row.to_json() for row in self.rows]}

    def to_pandas(self, exact: bool = False) -> Any:
        """A data frame of doubles, in which a cell with no value is NaN, or else infinity.

        With `exact`, it holds Fractions, and a `Real` wherever the value is not rational.
        """
        lines = []
        for row in self.rows:
            place = [x if exact else _double(x) for x in self.place(row).values()]
            cells = (self._value(row, n, name, exact) for n, name in enumerate(row.values))
            lines.append([*place, *cells])
        return data_frame([*self.keys, *self.cells.names], lines)

    def plot(self, ax: Any = None) -> Any:
        """Curves against the number that varies, or maps where two do. It returns the axes."""
        return picture("table", self, ax)

    def _value(self, row: Row, n: int, name: str, exact: bool) -> Any:
        if (number := row.values[name]) is None:
            return float("inf" if row.missing[name] == "infinite" else "nan")
        if not exact:
            return float(middle(number))
        real = self.cells.real(row, n)
        return real if real.exact is None else real.exact

    def _laid_out(self, digits: int, across: str | None) -> list[list[str]]:
        header, *lines = self.lines(self.rows, read_digits(digits))
        if across is None:
            return [header, *lines]
        if across not in (keys := self.keys):
            cure = f"choose from {', '.join(keys)}" if keys else "leave it out"
            raise InputError(f"`across` is {quoted(across)}, which does not vary; {cure}")
        k, names = keys.index(across), header[len(keys) :]
        found: dict[tuple[str, ...], dict[str, str]] = {}
        headings: dict[str, None] = {}
        for line in lines:
            value = line[k] if across == "service" else f"{across} = {line[k]}"
            own = [f"{name}, {value}" for name in names] if names[1:] else [value]
            headings |= dict.fromkeys(own)
            cells = found.setdefault((*line[:k], *line[k + 1 : len(keys)]), {})
            cells |= zip(own, line[len(keys) :], strict=True)
        body = ([*key, *(cells.get(x, "") for x in headings)] for key, cells in found.items())
        return [[*keys[:k], *keys[k + 1 :], *headings], *body]


def rounding(digits: int) -> Context:
    """Decimal arithmetic to so many digits, for numbers of any size."""
    return Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)


def middle(number: Number) -> Decimal:
    """The middle of a number's bounds."""
    context = rounding(len(number["upper"]) + 2)
    return context.divide(context.add(Decimal(number["lower"]), Decimal(number["upper"])), 2)


def _double(key: str | Fraction | None) -> str | float | None:
    if not isinstance(key, Fraction):
        return key
    return int(key) if key.denominator == 1 else float(key)


def _key_text(key: str | Fraction | None) -> str:
    return exact_text(key) if isinstance(key, Fraction) else text.printable(key or "")


def shortened(number: Number, digits: int) -> str:
    """The number to so many digits, or to as many as its bounds prove. A whole one stays whole."""
    if (shown := number["decimal"]) is None:
        return f"{number['lower']}..{number['upper']}"
    low, high = Decimal(number["lower"]), Decimal(number["upper"])
    whole = low == high == low.to_integral_value()
    for n in () if whole else range(digits, len(Decimal(shown).as_tuple().digits)):
        if (rounded := rounding(n).plus(low)) == rounding(n).plus(high):
            shown = f"{rounded:e}" if rounded.adjusted() < -5 else f"{rounded:g}"
            break
    return trimmed(shown) if low == high == Decimal(shown) else str(shown)


def _is_timed(node: Node) -> bool:
    entry = quantity(node)
    return entry is not None and entry.timed


def _symbol(node: Node) -> str | None:
    """A quantity at plain arguments, in LaTeX."""
    entry, arguments = quantity(node), [part.text for part in node.parts]
    if entry is None or not all(re.fullmatch(r"[a-zA-Z]|[\d./]+", x) for x in arguments):
        return None
    if len(arguments) > len(entry.arguments):
        arguments = [", ".join(arguments)]
    return f"${entry.latex.format(*arguments)}$"

"""The text that Octave's `save` writes: each variable under its name, its type and its size."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactq.errors import InputError, quoted
from exactq.tabular.table import Entry, Table, require_size

OPENING = re.compile(r"(?:#.*+\n|\n)*?# name: .*+\n# type: ")
_FIELD = re.compile(r"# ([a-z, ]+)(?:: ?(.*))?")


def saved_variables(table: Table) -> list[Entry]:
    """The variables in `table.lines`. The fields of a struct are variables too."""
    starts = [n for n, line in enumerate(table.lines) if line.startswith("# name: ")]
    entries: list[Entry] = []
    cells: list[tuple[_Variable, list[Any]]] = []
    for start, end in zip(starts, [*starts[1:], len(table.lines)], strict=True):
        variable = _Variable(table.lines[start:end], start + 1, table)
        if variable.name == "<cell-element>" and cells:
            cells[-1][1].append(variable.value())
        elif variable.type == "cell":
            cells.append((variable, []))
            entries.append(Entry(variable.name, variable.line, cells[-1][1]))
        elif "struct" not in variable.type:
            entries.append(Entry(variable.name, variable.line, variable.value()))
    for variable, items in cells:
        variable.require(variable.size("rows") * variable.size("columns"), len(items))
    return entries


class _Variable:
    def __init__(self, lines: Sequence[str], line: int, table: Table) -> None:
        matches = [(text, _FIELD.fullmatch(text.rstrip())) for text in lines if text.strip()]
        self.fields = {match[1]: match[2] or "" for _, match in matches if match}
        self.body = [text for text, match in matches if not match]
        self.name, self.type = self.fields.get("name", ""), self.fields.get("type", "")
        self.line, self.table = line, table

    def size(self, field: str) -> int:
        return int(text) if re.fullmatch("[0-9]{1,9}", text := self.fields.get(field, "")) else 0

    def require(self, declared: int, found: int) -> None:
        if declared != found:
            raise InputError(
                f"{self.table.place(self.line)}: {quoted(self.name)} declares {declared:,} "
                f"entries, but has {found:,}; save it again"
            )

    def value(self) -> Any:
        rows = [text.split() for text in self.body]
        cells = [cell for row in rows for cell in row]
        if "string" in self.type:
            self.body = [text.rstrip().ljust(self.size("length")) for text in self.body]
            self.require(self.size("elements") * self.size("length"), len("".join(self.body)))
            return "".join(self.body) if len(self.body) < 2 else self.body
        if "range" in self.type:
            self.require(3, min(len(cells), 3))
            return self._range(*cells[:3])
        if "ndims" in self.fields and rows:
            return self._by_columns(rows[0], cells[len(rows[0]) :])
        if "rows" not in self.fields:
            self.require(1, len(cells) if "scalar" in self.type or not self.type else 1)
            return " ".join(cells)
        if "sparse" in self.type or "diagonal" in self.type:
            return f"a {self.type}"  # which is refused if it is used
        self.require(self.size("rows") * self.size("columns"), len(cells))
        return cells if 1 in (self.size("rows"), self.size("columns")) else rows

    def _by_columns(self, shape: list[str], cells: list[str]) -> Any:
        if len(shape) != 2 or not all(re.fullmatch("[0-9]{1,9}", size) for size in shape):
            return "an array of more than two dimensions"
        rows, columns = map(int, shape)
        self.require(rows * columns, len(cells))
        return cells if 1 in (rows, columns) or not cells else [cells[n::rows] for n in range(rows)]

    def _range(self, *texts: str) -> Any:
        if not all(re.fullmatch(r"-?[0-9]{1,30}(\.[0-9]{1,30})?", text) for text in texts):
            return "a range with no end"
        base, limit, step = map(Fraction, texts)
        count = int((limit - base) / step + Fraction(1, 10**9)) + 1 if step else 0
        require_size(count, 0, self.table.source)
        return [str(base + n * step) for n in range(count)]

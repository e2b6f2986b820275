"""The text that Octave's `save` writes: each variable under its name, its type and its size."""

import re
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactq.errors import quoted
from exactq.tabular.parse.printed.literals import matrix, whole_number
from exactq.tabular.table import Entry, Table, require_declared, require_size

OPENING = re.compile(r"(?:#.*+\n|\n)*?# name: .*+\n# type: ")
_FIELD = re.compile(r"# ([a-z, ]+)(?:: ?(.*))?")


def saved_variables(table: Table) -> list[Entry]:
    """The variables in `table.lines`. The fields of a struct are variables too."""
    starts = [n for n, line in enumerate(table.lines) if line.startswith("# name: ")]
    entries: list[Entry] = []
    cells: list[tuple[str, int, list[Any]]] = []  # each cell array's place, size and items
    for start, end in pairwise([*starts, len(table.lines)]):
        lines = [line.rstrip() for line in table.lines[start:end] if line.strip()]
        fields = defaultdict(str, {x[1]: x[2] or "" for x in map(_FIELD.fullmatch, lines) if x})
        body = [line for line in lines if not _FIELD.fullmatch(line)]
        name, place = fields["name"], f"{table.place(start + 1)}: {quoted(fields['name'])}"
        if name == "<cell-element>" and cells:
            cells[-1][2].append(_value(fields, body, place))
        elif fields["type"] == "cell":
            size = whole_number(fields["rows"]) * whole_number(fields["columns"])
            cells.append((place, size, []))
            entries.append(Entry(name, start + 1, cells[-1][2]))
        elif "struct" not in fields["type"]:
            entries.append(Entry(name, start + 1, _value(fields, body, place)))
    for place, size, items in cells:
        require_declared(place, size, len(items))
    return entries


def _value(fields: dict[str, str], body: list[str], place: str) -> Any:
    """One variable. A kind that cannot be read is a word, which is refused if it is used."""
    kind, cells = fields["type"], " ".join(body).split()
    if "string" in kind:
        length = whole_number(fields["length"])
        body = [line.ljust(length) for line in body]
        require_declared(place, whole_number(fields["elements"]) * length, len("".join(body)))
        return "".join(body) if len(body) < 2 else body
    if "range" in kind:
        require_declared(place, 3, len(cells[:3]))
        return _range(cells[:3], place)
    if "sparse" in kind or "diagonal" in kind or fields["ndims"] not in ("", "2"):
        return f"a {kind}"
    if not (fields["ndims"] or fields["rows"]):
        require_declared(place, 1, len(cells) if "scalar" in kind or not kind else 1)
        return " ".join(cells)
    by_row = not fields["ndims"]  # with which the size opens the data
    cells = [fields["rows"], fields["columns"], *cells] if by_row else cells
    require_declared(place, 2, len(cells[:2]), "sizes")
    found = matrix(cells[2:], cells[:2], by_row, place)
    return cells[2:] if "1" in cells[:2] else found


def _range(texts: list[str], place: str) -> Any:
    if not all(re.fullmatch(r"-?[0-9]{1,30}(\.[0-9]{1,30})?", text) for text in texts):
        return "a range with no end"
    base, limit, step = map(Fraction, texts)
    count = int((limit - base) / step + Fraction(1, 10**9)) + 1 if step else 0
    require_size(count, 0, place)
    return [str(base + n * step) for n in range(count)]

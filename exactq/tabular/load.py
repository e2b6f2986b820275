"""Read a file of any format. What it holds decides which, and never its name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, compress

from exactq.errors import InputError
from exactq.tabular.failures import tells_of_failure
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse import binary, delimited
from exactq.tabular.parse.layout import as_vector, columns_of, filled
from exactq.tabular.parse.objects import plain
from exactq.tabular.parse.printed import octave
from exactq.tabular.parse.printed.labelled import gathered
from exactq.tabular.parse.printed.scan import Scanner
from exactq.tabular.parse.structure import columns_in, parse_json
from exactq.tabular.parse.text import Margins, decode
from exactq.tabular.table import HEAD, Column, Entry, Row, Table, require_size


@dataclass
class Content:
    """What an input holds before it is made columns. A text may hold all of these."""

    entries: Sequence[Entry] = ()  # values, with or without names
    rows: Sequence[Row] = ()
    records: Sequence[list[Column]] = ()  # from groups of labelled lines
    margins: Margins | None = None


def load(content: bytes, table: Table, failures: bool = False) -> Content:
    """What a file's bytes hold. With `failures`, reports of a failure are skipped first."""
    source = table.source
    if re.match(rb"\x80[\x02-\x05]", content):
        raise InputError(f"{source} is a pickle, which is never loaded; save it as CSV or .npy")
    content = binary.unpacked(content, source) if content.startswith(b"\x1f\x8b") else content
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if "[Content_Types].xml" in (files := binary.members(content, source)):
            from exactq.tabular.parse.workbook import read_sheet

            return Content(rows=filled(read_sheet(files, table)))
        data = binary.read_arrays(files, source)
    elif content.startswith(b"\x93NUMPY"):
        data = binary.read_arrays({".npy": content}, source)[""]
    elif re.match(rb"PAR1\x15|MATLAB [57]\.\d MAT", content):
        data = (binary.read_parquet if content[:1] == b"P" else binary.read_mat)(content, source)
    else:
        return _from_text(decode(content, table), table, failures)
    return Content([Entry("", 0, data)])


def _from_text(text: str, table: Table, failures: bool) -> Content:
    if not text or text.isspace():
        raise InputError(f"{table.source} is empty; check what wrote it")
    require_size(text.count("\n"), 0, table.source)
    if (data := parse_json(text, table.source)) is not None:
        return Content([Entry("", 0, plain(data, table.source))])
    if octave.OPENING.match(text):
        table.lines = text.split("\n")
        for number, line in enumerate(table.lines if failures else (), 1):
            if not line.startswith("# name:") and tells_of_failure(line):
                table.skip(number)
        return Content(octave.saved_variables(table))
    margins = Margins(text, table)
    table.lines = margins.text.split("\n")
    given = delimited.declared(lines := list(table.lines), table)
    if tabbed := not given and (delimited.by_fields(lines, table) or delimited.by_dashes(lines)):
        lines, given = tabbed, "tab"
    statements = Scanner(lines, table, failures).statements if failures or not tabbed else []
    entries, records = gathered(statements, table)
    return Content(entries, filled(delimited.rows_of(lines, table, given)), records, margins)


def tabulate(content: Content, table: Table) -> None:
    """Put everything that was loaded into the table's columns, scalars or skipped lines."""
    columns = [column for entry in _merged(content.entries) for column in columns_in(entry, table)]
    names = [column.name for column in chain(*content.records, table.scalars)]
    if (columns or table.wants(*names)) and _is_prose(content.rows, table):
        table.skip_all(number for number, _ in content.rows)
    else:
        columns[:0] = columns_of(list(content.rows), table)
    if content.margins:
        content.margins.apply(columns)
    table.columns = columns + _results(content.records, columns, table)
    # Values with no name on their lines are a list. A loop in R prints each after its own [1].
    named = {x.line for x in table.scalars if x.name}
    bare = [x for x in table.scalars if x.line not in named]
    if not table.columns and bare and (bare[1:] or not named):
        table.columns = [as_vector([(x.rows[0], [x.value]) for x in bare])]
        table.scalars = [x for x in table.scalars if x.line in named]


def _results(groups: Sequence[list[Column]], others: list[Column], table: Table) -> list[Column]:
    """The columns of labelled lines. A log of progress beside the results is skipped."""
    wanted = [{c.name for c in group if table.wants(c.name)} for group in groups]
    lengths = {len(group[0].rows) for group in compress(groups, wanted)}
    kept = []
    for group, names in zip(groups, wanted, strict=True):
        beside = len(group[0].rows) in lengths and any(table.known(c.name) for c in group)
        if (beside or not (others or lengths)) and names.isdisjoint(c.name for c in others):
            kept += group
        else:
            table.skip_all(group[0].rows)
    return kept


def _merged(entries: Sequence[Entry]) -> Sequence[Entry]:
    """Printed dicts or short lists with no names, one to a line, are the rows of a table."""
    bare = {x: x.value for x in entries if not x.name and isinstance(x.value, list | dict)}
    rows = list(bare.values())
    dicts = all(isinstance(row, dict) for row in rows)
    if len(rows) < 2 or not (dicts or len(rows) >= max(3, *map(len, rows))):
        return entries
    return [*(x for x in entries if x not in bare), Entry("", next(iter(bare)).line, rows)]


def _is_prose(rows: Sequence[Row], table: Table) -> bool:
    """Whether the lines around printed values hold no table, nor a list of data or of letters."""
    listed = any(is_datum(x[0]) or re.fullmatch(r"[^\W\d_]?", str(x[0])) for _, x in rows)
    header = any(len(x) < 9 and table.wants(*x) for _, x in rows[:HEAD])
    return not (listed or (header and sum(any(map(is_datum, x[:9])) for _, x in rows[:HEAD]) > 1))

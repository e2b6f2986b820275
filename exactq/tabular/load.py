"""Read a file of any format. What it holds decides which, and never its name."""

import re
from dataclasses import dataclass, field

from exactq.errors import InputError, quoted
from exactq.tabular.cells import folded
from exactq.tabular.failures import tells_of_failure
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse import declared
from exactq.tabular.parse.bulk import Middle, take_middle
from exactq.tabular.parse.delimited import SPACES, delimiter_of, split
from exactq.tabular.parse.header import names_in
from exactq.tabular.parse.layout import columns_of, filled
from exactq.tabular.parse.objects import plain
from exactq.tabular.parse.printed import octave
from exactq.tabular.parse.printed.margins import Margins
from exactq.tabular.parse.printed.records import gathered
from exactq.tabular.parse.printed.scan import Scanner
from exactq.tabular.parse.structure import columns_in, parse_json
from exactq.tabular.parse.text import decode
from exactq.tabular.reading import Reading
from exactq.tabular.table import WANTED, Column, Entry, Known, Row, Table, require_size

_MARKS = {"point": "point", "dot": "point", ".": "point", "comma": "comma", ",": "comma"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ ,;\t]*$', re.IGNORECASE)
_ARCHIVE = (b"PK\x03\x04", b"PK\x05\x06")


@dataclass
class Content:
    """What an input holds before it is made columns. A text may hold all of these."""

    entries: list[Entry] = field(default_factory=list)  # values, with or without names
    rows: list[Row] = field(default_factory=list)
    records: list[list[Column]] = field(default_factory=list)  # from groups of labelled lines
    middle: Middle | None = None
    margins: Margins | None = None


def new_table(source: str, reading: Reading) -> Table:
    if reading.decimal is not None and folded(reading.decimal) not in _MARKS:
        raise InputError(f"`decimal` is {quoted(reading.decimal)}; give point or comma")
    return Table(source, decimal=_MARKS.get(folded(reading.decimal or "")))


def load(
    content: bytes, table: Table, reading: Reading, known: Known, failures: bool = False
) -> Content:
    """What a file's bytes hold. With `failures`, reports of a failure are skipped first."""
    source = table.source
    if re.match(rb"\x80[\x02-\x05]", content):
        raise InputError(f"{source} is a pickle, which is never loaded; save it as CSV or .npy")
    if content.startswith(b"\x1f\x8b"):
        from exactq.tabular.parse.binary import unpacked

        content = unpacked(content, source)
    if re.match(rb"\x93NUMPY|PK\x03\x04|PK\x05\x06|PAR1\x15|MATLAB [57]\.\d MAT", content):
        return _from_binary(content, table, reading, known)
    text = decode(content, source, reading.encoding)
    if not text.strip():
        raise InputError(f"{source} is empty; check what wrote it")
    require_size(text.count("\n"), 0, source)
    if (data := parse_json(text, source)) is not None:
        return Content([Entry("", 0, plain(data, source))])
    return _from_text(text, table, reading, known, failures)


def _from_binary(content: bytes, table: Table, reading: Reading, known: Known) -> Content:
    from exactq.tabular.parse import binary

    source = table.source
    if content.startswith(_ARCHIVE) and binary.is_workbook(content, source):
        from exactq.tabular.parse.workbook import read_sheet

        return Content(rows=read_sheet(content, table, reading.sheet, known))
    if content.startswith((b"PAR1", b"MATLAB")):
        read = binary.read_parquet if content.startswith(b"PAR1") else binary.read_mat
        return Content([Entry("", 0, read(content, source))])
    read_numpy = binary.read_arrays if content.startswith(_ARCHIVE) else binary.read_array
    return Content([Entry("", 0, plain(read_numpy(content, source), source))])


def _from_text(text: str, table: Table, reading: Reading, known: Known, failures: bool) -> Content:
    if octave.OPENING.match(text):
        table.lines = text.split("\n")
        for number, line in enumerate(table.lines if failures else (), 1):
            if not line.startswith("# name:") and tells_of_failure(line):
                table.skip(number)
        return Content(octave.saved_variables(table))
    margins = Margins(text, table)
    table.lines = margins.text.split("\n")
    lines, given = list(table.lines), reading.delimiter
    if hint := _EXCEL_HINT.match(lines[0]):
        lines[0], given = "", given or hint[1]
    if tabbed := not given and (declared.by_fields(table) or declared.by_rule(lines)):
        lines, given = tabbed, "tab"
    statements = Scanner(lines, table, known, failures).statements if failures or not tabbed else []
    entries, records = gathered(statements, table, known)
    delimiter = delimiter_of(lines, table.source, given, table.decimal)
    table.usual, table.aligned = "comma" if delimiter == ";" else None, delimiter == SPACES
    middle = take_middle(lines, delimiter)
    return Content(entries, list(split(lines, delimiter)), records, middle, margins)


def tabulate(content: Content, table: Table, known: Known) -> None:
    """Put everything that was loaded into the table's columns, scalars or skipped lines."""
    printed = [c for entry in _merged(content.entries) for c in columns_in(entry, table, known)]
    named = [c.name for group in content.records for c in group] + [x.name for x in table.scalars]
    if (printed or WANTED in map(known, named)) and _is_prose(content.rows, known):
        for number, _ in filled(content.rows):
            table.skip(number)
        columns = []
    else:
        columns = columns_of(content.rows, table, known, content.middle)
    if content.margins:
        columns = content.margins.applied(columns + printed)
    else:
        columns += printed
    table.columns = columns + _records(content.records, columns, table, known)
    if len(table.scalars) == 1 and not table.columns and not table.scalars[0].name:
        lone = table.scalars.pop()
        table.columns = [Column("", [lone.line or 1], [lone.value])]


def _merged(entries: list[Entry]) -> list[Entry]:
    """Printed dicts or short lists with no names, one to a line, are the rows of a table."""
    bare = [x for x in entries if not x.name and isinstance(x.value, list | dict)]
    dicts = all(isinstance(x.value, dict) for x in bare)
    if len(bare) < 2 or not (dicts or len(bare) > max(3, *(len(x.value) for x in bare)) - 1):
        return entries
    rest = [x for x in entries if x.name or not isinstance(x.value, list | dict)]
    return [*rest, Entry("", bare[0].line, [x.value for x in bare])]


def _is_prose(rows: list[Row], known: Known) -> bool:
    """Whether the lines around printed values hold no table."""
    firsts = [cells[0] for _, cells in filled(rows)]
    header = any(WANTED in map(known, names_in(x)) and len(x) < 9 for _, x in rows[:200])
    data = sum(any(map(is_datum, cells[:9])) for _, cells in rows[:200])
    return not (
        any(is_datum(x) or str(x).isalpha() == len(x) for x in firsts) or (header and data > 1)
    )


def _records(
    groups: list[list[Column]], others: list[Column], table: Table, known: Known
) -> list[Column]:
    """The columns of labelled lines. A log of progress beside the results is skipped."""

    def wanted(columns: list[Column]) -> bool:
        return any(known(c.name) == WANTED for c in columns)

    def is_log(group: list[Column]) -> bool:
        if wanted(group):
            return any(known(c.name) == WANTED and c.name in taken for c in group)
        beside = len(group[0].rows) in lengths and any(known(c.name) for c in group)
        return bool(others or lengths) and not beside

    taken = {c.name for c in others}
    lengths = {len(group[0].rows) for group in groups if wanted(group)}
    kept = []
    for group in groups:
        if is_log(group):
            for line in group[0].rows:
                table.skip(line)
        else:
            kept += group
    return kept

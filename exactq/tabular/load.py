"""Read a file of any format. What it holds decides which, and never its name."""

import re
from dataclasses import dataclass, field
from itertools import compress

from exactq.errors import InputError
from exactq.tabular.failures import tells_of_failure
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse import binary
from exactq.tabular.parse.bulk import take_middle
from exactq.tabular.parse.delimited import SPACES, by_fields, by_rule, delimiter_of, split
from exactq.tabular.parse.header import names_in
from exactq.tabular.parse.layout import columns_of, filled
from exactq.tabular.parse.objects import plain
from exactq.tabular.parse.printed import octave
from exactq.tabular.parse.printed.labelled import gathered
from exactq.tabular.parse.printed.scan import Scanner
from exactq.tabular.parse.structure import columns_in, parse_json
from exactq.tabular.parse.text import Margins, decode
from exactq.tabular.reading import Reading
from exactq.tabular.table import HEAD, WANTED, Column, Entry, Known, Row, Table, require_size

_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ ,;\t]*$', re.IGNORECASE)


@dataclass
class Content:
    """What an input holds before it is made columns. A text may hold all of these."""

    entries: list[Entry] = field(default_factory=list)  # values, with or without names
    rows: list[Row] = field(default_factory=list)
    records: list[list[Column]] = field(default_factory=list)  # from groups of labelled lines
    middle: list[Column] = field(default_factory=list)  # of a long table, beside its ends' rows
    margins: Margins | None = None


def load(content: bytes, table: Table, failures: bool = False) -> Content:
    """What a file's bytes hold. With `failures`, reports of a failure are skipped first."""
    source, reading, known = table.source, table.reading, table.known
    if re.match(rb"\x80[\x02-\x05]", content):
        raise InputError(f"{source} is a pickle, which is never loaded; save it as CSV or .npy")
    content = binary.unpacked(content, source) if content.startswith(b"\x1f\x8b") else content
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if "[Content_Types].xml" in (files := binary.members(content, source)):
            from exactq.tabular.parse.workbook import read_sheet

            return Content(rows=read_sheet(files, table, reading.sheet, known))
        data = plain(binary.read_arrays(files, source), source)
    elif content.startswith(b"\x93NUMPY"):
        data = plain(binary.read_array(content, source), source)
    elif re.match(rb"PAR1\x15|MATLAB [57]\.\d MAT", content):
        data = (binary.read_parquet if content[:1] == b"P" else binary.read_mat)(content, source)
    else:
        text = decode(content, table)
        return _from_text(text, table, reading, known, failures)
    return Content([Entry("", 0, data)])


def _from_text(text: str, table: Table, reading: Reading, known: Known, failures: bool) -> Content:
    if not text.strip():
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
    lines, given = list(table.lines), reading.delimiter
    if hint := _EXCEL_HINT.match(lines[0]):
        lines[0], given = "", given or hint[1]
    if tabbed := not given and (by_fields(lines, table) or by_rule(lines)):
        lines, given = tabbed, "tab"
    statements = Scanner(lines, table, failures).statements if failures or not tabbed else []
    entries, records = gathered(statements, table)
    delimiter = delimiter_of(lines, table.source, given, table.decimal)
    table.usual, table.aligned = "comma" if delimiter == ";" else None, delimiter == SPACES
    middle = take_middle(lines, delimiter)
    return Content(entries, list(split(lines, delimiter)), records, middle, margins)


def tabulate(content: Content, table: Table) -> None:
    """Put everything that was loaded into the table's columns, scalars or skipped lines."""
    known = table.known
    columns = [c for entry in _merged(content.entries) for c in columns_in(entry, table, known)]
    named = [c.name for group in content.records for c in group] + [x.name for x in table.scalars]
    if (columns or WANTED in map(known, named)) and _is_prose(content.rows, known):
        table.skip_all(number for number, _ in filled(content.rows))
    else:
        columns[:0] = columns_of(content.rows, table, known, content.middle)
    if content.margins:
        content.margins.apply(columns)
    table.columns = columns + _results(content.records, columns, table, known)
    if len(table.scalars) == 1 and not table.columns and not table.scalars[0].name:
        lone = table.scalars.pop()
        table.columns = [Column("", [lone.line or 1], [lone.value])]


def _results(
    groups: list[list[Column]], others: list[Column], table: Table, known: Known
) -> list[Column]:
    """The columns of labelled lines. A log of progress beside the results is skipped."""
    wanted = [{c.name for c in group if known(c.name) == WANTED} for group in groups]
    lengths = {len(group[0].rows) for group in compress(groups, wanted)}
    kept = []
    for group, names in zip(groups, wanted, strict=True):
        beside = len(group[0].rows) in lengths and any(known(c.name) for c in group)
        if (beside or not (others or lengths)) and names.isdisjoint(c.name for c in others):
            kept += group
        else:
            table.skip_all(group[0].rows)
    return kept


def _merged(entries: list[Entry]) -> list[Entry]:
    """Printed dicts or short lists with no names, one to a line, are the rows of a table."""
    bare = [x for x in entries if not x.name and isinstance(x.value, list | dict)]
    dicts = all(isinstance(x.value, dict) for x in bare)
    if len(bare) < 2 or not (dicts or len(bare) > max(3, *(len(x.value) for x in bare)) - 1):
        return entries
    rest = [x for x in entries if x.name or not isinstance(x.value, list | dict)]
    return [*rest, Entry("", bare[0].line, [x.value for x in bare])]


def _is_prose(rows: list[Row], known: Known) -> bool:
    """Whether the lines around printed values hold no table, nor a list of data or of letters."""
    listed = any(is_datum(x[0]) or re.fullmatch(r"[^\W\d_]?", str(x[0])) for _, x in filled(rows))
    header = any(WANTED in map(known, names_in(x)) and len(x) < 9 for _, x in rows[:HEAD])
    return not (listed or (header and sum(any(map(is_datum, x[:9])) for _, x in rows[:HEAD]) > 1))

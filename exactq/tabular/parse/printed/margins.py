"""What R, pandas and Julia print around a table. The sizes that they declare are kept."""

import re
from collections.abc import Sequence

from exactq.errors import InputError
from exactq.tabular.table import Column, Table

_HINTS = ("[", "dtype", "-element", "tibble", "rows", "more", ": ", "\xd7")
_MARGINS = re.compile(
    r"^ *+\[\d++,\]|^(?: *+\[,\d++\])++ *+$"  # of an R matrix
    r"|^(?:(?:Name|Length): .*, )?dtype: [\w\[\], ]++$|^\[\d++ rows x \d++ columns\]$"  # pandas
    r"|^\d++(?:-element|\xd7\d++) \S++:$"  # Julia
    r"|^shape: \([\d_, ]++\)$|^Out ?\[\d++\]:",  # Polars and IPython
    re.MULTILINE,
)
_SIZE = re.compile(
    r"^(?:\[(\d{1,9}) rows x|(?:Name: .*, )?Length: (\d{1,9}), dtype|(\d{1,9})-element "
    r"|(?!1\xd7)(\d{1,9})\xd7\d++ [A-Z]|shape: \((\d{1,9}),"
    r"|\((\d{1,9}) rows?(?: affected)?\)$|(\d{1,9}) rows? in set"  # SQL
    r"|# A tibble: ([\d,]{1,12}) |[#%] *+rows ?[:=] ?(\d{1,9}) *+$)",
    re.MULTILINE,
)
_OMITTED = re.compile(r"^ ?\[ reached .*omitted|^# \S+ (?:with )?[\d,]+ more rows", re.MULTILINE)
_WRAPPED_MATRIX = re.compile(r"^ *+\[,(?!1\])\d++\]", re.MULTILINE)
_SERIES = re.compile(r"^Name: ([^,\n]++),.* dtype: ", re.MULTILINE)
_ROW_LABEL = re.compile(r"^( *+\d++)(?::| ++(?:->|=>|:))(?= [^=:\n]*+$)", re.MULTILINE)
_INDEX_NAME = re.compile(r"^( ++)(\S.*+)\n([^\W\d]\w*+)( ++)$", re.MULTILINE)
_YAML_LIST = re.compile(r":\n(?: *+- \S++$\n?){2,}+", re.MULTILINE)
_CONTINUED = re.compile(r"(?<=  )\\$", re.MULTILINE)


class Margins:
    """The `text` without its margins, with every line in its place, and what they said."""

    def __init__(self, text: str, table: Table) -> None:
        self.text, self.table, self.name = text, table, ""
        self.sizes: list[tuple[int, int]] = []  # a line, and the number of rows that it declares
        ends = text if len(text) < 40_000 else text[:20_000] + text[-20_000:]
        if any(hint in ends for hint in _HINTS):
            self._read()
        if "- " in ends:
            self.text = _YAML_LIST.sub(lambda x: x[0].replace("- ", "  "), self.text)
        if "  \n" in ends:
            self.text = _INDEX_NAME.sub(_one_header, self.text, count=1)
        if "  \\\n" in ends:
            self.text = _CONTINUED.sub("", self.text)

    def _read(self) -> None:
        if cut := _OMITTED.search(self.text) or _WRAPPED_MATRIX.search(self.text):
            raise InputError(
                f"{self.table.place(self._line(cut))}: the display is folded or leaves out "
                "entries; write the whole table as CSV"
            )
        for size, _ in zip(_SIZE.finditer(self.text), range(20), strict=False):
            self.sizes.append((self._line(size), int("".join(size.groups("")).replace(",", ""))))
        if series := _SERIES.search(self.text):
            self.name = series[1]
        text = _MARGINS.sub(lambda margin: " " * len(margin[0]), self.text)
        self.text = _ROW_LABEL.sub(lambda label: label[1].ljust(len(label[0])), text)

    def _line(self, match: re.Match[str]) -> int:
        return self.text.count("\n", 0, match.start()) + 1

    def applied(self, columns: Sequence[Column]) -> list[Column]:
        """The columns, checked against the declared sizes. That of a series takes its name."""
        lengths = [len(column.cells) for column in columns]
        for line, size in self.sizes:
            if size not in lengths:
                raise InputError(
                    f"{self.table.place(line)} declares {size:,} rows, but there are "
                    f"{max(lengths, default=0):,}; write the whole table again"
                )
        if self.name and len(columns) == 2:
            index, values = columns
            label = index.name or values.name  # the name of the index stands above both
            return [
                Column(label, index.rows, index.cells),
                Column(self.name, index.rows, values.cells),
            ]
        return list(columns)


def _one_header(match: re.Match[str]) -> str:
    """pandas puts the name of the index on a line of its own, padded to the header's width."""
    indent, header, name, padding = match.groups()
    if len(indent) <= len(name) or len(indent + header) != len(name + padding):
        return match[0]
    return f"{name.ljust(len(indent))}{header}\n"

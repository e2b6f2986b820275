"""What R, pandas and Julia print around a table. The sizes that they declare are kept."""

import re
from dataclasses import replace
from itertools import islice

from exactq.errors import InputError
from exactq.tabular.table import Column, Table, require_declared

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
_OMITTED = re.compile(
    r"^ ?\[ reached .*omitted|^# \S+ (?:with )?[\d,]+ more rows|^ *+\[,(?!1\])\d++\]", re.MULTILINE
)
_SERIES = re.compile(r"^Name: ([^,\n]++),.* dtype: ", re.MULTILINE)
_ROW_LABEL = re.compile(r"^( *+\d++)(?::| ++(?:->|=>|:))(?= [^=:\n]*+$)", re.MULTILINE)
_INDEX_NAME = re.compile(r"^( ++)(\S.*+)\n([^\W\d]\w*+)( ++)$", re.MULTILINE)
_YAML_LIST = re.compile(r":\n(?: *+- \S++$\n?){2,}+", re.MULTILINE)
_CONTINUED = re.compile(r"(?<=  )\\$", re.MULTILINE)


class Margins:
    """The `text` without its margins, with every line in its place, and what they said."""

    def __init__(self, text: str, table: Table) -> None:
        self.name = ""  # of a series
        self.sizes: list[tuple[str, int]] = []  # a place, and the number of rows that it declares

        def place(match: re.Match[str]) -> str:
            return table.place(match.string.count("\n", 0, match.start()) + 1)

        ends = text if len(text) < 40_000 else text[:20_000] + text[-20_000:]
        if any(hint in ends for hint in _HINTS):
            if cut := _OMITTED.search(text):
                cause = "the display is folded or leaves out entries"
                raise InputError(f"{place(cut)}: {cause}; write the whole table as CSV")
            for size in islice(_SIZE.finditer(text), 20):
                self.sizes.append((place(size), int("".join(size.groups("")).replace(",", ""))))
            self.name = series[1] if (series := _SERIES.search(text)) else ""
            text = _MARGINS.sub(lambda margin: " " * len(margin[0]), text)
            text = _ROW_LABEL.sub(lambda label: label[1].ljust(len(label[0])), text)
        text = _YAML_LIST.sub(lambda x: x[0].replace("- ", "  "), text) if "- " in ends else text
        text = _INDEX_NAME.sub(_one_header, text, count=1) if "  \n" in ends else text
        self.text = _CONTINUED.sub("", text) if "  \\\n" in ends else text

    def applied(self, columns: list[Column]) -> list[Column]:
        """The columns, checked against the declared sizes. That of a series takes its name."""
        lengths = [len(column.cells) for column in columns]
        for place, size in self.sizes:
            require_declared(place, size, size if size in lengths else max([0, *lengths]), "rows")
        if not self.name or len(columns) != 2:
            return columns
        index, values = columns  # the name of the index stands above both
        return [replace(index, name=index.name or values.name), replace(values, name=self.name)]


def _one_header(match: re.Match[str]) -> str:
    """pandas puts the name of the index on a line of its own, padded to the header's width."""
    indent, header, name, padding = match.groups()
    fits = len(indent) > len(name) and len(indent + header) == len(name + padding)
    return f"{name.ljust(len(indent))}{header}\n" if fits else match[0]

"""Rows of cells as lines of text. The first row is the header."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

NUMBER = re.compile(r"-?[\d./]+(e[+-]\d+)?")

Row = Sequence[str]


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def aligned(rows: Sequence[Row], gap: str = "  ") -> list[str]:
    """Lines run past the screen's edge sooner than fold or drop a digit."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [gap.join(map(str.ljust, row, widths)) for row in rows]


def csv_lines(rows: Iterable[Row]) -> Iterator[str]:
    def inert(cell: str) -> str:  # a spreadsheet would run these as formulas
        live = cell[:1] in tuple("=+-@") and not NUMBER.fullmatch(cell)
        return "'" + cell if live else cell

    line = StringIO()
    writer = csv.writer(line, lineterminator="\n")
    for row in rows:
        writer.writerow(map(inert, row))
        yield line.getvalue()
        line.truncate(line.seek(0))


def markdown(rows: Sequence[Row]) -> str:
    head, *body = ([markdown_text(cell) for cell in row] for row in rows)
    lines = aligned([head, ["---"] * len(head), *body], " | ")
    return "\n".join(f"| {line} |" for line in lines)


def markdown_text(text: str) -> str:
    """`text` with a backslash before each mark that Markdown would obey."""
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)

"""Write results as text, JSON, CSV or LaTeX. A user's text stays text in each."""

import shutil
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exactq.cli import activity
from exactq.formats import latex
from exactq.formats.text import aligned, csv_lines, printable
from exactq.model import Model
from exactq.numbers.rational import fraction_text
from exactq.numbers.real import DEFAULT_DIGITS, SCREEN_DIGITS, Real, short_text

JSON_FORMAT = 1


@dataclass(frozen=True)
class Output:
    """How the user asked to see results."""

    format: str
    asked_digits: int | None
    exact: bool

    @property
    def digits(self) -> int:
        return self.asked_digits or (DEFAULT_DIGITS if self.format == "json" else SCREEN_DIGITS)

    def number(self, value: Real | None) -> dict[str, str | None] | None:
        """A number for JSON."""
        return None if value is None else value.to_json(self.digits, self.exact)

    def text(self, value: Real | None) -> str:
        """A number for a table or a sentence."""
        return "" if value is None else short_text(value, self.digits)

    def json(self, model: Model | None, /, **fields: Any) -> None:
        """The whole result. A `Real` anywhere in the fields becomes a number object."""
        import json

        whole = {"format": JSON_FORMAT, "model": model and model.to_json()} | fields
        write(json.dumps(whole, indent=1, default=self.number))

    def say(self, text: str = "", style: str = "", indent: int = 0) -> None:
        """A wrapped paragraph. Only the text format has any."""
        if self.format != "text":
            return
        width = min(shutil.get_terminal_size().columns, 100) if sys.stdout.isatty() else 80
        margin = " " * indent
        lines = textwrap.wrap(
            printable(text),
            max(width, 40),
            initial_indent=margin,
            subsequent_indent=margin,
            break_long_words=False,
            break_on_hyphens=False,
        )
        write("\n".join(lines), style)

    def title(self, text: str) -> None:
        """In bold, above an empty line."""
        self.say(text, "bold")
        self.say()

    def paragraph(self, text: str, style: str = "") -> None:
        """Below an empty line."""
        self.say()
        self.say(text, style)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """Cells are text, whole numbers, Reals or None. `--exact` adds columns of fractions."""
        columns: list[list[str]] = []
        for index, name in enumerate(header):
            cells = [row[index] for row in rows]
            columns.append([name, *map(self._cell, cells)])
            if self.exact and any(fractions := [_fraction(cell) for cell in cells]):
                columns.append([f"{name}{'_' if self.format == 'csv' else ' '}exact", *fractions])
        lines = list(zip(*columns, strict=True))
        if self.format == "text":
            head, *body = map(str.rstrip, aligned(lines))
            write(head, "bold")
            if body:
                write("\n".join(body))
        elif self.format == "csv":
            activity.stop()
            sys.stdout.writelines(csv_lines(lines))
        else:
            write(latex.table(columns))

    def _cell(self, cell: object) -> str:
        return self.text(cell) if cell is None or isinstance(cell, Real) else printable(str(cell))


def write(text: str, style: str = "") -> None:
    """Print as it stands, in a Rich style if this is a terminal."""
    activity.stop()
    if style and sys.stdout.isatty():
        from rich.console import Console
        from rich.text import Text

        Console(soft_wrap=True).print(Text(text, style))
    else:
        print(text)


def _fraction(cell: object) -> str:
    exact = cell.exact if isinstance(cell, Real) else None
    return "" if exact is None else fraction_text(exact)

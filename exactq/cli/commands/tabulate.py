import json
import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import click

from exactq import progress
from exactq.cli import activity
from exactq.cli.flags import flagged
from exactq.cli.options import grid_options, output_options, plot_option, subcommand
from exactq.cli.output import JSON_FORMAT, Output
from exactq.errors import InputError
from exactq.files import replacing
from exactq.formats.text import csv_lines
from exactq.sweeps.grid import read_grid
from exactq.tables.cells import UNDECIDED, Row
from exactq.tables.table import Table
from exactq.tables.tabulate import plan, rows

_SUFFIXES = {".csv": "csv", ".json": "json", ".tex": "latex", ".md": "markdown", ".txt": "text"}


@subcommand
@click.argument("expressions", nargs=-1, metavar="EXPRESSION...")
@click.option("--for", "over", multiple=True, metavar="RANGE", help="Like i=0..t or x=0..2:0.1.")
@click.option("--assume", multiple=True, metavar="TEXT", help="Skip rows where this is false.")
@click.option("--across", metavar="NAME", help="Give each value of this its own columns.")
@click.option("--out", metavar="FILE", help="Write here. Its ending can choose the format.")
@plot_option
@grid_options
@output_options("csv", "latex", "markdown")
def command(across: str | None, out: str | None, plot: str | None, **typed: Any) -> int:
    """Make a table of any expressions over a grid of models.

    An expression is written as in a claim, with the names that `exactq quantities`
    lists. Model options take ranges and lists, like 0.1..0.9:0.1 and 1,2,5.

    \b
    Examples:
      exactq tabulate s t 'V(5)' --service exponential --service deterministic \\
        --rho 0.1..0.9:0.1 --c 0.234 --f 7
      exactq tabulate 'loss(K)' --for K=1..20 --service erlang:1..4 --rho 0.9 \\
        --across service --digits 4 --format latex
      exactq tabulate 'wait_quantile(0.99)' --rho 0.5..0.95:0.05 --plot p99.png
    """
    output = _for_file(typed.pop("output"), out)
    if across is not None and output.format == "json":
        raise InputError("--across does not apply to JSON; leave it out")
    grid = read_grid(typed["service"], typed["numbers"], typed["full_control"], typed["reading"])
    asked = typed["expressions"], typed["over"], typed["assume"]
    cells = plan(grid, *asked, output.digits, output.exact)
    words: set[str] = set()
    coming = (_noted(row, words, output) for row in rows(cells, typed["jobs"], typed["scheduler"]))
    # CSV and JSON are written as their rows come, so that a large grid needs no more memory.
    whole = plot is not None or across is not None or output.format not in ("csv", "json")
    table = Table(cells, list(coming) if whole else [])
    if output.format == "json":
        pieces = _json(table.rows if whole else coming)
    elif output.format == "csv" and not whole:
        pieces = csv_lines(table.lines(coming, output.digits))
    else:
        text = getattr(table, f"to_{output.format}")(output.digits, across)
        pieces = iter([text.removesuffix("\n") + "\n"])
    _write(pieces, out)
    if plot is not None:
        table.plot(plot)
    return 3 if UNDECIDED in words else 0


def _for_file(output: Output, out: str | None) -> Output:
    """The format that the file's name suggests, unless one was asked for."""
    asked = click.get_current_context().params
    suffix = os.path.splitext(out or "")[1].lower()
    if asked["form"] or asked["json"] or not suffix:
        return output
    if suffix not in _SUFFIXES:
        raise InputError(
            f"--out names no format; end it with {', '.join(_SUFFIXES)}, or give --format"
        )
    return replace(output, format=_SUFFIXES[suffix])


def _noted(row: Row, words: set[str], output: Output) -> Row:
    """The row with flags in its reasons. CSV has no room for those, so the first go in notes."""
    for name, word in row.missing.items():
        if word not in words and output.format == "csv":
            progress.note(f"the first cell that says {word}: {row.notes[name]}")
        words.add(word)
    return row._replace(notes={name: flagged(reason) for name, reason in row.notes.items()})


def _json(table: Iterable[Row]) -> Iterator[str]:
    yield f'{{"format": {JSON_FORMAT}, "model": null, "rows": ['
    for k, row in enumerate(table):
        yield f"{',' if k else ''}\n {json.dumps(row.to_json())}"
    yield "\n]}\n"


def _write(pieces: Iterator[str], out: str | None) -> None:
    if out is not None and out != "-":
        with replacing(out) as file:
            file.writelines(map(str.encode, pieces))
        return
    first = next(pieces) + next(pieces, "")  # a mistake shows in the first row
    for piece in chain([first], pieces):
        if sys.stdout.isatty():
            activity.stop()
        sys.stdout.write(piece)

from collections.abc import Iterator
from itertools import groupby

from exactq.claims.tables import Cell, cells, paper_models
from exactq.cli.options import output_options, subcommand
from exactq.cli.output import Output, write
from exactq.formats import latex
from exactq.model import Model

_STATES = range(11)
_ROWS = {"inf": r"$\infty$", "arrival": "on arrival"}


@subcommand
@output_options("csv", "latex")
def command(output: Output) -> None:
    """Recompute the paper's Tables 1-5 beside the printed cells.

    \b
    Examples:
      exactq tables
      exactq tables --format csv --digits 20
    """
    found, models = list(cells()), paper_models()
    if output.format == "json":
        described = [cell._asdict() | {"agrees": cell.agrees} for cell in found]
        output.json(None, models=[model.to_json() for model in models], cells=described)
        return
    if output.format == "csv":
        output.table([*Cell._fields, "agrees"], [(*x, str(x.agrees).lower()) for x in found])
        return
    for number, table in groupby(found, key=lambda cell: cell.table):
        rows = [list(row) for _, row in groupby(table, key=lambda cell: cell.row)]
        if output.format == "latex":
            write(_grid(models[number - 1], rows) + "\n")
            continue
        output.say(f"Table {number}: {models[number - 1]}", "bold")
        output.table(["n \\ i", *map(str, _STATES)], [x for row in rows for x in _lines(row)])
        output.say()
    if output.format == "text":
        differing = [cell for cell in found if not cell.agrees]
        agreeing = f"{len(found) - len(differing)} of {len(found)} cells"
        output.say(f"{agreeing} agree with the paper. Those marked * do not:", "bold")
        output.table(["table", "n", "i", "paper", "action", "cost"], differing)


def _recomputed(cell: Cell, mark: str) -> str:
    """The cell in the paper's style, with the mark if the paper differs."""
    text = f"{cell.value:.2f}" if cell.action == "W" or cell.row == "arrival" else cell.action
    return text if cell.agrees else text + mark


def _lines(row: list[Cell]) -> Iterator[list[str]]:
    """A row, and under it the paper's cells where they differ."""
    yield [row[0].row, *(_recomputed(cell, "*") for cell in row)]
    if not all(cell.agrees for cell in row):
        yield [" paper", *("" if cell.agrees else cell.printed for cell in row)]


def _grid(model: Model, rows: list[list[Cell]]) -> str:
    """One of the paper's tables as a LaTeX float."""

    def line(row: list[Cell]) -> list[str]:
        marked = (_recomputed(cell, r"\rlap{$^*$}") for cell in row)
        return [_ROWS.get(row[0].row, row[0].row), *marked]

    def printed(cell: Cell) -> str:
        where = "on arrival" if cell.row == "arrival" else f"$n$ = {_ROWS.get(cell.row, cell.row)}"
        return f"{cell.printed} ({where}, $i = {cell.i}$)"

    caption = latex.typeset_model(str(model))
    caption = (
        f"Recomputed from Table {rows[0][0].table} of Mandelbaum and Yechiali (1983): {caption}. "
        "The least cost at state $i$ with at most $n$ waits; E is Enter and L is Leave."
    )
    if differing := [printed(cell) for row in rows for cell in row if not cell.agrees]:
        caption += f" At $*$ the paper prints {', '.join(differing)}."
    phases = ([*map(line, part)] for _, part in groupby(rows, key=lambda x: x[0].row == "arrival"))
    head = [r"$n \backslash i$", *map(str, _STATES)]
    grid = latex.tabular("l" + "c" * len(_STATES), head, *phases)
    opening = r"\begin{table}", r"\centering\small\setlength{\tabcolsep}{4.5pt}"
    return "\n".join([*opening, rf"\caption{{{caption}}}", grid, r"\end{table}"])

from itertools import groupby

from exactq.claims.tables import Cell, cells, paper_models
from exactq.cli.options import output_options, subcommand
from exactq.cli.output import Output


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
        described = [
            cell._asdict() | {"value": output.number(cell.value), "agrees": cell.agrees}
            for cell in found
        ]
        output.json(None, models=[model.to_json() for model in models], cells=described)
        return
    if output.format != "text":
        output.table([*Cell._fields, "agrees"], [(*x, str(x.agrees).lower()) for x in found])
        return
    for number, table in groupby(found, key=lambda cell: cell.table):
        rows: list[list[str]] = []
        for name, group in groupby(table, key=lambda cell: cell.row):
            row = list(group)
            rows.append([name, *(_recomputed(cell) + "*" * (not cell.agrees) for cell in row)])
            if not all(cell.agrees for cell in row):
                rows.append([" paper", *("" if cell.agrees else cell.printed for cell in row)])
        output.say(f"Table {number}: {models[number - 1]}", "bold")
        output.table(["n \\ i", *map(str, range(11))], rows)
        output.say()
    differing = [cell for cell in found if not cell.agrees]
    agreeing = len(found) - len(differing)
    output.say(
        f"{agreeing} of {len(found)} cells agree with the paper. Those marked * do not:", "bold"
    )
    output.table(["table", "n", "i", "paper", "action", "cost"], differing)


def _recomputed(cell: Cell) -> str:
    return f"{cell.value:.2f}" if cell.action == "W" or cell.row == "arrival" else cell.action

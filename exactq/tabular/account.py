"""Say in a few words what reading a file left out."""

from exactq.errors import quoted
from exactq.tabular.table import Table

_SHOWN = 4


def left_out(table: Table) -> str:
    """A sentence on the skipped lines, after any other notes; empty if there is nothing to say."""
    skipped = sorted(set(table.skipped))
    shown = [f"{quoted(text, 30)} (row {line})" for line, text in skipped[:_SHOWN]]
    shown += [f"{len(skipped) - _SHOWN:,} more"] * (len(skipped) > _SHOWN)
    return " ".join([*table.notes, *[f"Left out: {', '.join(shown)}."] * bool(shown)])

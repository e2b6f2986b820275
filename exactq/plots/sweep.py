"""A sweep's verdicts, as one bar for each claim."""

import os
import textwrap
from typing import Any

from exactq.plots.figure import BLUE, GREEN, ORANGE, VERMILION, Target, drawing, whole_ticks
from exactq.sweeps.summary import Summary, shown_counts

# A colour, and a hatch for print in grey.
_LOOKS = {
    "refuted": (VERMILION, "xxx"),
    "undecided": (ORANGE, "..."),
    "error": ("#555555", ""),
    "holds in part": ("#99DCC9", "///"),
    "agrees in part": ("#A6CFE6", "\\\\\\"),
    "holds": (GREEN, ""),
    "agrees": (BLUE, ""),
    "not-applicable": ("#DDDDDD", ""),
}


def draw(summary: Summary, target: Target) -> Any:
    table = shown_counts(summary, every_label=True)
    for counts in table.values():
        counts["error"] = summary.instances - sum(counts.values())
    with drawing(target, str(summary)) as (axes,):
        if target is None or isinstance(target, str | os.PathLike):
            axes.figure.set_figheight(1.9 + 0.24 * len(table))
        rows, left = range(len(table)), [0] * len(table)
        for label, (colour, hatch) in _LOOKS.items():
            if any(widths := [counts[label] for counts in table.values()]):
                look = {"color": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
                axes.barh(rows, widths, 0.7, left, label=label, **look)
                left = [a + b for a, b in zip(left, widths, strict=True)]
        # One refutation among thousands is too thin a bar to see, so it is written out too.
        for row, counts in enumerate(table.values()):
            if n := counts["refuted"]:
                place = summary.instances, row
                axes.annotate(f" {n:,} refuted", place, va="center", color=VERMILION)
        names = [textwrap.fill(id, 36, max_lines=2, placeholder=" ...") for id in table]
        axes.set_yticks(rows, names, parse_math=False)
        axes.set(xlim=(0, summary.instances), ylim=(len(table) - 0.5, -0.5), xlabel="instances")
        whole_ticks(axes.xaxis)
    return axes

"""A report's verdicts, as a grid of claims by models."""

from textwrap import fill, shorten
from typing import Any

from exactq.claims.result import Report
from exactq.plots.figure import drawing

_COLOURS = {"holds": "#b7e1c0", "agrees": "#c3e0f3", "refuted": "#f2a79e", "undecided": "#f8e3a1"}


def draw(report: Report, target: Any) -> Any:
    ids = list(dict.fromkeys(x.id for x in report.claims))
    models = list(dict.fromkeys(x.model for x in report.claims))
    with drawing(target, "") as (axes,):
        if target is None:
            axes.figure.set_size_inches(3 + 1.4 * len(models), 1.6 + 0.27 * len(ids))
        for x in report.claims:
            at = models.index(x.model), ids.index(x.id)
            colour = _COLOURS.get(x.verdict, "#f0f0f0")
            hatch = "//" if x.narrowed else None
            axes.bar(at[0], 1, 1, at[1] - 0.5, color=colour, edgecolor="white", hatch=hatch)
            axes.text(*at, x.label, ha="center", va="center", fontsize=8)
        names = [fill(shorten(str(model), 90), 20) for model in models]
        axes.set_xticks(range(len(models)), names, fontsize=8, parse_math=False)
        axes.set_yticks(range(len(ids)), [fill(id[:80], 40) for id in ids], parse_math=False)
        axes.set(xlim=(-0.5, len(models) - 0.5), ylim=(len(ids) - 0.5, -0.5))
        axes.set_title(fill(report.summary, 14 + 16 * len(models)))
        axes.tick_params(length=0)
        axes.grid(visible=False)
        axes.spines[:].set_visible(False)
    return axes

"""A measure against its states, capacities or times. Probabilities go on a log scale."""

import math
from collections.abc import Mapping
from decimal import Decimal
from textwrap import fill
from typing import Any

from exactq.numbers.real import Real, outer_text
from exactq.plots.figure import BLUE, Target, drawing, placed, whole_ticks
from exactq.quantities.entry import Quantity

_MOST_POINTS = 2_000
_MOST_MARKERS = 60

# The word on the axis for a kind of argument, where that is not the kind's own name.
_ACROSS = {"state": "customers", "count": "number"}


def draw(
    title: str, entry: Quantity, values: Mapping[Any, Real], unit: str | None, to: Target
) -> Any:
    """The values as a line. Where their bounds are far apart, a band takes its place."""
    points = sorted(values)
    points = sorted({*points[:: 1 + len(points) // _MOST_POINTS], points[-1]})
    ends = [Decimal(end) for point in points for end in outer_text(values[point], 6)]
    with drawing(to, title) as (axes,):
        across = [Decimal(point.numerator) / point.denominator for point in points]
        x = placed(axes, "x", across, entry.whole)
        y = placed(axes, "y", ends, entry.probability and not entry.name.endswith("cdf"))
        wide = [high - low > high / 10 for low, high in zip(ends[::2], ends[1::2], strict=True)]
        if any(wide):
            axes.plot(x, y[1::2], color=BLUE, linestyle=":", linewidth=0.8)
            floor = axes.get_ylim()[0]
            lows = [floor if math.isnan(low) else low for low in y[::2]]
            axes.fill_between(x, lows, y[1::2], color=BLUE, alpha=0.2, label="proved bounds")
        known = [math.nan if loose else high for loose, high in zip(wide, y[1::2], strict=True)]
        marker = "o" if len(points) <= _MOST_MARKERS else ""
        axes.plot(x, known, color=BLUE, marker=marker, markersize=3)
        name, kind = entry.index[0].name, entry.index[0].kind
        axes.set_xlabel(
            f"{_ACROSS.get(kind, kind)} {name}" + (f", in {unit}" if kind == "time" else "")
        )
        meaning = entry.meaning.removeprefix("the ").partition(", with")[0]
        axes.set_ylabel(fill(meaning + (f", with times in {unit}" if entry.time else ""), 44))
        if isinstance(points[0], int):
            whole_ticks(axes.xaxis)
        axes.grid(alpha=0.3)
    return axes

"""A measure against its states, capacities or times. Probabilities go on a log scale."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from exactq.numbers.real import Real, outer_text
from exactq.plots.figure import BLUE, Target, drawing, whole_ticks

_MOST_POINTS = 2_000
_MOST_MARKERS = 60
_LEAST_DOUBLE = Decimal("1e-300")

# The labels of the two axes. {unit} stands for the unit of time.
_LABELS = {
    "a": ("arrivals k during one service", "$a_k$"),
    "p": ("customers i", "P(N = i)"),
    "D": ("customers i", "$D_i$, in mean services"),
    "V": ("customers i", "cost V(i)"),
    "tail": ("customers i", "P(N > i)"),
    "loss": ("capacity K", "share of arrivals lost"),
    "mean_length": ("capacity K", "mean number in the system"),
    "mean_wait": ("capacity K", "mean wait, in {unit}"),
    "mean_sojourn": ("capacity K", "mean sojourn, in {unit}"),
    "least_capacity": ("loss allowed", "least capacity"),
    "wait_tail": ("time x, in {unit}", "P(W > x)"),
    "wait_cdf": ("time x, in {unit}", r"P(W $\leq$ x)"),
    "wait_quantile": ("probability q", "quantile of the wait, in {unit}"),
}
_LOGARITHMIC = ("a", "p", "tail", "loss", "wait_tail")


class Measured(NamedTuple):
    title: str
    name: str
    values: Mapping[Any, Real]
    unit: str


def draw(result: Measured, target: Target) -> Any:
    """The values as a line. Where their bounds are far apart, a band takes its place."""
    points = sorted(result.values)
    points = sorted({*points[:: 1 + len(points) // _MOST_POINTS], points[-1]})
    ends = [Decimal(end) for point in points for end in outer_text(result.values[point], 6)]
    with drawing(target, result.title) as (axes,):
        across = [Decimal(point.numerator) / point.denominator for point in points]
        x = _placed(axes, "x", across, result.name == "least_capacity")
        y = _placed(axes, "y", ends, result.name in _LOGARITHMIC)
        wide = [high - low > high / 10 for low, high in zip(ends[::2], ends[1::2], strict=True)]
        if any(wide):
            axes.plot(x, y[1::2], color=BLUE, linestyle=":", linewidth=0.8)
            floor = axes.get_ylim()[0]
            lows = [floor if math.isnan(low) else low for low in y[::2]]
            axes.fill_between(x, lows, y[1::2], color=BLUE, alpha=0.2, label="proved bounds")
        known = [math.nan if loose else high for loose, high in zip(wide, y[1::2], strict=True)]
        marker = "o" if len(points) <= _MOST_MARKERS else ""
        axes.plot(x, known, color=BLUE, marker=marker, markersize=3)
        labels = (label.replace("{unit}", result.unit) for label in _LABELS[result.name])
        axes.set(**dict(zip(("xlabel", "ylabel"), labels, strict=True)))
        if isinstance(points[0], int):
            whole_ticks(axes.xaxis)
        axes.grid(alpha=0.3)
    return axes


def _placed(axes: Any, side: str, numbers: list[Decimal], logarithmic: bool) -> list[float]:
    """The doubles at which to draw the numbers. On a log scale 0 is left out, as a NaN."""
    positive = [number for number in numbers if number > 0]
    if not (logarithmic and positive):
        return list(map(float, numbers))
    if min(positive) > _LEAST_DOUBLE:
        axes.set(**{f"{side}scale": "log"})
        return [float(number if number > 0 else "nan") for number in numbers]
    # Doubles cannot hold these, so the axis holds their exponents.
    axis = getattr(axes, f"{side}axis")
    whole_ticks(axis)
    axis.set_major_formatter(lambda exponent, _: f"$10^{{{round(exponent)}}}$")
    return [float(number.log10() if number > 0 else "nan") for number in numbers]

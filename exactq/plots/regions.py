"""The thresholds s and t against c, with the bounds of Theorems 5 and 6."""

from fractions import Fraction
from itertools import pairwise
from typing import Any, cast

from exactq.errors import InputError
from exactq.model import Model
from exactq.plots import figure
from exactq.plots.figure import COLOURS, GREEN, VERMILION, Target, drawing
from exactq.policy import ACTION_NAMES, Action
from exactq.quantities.evaluate import evaluate
from exactq.solver.regions import Regions
from exactq.textbook.bounds import leave_state_bound, wait_states_bound

_POINTS = 400


def draw(regions: Regions, target: Target) -> Any:
    model = regions[0]._lines.model.replace(c=None)
    first, last = regions[0].c_low, regions[-1].c_high
    if not 1e-300 < first < last < 1e300 or float(first) == float(last):
        raise InputError("this range of c is too narrow or too far out to draw; change `c`")
    edges = [*(float(region.c_low) for region in regions), float(last)]
    start = figure.origin(*regions[0].policy)
    c = [x for pair in pairwise(edges) for x in pair]
    s = [region.policy.s - start for region in regions for _ in range(2)]
    t = [region.policy.t - start for region in regions for _ in range(2)]
    room = max((t[0] - s[0]) / 4, 1.5)
    bottom, top = max(s[0] - room / 2, -start - room / 8), t[0] + room
    with drawing(target, str(model)) as (axes,):
        low, high = [i + 0.5 for i in s], [i - 0.5 for i in t]
        bands: dict[Action, Any] = {"E": (bottom, low), "W": (low, high), "L": (high, top)}
        for name, ends in bands.items():
            shade = {"color": COLOURS[name], "alpha": 0.2, "lw": 0}
            axes.fill_between(c, *ends, label=ACTION_NAMES[name], **shade)
        axes.plot(c, s, color=COLOURS["E"], label="$s$, the last Enter state")
        axes.plot(c, t, color="black", label="$t$, the first Leave state")
        _bounds(axes, model, regions, edges, start)
        axes.set(xlim=(edges[0], edges[-1]), ylim=(bottom, top), xlabel=figure.LABELS["c"])
        if edges[-1] > 30 * edges[0]:
            _log_scale(axes)
        axes.set_ylabel(figure.counted_from("customers in the system", start))
        figure.whole_ticks(axes.yaxis)
    return axes


def _bounds(axes: Any, model: Model, regions: Regions, edges: list[float], start: int) -> None:
    # Under full control, a step's a_0 / c is 1 / c in the model's own terms.
    a_0 = Fraction(1) if model.full_control else evaluate(model, "a", 0).bounds()[0]
    f, ratio = model.f or Fraction(0), edges[-1] / edges[0]
    grid = [edges[0] * ratio ** (k / _POINTS) for k in range(_POINTS)]
    points = [
        (Fraction(c), region.policy.s)
        for region, (low, high) in zip(regions, pairwise(edges), strict=True)
        for c in (low, *(c for c in grid if low < c < high), high)
        if region.policy.m  # Theorem 6 is about policies that Wait
    ]
    curves = {
        ("Thm 6(a): $t < s + 1 + (a_0/c)(f - s)$", "-."): [
            s + 1 + wait_states_bound(a_0, c, f, s) for c, s in points
        ],
        ("Thm 6(b): $t < (a_0/c) f + 1$", "--"): [leave_state_bound(a_0, c, f) for c, _ in points],
    }
    for (label, dashes), bounds in curves.items() if points else ():
        heights = [float(min(cast(Fraction, bound - start), Fraction(10**15))) for bound in bounds]
        label = label.replace("a_0", "1") if model.full_control else label
        axes.plot(
            [float(c) for c, _ in points], heights, dashes, color=VERMILION, lw=1, label=label
        )
    lines = {
        (f"Thm 5(a): $c = {'1' if model.full_control else 'a_0'}$", ":"): a_0,
        (r"Thm 5(b): $c = 1 - \rho$", (0, (6, 2))): 1 - model.rho,
    }
    for (label, pattern), level in lines.items():
        if edges[0] <= level <= edges[-1]:
            axes.axvline(float(level), ls=pattern, color=GREEN, lw=1.3, label=label)


def _log_scale(axes: Any) -> None:
    """A logarithmic x axis whose labels are plain numbers, with room between them."""
    from matplotlib.ticker import LogLocator, NullFormatter

    axes.set_xscale("log")
    low, high = axes.get_xlim()
    if high < 1000 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())

"""The correct digits of a solver over the parameters that a hunt tried, one panel for each."""

from typing import Any

from exactq.hunting.search import Hunt
from exactq.hunting.trial import Trial
from exactq.plots.figure import BLUE, GREY, LABELS, VERMILION, Target, drawing

_LABELS = LABELS | {"capacity": "capacity, $K$", "at": "time, $x$"}
_PANELS = 4


def draw(hunt: Hunt, target: Target) -> Any:
    trials = [*hunt.trials, *hunt.shrinking]
    names = (hunt.space.varying or list(hunt.space.spans))[:_PANELS]
    digits = [_digits(trial) for trial in trials]
    top = max([16, *(x for x in digits if isinstance(x, int))])
    gap = max(top // 8, 2)
    rows = {"all": top + gap, "none given": -gap}
    heights = [rows[x] if isinstance(x, str) else x for x in digits]
    looks: dict[str, tuple[list[bool], dict[str, Any]]] = {
        "passed": ([x.kind is None for x in trials], {"marker": "o", "color": BLUE, "ms": 3}),
        "failed": ([x.kind is not None for x in trials], {"marker": "x", "color": VERMILION}),
        "simplest failure": (
            [x is hunt.failure for x in trials],
            {"marker": "o", "color": "black", "ms": 11, "fillstyle": "none"},
        ),
    }
    result = "a failure" if hunt.failure else "no failure"
    title = f"{hunt.space.law}: {result} in {len(trials):,} models"
    with drawing(target, title, len(names)) as axes:
        for panel, name in zip(axes, names, strict=False):
            for label, (chosen, style) in looks.items():
                if places := [k for k, is_chosen in enumerate(chosen) if is_chosen]:
                    x = [float(trials[k].case.point[name]) for k in places]
                    panel.plot(x, [heights[k] for k in places], ls="", label=label, **style)
            _label(panel, hunt, name, top, {k: y for k, y in rows.items() if k in digits})
        axes[0].set_ylabel("correct digits")
    return axes[0] if len(axes) == 1 else axes


def _digits(trial: Trial) -> int | str:
    """The fewest in any quantity, or the name of a row off the scale."""
    measured = [x for x in trial.report.quantities.values() if x.given]
    counts = [x.correct_digits for x in measured if x.correct_digits is not None]
    return min(counts) if counts else "all" if measured else "none given"


def _label(panel: Any, hunt: Hunt, name: str, top: int, rows: dict[str, int]) -> None:
    span, gap = hunt.space.spans[name], max(top // 8, 2)
    if span.high >= 20 * span.low > 0:
        panel.set_xscale("log")
    panel.update_datalim([(float(span.low), 0), (float(span.high), 0)])  # the whole range
    panel.autoscale_view()
    panel.set_xlabel(_LABELS.get(name, name.replace("_", " ")))
    ticks = {str(n): n for n in range(0, top + 1, 2 * gap)} | rows
    panel.set_yticks(list(ticks.values()), list(ticks))
    panel.set_ylim(min(ticks.values()) - gap / 2, max(top, *ticks.values()) + gap / 2)
    for height in rows.values():
        panel.axhspan(height - gap / 2, height + gap / 2, color=GREY, alpha=0.1, lw=0)

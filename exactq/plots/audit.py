"""An audit's errors by state, on a log scale, with the wrong actions marked.

The axis holds exponents, not the errors, since those may lie beyond the range of doubles.
"""

import math
from typing import Any, NamedTuple

from exactq import progress
from exactq.auditor.names import arguments_of
from exactq.auditor.report import Audit, heading, missed
from exactq.auditor.truth import UNLIMITED, Key, key_text, scale_of
from exactq.errors import UndecidedError
from exactq.numbers.real import Real, rational
from exactq.plots import figure
from exactq.plots.figure import BLUE, GREEN, GREY, ORANGE, VERMILION

_COLOURS = (BLUE, ORANGE, GREEN, "black", "#56B4E9", "#CC79A7")
_MARKERS = "os^DvPp"
_LABELS = {
    "V": "$V$",
    "U": "$U$",
    "arrival_value": "$V$ on arrival",
    "arrival_U": "$U$ on arrival",
    "b": "$b$, worst $j$",
}
_LOSSES = {"loss of a wrong action": "x", "loss of a wrong action on arrival": "+"}
_AXES = {"model": "model, in the order of the table", "loss": "target loss", "state": "state, $i$"}
_CROWDED = 2_000  # more points than this are stored as an image, also in SVG and PDF
_NEGLIGIBLE = -1e300  # the exponent of an error too small to measure at the precision cap


class _Series(NamedTuple):
    """`exponents` are by state: -inf for no error, and inf for NaN or an infinite error."""

    label: str
    colour: str
    marker: str
    exponents: dict[Key, float]


def draw(audit: Audit, target: figure.Target) -> Any:
    """Quantities share a panel if they have one index, and are judged by one kind of error."""
    costs, errors = ("absolute error", _AXES["state"]), _errors(audit)
    panels: dict[tuple[str, str], list[_Series]] = {costs: []}
    kinds = {k: x.judged_by for each in audit.audits or [audit] for k, x in each.quantities.items()}
    for k, (name, kind) in enumerate(kinds.items()):
        argument = arguments_of(name)[0]
        index = "model" if audit.audits else argument.column
        axis = _AXES.get(index, f"{argument.kind}, ${argument.name}$")
        label = _LABELS.get(name, f"${name}$" if len(name) == 1 else name.replace("_", " "))
        looks = _COLOURS[k % len(_COLOURS)], _MARKERS[k % len(_MARKERS)]
        panels.setdefault((f"{kind} error", axis), []).append(_Series(label, *looks, errors[name]))
    losses = ("loss", _AXES["model" if audit.audits else "state"])
    wrong = [_Series(x, VERMILION, _LOSSES[x], errors[x]) for x in _LOSSES if x in errors]
    panels.setdefault(costs if panels[costs] else losses, []).extend(wrong)
    panels = {key: series for key, series in panels.items() if series} or {losses: []}
    tolerance = _exponent(rational(audit.tolerance))
    verdict = "pass, in part" if audit.ok and missed(audit) else audit.verdict
    title = heading(audit) if audit.audits and audit.failures else f"{heading(audit)}: {verdict}"
    with figure.drawing(target, title, len(panels)) as axes:
        for each, ((label, axis), series) in zip(axes, panels.items(), strict=False):
            each.set_ylabel(label)
            _draw(each, series, tolerance, axis)
    return axes[0] if len(axes) == 1 else axes


def _exponent(error: Real) -> float:
    try:
        mantissa, _, power = error.digits(2).partition("e")
    except UndecidedError:
        return _NEGLIGIBLE
    return math.log10(float(mantissa)) + int(power or 0) if float(mantissa) else -math.inf


def _errors(audit: Audit) -> dict[str, dict[Key, float]]:
    """The exponents for each quantity and each loss. Of several models, each has its largest."""
    found: dict[str, dict[Key, float]] = {}
    for n, each in enumerate(audit.audits, 1):
        for name, exponents in _errors(each).items():
            found.setdefault(name, {})[n] = max(exponents.values(), default=-math.inf)
    if audit.audits:
        return found
    phases = zip(_LOSSES, (audit.wrong_actions, audit.wrong_arrival_actions), strict=True)
    losses = {name: {x.i: _exponent(x.loss) for x in wrong} for name, wrong in phases if wrong}
    return {name: _as_judged(audit, name) for name in audit.quantities} | losses


def _as_judged(audit: Audit, name: str) -> dict[Key, float]:
    accuracy, found = audit.quantities[name], {}
    for key in progress.track(accuracy.given, "Drawing", len(accuracy.given)):
        if accuracy.judged_by == "absolute" and audit.model is not None:
            found[key] = _exponent(accuracy.abs_errors[key] / scale_of(name, key, audit.model))
        elif key in accuracy.rel_errors:
            found[key] = _exponent(accuracy.rel_errors[key])
        else:  # the truth is 0
            found[key] = math.inf if accuracy.given[key] else -math.inf
    for rule, quantity, states in audit.broken:
        if quantity == name and rule in ("nan", "infinite", "finite"):
            found |= dict.fromkeys(states, math.inf)
    if name == "b":  # the largest for each i comes last, and so stays
        found = {key[0]: found[key] for key in sorted(found, key=found.__getitem__)}
    return found


def _draw(axes: Any, series: list[_Series], tolerance: float, label: str) -> None:
    if not any(each.exponents for each in series):
        text = "No error." if series else "No action is wrong."
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[], xlabel=label)
        return
    x = _keys_axis(axes, sorted({i for each in series for i in each.exponents}), label)
    heights = [tolerance, *(y for each in series for y in each.exponents.values())]
    floor, ceiling = _errors_axis(axes, heights)
    size = 4.5 if len(x) <= 60 else 2
    for each in series:
        wrong = each.colour == VERMILION
        axes.plot(
            [x[i] for i in each.exponents],
            [min(max(y, floor), ceiling) for y in each.exponents.values()],
            each.marker,
            color=each.colour,
            fillstyle="full" if each is series[0] else "none",
            ms=size * (1.6 if wrong else 1),
            mew=1.4 if wrong and len(x) <= 60 else 0.8,
            label=each.label,
            zorder=2 if wrong else 3,
            rasterized=len(x) > _CROWDED,
        )
    axes.axhline(max(tolerance, floor), ls="--", lw=1, color=GREY, label="tolerance", zorder=1)


def _keys_axis(axes: Any, keys: list[Key], name: str) -> dict[Key, Any]:
    """Where each key stands. States that lie very far apart stand side by side."""
    axes.set_xlabel(name)
    side_by_side = {key: place for place, key in enumerate(keys)}
    if keys[-1] == UNLIMITED:
        axes.set_xticks(range(len(keys)), map(key_text, keys))
        return side_by_side
    if not all(isinstance(key, int) for key in keys):
        return {key: float(key) for key in keys}
    figure.whole_ticks(axes.xaxis)
    if keys[-1] - keys[0] <= 1000 * len(keys):
        start = figure.origin(keys[0], keys[-1])
        axes.set_xlabel(figure.counted_from(name, start))
        return {i: i - start for i in keys}

    def label(place: float, _: Any) -> str:
        figures = str(keys[int(place)]) if 0 <= place < len(keys) else ""
        return figures if len(figures) < 7 else f"{figures[0]}.{figures[1]}e{len(figures) - 1}"

    axes.xaxis.set_major_formatter(label)
    axes.set_xlabel(f"{name} (not to scale)")
    return side_by_side


def _errors_axis(axes: Any, exponents: list[float]) -> tuple[float, float]:
    """Label powers of ten. Return the heights of the rows for 0 and for NaN, off that scale."""
    from matplotlib.ticker import MaxNLocator

    finite = [y for y in exponents if _NEGLIGIBLE < y < math.inf] or [0]
    low, high = math.floor(min(finite) - 0.01), math.ceil(max(finite) + 0.01)
    gap = (high - low) / 14
    ticks = MaxNLocator(7, integer=True, steps=[1, 2, 3, 5, 10]).tick_values(low, high)
    labels = {y: f"$10^{{{round(y)}}}$" for y in ticks if low <= y <= high}
    floor, ceiling = low - 2 * gap, high + 2 * gap
    limits = [low - gap / 2, high + gap / 2]
    if min(exponents) <= _NEGLIGIBLE:
        labels[floor] = r"$\approx 0$" if _NEGLIGIBLE in exponents else "0"
        limits[0] = floor - gap
        axes.axhspan(floor - gap, floor + gap, color=GREY, alpha=0.1, lw=0)
    if math.inf in exponents:
        labels[ceiling] = r"NaN, $\infty$"
        limits[1] = ceiling + gap
        axes.axhspan(ceiling - gap, ceiling + gap, color=GREY, alpha=0.1, lw=0)
    axes.set_yticks(list(labels), list(labels.values()))
    axes.set_ylim(limits)
    return floor, ceiling

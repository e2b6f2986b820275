"""For two free parameters: the map of optimal policies, and where a claim holds."""

from itertools import pairwise
from typing import Any

from exactq.errors import InputError
from exactq.plots.figure import GREEN, GREY, LABELS, VERMILION, Target, drawing
from exactq.policy import Policy
from exactq.ranges.drawing import Outline, chart, require_plane
from exactq.ranges.result import RangeResult

_TINTS = "#f7f7f7", "#d5e5f2", "#fbe8c4", "#e2e2e2", "#aecde4", "#f3d9e7", "#fff9c9"
_ROOM = 0.006  # the least share of the picture that can hold a label


def draw(result: RangeResult, target: Target) -> Any:
    box = result.question.box
    require_plane(box)
    ends = [box.intervals[name] for name in box.free]
    if not all(1e-300 < high < 1e300 and high - low > high / 10**9 for low, high in ends):
        raise InputError("this box is too narrow or too far out to draw; widen it")
    parts: Any = result.parts or (result,)
    found = chart([x.question for x in parts if not x.scope.startswith("needs:")], box)
    (left, right), (bottom, top) = ((float(low), float(high)) for low, high in ends)
    area = (right - left) * (top - bottom)
    with drawing(
        target, f"{result.id}: {result.verdict} ({box})", 1 + bool(found.policies)
    ) as axes:
        _fill(axes[0], found.tested, "holds", GREEN, "#bfe6db", area)
        _fill(axes[0], found.undecided, "undecided", GREY, "#aaaaaa", area)
        _fill(axes[0], found.fails, "fails", VERMILION, "#e8a572", area)
        if result.model is not None:
            point = [[float(getattr(result.model, name))] for name in box.free]
            axes[0].plot(*point, "kx", label="the counterexample", clip_on=False, zorder=5)
        axes[0].set_title("The claim")
        # Given one panel, the policies show faintly through the claim.
        _policies(axes[-1], found.policies, (right - left, top - bottom), 1 if axes[1:] else 0.35)
        for panel in axes[1:]:
            panel.set_title("The optimal policy, $s, t$")
        for panel in axes:
            panel.set(xlim=(left, right), ylim=(bottom, top))
            panel.set(xlabel=LABELS[box.free[0]], ylabel=LABELS[box.free[1]])
    return axes[0]


def _area(outline: Outline) -> float:
    (x0, y0), sides = outline[0], pairwise(outline)
    return abs(sum((a - x0) * (d - y0) - (c - x0) * (b - y0) for (a, b), (c, d) in sides)) / 2


def _fill(axes: Any, outlines: list[Outline], label: str, ink: str, tint: str, area: float) -> None:
    """Cells with no area are drawn as lines or dots, beneath the rest, so a lone one shows."""
    from matplotlib.collections import PolyCollection

    layer = 1 if label == "holds" else 2
    solid = [x for x in outlines if _area(x) > area * 1e-9]
    axes.add_collection(PolyCollection(solid, color=tint, lw=0.3, zorder=layer + 0.2))
    for outline in (x for x in outlines if label != "holds" or not solid):
        if _area(outline) <= area * 1e-9:
            marker = "o" if len(set(outline)) == 1 else ""
            style = {"color": tint if solid else ink, "lw": 1.5, "ms": 3, "clip_on": False}
            axes.plot(*zip(*outline, strict=True), marker=marker, zorder=layer, **style)
    if outlines:
        axes.fill([], [], color=tint if solid else ink, label=label)


def _policies(
    axes: Any, policies: dict[Policy, list[Outline]], size: tuple[float, float], alpha: float
) -> None:
    from matplotlib.collections import PolyCollection

    width, height = size
    largest = {policy: max(x, key=_area) for policy, x in policies.items() if x}
    labelled: list[tuple[float, float]] = []
    for (s, t), outline in sorted(largest.items(), key=lambda x: -_area(x[1])):
        tint = _TINTS[(s + 3 * t) % len(_TINTS)]  # neighbours differ by one in s, t or both
        cells = PolyCollection(policies[Policy(s, t)], color=tint, alpha=alpha, zorder=3)
        cells.set_linewidth(0.3 if alpha == 1 else 0)
        axes.add_collection(cells)
        x, y = (sum(side) / len(side) for side in zip(*outline, strict=True))
        apart = all(abs(x - a) > width / 9 or abs(y - b) > height / 25 for a, b in labelled)
        if apart and _area(outline) > _ROOM * width * height and t < 1000:
            axes.text(x, y, f"{s}, {t}", ha="center", va="center", fontsize=6, zorder=4)
            labelled.append((x, y))

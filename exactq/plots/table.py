"""A table as curves against the number that varies, or as maps where two vary."""

import math
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import cycle, product
from textwrap import fill
from typing import Any

from exactq.errors import InputError
from exactq.plots import figure
from exactq.plots.figure import Target, drawing, placed, whole_ticks
from exactq.tables.table import Table, middle

Values = dict[tuple[Any, ...], Decimal]
"""The values of one expression for one law, by the numbers that vary."""

_MOST_PANELS, _MOST_CURVES, _MOST_MARKERS = 9, 20, 30
_COLOURS = figure.BLUE, figure.VERMILION, figure.GREEN, figure.ORANGE, figure.GREY
_DASHES = "-", "--", "-.", ":"
_NAN = Decimal("nan")


def draw(table: Table, target: Target) -> Any:
    keys, places = table.keys, list(map(table.place, table.rows))
    varying = [k for k in keys if k != "service" and len({x[k] for x in places} - {None}) > 1]
    if not 1 <= len(varying) <= 2:
        raise InputError(
            f"a picture needs one or two numbers that vary, and {len(varying)} do; give "
            f"{'fewer ranges' if varying else 'a range'}, or leave out `plot`"
        )
    found: dict[tuple[str, str], Values] = defaultdict(dict)
    for row, place in zip(table.rows, places, strict=True):
        if None not in (point := tuple(place[key] for key in varying)):
            for name, number in row.values.items():
                value = middle(number) if number and number["decimal"] else _NAN
                found[name, str(place.get("service", ""))][point] = value
    return (_maps if varying[1:] else _curves)(table, found, varying, target)


def _curves(table: Table, found: dict[tuple[str, str], Values], keys: list[str], to: Target) -> Any:
    """A panel for each expression. For one law, those of one quantity share it, as s and t do."""
    laws = list(dict.fromkeys(law for _, law in found))
    kinds = {
        "s" if name in ("s", "t", "m") else name.partition("(")[0] for name in table.cells.names
    }
    together = len(laws) == 1 and (len(kinds) == 1 or figure.is_one_panel(to))
    panels = [table.cells.names] if together else [[name] for name in table.cells.names]
    _require_room(len(panels), len(laws) * len(panels[0]))
    with drawing(to, table.title, len(panels)) as all_axes:
        for axes, names in zip(all_axes, panels, strict=False):
            curves = {pair: sorted(found[pair].items()) for pair in product(names, laws)}
            values = [value for curve in curves.values() for _, value in curve]
            heights = iter(placed(axes, "y", values, _spans_decades(values)))
            looks = zip(cycle(_COLOURS), cycle(_DASHES))
            for ((name, law), curve), (colour, dash) in zip(curves.items(), looks, strict=False):
                x, y = [float(at) for (at,), _ in curve], [next(heights) for _ in curve]
                marker = "o" if len(curve) <= _MOST_MARKERS else ""
                label = _plain(law or (name if names[1:] else ""))
                axes.plot(x, y, dash, color=colour, marker=marker, markersize=3, label=label)
            axes.set(xlabel=keys[0], ylabel="" if names[1:] else _plain(names[0]))
            _whole_ticks_if(axes.xaxis, [at for curve in curves.values() for (at,), _ in curve])
            _whole_ticks_if(axes.yaxis, values)
            axes.grid(alpha=0.3)
    return all_axes if all_axes[1:] else all_axes[0]


def _maps(table: Table, found: dict[tuple[str, str], Values], keys: list[str], to: Target) -> Any:
    """A panel for each expression and law. The panels of one expression share their colours."""
    from matplotlib.colors import LogNorm, Normalize

    _require_room(len(found), 1)
    with drawing(to, table.title, len(found)) as all_axes:
        for axes, ((name, law), values) in zip(all_axes, found.items(), strict=False):
            alike = [x for (other, _), xs in found.items() if other == name for x in xs.values()]
            doubles = [float(x) for x in alike if math.isfinite(x)] or [0]
            scale = LogNorm if _spans_decades(alike) and min(doubles) > 0 else Normalize
            xs, ys = (sorted(set(side)) for side in zip(*values, strict=True))
            cells = [[float(values.get((x, y), _NAN)) for x in xs] for y in ys]
            across, up = ([float(at) for at in side] for side in (xs, ys))
            norm = scale(min(doubles), max(doubles))
            mesh = axes.pcolormesh(across, up, cells, shading="nearest", norm=norm, rasterized=True)
            _whole_ticks_if(axes.figure.colorbar(mesh, ax=axes).ax.yaxis, alike)
            axes.set(
                xlabel=keys[0], ylabel=keys[1], title=_plain(", ".join(filter(None, (name, law))))
            )
            _whole_ticks_if(axes.xaxis, xs)
            _whole_ticks_if(axes.yaxis, ys)
    return all_axes if all_axes[1:] else all_axes[0]


def _require_room(panels: int, curves: int) -> None:
    if panels > _MOST_PANELS or curves > _MOST_CURVES:
        raise InputError(
            f"a picture has room for {_MOST_PANELS} panels of {_MOST_CURVES} curves; give fewer "
            "laws or expressions"
        )


def _spans_decades(values: list[Decimal]) -> bool:
    """Whether a logarithmic scale suits them. It leaves out a 0, so few may be that."""
    known = [x for x in values if not x.is_nan()]
    positive = [x for x in known if x > 0]
    if not positive or min(known) < 0 or 10 * len(positive) < 9 * len(known):
        return False
    return max(positive).adjusted() - min(positive).adjusted() >= 3


def _whole_ticks_if(axis: Any, values: Iterable[Decimal | Fraction]) -> None:
    known = [float(x) for x in values if not math.isnan(x)]
    if axis.get_scale() == "linear" and all(x.is_integer() for x in known):
        whole_ticks(axis)


def _plain(label: str) -> str:
    """Matplotlib would read text between dollar signs as mathematics."""
    return fill(label, 40, max_lines=2).replace("$", r"\$")

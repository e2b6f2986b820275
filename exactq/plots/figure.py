"""What every picture shares: its file, its size and its colours."""

import os
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from importlib import import_module
from importlib.util import find_spec
from math import ceil
from typing import Any

from exactq.errors import InputError
from exactq.files import FileName, replacing, shown
from exactq.policy import Action

Target = Any
"""Where to draw: a file's name, Matplotlib axes, or None for a new figure."""

# From the palette of Okabe and Ito, which colour-blind readers can tell apart. Each action also
# has a marker of its own, for print in grey.
BLUE, ORANGE, GREEN, VERMILION, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#555555"
COLOURS: dict[Action, str] = {"E": BLUE, "W": ORANGE, "L": GREY}
MARKERS: dict[Action, str] = {"E": "^", "W": "o", "L": "s"}

LABELS = {"rho": r"load, $\rho$", "c": "cost of waiting, $c$", "f": "cost of leaving, $f$"}

_LEAST_DOUBLE = Decimal("1e-300")
_ACROSS = 3  # panels in a row

# With no date in it, the same command writes the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "exactq",
    "text.usetex": False,
}


def picture_format(path: FileName) -> str:
    """The format that a file's name asks for. Call this before any long work."""
    suffix = os.path.splitext(path)[1].lower().lstrip(".")
    if suffix not in _METADATA:
        raise InputError(f"cannot draw to {shown(path)}; end its name with .png, .svg or .pdf")
    _require_matplotlib()
    return suffix


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('`plot` needs matplotlib; install the plot extra: pip install ".[plot]"')


@contextmanager
def drawing(target: Target, title: str, panels: int = 1) -> Iterator[list[Any]]:
    """Axes in rows, which get one legend when the block finishes.

    A file is then saved. The caller's own axes are used as they are, so there may be fewer than
    `panels` of them: draw the most telling panel first.
    """
    saved = isinstance(target, str | os.PathLike)
    suffix = picture_format(target) if saved else ""
    _require_matplotlib()
    from matplotlib import rc_context

    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a file's name may be in any script
        if not saved and target is not None:
            axes = _given(target)[:panels]
            yield axes
            if entries := _entries(axes):
                axes[0].legend(entries.values(), entries)
            return
        figure, axes = _figure(title, panels, shown=not saved)
        yield axes
        if entries := _entries(axes):
            columns = len(entries) if len(entries) <= 2 + 2 * panels else 3
            figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
        if saved:
            with replacing(target) as stream:
                figure.savefig(stream, format=suffix, dpi=200, metadata=_METADATA[suffix])


def is_one_panel(target: Target) -> bool:
    """Whether the caller brought axes, and only one pair of them."""
    return not (target is None or isinstance(target, str | os.PathLike) or _given(target)[1:])


def _given(target: Any) -> list[Any]:
    from matplotlib.axes import Axes

    axes = list(target) if isinstance(target, Iterable) else [target]
    if not axes or not all(isinstance(panel, Axes) for panel in axes):
        raise InputError("plot takes Matplotlib axes, or nothing for a new figure")
    return axes


def _figure(title: str, panels: int, shown: bool) -> tuple[Any, list[Any]]:
    """A figure that is `shown` belongs to pyplot, so that a notebook displays it."""
    from matplotlib.figure import Figure

    make = import_module("matplotlib.pyplot").figure if shown else Figure
    rows = ceil(panels / _ACROSS)
    columns = ceil(panels / rows)
    figure = make(figsize=(max(6.0, 3.7 * columns), 0.9 + 3 * rows), layout="constrained")
    plain = "".join(char if char.isprintable() else " " for char in title)
    figure.suptitle(textwrap.fill(plain, 75), parse_math=False, fontsize=10)
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(panels)]


def _entries(axes: list[Any]) -> dict[str, Any]:
    found = (zip(*panel.get_legend_handles_labels(), strict=True) for panel in axes)
    return {label: handle for pairs in found for handle, label in pairs}


def whole_ticks(axis: Any) -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))


def placed(axes: Any, side: str, numbers: list[Decimal], logarithmic: bool) -> list[float]:
    """The doubles at which to draw the numbers. On a log scale 0 is left out, as a NaN."""
    positive = [number for number in numbers if number.is_finite() and number > 0]
    if not (logarithmic and positive):
        return list(map(float, numbers))
    if min(positive) > _LEAST_DOUBLE:
        axes.set(**{f"{side}scale": "log"})
        return [float(x if x.is_finite() and x > 0 else "nan") for x in numbers]
    # Doubles cannot hold these, so the axis holds their exponents.
    axis = getattr(axes, f"{side}axis")
    whole_ticks(axis)
    axis.set_major_formatter(lambda exponent, _: f"$10^{{{round(exponent)}}}$")
    return [float(x.log10() if x.is_finite() and x > 0 else "nan") for x in numbers]


def origin(low: int, high: int) -> int:
    """Where to count states from. Far from 0, doubles and tick labels cannot part them."""
    return low if low > 1000 * (high - low + 100) else 0


def counted_from(label: str, start: int) -> str:
    """An axis label that says what `origin` took away."""
    figures = f"{start:,}"
    figures = figures if len(figures) < 20 else f"{figures[:7]}...{figures[-7:]}"
    return f"{label} \N{MINUS SIGN} {figures}" if start else label

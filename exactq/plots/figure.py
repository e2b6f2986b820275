"""What every picture shares: its file, its size and its colours."""

import os
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from exactq.errors import InputError
from exactq.files import FileName, replacing, shown
from exactq.policy import Action

# From the palette of Okabe and Ito, which colour-blind readers can tell apart. Each action also
# has a marker of its own, for print in grey.
BLUE, ORANGE, GREEN, VERMILION, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#555555"
COLOURS: dict[Action, str] = {"E": BLUE, "W": ORANGE, "L": GREY}
MARKERS: dict[Action, str] = {"E": "^", "W": "o", "L": "s"}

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
    if find_spec("matplotlib") is None:
        raise InputError('--plot needs matplotlib; install the plot extra: pip install ".[plot]"')
    return suffix


@contextmanager
def drawing(path: FileName, title: str, panels: int = 1) -> Iterator[list[Any]]:
    """Axes side by side, saved with one legend below them when the block finishes."""
    suffix = picture_format(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a file's name may be in any script
        figure = Figure(figsize=(max(6.0, 3.7 * panels), 3.9), layout="constrained")
        plain = "".join(char if char.isprintable() else " " for char in title)
        figure.suptitle(textwrap.fill(plain, 75), parse_math=False, fontsize=10)
        axes = list(figure.subplots(1, panels, squeeze=False)[0])
        yield axes
        found = (zip(*panel.get_legend_handles_labels(), strict=True) for panel in axes)
        entries = {label: handle for pairs in found for handle, label in pairs}
        if entries:
            columns = len(entries) if len(entries) <= 2 + 2 * panels else 3
            figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
        with replacing(path) as stream:
            figure.savefig(stream, format=suffix, dpi=200, metadata=_METADATA[suffix])


def whole_ticks(axis: Any) -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))


def origin(low: int, high: int) -> int:
    """Where to count states from. Far from 0, doubles and tick labels cannot part them."""
    return low if low > 1000 * (high - low + 100) else 0


def counted_from(label: str, start: int) -> str:
    """An axis label that says what `origin` took away."""
    figures = f"{start:,}"
    figures = figures if len(figures) < 20 else f"{figures[:7]}...{figures[-7:]}"
    return f"{label} \N{MINUS SIGN} {figures}" if start else label

"""Tables and pictures for notebooks. pandas and Matplotlib are loaded only when asked for."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from os import PathLike
from typing import Any

from exactq.errors import InputError


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """An HTML table in which every cell stays text."""
    from html import escape

    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return (
        f"<table><caption>{escape(caption)}</caption>"
        f"<thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    )


def data_frame(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    """A pandas data frame with these columns."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_pandas needs pandas; install it: pip install pandas") from None
    return pandas.DataFrame(list(rows), columns=list(header))


def picture(kind: str, result: object, ax: Any) -> Any:
    """The axes on which `draw` of `exactq.plots.<kind>` has drawn a result.

    Pictures are built on results, so a result finds its picture by name and does not import it.
    """
    return import_module(f"exactq.plots.{kind}").draw(result, ax)


def require_picture(target: Any) -> None:
    """Refuse a file that no picture can be drawn to. Call this before long work."""
    if isinstance(target, str | PathLike):
        import_module("exactq.plots.figure").picture_format(target)

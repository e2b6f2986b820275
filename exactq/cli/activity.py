"""Standard error: progress bars once work on a terminal takes a while, and notes."""

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from exactq import progress
from exactq.cli.flags import flagged
from exactq.formats.text import printable

_PATIENCE = 0.7  # seconds of silence before anything is drawn
_finished = threading.Event()
_painters: list[threading.Thread] = []
_loops: list[list[Any]] = []  # label, done and total of each loop under way


@contextmanager
def shown() -> Iterator[None]:
    """Notes come before the results. An error drops them, and so stays one line."""
    progress.notes.set([])
    if sys.stderr.isatty():
        progress.listener.set(_counted)
        _finished.clear()
        _painters.append(threading.Thread(target=_paint, daemon=True))
        _painters[-1].start()
    try:
        yield
    finally:
        _clear()
    stop()


def _counted(items: Iterable[Any], label: str, total: int) -> Iterator[Any]:
    loop: list[Any] = [label, 0, total]
    _loops.append(loop)
    try:
        for item in items:
            yield item
            loop[1] += 1
    finally:
        _loops.remove(loop)


def stop() -> None:
    """Clear the display and give the notes. Results are printed only after this."""
    _clear()
    pending = progress.notes.get() or []
    while pending:
        kind, text = pending.pop(0)
        print(f"{kind}:", printable(flagged(text)), file=sys.stderr)


def _clear() -> None:
    _finished.set()
    while _painters:
        _painters.pop().join()


def _paint() -> None:
    if _finished.wait(_PATIENCE):
        return
    from rich import progress as bars
    from rich.console import Console

    display = bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TextColumn("{task.fields[count]}"),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    with display:
        task = display.add_task("Working", total=None, count="")
        while not _finished.wait(0.1):
            for label, done, total in _loops[:1]:
                count = f"{done:,}/{total:,}"
                display.update(task, description=label, completed=done, total=total, count=count)

"""Long loops and remarks report here. Nothing is shown unless a caller listens."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")
Listener = Callable[[Iterable[Any], str, int], Iterable[Any]]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
notes: ContextVar[list[tuple[str, str]] | None] = ContextVar("notes", default=None)


def track(items: Iterable[Item], label: str, total: int) -> Iterable[Item]:
    """`items` unchanged, counted towards `total` for whoever listens."""
    listen = listener.get()
    return items if listen is None else listen(items, label, total)


def note(text: str, kind: str = "note") -> None:
    """Leave a one-line `note` or `warning` for whoever listens."""
    if (pending := notes.get()) is not None and (kind, text) not in pending:
        pending.append((kind, text))

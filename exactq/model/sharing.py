"""Let models with one law and one load share their sequences, which do not depend on c or f."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from exactq.errors import LimitError
from exactq.numbers.arithmetic import Unclear

Table = TypeVar("Table")

_MOST_TABLES = 64
_MOST_BITS = 2**25  # terms times their precision, in all tables but the newest: about 50 MB
_FIRST_SPARE, _MOST_SPARE = 32, 1_000  # terms


class _Kept(NamedTuple):
    key: object
    terms: int
    bits: int
    table: Any


_store: ContextVar[list[_Kept] | None] = ContextVar("shared sequences", default=None)


def shared_sequences() -> AbstractContextManager[None]:
    """Inside this block, and in this thread, sequences in balls are kept from model to model."""
    outer = _store.get()
    return _using([] if outer is None else outer)


@contextmanager
def _using(store: list[_Kept] | None) -> Iterator[None]:
    token = _store.set(store)
    try:
        yield
    finally:
        _store.reset(token)


def shared(key: object, n: int, bits: int, make: Callable[[int], Table]) -> Table:
    """`make(m)` for some m >= n. Keys are compared and never hashed, since a law can be long."""
    if (store := _store.get()) is None or not bits:
        return make(n)
    place = next((k for k, x in enumerate(store) if x.bits == bits and x.key == key), None)
    kept = None if place is None else store.pop(place)
    if kept is None or kept.terms < n:
        # Tables grow in leaps, so that a grid of rising sizes makes each only a few times.
        spare = n // 4 + (_FIRST_SPARE if kept is None else min(2 * n, _MOST_SPARE))
        with _using(None):
            try:
                kept = _Kept(key, n + spare, bits, make(n + spare))
            except (LimitError, Unclear):
                kept = _Kept(key, n, bits, make(n))
        while len(store) >= _MOST_TABLES or sum(x.terms * x.bits for x in store) > _MOST_BITS:
            store.pop(0)
    store.append(kept)
    table: Table = kept.table
    return table

"""The indices that a user's claim really ran over, so that a slip in a range shows."""

from exactq.claims.claim import Check
from exactq.language.meaning import Where

Ends = dict[str, tuple[int, int]]


def _widen(ends: Ends, name: str, k: int) -> None:
    low, high = ends.get(name, (k, k))
    ends[name] = min(low, k), max(high, k)


def _span(name: str, low: int, high: int) -> str:
    return f"{name} = {low}" if low == high else f"{name} = {low}..{high}"


class Coverage:
    def __init__(self) -> None:
        self._points = 0
        self._latest: Where | None = None
        self._ends: Ends = {}
        self._sums: dict[str, Ends] = {}  # by each range as typed; empty if it never had a term

    def take(self, check: Check) -> None:
        if check.where != self._latest:
            self._points, self._latest = self._points + 1, check.where
            for name, k in check.where.items():
                _widen(self._ends, name, k)
        for over, indices in check.summed:
            ends = self._sums.setdefault(over.text, {})
            for k in (*indices[:1], *indices[-1:]):
                _widen(ends, over.value, k)

    def __str__(self) -> str:
        parts = []
        if self._ends:
            spans = ", ".join(_span(name, *ends) for name, ends in self._ends.items())
            parts.append(f"{spans} ({self._points:,} point{'s' * (self._points > 1)})")
        for typed, sums in self._sums.items():
            summed = [f"summed {_span(name, *ends)}" for name, ends in sums.items()]
            parts += summed or [f"the sum over {typed} has no terms"]
        return "; ".join(dict.fromkeys(parts))

"""Settle the doubts of cells by halving their costs. The halves need no cut in rho, where the
signs of the Bernstein coefficients are found exactly."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from exactq import limits, progress
from exactq.ranges.algebra.functions import C, F, Function, Value, at_costs
from exactq.ranges.split.cells import ANY, NEGATIVE, POSITIVE, ZERO, Cell, Signs, Space
from exactq.ranges.split.samples import simple_middle, simplest

Label = TypeVar("Label")

_WORK_PER_HALVING = 10_000
_DEEPEST = 240


class Bisection(Generic[Label]):
    """Cells with doubts, each with a label. All that are not yet ruled out stay in `left`."""

    def __init__(self, space: Space, cells: Iterable[tuple[Cell, Label]] = ()) -> None:
        self.space = space
        self.budget = limits.current().work // _WORK_PER_HALVING
        self._pending = deque((cell, label, 0) for cell, label in cells)  # each with its depth
        self._stuck: list[tuple[Cell, Label, int]] = []

    def add(self, cell: Cell, label: Label) -> None:
        self._pending.append((cell, label, 0))

    @property
    def left(self) -> list[tuple[Cell, Label]]:
        return [(cell, label) for cell, label, _ in (*self._pending, *self._stuck)]

    def certain(self, probing: bool = True) -> Iterator[tuple[Cell, Label]]:
        """Parts in which every doubt is met. `probing` looks at lines and points too."""
        for _ in progress.track(range(self.budget), "Bisecting", self.budget):
            if not self._pending:
                return
            self.budget -= 1
            cell, label, depth = self._pending[0]
            probes = self._probes(cell) if cell.doubts and probing else [cell]
            yield from ((x, label) for x in probes if not x.doubts)
            side = self._side(cell)
            if side is None or depth >= _DEEPEST:
                self._stuck.append(self._pending.popleft())
                continue
            parts = [part for half in self._halves(cell, side) for part in self._retried(half)]
            self._pending.extend((x, label, depth + 1) for x in parts if x.doubts)
            self._stuck.extend((x, label, depth + 1) for x in parts if not x.doubts)
            self._pending.popleft()
            yield from ((part, label) for part in parts if not part.doubts)

    def _retried(self, cell: Cell, doubts: Iterable[tuple[Value, Signs]] = ()) -> list[Cell]:
        """The cell, cut afresh by its doubts, or by others that stand for them."""
        cells = [cell._replace(doubts=())]
        for value, signs in doubts or cell.doubts:
            cells = self.space.where(cells, value, signs)
        return cells

    def _probes(self, cell: Cell) -> Iterator[Cell]:
        """Its corners and two of its lines. With a cost fixed, a doubt may become linear."""
        for corner in cell.corners:
            if not corner.open_sides:
                yield from self._retried(cell._replace(corners=(corner,)))
        for symbol, (low, high) in zip((C, F), cell.frame, strict=True):
            if low < high:
                fixed = simplest(low, high)
                c, f = (fixed if x == symbol else x for x in (C, F))
                doubts = [(at_costs(x, c, f), signs) for x, signs in cell.doubts]
                if all(not isinstance(x, Function) or x.is_linear for x, _ in doubts):
                    yield from self._retried(cell, [(symbol - fixed, ZERO), *doubts])

    def _side(self, cell: Cell) -> int | None:
        """0 to halve c, or 1 for f. None if no halving can help."""
        curved = [value for value, _ in cell.doubts if not value.is_linear]
        whole = self.space.whole.frame
        widths = {
            k: (high - low) / (whole[k][1] - whole[k][0])
            for k, (low, high) in enumerate(cell.frame)
            if low < high and any(k + 1 in value.variables for value in curved)
        }
        return max(widths, key=widths.__getitem__, default=None)

    def _halves(self, cell: Cell, side: int) -> Iterator[Cell]:
        """The cut is at a simple number, since that is where two sides tend to touch."""
        low, high = cell.frame[side]
        middle = simple_middle(low, high)
        for ends, barred in (((low, middle), POSITIVE), ((middle, high), NEGATIVE)):
            frame = (ends, cell.frame[1]) if side == 0 else (cell.frame[0], ends)
            for part in self.space.where([cell], (C, F)[side] - middle, ANY - barred):
                yield part._replace(frame=frame)

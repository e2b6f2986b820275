"""What a worker does for a table: the value of each expression at each point of one model."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactq import limits, progress
from exactq.claims import values
from exactq.claims.subject import Instance
from exactq.errors import ExactqError, InputError, LimitError, UndecidedError
from exactq.language.indices import Where, index_json
from exactq.language.statements import Expressions, comparisons
from exactq.language.tree import Node
from exactq.model import Model
from exactq.model.sharing import shared_sequences
from exactq.numbers.real import Real
from exactq.quantities.catalogue import PARAMETERS, QUANTITIES
from exactq.quantities.entry import InfiniteError
from exactq.sweeps.grid import Grid, Point
from exactq.sweeps.job import Batch, Job

Record = dict[str, Any]
"""One row, as JSON: its `where`, `values`, `notes` and `missing`."""

UNDECIDED, NO_MODEL = "undecided", "no model"
_WORDS = {InfiniteError: "infinite", LimitError: "too large", InputError: "undefined"}


@dataclass(frozen=True)
class Cells(Job):
    grid: Grid
    expressions: Expressions
    digits: int
    exact: bool
    limits: limits.Limits

    @property
    def size(self) -> int:
        return self.grid.size

    @property
    def names(self) -> list[str]:
        return [node.text for node in self.expressions.nodes]

    def batch(self, indices: Iterator[int]) -> Batch:
        with self.limits, shared_sequences():
            lines = [
                self._line(point, self._rows(point)) for point in map(self.grid.point, indices)
            ]
        return Batch(b"".join(lines), len(lines))

    def failed(self, index: int, error: str) -> Batch:
        rows = self._blank_rows(UNDECIDED, error)
        return Batch(self._line(self.grid.point(index), rows), 1)

    def real(self, index: int, n: int, where: Where) -> Real:
        """Expression n at one point of one model."""
        instance = Instance(self.model(self.grid.point(index)), 0, self.digits)
        with self.limits:
            return values.value(instance, self.expressions, n, where)

    def model(self, point: Point) -> Model:
        """Any load will do where each expression brings a capacity of its own."""
        try:
            return point.model()
        except InputError:
            if "capacity" in point.numbers or not all(map(_brings_capacity, self._nodes())):
                raise
            return point._replace(numbers=point.numbers | {"capacity": Fraction(1)}).model()

    def _nodes(self, values_too: bool = True) -> list[Node]:
        nodes, _, ranges, condition, _ = self.expressions
        sides = (side for x in comparisons(condition) for side in (x.left, x.right))
        return [*(nodes if values_too else ()), *ranges, *sides]

    def _line(self, point: Point, rows: list[Record]) -> bytes:
        return json.dumps([point.to_json(), rows]).encode() + b"\n"

    def _rows(self, point: Point) -> list[Record]:
        try:
            instance = Instance(self.model(point), 0, self.digits)
        except InputError as error:
            return self._blank_rows(NO_MODEL, str(error))
        try:
            points = values.points(instance, self.expressions)
        except ExactqError as error:
            return [self._blank(_word(error), str(error), {})]
        return [self._row(instance, x) for x in progress.track(points, "Rows", len(points))]

    def _row(self, instance: Instance, where: Where) -> Record:
        row = _record(self.names, where)
        for n, node in enumerate(self.expressions.nodes):
            try:
                value = values.value(instance, self.expressions, n, where)
                whole = node.kind in ("name", "call") and _is_whole(node.value)
                digits = max(self.digits, len(str(int(value)))) if whole else self.digits
                row["values"][node.text] = value.to_json(digits, self.exact)
            except ExactqError as error:
                row["missing"][node.text], row["notes"][node.text] = _word(error), str(error)
        return row

    def _blank_rows(self, word: str, reason: str) -> list[Record]:
        """A row for each point of the ranges, if those do not depend on the model."""
        points: list[Where] = [{}]
        if not any(_reads_model(x) for node in self._nodes(False) for x in node.walk()):
            with suppress(ExactqError):
                points = values.points(Instance(Model(rho="1/2"), 0, 1), self.expressions)
        return [self._blank(word, reason, where) for where in points]

    def _blank(self, word: str, reason: str, where: Where) -> Record:
        gaps = {"missing": word, "notes": reason}
        return _record(self.names, where) | {
            k: dict.fromkeys(self.names, x) for k, x in gaps.items()
        }


def _record(names: list[str], where: Where) -> Record:
    indices = {name: index_json(value) for name, value in where.items()}
    return {"where": indices, "values": dict.fromkeys(names), "notes": {}, "missing": {}}


def _word(error: ExactqError) -> str:
    if isinstance(error, UndecidedError):
        return UNDECIDED
    return next(word for kind, word in _WORDS.items() if isinstance(error, kind))


def _is_whole(name: str) -> bool:
    return name in QUANTITIES and QUANTITIES[name].whole


def _reads_model(node: Node) -> bool:
    return node.kind in ("name", "call") and node.value in (*QUANTITIES, *PARAMETERS)


def _brings_capacity(node: Node) -> bool:
    """Whether no quantity in this expression depends on the model's own capacity."""
    parts = node.parts
    if node.kind == "changed" and any(part.value == "capacity" for part in parts[1:]):
        parts = (*parts[0].parts, *parts[1:])
    elif _reads_model(node) and node.value not in ("rho", "loss", "least_capacity", "a"):
        return False
    return all(map(_brings_capacity, parts))

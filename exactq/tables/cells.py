"""What a worker does for a table: the value of each expression at each point of one model."""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from exactq import progress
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
from exactq.quantities.entry import InfiniteError, Quantity
from exactq.sweeps.grid import Point
from exactq.sweeps.job import Batch, Job

Number = dict[str, Any]
"""The number object of the commands' JSON."""

UNDECIDED = "undecided"
_ANY_CAPACITY = {"rho", *(name for name, x in QUANTITIES.items() if x.own_capacity or x.of_law)}
_WORDS = {
    UndecidedError: UNDECIDED,
    InfiniteError: "infinite",
    LimitError: "too large",
    InputError: "undefined",
}


class Row(NamedTuple):
    """The cells at one point of model `number`. One with no value has a word and a reason."""

    number: int
    model: dict[str, Any]
    where: dict[str, int | str]
    values: dict[str, Number | None]
    notes: dict[str, str]
    missing: dict[str, str]

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if name != "number"}


@dataclass(frozen=True, kw_only=True)
class Cells(Job):
    """The line of a model is the pickled list of its rows."""

    expressions: Expressions

    @property
    def names(self) -> list[str]:
        return [node.text for node in self.expressions.nodes]

    def batch(self, indices: Iterator[int]) -> Batch:
        with shared_sequences():
            return Batch([pickle.dumps(self._rows(self.point(index))) for index in indices])

    def failed(self, index: int, error: str) -> Batch:
        rows = self._blank(self.point(index), self._places(), UNDECIDED, error)
        return Batch([pickle.dumps(rows)])

    def real(self, row: Row, n: int) -> Real:
        """Expression n in this row."""
        instance = Instance(self.model(self.point(row.number)), 0, self.digits)
        where = {k: x if isinstance(x, int) else Fraction(x) for k, x in row.where.items()}
        with self.limits:
            return values.value(instance, self.expressions, n, where)

    def model(self, point: Point) -> Model:
        """Any load will do where each expression brings a capacity of its own."""
        try:
            return point.model
        except InputError:
            nodes = *self.expressions.nodes, *self._scope()
            if "capacity" in point.numbers or not all(map(_brings_capacity, nodes)):
                raise
            return replace(point, numbers=point.numbers | {"capacity": Fraction(1)}).model

    def _scope(self) -> list[Node]:
        """The expressions that choose the rows of a model."""
        tests = comparisons(self.expressions.condition)
        return [*self.expressions.ranges, *(side for x in tests for side in (x.left, x.right))]

    def _rows(self, point: Point) -> list[Row]:
        try:
            instance = Instance(self.model(point), 0, self.digits)
        except InputError as error:
            return self._blank(point, self._places(), "no model", str(error))
        try:
            places = values.points(instance, self.expressions)
        except ExactqError as error:
            return self._blank(point, [{}], _word(error), str(error))
        rows = self._blank(point, places)
        for row, where in zip(progress.track(rows, "Rows", len(rows)), places, strict=True):
            for n, node in enumerate(self.expressions.nodes):
                try:
                    value = values.value(instance, self.expressions, n, where)
                    whole = (entry := quantity(node)) and entry.whole
                    digits = max(self.digits, len(str(int(value)))) if whole else self.digits
                    row.values[node.text] = value.to_json(digits, self.exact)
                except ExactqError as error:
                    row.missing[node.text], row.notes[node.text] = _word(error), str(error)
        return rows

    def _places(self) -> list[Where]:
        """Each place in the ranges, if those do not depend on the model."""
        if not any(_reads_model(x) for node in self._scope() for x in node.walk()):
            with suppress(ExactqError):
                return values.points(Instance(Model(rho="1/2"), 0, 1), self.expressions)
        return [{}]

    def _blank(self, point: Point, places: list[Where], word: str = "", why: str = "") -> list[Row]:
        """A row with no values for each place. A `word` and a reason say that none will come."""
        model, names, rows = point.to_json(), self.names, []
        for place in places:
            where = {name: index_json(x) for name, x in place.items()}
            notes, missing = (dict.fromkeys(names if word else (), x) for x in (why, word))
            rows.append(Row(point.number, model, where, dict.fromkeys(names), notes, missing))
        return rows


def _word(error: ExactqError) -> str:
    return next(word for kind, word in _WORDS.items() if isinstance(error, kind))


def quantity(node: Node) -> Quantity | None:
    """The entry of the catalogue that this node names, if any."""
    return QUANTITIES.get(node.value) if node.kind in ("name", "call") else None


def _reads_model(node: Node) -> bool:
    return node.kind in ("name", "call") and node.value in (*QUANTITIES, *PARAMETERS)


def _brings_capacity(node: Node) -> bool:
    """Whether no quantity in this expression depends on the model's own capacity."""
    parts = node.parts
    if node.kind == "changed" and any(part.value == "capacity" for part in parts[1:]):
        parts = (*parts[0].parts, *parts[1:])
    elif _reads_model(node) and node.value not in _ANY_CAPACITY:
        return False
    return all(map(_brings_capacity, parts))

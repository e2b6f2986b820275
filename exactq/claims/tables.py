"""The paper's Tables 1-5, recomputed beside the printed cells."""

import json
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from exactq.model import Model
from exactq.numbers.real import Real
from exactq.policy import Action
from exactq.solver.solution import solve

_HALF_A_PLACE = Fraction(1, 200)


class Cell(NamedTuple):
    """`row` is a horizon, `inf` or `arrival`."""

    table: int
    row: str
    i: int
    printed: str
    action: Action
    value: Real

    @property
    def agrees(self) -> bool:
        """A letter must be the action. A number must be the cost, to two decimal places; in
        Phase II it also says that the action is Wait."""
        if self.printed in ("E", "L"):
            return self.printed == self.action
        printed = Fraction(self.printed)
        rounds = printed - _HALF_A_PLACE <= self.value <= printed + _HALF_A_PLACE
        return bool(rounds and (self.row == "arrival" or self.action == "W"))


def _printed() -> list[tuple[Model, dict[str, Any]]]:
    paper = json.loads(Path(__file__).with_name("printed_tables.json").read_text())
    costs = paper["rho"], paper["c"], paper["f"]
    return [
        (Model(x["service"], *costs, full_control=x["full_control"]), x) for x in paper["tables"]
    ]


def paper_models() -> list[Model]:
    """The models of Tables 1-5, in order."""
    return [model for model, _ in _printed()]


def cells() -> Iterator[Cell]:
    for model, table in _printed():
        for row, printed in table["rows"].items():
            solution = solve(model, horizon=int(row) if row.isdigit() else None)
            action, value = solution.action, solution.value
            if row == "arrival":
                action, value = solution.arrival_action, solution.arrival_value
            for i, text in enumerate(printed):
                yield Cell(table["table"], row, i, text, action(i), value(i))

"""A solver's results for one model, as exact numbers and actions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exactq.auditor.truth import Key, is_optimal, true_values
from exactq.model import Model
from exactq.numbers.real import Real
from exactq.policy import Action
from exactq.solver.solution import Solution
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Skipped

Numbers = dict[str, dict[Key, Fraction | float]]


@dataclass
class Given:
    """A float among the `numbers` is NaN or infinite.

    Where copies of a value differ, `numbers` has the least, and `highest` the greatest.
    `place` is the row that names the model, in a table of several.
    """

    model: Model
    place: str = ""
    numbers: Numbers = field(default_factory=dict)
    highest: Numbers = field(default_factory=dict)
    actions: dict[str, dict[int, Action]] = field(default_factory=dict)
    missing: dict[str, list[int]] = field(default_factory=dict)  # holes among the actions
    thresholds: dict[str, int] = field(default_factory=dict)  # s, t or both
    notes: list[str] = field(default_factory=list)  # on how the input was taken
    not_compared: list[str] = field(default_factory=list)  # names of columns and values
    numbers_not_compared: list[str] = field(default_factory=list)  # those that may be results
    skipped: list[Skipped] = field(default_factory=list)
    reported_failures: list[Skipped] = field(default_factory=list)  # lines like a traceback's
    doubt: OptionNeeded | None = None  # stands unless these are results for the exported MDP
    solution: Solution | None = None  # the optimum, once the results are seen to need it

    def add(self, name: str, key: Key, number: Fraction | float) -> None:
        numbers = self.numbers.setdefault(name, {})
        before = numbers.setdefault(key, number)
        if before is number or before == number:
            return
        if isinstance(before, float) or isinstance(number, float):
            numbers[key] = math.nan  # one copy has no value, or is infinite
        else:
            highest = self.highest.setdefault(name, {})
            numbers[key], highest[key] = min(before, number), max(highest.get(key, before), number)

    def pass_over(self, name: str, is_result: bool) -> None:
        self.not_compared.append(name)
        if is_result:
            self.numbers_not_compared.append(name)

    def is_empty(self) -> bool:
        return not (self.numbers or self.actions or self.thresholds or self.reported_failures)

    def decides(self) -> bool:
        """Whether the results are about the decision problem."""
        return bool(self.actions or self.thresholds) or any(map(is_optimal, self.numbers))

    def truth(self, name: str, keys: Sequence[Key]) -> dict[Key, Real]:
        """The true value at each of these keys where it is finite."""
        found = zip(keys, true_values(name, keys, self.model, self.solution), strict=True)
        return {key: x for key, x in found if isinstance(x, Real)}

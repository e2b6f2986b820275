"""From what a solver returned to what is judged: the model settles what the reader left open."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactq.auditor import exported
from exactq.auditor.given import Given, Key, read_given
from exactq.auditor.names import COSTS, DECISIONS, MEANS, QUANTITIES, Codes, read_keyword
from exactq.auditor.settings import Settings
from exactq.auditor.truth import UNLIMITED, index_of, key_text, true_values
from exactq.errors import InputError, quoted
from exactq.model import Model
from exactq.policy import Policy
from exactq.solver.solution import Solution, solve
from exactq.tabular.cells import is_number
from exactq.tabular.reading import OptionNeeded

_PRICED = {"V": "U", "arrival_value": "arrival_U"}
_UNCODED = (
    "the actions are numbers; give those for Enter, Wait and Leave, like `action_codes='0,1,2'`, "
    "or `mdp=True` if they are the export's"
)


def keyword_column(name: str, column: Any, model: Model, codes: Codes) -> Any:
    """What a keyword gives. One that could not be compared is refused, and never passed over."""
    role = read_keyword(name)
    column = column(model) if callable(column) else column
    if role not in (*QUANTITIES, "state", "i", "j"):  # a measure or a threshold may be one number
        return column
    if isinstance(column, str) and role in DECISIONS:
        return list(column.replace(" ", ""))
    if isinstance(column, str) or not isinstance(column, Iterable | None):
        raise InputError(f"{name} is {quoted(column)}; give a sequence, or a mapping from states")
    if role == "action" and isinstance(column, tuple) and not codes:
        return Policy(*column) if len(column) == 2 and all(map(is_number, column)) else column
    return column


def take_in(results: Any, model: Model, settings: Settings) -> tuple[Given, Solution | None]:
    """The results in the model's own terms, and the optimum if they are about the decision."""
    given, doubt = _read(results, settings)
    if settings.quantity is None and exported.may_be_policy(given) and not _piped(results):
        with suppress(InputError):
            return take_in(results, model, replace(settings, quantity="action"))
    for name, values in given.measures.items():
        given.numbers[name] = _placed(name, values, model, settings.at)
    if model.money is None:
        _drop_money(given)
    if not (decides(given) or settings.mdp):
        return given, None
    if model.capacity is None and (model.c is None or model.f is None):
        raise doubt or OptionNeeded(
            "costs and actions need `c` and `f`; if these are something else, give `quantity`"
        )
    solution = solve(model, horizon=settings.horizon)
    possible = settings.mdp or _may_be_exported(given, doubt is not None)
    if possible and exported.translate(given, model, settings.tolerance, settings.mdp):
        return given, solution
    if doubt:
        raise doubt
    if settings.quantity is None and model.money is not None:
        _find_money(given, solution)
    return given, solution


def _read(results: Any, settings: Settings) -> tuple[Given, OptionNeeded | None]:
    """The results. If they were read by the export's action numbers, also the doubt that left."""
    read = partial(read_given, results, settings.reading, settings.quantity)
    doubts = []

    def numbered(numbers: frozenset[Fraction]) -> Codes:
        doubts.append(OptionNeeded(_UNCODED))
        return exported.export_codes(numbers)

    try:
        return read(settings.action_codes, numbered), next(iter(doubts), None)
    except OptionNeeded as doubt:
        for codes in () if settings.action_codes or _piped(results) else exported.NUMBERINGS:
            with suppress(InputError):  # with no header, only their numbers mark the actions
                if (given := read(codes)).actions:
                    return given, doubt
        raise


def _piped(results: Any) -> bool:
    """Whether these can be read only once."""
    return isinstance(results, str | os.PathLike) and not os.path.isfile(results)


def decides(given: Given) -> bool:
    """Whether the results are about the decision problem."""
    policy = given.actions or given.thresholds or given.lone_threshold
    return bool(policy or given.numbers.keys() & COSTS)


def _placed(name: str, values: dict[Key, Any], model: Model, at: Fraction | None) -> dict[Key, Any]:
    """A measure by its capacity or its x. A lone value is at the model's capacity, or `at`."""
    index = index_of(name)
    option, own = ("capacity", model.capacity) if index == "capacity" else ("at", at)
    lone: Key = UNLIMITED if own is None and name in MEANS else own
    if None in values and (lone is None or lone in values):
        raise OptionNeeded(
            f"{name} has a value with no {index}; put it in a column, or give `{option}`"
        )
    placed = {lone if key is None else key: value for key, value in values.items()}
    low, high = int(index == "capacity"), 1 if index in ("q", "loss") else UNLIMITED
    for key in placed:
        if not low <= key <= high:
            raise InputError(
                f"{name} is given at {index} {key_text(key)}, which cannot be; check it"
            )
    return dict(sorted(placed.items()))


def _may_be_exported(given: Given, uncoded: bool) -> bool:
    telling = uncoded or "V" in given.numbers
    return telling and given.numbers.keys() <= {"V"} and given.actions.keys() <= {"action"}


def _drop_money(given: Given) -> None:
    """Beside V, a column named U is an extra one where the model has no money."""
    for name, priced in _PRICED.items():
        if given.numbers.pop(priced, None) is None:
            continue
        if name not in given.numbers:
            raise OptionNeeded(
                f"{priced} is a cost in money; give the model in rates and money, "
                f"or `quantity='{name}'`"
            )
        given.not_compared.append(priced)
        given.numbers_not_compared.append(priced)
        given.notes.append(f"Not compared: {priced}, since the model is not in money.")


def _find_money(given: Given, solution: Solution) -> None:
    """Where the model is in money, costs that lie nearer to U than to V are taken as U."""
    for name, priced in _PRICED.items():
        numbers = given.numbers.get(name, {})
        states = [i for i, x in numbers.items() if isinstance(x, Fraction)][:20]
        if not states or priced in given.numbers:
            continue
        far = {}
        for scale in (name, priced):
            true = true_values(scale, states, solution.model, solution)
            far[scale] = sum(
                abs(Fraction(numbers[i]) - x.bounds(20)[0])
                for i, x in zip(states, true, strict=True)
            )
        if 2 * far[priced] < far[name]:
            given.numbers = {priced if k == name else k: x for k, x in given.numbers.items()}
            given.notes.append(
                f"The costs are read as money, {priced}; `quantity='{name}'` says otherwise."
            )

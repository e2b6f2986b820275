"""From what a solver returned to what is judged: the model settles what the reader left open."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactq.auditor import exported
from exactq.auditor.gather import Source, read_given, source_of
from exactq.auditor.given import Given
from exactq.auditor.models import Options
from exactq.auditor.names import BY_STATE, DECISIONS, Codes, read_keyword
from exactq.auditor.settings import Settings
from exactq.auditor.truth import is_optimal, nearly
from exactq.errors import InputError, quoted
from exactq.model import Model
from exactq.policy import Policy
from exactq.solver.solution import Solution, solve
from exactq.tabular.cells import is_number
from exactq.tabular.reading import OptionNeeded

_PRICED = {"V": "U", "arrival_value": "arrival_U"}


def keyword_column(name: str, column: Any, model: Model | None, codes: Codes) -> Any:
    """What a keyword gives. One that could not be compared is refused, and never passed over."""
    role = read_keyword(name)
    column = column(model) if callable(column) else column
    if role not in (*BY_STATE, "state", "i", "j"):  # a measure or a threshold may be one number
        return column
    if isinstance(column, str) and role in DECISIONS:
        return list(column.replace(" ", ""))
    if isinstance(column, str) or not isinstance(column, Iterable | None):
        raise InputError(f"{name} is {quoted(column)}; give a sequence, or a mapping from states")
    if role == "action" and isinstance(column, tuple) and not codes:
        return Policy(*column) if len(column) == 2 and all(map(is_number, column)) else column
    return column


def take_in(results: Any, options: Options, settings: Settings) -> list[Given]:
    """The results for each model, which `settle` must see before they are judged."""
    source = source_of(results)
    found = _read(source, options, settings)
    if settings.quantity is None and exported.may_be_policy(found[0]) and not found[0].place:
        as_actions = replace(settings, quantity="action")
        with suppress(InputError):  # they are no policy of the export after all
            settle(_read(source, options, as_actions)[0], as_actions)
            return _read(source, options, as_actions)
    return found


def _read(source: Source, options: Options, settings: Settings) -> list[Given]:
    """With no header, only the export's numbers may show which column holds the actions."""
    try:
        return read_given(source, options, settings)
    except OptionNeeded as doubt:
        for codes in () if settings.action_codes else exported.NUMBERINGS:
            with suppress(InputError):
                found = read_given(source, options, replace(settings, action_codes=codes))
                if found[0].actions:
                    return [replace(given, doubt=doubt) for given in found]
        raise


def settle(given: Given, settings: Settings) -> Solution | None:
    """Put the results in the model's own terms. The optimum, if they are about the decision."""
    model, doubt = given.model, given.doubt
    if model.money is None:
        _drop_money(given)
    if not (decides(given) or settings.mdp):
        return None
    if model.capacity is None and (model.c is None or model.f is None):
        raise doubt or OptionNeeded(
            "costs and actions need `c` and `f`; if these are something else, give `quantity`"
        )
    solution = solve(model, horizon=settings.horizon)
    possible = (settings.mdp or _may_be_exported(given)) and not given.highest
    if possible and exported.translate(given, settings.tolerance, settings.mdp):
        return solution
    if doubt:
        raise doubt
    if settings.quantity is None and model.money is not None and not given.highest:
        _find_money(given, solution)
    return solution


def decides(given: Given) -> bool:
    """Whether the results are about the decision problem."""
    return bool(given.actions or given.thresholds) or any(map(is_optimal, given.numbers))


def _may_be_exported(given: Given) -> bool:
    telling = given.doubt is not None or "V" in given.numbers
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
        given.pass_over(priced, True)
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
            true = nearly(scale, states, solution.model, solution)
            far[scale] = sum(abs(numbers[i] - x) for i, x in zip(states, true, strict=True))
        if 2 * far[priced] < far[name]:
            given.numbers = {priced if k == name else k: x for k, x in given.numbers.items()}
            given.notes.append(
                f"The costs are read as money, {priced}; `quantity='{name}'` says otherwise."
            )

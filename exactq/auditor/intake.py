"""From what a solver returned to what is judged: the model settles what the reader left open."""

import json
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactq.auditor import exported
from exactq.auditor.gather import Source, read_given, source_of
from exactq.auditor.given import Given
from exactq.auditor.models import Options
from exactq.auditor.settings import Settings
from exactq.errors import InputError
from exactq.solver.solution import solve
from exactq.tabular.reading import OptionNeeded

_PRICED = {"V": "U", "arrival_value": "arrival_U"}


def take_in(results: Any, options: Options, settings: Settings) -> list[Given]:
    """The results for each model, which must be `settled` before they are judged."""
    name, data = source_of(results)
    if hasattr(type(data), "remarks"):  # a `Table`, whose class lies in a higher layer
        data = data.to_json()
    source = Source(name, _tabulated(data, options) or data)
    found = _read(source, options, settings)
    if settings.quantity is None and exported.may_be_policy(found[0]) and not found[0].place:
        as_actions = replace(settings, quantity="action")
        with suppress(InputError):  # they are no policy of the export after all
            settled(_read(source, options, as_actions)[0], as_actions)
            return _read(source, options, as_actions)
    return found


def _tabulated(data: Any, options: Options) -> list[dict[str, Any]]:
    """A flat record for each row, if this is the JSON of `tabulate`, as text or as data."""
    try:
        if isinstance(data, bytes) and b'"missing"' in data:
            data = json.loads(data)
        records = list(map(_record, data["rows"])) if isinstance(data, dict) else []
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        return []
    control = options.named.get("full_control", False)
    if any(record.pop("full_control", False) != control for record in records):
        raise InputError("the table is for another kind of control; give the same `full_control`")
    return records


def _record(row: dict[str, Any]) -> dict[str, Any]:
    """The cells of a row, under the headers that they have in CSV."""
    record = {name: x for name, x in (row["model"] | row["where"]).items() if x is not None}
    for name, x in row["values"].items():
        record[name] = row["missing"].get(name) or x["decimal"] or f"{x['lower']}..{x['upper']}"
        record |= {f"{name} exact": x["exact"]} if x and x["exact"] else {}
    return record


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


def settled(given: Given, settings: Settings) -> Given:
    """Put the results in the model's own terms, beside the optimum if they need it."""
    model = given.model
    if model.money is None:
        _drop_money(given)
    if not (given.decides() or settings.mdp):
        return given
    if model.capacity is None and (model.c is None or model.f is None):
        raise given.doubt or OptionNeeded(
            "costs and actions need `c` and `f`; if these are something else, give `quantity`"
        )
    given.solution = solve(model, horizon=settings.horizon)
    if not given.highest and exported.translate(given, settings.tolerance, settings.mdp):
        return given
    if given.doubt:
        raise given.doubt
    if settings.quantity is None and model.money is not None and not given.highest:
        _find_money(given)
    return given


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


def _find_money(given: Given) -> None:
    """Where the model is in money, costs that lie nearer to U than to V are taken as U."""
    for name, priced in _PRICED.items():
        numbers = given.numbers.get(name, {})
        states = [i for i, x in numbers.items() if isinstance(x, Fraction)][:20]
        if not states or priced in given.numbers:
            continue
        far: dict[str, Any] = {}
        for scale in (name, priced):
            truth = given.truth(scale, states)
            far[scale] = sum(abs(numbers[i] - truth[i].bounds(25)[0]) for i in states)
        if 2 * far[priced] < far[name]:
            given.numbers = {priced if k == name else k: x for k, x in given.numbers.items()}
            given.notes.append(
                f"The costs are read as money, {priced}; `quantity='{name}'` says otherwise."
            )

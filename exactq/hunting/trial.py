"""Judge one answer by a complete audit, and blame the solver only for what is its own doing.

Five things are not: the rounding of a parameter to a double, the rounding in an export's arrays,
a probability below the range of doubles, a number too large for a double to meet the default
tolerance, and a listing that ends where Leave ties with the best.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from exactq.auditor.coverage import gaps, spans, states_text
from exactq.auditor.given import Given
from exactq.auditor.hints import beneath_doubles
from exactq.auditor.intake import settled, take_in
from exactq.auditor.models import options_of
from exactq.auditor.names import BY_STATE, arguments_of, entry_of, index_of
from exactq.auditor.report import Audit
from exactq.auditor.settings import Settings
from exactq.auditor.truth import is_optimal, key_text
from exactq.auditor.verdict import INCOMPLETE, LARGE_ERROR, judge
from exactq.errors import ExactqError, InputError, LimitError, UndecidedError
from exactq.hunting.solver import NoAnswer, Solver
from exactq.hunting.space import Case, Space
from exactq.model import Model
from exactq.solver.solution import Solution
from exactq.tabular.reading import OptionNeeded

_LEAST = Fraction(sys.float_info.min)
_ACTIONS_ALONE = {"an action is wrong", "an action on arrival is wrong"}


class Trial(NamedTuple):
    """`kind` is None where the solver passed. Failures of one `kind` and `way` are the same."""

    case: Case
    report: Audit
    kind: str | None = None
    way: object = None

    @property
    def slight(self) -> bool:
        """Whether it fails only by wrong actions that doubles cannot tell from the best."""
        report, model = self.report, self.case.model
        return (
            self.kind == "wrong"
            and set(report.failures) <= _ACTIONS_ALONE
            and all(beneath_doubles(x, model) for x in (report.regret, report.arrival_regret))
        )


def try_answer(case: Case, answer: Any, space: Space, solver: Solver) -> Trial | ExactqError:
    """The trial, or why there is none. A failure must stand for the rounded parameters too."""
    if isinstance(answer, ExactqError):
        return answer
    try:
        trial = _judged(case, answer, solver, space.settings)
        for twin in _twins(case, space) if trial.kind in ("wrong", "partial") else ():
            if (other := _judged(twin, answer, solver, space.settings)).kind is None:
                return other._replace(case=case)
        if solver.rounded and trial.kind == "wrong" and _within_rounding(trial.report, case.model):
            return UndecidedError("rounding the exported arrays could explain a wrong action")
        if trial.kind == "wrong" and _too_large_for_doubles(trial.report):
            return UndecidedError(
                "the numbers are so large that doubles cannot meet the tolerance; raise `tolerance`"
            )
    except (LimitError, UndecidedError, OptionNeeded) as error:
        return error
    return trial


def _twins(case: Case, space: Space) -> Iterator[Case]:
    """The case as a solver may take it: in doubles, or in the shortest decimals for those."""
    model, seen = case.model, [(case.model, case.at)]
    for form in (float, repr):
        point = {name: Fraction(form(float(x))) for name, x in case.point.items()}
        own = {k: Fraction(form(float(x))) for k in ("rho", "c", "f") if (x := getattr(model, k))}
        with suppress(InputError):  # rho has become 1, say
            for twin in (space.model(point), model.replace(**own)):
                if (twin, point.get("at")) not in seen:
                    seen.append((twin, point.get("at")))
                    yield case._replace(point=point, model=twin)


def _within_rounding(report: Audit, model: Model) -> bool:
    """A relative change in the a_k moves V by up to f for each of at most f / c waits."""
    c, f = model.c or 1, model.f or 0
    slack = Fraction(f) * (1 + Fraction(f) / c) / 2**51
    return report.failures == ["an action is wrong"] and all(
        x.loss < slack for x in report.wrong_actions
    )


def _too_large_for_doubles(report: Audit) -> bool:
    """Whether it fails only in the last four bits of its largest numbers.

    A tolerance below the default is a demand for more than doubles, and so stands.
    """
    excused = {
        LARGE_ERROR.format(name)
        for name, x in report.quantities.items()
        if x.judged_by == "absolute"
        and x.error is not None
        and x.error < max(map(abs, x.given.values())) / 2**48
    }
    return set(report.failures) <= excused and report.tolerance >= Settings.tolerance


def _judged(case: Case, answer: Any, solver: Solver, settings: Settings) -> Trial:
    model, settings = case.model, replace(settings, complete=True, at=case.at)
    given = _taken(answer, model, settings)
    if isinstance(given, NoAnswer):
        report = judge(Given(model), settings)
        report = replace(report, horizon=settings.horizon, failures=[given.reason], complete=False)
        return Trial(case, report, given.kind, given.way)
    unmet = list(_unmet(given, case, solver.told_states, settings))
    _drop_underflow(given)
    report = judge(given, settings)
    faults = [x for x in report.failures if not x.startswith(INCOMPLETE)]
    if faults:
        return Trial(case, report, "reported" if given.reported_failures else "wrong", faults[0])
    if unmet or not (report.ok or _ends_at_a_tie(report, given.solution)):
        failures = [*report.failures, *(f"{INCOMPLETE}: {x}" for x in unmet)]
        return Trial(case, replace(report, failures=failures, complete=False), "partial")
    if given.solution is None and not any(given.numbers.values()):
        raise UndecidedError("the true probabilities are below the range of doubles")
    return Trial(case, report)


def _taken(answer: Any, model: Model, settings: Settings) -> Given | NoAnswer:
    if isinstance(answer, NoAnswer):
        return answer
    if _is_empty(answer):
        return NoAnswer("empty", "the solver's answer is empty")
    try:
        found = take_in(answer, options_of(model, fixed=True), settings)
        if len(found) > 1:
            raise InputError(f"it is about {len(found):,} models, and one was asked for")
        return settled(found[0], settings)
    except OptionNeeded:
        if not isinstance(answer, bytes) or settings.reading.decimal is not None:
            raise
        # A few whole numbers, as in 0,0 and 1,1, do not show which mark a program writes.
        reading = replace(settings.reading, decimal="point")
        return _taken(answer, model, replace(settings, reading=reading))
    except LimitError:
        raise
    except InputError as error:
        return NoAnswer("unreadable", f"the solver's answer cannot be read: {error}")


def _is_empty(answer: Any) -> bool:
    if isinstance(answer, bytes | str | list | tuple | dict | None):
        return not (answer.strip() if isinstance(answer, bytes | str) else answer)
    return getattr(answer, "size", None) == 0


def _unmet(given: Given, case: Case, told_states: bool, settings: Settings) -> Iterator[str]:
    """What was asked for and is not there, beyond the states 0..t that an audit looks for."""
    if case.model.c is not None and settings.quantity is None and not given.decides():
        yield "there is no cost and no action"
    for name, numbers in given.numbers.items():
        index = index_of(name)
        finite = case.model.capacity is not None
        listed = name in BY_STATE and len(arguments_of(name)) == 1 and not is_optimal(name)
        if (name in ("p", "tail") and finite) or (listed and told_states):
            last = case.states - 1 - (name == "tail" and finite)
            if left_out := gaps(spans(numbers), last):
                yield f"{name} leaves out {states_text(left_out)}"
        wanted = {"state": None, "capacity": case.model.capacity}.get(index, case.at)
        if wanted is None or wanted in numbers:
            continue
        echoes = [key for key in numbers if abs(key - wanted) <= wanted / 10**5]
        if index != "capacity" and echoes:
            numbers[wanted] = numbers.pop(echoes[0])  # it was printed with fewer digits
        else:
            yield f"{name} leaves out {index} {key_text(wanted)}"


def _drop_underflow(given: Given) -> None:
    """Leave out each probability that is rightly too small for a double."""
    for name, numbers in given.numbers.items():
        tiny = [key for key, x in numbers.items() if 0 <= x < _LEAST]
        if tiny and entry_of(name).probability:
            for key, true in given.truth(name, tiny).items():
                if 0 < true.bounds(3)[1] < 2 * _LEAST:
                    del numbers[key]


def _ends_at_a_tie(report: Audit, solution: Solution | None) -> bool:
    """Whether each listing stops short only because it Leaves where that costs next to nothing."""
    if solution is None or report.numbers_not_compared:
        return False
    f, t = solution.model.f or 0, solution.policy.t
    return all(
        len(left_out) == 1
        and left_out[0][1] == t
        and solution.value(left_out[0][0] - 1) >= f - report.tolerance
        for _, left_out in (report.coverage or {}).values()
        if left_out
    )

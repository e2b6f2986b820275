"""`find_failure`: search ranges of parameters for a model on which a solver goes wrong."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactq import notebook
from exactq.auditor.report import Audit
from exactq.auditor.settings import OPTIONS, read_settings
from exactq.errors import InputError, quoted, suggestion
from exactq.files import FileName
from exactq.hunting.search import BUDGET, Hunt
from exactq.hunting.solver import Function
from exactq.hunting.space import PARAMETERS, Case, Space, decimal
from exactq.model import Model
from exactq.numbers.read import Number
from exactq.service.registry import as_law


@dataclass(frozen=True, repr=False)
class Failure:
    """The simplest model that was found to fail.

    Attributes:
        model: that model, with `at` for its x in a search over waiting times.
        report: its audit. Where the solver gave no answer, the report says why.
        kind: wrong, partial, empty, unreadable, reported, exception or timeout.
        replay: one line of Python that fails again.
        tried: how many models were tried before shrinking.

    >>> found = find_failure(lambda model: {"p": [0.5]}, rho="0.1..0.9")
    >>> found.kind, found.model, found.report.ok
    ('wrong', Model('exponential', rho='0.1'), False)
    """

    model: Model
    at: Fraction | None
    report: Audit
    kind: str
    replay: str
    tried: int
    _outcome: list[str] = field(compare=False)

    def __repr__(self) -> str:
        return "\n\n".join([*self._outcome, str(self.report), f"To replay it:\n{self.replay}"])


def find_failure(
    solver: Callable[..., Any],
    service: Any = "exponential",
    *,
    full_control: bool = False,
    budget: int = BUDGET,
    seed: int = 0,
    timeout: Number = 60,
    plot: FileName | None = None,
    **options: Any,
) -> Failure | None:
    """A simple model on which the solver fails a complete audit, or None if none was found.

    Args:
        solver: a function of the model that returns what `audit` takes. With `at` it is called
            as solver(model, x). If it has an argument `states`, that is how many are wanted.
        service: the law of a service time.
        full_control: search the model that decides at arrivals too.
        budget: how many models to try.
        seed: the same seed tries the same models.
        timeout: the seconds that one call may take.
        plot: a file in which to draw the correct digits over the parameters tried.
        options: a number or a range, like "0.1..0.99", for each of rho, c and f, or of the
            rates and money, and for capacity and at. Also any option of `audit`.

    >>> def never_waits(model):
    ...     return [min(i, model.f) for i in range(100)]
    >>> find_failure(never_waits, rho="0.1..0.9", c="0.1..1", f="1..20").model.f
    Fraction(1, 1)
    >>> find_failure(never_waits, rho="0.1..0.9", c="1..2", f="1..20", budget=20) is None
    True
    """
    known = list(dict.fromkeys([*PARAMETERS, *OPTIONS]))
    for name in options.keys() - known:
        raise InputError(f"unknown option {quoted(name)}; {suggestion(name, known)}")
    notebook.require_picture(plot)
    ranges = {name: options.pop(name, None) for name in PARAMETERS}
    space = Space(as_law(service), ranges, full_control, read_settings(options))
    function = Function(solver, "at" in space.spans, timeout)
    found = Hunt(space, function, budget, seed)
    if plot is not None:
        notebook.picture("hunt", found, plot)
    if (trial := found.failure) is None:
        if found.not_judged:
            warnings.warn(" ".join(found.outcome()), stacklevel=2)
        return None
    case, replay = trial.case, _replay(trial.case, function, options)
    tried = len(found.trials)
    return Failure(
        case.model, case.at, trial.report, str(trial.kind), replay, tried, found.outcome()
    )


def _replay(case: Case, function: Function, options: dict[str, Any]) -> str:
    name = getattr(function.solver, "__name__", "")
    name, more = name if name.isidentifier() else "solver", ""
    options = options | {"complete": True}
    if case.at is not None:
        x = int(case.at) if case.at.denominator == 1 else float(case.at)
        more, options["at"] = f", {x!r}", decimal(case.at)
    if function.told_states:
        more += f", states={case.states}"
    results = f"lambda model: {name}(model{more})" if more else name
    keywords = "".join(f", {key}={value!r}" for key, value in options.items())
    return f"assert_solves({case.model!r}, {results}{keywords})"

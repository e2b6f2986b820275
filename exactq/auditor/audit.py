"""`audit`: is a solver right, how wrong is it, where, and does it matter?"""

from collections.abc import Iterable
from typing import Any

from exactq import progress
from exactq.auditor.intake import settled, take_in
from exactq.auditor.models import Options, options_of
from exactq.auditor.names import BY_STATE, DECISIONS, Codes, read_keyword
from exactq.auditor.report import Audit, combined
from exactq.auditor.settings import Settings, read_settings
from exactq.auditor.verdict import judge
from exactq.errors import InputError, UndecidedError, quoted
from exactq.mdp.process import FiniteMDP
from exactq.model import Model
from exactq.numbers.read import Number
from exactq.policy import Policy
from exactq.tabular.cells import is_number
from exactq.tabular.reading import Reading


def audit(
    model: Model | FiniteMDP | None,
    results: Any = None,
    *,
    horizon: int | None = None,
    tolerance: Number = "1e-9",
    relative: bool = False,
    strict: bool = False,
    complete: bool = False,
    quantity: str | None = None,
    action_codes: Any = None,
    mdp: bool = False,
    at: Number = None,
    reading: Reading | None = None,
    **columns: Any,
) -> Audit:
    """Compare a solver's results with the exact ones. A float means its exact binary value.

    Args:
        model: the model that was solved, or its `export`, which implies `mdp`. Columns such
            as rho may give each row its own model. One that varies replaces the model's value,
            and a constant one must agree with it. With None, the columns give all of it.
        results: a file's path, a sequence or array of V, a mapping from states to V or from
            names to columns, a data frame, a `Table`, or a function of the model that returns
            one of these.
        horizon: the results allow at most so many waits.
        tolerance: the largest error or regret that passes. A time is judged in mean services.
        relative: judge every value by its relative error, as a probability always is.
        strict: fail on any wrong action, however cheap.
        complete: fail unless costs and actions cover the states 0..t, and every column of
            numbers was compared.
        quantity: what a column with no known name holds.
        action_codes: the numbers that stand for Enter, Wait and Leave.
        mdp: the results solve the exported MDP, in its states, signs and action numbers. A
            solution that lists all of its states is recognised without this.
        at: the time, probability or order at which a lone value is taken.
        reading: how to read a file that leaves a doubt.
        columns: results as keywords, such as V, action, p or loss. `action` may be a `Policy`,
            or the tuple (s, t).

    >>> report = audit(Model(rho="0.8", c="0.234", f=7), V=[0, 1, 2, 2.962], action="EEWW")
    >>> report.verdict, report.quantities["V"].worst_state, report.regret.digits(3)
    ('fail', 3, '0.00350')
    """
    if isinstance(model, FiniteMDP):
        model, mdp = model.model, True
    if not isinstance(model, Model | None):
        raise InputError("audit takes a Model first, like Model(rho=0.8, c=0.234, f=7)")
    settings = read_settings(locals())  # each is one of the keywords above
    columns = {name: _column(name, x, model, settings.action_codes) for name, x in columns.items()}
    if (results is None) == (not columns):
        raise InputError(
            "give a solver's results, or keywords like V= and action=, but not both; "
            "a law or a parameter that the results lack goes in the Model"
        )
    results = results(model) if callable(results) else columns or results
    return audit_models(options_of(model, replace=True), results, settings)


def _column(name: str, column: Any, model: Model | None, codes: Codes) -> Any:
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


def audit_models(options: Options, results: Any, settings: Settings) -> Audit:
    """The report on each model that the results name, as one. A failure outweighs a doubt."""
    found = take_in(results, options, settings)
    reports, doubts = [], []
    for given in progress.track(found, "Auditing", len(found)):
        if not given.place:
            return judge(settled(given, settings), settings)
        try:
            reports.append(judge(settled(given, settings), settings))
        except UndecidedError as error:
            doubts.append(f"{given.place}: {error}")
        except InputError as error:
            raise type(error)(f"{given.place}: {error}") from None
    if doubts and all(reports):
        raise UndecidedError(doubts[0])
    return combined(reports, doubts)

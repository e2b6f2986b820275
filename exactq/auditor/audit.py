"""`audit`: is a solver right, how wrong is it, where, and does it matter?"""

from typing import Any

from exactq import progress
from exactq.auditor.intake import keyword_column, settle, take_in
from exactq.auditor.models import Options, options_of
from exactq.auditor.report import Audit, combined
from exactq.auditor.settings import Settings, read_settings
from exactq.auditor.verdict import judge
from exactq.errors import InputError, UndecidedError
from exactq.mdp.process import FiniteMDP
from exactq.model import Model
from exactq.numbers.read import Number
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
            names to columns, a data frame, or a function of the model that returns one of these.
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
    settings = read_settings(
        horizon=horizon,
        tolerance=tolerance,
        relative=relative,
        strict=strict,
        complete=complete,
        quantity=quantity,
        action_codes=action_codes,
        mdp=mdp,
        at=at,
        reading=reading,
    )
    codes = settings.action_codes
    columns = {name: keyword_column(name, x, model, codes) for name, x in columns.items()}
    if (results is None) == (not columns):
        raise InputError("give a solver's results, or keywords like V= and action=, but not both")
    results = results(model) if callable(results) else columns or results
    return audit_models(options_of(model, replace=True), results, settings)


def audit_models(options: Options, results: Any, settings: Settings) -> Audit:
    """The report on each model that the results name, as one. A failure outweighs a doubt."""
    found = take_in(results, options, settings)
    reports, doubts = [], []
    for given in progress.track(found, "Auditing", len(found)):
        if not given.place:
            return judge(given, settle(given, settings), settings)
        try:
            reports.append(judge(given, settle(given, settings), settings))
        except UndecidedError as error:
            doubts.append(f"{given.place}: {error}")
        except InputError as error:
            raise type(error)(f"{given.place}: {error}") from None
    if doubts and all(reports):
        raise UndecidedError(doubts[0])
    return combined(reports, doubts)

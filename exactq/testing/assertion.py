"""An assertion for a solver's own test suite."""

import warnings
from typing import Any

from exactq.auditor.audit import audit
from exactq.auditor.report import Audit, missed
from exactq.model import Model


def assert_solves(model: Model | None, results: Any = None, **options: Any) -> Audit:
    """Raise AssertionError, with the whole report, unless the results pass `exactq.audit`.

    It returns the report. Results that pass only in part give a UserWarning; with
    `complete=True` they fail.

    Args:
        model: the model that was solved, or None for a table whose columns give the models.
        results: what `audit` takes, such as a function of the model that returns V.
        options: the other keywords of `audit`, and results as keywords.

    >>> assert_solves(Model(rho="1/2"), p=[0.5, 0.25, 0.125], complete=True).verdict
    'pass'
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    report = audit(model, results, **options)
    if not report.ok:
        raise AssertionError(f"the results fail the audit of {report}")
    if gap := missed(report):
        message = f"the results pass only in part: {gap}; `complete=True` makes this a failure"
        warnings.warn(message, stacklevel=2)
    return report

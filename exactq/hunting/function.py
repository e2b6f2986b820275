"""A solver that is a Python function. It runs in this process."""

import inspect
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from exactq.errors import InputError
from exactq.hunting.case import Case, NoAnswer, saying, timed_out


class _Alarm(BaseException):
    """Not an Exception, so that a solver's own handlers let it through."""


class Function:
    """Calls `solver(model)`, with x next if it is `timed`, and `states=` if it has that keyword."""

    rounded = False

    def __init__(self, solver: Callable[..., Any], timed: bool, timeout: float) -> None:
        if not callable(solver):
            raise InputError("the solver must be a function of the model, like lambda model: ...")
        self.solver, self.timeout, self.told_states = solver, timeout, False
        try:
            signature = inspect.signature(solver)
            self.told_states = "states" in signature.parameters
            signature.bind(*[None] * (1 + timed), **{"states": 1} if self.told_states else {})
        except TypeError:
            call = "solver(model, x)" if timed else "solver(model)"
            raise InputError(
                f"the solver cannot be called as {call}; wrap it in a lambda"
            ) from None
        except ValueError:  # a compiled function may have no signature
            pass

    def answers(self, cases: Iterable[Case]) -> Generator[tuple[Case, Any], None, None]:
        for case in cases:
            yield case, self._call(case)

    def _call(self, case: Case) -> Any:
        x = () if case.at is None else (case.at,)
        states = {"states": case.states} if self.told_states else {}
        try:
            with _alarm(self.timeout):
                results = self.solver(case.model, *x, **states)
                return list(results) if isinstance(results, Iterator) else results
        except _Alarm:
            return timed_out(self.timeout)
        except (Exception, SystemExit) as error:
            said = f": {saying(error)}" if str(error) else ""
            name = type(error).__name__
            return NoAnswer("exception", f"the solver raised {name}{said}", name)


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Raise `_Alarm` after so long. Where no signal can interrupt, that is when the block ends."""
    start = time.monotonic()
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        if time.monotonic() - start > seconds:
            raise _Alarm
        return

    def ring(*_: object) -> None:
        raise _Alarm

    handler = signal.signal(signal.SIGALRM, ring)
    left, interval = signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL if handler is None else handler)
        if left:  # the caller's own timer, such as a test runner's, goes on
            remaining = max(left - (time.monotonic() - start), 1e-6)
            signal.setitimer(signal.ITIMER_REAL, remaining, interval)

"""What a hunt needs of a solver, and the solver that is a Python function."""

import inspect
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from exactq.errors import InputError, quoted
from exactq.hunting.space import Case
from exactq.numbers.read import Number, read_positive

Answers = Generator[tuple[Case, Any], None, None]


class NoAnswer(NamedTuple):
    """How a solver failed to answer. Failures of one `kind` and `way` count as the same."""

    kind: str
    reason: str
    way: object = None


class Solver:
    """`told_states` if it learns how many states are wanted; `rounded` if it gets rounded a_k."""

    told_states = rounded = False

    def __init__(self, timeout: Number) -> None:
        if (seconds := read_positive(timeout, "`timeout`")) > 10**7:
            raise InputError("`timeout` is in seconds; give at most 1e7")
        self.timeout = float(seconds)
        self.timed_out = NoAnswer("timeout", f"the solver timed out after {self.timeout:g} s")

    def answers(self, cases: Iterable[Case]) -> Answers:
        """For each case in turn: results, a `NoAnswer`, or the error that kept it from running."""
        raise NotImplementedError


def saying(words: object) -> str:
    """A solver's own words, for a message. There a backtick would mark one of our keywords."""
    return quoted(str(words).replace("`", "'"), 200)


class Function(Solver):
    """Calls `solver(model)`, with x next if it is `timed`, and `states=` if it has that keyword."""

    def __init__(self, solver: Callable[..., Any], timed: bool, timeout: Number) -> None:
        super().__init__(timeout)
        if not callable(solver):
            raise InputError("the solver must be a function of the model, like lambda model: ...")
        self.solver = solver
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

    def answers(self, cases: Iterable[Case]) -> Answers:
        return ((case, self._call(case)) for case in cases)

    def _call(self, case: Case) -> Any:
        x = () if case.at is None else (case.at,)
        states = {"states": case.states} if self.told_states else {}
        try:
            with _alarm(self.timeout):
                results = self.solver(case.model, *x, **states)
                return list(results) if isinstance(results, Iterator) else results
        except _Alarm:
            return self.timed_out
        except (Exception, SystemExit) as error:
            said = f": {saying(error)}" if str(error) else ""
            name = type(error).__name__
            return NoAnswer("exception", f"the solver raised {name}{said}", name)


class _Alarm(BaseException):
    """Not an Exception, so that a solver's own handlers let it through."""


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

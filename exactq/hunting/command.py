"""A solver that is a program. Each run has no shell, and a process group that ends with it."""

import signal
import subprocess
import tempfile
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from exactq import limits
from exactq.errors import ExactqError, InputError, quoted
from exactq.hunting.case import Case, NoAnswer, saying, timed_out
from exactq.hunting.placeholders import Template
from exactq.hunting.processes import end, undisturbed

_GLANCE = 0.05  # seconds between looks at a program that is still running
_BLOCK = 4096  # bytes; a full disk has no room for one more


class Command:
    """Runs up to `jobs` programs at once, and gives their output in the order of the cases."""

    def __init__(self, template: Template, timeout: float, jobs: int) -> None:
        self.template, self.timeout, self.jobs = template, timeout, jobs
        self.told_states, self.rounded = "states" in template.used, "npz" in template.formats

    def answers(self, cases: Iterable[Case]) -> Generator[tuple[Case, Any], None, None]:
        runs: deque[_Run] = deque()
        try:
            for case in cases:
                runs.append(_Run(case, self.timeout))
                with _in_temporary_folder():
                    runs[-1].start(self.template)
                if len(runs) == self.jobs:
                    yield _first(runs)
            while runs:
                yield _first(runs)
        finally:
            with undisturbed():
                for run in runs:
                    run.resources.close()


class _Run:
    """Output goes to files, so that no pipe fills up while another run is being judged."""

    def __init__(self, case: Case, timeout: float) -> None:
        self.case, self.timeout, self.resources = case, timeout, ExitStack()
        self.answer: Any = None

    def start(self, template: Template) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="exactq-", ignore_cleanup_errors=True)
        folder = Path(self.resources.enter_context(scratch))
        self.out, self.err = folder / "out", folder / "err"
        try:
            words = template.filled(self.case, folder)
        except ExactqError as error:  # the export is past a limit
            self._require_room()
            self.answer = error
            return
        with self.out.open("wb") as out, self.err.open("wb") as err, undisturbed():
            try:
                self.process = subprocess.Popen(
                    words, stdin=subprocess.DEVNULL, stdout=out, stderr=err, start_new_session=True
                )
            except OSError as error:
                raise InputError(
                    f"cannot start {quoted(words[0], 80)}: {error.strerror}; give the program and "
                    "its arguments as separate words, since no shell runs them"
                ) from None
            self.resources.callback(end, self.process)
        self.deadline = time.monotonic() + self.timeout

    def look(self, patience: float = 0) -> None:
        """Set `answer` if the program has ended, or must."""
        if self.answer is not None:
            return
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(patience)
        code, most = self.process.returncode, limits.current().file_size
        if self.out.stat().st_size + self.err.stat().st_size > most << 20:
            self.answer = NoAnswer("unreadable", f"the solver wrote more than {most:,} megabytes")
        elif code is not None:
            self.answer = _exited(code, self.err.read_bytes()) if code else self.out.read_bytes()
            self._require_room()
        elif time.monotonic() > self.deadline:
            self.answer = timed_out(self.timeout)
            self._require_room()
        if self.answer is not None:
            with undisturbed():
                self.resources.close()

    def _require_room(self) -> None:
        """Output that a full disk cut short is no fault of the solver's."""
        for path in (self.out, self.err):
            with _in_temporary_folder(), path.open("ab") as stream:
                stream.write(bytes(_BLOCK))


@contextmanager
def _in_temporary_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"the temporary folder is full, or cannot hold the solver's output: {error.strerror}; "
            "free some space there, or set TMPDIR to another folder"
        ) from None


def _first(runs: deque[_Run]) -> tuple[Case, Any]:
    while runs[0].answer is None:
        for run in runs:
            run.look(_GLANCE if run is runs[0] else 0)
    runs[0].resources.close()
    run = runs.popleft()
    return run.case, run.answer


def _exited(code: int, errors: bytes) -> NoAnswer:
    how = f"exited with code {code}"
    if code < 0:
        how = f"was ended by signal {-code} ({signal.strsignal(-code)})"
    lines = [x.strip() for x in errors[-4000:].decode(errors="replace").splitlines() if x.strip()]
    telling = [line for line in lines if "error" in line.lower()] or lines
    said = f", saying {saying(telling[-1])}" if telling else ""
    return NoAnswer("exit", f"the solver {how}{said}", code)

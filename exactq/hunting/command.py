"""A solver that is a program. Each run has no shell, and a process group that ends with it."""

import re
import shutil
import signal
import subprocess
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from threading import Event
from typing import Any

from exactq import limits, progress
from exactq.errors import ExactqError, InputError, quoted
from exactq.hunting.processes import running
from exactq.hunting.solver import Answers, NoAnswer, Solver, saying
from exactq.hunting.space import Case, Space, decimal
from exactq.mdp.export import export
from exactq.numbers.read import Number, read_whole

_WORD = re.compile(r"\{\{([\w.-]+)\}\}|\{([\w.-]+)\}")
_ALONE = re.compile(r"(?:[\w-]+=)?\{([\w.-]+)\}")
_EXPORTS = {"mdp": "npz", "mdp.npz": "npz", "mdp.drn": "drn", "mdp.prism": "prism"}
_ALIASES = {"K": "capacity", "x": "at"}
_GLANCE = 0.05  # seconds between looks at a program that is still running
_BLOCK = 4096  # bytes; a full disk has no room for one more


class Command(Solver):
    """A command line with placeholders in braces. Other braces are left as they are."""

    def __init__(self, words: Sequence[str], space: Space, timeout: Number, jobs: Number) -> None:
        super().__init__(timeout)
        if not words:
            raise InputError("name the solver's command after --, like -- ./solver {rho} {c} {f}")
        self.words, self.horizon = words, space.settings.horizon
        self.jobs, self.megabytes = read_whole(jobs, "`jobs`", least=1), limits.current().file_size
        costs = ["c", "f", *_EXPORTS] if space.has_costs else []
        horizon = [] if self.horizon is None else ["horizon"]
        known = dict.fromkeys(["rho", *space.spans, *costs, *horizon, "service", "states"])
        for word in words:
            if (alone := _ALONE.fullmatch(word)) and _name(alone[1]) not in known:
                names = " ".join(f"{{{name}}}" for name in known if "." not in name)
                raise InputError(f"{quoted(word)} has no value here; the placeholders are {names}")
        self.used = known.keys() & {_name(x) for word in words for _, x in _WORD.findall(word)}
        self.formats = {_EXPORTS[name] for name in self.used if name in _EXPORTS}
        self.told_states, self.rounded = "states" in self.used, "npz" in self.formats
        told = self.formats or "rho" in self.used - {*space.spans}  # by an export, or as rho
        for name in (name for name in space.varying if name not in self.used and not told):
            progress.note(f"`{name}` varies, but the command has no {{{name}}}", "warning")

    def answers(self, cases: Iterable[Case]) -> Answers:
        """Up to `jobs` programs run at once, and a thread watches each."""
        runs: deque[Future[tuple[Case, Any]]] = deque()
        with _scratch() as root, ThreadPoolExecutor(self.jobs) as pool, ExitStack() as leaving:
            leaving.callback((stop := Event()).set)
            for case in cases:
                folder = Path(mkdtemp(dir=root))
                runs.append(pool.submit(self._run, case, self._filled(case, folder), folder, stop))
                if len(runs) == self.jobs:
                    yield runs.popleft().result()
            yield from (run.result() for run in runs)

    def _filled(self, case: Case, folder: Path) -> list[str] | ExactqError:
        """The command line for a case, or why its model cannot be exported into `folder`."""
        model = case.model
        numbers = {"rho": model.rho, "c": model.c, "f": model.f, **case.point}
        numbers |= {"states": Fraction(case.states), "horizon": Fraction(self.horizon or 0)}
        values = {name: decimal(x) for name, x in numbers.items() if x is not None}
        values |= {name: str(folder / f"model.{form}") for name, form in _EXPORTS.items()}
        values["service"] = str(model.service)
        try:
            for form in self.formats:
                export(model, folder / f"model.{form}")
        except ExactqError as error:
            return error

        def value(match: re.Match[str]) -> str:
            if match[1]:
                return f"{{{match[1]}}}"
            return values[name] if (name := _name(match[2])) in self.used else match[0]

        return [_WORD.sub(value, word) for word in self.words]

    def _run(self, case: Case, words: Any, folder: Path, stop: Event) -> tuple[Case, Any]:
        """Output goes to files, since a program's children may hold a pipe open for ever."""
        out, err = folder / "out", folder / "err"
        answer = words if isinstance(words, ExactqError) else self._watch(words, out, err, stop)
        for path in (out, err):  # output that a full disk cut short is no fault of the solver's
            with path.open("ab") as stream:
                stream.write(bytes(_BLOCK))
        shutil.rmtree(folder, ignore_errors=True)
        return case, answer

    def _watch(self, words: list[str], out: Path, err: Path, stop: Event) -> bytes | NoAnswer:
        with running(words, out, err) as process:
            deadline = time.monotonic() + self.timeout
            late = False
            while not late:
                # The clock is read before the last look, since this thread may have been held up.
                late = time.monotonic() >= deadline or stop.is_set()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0 if late else _GLANCE)
                if out.stat().st_size + err.stat().st_size > self.megabytes << 20:
                    size = f"{self.megabytes:,} megabytes"
                    return NoAnswer("unreadable", f"the solver wrote more than {size}")
                if (code := process.returncode) is not None:
                    return _exited(code, err.read_bytes()) if code else out.read_bytes()
        return self.timed_out


def _name(word: str) -> str:
    return _ALIASES.get(word, word.replace("-", "_"))


@contextmanager
def _scratch() -> Iterator[str]:
    try:
        with TemporaryDirectory(prefix="exactq-", ignore_cleanup_errors=True) as folder:
            yield folder
    except OSError as error:
        raise InputError(
            f"the temporary folder is full, or cannot hold the solver's output: {error.strerror}; "
            "free some space there, or set TMPDIR to another folder"
        ) from None


def _exited(code: int, errors: bytes) -> NoAnswer:
    how = f"exited with code {code}"
    if code < 0:
        how = f"was ended by signal {-code} ({signal.strsignal(-code)})"
    lines = [x.strip() for x in errors[-4000:].decode(errors="replace").splitlines() if x.strip()]
    telling = [line for line in lines if "error" in line.lower()] or lines
    said = f", saying {saying(telling[-1])}" if telling else ""
    return NoAnswer("exit", f"the solver {how}{said}", code)

"""Ending a solver's processes, whatever ends the hunt."""

import os
import signal
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FrameType

_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")


def end(process: subprocess.Popen[bytes]) -> None:
    """End a program that leads a process group, and whatever it started."""
    if hasattr(os, "killpg"):
        for pid in _descendants(process.pid) if process.returncode is None else ():
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    else:
        process.kill()
    process.wait()


def _descendants(pid: int) -> list[int]:
    """Only Linux lists them. Some have left the group, as those of `timeout` do."""
    children: list[int] = []
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            children += map(int, listing.read_text().split())
    return [x for child in children for x in (child, *_descendants(child))]


@contextmanager
def ending_as_interrupt() -> Iterator[None]:
    """A signal that would end this process at once unwinds it instead, as Ctrl-C does."""
    with _handled(signal.default_int_handler, lambda before: before == signal.SIG_DFL):
        yield


@contextmanager
def undisturbed() -> Iterator[None]:
    """Hold back signals, which would otherwise lose a process that is half started or ended."""
    held: list[int] = []
    try:
        with _handled(lambda number, _: held.append(number), callable):
            yield
    finally:
        if held:
            signal.raise_signal(held[0])


@contextmanager
def _handled(
    handler: Callable[[int, FrameType | None], object], replaces: Callable[[object], bool]
) -> Iterator[None]:
    in_main = threading.current_thread() == threading.main_thread()
    numbers = [getattr(signal, name) for name in _ENDINGS if in_main and hasattr(signal, name)]
    with ExitStack() as stack:
        for number in numbers:
            if replaces(before := signal.getsignal(number)):
                stack.callback(signal.signal, number, before)
                signal.signal(number, handler)
        yield

"""Ending a solver's processes, whatever ends the hunt."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FrameType

_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")
_SET_CHILD_SUBREAPER = 36  # from Linux's prctl.h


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
    """Some have left the group, as those of `timeout` do."""
    return [x for child in _children(pid) for x in (child, *_descendants(child))]


def _children(pid: int) -> set[int]:
    """Only Linux lists them."""
    children: set[int] = set()
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            children.update(map(int, listing.read_text().split()))
    return children


@contextmanager
def ending_orphans() -> Iterator[None]:
    """On Linux, adopt each process that outlives its parent, and end them all afterwards.

    Nothing else leads to one that has left its group too, as a daemon has.
    """
    before = _children(os.getpid())
    _adopt(True)
    try:
        yield
    finally:
        with undisturbed(), suppress(OSError):
            while orphans := _children(os.getpid()) - before:
                for pid in orphans:
                    os.kill(pid, signal.SIGKILL)
                    os.waitpid(pid, 0)
        _adopt(False)


def _adopt(orphans: bool) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (orphans, 0, 0, 0)))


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

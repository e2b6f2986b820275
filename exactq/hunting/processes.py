"""Starting a solver's processes, and ending them whatever ends the hunt."""

import ctypes
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from exactq.errors import InputError, quoted

_ENDINGS = [x for x in signal.Signals if x.name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")]
_SET_CHILD_SUBREAPER = 36  # from Linux's prctl.h


@contextmanager
def running(words: list[str], out: Path, err: Path) -> Iterator[subprocess.Popen[bytes]]:
    """A program that leads a process group. It ends with the block, as does whatever it started."""
    with out.open("wb") as said, err.open("wb") as errors:
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=said, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(
                f"cannot start {quoted(words[0], 80)}: {error.strerror}; give the program and "
                "its arguments as separate words, since no shell runs them"
            ) from None
    try:
        yield process
    finally:
        if hasattr(os, "killpg"):
            strays = _descendants(process.pid) if process.returncode is None else []
            for pid in (*strays, -process.pid):  # a negative number stands for the group
                with suppress(OSError):
                    os.kill(pid, signal.SIGKILL)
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
def leaving_no_process() -> Iterator[None]:
    """A signal that would end this process at once unwinds the block instead, as Ctrl-C does.

    On Linux, adopt each process that outlives its parent, and end them all afterwards. Nothing
    else leads to one that has left its group too, as a daemon has.
    """
    before, unwinding = _children(os.getpid()), False

    def interrupt(*_: object) -> None:
        nonlocal unwinding
        if not unwinding:  # or else a process that is half ended would be lost
            unwinding = True
            raise KeyboardInterrupt

    with ExitStack() as undo:
        for number in _ENDINGS:
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                with suppress(ValueError):  # only the main thread may set a handler
                    undo.callback(signal.signal, number, signal.signal(number, interrupt))
        _adopt(True)
        try:
            yield
        finally:
            unwinding = True
            with suppress(OSError):
                while orphans := _children(os.getpid()) - before:
                    for pid in orphans:
                        os.kill(pid, signal.SIGKILL)
                        os.waitpid(pid, 0)
            _adopt(False)


def _adopt(orphans: bool) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (orphans, 0, 0, 0)))

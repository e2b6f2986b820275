"""The sweep's file. Line n is instance n, so the file itself says where to resume."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from exactq import progress
from exactq.errors import InputError
from exactq.files import FileName, shown
from exactq.sweeps.older import misread, upgraded, was_cut
from exactq.sweeps.plan import Plan
from exactq.sweeps.tally import Tally


@contextmanager
def journal(path: FileName, plan: Plan) -> Iterator[tuple[Tally, Callable[[bytes], None]]]:
    """The tally of the lines already there, and a function that adds more."""
    if os.fspath(path) == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError("a sweep needs a plain file to resume from; name one with `out`")

    def append(lines: bytes) -> None:
        with _explained(path):
            while lines:
                lines = lines[os.write(stream.fileno(), lines) :]

    with _explained(path):
        stream = open(path, "a+b")  # noqa: SIM115
    with stream:
        with _explained(path):
            _lock(stream, path)
            tally = _read(stream, path, plan)
        yield tally, append
        with _explained(path):
            os.fsync(stream.fileno())


def begun_by(path: FileName, plan: Plan) -> bool:
    """Whether the file starts as this plan's would."""
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                return plan.fingerprint.encode() in stream.read(len(plan.opening(0)))
    return False


@contextmanager
def _explained(path: FileName) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cure = "check the path and the disk, and run the sweep again"
        raise InputError(f"cannot write {shown(path)}: {error.strerror}; {cure}") from None


def _lock(stream: BinaryIO, path: FileName) -> None:
    """The system lets go of this lock when the process ends, however it ends."""
    stream.seek(0)
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(
            f"another sweep is writing {shown(path)}; let it finish, or name another `out`"
        ) from None


def _read(stream: BinaryIO, path: FileName, plan: Plan) -> Tally:
    """Tally the whole lines and cut off a torn last one. Anything else is refused untouched."""
    _require_ours(stream, path, plan)
    stream.seek(0)
    tally, end = Tally(), 0
    void = {id for id, claim in plan.claims.items() if misread(claim)}
    cut = {id for id, claim in plan.claims.items() if was_cut(claim)}
    for line in progress.track(stream, "Reading", plan.size):
        index = tally.instances
        try:
            if (record := _whole(line)) is None:
                break
            if index >= plan.size or not line.startswith(plan.opening(index).encode()):
                raise ValueError
            if not line.endswith(b"\n"):
                break
            tally.add(index, upgraded(record, void, cut))
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
            raise _damaged(path, index + 1) from None
        end += len(line)
    if stream.read(1):
        raise _damaged(path, tally.instances + 1)
    if stream.tell() > end:
        stream.truncate(end)
    return tally


def _require_ours(stream: BinaryIO, path: FileName, plan: Plan) -> None:
    opening = plan.opening(0).encode()
    if not opening.startswith(head := stream.read(len(opening))):
        if plan.fingerprint.encode() in head:
            raise _damaged(path, 1)
        what = "a sweep with other options" if b'"sweep":' in head else "something else"
        raise InputError(
            f"{shown(path)} already holds {what}; name another `out`, or remove the file"
        )


def _whole(line: bytes) -> Any:
    """A line's JSON, or None if it is torn. A power cut can leave zero bytes."""
    if line.strip(b"\0\r\n")[:1] not in b"{":
        raise ValueError
    with suppress(ValueError, RecursionError):
        return json.loads(line)
    return None


def _damaged(path: FileName, number: int) -> InputError:
    return InputError(
        f"line {number} of {shown(path)} is not what this sweep wrote there; "
        "delete that line and those after it, or name another `out`"
    )

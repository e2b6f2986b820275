"""Read a file within the size limit; write one whole or not at all."""

import os
import signal
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from exactq import limits
from exactq.errors import InputError, quoted

FileName = str | os.PathLike[str]
_MEGABYTE = 2**20
_ENDINGS = [x for x in signal.Signals if x.name in ("SIGTERM", "SIGHUP", "SIGQUIT")]
_drafts: set[Path] = set()


def shown(path: FileName) -> str:
    """A file's name as messages give it."""
    return "standard input" if os.fspath(path) == "-" else quoted(os.fspath(path), 120)


def require_name(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"{quoted(path)} is not the name of a file; check the path")


def read_bytes(path: FileName) -> bytes:
    """The content of a file, or of standard input for `-`."""
    content = bytearray()
    require_name(path)
    try:
        piped = os.fspath(path) == "-"
        if not piped:
            limits.require("file_size", -(-os.stat(path).st_size // _MEGABYTE), shown(path))
        with nullcontext(sys.stdin.buffer) if piped else open(path, "rb") as stream:
            # Pipes and devices report no size, so count as we go.
            while chunk := stream.read(_MEGABYTE):
                content += chunk
                limits.require("file_size", -(-len(content) // _MEGABYTE), shown(path))
    except OSError as error:
        raise InputError(f"cannot read {shown(path)}: {error.strerror}; check the path") from None
    return bytes(content)


@contextmanager
def replacing(path: FileName) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only if the block finishes.

    A file that is written over keeps its mode, and its owner and group where that is allowed.
    """
    require_name(path)
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"cannot write {shown(path)}: it is not a plain file; name a file")
    try:
        with _draft_beside(target) as draft:
            with open(draft, "xb", opener=partial(_open_like, target)) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {shown(path)}: {error.strerror}; check the path") from None


def _open_like(target: Path, draft: str, flags: int) -> int:
    """Create the draft, which at no moment is open to more readers than the target is."""
    if not target.exists():
        return os.open(draft, flags, 0o666)
    old, descriptor = target.stat(), os.open(draft, flags, 0o600)
    for owner in (-1, old.st_uid) if hasattr(os, "chown") else ():  # the group may be allowed alone
        with suppress(OSError):
            os.chown(draft, owner, old.st_gid)
    with suppress(OSError):  # some file systems have no modes
        os.chmod(draft, stat.S_IMODE(old.st_mode))
    return descriptor


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """A new name, whose file is removed when the block ends or a signal ends the process."""
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    with ExitStack() as undo:
        for number in _ENDINGS:
            if signal.getsignal(number) == signal.SIG_DFL:
                with suppress(ValueError):  # only the main thread may set a handler
                    undo.callback(signal.signal, number, signal.signal(number, _end_cleanly))
        _drafts.add(draft)
        undo.callback(_drafts.discard, draft)
        undo.callback(draft.unlink, missing_ok=True)
        yield draft


def _end_cleanly(number: int, frame: object) -> None:
    for draft in list(_drafts):
        with suppress(OSError):
            draft.unlink()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)

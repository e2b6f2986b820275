"""Read a file within the size limit; write one whole or not at all."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO

from exactq import limits
from exactq.errors import InputError, quoted

FileName = str | os.PathLike[str]
_MEGABYTE = 2**20


def shown(path: FileName) -> str:
    """A file's name as messages give it."""
    return "standard input" if os.fspath(path) == "-" else quoted(os.fspath(path), 120)


def _require_name(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"{quoted(path)} is not the name of a file; check the path")


def read_bytes(path: FileName) -> bytes:
    """The content of a file, or of standard input for `-`."""
    content = bytearray()
    _require_name(path)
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
    """A stream whose content takes the place of `path` only if the block finishes."""
    _require_name(path)
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"cannot write {shown(path)}: it is not a plain file; name a file")
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        try:
            with open(draft, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {shown(path)}: {error.strerror}; check the path") from None

"""NumPy's, MATLAB's and Parquet files, and gzip. Sizes are checked before anything is unpacked."""

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from exactq import limits
from exactq.errors import InputError
from exactq.tabular.parse.objects import plain
from exactq.tabular.table import Column, mapping_of, require_size

_COMPRESSED = 15  # the type of a variable in a .mat file


@contextmanager
def parsing(source: str, form: str) -> Iterator[None]:
    """These libraries raise errors of every kind on a damaged file, and warn on a sound one."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError(f"{source} is not a readable {form} file; save it again") from None


def read_arrays(files: dict[str, bytes], source: str) -> Any:
    """The arrays in .npy files, by name. One that holds a pickle is refused."""
    from numpy.lib import format as npy

    arrays, cells = {}, 0
    with parsing(source, "NumPy"):
        for name in (name for name in files if name.endswith(".npy")):
            old = npy.read_magic(stream := io.BytesIO(files[name])) == (1, 0)
            read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
            shape, _, kind = read_header(stream)
            if kind.hasobject:
                cure = "save arrays of numbers or text"
                raise InputError(f"{source} holds a pickle, which is never loaded; {cure}")
            fields = [kind[field] for field in kind.names or ()] or [kind]
            cells += _cells(shape) * sum(_cells(field.shape) for field in fields)
            require_size(max(shape, default=0), cells, source)
            nested = any(field.base.names is not None for field in fields)
            if nested or math.prod(shape) * kind.itemsize > len(files[name]):
                raise ValueError
            array = npy.read_array(io.BytesIO(files[name]), allow_pickle=False)
            arrays[name[:-4]] = plain(array, source)
    if not arrays:
        raise InputError(f"{source} is a zip archive, but not .xlsx or .npz; save it as CSV")
    return arrays


def _cells(shape: tuple[int, ...]) -> int:
    return math.prod(max(size, 1) for size in shape)


def members(content: bytes, source: str) -> dict[str, bytes]:
    """The files in a zip archive, each cut to its declared size, which openpyxl would not do."""
    with parsing(source, ".xlsx or .npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        listed = archive.infolist()
        _require_room(sum(member.file_size for member in listed), source)
        if any(member.compress_type not in (0, zipfile.ZIP_DEFLATED) for member in listed):
            raise ValueError  # other methods have no bound on what a single read unpacks
        return {x.filename: archive.open(x).read(x.file_size) for x in listed}


def _require_room(size: int, source: str) -> None:
    limits.require("file_size", size >> 20, f"{source}, once unpacked,")


def unpacked(content: bytes, source: str, window: int = 31) -> bytes:
    """What gzip packed, or with a `window` of 15, zlib."""
    room, whole = (limits.current().file_size + 1) << 20, b""
    with parsing(source, "compressed"):
        while content.strip(b"\0"):
            stream = zlib.decompressobj(window)
            whole += stream.decompress(content, room - len(whole))
            _require_room(len(whole), source)
            if not stream.eof:
                raise ValueError
            content = stream.unused_data
    return whole


def _optional(module: str, source: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(f"{source} needs {module}; run pip install 'exactq[files]'") from None


def read_mat(content: bytes, source: str) -> dict[str, Any]:
    """The variables in a .mat file of MATLAB or Octave. Each must have its declared length."""
    if content.startswith(b"MATLAB 7.3"):
        raise InputError(f"{source} is a .mat file of version 7.3; save it again with -v7")
    reader = _optional("scipy.io", source)
    with parsing(source, ".mat"):
        at, size, tag = 128, 0, "<II" if content[126:128] == b"IM" else ">II"
        while at < len(content):
            kind, length = struct.unpack_from(tag, content, at)
            (part,) = struct.unpack_from(f"{length}s", content, at + 8)
            size += len(unpacked(part, source, 15)) if kind == _COMPRESSED else length
            _require_room(size, source)
            at += 8 + length
        cells = sum(_cells(shape) for _, shape, _ in reader.whosmat(io.BytesIO(content)))
        require_size(0, cells, source)
        found = reader.loadmat(io.BytesIO(content), simplify_cells=True)
        dense = {name: x.toarray() if hasattr(x, "toarray") else x for name, x in found.items()}
        return {name: plain(x, source) for name, x in dense.items() if not name.startswith("__")}


def read_parquet(content: bytes, source: str) -> dict[str, Column]:
    """The columns of a Parquet file. The index that pandas kept in it gives their keys."""
    reader = _optional("pyarrow.parquet", source)
    with parsing(source, "Parquet"):
        file = reader.ParquetFile(io.BytesIO(content))
        about = file.metadata
        require_size(about.num_rows, about.num_rows * about.num_columns, source)
        groups = map(about.row_group, range(about.num_row_groups))
        _require_room(sum(group.total_byte_size for group in groups), source)
        frame, cells = file.read(use_threads=False), {}
        for name, column in mapping_of(zip(frame.column_names, frame, strict=True), source).items():
            # NumPy keeps a float's width and a time's nanoseconds, which Python's own types lose.
            exact = str(column.type).startswith(("float", "duration", "timestamp"))
            cells[name] = plain(column.to_numpy() if exact else column.to_pylist(), source)
        keys = cells.pop("__index_level_0__", None)
        for index in (frame.schema.pandas_metadata or {}).get("index_columns", ()):
            if isinstance(index, dict):  # a range, which is described and not stored
                keys = list(range(index["start"], index["stop"], index["step"])[: len(frame)])
        return {name: Column(name, range(1, len(frame) + 1), x, keys) for name, x in cells.items()}

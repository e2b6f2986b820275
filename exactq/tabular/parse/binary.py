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
from exactq.tabular.table import Column, require_size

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


def read_array(content: bytes, source: str) -> Any:
    """The array in a .npy file. One that holds a pickle is refused."""
    from numpy.lib import format as npy

    with parsing(source, "NumPy"):
        stream = io.BytesIO(content)
        old = npy.read_magic(stream) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        if kind.hasobject:
            raise InputError(
                f"{source} holds a pickle, which is never loaded; save arrays of numbers or text"
            )
        fields = [kind[name] for name in kind.names or ()] or [kind]
        each = sum(_cells(field.shape) for field in fields)
        require_size(max(shape, default=0), _cells(shape) * each, source)
        flat = all(field.base.names is None for field in fields)
        if not flat or math.prod(shape) * kind.itemsize > len(content):
            raise ValueError
        array = npy.read_array(io.BytesIO(content), allow_pickle=False)
        for part in [array[name] for name in kind.names or ()] or [array]:
            if part.dtype.kind == "U":  # NumPy checks characters only when they are used
                part.tobytes().decode("utf-32-be" if part.dtype.str[0] == ">" else "utf-32-le")
        return array


def _cells(shape: tuple[int, ...]) -> int:
    return math.prod(max(size, 1) for size in shape)


def is_workbook(content: bytes, source: str) -> bool:
    """Whether a zip archive is a workbook. One that unpacks past the size limit is refused."""
    with parsing(source, ".xlsx or .npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.require("file_size", size >> 20, f"{source}, once unpacked,")
        # Other methods have no bound on what a single read unpacks.
        if any(m.compress_type not in (0, zipfile.ZIP_DEFLATED) for m in archive.infolist()):
            raise ValueError
        return "[Content_Types].xml" in archive.namelist()


def read_arrays(content: bytes, source: str) -> dict[str, Any]:
    """The arrays in an .npz file, by name."""
    arrays, cells = {}, 0
    with parsing(source, ".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                with archive.open(member) as stream:
                    array = read_array(stream.read(member.file_size), source)
                require_size(0, cells := cells + _cells(array.shape), source)
                arrays[member.filename.removesuffix(".npy")] = array
    if not arrays:
        raise InputError(f"{source} is a zip archive, but not .xlsx or .npz; save it as CSV")
    return arrays


def unpacked(content: bytes, source: str, window: int = 31) -> bytes:
    """What gzip packed, or with a `window` of 15, zlib."""
    room, whole = (limits.current().file_size + 1) << 20, b""
    with parsing(source, "compressed"):
        while content.strip(b"\0"):
            stream = zlib.decompressobj(window)
            whole += stream.decompress(content, room - len(whole))
            limits.require("file_size", len(whole) >> 20, f"{source}, once unpacked,")
            if not stream.eof:
                raise ValueError
            content = stream.unused_data
    return whole


def _optional(module: str, source: str, form: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{source} is a {form} file, and reading it needs {module.partition('.')[0]}; "
            "run pip install 'exactq[files]'"
        ) from None


def read_mat(content: bytes, source: str) -> dict[str, Any]:
    """The variables in a .mat file of MATLAB or Octave."""
    if content.startswith(b"MATLAB 7.3"):
        raise InputError(f"{source} is a .mat file of version 7.3; save it again with -v7")
    reader = _optional("scipy.io", source, ".mat")
    with parsing(source, ".mat"):
        _require_whole_mat(content, source)
        cells = sum(_cells(shape) for _, shape, _ in reader.whosmat(io.BytesIO(content)))
        require_size(0, cells, source)
        found = reader.loadmat(io.BytesIO(content), simplify_cells=True)
        return {
            name: plain(value.toarray() if hasattr(value, "toarray") else value, source)
            for name, value in found.items()
            if not name.startswith("__")
        }


def _require_whole_mat(content: bytes, source: str) -> None:
    """Each variable must have its declared length, and all must unpack within the limit."""
    at, size = 128, 0
    while at < len(content):
        kind, length = struct.unpack_from(
            "<II" if content[126:128] == b"IM" else ">II", content, at
        )
        part, at = content[at + 8 : at + 8 + length], at + 8 + length
        if len(part) != length:
            raise ValueError
        size += len(unpacked(part, source, 15)) if kind == _COMPRESSED else length
        limits.require("file_size", size >> 20, f"{source}, once unpacked,")


def read_parquet(content: bytes, source: str) -> dict[str, Column]:
    """The columns of a Parquet file. The index that pandas kept in it gives their keys."""
    reader = _optional("pyarrow.parquet", source, "Parquet")
    with parsing(source, "Parquet"):
        file = reader.ParquetFile(io.BytesIO(content))
        about = file.metadata
        require_size(about.num_rows, about.num_rows * about.num_columns, source)
        size = sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups))
        limits.require("file_size", size >> 20, f"{source}, once unpacked,")
        frame = file.read(use_threads=False)
        cells = {name: _arrow_cells(frame[name], source) for name in frame.column_names}
        keys = cells.pop("__index_level_0__", None)
        for index in (frame.schema.pandas_metadata or {}).get("index_columns", ()):
            if isinstance(index, dict):  # a range, which is described and not stored
                keys = list(range(index["start"], index["stop"], index["step"])[: len(frame)])
        rows = range(1, len(frame) + 1)
        return {name: Column(name, rows, column, keys) for name, column in cells.items()}


def _arrow_cells(column: Any, source: str) -> Any:
    """NumPy keeps a float's width and a time's nanoseconds, which Python's own types lose."""
    exact = str(column.type).startswith(("float", "duration", "moment"))
    return plain(column.to_numpy() if exact else column.to_pylist(), source)

"""NumPy's .npy and .npz, and Excel's .xlsx. Sizes are checked before anything is unpacked."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactq import limits
from exactq.errors import InputError
from exactq.tabular.table import Row, require_size


@contextmanager
def _parsing(source: str, form: str) -> Iterator[None]:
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

    with _parsing(source, "NumPy"):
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
    with _parsing(source, ".xlsx or .npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.require("file_size", size >> 20, f"{source}, once unpacked,")
        # Other methods have no bound on what a single read unpacks.
        if any(m.compress_type not in (0, zipfile.ZIP_DEFLATED) for m in archive.infolist()):
            raise ValueError
        return "[Content_Types].xml" in archive.namelist()


def read_arrays(content: bytes, source: str) -> dict[str, Any]:
    """The arrays in an .npz file, by name."""
    arrays, cells = {}, 0
    with _parsing(source, ".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                with archive.open(member) as stream:
                    array = read_array(stream.read(member.file_size), source)
                require_size(0, cells := cells + _cells(array.shape), source)
                arrays[member.filename.removesuffix(".npy")] = array
    if not arrays:
        raise InputError(f"{source} is a zip archive, but not .xlsx or .npz; save it as CSV")
    return arrays


def read_sheets(content: bytes, source: str) -> dict[str, list[Row]]:
    """The rows of each sheet. A formula gives the value that was last saved for it."""
    import openpyxl

    sheets: dict[str, list[Row]] = {}
    count = cells = 0
    with _parsing(source, ".xlsx"):
        book = openpyxl.load_workbook(_repacked(content, source), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the declared ones are often wrong
            rows = sheets[sheet.title] = []
            for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                count, cells = count + 1, cells + len(row)
                if row or count % 4096 == 0:
                    require_size(count, cells, source)
                    rows.append((number, list(map(_workbook_cell, row))))
    return sheets


def _repacked(content: bytes, source: str) -> io.BytesIO:
    """The archive with each member cut to its declared size, which openpyxl would not do."""
    copy, tags = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(copy, "w") as stored:
        for member in archive.infolist():
            with archive.open(member) as stream:
                part = stream.read(member.file_size)
            # openpyxl builds a whole row before we could count its cells.
            tags += part.count(b"<") - part.count(b"</")
            limits.require("work", 4 * tags, f"the markup in {source}")
            stored.writestr(member.filename, part)
    return copy


def _workbook_cell(value: Any) -> Any:
    """Dates and truth values become text, and so are never taken for numbers."""
    return value if value is None or type(value) in (int, float) else str(value).strip()

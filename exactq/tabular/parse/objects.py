"""Python's objects as plain data: dicts, lists and cells, with a `Column` for a pandas series."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import islice
from typing import Any

from exactq import limits
from exactq.errors import InputError
from exactq.tabular.cells import MASKED, Cell, is_number
from exactq.tabular.table import Column, mapping_of, require_size

_DEEPEST = 6
_CELLS = frozenset([str, float, int, type(None)])


def plain(data: Any, source: str, depth: int = 0) -> Any:
    """`data` with no other containers in it. Times become the text that says them exactly."""
    if isinstance(data, str | float | int) or data is None:
        return data
    if depth > _DEEPEST:
        raise InputError(f"{source} is nested too deeply; give a flat table")
    if (time := time_text(data)) is not None:
        return time
    if hasattr(data, "iloc"):
        return _from_pandas(data, source, depth)
    if is_dataclass(data) and not isinstance(data, type):
        data = {field.name: getattr(data, field.name) for field in fields(data)}
    if isinstance(data, Mapping) and "decimal" in data:  # a number as exactq writes it
        return plain(data.get("exact") or data["decimal"], source, depth + 1)
    if hasattr(data := data._asdict() if hasattr(data, "_asdict") else data, "items"):
        pairs = ((time_text(key) or key, plain(x, source, depth + 1)) for key, x in data.items())
        return mapping_of(pairs, source)
    if hasattr(data, "dtype") and hasattr(data, "ndim") and not is_number(data):
        return _from_array(data, source, depth)
    if isinstance(data, Iterable) and not isinstance(data, bytes | set | frozenset):
        items = list(islice(data, limits.current().states + 101))
        require_size(len(items), 0, source)
        flat = _CELLS.issuperset(map(type, items))
        return items if flat else [plain(item, source, depth + 1) for item in items]
    return data.decode("latin-1") if isinstance(data, bytes) else data


def time_text(value: Any) -> str | None:
    """A duration, a date or a time of Python, NumPy or pandas as text; None for anything else."""
    if isinstance(value, datetime.timedelta):
        micro = (value.days * 86400 + value.seconds) * 10**6 + value.microseconds
        return f"{micro * 1000 + getattr(value, 'nanoseconds', 0)}ns"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value) if type(value).__name__ in ("timedelta64", "datetime64") else None


def _from_array(data: Any, source: str, depth: int) -> Any:
    if names := getattr(data.dtype, "names", None):
        return {name: plain(data[name], source, depth + 1) for name in names}
    require_size(0, data.size if isinstance(data.size, int) else 0, source)
    kind = getattr(data.dtype, "kind", "")
    if hasattr(data, "recordmask"):
        from numpy.ma import getmaskarray

        return _masked(_from_array(data.data, source, depth), getmaskarray(data).tolist())
    # tolist() would widen a float32, and so change its shortest decimal, or drop a time's unit.
    if data.ndim and (kind in ("m", "M") or (kind == "f" and data.dtype.itemsize < 8)):
        return plain(list(data.__array__()), source, depth)
    return plain(data.tolist() if hasattr(data, "tolist") else str(data), source, depth)


def _masked(data: Any, mask: Any) -> Any:
    return list(map(_masked, data, mask)) if isinstance(mask, list) else MASKED if mask else data


def _from_pandas(data: Any, source: str, depth: int) -> Any:
    """A series as a column, or a frame as a dict of them. An index with a name is a column too."""
    index = data.index
    keys: Sequence[Cell]
    if type(index).__name__ == "RangeIndex":
        keys = range(index.start, index.stop, index.step)
    else:
        keys = index.tolist() if index.nlevels > 1 else _cells(index, source, depth)
    rows = range(1, len(keys) + 1)
    named = [(name, index.get_level_values(k)) for k, name in enumerate(index.names) if name]
    given = [(data.name, data)] if data.ndim == 1 else list(data.items())
    named = [(name, x) for name, x in named if name not in [label for label, _ in given]]
    if not named and keys and all(isinstance(key, str) for key in keys[:200]) and data.ndim > 1:
        named = [("", index)]
    columns = []
    for name, values in [*named, *given]:
        label = name if isinstance(name, str) else "" if data.ndim == 1 else f"unnamed {name}"
        columns.append(Column(label, rows, _cells(values, source, depth), keys))
    alone = len(columns) == data.ndim == 1
    return columns[0] if alone else mapping_of(((c.name, c) for c in columns), source)


def _cells(values: Any, source: str, depth: int) -> Any:
    """The cells of a series or an index. pandas' own NA is an empty one."""
    native = type(values.dtype).__module__.startswith("numpy")
    array = values.to_numpy() if native else values.to_numpy(dtype=object, na_value=None)
    return _from_array(array, source, depth)

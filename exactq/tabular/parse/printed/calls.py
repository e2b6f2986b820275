"""What a printed call, like array(...) or R's structure(...), stands for."""

import re
from typing import Any

from exactq.errors import InputError

_SEQUENCES = frozenset("c list dict data.frame tibble vector".split())
_RATIOS = frozenset("fraction rational mpq fmpq".split())
_WRAPPERS = re.compile(
    r"(?:as|masked_)?array|tensor|matrix|(?:ordered|default)dict|dict_values|counter|deque|tuple"
    r"|(?:float|u?int|str|bytes|bool)(?:\d*|_)|(?:long)?double|numeric|integer|factor"
    r"|decimal|mpf|timedelta|timestamp"
)
_TIME_UNITS = {"days": "d", "hours": "h", "minutes": "min", "seconds": "s", "microseconds": "us"}


def called(function: str, items: list[Any], named: dict[Any, Any], place: str) -> Any:
    """The data in a call. One that would have to be computed stays text, which is no number."""
    whole = function.lower()
    name = whole.rpartition(".")[2]
    if name == "timedelta" and not items:
        return " ".join(f"{named[k]}{x}" for k, x in _TIME_UNITS.items() if k in named)
    if name == "timedelta64" or (name in _RATIOS and len(items) == 2):
        return ("/" if name in _RATIOS else "").join(map(str, items))
    if (whole in _SEQUENCES and not named) or not items:
        return named or items
    if whole == "structure":
        return _structure(items[0], named, place)
    if whole in _SEQUENCES:
        return named | {"": items}
    if _WRAPPERS.fullmatch(name):
        return _array(items[-1] if name == "defaultdict" else items[0], named, place)
    return f"{function}(...)"


def _array(data: Any, named: dict[Any, Any], place: str) -> Any:
    if not isinstance(data, list):
        return data
    if shape := _listed(named.get("shape")):
        _require_length(_whole(shape[0]), len(data), place)
    if unit := re.fullmatch(r"timedelta64\[(\w+)\]", str(named.get("dtype"))):
        return [f"{amount}{unit[1]}" for amount in data]
    if (rows := _whole(named.get("nrow"))) or (columns := _whole(named.get("ncol"))):
        rows = rows or len(data) // columns
        by_row = named.get("byrow") in ("TRUE", "T")
        return _matrix(data, rows, len(data) // max(rows, 1), by_row, place)
    return data


def _structure(data: Any, named: dict[Any, Any], place: str) -> Any:
    """An R object with its attributes: a factor, a matrix, a named vector or a data frame."""
    if isinstance(data, dict):
        return _frame(data, named.get("row.names"), place)
    data = _listed(data)
    if levels := _listed(named.get("levels") or named.get(".Label")):
        data = [levels[k - 1] if 0 < (k := _whole(x)) <= len(levels) else x for x in data]
    if unit := named.get("units"):
        data = [f"{amount} {unit}" for amount in data]
    if len(shape := _listed(named.get("dim") or named.get(".Dim"))) == 2:
        rows = _matrix(data, _whole(shape[0]), _whole(shape[1]), False, place)
        heads = _listed(named.get("dimnames") or named.get(".Dimnames"))[1:]
        return [heads[0], *rows] if heads and isinstance(heads[0], list) else rows
    if names := _listed(named.get("names") or named.get(".Names")):
        _require_length(len(set(map(str, names))), len(data), place)
        return dict(zip(map(str, names), data, strict=False))
    return data


def _frame(columns: dict[Any, Any], row_names: Any, place: str) -> dict[Any, Any]:
    if names := _listed(row_names):
        size = _whole(str(names[-1]).lstrip("-")) if names[0] == "NA" else len(names)
        for column in columns.values():
            _require_length(size, len(_listed(column)), place)
    return columns


def _matrix(data: list[Any], rows: int, columns: int, by_row: bool, place: str) -> list[Any]:
    _require_length(rows * columns, len(data), place)
    if by_row:
        return [data[n * columns : (n + 1) * columns] for n in range(min(rows, len(data)))]
    return [data[n::rows] for n in range(min(rows, len(data)))]


def _require_length(declared: int, found: int, place: str) -> None:
    if declared != found:
        raise InputError(
            f"{place} declares {declared:,} entries, but there are {found:,}; write it again"
        )


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _whole(value: Any) -> int:
    return int(value) if re.fullmatch(r"[0-9]{1,9}", str(value)) else 0

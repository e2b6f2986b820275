"""What a printed call, like array(...) or R's structure(...), stands for."""

import re
from typing import Any

from exactq.tabular.table import mapping_of, require_declared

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
    """The data of a call like array() or matrix(), in the shape and the unit that it states."""
    if not isinstance(data, list):
        return data
    if shape := _listed(named, "shape"):
        require_declared(place, whole_number(shape[0]), len(data))
    if unit := re.fullmatch(r"timedelta64\[(\w+)\]", str(named.get("dtype"))):
        return [f"{amount}{unit[1]}" for amount in data]
    rows, columns = whole_number(named.get("nrow")), whole_number(named.get("ncol"))
    if not (rows or columns):
        return data
    rows, columns = rows or len(data) // columns, columns or len(data) // rows
    return matrix(data, rows, columns, named.get("byrow") in ("TRUE", "T"), place)


def _structure(data: Any, named: dict[Any, Any], place: str) -> Any:
    """An R object with its attributes: a factor, a matrix, a named vector or a data frame."""
    if isinstance(data, dict):
        names = _listed(named, "row.names")  # or NA, and then minus their number
        size = whole_number(str(names[-1]).lstrip("-")) if names[:1] == ["NA"] else len(names)
        for column in data if names else ():
            require_declared(place, size, len(_listed(data, column)))
        return data
    data = data if isinstance(data, list) else [data]
    if levels := dict(enumerate(_listed(named, "levels", ".Label"), 1)):
        data = [levels.get(whole_number(code), code) for code in data]
    if unit := named.get("units"):
        data = [f"{amount} {unit}" for amount in data]
    if len(shape := _listed(named, "dim", ".Dim")) == 2:
        rows = matrix(data, whole_number(shape[0]), whole_number(shape[1]), False, place)
        heads = _listed(named, "dimnames", ".Dimnames")[1:]
        return [heads[0], *rows] if heads and isinstance(heads[0], list) else rows
    if names := _listed(named, "names", ".Names"):
        require_declared(place, len(names), len(data))
        return mapping_of(zip(map(str, names), data, strict=True), place)
    return data


def matrix(data: list[Any], rows: int, columns: int, by_row: bool, place: str) -> list[Any]:
    """The rows of a matrix whose entries are listed `by_row`, or else by column."""
    require_declared(place, rows * columns, len(data))
    starts = range(min(rows, len(data)))
    return [data[n * columns : (n + 1) * columns] if by_row else data[n::rows] for n in starts]


def _listed(named: dict[Any, Any], *spellings: str) -> list[Any]:
    value: Any = next((named[name] for name in spellings if name in named), [])
    return value if isinstance(value, list) else [value]


def whole_number(value: Any) -> int:
    """A stated size, or 0 for anything else."""
    return int(value) if re.fullmatch(r"[0-9]{1,9}", str(value)) else 0

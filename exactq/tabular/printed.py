"""What R, MATLAB, NumPy and pandas print on a console. Every line keeps its number."""

import re
from typing import Any

from exactq.errors import InputError, quoted
from exactq.tabular.table import Row, require_size

_R_INDEX = re.compile(r"^ *+\[\d++\](?= ++\S)", re.MULTILINE)
_SPACED = re.compile(r"\s*+\[([^\[\],\"]*+)\];?\s*+")
_CALLED = re.compile(r"\s*+(?:array\(\[|c\()([^\[\]()]*+)\]?\)\s*+")
_FOLD = re.compile(r"^ *+Columns? \d++(?: (?:through|and) \d++)?:? *+$", re.MULTILINE)
_SCALE = re.compile(r"^ *+1\.0++e[+-]\d++ \* *+$", re.MULTILINE)
_MARGINS = re.compile(
    r"^ *+\[\d++,\]|^(?: *+\[,\d++\])++ *+$"  # of an R matrix
    r"|^(?:(?:Name|Length): .*, )?dtype: \w++$|^\[\d++ rows x \d++ columns\]$",  # of pandas
    re.MULTILINE,
)
_GAP = re.compile(r"(?:[\s;]|[#%].*+)*+")
_ASSIGNMENT = re.compile(
    _GAP.pattern + r"(?P<name>[^\W\d]\w*+) *+(?:[=:]|<-)\s*+"
    r"(?:\[(?P<body>(?:[^\[\]]|\[[^\[\]]*+\])*+)\]|[-+\d./eE]++)"
)
_ROW_END = re.compile(r"[;\]]|(?<!,)\n")
_ENTRY = re.compile(r"[^\s,\[\"']+")
_ROW_LABEL = re.compile(r"^( *+\d++):(?= )", re.MULTILINE)  # as in R's data.table
_INDEX_NAME = re.compile(r"^( ++)(\S.*+)\n([^\W\d]\w*+)( ++)$", re.MULTILINE)


def printed_rows(text: str, source: str) -> list[Row] | None:
    """A vector that is folded over lines or put in brackets, or a matrix in MATLAB's brackets."""
    blocks = _FOLD.split(text)[1:]
    if _SCALE.search(text) or any("\n" in block.strip() for block in blocks):
        raise InputError(
            f"{source}: MATLAB scaled or folded this display; save it with writematrix"
        )
    if blocks:
        title = _FOLD.split(text, 1)[0]
        return _words("\n" * title.count("\n") + "".join(blocks), source)
    if _R_INDEX.match(text.lstrip("\n")):
        return _words(_R_INDEX.sub("", text), source)
    if called := _CALLED.fullmatch(text):
        return _words(called[1].replace(",", " "), source)
    if not (spaced := _SPACED.fullmatch(text)):
        return None
    if ";" not in spaced[1]:
        return _words(spaced[1], source)
    require_size(text.count(";"), text.count(" "), source)
    return [(number, row.split()) for number, row in enumerate(spaced[1].split(";"), 1)]


def assignments(text: str, source: str) -> dict[str, Any] | None:
    """Vectors and matrices by name, if `text` is all lines like `S = [-2 1; 0 -1];`."""
    found: dict[str, Any] = {}
    at = 0
    while match := _ASSIGNMENT.match(text, at):
        name, body, at = match["name"], match["body"], match.end()
        if name in found:
            raise InputError(f"{source} sets {quoted(name)} twice; keep one")
        if body is not None:
            require_size(0, sum(1 for _ in _ENTRY.finditer(body)), source)
            rows = [row for part in _ROW_END.split(body) if (row := _ENTRY.findall(part))]
            found[name] = rows[0] if len(rows) == 1 else rows
    return found if found and _GAP.fullmatch(text, at) else None


def _words(text: str, source: str) -> list[Row]:
    require_size(sum(1 for _ in re.finditer(r"\S+", text)), 0, source)
    lines = enumerate(text.split("\n"), 1)
    return [(number, [word.strip("\"'")]) for number, line in lines for word in line.split()]


def undecorated(text: str) -> str:
    """A printed table without the margins that describe it."""
    text = _MARGINS.sub(lambda margin: " " * len(margin[0]), text)
    return _INDEX_NAME.sub(_one_header, _ROW_LABEL.sub(r"\1 ", text), count=1)


def _one_header(match: re.Match[str]) -> str:
    """pandas puts the name of the index on a line of its own, padded to the header's width."""
    indent, header, name, padding = match.groups()
    if len(indent) <= len(name) or len(indent + header) != len(name + padding):
        return match[0]
    return f"{name.ljust(len(indent))}{header}\n"

"""From bytes to text, and from text to rows of cells."""

import codecs
import re
from collections.abc import Iterator

from exactq.errors import InputError, quoted
from exactq.tabular.cells import is_number, marks
from exactq.tabular.reading import Reading
from exactq.tabular.table import Row, require_size

SPACES = " "  # runs of spaces and tabs, as in aligned text
_ONE_COLUMN = "\0"  # which no text holds
_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": SPACES}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ ,;\t]*$', re.MULTILINE | re.IGNORECASE)
# Excel's errors, like #VALUE! and #N/A, in each of its languages
EXCEL_ERROR = r"#(?:[¡¿]?(?:[^\W\da-z]|[/0])+[!?]|[^\W\da-z]/[^\W\da-z]|NV|YOK)(?![^\s,;|])"
COMMENT = re.compile(rf"[ \t]*(?:(?!{EXCEL_ERROR})#(?![,;\t])|%|//|!)")
_WORD = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+)')
_SAMPLE = 60  # lines from each end of a file that its delimiter is found from


def decode(content: bytes, source: str, encoding: str | None) -> str:
    """Text with plain line ends. Numbers read the same in every legacy code page."""
    try:
        text = content.decode(encoding or _encoding(content))
    except LookupError:
        raise InputError(f"unknown --encoding {quoted(encoding)}; try utf-8 or cp1252") from None
    except ValueError:
        if encoding is not None or _encoding(content) != "utf-8":
            named = quoted(encoding or _encoding(content))
            raise InputError(f"{source} is not valid {named}; give another --encoding") from None
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if "\0" in text or _BINARY.search(text, 0, 4096):
        raise InputError(
            f"{source} is not text, .xlsx, .npy or .npz; save it as CSV, or give --encoding"
        )
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = text.replace("\r", "\n").rstrip("\x1a")
    return _FENCE.sub("", text) if "```" in text else text


def _encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if 4 * max(even, odd) > len(content[:400]) and 10 * min(even, odd) < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def split(text: str, source: str, reading: Reading) -> tuple[list[Row], str]:
    """The rows of `text`, and its delimiter. Comments are rows too."""
    delimiter = reading.delimiter
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], delimiter or hint[1]
    require_size(text.count("\n"), 0, source)
    if delimiter is None:
        delimiter = _find_delimiter(text, source, reading.decimal)
    delimiter = _DELIMITERS.get(delimiter.lower(), delimiter)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InputError(f"--delimiter is {quoted(delimiter)}; give one character, tab or space")
    if delimiter != SPACES:
        require_size(0, text.count(delimiter), source)
    else:
        require_size(0, text.count(" ") + text.count("\t") - text.count("  ") * 2, source)
    return list(_rows(text, delimiter)), delimiter


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == SPACES:
        for number, line in enumerate(text.split("\n"), 1):
            yield number, [inside or word for inside, word in _WORD.findall(line)]
    elif '"' in text:
        yield from _quoted_rows(text, delimiter)
    else:
        for number, line in enumerate(text.split("\n"), 1):
            yield number, [cell.strip() for cell in line.split(delimiter)]


def _quoted_rows(text: str, delimiter: str) -> Iterator[Row]:
    """Python's csv module caps a cell's length, and lets a stray quote swallow the file."""
    d = re.escape(delimiter)
    cell = re.compile(rf'(?: *+"((?:[^"]++|"")*+)" *+|([^{d}\n]*+))([{d}\n])')
    number, inside, cells = 1, 0, []
    for match in cell.finditer(text + "\n"):
        wrapped, bare, end = match.groups("")
        cells.append((wrapped.replace('""', '"') or bare).strip())
        inside += wrapped.count("\n")
        if end == "\n":
            # In a lone column, pandas writes NaN as "" so that it does not pass for an empty row.
            yield number, ["NA"] if cells == [""] and match[1] == "" else cells
            number, inside, cells = number + inside + 1, 0, []


def _find_delimiter(text: str, source: str, decimal: str | None) -> str:
    """The delimiter that leaves the most digits in cells that are numbers."""
    lines = [line for line in text.split("\n") if line.strip() and not COMMENT.match(line)]
    ends = lines if len(lines) <= 2 * _SAMPLE else lines[:_SAMPLE] + lines[-_SAMPLE:]
    sample = "\n".join(line[:2000] for line in ends)

    def scores(delimiter: str) -> dict[int, int]:
        rows = _rows(sample, delimiter)
        return {n: sum(map(str.isdigit, "".join(filter(is_number, row)))) for n, row in rows}

    tried = {d: scores(d) for d in [*(d for d in "\t;|," if d in sample), _ONE_COLUMN]}
    best = max(tried, key=lambda d: sum(tried[d].values()))
    # Titles and remarks hold spaces too, so spaces must do better in most lines.
    pairs = [(score, tried[best].get(n, score)) for n, score in scores(SPACES).items()]
    gains = [spaced > other for spaced, other in pairs if spaced or other]
    if 2 * sum(gains) > len(gains):
        return SPACES
    return _ONE_COLUMN if best == "," and _one_number_each(lines, source, decimal) else best


def _one_number_each(lines: list[str], source: str, decimal: str | None) -> bool:
    """Whether lines like `1,5` are one number each."""
    start = next((n for n, line in enumerate(lines) if is_number(line.split(",")[0])), len(lines))
    body = lines[start:]
    allowed = {decimal} if decimal else {"point", "comma"}
    if not all(marks(line) & allowed for line in body if "," in line) or "," not in "".join(body):
        return False
    if decimal == "comma":
        return True
    if start:
        return "," not in lines[start - 1]
    if any("," not in line or re.search(r",0\d", line) for line in body):
        return True
    raise InputError(
        f"{source}: {quoted(body[0])} may be one number or two; "
        "give --decimal comma, or --delimiter comma"
    )

"""From bytes to text, and from a display to its data, without what programs print around it."""

import codecs
import json
import re
from itertools import islice

from exactq.errors import InputError, quoted
from exactq.tabular.table import Column, Table, require_declared

# Excel's errors, like #VALUE! and #N/A, in each of its languages
EXCEL_ERROR = r"#(?:[¡¿]?(?:[^\W\da-z]|[/0])+[!?]|[^\W\da-z]/[^\W\da-z]|NV|YOK)(?![^\s,;|])"
COMMENT = re.compile(rf"[ \t]*(?:(?!{EXCEL_ERROR})#(?![,;\t])|%|//|!)")
_BOX = dict.fromkeys(range(0x2500, 0x2580), "-") | dict.fromkeys((0x2502, 0x2503, 0x2506), "|")
# Each group is the number of rows that its margin declares.
_MARGINS = re.compile(
    r"^(?: *+\[\d++,\]|(?: *+\[,\d++\])++ *+$|\d* ?Levels: .*|# A tibble: (\d[\d,]{0,11}) .*"  # R
    r"|(?:Name: .*?, )?(?:Length: (\d{1,9}), )?dtype: [\w\[\], ]++$"  # pandas
    r"|\[(\d{1,9}) rows x \d++ columns\]|shape: \((\d[\d_]{0,11}),[\d_ ]*+\)"  # and Polars
    r"|1\xd7\d++ \S+:$|(\d{1,9})(?:-element |\xd7\d++ [A-Z]).*"  # Julia
    r"|\((\d{1,9}) rows?(?: affected)?\)$|(\d{1,9}) rows? (?:in set|selected).*"  # SQL
    r"|[#%] *+rows ?[:=] ?(\d{1,9}) *+$|Out ?\[\d++\]:)",
    re.MULTILINE,
)
_OMITTED = re.compile(
    r"^ ?\[ reached .*omitted|^# \S+ (?:with )?[\d,]+ more rows|^ *+\[,(?!1\])\d++\]", re.MULTILINE
)
_SERIES = re.compile(r"^Name: ([^,\n]++),.* dtype: ", re.MULTILINE)
_ROW_LABEL = re.compile(r"^( *+\d++)(?::| ++(?:->|=>|:))(?= [^=:\n]*+$)", re.MULTILINE)
_INDEX_NAME = re.compile(r"^( ++)(\S.*+)\n([^\W\d]\w*+)( ++)$", re.MULTILINE)
_YAML_LIST = re.compile(r":\n(?: *+- \S++$\n?){2,}+", re.MULTILINE)
_CONTINUED = re.compile(r"  \\$", re.MULTILINE)  # a frame that is too wide


def decode(content: bytes, table: Table) -> str:
    """Text with plain line ends, and no colours, boxes or fences."""
    given = table.reading.encoding
    try:
        text = content.decode(encoding := given or json.detect_encoding(content))
    except LookupError:
        raise InputError(f"`encoding` {quoted(given)} is unknown; try utf-8 or cp1252") from None
    except ValueError:
        if given or not encoding.startswith("utf-8"):
            cause = f"{table.source} is not valid {quoted(encoding)}"
            raise InputError(f"{cause}; give another `encoding`") from None
        # Numbers read the same in every legacy code page.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if "\0" in text or re.search(r"[\x01-\x08\x0e-\x19]", text[:4096]):
        cause = f"{table.source} is not text, .xlsx, .npy, .npz, .mat or Parquet"
        raise InputError(f"{cause}; save it as CSV, or give `encoding`")
    if "\r" in (text := text.replace("\ufeff", "").rstrip("\x1a")):
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r"\x1b\[[\d;]{0,20}[mK]", "", text) if "\x1b" in text else text
    text = text.translate(_BOX) if "\u2502" in text else text
    return re.sub(r"(?m)^```\w*[ \t]*$", "", text) if "```" in text else text


class Margins:
    """The `text` without its margins, with every line in its place, and what they said."""

    def __init__(self, text: str, table: Table) -> None:
        def place(match: re.Match[str]) -> str:
            return table.place(text.count("\n", 0, match.start()) + 1)

        # A long text is searched only for the forms that its ends show.
        ends = text if len(text) < 40_000 else text[:20_000] + text[-20_000:]
        if _OMITTED.search(ends) and (cut := _OMITTED.search(text)):
            cause = "the display is folded or leaves out entries"
            raise InputError(f"{place(cut)}: {cause}; write the whole table as CSV")
        margins = _MARGINS.finditer(text) if _MARGINS.search(ends) else ()
        stated = islice(((x, x[x.lastindex]) for x in margins if x.lastindex), 20)
        self.sizes = [(place(x), int(re.sub("[,_]", "", size))) for x, size in stated]
        self.name = series[1] if (series := _SERIES.search(ends)) else ""
        for form, without in (
            (_MARGINS, lambda margin: " " * len(margin[0])),
            (_ROW_LABEL, lambda label: label[1].ljust(len(label[0]))),
            (_YAML_LIST, lambda items: items[0].replace("- ", "  ")),
            (_INDEX_NAME, _one_header),
            (_CONTINUED, lambda _: ""),
        ):
            text = form.sub(without, text) if form.search(ends) else text
        self.text = text

    def apply(self, columns: list[Column]) -> None:
        """Check columns against the declared sizes, and give that of a series its name."""
        lengths = [len(column.cells) for column in columns]
        for place, size in self.sizes:
            require_declared(place, size, size if size in lengths else max([0, *lengths]), "rows")
        if self.name and len(columns) == 2:
            index, values = columns  # the name of the index stands above both
            index.name, values.name = index.name or values.name, self.name


def _one_header(match: re.Match[str]) -> str:
    """pandas puts the name of the index on a line of its own, padded to the header's width."""
    indent, header, name, padding = match.groups()
    fits = len(indent) > len(name) and len(indent + header) == len(name + padding)
    return f"{name.ljust(len(indent))}{header}\n" if fits else match[0]

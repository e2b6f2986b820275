"""From bytes to text."""

import codecs
import re

from exactq.errors import InputError, quoted

_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_BOX = dict.fromkeys(range(0x2500, 0x2580), "-") | dict.fromkeys((0x2502, 0x2503, 0x2506), "|")
_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}[mK]")
# Excel's errors, like #VALUE! and #N/A, in each of its languages
EXCEL_ERROR = r"#(?:[¡¿]?(?:[^\W\da-z]|[/0])+[!?]|[^\W\da-z]/[^\W\da-z]|NV|YOK)(?![^\s,;|])"
COMMENT = re.compile(rf"[ \t]*(?:(?!{EXCEL_ERROR})#(?![,;\t])|%|//|!)")


def decode(content: bytes, source: str, encoding: str | None) -> str:
    """Text with plain line ends. Numbers read the same in every legacy code page."""
    try:
        text = content.decode(encoding or _encoding(content))
    except LookupError:
        raise InputError(f"`encoding` {quoted(encoding)} is unknown; try utf-8 or cp1252") from None
    except ValueError:
        if encoding is not None or _encoding(content) != "utf-8":
            named = quoted(encoding or _encoding(content))
            raise InputError(f"{source} is not valid {named}; give another `encoding`") from None
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if "\0" in text or _BINARY.search(text, 0, 4096):
        raise InputError(
            f"{source} is not text, .xlsx, .npy, .npz, .mat or Parquet; save it as CSV, or give "
            "`encoding`"
        )
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = text.replace("\r", "\n").rstrip("\x1a")
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    text = text if text.isascii() or "\u2502" not in text else text.translate(_BOX)
    return _FENCE.sub("", text) if "```" in text else text


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if 4 * max(even, odd) > len(content[:400]) and 10 * min(even, odd) < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"

"""How a law that has a file is named: by that file, or by its numbers in brackets."""

import os
import re
from dataclasses import fields, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from exactq.errors import InputError, quoted, suggestion
from exactq.files import FileName, shown
from exactq.tabular.reading import Reading

_OPTION = "(?:{})=[^&?]+".format("|".join(option.name for option in fields(Reading)))
_OPTIONS = re.compile(rf"\?({_OPTION}(?:&{_OPTION})*)$")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_BRACKETS = re.compile(r"\[([^\[\]]*)\]")


def reading_of(options: dict[str, Any]) -> Reading:
    names = [option.name for option in fields(Reading)]
    if unknown := next((name for name in options if name not in names), None):
        raise InputError(f"unknown option {quoted(unknown)}; {suggestion(unknown, names)}")
    given: dict[str, Any] = {
        name: x if x is None or name in ("where", "skip_empty") else str(x)
        for name, x in options.items()
    }
    return Reading(**given)


def file_reading(given: Any, options: dict[str, Any]) -> Reading | None:
    """How to read `given`, or None if it is not a file's name."""
    if isinstance(given, str | os.PathLike):
        if "\0" in str(given):
            raise InputError(f"{shown(given)} cannot be a file's name; check the path")
        return reading_of(options)
    if options:
        raise InputError(f"`{next(iter(options))}` applies only to a file; leave it out")
    return None


def source_text(path: FileName, reading: Reading) -> str:
    """A file and the options that it was read with, like `log.csv?column=time`."""
    options = urlencode(reading.given())
    return f"{os.fspath(path)}?{options}" if options else os.fspath(path)


def read_source(text: str, reading: Reading) -> tuple[str, Reading]:
    """The inverse of `source_text`. Options in the text come before those in `reading`."""
    text = os.path.expanduser(text)  # a shell leaves the ~ in `samples:~/log.csv` alone
    if (found := _OPTIONS.search(text)) is None:
        return text, reading
    pairs = parse_qsl(found[1])
    options: dict[str, Any] = dict(pairs)
    if "where" in options:
        options["where"] = [x for name, x in pairs if name == "where"]
    if "skip_empty" in options:
        options["skip_empty"] = _TRUTHS.get(options["skip_empty"].lower(), options["skip_empty"])
    return text[: found.start()], replace(reading, **options)


def inline_rows(text: str) -> list[list[str]] | None:
    """The rows of `[1,2;3,4]`, or None if the text is a file's name."""
    if (found := _BRACKETS.fullmatch(text)) is None:
        return None
    return [re.split(r"\s*,\s*|\s+", row.strip()) for row in found[1].split(";")]

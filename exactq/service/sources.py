"""How a law that has a file is named: by that file, or by its numbers in brackets."""

import os
import re
from dataclasses import asdict, fields, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from exactq.errors import InputError, quoted, suggestion
from exactq.files import FileName, shown
from exactq.tabular.reading import Reading

_OPTION = "(?:{})=[^&?]+".format("|".join(option.name for option in fields(Reading)))
_OPTIONS = re.compile(rf"\?({_OPTION}(?:&{_OPTION})*)$")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]")


def reading_of(options: dict[str, Any]) -> Reading:
    names = [option.name for option in fields(Reading)]
    if unknown := next((name for name in options if name not in names), None):
        raise InputError(f"unknown option {quoted(unknown)}; {suggestion(unknown, names)}")
    return Reading(**{name: str(x) for name, x in options.items() if x is not None})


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
    options = urlencode({name: x for name, x in asdict(reading).items() if x})
    return os.fspath(path) + (options and "?" + options)


def read_source(text: str, reading: Reading) -> tuple[str, Reading]:
    """The inverse of `source_text`. Options in the text come before those in `reading`."""
    text = os.path.expanduser(text)  # a shell leaves the ~ in `samples:~/log.csv` alone
    if (found := _OPTIONS.search(text)) is None:
        return text, reading
    return text[: found.start()], replace(reading, **dict(parse_qsl(found[1])))


def inline_rows(text: str) -> list[list[str]] | None:
    """The rows of `[1,2;3,4]`, or None if the text is a file's name."""
    if (found := _BRACKETS.fullmatch(text)) is None:
        return None
    return [re.split(r"\s*,\s*|\s+", row.strip()) for row in found[1].split(";")]

"""Results that are not yet a table: (values, actions), a word like EEWWL, or s and t."""

import re
from typing import Any

from exactq.auditor import names
from exactq.numbers.read import read_whole
from exactq.policy import Policy
from exactq.tabular.cells import is_number
from exactq.tabular.load import Content
from exactq.tabular.structure import plain

_WORD = re.compile(r"[EWL][EWL ]+", re.IGNORECASE)


def labelled(results: Any, source: str, codes: names.Codes) -> Any:
    """Python's results as plain data, with the names that their form implies."""
    data = plain(results, source)
    if isinstance(name := getattr(results, "name", None), str) and hasattr(results, "dtype"):
        return {name: data} if names.is_known(name) else data  # a pandas Series
    if not (isinstance(results, tuple) and isinstance(data, list) and len(data) == 2):
        return data
    first, second = data
    if not isinstance(first, list | dict) or is_number(second):
        return data
    if isinstance(first, list) and first == list(range(len(first))) and not _spelled(second, codes):
        return {"state": first, "V": second}
    if _spelled(first, codes) and not _spelled(second, codes):
        first, second = second, first
    return {"V": first, "action": second}


def _spelled(entry: Any, codes: names.Codes) -> bool:
    """Whether this holds actions in any form."""
    if isinstance(entry, dict):
        return "s" in entry or names.holds_actions(list(entry.values()), codes)
    return names.holds_actions(entry, codes) if isinstance(entry, list) else _is_word(entry)


def _is_word(entry: Any) -> bool:
    return isinstance(entry, str) and bool(_WORD.fullmatch(entry))


def _letters(word: str) -> list[str]:
    return list(word.replace(" ", ""))


def expanded(content: Content) -> tuple[Content, Policy | None]:
    """The content with its words of actions spelled out, and any policy given as s and t."""
    if content.rows is not None:
        rows = [cells for _, cells in content.rows if any(cells)]
        if len(rows) == 1 and len(rows[0]) == 1 and _is_word(rows[0][0]):
            return Content(content.table, data=_letters(rows[0][0])), None
    if not isinstance(content.data, dict):
        return content, None
    data, found = _unfolded(content.data)
    if found is None and is_number(data.get("s")) and is_number(data.get("t")):
        found = data
    policy = None
    if found is not None:
        s = read_whole(found["s"], "the policy's s")
        policy = Policy(s, read_whole(found["t"], "the policy's t", least=s + 1))
    return Content(content.table, data=data), policy


def _unfolded(mapping: dict[Any, Any]) -> tuple[dict[Any, Any], dict[Any, Any] | None]:
    """A mapping with its words spelled out at every depth, and the s and t taken from it."""
    data, found = dict(mapping), None
    for name, entry in mapping.items():
        role = names.role_of(name) if isinstance(name, str) else ""
        if role in names.DECISIONS and _is_word(entry):
            data[name] = _letters(entry)
        elif role == "action" and isinstance(entry, dict) and entry.keys() >= {"s", "t"}:
            found = data.pop(name)
        elif not role and isinstance(entry, dict):
            data[name], inner = _unfolded(entry)
            found = found or inner
    return data, found

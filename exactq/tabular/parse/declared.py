"""Text that declares its own columns: by a `#Fields:` line, or by a rule of dashes under a header.

Each function gives the same lines with tabs between their cells, or None for other text.
"""

import re
from collections.abc import Sequence

from exactq.tabular.table import HEAD, Table

_FIELDS = re.compile(r"# ?fields(?::|\t)\s*+(?=\S)", re.IGNORECASE)
_SPACES = re.compile(r'("[^"]*+")| ++')
_RULE = re.compile(r" *+-++(?: ++-++)++ *+")


def by_fields(table: Table) -> list[str] | None:
    """The extended log format of web servers. The line comes again whenever one restarts."""
    lines = list(table.lines)
    first = next((n for n, line in enumerate(lines[:HEAD]) if _FIELDS.match(line)), None)
    if first is None:
        return None
    names = _FIELDS.sub("", lines[first]).split()
    rows = [line for line in lines[first:][:HEAD] if line[:1] != "#"]
    if "," in lines[first] or not any(" " in row or "\t" in row for row in rows):
        return None
    tabbed = any("\t" in row for row in rows)
    for n, line in enumerate(lines):
        if line[:1] != "#":
            lines[n] = line if tabbed else _tabbed(line)
        elif _FIELDS.match(line) and _FIELDS.sub("", line).split() != names:
            raise table.error(n + 1, "the fields change here; split the file there")
    lines[first] = "\t".join(names)
    return lines


def _tabbed(line: str) -> str:
    if '"' in line:
        return _SPACES.sub(lambda match: match[1] or "\t", line.strip())
    return "\t".join(line.split())


def by_rule(lines: Sequence[str]) -> list[str] | None:
    """Columns of fixed width. These are needed only where a cell is empty or holds a space."""
    at = next((n for n, line in enumerate(lines[:HEAD]) if n and _RULE.fullmatch(line)), None)
    if at is None or len({len(x.split()) for x in lines[at - 1 :] if x.strip()}) == 1:
        return None
    cuts = [dashes.start() for dashes in re.finditer("-+", lines[at])][1:]
    spans = list(zip([0, *cuts], [*cuts, None], strict=True))
    if any(line[cut - 1 : cut].strip() for line in lines[at - 1 :] for cut in cuts):
        return None
    ruled = ("\t".join(x[a:b].strip() for a, b in spans).rstrip("\t") for x in lines[at - 1 :])
    return [*lines[: at - 1], *ruled]

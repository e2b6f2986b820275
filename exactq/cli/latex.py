"""Tables fit for a paper: booktabs rules and mathematical headings. A user's text stays text."""

import re
from collections.abc import Sequence

NUMBER = re.compile(r"-?[\d./]+(e[+-]\d+)?")
_LONG = 20  # characters in a cell, past which its column wraps
_ESCAPES = {char: "\\" + char for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": "$<$",
    ">": "$>$",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    '"': "''",
    "\N{LESS-THAN OR EQUAL TO}": r"$\le$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\ge$",
    "\N{NOT EQUAL TO}": r"$\ne$",
    "\N{MINUS SIGN}": "$-$",
    "\N{GREEK SMALL LETTER RHO}": r"$\rho$",
}
_HEADINGS = {name: f"${name}$" for name in "ijnstxqK"} | {
    "value": "$V(i)$",
    "V": "$V(i)$",
    "U": "$U(i)$",
    "arrival_action": "on arrival",
    "arrival_value": r"$\hat V(i)$",
    "arrival_U": r"$\hat U(i)$",
    "a": "$a_i$",
    "p": "$p_i$",
    "D": "$D_i$",
    "b": "$b_{ij}$",
    "c_low": r"$c_{\mathrm{low}}$",
    "c_high": r"$c_{\mathrm{high}}$",
    "capacity": "$K$",
    "tail": "$P(N > i)$",
    "wait_tail": "$P(W > x)$",
    "abs_error": "absolute error",
    "rel_error": "relative error",
}


def escaped(text: str) -> str:
    """`text` in ASCII that LaTeX prints and never obeys."""
    spelled = (x if x in _ESCAPES else x.encode("ascii", "backslashreplace").decode() for x in text)
    return "".join(_ESCAPES.get(char, char) for char in "".join(spelled))


def typeset(cell: str) -> str:
    if not NUMBER.fullmatch(cell):
        return escaped(cell).replace("$<$=", r"$\le$").replace("$>$=", r"$\ge$")
    mantissa, _, exponent = cell.partition("e")
    return f"${mantissa} \\times 10^{{{int(exponent)}}}$" if exponent else f"${cell}$"


def heading(name: str) -> str:
    if name.endswith(" exact"):
        return heading(name.removesuffix(" exact")) + ", exact"
    return _HEADINGS.get(name.replace("-", "_")) or escaped(name.replace("_", " "))


def table(columns: Sequence[Sequence[str]]) -> str:
    """Columns of plain text, each with its name first."""
    wrapped = [any(len(x) > _LONG and not NUMBER.fullmatch(x) for x in c[1:]) for c in columns]
    # A character takes about 1.4% of a line, and the gap between columns 3.5%.
    taken = sum(
        0.014 * max(map(len, c)) for c, long in zip(columns, wrapped, strict=True) if not long
    )
    share = (1 - taken - 0.035 * len(columns)) / max(sum(wrapped), 1)
    paragraph = rf"p{{{max(share, 0.12):.2f}\linewidth}}"
    head, *body = zip(*columns, strict=True)
    layout = "".join(paragraph if long else "l" for long in wrapped)
    return tabular(layout, [*map(heading, head)], [[*map(typeset, row)] for row in body])


def tabular(layout: str, head: Sequence[str], *groups: Sequence[Sequence[str]]) -> str:
    """Cells that are LaTeX already, with a rule above each group of rows."""
    lines = [rf"\begin{{tabular}}{{{layout}}} % needs \usepackage{{booktabs}}", r"\toprule"]
    lines.append(" & ".join(head) + r" \\")
    for rows in groups:
        lines += [r"\midrule", *(" & ".join(row) + r" \\" for row in rows)]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])

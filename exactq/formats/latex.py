"""Tables fit for a paper: booktabs rules and mathematical headings. A user's text stays text."""

import re
from collections.abc import Mapping, Sequence
from textwrap import wrap

from exactq.formats.text import NUMBER

_LONG = 20  # characters in a cell, past which its column wraps
_LINE, _GAP, _NARROWEST = 72, 3, 14  # characters across a page, between columns, and in a column
_PIECE = re.compile(r".{0,7}?[,:;/@=)]|.{1,8}")  # a line may break after each
_FITTED = 65  # digits across a page, with room for its margins
_PAGE = 36  # lines of wrapped text in one table, since LaTeX cannot break it across pages
_RAGGED = r"\rightskip0pt plus1fil\relax "  # \raggedright would take over the row's \\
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
_HEADINGS = {name: f"${name}$" for name in "cfijkmnstxqK"} | {
    "rho": r"$\rho$",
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
    "wait_cdf": r"$P(W \le x)$",
    "mean_length": "$E[N]$",
    "mean_wait": "$E[W]$",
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
    """Columns of plain text, each with its name first. Long text wraps, over several tables."""
    models: Sequence[str] = [""] * (len(columns[0]) - 1)
    if columns[0][0] == "model":  # it heads its rows, as a column of it would fill the page
        (_, *models), *columns = columns
    head, *body = zip(*columns, strict=True)
    widths = _widths(columns)
    layout = "".join(rf"p{{{x / _LINE:.2f}\linewidth}}" if x else "l" for x in widths)
    pages: list[list[list[list[str]]]] = [[]]
    height, above = 0, None
    for model, row in zip(models, body, strict=True):
        lines = max(len(wrap(cell, x)) if x else 1 for cell, x in zip(row, widths, strict=True))
        if (height := height + lines) > _PAGE and any(widths) and pages[-1]:
            pages.append([])
            height, above = lines, None
        if model != above:
            title = rf"\multicolumn{{{len(row)}}}{{l}}{{{typeset_model(model)}}}"
            pages[-1].append([[title]] if model else [])
            height, above = height + 2, model
        pages[-1][-1].append(
            [(_RAGGED if x else "") + typeset(c) for c, x in zip(row, widths, strict=True)]
        )
    return "\n\n".join(tabular(layout, [*map(heading, head)], *groups) for groups in pages)


def fitted(rows: Sequence[Sequence[str]], keys: int, symbols: Mapping[str, str | None]) -> str:
    """A header and its rows, cut into tables that each fit a page and repeat the first `keys`.

    `symbols` has LaTeX for some of the headings.
    """
    (head, *body), columns = rows, list(zip(*rows, strict=True))
    sizes = [max(map(_size, column)) for column in columns]
    wraps = [any(len(x) > _LONG and not NUMBER.fullmatch(x) for x in c) for c in columns]
    if any(wraps[:keys]):  # long names of laws give way to the widest value
        fixed = sum(
            size + _GAP for size, long in zip(sizes, wraps[:keys], strict=False) if not long
        )
        room = (_FITTED - fixed - max(sizes[keys:]) - _GAP) // sum(wraps[:keys]) - _GAP
        sizes[:keys] = [max(min(x, room), 9) if wraps[k] else x for k, x in enumerate(sizes[:keys])]
    blocks = [[*range(keys), keys]]
    for k in range(keys + 1, len(head)):
        if sum(sizes[j] + _GAP for j in [*blocks[-1], k]) > _FITTED:
            blocks.append([*range(keys)])
        blocks[-1].append(k)

    def cell(text: str, k: int) -> str:
        if not wraps[k] or NUMBER.fullmatch(text):
            return typeset(text)
        return _RAGGED + r"\allowbreak{}".join(map(escaped, _PIECE.findall(text)))

    titles = [symbols.get(x) or _HEADINGS.get(x) or cell(x, k) for k, x in enumerate(head)]
    heights = (-(-len(row[k]) // (sizes[k] - 5)) for row in body for k in range(keys) if wraps[k])
    page = max(_PAGE // max(heights, default=1), 1)
    return "\n\n\\medskip\n".join(
        tabular(
            "".join(rf"p{{{sizes[k] / 2:g}em}}" if wraps[k] else "l" for k in block),
            [titles[k] for k in block],
            [[cell(row[k], k) for k in block] for row in body[start : start + page]],
        )
        for block in blocks
        for start in range(0, len(body) or 1, page)
    )


def _size(cell: str) -> int:
    """The width of a cell in digits. A power of ten takes more room than its e does."""
    if NUMBER.fullmatch(cell):
        return len(cell) + (4 if "e" in cell else 0)
    return min(len(cell) + 1, _LONG + 1)


def _widths(columns: Sequence[Sequence[str]]) -> list[int]:
    """In characters, for each column that wraps. The others have 0."""
    wraps = [any(len(x) > _LONG and not NUMBER.fullmatch(x) for x in c[1:]) for c in columns]
    fixed = sum(max(map(len, c)) for c, long in zip(columns, wraps, strict=True) if not long)
    share = (_LINE - fixed - _GAP * len(columns)) // max(sum(wraps), 1)
    return [max(share, _NARROWEST) if long else 0 for long in wraps]


def typeset_model(model: str) -> str:
    def formula(found: re.Match[str]) -> str:
        return "$" + found[0].replace("rho", r"\rho") + "$"

    return re.sub(r"\b(?:rho|c|f) = [\d./]+(?=,|$)", formula, escaped(model))


def tabular(layout: str, head: Sequence[str], *groups: Sequence[Sequence[str]]) -> str:
    """Cells that are LaTeX already, with a rule above each group of rows."""
    lines = [rf"\begin{{tabular}}{{{layout}}} % needs \usepackage{{booktabs}}", r"\toprule"]
    lines.append(" & ".join(head) + r" \\")
    for rows in groups:
        lines += [r"\midrule", *(" & ".join(row) + r" \\" for row in rows)]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])

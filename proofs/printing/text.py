"""Blocks as plain text, and a way to print it that a closed pipe does not upset."""

import os
import re
import sys
import textwrap
from collections.abc import Iterable

from proofs.printing.layout import Block, Heading, Item, Layout

_WIDTH, _MARGIN = 100, 8
# A line does not break inside these: a short bracket, or a sign with the spaces around it.
_SHORT = r"\([^()]{,30}\)|\[[^][]{,30}\]"
_SIGN = r" (?:[:<>]?=|[-+/<>]) "
_TIE = "\N{NO-BREAK SPACE}"


class Text(Layout):
    def document(self, blocks: Iterable[Block]) -> str:
        return "\n\n".join(map(self._block, blocks)) + "\n"

    def _block(self, block: Block) -> str:
        if isinstance(block, Heading):
            return f"{block.text}\n{('-' if block.level == 2 else '=') * len(block.text)}"
        return "\n".join(_lines(block))


def _lines(item: Item) -> list[str]:
    margin = _MARGIN * (item.depth + bool(item.label))
    clauses = [(clause, 4 * bool(item.lead)) for clause in item.formula.splitlines()]
    lead, reason = (_tied(_SIGN, text) for text in (item.lead, item.reason))
    pieces = [(lead, 0), *clauses, (reason, 0)]
    lines = [
        line.replace(_TIE, " ")
        for text, more in pieces
        for line in textwrap.wrap(
            _tied(_SHORT, text),
            _WIDTH,
            initial_indent=" " * (margin + more),
            subsequent_indent=" " * (margin + more + 4 * bool(more)),
            break_long_words=False,
            break_on_hyphens=False,
        )
    ]
    if item.label:
        label = " " * (margin - _MARGIN) + f"{item.label} "
        lines[0] = label.ljust(margin) + lines[0][margin:]
    return lines


def _tied(pattern: str, text: str) -> str:
    return re.sub(pattern, lambda found: found[0].replace(" ", _TIE), text)


def emit(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # The reader has gone. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

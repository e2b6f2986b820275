"""The pages in front of the proofs: each result in words, for a reader who goes no further.

The words are in `overview.toml`. What a result assumes and rests on comes from the kernel's record.
"""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from proofs.assumptions import PINNED
from proofs.kernel import Theorem
from proofs.printing.layout import Block, Heading, Item, Layout, assumed, listed
from proofs.record import load
from proofs.sources import home
from proofs.tactics import ARITHMETIC


class Result(NamedTuple):
    """`proofs` names the files that prove it. The first result of a `part` has its heading."""

    title: str
    proofs: list[str]
    statement: str
    idea: str
    by_hand: str = ""
    part: str = ""


_WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
RESULTS = [Result(**fields) for fields in _WORDS["result"]]


def pages(style: Layout) -> Iterator[Block]:
    for title, text in _WORDS["opening"].items():
        yield Heading(title, 0)
        yield from _paragraphs(style, text)
    for number, result in enumerate(RESULTS, 1):
        if result.part:
            yield Heading(result.part, 0)
        yield Heading(f"R{number}. {style.marked(result.title)}", 2)
        yield from _paragraphs(style, result.statement)
        yield from _paragraphs(style, f"*Idea.* {result.idea}")
        if result.by_hand:
            yield from _paragraphs(style, f"*By hand.* {result.by_hand}")
        yield Item("", reason=_record(style, result))
    yield Heading("The hypotheses by name", 0)
    used = {name for result in RESULTS for names in _assumed(result) for name in names}
    yield from (style.meaning(name) for name in PINNED if name in used)


def _theorems(result: Result) -> list[Theorem]:
    return [theorem for name in result.proofs for theorem in load(name).results.values()]


def _assumed(result: Result) -> list[list[str]]:
    """The hypotheses of each part of it."""
    return list(map(assumed, _theorems(result)))


def rests_on(result: Result) -> list[int]:
    """The numbers of the results that its proofs cite, directly or through an unlisted lemma."""
    numbers = {load(name).source: n for n, x in enumerate(RESULTS, 1) for name in x.proofs}
    own = {load(name).source for name in result.proofs}
    unseen = _theorems(result)
    seen, found = {*unseen, *ARITHMETIC}, set()
    while unseen:
        theorem = unseen.pop()
        if (source := home(theorem)) in numbers and source not in own:
            found.add(numbers[source])
        else:
            unseen += set(theorem.facts) - seen
            seen.update(theorem.facts)
    return sorted(found)


def _record(style: Layout, result: Result) -> str:
    earlier = listed(f"R{number}" for number in rests_on(result)) or "no other result"
    parts = _assumed(result)
    used = [name for name in PINNED if any(name in part for part in parts)]
    always = listed(style.quoted(x) for x in used if all(x in part for part in parts))
    at_times = listed(style.quoted(x) for x in used if not all(x in part for part in parts))
    hypotheses = "; ".join(filter(None, [always, at_times and f"for some parts, {at_times}"]))
    where = style.sections([load(name).source for name in result.proofs])
    return f"Hypotheses: {hypotheses}. Rests on {earlier}. Checked in {where}."


def _paragraphs(style: Layout, text: str) -> Iterator[Item]:
    """Blank lines part the paragraphs. An indented one is a display, with a formula to a line."""
    for paragraph in text.split("\n\n"):
        if paragraph.startswith("    "):
            lines = (style.typed(line.strip()) for line in paragraph.splitlines())
            yield from (Item("", line, depth=1) for line in lines)
        else:
            yield Item(style.marked(" ".join(paragraph.split())))

"""Check the proofs, and print them as one document in which each cites only those before it."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from exactq.errors import InputError
from exactq.files import replacing
from proofs.printing import overview
from proofs.printing.latex import Latex
from proofs.printing.layout import Block, Heading, Item, Layout
from proofs.printing.text import Text, emit
from proofs.record import NAMES, SETTING, chosen, load
from proofs.sources import Source


def blocks(style: Layout, names: list[str]) -> Iterator[Block]:
    """The named proofs, with all that they use. All of them together get the overview too."""
    for name in names:
        load(name)
    if whole := set(names) == set(NAMES):
        names = [*(name for result in overview.RESULTS for name in result.proofs), *names]
    order: dict[Source, None] = {}

    def visit(source: Source) -> None:
        if source not in order:
            for used in source.uses:
                visit(used)
            order[source] = None

    for source in [SETTING, *(load(name).source for name in names)]:
        visit(source)
    if whole:
        yield from overview.pages(style)
    yield from style.notation(1)
    yield Heading("Assumptions", 1)
    yield Item("Each result names those that it needs. Nothing else is assumed.")
    yield from style.assumptions({h for x in order for y in x.named for h in y.hypotheses})
    for source in order:
        results = {} if source is SETTING else source.module.PROOF.results
        yield from style.proof(source, results, alone=False)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m proofs", description=__doc__)
    parser.add_argument("proofs", nargs="*", metavar="PROOF", help="only these, and what they use")
    parser.add_argument("--latex", action="store_true", help="LaTeX in place of plain text")
    parser.add_argument("--out", type=Path, help="write to this file; NAME.tex implies --latex")
    arguments = parser.parse_args()
    out = arguments.out
    style = Latex() if arguments.latex or (out and out.suffix == ".tex") else Text()
    try:
        names = chosen(arguments.proofs)
    except LookupError as error:
        parser.error(str(error))
    document = style.document(blocks(style, names))
    if not out:
        emit(document)
        return
    try:
        with replacing(out) as stream:
            stream.write(document.encode())
    except InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()

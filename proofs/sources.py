"""Which file each theorem comes from, and what that file says of it in words."""

import ast
import inspect
import sys
from collections.abc import Iterable
from functools import cached_property

from proofs.kernel import Theorem
from proofs.tactics import ARITHMETIC

_homes: dict[Theorem, "Source"] = {}


class Source:
    """A file of proofs. Its docstring is `Title: summary`, and then the idea.

    A comment on lines of its own is a remark on the next theorem that the file names.
    """

    def __init__(self, module: str, results: Iterable[Theorem] = ()) -> None:
        self.module = sys.modules[module]
        paragraphs = [" ".join(x.split()) for x in (self.module.__doc__ or "").split("\n\n")]
        self.title, _, summary = paragraphs[0].partition(": ")
        self.summary, self.idea = sentence(summary), paragraphs[1:]
        values = [x for x in vars(self.module).values() if isinstance(x, Theorem)]
        self.named = [x for x in dict.fromkeys(values) if x not in _homes]
        self.uses: dict[Source, None] = {}
        unseen = [*self.named, *results]
        while unseen:
            theorem = unseen.pop()
            if theorem in ARITHMETIC:  # these belong to no proof, and are never printed
                continue
            if theorem not in _homes:
                _homes[theorem] = self
                unseen += theorem.facts
            elif _homes[theorem] is not self:
                self.uses[_homes[theorem]] = None

    @cached_property
    def remarks(self) -> dict[Theorem, list[str]]:
        text = inspect.getsource(self.module)
        lines, found = text.splitlines(), {}
        waiting, for_claim, end = [], [], 0
        for node in ast.parse(text).body:
            gap = [x[2:] for x in lines[end : node.lineno - 1] if x.startswith("# ")]
            waiting += [" ".join(gap)] if gap else []
            end = node.end_lineno or end
            # A remark just before an induction is about its claim, and not about its first step.
            if " = Induction(" in lines[node.lineno - 1]:
                for_claim, waiting = waiting, []
            for theorem in self._assigned(node):
                if theorem.rule == "induction":
                    waiting, for_claim = for_claim + waiting, []
                found[theorem], waiting = found.get(theorem, []) + waiting, []
        return found

    def _assigned(self, node: ast.stmt) -> list[Theorem]:
        targets = [x for target in getattr(node, "targets", []) for x in ast.walk(target)]
        values = [vars(self.module).get(x.id) for x in targets if isinstance(x, ast.Name)]
        return [x for x in values if isinstance(x, Theorem)]


def home(theorem: Theorem) -> Source:
    return _homes[theorem]


def sentence(text: str) -> str:
    """With a capital, unless it opens with a symbol."""
    word = text.partition(" ")[0].rstrip(",")
    plain = word.isalpha() and word not in ("phi", "rho", "theta")
    plain = plain and (len(word) > 1 or text.startswith("a "))
    return text[:1].upper() + text[1:] if plain else text

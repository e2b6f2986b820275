"""The steps of a proof that a reader needs, in the order of its file.

An instance, a split of a sum or a multiplication is no step: it is folded into the reason of the
step that uses it. What leans on an induction hypothesis goes inside that induction.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sympy import Expr, Symbol

from proofs import tactics
from proofs.kernel import Theorem
from proofs.kernel.build import substitute
from proofs.setting import summable
from proofs.sources import Source, home

HYPOTHESIS = "the induction hypothesis"
_IN_WORDS = {
    "induction hypothesis": HYPOTHESIS,
    "split a sum": "splitting a sum",
    "reindex a sum": "a change of index",
}
_TERMWISE = {"sum over k", "limit", "comparison test"}  # each has one fact, which says the same
_REASONS = {
    "Z3": "",
    "algebra": "an identity",
    "sum over k": "term by term",
    "limit": "in the limit",
    "comparison test": "by comparison",
    "special case": "a special case",
    "definition": "a definition",
    "induction": "",
}


class Citation(NamedTuple):
    """A step, an earlier fact or a rule in words, and the values at which it is used."""

    cited: Theorem | str
    values: dict[Symbol, Expr]


@dataclass
class Step:
    theorem: Theorem
    label: str
    reason: str
    citations: list[Citation]
    inner: list["Step"] = field(default_factory=list)


class Outline:
    """`entries` has steps and remarks. `labels` names the steps, and the `earlier` facts too."""

    def __init__(self, source: Source, results: list[Theorem]) -> None:
        self.source = source
        self.entries: list[Step | str] = []
        self.earlier: list[Theorem] = []
        self.labels: dict[Theorem, str] = {}
        self._count = 0
        self._remarks = dict(source.remarks)
        for theorem in [*source.named, *results]:
            if not theorem.pending:
                for cited, _ in self.unfold(theorem):
                    self._visit(cited)
                self.entries += self._remarks.pop(theorem, [])

    def unfold(self, theorem: Theorem) -> Iterator[Citation]:
        """What to cite for a theorem: itself, unless it is routine."""
        if theorem.rule == "instance":
            for cited, values in self.unfold(theorem.facts[0]):
                moved = {x: substitute(y, theorem.detail) for x, y in values.items()}
                yield Citation(cited, theorem.detail | moved)
        elif theorem.rule in _IN_WORDS:
            yield Citation(_IN_WORDS[theorem.rule], theorem.detail or {})
        elif theorem in tactics.MULTIPLES:
            yield from self.unfold(theorem.facts[0])
        elif theorem not in tactics.ARITHMETIC and theorem is not summable:
            yield Citation(theorem, {})

    def _grounds(self, theorem: Theorem) -> tuple[str, list[Citation]]:
        reason, facts = tactics.REASONS.get(theorem) or (_REASONS[theorem.rule], theorem.facts)
        if theorem.rule in _TERMWISE:
            facts = facts[0].facts
        if theorem.rule == "special case":  # the proofs of its assumptions only restate them
            facts = [x for x in facts if x in self.source.named or not _restates(x, theorem)]
        return reason, [citation for fact in facts for citation in self.unfold(fact)]

    def _visit(self, theorem: Theorem | str) -> None:
        if isinstance(theorem, str) or theorem in self.labels:
            return
        if theorem.rule == "assumed" or home(theorem) is not self.source:
            self.earlier.append(theorem)
            self.labels[theorem] = f"F{len(self.earlier)}"
            return
        inside: dict[Theorem, None] = {}
        if theorem.rule != "induction":  # its remark also covers the unnamed steps before it
            self.entries += self._remarks.pop(theorem, [])
        self._gather(theorem, inside)
        self.entries += self._remarks.pop(theorem, [])
        self._count += 1
        step = self._step(theorem, f"S{self._count}")
        step.inner = [self._step(x, f"{step.label}.{n}") for n, x in enumerate(inside, 1)]
        self.entries.append(step)

    def _gather(self, theorem: Theorem, inside: dict[Theorem, None]) -> None:
        """Show first what a theorem cites, but keep back what belongs `inside` its induction."""
        closed = {theorem.detail} if theorem.rule == "induction" else None
        named = [y for x in self.source.named if x.pending == closed for y in self.unfold(x)]
        for cited, _ in [*named, *self._grounds(theorem)[1]]:
            if isinstance(cited, str) or not cited.pending:
                self._visit(cited)
            elif cited not in inside:
                self._gather(cited, inside)
                inside[cited] = None

    def _step(self, theorem: Theorem, label: str) -> Step:
        self.labels[theorem] = label
        return Step(theorem, label, *self._grounds(theorem))


def _restates(fact: Theorem, special: Theorem) -> bool:
    """Whether the fact was proved from just the other facts of the special case."""
    return bool(fact.facts) and fact.facts == special.facts[1 : len(fact.facts) + 1]

"""A proof as a sequence of blocks: its statement, its idea, the facts that it uses, its steps."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from sympy import And, Expr, Implies, Lambda, Le, Lt, Not, Or, Symbol, true

from proofs.assumptions import PINNED
from proofs.kernel import Theorem
from proofs.kernel.build import substitute
from proofs.kernel.hypotheses import Hypothesis
from proofs.kernel.terms import names, parts, variable, variables
from proofs.notation import i
from proofs.printing.formulas import Formulas, phrase
from proofs.printing.outline import HYPOTHESIS, Citation, Outline, Step
from proofs.sources import Source, home, sentence
from proofs.tactics import PHRASES

_FEW = 6  # a step that cites more instances than this does not list their values
# The notation explains these, so only the proof that defines one gives its definition.
_EXPLAINED = re.compile(r"[VbD](_hat|_low)?")
_NOTATION = (
    "A customer at an M/G/1 queue with load rho may enter, leave at a cost f, or wait outside "
    "through one service at a cost c and then decide again. Entering behind i customers costs i. "
    "In one service k customers arrive with probability a_k. V(i) is the least mean cost just "
    "after a service that leaves i customers, and V_n(i) is the same with n steps to go. The best "
    "policy enters up to state s, leaves from state t on, and waits in between. That is Phase II.",
    "Phase I is the decision on arrival. An arrival finds i customers with probability p_i. The "
    "service under way then has a mean D_i left to run, and j more customers arrive in that time "
    "with probability b_ij. The numbers of lemmas, theorems and quoted equations are those of "
    "Mandelbaum and Yechiali, Management Science 29(2), 1983, pp. 174-187.",
    "In the proofs, V is defined as the cost of one policy, which Theorem 1 shows to be the least. "
    "The b_ij are defined by counting arrivals, and D_i as the mean of row i over rho. A hat, or "
    "the subscript low, marks the same quantity in a second queue.",
    "Each step below is printed from the record of the program that checked it. A letter that is "
    "not quantified is a constant, or is fixed by the induction around it. Steps are numbered "
    "S1, S2 and so on within each section, and facts from elsewhere F1, F2 and so on. Square "
    "brackets after a citation give the values at which it is used. A remark comes before the step "
    "that it explains. Each series was checked to converge absolutely, and an empty sum is 0. "
    "What is assumed of the constants, such as c > 0, is used without mention. An induction has no "
    "separate base: where no value is smaller, its steps hold without the hypothesis.",
)


class Heading(NamedTuple):
    """Level 1 opens a numbered section. Level 0 is for the pages in front of those."""

    text: str
    level: int


class Item(NamedTuple):
    """A paragraph, which may have a label, and a formula with its reason. All are already set."""

    lead: str
    formula: str = ""
    reason: str = ""
    label: str = ""
    depth: int = 0


Block = Heading | Item


class Layout(Formulas):
    def prose(self, text: str) -> str:
        return text

    def typed(self, formula: str) -> str:
        """A formula that was typed as plain text."""
        return formula

    def marked(self, text: str) -> str:
        """Prose with its $formulas$ and its *emphasis* marked."""
        return re.sub(r"\$(.+?)\$|\*(.+?)\*", lambda found: found[1] or found[2], text)

    def proof(self, source: Source, results: dict[str, Theorem], alone: bool) -> Iterator[Block]:
        """A proof that is printed `alone` ends with the formulas of its assumptions."""
        outline = Outline(source, list(results.values()))
        hypotheses = list(dict.fromkeys(h for x in results.values() for h in x.hypotheses))
        yield Heading(self.prose(source.title), 1)
        yield Item(self.prose(source.summary))
        if results:
            yield Heading("Statement", 2)
            yield from self._results(outline, results)
            if alone:
                yield Item("The notation, and the formulas of these assumptions, are at the end.")
                used = {h.name for h in hypotheses if not h.defines}
                yield from (self.meaning(name, depth=1) for name in PINNED if name in used)
        if source.idea:
            yield Heading("Idea", 2)
            yield from (Item(self.prose(paragraph)) for paragraph in source.idea)
        yield from self._definitions(outline, results.values(), hypotheses)
        if outline.earlier:
            yield Heading("Facts used", 2)
            yield from (self._earlier(outline, fact, hypotheses) for fact in outline.earlier)
        yield Heading("Proof", 2)
        for entry in outline.entries:
            yield from (
                [Item(self.prose(entry))] if isinstance(entry, str) else self._step(outline, entry)
            )
        if alone:
            yield from self.notation(2)
            yield Heading("The assumptions in full", 2)
            yield from self.assumptions([h for h in hypotheses if not h.defines])
            trusts = sorted({trust for theorem in results.values() for trust in theorem.trusts})
            yield Item(f"Taken on trust: {'; '.join(['Z3 and FLINT', *trusts])}.")

    def notation(self, level: int) -> Iterator[Block]:
        yield Heading("Notation", level)
        yield from (Item(self.prose(paragraph)) for paragraph in _NOTATION)

    def assumptions(self, used: Collection[Hypothesis]) -> Iterator[Block]:
        for name, assumption in PINNED.items():
            formulas = [
                formula
                for formula in assumption.formulas.values()
                if any((h.name, h.formula) == (name, formula) for h in used)
            ]
            if formulas:
                yield self.meaning(name)
                yield from (Item(*self.statement(formula), depth=1) for formula in formulas)

    def meaning(self, name: str, depth: int = 0) -> Item:
        return Item(f"{self.quoted(name)}: {self.prose(PINNED[name].meaning)}", depth=depth)

    def quoted(self, name: str) -> str:
        return f'"{name}"'

    def _results(self, outline: Outline, results: dict[str, Theorem]) -> Iterator[Block]:
        common = [x for x in PINNED if all(x in assumed(y) for y in results.values())]
        if common:
            yield Item(f"Assume {listed(map(self.quoted, common))}.")
        for name, theorem in results.items():
            lead, formula = self.statement(theorem.statement)
            if more := [self.quoted(x) for x in assumed(theorem) if x not in common]:
                lead = f"Assume {'also ' if common else ''}{listed(more)}. {lead}"
            where = self._cite(outline, list(outline.unfold(theorem)))
            heading = f"{self.prose(sentence(name))}. " if len(results) > 1 else ""
            yield Item(f"{heading}{lead}".strip(), formula, f"see {where} below", label="*")

    def _definitions(
        self, outline: Outline, results: Iterable[Theorem], hypotheses: list[Hypothesis]
    ) -> Iterator[Block]:
        """Those of the names in the statement, and of any other that no step here defines."""
        shown = frozenset().union(*(names(x.statement) for x in [*results, *outline.labels]))
        stated = frozenset().union(*(names(x.statement) for x in results))
        own = {x.detail for x in outline.labels if x.rule == "definition"}
        among = [h for h in hypotheses if h in own or not _EXPLAINED.fullmatch(h.defines or "")]
        wanted = [h for h in among if h.defines in (stated if h in own else shown)]
        needed = _with_parts(wanted, among)
        formulas = [
            *(x.statement for x in [*results, *outline.labels]),
            *(h.formula for h in needed),
        ]
        spoken = {found[1] for x in formulas for y in x.atoms(And, Or) if (found := phrase(y))}
        if needed or spoken:
            yield Heading("Definitions", 2)
        for words in filter(spoken.__contains__, PHRASES):
            lead = f"State {self.math('i')} {words} if, and only if,"
            yield Item(lead, self.spelled(PHRASES[words](i)), label="*")
        for h in needed:
            yield Item(*self._definition(h), label="*")

    def _definition(self, definition: Hypothesis) -> tuple[str, str]:
        given, body = parts(definition.formula)
        if not isinstance(body, And):
            return self.statement(definition.formula)
        # A least index: it has the property, and no index before it has.
        own = variables(body) - variables(given)
        earlier, lacks = next(
            x for x in body.args if isinstance(x, Implies) and variables(x) & own
        ).args
        index, head = next(x.args for x in earlier.args if x.rel_op == "<")
        name, least = self.math(self.show(head)), self.math(self.show(index >= 0))
        where = "" if given == true else f"Where {self.math(self.show(given))}, "
        return f"{where}{name} is the least integer {least} such that", self.lines(Not(lacks))

    def _stated(self, theorem: Theorem) -> tuple[str, str]:
        if theorem.rule == "definition" and not theorem.pending:
            return self._definition(theorem.detail)
        fixed = frozenset(x for induction in theorem.pending for x in variables(induction.measure))
        return self.statement(theorem.statement, fixed)

    def _earlier(self, outline: Outline, fact: Theorem, hypotheses: list[Hypothesis]) -> Item:
        if fact.rule == "assumed":
            origin = f"the assumption {self.quoted(fact.detail.name)}"
        else:
            kind = "defined in" if fact.rule == "definition" else "from"
            origin = f"{kind} {self.reference(home(fact))}"
            # It is used in a special case, which proves what it assumed.
            granted = {h.name for h in hypotheses}
            if more := [self.quoted(x) for x in assumed(fact) if x not in granted]:
                origin += f", assuming {listed(more)}"
        return Item(*self._stated(fact), origin, f"({outline.labels[fact]})")

    def reference(self, source: Source) -> str:
        return self.quoted(self.prose(source.title))

    def sections(self, sources: list[Source]) -> str:
        return listed(map(self.reference, sources))

    def _step(self, outline: Outline, step: Step, depth: int = 0) -> Iterator[Block]:
        theorem, cited = step.theorem, self._cite(outline, step.citations)
        lead, formula = self._stated(theorem)
        if theorem.rule != "induction":
            reason = ", ".join(
                filter(None, [step.reason, self._values(theorem), cited and f"by {cited}"])
            )
            yield Item(lead, formula, reason or "by arithmetic", f"({step.label})", depth)
            return
        measure = theorem.detail.measure
        size = self.math(self.show(measure))
        if not step.inner:
            yield Item(lead, formula, f"by induction on {size}, from {cited}", f"({step.label})")
            return
        yield Item(lead, formula, label=f"({step.label})")
        yield Item(f"By induction on {size}. {self._hypothesis(step)}", depth=1)
        for inner in step.inner:
            if remarks := outline.source.remarks.get(inner.theorem):
                yield Item(self.prose(" ".join(remarks)), depth=1)
            yield from self._step(outline, inner, depth=1)
        yield Item(f"Now ({step.label}) follows by {cited}.", depth=1)

    def _hypothesis(self, step: Step) -> str:
        """What an induction fixes and supposes. Primes mark the earlier values."""
        measure = step.theorem.detail.measure
        held = sorted(variables(measure), key=str)
        primed = {x: variable(f"{x.name}'", bool(x.is_integer)) for x in held}
        others = sorted(variables(step.theorem.statement) - set(held), key=str)
        fixed, earlier, free = (
            listed(self.math(self.show(x)) for x in group)
            for group in (held, primed.values(), others)
        )
        smaller = substitute(measure, primed)
        below = self._chain([Le(0, smaller, evaluate=False), Lt(smaller, measure, evaluate=False)])
        return (
            f"Fix {fixed}. The induction hypothesis is ({step.label}) with {earlier} in place of "
            f"{fixed}, {free and f'for all {free}, '}whenever "
            f"{self.math(below)}."
        )

    def _values(self, theorem: Theorem) -> str:
        """What a limit or a special case is taken at."""
        if theorem.rule == "limit":
            return f"as {self.math(self.show(theorem.detail))} grows"
        if theorem.rule != "special case" or not theorem.detail:
            return ""
        general = theorem.facts[0]
        defined = {h.defines for h in general.hypotheses} - names(general.statement)
        values = {
            old(*new.variables) if isinstance(new, Lambda) else old: getattr(new, "expr", new)
            for old, new in theorem.detail.items()
            if old.name not in defined  # such a name is only renamed, and out of sight
        }
        return f"with {self._put(values)}"

    def _cite(self, outline: Outline, citations: list[Citation]) -> str:
        uses: dict[str, dict[str, None]] = {}
        for cited, values in citations:
            label = cited if isinstance(cited, str) else f"({outline.labels[cited]})"
            brief = len(citations) > _FEW and cited != HYPOTHESIS
            uses.setdefault(label, {})["" if brief else self._put(values)] = None
        found = []
        for label, at in uses.items():
            if "" in at:
                found.append(label)
            if instances := "; ".join(filter(None, at)):
                found.append(f"{label} [{instances}]")
        return listed(found)

    def _put(self, values: dict[Symbol, Expr]) -> str:
        changed = [(self.show(x), self.show(y)) for x, y in values.items() if x != y]
        return ", ".join(self.math(f"{x} := {y}") for x, y in changed)


def _with_parts(definitions: list[Hypothesis], among: list[Hypothesis]) -> list[Hypothesis]:
    """The definitions, each after those that it is built from."""
    found = []
    for h in definitions:
        found += [*_with_parts([x for x in among if x.defines in h.uses], among), h]
    return list(dict.fromkeys(found))


def assumed(theorem: Theorem) -> list[str]:
    return [
        name for name in PINNED if any(h.name == name and not h.defines for h in theorem.hypotheses)
    ]


def listed(items: Iterable[str]) -> str:
    *others, last = list(items) or [""]
    return f"{', '.join(others)} and {last}" if others else last

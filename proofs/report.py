"""The steps of a proof, as text."""

import textwrap
from collections.abc import Iterable

from sympy import Basic, oo
from sympy.logic.boolalg import BooleanFunction
from sympy.printing.str import StrPrinter

from proofs.kernel import Theorem

_CONNECTIVES = {"And": " and ", "Or": " or ", "Implies": " => ", "Equivalent": " <=> "}


class _Printer(StrPrinter):
    def _print_BooleanFunction(self, term: Basic) -> str:
        parts = [
            f"({self._print(x)})" if isinstance(x, BooleanFunction) else self._print(x)
            for x in term.args
        ]
        name = type(term).__name__
        return f"not {parts[0]}" if name == "Not" else _CONNECTIVES[name].join(parts)

    _print_And = _print_Or = _print_Not = _print_BooleanFunction
    _print_Implies = _print_Equivalent = _print_BooleanFunction

    def _print_Relational(self, term: Basic) -> str:
        return f"{self._print(term.lhs)} {term.rel_op.replace('==', '=')} {self._print(term.rhs)}"

    def _print_Total(self, term: Basic) -> str:
        body, low, high = map(self._print, term.args)
        return (
            f"sum({body}, K >= {low})" if term.args[2] is oo else f"sum({body}, K = {low}..{high})"
        )

    def _print_When(self, term: Basic) -> str:
        return "(if {} then {} else {})".format(*map(self._print, term.args))

    def _print_Least(self, term: Basic) -> str:
        return f"min({', '.join(map(self._print, term.args))})"


def text(term: Basic) -> str:
    return str(_Printer({"order": "none"}).doprint(term))


def section(title: str, entries: Iterable[tuple[str, Basic]]) -> list[str]:
    return [f"\n{title}", *(_wrapped(f"  {name}: {text(term)}") for name, term in entries)]


def steps(
    results: Iterable[Theorem], labels: dict[Theorem, str], cited: dict[Theorem, str]
) -> list[str]:
    """Each step after its facts. What is `cited` from another file is stated, not proved again."""
    numbers: dict[Theorem, int] = {}
    lines = ["Steps"]

    def visit(theorem: Theorem) -> int:
        if theorem not in numbers:
            facts = [] if theorem in cited else [str(visit(fact)) for fact in theorem.facts]
            reason = cited.get(theorem, theorem.rule) + f" from {', '.join(facts)}" * bool(facts)
            label = f"{labels[theorem]}: " if theorem in labels else ""
            numbers[theorem] = len(numbers) + 1
            lines.append(_wrapped(f"{len(numbers):4}. {label}{text(theorem.statement)}"))
            lines.append(_wrapped(f"        [{reason}]"))
        return numbers[theorem]

    for result in results:
        visit(result)
    return lines


def _wrapped(line: str) -> str:
    return textwrap.fill(line, 100, subsequent_indent=" " * 8, break_on_hyphens=False)

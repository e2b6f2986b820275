"""What a proof file declares: its results, and false statements that must not go through."""

import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from sympy.logic.boolalg import Boolean

from proofs import report, setting, tactics
from proofs.kernel import Theorem, identity, prove

_SUPPORT = {"conftest", "record", "report", "setting", "tactics"}
NAMES = sorted({path.stem for path in Path(__file__).parent.glob("[a-z]*.py")} - _SUPPORT)

# The file that first names each theorem, and that name.
_homes: dict[Theorem, tuple[str, str]] = {}


class Neighbour(NamedTuple):
    """A false variant of `theorem`."""

    change: str
    theorem: Theorem
    statement: Boolean

    def attempt(self) -> Theorem:
        """Offer it to the rule that ended the true proof, with the same facts."""
        rule = identity if self.theorem.rule == "SymPy" else prove
        return rule(self.statement, *self.theorem.facts)


class Proof:
    def __init__(self, module: str, results: dict[str, Theorem], *neighbours: Neighbour) -> None:
        if any(theorem.pending for theorem in results.values()):
            raise ValueError("a result still leans on an induction hypothesis")
        self.module, self.results, self.neighbours = module, results, neighbours
        self.hypotheses = list(dict.fromkeys(h for x in results.values() for h in x.hypotheses))
        self.trusts = sorted({trust for theorem in results.values() for trust in theorem.trusts})
        _adopt(module)

    def show(self) -> None:
        """Print the steps, and what they rest on."""
        print(sys.modules[self.module].__doc__)
        labels = {x: name for x, (home, name) in _homes.items() if home == self.module}
        cited = {
            x: f"{home.removeprefix('proofs.')}.{name}"
            for x, (home, name) in _homes.items()
            if home != self.module
        }
        lines = [
            *report.steps(self.results.values(), labels, cited),
            *report.section("Proved", [(name, x.statement) for name, x in self.results.items()]),
            *report.section("Assumed", self.hypotheses),
            f"\nTaken on trust: {'; '.join(['Z3 and SymPy', *self.trusts])}.",
        ]
        print("\n".join(lines))


def load(name: str) -> Proof:
    """Importing a proof is what checks it."""
    proof: Proof = import_module(f"proofs.{name}").PROOF
    return proof


def _adopt(module: str) -> None:
    for name, value in vars(sys.modules[module]).items():
        if isinstance(value, Theorem):
            _homes.setdefault(value, (module, name))


_adopt(setting.__name__)
_adopt(tactics.__name__)

"""What a proof file declares: its results, and false statements that must not go through."""

import re
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from sympy import Symbol
from sympy.core.function import UndefinedFunction
from sympy.logic.boolalg import Boolean

from proofs import FOLDERS, notation, setting
from proofs.assumptions import DEFINED_IN, PINNED
from proofs.kernel import Theorem, identity, prove
from proofs.kernel.errors import ProofError
from proofs.kernel.hypotheses import Hypothesis
from proofs.printing.text import Text, emit
from proofs.sources import Source


def _numbered(path: Path) -> tuple[int, str]:
    """The paper's lemmas and theorems come first, in the order of their numbers."""
    number = re.match(r"(?:lemma|theorem)_(\d+)", path.stem)
    return int(number[1]) if number else 99, path.stem


_HERE = Path(__file__).resolve().parent
NAMES = [
    f"{folder}.{path.stem}"
    for folder in FOLDERS
    for path in sorted((_HERE / folder).glob("[a-z]*.py"), key=_numbered)
]
SETTING = Source(setting.__name__)

_SHARED = {x.name for x in vars(notation).values() if type(x) in (Symbol, UndefinedFunction)}
_accepted = set(setting.equation_6.hypotheses)  # the definitions of those, as they are checked


class UnpinnedError(ProofError):
    """A result rests on an assumption, or a definition, that `assumptions.py` does not allow."""


class Neighbour(NamedTuple):
    """A false variant of `theorem`."""

    change: str
    theorem: Theorem
    statement: Boolean

    def attempt(self) -> Theorem:
        """Offer it to the same rule, with the facts of the true theorem and that theorem too."""
        if self.theorem.rule == "algebra":
            return identity(self.statement, *self.theorem.facts)
        return prove(self.statement, *self.theorem.facts, self.theorem)


class Proof:
    def __init__(self, module: str, results: dict[str, Theorem], *neighbours: Neighbour) -> None:
        if any(theorem.pending for theorem in results.values()):
            raise ValueError("a result still leans on an induction hypothesis")
        self.results, self.neighbours = results, neighbours
        self.hypotheses = list(dict.fromkeys(h for x in results.values() for h in x.hypotheses))
        self.trusts = sorted({trust for theorem in results.values() for trust in theorem.trusts})
        for h in self.hypotheses:
            _require_pinned(h, Path(getattr(sys.modules[module], "__file__", module)).resolve())
        self.source = Source(module, results.values())

    def show(self) -> None:
        """Print the statement, the proof, and all that it rests on."""
        style = Text()
        emit(style.document(style.proof(self.source, self.results, alone=True)))


def _require_pinned(h: Hypothesis, file: Path) -> None:
    if not h.defines:
        if h.name not in PINNED or h.formula not in PINNED[h.name].formulas.values():
            raise UnpinnedError(
                f"{h.name!r} assumes {h.formula}; prove it, or pin it in proofs/assumptions.py"
            )
    elif any(file == _HERE / path for path in DEFINED_IN.get(h.defines, ())):
        _accepted.add(h)
    # A parameter named a_0 is printed just as a(0) is.
    elif {h.defines, re.sub(r"_\d+$", "", h.defines)} & _SHARED and h not in _accepted:
        raise UnpinnedError(f"{h.defines} has its meaning in proofs/notation.py; use a new name")


def load(name: str) -> Proof:
    """Importing a proof is what checks it."""
    proof: Proof = import_module(f"proofs.{name}").PROOF
    return proof


def chosen(asked: list[str]) -> list[str]:
    """The proofs with these names, given with their folder or without. No names means all."""
    known = {name.partition(".")[2]: name for name in NAMES} | {name: name for name in NAMES}
    for name in asked:
        if name not in known:
            raise LookupError(f"there is no proof {name!r}; choose from {', '.join(NAMES)}")
    return [known[name] for name in asked] or NAMES

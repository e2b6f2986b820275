"""What a theorem rests on: assumptions, which restrict, and definitions, which only name."""

from functools import cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from sympy import ordered
from sympy.logic.boolalg import Boolean

from proofs.kernel.decide import satisfiable
from proofs.kernel.errors import DefinitionError, VacuousError


class Hypothesis(NamedTuple):
    """A definition `defines` one symbol, and an assumption none.

    `uses` has the symbols that a definition is built from, or those that an assumption restricts.
    """

    name: str
    formula: Boolean
    uses: frozenset[str]
    defines: str | None = None


@cache
def require_compatible(hypotheses: frozenset[Hypothesis]) -> None:
    """The definitions restrict nothing, and no contradiction is in plain sight."""
    definitions = {h.defines: h for h in hypotheses if h.defines}
    for h in hypotheses:
        if h.defines and definitions[h.defines] != h:
            raise DefinitionError(f"{h.defines} is defined in two ways")
        if not h.defines and (both := sorted(h.uses & definitions.keys())):
            raise DefinitionError(f"{both[0]} is defined, yet {h.name!r} assumes something of it")
    try:
        TopologicalSorter({symbol: h.uses for symbol, h in definitions.items()}).prepare()
    except CycleError as circle:
        raise DefinitionError(f"these are defined by each other: {circle.args[1]}") from None
    assumptions = [h for h in hypotheses if not h.defines]
    if not possible(frozenset(h.formula for h in assumptions)):
        raise VacuousError(f"these contradict each other: {sorted({h.name for h in assumptions})}")


@cache
def possible(formulas: frozenset[Boolean]) -> bool:
    # Sorted, since a set's order changes from run to run, and Z3's search would with it.
    return satisfiable(list(ordered(formulas)))

"""All that a proof has to trust.

`terms` is the language, and `build` alone makes terms and substitutes in them: SymPy holds the
trees, and evaluates none. `domain` says where a term is defined, and `growth` when a series
converges. `algebra` gives the normal form, in which `smtlib` and `decide` ask Z3. `theorem` and
`hypotheses` keep the books. `rules`, `sums`, `definitions` and `special` infer.
"""

from proofs.kernel.definitions import define, least
from proofs.kernel.rules import Induction, assume, identity, prove
from proofs.kernel.special import specialise
from proofs.kernel.sums import limit, reindex, split, squeeze, summed
from proofs.kernel.terms import (
    Least,
    When,
    converges,
    function,
    grows,
    k,
    parameter,
    parts,
    total,
    variable,
)
from proofs.kernel.theorem import Theorem

__all__ = [
    "Induction",
    "Least",
    "Theorem",
    "When",
    "assume",
    "converges",
    "define",
    "function",
    "grows",
    "identity",
    "k",
    "least",
    "limit",
    "parameter",
    "parts",
    "prove",
    "reindex",
    "specialise",
    "split",
    "squeeze",
    "summed",
    "total",
    "variable",
]

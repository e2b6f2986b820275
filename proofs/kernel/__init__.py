"""All that a proof has to trust.

`terms` is the language, `decide` asks Z3, `theorem` keeps the books, and `rules` and `sums` infer.
"""

from proofs.kernel.rules import Induction, assume, identity, prove, specialise
from proofs.kernel.sums import limit, reindex, split, summed
from proofs.kernel.terms import Least, When, function, k, parameter, parts, total, variable
from proofs.kernel.theorem import Theorem

__all__ = [
    "Induction",
    "Least",
    "Theorem",
    "When",
    "assume",
    "function",
    "identity",
    "k",
    "limit",
    "parameter",
    "parts",
    "prove",
    "reindex",
    "specialise",
    "split",
    "summed",
    "total",
    "variable",
]

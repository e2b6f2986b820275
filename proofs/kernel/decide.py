"""Ask Z3 whether formulas can hold together, and keep each query that it finds impossible."""

from collections.abc import Sequence
from functools import cache

import z3  # type: ignore[import-untyped]
from sympy.logic.boolalg import Boolean

from proofs.kernel.errors import UnknownError
from proofs.kernel.smtlib import LINEAR, script

# Z3's own count of work, so the verdict does not depend on the machine or its load.
BUDGET = 300_000
SEEDS = range(6)  # a search that is lost with one seed is often short with the next

# Every script that Z3 has called unsat, with its last formula. No other answer proves anything.
UNSAT: dict[str, Boolean] = {}
_SHARED = z3.Context()


def satisfiable(formulas: Sequence[Boolean], linear: bool = False) -> bool:
    """True or False; `unknown` raises. With `linear`, nothing is known of products."""
    # Most steps need only to match products, where a search through their values would get lost.
    for query in dict.fromkeys([script(formulas, True), script(formulas, linear)]):
        if not _ask(query):
            UNSAT.setdefault(query, formulas[-1])
            return False
    return True


@cache
def _ask(query: str) -> bool:
    # A context of its own keeps a search independent of earlier queries. But it takes longer to
    # make than most linear queries take to answer, so those first get a short try in a shared one.
    tries = [(_SHARED, BUDGET // 20, 0)] if query.startswith(LINEAR) else []
    for context, budget, seed in [*tries, *((None, BUDGET, seed) for seed in SEEDS)]:
        solver = z3.SimpleSolver(ctx=context or z3.Context())
        solver.set(rlimit=max(budget, 1), random_seed=seed)
        solver.from_string(query)
        answer = solver.check()
        if answer != z3.unknown:
            return bool(answer == z3.sat)
    raise UnknownError(f"Z3 says unknown ({solver.reason_unknown()}); take a smaller step")

"""Theorem 9: full control is Theorem 7 with steps of one arrival or one departure.

Here rho and c are those of the queue. The walk has a load and a cost per step of its own, and they
are put into the general theorems.
"""

from sympy import Eq, Equivalent, true

from proofs.assumptions import FULL_CONTROL, down, up
from proofs.kernel import Theorem, converges, k, prove, specialise, squeeze
from proofs.notation import a, c, mean, rho, s, t, whole_f
from proofs.paper import lemma_4, theorem_5
from proofs.record import Neighbour, Proof
from proofs.setting import costs, load
from proofs.tactics import trimmed

walk, no_others = FULL_CONTROL.grant("steps", load), FULL_CONTROL.grant("no_others")
finite = squeeze(converges(k * a(k)), 0, 0, no_others, start=3)
moments = [trimmed(true, mean(term), 0, 2, no_others, finite) for term in (1, k)]


def full_control(theorem: Theorem) -> Theorem:
    """A theorem about any law, for the walk of equation (11)."""
    priced = any(hypothesis.name == "costs" for hypothesis in theorem.hypotheses)
    facts = walk, no_others, *moments, *([costs] if priced else [])
    return specialise(theorem, {rho: 2 * up, c: c * down}, *facts, proving=["law"])


order, shape = full_control(lemma_4.order), full_control(lemma_4.shape)
part_b = prove(whole_f >> Equivalent(Eq(t - s, 1), c >= 1), full_control(theorem_5.part_a))
part_c = prove((c < 1 - rho) >> Eq(s, 0), full_control(theorem_5.part_b))

PROOF = Proof(
    __name__,
    {"(a), order": order, "(a)": shape, "(b)": part_b, "(c)": part_c},
    Neighbour("(b) without a whole f", part_b, Equivalent(Eq(t - s, 1), c >= 1)),
)

if __name__ == "__main__":
    PROOF.show()

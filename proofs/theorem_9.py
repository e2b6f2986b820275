"""Theorem 9: full control is Theorem 7 with steps of one arrival or one departure.

Here rho and c are those of the queue. The walk has its own, which `full_control` puts in.
"""

from sympy import Eq, Equivalent, true

from exactq.textbook.ruin import step_probabilities
from proofs import lemma_4, theorem_5
from proofs.kernel import Theorem, assume, prove, specialise
from proofs.record import Neighbour, Proof
from proofs.setting import a, c, costs, k, load, mean, rho, s, t, whole_f
from proofs.tactics import trimmed

up, down = step_probabilities(rho)
steps = assume("full control", Eq(a(0), down) & Eq(a(1), 0) & Eq(a(2), up), load)
no_others = assume("full control", (k >= 3) >> Eq(a(k), 0))
moments = [trimmed(true, mean(term), 0, 2, no_others) for term in (1, k)]


def full_control(theorem: Theorem) -> Theorem:
    """A theorem about any law, for the walk of equation (11)."""
    facts = steps, no_others, costs, *moments
    return specialise(theorem, {rho: 2 * up, c: c * down}, *facts, proving=["law", "costs"])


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

"""The tails of b: B_ij is the probability of at least j arrivals in the residual service at i.

Row 0 stands for a whole service, so it has the tails of the a_k. Each row follows from the one
before, by adding up the recursion for p_i b_ij. If one row has smaller tails than another, then it
has the smaller D and the smaller cost of waiting.
"""

from sympy import Eq, Expr, oo

from proofs.beyond.stochastic_order import ordered
from proofs.kernel import Theorem, define, function, k, prove, reindex, summed, total
from proofs.notation import T, V, a, b, i, j, p
from proofs.paper import lemma_3_i
from proofs.paper.equation_8 import b_summable, q_summable, sums_to_one
from proofs.paper.equation_9 import b_is, diagonal, q, q_is, seen
from proofs.record import Neighbour, Proof
from proofs.setting import law, nonnegative
from proofs.solver.cheap_wait import b_sign
from proofs.solver.tails import T_is

B = function("B")
joint, anywhere = total(q(i, k), j), (i >= 0) & (j >= 0)
B_is = define("B", (i >= 0) >> Eq(B(i, j), joint / p(i)), seen, q_summable)
cleared = prove((i >= 0) >> Eq(p(i) * B(i, j), joint), B_is, seen)

of_b = prove(
    ((i >= 1) & (j >= 0)) >> Eq(B(i, j), total(b(i, k), j)),
    summed(((i >= 1) & (j >= 0)) >> Eq(p(i) * b(i, k), q(i, k)), j, oo, b_is.at(j=k), b_summable),
    *(cleared, seen),
)
of_a = prove(
    Eq(B(0, j), total(a(k), j)),
    *(
        summed(Eq(q(0, k), p(0) * a(k)), j, oo, q_is.at(i=0, j=k), q_summable),
        cleared.at(i=0),
        seen.at(i=0),
    ),
)
row_0 = prove((j >= 1) >> Eq(B(0, j), T(j - 1)), of_a, T_is.at(n=j - 1))
column_0 = prove((i >= 0) >> Eq(B(i, 0), 1), of_a.at(j=0), of_b.at(j=0), sums_to_one, law)

next_row = prove(
    anywhere >> Eq(p(i + 1) * B(i + 1, j), p(i) * B(i, j + 1) + p(i + 1) * T(j)),
    summed(
        (i >= 0) >> Eq(q(i + 1, k), q(i, k + 1) + p(i + 1) * a(k + 1)),
        *(j, oo, diagonal.at(i=i + 1, j=k), q_summable),
    ),
    *(reindex(total(q(i, k), j + 1), k + 1), reindex(total(a(k), j + 1), k + 1)),
    *(cleared.at(i=i + 1), cleared.at(j=j + 1), T_is.at(n=j)),
)


def in_order(low: Expr, high: Expr, smaller: Theorem) -> tuple[Theorem, Theorem]:
    """The means of k and of V(i - 1 + k) under two rows, each of which is 0, i or i + 1.

    The tails of the first row are the `smaller`, at every i >= 1 and j >= 1.
    """
    laws, facts = [], [smaller, b_summable]
    for row in (low, high):
        laws.append(a(j) if row == 0 else b(row, j))
        of_row = (x.at(i=row) for x in (of_b, b_sign, sums_to_one))
        facts += [of_a, nonnegative.at(k=j), law] if row == 0 else of_row
    rises = lemma_3_i.infinite.at(i=i - 1 + j)
    return ordered(*laws, j, *facts), ordered(*laws, V(i - 1 + j), rises, *facts)


PROOF = Proof(
    __name__,
    {"B has the tails of b": of_b, "row 0": row_0, "the next row": next_row},
    Neighbour(
        "B_ij leaves out b_ij", of_b, (anywhere & (i >= 1)) >> Eq(B(i, j), total(b(i, k), j + 1))
    ),
    Neighbour(
        "a row is the one before, shifted",
        next_row,
        anywhere >> Eq(p(i + 1) * B(i + 1, j), p(i) * B(i, j + 1)),
    ),
    Neighbour("row 0 is T itself", row_0, (j >= 1) >> Eq(B(0, j), T(j))),
)

if __name__ == "__main__":
    PROOF.show()

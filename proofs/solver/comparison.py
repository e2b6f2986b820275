"""A comparison principle: a saving that beats one step of waiting is bounded by w and G.

Let Y(d) be a saving against f, at distance d below a state from which it is 0. Suppose that up to
distance N it is at least what one step of waiting saves. Then it is at most a multiple of w_d, plus
c G_{d-1}. Here c is any real number, so the same theorem, applied to -Y and -c, bounds Y from
below.
"""

from sympy import Eq, Expr, Lambda

from proofs.assumptions import SAVING
from proofs.kernel import Induction, Theorem, grows, k, prove, specialise, squeeze
from proofs.notation import N, Y, c, d, j, mean, slope, w
from proofs.record import Neighbour, Proof
from proofs.solver.scale import G, G_is, G_step, w_is, w_step
from proofs.solver.tails import a_0_positive
from proofs.tactics import averaged

inside = (d >= 1) & (d < N)
start = SAVING.grant("start", w_step)
Y_ends = squeeze(grows(Y(-k)), 0, 0, start.at(d=-k), w_is.at(j=-k))
saves = SAVING.grant("saves", Y_ends)


def gap(d: Expr) -> Expr:
    return slope * w(d) + c * G(d - 1) - Y(d)


flat = prove((d <= 1) >> Eq(gap(d), 0), start, G_is.at(j=d - 1))
gains = prove(inside >> (gap(d) <= mean(gap(d + 1 - k))), saves, w_step, G_step)

# The gap gains on average, and only the step with no arrival goes further out. So it rises.
step = Induction(((j <= d) & (d <= N)) >> ((gap(j) >= 0) & (gap(j) <= gap(d))), d)
outer = (d >= 2) & (d <= N)
others = averaged(outer >> (gap(d - k) <= gap(d - 1)), step.at(d=d - 1, j=d - k), gains, apart=1)
one = prove(outer >> (gap(d - 1) <= gap(d)), others, gains.at(d=d - 1), a_0_positive)
rises = step.close(one, step.at(d=d - 1), step.at(d=d - 1, j=d - 1), flat, flat.at(d=j))
bound = prove((d <= N) >> (gap(d) >= 0), rises.at(j=d))


def compared(saving: Expr, first_slope: Expr, cost: Expr, last: Expr, *facts: Theorem) -> Theorem:
    """The theorem for Y(d) = saving, once the facts prove its hypotheses."""
    values = {Y: Lambda(d, saving), slope: first_slope, c: cost, N: last}
    return specialise(bound, values, *facts, proving=["saving"])


PROOF = Proof(
    __name__,
    {"comparison": bound},
    Neighbour("the bound holds past N", bound, gap(d) >= 0),
)

if __name__ == "__main__":
    PROOF.show()

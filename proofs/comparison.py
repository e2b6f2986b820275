"""A comparison principle, on which the cost of a policy and the optimal policy both rest.

Let y(d) be a saving against f, at distance d below a state from which it is 0. If up to
distance N it is at least what one step of waiting saves, it is at most slope * w_d + c G_{d-1}.
Here c is any real number, so the same theorem, applied to -y and -c, bounds y from below.
"""

from sympy import Eq, Expr, Lambda

from proofs.kernel import Induction, Theorem, assume, function, parameter, prove, specialise
from proofs.record import Neighbour, Proof
from proofs.scale import G, G_is, G_step, w, w_step
from proofs.setting import c, d, j, k, mean
from proofs.tactics import averaged
from proofs.tails import a_0_positive

y, slope, N = function("y"), parameter("slope"), parameter("N", integer=True)
inside = (d >= 1) & (d < N)
start = assume("saving", (d <= 1) >> Eq(y(d), slope * w(d)))
saves = assume("saving", inside >> (y(d) >= mean(y(d + 1 - k)) - c))


def gap(d: Expr) -> Expr:
    return slope * w(d) + c * G(d - 1) - y(d)


flat = prove((d <= 1) >> Eq(gap(d), 0), start, G_is.at(j=d - 1))
gains = prove(inside >> (gap(d) <= mean(gap(d + 1 - k))), saves, w_step, G_step)

# The gap gains on average, and only the step with no arrival goes further out. So it rises.
step = Induction(((j <= d) & (d <= N)) >> ((gap(j) >= 0) & (gap(j) <= gap(d))), d)
outer = (d >= 2) & (d <= N)
others = averaged(outer >> (gap(d - k) <= gap(d - 1)), step.at(d=d - 1, j=d - k), apart=1)
one = prove(outer >> (gap(d - 1) <= gap(d)), others, gains.at(d=d - 1), a_0_positive)
rises = step.close(one, step.at(d=d - 1), step.at(d=d - 1, j=d - 1), flat, flat.at(d=j))
bound = prove((d <= N) >> (gap(d) >= 0), rises.at(j=d))


def compared(saving: Expr, first_slope: Expr, cost: Expr, last: Expr, *facts: Theorem) -> Theorem:
    """The theorem for y(d) = saving, once the facts prove its hypotheses."""
    values = {y: Lambda(d, saving), slope: first_slope, c: cost, N: last}
    return specialise(bound, values, *facts, proving=["saving"])


PROOF = Proof(
    __name__,
    {"comparison": bound},
    Neighbour("the bound holds past N", bound, gap(d) >= 0),
)

if __name__ == "__main__":
    PROOF.show()

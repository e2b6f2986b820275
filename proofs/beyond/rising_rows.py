"""Rising rows: under a decreasing failure rate, each row of b has larger tails than the last.

Let r_nj be the ratio of B_{n+1,j} to B_nj, and y_nj = B_{n,j+1} / (B_{n,1} T_j). The recursion for
the tails gives r and y in each row from those in the row before, and it keeps both rising in j.
In row 0, y is constant, and r rises because T is log-convex. So r_nj >= r_{n,0} = 1.
"""

from sympy import And, Eq

from proofs.assumptions import DECREASING_RATE
from proofs.beyond.residual_tails import B, column_0, next_row, row_0
from proofs.kernel import Induction, define, function, prove
from proofs.notation import T, a, j, n, p, x, y
from proofs.paper.equation_9 import seen, two
from proofs.record import Neighbour, Proof
from proofs.setting import nonnegative
from proofs.solver.tails import T_is, a_0_positive, first
from proofs.tactics import cancelled, times

at_0, log_convex = DECREASING_RATE.grant("first", T_is), DECREASING_RATE.grant("later", T_is)
anywhere = (n >= 0) & (j >= 0)

T_0 = prove(T(0) > 0, first, two, nonnegative.at(k=1))
step = Induction((n >= 0) >> (T(n) > 0), n)
T_positive = step.close(step.at(n=n - 1), step.at(n=n - 2), log_convex.at(n=n - 1), at_0, T_0)
step = Induction(anywhere >> (B(n, j) > 0), n)
B_positive = step.close(
    *(step.at(n=n - 1, j=j + 1), next_row.at(i=n - 1), row_0, column_0.at(i=0)),
    *(T_positive.at(n=j), T_positive.at(n=j - 1), seen.at(i=n), seen.at(i=n - 1)),
)

r, lift = function("r"), function("y")
signs = B_positive, B_positive.at(j=1), B_positive.at(j=j + 1), T_positive.at(n=j)
r_is = define("r, y", anywhere >> Eq(r(n, j), B(n + 1, j) / B(n, j)), B_positive)
y_is = define("r, y", anywhere >> Eq(lift(n, j), B(n, j + 1) / (B(n, 1) * T(j))), *signs)
r_cleared = prove(anywhere >> Eq(r(n, j) * B(n, j), B(n + 1, j)), r_is, B_positive)
y_cleared = prove(anywhere >> Eq(lift(n, j) * B(n, 1) * T(j), B(n, j + 1)), y_is, *signs)
r_positive = prove(anywhere >> (r(n, j) > 0), r_cleared, B_positive, B_positive.at(n=n + 1))
y_positive = prove(anywhere >> (lift(n, j) > 0), y_cleared, *signs)

# The recursion for the tails, at j = 0 and then at any j.
balanced = prove(
    (n >= 0) >> Eq(p(n) * B(n, 1), a(0) * p(n + 1)),
    *(
        next_row.at(i=n, j=0),
        column_0.at(i=n + 1),
        times(p(n + 1), prove(Eq(T(0), 1 - a(0)), first)),
    ),
)
shape = T(j) * (1 + a(0) * lift(n, j))
times_p = prove(
    anywhere >> Eq(p(n + 1) * B(n + 1, j), p(n + 1) * shape),
    *(next_row.at(i=n), times(p(n), y_cleared), times(lift(n, j) * T(j), balanced)),
)
by_y = prove(
    anywhere >> Eq(B(n + 1, j), shape),
    *(times_p, seen.at(i=n + 1), cancelled.at(x=p(n + 1), y=B(n + 1, j), z=shape)),
)
left, right = r(n + 1, j) * (1 + a(0) * lift(n, j)), 1 + a(0) * lift(n + 1, j)
next_r = prove(
    anywhere >> Eq(left, right),
    *(r_cleared.at(n=n + 1), times(r(n + 1, j), by_y), by_y.at(n=n + 1), T_positive.at(n=j)),
    cancelled.at(x=T(j), y=left, z=right),
)
next_y = prove(
    anywhere >> Eq(lift(n + 1, j) * r(n, 1), lift(n, j) * r(n, j + 1)),
    *(y_cleared.at(n=n + 1), times(lift(n + 1, j) * T(j), r_cleared.at(j=1))),
    *(r_cleared.at(j=j + 1), times(r(n, j + 1), y_cleared), B_positive.at(j=1), T_positive.at(n=j)),
)

y_first = prove(
    (j >= 0) >> Eq(lift(0, j) * T(0), 1),
    *(y_cleared.at(n=0), row_0.at(j=1), row_0.at(j=j + 1), T_positive.at(n=j)),
)
row_1 = prove(
    (j >= 0) >> Eq(B(1, j) * T(0), T(j)),
    *(times(T(0), by_y.at(n=0)), times(a(0) * T(j), y_first), first),
)
r_first = prove(
    (j >= 0) >> Eq(r(0, j) * B(0, j) * T(0), T(j)), times(T(0), r_cleared.at(n=0)), row_1
)
r_starts = prove(
    (j >= 0) >> (r(0, j) <= r(0, j + 1)),
    *(r_first, r_first.at(j=j + 1), row_0, row_0.at(j=j + 1), column_0.at(i=0)),
    *(log_convex.at(n=j), at_0, T_0, T_positive.at(n=j), T_positive.at(n=j - 1)),
)

# Let z be the ratio of y in one row to y in the row before. It is at least 1, and rises with j.
factor = function("z")
z_is = define("r, y", anywhere >> Eq(factor(n, j), r(n, j + 1) / r(n, 1)), r_positive.at(j=1))
z_cleared = prove(anywhere >> Eq(factor(n, j) * r(n, 1), r(n, j + 1)), z_is, r_positive.at(j=1))
by_z = prove(
    anywhere >> Eq(lift(n + 1, j), factor(n, j) * lift(n, j)),
    *(next_y, times(lift(n, j), z_cleared), r_positive.at(j=1)),
)
y_1, y_2, z_1, z_2 = lift(n, j), lift(n, j + 1), factor(n, j), factor(n, j + 1)
r_rises = anywhere & (r(n, 1) <= r(n, j + 1)) & (r(n, j + 1) <= r(n, j + 2))
z_rises = prove(
    r_rises >> ((z_1 >= 1) & (z_1 <= z_2)), z_cleared, z_cleared.at(j=j + 1), r_positive.at(j=1)
)
rising = r_rises & (y_1 <= y_2)
y_signs = y_positive, y_positive.at(j=j + 1), a_0_positive
y_keeps = prove(
    rising >> (lift(n + 1, j) <= lift(n + 1, j + 1)), by_z, by_z.at(j=j + 1), z_rises, *y_signs
)

# The next r is (1 + a_0 z y) / (1 + a_0 y), and that rises with both y and z.
low, high = 1 + a(0) * y_1, 1 + a(0) * y_2
gain = a(0) * ((z_2 - z_1) * y_2 * low + (z_1 - 1) * (y_2 - y_1))
crossed = prove(
    anywhere >> Eq((r(n + 1, j + 1) - r(n + 1, j)) * low * high, gain),
    *(times(high, next_r), times(low, next_r.at(j=j + 1))),
    *(times(a(0) * high, by_z), times(a(0) * low, by_z.at(j=j + 1))),
)
no_loss = prove(rising >> (gain >= 0), z_rises, *y_signs)
both = prove(anywhere >> (low * high > 0), *y_signs)
sign = prove(((y > 0) & (x * y >= 0)) >> (x >= 0)).at(x=r(n + 1, j + 1) - r(n + 1, j), y=low * high)
r_keeps = prove(rising >> (r(n + 1, j) <= r(n + 1, j + 1)), crossed, no_loss, both, sign)

# Row n at j needs row n - 1 up to j + 1, so the induction is on 2n + j.
claim = And(lift(n, j) <= lift(n, j + 1), r(n, j) <= r(n, j + 1), r(n, 1) <= r(n, j + 1))
y_flat = prove((j >= 0) >> Eq(lift(0, j), lift(0, j + 1)), y_first, y_first.at(j=j + 1), T_0)
step = Induction(anywhere >> claim, 2 * n + j)
both_rise = step.close(
    *(step.at(j=j - 1), step.at(n=n - 1), step.at(n=n - 1, j=j + 1)),
    *(y_keeps.at(n=n - 1), r_keeps.at(n=n - 1), y_flat, r_starts),
)

r_at_0 = prove(
    (n >= 0) >> Eq(r(n, 0), 1), r_cleared.at(j=0), column_0.at(i=n), column_0.at(i=n + 1)
)
r_large = prove(anywhere >> (r(n, j) >= 1), both_rise.at(j=0), both_rise.at(j=j - 1), r_at_0)
larger = prove(anywhere >> (B(n, j) <= B(n + 1, j)), r_large, r_cleared, B_positive)

PROOF = Proof(
    __name__,
    {"each row is above the last": larger},
    Neighbour("each row is below the last", larger, anywhere >> (B(n + 1, j) <= B(n, j))),
)

if __name__ == "__main__":
    PROOF.show()

"""Theorem 2: V_n falls to V. The gap is at most f i / ((1 - rho)(n + 1)).

Compare (6) with (7), by induction on n. Here V is any solution of (7) between 0 and f, so there is
only one.
"""

from sympy import Le

from proofs.kernel import Induction, k, prove
from proofs.notation import V, Vn, f, horizon, i, n, rho, wait
from proofs.record import Neighbour, Proof
from proofs.setting import costs, equation_6, law
from proofs.solver.existence import equation_7
from proofs.tactics import averaged, scaled

anywhere, deciding = (n >= 0) & (i >= 0), (n >= 1) & (i >= 1)
after = i - 1 + k
rho_sign = averaged(Le(0, k))

step = Induction(anywhere >> (Vn(n + 1, i) <= Vn(n, i)), n)
cheaper = averaged(
    deciding >> (Vn(n, after) <= Vn(n - 1, after)), step.at(n=n - 1, i=after), equation_6
)
falling = step.close(cheaper, equation_6, equation_6.at(n=n + 1))

step = Induction(anywhere >> (V(i) <= Vn(n, i)), n)
dearer = averaged(
    deciding >> (V(after) <= Vn(n - 1, after)), step.at(n=n - 1, i=after), equation_6, equation_7
)
above = step.close(dearer, equation_6, equation_7)

# The queue takes i / (1 - rho) steps to empty. A step of waiting uses up one of them on the
# right, which pays for one more gap, of at most f, on the left.
gap, M = Vn(n, i) - V(i), f / (1 - rho)
step = Induction(anywhere >> ((n + 1) * gap <= M * i), n)
earlier = n * (Vn(n - 1, after) - V(after)) <= M * after
ahead = averaged(deciding >> earlier, step.at(n=n - 1, i=after), law, above)
waiting = wait(horizon(n - 1), i) - wait(V, i)
used_up = prove(deciding >> (n * waiting + f <= M * i), ahead)
room = prove((i >= 1) >> (f <= M * i), costs, rho_sign)
rate = step.close(*(used_up, room, above, equation_6, equation_7, scaled.at(x=n, y=gap, z=waiting)))
error = M * i / n
converges = prove(((n >= 1) & (i >= 0)) >> ((gap >= 0) & (gap <= error)), rate, above)

PROOF = Proof(
    __name__,
    {"V_n falls": falling, "at this rate": rate, "V_n tends to V": converges},
    Neighbour("V_n rises", falling, anywhere >> (Vn(n + 1, i) >= Vn(n, i))),
)

if __name__ == "__main__":
    PROOF.show()

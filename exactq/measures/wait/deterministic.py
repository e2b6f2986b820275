"""G for deterministic service: Erlang's finite sum near 0, and a sum over poles far out.

    1 - G(x) = (1 - rho) sum over n <= x of (rho (n - x))^n exp(rho (x - n)) / n!

The poles are s = rho + W_k(-rho exp(-rho)), on the branches of Lambert's function. Branch -1
is real, and each k >= 1 has a conjugate. Each pole adds -(1 - rho) exp(s x) / (1 - rho + s).
Pole k has Im s > 2 pi k and |exp(s)| = rho / |rho - s|, so for x >= 1 those from k = m on add
less than (rho / (2 pi m))^x.
"""

import math

from flint import acb, arb, ctx, fmpq

from exactq import limits


def tail(rho: fmpq, x: fmpq) -> arb:
    """G(x). It is accurate relative to its size, if the working precision is high enough."""
    z, bits = acb(-rho * arb(-rho).exp()), ctx.prec
    slowest = z.lambertw(-1)
    if not slowest.is_finite():
        return arb.nan()
    size = float(abs(slowest).mid())  # doubles only size the work
    if x > 16:
        enough = math.ceil(size / 6 * 2 ** min(float(bits / x), 60))
        if 8 * enough < x:
            return _over_poles(rho, x, z, enough)
    loss = float(x) * (3 * float(rho) + math.log2(size) - float(arb(rho).log()) / math.log(2))
    working = bits + int(loss)
    limits.require("work", int(float(x) * (working / 100) ** 1.5), "this wait, at this precision,")
    with ctx.workprec(working):
        return _erlang_sum(rho, x)


def _erlang_sum(rho: fmpq, x: fmpq) -> arb:
    factor, step, total = arb(rho * x).exp(), arb(-rho).exp(), arb(0)
    for n in range(int(x.floor()) + 1):
        total += factor * arb(rho * (n - x)) ** n
        factor *= step / (n + 1)
    return 1 - (1 - rho) * total


def _over_poles(rho: fmpq, x: fmpq, z: acb, m: int) -> arb:
    def term(branch: int) -> arb:
        s = z.lambertw(branch) + arb(rho)
        return ((s * arb(x)).exp() / (s + arb(1 - rho))).real * (rho - 1)

    rest = (rho / (2 * arb.pi() * m)) ** arb(x)
    return term(-1) + 2 * sum(map(term, range(1, m)), arb(0)) + arb(0, rest.upper())

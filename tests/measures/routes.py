"""Second routes to the measures, in mpmath. They share no formula with `exactq.measures`."""

from fractions import Fraction

import mpmath

from exactq.numbers.rational import to_fmpq

mp = mpmath.mp.clone()
mp.dps = 30


def number(value):
    value = Fraction(value)
    return mp.mpf(value.numerator) / value.denominator


def close(real, expected, digits=20):
    return abs(mp.mpf(real.digits(digits + 3)) - expected) <= abs(expected) * mp.mpf(10) ** -digits


def dense_queue(model):
    """P(N = 0) .. P(N = K), from a dense solve of the chain of what departures leave behind."""
    K, rho = model.capacity, number(model.rho)
    a = [
        mp.mpf(model.service.count_by_integral(to_fmpq(model.rho), k, mp.prec))
        for k in range(K - 1)
    ]
    steps = mp.zeros(K)
    for i in range(K):
        least = max(i - 1, 0)
        for j in range(least, K - 1):
            steps[i, j] = a[j - least]
        steps[i, K - 1] = 1 - mp.fsum(a[: K - 1 - least])
    equations = steps.T - mp.eye(K)
    equations[K - 1, :] = mp.ones(1, K)
    left = mp.lu_solve(equations, [0] * (K - 1) + [1])
    # Between departures lie one service and, after an empty system, one idle spell.
    admitted = 1 / (rho + left[0])
    return [admitted * share for share in left] + [1 - admitted]


def inverted_tail(transform, rho, x, method="talbot", served=False):
    """P(W > x), or P(W + S > x), from Pollaczek and Khinchine's transform. S has mean 1."""
    rho = number(rho)

    def tail(s):
        return (
            1 - (1 - rho) * s * (transform(s) if served else 1) / (s - rho + rho * transform(s))
        ) / s

    return mp.invertlaplace(tail, number(x), method=method)

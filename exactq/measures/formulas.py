"""The measures over any arithmetic: rationals, balls, symbols or polynomials in rho.

Times are in mean services. With the solver's w, let v_0 = 1 and v_j = w_j for j >= 1. An
unlimited queue has P(N <= j) = (1 - rho) v_j. A system that holds K customers has

    P(N <= j) = v_j / (1 + rho v_{K-1})        for j < K and any rho > 0
"""

from collections.abc import Sequence

from exactq.numbers.arithmetic import Scalar

MEANS = ("mean_length", "mean_wait", "mean_sojourn")


def tail(rho: Scalar, v_i: Scalar) -> Scalar:
    """P(N > i) in the unlimited queue."""
    return 1 - (1 - rho) * v_i


def mean(name: str, rho: Scalar, second_moment: Scalar) -> Scalar:
    """One of the `MEANS` of the unlimited queue, by Pollaczek and Khinchine's formula."""
    return from_wait(name, rho * second_moment / (2 * (1 - rho)), rho)


def from_wait(name: str, wait: Scalar, throughput: Scalar) -> Scalar:
    """One of the `MEANS`, from the mean wait and the rate at which customers are admitted."""
    if name == "mean_wait":
        return wait
    return wait + 1 if name == "mean_sojourn" else throughput * (wait + 1)


def share(rho: Scalar, weight: Scalar, v_last: Scalar) -> Scalar:
    """The probability of states with so much weight, where `v_last` is v_{K-1}.

    State j < K weighs v_j - v_{j-1}, and state K weighs `tail(rho, v_last)`.
    """
    return weight / (1 + rho * v_last)


def loss(rho: Scalar, v_last: Scalar) -> Scalar:
    """The share of arrivals that find the system full, where `v_last` is v_{K-1}."""
    return share(rho, tail(rho, v_last), v_last)


def mean_from_queue(name: str, rho: Scalar, queued: Scalar, v_last: Scalar) -> Scalar:
    """One of the `MEANS` with a capacity. `queued` sums j - 1 times the weight of state j >= 1."""
    return from_wait(name, queued / (rho * v_last), share(rho, rho * v_last, v_last))


def finite_mean(name: str, rho: Scalar, v: Sequence[Scalar]) -> Scalar:
    """One of the `MEANS` with the capacity K, from v_0 .. v_{K-1}."""
    queued = sum((1 + rho * v[-1] - v_j for v_j in v[1:]), 0 * rho)
    return mean_from_queue(name, rho, queued, v[-1])


def finite_tail(rho: Scalar, v: Sequence[Scalar], i: int) -> Scalar:
    """P(N > i) with the capacity K, from v_0 .. v_{K-1}."""
    return 1 - share(rho, v[i], v[-1]) if i < len(v) else 0 * rho


def finite_p(rho: Scalar, v: Sequence[Scalar], j: int) -> Scalar:
    """P(N = j) with the capacity K, from v_0 .. v_{K-1}."""
    if j >= len(v):
        return loss(rho, v[-1]) if j == len(v) else 0 * rho
    return share(rho, v[j] - v[j - 1] if j else v[0], v[-1])

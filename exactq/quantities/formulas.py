"""The formula of each quantity, over any `Source`. Times are in mean services.

N is the number in the system, W the wait before service, and T the time in the system. m_k is the
k-th moment of a service time.
"""

from math import comb

from flint import fmpq

from exactq.errors import InputError
from exactq.numbers.arithmetic import Scalar
from exactq.policy import Policy
from exactq.quantities.source import Source
from exactq.solver import formulas as solver
from exactq.textbook import ruin

# The number in the system


def _share(x: Source, weight: Scalar, capacity: int) -> Scalar:
    """The probability of states with so much weight."""
    return weight / (1 + x.rho * x.v(capacity - 1))


def loss(x: Source, capacity: int) -> Scalar:
    return _share(x, x.beyond(capacity - 1), capacity)


def p(x: Source, i: int) -> Scalar:
    if (K := x.capacity) is None:
        return x.p(i)
    if i >= K:
        return loss(x, K) if i == K else fmpq(0)
    return _share(x, x.weight(i), K)


def tail(x: Source, i: int) -> Scalar:
    if (K := x.capacity) is None:
        return x.beyond(i)
    return _share(x, x.beyond(K - 1) + x.weight_between(i, K - 1), K) if i < K else fmpq(0)


def throughput(x: Source) -> Scalar:
    """It is also the probability that the server is busy."""
    K = x.capacity
    return x.rho if K is None else _share(x, x.rho * x.v(K - 1), K)


def mean_queue(x: Source) -> Scalar:
    K = x.capacity
    return x.rho * mean_wait(x) if K is None else _share(x, x.queued(K, 1), K)


def mean_length(x: Source) -> Scalar:
    return throughput(x) * mean_sojourn(x)


def length_moment(x: Source, n: int) -> Scalar:
    """With no capacity, E[N (N-1) ... (N-k+1)] = rho^k E[T^k]."""
    if n == 0:
        return fmpq(1)
    if (K := x.capacity) is not None:
        return _share(x, sum(comb(n, k) * x.queued(K, k) for k in range(n + 1)), K)
    waits, partitions = _wait_moments(x, n), [1]
    for _ in range(n):  # Stirling's numbers of the second kind, a row at a time
        pairs = enumerate(zip([0, *partitions], [*partitions, 0], strict=True))
        partitions = [fewer + k * same for k, (fewer, same) in pairs]
    return sum(partitions[k] * x.rho**k * _with_service(x, waits, k) for k in range(1, n + 1))


def var_length(x: Source) -> Scalar:
    return length_moment(x, 2) - length_moment(x, 1) ** 2


# Times


def mean_wait(x: Source) -> Scalar:
    """Pollaczek and Khinchine's formula, or with a capacity Little's law."""
    K = x.capacity
    return wait_moment(x, 1) if K is None else x.queued(K, 1) / (x.rho * x.v(K - 1))


def mean_sojourn(x: Source) -> Scalar:
    return mean_wait(x) + 1


def _wait_moments(x: Source, n: int) -> list[Scalar]:
    """E[W^k] for k = 0 .. n, by Takacs's recursion."""
    found: list[Scalar] = [fmpq(1)]
    for k in range(1, n + 1):
        terms = (x.moment(j + 1) * found[k - j] * comb(k, j) / (j + 1) for j in range(1, k + 1))
        found.append(x.rho * sum(terms) / (1 - x.rho))
    return found


def _with_service(x: Source, waits: list[Scalar], n: int) -> Scalar:
    """E[T^n], since T is W plus an independent service."""
    return sum(comb(n, j) * x.moment(j) * waits[n - j] for j in range(n + 1))


def wait_moment(x: Source, n: int) -> Scalar:
    return _wait_moments(x, n)[n]


def sojourn_moment(x: Source, n: int) -> Scalar:
    return _with_service(x, _wait_moments(x, n), n)


def var_wait(x: Source) -> Scalar:
    _, first, second = _wait_moments(x, 2)
    return second - first**2


def var_sojourn(x: Source) -> Scalar:
    return var_wait(x) + x.moment(2) - 1


def mean_busy(x: Source) -> Scalar:
    return 1 / (1 - x.rho)


def var_busy(x: Source) -> Scalar:
    return (x.moment(2) - 1 + x.rho) / (1 - x.rho) ** 3


# The smart customer


def V(x: Source, i: int, horizon: int | None = None) -> Scalar:
    return x.V(x.policy, i) if horizon is None else x.horizon_cost(i, horizon)


def phi(x: Source, m: int, s: int | None = None) -> Scalar:
    return ruin.phi(x.rho, x.cost("c"), x.cost("f"), x.policy.s if s is None else s, m)


def _followed(x: Source, thresholds: tuple[int, ...]) -> Policy:
    """The given policy, or else the optimal one."""
    if thresholds and (len(thresholds) != 2 or thresholds[0] >= thresholds[1]):
        raise InputError("a policy is two whole numbers s < t, like 2,9")
    return Policy(*thresholds) if thresholds else x.policy


def enter_chance(x: Source, i: int, *thresholds: int) -> Scalar:
    s, t = _followed(x, thresholds)
    if not s < i < t:
        return fmpq(int(i <= s))
    return solver.enter_chance(x.walk.w(t - i), x.walk.w(t - s))


def leave_chance(x: Source, i: int, *thresholds: int) -> Scalar:
    s, t = _followed(x, thresholds)
    return x.w_between(t - i, t - s) / x.walk.w(t - s) if s < i < t else fmpq(int(i > s))


def mean_steps(x: Source, i: int, *thresholds: int) -> Scalar:
    s, t = _followed(x, thresholds)
    if not s < i < t:
        return fmpq(0)
    return solver.mean_steps(enter_chance(x, i, s, t), x.walk.G(t - s - 1), x.walk.G(t - i - 1))

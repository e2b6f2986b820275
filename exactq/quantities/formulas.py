"""Each quantity that has a value: its entry, and its formula over any `Source`.

N is the number in the system, W the wait before service, and T the time in the system. m_k is the
k-th moment of a service time. Times are in mean services.
"""

from functools import partial
from math import comb

from flint import fmpq

from exactq.errors import InputError
from exactq.numbers.arithmetic import Scalar
from exactq.policy import Policy
from exactq.quantities.entry import CAPACITY, Argument, Need, enter, quantity
from exactq.quantities.source import Source, Time
from exactq.solver import formulas as solver
from exactq.textbook import ruin

STATE = Argument("i", "state", "the state")
WIDTH = Argument("m", "count", "the number of Wait states")
ENTERS = Argument("s", "state", "the last state that enters", "s", "s")
_ARRIVALS = Argument("k", "count", "the number of arrivals")
_COUNT = Argument("j", "count", "a second index", "j", "j")
_ORDER = Argument("n", "order", "the order of the moment, like 2", "at", "order")
_X = Argument("x", "time", "the time x", "at", "x")
_Q = Argument("q", "probability", "the probability, like 0.99", "at", "q")
_TARGET = Argument("loss", "probability", "the loss to reach, like 1e-9", "at", "loss")
_HORIZON = Argument("n", "count", "the most waits allowed", "horizon", "n")
_POLICY = tuple(Argument(x, "state", f"the policy's {x}", "policy", x) for x in "st")

TIMES = Need.SERVICE_TIME | Need.UNLIMITED
_DECISION = Need.COUNTS | Need.UNLIMITED | Need.COSTS

_probability = partial(quantity, probability=True, needs=Need.COUNTS)
_decided = partial(quantity, needs=_DECISION)
_outcome = partial(_decided, optional=_POLICY, follows_policy=True)

# The number in the system


def _share(x: Source, weight: Scalar, capacity: int) -> Scalar:
    """The probability of states with so much weight."""
    return weight / (1 + x.rho * x.v(capacity - 1))


@_probability("a_{{{}}}", _ARRIVALS, of_law=True)
def a(x: Source, k: int) -> Scalar:
    """The probability of k arrivals during one service."""
    return x.walk.a(k)


@_probability("p_{{{}}}", STATE)
def p(x: Source, i: int) -> Scalar:
    """The probability that an arrival finds i customers."""
    if (K := x.capacity) is None:
        return x.p(i)
    if i >= K:
        return loss(x, K) if i == K else fmpq(0)
    return _share(x, x.weight(i), K)


@_probability("P(N > {})", STATE)
def tail(x: Source, i: int) -> Scalar:
    """The probability of more than i customers."""
    if (K := x.capacity) is None:
        return x.beyond(i)
    return _share(x, x.beyond(K - 1) + x.weight_between(i, K - 1), K) if i < K else fmpq(0)


@_probability(r"P_{{\mathrm{{loss}}}}({})", CAPACITY, own_capacity=True)
def loss(x: Source, capacity: int) -> Scalar:
    """The share of arrivals that are lost."""
    return _share(x, x.beyond(capacity - 1), capacity)


@quantity("K({})", _TARGET, whole=True, own_capacity=True)
def least_capacity(x: Source, target: Scalar) -> Scalar:
    """The least capacity whose loss is at most a target."""
    return x.least_capacity(target)


@quantity("X", time=-1)
def throughput(x: Source) -> Scalar:
    """The number of departures in a unit of time.

    It is also the probability that the server is busy.
    """
    K = x.capacity
    return x.rho if K is None else _share(x, x.rho * x.v(K - 1), K)


@quantity("E[N]", moment=2)
def mean_length(x: Source) -> Scalar:
    """The mean number of customers in the system."""
    return throughput(x) * mean_sojourn(x)


@quantity("E[N_q]", moment=2)
def mean_queue(x: Source) -> Scalar:
    """The mean number of customers waiting."""
    K = x.capacity
    return x.rho * mean_wait(x) if K is None else _share(x, x.queued(K, 1), K)


@quantity(r"\mathrm{{Var}}[N]", moment=3)
def var_length(x: Source) -> Scalar:
    """The variance of the number in the system."""
    return length_moment(x, 2) - length_moment(x, 1) ** 2


@quantity("E[N^{{{}}}]", _ORDER, moment=1)
def length_moment(x: Source, n: int) -> Scalar:
    """The n-th moment of the number in the system."""
    if n == 0:
        return fmpq(1)
    if (K := x.capacity) is not None:
        return _share(x, sum(comb(n, k) * x.queued(K, k) for k in range(n + 1)), K)
    # With no capacity, E[N (N-1) ... (N-k+1)] = rho^k E[T^k].
    waits, partitions = _wait_moments(x, n), [1]
    for _ in range(n):  # Stirling's numbers of the second kind, a row at a time
        pairs = enumerate(zip([0, *partitions], [*partitions, 0], strict=True))
        partitions = [fewer + k * same for k, (fewer, same) in pairs]
    return sum(partitions[k] * x.rho**k * _with_service(x, waits, k) for k in range(1, n + 1))


# Times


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


def _distribution(time: Time, words: str, symbol: str) -> None:
    """Enter the tail, the distribution function and the quantiles of a time."""
    inverted = partial(enter, needs=TIMES | Need.INVERSION)
    chance = partial(inverted, arguments=(_X,), probability=True, work=lambda xs: 100 * len(xs[1:]))
    chance(
        f"{time}_tail",
        f"the probability that {words} is longer than x",
        f"P({symbol} > {{}})",
        lambda source, x: source.time_tail(time, x),
    )
    chance(
        f"{time}_cdf",
        f"the probability that {words} is at most x",
        rf"P({symbol} \leq {{}})",
        lambda source, x: 1 - source.time_tail(time, x),
    )
    inverted(
        f"{time}_quantile",
        f"the least x at which {time}_cdf reaches q",
        f"{symbol}_{{{{{{}}}}}}",
        lambda source, q: source.time_quantile(time, q),
        arguments=(_Q,),
        time=1,
        work=lambda points: 2_000 * len(points[1:]),
    )


@quantity("E[W]", moment=2, time=1)
def mean_wait(x: Source) -> Scalar:
    """The mean wait before service."""
    K = x.capacity  # Pollaczek and Khinchine's formula, or with a capacity Little's law
    return wait_moment(x, 1) if K is None else x.queued(K, 1) / (x.rho * x.v(K - 1))


@quantity(r"\mathrm{{Var}}[W]", needs=TIMES, moment=3, time=2)
def var_wait(x: Source) -> Scalar:
    """The variance of the wait."""
    _, first, second = _wait_moments(x, 2)
    return second - first**2


@quantity("E[W^{{{}}}]", _ORDER, needs=TIMES, moment=1, time=1)
def wait_moment(x: Source, n: int) -> Scalar:
    """The n-th moment of the wait."""
    return _wait_moments(x, n)[n]


_distribution("wait", "the wait", "W")


@quantity("E[T]", moment=2, time=1)
def mean_sojourn(x: Source) -> Scalar:
    """The mean time in the system."""
    return mean_wait(x) + 1


@quantity(r"\mathrm{{Var}}[T]", needs=TIMES, moment=3, time=2)
def var_sojourn(x: Source) -> Scalar:
    """The variance of the time in the system."""
    return var_wait(x) + x.moment(2) - 1


@quantity("E[T^{{{}}}]", _ORDER, needs=TIMES, moment=1, time=1)
def sojourn_moment(x: Source, n: int) -> Scalar:
    """The n-th moment of the time in the system."""
    return _with_service(x, _wait_moments(x, n), n)


_distribution("sojourn", "the time in the system", "T")


@quantity("E[B]", needs=Need.UNLIMITED, time=1)
def mean_busy(x: Source) -> Scalar:
    """The mean length of a busy period."""
    return 1 / (1 - x.rho)


@quantity(r"\mathrm{{Var}}[B]", needs=TIMES, moment=2, time=2)
def var_busy(x: Source) -> Scalar:
    """The variance of the length of a busy period."""
    return (x.moment(2) - 1 + x.rho) / (1 - x.rho) ** 3


# What an arrival finds


@quantity("D_{{{}}}", STATE, needs=TIMES | Need.COUNTS)
def D(x: Source, i: int) -> Scalar:
    """The mean service left when an arrival finds i customers."""
    return x.D(i)


def _diagonals(points: list[tuple[int, int]]) -> int:
    """b_ij is a sum of i terms, which those with the same i + j share."""
    return sum({i + j: i for i, j in sorted(points)}.values())


@_probability("b_{{{},{}}}", STATE, _COUNT, needs=TIMES | Need.COUNTS, work=_diagonals)
def b(x: Source, i: int, j: int) -> Scalar:
    """The probability of j arrivals in the service left when an arrival finds i customers."""
    return x.b(i, j)


# The smart customer

_threshold = partial(enter, needs=_DECISION, whole=True)
_threshold("s", "the last state that enters", "s", lambda x: fmpq(x.policy.s))
_threshold("t", "the first state that leaves", "t", lambda x: fmpq(x.policy.t))
_threshold("m", "the number of Wait states", "m", lambda x: fmpq(x.policy.m))


@_decided("V({})", STATE, optional=(_HORIZON,), follows_policy=True, solved="value")
def V(x: Source, i: int, horizon: int | None = None) -> Scalar:
    """The least cost at state i after a service, with at most n waits if n is given."""
    return x.V(x.policy, i) if horizon is None else x.horizon_cost(i, horizon)


@quantity(r"V_{{\mathrm{{arrival}}}}({})", STATE, needs=_DECISION | TIMES, solved="arrival_value")
def arrival(x: Source, i: int) -> Scalar:
    """The least cost on arriving to find i customers."""
    return x.arrival_cost(i)


def _followed(x: Source, thresholds: tuple[int, ...]) -> Policy:
    """The given policy, or else the optimal one."""
    if thresholds and (len(thresholds) != 2 or thresholds[0] >= thresholds[1]):
        raise InputError("a policy is two whole numbers s < t, like 2,9")
    return Policy(*thresholds) if thresholds else x.policy


@_outcome(r"P_{{\mathrm{{enter}}}}({})", STATE, probability=True)
def enter_chance(x: Source, i: int, *thresholds: int) -> Scalar:
    """The probability that a customer at state i enters in the end."""
    s, t = _followed(x, thresholds)
    if not s < i < t:
        return fmpq(int(i <= s))
    return solver.enter_chance(x.walk.w(t - i), x.walk.w(t - s))


@_outcome(r"P_{{\mathrm{{leave}}}}({})", STATE, probability=True)
def leave_chance(x: Source, i: int, *thresholds: int) -> Scalar:
    """The probability that a customer at state i leaves in the end."""
    s, t = _followed(x, thresholds)
    return x.w_between(t - i, t - s) / x.walk.w(t - s) if s < i < t else fmpq(int(i > s))


@_outcome(r"E[\mathrm{{steps}}]({})", STATE)
def mean_steps(x: Source, i: int, *thresholds: int) -> Scalar:
    """The mean number of Wait steps that a customer at state i takes."""
    s, t = _followed(x, thresholds)
    if not s < i < t:
        return fmpq(0)
    return solver.mean_steps(enter_chance(x, i, s, t), x.walk.G(t - s - 1), x.walk.G(t - i - 1))


@quantity(r"\phi({})", WIDTH, optional=(ENTERS,), needs=Need.UNLIMITED | Need.COSTS, powers=True)
def phi(x: Source, m: int, s: int | None = None) -> Scalar:
    """The factor of V(i, s, m) that depends on m, under full control."""
    return ruin.phi(x.rho, x.cost("c"), x.cost("f"), x.policy.s if s is None else s, m)

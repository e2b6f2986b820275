"""Section 5: under full control, a three-region policy is a gambler's ruin.

The walk starts at state s + i, and ends by entering at s or leaving at s + m + 1.
"""

from exactq.numbers.arithmetic import Scalar, less


def step_probabilities(rho: Scalar) -> tuple[Scalar, Scalar]:
    """p, of an arrival, and q, of a departure."""
    return rho / (1 + rho), 1 / (1 + rho)


def ruin_leave(rho: Scalar, i: Scalar, m: Scalar) -> Scalar:
    """p_{i,L}, the probability that the walk ends in Leave."""
    p, q = step_probabilities(rho)
    return (1 - (q / p) ** i) / (1 - (q / p) ** (m + 1))


def ruin_enter(rho: Scalar, i: Scalar, m: Scalar) -> Scalar:
    """p_{i,E}, the probability that the walk ends in Enter."""
    return 1 - ruin_leave(rho, i, m)


def ruin_steps(rho: Scalar, i: Scalar, m: Scalar) -> Scalar:
    """T_i, the mean number of steps."""
    p, q = step_probabilities(rho)
    return i / (q - p) - (m + 1) / (q - p) * ruin_leave(rho, i, m)


def ruin_cost(rho: Scalar, c: Scalar, f: Scalar, i: Scalar, s: Scalar, m: Scalar) -> Scalar:
    """V(i, s, m) at a Wait state i, as the mean cost of the walk."""
    ends = s * ruin_enter(rho, i - s, m) + f * ruin_leave(rho, i - s, m)
    return ends + c / (1 + rho) * ruin_steps(rho, i - s, m)


def phi(rho: Scalar, c: Scalar, f: Scalar, s: Scalar, m: Scalar) -> Scalar:
    """The only factor of V(i, s, m) that depends on m."""
    power = rho ** (m + 1)
    return power / (1 - power) * ((f - s) * (1 - rho) / c - (m + 1))


def closed_form(rho: Scalar, c: Scalar, f: Scalar, i: Scalar, s: Scalar, m: Scalar) -> Scalar:
    """V(i, s, m) at a Wait state i, in closed form."""
    slope, power = c / (1 - rho), rho ** (i - s)
    return s * (1 - slope) + i * slope + slope * ((1 - power) / power) * phi(rho, c, f, s, m)


def search_phi(rho: Scalar, c: Scalar, f: Scalar, s: int, start: int) -> int:
    """Observation (2): the first m from `start` on with phi(m + 1) >= phi(m)."""
    m = start
    while less(phi(rho, c, f, s, m + 1), phi(rho, c, f, s, m)):
        m += 1
    return m

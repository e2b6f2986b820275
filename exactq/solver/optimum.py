"""The optimal policy for the infinite horizon, and the cost of any three-region policy.

t is the least integer with f - t + j <= c G_j for all j <= t, and t - s is the smallest j that
maximises theta(j). Let J be the last j with c w_j < 1. Then j - c G_j rises up to J and not
after, theta rises up to J, and theta(J + 1) is not passed later. So either

    c G_J >= f:   t is the least integer with c G_t >= f, and s = 0, or
    c G_J <  f:   t = ceil(f + J - c G_J), and t - s is J or J + 1.
"""

from bisect import bisect_left

from flint import fmpq

from exactq import limits
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, ceiling, less, to_ball
from exactq.numbers.rational import to_fmpq
from exactq.numbers.recipe import with_closer
from exactq.policy import Policy
from exactq.solver import forecast
from exactq.solver.formulas import G_asymptote, theta, wait_cost
from exactq.solver.sequences import Scale, Trend, quick_scale
from exactq.solver.ties import WaitOffsets


def optimum(walk: Walk, arithmetic: Arithmetic) -> tuple[Policy, Scale]:
    """The optimal policy, with enough of w and G to give its costs."""
    c, f, drift = walk.c, walk.f, 1 - walk.rho
    # w_j <= 1 / (1 - rho), so with c below 1 - rho there are at least this many states.
    least = ceiling(f * drift / c) if c <= drift else 0
    limits.require("states", max(least, _least_in_heavy_traffic(walk)), "this model")
    n = max(least + min(least // 16, 1024), min(ceiling(f / c), 8)) + 2
    unforeseen = True
    while True:
        n = min(n, limits.current().states + 2)
        if unforeseen and n * arithmetic.bits**2 > forecast.WORTH:
            forecast.refuse_if_too_long(walk, arithmetic)
            unforeseen = False
        sequences = quick_scale(walk, n, arithmetic)
        if (policy := _policy(walk, sequences, least)) is not None:
            return policy, sequences
        limits.require("states", n, "this model")
        n = _longer(walk, sequences)


def extra_bits(walk: Walk) -> int:
    """About what c w_j - 1 cancels when c is just above 1 - rho. It only saves a first attempt."""
    excess = walk.c - (1 - walk.rho)
    lost = excess.q.bit_length() - excess.p.bit_length()
    return min(lost, 64) if excess > 0 and lost > 24 else 0


def _least_in_heavy_traffic(walk: Walk) -> int:
    """A lower bound on t - s, from w_j <= j / a_0. A service law has a_0 >= exp(-rho) > 1/3."""
    bare = walk.law.bare_counts
    a_0 = fmpq(1, 3) if bare is None else to_fmpq(bare[0])
    steps = a_0 / walk.c
    return int(min(steps.floor(), (2 * walk.f * steps).floor().isqrt() - 1))


def _policy(walk: Walk, sequences: Scale, least: int) -> Policy | None:
    """The optimal policy, whose t is at least `least`. None if the sequences are too short."""
    (w, G), c, f = sequences, walk.c, walk.f
    n = len(w) - 1
    # w_j stays below 1 / (1 - rho), unless it starts there; no ball could show that.
    if c <= 1 - walk.rho and less(c * w[1], 1):
        J = n
    else:
        J = bisect_left(range(1, n + 1), True, key=lambda j: not less(c * w[j], 1))

    def reaches(j: int) -> bool:
        try:
            return not less(c * G[j], f)
        except Unclear:
            return _asymptote_reaches(walk, j)

    if reaches(J):
        return Policy(0, bisect_left(range(J), True, lo=min(least, J), key=reaches))
    if n == J:
        return None
    whole = int(f.floor())  # kept out of the balls, so that a huge f costs no precision
    t = whole + ceiling(f - whole + J - c * G[J])
    if J > 0 and not less(theta_at(walk, t, J, sequences), theta_at(walk, t, J + 1, sequences)):
        return Policy(t - J, t)
    return Policy(t - J - 1, t)


def _asymptote_reaches(walk: Walk, j: int) -> bool:
    """Show that c G_j >= f. Round numbers often put f / c on the asymptote, e^-j below G_j."""
    moment = walk.law.second_moment
    if moment is None or less(walk.c * G_asymptote(walk.rho, to_fmpq(moment), j), walk.f):
        raise Unclear
    return True


def _longer(walk: Walk, sequences: Scale) -> int:
    """The next length to try. G is convex, so its tangent tells how far is far enough."""
    w, G = sequences
    n = len(w) - 1
    further = to_ball((walk.f / walk.c - G[n]) / w[n])
    if not further.is_finite():
        raise Unclear
    return n + 2 + (int(float(further.mid())) if further.mid() < 3 * n else 3 * n)


def theta_at(walk: Walk, t: int, j: int, sequences: Scale) -> Scalar:
    """theta(j) for the policy (t - j, t)."""
    return theta(walk.c, walk.f, t, j, sequences.w[j], sequences.G[j - 1])


def wait_costs(
    walk: Walk, policy: Policy, sequences: Scale, arithmetic: Arithmetic
) -> list[Scalar]:
    """V(s + 1; s, t) .. V(t - 1; s, t)."""
    w, G = sequences
    slope = theta_at(walk, policy.t, policy.t - policy.s, sequences)
    c, f = arithmetic.lift(walk.c), arithmetic.lift(walk.f)
    if isinstance(w, Trend) and isinstance(G, Trend):
        # The cost is linear in f, w and G, so it is a trend too: here in d - 1.
        level = wait_cost(c, f, slope, w.level, G.level)
        rise = wait_cost(c, 0, slope, 0, G.slope)
        amplitude = wait_cost(c, 0, slope, w.amplitude * w.ratio, G.amplitude)
        return Trend(level, rise, amplitude, w.ratio, policy.m).terms()[::-1]
    return [wait_cost(c, f, slope, w[d], G[d - 1]) for d in range(policy.m, 0, -1)]


@with_closer(WaitOffsets)
def policy_costs(model: Model, policy: Policy, arithmetic: Arithmetic) -> list[Scalar]:
    """`wait_costs` from scratch, for any three-region policy."""
    walk = Walk(model)
    return wait_costs(walk, policy, quick_scale(walk, policy.m + 1, arithmetic), arithmetic)

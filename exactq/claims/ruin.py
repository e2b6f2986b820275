"""Section 5: the gambler's ruin, V(i, s, m) and phi."""

from itertools import islice, product

from flint import fmpq

from exactq import progress
from exactq.claims.checks import Checks, at_most, below, equal, fact
from exactq.claims.claim import claim
from exactq.claims.linear import IN_GAMMA, OTHER_POLICIES, largest_m
from exactq.claims.result import narrowed
from exactq.claims.subject import Subject
from exactq.claims.wording import F_IS_A_STATE, FULL_CONTROL, WAIT_PAYS
from exactq.numbers.arithmetic import Scalar, ceiling, less
from exactq.numbers.rational import to_fmpq
from exactq.solver.formulas import phi_level
from exactq.textbook import ruin
from exactq.textbook.search import Pair, candidates, minimisers
from exactq.textbook.system import eliminations, system_costs


def _parameters(x: Subject) -> tuple[fmpq, fmpq, fmpq]:
    """The model's own rho, c and f, which section 5 is written in."""
    return to_fmpq(x.model.rho), x.c / x.walk.step, x.f


def _cost(i: str, s: str, m: str) -> str:
    """V(i, s, m) in the claim language."""
    return f"{s} + c * ({i} - {s} + (rho^({s} - {i}) - 1) * phi({m}, {s})) / (1 - rho)"


@claim(
    "gamblers-ruin",
    "p_{i,L} = (1 - rho^-i)/(1 - rho^-(m+1)), p_{i,E} = 1 - p_{i,L}, "
    "T_i = (i - (m+1) p_{i,L})(1+rho)/(1-rho)",
    given=[FULL_CONTROL],
    identity=True,
)
def probabilities(x: Subject) -> Checks:
    last, scope = largest_m(x, x.size(3) // 2)
    yield scope
    rho = to_fmpq(x.model.rho)
    formulas = {"p_{i,L}": ruin.ruin_leave, "p_{i,E}": ruin.ruin_enter, "T_i": ruin.ruin_steps}
    for m, (enter, steps) in enumerate(islice(eliminations(x.a(last + 1), 1), last), 1):
        columns = [1 - chance for chance in enter], enter, steps
        for (name, formula), column in zip(formulas.items(), columns, strict=True):
            for i, solved in enumerate(reversed(column), 1):
                yield equal(f"{name} = a linear solve", formula(rho, i, m), solved, i=i, m=m)


@claim(
    "closed-form-v",
    "V(i,s,m) = s + c (i-s)/(1-rho) + c (rho^(s-i) - 1) phi(m)/(1-rho)",
    f"V(i) == {_cost('i', 's', 'm')} for i=s+1..t-1",
    given=[FULL_CONTROL, WAIT_PAYS],
    omits=OTHER_POLICIES,
    identity=True,
)
def closed_form(x: Subject) -> Checks:
    rho, c, f = _parameters(x)
    pairs, work = [], 0
    for s, m in candidates(f / c, f):
        pairs.append((s, m))
        if (work := work + m * (m + 20)) > 2 * x.size(1):
            yield narrowed(f"the first {len(pairs)} pairs of the candidate set, with m <= {m}")
            break
    else:
        yield f"all {len(pairs)} pairs of the candidate set"
    solved = system_costs(x.a(max((m for _, m in pairs), default=0) + 1), x.c, f)
    for s, m in progress.track(pairs, "Linear solves", len(pairs)):
        for i in range(s + 1, s + m + 1):
            value = ruin.closed_form(rho, c, f, i, s, m)
            yield equal("V(i,s,m) = a linear solve", value, solved(i, s, m), i=i, s=s, m=m)
        walked = ruin.ruin_cost(rho, c, f, s + m, s, m)
        yield equal("V(i,s,m) = s p_E + f p_L + c T", value, walked, i=s + m, s=s, m=m)


@claim(
    "phi-unimodal",
    "phi(m) falls strictly, and then never falls again",
    "phi(k+1, j) < phi(k, j) or phi(k+2, j) >= phi(k+1, j) for j=0..ceil(f)-1 for k=0..(f-j)/c+2",
    given=[FULL_CONTROL],
    cut="m up to (f - s)/c + 2",
)
def unimodal(x: Subject) -> Checks:
    rho: Scalar
    rho, c, f = _parameters(x)
    top, cap = ceiling(f), x.size(2) // 3
    starts = range(max(top - x.size(4), 0), top)
    scope = "all s < f, and m up to (f - s)/c + 2"
    whole = starts[0] == 0 and f / c + 2 <= cap
    yield scope if whole else narrowed(f"{starts[0]} <= s < f, and m within {cap} of the turn")
    if not whole:
        rho = x.arithmetic.lift(rho)  # its exact powers may be very long
    for s in starts:
        last, turn = ceiling((f - s) / c) + 2, _turn(x, rho, s)
        near = range(max(turn - cap, 0), min(turn + cap, last) + 1)
        phi = {m: ruin.phi(rho, c, f, s, m) for m in range(near.start, near.stop + 1)}
        for m in range(near.start, turn):
            yield below("phi(m+1) < phi(m) before the turn", phi[m + 1], phi[m], s=s, m=m)
        for m in range(turn, near.stop):
            yield at_most("phi(m) <= phi(m+1) from the turn on", phi[m], phi[m + 1], s=s, m=m)
        found = ruin.search_phi(rho, c, f, s, near.start)
        yield equal("the search stops at the turn", found, turn, s=s)


def _turn(x: Subject, rho: Scalar, s: int) -> int:
    """The first m at which `phi_level` says that phi stops falling."""
    load, c, f = _parameters(x)
    K = (f - s) * (1 - load) / c
    # The level lies between n - rho / (1 - rho) and n.
    low, count = max(ceiling(K) - 1, 0), ceiling(load / (1 - load)) + 2
    while count > 0:
        half = count // 2
        falling = less(phi_level(rho, low + half + 1), K)
        low, count = (low + half + 1, count - half - 1) if falling else (low, half)
    return low


@claim(
    "unique-minimiser",
    "exactly one pair (s, m) minimises V(f, s, m)",
    IN_GAMMA,
    f"j == s and k == m or {_cost('floor(f)', 'j', 'k')} > {_cost('floor(f)', 's', 'm')} "
    "for j=0..ceil(f)-1 for k=ceil(f)-j..ceil(f/c)-j-1",
    given=[FULL_CONTROL, F_IS_A_STATE, WAIT_PAYS],
)
def unique(x: Subject) -> Checks:
    rho: Scalar
    rho, c, f = _parameters(x)
    cap = x.size(1) // 100
    pairs: list[Pair] = list(islice(candidates(f / c, f), cap + 1))
    if len(pairs) <= cap and f / c <= x.size(2):
        yield f"all {len(pairs)} pairs of the candidate set"
    else:
        yield narrowed("the pairs next to the optimal one")
        rho = x.arithmetic.lift(rho)  # its exact powers may be very long
        near = product(*(range(k - 1, k + 2) for k in x.policy))
        pairs = [(s, t - s - 1) for s, t in near if 0 <= s < f < t]
    best = minimisers(pairs, lambda s, m: ruin.closed_form(rho, c, f, int(f), s, m))
    for s, m in best:
        costs = (ruin.closed_form(rho, c, f, int(f), *pair) for pair in (best[0], (s, m)))
        where = {"s": best[0][0], "m": best[0][1], "other_s": s, "other_m": m}
        yield fact("no other pair has the same V(f, s, m)", (s, m) == best[0], *costs, **where)

"""Models that lie on a border of the solver's rules, against value iteration in fractions."""

from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import pytest
from flint import arb, fmpq, fmpq_poly

from exactq import InputError, Model, evaluate, regions, solve
from exactq.model import Walk
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.solver import formulas
from exactq.solver.arrival import _ArrivalOffsets
from exactq.solver.horizon import stages
from exactq.solver.optimum import _least_in_heavy_traffic
from exactq.solver.queue import Queue
from exactq.solver.sequences import scale
from exactq.solver.single import single_terms
from exactq.solver.ties import WaitOffsets

BARE = ["1/2,1/2", "1/2,1/4,1/4", "3/4,0,0,1/4", "1/8,13/16,1/16"]
MODELS = [
    (Model(f"arrivals:{counts}", c=Fraction(c, 8), f=f), list(map(fmpq, counts.split(","))))
    for counts, c, f in product(BARE, (1, 2, 4, 6, 8), ("1/2", 1, 2, "7/2"))
]


def bellman(walk, a, V):
    """The costs with one more wait allowed, and the policy, with ties against Wait."""
    f, padded = walk.f, V + [walk.f] * len(a)
    waits = [walk.c + sum(x * padded[i - 1 + k] for k, x in enumerate(a)) for i in range(len(V))]
    states = [i for i, wait in enumerate(waits) if i and wait < min(i, f)]
    policy = Policy(states[0] - 1, states[-1] + 1) if states else Policy(f.ceil() - 1, f.ceil())
    return [waits[i] if i in states else min(fmpq(i), f) for i in range(len(V))], policy


def test_each_stage_is_one_step_from_the_last():
    for model, a in MODELS:
        walk = Walk(model)
        V = [min(fmpq(i), walk.f) for i in range(9)]
        with EXACT:
            for found, costs in list(stages(walk, 3, EXACT))[1:]:
                V, policy = bellman(walk, a, V)
                assert (found, costs) == (policy, V[policy.s + 1 : policy.t])


def test_the_optimum_is_a_fixed_point_with_its_ties_against_wait():
    for model, a in MODELS:
        walk, best = Walk(model), solve(model)
        V = [to_fmpq(best.value(i).exact) for i in range(best.policy.t + 2)]
        assert bellman(walk, a, V) == (V, best.policy)
        assert _least_in_heavy_traffic(walk) <= best.policy.m + 1


@pytest.mark.parametrize("counts", BARE)
@pytest.mark.parametrize("f", [2, "7/2"])
def test_each_region_starts_with_its_policy_and_has_its_costs(counts, f):
    model = Model(f"arrivals:{counts}", f=f)
    for region in regions(model, "1/8", 1 if f == 2 else "5/16"):
        best = solve(model.replace(c=(c := region.c_low.exact)))
        assert best.policy == region.policy
        assert c <= region.c_high
        for i, (intercept, slope) in region.value(range(best.policy.t + 1)).items():
            assert intercept.exact + slope.exact * c == best.value(i).exact


@pytest.mark.parametrize("c", ["1/4", "1/2", "0.51"])
def test_each_route_to_an_offset_gives_the_cost(c):
    """A ball that overlaps nothing picks the fractions, and a wide one the line from state 0."""
    best = solve(model := Model("erlang:2", "1/2", c, 5))
    s, t = policy = best.policy
    with Arithmetic(96) as balls:
        after, arriving = WaitOffsets(model, policy, balls), _ArrivalOffsets(model, policy, balls)
        found = [(after.below_line(i), best.value(i)) for i in range(s, t + 1)]
        found += [(after(i - s - 1, arb(-9)), best.value(i)) for i in range(s + 1, t)]
        for i, ball in product(range(s + 1, t + 1), [arb(-9)] + [arb(0, 4.99)] * (s == 0)):
            if best.arrival_action(i) == "W":
                found.append((arriving(i, ball), best.arrival_value(i)))
    for offset, cost in found:
        assert abs(offset.rest - (to_fmpq(cost.exact) - offset.exact)) < 1e-10


def test_a_short_horizon_on_both_sides_of_a_cheap_wait():
    for c, f in (("0.49", 4), ("0.5", 4), ("0.6", 6), ("1", 3), ("1.5", 3)):
        model = Model("erlang:2", "1/2", c, f)
        a = [to_fmpq(x.exact) for x in evaluate(model, "a", range(10)).values()]
        a.append(1 - sum(a))
        V = [fmpq(min(i, f)) for i in range(9)]
        for n in (1, 2):
            V, policy = bellman(Walk(model), a, V)
            assert solve(model, horizon=n).policy == policy


def test_the_costs_at_which_one_wait_starts_to_pay():
    a, f = [fmpq(1, 2), fmpq(1, 4), fmpq(1, 4)], fmpq(7, 2)
    V = [min(fmpq(i), f) for i in range(6)]
    for state, c in zip((4, 3), formulas.threshold_candidates(*a[:2], f - 3), strict=True):
        for cost in (c - fmpq(1, 999), c):
            assert (bellman(SimpleNamespace(c=cost, f=f), a, V)[0][state] < V[state]) == (cost < c)


def test_a_fair_walk_from_the_middle_of_four_steps():
    chance = formulas.enter_chance(fmpq(4), fmpq(8))  # w_j = 2 j, and G_j = j (j + 1)
    assert (chance, formulas.mean_steps(chance, 12, 2)) == (fmpq(1, 2), 4)


def test_a_far_term_of_a_law_whose_transform_has_fractions():
    walk = Walk(Model("hyperexponential:1@1/3,2@2/3", "1/2"))
    with EXACT:
        assert single_terms(walk).w[128] == scale(walk, 128, EXACT).w[128]


def test_a_term_of_a_transform_whose_fractions_cancel_in_the_bottom_of_w():
    sides = fmpq_poly([4, -1], 3), fmpq_poly([4, -3], 3)  # w(z) = (z / 3 + z^2) / (1 - z^2)
    law = SimpleNamespace(rational_transform=lambda: sides)
    w, _ = single_terms(SimpleNamespace(law=law, rho=fmpq(1), kind=Kind.BALLS))
    assert (w[201], w[202]) == (fmpq(1, 3), 1)


def test_a_finite_horizon_has_no_decision_on_arrival():
    with pytest.raises(InputError, match="horizon"):
        solve(Model("erlang:2", "1/2", "1/4", 3), horizon=2).arrival_action(1)


def test_the_queue_sums_to_1():
    with EXACT:
        queue = Queue(Model("erlang:2", "1/3"), 3, EXACT)
        assert [sum(queue.p[: i + 1]) + queue.P[i] for i in range(4)] == [1] * 4


def test_the_root_of_phi_is_where_its_level_is_reached():
    rho, K = arb(0.75), arb(2.5)
    n = formulas.phi_root(rho, K, arb.log, arb.lambertw)
    assert n > 0
    assert abs(formulas.phi_level(rho, n) - K) < 1e-10

"""Each closed form against the sums that it stands for."""

import pytest

from exactq import Model, solve
from exactq.model import Walk
from exactq.numbers.arithmetic import EXACT
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.solver import optimum
from exactq.solver.arrival import arrival_waits, wait_costs_on_arrival
from exactq.solver.formulas import residual_count
from exactq.solver.queue import Queue
from exactq.solver.sequences import H_sequence, Trend, quick_scale, scale


@pytest.mark.parametrize("full_control", [False, True])
def test_closed_forms_for_exponential_service_are_the_sums(full_control):
    walk, policy = Walk(Model(rho="2/3", c="1/7", f=30, full_control=full_control)), Policy(3, 43)
    with EXACT:
        quick, summed = quick_scale(walk, 40, EXACT), scale(walk, 40, EXACT)
        assert isinstance(quick.w, Trend)
        assert (list(quick.w)[1:], list(quick.G)) == (summed.w[1:], summed.G)
        costs = [optimum.wait_costs(walk, policy, x, EXACT) for x in (quick, summed)]
        assert costs[0] == costs[1]
        assert H_sequence(walk, 40, EXACT) == [1 - (1 - walk.rho) * w for w in summed.w]


@pytest.mark.parametrize("law", ["erlang:2", "hyperexponential:1@0.9,10@0.1", "exponential"])
@pytest.mark.parametrize(("c", "f"), [("0.1", 5), ("0.234", 7), ("0.9", 3), ("0.9", "1/2")])
def test_the_two_routes_to_phase_one_agree(law, c, f):
    model = Model(law, "0.8", c, f)
    best, walk = solve(model), Walk(model)
    x = [walk.f - to_fmpq(cost.exact) for cost in best.value(range(best.policy.t)).values()]
    with EXACT:
        queue = Queue(model, best.policy.t + 1, EXACT)
        stepped = [cost for _, cost in arrival_waits(queue, walk.c, walk.f, x, EXACT)]
        assert wait_costs_on_arrival(walk, best.policy, queue, EXACT) == stepped[::-1]


def test_the_running_sums_for_b_are_its_formula():
    with EXACT:
        queue = Queue(Model("erlang:2", "0.8"), 4, EXACT, reach=3)
    for i, j in (3, 0), (4, 3), (0, 2), (1, 2):
        assert queue.b(i, j) == residual_count(
            queue.p.__getitem__, queue.counts.a.__getitem__, i, j
        )

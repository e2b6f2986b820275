import math
import subprocess
import sys
from fractions import Fraction

import pytest

from exactq import InputError, evaluate, solve
from exactq.testing import hard_instances


def both(kind):
    return hard_instances(kind=kind) + hard_instances(kind=kind, full_control=True)


def wait_cost(model, solution, i):
    """The middle term of equation (7), in fractions."""
    t, step = solution.policy.t, 1 / (1 + model.rho) if model.full_control else 1
    a = [p.exact for p in evaluate(model, "a", range(t + 1)).values()]
    saved = sum(p * (model.f - solution.value(i - 1 + k).exact) for k, p in enumerate(a))
    return model.c * step + model.f - saved


@pytest.mark.parametrize("case", both("tie"))
def test_a_tie_is_exact(case, request):
    assert request.node.callspec.id == case.name
    solution = solve(case.model)
    s, t = solution.policy
    if case.name.endswith("enter"):
        assert wait_cost(case.model, solution, s) == s
    else:
        assert wait_cost(case.model, solution, t) == case.model.f
    assert (solution.policy.m == 0) == case.name.endswith("never-wait")


def test_ulp_instances_are_neighbouring_doubles_with_different_policies():
    cases = both("ulp")
    assert len(cases) == 30
    for below, above in zip(cases[::2], cases[1::2], strict=True):
        low, high = below.model.c, above.model.c
        assert all(Fraction(float(x)) == x for x in (low, high, below.model.rho, below.model.f))
        assert solve(below.model).policy.m > solve(above.model).policy.m
        if (middle := math.nextafter(low, 2)) != high:  # the breakpoint is itself a double
            ties = [tie.model.c for tie in both("tie") if tie.model.service == below.model.service]
            assert middle in ties
            assert math.nextafter(middle, 2) == high


@pytest.mark.parametrize("case", both("balanced"))
def test_balanced_instances_wait_by_a_margin_that_doubles_miss(case):
    solution = solve(case.model)
    assert case.model.c == 1 - case.model.rho
    assert solution.action(1) == "W"
    assert solution.value(1) < 1
    assert float(solution.value(1)) == 1


@pytest.mark.parametrize("case", both("heavy-traffic"))
def test_heavy_traffic(case):
    assert case.model.rho >= Fraction(999, 1000)
    assert solve(case.model).policy.m > 500


@pytest.mark.parametrize("case", both("deep-tail"))
def test_the_policy_reaches_a_deep_tail(case):
    assert 1e-300 < evaluate(case.model, "p", solve(case.model).policy.t) < 1e-40


def test_names_are_unique_and_kinds_are_checked():
    names = [case.name for case in both(None)]
    assert len(set(names)) == len(names)
    assert len(hard_instances("exponential", "gamma:1/2", "deterministic", kind="tie")) == 6
    with pytest.raises(InputError, match="did you mean tie"):
        hard_instances(kind="ties")


def test_pytest_is_not_imported():
    code = "import sys, exactq.testing.instances; sys.exit('pytest' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

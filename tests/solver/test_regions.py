import pickle
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings

from exactq import InputError, Model, evaluate, regions, solve
from tests.strategies import rational_models

TINY = Fraction(1, 10**40)


def at(model, c):
    return solve(Model(model.service, model.rho, c, model.f, full_control=model.full_control))


@settings(max_examples=30)
@given(rational_models())
def test_each_region_is_what_solve_finds_at_its_ends(model):
    found = regions(model, "1/8", "5/4")
    assert (found[0].c_low.exact, found[-1].c_high.exact) == (Fraction(1, 8), Fraction(5, 4))
    assert [x.includes_high for x in found] == [False] * (len(found) - 1) + [True]
    assert all(x.c_high == y.c_low and x.policy != y.policy for x, y in pairwise(found))
    for region in found:
        for c in region.c_low.exact, region.c_high.exact - TINY * (not region.includes_high):
            solution = at(model, c)
            assert solution.policy == region.policy
            for i in {region.policy.s, region.policy.s + 1, region.policy.t - 1, region.policy.t}:
                intercept, slope = region.value(i)
                assert intercept.exact + slope.exact * c == solution.value(i).exact


@pytest.mark.parametrize("law", ["deterministic", "gamma:1/2", "uniform:0,1"])
def test_irrational_breakpoints(law):
    model = Model(law, "0.8", f=7)
    found = regions(model, "0.2", 1)
    assert found[-1].c_low.digits(40) == evaluate(model, "a", 0).digits(40)
    for below, above in pairwise(found):
        low, high = above.c_low.bounds(40)
        assert at(model, low - TINY).policy == below.policy
        assert at(model, high + TINY).policy == above.policy


def test_a_range_that_ends_on_a_breakpoint_gives_it_a_region_of_its_own():
    last = regions(Model(rho="4/5", f=7), "1/2", "5/9")[-1]
    assert (last.interval(3), last.policy) == ("[0.556, 0.556]", (6, 7))


def test_two_states_that_stop_waiting_at_the_same_c():
    model = Model(rho="1/2", f="20/7")
    assert [x.policy for x in regions(model, "0.56", 1)] == [(1, 4), (2, 3)]
    assert [x.policy for x in regions(model, "4/7", "4/7")] == [(2, 3)]


def test_regions_pickle_and_show_as_a_table():
    found = regions(Model("deterministic", "0.8", f=7), "0.3", "0.5")
    assert pickle.loads(pickle.dumps(found)) == found
    assert "<td>[0.3, " in found._repr_html_()


@pytest.mark.parametrize(("low", "high"), [(0, 1), (1, "1/2"), ("x", 1)])
def test_bad_ranges(low, high):
    with pytest.raises(InputError):
        regions(Model(rho="0.8", f=7), low, high)

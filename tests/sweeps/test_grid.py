"""Which instances a sweep visits."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError
from exactq.sweeps.axes import Axis, read_family
from exactq.sweeps.sample import draw


def values(given, **options):
    axis = Axis(given, "--c", **options)
    return [str(axis[k]) for k in range(axis.size)]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("0.1..0.3:0.1", ["1/10", "1/5", "3/10"]),
        ("1, 2,5", ["1", "2", "5"]),
        ("1..3,1/3..1:1/3", ["1", "2", "3", "1/3", "2/3", "1"]),
        ("1..2:0.4", ["1", "7/5", "9/5"]),
        ("0.5..0.5", ["1/2"]),
        (0.8, ["4/5"]),
        ([Fraction(1, 3), Decimal("0.1"), "1..2"], ["1/3", "1/10", "1", "2"]),
        (range(1, 7, 2), ["1", "3", "5"]),
        (range(2, 0, -1), ["2", "1"]),
        (numpy.array([0.1, 0.25]), ["1/10", "1/4"]),
    ],
)
def test_lists_and_ranges_are_exact(given, expected):
    assert values(given) == expected


@pytest.mark.parametrize("given", ["0.1..0.9", "1,,2", "2..1", "1..2:0", "x", [], range(0), None])
def test_bad_values_name_their_option(given):
    with pytest.raises(InputError, match="--c"):
        values(given)


def test_a_vast_range_is_not_listed():
    assert Axis("1..1e40", "--f")[10**39] == 10**39 + 1
    assert Axis(range(1, 10**30), "--f").size == 10**30 - 1


def test_a_sample_cuts_a_range_with_no_step_finely():
    fine = Axis("1..2", "--c", sampled=True, counting=False)
    assert (fine[0], fine[1], fine[fine.size - 1]) == (1, Fraction("1.000001"), 2)
    assert values("1..3", sampled=True) == ["1", "2", "3"]
    assert values("1..2:0.5", sampled=True, counting=False) == ["1", "3/2", "2"]


@pytest.mark.parametrize(
    ("service", "expected"),
    [
        ("gamma:0.5..1.5:0.5", ["gamma:0.5", "gamma:1", "gamma:1.5"]),
        ("Erlang: 1,4..5", ["erlang:1", "erlang:4", "erlang:5"]),
        ("pareto:15e-1..5/2:1", ["pareto:1.5", "pareto:2.5"]),
        ("mixture:(erlang:1..2)*3@1", ["mixture:(erlang:1)*3@1", "mixture:(erlang:2)*3@1"]),
        ("mixture:(erlang:2)*1..2@1", ["mixture:(erlang:2)*1@1", "mixture:(erlang:2)*2@1"]),
        ("arrivals:1/2,1/4,1/4", ["arrivals:1/2,1/4,1/4"]),
        ("discrete:1@0.9,2..3@0.1", ["discrete:1@0.9,2@0.1", "discrete:1@0.9,3@0.1"]),
        ("uniform:0..1,2..4:2", ["uniform:0,2", "uniform:0,4", "uniform:1,2", "uniform:1,4"]),
    ],
)
def test_a_law_s_numbers_take_ranges(service, expected):
    family = read_family(service, None, False)
    assert [family.text(k) for k in range(family.size)] == expected


@given(st.lists(st.integers(1, 40), min_size=1, max_size=4), st.integers(0, 99))
def test_a_full_sample_has_every_point_once(sizes, seed):
    drawn = [draw(sizes, str(seed), n) for n in range(sum(sizes))]
    assert sorted(drawn) == [(which, k) for which, size in enumerate(sizes) for k in range(size)]


def test_a_sample_is_even_over_laws_and_over_points():
    drawn = [draw([10**4, 10**50], "0", n) for n in range(4000)]
    assert Counter(which for which, _ in drawn) == {0: 2000, 1: 2000}
    points = [k for which, k in drawn if which]
    for tenths in Counter(k % 10 for k in points), Counter(k // 10**49 for k in points):
        assert len(tenths) == 10
        assert all(150 < count < 250 for count in tenths.values())
    assert drawn != [draw([10**4, 10**50], "1", n) for n in range(4000)]

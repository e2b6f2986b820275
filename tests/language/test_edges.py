"""Expressions whose parts are balls that overlap, or whole numbers that are not plainly so."""

import pytest
from flint import arb, fmpq

from exactq import InputError, Model, verify
from exactq.language.dual import Dual
from exactq.language.meaning import Scope
from exactq.language.statements import parse_claim
from exactq.numbers.arithmetic import Arithmetic, Unclear


class Balls:
    """A source in which c is 2 and f is 3, as balls of no width."""

    def quantity(self, name):
        return arb({"c": 2, "f": 3}[name])


def true(text):
    return Scope(Balls()).truth(parse_claim(text, (), ()).statement)


def test_the_least_and_the_greatest_of_balls_that_overlap():
    scope, wide, narrow = Scope(None), arb(4, 2), arb(5, 0.5)
    with Arithmetic(64):
        for pair in ((wide, narrow), (narrow, wide)):
            for pick, ends in ((scope.lower, [2, 5.5]), (scope.higher, [4.5, 6])):
                ball = pick(*pair)
                assert [float(ball.lower()), float(ball.upper())] == pytest.approx(ends)
        for pair in ((Dual(wide, 1, 1), narrow), (narrow, Dual(wide, 1, 1))):
            with pytest.raises(Unclear):  # the two have different slopes
                scope.lower(*pair)


def test_a_tie_goes_to_the_first():
    first, second = Dual(fmpq(1), 1, 1), Dual(fmpq(1), 2, 1)
    assert Scope(None).lower(first, second) is first is Scope(None).higher(first, second)


def test_a_whole_number_may_come_as_a_ball():
    assert true("2^f == 8 and sum(k, k=1..5:c) == 9 and 0^0 == 1 and 0^1 == 0")
    assert true("1 > 2 or 1 < 2")
    assert not true("1 < 2 and 1 > 2")
    for text, words in (("2^(f/2) > 0", "whole number"), ("sum(k, k=1..5:f/2) > 0", "exact")):
        with pytest.raises(InputError, match=words):
            true(text)


def test_a_probability_may_be_1_but_no_more():
    for q, words in (("1", "infinite"), ("1.01", "at most 1")):
        with pytest.raises(InputError, match=words):
            verify(Model(rho="1/2"), claim=f"wait_quantile({q}) > 0")

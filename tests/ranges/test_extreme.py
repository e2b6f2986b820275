from fractions import Fraction

import mpmath
import pytest

from exactq import InputError, Limits, UndecidedError, maximize, minimize, solve
from exactq.ranges.optimize.greatest import Climb

BOX = {"rho": "0.6..0.7", "c": "0.4..0.6", "f": "2..3"}


def test_the_most_that_waiting_saves():
    best = maximize(expression="min(i, f) - V(i)", over="i=0..t", **BOX)
    assert (best.where, best.attained) == ({"i": 3}, True)
    assert best.value.exact == 3 - solve(best.model).value(3).exact


def test_a_peak_at_an_algebraic_number():
    best = maximize(expression="rho - rho^3", rho="0.1..0.9")
    assert (best.model, best.point["rho"].polynomial) == (None, (-1, 0, 3))
    with mpmath.workdps(50):
        assert best.value.digits(30) == mpmath.nstr(2 / mpmath.sqrt(27), 30)


def test_a_peak_of_a_law_that_is_not_rational():
    best = maximize("deterministic", "a(1) * a(0)^2", rho="0.1..0.9")
    with mpmath.workdps(50):
        assert best.value.digits(30) == mpmath.nstr(1 / (3 * mpmath.e), 30)


def test_a_bound_that_is_not_reached():
    best = maximize(expression="f - floor(f)", **BOX)
    assert (best.value.exact, best.attained, best.point["f"]) == (1, False, 3)
    assert minimize(expression="f - floor(f)", **BOX).attained


def test_a_peak_inside_the_costs():
    best = maximize(expression="c * (1 - c) * f * (14/3 - f)", **BOX, digits=12)
    assert best.lower <= Fraction(49, 36) <= best.upper
    assert best.digits == 12


def test_only_proved_digits_are_given():
    with Limits(work=4_000_000):
        best = maximize(expression="c - 4/3 * c^3 - c^5", rho=0.5, c="0.1..0.9", digits=200)
    with mpmath.workdps(250):
        c = mpmath.sqrt(mpmath.mpf(1) / 5)
        truth = mpmath.nstr(c - 4 * c**3 / 3 - c**5, best.digits, strip_zeros=False)
    assert 6 < best.digits < 200
    assert best.to_json(200)["value"]["decimal"] == truth


@pytest.mark.parametrize("pole", ["c - 1/2", "rho - 2/3"])
def test_an_unbounded_expression_has_no_maximum(pole):
    with pytest.raises(UndecidedError, match="no bound"):
        maximize(expression=f"1 / ({pole})", assume=f"{pole} > 0", **BOX)
    with pytest.raises(InputError, match="divides by zero"):
        maximize(expression=f"1 / ({pole})", **BOX)


@pytest.mark.parametrize(("goal", "words"), [("max", "least 0.148148148"), ("min", "most 0.0090")])
def test_an_interruption_gives_the_bound_so_far(cli, monkeypatch, goal, words):
    def stop(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(Climb, "bounds", stop)
    ran = cli(f"prove --rho 0.1..0.9 --{goal}imize 'p(2)'")
    assert ran.code == 130
    assert f"is at {words}" in ran.err


def test_an_empty_box_has_no_maximum():
    with pytest.raises(InputError, match="no point"):
        maximize(expression="c", assume="c > 1", **BOX)

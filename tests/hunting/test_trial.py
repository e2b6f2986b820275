"""What a solver is blamed for, one model at a time."""

import sys
from fractions import Fraction

import pytest

from exactq import InputError, Model, UndecidedError, evaluate, solve
from exactq.auditor.report import gravest
from exactq.auditor.settings import read_settings
from exactq.hunting.solver import Function
from exactq.hunting.space import Space
from exactq.hunting.trial import try_answer
from exactq.testing import find_failure
from tests.hunting import solvers

NO_WAIT = {"rho": "0.5", "c": 1, "f": 3}
TIE = Fraction(2, 3)  # at rho = 1/2, a higher c means that nobody waits


def kind(answer, **options):
    solver = answer if callable(answer) else lambda model, x=None: answer
    found = find_failure(solver, **options)
    return found and found.kind


@pytest.mark.parametrize("answer", [None, "", b" \n", [], (), {}])
def test_an_empty_answer(answer):
    assert kind(answer, **NO_WAIT) == "empty"


def test_a_listing_may_end_where_leaving_ties():
    near = NO_WAIT | {"f": "3.125"}
    assert kind([0, 1, 2, 3], tolerance="0.125", **near) is None
    assert kind([0, 1, 2, 3], tolerance="0.124", **near) == "partial"
    assert kind({"V": {1: 1, 3: 3}}, tolerance="0.125", **near) == "partial"
    assert kind({"V": {1: 1, 2: 2, 4: 3.125}}, tolerance=2, **near) == "partial"
    assert kind({"V": [0, 1, 2, 3], "action": "EE"}, tolerance="0.125", **near) == "partial"
    extra = {"V": [0, 1, 2, 3], "mine": [0.5, 1.5, 2.5, 3.5]}
    assert kind(extra, tolerance="0.125", **near) == "partial"


def test_a_finite_queue_has_all_its_states():
    assert kind({"p": [0.25] * 4, "tail": [0.75, 0.5, 0.25]}, rho=1, capacity=3) is None
    assert kind({"p": [0.25] * 3}, rho=1, capacity=3) == "partial"
    assert kind({"tail": [0.75, 0.5]}, rho=1, capacity=3) == "partial"
    assert kind({"loss": {2: 1 / 3}}, rho=1, capacity=3) == "partial"


@pytest.mark.parametrize("name", ["p", "tail"])
def test_the_last_state_that_is_wanted(name):
    def listing(short):
        return lambda model, states: {name: [0.5 ** (i + 1) for i in range(states - short)]}

    assert [kind(listing(short), rho="0.5") for short in (0, 1)] == [None, "partial"]
    assert kind({name: [0.5]}, rho="0.5") is None


def test_an_x_that_is_printed_short():
    tail = float(evaluate(Model(rho="1/2"), "wait_tail", at="1.000004"))
    assert kind({"wait_tail": {1: tail}}, rho="0.5", at="1.000004") is None
    assert kind({"wait_tail": {1: tail}}, rho="0.5", at="1.00004", tolerance=1) == "partial"


def test_underflow_is_excused_only_below_the_doubles():
    def tails(last, value):
        return {"tail": {0: 0.5, last: value}}

    assert kind(tails(1022, 0.0), rho="0.5") is None
    assert kind({"p": [0.5], "tail": {1022: 0.0}}, rho="0.5") is None
    assert kind(tails(1019, 0.0), rho="0.5") == "wrong"
    assert kind(tails(1022, -5e-324), rho="0.5") == "wrong"
    assert kind(tails(1030, sys.float_info.min), rho="0.5") == "wrong"
    assert kind({"p": [0.5, 0.5, 5e-324]}, rho=1, capacity=1) == "wrong"
    assert kind([0, 0, 2, 3], **NO_WAIT) == "wrong"


@pytest.mark.parametrize("reading", [float, lambda x: Fraction(float(x))])
def test_either_rounding_of_a_parameter_is_excused(reading):
    def solver(model):
        return [min(i, Model(rho=0.5, c=1, f=reading(model.f)).f) for i in range(5)]

    assert kind(solver, rho="0.5", c=1, f="10/3", tolerance=0) is None
    assert kind([0, 1, 2, 3, Fraction("3.33333333333333")], rho="0.5", c=1, f="10/3", tolerance=0)


def judged(away, rounded=False, results=None, **options):
    """Entering at state 1, where waiting is better by about `away`."""
    ranges = {"rho": 0.5, "c": TIE - away, "f": 1}
    space = Space(Model(rho=0.5).service, ranges, False, read_settings(options))
    case = space.case({name: span.low for name, span in space.spans.items()})
    assert solve(case.model).action(1) == "W"
    solver = Function(solvers.exact, False, 1)
    solver.rounded = rounded
    return try_answer(case, results or {"action": "EEL"}, space, solver)


def test_the_rounding_of_an_export_excuses_only_the_slightest_loss():
    excused = judged(Fraction(86, 10**17), rounded=True, strict=True)
    assert isinstance(excused, UndecidedError)
    assert "rounding" in str(excused)
    assert judged(Fraction(87, 10**17), rounded=True, strict=True).kind == "wrong"
    assert judged(Fraction(86, 10**17), rounded=True, tolerance=0).kind == "wrong"


def test_a_slight_failure():
    assert judged(Fraction(1, 10**15), strict=True).slight
    assert not judged(Fraction(1, 10**13), strict=True).slight
    assert not judged(Fraction(1, 10**15), tolerance=0).slight
    assert not judged(Fraction(1, 10**15)).slight


def test_an_answer_that_needs_an_option():
    def solver(model):
        return {"V": [0, 1, 2, 3], "action": [7, 7, 7, 8] if model.c == 2 else "EEEL"}

    with pytest.warns(UserWarning, match="Not judged: 1 more.*action_codes"):
        assert kind(solver, **NO_WAIT | {"c": "1..2:1"}) is None
    with pytest.raises(InputError, match="action_codes"):
        kind(solver, **NO_WAIT | {"c": 2, "rho": "0.1..0.9"})


def test_a_program_writes_decimal_points_unless_told_otherwise():
    assert kind(b"0,0\n1,1\n2,2\n3,3\n", **NO_WAIT) is None
    with pytest.raises(InputError, match="column"):
        kind(b"0.5 0.7\n1.5 1.7\n", **NO_WAIT)


def test_the_largest_error_of_a_trial():
    _, what, size = gravest(
        judged(Fraction(1, 10), results={"V": [0], "action": "EEL", "p": [0.5]}).report
    )
    assert (what, size) == ("regret", Fraction(9, 70))
    assert gravest(judged(Fraction(1, 10), results={"V": [1], "action": "EEL"}).report)[2] == 1


def test_the_nearest_double_to_a_large_number_is_not_blamed():
    def mean_wait(error):
        return lambda model: {"mean_wait": float(evaluate(model, "mean-wait")) * (1 + error)}

    slow = {"rho": 1 - Fraction(7, 2**30)}
    with pytest.raises(UndecidedError, match="tolerance"):
        kind(mean_wait(0), **slow)
    assert kind(mean_wait(1e-14), **slow) == "wrong"
    assert kind(mean_wait(0), tolerance="1e-10", **slow) == "wrong"
    money = {"queue_cost": 10**7, "wait_cost": 10**7 // 3, "reward": "1e8..2e8"}
    money |= {"arrival_rate": "0.7", "service_rate": 1, "budget": 3}
    with pytest.raises(UndecidedError, match="tolerance"):
        kind(lambda model: solve(model).to_pandas(), **money)
    assert kind(lambda model: solve(model).to_pandas()[:9], **money) == "wrong"


def test_a_bad_name_for_the_picture_is_refused_before_the_search():
    seen = []
    with pytest.raises(InputError, match=r"\.png"):
        find_failure(seen.append, plot="digits.txt", **NO_WAIT)
    assert seen == []


def test_an_answer_without_what_was_asked_for_is_not_complete():
    found = find_failure(lambda model: {"p": [Fraction(2, 3)]}, rho=[0.5, 0.5], capacity=1)
    assert (found.kind, found.report.complete) == ("partial", False)
    found = find_failure(lambda model, x: {"V": range(4), "wait_tail": {0: 0.5}}, at=1, **NO_WAIT)
    assert (found.kind, found.report.complete) == ("partial", False)


def test_a_solver_is_quoted_in_readable_words():
    def solver(model):
        raise KeyError("no `x`")

    text = str(find_failure(solver, **NO_WAIT))
    assert "x60" not in text
    assert "no 'x'" in text

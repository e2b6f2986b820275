"""The steps on which acceptance rests, each given something that is only just false."""

from fractions import Fraction
from itertools import product

import pytest
from flint import fmpz_poly

from exactq.certificate import box_checker
from exactq.certificate.box_checker import (
    SYMBOLS,
    Cases,
    Malformed,
    Region,
    Rejected,
    Value,
    clash,
    lift,
)
from tests.certificate.box.support import at_a_point, judge

LOW, HALF, HIGH = Fraction(1, 4), Fraction(1, 2), Fraction(3, 4)


@pytest.fixture(autouse=True)
def _work():
    box_checker.work_left.set([10**7])


def proves(proofs, row, place=(LOW, HIGH)):
    """Whether the last of these proofs shows that a function of rho is positive on a place."""
    cases = Cases([place], [box_checker.read_proof(*x) for x in enumerate(proofs, 1)])
    cases.steps = iter([len(proofs)])
    try:
        return cases.positive(row(Value((SYMBOLS["rho"],))))
    except Rejected:
        return False


def test_rows_clash_exactly_where_no_point_meets_them():
    """Each row bounds y - c or y from one side, by k."""
    for (s, k), (t, n), a in product(*[list(product((False, True), (-1, 0, 1)))] * 2, (-1, 0)):
        for rows in ([(s, -k, 2 * a, 2), (t, 3 * n, -6 * a, -6)], [(s, -k, 1, 0), (t, n, -1, 0)]):
            found = clash(rows, lambda x: (x > 0) - (x < 0), lambda p, q, r, s: p * q - r * s)
            assert found == (k > n or (k == n and (s or t)))


@pytest.mark.parametrize("root", [LOW, Fraction(1, 3), HALF, Fraction(2, 3), HIGH])
def test_a_cut_leaves_no_point_unproved(root):
    for cut in (root, HALF):
        proofs = [["facts", 0], ["cut", str(cut), 1, 1, 1]]
        inside = LOW < root < HIGH
        assert proves(proofs, lambda rho: (rho - root) * (rho - root)) != inside
        assert not proves(proofs, lambda rho: (rho - root) * (rho - root), (root, root))
        assert proves(proofs, lambda rho: rho - root) == (root == LOW)
        assert proves(proofs, lambda rho: root - rho) == (root == HIGH)


@pytest.mark.parametrize("cut", ["1/8", "1/4", "1/2", "3/4", "7/8"])
def test_each_side_of_a_cut_takes_its_own_proof(cut):
    for place, k in product([(LOW, HIGH), (HALF, HALF)], range(3)):
        then = [2 if n == k else 1 for n in range(3)]  # proof 2 cites nothing, so it fails
        at, (low, high) = Fraction(cut), place
        needed = [low < at, low < at < high or low == at == high, at < high][k]
        proofs = [["facts", 0], ["facts", 9], ["cut", cut, *then]]
        assert proves(proofs, lambda rho: rho, place) != needed


def test_the_sign_of_a_factor_is_taken_all_three_ways():
    proofs = [["facts", 0], ["sign", "-1 0 2", 1, 1, 1]]
    for power in (1, 2):
        for side in (1, -1):
            assert not proves(proofs, lambda x: box_checker.power(2 * x * x - 1, power) * side)  # noqa: B023
    g = (-1, 0, 2)
    cubed = box_checker.times(g, box_checker.times(g, (-1, 0, 2)))
    assert [box_checker.sign(cubed, LOW, HIGH, g, s) for s in (-1, 0, 1)] == [-1, 0, 1]


@pytest.mark.parametrize("side", [1, -1])
def test_a_factor_is_not_kept_to_one_side_of_0(side):
    cases = Cases([(LOW, HIGH)], [("facts", [0], []), ("sign", (-1, 0, 2), [1, 1, 1])])
    cases.steps, rho = iter([-2, -2]), Value((SYMBOLS["rho"],))
    factor = (2 * rho * rho - 1) * side
    assert not cases.positive(0 - factor * factor)
    with pytest.raises(Rejected, match="do not suffice"):
        cases.positive(factor)


def test_a_quotient_has_the_sign_of_its_odd_factors():
    proof = [["facts", 0]]
    assert proves(proof, lambda rho: lift(1) / (rho - 1) / (rho - 1))
    cases = Cases([(LOW, HIGH)], [("facts", [0], [])])
    cases.steps, rho = iter([-1, -1]), Value((SYMBOLS["rho"],))
    assert not cases.positive(rho / (rho - 1))


def test_both_answers_to_an_open_question_are_followed():
    cases, c = Cases([(HALF, HALF)], []), Value((SYMBOLS["c"],))
    cases.steps = iter([0] * 3)
    found = cases.each(Region(), lambda: (cases.positive(c - 1), cases.positive(c - 2)))
    assert sorted(x for _, x in found) == list(product((False, True), repeat=2))


def test_the_least_number_that_is_enough():
    assert [box_checker.least(n.__le__) for n in range(20)] == list(range(20))


@pytest.mark.parametrize(
    ("claim", "ends", "capacity", "accepted"),
    [
        ("rho > 1/4", ["1/4", "1/2"], None, False),
        ("rho < 1/2", ["1/4", "1/2"], None, False),
        ("rho >= 1/4", ["1/4", "1/2"], None, True),
        ("rho > 0", ["0", "1/2"], None, True),
        ("rho < 1", ["1/2", "1"], None, True),
        ("rho < 1", ["1/2", "1"], 3, False),
        ("rho != 1/3", ["1/4", "1/2"], None, False),
        ("rho < 2", ["1/2", "3/2"], None, False),
        ("rho < 2", ["1/2", "1/4"], None, False),
        ("rho < 2", ["-1", "1/4"], 3, False),
    ],
)
def test_each_end_of_a_box_is_checked_unless_it_has_no_model(claim, ends, capacity, accepted):
    file = at_a_point(claim, capacity=capacity) | {"proofs": [["facts", 0]]}
    file["box"] |= {"rho": ends, "c": None, "f": None}
    tries = (list(x) for n in range(4) for x in product((1, -1), repeat=n))
    verdicts = (judge(file | {"cells": [{"policy": None, "steps": x}]}) for x in tries)
    assert ("accepted" in verdicts) == accepted


@pytest.mark.parametrize("relation", ["<", "<=", "==", "!=", ">=", ">"])
def test_each_relation_on_each_sign(relation):
    true = {"<": "1", "<=": "12", "==": "2", "!=": "13", ">=": "23", ">": "3"}[relation]
    found = [x for x in "123" if judge(at_a_point(f"{x}/7 {relation} 2/7")) == "accepted"]
    assert found == list(true)


@pytest.mark.parametrize(
    ("claim", "over", "accepted"),
    [
        ("i < 3", ["i=0..3"], False),
        ("i > 0", ["i=0..3"], False),
        ("i > 0 and i < 3", ["i=1/2..5/2"], True),
        ("i + j < 4", ["i=0..2", "j=0..i"], False),
        ("i != 1", ["i=1/2..3/2:1/2"], False),
        ("i != 2", ["i=1..5:2"], True),
        ("i > 0", ["i=0..1:0"], False),
        ("i < 0", ["i=0..1:-1"], False),
        ("rho > 0", ["rho=1..2"], False),
    ],
)
def test_a_range_leaves_out_no_index(claim, over, accepted):
    assert (judge(at_a_point(claim, over=over)) == "accepted") == accepted


def test_a_derivative_by_each_symbol():
    rho, c, f = (Value((x,)) for x in SYMBOLS.values())
    x = rho * rho * rho * c * c * f * f * f * f / (c + f + rho) / (c + f + rho) / 3
    for name, symbol, power in (("rho", rho, 3), ("c", c, 2), ("f", f, 4)):
        assert not (x.slope(name) - x * (lift(power) / symbol - lift(2) / (c + f + rho))).top


def test_a_common_power_of_the_costs_has_no_say_in_a_sign():
    cases, (c, f) = Cases([], []), (Value((SYMBOLS[x],)) for x in "cf")
    assert cases.row(c * c * f * (c - f)) == cases.row(c - f)
    with pytest.raises(Malformed, match="not linear"):
        cases.row(c * f - 1)


@pytest.mark.parametrize(
    ("claim", "options", "words"),
    [
        ("V(1; s=1) > 0", {}, "misspelt"),
        ("a(1) > 0", {"service": "phase-type:[1,0;-1,1,0;0,-1,0]"}, "not square"),
        ("1 < 2\n", {}, "plain ASCII"),
        ("1 < 2", {"c": "0"}, "no model"),
        ("1 < 2", {"rho": "1"}, "below 1"),
        ("1 < 2", {"capacity": 0}, "must be positive"),
        ("1 < 2", {"service": "exponential\n"}, "plain ASCII"),
        ("1 < 2", {"service": "exponenti\u0430l"}, "plain ASCII"),
        ("1 < 2", {"over": ["j=0..1)(i=0..1"]}, "bad range"),
        ("1 < 2", {"over": ["i=0..1) + (2"]}, "bad range"),
        ("1 < 2", {"over": ["1, i=0..1"]}, "bad range"),
        ("1 < 2", {"over": ["i=0..1, j=0..1"]}, "bad range"),
    ],
)
def test_a_statement_that_is_out_of_form(claim, options, words):
    assert words in judge(at_a_point(claim, **options))


def test_a_range_in_fractions_may_not_move_with_the_load():
    cases = Cases([(LOW, HIGH)], [])
    given = {"service": "exponential", "full": 0, "K": 0, "rho": Value((SYMBOLS["rho"],))}
    [over] = box_checker.parsed("over(x=rho..2:1/2)").keywords
    with pytest.raises(Rejected, match="made of numbers"):
        box_checker.Scope(box_checker.Model(cases, given), {}).span(over)


@pytest.mark.parametrize(
    "record", [["facts", 0, -1], ["cut", "1/2", 1, 1, 2], ["sign", "1", 1, 1, 1]]
)
def test_a_proof_rests_only_on_earlier_proofs_and_on_facts(record):
    with pytest.raises(Malformed):
        box_checker.read_proof(2, record)


@pytest.mark.parametrize(
    ("ends", "capacity", "words"),
    [
        (["0", "1"], None, "rho = 0..1, leaving out rho = 0, leaving out rho = 1."),
        (["1/2", "1"], 2, "capacity 2, rho = 1/2..1."),
        (["1/4", "1/2"], None, "rho = 1/4..1/2."),
    ],
)
def test_the_statement_names_each_end_that_is_left_out(ends, capacity, words):
    file = at_a_point("1 < 2", capacity=capacity)
    box = file["box"] | {"rho": ends, "c": None, "f": None}
    assert box_checker.Problem(box, file["claims"]).texts[0] == f"Box: exponential, {words}"


def test_a_product_has_room_for_its_largest_coefficient():
    for bits, n in product(range(5, 14), (3, 40)):
        p, q = fmpz_poly([1] + [2**bits - 1] * n), fmpz_poly([-(2**30) + 1] * n)
        found = box_checker.times(*(tuple(map(int, x.coeffs())) for x in (p, q)))
        assert list(found) == (p * q).coeffs()


def test_a_quotient_by_a_quotient_and_an_odd_power():
    rho = Value((SYMBOLS["rho"],))
    x = (lift(1) / (rho + 1) / (rho + 1)) / (lift(1) / (rho + 1) / (rho + 2))
    assert not (x * (rho + 1) - rho - 2).top
    assert not (box_checker.power(rho, 3) - rho * rho * rho).top


def test_a_law_given_by_its_transform():
    assert judge(at_a_point("a(0) == 5/9", "transform:[2;2,3]")).startswith("accepted, assuming")
    assert "no mean" in judge(at_a_point("a(0) > 0", "transform:[1;2,3]"))


def test_the_file_says_what_it_is_and_bare_counts_have_one_load():
    assert "not a certificate for a box" in judge(at_a_point("1 < 2") | {"certificate": "model"})
    file = at_a_point("1 < 2", "arrivals:1/2,1/2", rho="1/2")
    assert judge(file) == "accepted"
    file["box"]["rho"] = ["1/4", "1/2"]
    assert "one load" in judge(file)


@pytest.mark.parametrize("side", [1, -1])
def test_a_double_root_at_which_an_interval_is_halved_is_not_passed_over(side):
    for n in range(1, 8):
        with pytest.raises(Rejected):
            box_checker.sign((side * n * n, side * -16 * n, side * 64), Fraction(0), Fraction(1))


def test_nothing_is_divided_by_0():
    with pytest.raises(Rejected, match="divides by zero"):
        lift(1) / 0
    file = at_a_point("0 / (rho - 1/2) == 0") | {"proofs": [["facts", 0]]}
    file["box"] |= {"rho": ["1/4", "1/2"], "c": None, "f": None}
    # The load is above 0 and below 1. It is not above 1/2, and may be below.
    file["cells"][0]["steps"] = [1, 1, -1, 0]
    assert judge(file).endswith("a claim divides by zero")


@pytest.mark.parametrize("steps", [[], [2], [-2]])
def test_a_step_must_name_a_proof(steps):
    cases = Cases([(LOW, HIGH)], [("facts", [0], [])])
    cases.steps = iter(steps)
    with pytest.raises(Rejected, match="has no proof"):
        cases.positive(Value((SYMBOLS["rho"],)))


def test_a_fact_that_is_not_there_proves_nothing():
    assert not proves([["facts", 1]], lambda rho: rho)


@pytest.mark.parametrize(
    "record",
    [
        ["facts"],
        ["facts", 0, 1, 2, 3],
        ["cut", "1/2", 1, 1, 0],
        ["cut", "1/2", 1, 1],
        ["cut", "1/2 1", 1, 1, 1],
        ["sign", "1 1/2", 1, 1, 1],
        ["sign", "1 0", 1, 1, 1],
    ],
)
def test_a_proof_that_is_out_of_form(record):
    with pytest.raises(Malformed):
        box_checker.read_proof(2, record)


def test_a_comparison_at_one_point_takes_each_cost_and_is_strict():
    rho, c, f = (Value((x,)) for x in SYMBOLS.values())
    for value, truth in ((rho - HALF, 0), (c - 2, 0), (f - 3, 0), (rho * f - c + 1, HALF)):
        for shift in (-HALF, 0, LOW):
            cases = box_checker.AtOnePoint((HALF, Fraction(2), Fraction(3)))
            assert cases.positive(value + shift) == (truth + shift > 0)


def test_a_file_must_state_a_claim_and_give_each_field_its_form():
    file = at_a_point("1 < 2")
    assert "no claim" in judge(file | {"claims": []})
    for field, words in (({"full_control": 0}, "type bool"), ({"c": ["1"] * 3}, "2 entries")):
        assert words in judge(file | {"box": file["box"] | field})

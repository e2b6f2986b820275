"""The checker's own algebra and formulas, against FLINT and the solver."""

from fractions import Fraction

import pytest
from flint import fmpq, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, Model, verify
from exactq.certificate import box_checker
from exactq.certificate.laws import service_text
from exactq.numbers.arithmetic import EXACT
from exactq.quantities.catalogue import QUANTITIES, value
from exactq.quantities.entry import Need
from exactq.quantities.solved import Solved
from tests.certificate.box.support import at_a_point, judge, written

ARGUMENTS = {
    "V": [(0,), (2,), (3,), (9,), (3, 0), (3, 1), (4, 3)],
    "phi": [(2,), (2, 1)],
    "least_capacity": [(fmpq(1, 20),)],
    **{x: [(0,), (3,), (9,), (3, 1, 6)] for x in ("enter_chance", "leave_chance", "mean_steps")},
}
MODELS = [
    ("exponential", {}),
    ("exponential", {"full_control": True}),
    ("erlang:3", {}),
    ("erlang:2", {"capacity": 4}),
    ("hyperexponential:1@0.9,10@0.1", {}),
    ("phase-type:[1/2,1/2,0;-3,1,1;1,-2,0;0,2,-5]", {}),
    ("mixture:(gamma:2)*5@0.9,(phase-type:[1,0;-2,2;0,-4])@0.1", {}),
    ("arrivals:1/2,1/5,3/10", {}),
]
polynomials = st.lists(st.integers(-(2**70), 2**70), max_size=6).map(fmpz_poly)


def plain(p):
    return tuple(map(int, p.coeffs()))


@pytest.mark.parametrize(("law", "options"), MODELS)
def test_every_rational_quantity_is_the_solvers(law, options):
    costs = () if "capacity" in options else ("1/4", "7/2")
    model, equations = Model(law, "4/5", *costs, **options), []
    for name, entry in QUANTITIES.items():
        if entry.formula is None or Need.INVERSION in entry.needs:
            continue
        usual = [(k,) * len(entry.arguments) for k in (1, 3, 5)]
        for arguments in dict.fromkeys(ARGUMENTS.get(name, usual)):
            text = f"{name}({', '.join(map(str, arguments))})" if arguments else name
            try:
                with EXACT:
                    found = value(Solved(model, EXACT), name, *arguments)
            except InputError:
                continue
            equations.append(f"{text} == {found}")
    file = at_a_point("", service_text(model.service), **options)
    file["claims"] = [{"claim": x, "for": [], "assume": []} for x in equations]
    assert len(equations) > 20
    assert judge(file) == "accepted"
    file["claims"][-1]["claim"] += " + 1e-30"
    assert judge(file) == f"rejected: the box: claim {len(equations)} is not proved"


@pytest.mark.parametrize(
    ("claim", "over"),
    [
        ("-2^2 == -4 and 2**-1 = .5 and 2^3^2 == 512 and 1 - 2 - 3 == -4 and 8/4/2 == +1", ()),
        ("not 1 > 2 and not (1 < 2 and 2 < 1) and (1 < 2 < 3 != 4 or 1/0 > 0)", ()),
        ("floor(-f) == -4 and ceil(-f) == -3 and abs(1 - f) == 25e-1 and max(1, f, 2) == f", ()),
        ("sum(k for k in 1/2..7:2) == 16 and sum(x, x=0.1..0.5:0.2) == 0.9 == 09/10", ()),
        ("sum(1, k=3..2) == 0 and sum(k, k=4) == 4", ()),
        ("t <= 2 and t(;f=f+t) > 2 and lambda < 3", ("t=0..2", "lambda=0..t")),
        ("V(i; service=erlang:2, c=c/2) != V(i) or i <= 1 or i > 7", ("i=0..t+1",)),
        ("loss(3; rho=2) == 8/15 == p(3; rho=2, capacity=3)", ()),
        ("a(1; service=arrivals:1/2,1/4,1/4) == 1/4", ()),
    ],
)
def test_the_language_means_what_it_does_in_verify(claim, over):
    assert verify(Model("exponential", "4/5", "1/4", "7/2"), claim=claim, over=over).ok
    assert judge(at_a_point(claim, over=over)) == "accepted"
    assert "not proved" in judge(at_a_point(f"not ({claim})", over=over))


@pytest.mark.parametrize(
    ("claim", "options"),
    [
        ("0 / (rho - 0.8) == 0", {}),
        ("0 * (f - 7/2)^-1 == 0", {}),
        ("V(1/2) >= 0", {}),
        ("V(-1) < 1", {}),
        ("enter_chance(-1, 1, 3) == 1", {}),
        ("c(2) > 0", {}),
        ("least_capacity(1/2, 2) > 0", {}),
        ("V(1; rho=1) >= 0", {}),
        ("V(1; c=0) >= 0", {}),
        ("p(1; capacity=0) >= 0", {}),
        ("V(1; c=1, c=2) >= 0", {}),
        ("enter_chance(1, 3, 3) >= 0", {}),
        ("S >= 0", {}),
        ("sum(0, S=0..0) + S >= 0", {}),
        ("wait_tail(1) >= 0", {}),
        ("1 < 2 # and 2 < 1", {}),
        ("1 < 2 or __import__('os')", {"over": ["i=0..1) + (2"]}),
        ("V(1) >= 0", {"capacity": 3}),
        ("V(1) >= 0", {"service": "erlang:2", "full_control": True}),
        ("D(1) >= 0", {"service": "arrivals:1/2,1/5,3/10"}),
        ("a(1) >= 0", {"service": "arrivals:1/2,1/2"}),
        ("a(1) >= 0", {"service": "arrivals:0,1/2,1/2", "rho": "3/2", "capacity": 2}),
        ("enter_chance(2, 1, 4) > 0", {"capacity": 2}),
        ("a(1) >= 0", {"service": "gamma:1/2"}),
        ("a(1) >= 0", {"service": "hyperexponential:1@0.5,2@0.6"}),
        ("a(1) >= 0", {"service": "phase-type:[1,0;-1,1;1,-1]"}),
        ("a(1) >= 0", {"service": "phase-type:[1,0;-1,2;0,-1]"}),
        ("a(1) >= 0", {"rho": "1"}),
    ],
)
def test_what_means_nothing_is_not_accepted(claim, options):
    assert judge(at_a_point(claim, **options)).startswith(("rejected", "malformed"))


def test_bare_counts_do_not_move_with_the_load():
    file = written(service="arrivals:1/2,1/5,3/10", c="1/4", claim="diff(c * a(0), c) > 0")
    for claim, verdict in [("diff(a(0), rho) < 0", "fix rho"), ("diff(a(0), c) < 0", "not proved")]:
        file["claims"][0]["claim"] = claim
        assert verdict in judge(file)


@given(polynomials, polynomials)
def test_products_and_quotients(p, q):
    box_checker.work_left.set([10**6])
    assert box_checker.times(plain(p), plain(q)) == plain(p * q)
    if q.degree() > 0:
        assert box_checker.quotient(plain(p * q), plain(q)) == plain(p)
        assert box_checker.quotient(plain(p * q + 1), plain(q)) is None


@given(st.sets(st.integers(-3, 12), max_size=4), st.integers(0, 8), st.integers(1, 4))
def test_a_sign_is_given_just_where_there_is_no_root(roots, low, width):
    p = fmpz_poly([2501, -1000, 100])  # it comes close to 0 at 5
    for root in roots:
        p *= fmpz_poly([-root, 1])
    box_checker.work_left.set([10**6])
    asked = plain(p), Fraction(low), Fraction(low + width)
    if any(low < root < low + width for root in roots):
        with pytest.raises(box_checker.Rejected):
            box_checker.sign(*asked)
    else:
        assert box_checker.sign(*asked) == (1 if p(low + fmpq(1, 2)) > 0 else -1)


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("hyperexponential:1@0.5,2@0.6", "sum to 1"),
        ("arrivals:1/2,-1/4,3/4", "sum to 1"),
        ("hyperexponential:1@0.5,2@0.5,and more", "misspelt"),
        ("lognormal:1@1", "misspelt"),
        ("lognormal:1;1,1", "misspelt"),
        ("transform:1;1,1;1,2", "misspelt"),
        ("transform:1,1;1", "no mean"),
        ("transform:1;1", "no mean"),
    ],
)
def test_what_is_no_law_is_refused(law, words):
    assert words in judge(at_a_point("1 < 2", law))


@pytest.mark.parametrize("change", ["c=0", "f=-1", "rho=0", "rho=-1, capacity=2"])
def test_a_changed_model_needs_every_parameter_above_0(change):
    assert "does not exist" in judge(at_a_point(f"a(0; {change}) < 9"))


def test_the_least_values_of_a_distance_and_of_a_capacity():
    """With room for one, the loss is rho / (1 + rho)."""
    claim = "abs(1/2) == abs(-1/2) == 1/2 and least_capacity(4/9) == 1 == least_capacity(2)"
    assert judge(at_a_point(claim)) == "accepted"
    assert judge(at_a_point("loss(1) == p(1) == 4/9", capacity=1)) == "accepted"

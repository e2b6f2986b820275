"""What every law must do."""

import copy
import pickle
from fractions import Fraction

import pytest
from flint import arb, fmpq

from exactq import Limits, Model, audit, evaluate, export, regions, solve, verify
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, to_ball
from exactq.numbers.rational import to_fmpq
from exactq.service.registry import LAWS, read_law
from tests.service.laws import IRRATIONAL, RATIONAL, each_law

RHO = Fraction(7, 10)


def counts(text, n, bits, rho=RHO):
    with Arithmetic(bits) as arithmetic:
        return read_law(text).counts(to_fmpq(rho), n, arithmetic)


def flat(columns):
    return [x for column in columns for x in column]


def matches_integral(text, rho, k, ball):
    integral = read_law(text).count_by_integral(to_fmpq(rho), k, 76)
    return abs(integral - ball) < ball * arb("1e-19")


def test_every_registered_law_is_held_to_the_contract():
    names = {text.partition(":")[0] for text in RATIONAL + IRRATIONAL}
    assert names == {usage.partition(":")[0] for usage in LAWS}


@each_law
def test_it_is_a_value(text):
    law = read_law(text)
    solve(Model(law, RHO, "0.3", 3))  # fills its caches
    for twin in (read_law(str(law)), pickle.loads(pickle.dumps(law)), copy.deepcopy(law)):
        assert (twin, hash(twin), str(twin), repr(twin)) == (law, hash(law), str(law), repr(law))
    assert [read_law(other) for other in ("gamma:7", "uniform:1,9")].count(law) == 0
    for name in vars(law).keys() & law.__dataclass_fields__.keys():
        with pytest.raises(AttributeError):
            setattr(law, name, 1)


@pytest.mark.parametrize("text", ["deterministic", "uniform:1,3", "weibull:2", "lognormal:1"])
def test_a_subclass_is_still_written_as_the_law_that_it_is(text):
    law = read_law(text)
    named = type("Checkout", (type(law),), {})(*text.partition(":")[2].replace(",", " ").split())
    assert Model(named, RHO).to_json() == Model(law, RHO).to_json()


def test_a_low_limit_leaves_no_mark_on_a_law():
    law = read_law("erlang:2")
    with Limits(work=1):
        assert law.second_moment is None
    assert law.second_moment == Fraction(3, 2)


@each_law
def test_counts_are_accurate_and_add_up(text):
    coarse, fine = counts(text, 70, 100), counts(text, 30, 200)
    with Arithmetic(300):
        assert all(x.overlaps(y) for x, y in zip(flat(coarse.first(30)), flat(fine), strict=True))
        assert all(x.rel_accuracy_bits() > 70 for x in flat(coarse))
        a, T, S = coarse
        assert (sum(a) + T[-1]).contains(1)
        assert (sum(T) + S[-1]).contains(to_fmpq(RHO))
        assert all(T[k].overlaps(a[k + 1] + T[k + 1]) for k in range(69))
        assert all(S[k].overlaps(T[k + 1] + S[k + 1]) for k in range(69))
        if "arrivals" not in text:
            assert matches_integral(text, RHO, 25, a[25])
            assert not matches_integral(text, RHO, 25, a[25] * (1 + arb("1e-18")))


@each_law
def test_exact_counts_lie_in_the_balls(text):
    kind = read_law(text).kind(to_fmpq(RHO))
    assert (kind is Kind.RATIONAL) == (text in RATIONAL)
    if kind <= Kind.FIELD:
        with EXACT:
            exact = flat(read_law(text).counts(to_fmpq(RHO), 8, EXACT))
        assert all(isinstance(x, fmpq) for x in exact) == (kind is Kind.RATIONAL)
        with Arithmetic(400):
            balls = flat(counts(text, 8, 100))
            assert all(ball.overlaps(to_ball(x)) for ball, x in zip(balls, exact, strict=True))


@each_law
def test_every_use_works(text):
    model = Model(text, RHO, "0.31", 4)
    solution = solve(model)
    s, t = solution.policy
    V = [float(solution.value(i)) for i in range(t + 1)]
    assert s + 1 < t
    assert (solution.value(s + 1).exact is not None) == (text in RATIONAL)
    assert float(evaluate(model, "p", 0)) == pytest.approx(0.3)
    assert float(evaluate(model, "V", s + 1, policy=(s, s + 2))) >= V[s + 1]

    report = verify(model, horizon=3, digits=12)
    unmet = {claim.id for claim in report.claims if claim.verdict in ("refuted", "undecided")}
    assert unmet <= {"phase-1-three-region"}  # which is false for some laws

    assert regions(model, "0.31", "0.4")[0].policy == (s, t)
    assert audit(model, V=V).verdict == "pass"
    assert audit(model, V=[*V[: s + 1], V[s + 1] + 1e-6]).verdict == "fail"

    P, R = export(model).P, export(model).R
    values = 0 * R[:, 0]
    for _ in range(300):
        values = (R + (P @ values).T).max(axis=1)
    assert -values[: t + 1] == pytest.approx(V, abs=1e-9)


@pytest.mark.parametrize("rho", [Fraction(1, 10**6), Fraction(999, 1000)], ids=str)
@pytest.mark.parametrize(
    "text",
    [
        *(f"lognormal:{sigma}" for sigma in ("0.01", 5)),
        *(f"weibull:{shape}" for shape in ("0.1", "0.99", 50)),
        *(f"pareto:{alpha}" for alpha in ("1.01", 2, 3, 100, "1e9")),
        *(f"lomax:{alpha}" for alpha in ("1.01", 2, 100, "1e9")),
        "triangular:1,1.000000000000000000000001,2",
        "triangular:5,5.0000000001,5.0000000001",
        "uniform:1,1.000000000000000000000001",
        "discrete:0@0.5,1@0.499,1e5@0.001",
        "phase-type:[1,0,0;-1e6,1,0;0,-1,0;0,0,-1e-9]",
    ],
)
def test_extreme_parameters(text, rho):
    a, T, S = found = counts(text, 12, 80, rho)
    with Arithmetic(200):
        assert all(x.rel_accuracy_bits() > 60 for x in flat(found))
        assert (sum(a) + T[-1]).contains(1)
        assert (sum(T) + S[-1]).contains(to_fmpq(rho))
        assert matches_integral(text, rho, 11, a[11])


@pytest.mark.parametrize(
    ("text", "rho", "p_1"),
    [
        ("lomax:3", "0.5", "0.2124269731399544280410378615921472923990"),
        ("triangular:0,1,3", "0.8", "0.2162940738826826586218846122454082551764"),
    ],
)
def test_values_that_were_found_by_quadrature(text, rho, p_1):
    assert evaluate(Model(text, rho), "p", 1).digits(40) == p_1

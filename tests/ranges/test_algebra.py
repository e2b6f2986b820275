"""Functions of rho against mpmath, and each quantity against the solver."""

import mpmath
import pytest
from flint import arb, fmpq

from exactq import InputError, Model, Policy, maximize, verify
from exactq.language.statements import parse_claim
from exactq.language.syntax import Parser
from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import to_fmpq
from exactq.quantities.catalogue import QUANTITIES
from exactq.ranges.algebra.functions import RHO, C, F
from exactq.ranges.algebra.sequences import sequences
from exactq.ranges.algebra.unknowns import Place
from exactq.ranges.box import read_box
from exactq.ranges.decide import search
from exactq.ranges.signs.axis import Axis
from exactq.ranges.signs.roots import Point
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.samples import Sample, bounds_at
from exactq.ranges.split.size import Needs
from tests.ranges.support import HALF, HIGH, LOW, deterministic

QUEUE = "a(0) a(3) p(0) p(1) p(4) D(0) D(1) D(3) b(0,1) b(2,1) tail(0) tail(3) loss(1) loss(4)"
MEASURES = "mean_wait mean_length p(2;capacity=3) tail(1;capacity=3) mean_sojourn(;capacity=4)"
COSTS = "s t m V(1) V(2) V(3) V(9) V(1,0) V(2,1) V(3,3) V(9,1) phi(2) V(2;c=c/2) V(2;rho=rho/2)"
ARRIVALS = " ".join(f"arrival({i}) V({i},2)" for i in range(8))


@pytest.mark.parametrize("decides", [False, True])
def test_each_term_of_the_recurrence_is_solved_for_rightly(decides):
    box = read_box("uniform:0,2", {"rho": "0.5..0.6", "c": 1, "f": 1}, False, None)
    cases = Cases(box, Needs(decides))
    queue, unknowns = cases.family.queue, cases.axis.unknowns
    assert all(unknowns.vanishes(queue._solve_T(k) - queue.T(k)) for k in range(1, 5))
    assert not unknowns.cancels(queue.T(2) - queue._solve_T(2) + 1)


def w(x, j):
    """For deterministic service, by the classical alternating sum."""
    terms = (mpmath.exp(k * x) * (-k * x) ** (j - k) / mpmath.fac(j - k) for k in range(1, j + 1))
    return mpmath.fsum(terms)


@pytest.mark.parametrize("by_tails", [False, True])
@pytest.mark.parametrize("load", [lambda x: x, lambda x: 1 - x, lambda x: x * x, lambda x: HALF])
def test_series_enclose_the_taylor_coefficients(load, by_tails):
    axis = Axis(LOW, HIGH)
    value = deterministic(axis, load(RHO), by_tails).w(4)
    for slopes, found in enumerate((value, axis.unknowns.slope(value))):
        with mpmath.workdps(60), Arithmetic(256):

            def truth(x):
                return w(mpmath.mpf(0.5) if load(x) is HALF else load(x), 4)

            for step, width in ((0, 0), (0, 1), (1, 1)):
                at = mpmath.mpf(3) / 8 + mpmath.mpf(step) / 2**20
                place = Place(fmpq(3, 8), fmpq(3, 8) + fmpq(width, 2**20), 5, 128)
                series = axis.unknowns.series(found, place)
                for k in range(5):
                    exact = mpmath.diff(truth, at, k + slopes) / mpmath.fac(k)
                    assert series[k].overlaps(arb(mpmath.nstr(exact, 50), 1e-40))
                    assert series[k].rad() < (100 if width else 1e-20)


def test_far_terms_are_enclosed():
    axis = Axis(LOW, HIGH)
    known, place = deterministic(axis), Place(HALF, HALF, 3, 128)
    ours = [axis.unknowns.series(known.w(j), place)[0] for j in range(41)][-1]
    with mpmath.workdps(80), Arithmetic(256):
        assert abs(ours - arb(mpmath.nstr(w(mpmath.mpf(0.5), 40), 50))) < 1e-30
    uniform = sequences(Model("uniform:0,1", "1/2").service, RHO, axis.unknowns, False)
    assert axis.unknowns.series(uniform.T(30), Place(LOW, LOW, 9, 128))[1] > 0


@pytest.mark.parametrize(
    ("law", "costs", "names"),
    [
        *((law, (), f"{QUEUE} {MEASURES}") for law in ("erlang:2", "gamma:1/2", "uniform:0,1")),
        (
            "deterministic",
            (),
            "wait_tail(0) wait_tail(3/2) wait_tail(rho) p(2;rho=rho+1,capacity=4)",
        ),
        *(
            (law, costs, f"{COSTS} {ARRIVALS}")
            for law in ("erlang:3", "discrete:1@0.9,9@0.1", "full")
            for costs in (("0.44", "4.5"), ("0.2", "2"))
        ),
    ],
)
def test_each_quantity_is_the_solver_s(law, costs, names):
    """The box is a sliver that starts at the model, so its first case holds the model."""
    point = dict(zip(("rho", "c", "f"), ("0.6", *costs), strict=False))
    sides = {name: f"{x}..{float(x) + 1e-9:.9f}" for name, x in point.items()}
    full = law == "full"
    cases = Cases(read_box("exponential" if full else law, sides, full, None))
    model = next(cases.box.corners())
    rho = Point(to_fmpq(model.rho))
    corner = Sample(rho, *(to_fmpq(x or 1) for x in (model.c, model.f)))
    for name in names.split():
        node = Parser().expression(name)
        ours = cases.outcomes((None, [cases.whole]), (), lambda scope, x=node: scope.value(x))
        bounds = [bounds_at(cases.axis, corner.along(x), rho, 60) for _, x in ours]
        near = " or ".join(f"{low} - 1e-25 <= {name} <= {high} + 1e-25" for low, high in bounds)
        assert verify(model, claim=near).claims[0].verdict == "holds", name
        assert all(high - low < fmpq(1, 10**15) for low, high in bounds)


def test_waiting_on_arrival_costs_its_defining_sum():
    box = read_box("erlang:2", {"rho": "0.1..0.9", "c": "1..2", "f": "1..2"}, False, None)
    x, policy = Cases(box).family, Policy(3, 6)
    for i in range(1, 7):
        saved = sum(x.b(i, j) * (F - x.V(policy, i - 1 + j)) for j in range(7 - i))
        assert x.arrival_wait(policy, i) == C * x.D(i) + F - saved


@pytest.mark.parametrize("name", [x for x, entry in QUANTITIES.items() if entry.formula])
def test_each_quantity_of_the_catalogue_is_proved_near_its_value_and_not_beyond(name):
    kinds = [argument.kind for argument in QUANTITIES[name].arguments]
    arguments = ", ".join({"time": "3/2", "probability": "0.7"}.get(x, "2") for x in kinds)
    text = f"{name}({arguments})" if arguments else name
    model = Model("erlang:2", "0.6", "0.44", "2.5")
    value = verify(model, claim=f"{text} < -1e9").claims[0].witness["left"].bounds(12)[0]
    sliver = {"rho": "0.6..0.600001", "c": "0.44..0.440001", "f": "2.5"}
    cases = Cases(read_box("erlang:2", sliver, False, None))
    for slack, holds in (("1e-3", True), ("-1e-3", False)):
        claim = parse_claim(f"{value} - 1e-3 < {text} < {value} + {slack}")
        found = search.Search(cases, [claim])
        assert (not any(found.faults()) and not found.doubtful.left) == holds


def test_a_long_function_keeps_its_value_when_its_parts_are_named():
    x = Cases(read_box("deterministic", {"rho": "0.1..0.9"}, False, None)).family
    long = (RHO + x.queue.a(0) + 1) ** 6 * (C * C + C * F + F + 1)
    assert len(x._shortened(long).top) == 4
    for value in (long, long / C):
        assert x.unknowns.expanded(x._shortened(value)) == value


def test_a_capacity_lets_a_changed_load_be_1():
    """With room for one, the server is busy for the share rho / (1 + rho) of the time."""
    asked = "p(1; rho=1, capacity=1) + p(3; rho=1, capacity=3)"
    best = maximize("deterministic", asked, rho="0.1..0.2")
    with mpmath.workdps(50):
        assert best.value.digits(20) == mpmath.nstr(0.5 + 1 / (1 + w(mpmath.mpf(1), 2)), 20)


def test_every_sojourn_is_longer_than_0():
    best = maximize(expression="sojourn_tail(0)", rho="0.5", digits=3)
    assert best.lower <= 1 <= best.upper


@pytest.mark.parametrize(
    ("law", "expression", "options", "words"),
    [
        ("erlang:2", "a(0; service=arrivals:1/2,1/2, rho=rho)", {}, "fix rho"),
        ("erlang:2", "c(; capacity=3)", {}, "no capacity"),
        ("exponential", "p(1; service=erlang:2)", {"full_control": True}, "full control"),
        ("deterministic", "p(1; rho=a(0))", {}, "built from numbers"),
        ("exponential", "p(1; rho=2*rho)", {}, "below 1"),
    ],
)
def test_a_change_that_leaves_no_model_is_refused(law, expression, options, words):
    with pytest.raises(InputError, match=words):
        maximize(law, expression, rho="0.4..0.6", c=1, f=2, **options)

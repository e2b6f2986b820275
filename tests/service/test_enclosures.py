"""The error bounds. They are tried at so few bits that they, not rounding, set the radius."""

from collections import deque
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import Discrete, LimitError, Limits, Lognormal, Model, Samples, Weibull, evaluate, solve
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear
from exactq.progress import listener
from exactq.service import trapezoid
from exactq.service.counts import light_tailed_counts, poisson_counts
from exactq.service.incomplete_gamma import poisson_tails, scaled_expint
from exactq.service.registry import read_law
from exactq.service.weibull_series import series_counts, transform_series
from tests.service.test_contract import counts, flat, matches_integral

loads = st.fractions(Fraction(1, 100), 5, max_denominator=100).map(
    lambda x: fmpq(*x.as_integer_ratio())
)


def integrated(law, rho, n, bits):
    """The trapezoid rule's a_k and last tails, cut at `bits` but computed with far more."""
    with Arithmetic(200):
        rule = trapezoid._Rule(law, rho, n + 1, bits)
        return [x for x, _ in zip(rule.terms(0), range(n), strict=False)] + [*rule.tails(n)]


def encloses(law, rho, n, bits, truth):
    with Arithmetic(200):
        exact = [*truth.a, truth.T[-1], truth.S[-1]]
        pairs = zip(integrated(law, rho, n, bits), exact, strict=True)
        return all(x.is_finite() and x.contains(y) for x, y in pairs)


@settings(max_examples=25)
@given(st.sampled_from(["0.3", "0.5", "1", "1.5", "4", "30"]), loads, st.integers(2, 30))
def test_the_rule_encloses_the_weibull_series(shape, rho, n):
    with Arithmetic(200) as fine:
        assert encloses(Weibull(shape), rho, n, 20, Weibull(shape).counts(rho, n, fine))


@settings(max_examples=15)
@given(st.sampled_from(["0.001", "0.2", "1", "3"]), loads, st.integers(2, 30))
def test_the_rule_encloses_a_finer_rule(sigma, rho, n):
    with Arithmetic(80) as fine:
        assert encloses(Lognormal(sigma), rho, n, 20, Lognormal(sigma).counts(rho, n, fine))


def test_a_rule_that_ignores_growth_off_the_axis_is_caught(monkeypatch):
    rho, truth = fmpq(1, 2), counts("exponential", 30, 200, Fraction(1, 2))
    assert encloses(Weibull(1), rho, 30, 20, truth)
    monkeypatch.setattr(Weibull, "log_growth", lambda *_: arb(1))
    assert not encloses(Weibull(1), rho, 30, 20, truth)


@pytest.mark.parametrize("shape", ["1/3", "7/10", "13/10", "3"])
def test_a_short_weibull_series_encloses_the_rule(shape):
    with Arithmetic(200):
        short = series_counts(fmpq(shape), fmpq(9, 10), 12, 40)
        finer = integrated(Weibull(shape), fmpq(9, 10), 12, 150)
        assert all(x.overlaps(y) for x, y in zip(short.a, finer, strict=False))
        assert min(x.rel_accuracy_bits() for x in flat(short)) >= 30


@pytest.mark.parametrize("shape", ["1/2", "1", "3/2", "7"])
@pytest.mark.parametrize("s", [acb(0.01, 0.02), acb(0, 0.75), acb(0.5, -2)], ids=str)
def test_a_short_series_of_the_weibull_transform_encloses_its_integral(shape, s):
    with Arithmetic(96):
        true = trapezoid.IntegratedLaw.transform_at(Weibull(shape), s)
        short = transform_series.__wrapped__(fmpq(shape), 3)(s)
        assert short.contains(true)
        assert short.rad() < 0.01 or abs(s) > 0.5
        assert (found := Weibull(shape).transform_at(s)).overlaps(true)
        assert found.rad() < 1e-22


@given(st.integers(2, 300), st.integers(1, 4000))
def test_poisson_tails(n, tenths):
    with Arithmetic(300):
        truth = poisson_counts(fmpq(tenths, 10), n, Arithmetic(300))
        T, S = poisson_tails(n, 12)(arb(fmpq(tenths, 10)))
        rough = poisson_counts(fmpq(tenths, 10), n, Arithmetic(4))
        assert all(x.overlaps(truth.T[-1]) and x.is_finite() for x in (T, rough.T[-1]))
        assert all(x.overlaps(truth.S[-1]) and x.is_finite() for x in (S, rough.S[-1]))


@pytest.mark.parametrize(
    "text", ["lognormal:0.3", "weibull:2", "weibull:0.7", "pareto:40.5", "uniform:1,3"]
)
def test_far_tails_keep_their_digits(text):
    far = counts(text, 600, 100)
    with Arithmetic(200):
        assert far.a[-1] < arb("1e-30")
        assert all(x.rel_accuracy_bits() > 80 for x in flat(far))
        assert matches_integral(text, Fraction(7, 10), 599, far.a[-1])


@pytest.mark.parametrize(
    ("text", "transform"),
    [
        ("weibull:2", "1 - sqrt(pi)*s/2*exp(s^2/4)*erfc(s/2)"),
        ("weibull:1/2", "sqrt(pi/s)/2*exp(1/(4*s))*erfc(1/(2*sqrt(s)))"),
        ("uniform:1,3", "(exp(-s) - exp(-3*s))/(2*s)"),
        ("pareto:3/2", "(1 - 2*s)*exp(-s) + 2*sqrt(pi)*s^(3/2)*erfc(sqrt(s))"),
        ("discrete:1@0.5,3@0.5", "exp(-2*s)*cosh(s)"),
        ("phase-type:[1,0;-1,1;0,-2]", "2/((1 + s)*(2 + s))"),
    ],
)
def test_a_law_agrees_with_its_transform_to_300_digits(text, transform):
    law, same = (Model(x, "0.8", "0.234", 7) for x in (text, f"laplace:{transform}"))
    assert solve(law).value(6).digits(300) == solve(same).value(6).digits(300)


def test_lognormal_at_a_precision_where_tails_are_subtracted():
    fine, coarse = counts("lognormal:0.2", 8, 400), counts("lognormal:0.2", 8, 100)
    assert all(x.rel_accuracy_bits() > 380 for x in flat(fine))
    assert all(x.overlaps(y) for x, y in zip(flat(fine), flat(coarse), strict=True))


def test_a_remembered_result_is_not_used_for_another_load_or_more_digits():
    law = read_law("uniform:1,3")
    for rho, k, digits in [("0.5", 2, 5), ("0.6", 2, 5), ("0.5", 2, 80), ("0.5", 90, 5)]:
        used, fresh = (evaluate(Model(x, rho), "a", k, digits=digits) for x in (law, str(law)))
        assert used.digits() == fresh.digits()


def test_a_transform_whose_tails_cost_too_much_memory_is_refused_at_once():
    light, heavy = (
        read_law(f"laplace:{x}") for x in ("exp(-s)/(1+s)", "(1 + sqrt(s))*exp(-sqrt(s))")
    )
    with pytest.raises(LimitError, match="memory"):
        evaluate(Model(light, "0.5"), "p", 100_000).digits()
    light._afford_subtraction(fmpq(1, 2), 40_000)
    heavy._afford_subtraction(fmpq(1, 2), 2_000_000)


@pytest.mark.parametrize("ratio", [fmpq(1, 5), fmpq(2, 3), fmpq(9, 10)])
def test_a_cut_tail_encloses_the_geometric_law_that_attains_its_bound(ratio):
    def terms(n):
        return [arb((1 - ratio) * ratio**k) for k in range(n)]

    with Arithmetic(300):
        found = light_tailed_counts(terms, lambda k: ratio, ratio / (1 - ratio), 30, Arithmetic(3))
        assert found.T[-1].overlaps(arb(ratio**30))
        assert found.S[-1].overlaps(arb(ratio**31 / (1 - ratio)))


def test_the_exponential_integral_of_a_high_order_encloses_flints():
    with Arithmetic(200):
        truth = arb(3).exp() * arb(3).expint(arb(fmpq(101, 2)))
        found = scaled_expint(fmpq(101, 2), fmpq(3), 12)
        assert found.contains(truth)
        assert found.rel_accuracy_bits() > 12


def test_an_instant_service_has_no_arrivals():
    with Arithmetic(64):
        assert poisson_counts(fmpq(0), 2, Arithmetic(64)) == ([1, 0], [0, 0], [0, 0])


@pytest.mark.parametrize("law", [Lognormal(3), Weibull("0.2")], ids=str)
def test_a_wide_law_keeps_its_strip_narrow_and_its_mean(law):
    rho = fmpq(1, 2)
    with Arithmetic(30) as balls:
        rule, found = trapezoid._Rule(law, rho, 6, 30), law.enclose(rho, 5, balls)
        assert rule._strip(rho, 6)[0] * rule.spread < 1.51
        assert (sum(found.T) + found.S[-1]).contains(rho)
        assert found.S[-1].rel_accuracy_bits() > 10


def test_a_mixture_asks_each_part_at_its_own_load():
    # Gamma service of shape 1/2 has a rational a_0 at rho = 5/8.
    law = read_law("mixture:(gamma:1/2)*5@0.5,(exponential)*3@0.5")
    assert (law.kind(fmpq(1, 2)), law.kind(fmpq(25, 32))) == (Kind.RATIONAL, Kind.FIELD)
    level = read_law("mixture:(exponential)@0.5,(weibull:1)@0.5")
    assert (level.memoryless, level.second_moment) == (True, 2)


def test_the_edges_of_a_family():
    assert (read_law("pareto:2").second_moment, Weibull(1).ageing) == (None, {"nbu", "dfr"})


def test_many_samples_are_summed_in_batches_with_progress():
    times = [Fraction(n * n, 1000) for n in range(1200)]
    labels = []
    token = listener.set(lambda items, label, total: labels.append(label) or items)
    try:
        a_5 = evaluate(Model(Samples(times), "0.7"), "a", 5).digits(25)
    finally:
        listener.reset(token)
    assert labels.count("Service times") == 1
    same = str(Discrete(times, [Fraction(1, 1200)] * 1200))
    with Arithmetic(100):
        assert matches_integral(same, Fraction(7, 10), 5, arb(a_5))


@pytest.mark.parametrize(
    "text", ["lognormal:31", "lognormal:300", "lognormal:1e999", "weibull:1e-9"]
)
def test_an_integral_too_wide_to_sum_is_refused(text):
    with pytest.raises(LimitError, match="work="):
        solve(Model(text, "0.5", "0.3", 4))


@pytest.mark.parametrize(
    "text", ["discrete:0@0.9,1@0.1", "mixture:(deterministic)@0.5,(exponential)@0.5"]
)
def test_long_exact_blends_wait_for_finer_balls(text):
    law, rho = read_law(text), fmpq(1, 2)
    with Arithmetic(0, short_only=True) as short_only:
        assert len(law.counts(rho, 8, short_only).a) == 8
        with pytest.raises(Unclear):
            law.counts(rho, 30, short_only)
    with EXACT:
        assert len(law.counts(rho, 30, EXACT).a) == 30


def test_the_work_limit_can_be_moved():
    with Limits(work=1000), pytest.raises(LimitError, match="work="):
        solve(Model("lognormal:1", "0.5", "0.3", 4))


@pytest.mark.parametrize("shape", ["1/10", "20"])
@pytest.mark.parametrize("rho", [fmpq(1, 10), fmpq(3)])
def test_the_cut_tail_of_a_gamma_law_is_enclosed(shape, rho):
    with Arithmetic(300):
        a, T, _ = read_law(f"gamma:{shape}").counts(rho, 12, Arithmetic(1))
        assert T[-1].overlaps(1 - sum(a))


@pytest.mark.parametrize("n", [2, 3, 50, 400])
def test_poisson_tails_are_enclosed_where_their_series_fall_slowest(n):
    with Arithmetic(200) as fine:
        for x in (n + fmpq(k, 4) for k in (-4, 0, 1, 2, 4, n, 4 * n, 12 * n)):
            truth = poisson_counts(x, n, fine)
            for bits in (0, 2, 6):
                found = poisson_tails(n, bits)(arb(x))
                assert all(map(arb.overlaps, found, (truth.T[-1], truth.S[-1])))


@pytest.mark.parametrize(
    "law", [*map(Lognormal, ("0.1", 1, 5)), *map(Weibull, ("0.2", 1, 5))], ids=str
)
def test_the_integrand_grows_off_the_axis_by_no_more_than_its_bound(law):
    y, spread = np.linspace(-30, 12, 4000), float(law.spread)

    def log_area(y, k, rho):
        log_x = np.log(rho) - float(law.log_mean(arb(spread))) + spread * y
        density = y - np.exp(y) if isinstance(law, Weibull) else -y * y / 2
        return np.logaddexp.reduce((density + k * log_x - np.exp(log_x)).real)

    for k, rho, share in product((0, 1, 6), (1e-3, 0.5, 8), (0.2, 1.4)):
        d = share / max(spread, 1)
        bound = law.log_growth(arb(d), arb(spread), k, fmpq(*rho.as_integer_ratio()))
        assert log_area(y + 1j * d, k, rho) - log_area(y, k, rho) < float(bound) + 1e-9


def test_the_rule_is_made_for_the_two_counts_past_the_last(monkeypatch):
    asked, honest = [], Lognormal.log_growth
    monkeypatch.setattr(Lognormal, "log_growth", lambda *at: asked.append(at[3]) or honest(*at))
    with Arithmetic(20) as balls:
        Lognormal(1).enclose(fmpq(1, 2), 5, balls)
    assert min(asked) >= 6  # S_4 is a mixture of integrands of a_6


def test_the_error_of_the_step_is_attained_by_a_normal_density():
    with Arithmetic(200):
        rule = trapezoid._Rule(Lognormal("1e-9"), fmpq(1, 2), 0, 20)
        total = rule.h * sum(rule.law.log_density(rule.h * j).exp() for j in range(-30, 31))
        assert 0.99 * rule.error < total - 1 < rule.error


@pytest.mark.parametrize("sides", [("9/10", "1/1000000"), ("1/1000000", "9/10"), ("9/10", "9/10")])
@pytest.mark.parametrize("error", [0, 0.375])
def test_a_window_encloses_a_slow_tail_and_the_worst_error_of_the_step(sides, error):
    left, right = map(fmpq, sides)

    def term(j):
        return arb(right if j > 0 else left) ** abs(j)

    with Arithmetic(200):
        rule = trapezoid._Rule(Lognormal(1), fmpq(1, 2), 0, 14)
        rule.error = arb(error)
        whole = (1 / (1 - left) + right / (1 - right)) * rule.h
        for reach in (0, 99):
            found, _ = rule._integral(term, -reach, deque(map(term, range(-reach, reach + 1))))
            assert found.is_finite()
            assert all(found.contains(whole / (1 + x)) for x in (error, -error))

"""Laws as people write them: SciPy's, in floats, or with a time scale."""

import re
from fractions import Fraction

import pytest
from flint import arb, fmpq
from scipy import stats

from exactq import (
    Deterministic,
    Discrete,
    Exponential,
    Gamma,
    InputError,
    Lognormal,
    Mixture,
    Model,
)
from exactq.numbers.arithmetic import EXACT, Arithmetic
from exactq.service.registry import read_law


@pytest.mark.parametrize(
    ("frozen", "text"),
    [
        (stats.expon(scale=4), "exponential"),
        (stats.gamma(2, 0, 0.1), "erlang:2"),
        (stats.gamma(a=1.5, scale=2), "gamma:3/2"),
        (stats.erlang(3), "erlang:3"),
        (stats.uniform(1, 2), "uniform:1,3"),
        (stats.pareto(2.5, scale=3), "pareto:2.5"),
        (stats.lomax(2.5, scale=3), "lomax:2.5"),
        (stats.triang(1 / 3, 1, 3), "triangular:1,2,4"),
        (stats.weibull_min(0.5, scale=3), "weibull:0.5"),
        (stats.rv_discrete(values=([1, 4], [1 / 3, 2 / 3])), "discrete:1@1/3,4@2/3"),
    ],
)
def test_a_frozen_law_brings_its_shape_and_its_time_scale(frozen, text):
    model = Model.from_rates(frozen, arrival_rate="0.01")
    assert str(model.service) == text
    assert float(1 / model.service_rate) == pytest.approx(frozen.mean())


def test_an_irrational_mean_is_not_rounded_in_silence():
    frozen = stats.lognorm(0.5, scale=2)
    assert Model(frozen, rho=0.5).service == Lognormal("1/2")
    assert Model.from_rates(frozen, arrival_rate=1, service_rate=2).rho == 0.5
    with pytest.warns(UserWarning, match="rounded to 2.26629690613365"):
        model = Model.from_rates(frozen, arrival_rate=0.1)
    assert model.rho == pytest.approx(0.226629690613365, rel=1e-14)
    with pytest.raises(InputError, match="range of doubles"):
        Model.from_rates(stats.lognorm(50), arrival_rate=0.1)


def test_irrational_means_keep_their_scales_in_a_mixture():
    with pytest.warns(UserWarning, match="rounded"):
        short, long = Mixture({stats.weibull_min(2, scale=x): 0.5 for x in (1, 10)}).means
    assert long / short == pytest.approx(10)


@pytest.mark.parametrize("rate", ["3", "0.7", "49", "1.1", "123.456", "4"])
def test_a_scale_written_as_one_over_a_rate(rate):
    model = Model.from_rates(stats.expon(scale=1 / float(rate)), arrival_rate="0.1")
    assert model.service_rate == Fraction(rate)


@pytest.mark.parametrize("scale", ["0.333333", "0.1234567890123456", "3"])
def test_any_other_scale_is_its_shortest_decimal(scale):
    model = Model.from_rates(stats.expon(scale=float(scale)), arrival_rate="0.1")
    assert model.service_rate == 1 / Fraction(scale)


def test_frozen_laws_mix_at_their_own_scales():
    assert Mixture([stats.expon(scale=2), stats.gamma(2, scale=3)], [0.5, 0.5]).mean == 4


@pytest.mark.parametrize(
    ("frozen", "words"),
    [
        (stats.norm(5), "'norm'"),
        (stats.poisson(2), "'poisson'"),
        (stats.expon(2), "not loc="),
        (stats.gamma, "needs its parameters"),
        (stats.gamma([1, 2]), "rational number"),
        (stats.lomax(3, 1), "not loc="),
        (stats.triang(2), "between 0 and 1"),
        (stats.uniform(-1, 3), "negative"),
    ],
)
def test_other_distributions_are_refused_by_name(frozen, words):
    with pytest.raises(InputError, match=words):
        Model(frozen, rho=0.5)


def test_floats_may_stand_for_simple_fractions():
    assert Discrete([1, 2], [1 / 3, 2 / 3]).probabilities == (Fraction(1, 3), Fraction(2, 3))
    assert Discrete([1, 2, 3], [0.1, 1 / 7, 53 / 70]).probabilities[1] == Fraction(1, 7)
    for near in ([0.333, 0.666], [1 / 3, 0.6666666666666], ["0.3333333333333333", 2 / 3]):
        with pytest.raises(InputError, match="exactly 1"):
            Discrete([1, 2], near)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Exponential(2), "`service_rate='0.5'` if 2 is the mean"),
        (lambda: Deterministic(4), "`service_rate='0.25'`"),
        (lambda: Gamma(2, scale=3), r"write it as Gamma\(shape\)"),
        (Lognormal, r"write it as Lognormal\(sigma\)"),
    ],
)
def test_a_time_scale_in_python_says_what_to_write(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("exponential:10", ["--service exponential", "--service-rate 0.1 if 10 is the mean"]),
        ("lognormal:1.2,0.5", ["--service lognormal:0.5", "--service-rate 0.2658"]),
        ("erlang:2,3", ["--service erlang:2", "--service-rate 1/6"]),
        ("pareto:1,2", ["pareto:ALPHA"]),
        ("lognormal:1e9,1", ["lognormal:SIGMA"]),
    ],
)
def test_a_time_scale_in_text_says_what_to_type(cli, text, words):
    assert cli(f"evaluate a --rho 0.5 --service {text}").refused(*words)


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        ("exponential", {"nbu", "dfr"}),
        ("deterministic", {"nbu"}),
        ("gamma:3/2", {"nbu"}),
        ("gamma:1/2", {"dfr"}),
        ("weibull:2", {"nbu"}),
        ("weibull:1/2", {"dfr"}),
        ("uniform:0,1", {"nbu"}),
        ("discrete:1@0.9,2@0.1", {"nbu"}),
        ("discrete:1@0.99,50@0.01", set()),
        ("hyperexponential:1@0.5,9@0.5", {"dfr"}),
        ("mixture:(gamma:1/2)*1@0.5,(exponential)*7@0.5", {"dfr"}),
        ("mixture:(erlang:9)*1@0.99,(erlang:9)*50@0.01", set()),
        ("pareto:3", set()),
    ],
)
def test_a_laws_ageing_class_shows_in_its_counts(text, classes):
    law = read_law(text)
    assert law.ageing == classes
    with Arithmetic(200) as balls:
        T = [1, *law.counts(fmpq(1, 2), 17, balls).T]
    broken = {
        "nbu": any(T[k + j] > T[k] * T[j] for k in range(8) for j in range(8)),
        "dfr": any(T[k] ** 2 > T[k - 1] * T[k + 1] for k in range(1, 16)),
    }
    assert {name for name in broken if not broken[name]} == classes


@pytest.mark.parametrize("transform", ["1/(1+s)**3", "1/2+1/(2+s)", "2/((1+s)*(s**2+2*s+2))"])
def test_a_rational_transform_stays_tight_far_out(transform):
    law, rho = read_law(f"laplace:{transform}"), fmpq(1, 2)
    with Arithmetic(400) as balls:
        enclosed = law.enclose(rho, 700, balls)
    with EXACT:
        exact = law.counts(rho, 700, EXACT)
    with Arithmetic(1000):
        for balls, fractions in zip(enclosed, exact, strict=True):
            assert all(x.contains(arb(y)) for x, y in zip(balls, fractions, strict=True))
            assert balls[-1].rel_accuracy_bits() > 200  # subtraction would lose about 1,000 or more


@pytest.mark.parametrize(
    ("text", "twins"),
    [
        ("exponential:4", [stats.expon(scale=4), stats.expon(scale=1 / 4)]),
        ("gamma:3,4", [stats.gamma(3, scale=4), stats.gamma(3, scale=1 / 4)]),
        ("weibull:3,4", [stats.weibull_min(3, scale=4)]),
        ("pareto:3,4", [stats.pareto(3, scale=4)]),
        ("lomax:3,4", [stats.lomax(3, scale=4)]),
    ],
)
def test_the_rate_that_is_offered_for_a_time_scale_is_scipys(text, twins):
    with pytest.raises(InputError) as error:
        read_law(text)
    rates = re.findall("service_rate='(.*?)'", str(error.value))
    assert [float(1 / Fraction(x)) for x in rates] == pytest.approx([x.mean() for x in twins])


def test_the_ends_of_scipys_families():
    for share, text in ((0, "triangular:0,0,1"), (1, "triangular:0,1,1")):
        assert Model(stats.triang(share), "1/2").service == read_law(text)
    assert read_law("weibull:1/3").scipy_mean == stats.weibull_min(1 / 3).mean() == 6

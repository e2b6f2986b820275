"""Every law through every ability. Each is checked against another that shares no formula."""

from math import comb, factorial

import pytest
from flint import acb, arb, fmpq

from exactq import InputError
from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import to_fmpq
from exactq.service.functions import NUMBERS
from exactq.service.registry import LAWS, read_law
from tests.service.laws import IRRATIONAL, RATIONAL, each_law

FIRST_INFINITE = {"pareto:3/2": 2, "lomax:5/2": 3}
IRRATIONAL_MOMENTS = ("lognormal:1", "weibull:2")


def close(x, y, error):
    return abs(x - y) < error


def counts(law, rho, n):
    return law.counts(to_fmpq(law.fixed_rho or rho), n, Arithmetic(100))


@pytest.fixture(autouse=True)
def balls():
    with Arithmetic(100):
        yield


@pytest.mark.parametrize("usage", LAWS)
def test_the_registry_describes_it(usage):
    assert LAWS[usage].load().__name__ == LAWS[usage].class_name
    assert LAWS[usage].meaning


@pytest.mark.parametrize("text", [*RATIONAL, *IRRATIONAL, "pareto:30.5"])
def test_moments_are_the_factorial_moments_of_the_counts(text):
    law, first_infinite = read_law(text), 3 if "(pareto" in text else FIRST_INFINITE.get(text, 5)
    rho = to_fmpq(law.fixed_rho or fmpq(1, 1000))
    S = counts(law, rho, 60).S
    assert law.moment(0) == law.moment(1) == 1 == law.rational_moment(1)
    for k in range(2, 4 if law.transform_only else first_infinite):
        falling = factorial(k) * sum(comb(j, k - 2) * x for j, x in enumerate(S))
        heavy = first_infinite < 5  # then the sum converges slowly
        assert close(
            falling / rho**k,
            law.moment(k),
            arb(0.05 if heavy else 1e-9) * law.moment(k) + arb(1e-25),
        )
        assert (law.rational_moment(k) is None) == (text in IRRATIONAL_MOMENTS)
    assert law.second_moment in (law.rational_moment(2), None if law.transform_only else 0)
    if first_infinite < 5:
        for k in (first_infinite, first_infinite + 1):
            assert f"no finite moment of order {k}" in law.infinite_moment(k)
            assert law.rational_moment(k) is None
            with pytest.raises(InputError, match="no finite moment"):
                law.moment(k)


def test_a_transform_shows_which_moments_are_infinite():
    law = read_law("laplace:exp(-s)/2+(1+sqrt(s))*exp(-sqrt(s))/2")
    assert law.infinite_moment(2)
    assert law.infinite_moment(4)


@each_law
def test_the_transform_generates_the_counts(text):
    law, z = read_law(text), acb(0.25, -0.25)
    rho = to_fmpq(law.fixed_rho or fmpq(3))
    value = law.transform_at(rho * (1 - z))
    assert close(value, sum(a * z**k for k, a in enumerate(counts(law, rho, 50).a)), 1e-20)
    sides = law.rational_transform()
    assert (sides is not None) == (text in RATIONAL)
    if sides:
        assert sides[0].gcd(sides[1]) == 1
        assert close(sides[0](rho) / sides[1](rho), counts(law, rho, 1).a[0], 1e-20)
    wide = law.transform_at(acb(arb(2, 1e-3), 1))
    assert wide.contains(law.transform_at(acb(2.0009, 1)))


@each_law
def test_closed_forms_give_the_counts(text):
    law, rho, k, step = read_law(text), fmpq(7, 10), 2, fmpq(1, 4)
    expected = counts(law, rho, k + 1).a[k]
    if (closed := law.closed_count(rho, k, NUMBERS)) is not None:
        assert close(closed, expected, 1e-20)
    nodes = (arb(j * step).exp() for j in range(-80, 80))  # the trapezoid rule in log x
    terms = [
        x * weight * (rho * time) ** k * (-rho * time).exp() / factorial(k)
        for x in nodes
        for time, weight in law.closed_densities(x, NUMBERS)
    ]
    assert not terms or close(sum(terms) * step, expected, 1e-7)


@each_law
def test_the_ratio_of_counts(text):
    law, rho = read_law(text), fmpq(7, 10)
    known = text.startswith(("exponential", "erlang", "gamma", "deterministic")) or law.memoryless
    assert (law.count_ratio(rho, 3) is not None) == known
    if known:
        a = counts(law, rho, 5).a
        assert (a[4] / a[3]).overlaps(arb(law.count_ratio(rho, 3)))
        assert law.second_moment == 1 + law.gamma_variance


@each_law
def test_the_distribution_fits_the_excess_and_the_transform(text):
    law, step, n = read_law(text), fmpq(1, 64), 256
    assert law.timed == (law.fixed_rho is None) == ("arrivals" not in text)
    assert law.transform_only == ("sqrt" in text)
    if law.transform_only or not law.timed:
        for power in (0, 1):
            with pytest.raises(InputError, match="distribution"):
                law.overshoots(power, step, n)
        return
    P = [arb(x) for x in (law.survival(fmpq(0)), *law.overshoots(0, step, n))]
    e = law.excess(step, n)
    assert all(x.rad() < 1e-20 for x in P + e)
    for j in range(n):  # P falls, and e falls by its integral
        assert P[j + 1] - 1e-18 < (e[j] - e[j + 1]) / step < P[j] + 1e-18
    s = 6  # the transform of e is (L - 1 + s) / s^2, here by the trapezoid rule
    area = (sum(x * arb(-s * j * step).exp() for j, x in enumerate(e)) - 0.5) * step
    assert close(area, (law.transform_at(acb(s)) - 1 + s) / s**2, 3e-4)
    assert arb(law.survival(50 * step)).overlaps(P[50])
    if law.longest:
        end = to_fmpq(law.longest)
        assert law.survival(end) == 0 < law.survival(end - fmpq(1, 10**9))


@each_law
def test_the_distribution_steps_down_at_the_atoms(text):
    law, tiny = read_law(text), fmpq(1, 10**25)
    if law.timed and not law.transform_only:
        atoms = law.atoms()
        assert list(atoms) == sorted(atoms)
        assert bool(atoms) == any(name in text for name in ("determ", "discrete", "samples"))
        for x, mass in atoms.items():
            assert close((law.survival(x - tiny) if x else 1) - arb(law.survival(x)), mass, 1e-20)
            assert isinstance(law.survival(x), fmpq) or "mixture" in text


def test_a_rational_transform_may_have_an_atom_at_zero():
    law = read_law("laplace:1/4+3/(4+4*s)")
    assert (law.atoms(), law.survival(fmpq(0))) == ({0: fmpq(1, 4)}, fmpq(3, 4))


@each_law
def test_components_keep_the_probability_and_the_mean(text):
    parts = list(read_law(text).components())
    assert sum(p for _, p, _ in parts) == sum(p * share for _, p, share in parts) == 1
    assert all(list(law.components()) == [(law, 1, 1)] for law, _, _ in parts)

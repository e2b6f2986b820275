"""The special functions behind the distributions, at points that the contract does not reach."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from flint import arb, ctx, fmpq, fmpq_poly

from exactq.numbers.arithmetic import Arithmetic
from exactq.service.incomplete_gamma import upper_gamma
from exactq.service.rational import inverse
from exactq.service.registry import read_law

z = fmpq_poly([0, 1])


@pytest.fixture(autouse=True)
def balls():
    with Arithmetic(96):
        yield


def test_a_pole_that_cancels():
    assert inverse((z + 2, (z + 1) * (z + 2)))(fmpq(1)).overlaps(arb(-1).exp())


def test_a_repeated_real_pole():
    assert abs(inverse((z**0, (z + 1) ** 2))(fmpq(2)) - 2 * arb(-2).exp()) < 1e-20


def test_repeated_complex_poles():
    x, value = arb(2), inverse((z**0, (z**2 + 1) ** 3))(fmpq(2))
    assert value.overlaps(((3 - x**2) * x.sin() - 3 * x * x.cos()) / 8)
    assert value.rel_accuracy_bits() > 70


@pytest.mark.parametrize("text", ["hyperexponential:1@1/2,3@1/2", "phase-type:[.5,.5;-3,0;0,-1]"])
def test_the_excess_of_two_exponentials(text):
    true = [(arb(-j).exp() + 3 * arb(fmpq(-j, 3)).exp()) / 4 for j in range(4)]
    assert all(map(arb.overlaps, read_law(text).excess(fmpq(1, 2), 3), true))


@pytest.mark.parametrize("a", [fmpq(1, 3), fmpq(40), fmpq(601)], ids=str)
def test_the_incomplete_gamma_function(a):
    for x in (arb(1e-30), arb(a) / 2, arb(a), arb(3 * a), arb(3 * a + 70)):
        found = upper_gamma(a)(x)[0]
        with ctx.workprec(400):
            assert found.overlaps(x.gamma_upper(arb(a), regularized=1))
        assert found.rad() < 1e-20


@pytest.mark.parametrize("a", [1, 8, 40, 400])
@pytest.mark.parametrize("bits", [1, 4, 8])
def test_the_incomplete_gamma_function_is_enclosed_when_cut_very_short(monkeypatch, a, bits):
    monkeypatch.setattr("exactq.service.incomplete_gamma.ctx", SimpleNamespace(prec=bits))
    upper = upper_gamma(fmpq(a))
    for x in map(arb, (a / 2, a - 0.1, a + 0.5, 1.2 * a - 0.1, 2 * a + 1)):
        assert upper(x)[0].overlaps(x.gamma_upper(arb(a), regularized=1))


def test_the_longest_service_in_mean_services():
    laws = {
        "discrete:0@1/4,3/2@1/2,5@1/4": 2.5,
        "uniform:1,3": 1.5,
        "triangular:0,1,3": Fraction(9, 4),
        "mixture:(deterministic)*1@1/2,(uniform:0,6)@1/2": 3,
        "mixture:(deterministic)@1/2,(exponential)@1/2": None,
    }
    assert {law: read_law(law).longest for law in laws} == laws

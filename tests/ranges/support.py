"""Boxes and short forms that several files share."""

from fractions import Fraction

from flint import fmpq

from exactq import Model, prove
from exactq.ranges.algebra.functions import RHO
from exactq.ranges.algebra.sequences import sequences

LOW, HALF, HIGH = fmpq(1, 4), fmpq(1, 2), fmpq(3, 4)
SMALL = {"rho": "0.6..0.7", "c": "0.4..0.6", "f": "2..3"}
NARROW = {"rho": "0.7..0.8", "c": "0.22..0.25", "f": 7}
CONCAVE = {"claim": "V(i+1) - V(i) <= V(i) - V(i-1)", "over": "i=1..t"}
INSIDE = "613/1000", "4321/10000", "19/7"
TINY = Fraction(1, 10**30)


def verdict(*service, **asked):
    return prove(*service, **asked).claims[0].verdict


def deterministic(axis, load=RHO, by_tails=False):
    return sequences(Model("deterministic", "1/2").service, load, axis.unknowns, by_tails)


def one(*service, **asked):
    [result] = prove(*service, **asked).claims
    return result


def place(result):
    assert result.verdict == "refuted"
    return tuple(map(str, result.point.values()))

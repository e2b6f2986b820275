"""A point of a box as users see it: a model, or coordinates some of which are irrational."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz_poly

from exactq.claims.result import side_json
from exactq.numbers.arithmetic import bits_for
from exactq.numbers.rational import exact_text, fraction_text, to_fraction
from exactq.numbers.real import Real, between, outer_text, rational
from exactq.ranges.algebra.functions import RHO, C, Function, Value, has_unknowns, substituted
from exactq.ranges.box import Box
from exactq.ranges.signs.roots import Point, closed
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.samples import Sample, bounds_at, exact_at


@dataclass(frozen=True)
class Irrational:
    """A coordinate for which no fraction was found. If it is algebraic, `polynomial` is its
    minimal polynomial: whole coefficients, from the constant up."""

    value: Real
    polynomial: tuple[int, ...] | None

    def __str__(self) -> str:
        near = "between {} and {}".format(*outer_text(self.value, 12))
        if self.polynomial is None:
            return f"a number {near}"
        terms = str(fmpz_poly(list(self.polynomial))).replace("+ (-", "- ").replace(")", "")
        return f"the root of {terms} {near}"


Coordinates = dict[str, Fraction | Irrational]


def real_at(cases: Cases, value: Value, rho: Point, digits: int) -> Real:
    """A function of rho at a point."""
    if (exact := exact_at(value, rho)) is not None:
        return rational(to_fraction(exact), digits)
    low, high = bounds_at(cases.axis, value, rho, bits_for(digits))
    return between(to_fraction(low), to_fraction(high), digits)


def coordinates(cases: Cases, sample: Sample, digits: int) -> Coordinates:
    found: Coordinates = {}
    for name, value in (("rho", RHO), ("c", sample.c), ("f", sample.f)):
        if (exact := exact_at(value, sample.rho)) is not None:
            found[name] = to_fraction(exact)
        else:
            real = real_at(cases, value, sample.rho, digits)
            found[name] = Irrational(real, _minimal_polynomial(cases, value, sample.rho))
    return {name: found[name] for name in cases.box.intervals}


def _minimal_polynomial(cases: Cases, value: Value, rho: Point) -> tuple[int, ...] | None:
    """Eliminate rho from x = value, with c standing for x, and keep the factor that vanishes."""
    if rho.curve is None or has_unknowns(value) or has_unknowns(rho.curve.value):
        return None
    ring = C.top.context()
    tops = (x.top for x in (C - value, rho.curve.value) if isinstance(x, Function))
    ours, theirs = (top.project_to_context(ring) for top in tops)
    for factor, _ in Function(ours.resultant(theirs, "rho"), C.bottom).factors[1]:
        [(_, signs)] = cases.axis.pieces(closed(rho, rho), [substituted(factor, lambda _: value)])
        if signs == [0]:
            return tuple(map(int, factor.polynomial.numer().coeffs()))
    return None


def point_text(point: Coordinates) -> str:
    texts = {name: exact_text(x) if isinstance(x, Fraction) else x for name, x in point.items()}
    return ", ".join(f"{name} = {text}" for name, text in texts.items())


def point_json(box: Box, point: Coordinates | None, digits: int | None) -> dict[str, Any]:
    """`model`, where an irrational coordinate is in words, and `irrational`, in numbers."""
    if point is None:
        return {"model": None, "irrational": None}
    irrational = {
        name: side_json(x.value, digits, False)
        | {"polynomial": x.polynomial and [str(fmpq(k)) for k in x.polynomial]}
        for name, x in point.items()
        if isinstance(x, Irrational)
    }
    model = next(box.corners()).to_json()
    model |= {k: fraction_text(x) if isinstance(x, Fraction) else str(x) for k, x in point.items()}
    return {"model": model, "irrational": irrational or None}

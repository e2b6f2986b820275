"""The ordinary M/G/1 measures of a family of models."""

from dataclasses import replace

from flint import arb, arb_series, fmpq

from exactq import limits
from exactq.measures import formulas, moments, values
from exactq.measures.wait.values import is_bounded
from exactq.model import Model
from exactq.numbers.arithmetic import Arithmetic, Unclear
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.ranges.algebra.family import Family
from exactq.ranges.algebra.ratio import RHO, Ratio, Value, has_costs
from exactq.ranges.algebra.unknowns import Place, Unknown

_COARSEST = 40_000  # terms of work for one bound on the wait


def measure(family: Family, name: str, *arguments: Value) -> Value:
    """p, tail, loss, wait_tail or one of the means."""
    rho, capacity = family.rho, family.given.capacity
    if name == "wait_tail":
        return _wait_tail(family, *arguments)
    if name == "loss":
        return formulas.loss(rho, family.v(arguments[0] - 1))
    if capacity is None:
        if arguments:
            return (family.p if name == "p" else family.beyond)(*arguments)
        return formulas.mean(name, rho, _second_moment(family, name))
    v = [family.v(j) for j in reversed(range(capacity))][::-1]  # a limit is met at once
    if arguments:
        return (formulas.finite_p if name == "p" else formulas.finite_tail)(rho, v, *arguments)
    return formulas.finite_mean(name, rho, v)


def _second_moment(family: Family, name: str) -> Value:
    law = family.given.service
    if law.second_moment is None:
        values.require(Model(law, "1/2"), name, [None])
    if moments.is_rational(law):
        return moments.second_moment(law)
    constant = Unknown(lambda place: place.series(moments.second_moment(law)))
    return family.unknowns.named((law, "second moment"), constant)


def _wait_tail(family: Family, time: Value) -> Value:
    """P(W > x) rises with rho and falls with x. Nothing is known here of its derivatives."""
    law, unknowns = family.given.service, family.unknowns
    if has_costs(time) or has_costs(family.rho):
        raise Unclear
    values.require(Model(law, "1/2", capacity=family.given.capacity), "wait_tail", [0])
    if time == 0:
        return family.rho
    kept: dict[tuple[fmpq, fmpq, int, int], arb] = {}
    on_a_grid = is_bounded(Model(law, "1/2"))

    def bounds(value: Value, place: Place) -> tuple[fmpq, fmpq]:
        if value == RHO:
            return place.low, place.high
        return ends(unknowns.series(value, place)[0] if isinstance(value, Ratio) else value)

    def at(load: fmpq, x: fmpq, bits: int, work: int) -> arb:
        if not 0 < load < 1:
            return arb(int(load > 0))
        if (key := (load, x, bits, work)) not in kept:
            model, times = Model(law, to_fraction(load)), [to_fraction(max(x, fmpq(0)))]
            with replace(limits.current(), work=work), Arithmetic(bits) as balls:
                kept[key] = arb(values.scalars(model, "wait_tail", times, balls)[0])
        return kept[key]

    def series(place: Place) -> arb_series:
        (light, heavy), (short, long) = bounds(family.rho, place), bounds(time, place)
        work, width = limits.current().work, place.high - place.low
        if on_a_grid and width > 0:  # a wide interval gains nothing from a fine grid
            work = min(work, _COARSEST << (1 / width).floor().bit_length() // 4 * 2)
        value = at(light, long, place.bits, work).union(at(heavy, short, place.bits, work))
        return place.series(value, *[arb(0, arb.pos_inf())] * place.length)

    return unknowns.named((law, family.rho, "wait_tail", time), Unknown(series))

"""G and the quantiles to any number of digits: rational transforms, gamma and deterministic."""

from collections.abc import Callable
from functools import lru_cache, partial

from flint import arb, ctx, fmpq

from exactq import limits
from exactq.measures import formulas, moments
from exactq.measures.wait import deterministic, gamma, rational
from exactq.measures.wait.roots import zero
from exactq.numbers.arithmetic import Kind
from exactq.numbers.rational import to_fmpq
from exactq.service.deterministic import Deterministic
from exactq.service.discrete import Discrete
from exactq.service.gamma import Gamma
from exactq.service.law import Law
from exactq.solver.transform import transform

Tail = Callable[[fmpq], arb]

_FEW_STAGES = 24  # up to here, an Erlang law's poles are quicker than the gamma route
_STEP = 64  # precisions are multiples of this, so that calls can share their poles


@lru_cache(maxsize=16)
def route(law: Law, rho: fmpq) -> Tail | None:
    """G at the working precision, or None if the law has no such route."""
    if isinstance(law, Deterministic):
        return partial(deterministic.tail, rho)
    if isinstance(law, Discrete) and law.kind(rho) is Kind.FIELD:  # it has one time but 0
        # Services of no length delay nobody, so only the unit of time changes.
        return lambda x: deterministic.tail(rho, x * to_fmpq(law.probabilities[-1]))
    if isinstance(law, Gamma) and (law.shape.denominator > 1 or law.shape > _FEW_STAGES):
        return partial(gamma.tail, to_fmpq(law.shape), rho)
    if (ratio := transform(law)) is None:
        return None
    top, bottom = rational.tail_ratio(ratio, rho)
    return rational.inverse((rho * top, bottom))


def tail(G: Tail, x: fmpq, bits: int) -> arb:
    """G(x) for x > 0, good to so many bits."""
    guard = 16 + int(x.ceil().bit_length())
    while True:
        limits.require("precision", guard * 3 // 10, "this wait")
        with ctx.workprec(-(-(bits + guard) // _STEP) * _STEP):
            value = G(x)
        if (reached := value.rel_accuracy_bits()) >= bits:
            return value
        guard += bits - reached + _STEP if reached > 0 else bits + guard


def quantile(G: Tail, law: Law, rho: fmpq, beyond: fmpq, bits: int) -> arb:
    """The x with G(x) = beyond, for 0 < beyond < rho."""
    # Near rho, G and the target share their first bits.
    finer = bits + 24 + int((rho / (rho - beyond)).ceil().bit_length())
    with ctx.workprec(finer):
        delay = formulas.mean("mean_wait", rho, moments.second_moment(law)) / rho
        guess = (arb(rho / beyond).log() * delay).mid().fmpq()  # exact for exponential service
        return zero(lambda x: (tail(G, x, finer) / beyond).log(), guess, bits)

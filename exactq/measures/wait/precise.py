"""A tail and its quantiles to any number of digits: rational transforms, gamma, deterministic."""

from collections.abc import Callable
from functools import lru_cache, partial

from flint import arb, ctx, fmpq, fmpq_poly

from exactq.measures.wait import deterministic, gamma
from exactq.measures.wait.delay import Delay
from exactq.measures.wait.roots import zero
from exactq.numbers.arithmetic import Kind
from exactq.numbers.rational import to_fmpq
from exactq.service.law import Sides, refined
from exactq.service.rational import inverse

Tail = Callable[[fmpq], arb]

_S = fmpq_poly([0, 1])
_FEW_STAGES = 24  # up to here, an Erlang law's poles are quicker than the gamma route
_STEP = 64  # precisions are multiples of this, so that calls can share their poles


@lru_cache(maxsize=16)
def route(delay: Delay) -> Tail | None:
    """The tail for x > 0 at the working precision, or None if the law has no such route."""
    law, rho, served = delay
    if law.longest is not None and law.kind(rho) is Kind.FIELD:  # then its atoms are few
        length = to_fmpq(law.longest)
        if length * law.atoms().get(length, 0) == 1:
            return partial(_one_length, delay, length)
    if law.gamma_variance:
        shape = to_fmpq(1 / law.gamma_variance)
        if shape.q > 1 or shape > _FEW_STAGES:
            return partial(gamma.tail, shape, rho, served=served)
    sides = law.rational_transform()
    return None if sides is None else inverse(tail_transform(sides, rho, served))


def tail_transform(sides: Sides, rho: fmpq, served: bool) -> Sides:
    """The transform of G or of H, from a rational L."""
    top, bottom = sides
    below = bottom - rho * ((bottom - top) // _S)  # D(s) / s, times the bottom of L
    return (below - (1 - rho) * (top if served else bottom)) // _S, below


def _one_length(delay: Delay, length: fmpq, x: fmpq) -> arb:
    """Services of no length delay nobody, so they change only the unit of time."""
    rho, share = delay.rho, 1 / length
    if not delay.served:
        return deterministic.tail(rho, x * share)
    longer = deterministic.tail(rho, x * share - 1) if x >= length else arb(1)
    return (
        longer if share == 1 else share * longer + (1 - share) * deterministic.tail(rho, x * share)
    )


def tail(G: Tail, x: fmpq, bits: int) -> arb:
    """G(x) for x > 0, good to so many bits."""

    def rounded_up() -> arb:
        with ctx.workprec(-(-(ctx.prec + int(x.ceil().bit_length())) // _STEP) * _STEP):
            return G(x)

    return refined(rounded_up, bits, "this wait")


def quantile(G: Tail, delay: Delay, beyond: fmpq, bits: int) -> arb:
    """The x with G(x) = beyond, where the tail passes through that without a jump."""
    (law, rho, served), top = delay, delay.top
    # Near the top, G and the target share their first bits.
    finer = bits + 24 + int((top / (top - beyond)).ceil().bit_length())
    with ctx.workprec(finer):
        decay = law.moment(2) / (2 * (1 - rho))  # exact for exponential service
        guess = (arb(top / beyond).log() * decay + int(served)).mid().fmpq()
        return zero(lambda x: (tail(G, x, finer) / beyond).log(), guess, bits)

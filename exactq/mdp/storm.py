"""The finite MDP as text that Storm reads: the PRISM language, and Storm's own DRN."""

from collections.abc import Iterator
from itertools import accumulate
from operator import sub

from flint import fmpq, fmpz

from exactq import limits, progress
from exactq.errors import LimitError
from exactq.model import Walk
from exactq.numbers.arithmetic import EXACT, Scalar, Unclear, bits_for, settle, to_ball, to_rational
from exactq.numbers.digits import ends

_INLINE = 60  # DRN repeats each probability down a diagonal, so longer ones get a name
_LEAST_NORMAL = fmpq(1, 2**1022)  # of the doubles
_SUBNORMAL_BITS = 64  # so far below that, a number rounds to 0


def probabilities(walk: Walk, n: int, places: int | None) -> list[fmpq]:
    """a_0 .. a_{n-1}: exact, or below the truth by less than two units in the last place."""
    if places is None:
        try:
            with EXACT:
                return [to_rational(a) for a in walk.law.counts(walk.rho, n, EXACT).a]
        except Unclear:
            raise LimitError(
                "the exact fractions are too long; give `digits` to round them, or for the limit "
                f"on a number's size, {limits.cure('number_size')}"
            ) from None
    unit = fmpz(10) ** places

    def lower(a: Scalar) -> fmpq:
        if (ball := to_ball(a) * unit) < 1:
            return fmpq(0)
        low, high = ends(ball)
        if high - low >= 1:
            raise Unclear
        return fmpq(max(low.floor(), fmpz(0)), unit)

    bits = bits_for(places)
    return settle(lambda x: list(map(lower, walk.counts(n, x).a)), walk.kind, bits, "a probability")


def afford(walk: Walk, cut: int, format: str, places: int | None) -> None:
    """Refuse a file that would be past a limit."""
    limits.require("states", cut, "this export")
    if places is not None:
        limits.require("file_size", cut * places >> 18, "this export")
    elif walk.law.timed:
        limits.require("file_size", walk.exact_size(cut) >> 22, "this export in fractions")
    n = 64
    while format == "drn" and n < cut:  # a few terms often show that the rest are too many
        _afford_drn(probabilities(walk, n, places), cut)
        n *= 4


def _afford_drn(a: list[fmpq], cut: int) -> None:
    """Refuse a file that is too large, even with only these first a_k in it."""
    steps = [(cut - k, p.height_bits() * 6 // 10) for k, p in enumerate(a) if p != 0]
    limits.require("work", sum(rows for rows, _ in steps), "the number of transitions")
    size = sum(rows * (12 + (width if width <= _INLINE else 5)) for rows, width in steps)
    limits.require("file_size", (size + 150 * cut) >> 20, "this export")


def prism_lines(a: list[fmpq], c: fmpq, f: fmpq) -> Iterator[str]:
    """One Wait command serves every state, so the file grows only as the a_k do."""
    cut = len(a)
    steps = [f"{_chance(p)} : (i'=min(i{k - 1:+d}, N))" for k, p in enumerate(a) if p != 0]
    if (rest := 1 - sum(a, fmpq(0))) != 0:
        steps.append(f"{_chance(rest)} : (i'=N)")
    yield from ("mdp", "", f"const int N = {cut};", "", "module customer", "  i : [0..N+1];")
    yield "  [leave] i > 0 & i <= N -> (i'=N+1);"
    yield "  [enter] i < N -> (i'=N+1);"
    yield "  [wait] i > 0 & i < N ->\n      " + "\n    + ".join(steps) + ";"
    yield from ("  [stay] i = N+1 -> true;", "endmodule", "", "init true endinit", "")
    yield from ('label "done" = i = N+1;', "", 'rewards "cost"', f"  [leave] true : {_ratio(f)};")
    yield from ("  [enter] true : i;", f"  [wait] true : {_ratio(c)};", "endrewards")


def _chance(p: fmpq) -> str:
    """Storm's engine for doubles refuses a subnormal constant, so that is written as a product.

    One factor depends on the state, or Storm would multiply them first. Wait has i > 0.
    """
    shift = fmpq(2) ** _SUBNORMAL_BITS
    if not _LEAST_NORMAL / shift <= p < _LEAST_NORMAL:
        return _ratio(p)
    return f"(i > 0 ? {_ratio(p * shift)} : 0) / {_ratio(shift)}"


def _ratio(value: fmpq) -> str:
    """A long literal needs a decimal point, or it is read as an integer and overflows."""
    parts = (value.p,) if value.q == 1 else (value.p, value.q)
    point = ".0" if value.height_bits() > 30 else ""
    return "/".join(f"{part}{point}" for part in parts)


def drn_lines(a: list[fmpq], c: fmpq, f: fmpq) -> Iterator[str]:
    cut, end = len(a), len(a) + 1
    _afford_drn(a, cut)
    long: list[str] = []

    def name(value: fmpq) -> str:
        if len(text := str(value)) <= _INLINE:
            return text
        long.append(text)
        return f"${len(long) - 1}"

    steps = [(k, name(p)) for k, p in enumerate(a) if p != 0]
    tails = [name(tail) for tail in accumulate(a, sub, initial=fmpq(1))][1:]
    leave, wait = f"\taction leave [{name(f)}]\n\t\t{end} : 1", f"\taction wait [{name(c)}]"

    yield from ("@type: MDP", "@parameters", "")
    if long:
        yield from ("@placeholders", *(f"${k} : {text}" for k, text in enumerate(long)))
    yield from ("@reward_models", "cost", "@nr_states", str(cut + 2))
    yield from ("@nr_choices", str(3 * cut), "@model")
    for i in progress.track(range(cut + 1), "Writing", cut + 1):
        yield f"state {i} [0] init"
        if i > 0:
            yield leave
        if i < cut:
            yield f"\taction enter [{i}]\n\t\t{end} : 1"
        if 0 < i < cut:
            yield "\n".join([wait, *(f"\t\t{i - 1 + k} : {p}" for k, p in steps if i + k <= cut)])
            if tails[cut - i] != "0":
                yield f"\t\t{cut} : {tails[cut - i]}"
    yield f"state {end} [0] done\n\taction stay [0]\n\t\t{end} : 1"

"""Write a certificate for a solution. Each passes the checker before it is saved."""

import json
import math
from contextlib import suppress
from typing import Any

from flint import fmpq, fmpz

from exactq import files, limits, progress
from exactq.certificate import checker
from exactq.certificate.laws import is_derived, service_text
from exactq.errors import InputError, LimitError, UndecidedError
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import (
    EXACT,
    Arithmetic,
    Kind,
    Scalar,
    Unclear,
    bits_for,
    ladder,
    to_ball,
)
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.policy import Policy
from exactq.solver.optimum import policy_costs
from exactq.solver.solution import Solution

_SHORT_BITS = 2**25  # past this, the fractions take tens of megabytes, so bounds go first
_MOST_DIGITS = 1_000  # bounds are no tighter unless a margin needs it; the checker's exp is slow


def write_certificate(solution: Solution, path: files.FileName) -> None:
    """Save a proof of the infinite-horizon policy and values, for `exactq check`.

    Args:
        solution: what `solve` returned, with no horizon.
        path: the JSON file to write. It appears whole or not at all.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from exactq import solve
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "proof.json")
    ...     write_certificate(solve(Model(rho=0.5, c=0.6, f=3)), path)
    ...     checker.check(path.read_bytes()).headline
    'accepted'
    """
    if not isinstance(solution, Solution):
        raise InputError("a certificate is written for what solve(model) returns")
    if solution.horizon is not None:
        raise InputError("a certificate is for the infinite horizon; leave out the horizon")
    require_file(path)
    objects = solution.policy.m + 3  # the rows, the model, the policy and the file itself
    limits.require("work", objects * checker.WORK_A_ROW, "checking this certificate")
    content = _first_accepted(solution)
    with files.replacing(path) as stream:
        stream.write(content)


def require_file(path: files.FileName) -> None:
    if path == "-":
        raise InputError("a certificate goes to a file, not to standard output; name one")


def _first_accepted(solution: Solution) -> bytes:
    """Short fractions come first. Bounds then tighten until every margin shows.

    Only fractions can show a tie, so long ones get their turn once bounds have failed.
    """
    walk, work = Walk(solution.model), limits.current().work
    rational = walk.kind is Kind.RATIONAL
    exact_bits = (solution.policy.m + 2) ** 2 * walk.term_bits if rational else math.inf
    if exact_bits <= _SHORT_BITS:
        with suppress(Unclear, LimitError, checker.Rejected):
            return _checked(_exact(solution), work // 4)
    digits = min(max(solution._digits, DEFAULT_DIGITS), _MOST_DIGITS)
    why = "the enclosures are too wide"
    for rung, arithmetic in enumerate(ladder(max(walk.kind, Kind.BALLS), bits_for(digits))):
        finer = (arithmetic.bits - bits_for(digits)) * 3 // 20
        try:
            # Half of the new digits go to the margins, and half to cancellation within a_k.
            return _checked(_bounds(solution, digits + 2 + finer, guard=3 + finer), work)
        except (Unclear, checker.Rejected) as reason:
            why = str(reason) or why
        if rung == 1 and exact_bits <= limits.current().file_size * 2**21:
            with suppress(Unclear, LimitError, checker.Rejected):
                return _checked(_exact(solution), work)
    raise UndecidedError(
        f"no certificate passes at the precision cap ({why}); {limits.cure('precision')}"
    )


def _checked(certificate: dict[str, Any], work: int) -> bytes:
    content = layout(certificate)
    limits.require("file_size", -(-len(content) >> 20), "this certificate")
    try:
        checker.check(content, work)
    except checker.PastLimit:
        raise LimitError(
            f"checking this certificate is past the limit of work; {limits.cure('work')}"
        ) from None
    return content


def _costs_above_s(solution: Solution, arithmetic: Arithmetic) -> list[Scalar]:
    """V(i) - s at the Wait states. Moving s to 0 keeps a huge f out of the balls."""
    model, (s, t) = solution.model, solution.policy
    f = to_fraction(Walk(model).f - s)
    moved = Model(model.service, model.rho, model.c, f, full_control=model.full_control)
    return policy_costs(moved, Policy(0, t - s), arithmetic)


def _opening(solution: Solution, kind: str) -> tuple[dict[str, Any], int]:
    """The first fields, and how many a_k the file must supply."""
    law, (s, t) = solution.model.service, solution.policy
    model = solution.model.to_json() | {"service": service_text(law)}
    opening = {"format": 1, "certificate": kind, "model": model, "policy": {"s": s, "t": t}}
    return opening, 0 if is_derived(law) else t - s + (s > 0)


def _exact(solution: Solution) -> dict[str, Any]:
    (certificate, n), s = _opening(solution, "exact"), solution.policy.s
    with EXACT:
        if n:
            a = enumerate(map(str, Walk(solution.model).counts(n, EXACT).a))
            certificate["a"] = [{"k": k, "lower": p, "upper": p} for k, p in a]
        costs = _costs_above_s(solution, EXACT)
    rows = progress.track(enumerate(costs, s + 1), "Certificate", len(costs))
    return certificate | {"states": [{"i": i, "value": str(cost + s)} for i, cost in rows]}


def _bounds(solution: Solution, digits: int, guard: int) -> dict[str, Any]:
    """V(i) -+ (i - s) e, rounded outward.

    One Wait lowers the mean of i - s by 1 - rho or more, so both inequalities hold with that many
    times e to spare. Every rounding is kept far below this.
    """
    certificate, n = _opening(solution, "bounds")
    walk, policy = Walk(solution.model), solution.policy
    s, span = policy.s, _length(policy.m + 2)
    step = digits + _length(1 / min(walk.c, fmpq(1)))
    places = step + _length(1 / (1 - walk.rho)) + 1
    precision = places + 2 * span + guard
    certificate["precision"] = precision
    with Arithmetic(bits_for(precision)) as arithmetic:
        if n:
            a = [_tight(p, precision) for p in walk.counts(n, arithmetic).a]
            certificate["a"] = [
                {"k": k} | _outward(max(low, fmpq(0)), min(high, fmpq(1)), precision)
                for k, (low, high) in enumerate(a)
            ]
        costs = [_tight(cost, places) for cost in _costs_above_s(solution, arithmetic)]
    e = fmpq(1, fmpz(10) ** step)
    certificate["states"] = [
        {"i": s + d} | _outward(s + low - d * e, s + high + d * e, places)
        for d, (low, high) in progress.track(enumerate(costs, 1), "Certificate", len(costs))
    ]
    return certificate


def _length(value: fmpq | int) -> int:
    """A number of digits n with value < 10^n."""
    return len(str(fmpq(value).floor()))


def _tight(value: Scalar, places: int) -> tuple[fmpq, fmpq]:
    """Ends that are less than a unit apart in the last place."""
    unit = fmpq(1, fmpz(10) ** places)
    if abs(ball := to_ball(value)) < unit / 2:  # spares the exact ends of a tiny number
        return -unit / 2, unit / 2
    low, high = ends(ball)
    if high - low >= unit:
        raise Unclear
    return low, high


def _outward(low: fmpq, high: fmpq, places: int) -> dict[str, str]:
    def text(units: fmpz) -> str:
        figures = str(units).zfill(places + 1)
        return f"{figures[:-places]}.{figures[-places:]}"

    scale = fmpz(10) ** places
    return {"lower": text((low * scale).floor()), "upper": text((high * scale).ceil())}


def layout(certificate: dict[str, Any]) -> bytes:
    """JSON with one field, or one row, to a line."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value and not isinstance(value[0], int):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    lines = (f" {json.dumps(name)}: {text(value)}" for name, value in certificate.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()

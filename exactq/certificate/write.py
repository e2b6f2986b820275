"""Write a certificate for a solution. Each passes the checker before it is saved."""

import json
import math
from contextlib import suppress
from typing import Any

from flint import arb, fmpq, fmpz

from exactq import files, limits, progress
from exactq.certificate import checker
from exactq.certificate.laws import service_text
from exactq.errors import InputError, LimitError, UndecidedError
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Scalar, Unclear, bits_for, ladder
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.policy import Policy
from exactq.solver.optimum import policy_costs
from exactq.solver.solution import Solution

_SHORT_BITS = 2**25  # past this, the fractions take tens of megabytes, so bounds go first
_MOST_DIGITS = 1_000  # bounds are no tighter unless a margin needs it; the checker's exp is slow
_WORK_A_STATE = 80  # the least that the checker spends


def write_certificate(solution: Solution, path: files.FileName) -> None:
    """Save a proof of the infinite-horizon policy and values, for `exactq check`."""
    if not isinstance(solution, Solution):
        raise InputError("a certificate is written for what solve(model) returns")
    if solution.horizon is not None:
        raise InputError("a certificate is for the infinite horizon; leave out the horizon")
    if path == "-":
        raise InputError("a certificate goes to a file, not to standard output; name one")
    limits.require("work", solution.policy.m * _WORK_A_STATE, "checking this certificate")
    content = _first_accepted(solution)
    with files.replacing(path) as stream:
        stream.write(content)


def _first_accepted(solution: Solution) -> bytes:
    """Short fractions come first. Bounds then tighten until every margin shows.

    Only fractions can show a tie, so long ones get their turn once bounds have failed.
    """
    walk, work = Walk(solution.model), limits.current().work
    exact_bits = _exact_bits(walk, solution.policy)
    if exact_bits <= _SHORT_BITS:
        with suppress(Unclear, LimitError, checker.Rejected):
            return _checked(_exact(solution), work // 4)
    digits = min(max(solution._digits, DEFAULT_DIGITS), _MOST_DIGITS)
    for rung, arithmetic in enumerate(ladder(max(walk.kind, Kind.BALLS), bits_for(digits))):
        with suppress(Unclear, checker.Rejected):
            return _checked(_bounds(solution, (arithmetic.bits - 64) * 3 // 10 + 2), work)
        if rung == 1 and exact_bits <= limits.current().file_size * 2**21:
            with suppress(Unclear, LimitError, checker.Rejected):
                return _checked(_exact(solution), work)
    raise UndecidedError(
        "no certificate: a margin is too fine for bounds at the precision cap, and fractions are "
        f"out of reach; {limits.cure('precision')}"
    )


def _exact_bits(walk: Walk, policy: Policy) -> float:
    """About how much the exact values take, if there are any."""
    with suppress(Unclear):
        if walk.kind is Kind.RATIONAL:
            return walk.exact_size(policy.m + 2)
    return math.inf


def _checked(certificate: dict[str, Any], work: int) -> bytes:
    content = _layout(certificate)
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


def _opening(solution: Solution, kind: str) -> dict[str, Any]:
    model = solution.model
    described = {name: model.to_json()[name] for name in ("rho", "c", "f", "full_control")}
    return {
        "format": 1,
        "certificate": kind,
        "model": {"service": service_text(model.service)} | described,
        "policy": solution.policy._asdict(),
    }


def _assumed_terms(certificate: dict[str, Any], policy: Policy) -> int:
    """How many a_k the file must supply."""
    derived = certificate["model"]["service"].partition(":")[0] in checker.DERIVED
    return 0 if derived else policy.m + 1 + (policy.s > 0)


def _exact(solution: Solution) -> dict[str, Any]:
    certificate, walk, s = _opening(solution, "exact"), Walk(solution.model), solution.policy.s
    name, _, shape = certificate["model"]["service"].partition(":")
    with EXACT:
        if name == "gamma" and "/" in shape:
            certificate["a0"] = str(walk.counts(1, EXACT).a[0])
        if n := _assumed_terms(certificate, solution.policy):
            a = enumerate(map(str, walk.counts(n, EXACT).a))
            certificate["a"] = [{"k": k, "lower": p, "upper": p} for k, p in a]
        costs = _costs_above_s(solution, EXACT)
    rows = progress.track(enumerate(costs, s + 1), "Certificate", len(costs))
    return certificate | {"states": [{"i": i, "value": str(cost + s)} for i, cost in rows]}


def _bounds(solution: Solution, digits: int) -> dict[str, Any]:
    """V(i) -+ (i - s) e, rounded outward.

    One Wait lowers the mean of i - s by 1 - rho or more, so both inequalities hold with that many
    times e to spare. Every rounding is kept far below this.
    """
    certificate, walk, policy = _opening(solution, "bounds"), Walk(solution.model), solution.policy
    s, span = policy.s, _length(policy.m + 2)
    step = digits + _length(1 / min(walk.c, fmpq(1)))
    places = step + _length(1 / (1 - walk.rho)) + 1
    precision = places + 2 * span + 3
    certificate["precision"] = precision
    with Arithmetic(bits_for(precision)) as arithmetic:
        if n := _assumed_terms(certificate, policy):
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
    if abs(ball := arb(value)) < unit / 2:  # spares the exact ends of a tiny number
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


def _layout(certificate: dict[str, Any]) -> bytes:
    """JSON with one field, or one row, to a line."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    lines = (f" {json.dumps(name)}: {text(value)}" for name, value in certificate.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()

"""Write, alter and judge certificates in memory."""

import json
import tempfile
from functools import cache
from pathlib import Path

from exactq import solve
from exactq.certificate import checker
from exactq.certificate.write import write_certificate
from exactq.numbers.read import read_number

SAMPLES = Path(__file__).parent / "samples"


@cache
def _written(model):
    with tempfile.TemporaryDirectory() as folder:
        write_certificate(solve(model), path := Path(folder) / "proof.json")
        return path.read_bytes()


def written(model):
    return json.loads(_written(model))


def sample(name):
    return json.loads((SAMPLES / f"{name}.json").read_bytes())


def judge(file, max_work=checker.MAX_WORK):
    """The checker's first line, for a certificate given as an object or as bytes."""
    content = file if isinstance(file, bytes) else json.dumps(file).encode()
    try:
        return checker.check(content, max_work).headline
    except checker.Rejected as reason:
        return f"rejected: {reason}"
    except checker.Malformed as fault:
        return f"malformed: {fault}"


def made(service, rho, c, f, s, values=(), *, precision=30, full_control=False, **more):
    """A certificate whose Wait states have these values, or these pairs of bounds."""
    model = {"service": service, "rho": str(rho), "c": str(c), "f": str(f)}
    file = {"format": 1, "model": model | {"full_control": full_control}}
    file["policy"] = {"s": s, "t": s + 1 + len(values)}
    if not any(isinstance(value, tuple) for value in values):
        rows = [{"i": i, "value": str(value)} for i, value in enumerate(values, s + 1)]
        return file | {"certificate": "exact", "states": rows} | more
    rows = [{"i": i, "lower": str(x), "upper": str(y)} for i, (x, y) in enumerate(values, s + 1)]
    return file | {"certificate": "bounds", "precision": precision, "states": rows} | more


def bounds(row):
    return tuple(read_number(row.get("value") or row[side]) for side in ("lower", "upper"))


def is_true(file, model):
    """Whether the solver agrees with all that a certificate states of this model."""
    solution = solve(model, digits=200 + len(str(int(model.f))))
    if solution.policy._asdict() != file["policy"]:
        return False
    if [row["i"] for row in file["states"]] != list(
        range(solution.policy.s + 1, solution.policy.t)
    ):
        return False
    for row in file["states"]:
        (lower, upper), value = bounds(row), solution.value(row["i"])
        low, high = value.bounds() if lower < upper else [value.exact] * 2
        if low is None or not lower <= low <= high <= upper:
            return False
    return True

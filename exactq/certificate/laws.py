"""A service law as a certificate states it: whole, with no file to refer to."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactq.numbers.rational import exact_text
from exactq.service.arrivals import Arrivals
from exactq.service.deterministic import Deterministic
from exactq.service.discrete import Discrete
from exactq.service.gamma import Gamma
from exactq.service.hyperexponential import Hyperexponential
from exactq.service.law import Law
from exactq.service.mixture import Mixture
from exactq.service.phase_type import PhaseType
from exactq.service.uniform import Uniform

_DERIVED = (Arrivals, Deterministic, Discrete, Gamma, Hyperexponential, PhaseType, Uniform)


def service_text(law: Law) -> str:
    """The law as `--service` takes it, but for a rational transform, which lists its terms."""
    if law.memoryless:
        return "exponential"
    if isinstance(law, Mixture):
        parts = _parts(law)
        texts = (f"({service_text(x)})*{exact_text(mean)}@{exact_text(p)}" for x, p, mean in parts)
        return "mixture:" + ",".join(texts)
    if ratio := _ratio(law):
        return "transform:" + ";".join(",".join(map(exact_text, side)) for side in ratio)
    if isinstance(law, Discrete):  # samples too
        return Discrete.__str__(law)
    if isinstance(law, PhaseType):
        return str(PhaseType(law.initial, law.matrix))
    if type(law).__module__.startswith("exactq.") or isinstance(law, _DERIVED):
        return str(law)
    return "own:" + re.sub(r"[^ -'*-~]", " ", str(law))  # plain ASCII, with no brackets


def is_derived(law: Law) -> bool:
    """Whether the checker works out the a_k of this law for itself."""
    return all(x.memoryless or isinstance(x, _DERIVED) or _ratio(x) for x, _, _ in _parts(law))


def _ratio(law: Law) -> Any:
    """The polynomials of a rational `Laplace`. Importing that class would load SymPy."""
    return None if isinstance(law, _DERIVED) else getattr(law, "ratio", None)


def _parts(law: Law) -> Iterator[tuple[Law, Fraction, Fraction]]:
    """The unmixed laws within a law, each with its probability and its relative mean."""
    if not isinstance(law, Mixture):
        yield law, Fraction(1), Fraction(1)
        return
    for part, p, mean in law.parts():
        yield from ((inner, p * q, mean * share) for inner, q, share in _parts(part))

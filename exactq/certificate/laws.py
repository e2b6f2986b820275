"""A service law as a certificate states it: whole, with no file to refer to.

The format spells out a fixed list of families, so those are the only classes named here.
"""

import re

from exactq.numbers.rational import exact_text, to_fraction
from exactq.service.discrete import Discrete
from exactq.service.hyperexponential import Hyperexponential
from exactq.service.law import Law
from exactq.service.mixture import Mixture
from exactq.service.phase_type import PhaseType
from exactq.service.uniform import Uniform


def service_text(law: Law) -> str:
    """The law as `--service` takes it, but for a rational transform, which lists its terms."""
    if isinstance(law, Mixture) and not law.memoryless:
        texts = (
            f"({service_text(x)})*{exact_text(mean)}@{exact_text(p)}"
            for x, p, mean in law.components()
        )
        return "mixture:" + ",".join(texts)
    if (derived := _derived_text(law)) is not None:
        return derived
    if type(law).__module__.startswith("exactq."):
        return str(law)
    return "own:" + re.sub(r"[^ -'*-~]", " ", str(law))  # plain ASCII, with no brackets


def is_derived(law: Law) -> bool:
    """Whether the checker works out the a_k of this law for itself."""
    return all(_derived_text(x) for x, _, _ in law.components())


def _derived_text(law: Law) -> str | None:
    if law.memoryless:
        return "exponential"
    if isinstance(law, Discrete):  # samples too
        return Discrete.__str__(law)
    if isinstance(law, PhaseType):
        return str(PhaseType(law.initial, law.matrix))
    if (
        isinstance(law, Hyperexponential | Uniform)
        or not law.timed
        or law.gamma_variance is not None
    ):
        return str(law)
    if (sides := law.rational_transform()) is None:
        return None
    terms = ([to_fraction(x / sides[1][0]) for x in side.coeffs()] for side in sides)
    return "transform:" + ";".join(",".join(map(exact_text, side)) for side in terms)

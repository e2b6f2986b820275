"""L, the Laplace transform of a service time of mean 1, for the laws where it is rational."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpq_poly

from exactq import limits
from exactq.numbers.rational import to_fmpq
from exactq.service.gamma import Gamma
from exactq.service.hyperexponential import Hyperexponential
from exactq.service.law import Law
from exactq.service.mixture import Mixture

Ratio = tuple[fmpq_poly, fmpq_poly]

_S = fmpq_poly([0, 1])
_MOST_STAGES = 100  # past this, an Erlang law's poles are too slow to part


@lru_cache(maxsize=16)
def transform(law: Law) -> Ratio | None:
    """The numerator and denominator of L, or None where it is not rational."""
    if law.memoryless:
        return _S**0, 1 + _S
    if isinstance(law, Gamma):
        whole = law.shape.denominator == 1 and law.shape <= _MOST_STAGES
        return (_S**0, (1 + _S / int(law.shape)) ** int(law.shape)) if whole else None
    if isinstance(law, Hyperexponential):
        branches = zip(law.probabilities, law.means, strict=True)
        return _mixed([((_S**0, 1 + _S), p, mean / law.mean) for p, mean in branches])
    if isinstance(law, Mixture):
        parts: list[Any] = [(transform(part), p, share) for part, p, share in law.parts()]
        return _mixed(parts) if all(part[0] for part in parts) else None
    if (sides := getattr(law, "ratio", None)) is None:
        return None
    top, bottom = (fmpq_poly(list(map(to_fmpq, side))) for side in sides)
    return top, bottom


def _mixed(parts: list[tuple[Ratio, Fraction, Fraction]]) -> Ratio:
    """The transform of a mixture, from each part's transform, probability and mean."""
    require_degree(sum(bottom.degree() for (_, bottom), _, _ in parts))
    top, bottom = 0 * _S, _S**0
    for sides, p, mean in parts:
        above, below = (side(_S * to_fmpq(mean)) for side in sides)
        top, bottom = top * below + to_fmpq(p) * above * bottom, bottom * below
    return top, bottom


def require_degree(degree: int) -> None:
    limits.require("work", degree**3, f"a transform of degree {degree:,}")

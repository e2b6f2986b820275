"""Until its importers read the catalogue."""

from exactq.measures.wait import distribution
from exactq.model import Model
from exactq.numbers.rational import to_fmpq


def is_bounded(model: Model) -> bool:
    return distribution.is_bounded(model.service, to_fmpq(model.rho))

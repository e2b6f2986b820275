"""Which time is meant."""

from typing import NamedTuple

from flint import fmpq

from exactq.service.law import Law


class Delay(NamedTuple):
    """The wait in one queue. With `served` it includes the service, and so is the sojourn."""

    law: Law
    rho: fmpq
    served: bool = False

    @property
    def top(self) -> fmpq:
        """A bound on the tail. The tail at 0 is this, unless some services take no time."""
        return fmpq(1) if self.served else self.rho

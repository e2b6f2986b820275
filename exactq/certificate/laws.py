"""A service law as a certificate states it: whole, with no file to refer to."""

from exactq.service.law import Law


def service_text(law: Law) -> str:
    return str(law)

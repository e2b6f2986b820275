"""Write, alter and judge certificates of boxes in memory."""

import json
import tempfile
from functools import cache
from pathlib import Path

from exactq import prove
from exactq.certificate import box_checker

SMALL = {"rho": "0.6..0.7", "c": "0.4..0.5", "f": "2..2.5"}


@cache
def _written(**asked):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "proof.json"
        assert prove(**asked, jobs=1, certificate=path)
        return path.read_bytes()


def written(**asked):
    return json.loads(_written(**asked))


def judge(file, max_work=box_checker.MAX_WORK):
    """The checker's first line, for a certificate given as an object or as bytes."""
    content = file if isinstance(file, bytes) else json.dumps(file).encode()
    try:
        return box_checker.check(content, max_work)[0]
    except box_checker.Rejected as reason:
        return f"rejected: {reason}"
    except box_checker.Malformed as fault:
        return f"malformed: {fault}"


def at_a_point(claim, service="exponential", over=(), rho="4/5", c="1/4", f="7/2", **options):
    """Numbers alone are compared there, so the certificate needs no proofs."""
    box = {"service": service, "rho": [rho] * 2, "c": [c] * 2, "f": [f] * 2}
    return {
        "format": 1,
        "certificate": "box",
        "box": box | {"full_control": False, "capacity": None} | options,
        "claims": [{"claim": claim, "for": list(over), "assume": []}],
        "cover": [],
        "cells": [{"policy": None, "steps": []}],
        "proofs": [],
    }

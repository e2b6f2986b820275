"""Files that earlier releases wrote. Their lines stay as they are, and are read as today's."""

import re
from collections.abc import Container

from exactq.claims.own import OwnClaim
from exactq.language.statements import expressions
from exactq.sweeps.tally import Record

_FIRST = """theorem-1 theorem-2 lemma-3-i lemma-3-ii lemma-4 theorem-5-a theorem-5-b
theorem-6-a theorem-6-b theorem-7 theorem-8 theorem-9 lemma-10 equation-6 wait-threshold equation-8
equation-9 phase-1-steps phase-1-three-region a-integral gamblers-ruin closed-form-v phi-unimodal
unique-minimiser equation-12 search-set""".split()
_SECOND = [*_FIRST[:18], "concave", "arrival-closed-form", _FIRST[18], "monotone-failure-rate"]
EVERY_CLAIM = _FIRST, [*_SECOND, *_FIRST[19:]]
"""What "every claim" meant in each of those releases."""

_ENTER_STATES_ONLY = re.compile(r"i < \d+ \(narrowed; ")
_LAST_STATE = re.compile(r"<= (\d+)")


def upgraded(record: Record, void: Container[str] = (), cut: Container[str] = ()) -> Record:
    """A line, with the marks that it lacks if it is an older one. Then `older` is true in it.

    An older verdict on a claim whose id is in `void` becomes undecided, and one whose id is in
    `cut` holds only in part.
    """
    claims = record["claims"]
    if not all("narrowed" in x for x in claims):
        t = record["policy"]["t"] if record["policy"] else 0
        unearned = {"verdict": "undecided", "witness": None, "slack": None, "tightest": None}
        claims = [_marked(x | unearned if x["id"] in void else x, t) for x in claims]
    if any(x["id"] in cut and "covered" not in x and not x.get("empty") for x in record["claims"]):
        claims = [x | {"narrowed": True} if x["id"] in cut else x for x in claims]
    return record if claims is record["claims"] else record | {"claims": claims, "older": True}


def misread(claim: object) -> bool:
    """Whether it has phi(m) and an index named s, which that release took for the optimal s."""
    if not isinstance(claim, OwnClaim):
        return False
    nodes = [node for root in expressions(claim.conjecture) for node in root.walk()]
    return any((x.kind, x.value) == ("range", "s") for x in nodes) and any(
        (x.kind, x.value, len(x.parts)) == ("call", "phi", 1) for x in nodes
    )


def was_cut(claim: object) -> bool:
    """Whether an index stands for a time, with an end that may not be whole. Those releases
    rounded such an end without saying so."""
    ranges = claim.conjecture.ranges if isinstance(claim, OwnClaim) else ()
    ends = (end for node in ranges if node.real for end in node.parts[:2])
    return not all(end.text.isdigit() for end in ends)


def _marked(claim: Record, t: int) -> Record:
    id, verdict, scope = claim["id"], claim["verdict"], claim["scope"]
    narrowed = "(narrowed; " in scope
    if id in ("equation-8", "equation-9") and (last := _LAST_STATE.findall(scope)):
        narrowed |= int(last[-1]) < t  # these stopped early without saying so
    if id == "phase-1-three-region" and verdict == "holds" and _ENTER_STATES_ONLY.match(scope):
        verdict = "undecided"  # in the few states that were kept, it could not fail
    empty = scope.startswith("empty range") and not re.fullmatch(r"[a-z0-9-]+", id)  # not built in
    parts = [_marked(part, t) for part in claim["parts"]]
    return claim | {"verdict": verdict, "narrowed": narrowed, "empty": empty, "parts": parts}

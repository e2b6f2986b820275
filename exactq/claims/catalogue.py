"""The built-in claims by id, in the paper's order."""

import copyreg
from collections.abc import Iterable
from importlib import import_module

from exactq.claims.claim import REGISTERED, Claim
from exactq.errors import InputError, quoted, suggestion

# Results whose lettered parts are reported together.
GROUPS = {
    "theorem-1": "V solves the optimality equation (7), and its minimiser is the policy",
    "lemma-4": "at every horizon the policy has three regions, and Wait only grows",
    "theorem-7": "the results of section 3, for any a_k with 0 < a_0 < 1 and rho < 1",
    "theorem-9": "the same results under full control",
}
_MODULES = "optimality thresholds arrival ageing integral ruin linear optimum".split()


def _claims() -> list[Claim]:
    modules = [import_module(f"exactq.claims.{name}").__name__ for name in _MODULES]

    def place(claim: Claim) -> tuple[int, ...]:
        kind, _, rest = claim.id.partition("-")
        if kind in ("theorem", "lemma"):
            return 0, int(rest.partition("-")[0])
        return 1, modules.index(claim.checks.__module__)

    return sorted(REGISTERED.values(), key=place)


_CLAIMS = {claim.id: claim for claim in _claims()}
_REPORTED = [next((g for g in GROUPS if id.startswith(f"{g}-")), id) for id in _CLAIMS]


def built_in(id: str) -> Claim:
    return _CLAIMS[id]


copyreg.pickle(Claim, lambda claim: (built_in, (claim.id,)))  # so a pickle holds only the id


def parts(id: str) -> list[Claim]:
    """The claim with this id, or else its lettered parts."""
    return [claim for claim in _CLAIMS.values() if f"{claim.id}-".startswith(f"{id}-")]


def select(ids: Iterable[str] | None = None) -> list[str]:
    """The ids to report. `theorem-6` stands for both its parts; None stands for everything."""
    if ids is None:
        return list(dict.fromkeys(_REPORTED))
    chosen = []
    for typed in ids:
        id = str(typed).strip().lower()
        found = [id] if id in _CLAIMS else [x for x in _REPORTED if f"{x}-".startswith(f"{id}-")]
        if not found:
            cure = suggestion(id, select())
            if any(sign in id for sign in "<=>"):
                raise InputError(f"{quoted(typed)} is not an id; give a claim of yours as `claim`")
            cure = cure if cure.endswith("?") else "exactq verify --list shows them all"
            raise InputError(f"unknown claim {quoted(typed)}; {cure}")
        chosen += found
    return list(dict.fromkeys(chosen))

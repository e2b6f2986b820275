"""`verify`: judge built-in claims, or the user's own, on a model."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from exactq import limits, progress
from exactq.claims.catalogue import GROUPS, built_in, parts, select
from exactq.claims.claim import Claim
from exactq.claims.judge import judge
from exactq.claims.own import own_claim
from exactq.claims.result import VERDICTS, ClaimResult, Report
from exactq.claims.subject import Instance
from exactq.claims.tables import paper_models
from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.read import read_digits, read_whole
from exactq.numbers.real import DEFAULT_DIGITS

DEFAULT_HORIZON = 10
Texts = str | Iterable[str]


def verify(
    model: Model | None = None,
    ids: Texts = (),
    *,
    claim: Texts = (),
    over: Texts = (),
    assume: Texts = (),
    horizon: int = DEFAULT_HORIZON,
    ignore_hypotheses: bool = False,
    digits: int = DEFAULT_DIGITS,
) -> Report:
    """Check claims on a model, or on the paper's five. With none named, check every built-in one.

    `claim` is the user's own, `over` gives its ranges, and `assume` filters them.

    >>> model = Model("erlang:2", rho="0.8", c="0.234", f=7)
    >>> verify(model, "lemma-4").ok
    True
    >>> verify(model, claim="V(i+1) - V(i) >= 0.9", over="i=0..t").claims[0].witness["i"]
    4
    """
    if model is not None and not isinstance(model, Model):
        raise InputError("verify takes a Model first, or None for the paper's five")
    chosen = choose(ids, claim, over, assume)
    horizon, digits = read_whole(horizon, "the horizon"), read_digits(digits)
    limits.require("horizon", horizon, "the horizon")
    models = paper_models() if model is None else [model]
    instances = (Instance(model, horizon, digits) for model in models)
    results = (
        x for instance in instances for x in results_for(instance, chosen, ignore_hypotheses)
    )
    return Report(tuple(progress.track(results, "Claims", len(models) * len(chosen))))


def choose(ids: Texts, claim: Texts, over: Texts, assume: Texts) -> list[str | Claim]:
    """The built-in ids and own claims to judge. Every mistake in them is refused here."""
    ids, claim, over, assume = (
        [x] if isinstance(x, str) else list(x or ()) for x in (ids, claim, over, assume)
    )
    if not claim and (over or assume):
        raise InputError("`over` and `assume` belong to a claim of your own; add `claim`")
    own = [own_claim(text, tuple(over), tuple(assume)) for text in claim]
    return [*select(ids if ids or own else None), *own]


def results_for(
    instance: Instance, chosen: list[str | Claim], ignore_hypotheses: bool
) -> Iterator[ClaimResult]:
    @cache
    def premise() -> ClaimResult:
        return judge(built_in("theorem-1-ii"), instance)

    def earned(claim: Claim) -> ClaimResult:
        """The fast route assumes three regions, so first its policy must pass equation (7)."""
        result = judge(claim, instance, ignore_hypotheses)
        if not claim.about_optimum or result.verdict not in ("holds", "agrees"):
            return result
        if (bellman := premise()).verdict != "holds":
            scope = f"its premise, equation (7): {bellman.scope}"
            failed = replace(result, verdict=bellman.verdict, scope=scope, witness=bellman.witness)
            return replace(failed, slack=None, tightest=None)
        if bellman.scope != "all i" and bellman.scope not in result.scope:
            scope = f"{result.scope}; equation (7) for {bellman.scope}"
            return replace(result, scope=scope, narrowed=True)
        return result

    for choice in chosen:
        if isinstance(choice, Claim):
            yield earned(choice)
        elif choice in GROUPS:
            yield _grouped(choice, tuple(map(earned, parts(choice))))
        else:
            yield earned(built_in(choice))


def _grouped(id: str, results: tuple[ClaimResult, ...]) -> ClaimResult:
    worst = min(results, key=lambda result: VERDICTS.index(result.verdict))
    shared = tuple(x for x in worst.hypotheses if all(x in part.hypotheses for part in results))
    whole = replace(worst, id=id, statement=GROUPS[id], hypotheses=shared, parts=results)
    if worst.verdict in ("holds", "agrees"):
        whole = replace(whole, narrowed=any(part.narrowed for part in results))
    else:
        return whole
    letters: dict[str, list[str]] = {}
    for part in results:
        letters.setdefault(part.scope, []).append(part.id.removeprefix(f"{id}-"))
    scope = ". ".join(f"({', '.join(names)}) {scope}" for scope, names in letters.items())
    # Slacks of different parts are in different units, so they stay with the parts.
    return replace(
        whole, scope=worst.scope if len(letters) == 1 else scope, slack=None, tightest=None
    )

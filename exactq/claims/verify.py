"""`verify`: judge built-in claims, or the user's own, on a model."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from exactq import limits, progress
from exactq.claims.catalogue import GROUPS, built_in, parts, select
from exactq.claims.claim import Claim
from exactq.claims.judge import judge
from exactq.claims.own import own_claim
from exactq.claims.result import ClaimResult, Report, worst
from exactq.claims.subject import Instance
from exactq.claims.tables import paper_models
from exactq.errors import InputError, quoted
from exactq.language.statements import Texts, read_texts
from exactq.model import Model
from exactq.numbers.read import read_digits, read_whole
from exactq.numbers.real import DEFAULT_DIGITS

DEFAULT_HORIZON = 10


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
    strict: bool = False,
) -> Report:
    """Check claims on one model. With no claim named, check every built-in one.

    Args:
        model: the model, or None for each of the paper's five.
        ids: built-in claims, like "lemma-4".
        claim: claims of your own, as text.
        over: the ranges of their indices, like "i=0..t" or "x=0..2:0.1".
        assume: statements that say which points of those ranges count.
        horizon: the last finite horizon that built-in claims look at.
        ignore_hypotheses: check a built-in claim even where its hypotheses fail.
        digits: how far the sides of an identity must match, where it can only agree.
        strict: the report is not `ok` if a claim holds only in part, or its range was empty.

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
    report = Report(tuple(progress.track(results, "Claims", len(models) * len(chosen))), strict)
    for result in (x for x in report.claims if x.empty):
        where = "" if model else f" on {result.model}"
        warning = f"nothing was checked for {quoted(result.id)}{where}; {result.scope}"
        progress.note(warning, "warning")
        if progress.notes.get() is None:
            warnings.warn(warning, stacklevel=2)
    return report


def choose(ids: Texts, claim: Texts, over: Texts, assume: Texts) -> list[str | Claim]:
    """The built-in ids and own claims to judge. Every mistake in them is refused here."""
    ids, claim = read_texts(ids, "ids"), read_texts(claim, "claim")
    over, assume = read_texts(over, "over"), read_texts(assume, "assume")
    if not claim and (over or assume):
        raise InputError("`over` and `assume` belong to a claim of your own; add `claim`")
    own = [own_claim(text, over, assume) for text in claim]
    return [*select(ids if ids or own else None), *own]


def results_for(
    instance: Instance, chosen: list[str | Claim], ignore_hypotheses: bool
) -> Iterator[ClaimResult]:
    """The result for each of the chosen claims, in turn."""
    if instance.model.capacity is not None and any(isinstance(x, str) for x in chosen):
        raise InputError(
            "the built-in claims are about the unlimited queue; leave out `capacity`, "
            "or give a `claim` of your own"
        )

    @cache
    def judged(id: str) -> ClaimResult:
        result = judge(claim := built_in(id), instance, ignore_hypotheses)
        if claim.about_optimum and result.verdict not in ("refuted", "not-applicable"):
            return _with_premise(result, judged("theorem-1-ii"))
        return result

    for choice in chosen:
        if isinstance(choice, Claim):
            yield judge(choice, instance)
        elif choice in GROUPS:
            yield _grouped(choice, tuple(judged(part.id) for part in parts(choice)))
        else:
            yield judged(choice)


def _with_premise(result: ClaimResult, bellman: ClaimResult) -> ClaimResult:
    """The solver assumes three regions, so its policy must first pass equation (7)."""
    if not bellman.ok and (result.ok or bellman.verdict == "refuted"):
        scope = f"its premise, equation (7): {bellman.scope}"
        about = {name: getattr(result, name) for name in ("id", "statement", "hypotheses")}
        return replace(bellman, **about, scope=scope)
    if result.ok and bellman.narrowed and bellman.scope not in result.scope:
        scope = f"{result.scope}; equation (7) for {bellman.scope}"
        return replace(result, scope=scope, narrowed=True)
    return result


def _grouped(id: str, results: tuple[ClaimResult, ...]) -> ClaimResult:
    least = worst(list(results))
    shared = tuple(x for x in least.hypotheses if all(x in part.hypotheses for part in results))
    whole = replace(least, id=id, statement=GROUPS[id], hypotheses=shared, parts=results)
    if least.verdict not in ("holds", "agrees"):
        return whole
    letters: dict[str, list[str]] = {}
    for part in results:
        letters.setdefault(part.scope, []).append(part.id.removeprefix(f"{id}-"))
    scope = ". ".join(f"({', '.join(names)}) {scope}" for scope, names in letters.items())
    scope, narrowed = least.scope if len(letters) == 1 else scope, any(x.narrowed for x in results)
    # Slacks of different parts are in different units, so they stay with the parts.
    return replace(whole, scope=scope, narrowed=narrowed, slack=None, tightest=None)

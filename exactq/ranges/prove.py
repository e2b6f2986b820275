"""`prove`: decide claims for every real rho, c and f in a box."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial
from typing import Any

from exactq import limits
from exactq.claims.catalogue import GROUPS, built_in, parts
from exactq.claims.result import worst
from exactq.claims.verify import Texts, choose
from exactq.errors import InputError
from exactq.files import FileName
from exactq.language.statements import expressions
from exactq.numbers.read import read_digits, read_whole
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.processes import cores
from exactq.ranges.box import Box, read_box
from exactq.ranges.decide.search import Search
from exactq.ranges.decide.verdict import Judge
from exactq.ranges.question import Question, scope_of, texts
from exactq.ranges.result import Interrupted, RangeReport, RangeResult
from exactq.ranges.split import size
from exactq.ranges.split.cases import Cases

HORIZON = 3  # each further step multiplies the cases
_MOST_JOBS = 16  # each finds every policy for itself, so more would gain little


def prove(
    service: Any = "exponential",
    ids: Texts = (),
    *,
    rho: Any = None,
    c: Any = None,
    f: Any = None,
    claim: Texts = (),
    over: Texts = (),
    assume: Texts = (),
    full_control: bool = False,
    capacity: int | None = None,
    horizon: int = HORIZON,
    ignore_hypotheses: bool = False,
    strict: bool = False,
    digits: int = DEFAULT_DIGITS,
    jobs: int | None = None,
    certificate: FileName | None = None,
) -> RangeReport:
    """Prove claims at every real point of a box, or find an exact counterexample.

    Each of `rho`, `c` and `f` is a number, or an interval as `"LOW..HIGH"` or a pair. An end at
    which there is no model, such as rho = 0, is left out. `ids` name built-in claims, and `claim`
    is the user's own. These, `over`, `assume`, `horizon`, `ignore_hypotheses`, `strict` and
    `digits` are as in `verify`, but the horizon is 3 unless it is given. `service`,
    `full_control` and `capacity` are as in `Model`. A long proof uses `jobs` processes, by default
    one for each core. After Ctrl-C, the `KeyboardInterrupt` has a `report` of what was proved.
    If every claim holds, a proof for `exactq check` is written to the file `certificate`.

    >>> prove(rho="0.1..0.9", claim="p(2) <= 4/27").ok
    True
    >>> prove(rho="0.5..0.8", c="0.1..5/9", f=7, claim="m >= 1").claims[0].model
    Model('exponential', rho='0.8', c='5/9', f='7')
    """
    box = read_box(service, {"rho": rho, "c": c, "f": f}, full_control, capacity)
    ids, claim, over, assume = map(texts, (ids, claim, over, assume))
    if not ids and not claim:
        raise InputError("there is nothing to prove; give `claim`, or the id of a built-in claim")
    horizon, digits = read_whole(horizon, "the horizon"), read_digits(digits)
    count = min(cores() if jobs is None else read_whole(jobs, "`jobs`", least=1), _MOST_JOBS)
    limits.require("horizon", horizon, "the horizon")
    named = Question(box, "", built_in=True, horizon=horizon, ignore_hypotheses=ignore_hypotheses)
    chosen = [x for x in choose(ids, claim, over, assume) if isinstance(x, str)]
    groups = [[_blank(replace(named, text=part)) for part in _parts(id)] for id in chosen]
    groups += [[_blank(Question(box, text, over, assume))] for text in claim]

    blanks = [blank for group in groups for blank in group]
    if certificate is not None:
        from exactq.ranges.certify import write

        write.require_certifiable(blanks, certificate)
    results, stopped = _judged(box, blanks, digits, count)
    done = iter(results)
    whole = [tuple(next(done) for _ in group) for group in groups]
    report = RangeReport(tuple(map(_grouped, [*chosen, *[""] * len(claim)], whole)), strict)
    if stopped:
        raise Interrupted(report)
    if certificate is not None:
        write.save(results, certificate)
    return report


def _parts(id: str) -> list[str]:
    return [part.id for part in parts(id)] if id in GROUPS else [id]


def _blank(question: Question) -> RangeResult:
    """The result before any work: undecided, unless the law fails a hypothesis."""
    if not question.built_in:
        [own] = question.conjectures()
        scope = scope_of(question.box, own, expressions(own))
        return RangeResult(
            own.text, own.text, (), verdict="undecided", scope=scope, question=question
        )
    id, known = question.text, built_in(question.text)
    if not known.says:
        raise InputError(
            f"{id} compares procedures, which the claim language cannot say; "
            "check it with verify or sweep"
        )
    scope = ", ".join([question.box.extent, *known.extent(question.horizon)])
    given = tuple(x.text for x in known.hypotheses)
    if question.ignore_hypotheses and given:
        scope += ", with its hypotheses ignored"
    blank = RangeResult(
        id, known.statement, given, verdict="undecided", scope=scope, question=question
    )
    blank = replace(blank, narrowed=bool(known.omits))
    needs = known.unmet(question.box, question.ignore_hypotheses)
    return replace(blank, verdict="not-applicable", scope=f"needs: {needs}") if needs else blank


def _judged(
    box: Box, blanks: list[RangeResult], digits: int, jobs: int
) -> tuple[list[RangeResult], bool]:
    """Each result, and whether Ctrl-C cut the work short."""
    judges, to_prove, shared = [], [], cache(partial(Cases, box))
    for blank in blanks:
        conjectures = blank.question.conjectures()
        nodes = [x for claim in conjectures for x in expressions(claim)]
        if blank.verdict == "undecided":
            to_prove += nodes
        judges.append(Judge(blank, Search(shared(size.needs(nodes)), conjectures, jobs), digits))
    size.require_few(box, to_prove)
    results, stopped = [], False
    for judge in judges:
        if judge.blank.verdict != "undecided":
            results.append(judge.blank)
            continue
        try:
            results.append(judge.so_far("interrupted") if stopped else judge.verdict())
        except KeyboardInterrupt:
            results.append(judge.so_far("interrupted"))
            stopped = True
    return results, stopped


def _grouped(id: str, results: tuple[RangeResult, ...]) -> RangeResult:
    if id not in GROUPS:
        return results[0]
    last: Any = worst(list(results))
    whole: RangeResult = replace(last, id=id, statement=GROUPS[id], hypotheses=(), parts=results)
    return whole

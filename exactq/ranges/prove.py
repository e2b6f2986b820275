"""`prove`: decide claims for every real rho, c and f in a box."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

from exactq import limits
from exactq.claims.catalogue import GROUPS, built_in, parts
from exactq.claims.result import worst
from exactq.claims.verify import choose
from exactq.errors import InputError
from exactq.files import FileName
from exactq.language.statements import Texts, expressions, read_texts
from exactq.numbers.read import read_digits, read_whole
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.processes import cores
from exactq.ranges.box import read_box
from exactq.ranges.decide.search import Search
from exactq.ranges.decide.verdict import Judge
from exactq.ranges.question import Question, scope_of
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
    ids, claim = read_texts(ids, "ids"), read_texts(claim, "claim")
    over, assume = read_texts(over, "over"), read_texts(assume, "assume")
    if not ids and not claim:
        raise InputError("there is nothing to prove; give `claim`, or the id of a built-in claim")
    horizon, digits = read_whole(horizon, "the horizon"), read_digits(digits)
    count = min(cores() if jobs is None else read_whole(jobs, "`jobs`", least=1), _MOST_JOBS)
    limits.require("horizon", horizon, "the horizon")
    named = Question(box, "", built_in=True, horizon=horizon, ignore_hypotheses=ignore_hypotheses)
    chosen = [x for x in choose(ids, claim, over, assume) if isinstance(x, str)]
    groups = [[_blank(replace(named, text=part)) for part in _parts(id)] for id in chosen]
    groups += [[_blank(Question(box, text, over, assume))] for text in claim]

    waiting = (x.question for group in groups for x in group if x.verdict == "undecided")
    to_prove = [x for question in waiting for x in question.conjectures()]
    if certificate is not None:
        from exactq.ranges.certify import write

        write.require_certifiable(box, to_prove, certificate)
    size.require_few(box, size.nodes_of(to_prove))
    shared, stopped = cache(partial(Cases, box)), False

    def judged(blank: RangeResult) -> RangeResult:
        nonlocal stopped
        if blank.verdict != "undecided":
            return blank
        claims = blank.question.conjectures()
        search = Search(shared(size.needs(size.nodes_of(claims))), claims, count)
        judge = Judge(blank, search, digits)
        try:
            return judge.so_far("interrupted") if stopped else judge.verdict()
        except KeyboardInterrupt:
            stopped = True
            return judge.so_far("interrupted")

    results = [tuple(map(judged, group)) for group in groups]
    report = RangeReport(tuple(map(_grouped, [*chosen, *[""] * len(claim)], results)), strict)
    if stopped:
        raise Interrupted(report)
    if certificate is not None:
        write.save([x for group in results for x in group], certificate)
    return report


def _parts(id: str) -> list[str]:
    return [part.id for part in parts(id)] if id in GROUPS else [id]


def _blank(question: Question) -> RangeResult:
    """The result before any work: undecided, unless the law fails a hypothesis."""
    blank = partial(RangeResult, verdict="undecided", question=question)
    if not question.built_in:
        [own] = question.conjectures()
        return blank(own.text, own.text, (), scope=scope_of(question.box, own, expressions(own)))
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
    found = blank(id, known.statement, given, scope=scope, narrowed=bool(known.omits))
    needs = known.unmet(question.box, question.ignore_hypotheses)
    return replace(found, verdict="not-applicable", scope=f"needs: {needs}") if needs else found


def _grouped(id: str, results: tuple[RangeResult, ...]) -> RangeResult:
    if id not in GROUPS:
        return results[0]
    return replace(worst(list(results)), id=id, statement=GROUPS[id], hypotheses=(), parts=results)

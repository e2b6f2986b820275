"""Run the checker with a search in place of a certificate, and save what the search found."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any, TypeVar

from flint import fmpz

from exactq import files, limits, progress
from exactq.certificate import box_checker
from exactq.certificate.box_checker import AtOnePoint, Cases, Problem
from exactq.certificate.laws import service_text
from exactq.certificate.write import layout, require_file
from exactq.errors import InputError, LimitError, quoted
from exactq.language.statements import Comparison, Conjecture, Junction, Statement
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import Need
from exactq.ranges.box import Box
from exactq.ranges.certify.refutation import Proof, Refuter
from exactq.ranges.result import RangeResult
from exactq.ranges.split.cases import axis_of
from exactq.ranges.split.size import needs, nodes_of

Result = TypeVar("Result")

_SHARED = 4  # the first facts, if they are short, bound c and y in the same way in every cell
_SEARCH = 40  # the search may take this many times the limit of work: twice the longest check
_SPELLINGS = {"\u2264": "<=", "\u2265": ">=", "\u2260": "!=", "\u2212": "-", "\u03c1": "rho"}
_CURE = "prove it without `certificate`"


class _Search(Cases):
    """Finds the step for each comparison, and lists the proofs that the steps cite."""

    def __init__(self, problem: Problem, box: Box) -> None:
        super().__init__(problem.places, [])
        self._refuted = cache(Refuter(self.rows, axis_of(box)).proof)
        self._taken: list[int] = []
        self.records: dict[Proof, int] = {}

    def recorded(self, task: Callable[[], Result]) -> tuple[Result, list[int]]:
        self._taken = []
        return task(), self._taken

    def decide(self, row: int) -> bool | None:
        facts = self.region.facts
        shared = tuple(x for x in facts[:_SHARED] if max(map(len, self.rows[x][1:])) <= 2)
        for given in dict.fromkeys([shared, facts]):
            for answer, denial in ((False, row), (True, ~row)):
                if proof := self._refuted((denial, *given)):
                    number = self._number(proof, (denial, *facts))
                    self._taken.append(number if answer else -number)
                    return answer
        self._taken.append(0)
        return None

    def _number(self, proof: Proof, facts: tuple[int, ...]) -> int:
        kind, given, *then = proof
        if kind == "facts":
            record = kind, *map(facts.index, proof[1:])
        else:
            given = str(given) if kind == "cut" else " ".join(str(fmpz(k)) for k in given)
            record = kind, given, *(self._number(x, facts) for x in then)
        return self.records.setdefault(record, len(self.records) + 1)


def _text(statement: Statement) -> str:
    if isinstance(statement, Comparison):
        return statement.text
    texts = list(map(_text, statement.parts))
    joint = " and " if statement.every else " or "
    return joint.join(f"({x})" if re.search(r"\bor\b", x) and texts[1:] else x for x in texts)


def _claim(conjecture: Conjecture) -> dict[str, Any]:
    """In plain ASCII, with each other law stated whole."""
    laws = {" ".join(typed.split()): service_text(law) for typed, law in conjecture.laws.items()}

    def plain(text: str) -> str:
        for typed, stated in laws.items():
            law = rf"""service ?= ?['"]?{re.escape(typed)}['"]?(?= ?(\)|[,;] ?\w+ ?=))"""
            text = re.sub(law, f"service={stated}", text)
        return re.sub(
            r"\b(Vhat|arrival_value)\b", "arrival", text.translate(str.maketrans(_SPELLINGS))
        )

    condition = conjecture.condition
    assume = condition.parts if isinstance(condition, Junction) else [condition]
    return {
        "claim": plain(conjecture.text),
        "for": [plain(x.text) for x in conjecture.ranges],
        "assume": [plain(_text(x)) for x in assume],
    }


def _stated(box: Box, conjectures: Iterable[Conjecture]) -> dict[str, Any]:
    claims = {str(claim): claim for claim in map(_claim, conjectures)}
    stated = box.to_json() | {"service": service_text(box.service)}
    return {"box": stated, "claims": list(claims.values())}


@contextmanager
def _explained(verdict: str = "") -> Iterator[None]:
    """Give the checker's code its allowance of work, and put its refusals in the user's terms."""
    box_checker.work_left.set([limits.current().work * _SEARCH])
    try:
        yield
    except (box_checker.Malformed, box_checker.Rejected, SyntaxError) as reason:
        if str(reason) == box_checker.PAST_LIMIT:
            cure = limits.cure("work")
            raise LimitError(
                f"{verdict}the certificate is past the limit of work; {cure}"
            ) from None
        raise InputError(f"{verdict}there is no certificate: {reason}; {_CURE}") from None
    except RecursionError:
        raise LimitError(f"{verdict}a certificate would nest too deeply; {_CURE}") from None


def require_certifiable(box: Box, conjectures: list[Conjecture], path: files.FileName) -> None:
    """Refuse, before any proof is sought, what can be seen to get no certificate."""
    require_file(path)
    if not conjectures:
        return
    for law in (box.service, *(law for x in conjectures for law in x.laws.values())):
        if law.rational_transform() is None:
            raise InputError(
                f"a certificate needs a law with a rational transform, such as erlang:4, and "
                f"{quoted(law)} has none; {_CURE}"
            )
    for node in (x for root in nodes_of(conjectures) for x in root.walk()):
        entry = QUANTITIES.get(node.value) if node.kind == "call" else None
        if entry and Need.INVERSION in entry.needs:
            raise InputError(
                f"a certificate needs rational functions of rho, and {node.value} is none; {_CURE}"
            )
    with _explained(), suppress(box_checker.Rejected):  # `prove` says why a claim fails
        problem = Problem(**_stated(box, conjectures))
        problem.confirm(AtOnePoint(next(problem.points())), None)


def save(results: list[RangeResult], path: files.FileName) -> None:
    """Write the certificate of the claims that hold, unless one is refuted or undecided."""
    held = [x.question for x in results if x.verdict == "holds"]
    failed = any(x.verdict in ("refuted", "undecided") for x in results)
    if failed or not held:
        why = "not every claim is proved" if failed else "no claim applies"
        progress.note(f"no certificate was written to {files.shown(path)}: {why}")
        return
    with _explained("every claim holds, but "):
        content = layout(_certificate(held[0].box, [x for q in held for x in q.conjectures()]))
        limits.require("file_size", -(-len(content) >> 20), "this certificate")
        box_checker.check(content, limits.current().work)
    with files.replacing(path) as stream:
        stream.write(content)


def _certificate(box: Box, conjectures: list[Conjecture]) -> dict[str, Any]:
    problem = Problem(**(stated := _stated(box, conjectures)))
    search = _Search(problem, box)
    policies: list[Any] = [None]
    cover: list[int] = []
    if needs(nodes_of(conjectures)).policy:
        found, cover = search.recorded(partial(problem.policies, search))
        policies = sorted(found)
    cells = [
        {"policy": policy, "steps": search.recorded(partial(problem.confirm, search, policy))[1]}
        for policy in progress.track(policies, "Certificate", len(policies))
    ]
    proofs = {"cover": cover, "cells": cells, "proofs": list(search.records)}
    return {"format": 1, "certificate": "box", **stated, **proofs}

"""Turn a search into a verdict. `verify` must confirm a counterexample, and allow a proof."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice, starmap

from flint import fmpq

from exactq import limits, progress
from exactq.claims.result import covering
from exactq.errors import InputError, LimitError, UndecidedError, quoted
from exactq.model import Model
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.ranges.decide.search import Fault, Search
from exactq.ranges.report import unproved
from exactq.ranges.report.points import coordinates, point_text, real_at
from exactq.ranges.result import RangeResult
from exactq.ranges.signs.roots import Point
from exactq.ranges.split.cases import Cases, Failure
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.samples import Sample, bounds_at, sample, simple_middle, simplest

_RIVALS = 24  # cells compared for the simplest counterexample
_FURTHER = 8  # policies searched for a simpler one
_GLANCE = {"precision": 60, "work": 200_000}  # limits for a quick look at one model
_LOOKS = 128  # cells that verify looks into; of more than these, an even sample is taken


class DisagreementError(RuntimeError):
    """The prover and `verify` contradict each other. That is a fault in exactq, and no verdict."""


class Judge:
    """Decides the question of a `blank` result, and can say at any moment how far it has got."""

    def __init__(self, blank: RangeResult, search: Search, digits: int) -> None:
        self.blank, self.search, self.digits = blank, search, digits
        self.question, self.cases, self.box = blank.question, search.cases, search.cases.box
        self._verify = self.question.verifier(digits)
        self._rational: list[Sample] = []  # points of failure, for verify to confirm
        self._irrational: list[tuple[Sample, Fault]] = []
        self._unconfirmed: list[Cell] = []
        self._seen: dict[Model, RangeResult | None] = {}
        self._contradicted = False  # whether verify passed a point at which algebra saw a failure

    def verdict(self) -> RangeResult:
        if (refuted := self._first_look()) is not None:
            return refuted
        try:
            with closing(self._refutations()) as found:
                if (refuted := next(found, None)) is not None:
                    return refuted
        except LimitError as error:
            if (partial := self.so_far(str(error))).proved:
                return partial
            raise
        if self._unconfirmed or self.search.doubtful.left:
            return self.so_far(self._obstacle())
        return self._second_look(self._proved())

    def _first_look(self) -> RangeResult | None:
        """A counterexample at the simplest point of the box, or at a corner."""
        corners = sorted(self.box.corners(), key=lambda model: len(str(model)))
        sides = {name: [to_fmpq(getattr(x, name)) for x in corners] for name in self.box.intervals}
        centre = {name: to_fraction(simplest(min(x), max(x))) for name, x in sides.items()}
        for model in dict.fromkeys([self.box.model(centre), *corners]):
            if (found := self._glance(model)) is not None and found.verdict == "refuted":
                return found
        return None

    def _proved(self) -> RangeResult:
        if (applies := self.search.applies()) is False:
            scope = f"nothing to test in the box: {self.blank.scope}"
            empty = not self.question.built_in
            return replace(self.blank, verdict="not-applicable", scope=scope, empty=empty)
        scope = self.blank.scope + ("" if applies else "; there may be no such point")
        proof = replace(self.blank, verdict="holds", scope=scope, proved=Fraction(1))
        proof = replace(proof, policies=self.search.policies)
        return proof if self.question.built_in else covering(proof, self.search.coverage)

    def _second_look(self, proof: RangeResult) -> RangeResult:
        """The same result, once `verify` has not contradicted it inside the cells."""
        inside = list(models_inside(self.cases, list(self.search.visited)))
        for model in progress.track(inside, "Confirming", len(inside)):
            self._glance(model)
        seen = [x for x in self._seen.values() if x is not None]
        for found in seen:
            if found.verdict == "refuted" and self.question.says_less:
                return found
            if found.verdict == "refuted" or (proof.empty and found.verdict == "holds"):
                raise DisagreementError(
                    f"the prover's verdict on {quoted(proof.id)} is {proof.verdict}, but that of "
                    f"verify is {found.verdict} on {found.model}"
                )
        return replace(proof, confirmed=sum(x.verdict in ("holds", "agrees") for x in seen))

    def so_far(self, reason: str) -> RangeResult:
        cells = self._unconfirmed + [cell for cell, _ in self.search.doubtful.left]
        parts = [unproved.around(self.cases, cell) for cell in cells]
        if self.search.unvisited:
            parts += unproved.remaining(self.box, [policy for policy, _ in self.search.unvisited])
        left = self.box.disjoint(parts)
        if self.search.unvisited and self.search.finished and not cells:
            reason += f", after a proof for {self.search.finished}"
        scope, proved = f"{self.blank.scope}; {reason}", 1 - self.box.share(left)
        policies = self.search.policies
        return replace(self.blank, scope=scope, open=tuple(left), proved=proved, policies=policies)

    def _obstacle(self) -> str:
        if any(isinstance(fault, Unclear) for _, fault in self.search.doubtful.left):
            return "a load or a time depends on c or f, which only a rational law's load may do"
        hulls = [cell.stretch.hull for cell, _ in self.search.doubtful.left]
        if not self._unconfirmed and all(starmap(self.cases.axis.whole.is_sliver, hulls)):
            return "slivers are left next to an end of rho, where bounds cannot part the two sides"
        if self._unconfirmed:
            return "it seems to fail, but at no point that verify could confirm"
        if self.search.doubtful.budget == 0 or self.cases.axis.exhausted:
            return f"the two sides may touch, or bisection needs more work; {limits.cure('work')}"
        return "bisection cannot part the two sides, which may touch"

    def _refutations(self) -> Generator[RangeResult, None, None]:
        """Go through the policies, and then bisect what they leave in doubt."""
        further = _FURTHER
        with closing(self.search.faults()) as policies:
            for faults in policies:
                self._take(faults)
                further -= bool(self._rational)
                if len(self._rational) >= _RIVALS or not further:
                    yield from self._confirmed()
                    further = _FURTHER
        yield from self._confirmed()
        yield from self._shown()
        for cell, fault in self.search.doubtful.certain():
            if not isinstance(fault, Unclear):
                self._take([(cell, fault)])
                yield from self._confirmed()
                if len(self._unconfirmed) > _RIVALS:
                    break
        yield from self._shown()

    def _take(self, faults: list[tuple[Cell, Fault]]) -> None:
        """Note a point of each cell, until there are enough."""
        self._unconfirmed += [cell for cell, _ in faults]
        enough = len(self._rational) + _RIVALS
        for cell, fault in sorted(faults, key=lambda x: _is_irrational(x[0])):
            found = self._rational or self._irrational
            if len(self._rational) >= enough or (found and _is_irrational(cell)):
                return
            with suppress(Unclear):
                if len((example := sample(self.cases.space, cell)).rationals()) == 3:
                    self._rational.append(example)
                else:
                    self._irrational.append((example, fault))

    def _confirmed(self) -> Iterator[RangeResult]:
        """Try the simplest rational points, and forget them all."""
        ordered, self._rational = sorted(self._rational, key=Sample.length), []
        for model in islice(dict.fromkeys(self.box.model(x.rationals()) for x in ordered), 4):
            if (result := self._verified(model)) is not None:
                self._contradicted |= result.verdict in ("holds", "not-applicable")
                if result.verdict == "refuted":
                    yield result

    def _glance(self, model: Model) -> RangeResult | None:
        """A quick look at a point, which spends little on a sign that is unclear."""
        if model not in self._seen:
            now, self._seen[model] = limits.current(), None
            brief = {name: min(getattr(now, name), most) for name, most in _GLANCE.items()}
            with replace(now, **brief), suppress(LimitError):
                self._seen[model] = self._verified(model)
        return self._seen[model]

    def _verified(self, model: Model) -> RangeResult | None:
        point = {name: getattr(model, name) for name in self.box.intervals}
        try:
            found = self._verify(model)
        except UndecidedError:
            return None
        except InputError as error:
            raise type(error)(f"at {point_text(point)}: {error}") from None
        witness, verdict = found.witness, found.verdict
        return replace(self.blank, verdict=verdict, model=model, point=point, witness=witness)

    def _shown(self) -> Iterator[RangeResult]:
        """Failures that algebra has shown at points which `verify` cannot be given."""
        for example, fault in sorted(self._irrational, key=lambda x: x[0].length()):
            with suppress(Unclear):
                point = coordinates(self.cases, example, self.digits)
                if self._contradicted or all(isinstance(x, Fraction) for x in point.values()):
                    continue
                if not isinstance(fault, Failure):
                    raise InputError(f"at {point_text(point)}: {fault}")
                left, right = (
                    real_at(self.cases, example.along(x), example.rho, self.digits)
                    for x in (fault.left, fault.right)
                )
                witness = {**fault.where, "comparison": fault.text, "left": left, "right": right}
                yield replace(self.blank, verdict="refuted", point=point, witness=witness)


def _is_irrational(cell: Cell) -> bool:
    """Whether it lies at a single rho, which is a root of a polynomial or is not yet rational."""
    start, end = cell.stretch
    return start.point is end.point and not start.point.is_rational


def models_inside(cases: Cases, cells: Sequence[Cell]) -> Iterator[Model]:
    """A model near the middle of each cell, or of a sample of them. It is in the cell, unless that
    is too thin to hold a fraction that is easily found."""
    axis, box, count = cases.axis, cases.box, min(len(cells), _LOOKS)
    for cell in (cells[k * len(cells) // count] for k in range(count)):
        axis.hull(cell.stretch)  # this narrows the ends
        start, end = (cut.point for cut in cell.stretch)
        rho = Point(simple_middle(*sorted((start.high, end.low))))
        point = {"rho": rho.low}
        with suppress(Unclear):
            for k, name in enumerate("cf"):
                bounds = [bounds_at(axis, x.costs[k], rho, 40) for x in cell.corners]
                low, high = (sum(x, fmpq(0)) / len(x) for x in zip(*bounds, strict=True))
                point[name] = simplest(low, high)
            sides = box.intervals.items()
            inside = {x: min(max(to_fraction(point[x]), low), high) for x, (low, high) in sides}
            if set(inside.items()).isdisjoint(box.left_out):
                yield box.model(inside)

"""The hunt: a mix of hard points, a climb towards the largest error, and then shrinking."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from random import Random
from typing import Any

from exactq import progress
from exactq.auditor.report import gravest, gravity
from exactq.auditor.settings import Settings
from exactq.auditor.truth import key_text
from exactq.errors import ExactqError, LimitError, UndecidedError
from exactq.hunting import points
from exactq.hunting.case import Case, Solver, prepare
from exactq.hunting.shrink import Shrinker
from exactq.hunting.space import Space
from exactq.hunting.trial import Trial, try_answer
from exactq.numbers.read import Number, read_whole
from exactq.numbers.real import short_text
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import counted

BUDGET = 200
_CLIMB = 8  # models between two choices of where to climb from, however many jobs there are
_SECOND_LOOK = 6  # models
_DOUBTS = 3  # answers that need another option, before the hunt asks for it; one may be just short
_PATIENCE = 60  # points in a row that are old or past a limit, before the ranges count as used up


@dataclass
class Hunt:
    """What a search saw. `failure` is the simplest, among `trials` or those of `shrinking`."""

    space: Space
    seed: int
    trials: list[Trial] = field(default_factory=list)
    not_judged: list[ExactqError] = field(default_factory=list)
    failure: Trial | None = None
    shrinking: list[Trial] = field(default_factory=list)

    @property
    def ranked(self) -> list[Trial]:
        """The trials, from the largest error down."""
        return sorted(self.trials, key=lambda x: -gravity(x.report)[1])

    def outcome(self) -> list[str]:
        """How many models were tried and with what result. The failure's own report is apart."""
        models = counted(len(self.trials), "model")
        if self.failure is None:
            lines = [f"No failure was found in {models}. That is evidence, and no proof."]
            if worst := gravest((trial := self.ranked[0]).report):
                at = "" if trial.case.at is None else f", x = {key_text(trial.case.at)}"
                size = short_text(worst[2], 3)
                lines.append(f"The largest {worst[1]} was {size}, for {trial.case.model}{at}.")
        else:
            runs = len(self.shrinking)
            shrunk = f", and shrunk in {counted(runs, 'more run')}" if runs else ""
            lines = [f"A failure was found among {models}{shrunk}."]
        if count := len(self.not_judged):
            lines.append(f"Not judged: {count:,} more, the first because {self.not_judged[0]}.")
        return lines


def hunt(space: Space, solver: Solver, settings: Settings, budget: Number, seed: Number) -> Hunt:
    """Stop at the first failure. If no model could be judged, raise the reason."""
    count = read_whole(budget, "`budget`", least=1)
    search = _Search(Hunt(space, read_whole(seed, "`seed`")), solver, settings)
    found = search.hunt
    with closing(search.explore(count)) as trials:
        first = _first_failure(progress.track(trials, "Hunting", count), found.trials)
    if not found.trials:
        raise found.not_judged[0]
    if first is not None:
        shrinker = Shrinker(space, first, search.run)
        for _ in progress.track(shrinker.shrink(), "Shrinking", 12 * len(space.varying)):
            pass
        found.failure = shrinker.best
    return found


def _first_failure(trials: Iterable[Trial | None], log: list[Trial]) -> Trial | None:
    """The failure to report. A slight one gives way to any other that the budget finds.

    A wrong answer with no likely cause gives way to one with a cause, if that comes soon.
    """
    slight, unexplained, left = None, None, _SECOND_LOOK
    for trial in filter(None, trials):
        log.append(trial)
        if trial.slight:
            slight = slight or trial
        elif trial.kind == "wrong" and trial.report.hints:
            return trial
        elif trial.kind == "wrong":
            unexplained = unexplained or trial
        elif trial.kind and not unexplained:
            return trial
        if unexplained and not (left := left - 1):
            break
    return unexplained or slight


class _Search:
    def __init__(self, hunt: Hunt, solver: Solver, settings: Settings) -> None:
        self.hunt, self.solver, self.settings = hunt, solver, settings
        self.random = Random(hunt.seed)
        self.seen: set[tuple[object, ...]] = set()
        self.doubts = 0

    def explore(self, budget: int) -> Generator[Trial | None, None, None]:
        """A trial for each model, or None where it cannot be judged. A quarter are the climb."""
        space, climb = self.hunt.space, budget // 4
        yield from self._trials(points.mixed(space, self.random), budget - climb)
        for done in range(0, climb, _CLIMB):
            best = [trial.case.point for trial in self.hunt.ranked[:2]]
            targets = points.steps(space, self.random, best)
            yield from self._trials(targets, min(_CLIMB, climb - done))

    def run(self, case: Case) -> Trial | None:
        """One more model, for shrinking."""
        [(_, answer)] = self.solver.answers([case])
        if isinstance(trial := self._judged(case, answer), ExactqError):
            return None
        self.hunt.shrinking.append(trial)
        return trial

    def _trials(self, targets: Iterable[points.Target], count: int) -> Iterator[Trial | None]:
        with closing(self.solver.answers(islice(self._cases(targets), count))) as answers:
            for case, answer in answers:
                if isinstance(trial := self._judged(case, answer), ExactqError):
                    self.hunt.not_judged.append(trial)
                yield trial if isinstance(trial, Trial) else None

    def _cases(self, targets: Iterable[points.Target]) -> Iterator[Case]:
        idle = 0
        for target in targets:
            if (idle := idle + 1) > _PATIENCE:
                return
            if (key := tuple(target.point.values())) not in self.seen:
                self.seen.add(key)
                try:
                    case = prepare(self.hunt.space, target)
                except (LimitError, UndecidedError) as error:
                    self.hunt.not_judged.append(error)
                else:
                    idle = 0
                    yield case

    def _judged(self, case: Case, answer: Any) -> Trial | ExactqError:
        if isinstance(answer, ExactqError):
            return answer
        try:
            return try_answer(case, answer, self.hunt.space, self.solver, self.settings)
        except (LimitError, UndecidedError) as error:
            return error
        except OptionNeeded as error:
            self.doubts += 1
            if self.doubts == _DOUBTS and not self.hunt.trials:
                raise
            return error

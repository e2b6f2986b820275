"""The hunt: a mix of hard points, a climb towards the largest error, and then shrinking."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import islice
from random import Random

from exactq import progress
from exactq.auditor.report import gravest, gravity
from exactq.auditor.truth import key_text
from exactq.errors import ExactqError, LimitError, UndecidedError
from exactq.hunting import points
from exactq.hunting.shrink import Shrinker
from exactq.hunting.solver import Solver
from exactq.hunting.space import Case, Space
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


class Hunt:
    """A search, and what it saw. `failure` is the simplest, among `trials` or `shrinking`."""

    def __init__(self, space: Space, solver: Solver, budget: Number, seed: Number) -> None:
        """Search until the first failure. If no model could be judged, raise the reason."""
        count = read_whole(budget, "`budget`", least=1)
        self.space, self.solver, self.seed = space, solver, read_whole(seed, "`seed`")
        self.trials: list[Trial] = []
        self.shrinking: list[Trial] = []
        self.not_judged: list[ExactqError] = []
        self._seen: set[tuple[object, ...]] = set()
        with closing(self._explore(count)) as trials:
            self.failure = _first_failure(progress.track(trials, "Hunting", count))
        if not self.trials:
            raise self.not_judged[0]
        if self.failure is not None:
            self.failure = Shrinker(space, self.failure, self._run).shrink()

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

    def _explore(self, budget: int) -> Generator[Trial | None, None, None]:
        """A trial for each model, or None where it cannot be judged. A quarter are the climb."""
        random, climb = Random(self.seed), budget // 4
        yield from self._trials(points.mixed(self.space, random), budget - climb)
        for done in range(0, climb, _CLIMB):
            near = points.steps(self.space, random, [x.case.point for x in self.ranked[:2]])
            yield from self._trials(near, min(_CLIMB, climb - done))

    def _trials(self, targets: points.Targets, count: int) -> Iterator[Trial | None]:
        with closing(self.solver.answers(islice(self._cases(targets), count))) as answers:
            for case, answer in answers:
                trial = try_answer(case, answer, self.space, self.solver)
                if isinstance(trial, Trial):
                    self.trials.append(trial)
                    yield trial
                    continue
                self.not_judged.append(trial)
                doubts = (isinstance(x, OptionNeeded) for x in self.not_judged)
                if not self.trials and sum(doubts) == _DOUBTS:
                    raise trial
                yield None

    def _cases(self, targets: points.Targets) -> Iterator[Case]:
        idle = 0
        for point, aim in targets:
            if (idle := idle + 1) > _PATIENCE:
                return
            if (key := tuple(point.values())) not in self._seen:
                self._seen.add(key)
                try:
                    yield self.space.case(point, aim)
                    idle = 0
                except (LimitError, UndecidedError) as error:
                    self.not_judged.append(error)

    def _run(self, case: Case) -> Trial | None:
        """One more model, for shrinking."""
        [(_, answer)] = self.solver.answers([case])
        if not isinstance(trial := try_answer(case, answer, self.space, self.solver), Trial):
            return None
        self.shrinking.append(trial)
        return trial


def _first_failure(trials: Iterable[Trial | None]) -> Trial | None:
    """The failure to report. A slight one gives way to any other that the budget finds.

    A wrong answer with no likely cause gives way to one with a cause, if that comes soon.
    """
    slight, unexplained, left = None, None, _SECOND_LOOK
    for trial in filter(None, trials):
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

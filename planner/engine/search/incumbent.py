"""The best plan so far, and what has been proven about it."""

import math
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..figures import Figures, measure
from ..plan import Plan, Status
from ..problem import Goal, Pour
from .levels import BREACH, Ceilings, breach
from .previous import Previous
from .workload import Workload

REPORT_SECONDS = 0.25  # the least time between reports of progress
REAL_GAIN = 0.01  # the share of a level that a planner would wait for


class Proof(NamedTuple):
    """No valid plan within the `given` ceilings is below the `bound` on some level."""

    bound: float
    given: Ceilings

    def holds_within(self, ceilings: Ceilings) -> bool:
        """Whether these ceilings are at least as strict as those that the proof assumed."""
        return all(ceilings.get(level, math.inf) <= most for level, most in self.given.items())


class _Draft(NamedTuple):
    pours: list[Pour]  # as the search holds them
    whole_plan: list[Pour]  # with the fixed pours, and the previous ones as they were
    figures: Figures
    score: tuple[int, ...]
    previous_pours: int  # how many of them it keeps

    @property
    def rank(self) -> tuple[int, ...]:
        """The lower the better. Where the levels tie, previous pours stay."""
        return (*self.score, -self.previous_pours)


class Incumbent:
    """Keeps the best of the drafts that it is offered, valid or not, and every proof."""

    figures: Figures  # of the whole plan, from the first offer on

    def __init__(self, work: Workload, on_progress: Callable[[Plan], None] | None = None) -> None:
        self.work = work
        self.levels = (BREACH, *work.problem.levels)
        self.previous = Previous(work)
        self.pours: list[Pour] = []  # without the fixed ones
        self.score: dict[str, int] = {}  # by level

        self.last_gain = 0.0  # when the plan last got noticeably better, by time.monotonic()

        self._draft: _Draft | None = None
        self._proofs: dict[str, list[Proof]] = {}  # by level
        self._on_progress = on_progress
        self._next_report = 0.0
        self._has_news = False

    @property
    def is_valid(self) -> bool:
        return self.score.get(BREACH) == 0

    @property
    def is_watched(self) -> bool:
        return self._on_progress is not None

    @property
    def is_impossible(self) -> bool:
        """Whether it is proven that no valid plan exists."""
        horizon = self.work.problem.horizon_days or math.inf
        return self.bound(BREACH) > 0 or self.bound("finish_day") > horizon

    @property
    def open_levels(self) -> list[str]:
        """The levels on which a better plan may yet exist. The search ends when none is left."""
        if self.is_impossible:
            return []
        if not self.is_valid:
            return list(self.levels)
        return [level for level in self.levels if self.bound(level) < self.score[level]]

    # Drafts

    def offer(self, pours: Iterable[Pour], *, wins_ties: bool = False) -> None:
        """Keep these pours if they are better. They must make every beam."""
        problem = self.work.problem
        pours = list(pours)
        whole_plan = [*self.work.fixed, *self.previous.restore(pours)]

        figures = measure(problem, whole_plan)
        score = (breach(problem, whole_plan, figures), *figures.score(problem))
        draft = _Draft(pours, whole_plan, figures, score, self.previous.count_in(pours))
        self._keep_if_better(draft, wins_ties)

    def adopt(self, other: "Incumbent") -> None:
        """Keep the other's pours if they are better, without measuring them again."""
        assert other._draft
        self._keep_if_better(other._draft, wins_ties=False)

    def start_over(self, pours: Iterable[Pour]) -> None:
        """Keep these pours even if they are worse. The proofs stand."""
        self._draft = None
        self.offer(pours)

    def _keep_if_better(self, draft: _Draft, wins_ties: bool) -> None:
        old = self._draft
        if old is None or draft.score < old.score:
            self._has_news = True
        if old is None or _is_real_gain(old.score, draft.score):
            self.last_gain = time.monotonic()

        if old is None or draft.rank < old.rank or (wins_ties and draft.rank == old.rank):
            self._draft = draft
            self.pours = draft.pours
            self.figures = draft.figures
            self.score = dict(zip(self.levels, draft.score, strict=True))

        if time.monotonic() >= self._next_report:
            self.report()

    # Proofs

    def ceilings(self, level: str) -> dict[str, int]:
        """What a plan must keep to on the earlier levels for this one to count."""
        if not self.is_valid:
            return {BREACH: 0}

        earlier = self.levels[: self.levels.index(level)]
        return {name: self.score[name] for name in earlier}

    def lateness_ceiling(self) -> dict[str, int]:
        """What any better plan keeps to, whatever the goal: it has no more lateness."""
        if not self.is_valid:
            return {}
        return {"lateness": self.score["lateness"]}

    def prove(self, level: str, bound: float, given: Ceilings | None = None) -> None:
        """Record that no valid plan within the given ceilings is below the bound on this level.

        An infinite bound, given nothing, proves that there is no valid plan.
        """
        assumed = dict(given or {})
        assumed.pop(BREACH, None)  # a proof is only about valid plans in any case

        if bound == math.inf and not assumed:
            level = BREACH
            bound = 1
        self._proofs.setdefault(level, []).append(Proof(bound, assumed))

    def bound(self, level: str, within: Ceilings | None = None) -> int:
        """The best bound for plans within these ceilings; by default, those as good as this."""
        if within is None:
            within = self.score if self.is_valid else {}

        proofs = self._proofs.get(level, ())
        bounds = (proof.bound for proof in proofs if proof.holds_within(within))
        return int(max(bounds, default=0))

    def learn(self, other: "Incumbent", levels: Iterable[str], given: Ceilings) -> None:
        """Take over another search's proofs on these levels, which hold within these ceilings."""
        for level in levels:
            for proof in other._proofs.get(level, ()):
                self.prove(level, proof.bound, {**proof.given, **given})

    # Results

    @property
    def whole_plan(self) -> list[Pour]:
        assert self._draft
        return self._draft.whole_plan

    def plan(self) -> Plan:
        levels = (*Goal.FINISH.levels, *self.work.problem.levels)
        bounds = {level: self.bound(level) for level in levels}

        if self.is_valid:
            status = Status.FEASIBLE if self.open_levels else Status.OPTIMAL
            return Plan(status, tuple(self.whole_plan), bounds)
        if self.is_impossible:
            return Plan(Status.INFEASIBLE, bounds=bounds)
        return Plan(Status.UNKNOWN, bounds=bounds)

    def report(self) -> None:
        """Pass on the plan if it is news, and put off the next report if this one was slow."""
        if not (self._on_progress and self._has_news and self.is_valid):
            return

        started = time.monotonic()
        self._on_progress(self.plan())
        seconds = time.monotonic() - started

        self._has_news = False
        self._next_report = started + max(REPORT_SECONDS, 10 * seconds)


def _is_real_gain(old_score: tuple[int, ...], new_score: tuple[int, ...]) -> bool:
    for old, new in zip(old_score, new_score, strict=True):
        if new != old:
            return old - new > REAL_GAIN * old
    return False

"""The best plan so far, and what has been proven about it."""

import math
import time
from collections.abc import Callable, Iterable, Mapping

from ..figures import Figures, measure
from ..plan import Plan, Status
from ..problem import Goal, Pour, Problem
from .workload import Workload, loss_over_limits

# A draft may run past the horizon or a loss limit. How far is a level before all the goal's.
BREACH = "breach"
BREACH_PER_DAY = 100_000  # a day past the horizon, in millimetres of loss
DATE_LEVELS = {"lateness", "lead_days", "finish_day"}
REPORT_SECONDS = 0.25

Ceilings = Mapping[str, int]  # the most that some levels may be


def breach(problem: Problem, pours: list[Pour], figures: Figures) -> int:
    overrun = max(0, figures.finish_day - (problem.horizon_days or figures.finish_day))
    return BREACH_PER_DAY * overrun + sum(loss_over_limits(problem, pours).values())


class Incumbent:
    figures: Figures

    def __init__(self, work: Workload, on_progress: Callable[[Plan], None] | None = None) -> None:
        self.work = work
        self.levels = (BREACH, *work.problem.goal.levels)
        self.pours: list[Pour] = []  # without the fixed ones
        self.score: dict[str, int] = {}
        self._proofs: dict[str, list[tuple[float, Ceilings]]] = {}
        self._on_progress = on_progress
        self._next_report = 0.0
        self._unreported = False

    @property
    def is_valid(self) -> bool:
        return self.score.get(BREACH) == 0

    @property
    def is_impossible(self) -> bool:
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

    def offer(self, pours: Iterable[Pour], *, wins_ties: bool = False) -> None:
        """Keep these pours if they are better. They must make every beam."""
        pours = list(pours)
        problem, everything = self.work.problem, [*self.work.fixed, *pours]
        figures = measure(problem, everything)
        new = (breach(problem, everything, figures), *figures.score(problem.goal))
        self._keep(pours, figures, new, wins_ties)

    def start_over(self, pours: Iterable[Pour]) -> None:
        """Keep these pours even if they are worse. The proofs stand."""
        self.score = {}
        self.offer(pours)

    def adopt(self, other: "Incumbent") -> None:
        self._keep(other.pours, other.figures, tuple(other.score.values()), wins_ties=False)

    def _keep(
        self, pours: list[Pour], figures: Figures, new: tuple[int, ...], wins_ties: bool
    ) -> None:
        old = tuple(self.score.values()) or (math.inf,)
        if new < old or (wins_ties and new == old):
            self.pours, self.figures = pours, figures
            self.score = dict(zip(self.levels, new, strict=True))
            self._unreported |= new < old
        if time.monotonic() >= self._next_report:
            self.report()

    def ceilings(self, level: str) -> dict[str, int]:
        """What a plan must keep to on the earlier levels for this one to count."""
        if not self.is_valid:
            return {BREACH: 0}
        return {name: self.score[name] for name in self.levels[: self.levels.index(level)]}

    def prove(self, level: str, bound: float, given: Ceilings | None = None) -> None:
        """Record that no valid plan within the given ceilings is below the bound on this level.

        An infinite bound, given nothing, proves that there is no valid plan.
        """
        given = {name: most for name, most in (given or {}).items() if name != BREACH}
        if bound == math.inf and not given:
            level, bound = BREACH, 1
        self._proofs.setdefault(level, []).append((bound, given))

    def bound(self, level: str, within: Ceilings | None = None) -> int:
        """The best bound for plans within these ceilings; by default, those as good as this."""
        if within is None:
            within = self.score if self.is_valid else {}
        bounds = (
            bound
            for bound, given in self._proofs.get(level, ())
            if all(within.get(name, math.inf) <= most for name, most in given.items())
        )
        return int(max(bounds, default=0))

    def plan(self) -> Plan:
        names = (*Goal.FINISH.levels, *self.work.problem.goal.levels)
        bounds = {name: self.bound(name) for name in names}
        if not self.is_valid:
            return Plan(Status.INFEASIBLE if self.is_impossible else Status.UNKNOWN, bounds=bounds)
        status = Status.FEASIBLE if self.open_levels else Status.OPTIMAL
        return Plan(status, (*self.work.fixed, *self.pours), bounds)

    def report(self) -> None:
        """Pass on the plan if it is news, but never spend much of the time on that."""
        if self._on_progress and self._unreported and self.is_valid:
            started = time.monotonic()
            self._on_progress(self.plan())
            self._unreported = False
            self._next_report = started + max(REPORT_SECONDS, 10 * (time.monotonic() - started))

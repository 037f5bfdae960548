"""The steps of a replan: mend the previous pours, and plan around the steady ones that stay."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..figures import measure
from ..plan import Plan
from ..problem import Pour, Problem
from .clock import Clock
from .incumbent import Incumbent
from .moves.expedite import SPARE_DAYS, expedite
from .moves.tidy import tidy
from .previous import all_bare, keepable, salvage
from .steps import Search, Steps
from .workload import Deadlines, without


class Replan(Search):
    """A search for a problem that has previous pours."""

    def __init__(
        self, problem: Problem, clock: Clock, on_progress: Callable[[Plan], None] | None = None
    ) -> None:
        super().__init__(problem, clock, on_progress)
        self.keepable = keepable(self.work)
        self.salvaged = self.start_from(problem.previous_pours, clock)

        # The best of the plans that were made by mending, even if a new plan is less late.
        self.mended = Incumbent(self.work)

    def steps(self) -> Steps:
        if not self.keepable:
            return ((self.mend, 0.2), *super().steps())

        return (
            (self.mend, 0.2),
            (self.secure_due_days_around_steady_pours, 0.5),
            (self.secure_due_days_afresh, 0.35),
            (self.restore_steady_pours, 0.2),
            (self.rough.bound, 0.1),
            (self.plan_around_steady_pours, 1),
            (self.solve_exactly, 0.7),
            (self.improve, 1),
        )

    # Which steady pours stay

    def mend(self, clock: Clock) -> None:
        """Find places for the beams that the previous pours lack.

        First make no order later than it was. Then aim for the best plan's dates, as that may be a
        new plan, which is less late but changes every pour.
        """
        work = self.work
        previous = measure(work.problem, [*work.fixed, *self.salvaged])
        as_before = work.due_days_keeping(previous.ready_days)
        self._mend_to(as_before, clock)

        as_the_best = work.due_days_keeping(self.best.figures.ready_days)
        if as_the_best != as_before and "changed_pours" in self.best.open_levels:
            self._mend_to(as_the_best, clock)

    def _mend_to(self, deadlines: Deadlines, clock: Clock) -> None:
        last_day = self.work.within_horizon(self.best.figures.finish_day + SPARE_DAYS)
        mend = partial(expedite, self.work, self.salvaged, deadlines, last_day, may_slip=True)

        if pours := mend(clock):
            self.mended.offer(pours)
        if self._cures_differ() and (pours := mend(clock, by_last_start=True)):
            self.mended.offer(pours)
        if self.mended.score:
            self.best.adopt(self.mended)

    def _cures_differ(self) -> bool:
        return len({section.cure_days for section in self.work.lines}) > 1

    def secure_due_days_around_steady_pours(self, clock: Clock) -> None:
        is_mended_later = self.mended.score.get("lateness", 0) > self.best.score["lateness"]
        if self._has_urgent_work() or is_mended_later:
            start = self.mended if self.mended.score else self.best
            self._plan_around(start, clock, until=lambda best: "lateness" not in best.open_levels)

    def secure_due_days_afresh(self, clock: Clock) -> None:
        """Lateness outranks steadiness. If a new plan is less late, mend towards its dates."""
        if not self._has_urgent_work():
            return

        score_before = self.best.score
        self.plan_for_lateness(clock.share(0.8))
        if self.best.score != score_before:
            self._mend_to(self.work.due_days_keeping(self.best.figures.ready_days), clock)

    def _has_urgent_work(self) -> bool:
        return not self.best.is_valid or self._may_be_less_late()

    def restore_steady_pours(self, clock: Clock) -> None:
        """Try to put back each changed pour in turn, with the kept ones fixed."""
        best = self.best
        for pour in self.keepable:
            if clock.expired or "changed_pours" not in best.open_levels:
                return

            kept = self._steady_pours_in(best)
            steady = salvage(self.work, [*kept, pour])
            if len(steady) == len(kept):
                continue

            part = self.work.after(steady)
            deadlines = self.work.due_days_keeping(best.figures.ready_days)
            last_day = part.within_horizon(best.figures.finish_day + SPARE_DAYS)
            rest = expedite(part, salvage(part, best.pours), deadlines, last_day, clock)
            if rest is not None:
                best.offer(all_bare(part.problem, steady) + rest)

    def _steady_pours_in(self, plan: Incumbent) -> list[Pour]:
        planned = {pour.identity: pour for pour in plan.whole_plan}
        steady = {pour.identity for pour in self.keepable}
        return [pour for identity, pour in planned.items() if identity in steady]

    # The rest of the plan

    def plan_around_steady_pours(self, clock: Clock) -> None:
        self._plan_around(self.best, clock, until=lambda _: False)

    def _plan_around(
        self, start: Incumbent, clock: Clock, until: Callable[[Incumbent], bool]
    ) -> None:
        """Search with the steady pours of this plan pinned."""
        best = self.best
        problem = self.work.problem
        kept = self._steady_pours_in(start)
        bare_kept = all_bare(problem, kept)

        def take_over(plan: Plan) -> None:
            pinned = set(problem.pinned_pours)
            best.offer(all_bare(problem, (pour for pour in plan.pours if pour not in pinned)))

        # The other steady pours are given up, so that no time goes on winning them back.
        around = replace(problem, pinned_pours=(*problem.pinned_pours, *kept), steady_days=0)
        search = Search(around, clock, on_progress=take_over if best.is_watched else None)
        search.best.offer(without(start.pours, kept))

        search.run(clock.share(0.95), until)
        tidy(search.best, clock)
        best.offer(bare_kept + search.best.pours, wins_ties=True)

        # If all that can be kept is pinned, this search saw every plan that changes no more.
        if len(kept) == len(self.keepable):
            fewest = {"changed_pours": self.work.fixed_figures.changed_pours - len(kept)}
            later_levels = best.levels[best.levels.index("changed_pours") + 1 :]
            best.learn(search.best, later_levels, given=fewest)

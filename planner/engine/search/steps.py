"""The steps of the default method. It ends as soon as the plan meets its bounds."""

import math
import random
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..plan import Plan
from ..problem import Goal, Problem
from .clock import Abandoned, Clock
from .incumbent import BREACH, DATE_LEVELS, Incumbent
from .models.bounds import prove_capacity, prove_dates, prove_material
from .models.exact import Exact
from .models.linear import Values
from .models.prices import Prices, by_layouts, by_length
from .models.rough_cut import RoughCut, Span
from .models.rounding import MARGINS, try_margin
from .moves.fill_rough_cut import realise
from .moves.improve import improve
from .moves.postpone import postpone
from .moves.tidy import tidy
from .packing.greedy import dispatch
from .packing.priority import deadlines_by_weight
from .workload import Workload

# Up to this size CP-SAT does better with a rough cut than rounding does.
MAX_VARIABLES, MAX_BUFFERS = 2000, 80
FIRST_MARGIN = 3  # for an order book: a cautious plan soon is worth more than a bold one later


class Search:
    """The problem's pins must be valid, and each of its beams must fit some form."""

    def __init__(
        self, problem: Problem, clock: Clock, on_progress: Callable[[Plan], None] | None = None
    ) -> None:
        """Make a first plan and the first bounds, however little time there is."""
        self.work = work = Workload(problem, problem.pinned_pours)
        self.rng = random.Random(0)
        self.best = Incumbent(work, on_progress)
        self.prices = [by_length(work, section) for section in work.lines]
        prove_dates(self.best)
        prove_material(self.best, self.prices)
        self.best.offer(dispatch(work, work.due_days, clock))
        if not work.lines:  # the pins are the whole plan
            self.best.prove(BREACH, self.best.score[BREACH])

    def run(self, clock: Clock, until: Callable[[Incumbent], bool] = lambda _: False) -> None:
        steps = (  # each with its share of the time that is then left
            (self.dispatch_by_weight, 0.5),
            (self.secure_due_days, 0.4),
            (self.price_layouts, 0.25),
            (self.solve_rough_cut, 0.5),
            (self.bound_by_rough_cut, 0.25),
            (self.round_rough_cut, 0.7),
            (self.postpone, 0.5),
            (self.bound_by_rough_cut, 0.25),
            (self.solve_exactly, 0.7),
            (self.improve, 1),
        )
        for step, share in steps:
            if clock.expired or not self.best.open_levels or until(self.best):
                return
            with suppress(Abandoned):
                step(clock.share(share))
            self.best.report()

    def dispatch_by_weight(self, clock: Clock) -> None:
        if "lateness" in self.best.open_levels and self.best.score["lateness"]:
            deadlines = deadlines_by_weight(self.work, self.best.figures.finish_day, clock)
            self.best.offer(dispatch(self.work, deadlines, clock))

    def secure_due_days(self, clock: Clock) -> None:
        """Lateness comes first, but these goals pull against it. So it is first sought alone."""
        best, problem = self.best, self.work.problem
        if problem.goal not in (Goal.LEAD_TIME, Goal.JUST_IN_TIME):
            return
        if "lateness" in best.open_levels and best.score["lateness"]:
            plain = Search(replace(problem, goal=Goal.FINISH), clock)
            plain.run(clock, until=lambda plan: "lateness" not in plan.open_levels)
            best.offer(plain.best.pours)
            best.prove("lateness", plain.best.bound("lateness"))

    def price_layouts(self, clock: Clock) -> None:
        """Bound each section's material by the cutting-stock relaxation."""
        for section, pours in self.work.by_section(self.best.pours).items():
            lines = self.work.lines[section]
            least = max(p.least_capacity(lines) for p in self.prices if p.section is section)
            if sum(self.work.slot_of(pour).form.capacity_mm for pour in pours) > least:
                self._learn(by_layouts(self.work, section, pours, clock))

    def _learn(self, prices: Prices | None) -> None:
        if prices:
            self.prices.append(prices)
            prove_material(self.best, self.prices)

    def solve_rough_cut(self, clock: Clock) -> None:
        """Solve a small rough cut level by level, and fill it.

        If its pours prove too few, the prices that show it join the model (a Benders cut).
        """
        best = self.best
        while best.open_levels and not clock.expired:
            level = best.open_levels[0]
            reach = best.ceilings(level) | ({level: best.score[level]} if best.is_valid else {})
            rough = RoughCut(self.work, self.prices, Span.whole(best, reach), reach, clock)
            if len(rough.model.highest) > MAX_VARIABLES or len(rough.buffers) > MAX_BUFFERS:
                return
            values = self._minimise_in_turn(rough, level, clock)
            if values is None or not best.open_levels:
                return
            best.adopt(realise(rough, values, self.rng, clock.share(0.8)))
            if not best.open_levels or not self._refute(rough, values, clock):
                return

    def _minimise_in_turn(self, rough: RoughCut, first: str, clock: Clock) -> Values | None:
        """Each level's bound is proven given what the levels before it came to."""
        best, given, values = self.best, self.best.ceilings(first), None
        for level in best.levels[best.levels.index(first) :]:
            if level == "yard_beam_days":
                break  # the rough cut does not count it, so its later levels would mislead
            figure = rough.figures[level]
            if level != BREACH and figure.terms:
                outcome = rough.model.minimise(figure, clock.share(0.25).at_most(2))
                best.prove(level, outcome.bound, given)
                if (values := outcome.values or values) is None:
                    break
                given[level] = figure.at(values)
                rough.model.limit(figure, given[level])
        return values

    def _refute(self, rough: RoughCut, values: Values, clock: Clock) -> bool:
        """Learn any prices by which the solution has too few pours of some capacity."""
        known = len(self.prices)
        for section, examples in self.work.by_section(self.best.pours).items():
            pours: Counter[int] = Counter()
            for start, variable in rough.starts.items():
                if start.section is section:
                    pours[start.pool.capacity_mm] += values[variable]
            if len(pours) > 1:
                prices = by_layouts(self.work, section, examples, clock, pours)
                if prices and prices.rules_out(self.work.lines[section], pours):
                    self._learn(prices)
        return len(self.prices) > known

    def bound_by_rough_cut(self, clock: Clock) -> None:
        if DATE_LEVELS.intersection(self.best.open_levels):
            prove_capacity(self.best, self.prices, clock)

    def round_rough_cut(self, clock: Clock) -> None:
        """Round the rough cut and fill it: with less margin after a success, more after a miss."""
        untried = dict(enumerate(MARGINS))
        index = FIRST_MARGIN if self.work.earliest_ready else 0
        while index in untried and self.best.open_levels and not clock.expired:
            sufficed = try_margin(self.best, self.prices, untried.pop(index), self.rng, clock)
            index += -1 if sufficed else 1

    def postpone(self, clock: Clock) -> None:
        if "yard_beam_days" in self.best.open_levels:
            postpone(self.best, clock)

    def solve_exactly(self, clock: Clock) -> None:
        """Ask the exact model for a better plan on the first open level, until there is none."""
        best = self.best
        last = best.figures.finish_day
        while best.open_levels and not clock.expired:
            level = best.open_levels[0] if best.is_valid else "finish_day"
            given = best.ceilings(level)
            to_beat = best.score[level] if best.is_valid else math.inf
            reach = given | ({level: best.score[level] - 1} if best.is_valid else {})
            last = max(last, best.figures.finish_day) if best.is_valid else last
            exact = Exact(self.work, self.prices, Span.whole(best, reach, last), reach, clock)
            figure = exact.figures[level]
            exact.model.at_least(figure.terms, best.bound(level) - figure.constant)
            outcome = exact.model.minimise(figure, clock, partial(self._offer, exact))
            best.prove(level, min(outcome.bound, to_beat), given)
            if outcome.values and exact.uses_tail(outcome.values):
                last *= 2
            if outcome.values and best.open_levels:
                tidy(best, clock)  # a shorter plan makes the next level's model smaller

    def _offer(self, exact: Exact, values: Values) -> None:
        self.best.offer(exact.pours(values))

    def improve(self, clock: Clock) -> None:
        improve(self.best, self.rng, clock)

"""The steps of the default method. It ends as soon as the plan meets its bounds."""

import math
import random
import time
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..plan import Plan
from ..problem import Goal, Pour, Problem
from .clock import Abandoned, Clock
from .incumbent import Incumbent
from .levels import BREACH
from .models.bounds import (
    prove_changes,
    prove_dates,
    prove_open_days,
)
from .models.exact import ExactModel, build_exact_model
from .models.linear import Values
from .models.span import Span
from .moves.improve import improve
from .moves.postpone import postpone
from .moves.resequence import take_orders_in_turn
from .moves.tidy import tidy
from .packing.greedy import dispatch
from .packing.priority import deadlines_by_weight
from .previous import all_bare, salvage
from .rough_cutting import LITTLE_WASTE, RoughCutting
from .workload import Workload

# The pours from which a problem with due days counts as an order book, and as a large one.
SMALL_BOOK_POURS = 100
LARGE_BOOK_POURS = 500

# A brisk search takes these seconds, and the time of so many first plans. That time grows with
# the problem and with the machine's load, as the steps' own does.
BRISK_SECONDS = 1.5
BRISK_FIRST_PLANS = 7

# Moves on the dates get the time of so many first plans, or a tiny problem's proof would wait.
DATES_FIRST_PLANS = 150

# Each step, with its share of the time that is left when its turn comes.
Steps = Iterable[tuple[Callable[[Clock], None], float]]


class Search:
    """The problem's pins must be valid, and each of its beams must fit some form."""

    def __init__(
        self, problem: Problem, clock: Clock, on_progress: Callable[[Plan], None] | None = None
    ) -> None:
        """Make a first plan and the first bounds, however little time there is."""
        self.work = Workload(problem, problem.pinned_pours)
        self.best = Incumbent(self.work, on_progress)
        self.rng = random.Random(0)
        self.rough = RoughCutting(self.best, self.rng)

        prove_dates(self.best)
        prove_changes(self.best)

        started = time.monotonic()
        self.best.offer(dispatch(self.work, self.work.due_days, clock))
        self.first_plan_seconds = time.monotonic() - started

        if not self.work.lines:  # the pins are the whole plan
            self.best.prove(BREACH, self.best.score[BREACH])
            self.best.prove("open_order_days", self.work.fixed_figures.open_order_days)

    def start_from(self, pours: Iterable[Pour], clock: Clock) -> list[Pour]:
        """Offer what can stay of another plan, with new pours for the rest. Return what stayed."""
        work = self.work
        salvaged = all_bare(work.problem, salvage(work, pours))
        self.best.offer(salvaged + dispatch(work.after(salvaged), work.due_days, clock))
        return salvaged

    def run(self, clock: Clock, until: Callable[[Incumbent], bool] = lambda _: False) -> None:
        """Take the steps in turn."""
        for step, share in self.steps():
            if not self.rough.goes_on(clock) or until(self.best):
                return

            with suppress(Abandoned):
                step(clock.share(share))
            self.best.report()

    def run_until_stalled(self, clock: Clock) -> None:
        """Take the steps briskly. Then go on for as long as that brings real gains."""
        seconds = BRISK_SECONDS + BRISK_FIRST_PLANS * self.first_plan_seconds
        self.run(clock.at_most(seconds))
        if not self.best.is_valid:
            self.run(clock, until=lambda best: best.is_valid)

        patience = seconds / 4
        while self.rough.goes_on(clock) and time.monotonic() < self.best.last_gain + patience:
            self.improve(clock.at_most(patience))

    def steps(self) -> Steps:
        """An order book is rounded sooner than CP-SAT can solve it, and gains more by that."""
        is_book = self._is_book_of(SMALL_BOOK_POURS)
        is_small_book = is_book and not self._is_book_of(LARGE_BOOK_POURS)
        takes_turns = "open_order_days" in self.best.levels  # which needs much of the time

        # With loss limits on a few pours, only the layouts matter, and rounding ignores those.
        is_a_puzzle = bool(self.work.shortfalls) and len(self.best.pours) < SMALL_BOOK_POURS

        yield self.dispatch_by_weight, 0.5
        yield self.secure_due_days, 0.4
        yield self.price_wasteful_sections, 0.25
        if not is_book:
            yield self.rough.solve, 0.5
        elif is_small_book and not takes_turns:
            yield self.rough.solve, 0.1  # enough where it is easy, and then often a proof
        yield self.rough.bound, 0.25
        if not is_a_puzzle:
            yield self.rough.round_and_fill, 0.45 if takes_turns else 0.7
        yield self.postpone, 0.5
        yield self.improve_dates, 0.3
        yield self.take_orders_in_turn, 0.7
        if is_small_book:
            yield self.rough.solve, 0.2
        yield self.rough.bound, 0.25
        yield self.rough.price_layouts, 0.15
        yield self.bound_open_days, 0.05
        yield self.solve_exactly, 0.7
        yield self.improve, 1

    def _is_book_of(self, least_pours: int) -> bool:
        return bool(self.work.due_days) and len(self.best.pours) >= least_pours

    # Late orders

    def dispatch_by_weight(self, clock: Clock) -> None:
        """If orders are late, dispatch again with the small and heavy ones first."""
        if self._may_be_less_late():
            deadlines = deadlines_by_weight(self.work, self.best.figures.finish_day, clock)
            self.best.offer(dispatch(self.work, deadlines, clock))

    def secure_due_days(self, clock: Clock) -> None:
        """For the goals that pull against lateness, first lower that under the plain goal."""
        pulls_against = self.work.problem.goal in (Goal.LEAD_TIME, Goal.JUST_IN_TIME)
        if pulls_against and self._may_be_less_late():
            self.plan_for_lateness(clock)

    def plan_for_lateness(self, clock: Clock) -> None:
        """Search under the plain goal, with no previous pours, until lateness is settled."""
        problem = replace(self.work.problem, goal=Goal.FINISH, previous_pours=(), steady_days=0)
        plain = Search(problem, clock)
        plain.best.offer(self.best.pours)
        plain.run(clock, until=lambda best: "lateness" not in best.open_levels)

        # Lateness is every goal's first level, so its bounds hold under any of them.
        self.best.offer(plain.best.pours)
        self.best.learn(plain.best, (BREACH, "lateness"), given={})

    def _may_be_less_late(self) -> bool:
        return "lateness" in self.best.open_levels and self.best.score["lateness"] > 0

    # Prices

    def price_wasteful_sections(self, clock: Clock) -> None:
        least_waste = LITTLE_WASTE if self._is_book_of(LARGE_BOOK_POURS) else 0
        self.rough.price_layouts(clock, least_waste)

    # Whole orders

    def improve_dates(self, clock: Clock) -> None:
        """A gain on lateness or the finish scatters the orders, so those are sought first."""
        if "open_order_days" in self.best.open_levels:
            levels = self.best.levels
            patience = clock.at_most(DATES_FIRST_PLANS * self.first_plan_seconds)
            self._improve(levels[: levels.index("open_order_days")], patience)

    def take_orders_in_turn(self, clock: Clock) -> None:
        if "open_order_days" in self.best.open_levels:
            take_orders_in_turn(self.best, clock)

    def close_orders(self, clock: Clock) -> None:
        if self.best.is_valid and "open_order_days" in self.best.open_levels:
            self._improve(("open_order_days", "occupied_mm_days"), clock)

    def bound_open_days(self, clock: Clock) -> None:
        if self.best.is_valid and "open_order_days" in self.best.open_levels:
            prove_open_days(self.best, clock)

    # The exact model

    def solve_exactly(self, clock: Clock) -> None:
        """Ask the exact model for a better plan on the first open level, until there is none."""
        best = self.best
        last_day = best.figures.finish_day

        while self.rough.goes_on(clock):
            if best.is_valid:
                level = best.open_levels[0]
                given = best.ceilings(level)
                to_beat: float = best.score[level]
                ceilings = given | {level: best.score[level] - 1}
                last_day = max(last_day, best.figures.finish_day)
            else:  # any valid plan is better
                level = "finish_day"
                given = best.ceilings(level)
                to_beat = math.inf
                ceilings = given

            span = Span.of_all_plans(best, ceilings, last_day)
            exact = build_exact_model(self.work, self.rough.prices, span, ceilings, clock)
            outcome = exact.minimise(
                level, clock, known_bound=best.bound(level), on_solution=partial(self._offer, exact)
            )

            # The model holds only the plans that beat the best one, so it bounds only those.
            best.prove(level, min(outcome.bound, to_beat), given)

            if outcome.values and exact.rough.uses_tail(outcome.values):
                last_day *= 2
            elif outcome.values and best.is_valid and best.score[level] == to_beat:
                return  # the model's plan is no better once it has its stock beams
            if outcome.values and best.open_levels:
                tidy(best, clock)  # a shorter plan makes the next level's model smaller

    def _offer(self, exact: ExactModel, values: Values) -> None:
        self.best.offer(exact.pours(values))

    # Moves on the best plan

    def postpone(self, clock: Clock) -> None:
        if "yard_beam_days" in self.best.open_levels:
            postpone(self.best, clock)

    def improve(self, clock: Clock) -> None:
        self.close_orders(clock)
        self._improve(self.best.levels, clock)

    def _improve(self, levels: Container[str], clock: Clock) -> None:
        improve(self.best, levels, self.rough.prices, self.rng, clock)

"""The steps that price the beams, and that plan and prove with the rough cut at those prices."""

import random
from collections.abc import Iterable

from ..problem import Section
from .clock import Clock
from .incumbent import Incumbent
from .levels import BREACH, DATE_LEVELS
from .models.bounds import (
    prove_capacity,
    prove_material,
)
from .models.linear import Values
from .models.plan_model import PlanModel
from .models.prices import Prices, prices_by_layouts, prices_by_length
from .models.rough_cut import build_rough_cut
from .models.rounding import MARGINS, Margin, round_off
from .models.span import Span
from .moves.fill_rough_cut import fill_rough_cut

# Up to this size CP-SAT does better with a rough cut than rounding does.
MAX_VARIABLES = 2000
MAX_BUFFERS = 80

MAX_POUR_KINDS = 200_000  # capacities × sections, past which the first plan is the answer

# A section that wastes less than this has little to learn from prices, so they can wait.
LITTLE_WASTE = 0.01

# Which of the MARGINS an order book starts with: a cautious plan soon beats a bold one later.
FIRST_MARGIN = 3
MORE_PRICES = 4  # for which rounding tries a margin again


class RoughCutting:
    """Offers its plans and proofs to `best`. The prices that one step learns serve the next."""

    def __init__(self, best: Incumbent, rng: random.Random) -> None:
        self.best = best
        self.work = best.work
        self.rng = rng
        self.prices = self._first_prices()
        self._priced: set[Section] = set()

        if self.prices or not self.work.lines:
            prove_material(best, self.prices)

    def _first_prices(self) -> list[Prices]:
        """None at all for a factory so varied that no model of it could be built."""
        work = self.work
        capacities = {form.capacity_mm for form in work.forms}
        if len(capacities) * len(work.lines) > MAX_POUR_KINDS:
            return []
        return [prices_by_length(work, section) for section in work.lines]

    def goes_on(self, clock: Clock) -> bool:
        """Whether a better plan may exist, and there are prices and time to look for it."""
        return bool(self.prices and self.best.open_levels) and not clock.expired

    # Prices

    def price_layouts(self, clock: Clock, least_waste: float = 0) -> None:
        """Bound each section's material by the cutting-stock relaxation, once."""
        work = self.work
        for section, pours in work.by_section(self.best.pours).items():
            known = [prices for prices in self.prices if prices.section is section]
            least_mm = max(prices.least_capacity(work.lines[section]) for prices in known)
            used_mm = sum(work.slot_of(pour).form.capacity_mm for pour in pours)
            if used_mm <= least_mm * (1 + least_waste) or section in self._priced:
                continue

            self._priced.add(section)
            if prices := prices_by_layouts(work, section, pours, clock):
                self._learn(prices)

    def _learn(self, prices: Prices) -> None:
        self.prices.append(prices)
        prove_material(self.best, self.prices)

    # A small rough cut

    def solve(self, clock: Clock) -> None:
        """Solve a small rough cut level by level, and fill it.

        If its pours prove too few, the prices that show it join the model (a Benders cut), and it
        is solved again. So it is when a level is settled by a plan that outgrew the model.
        """
        best = self.best
        while self.goes_on(clock):
            level = best.open_levels[0]
            ceilings = best.ceilings(level)
            if best.is_valid:
                ceilings[level] = best.score[level]

            span = Span.of_all_plans(best, ceilings)
            rough = build_rough_cut(self.work, self.prices, span, ceilings, clock)
            if rough.linear.size > MAX_VARIABLES or len(rough.buffers) > MAX_BUFFERS:
                return

            values = self._minimise_in_turn(rough, level, clock)
            if values is None or not best.open_levels:
                return

            best.adopt(fill_rough_cut(rough, values, self.rng, clock.share(0.8)))
            if not best.open_levels:
                return

            has_moved_on = best.open_levels[0] != level and best.figures.finish_day > span.days[-1]
            if not has_moved_on and not self._refute(rough, values, self.work.lines, clock):
                return

    def _minimise_in_turn(self, rough: PlanModel, first: str, clock: Clock) -> Values | None:
        """Minimise each level from `first` on, and prove its bound given the levels before it."""
        best = self.best
        given = best.ceilings(first)
        values = None

        for level in best.levels[best.levels.index(first) :]:
            if level == "yard_beam_days":
                break  # the rough cut does not count it, so its later levels would mislead

            figure = rough.figures[level]
            if level == BREACH or not figure.terms:
                continue

            outcome = rough.linear.minimise(figure, clock.share(0.25).at_most(2))
            best.prove(level, outcome.bound, given)
            values = outcome.values or values
            if values is None:
                break

            given[level] = figure.at(values)
            rough.linear.limit(figure, given[level])

        return values

    def _refute(
        self, rough: PlanModel, values: Values, sections: Iterable[Section], clock: Clock
    ) -> bool:
        """Learn any prices that give these sections too few pours. Return whether any do."""
        work = self.work
        examples = work.by_section(self.best.pours)
        refuted = False

        for section in sections:
            pours_by_capacity = rough.pours_by_capacity(values, section)
            if len(pours_by_capacity) <= 1:
                continue  # with one capacity, `price_layouts` has already found the best prices

            prices = prices_by_layouts(work, section, examples[section], clock, pours_by_capacity)
            if prices and prices.rules_out(work.lines[section], pours_by_capacity):
                self._learn(prices)
                refuted = True

        return refuted

    # A rough cut of any size

    def bound(self, clock: Clock) -> None:
        if DATE_LEVELS.intersection(self.best.open_levels):
            prove_capacity(self.best, self.prices, clock)

    def round_and_fill(self, clock: Clock) -> None:
        """Round the rough cut and fill it: with less margin after a success, more after a miss."""
        has_orders = bool(self.work.earliest_ready)
        index = FIRST_MARGIN if has_orders else 0
        untried = dict(enumerate(MARGINS))
        most_prices = len(self.prices) + MORE_PRICES

        while index in untried and self.goes_on(clock):
            if self.best.open_levels[0] == "open_order_days" and len(self.work.earliest_ready) > 1:
                return  # a tighter packing would only scatter the orders

            known_prices = len(self.prices)
            is_wide_enough = self._try_margin(untried[index], clock)
            if known_prices < len(self.prices) <= most_prices:
                continue  # the same margin deserves another try at the new prices

            del untried[index]
            index += -1 if is_wide_enough else 1

    def _try_margin(self, margin: Margin, clock: Clock) -> bool:
        """Offer the plan that this margin leads to. Return whether the margin was wide enough."""
        best = self.best
        last_day = best.figures.finish_day
        if "yard_beam_days" in best.levels:
            last_day = max([last_day, *self.work.due_days.values()])

        ceilings = best.lateness_ceiling()
        span = Span.of_all_plans(best, ceilings, last_day)
        rough = build_rough_cut(self.work, self.prices, span, ceilings, clock, margin.allowance_mm)
        values = round_off(rough, margin.buffer_days, clock.share(0.7))
        if values is None:
            return True  # so wide that even the best plan's lateness is out of reach

        draft = fill_rough_cut(rough, values, self.rng, clock.share(0.8))
        best.adopt(draft)
        self._refute(rough, values, self._overrun(rough, values, draft), clock.share(0.1))

        date_levels = [level for level in best.levels if level in DATE_LEVELS]
        planned = [rough.figures[level].at(values) for level in date_levels]
        reached = [draft.score[level] for level in date_levels]
        return draft.is_valid and reached <= planned

    def _overrun(self, rough: PlanModel, values: Values, draft: Incumbent) -> list[Section]:
        """The sections that took clearly more form than the rough cut gave them."""
        overrun = []
        for section, pours in self.work.by_section(draft.pours).items():
            planned = rough.pours_by_capacity(values, section)
            planned_mm = sum(capacity_mm * count for capacity_mm, count in planned.items())
            used_mm = sum(self.work.slot_of(pour).form.capacity_mm for pour in pours)
            if used_mm > planned_mm * (1 + 2 * LITTLE_WASTE):
                overrun.append(section)
        return overrun

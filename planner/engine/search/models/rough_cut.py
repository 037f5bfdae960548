"""The rough-cut capacity plan: how many forms pour each section each day, and when each order ends.

It counts what the beams are worth and ignores how they combine. That keeps it small, and makes
it a relaxation: what it cannot do, no plan can.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ...problem import Form, Goal, Order, Section
from ..calendar import Calendar
from ..clock import Abandoned, Clock
from ..incumbent import BREACH, BREACH_PER_DAY, Ceilings, Incumbent
from ..workload import NEVER, Line, Slot, Workload, lateness, lead_days
from .linear import Model, Sum, Terms, Values, negated
from .prices import Prices


@dataclass(frozen=True)
class Span:
    """The part of the calendar that a model covers."""

    days: Sequence[int]  # on which pours may start
    least_finish: int  # a proven bound
    last_ready: int = NEVER
    # All later days as one, with forms without number, so that no longer plan is overlooked.
    tail: int | None = None

    @classmethod
    def whole(cls, best: Incumbent, ceilings: Ceilings, last: int = 0) -> "Span":
        """Every plan within the ceilings, in detail up to day `last` or the best plan's finish."""
        work, least_finish = best.work, best.bound("finish_day", ceilings)
        last = last or best.figures.finish_day
        horizon = work.problem.horizon_days if ceilings.get(BREACH) == 0 else None
        last_ready = min(horizon or NEVER, ceilings.get("finish_day", NEVER))
        last = max([last, *work.shortfalls])
        if last_ready <= last:
            return cls(range(1, last_ready + 1), least_finish, last_ready)
        last = max(last, *(line.release_day for line in work.line_by_id.values()))
        return cls(range(1, last + 1), least_finish, last_ready, tail=last + 1)


@dataclass(frozen=True, eq=False)
class Pool:
    """Forms that the model does not tell apart."""

    capacity_mm: int
    forms: list[Form]


class Start(NamedTuple):
    """Pours that start together. A variable counts them."""

    day: int
    section: Section
    pool: Pool

    @property
    def ready_day(self) -> int:
        return self.day + self.section.cure_days - 1


class RoughCut:
    max_variables = 150_000
    max_forms_told_apart = 16

    def __init__(
        self,
        work: Workload,
        prices: Sequence[Prices],
        span: Span,
        ceilings: Ceilings,
        clock: Clock,
        allowance_mm: int = 0,
    ) -> None:
        """An allowance is kept idle in every pour. With one, the model proves nothing."""
        self.work, self.span, self.ceilings, self.clock = work, span, ceilings, clock
        self.model = Model()
        self.calendar = Calendar(work)
        fixed = work.fixed_figures
        self.figures = {
            BREACH: Sum(),
            "lateness": Sum(),
            "lead_days": Sum(),
            "yard_beam_days": Sum(fixed.yard_beam_days),
            "finish_day": Sum(max(span.least_finish, fixed.finish_day)),
            "occupied_mm_days": Sum(fixed.occupied_mm_days),
            "idle_mm": Sum(fixed.idle_mm - work.length_mm),
        }
        self.starts = self._count_pours()
        self.running = self._share_forms()
        self.ready = self._choose_ready_days()
        self.excess = self._limit_loss()
        self.buffers: list[int] = []
        for each in prices:
            self._make_enough(each, allowance_mm)
            self._make_in_time(each, allowance_mm)
        self._refine()
        for level, most in ceilings.items():
            self.model.limit(self.figures[level], most)

    def slots(self, values: Values, calendar: Calendar) -> dict[Start, list[Slot]]:
        """Book forms for a solution's pours. Any that find none free on their day start later."""
        starts = [start for start, variable in self.starts.items() if values[variable]]
        # Long cures choose first: they have the fewest forms that stay up long enough.
        starts.sort(key=lambda start: (start.day, -start.section.cure_days))
        return {
            start: calendar.book(
                start.pool.forms, start.day, start.section, values[self.starts[start]]
            )
            for start in starts
        }

    def deadlines(self, values: Values) -> dict[str, int]:
        return {
            order.id: day
            for order, days in self.ready.items()
            for day, chosen in days.items()
            if values[chosen]
        }

    def last_day(self, values: Values) -> int:
        return max((start.ready_day for start, n in self.starts.items() if values[n]), default=0)

    def uses_tail(self, values: Values) -> bool:
        return any(values[v] for start, v in self.starts.items() if start.day == self.span.tail)

    def _pools(self) -> Iterator[Pool]:
        """Equal forms differ by their down days only if a pour can last into one.

        That hardly matters among many forms that can fill an odd day with a one-day pour.
        Ignoring it there is a slight relaxation.
        """
        alike = defaultdict(list)
        for form in self.work.forms:
            sections = tuple(section for section in self.work.lines if form.accepts(section.id))
            alike[form.capacity_mm, sections].append(form)
        for (capacity_mm, sections), forms in alike.items():
            cures = {section.cure_days for section in sections} or {1}
            longest = max(cures)
            matters = longest > 1 and (1 not in cures or len(forms) <= self.max_forms_told_apart)
            days = range(self.span.days[0], self.span.days[-1] + longest) if matters else range(0)
            twins = defaultdict(list)
            for form in forms:
                twins[frozenset(d for d in self.calendar.blocked[form.id] if d in days)].append(
                    form
                )
            yield from (Pool(capacity_mm, group) for group in twins.values())

    def _refine(self) -> None:
        """For a subclass to add detail before the ceilings are set."""

    def _check_size(self, more: int = 0) -> None:
        self.clock.check()
        if len(self.model.highest) + more > self.max_variables:
            raise Abandoned

    def _count_pours(self) -> dict[Start, int]:
        work, span = self.work, self.span
        pools = list(self._pools())
        starts: dict[Start, int] = {}
        for section, lines in work.lines.items():
            beams = sum(line.quantity for line in lines)
            first = min(line.release_day for line in lines)
            last = span.last_ready - section.cure_days + 1
            days = [d for d in span.days if first <= d <= last and d not in self.calendar.shut]
            takers = {form.id for form in work.forms_for[section]}
            for pool in (pool for pool in pools if pool.forms[0].id in takers):
                self._check_size(len(days))
                most = {
                    day: sum(self.calendar.is_free(form, day, section) for form in pool.forms)
                    for day in days
                }
                if span.tail and span.tail <= last:
                    most[span.tail] = beams
                counts = {day: self.model.variable(min(n, beams)) for day, n in most.items() if n}
                starts |= {Start(day, section, pool): pours for day, pours in counts.items()}
                # Proofs on material turn on the total, so CP-SAT needs it to branch on.
                total = self.model.variable(min(beams, sum(most.values())))
                self.model.exactly([(total, -1), *((pours, 1) for pours in counts.values())], 0)
                occupied = pool.capacity_mm * section.cure_days
                self.figures["occupied_mm_days"].terms.append((total, occupied))
                self.figures["idle_mm"].terms.append((total, pool.capacity_mm))
        return starts

    def _share_forms(self) -> dict[int, int]:
        """A form holds one pour at a time, and none once the plan has finished.

        Return, for each day past the least finish, whether the plan still runs on it.
        """
        model, finish = self.model, self.figures["finish_day"]
        last = max((start.ready_day for start in self.starts), default=0)
        self._check_size(last - finish.constant)
        running = {day: model.variable(1) for day in range(finish.constant + 1, last + 1)}
        finish.terms += [(variable, 1) for variable in running.values()]
        for today, tomorrow in pairwise(running.values()):
            model.at_least([(today, 1), (tomorrow, -1)], 0)
        if horizon := self.work.problem.horizon_days:
            overrun = self.figures[BREACH]
            overrun.constant += BREACH_PER_DAY * max(0, finish.constant - horizon)
            overrun.terms += [(v, BREACH_PER_DAY) for day, v in running.items() if day > horizon]

        def share(pours: Terms, forms: int, day: int) -> None:
            if day in running:
                model.at_most([*pours, (running[day], -forms)], 0)
            else:
                model.at_most(pours, forms)

        holding: dict[tuple[Pool, int], Terms] = defaultdict(list)
        for start, pours in self.starts.items():
            if start.day == self.span.tail:
                share([(pours, 1)], model.highest[pours], start.ready_day)
            else:
                for day in range(start.day, start.ready_day + 1):
                    holding[start.pool, day].append((pours, 1))
        blocked = self.calendar.blocked
        for (pool, day), terms in holding.items():
            share(terms, sum(day not in blocked[form.id] for form in pool.forms), day)
        return running

    def _choose_ready_days(self) -> dict[Order, dict[int, int]]:
        """For each order whose date counts, a choice among the days by which it may be ready."""
        work, model, tail = self.work, self.model, self.span.tail
        late, lead = self.figures["lateness"], self.figures["lead_days"]
        for order, day in (work.fixed_ready | work.earliest_ready).items():
            late.constant += lateness(order, day)
            lead.constant += lead_days(order, day)
        spare = self.ceilings.get("lateness", NEVER**2) - late.constant
        days = sorted({min(start.ready_day, tail or NEVER) for start in self.starts})
        # To be ready by this day asks nothing: it is the last, or it stands for all later ones.
        self.open_end = tail or max(days, default=0)
        if tail and tail not in days:
            days.append(tail)
        ready: dict[Order, dict[int, int]] = {}
        for order, earliest in work.earliest_ready.items():
            if work.problem.goal is Goal.LEAD_TIME:
                first = earliest
            elif order.due_day is not None and order.weight:
                first = max(earliest, order.due_day)
            else:
                continue
            ready[order] = {}
            for day in (first, *days[bisect_right(days, first) :]):
                delay = lateness(order, day) - lateness(order, earliest)
                if delay > spare and day > first:
                    break
                ready[order][day] = chosen = model.variable(1)
                if delay:
                    late.terms.append((chosen, delay))
                if day > earliest:
                    lead.terms.append((chosen, day - earliest))
            model.exactly([(chosen, 1) for chosen in ready[order].values()], 1)
            self._check_size()
        return ready

    def _limit_loss(self) -> dict[int, int]:
        """Enough forms are in use on each limited day. Return each day's loss over its limit."""
        holding: dict[int, Terms] = defaultdict(list)
        for start, pours in self.starts.items():
            for day in self.work.shortfalls.keys() & range(start.day, start.ready_day + 1):
                holding[day].append((pours, self._most_held(start)))
        excess = {}
        for day, length in self.work.shortfalls.items():
            excess[day] = self.model.variable(length)
            self.figures[BREACH].terms.append((excess[day], 1))
            self.model.at_least([*holding[day], (excess[day], 1)], length)
        return excess

    def _most_held(self, start: Start) -> int:
        """The greatest length of beams in one pour. Gaps count as loss, so few beams do best."""
        capacity, gap = start.pool.capacity_mm, start.section.gap_mm
        longest = self.work.lines[start.section][0]
        beams = (capacity + gap) // longest.size
        return max(beams * longest.length_mm, capacity - beams * gap)

    def _supply(self, starts: Sequence[Start], prices: Prices, allowance_mm: int) -> Terms:
        terms = []
        for start in starts:
            capacity = start.pool.capacity_mm
            worth = prices.pour[capacity] * max(capacity - allowance_mm, capacity // 2) // capacity
            if worth:
                terms.append((self.starts[start], worth))
        return terms

    def _make_enough(self, prices: Prices, allowance_mm: int) -> None:
        starts = [start for start in self.starts if start.section is prices.section]
        supply = self._supply(starts, prices, allowance_mm)
        # Pours are whole, so the row may be divided and rounded up.
        step = math.gcd(*(worth for _, worth in supply)) or 1
        wanted = -(-prices.worth(self.work.lines[prices.section]) // step)
        self.model.at_least([(pours, worth // step) for pours, worth in supply], wanted)

    def _make_in_time(self, prices: Prices, allowance_mm: int) -> None:
        """Beams flow from the pours after their release, through the yard, to their ready day."""
        model, section = self.model, prices.section
        released: dict[int, list[Line]] = defaultdict(list)
        for line in self.work.lines[section]:
            released[line.release_day].append(line)
        checkpoints = self._checkpoints(section)
        if len(released) == 1 and not checkpoints:
            return
        total = prices.worth(self.work.lines[section])
        inflow: dict[tuple[int, int], Terms] = defaultdict(list)
        for starts in self._periods(section):
            supply = self._supply(starts, prices, allowance_mm)
            checkpoint = bisect_left(checkpoints, starts[0].ready_day)
            if len(released) == 1:
                inflow[min(released), checkpoint] += supply
                continue
            flows = {day: model.variable(total) for day in released if day <= starts[0].day}
            model.at_least([*supply, *((flow, -1) for flow in flows.values())], 0)
            for day, flow in flows.items():
                inflow[day, checkpoint].append((flow, 1))
            self._check_size()
        for release_day, lines in released.items():
            self._check_size()
            outflow, undated = self._outflow(lines, prices, checkpoints)
            yard: Terms = []
            for checkpoint in range(len(checkpoints)):
                yard += inflow[release_day, checkpoint]
                if outflow[checkpoint]:
                    # The first pour's worth in the yard is a variable of its own, for heuristics.
                    self.buffers.append(model.variable(min(total, max(prices.pour.values()))))
                    kept = [(self.buffers[-1], 1), (model.variable(total), 1)]
                    model.at_least(yard + negated(outflow[checkpoint] + kept), 0)
                    yard = kept
            end = len(checkpoints)
            model.at_least([*yard, *inflow[release_day, end], *negated(outflow[end])], undated)

    def _outflow(
        self, lines: list[Line], prices: Prices, checkpoints: list[int]
    ) -> tuple[dict[int, Terms], int]:
        """The worth that orders take at each checkpoint, and the worth that has no date."""
        worths: Counter[Order | None] = Counter()
        for line in lines:
            worths[line.order if line.order in self.ready else None] += prices.worth([line])
        outflow: dict[int, Terms] = defaultdict(list)
        for order, worth in worths.items():
            for day, chosen in self.ready[order].items() if order else ():
                outflow[bisect_left(checkpoints, day)].append((chosen, worth))
        return outflow, worths[None]

    def _checkpoints(self, section: Section) -> list[int]:
        """The days by which some of the section's beams may have to be ready."""
        orders = {line.order for line in self.work.lines[section]}
        days = {day for order in orders if order in self.ready for day in self.ready[order]}
        return sorted(day for day in days if day < self.open_end)

    def _stands_alone(self, start: Start) -> bool:
        """Whether the day of these pours matters for more than releases and ready days."""
        return False

    def _periods(self, section: Section) -> list[list[Start]]:
        """The section's starts, in groups whose days are all the same to the beams."""
        releases = sorted({line.release_day for line in self.work.lines[section]})
        checkpoints = self._checkpoints(section)
        periods = defaultdict(list)
        for start in self.starts:
            if start.section is section:
                released = bisect_right(releases, start.day)
                passed = bisect_left(checkpoints, start.ready_day)
                periods[released, passed, self._stands_alone(start) and start.day].append(start)
        return list(periods.values())

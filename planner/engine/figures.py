"""The figures of a plan, recomputed from its pours alone."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .capacity import Capacity
from .problem import MM_PER_METRE, Goal, Order, Pour, Problem, StockTarget


@dataclass(frozen=True)
class Figures:
    lateness: int  # each order's days late, times its weight
    finish_day: int
    occupied_mm_days: int  # each pour's capacity, times the days that it takes its form
    pours: int
    poured_mm: int  # the capacity of the pours
    idle_mm: int  # poured_mm less the ordered beams: stock beams do not count as filling
    loss_mm: int
    daily_loss_mm: tuple[int, ...]  # from day 1 to the horizon; stock beams do lower it
    lead_days: int  # each order's days from its release until it is ready
    yard_beam_days: int  # each beam's days from being ready until it is due
    stock_beams: int
    stock_mm: int
    ready_days: Mapping[str, int]  # by order; one with no beams in the pours is left out
    late_days: Mapping[str, int]  # late orders only
    changed_pours: int = 0  # the previous pours of the steady days that are not in the plan
    open_order_days: int = 0  # each order's days from its first day until it is ready
    order_pours: int = 0  # each pour's number of orders
    # By order: the day of its first pour, or day 1 if it is started.
    first_days: Mapping[str, int] = field(default_factory=dict)
    # By daily limit: what each day of `daily_loss_mm` uses, in the limit's unit and rounded up.
    daily_load: Mapping[str, tuple[int, ...]] = field(default_factory=dict)

    def score(self, goal: Goal | Problem) -> tuple[int, ...]:
        """The levels of a goal or a problem. Of two plans, the lower score is the better."""
        return tuple(getattr(self, level) for level in goal.levels)


def measure(problem: Problem, pours: Sequence[Pour]) -> Figures:
    """Work out every figure. The pours need not be a whole plan."""
    totals = _Totals(problem, pours)
    finish_day = max(totals.held_mm, default=0)
    last_day = problem.horizon_days or finish_day
    daily_loss_mm = _daily_loss(problem, totals.held_mm, last_day)

    lateness = 0
    lead_days = 0
    open_order_days = 0
    late_days = {}
    for order_id, ready_day in totals.ready_days.items():
        order = problem.order_by_id[order_id]
        lead_days += ready_day - order.release_day + 1
        open_order_days += ready_day - totals.first_days[order_id] + 1
        if order.due_day is not None and ready_day > order.due_day:
            late_days[order_id] = ready_day - order.due_day
            lateness += order.weight * late_days[order_id]

    ordered_mm = totals.beams_mm - totals.stock_mm
    return Figures(
        lateness=lateness,
        finish_day=finish_day,
        occupied_mm_days=totals.occupied_mm_days,
        pours=len(pours),
        poured_mm=totals.poured_mm,
        idle_mm=totals.poured_mm - ordered_mm,
        loss_mm=sum(daily_loss_mm),
        daily_loss_mm=daily_loss_mm,
        lead_days=lead_days,
        yard_beam_days=totals.yard_beam_days,
        stock_beams=totals.stock_beams,
        stock_mm=totals.stock_mm,
        ready_days=totals.ready_days,
        late_days=late_days,
        changed_pours=_count_changed(problem, pours),
        open_order_days=open_order_days,
        order_pours=totals.order_pours,
        first_days=totals.first_days,
        daily_load=_daily_load(problem, totals, last_day),
    )


def least_days(problem: Problem) -> int:
    """A day before which no plan can finish. It is quick, so it can be shown before solving."""
    return Capacity(problem).earliest_ready(problem.demands)


class _Totals:
    """The sums over all pours, gathered in one pass because the search measures often."""

    def __init__(self, problem: Problem, pours: Sequence[Pour]) -> None:
        self.problem = problem
        self.held_mm: Counter[int] = Counter()  # the length in the forms, by day
        self.used: Counter[tuple[str, int]] = Counter()  # by daily limit and day
        self.first_days: dict[str, int] = {}
        self.ready_days: dict[str, int] = {}
        self.order_pours = 0
        self.occupied_mm_days = 0
        self.poured_mm = 0
        self.beams_mm = 0
        self.yard_beam_days = 0
        self.stock_beams = 0
        self.stock_mm = 0

        for pour in pours:
            self._add(pour)

    def _add(self, pour: Pour) -> None:
        problem = self.problem
        days = problem.days_of(pour)
        ready_day = days[-1]

        length_mm = 0
        beams_by_order: dict[str, int] = {}
        for beam_id, count in pour.beams:
            beam = problem.beam_by_id[beam_id]
            length_mm += beam.length_mm * count

            if isinstance(beam, StockTarget):
                self.stock_beams += count
                self.stock_mm += beam.length_mm * count
            elif beam.order is not None:
                beams_by_order[beam.order] = beams_by_order.get(beam.order, 0) + count

        for order_id, beams in beams_by_order.items():
            self._add_to_order(problem.order_by_id[order_id], beams, pour.day, ready_day)

        for limit in problem.daily_limits:
            self.used[limit.id, pour.day] += limit.used_by(problem.section_of(pour).id, length_mm)

        self.beams_mm += length_mm
        for day in days:
            self.held_mm[day] += length_mm

        capacity_mm = problem.form_by_id[pour.form].capacity_mm
        self.poured_mm += capacity_mm
        self.occupied_mm_days += capacity_mm * len(days)

    def _add_to_order(self, order: Order, beams: int, day: int, ready_day: int) -> None:
        self.order_pours += 1
        if order.id not in self.first_days or day < self.first_days[order.id]:
            self.first_days[order.id] = 1 if order.started else day
        if ready_day > self.ready_days.get(order.id, 0):
            self.ready_days[order.id] = ready_day
        if order.due_day is not None and order.due_day > ready_day:
            self.yard_beam_days += beams * (order.due_day - ready_day)


def _count_changed(problem: Problem, pours: Sequence[Pour]) -> int:
    if not problem.steady_pours:
        return 0

    planned = {pour.identity for pour in pours if pour.day <= problem.steady_days}
    return len([pour for pour in problem.steady_pours if pour.identity not in planned])


def _daily_load(problem: Problem, totals: _Totals, last_day: int) -> dict[str, tuple[int, ...]]:
    loads = {}
    for limit in problem.daily_limits:
        used = (totals.used[limit.id, day] for day in range(1, last_day + 1))
        loads[limit.id] = tuple(-(-thousandths // MM_PER_METRE) for thousandths in used)
    return loads


def _daily_loss(problem: Problem, held_mm: Counter[int], last_day: int) -> tuple[int, ...]:
    losses = []
    for day in range(1, last_day + 1):
        if day in problem.closed_days:
            losses.append(0)
        else:
            losses.append(problem.usable_mm(day) - held_mm[day])
    return tuple(losses)

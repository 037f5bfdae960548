"""The figures of a plan, recomputed from its pours alone."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .capacity import Capacity
from .problem import Goal, Pour, Problem, StockTarget


@dataclass(frozen=True)
class Figures:
    lateness: int
    finish_day: int
    occupied_mm_days: int
    pours: int
    poured_mm: int  # the capacity of the pours
    idle_mm: int  # poured_mm less the ordered beams: stock beams do not count as filling
    loss_mm: int
    daily_loss_mm: tuple[int, ...]  # from day 1 to the horizon; stock beams do lower it
    lead_days: int
    yard_beam_days: int
    stock_beams: int
    stock_mm: int
    ready_days: Mapping[str, int]  # by order; one with no beams in the pours is left out
    late_days: Mapping[str, int]  # late orders only

    def score(self, goal: Goal) -> tuple[int, ...]:
        """The goal's levels: of two plans, the one with the lower score is better."""
        return tuple(getattr(self, level) for level in goal.levels)


def measure(problem: Problem, pours: Sequence[Pour]) -> Figures:
    held_mm: Counter[int] = Counter()
    ready_days: dict[str, int] = {}
    occupied = poured_mm = beams_mm = yard = stock_beams = stock_mm = 0
    for pour in pours:
        days = problem.days_of(pour)
        ready, length = days[-1], 0
        for name, count in pour.beams:
            beam = problem.beam_by_id[name]
            length += beam.length_mm * count
            if isinstance(beam, StockTarget):
                stock_beams += count
                stock_mm += beam.length_mm * count
            elif order := problem.order_of(beam):
                ready_days[order.id] = max(ready, ready_days.get(order.id, 0))
                if order.due_day is not None:
                    yard += count * max(0, order.due_day - ready)
        for day in days:
            held_mm[day] += length
        capacity = problem.form_by_id[pour.form].capacity_mm
        occupied += capacity * len(days)
        poured_mm += capacity
        beams_mm += length

    finish_day = max(held_mm, default=0)
    daily_loss = tuple(
        0 if day in problem.closed_days else problem.usable_mm(day) - held_mm[day]
        for day in range(1, (problem.horizon_days or finish_day) + 1)
    )
    orders = [(problem.order_by_id[name], ready) for name, ready in ready_days.items()]
    late_days = {
        order.id: ready - order.due_day
        for order, ready in orders
        if order.due_day is not None and ready > order.due_day
    }
    return Figures(
        lateness=sum(problem.order_by_id[name].weight * days for name, days in late_days.items()),
        finish_day=finish_day,
        occupied_mm_days=occupied,
        pours=len(pours),
        poured_mm=poured_mm,
        idle_mm=poured_mm - beams_mm + stock_mm,
        loss_mm=sum(daily_loss),
        daily_loss_mm=daily_loss,
        lead_days=sum(ready - order.release_day + 1 for order, ready in orders),
        yard_beam_days=yard,
        stock_beams=stock_beams,
        stock_mm=stock_mm,
        ready_days=ready_days,
        late_days=late_days,
    )


def least_days(problem: Problem) -> int:
    """A day before which no plan can finish. It is quick, so it can be shown before solving."""
    return Capacity(problem).earliest_ready(problem.demands)

"""First-fit-decreasing: the rule that a spreadsheet follows."""

from collections import Counter
from itertools import count

from planner.engine import Demand, Form, Pour, Problem


def first_fit_decreasing(problem: Problem) -> list[Pour]:
    """Earliest due day first, then longest beam first, into one free form after another.

    It knows nothing of pins, the horizon or loss limits, and leaves out beams that fit no form.
    """

    def rank(demand: Demand) -> tuple[float, int]:
        order = problem.order_of(demand)
        due_day = float("inf") if order is None or order.due_day is None else order.due_day
        return due_day, -demand.length_mm

    left = Counter({demand.id: demand.quantity for demand in problem.demands})
    waiting = [d for d in problem.demands if any(_fits(d, form) for form in problem.forms)]
    waiting.sort(key=rank)
    free_from = {form.id: 1 for form in problem.forms}
    pours = []
    for day in (day for day in count(1) if day not in problem.closed_days):
        if not (waiting := [demand for demand in waiting if left[demand.id]]):
            break
        released = [d for d in waiting if not (o := problem.order_of(d)) or o.release_day <= day]
        for form in problem.forms:
            if free_from[form.id] <= day and (pour := _fill(problem, form, day, released, left)):
                pours.append(pour)
                free_from[form.id] = problem.days_of(pour).stop
    return pours


def _fits(demand: Demand, form: Form) -> bool:
    return form.accepts(demand.section) and demand.length_mm <= form.capacity_mm


def _fill(
    problem: Problem, form: Form, day: int, demands: list[Demand], left: Counter[str]
) -> Pour | None:
    def can_start(demand: Demand) -> bool:
        days = range(day, day + problem.section_by_id[demand.section].cure_days)
        return _fits(demand, form) and form.down_days.isdisjoint(days)

    first = next((demand for demand in demands if left[demand.id] and can_start(demand)), None)
    if first is None:
        return None
    gap = problem.section_by_id[first.section].gap_mm
    room, beams = form.capacity_mm + gap, []
    for demand in demands:
        size = demand.length_mm + gap
        if size <= room and demand.section == first.section and left[demand.id]:
            taken = min(left[demand.id], room // size)
            beams.append((demand.id, taken))
            left[demand.id] -= taken
            room -= taken * size
    return Pour(form.id, day, tuple(beams))

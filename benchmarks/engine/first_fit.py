"""First-fit-decreasing: the rule that a spreadsheet follows."""

import math
from collections import Counter
from itertools import count

from planner.engine import Demand, Form, Pour, Problem


def first_fit_decreasing(problem: Problem) -> list[Pour]:
    """Earliest due day first, then longest beam first, into one free form after another.

    It knows nothing of pins, the horizon or loss limits, and leaves out beams that fit no form.
    """
    left = Counter({demand.id: demand.quantity for demand in problem.demands})
    waiting = [demand for demand in problem.demands if _fits_any(demand, problem.forms)]
    waiting.sort(key=lambda demand: (_due_day(problem, demand), -demand.length_mm))

    free_from = {form.id: 1 for form in problem.forms}
    pours = []
    for day in count(1):
        if day in problem.closed_days:
            continue

        waiting = [demand for demand in waiting if left[demand.id]]
        if not waiting:
            break

        released = [demand for demand in waiting if _release_day(problem, demand) <= day]
        free_forms = [form for form in problem.forms if free_from[form.id] <= day]
        for form in free_forms:
            pour = _fill(problem, form, day, released, left)
            if pour:
                pours.append(pour)
                free_from[form.id] = problem.days_of(pour).stop

    return pours


def _due_day(problem: Problem, demand: Demand) -> float:
    order = problem.order_of(demand)
    if order is None or order.due_day is None:
        return math.inf
    return order.due_day


def _release_day(problem: Problem, demand: Demand) -> int:
    order = problem.order_of(demand)
    return order.release_day if order else 1


def _fits(demand: Demand, form: Form) -> bool:
    return form.accepts(demand.section) and demand.length_mm <= form.capacity_mm


def _fits_any(demand: Demand, forms: tuple[Form, ...]) -> bool:
    return any(_fits(demand, form) for form in forms)


def _fill(
    problem: Problem, form: Form, day: int, demands: list[Demand], left: Counter[str]
) -> Pour | None:
    """Pour the section of the first demand that can start, and take its beams off `left`."""

    def can_start(demand: Demand) -> bool:
        days = range(day, day + problem.section_by_id[demand.section].cure_days)
        return _fits(demand, form) and form.down_days.isdisjoint(days)

    first = next((demand for demand in demands if left[demand.id] and can_start(demand)), None)
    if first is None:
        return None

    gap_mm = problem.section_by_id[first.section].gap_mm
    room_mm = form.capacity_mm + gap_mm
    beams = []
    for demand in demands:
        size_mm = demand.length_mm + gap_mm
        if size_mm <= room_mm and demand.section == first.section and left[demand.id]:
            taken = min(left[demand.id], room_mm // size_mm)
            beams.append((demand.id, taken))
            left[demand.id] -= taken
            room_mm -= taken * size_mm

    return Pour(form.id, day, tuple(beams))
